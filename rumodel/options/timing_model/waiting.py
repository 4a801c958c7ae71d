"""What the right to wait is worth under each scheme, at the given size and when the size is free."""

from __future__ import annotations

from dataclasses import dataclass

from rumodel.core.language import Text
from rumodel.core.units import FACTOR, FLAG
from rumodel.formula import NONE, Expr, Input, Line, all_of, any_of, if_, is_given, maximum
from rumodel.options.formulas import discount_until, only_if, option_exponent
from rumodel.options.inputs import LATTICE
from rumodel.options.result import BUILD_NOW, DECISION, NEVER, UNBOUNDED, WAIT
from rumodel.options.timing_model.inputs import (
    CERTIFICATE_DRIFT,
    CERTIFICATE_PRICE,
    CERTIFICATE_VOLATILITY,
    DISCOUNT_RATE,
    DRIFT,
    OURS,
    OUTPUT_EXPONENT,
    PAPER,
    PREMIUM,
    PRICE,
    SALES_FINITE,
    SITE_CAP,
    VOLATILITY,
)
from rumodel.options.timing_model.schemes import (
    CERTIFICATES,
    FEED_IN_PREMIUM,
    FEED_IN_TARIFF,
    INVESTMENT,
    OUTPUT,
    REGULATION,
    SupportScheme,
)
from rumodel.options.units import EUR, EUR_PER_MWH

_TRIGGER = Text("Trigger price", "Пороговая цена")
_VALUE = Text(": option value", ": стоимость опциона")
_DECISION = Text("Decision at the given size", "Решение при заданной мощности")
_FREE_VALUE = Text("Option value at a free size", "Стоимость опциона при выборе мощности")
_FREE_DECISION = Text("Decision at a free size", "Решение при выборе мощности")
_CAPPED_VALUE = Text("Option value within the site's cap", "Стоимость опциона в пределах площадки")
_ROUNDING = 1e-9


@dataclass(frozen=True)
class OptionToWait:
    """`trigger` is None where the price does not matter."""

    scheme: SupportScheme
    workings: tuple[Line, ...]
    trigger: Line | None
    value: Line
    decision: Line
    free_value: Line
    free_decision: Line

    @property
    def lines(self) -> tuple[Line, ...]:
        trigger = (self.trigger,) if self.trigger is not None else ()
        own = (*self.workings, *trigger, self.value, self.decision, self.free_value, self.free_decision)
        return *self.scheme.lines, *own


def _now_or_never(scheme: SupportScheme) -> OptionToWait:
    name, npv, best = scheme.name, scheme.npv, scheme.best_npv
    free_decision = if_(is_given(best), if_(best > 0, BUILD_NOW, NEVER), BUILD_NOW)
    return OptionToWait(
        scheme,
        (),
        None,
        Line(f"{name}_value", scheme.title + _VALUE, EUR, PAPER, maximum(npv, 0)),
        Line(f"{name}_decision", _DECISION, DECISION, PAPER, if_(npv > 0, BUILD_NOW, NEVER)),
        Line(f"{name}_free_value", _FREE_VALUE, EUR, PAPER, only_if(is_given(best), maximum(best, 0))),
        Line(f"{name}_free_decision", _FREE_DECISION, DECISION, PAPER, free_decision),
    )


def _lattice_decision(value: Line, npv: Line) -> Expr:
    decision = if_(value > 0, if_(value > npv * (1 + _ROUNDING), WAIT, BUILD_NOW), NEVER)
    return only_if(all_of(is_given(value), is_given(npv)), decision)


def _free_size(scheme: SupportScheme, waiting_pays: Line, capped: Line) -> tuple[Line, Line]:
    """Unless waiting pays, the plant is built now. If it does, only a cap keeps its value finite."""
    value = if_(waiting_pays, only_if(all_of(is_given(SITE_CAP), is_given(capped)), capped), scheme.best_npv)
    decision = if_(
        waiting_pays,
        if_(is_given(SITE_CAP), _lattice_decision(capped, scheme.best_npv), UNBOUNDED),
        BUILD_NOW,
    )
    return (
        Line(f"{scheme.name}_free_value", _FREE_VALUE, EUR, OURS, value),
        Line(f"{scheme.name}_free_decision", _FREE_DECISION, DECISION, OURS, decision),
    )


