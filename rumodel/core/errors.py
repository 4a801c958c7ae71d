"""The one error that users are meant to see."""

from collections.abc import Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """Bad input. The message names the file and the key or row, and says what would settle it."""

    def __init__(self, message: str) -> None:
        super().__init__(message)
        self.message = message  # str(error) would drop the Russian half of a Text


@contextmanager
def naming(place: str) -> Iterator[None]:
    """Puts the place before the message of any InputError."""
    try:
        yield
    except InputError as error:
        raise InputError(place + ": " + error.message if place else error.message) from None
