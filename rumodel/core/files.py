"""Reading files within a limit on size, and writing them whole or not at all, never over the user's own work."""

from __future__ import annotations

import errno
import os
import shutil
import stat
import time
import uuid
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from rumodel.core.errors import InputError, quoted
from rumodel.core.language import Text
from rumodel.core.messages import Message, Option

_ENCODINGS = ["utf_8", "utf_16", "cp1251"]
_ANY_MESS = 100  # a table of numbers and marks looks like noise to the detector
_TEMPORARY = ".rumodel-"
_LONGEST_WRITE_SECONDS = 600
_OR_FORCE = (
    Text("Choose another name, or replace it with {}", "Выберите другое имя или замените файл с помощью {}"),
    Option("force", True),
)


def read_text(path: Path, limit_bytes: int) -> str:
    """The file's text. InputError if it is missing, unreadable, too large or not text."""
    return decode(read_bytes(path, limit_bytes), str(path))[0]


def read_bytes(path: Path, limit_bytes: int) -> bytes:
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            raise InputError(Message("not_a_file", Text("is not a file", "это не файл"), place=str(path)))
        if status.st_size > limit_bytes:
            raise too_large(str(path), status.st_size, limit_bytes)
        return path.read_bytes()
    except InputError:
        raise
    except (FileNotFoundError, NotADirectoryError, ValueError):
        finding = Text("no such file", "файл не найден")
        raise InputError(Message("no_such_file", finding, place=str(path))) from None
    except OSError as error:
        finding = Text("cannot be read: {}", "не удаётся прочитать: {}").format(error.strerror)
        raise InputError(Message("unreadable_file", finding, place=str(path))) from None


def too_large(name: str, size: int, limit: int) -> InputError:
    finding = Text(
        "too large: {:,.1f} MB of data, and the limit is {:,g} MB",
        "файл слишком велик: {:,.1f} МБ данных при пределе {:,g} МБ",
    )
    return InputError(Message("too_large", finding.format(size / 1e6, limit / 1e6), place=name))


def decode(content: bytes, name: str, encoding: str | None = None) -> tuple[str, str]:
    """The text and the name of its encoding: UTF-8, UTF-16 or cp1251, unless `encoding` names another."""
    from charset_normalizer import from_bytes

    try:
        if encoding:
            text = content.decode(encoding)
        else:
            found = from_bytes(
                content, cp_isolation=_ENCODINGS, threshold=_ANY_MESS, preemptive_behaviour=False
            )
            # Any bytes are valid cp1251, so valid Unicode goes first, however odd its signs look.
            match = min(found, key=lambda one: one.encoding == "cp1251", default=None)
            text, encoding = ("\0", "") if match is None else (str(match), match.encoding)
    except (LookupError, ValueError):
        finding = Text("cannot be read in the encoding {}", "не читается в кодировке {}").format(
            quoted(encoding)
        )
        raise InputError(Message("bad_encoding", finding, place=name)) from None
    text = text.lstrip("\ufeff").removesuffix("\x1a")  # the end-of-file mark of DOS
    if "\0" in text:
        finding = Text("is not text in UTF-8, UTF-16 or cp1251", "это не текст в UTF-8, UTF-16 или cp1251")
        remedy = Text("If it is in another encoding, give {}", "Если у него другая кодировка, задайте {}")
        raise InputError(Message("not_text", finding, remedy, [Option("encoding")], place=name))
    return text, encoding.replace("_", "-")


def check_writable(
    path: Path, *, force: bool, inputs: Iterable[Path] = (), replaceable: Callable[[Path], bool]
) -> None:
    """Refuse a target that is an input, locked, read-only, or not `replaceable` (the user's own work)."""

    def refusal(code: str, finding: Text, remedy: str = "", *options: Option) -> InputError:
        return InputError(Message(code, finding, remedy, options, place=str(path)))

    with _reported(path):
        if not path.exists():
            return
        if not path.is_file():
            raise refusal("not_a_file", Text("is not a file", "не является файлом"))
        if not os.access(path, os.W_OK) or not path.stat().st_mode & stat.S_IWUSR:
            raise refusal("read_only", Text("is read-only", "доступен только для чтения"))
        if force:
            return
        if any(each.exists() and path.samefile(each) for each in inputs):
            raise refusal(
                "is_an_input", Text("is an input of this run", "является входным файлом"), *_OR_FORCE
            )
        if any(path.with_name(lock).exists() for lock in (f"~${path.name}", f".~lock.{path.name}#")):
            finding = Text(
                "is locked: it is open in Excel or LibreOffice",
                "заблокирован: он открыт в Excel или LibreOffice",
            )
            remedy = Text("Close it, or choose another name", "Закройте его или выберите другое имя")
            raise refusal("locked", finding, remedy)
        if not replaceable(path):
            finding = Text(
                "exists and holds changes that rumodel did not make",
                "уже существует и содержит изменения, которых rumodel не вносил",
            )
            raise refusal("edited", finding, *_OR_FORCE)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A temporary file that takes the place of `path` only if the block ends without an error."""
    target = Path(os.path.realpath(path))
    prefix = f"{_TEMPORARY}{zlib.crc32(os.fsencode(target.name)):08x}-"
    temporary = target.with_name(f"{prefix}{uuid.uuid4().hex}.tmp")
    try:
        with _reported(path):
            target.parent.mkdir(parents=True, exist_ok=True)
            _remove_leftovers(target.parent, prefix)
            yield temporary
            if target.exists():
                shutil.copymode(target, temporary)
            temporary.replace(target)
    finally:
        with suppress(OSError):
            temporary.unlink()


def _remove_leftovers(folder: Path, prefix: str) -> None:
    """What a killed program left: of this target at once, and of others when nobody can still be writing them."""
    for leftover in folder.glob(f"{_TEMPORARY}*.tmp"):
        with suppress(OSError):
            if (
                leftover.name.startswith(prefix)
                or time.time() - leftover.stat().st_mtime > _LONGEST_WRITE_SECONDS
            ):
                leftover.unlink()


@contextmanager
def _reported(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        finding = Text("cannot be written ({})", "не удаётся записать ({})").format(error.strerror or error)
        if error.errno in (errno.ENOSPC, errno.EFBIG, getattr(errno, "EDQUOT", None)):
            remedy = Text(
                "Free some space, or choose another disk.", "Освободите место или выберите другой диск."
            )
            raise InputError(Message("disk_full", finding, remedy).at(str(path))) from None
        remedy = Text(
            "Close it if it is open, or choose another place.",
            "Закройте файл, если он открыт, или выберите другое место.",
        )
        raise InputError(Message("not_written", finding, remedy).at(str(path))) from None
