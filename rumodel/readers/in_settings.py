"""DataFrames and Series among settings: copied when they are given, and kept when settings are saved as JSON."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from pydantic import BaseModel

from rumodel.readers.frames import MemoryTable, SeriesByYear, holds_years, is_frame, memory_table


def with_frames_copied(settings: Any) -> Any:
    """Each Series by year as a SeriesByYear, and each other Series or DataFrame as a MemoryTable."""

    def copied(value: Any) -> Any:
        if not is_frame(value):
            return value
        is_by_year = (
            value.ndim == 1 and not value.empty and value.index.is_unique and holds_years(value.index)
        )
        return SeriesByYear.of(value) if is_by_year else memory_table(value)

    return _mapped(settings, copied)


def tables_in(settings: Any) -> Iterator[MemoryTable]:
    if isinstance(settings, MemoryTable):
        yield settings
    elif isinstance(settings, BaseModel):
        yield from tables_in([getattr(settings, name) for name in settings.model_fields_set])
    elif isinstance(settings, dict | list):
        for value in settings.values() if isinstance(settings, dict) else settings:
            yield from tables_in(value)


def with_tables(document: dict[str, Any], tables: list[MemoryTable]) -> dict[str, Any]:
    """JSON keeps only a table's name. This puts the tables back in place of their names."""
    if not tables:
        return document
    by_name: dict[str, MemoryTable] = {table: table for table in tables}
    return dict(
        _mapped(document, lambda value: by_name.get(value, value) if isinstance(value, str) else value)
    )


def _mapped(value: Any, change: Callable[[Any], Any], depth: int = 0) -> Any:
    if depth > 16 or isinstance(value, SeriesByYear):  # deeper settings are refused when they are checked
        return value
    if isinstance(value, Mapping):
        return {key: _mapped(one, change, depth + 1) for key, one in value.items()}
    if isinstance(value, list):
        return [_mapped(one, change, depth + 1) for one in value]
    return change(value)
