"""Telling a figure that is wrong in itself from one that only follows from another.

If a figure's own formula, given the statement's other figures, yields the stated value, the difference was
made further up. Every figure is also moved in turn, as one scenario of a batch, to see which others it carries along.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache

import numpy as np

from rumodel.appraisal.result import Result
from rumodel.auditing.statement.finding import Finding
from rumodel.auditing.statement.scaling import NOISE, Stated
from rumodel.core.arrays import Floats
from rumodel.formula import Evaluation, Line, Value, total
from rumodel.model import timing
from rumodel.model.capacity_price import own, price_component, principal_payment, remaining_principal
from rumodel.model.constants import months_per_year
from rumodel.model.expense_share import expense_share, opex_norm
from rumodel.model.scheme import SCHEMES
from rumodel.model.stages import model

Overrides = dict[tuple[str, int | None], Value]

_WHOLE = (1, 12)  # the first month and the length of a year
_BLOCK = 200  # figures varied at once, which bounds the memory
_TRIALS = 3  # for each: the low end of its rounding, the high end, and the model's value

# Other people's calculations may take another way to the same figure: from principal to principal with no whole
# balance, to the price through the capital charge, and to the NPV through the discounted flows.
_SHARES_OF = {remaining_principal: own.balance, principal_payment: own.repayment}
_PRICE_BY_CHARGE = Line(
    "price_component_by_charge",
    price_component.label,
    price_component.unit,
    price_component.source,
    expense_share * (own.charge / months_per_year + opex_norm),
    during=timing.in_contract,
)
_SUMS = {
    model()[f"{scheme.name}.npv"]: total(model()[f"{scheme.name}.discounted_cash_flow"]) for scheme in SCHEMES
}


@dataclass
class Reworked:
    value: float = np.nan
    below: float = 0.0  # how far the rounding of upstream figures may move it
    above: float = 0.0
    moved_by: dict[Stated, float] = field(default_factory=dict)


def rework(figures: Sequence[Stated], values: Evaluation) -> dict[Stated, Reworked]:
    reworked = {figure: Reworked() for figure in figures}
    computed = [figure for figure in figures if figure.line.formula is not None]
    lines = {figure.line for figure in figures}
    if own.charge in lines and lines.isdisjoint(_SHARES_OF):
        formulas = {price_component: _PRICE_BY_CHARGE, **values.formula_overrides}
        values = Evaluation(values.inputs, values.years, formula_overrides=formulas)
    implied = {shown: whole for shown, whole in _SHARES_OF.items() if shown in lines and whole not in lines}
    twins = {line: _twin(values.defined(line), implied) for line in lines if line.formula is not None}
    stated: Overrides = {(each.line.name, each.year): each.value for each in figures}
    uncertain = [figure for figure in figures if _trials(figure) != (figure.value,) * _TRIALS]
    for start in range(0, max(len(uncertain), 1), _BLOCK):
        block = uncertain[start : start + _BLOCK]
        varied = {
            (each.line.name, each.year): _scenarios(each, at, len(block)) for at, each in enumerate(block)
        }
        overrides = _with_implied(stated | varied, implied, values)
        rows = cache(values.overridden(overrides).__getitem__)
        for figure in computed:
            row = rows(twins[figure.line])
            outcomes = row[values.years.index(figure.year)] if figure.year else row
            _record(reworked[figure], np.broadcast_to(outcomes, 1 + _TRIALS * len(block)), block)
    return reworked


def _twin(line: Line, implied: Mapping[Line, Line]) -> Line:
    """A line that runs this one's formula without being overridden itself."""
    formula = _SUMS.get(line, line.formula)
    if line in implied:
        formula = expense_share * _twin(implied[line], {})
    return Line(f"{line.name} again", line.label, line.unit, line.source, formula)


def _with_implied(overrides: Overrides, implied: Mapping[Line, Line], values: Evaluation) -> Overrides:
    if not implied:
        return overrides
    shares, wholes = values.overridden(overrides)[expense_share], {}
    for shown, whole in implied.items():
        for year, share in zip(values.years, shares, strict=True):
            if (shown.name, year) in overrides and np.all(share > 0):
                wholes[whole.name, year] = overrides[shown.name, year] / share
    return overrides | wholes


def _trials(figure: Stated) -> tuple[float, float, float]:
    """A figure that is the model's own, rounded, was carried on either as typed or in full."""
    if figure.is_exact:
        return figure.value, figure.model, figure.model
    return figure.value - figure.rounding, figure.value + figure.rounding, figure.model


