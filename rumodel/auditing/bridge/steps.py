"""The steps from one run to another: of the NPV, and of the value at a date."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rumodel.auditing.bridge.changes import Change, is_same
from rumodel.auditing.bridge.pair import Move, Pair
from rumodel.core.language import Text, join
from rumodel.core.units import MILLION_RUB
from rumodel.formula import Evaluation, Input
from rumodel.model import inputs, timing
from rumodel.model.evaluate import DERIVED_INPUTS, npvs, with_derived_inputs
from rumodel.model.scheme import CAPACITY
from rumodel.model.stages import model
from rumodel.project.sections.valuation import BALANCES_IN_YEAR

BySchemes = dict[str, float]

# A plant is paid under the capacity mechanism, so that is the value which is bridged.
VALUE, NET_DEBT, EQUITY_VALUE = CAPACITY["value"], CAPACITY["net_debt"], CAPACITY["equity_value"]
# Each with its label, and its sign in the equity value.
_PARTS_OF_NET_DEBT = {
    CAPACITY["debt_at_date"]: (Text("Bank debt", "Долг банку"), -1),
    CAPACITY["reserve_at_date"]: (Text("Cash", "Денежные средства"), 1),
    CAPACITY["shareholder_loan_at_date"]: (Text("Shareholder loan", "Заём акционеров"), -1),
}
OLD, NEW = Text("Old", "Было"), Text("New", "Стало")


class NpvStep(NamedTuple):
    """One step of the NPV, in rubles under each scheme."""

    label: Text
    changes: list[Change]
    effect: BySchemes
    npv: BySchemes  # after this step

    @property
    def text(self) -> Text:
        return _described(self.label, self.changes)


class ValueStep(NamedTuple):
    """What one step adds to the enterprise value and to the equity value, in rubles."""

    label: Text
    text: str
    value: float
    equity_value: float


def _described(label: Text, changes: Sequence[Change]) -> Text:
    """The first change of each key in words. Its input is named unless the step's label names it."""
    first_of: dict[str, Change] = {}
    for change in changes:
        first_of.setdefault(change.key, change)
    return join("; ", (one.text if one.line.label == label else one.named_text for one in first_of.values()))


def _label(moves: Sequence[Move]) -> Text:
    return join(", ", (move.label for move in moves))


def _changes(moves: Sequence[Move]) -> list[Change]:
    return [change for move in moves for change in move.changes]


def npv_steps(pair: Pair) -> Iterator[NpvStep]:
    values, earlier = pair.under_new_rules(pair.before), npvs(pair.before, pair.schemes)
    waiting: list[Move] = []
    for move in pair.moves:
        values = values.changed(move.inputs)
        if move.changes:
            waiting.append(move)
        npv = npvs(values, pair.schemes)
        # Half of a switch, such as from a discount rate to WACC, has no NPV and waits for the other half.
        if waiting and all(map(math.isfinite, npv.values())):
            effect = {scheme: npv[scheme] - earlier[scheme] for scheme in npv}
            yield NpvStep(_label(waiting), _changes(waiting), effect, npv)
            earlier, waiting = npv, []


