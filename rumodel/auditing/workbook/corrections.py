"""Results that earlier releases got wrong, each with the change that brings the old figure back.

An old workbook must show exactly those old figures, so a correction cannot serve as cover for anything else.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from rumodel.auditing.workbook.subject import Release, release_of
from rumodel.core.language import Text
from rumodel.formula import NONE, Evaluation, Expr, Line, highest, if_, is_given, maximum, total
from rumodel.model import given, operations, timing
from rumodel.model.constants import months_per_year
from rumodel.model.scheme import SCHEMES
from rumodel.project.project import Project
from rumodel.sheets.record import WorkbookRecord


@dataclass(frozen=True, eq=False)
class Correction:
    """`formulas` and `inputs` are as they were before `release`, and `in_scenarios` is what a scenario held.

    `excused` matches the names of lines whose old figures cannot be brought back, and so are not compared.
    """

    release: Release
    text: Text
    formulas: Mapping[Line, Line] = field(default_factory=dict)
    inputs: Callable[[Project], Mapping[str, ArrayLike]] | None = None
    in_scenarios: Callable[[Collection[str]], Mapping[Line, Expr]] | None = None
    excused: str = ""

    def undone(self, project: Project, values: Evaluation) -> Evaluation:
        inputs = {**values.inputs, **(self.inputs(project) if self.inputs else {})}
        return Evaluation(
            inputs, values.years, formula_overrides={**values.formula_overrides, **self.formulas}
        )


def _formerly(formulas: Mapping[Line, Callable[[Expr], Expr]]) -> dict[Line, Line]:
    """Each function makes the old formula from today's."""
    return {
        line: Line(line.name, line.label, line.unit, line.source, old(line.definition), during=line.during)
        for line, old in formulas.items()
        if line.definition is not None
    }


def _degrading_by_calendar_year(today: Expr) -> Expr:
    age = maximum(0, (timing.january - timing.start) / months_per_year)
    return today * (1 - given.degradation) ** (timing.year - timing.first_output_year - age)


def _only_whole_years_metered(project: Project) -> dict[str, ArrayLike]:
    whole = {
        year: project.metered_output[year] for year, share in project.metered_shares.items() if share == 1
    }
    output = np.array([whole.get(year, math.nan) for year in project.timeline])
    return {
        given.metered_output.name: output,
        given.metered_share.name: np.where(np.isnan(output), math.nan, 1),
    }


def _holding_only_the_loan(keys: Collection[str]) -> dict[Line, Expr]:
    sizing = (given.debt_share, given.debt_amount, given.target_dscr, given.debt_tenor, given.bank_schedule)
    is_held = not any(line.key in keys for line in sizing)
    changes: dict[Line, Expr] = {}
    for scheme in SCHEMES:
        changes[scheme["held_net_debt"]] = NONE
        if is_held:
            changes |= {
                scheme["held_loan"]: scheme["loan"],
                scheme["held_repayment"]: scheme["debt_repayment"],
            }
    return changes


def _payback_from_the_year_0(pending: Line) -> Callable[[Expr], Expr]:
    return lambda today: if_(highest(pending) > 0, today, 1 - given.first_investment_year)


def _llcr_of_zero(lowest_dscr: Line, llcr_ahead: Line) -> Callable[[Expr], Expr]:
    return lambda today: if_(is_given(lowest_dscr), total(llcr_ahead), NONE)


CORRECTIONS = (
    Correction(
        (0, 2, 0),
        Text(
            "IRR is now the root on the side of the discount rate to which the NPV points, not the nearest one",
            "ВНД теперь берётся с той стороны от ставки дисконтирования, куда указывает знак ЧДД, а не ближайшая",
        ),
        excused=r".*irr",
    ),
    Correction(
        (0, 3, 0),
        Text(
            "a year that is metered in part now counts, and after a valuation date no multiplier changes metered "
            "output",
            "год с неполными данными учёта теперь учитывается, а при заданной дате оценки множители не меняют "
            "учтённую выработку",
        ),
        _formerly(
            {
                operations.capacity_factor: lambda today: (
                    operations.expected_capacity_factor * timing.stress("capacity_factor")
                )
            }
        ),
        inputs=_only_whole_years_metered,
    ),
    Correction(
        (0, 3, 0),
        Text(
            "degradation now follows the plant's age, not the count of calendar years",
            "деградация теперь зависит от возраста станции, а не от числа календарных лет",
        ),
        _formerly({operations.unmetered_capacity_factor: _degrading_by_calendar_year}),
    ),
    Correction(
        (0, 3, 0),
        Text(
            "a scenario now keeps the base case's net debt at the date, and a changed balance of debt has its "
            "repayments worked out afresh",
            "сценарий теперь сохраняет чистый долг базового варианта на дату оценки, а при другом остатке долга "
            "график погашения рассчитывается заново",
        ),
        in_scenarios=_holding_only_the_loan,
    ),
    Correction(
        (0, 3, 0),
        Text(
            "payback is now zero years where the cumulative cash flow is never negative",
            "срок окупаемости теперь равен нулю, если накопленный поток ни разу не отрицателен",
        ),
        _formerly(
            {
                scheme[name]: _payback_from_the_year_0(scheme[f"{name}_pending"])
                for scheme in SCHEMES
                for name in ("dpp", "payback")
            }
        ),
    ),
    Correction(
        (0, 3, 0),
        Text(
            "LLCR now has no value, rather than zero, where nothing is owed on the first 1 January ahead",
            "LLCR теперь не определён, а не равен нулю, если на ближайшее 1 января долга нет",
        ),
        _formerly(
            {scheme["llcr"]: _llcr_of_zero(scheme["min_dscr"], scheme["llcr_ahead"]) for scheme in SCHEMES}
        ),
    ),
)


def corrections_since(record: WorkbookRecord) -> list[Correction]:
    written_by = (0, 1, 0) if record.format == 1 else max(release_of(record.version), (0, 2, 0))
    return [correction for correction in CORRECTIONS if written_by < correction.release]
