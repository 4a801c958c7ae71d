"""A market series as it was read, and the steps that read it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any, Self

import numpy as np

from rumodel.core.arrays import pd
from rumodel.core.errors import InputError, naming
from rumodel.core.language import Text, join
from rumodel.core.messages import Message
from rumodel.core.provenance import SourceFile
from rumodel.core.report import Report, Reported, Table
from rumodel.market.series.averaging import Observations
from rumodel.market.series.doubts import doubts_of_heading, impossible_figures, outliers, refuse_or_warn
from rumodel.market.series.downloads import read_grids
from rumodel.market.series.fields import choices_of, field_of, zone_of
from rumodel.market.series.inflation import monthly_inflation
from rumodel.market.series.kinds import INFLATION, PRICE, Kind
from rumodel.market.series.options import ReadOptions
from rumodel.market.series.periods import Months, joined, month_name
from rumodel.market.series.remarks import Remarks
from rumodel.market.series.standing import standing_of
from rumodel.readers import Grid, Questions, Reading, TableSource, propose
from rumodel.readers.figures import Skipped
from rumodel.readers.units import unit_name

_LATEST_START, _EARLIEST_END = 15, 22  # days of a month that is covered; January starts with holidays


@dataclass(frozen=True, repr=False)
class MarketSeries(Reported):
    """A file as it was read. Values are rub/kWh or fractions."""

    kind: Kind
    path: Path  # of a DataFrame or Series, the name that messages give it
    files: tuple[SourceFile, ...]
    sheet: str
    column: str
    zone: int | None
    unit: str  # the file's, as the option would name it
    frequency: str
    count: int
    first: str
    last: str
    mean: float | None  # of all observations alike; inflation has none
    months: Months
    part_months: frozenset[int]  # that the file starts or ends in the middle of
    skipped: list[Skipped]
    notes: list[Message]
    warnings: list[Message]
    given_from: int | None  # these three are explained in `Standing`
    is_forecast: bool
    actual_years: frozenset[int]

    @classmethod
    def read(cls, sources: Sequence[TableSource], kind: Kind, options: ReadOptions) -> Self:
        """Several files are the parts of one series. One refusal holds the questions about them all."""
        parts, questions = [], Questions()
        for source in sources:
            with questions.gathered(str(source)):
                parts.append(cls.of_grids(read_grids(source, options.choices), kind, options))
        questions.ask()
        return parts[0] if len(parts) == 1 else cls._joined(sorted(parts, key=lambda part: part.months.start))

    @classmethod
    def of_grids(cls, grids: list[Grid], kind: Kind, options: ReadOptions) -> Self:
        reading = propose(grids, [field_of(kind, options)], choices_of(kind, options))
        remarks, series = Remarks(), [taken.series for taken in reading.taken]
        found = Observations(reading, bool(options.as_is), remarks)
        with naming(grids[0].name):
            months, frequency, unit = _in_months(found, kind, options, remarks)
        for one in series:
            remarks.warn(*one.table.hidden_among(one.rows))
        standing = standing_of(found, months.step)
        width = {"yearly": 4, "quarterly": 7, "monthly": 7}.get(frequency, 10)
        first, last = (str(np.datetime64(int(day), "D"))[:width] for day in found.days[[0, -1]])
        is_by_day = frequency in ("hourly", "daily", "weekly") and kind is not INFLATION
        return cls(
            kind=kind,
            path=Path(grids[0].name),
            files=(grids[0].source,),
            sheet=", ".join(dict.fromkeys(filter(None, (one.table.grid.sheet for one in series)))),
            column=series[-1].caption or series[-1].table.letter(series[-1].columns[0]),
            zone=zone_of(series[0]) if kind is PRICE else None,
            unit=unit,
            frequency=frequency,
            count=len(found.values),
            first=first,
            last=last,
            mean=None if kind is INFLATION else float(found.values.mean()),
            months=months,
            part_months=_part_months(months, first, last) if is_by_day else frozenset(),
            skipped=remarks.skipped,
            notes=[_how_read(reading, unit), *remarks.notes],
            warnings=remarks.warnings,
            **standing._asdict(),
        )

    @classmethod
    def _joined(cls, parts: list[Self]) -> Self:
        names = [part.path.name for part in parts]
        if len({part.zone for part in parts} - {None}) > 1:
            finding = Text("are for different price zones", "относятся к разным ценовым зонам")
            raise InputError(Message("different_zones", finding, place=", ".join(names)))
        count = sum(part.count for part in parts)
        total = sum((part.mean or 0) * part.count for part in parts)
        on_record = (part.actual_years if part.is_forecast else part.months.by_year()[0] for part in parts)
        return replace(
            parts[0],
            files=tuple(dict.fromkeys(file for part in parts for file in part.files)),
            count=count,
            last=max(part.last for part in parts),
            mean=None if parts[0].mean is None else total / count,
            months=joined([part.months for part in parts], names),
            part_months=frozenset().union(*(part.part_months for part in parts)),
            skipped=[one for part in parts for one in part.skipped],
            notes=list(dict.fromkeys(note for part in parts for note in part.notes)),
            warnings=list(dict.fromkeys(warning for part in parts for warning in part.warnings)),
            is_forecast=any(part.is_forecast for part in parts),
            actual_years=frozenset().union(*on_record),
            given_from=min(filter(None, (part.given_from for part in parts)), default=None),
        )

    @property
    def file_names(self) -> str:
        return " + ".join(file.name for file in self.files)

    @property
    def monthly(self) -> pd.Series[float]:
        """Each month's mean, or its inflation. A gap is NaN."""
        index = pd.period_range(month_name(self.months.start), periods=len(self.months.values), freq="M")
        return pd.Series(self.months.values, index=index.rename("month"), name=self.kind.name)

    @property
    def yearly(self) -> pd.Series[float]:
        """The years that have figures for every month."""
        years, months = self.months.by_year()
        index = pd.Index(years, name="year")
        return pd.Series(self.kind.to_years(months), index=index, name=self.kind.name).dropna()

    def report(self) -> Report:
        title = f"{self.path.name}, '{self.column}' ({self.unit}), {self.first} to {self.last}"
        rows = [[str(year), self.kind.unit.show(value)] for year, value in self.yearly.items()]
        return Report(
            title, [Table([Text("Year", "Год"), self.kind.unit.label], rows)], self.notes, self.warnings
        )

    def _content(self) -> dict[str, Any]:
        months = self.months
        monthly = {month_name(month): value for month, value in enumerate(months.values, months.start)}
        return {
            "file": self.file_names,
            "sha256": self.files[0].sha256,
            "kind": self.kind.name,
            "sheet": self.sheet or None,
            "column": self.column,
            "zone": self.zone,
            "unit": self.unit,
            "frequency": self.frequency,
            "observations": self.count,
            "first": self.first,
            "last": self.last,
            "mean": self.mean,
            "gaps": months.gaps(),
            "skipped": list(map(asdict, self.skipped)),
            "monthly": monthly if months.step == 1 else None,
        }


