"""Reading a series, step by step: find the tables, choose the column, settle the unit, make months."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from rumodel.core.errors import InputError, naming
from rumodel.core.fields import Choice
from rumodel.core.language import Text
from rumodel.core.report import Report, Reported, Table
from rumodel.core.settings import validated
from rumodel.market.series.candidates import Candidate, candidates_in
from rumodel.market.series.choice import choose, zones_of
from rumodel.market.series.kinds import INFLATION, KINDS, PRICE, Kind
from rumodel.market.series.layout import panels_in
from rumodel.market.series.measuring import Measured, measure_inflation, measure_level, spike_warnings
from rumodel.market.series.options import ReadOptions
from rumodel.market.series.periods import Months, month_name
from rumodel.market.series.remarks import Remarks, Skipped
from rumodel.market.series.vocabulary import zone_named
from rumodel.tables import TableFile, read_file
from rumodel.tables.grid import folded

KIND_CHOICE = Choice(*KINDS, aliases={"prices": "price", "yield": "base-rate", "cpi": "inflation"})


@dataclass(frozen=True, repr=False)
class Series(Reported):
    """A file as it was read. Values are rub/kWh or fractions."""

    kind: Kind
    path: Path
    sha256: str
    layout: Text
    sheet: str
    column: str
    zone: int | None
    unit: str  # the file's, as `--unit` would name it
    unit_label: Text
    frequency: str
    count: int
    first: str
    last: str
    mean: float | None  # of all observations alike; inflation has none
    months: Months
    skipped: list[Skipped]
    notes: list[Text]
    warnings: list[Text]

    @property
    def dropped(self) -> list[Text]:
        """The skipped rows that no warning speaks of."""
        return [one.describe() for one in self.skipped if not one.fault]

    @property
    def monthly(self) -> pd.Series[float]:
        """Each month's mean, or its inflation. A gap is NaN."""

        index = pd.period_range(month_name(self.months.start), periods=len(self.months.values), freq="M")
        return pd.Series(self.months.values, index=index.rename("month"), name=self.kind.name)

    @property
    def yearly(self) -> pd.Series[float]:
        """The years that are recorded in full."""

        years, months = self.months.by_year()
        index = pd.Index(years, name="year")
        return pd.Series(self.kind.to_years(months), index=index, name=self.kind.name).dropna()

    def report(self) -> Report:
        title = f"{self.path.name}, '{self.column}' ({self.unit_label}), {self.first} to {self.last}"
        rows = [[str(year), self.kind.unit.show(value)] for year, value in self.yearly.items()]
        return Report(
            title, [Table([Text("Year", "Год"), self.kind.unit.label], rows)], self.notes, self.warnings
        )

    def _content(self) -> dict[str, Any]:
        months = self.months
        monthly = {month_name(month): value for month, value in enumerate(months.values, months.start)}
        return {
            "file": self.path.name,
            "sha256": self.sha256,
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
            "skipped": [
                {"reason": one.reason, "count": one.count, "examples": one.examples} for one in self.skipped
            ],
            "monthly": monthly if months.step == 1 else None,
        }


def read_series(
    path: str | Path,
    kind: str,
    *,
    column: str | None = None,
    sheet: str | None = None,
    zone: int | str | None = None,
    unit: str | None = None,
    date_format: str | None = None,
) -> Series:
    """Read a CSV, TSV or xlsx file of `kind` "price", "base-rate" or "inflation".

    The options settle what the file leaves open; without them such a file raises InputError.
    """
    given = {"column": column, "sheet": sheet, "zone": zone, "unit": unit, "date_format": date_format}
    with naming("kind"):
        wanted = KINDS[KIND_CHOICE.parse(kind)]
    return read_with(Path(path), wanted, validated(ReadOptions, given, str(path)))


def read_with(path: Path, kind: Kind, options: ReadOptions) -> Series:
    file, remarks = read_file(path, options.sheet), Remarks()
    with naming(file.name):
        found = candidates_of(file, options)
        chosen = choose(found, kind, options, remarks)
    zone = zones_of(found)[chosen] if kind is PRICE else None
    if kind is PRICE and options.zone and not zone and zone_named(folded(path.stem)) == 3 - options.zone:
        remarks.warn(Text("the file's name speaks of the other zone", "в имени файла названа другая зона"))
    remarks.note(*chosen.panel.dates.notes, *chosen.panel.notes)
    with naming(where(file, chosen)):
        if kind is INFLATION:
            measured = measure_inflation(chosen, options.unit, remarks)
        else:
            measured = measure_level(chosen, kind, options.unit, remarks, zoned=zone is not None)
            remarks.warn(*spike_warnings(measured.months, measured.frequency))
    return Series(
        kind=kind,
        path=path,
        sha256=file.sha256,
        layout=file.dialect + "; " + chosen.panel.shape,
        sheet=chosen.panel.grid.sheet,
        column=chosen.label or chosen.position,
        zone=zone,
        unit=measured.unit,
        unit_label=measured.unit_label,
        frequency=measured.frequency,
        count=len(measured.observations.values),
        first=_date(measured, 0),
        last=_date(measured, -1),
        mean=None if kind is INFLATION else float(np.mean(measured.observations.values)),
        months=measured.months,
        skipped=remarks.skipped,
        notes=remarks.notes,
        warnings=remarks.warnings,
    )


def candidates_of(file: TableFile, options: ReadOptions) -> list[Candidate]:
    found, troubles = [], []
    for grid in file.grids:
        try:
            with naming(Text("sheet '{}'", "лист '{}'").format(grid.sheet) if grid.sheet else ""):
                for panel in panels_in(grid, options.date_format):
                    found += candidates_in(panel)
        except InputError as error:
            troubles.append(error)
    if troubles:  # the troubled sheet may be the wanted one, so another is not taken in its place
        other_sheets = Text(". Or choose another sheet with --sheet", ". Или выберите другой лист: --sheet")
        raise InputError(troubles[0].message + (other_sheets if found else ""))
    if not found:
        raise InputError(
            Text(
                "no dates with numbers beside them were found. A series needs a column or a row of dates "
                "(such as 2020, 2020-12 or 31.12.2020; otherwise give --date-format) and one of values",
                "не найдены даты с числами. Нужны столбец или строка дат (например 2020, 2020-12 или "
                "31.12.2020; иначе задайте --date-format) и столбец или строка значений",
            )
        )
    return found


def where(file: TableFile, chosen: Candidate) -> Text:
    sheet = Text(", sheet '{}'", ", лист '{}'").format(chosen.panel.grid.sheet) if len(file.grids) > 1 else ""
    return Text("{}{}, series '{}'", "{}{}, ряд '{}'").format(
        file.name, sheet, (chosen.label or chosen.position)[:120]
    )


def _date(measured: Measured, index: int) -> str:
    dates = measured.observations.dates
    full = f"{dates.year[index]}-{dates.month[index]:02}-{dates.day[index]:02}"
    return full[: {"yearly": 4, "quarterly": 7, "monthly": 7}.get(measured.frequency, 10)]
