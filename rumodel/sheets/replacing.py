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


def write_workbook(target: Path, content: bytes, subject: Mapping[str, Any]) -> Message | None:
    """Returns the note on the workbook that was kept, if one was."""
    with replacing(target) as temporary:
        temporary.write_bytes(content)
        old = _plant_in(target)
        if old is None or not old.keys or old == _Plant.of(subject):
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


def seal(archive: zipfile.ZipFile) -> bytes:
    """A digest of the parts, kept in the archive's comment. Saving from any other program breaks it."""
    parts = "".join(f"{part.filename}:{part.CRC}:{part.file_size};" for part in archive.infolist())
    return b"rumodel " + hashlib.sha256(parts.encode()).hexdigest().encode()


def is_as_written(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            return archive.comment == seal(archive)
    except (zipfile.BadZipFile, NotImplementedError, UnicodeError):
        return path.stat().st_size == 0
