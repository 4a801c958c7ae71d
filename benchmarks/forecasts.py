"""How often `auto`'s 95% intervals held, on real downloads cut at every year end. Give their folder."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from benchmarks.measure import Figure, report
from rumodel import read_series
from rumodel.market.forecast.projection import project
from rumodel.market.forecast.result import implausible
from rumodel.market.series.options import ForecastOptions
from rumodel.market.series.remarks import Remarks

SAMPLES = [
    ("cpi_tidy_1991-2025.csv", "inflation", None),
    ("cpi_fred_level_1992-2022.csv", "inflation", None),
    ("cpi_cbr_yoy_keyrate_2013-2025.xlsx", "inflation", None),
    ("yield_investing_en_2011-2020.csv", "base-rate", None),
    ("yield_moex_curve_2014-2025.csv", "base-rate", None),
    ("yield_cbr_curve_2003-2020.xlsx", "base-rate", None),
    ("yield_fred_1999-2018.csv", "base-rate", None),
    ("yield_moex_iss_rgbi_2012-2024.csv", "base-rate", None),
    ("price_hourly_both_zones_2006-2011.csv", "price", "price_eur"),
    ("price_hourly_both_zones_2006-2011.csv", "price", "price_sib"),
    ("price_ats_monthly_2014-2024.xlsx", "price", "Цены РСВ ЦЗ 1"),
]
_YEARS_AHEAD = 25


class Cut(NamedTuple):
    file: str
    kind: str
    year: int
    is_implausible: bool
    later_years: int
    covered: int  # a year with no interval counts as missed


def every_cut(folder: Path) -> Iterator[Cut]:
    for name, kind, column in SAMPLES:
        series = read_series(folder / name, kind, column=column)
        months, actual = series.months, series.yearly.to_dict()
        for year in map(int, series.yearly.index):
            known = months.between(months.start, 12 * (year + 1))
            found = project(series.kind, known, ForecastOptions(), year + _YEARS_AHEAD, Remarks()).years
            ahead = {later: one for later, one in found.items() if later > year}
            held = [
                one.low is not None and one.high is not None and one.low <= actual[later] <= one.high
                for later, one in ahead.items()
                if later in actual
            ]
            path = {later: one.value for later, one in ahead.items()}
            yield Cut(name, kind, year, bool(implausible(series.kind, path)), len(held), sum(held))


def main() -> None:
    cuts = list(every_cut(Path(sys.argv[1])))

    def coverage(own: list[Cut]) -> float:
        return 100 * sum(cut.covered for cut in own) / sum(cut.later_years for cut in own)

    for kind in dict.fromkeys(cut.kind for cut in cuts):
        own = [cut for cut in cuts if cut.kind == kind]
        print(
            f"{kind}: {len(own)} cuts, {sum(cut.later_years for cut in own)} later years, {coverage(own):.1f}%"
        )
    report(
        Figure("Later years within the interval, %", coverage(cuts), 90, at_least=True),
        Figure("Implausible paths", sum(cut.is_implausible for cut in cuts), 0),
    )


if __name__ == "__main__":
    main()
