"""Writing results so that nothing is lost: whole or not at all, and never over the user's own work."""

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

from rumodel.core.errors import InputError
from rumodel.core.language import Text
from rumodel.core.messages import Message

_TEMPORARY = ".rumodel-"
_LONGEST_WRITE_SECONDS = 600


def check_writable(
    path: Path, *, force: bool, inputs: Iterable[Path] = (), replaceable: Callable[[Path], bool]
) -> None:
    """Refuse a target that is an input, locked, read-only, or not `replaceable` (the user's own work)."""
    with _reported(path):
        if not path.exists():
            return
        if not path.is_file():
            problem = Text("is not a file", "не является файлом")
        elif not os.access(path, os.W_OK) or not path.stat().st_mode & stat.S_IWUSR:
            problem = Text("is read-only", "доступен только для чтения")
        elif force:
            return
        elif any(each.exists() and path.samefile(each) for each in inputs):
            problem = Text(
                "is an input of this run. Choose another name, or replace it with --force",
                "является входным файлом. Выберите другое имя или замените его с помощью --force",
            )
        elif any(path.with_name(lock).exists() for lock in (f"~${path.name}", f".~lock.{path.name}#")):
            problem = Text(
                "is locked: it is open in Excel or LibreOffice. Close it, or choose another name with -o",
                "заблокирован: он открыт в Excel или LibreOffice. Закройте его или задайте другое имя через -o",
            )
        elif not replaceable(path):
            problem = Text(
                "exists and holds changes that rumodel did not make. Choose another name, or replace it "
                "with --force",
                "уже существует и содержит изменения, которых rumodel не вносил. Выберите другое имя или "
                "замените файл с помощью --force",
            )
        else:
            return
    raise InputError(f"{path}: " + problem)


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
