"""The timing model's answer in words, and its tables."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

from rumodel.core.language import Text
from rumodel.core.units import Unit
from rumodel.formula import Evaluation, Line
from rumodel.options.result import (
    BUILD_NOW,
    DASH,
    NEVER,
    UNBOUNDED,
    WAIT,
    LiveTable,
    TableCell,
    TableFigure,
    captioned,
    figure,
)
from rumodel.options.timing_model import published_point
from rumodel.options.timing_model.inputs import CAPACITY, PRICE
from rumodel.options.timing_model.model import INDEXED, MODEL, POINT_NUMBERS, SENSITIVITY
from rumodel.options.timing_model.schemes import (
    LARGEST_SIZE_MW,
    MATCHING,
    MATCHING_TITLE,
    REGULATION,
    SCHEMES,
)
from rumodel.options.timing_model.waiting import OPTIONS, PREMIUM_OPTION, OptionToWait
from rumodel.options.units import in_currency, millions

_SCHEME = Text("Scheme", "Схема")
_DECISION = Text("Decision", "Решение")
_VALUE = Text("Option value", "Стоимость опциона")
_NPV = Text("NPV now", "ЧДД сейчас")
_UNBOUNDED = Text("unbounded with no cap", "без предела бесконечна")
_TOO_LARGE = Text("set a cap", "задайте предел")
_ANY_PRICE = Text("any price", "любая цена")

_AT_GIVEN_SIZE = {
    BUILD_NOW: Text("{title}: build now, for an NPV of {value}.", "{title}: строить сейчас, ЧДД {value}."),
    NEVER: Text("{title}: do not build; the NPV is {npv}.", "{title}: не строить, ЧДД {npv}."),
    WAIT: Text(
        "{title}: wait until the power price reaches {trigger}. That is worth {value}, against {npv} for "
        "building now.",
        "{title}: ждать, пока цена электроэнергии не достигнет {trigger}. Стоимость опциона {value} против "
        "ЧДД {npv} при строительстве сейчас.",
    ),
}
_AT_FREE_SIZE = {
    BUILD_NOW: Text(
        "With a premium and a free size, build now; best size: {size}.",
        "При надбавке и свободном выборе мощности строить следует сейчас; лучшая мощность: {size}.",
    ),
    WAIT: Text(
        "With a premium and a size free up to the site's cap, wait: that is worth {value}.",
        "При надбавке и выборе мощности в пределах площадки следует ждать: стоимость опциона {value}.",
    ),
    NEVER: Text(
        "With a premium and a free size, no plant pays.",
        "При надбавке и свободном выборе мощности не окупается никакая станция.",
    ),
    UNBOUNDED: Text(
        "With a premium and a free size, the value of waiting is unbounded: a later, larger plant is always "
        "worth more. Set site_cap_mw for a finite answer.",
        "При надбавке и свободном выборе мощности стоимость ожидания не ограничена: более поздняя и крупная "
        "станция всегда выгоднее. Чтобы получить конечный ответ, задайте site_cap_mw.",
    ),
}


@dataclass(frozen=True)
class TimingReport:
    values: Evaluation
    currency: str

    def answer(self) -> list[Text]:
        opening = Text("For {} at a power price of {}:", "Для станции {} при цене электроэнергии {}:")
        decision = int(self.values.number(PREMIUM_OPTION.free_decision))
        return [
            opening.format(self._amount(CAPACITY), self._amount(PRICE)),
            *map(self._advice, OPTIONS),
            _AT_FREE_SIZE[decision].format(
                size=self._amount(PREMIUM_OPTION.scheme.best_size),
                value=self._money(PREMIUM_OPTION.free_value),
            ),
        ]

    def tables(self) -> list[LiveTable]:
        return [self.given_size(), self.free_size(), self._published(), self.matching(), self._sensitivity()]

    def _advice(self, option: OptionToWait) -> Text:
        return _AT_GIVEN_SIZE[int(self.values.number(option.decision))].format(
            title=option.scheme.title,
            npv=self._money(option.scheme.npv),
            value=self._money(option.value),
            trigger="" if option.trigger is None else self._amount(option.trigger),
        )

    def given_size(self) -> LiveTable:
        trigger = PREMIUM_OPTION.trigger
        assert trigger is not None
        return self._by_scheme(
            Text("At the given size", "При заданной мощности"),
            [self._caption(_NPV, REGULATION.npv), self._caption(trigger.label, trigger)],
            lambda option: [
                figure(self.values, option.scheme.npv),
                DASH if option.trigger is None else figure(self.values, option.trigger, missing=_ANY_PRICE),
                figure(self.values, option.value),
                figure(self.values, option.decision),
            ],
        )

    def free_size(self) -> LiveTable:
        def row(option: OptionToWait) -> list[TableCell]:
            return [
                figure(self.values, option.scheme.best_size, missing=_TOO_LARGE),
                figure(self.values, option.scheme.best_npv, missing=_TOO_LARGE),
                self._free_value(option),
                figure(self.values, option.free_decision),
            ]

        size = self._caption(Text("Best size now", "Лучшая мощность"), CAPACITY)
        title = Text("At a free size", "При свободном выборе мощности")
        return self._by_scheme(title, [size, self._caption(_NPV, REGULATION.npv)], row)

    def _free_value(self, option: OptionToWait) -> TableFigure:
        too_large = math.isnan(self.values.number(option.scheme.best_size))
        finite = option.trigger is None or (
            too_large and self.values.number(option.free_decision) != UNBOUNDED
        )
        return figure(self.values, option.free_value, missing=_TOO_LARGE if finite else _UNBOUNDED)

    def _by_scheme(
        self, title: Text, headers: list[Text], row: Callable[[OptionToWait], list[TableCell]]
    ) -> LiveTable:
        return LiveTable(
            title,
            [_SCHEME, *headers, self._caption(_VALUE, REGULATION.npv), _DECISION],
            [[option.scheme.title, *row(option)] for option in OPTIONS],
        )

    def _published(self) -> LiveTable:
        scheme = PREMIUM_OPTION.scheme
        lines = (published_point.TRIGGER, published_point.SIZE, published_point.VALUE)
        published = (figure(self.values, line) for line in lines)
        now = (
            figure(self.values, line, missing=_TOO_LARGE)
            for line in (PRICE, scheme.best_size, scheme.best_npv)
        )
        best = self._free_value(PREMIUM_OPTION)
        return LiveTable(
            Text(
                "Premium at a free size: the paper's point", "Надбавка при выборе мощности: точка из статьи"
            ),
            [Text("Policy", "Стратегия"), *(self._caption(line.label, line) for line in lines)],
            [
                [published_point.LABEL, *published],
                [Text("building now at the best size", "строить сейчас, лучшая мощность"), *now],
                [Text("the true optimum", "настоящий оптимум"), DASH, DASH, best],
            ],
        )

    def matching(self) -> LiveTable:
        return LiveTable(
            MATCHING_TITLE,
            [Text("Support", "Поддержка"), Text("Given", "Задано"), Text("Matching", "Равноценно тарифу")],
            [
                [self._caption(line.label, line), figure(self.values, MODEL[key]), figure(self.values, line)]
                for key, line in MATCHING.items()
            ],
        )

    def _sensitivity(self) -> LiveTable:
        ends = {" −50%": POINT_NUMBERS[0], " +50%": POINT_NUMBERS[-1]}
        rows: list[list[TableCell]] = [
            [sweep.title + change, *(figure(self.values, sweep[scheme.npv], point) for scheme in SCHEMES)]
            for sweep in SENSITIVITY
            for change, point in ends.items()
        ]
        indexed = Text("Discount rate{}, return indexed", "Ставка{}, доходность индексируется")
        for change, point in ends.items():
            regulated = figure(self.values, INDEXED[REGULATION.npv], point)
            rows.append([indexed.format(change), regulated, *[DASH] * (len(SCHEMES) - 1)])
        title = self._caption(Text("Sensitivity of the NPV", "Чувствительность ЧДД"), REGULATION.npv)
        return LiveTable(title, [Text("Change", "Изменение"), *(scheme.title for scheme in SCHEMES)], rows)

    def _unit(self, line: Line) -> Unit:
        return in_currency(line.unit, self.currency)

    def _caption(self, label: Text, line: Line) -> Text:
        return captioned(label, self._unit(line))

    def _amount(self, line: Line) -> Text:
        value = self.values.number(line)
        if math.isnan(value) and line.unit == CAPACITY.unit:
            return Text("above {:,.0f} MW", "более {:,.0f} МВт").format(LARGEST_SIZE_MW)
        return line.unit.show(value) + " " + self._unit(line).label

    def _money(self, line: Line) -> Text:
        return millions(self.values.number(line), self._unit(line))
