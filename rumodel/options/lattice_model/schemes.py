"""FIT and FIP: what building is worth, and what it costs the public."""

from __future__ import annotations

from dataclasses import dataclass

from rumodel.core.language import Text
from rumodel.core.units import FACTOR, RATE, YEAR
from rumodel.formula import Expr, Input, Line, exp, if_
from rumodel.options.formulas import only_if
from rumodel.options.inputs import LATTICE
from rumodel.options.lattice_model.inputs import (
    CAPACITY,
    COST,
    DISCOUNT_RATE,
    LIFE,
    MARKET,
    OURS,
    PAPER,
    PREMIUM,
    SOLAR_SHARE,
    TARIFF,
    YIELD,
    RandomFactor,
)
from rumodel.options.units import PERFORMANCE, YEN, YEN_PER_KWH

KW_PER_MW = 1000
PERCENT = 100

ANNUITY = Line(
    "annuity",
    Text("Annuity factor", "Коэффициент аннуитета"),
    FACTOR,
    PAPER,
    if_(DISCOUNT_RATE > 1e-9, (1 - (1 + DISCOUNT_RATE) ** -LIFE) / DISCOUNT_RATE, LIFE),
)
TARIFF_YEAR = Input(
    "tariff_year", Text("Year that sets the tariff", "Год, задающий тариф"), YEAR, LATTICE, yearly=True
)


@dataclass(frozen=True)
class PaymentScheme:
    """`price` is the factor that sets the payment. At a node, `npv` takes the factors' values there."""

    name: str
    title: Text
    price: RandomFactor
    npv: Line
    burden: Line
    levy: Line
    rate: Input
    weighted_rate: Input
    performance: Line
    weighted_performance: Line

    @property
    def lines(self) -> tuple[Line, ...]:
        return (
            self.burden,
            self.levy,
            self.rate,
            self.weighted_rate,
            self.performance,
            self.weighted_performance,
        )


def _expected(factor: RandomFactor) -> Expr:
    return factor.start * exp(factor.drift * TARIFF_YEAR)


def _scheme(name: str, price: RandomFactor, payment: Expr, burden_formula: Expr) -> PaymentScheme:
    title = Text(name.upper(), name.upper())
    npv = Line(
        f"{name}_npv",
        title + Text(": NPV in year 0", ": ЧДД в году 0"),
        YEN,
        PAPER,
        CAPACITY * KW_PER_MW * ANNUITY * payment * YIELD.start - CAPACITY * KW_PER_MW * COST.start,
    )
    burden = Line(
        f"{name}_burden", Text("Public burden", "Нагрузка на потребителей"), YEN_PER_KWH, OURS, burden_formula
    )
    burden.yearly = True
    levy = Line(f"{name}_levy", Text("Levy", "Сбор с потребителей"), YEN_PER_KWH, OURS, burden * SOLAR_SHARE)
    rate = Input(f"{name}_rate", Text("Investment rate", "Доля инвестирующих"), RATE, LATTICE, yearly=True)
    weighted = Input(
        f"{name}_weighted_rate", Text("Weighted rate", "Взвешенная доля"), RATE, LATTICE, yearly=True
    )

    def performance(key: str, label: Text, of: Line) -> Line:
        return Line(f"{name}_{key}", label, PERFORMANCE, OURS, only_if(levy > 0, PERCENT * of / levy))

    return PaymentScheme(
        name,
        title,
        price,
        npv,
        burden,
        levy,
        rate,
        weighted,
        performance("cost_performance", Text("Cost performance", "Отдача от поддержки"), rate),
        performance(
            "weighted_cost_performance", Text("Weighted cost performance", "Взвешенная отдача"), weighted
        ),
    )


FIT = _scheme("fit", TARIFF, TARIFF.start, _expected(TARIFF) - _expected(MARKET))
FIP = _scheme("fip", MARKET, MARKET.start + PREMIUM, PREMIUM)
SCHEMES = (FIT, FIP)
