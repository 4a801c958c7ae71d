"""Warnings about a projected path that could hardly come true."""

from __future__ import annotations

from collections.abc import Mapping

from rumodel.core.language import Text
from rumodel.market.series.kinds import BASE_RATE, INFLATION, PRICE, Kind

_LASTING_YEARS = 3
EXTREME_RATE = 0.3


def implausible(kind: Kind, projected: Mapping[int, float]) -> list[Text]:
    negative = [year for year, value in projected.items() if value < 0]
    extreme = [year for year, value in projected.items() if value > EXTREME_RATE and kind is not PRICE]
    found = []
    if kind is INFLATION and len(negative) >= _LASTING_YEARS:
        found.append(
            Text(
                "the forecast turns into lasting deflation from {} ({} in {}), which is implausible",
                "прогноз переходит в длительную дефляцию с {} года ({} в {} году), что неправдоподобно",
            ).format(negative[0], Text("{:.1%}", "{:.1%}").format(projected[negative[-1]]), negative[-1])
        )
    if kind in (PRICE, BASE_RATE) and negative:
        found.append(
            Text(
                "the forecast turns negative in {}, which is implausible",
                "прогноз становится отрицательным в {} году, что неправдоподобно",
            ).format(negative[0])
        )
    if len(extreme) >= _LASTING_YEARS:
        found.append(
            Text(
                "the forecast stays above {:.0%} a year from {}, which is implausible",
                "прогноз держится выше {:.0%} в год с {} года, что неправдоподобно",
            ).format(EXTREME_RATE, extreme[0])
        )
    return found
