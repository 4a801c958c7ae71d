"""The blueprint of a format 1 workbook, which carries none.

data/workbook-format-1.json.xz holds what that release wrote, by language and kind. Sheets of a fixed layout are
there cell by cell, with the timeline left open. Of the others it holds the forms that their formulas can have.
"""

from __future__ import annotations

import json
import lzma
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from rumodel.core.language import Language, translate
from rumodel.core.resources import DATA
from rumodel.sheets.alignment import present_names
from rumodel.sheets.blueprint import FIXED, INPUT, UNKNOWN, Blueprint, Planned, unrolled
from rumodel.sheets.layout import FIRST_YEAR, NAME
from rumodel.sheets.references import PLACE, Area, taken_apart
from rumodel.sheets.saved import Formula, SavedWorkbook, is_number
from rumodel.sheets.sheet import Position, letters

_BLACK = "000000"  # formulas; pasted figures were grey, inputs blue
_ANY_FORMULA = Formula("…")
Given = Callable[[str], Mapping[int | None, float]]  # an input's value, in each year that it is open


def format_1_blueprint(
    saved: SavedWorkbook,
    language: Language,
    kind: str,
    years: range,
    own_years: Sequence[int],
    given: Given,
    texts: Mapping[str, str],
) -> Blueprint:
    """`own_years` are a project's from its first investment, or a contract's. `texts` fill the name and technology."""
    released = json.loads(lzma.decompress((DATA / "workbook-format-1.json.xz").read_bytes()))[language][kind]
    columns = {"{last}": years[-1], "{own}": own_years[0]}

    def filled(text: Any) -> Any:
        for mark, year in columns.items() if isinstance(text, str) else ():
            text = text.replace(mark, letters(FIRST_YEAR + years.index(year)))
        return translate(texts.get(text, text), language) if isinstance(text, str) else text

    def cells(
        row: int, column: int, extent: str, form: str, content: Any, shown: str, role: str, line: str
    ) -> Iterator[tuple[Position, Planned]]:
        if role in (INPUT, FIXED) and line:
            for year, value in given(line).items():
                at = row, column if year is None else FIRST_YEAR + years.index(year)
                yield at, Planned(None if math.isnan(value) else value, shown, role, line, year)
        elif extent == "down":
            for offset, year in enumerate(own_years):
                formula = content.replace("{1}", letters(FIRST_YEAR + years.index(year)))
                yield (row + offset, column), Planned(Formula(formula), shown, role, line, year)
        elif extent == "header":
            yield from (((row, at), Planned(float(year), shown)) for at, year in enumerate(years, FIRST_YEAR))
        elif extent:
            first = years.index(own_years[0]) if extent == "own" else 0
            start, count = FIRST_YEAR + first, len(years) - first
            yield from unrolled(row, start, count, form, filled(content), shown, role, line, years[first])
        else:
            yield from unrolled(row, column, 1, form, filled(content), shown, role, line, None)

    def planned(sheets: Mapping[str, Any]) -> dict[str, dict[Position, Planned]]:
        return {name: dict(cell for run in runs for cell in cells(*run)) for name, runs in sheets.items()}

    blueprint = Blueprint(
        planned(released["sheets"]), {name: filled(text) for name, text in released["names"].items()}
    )
    for family in released["optional"]:  # the sheets that `risk` and `solve` add, and Forecast
        sheets = planned(family)
        found = present_names(Blueprint(blueprint.sheets | sheets, {}), saved)
        if 2 * sum(bool(found[name]) for name in sheets.keys() - blueprint.sheets) > len(sheets):
            blueprint.sheets |= sheets
    names = present_names(blueprint, saved)

    for sheet, forms in released["forms"].items():
        if now := names.get(sheet):
            blueprint.sheets[sheet] = dict(_by_form(saved, now, set(forms))) | blueprint.sheets[sheet]
            blueprint.partly_known.add(sheet)
    return blueprint


def _by_form(saved: SavedWorkbook, name: str, forms: set[str]) -> Iterator[tuple[Position, Planned]]:
    sheet = saved.sheet(name)
    for at, found in sheet.cells.items():
        is_formula = isinstance(found, Formula)
        is_typed_over = is_number(found) and sheet.looks[at].color == _BLACK
        is_wrong = form_of(saved, name, at) not in forms if is_formula else is_typed_over
        if forms and is_wrong:
            yield at, Planned(_ANY_FORMULA)
        else:
            yield at, Planned(found if is_formula else None, role=UNKNOWN)


def form_of(saved: SavedWorkbook, sheet: str, at: Position) -> str:
    """A formula with the names of the lines that it reads, or else with where they lie from it."""

    def line_in(sheet: str, row: int) -> str:
        name = saved.cells(sheet).get((row, NAME)) if sheet in saved.file.sheets else None
        return name if type(name) is str else ""

    def target(area: Area) -> str:
        name, is_range = line_in(area.sheet, area.top), area[1:3] != area[3:]
        if own and name:
            shift = f"{area.left - at[1]:+}" if area.left >= FIRST_YEAR - 1 and not is_range else ""
            return name + shift + ":" * is_range
        return f"{area.top - at[0]},{area.left - at[1]}" if area.sheet == sheet else "!"

    own = line_in(sheet, at[0])
    form, areas = taken_apart(saved.cells(sheet)[at], sheet)
    targets = [target(area) for area in areas]
    # A row that only takes a scenario's value may be any input's.
    if own and set(targets) <= {"!", own, f"{own}+0"}:
        own, targets = "", [each.replace(own, PLACE) for each in targets]
    return " ".join([own, form, *targets])
