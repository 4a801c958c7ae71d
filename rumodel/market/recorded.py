"""The recorded yearly figures of data/recorded.toml, and how much of a year's deviation lasts into the next."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from rumodel.core.arrays import Floats
from rumodel.core.language import Text, year_ranges
from rumodel.core.resources import read_data
from rumodel.market.outlook import HIGHEST_PERSISTENCE
from rumodel.market.series.kinds import INFLATION, PRICE, Kind

_FEWEST_YEARS = 10  # for a yearly AR(1)


@dataclass(frozen=True)
class RecordedSeries:
    """By year, in rub/kWh or as fractions."""

    final: dict[int, float]
    provisional: dict[int, float]
    official_from: int  # earlier years are a stand-in
    source: Text

    @property
    def values(self) -> dict[int, float]:
        return self.final | self.provisional


@cache
def recorded_series(kind: Kind, zone: int = 1) -> RecordedSeries:
    """Only prices differ by zone."""
    table = read_data("recorded.toml")[f"price_zone_{zone}" if kind is PRICE else kind.key]
    final, provisional = (
        {int(year): round(value / table["divisor"], 10) for year, value in table.get(part, {}).items()}
        for part in ("years", "provisional")
    )
    provisional = {year: value for year, value in provisional.items() if year not in final}
    source = Text(*table["source"]) + Text(", to {}", ", по {} год").format(max(final))
    if provisional:
        source += Text("; {} is provisional: {}", "; {} год предварительно: {}").format(
            year_ranges(list(provisional)), Text(*table["provisional_source"])
        )
    return RecordedSeries(final, provisional, table.get("official_from", min(final)), source)


class AR1(NamedTuple):
    persistence: float
    spread: float  # the standard deviation of a year's shock


def yearly_ar1(values: Floats) -> AR1 | None:
    """By least squares. None for a series that is too short, or constant."""
    if len(values) < _FEWEST_YEARS or np.ptp(values[:-1]) < 1e-9:
        return None
    slope, intercept = np.polyfit(values[:-1], values[1:], 1)
    shocks = values[1:] - intercept - slope * values[:-1]
    return AR1(float(np.clip(slope, 0, HIGHEST_PERSISTENCE)), float(shocks.std()))


@cache
def recorded_ar1(kind: Kind, zone: int = 1) -> AR1:
    """Of the final figures. A price's is that of its real level, in logarithms."""
    record = recorded_series(kind, zone).final
    yearly = np.array(list(record.values()))
    if kind is PRICE:
        inflation = recorded_series(INFLATION).values
        yearly = np.log(yearly / np.cumprod([1 + inflation[year - 1] for year in record]))
    return yearly_ar1(yearly) or AR1(0, 0)
