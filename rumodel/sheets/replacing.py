"""Putting a workbook in the place of another, with nothing lost: no edit, no other plant and no other date."""

from __future__ import annotations

import hashlib
import zipfile
from collections.abc import Iterable, Mapping
from contextlib import suppress
from datetime import date
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

from rumodel.core.errors import InputError
from rumodel.core.files import check_writable, replacing
from rumodel.core.language import Text
from rumodel.core.messages import Message
from rumodel.sheets.record import read_record, refusing_damaged_record
from rumodel.sheets.saved import SavedWorkbook

_TELLING_KEYS = ("name", "technology", "type", "capacity_mw", "auction_year", "commissioning_year")


class _Plant(NamedTuple):
    """What tells one plant's workbook from another's."""

    keys: list[Any]
    scenario: str | None
    valued_at: date | None

    @classmethod
    def of(cls, subject: Mapping[str, Any]) -> _Plant:
        settings = subject.get("settings") or subject.get("conventional") or {}
        plant = settings.get("project") or settings.get("plant") or {}
        day = settings.get("valuation", {}).get("date")
        keys = [plant[key] for key in _TELLING_KEYS if plant.get(key) is not None]
        return cls(keys, subject.get("scenario"), date.fromisoformat(str(day)) if day else None)

    @property
    def digest(self) -> bytes:
        return hashlib.sha256(repr(self).encode()).hexdigest().encode()


def write_workbook(target: Path, content: bytes, subject: Mapping[str, Any]) -> Message | None:
    """Returns the note on the workbook that was kept, if one was."""
    with replacing(target) as temporary:
        temporary.write_bytes(content)
        new = _Plant.of(subject)
        # Most runs replace their own plant's workbook, which its seal tells much sooner than its record.
        old = new if _comment(target).endswith(new.digest) else _plant_in(target)
        if old is None or not old.keys or old == new:
            return None
        day = old.valued_at or date.fromtimestamp(target.stat().st_mtime)
        names = (f"{target.stem}-{day}" + (f"-{number}" if number > 1 else "") for number in count(1))
        kept = next(path for name in names if not (path := target.resolve().with_stem(name)).exists())
        target.resolve().rename(kept)
    finding = Text(
        "{} held another plant or another valuation date. That workbook is kept as {}.",
        "В {} была другая станция или другая дата оценки. Прежняя книга сохранена как {}.",
    )
    return Message("workbook_kept", finding.format(target.name, kept.name), severity="note")


def _plant_in(path: Path) -> _Plant | None:
    with suppress(InputError), refusing_damaged_record(path):
        return _Plant.of(read_record(SavedWorkbook(path)).content)
    return None


def check_target(path: Path, *, force: bool, inputs: Iterable[Path] = ()) -> None:
    """Refuse a path that `Book.save` would refuse; a long run calls it first."""
    if path.suffix.lower() != ".xlsx":
        raise InputError(
            Text(
                "{}: a workbook's name must end in .xlsx", "{}: имя книги должно оканчиваться на .xlsx"
            ).format(path)
        )
    check_writable(path, force=force, inputs=inputs, replaceable=is_as_written)


def seal(archive: zipfile.ZipFile, subject: Mapping[str, Any]) -> None:
    """Puts digests of the parts and of the plant in the archive's comment. Saving from another program breaks it."""
    archive.comment = _of_parts(archive) + b" " + _Plant.of(subject).digest


def _of_parts(archive: zipfile.ZipFile) -> bytes:
    parts = "".join(f"{part.filename}:{part.CRC}:{part.file_size};" for part in archive.infolist())
    return b"rumodel " + hashlib.sha256(parts.encode()).hexdigest().encode()


def _comment(path: Path) -> bytes:
    """Empty unless the seal is whole."""
    try:
        with zipfile.ZipFile(path) as archive:
            return archive.comment if archive.comment.startswith(_of_parts(archive)) else b""
    except (FileNotFoundError, zipfile.BadZipFile, NotImplementedError, UnicodeError):
        return b""


def is_as_written(path: Path) -> bool:
    return bool(_comment(path)) or path.stat().st_size == 0
