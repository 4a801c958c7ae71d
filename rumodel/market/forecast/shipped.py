"""What statsmodels makes of the recorded figures, kept in data/ so that a project on them need not import it.

`python -m rumodel.market.forecast.shipped` fits them again after data/recorded.toml has changed.
"""

from __future__ import annotations

import json
from functools import cache

import numpy as np

from rumodel.core.provenance import Record
from rumodel.core.resources import DATA
from rumodel.market.forecast.result import Forecast
from rumodel.market.recorded import record_name, recorded_values
from rumodel.market.series.kinds import BASE_RATE, INFLATION, PRICE, Kind
from rumodel.market.series.options import ForecastOptions
from rumodel.market.series.periods import Months
from rumodel.market.series.remarks import Remarks

FILE = DATA / "recorded-fits.json"
SERIES = ((INFLATION, 1), (BASE_RATE, 1), (PRICE, 1), (PRICE, 2))
_UNTIL = 2125  # past the end of any project


class Fitted(Record):
    """`spread` is the deviation of a year's shock. A price's AR(1) is that of its real level, in logarithms."""

    forecast: Forecast
    persistence: float
    spread: float


@cache
def fitted(kind: Kind, zone: int) -> Fitted:
    return Fitted.model_validate(json.loads(FILE.read_text(encoding="utf-8"))[record_name(kind, zone)])


def recorded_forecast(kind: Kind, zone: int, method: str, until: int, remarks: Remarks) -> Forecast:
    from rumodel.market.forecast.projection import project  # slow to import

    record = recorded_values(kind, zone)
    yearly = np.array(list(record.values()))
    monthly = (1 + yearly) ** (1 / 12) - 1 if kind.compounds else yearly
    months = Months(12 * min(record), np.repeat(monthly, 12), step=12)
    return project(kind, months, ForecastOptions(forecast=method), until, remarks)


def fit_again() -> dict[str, Fitted]:
    from rumodel.market.forecast.projection import yearly_ar1

    found = {}
    for kind, zone in SERIES:
        record = recorded_values(kind, zone)
        yearly = np.array(list(record.values()))
        if kind is PRICE:
            yearly = np.log(
                yearly / np.cumprod([1 + recorded_values(INFLATION)[year - 1] for year in record])
            )
        persistence, spread = yearly_ar1(yearly) or (0, 0)
        forecast = recorded_forecast(kind, zone, "auto", _UNTIL, Remarks())
        found[record_name(kind, zone)] = Fitted(forecast=forecast, persistence=persistence, spread=spread)
    return found


if __name__ == "__main__":
    entries = (f'"{name}": {one.model_dump_json(exclude_none=True)}' for name, one in fit_again().items())
    FILE.write_text("{\n" + ",\n".join(entries) + "\n}\n", encoding="utf-8")