def _in_months(
    found: Observations, kind: Kind, options: ReadOptions, remarks: Remarks
) -> tuple[Months, str, str]:
    """The months, the file's frequency and its unit."""
    taken, questions = found.reading.taken, Questions()
    doubts = [doubt for one in taken for doubt in doubts_of_heading(one.series, kind, options)]
    try:
        if kind is INFLATION:
            months, unit = monthly_inflation(found, options.unit, remarks)
            frequency = found.frequency
        else:
            if kind is not PRICE and found.values.any():
                found.skip(
                    found.values == 0, Text("a rate of zero, so no trading", "нулевая ставка: торгов не было")
                )
            doubts += impossible_figures(found, kind)
            (months, frequency), unit = found.in_months(may_hold=kind is not PRICE), taken[0].unit
            doubts += outliers(found, months, frequency)
    except InputError as error:
        questions.extend(error.messages)
    try:
        refuse_or_warn(list(dict.fromkeys(doubts)), bool(options.as_is), remarks)
    except InputError as error:
        questions.extend(error.messages)
    questions.ask()
    return months, frequency, unit


def _part_months(months: Months, first: str, last: str) -> frozenset[int]:
    edges = {months.start: int(first[-2:]) > _LATEST_START, months.end - 1: int(last[-2:]) < _EARLIEST_END}
    return frozenset(month for month, is_part in edges.items() if is_part)


def _how_read(reading: Reading, unit: str) -> Message:
    parts: list[str] = [reading.note.finding]
    if not reading.taken[0].unit:
        parts.append(Text("taken as {}", "прочитано как {}").format(unit_name(unit)))
    return reading.note.changed(finding=join("; ", parts)).at(Path(reading.tables[0].grid.name).name)
