"""Building today under each scheme: the NPV at the given size, the best size, and the NPV there."""

from __future__ import annotations

from dataclasses import dataclass

from rumodel.core.language import Text
from rumodel.core.units import FACTOR, MW, RATE
from rumodel.formula import NONE, Expr, Line, Source, given_or, if_, is_given, maximum, minimum
from rumodel.options.formulas import only_if, power
from rumodel.options.timing_model.inputs import (
    ALLOWED_RETURN,
    CAPACITY,
    CERTIFICATE_DRIFT,
    CERTIFICATE_PRICE,
    CERTIFICATES_FINITE,
    COST,
    DISCOUNT_RATE,
    DRIFT,
    OURS,
    OUTPUT_EXPONENT,
    OUTPUT_SCALE,
    OVERRUN,
    PAPER,
    PREMIUM,
    PRICE,
    SALES_FINITE,
    SITE_CAP,
    TARGET_YIELD,
    TARIFF,
)
from rumodel.options.units import EUR, EUR_PER_MW, EUR_PER_MWH, EUR_PER_YEARLY_MWH, MWH_A_YEAR

HOURS_A_YEAR = 8760
# As the exponent nears 1, an uncapped best size outgrows floating point. Beyond this it is told in words.
LARGEST_SIZE_MW = 1e9


def output_of(size: Expr) -> Expr:
    return OUTPUT_SCALE * size**OUTPUT_EXPONENT


def size_where(marginal_gain: Expr) -> Expr:
    """The size x at which x^(1 - b) equals `marginal_gain`, within the site's cap."""
    exponent = 1 - OUTPUT_EXPONENT
    fits = marginal_gain < given_or(SITE_CAP, LARGEST_SIZE_MW) ** exponent
    return if_(fits, if_(marginal_gain > 0, power(marginal_gain, 1 / exponent), 0), given_or(SITE_CAP, NONE))


def best_size(revenue: Expr) -> Expr:
    """Where one more MW just pays for itself, if each yearly MWh is worth `revenue`."""
    return size_where(OUTPUT_SCALE * OUTPUT_EXPONENT * revenue / ACTUAL_COST)


def npv_at(size: Line, revenue: Expr) -> Expr:
    return only_if(is_given(size), output_of(size) * revenue - ACTUAL_COST * size)


def share_of_target(size: Expr, target_yield: Expr) -> Expr:
    return minimum(1, output_of(size) / (target_yield * size))


OUTPUT = Line("output", Text("Output", "Выработка"), MWH_A_YEAR, PAPER, output_of(CAPACITY))
CAPACITY_FACTOR = Line(
    "capacity_factor", Text("Capacity factor", "КИУМ"), RATE, PAPER, OUTPUT / (HOURS_A_YEAR * CAPACITY)
)
ACTUAL_COST = Line(
    "actual_cost_per_mw",
    Text("Actual investment cost", "Фактические удельные капзатраты"),
    EUR_PER_MW,
    PAPER,
    COST * (1 + OVERRUN),
)
INVESTMENT = Line("investment", Text("Investment", "Капитальные затраты"), EUR, PAPER, ACTUAL_COST * CAPACITY)
SALES = Line(
    "sales_value",
    Text("Present value of market sales", "Приведённая выручка на рынке"),
    EUR_PER_YEARLY_MWH,
    PAPER,
    only_if(SALES_FINITE, PRICE / (DISCOUNT_RATE - DRIFT)),
)

PLANT = (OUTPUT, CAPACITY_FACTOR, ACTUAL_COST, INVESTMENT, SALES)


_NPV = Text(": NPV now", ": ЧДД сейчас")
_BEST_SIZE = Text(": best size now", ": лучшая мощность")
_BEST_NPV = Text(": NPV at the best size", ": ЧДД при лучшей мощности")
_REGULATION = Text("Rate-of-return regulation", "Регулируемая доходность")


@dataclass(frozen=True)
class SupportScheme:
    name: str
    title: Text
    workings: tuple[Line, ...]
    npv: Line
    best_size: Line
    best_npv: Line

    @property
    def lines(self) -> tuple[Line, ...]:
        return *self.workings, self.npv, self.best_size, self.best_npv


