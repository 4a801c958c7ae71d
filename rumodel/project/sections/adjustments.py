"""[adjustments]: changes to the model's own lines, by line and year.

    [adjustments.capacity.ebitda]
    factor = { 2028 = 1.1 }
    added = { 2046 = 5e6 }

The model knows its lines, so it checks their names.
"""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from rumodel.core.errors import InputError, naming, quoted
from rumodel.core.fields import InYears, Parser, Range, dotted
from rumodel.core.language import Text

FACTOR_RANGE, ADDED_RANGE = Range(-1e6, 1e6), Range(-1e15, 1e15)
KINDS = {"factor": InYears(FACTOR_RANGE), "added": InYears(ADDED_RANGE)}
Tables = dict[str, dict[int, float]]  # of one line, by kind


class Adjustments(Parser):
    """Held as nested tables, so that `--set` and `changed` reach any part by its dotted key."""

    def parse(self, given: Any) -> dict[str, Any]:
        return nested(given, lambda kind, table: KINDS[kind].parse(table))


def nested(given: Any, parse: Callable[[str, Any], Any] = lambda kind, table: table) -> dict[str, Any]:
    """With a table for each part of a name, however the file spells it."""
    found: dict[str, Any] = {}
    for name, tables in by_line(given):
        place = found
        for part in name.split("."):
            place = place.setdefault(part, {})
        for kind, table in tables.items():
            with naming(f"{name}.{kind}"):
                if kind in place:
                    raise InputError(Text("is given twice", "задано дважды"))
                place[kind] = parse(kind, table)
    return found


def by_line(table: Any, name: str = "") -> Iterator[tuple[str, Tables]]:
    """Each line's name with its tables. A line may have none, and then has empty rows in the workbook."""
    if not isinstance(table, Mapping) or any(str(key).strip().isdigit() for key in table):
        example = Text(
            "must be a table such as opex = {{ factor = {{ 2028 = 1.1 }}, added = {{ 2030 = 5e6 }} }}, but is {}",
            "нужна таблица вида opex = {{ factor = {{ 2028 = 1.1 }}, added = {{ 2030 = 5e6 }} }}, а задано {}",
        )
        with naming(name):
            raise InputError(example.format(quoted(table)))
    own = {dotted(key): value for key, value in table.items() if name and dotted(key) in KINDS}
    if own or (name and not table):
        yield name, own
    for key, inner in table.items():
        if dotted(key) not in own:
            yield from by_line(inner, f"{name}.{dotted(key)}".lstrip("."))
