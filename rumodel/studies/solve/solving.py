"""Solving a project for one input. The answer is a value, a jump over the target, or that no value reaches it."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from rumodel.appraisal.result import Result, run
from rumodel.core.arrays import Floats
from rumodel.core.errors import InputError
from rumodel.core.language import Text
from rumodel.core.units import RUB
from rumodel.model import capacity_price, given, operations
from rumodel.model.evaluate import derived_inputs
from rumodel.model.scheme import CAPACITY, PREMIUM
from rumodel.model.stages import DEBT_INDICATORS, VALUE_INDICATORS, indicator_line
from rumodel.project.project import Project
from rumodel.studies.solve.inputs import SCHEME, Target, Unknown, find_unknown, read_target, trials
from rumodel.studies.solve.search import Border, borders, scan


class Jump(NamedTuple):
    """At `at` the indicator leaps from `missed` to `met`. `first_met` is a round value just past it."""

    at: float
    missed: float
    met: float
    first_met: float


class Reach(NamedTuple):
    """What the indicator can be over the whole range, and where it comes closest to the target."""

    lowest: float
    highest: float
    closest_at: float
    closest: float
    always_met: bool


@dataclass(frozen=True, repr=False, eq=False)
class Answer:
    """`value` is None unless `status` is "solved". `result` is the project run at the answer."""

    unknown: Unknown
    target: Target
    start: float
    value: float | None
    is_floor: bool  # whether the target is met above the answer, rather than below
    jump: Jump | None
    reach: Reach | None
    other_borders: list[float]
    held: dict[str, float]
    before: Result
    result: Result
    curve: pd.DataFrame

    @property
    def status(self) -> Literal["solved", "jump", "unreachable"]:
        return "jump" if self.jump else "unreachable" if self.value is None else "solved"

    @property
    def key(self) -> str:
        return self.unknown.key

    @property
    def achieved(self) -> float:
        """The indicator in `result`."""
        return float(self.target.figure(self.result.values))

    @property
    def changes(self) -> dict[str, float]:
        """What turns the project into that of `result`: for `Project.changed`, or for `--set`."""
        answer = self.jump.first_met if self.jump else self.value
        return ({} if answer is None else {self.key: answer}) | self.held

    @property
    def set_options(self) -> str:
        return " ".join(f"--set {key}={value!r}" for key, value in self.changes.items())

    @property
    def indicators(self) -> pd.DataFrame:
        """Under the target's scheme, before solving and at the answer."""
        runs = {"before": self.before, "after": self.result}
        return pd.DataFrame({name: run.indicators[self.target.scheme] for name, run in runs.items()})


_COSTS = (given.capex, given.opex.usual, given.multipliers["capex"], given.multipliers["opex"])
_EARNERS = (
    given.bid,
    given.contract_price,
    given.feed_in_premium,
    given.capacity_factor.usual,
    given.electricity_price,
    given.multipliers["capacity_factor"],
    given.multipliers["electricity_price"],
)
_EXACT = 1e-9  # of CAPEX for money, else absolute: a border further than this from the target is a jump
_DIGITS, _DIGITS_PAST_A_JUMP = 13, 7
_CURVE_POINTS = 41


def find_answer(
    project: Project, unknown: str, target: str | Mapping[str, float | str], scheme: str | None
) -> Answer:
    sought = find_unknown(unknown, project)
    usual = PREMIUM if sought.line is given.feed_in_premium else CAPACITY
    before = run(project)
    aim = read_target(target, SCHEME.parse_as("--scheme", scheme or usual.name), before)
    _check_loan(project, sought, aim)
    if not project.settings.finance.compare_premium and PREMIUM.name in (aim.scheme, usual.name):
        project = project.changed({"finance.compare_premium": True})
    settled = {line.key: before.values.number(line) for line in derived_inputs(project)}
    idle = set() if project.settings.finance.compare_premium else {given.feed_in_premium.key}
    in_use, project = settled.keys() - idle, project.changed(settled)
    start = _current(before, sought)
    anchor = (sought.low + sought.high) / 2 if math.isnan(start) else min(max(start, sought.low), sought.high)
    at = trials(project, sought, anchor)

    def indicator(values: Floats) -> Floats:
        return np.broadcast_to(aim.figure(at(values)), values.shape)

    def margin(values: Floats) -> Floats:
        return aim.margin(indicator(values))

    limit = project.rule("capex_limit_rub_per_kw") if sought.line is given.capex else None
    values, margins = scan(margin, sought.low, sought.high, filter(None, (anchor, limit)))
    rubles = _EXACT * before.values.number(operations.total_capex)
    tolerance = rubles if aim.line.unit is RUB else _EXACT * max(1, abs(aim.value))

    def is_crossed(border: Border) -> bool:
        """An IRR may also cease to exist or switch roots while the cash flow hardly moves."""
        if border.margin_met <= tolerance or aim.is_whole:
            return True
        npvs = at(np.array([border.met, border.missed]))[indicator_line("npv", aim.scheme)]
        return bool(np.ptp(npvs) > rubles)

    found = list(filter(is_crossed, borders(margin, values, margins)))
    chosen = _preferred(found, sought, anchor) if found else None
    value = jump = None
    if chosen and chosen.margin_met <= tolerance:
        value = min(max(chosen.rounded(_DIGITS), sought.low), sought.high)
    elif chosen:
        jump = _jump(chosen, indicator)
    shown_at = jump.first_met if jump else value
    return Answer(
        unknown=sought,
        target=aim,
        start=start,
        value=value,
        is_floor=bool(chosen and chosen.is_floor),
        jump=jump,
        reach=None if chosen else _reach(values, indicator(values), margins),
        other_borders=[border.rounded(_DIGITS) for border in found if border is not chosen],
        held={key: held for key, held in settled.items() if key in in_use - {sought.key}},
        before=before,
        result=run(project if shown_at is None else project.changed({sought.key: shown_at})),
        curve=_curve(indicator, sought, aim, [start, *([] if shown_at is None else [shown_at])]),
    )