def _paid_by_output(name: str, title: Text, source: Source, formula: Expr) -> SupportScheme:
    label = title + Text(": present value of revenue", ": приведённая выручка")
    revenue = Line(f"{name}_revenue", label, EUR_PER_YEARLY_MWH, source, formula)
    finite = is_given(revenue)
    npv = Line(f"{name}_npv", title + _NPV, EUR, source, only_if(finite, OUTPUT * revenue - INVESTMENT))
    size = Line(f"{name}_best_size", title + _BEST_SIZE, MW, source, only_if(finite, best_size(revenue)))
    best_npv = Line(f"{name}_best_npv", title + _BEST_NPV, EUR, source, npv_at(size, revenue))
    return SupportScheme(name, title, (revenue,), npv, size, best_npv)


FEED_IN_TARIFF = _paid_by_output("tariff", TARIFF.label, PAPER, TARIFF / DISCOUNT_RATE)
FEED_IN_PREMIUM = _paid_by_output(
    "premium", PREMIUM.label, PAPER, only_if(SALES_FINITE, SALES + PREMIUM / DISCOUNT_RATE)
)
CERTIFICATES = _paid_by_output(
    "certificates",
    Text("Certificates", "Зелёные сертификаты"),
    OURS,
    only_if(CERTIFICATES_FINITE, SALES + CERTIFICATE_PRICE / (DISCOUNT_RATE - CERTIFICATE_DRIFT)),
)

# Regulation tops sales up to the allowed return, so the power price cancels out.
PERFORMANCE = Line(
    "performance",
    Text("Share of the target output reached", "Доля нормативной выработки"),
    FACTOR,
    PAPER,
    share_of_target(CAPACITY, TARGET_YIELD),
)
_FULL_RETURN = Line(
    "full_return_value",
    Text("Present value of the full return", "Приведённая стоимость полной выплаты"),
    EUR_PER_MW,
    PAPER,
    COST * ALLOWED_RETURN / DISCOUNT_RATE,
)
# Every MW gains while output meets the target; beyond that size, the gain grows only as fast as output.
_SIZE_GAIN = Line(
    "rate_of_return_size_gain",
    Text("Best size to the power 1 − b", "Лучшая мощность в степени 1 − b"),
    FACTOR,
    OURS,
    if_(
        _FULL_RETURN > ACTUAL_COST,
        OUTPUT_SCALE / TARGET_YIELD * maximum(1, OUTPUT_EXPONENT * _FULL_RETURN / ACTUAL_COST),
        0,
    ),
)
_SIZE = Line("rate_of_return_best_size", _REGULATION + _BEST_SIZE, MW, OURS, size_where(_SIZE_GAIN))
REGULATION = SupportScheme(
    "rate_of_return",
    _REGULATION,
    (PERFORMANCE, _FULL_RETURN, _SIZE_GAIN),
    Line(
        "rate_of_return_npv",
        _REGULATION + _NPV,
        EUR,
        PAPER,
        CAPACITY * PERFORMANCE * _FULL_RETURN - INVESTMENT,
    ),
    _SIZE,
    Line(
        "rate_of_return_best_npv",
        _REGULATION + _BEST_NPV,
        EUR,
        PAPER,
        only_if(
            is_given(_SIZE),
            if_(_SIZE > 0, _SIZE * (share_of_target(_SIZE, TARGET_YIELD) * _FULL_RETURN - ACTUAL_COST), 0),
        ),
    ),
)

SCHEMES = (REGULATION, FEED_IN_TARIFF, FEED_IN_PREMIUM, CERTIFICATES)

MATCHING = {
    "allowed_return": Line(
        "matching_return",
        ALLOWED_RETURN.label,
        RATE,
        PAPER,
        OUTPUT * TARIFF / (COST * CAPACITY * PERFORMANCE),
    ),
    "premium": Line(
        "matching_premium",
        PREMIUM.label,
        EUR_PER_MWH,
        PAPER,
        only_if(SALES_FINITE, TARIFF - SALES * DISCOUNT_RATE),
    ),
    "certificate_price": Line(
        "matching_certificate_price",
        CERTIFICATE_PRICE.label,
        EUR_PER_MWH,
        OURS,
        only_if(CERTIFICATES_FINITE, (TARIFF / DISCOUNT_RATE - SALES) * (DISCOUNT_RATE - CERTIFICATE_DRIFT)),
    ),
}
MATCHING_TITLE = Text("Support that matches the tariff's NPV", "Поддержка, дающая тот же ЧДД, что и тариф")