def value_steps(pair: Pair) -> Iterator[ValueStep]:
    """The date on the old inputs, then the other inputs, and net debt last. Both runs must have a date.

    An input that the model works out, such as the price factor, is worked out again at each step. So each step
    is a run with the changes so far, and no later step merely cancels it.
    """
    bearing = [line for line in DERIVED_INPUTS if line in model().behind(VALUE)]
    blank_before, blank_after = (
        {line.name: math.nan for line in bearing if run.derives(line)} for run in (pair.old, pair.new)
    )
    date = inputs.valuation_date
    stated = pair.before.changed(blank_before | {date.name: pair.after[date]})
    is_moved, moves = pair.before.number(date) != pair.after.number(date), pair.moves
    if is_moved:
        stated, moves = (
            stated.changed({inputs.working_capital_at_date.name: math.nan}),
            _with_new_balances(pair),
        )
    earlier = with_derived_inputs(stated)
    if is_moved:
        yield from _date_steps(pair.before, earlier)

    stated = pair.under_new_rules(stated)
    waiting: list[Move] = []
    for move in moves:
        stated = stated.changed({name: blank_after.get(name, value) for name, value in move.inputs.items()})
        own = [change for change in move.changes if change.line is not date and not change.is_derived]
        if own:
            waiting.append(move._replace(changes=own))
        values = with_derived_inputs(stated)
        if waiting and math.isfinite(values.number(VALUE)):
            changes = _changes(waiting)
            changes += _derived_changes(bearing, changes, earlier, values)
            effect = values.number(VALUE) - earlier.number(VALUE)
            yield ValueStep(_label(waiting), _described(_label(waiting), changes), effect, effect)
            earlier, waiting = values, []
    yield from _net_debt_steps(pair.before, pair.after)


def _with_new_balances(pair: Pair) -> list[Move]:
    """The moves after a change of date. The old date's balances lapse with it, and the new ones come last.

    Of these only working capital enters the value. The others have their steps as parts of net debt.
    """
    stated = inputs.working_capital_at_date
    moves = [
        Move(
            move.label,
            [change for change in move.changes if change.key not in BALANCES_IN_YEAR],
            {name: value for name, value in move.inputs.items() if name != stated.name},
        )
        for move in pair.moves
    ]
    if not math.isnan(new := pair.after.number(stated)):
        moves.append(Move(stated.label, [Change(stated, math.nan, new)], {stated.name: new}))
    return moves


def _date_steps(old: Evaluation, moved: Evaluation) -> Iterator[ValueStep]:
    passed = old[timing.ahead] - moved[timing.ahead]
    cash = (
        -math.fsum(old[CAPACITY["cash_flow"]] * passed) - old.number(CAPACITY["working_capital_excess"]) + 0.0
    )
    time = moved.number(VALUE) - old.number(VALUE) - cash
    dates = (inputs.valuation_date.unit.show(values.number(inputs.valuation_date)) for values in (old, moved))
    between = Text(
        "The cash flow from {} to {}, as modelled on the old inputs",
        "Денежный поток с {} по {}, рассчитанный на прежних данных",
    )
    rest = Text(
        "The rest of the date's effect: mainly, the flows ahead are discounted over a different time",
        "Остальное влияние даты: в основном изменился срок дисконтирования будущих потоков",
    )
    yield ValueStep(Text("Cash of the period", "Денежный поток периода"), between.format(*dates), cash, cash)
    yield ValueStep(Text("Time", "Фактор времени"), rest, time, time)


def _derived_changes(
    lines: Sequence[Input], changes: Sequence[Change], before: Evaluation, after: Evaluation
) -> list[Change]:
    """Those of the derived `lines` that moved along with the `changes`."""
    changed = {change.line for change in changes}
    found = (Change(line, before.number(line), after.number(line), is_derived=True) for line in lines)
    return [
        change for change in found if change.line not in changed and not is_same(change.before, change.after)
    ]


def _net_debt_steps(before: Evaluation, after: Evaluation) -> Iterator[ValueStep]:
    """A step for each part, the shareholder loan only if there is one. Net debt stated whole has no parts."""
    is_whole = any(abs(values.number(CAPACITY["other_net_debt"])) >= 1 for values in (before, after))
    for line, (label, sign) in ({NET_DEBT: (NET_DEBT.label, -1)} if is_whole else _PARTS_OF_NET_DEBT).items():
        old, new = before.number(line), after.number(line)
        if old or new or line is not CAPACITY["shareholder_loan_at_date"]:
            text = MILLION_RUB.show(old) + " → " + MILLION_RUB.show_with_label(new)
            yield ValueStep(label, text, 0.0, sign * (new - old) + 0.0)
