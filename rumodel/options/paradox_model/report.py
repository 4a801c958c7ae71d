"""The paradox model's answer in words, and its tables."""

from __future__ import annotations

from rumodel.core.language import Text, join
from rumodel.formula import Evaluation, Line
from rumodel.options.paradox_model import decision
from rumodel.options.paradox_model.claims import CASES, CLAIMS, PARADOXES, PublishedClaim, case_number
from rumodel.options.paradox_model.inputs import HORIZON
from rumodel.options.paradox_model.model import POINT_NUMBERS, sweep_of
from rumodel.options.paradox_model.ratio import RATIO
from rumodel.options.result import (
    BUILD_NOW,
    DASH,
    NEVER,
    UNBOUNDED,
    WAIT,
    LiveTable,
    TableCell,
    Trend,
    captioned,
    figure,
)
from rumodel.options.units import EUR, millions

_BY_NPV = {
    BUILD_NOW: Text(
        "By NPV alone: build {size:,.2f} MW now, for {npv}.",
        "По одному ЧДД: строить {size:,.2f} МВт сейчас, ЧДД {npv}.",
    ),
    NEVER: Text(
        "By NPV alone: do not build; the best NPV is {npv}.", "По одному ЧДД: не строить, лучший ЧДД {npv}."
    ),
}
_WITH_OPTION = {
    BUILD_NOW: Text(
        "With the option to wait, the answer is the same: the revenue-to-cost ratio ({ratio:,.0f}) has passed "
        "its trigger ({trigger:,.0f}).",
        "С опционом ожидания ответ тот же: отношение выручки к затратам ({ratio:,.0f}) уже выше порога "
        "({trigger:,.0f}).",
    ),
    WAIT: Text(
        "With the option to wait: wait until the revenue-to-cost ratio rises from {ratio:,.0f} to {trigger:,.0f}, "
        "then build {size:,.2f} MW. That is worth {value}. The chance of building by year {horizon:g} is "
        "{chance:.1%}.",
        "С опционом ожидания: ждать, пока отношение выручки к затратам не вырастет с {ratio:,.0f} до "
        "{trigger:,.0f}, затем строить {size:,.2f} МВт. Стоимость опциона {value}. Вероятность ввода до конца года "
        "{horizon:g} равна {chance:.1%}.",
    ),
    UNBOUNDED: Text(
        "With the option to wait, no finite optimum exists: beta × (1 − output_exponent) is not above 1, so a "
        "later, larger plant is always worth more and the value is unbounded.",
        "С опционом ожидания конечного оптимума нет: бета × (1 − output_exponent) не больше 1, поэтому более "
        "поздняя и крупная станция всегда выгоднее, а стоимость не ограничена.",
    ),
}
_VALUE = Text("Value", "Стоимость")
_DECISION = Text("Decision", "Решение")


def trend_of(values: Evaluation, claim: PublishedClaim) -> Trend:
    before, after = (
        figure(values, CASES[claim.measure], case_number(case)) for case in (claim.before, claim.after)
    )
    return Trend(before, after)


def paradoxes_shown(values: Evaluation) -> list[int]:
    failed = {
        claim.paradox
        for claim in CLAIMS
        if not claim.reversal and trend_of(values, claim).key not in claim.expected
    }
    return [paradox for paradox in PARADOXES if paradox not in failed]


def answer(values: Evaluation) -> list[Text]:
    number = values.number
    shown = join(", ", map(str, paradoxes_shown(values))) or Text("none", "никакие")
    return [
        _BY_NPV[int(number(decision.STATIC_DECISION))].format(
            size=number(decision.STATIC_SIZE), npv=millions(number(decision.STATIC_NPV), EUR)
        ),
        _WITH_OPTION[int(number(decision.OPTION_DECISION))].format(
            ratio=number(RATIO),
            trigger=number(decision.TRIGGER),
            size=number(decision.SIZE),
            value=millions(number(decision.VALUE), EUR),
            horizon=number(HORIZON),
            chance=number(decision.CHANCE),
        ),
        Text(
            "Paradoxes that appear at these inputs: {}.",
            "Парадоксы, которые проявляются при этих данных: {}.",
        ).format(shown),
    ]


def tables(values: Evaluation, swept: str) -> list[LiveTable]:
    return [decisions(values), _paradoxes(values), _sweep(values, swept)]


def decisions(values: Evaluation) -> LiveTable:
    def row(label: Text, static: Line, option: Line) -> list[TableCell]:
        missing = Text("unbounded", "не ограничена") if option is decision.VALUE else DASH
        return [
            captioned(label, option.unit),
            figure(values, static),
            figure(values, option, missing=missing),
        ]

    return LiveTable(
        Text("NPV against the option to wait", "ЧДД и опцион ожидания"),
        [Text("Figure", "Показатель"), Text("By NPV", "По ЧДД"), Text("With the option", "С опционом")],
        [
            row(_DECISION, decision.STATIC_DECISION, decision.OPTION_DECISION),
            row(decision.SIZE.label, decision.STATIC_SIZE, decision.SIZE),
            row(_VALUE, decision.STATIC_NPV, decision.VALUE),
            row(decision.CHANCE.label, decision.STATIC_CHANCE, decision.CHANCE),
            row(decision.EXPECTED.label, decision.STATIC_CAPACITY, decision.EXPECTED),
        ],
    )


def _paradoxes(values: Evaluation) -> LiveTable:
    rows: list[list[TableCell]] = []
    for paradox, statement in PARADOXES.items():
        rows.append([f"{paradox}. " + statement])
        for claim in CLAIMS:
            if claim.paradox == paradox:
                trend = trend_of(values, claim)
                rows.append(["   " + claim.label, trend.before, trend.after, trend])
    headers = [
        Text("Claim and test", "Утверждение и проверка"),
        Text("Before, MW", "До, МВт"),
        Text("After, MW", "После, МВт"),
        Text("Change", "Изменение"),
    ]
    return LiveTable(Text("The four paradoxes", "Четыре парадокса"), headers, rows)


def _sweep(values: Evaluation, swept: str) -> LiveTable:
    points, sweep = sweep_of(swept)
    lines = (points, *map(sweep.__getitem__, (decision.STATIC_NPV, decision.VALUE, decision.EXPECTED)))
    headers = [*(captioned(line.label, line.unit) for line in lines), _DECISION]
    rows = []
    for point in POINT_NUMBERS[::2]:
        rows.append([figure(values, line, point) for line in (*lines, sweep[decision.OPTION_DECISION])])
    return LiveTable(Text("Sweep of {}", "Перебор значений {}").format(swept), headers, rows)
