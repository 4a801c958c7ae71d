"""Two runs compared, in words and rows."""

from __future__ import annotations

import math
from typing import NamedTuple

from rumodel.auditing.bridge.comparison import Comparison
from rumodel.auditing.bridge.scenarios import GRID
from rumodel.auditing.bridge.steps import EQUITY_VALUE, NEW, OLD, VALUE
from rumodel.core.language import Text, join, number
from rumodel.core.report import Part, Report, Sentence, Table, titled
from rumodel.core.units import MILLION_RUB, Unit, shown_unit
from rumodel.model.scheme import CAPACITY

NPV = Text("NPV", "ЧДД")
STEP, CHANGE = Text("Step", "Шаг"), Text("Change", "Изменение")
OTHER_FIGURES = Text("Other figures", "Прочие показатели")
SCENARIOS = Text("Scenarios and the two-way table", "Сценарии и таблица двух факторов")


class BridgeRow(NamedTuple):
    label: str
    text: str
    figures: list[float]  # rubles


class Waterfall(NamedTuple):
    """A bridge as it is shown: the old figures, the steps and the new figures, with a label for each column."""

    columns: list[Text]
    rows: list[BridgeRow]

    @property
    def headers(self) -> list[str]:
        return [STEP, CHANGE, *map(MILLION_RUB.caption, self.columns)]

    def printed(self) -> Table:
        rows = []
        for position, (label, text, figures) in enumerate(self.rows):
            spec = "+z,.2f" if 0 < position < len(self.rows) - 1 else "z,.2f"
            rows.append([label, text, *(number(figure / 1e6, spec) for figure in figures)])
        return Table(self.headers, rows, (0, 1))


class FigureRow(NamedTuple):
    label: str
    text: str
    unit: Unit
    old: float
    new: float


def npv_waterfall(comparison: Comparison) -> Waterfall:
    def shown(figures: dict[str, float]) -> list[float]:
        return [figures[scheme.name] for scheme in comparison.schemes]

    rows = [
        BridgeRow(NPV, comparison.names[0], shown(comparison.start)),
        *(BridgeRow(step.label, step.text, shown(step.effect)) for step in comparison.steps),
        BridgeRow(NPV, comparison.names[1], shown(comparison.end)),
    ]
    return Waterfall([scheme.label for scheme in comparison.schemes], rows)


def value_waterfall(comparison: Comparison) -> Waterfall:
    rows = [BridgeRow(row.label, row.text, [row.value, row.equity_value]) for row in comparison.value_rows]
    return Waterfall([VALUE.label, EQUITY_VALUE.label], rows)


def headline(comparison: Comparison) -> Text:
    """How far each value moved. Both runs must have a date."""
    old, *_, new = comparison.value_rows
    moved = Text("{}: {} → {} ({}).", "{}: {} → {} ({}).")
    ends = {VALUE: (old.value, new.value), EQUITY_VALUE: (old.equity_value, new.equity_value)}
    sentences = []
    for line, (before, after) in ends.items():
        change = number((after - before) / 1e6, "+z,.1f")
        sentences.append(
            moved.format(line.label, MILLION_RUB.show(before), MILLION_RUB.show_with_label(after), change)
        )
    return join(" ", sentences)


def other_figures(comparison: Comparison) -> list[FigureRow]:
    """The indicators of the date that are not bridged, and the main ones of the loan."""
    rows = []
    for line in comparison.indicator_lines:
        old, new = comparison.first.values.number(line), comparison.second.values.number(line)
        is_wanted = line.needs == "date" or (line.needs == "loan" and line.in_scenario_table)
        if is_wanted and line not in (VALUE, EQUITY_VALUE) and not (math.isnan(old) and math.isnan(new)):
            unit = shown_unit(line.unit)
            rows.append(FigureRow(line.label, unit.suffix.strip() and unit.label, unit, old, new))
    return rows


def scenario_rows(comparison: Comparison) -> tuple[Text, list[FigureRow]]:
    """What the figures are, and a row for each scenario that differs and for the two-way table."""
    line = EQUITY_VALUE if comparison.value_steps else CAPACITY["npv"]
    rows = []
    for change in comparison.scenario_changes:
        old, new = (case.values.number(line) if case else math.nan for case in (change.old, change.new))
        rows.append(FigureRow(change.label, change.text, MILLION_RUB, old, new))
    if comparison.grid_change:
        rows.append(FigureRow(GRID, comparison.grid_change, MILLION_RUB, math.nan, math.nan))
    return MILLION_RUB.caption(line.label), rows


def _figure_table(about: str, rows: list[FigureRow]) -> Table:
    printed = [[row.label, row.text, row.unit.show(row.old), row.unit.show(row.new)] for row in rows]
    return Table(["", about, OLD, NEW], printed, (0, 1))


def build_report(comparison: Comparison) -> Report:
    parts: list[Part] = []
    if comparison.value_steps:
        parts += [Sentence(headline(comparison), "strong"), value_waterfall(comparison).printed()]
        parts += titled(OTHER_FIGURES, _figure_table("", other_figures(comparison)))
    else:
        parts.append(npv_waterfall(comparison).printed())
    figure, rows = scenario_rows(comparison)
    parts += titled(SCENARIOS + ": " + figure, _figure_table(CHANGE, rows))
    verdict = Sentence(comparison.verdict, "good" if comparison.ok else "strong")
    return Report(comparison.title, parts, comparison.own_notes, comparison.warnings, [verdict])