BETA = Line(
    "beta",
    Text("Exponent of the option (beta)", "Показатель степени опциона (бета)"),
    FACTOR,
    PAPER,
    option_exponent(DRIFT, VOLATILITY**2, DISCOUNT_RATE),
)
_SHORTFALL = Line(
    "premium_shortfall",
    Text("Investment that the premium does not cover", "Капзатраты, не покрытые надбавкой"),
    EUR,
    PAPER,
    maximum(INVESTMENT - OUTPUT * PREMIUM / DISCOUNT_RATE, 0),
)
# With no shortfall there is no trigger: the plant is built at any price.
PREMIUM_TRIGGER = Line(
    "premium_trigger",
    _TRIGGER,
    EUR_PER_MWH,
    PAPER,
    only_if(
        all_of(SALES_FINITE, _SHORTFALL > 0),
        BETA / (BETA - 1) * (DISCOUNT_RATE - DRIFT) * _SHORTFALL / OUTPUT,
    ),
)
_WAITS = Line(
    "premium_waits",
    Text("The price is below the trigger", "Цена ниже пороговой"),
    FLAG,
    PAPER,
    if_(is_given(PREMIUM_TRIGGER), if_(PRICE < PREMIUM_TRIGGER, 1, 0), 0),
)
# At the trigger the NPV is shortfall / (beta - 1).
_PREMIUM_VALUE = Line(
    "premium_value",
    FEED_IN_PREMIUM.title + _VALUE,
    EUR,
    PAPER,
    if_(_WAITS, _SHORTFALL / (BETA - 1) * discount_until(PRICE, PREMIUM_TRIGGER, BETA), FEED_IN_PREMIUM.npv),
)
SCALE_MARGIN = Line(
    "scale_margin",
    Text("D = 1 − beta × (1 − b)", "D = 1 − бета × (1 − b)"),
    FACTOR,
    PAPER,
    1 - BETA * (1 - OUTPUT_EXPONENT),
)
_GROWS = Text("Waiting for a larger plant can pay", "Ожидание ради большей мощности может окупиться")
PREMIUM_GROWS = Line("premium_grows", _GROWS, FLAG, OURS, if_(SCALE_MARGIN > 0, 1, 0))

# The NPV at the best size goes as revenue^(1 / (1 - b)). Its expected growth is convex in the two prices'
# shares of revenue, so it can outrun the discount rate only if it does so for one of the prices alone.
_POWER = 1 / (1 - OUTPUT_EXPONENT)
_CERTIFICATE_GROWTH = _POWER * (CERTIFICATE_DRIFT + (_POWER - 1) * CERTIFICATE_VOLATILITY**2 / 2)
CERTIFICATES_GROW = Line(
    "certificates_grow",
    _GROWS,
    FLAG,
    OURS,
    if_(any_of(PREMIUM_GROWS, all_of(CERTIFICATE_PRICE > 0, _CERTIFICATE_GROWTH > DISCOUNT_RATE)), 1, 0),
)

PREMIUM_CAPPED = Input("premium_capped_value", _CAPPED_VALUE, EUR, LATTICE)
CERTIFICATES_CAPPED = Input("certificates_capped_value", _CAPPED_VALUE, EUR, LATTICE)
CERTIFICATES_TRIGGER = Input("certificates_trigger", _TRIGGER, EUR_PER_MWH, LATTICE)
CERTIFICATES_VALUE = Input("certificates_value", CERTIFICATES.title + _VALUE, EUR, LATTICE)

PREMIUM_OPTION = OptionToWait(
    FEED_IN_PREMIUM,
    (BETA, _SHORTFALL, _WAITS, SCALE_MARGIN, PREMIUM_GROWS, PREMIUM_CAPPED),
    PREMIUM_TRIGGER,
    _PREMIUM_VALUE,
    Line(
        "premium_decision", _DECISION, DECISION, PAPER, if_(SALES_FINITE, if_(_WAITS, WAIT, BUILD_NOW), NONE)
    ),
    *_free_size(FEED_IN_PREMIUM, PREMIUM_GROWS, PREMIUM_CAPPED),
)
CERTIFICATES_OPTION = OptionToWait(
    CERTIFICATES,
    (CERTIFICATES_GROW, CERTIFICATES_CAPPED),
    CERTIFICATES_TRIGGER,
    CERTIFICATES_VALUE,
    Line(
        "certificates_decision",
        _DECISION,
        DECISION,
        OURS,
        _lattice_decision(CERTIFICATES_VALUE, CERTIFICATES.npv),
    ),
    *_free_size(CERTIFICATES, CERTIFICATES_GROW, CERTIFICATES_CAPPED),
)
OPTIONS = (_now_or_never(REGULATION), _now_or_never(FEED_IN_TARIFF), PREMIUM_OPTION, CERTIFICATES_OPTION)
