"""Which series of a file are the plant's output: one, or its turbines, on one sheet or on several in turn."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from itertools import pairwise

import numpy as np

from rumodel.core.errors import InputError
from rumodel.core.language import Text
from rumodel.core.messages import Option
from rumodel.readers import Field, Schema, Series, question
from rumodel.readers.proposal import option_for
from rumodel.readers.units import measure_in, words
from rumodel.readers.words import folded, is_total, says, spellings

OUTPUT, RATIO, OPENING, SHARE = "output", "ratio", "opening", "metered_share"
ENERGY_UNITS, POWER_UNITS = ("kWh", "MWh", "GWh", "Wh"), ("kW", "MW", "W")
_Convention = Callable[[list[Series]], list[Series]]


def schema_of(scenario: str | None) -> Schema:
    conventions = (
        _keeping(lambda one: not _is_total_row(one)),
        _keeping(lambda one: folded(scenario or "") in folded(f"{one.name} {one.context}")),
        _keeping(lambda one: not is_counter(one.name)),
        _keeping(lambda one: not says("output.inverter_counter", one.name)),
        _keeping(lambda one: not says("output.at_start", one.name)),
        _keeping(lambda one: bool(measure_in(one.name).energy)),
        _one_plant,
    )
    units, label = ENERGY_UNITS + POWER_UNITS, Text("the output", "выработка")
    output = Field(OUTPUT, label, "output.names", "output.other", units, many=True, conventions=conventions)
    beside = {RATIO: "output.ratio", OPENING: "output.at_start", SHARE: "output.metered_share"}
    return [output, *(Field(name, name, beside[name], required=False, many=True) for name in beside)]


def _is_total_row(series: Series) -> bool:
    """A row of totals below the turbines has no label, and so stands apart from them."""
    return (
        len(series.rows) < 100
        and all(any(map(is_total, series.table.cells[row])) for row in series.rows)
        and not series.is_total
    )


def is_counter(heading: str) -> bool:
    return says("output.reading", heading) or says("output.running_total", heading)


def _keeping(test: Callable[[Series], bool]) -> _Convention:
    """Within each sheet, since another may give the same output in another form."""

    def convention(left: list[Series]) -> list[Series]:
        return [one for sheet in _by_sheet(left) for one in list(filter(test, sheet)) or sheet]

    return convention


def _by_sheet(left: list[Series]) -> list[list[Series]]:
    sheets = defaultdict(list)
    for one in left:
        sheets[one.table].append(one)
    return list(sheets.values())


def are_turbines(left: list[Series]) -> bool:
    """Whether they differ only in a turbine's number or name, unlike two plants, scenarios or meters of one flow."""
    names = {(one.table.grid.sheet, folded(one.name)) for one in left}
    stems = set()
    for one in left:
        parts = [one.heading, *(cell for heading, cell in one.labels if not says("output.turbine", heading))]
        naming = [one.heading, one.table.grid.sheet, *(f"{cell} {heading}" for heading, cell in one.labels)]
        if not any(says("output.turbine", text) for text in naming):
            return False
        stems.add(words(spellings("output.serial_number").sub("", folded(" ".join(parts)))))
    has_turbine_sheets = all(says("output.turbine", sheet) for sheet, _ in names)
    return len(stems) == 1 and len(names) == len(left) and (has_turbine_sheets or len(_by_sheet(left)) == 1)


def _one_plant(left: list[Series]) -> list[Series]:
    sheets = [_one_plant_on(sheet) for sheet in _by_sheet(left)]
    chosen = [one for sheet in sheets for one in sheet]
    if len(sheets) == 1 or are_turbines(chosen):
        return chosen
    starts = [sheet[0].periods.start[np.isfinite(sheet[0].numbers.values)] for sheet in sheets]
    spans = sorted((np.nanmin(each), np.nanmax(each)) for each in starts if not np.isnat(each).all())
    if all(earlier[0] < later[0] and earlier[1] < later[1] for earlier, later in pairwise(spans)):
        return chosen
    finding = Text("several sheets could hold the output", "выработка может быть на нескольких листах")
    raise InputError(
        question("which_sheet", finding, [Option("sheet", one.table.grid.sheet) for one in chosen])
    )


def _one_plant_on(sheet: list[Series]) -> list[Series]:
    """The conventions: what is delivered goes before what is generated, and the plant's total before its turbines."""
    delivered = [one for one in sheet if says("output.delivered", one.name)]
    if len({one.heading for one in delivered}) == 1 or are_turbines(delivered):
        sheet = delivered
    totals = [one for one in sheet if one.is_total or says("output.whole_plant", one.name)]
    parts = [one for one in sheet if one not in totals]
    if len(totals) == 1 and (not parts or are_turbines(parts) or len({one.heading for one in sheet}) == 1):
        return totals
    if len(sheet) == 1 or are_turbines(sheet):
        return sheet
    each = [option_for(one, sheet) for one in sheet]
    added = Option("column", " + ".join(str(option.value) for option in each))
    finding = Text(
        "several series could be the output, or the parts of it",
        "несколько рядов могут быть выработкой или её частями",
    )
    raise InputError(question("which_series", finding, [*each[:10], added]))
