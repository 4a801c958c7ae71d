"""A workbook's saved results beside today's engine, and what a fault or a changed rule does to the NPV."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rumodel.appraisal.readback.edits import Written
from rumodel.appraisal.spider import STEPS, spider_batch, spider_points
from rumodel.appraisal.workbook.sensitivity import FIRST_COLUMN
from rumodel.core.language import Text
from rumodel.formula import Evaluation, Line
from rumodel.model import given
from rumodel.model.evaluate import DEFAULT_RULES, input_values, npvs
from rumodel.model.given import SCHEDULES
from rumodel.model.scheme import BY_NAME
from rumodel.project.project import Project
from rumodel.project.rules import RulesSection, shipped_rules
from rumodel.sheets.blueprint import COPY, FIXED, OWN
from rumodel.sheets.comparing import Inspection
from rumodel.sheets.faults import COSMETIC, Fault
from rumodel.sheets.layout import defined_name, result_name
from rumodel.sheets.saved import Formula, Location, SavedWorkbook, is_number, same_number

Effect = dict[str, float]  # on each scheme's NPV, in rubles; NaN where it cannot be computed


class Correction(NamedTuple):
    """A result that workbooks up to `last_format` got wrong. `lines` matches the names of those affected."""

    last_format: int
    lines: str
    text: Text


CORRECTIONS = (
    Correction(
        1,
        r".*irr",
        Text(
            "IRR is now the root on the side of the discount rate to which the NPV points, not the nearest one",
            "ВНД теперь берётся с той стороны от ставки дисконтирования, куда указывает знак ЧДД, а не ближайшая",
        ),
    ),
)


class ChangedRule(NamedTuple):
    key: str
    value: float
    on_record: float
    effect: Effect


def each_scheme(value: float) -> Effect:
    return dict.fromkeys(BY_NAME, value)


def _gain(values: Evaluation, over: Evaluation) -> Effect:
    if given.discount_rate.name not in values.inputs:
        return each_scheme(math.nan)  # a conventional plant has no NPV
    before = npvs(over)
    return {scheme: npv - before[scheme] for scheme, npv in npvs(values).items()}


def effect_of(fault: Fault, saved: SavedWorkbook, values: Evaluation) -> Effect:
    """Of this fault alone, on the workbook's present inputs. An altered formula counts at its saved result."""
    driving = [cell for cell in fault.cells if cell.drives_model and cell.line]
    if not driving:
        return each_scheme(0 if fault.kind in ("overwritten", "altered", "deleted", *COSMETIC) else math.nan)
    typed = {
        (str(cell.line), cell.year): 0.0 if cell.found is None else saved.value(cell.where)
        for cell in driving
    }
    if not all(map(is_number, typed.values())):
        return each_scheme(math.nan)
    return _gain(values.overridden(typed), values)


def changed_rules(written: Written, values: Evaluation, project: Project | None) -> Iterator[ChangedRule]:
    """`values` has the workbook's present inputs."""
    for line, on_record in written.on_record.items():
        value = values.number(line)
        if not same_number(None if math.isnan(value) else value, on_record):
            effect = _gain(values, values.changed({line.name: on_record}))
            yield ChangedRule(line.name, value, on_record, effect)
    for key, value, shipped in project.rule_overrides if project else ():
        if project and key not in written.model and value != shipped:  # it acts through inputs left out
            settings = project.settings.model_copy(update={"rules": RulesSection()})
            inputs = input_values(replace(project, rule_book=shipped_rules(), settings=settings))
            followers = [line for each in SCHEDULES if DEFAULT_RULES.get(each.usual) == key for line in each]
            effect = _gain(values, values.changed({line.name: inputs[line.name] for line in followers}))
            yield ChangedRule(key, value, math.nan if shipped is None else shipped, effect)


def departures(inspection: Inspection, written: Written, values: Evaluation) -> list[Fault]:
    """The saved results that are not the engine's, the indicators first."""
    saved, model = inspection.saved, written.model
    # Defined names come from the file, so these hold whatever the record says.
    claims: dict[Location, tuple[Line, int | None]] = {
        where: (line, None)
        for line in model
        if not line.yearly
        for where in saved.named(result_name(line))[:1]
    }
    for where, cell in inspection.cells.items():
        shown = model.lines.get(cell.line or "") if cell.role in (OWN, COPY, FIXED) else None
        if shown is not None and (cell.year in values.years) == shown.yearly:
            claims.setdefault(where, (shown, cell.year))
    rows = {line: values[line] for line, _ in claims.values()}
    sizes: dict[str, float] = {}  # rounding in a sum is relative to its largest term
    for line, row in rows.items():
        largest = float(np.abs(row[np.isfinite(row)]).max(initial=0))
        sizes[line.unit.label] = max(sizes.get(line.unit.label, 0), largest)
    expected = {}
    for where, (line, year) in claims.items():
        figure = rows[line][values.years.index(year)] if year and line.yearly else rows[line]
        expected[where] = line, year, float(figure)
    return [
        Fault("result", where, figure, found, line.name, year)
        for where, (line, year, figure) in (expected | dict(_spider(saved, written, values))).items()
        if not isinstance(found := saved.value(where), Formula)
        and not _agrees(found, figure, sizes.get(line.unit.label, 0))
    ]


def _agrees(found: object, figure: float, size: float) -> bool:
    if not isinstance(found, int | float):
        return not math.isfinite(figure)
    return math.isclose(found, figure, rel_tol=1e-7, abs_tol=1e-7 + 1e-11 * size)


def _spider(
    saved: SavedWorkbook, written: Written, values: Evaluation
) -> Iterator[tuple[Location, tuple[Line, None, float]]]:
    """Its layout is that of the thesis's macro, so the multipliers' names are enough to find its points."""
    if not written.headline:
        return
    for (factor, step), point in spider_points(values, spider_batch(values)).items():
        for sheet, row, _ in saved.named(defined_name(given.multipliers[factor]))[:1]:
            for scheme, first in FIRST_COLUMN.items():
                where, line = Location(sheet, row, first + STEPS.index(step)), scheme[written.headline]
                if where[1:] in saved.cells(sheet):
                    yield where, (line, None, point.values.number(line))
