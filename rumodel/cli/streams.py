"""Standard output as it really comes: in an encoding that lacks some letters, or into a pipe that closes early."""

import codecs
import errno
import io
import sys
from typing import Any, TextIO

LOOKALIKE = "lookalike"  # the name of the handler of encoding errors
_LOOKALIKES = str.maketrans(
    {"×": "*", "·": "*", "−": "-", "≤": "<=", "≥": ">=", "±": "+/-", "²": "^2", "→": "->"}
    | {"–": "-", "—": "-", "…": "...", "«": '"', "»": '"', "’": "'", "\u00a0": " ", "№": "No."}
    | {"─": "-", "│": "|", "├": "|", "└": "`"}
    | dict(zip("абвгдеёзийклмнопрстуфхыэ", "abvgdeezijklmnoprstufhye", strict=True))
    | {"ж": "zh", "ц": "ts", "ч": "ch", "ш": "sh", "щ": "sch", "ъ": "", "ь": "", "ю": "yu", "я": "ya"}
)


def _lookalike(error: UnicodeError) -> tuple[str, int]:
    """Spell in ASCII what the console's encoding lacks."""
    assert isinstance(error, UnicodeEncodeError)
    spelt = "".join(
        letter.lower().translate(_LOOKALIKES).capitalize()
        if letter.isupper()
        else letter.translate(_LOOKALIKES)
        for letter in error.object[error.start : error.end]
    )
    return spelt.encode("ascii", "replace").decode(), error.end


codecs.register_error(LOOKALIKE, _lookalike)


def survive_any_encoding() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=LOOKALIKE)


class _Pipe(io.FileIO):
    """Once its reader has gone, as `head` does, it drops what is written, and the command runs to its end."""

    def write(self, data: Any) -> int:
        try:
            return super().write(data)
        except OSError as error:
            if error.errno not in (errno.EPIPE, errno.EINVAL):  # the second on Windows
                raise
            return len(data)


def survive_a_closed_pipe() -> None:
    sys.stdout, sys.stderr = _piped(sys.stdout), _piped(sys.stderr)


def _piped(stream: TextIO) -> TextIO:
    if stream is None or stream.isatty():
        return stream
    pipe = io.BufferedWriter(_Pipe(stream.fileno(), "w", closefd=False))
    return io.TextIOWrapper(pipe, stream.encoding, stream.errors, line_buffering=stream is sys.stderr)