def _scenarios(figure: Stated, position: int, count: int) -> Floats:
    """Scenario 0 has every figure as stated; each later one moves a single figure."""
    scenarios = np.full(1 + _TRIALS * count, figure.value)
    scenarios[1 + _TRIALS * position : 1 + _TRIALS * (position + 1)] = _trials(figure)
    return scenarios


def _record(reworked: Reworked, outcomes: Floats, block: Sequence[Stated]) -> None:
    reworked.value = float(outcomes[0])
    with np.errstate(invalid="ignore"):
        shifts = (outcomes[1:] - outcomes[0]).reshape(-1, _TRIALS)
    rounding = np.where(np.isfinite(shifts[:, :2]), shifts[:, :2], 0)
    reworked.below -= rounding.min(axis=1, initial=0).sum()
    reworked.above += rounding.max(axis=1, initial=0).sum()
    # A value that exists in only one of two scenarios has moved too.
    appears = np.isfinite(outcomes[_TRIALS::_TRIALS]) != np.isfinite(outcomes[0])
    effects = np.where(appears, np.inf, np.abs(shifts[:, 2]))
    for at in np.flatnonzero(effects > NOISE * abs(np.nan_to_num(outcomes[0]))).tolist():
        reworked.moved_by[block[at]] = float(effects[at])


def trace(
    figures: Sequence[Stated], result: Result, tolerance: float, strict: Collection[Stated]
) -> list[Finding]:
    """A finding for each figure, in the order of the calculation. A month is traced among that month's figures.

    The figures in `strict` get no tolerance beyond their rounding.
    """

    def part_of_year(figure: Stated) -> tuple[int, int]:
        return figure.period[1:] if figure.period else _WHOLE

    rank = {line: _rank(line, result) for line in {figure.line for figure in figures}}
    chain = sorted(figures, key=lambda figure: (rank[figure.line], figure.period or ()))
    tolerances = {figure: 0 if figure in strict else tolerance for figure in figures}
    found: dict[Stated, Finding] = {}
    for part in dict.fromkeys([_WHOLE, *map(part_of_year, chain)]):
        own = {(figure.line, figure.year): figure for figure in chain if part_of_year(figure) == part}
        among = [
            figure
            for figure in chain
            if own.get((figure.line, figure.year), figure) is figure
            and part_of_year(figure) in (part, _WHOLE)
        ]
        found = {each.figure: each for each in _traced(among, result, tolerances)} | found
    return [found[figure] for figure in chain]


def _traced(chain: Sequence[Stated], result: Result, tolerances: Mapping[Stated, float]) -> list[Finding]:
    differing = {figure for figure in chain if not figure.agrees_with(figure.model, tolerances[figure])}
    reworked = rework(chain, result.values) if differing else {}

    @cache
    def is_explained(figure: Stated) -> bool:
        own = reworked[figure]
        nearest = np.clip(figure.value, own.value - own.below, own.value + own.above)
        return figure.agrees_with(float(nearest), tolerances[figure])

    @cache
    def origins(figure: Stated) -> frozenset[Stated]:
        """Back through figures that pass a difference on, to those where one starts."""
        found: set[Stated] = set()
        for cause in reworked[figure].moved_by:
            if cause in differing and not (is_explained(cause) and origins(cause)):
                found.add(cause)
            elif is_explained(cause) and not cause.is_exact:
                found |= origins(cause)
        return frozenset(found)

    def finding(figure: Stated) -> Finding:
        if figure not in differing:
            return Finding(figure, "agrees")
        own, causes = reworked[figure], sorted(origins(figure), key=position.__getitem__)
        if not is_explained(figure) or not (causes or own.moved_by):
            return Finding(figure, "further" if causes else "first", own.value, causes)
        if causes:
            return Finding(figure, "follows", own.value, causes)
        return Finding(
            figure, "accumulated", own.value, sorted(own.moved_by, key=lambda cause: -own.moved_by[cause])
        )

    position = {figure: at for at, figure in enumerate(chain)}
    return [finding(figure) for figure in chain]


def _rank(line: Line, result: Result) -> tuple[int, int, int]:
    """The workbook's order, except that a line comes after all that it rests on."""
    order = {each: position for position, each in enumerate(result.model)}
    behind, flags = result.model.behind(line), set(result.stages["timing"])
    computed = (order[each] for each in behind if each.formula is not None and each not in flags)
    return max(computed, default=0), len(behind), order[line]
