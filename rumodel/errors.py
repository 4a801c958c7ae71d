"""The one error that users are meant to see."""


class InputError(ValueError):
    """Bad input. The message names the file and the key or row, and says what would settle it."""

    def __init__(self, message: str) -> None:
        super().__init__(message)
        self.message = message  # str(error) would drop the Russian half of a Text
