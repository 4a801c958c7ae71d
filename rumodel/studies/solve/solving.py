"""Solving a project for one input. The answer is a value, a jump over the target, or that no value reaches it."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from rumodel.appraisal.appraisal import appraise, indicator_names
from rumodel.appraisal.cases import prices_of_the_norm
from rumodel.appraisal.result import Result, run
from rumodel.core.arrays import Floats
from rumodel.core.errors import InputError
from rumodel.core.fields import normal_key
from rumodel.core.language import Text
from rumodel.core.messages import Message, Option
from rumodel.core.units import RUB, RUB_BALANCE
from rumodel.formula import Evaluation
from rumodel.model import inputs, operations, rules
from rumodel.model.evaluate import derived_inputs, setting
from rumodel.model.indicator import Indicator
from rumodel.model.paid_price import implied_factor
from rumodel.model.scheme import BY_NAME, CAPACITY, PREMIUM
from rumodel.project.facts import is_running
from rumodel.project.financing import schedule_fitted_to_debt
from rumodel.project.project import Project
from rumodel.studies.solve.search import Crossing, crossings, scan
from rumodel.studies.solve.target import SCHEME, Target, TargetLike, default_target, read_target
from rumodel.studies.solve.unknown import Setting, Unknown, evaluator, find_unknown

_FOR_A_BUYER = {"irr": "buyer_irr", "equity_irr": "buyer_irr", "npv": "buyer_npv", "equity_npv": "buyer_npv"}
_WHICH_PRICE = Message(
    "which_price",
    Text(
        "the price may be that of the plant or of its electricity.",
        "цена может означать и цену покупки объекта, и цену электроэнергии.",
    ),
    Text(
        "Solve for purchase_price or electricity_price.", "Подбирайте purchase_price или electricity_price."
    ),
)


class Jump(NamedTuple):
    """At `at` the indicator leaps from `missed` to `met`. `first_met` is a round value just past it."""

    at: float
    missed: float
    met: float
    first_met: float


class Attainable(NamedTuple):
    """What the indicator can be over the whole range, and where it comes closest to the target."""

    lowest: float
    highest: float
    closest_at: float
    closest: float
    always_met: bool

    @property
    def is_flat(self) -> bool:
        """Whether the unknown leaves the indicator as it is."""
        return math.isclose(self.lowest, self.highest, rel_tol=_EXACT)


@dataclass(frozen=True, repr=False, eq=False)
class Answer:
    """`value` is None unless `status` is "solved". `result` is the project run at the answer."""

    unknown: Unknown
    target: Target
    value: float | None
    is_floor: bool  # whether the target is met above the answer, rather than below
    jump: Jump | None
    reach: Attainable | None
    other_borders: list[float]
    held: dict[str, float]
    refitted: dict[str, Setting]  # a dated repayment schedule, fitted to the debt at the answer
    freed: list[str]  # keys that a workbook held, and that are worked out afresh
    before: Result
    result: Result
    points: dict[float, float]  # of the curve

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
    def changes(self) -> dict[str, Setting | None]:
        """What turns the project into that of `result`: for `Project.changed`, or for `--set`."""
        answer = self.jump.first_met if self.jump else self.value
        found = {} if answer is None else {self.key: self.unknown.setting(answer)}
        return {**found, **self.refitted, **self.held, **dict.fromkeys(self.freed)}

    @property
    def assignments(self) -> list[str]:
        """The changes as `--set` takes them."""
        return [f"{key}={_as_typed(value)}" for key, value in self.changes.items()]

    @property
    def set_options(self) -> str:
        """A table is in double quotes, which every shell takes."""
        return " ".join(f'--set "{each}"' if "{" in each else f"--set {each}" for each in self.assignments)


_EXACT = 1e-9  # of CAPEX for money, else absolute: a crossing further than this from the target is a jump
_DIGITS, _DIGITS_PAST_A_JUMP = 13, 7
_CURVE_POINTS = 41
_ADD = Text("Add one, such as {}", "Добавьте, например, {}")
_NEEDED_INPUTS = {
    "buyer_irr": (inputs.purchase_price,),
    "buyer_npv": (inputs.purchase_price, inputs.cost_of_equity),
    "equity_dcf": (inputs.cost_of_equity,),
}

Evaluator = Callable[[Floats], Evaluation]


def _as_typed(value: Setting | None) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{year}={one!r}" for year, one in value.items()) + "}"
    return "default" if value is None else repr(value)


def find_answer(project: Project, unknown: str, target: TargetLike | None, scheme: str | None) -> Answer:
    before = run(project)
    sought = find_unknown(unknown, before)
    usual = PREMIUM if sought.line is inputs.feed_in_premium else CAPACITY
    scheme = SCHEME.parse_as("scheme", scheme or usual.name)
    aim = default_target(sought, scheme, before) if target is None else read_target(target, scheme, before)
    if sought.line is inputs.purchase_price:  # it moves no return but the buyer's
        aim = replace(aim, indicator=_FOR_A_BUYER.get(aim.indicator, aim.indicator))
    elif normal_key(unknown) in ("price", "цена") and aim.indicator.endswith("irr") and is_running(project):
        raise InputError(_WHICH_PRICE)
    _check_needs(project, sought, aim)
    needs_premium = PREMIUM.name in (scheme, usual.name, aim.line.name.partition(".")[0])
    if needs_premium and PREMIUM not in before.schemes:
        return find_answer(project.changed({"finance.compare_premium": True}), unknown, target, scheme)

    free = _following_keys(project, aim)
    freed = [key for key in free if key in project.derived_keys]
    held = {line.key: before.values.number(line) for line in derived_inputs(project) if line.key not in free}
    if sought.key == inputs.opex.usual.key:
        held |= prices_of_the_norm(project)
    project = project.changed({**held, **dict.fromkeys(freed)})
    held.pop(sought.key, None)

    marks = _marks(before, sought)
    at = evaluator(project, sought, marks[0])
    if _moves_net_debt(at, sought, aim):
        held[inputs.net_debt.key] = before.values.number(BY_NAME[scheme]["net_debt"])
        project = project.changed(held)
        at = evaluator(project, sought, marks[0])

    search = _Search(at, sought, aim, _EXACT * before.values.number(operations.total_capex))
    values, margins = scan(search.margin, sought.low, sought.high, filter(None, marks))
    found = list(filter(search.is_crossed, crossings(search.margin, values, margins)))
    reach = _reach(values, search.figure(values), margins)
    chosen = _preferred(found, sought, marks[0]) if found and not reach.is_flat else None
    value = jump = None
    if chosen and chosen.margin_met <= search.tolerance:
        value = min(max(chosen.rounded(_DIGITS), sought.low), sought.high)
    elif chosen:
        jump = _jump(chosen, search.figure)
    shown_at = jump.first_met if jump else value
    if shown_at is not None:
        project = project.changed({sought.key: sought.setting(shown_at)})
    refitted = schedule_fitted_to_debt(project.settings)
    return Answer(
        unknown=sought,
        target=aim,
        value=value,
        is_floor=bool(chosen and chosen.is_floor),
        jump=jump,
        reach=None if chosen else reach,
        other_borders=[crossing.rounded(_DIGITS) for crossing in found if chosen and crossing is not chosen],
        held=held,
        refitted=refitted,
        freed=freed,
        before=before,
        result=_unchecked(project.changed(refitted)),
        points=search.curve([sought.start, math.nan if shown_at is None else shown_at]),
    )


def _unchecked(project: Project) -> Result:
    """Unlike `run`, this lets an answer be an amount that would be implausible in a project file."""
    return Result(project, appraise(project).values)


class _Search(NamedTuple):
    at: Evaluator
    unknown: Unknown
    target: Target
    rubles: float  # a sum that counts as nothing

    @property
    def tolerance(self) -> float:
        is_money = self.target.line.unit in (RUB, RUB_BALANCE)
        return self.rubles if is_money else _EXACT * max(1, abs(self.target.value))

    def figure(self, values: Floats) -> Floats:
        return np.broadcast_to(self.target.figure(self.at(values)), values.shape)

    def margin(self, values: Floats) -> Floats:
        return self.target.margin(self.figure(values))

    def is_crossed(self, crossing: Crossing) -> bool:
        """An IRR may also cease to exist or switch roots while the cash flow hardly moves."""
        if crossing.margin_met <= self.tolerance or self.target.is_whole:
            return True
        npvs = self.at(np.array([crossing.met, crossing.missed]))[BY_NAME[self.target.scheme]["npv"]]
        return bool(np.ptp(npvs) > self.rubles)

    def curve(self, marks: list[float]) -> dict[float, float]:
        known = [mark for mark in marks if not math.isnan(mark)]
        room = max(map(abs, known), default=0) / 2 or self.unknown.high - self.unknown.low
        low, high = min(known, default=0) - room, max(known, default=0) + room
        values = np.linspace(max(low, self.unknown.low), min(high, self.unknown.high), _CURVE_POINTS)
        return dict(zip(values.tolist(), self.figure(values).tolist(), strict=True))


def _check_needs(project: Project, unknown: Unknown, target: Target) -> None:
    line = target.line
    lacks = ""
    if isinstance(line, Indicator) and line.short_name not in indicator_names([project]):
        lacks = line.needs
    if lacks == "date" or (unknown.line.section == "valuation" and project.settings.valuation is None):
        finding = Text("{} needs a valuation date", "для {} нужна дата оценки")
        example = Option("date", "2026-12-31", "valuation", flag="")
        name = target.indicator if lacks == "date" else unknown.key
        raise InputError(
            Message("needs_date", finding.format(name), _ADD, [example], example.key, place=project.origin)
        )
    for needed in _NEEDED_INPUTS.get(target.indicator, ()):
        if needed is not unknown.line and not project.settings.states(needed.key):
            problem = Text("{}: {} needs {}", "{}: для {} нужен {}")
            raise InputError(problem.format(project.origin, target.indicator, needed.key))
    if lacks == "loan" or (unknown.line.section == "debt" and project.settings.debt is None):
        finding = Text("{} needs a loan", "для {} нужен кредит").format(
            target.indicator if lacks == "loan" else unknown.key
        )
        examples = [Option("share", 0.7, "debt", flag=""), Option("rate", 0.1, "debt", flag="")]
        raise InputError(Message("needs_loan", finding, _ADD + " {}", examples, "debt", place=project.origin))


def _following_keys(project: Project, target: Target) -> list[str]:
    """The derived inputs that are worked out again at each trial, when the target is a known capacity price.

    The price factor is one, since it only compensated for the wrong input. An average bid that was taken from
    the bid is another, so that writing the answer into the project file is enough.
    """
    lines = [inputs.price_factor] if target.is_formula_price else []
    if target.line is implied_factor:
        lines.append(inputs.average_bid)
    return [line.key for line in lines if setting(project, line) is None or line.key in project.derived_keys]


def _marks(before: Result, unknown: Unknown) -> list[float]:
    """Values near which the search is dense. The first is the present one, or else a plausible one."""
    capex, is_money = before.values.number(operations.total_capex), unknown.line.unit in (RUB, RUB_BALANCE)
    plausible = capex / 2 if is_money else (unknown.low + unknown.high) / 2
    present = plausible if math.isnan(unknown.start) else unknown.start
    marks = [min(max(present, unknown.low), unknown.high)]
    if is_money:
        marks.append(plausible)
    if unknown.line is inputs.capex:
        marks.append(before.project.rule(rules.capex_limit.name) or 0)
    return marks


def _moves_net_debt(at: Evaluator, unknown: Unknown, target: Target) -> bool:
    """Whether the unknown would change net debt at the valuation date, which only inputs that state it may do."""
    scheme = BY_NAME[target.scheme]
    if target.line is not scheme["equity_value"] or "net_debt" in unknown.declaration.reworks:
        return False
    return bool(np.ptp(at(np.linspace(unknown.low, unknown.high, _CURVE_POINTS))[scheme["net_debt"]]) > 1)


def _preferred(found: list[Crossing], unknown: Unknown, near: float) -> Crossing:
    """The highest cost that can be borne, the lowest income that is enough, or else the nearest value."""
    if unknown.kind == "cost":
        return max(found, key=lambda crossing: (not crossing.is_floor, crossing.met))
    if unknown.kind == "income":
        return min(found, key=lambda crossing: (not crossing.is_floor, crossing.met))
    return min(found, key=lambda crossing: abs(crossing.met - near))


def _jump(crossing: Crossing, indicator: Callable[[Floats], Floats]) -> Jump:
    # Clear of the threshold, so that a spreadsheet's rounding cannot put the value on the other side.
    clear = crossing._replace(
        met=crossing.met + abs(crossing.met) * _EXACT * (1 if crossing.is_floor else -1)
    )
    missed, met = indicator(np.array([crossing.missed, crossing.met])).tolist()
    return Jump(float(f"{crossing.met:.10g}"), missed, met, clear.rounded(_DIGITS_PAST_A_JUMP))


def _reach(values: Floats, figures: Floats, margins: Floats) -> Attainable:
    if np.isnan(margins).all():
        return Attainable(math.nan, math.nan, math.nan, math.nan, always_met=False)
    nearest = int(np.nanargmin(np.abs(margins)))
    lowest, highest = float(np.nanmin(figures)), float(np.nanmax(figures))
    return Attainable(
        lowest, highest, float(values[nearest]), float(figures[nearest]), bool(np.nanmin(margins) >= 0)
    )
