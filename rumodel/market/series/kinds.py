"""The kinds of market series, and how their months make a year."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from rumodel.core import units
from rumodel.core.arrays import Floats
from rumodel.core.language import Text


@dataclass(frozen=True)
class Kind:
    """Values are rub/kWh or fractions; a monthly line is in the units of the thesis's Table 7."""

    name: str
    key: str  # in [market], and of its line in a result
    label: Text
    unit: units.Unit
    line_unit: Text
    line_scale: float = 1
    line_offset: float = 0
    compounds: bool = False

    def __reduce__(self) -> tuple[Callable[[str], Kind], tuple[str]]:
        return _kind_named, (self.name,)  # kinds are told apart by identity, also after pickling

    def to_line(self, values: Floats) -> Floats:
        return self.line_offset + self.line_scale * values

    def from_line(self, values: Floats) -> Floats:
        return (values - self.line_offset) / self.line_scale

    def to_years(self, months: Floats) -> Floats:
        """Yearly figures from an array whose last axis is the twelve months."""
        yearly: Floats = np.prod(1 + months, axis=-1) - 1 if self.compounds else np.mean(months, axis=-1)
        return yearly


PRICE = Kind(
    "price",
    "electricity_price",
    Text("Electricity price", "Цена электроэнергии"),
    units.RUB_PER_KWH,
    units.RUB_PER_KWH.label,
)
BASE_RATE = Kind(
    "base-rate", "base_rate", Text("Base rate", "Доходность ДГО"), units.RATE, units.RATE.label, 100
)
KEY_RATE = Kind(
    "key-rate", "key_rate", Text("Key rate", "Ключевая ставка"), units.RATE, units.RATE.label, 100
)
INFLATION = Kind(
    "inflation",
    "inflation",
    Text("Inflation", "Инфляция"),
    units.RATE,
    Text("previous month = 100", "предыдущий месяц = 100"),
    line_scale=100,
    line_offset=100,
    compounds=True,
)
KINDS = {kind.name: kind for kind in (PRICE, BASE_RATE, INFLATION, KEY_RATE)}


def _kind_named(name: str) -> Kind:
    return KINDS[name]