def _check_loan(project: Project, unknown: Unknown, target: Target) -> None:
    if target.indicator in VALUE_INDICATORS and project.settings.valuation is None:
        problem = Text(
            "{}: {} needs a date: add --set valuation.date=2026-12-31",
            "{}: для {} нужна дата: добавьте --set valuation.date=2026-12-31",
        )
        raise InputError(problem.format(project.origin, target.indicator))
    needs_loan = target.indicator in DEBT_INDICATORS or unknown.key.startswith("debt.")
    if needs_loan and project.settings.debt is None:
        raise InputError(
            Text(
                "{}: {} needs a loan. Add [debt], or --set debt.share=0.7 --set debt.rate=0.1",
                "{}: для {} нужен кредит. Добавьте [debt] или --set debt.share=0.7 --set debt.rate=0.1",
            ).format(project.origin, target.indicator if target.indicator in DEBT_INDICATORS else unknown.key)
        )


def _current(result: Result, unknown: Unknown) -> float:
    """The value before solving; NaN for a blank, or where one flat value replaces a by-year input."""
    if unknown.line is given.bid:
        return result.values.number(capacity_price.bid)
    if unknown.note and not unknown.key.startswith("multipliers."):
        return math.nan
    return result.values.number(unknown.line, result.project.settings.project.commissioning_year)


def _preferred(found: list[Border], unknown: Unknown, near: float) -> Border:
    """The highest cost that can be borne, the lowest earner that is enough, or else the nearest value."""
    if unknown.line in _COSTS:
        return max(found, key=lambda border: (not border.is_floor, border.met))
    if unknown.line in _EARNERS:
        return min(found, key=lambda border: (not border.is_floor, border.met))
    return min(found, key=lambda border: abs(border.met - near))


def _jump(border: Border, indicator: Callable[[Floats], Floats]) -> Jump:
    # Clear of the threshold, so that a spreadsheet's rounding cannot put the value on the other side.
    clear = border._replace(met=border.met + abs(border.met) * _EXACT * (1 if border.is_floor else -1))
    missed, met = indicator(np.array([border.missed, border.met])).tolist()
    return Jump(float(f"{border.met:.10g}"), missed, met, clear.rounded(_DIGITS_PAST_A_JUMP))


def _reach(values: Floats, figures: Floats, margins: Floats) -> Reach:
    if np.isnan(margins).all():
        return Reach(math.nan, math.nan, math.nan, math.nan, always_met=False)
    nearest = int(np.nanargmin(np.abs(margins)))
    lowest, highest = float(np.nanmin(figures)), float(np.nanmax(figures))
    return Reach(
        lowest, highest, float(values[nearest]), float(figures[nearest]), bool(np.nanmin(margins) >= 0)
    )


def _curve(
    indicator: Callable[[Floats], Floats], unknown: Unknown, target: Target, marks: list[float]
) -> pd.DataFrame:
    """The indicator around the starting value and the answer."""
    known = [mark for mark in marks if not math.isnan(mark)]
    room = max(map(abs, known), default=0) / 2 or unknown.high - unknown.low
    low, high = min(known, default=0) - room, max(known, default=0) + room
    values = np.linspace(max(low, unknown.low), min(high, unknown.high), _CURVE_POINTS)
    return pd.DataFrame({target.name: indicator(values)}, index=pd.Index(values, name=unknown.key))
