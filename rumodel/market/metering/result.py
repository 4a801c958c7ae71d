"""Metered output as it was read: by month and by year, with its capacity factor and how complete it is."""

from __future__ import annotations

import math
from dataclasses import asdict, dataclass
from typing import Any, NamedTuple

from rumodel.core import units
from rumodel.core.arrays import pd
from rumodel.core.language import Text, join, number
from rumodel.core.messages import Message, as_json
from rumodel.core.report import Part, Report, Reported, Table, heading
from rumodel.market.metering.gaps import MeteredMonths
from rumodel.market.metering.years import Metering, days_in, month_ranges
from rumodel.market.series.periods import FREQUENCIES, month_name
from rumodel.readers.figures import Skipped

_NONE = Text("none", "нет")
_MOST_LISTED = 200


class _Metered(NamedTuple):
    output: float  # kWh; NaN where nothing is metered
    capacity_factor: float  # over the metered months
    completeness: float


@dataclass(frozen=True, repr=False)
class OutputSeries(Reported):
    """Metered output as `read_series(path, "output")` read it.

    Attributes
    ----------
    monthly, yearly : pandas.Series
        Output in kWh. A month that is not metered is NaN; `yearly` has only the years that are metered in full.
    by_month, by_year : pandas.DataFrame
        `output` in kWh, `capacity_factor` over the metered months, and `completeness`, the share of the period
        that the file covers before any gap is filled. Both are fractions.
    notes, warnings : list of str
        What was assumed or filled, and what to distrust.

    Examples
    --------
    >>> months = pd.period_range("2025-01", "2025-12", freq="M")
    >>> output = rumodel.read_series(pd.Series(2190, months, name="Output, MWh"), "output", capacity_mw=10)
    >>> output.by_year.round(3).to_dict("index")
    {2025: {'output': 26280000.0, 'capacity_factor': 0.3, 'completeness': 1.0}}
    """

    metering: Metering
    months: MeteredMonths
    capacity_mw: float | None
    layout: str
    sheet: str
    column: str
    unit: str  # the file's, as the option would name it
    frequency: str
    count: int
    first: str
    last: str
    left_out: list[Text]  # markers and impossible figures
    skipped: list[Skipped]
    notes: list[Message]
    warnings: list[Message]

    @property
    def file_names(self) -> str:
        return " + ".join(file.name for file in self.metering.files)

    @property
    def by_month(self) -> pd.DataFrame:
        rows = self._months()
        index = pd.PeriodIndex(list(map(month_name, rows)), freq="M", name="month")
        return pd.DataFrame(list(rows.values()), index=index)

    @property
    def by_year(self) -> pd.DataFrame:
        rows = self._years()
        return pd.DataFrame(list(rows.values()), index=pd.Index(list(rows), name="year"))

    @property
    def monthly(self) -> pd.Series[float]:
        return self.by_month["output"].rename("metered_output")

    @property
    def yearly(self) -> pd.Series[float]:
        return self.by_year["output"].loc[self._whole_years()].rename("metered_output")

    def _whole_years(self) -> list[int]:
        return [
            year for year in self._years() if all(12 * year + month in self.months.kwh for month in range(12))
        ]

    def _months(self) -> dict[int, _Metered]:
        return {month: self._row(range(month, month + 1)) for month in self.months.completeness}

    def _years(self) -> dict[int, _Metered]:
        years = dict.fromkeys(month // 12 for month in self.months.completeness)
        return {year: self._row(range(12 * year, 12 * year + 12)) for year in years}

    def _row(self, months: range) -> _Metered:
        covered = sum(self.months.completeness.get(month, 0) * days_in(month) for month in months)
        completeness = covered / sum(map(days_in, months))
        metered = [month for month in months if month in self.months.kwh]
        if not metered:
            return _Metered(math.nan, math.nan, completeness)
        kwh = round(sum(self.months.kwh[month] for month in metered), 3)
        most = 1000 * (self.capacity_mw or math.nan) * 24 * sum(map(days_in, metered))
        return _Metered(kwh, kwh / most, completeness)

    def report(self) -> Report:
        parts: list[Part] = [label + ": " + text for label, text in self._facts()]
        if self.metering.step < 12:
            months = {month_name(month): row for month, row in self._months().items()}
            parts += [heading(Text("By month", "По месяцам")), self._table(Text("Month", "Месяц"), months)]
        years = {str(year): row for year, row in self._years().items()}
        parts += [heading(Text("By year", "По годам")), self._table(Text("Year", "Год"), years)]
        title = Text("Metered output", "Выработка по приборам учёта") + ": " + self.file_names
        return Report(title, parts, self.notes, self.warnings)

    def _table(self, period: Text, rows: dict[str, _Metered]) -> Table:
        headers = [
            period,
            Text("Output, MWh", "Выработка, МВт·ч"),
            Text("Capacity factor", "КИУМ"),
            Text("Complete", "Полнота"),
        ]
        cells = []
        for name, row in rows.items():
            output = (
                Text("not metered", "не учтён")
                if math.isnan(row.output)
                else number(row.output / 1000, ",.1f")
            )
            complete = math.floor(row.completeness * 1000 + 1e-6) / 1000  # so that 100% means it
            cells.append([name, output, units.RATE.show(row.capacity_factor), number(complete, ".1%")])
        return Table(headers, cells)

    def _facts(self) -> list[tuple[Text, str]]:
        span = Text("{} to {}; {} values: {:,}", "с {} по {}; {} значения: {:,}")
        frequency = FREQUENCIES.get(self.frequency, Text("sub-hourly", "внутричасовые"))
        facts: list[tuple[Text, str]] = [
            (Text("Format", "Формат"), self.layout),
            (Text("Sheet", "Лист"), self.sheet),
            (Text("Column", "Столбец"), self.column),
            (Text("Unit in the file", "Единица в файле"), self.unit),
            (Text("Span", "Период"), span.format(self.first, self.last, frequency, self.count)),
            (Text("Not metered", "Не учтено"), month_ranges(self._unmetered(), self.metering.step) or _NONE),
            (Text("Gaps filled", "Заполненные пропуски"), _listed(self.months.filled)),
            (Text("Outages", "Простои"), _listed(self._outages())),
            (Text("Figures left out", "Отброшенные значения"), _listed(self.left_out)),
        ]
        return [(label, text) for label, text in facts if text]

    def _unmetered(self) -> list[int]:
        return [month for month in self.months.completeness if month not in self.months.kwh]

    def _outages(self) -> list[str]:
        idle = month_ranges((month for month, kwh in self.months.kwh.items() if kwh <= 0), self.metering.step)
        return sorted([*self.months.outages, *filter(None, idle.split(", "))])

    def _content(self) -> dict[str, Any]:
        months, years = {month_name(month): row for month, row in self._months().items()}, self._years()
        has_months = self.metering.step < 12
        return {
            "file": self.file_names,
            "sha256": self.metering.files[0].sha256,
            "kind": "output",
            "sheet": self.sheet or None,
            "column": self.column,
            "unit": self.unit,
            "capacity_mw": self.capacity_mw,
            "frequency": self.frequency,
            "observations": self.count,
            "first": self.first,
            "last": self.last,
            "gaps": [*filter(None, month_ranges(self._unmetered(), self.metering.step).split(", "))],
            "filled": self.months.filled,
            "outages": self._outages(),
            "left_out": self.left_out,
            "skipped": list(map(asdict, self.skipped)),
            "monthly": {name: row.output for name, row in months.items()} if has_months else None,
            "yearly": {year: years[year].output for year in self._whole_years()},
            "by_month": {name: row._asdict() for name, row in months.items()} if has_months else None,
            "by_year": {year: row._asdict() for year, row in years.items()},
            **as_json(self.notes, self.warnings),
        }


def _listed(items: list[str] | list[Text]) -> Text:
    more = Text(" and {:,} more in the JSON", " и ещё {:,} в JSON").format(len(items) - _MOST_LISTED)
    return (join(", ", items[:_MOST_LISTED]) + (more if len(items) > _MOST_LISTED else "")) or _NONE
