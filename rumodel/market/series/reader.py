"""Reading a series, step by step: find the tables, choose the column, settle the unit, make months."""

from __future__ import annotations

import copy
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from rumodel.core.arrays import pd
from rumodel.core.errors import InputError, naming
from rumodel.core.language import Text
from rumodel.core.provenance import SourceFile
from rumodel.core.report import Report, Reported, Table
from rumodel.market.series import vocabulary
from rumodel.market.series.candidates import Candidate, candidates_in
from rumodel.market.series.choice import choose, zones_of
from rumodel.market.series.kinds import INFLATION, PRICE, Kind
from rumodel.market.series.layout import panels_in
from rumodel.market.series.measuring import (
    WEEKLY_CPI,
    Measured,
    measure_inflation,
    measure_level,
    spike_warnings,
)
from rumodel.market.series.observations import actual_years
from rumodel.market.series.options import ReadOptions
from rumodel.market.series.periods import Months, joined, month_name
from rumodel.market.series.remarks import Remarks, Skipped
from rumodel.market.series.survey_rounds import round_of
from rumodel.tables import TableFile, TableSource, read_file
from rumodel.tables.grid import folded


@dataclass(frozen=True, repr=False)
class Series(Reported):
    """A file as it was read. Values are rub/kWh or fractions."""

    kind: Kind
    path: Path  # of a DataFrame or Series, the name that messages give it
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
    given_from: int | None = None  # the first month that is someone's forecast
    files: tuple[SourceFile, ...] = ()
    is_forecast: bool = (
        False  # then its past years may be an old forecast too, unless they are `actual_years`
    )
    actual_years: frozenset[int] = frozenset()

    @property
    def file_names(self) -> str:
        return " + ".join(file.name for file in self.files)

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
            "file": self.file_names,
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


def read_with(sources: Sequence[TableSource], kind: Kind, options: ReadOptions) -> Series:
    parts = []
    for source in sources:
        file, remarks = read_file(source, options.sheet), Remarks()
        with naming(file.name):
            try:
                found = candidates_of(file, options)
                chosen, zones = choose(found, kind, options, remarks), zones_of(found)
            except InputError:
                if kind is INFLATION and _is_weekly(file):
                    raise InputError(WEEKLY_CPI) from None
                raise
        for one in chosen:
            zone = zones[one] if kind is PRICE else None
            parts.append(_read_part(file, one, zone, kind, options, copy.deepcopy(remarks)))
    return _joined(parts) if len(parts) > 1 else parts[0]


def _is_weekly(file: TableFile) -> bool:
    """Rosstat heads its weeks "на 9 января", with no year, and lists single goods: no option would help."""
    tops = [folded(" ".join(grid.cells[:4, :8].ravel())) for grid in file.grids]
    weekly = [
        top
        for top in tops
        if vocabulary.WEEKLY.search(top) or len(re.findall(r"\bна \d\d? [а-я]{3}", top)) > 2
    ]
    return 2 * len(weekly) > len(tops)


def _joined(parts: list[Series]) -> Series:
    parts = sorted(parts, key=lambda part: part.months.start)
    names = [part.path.name + (f" ({part.sheet})" if part.sheet else "") for part in parts]
    if len({part.zone for part in parts} - {None}) > 1:
        raise InputError(
            Text("{}: are for different price zones", "{}: относятся к разным ценовым зонам").format(
                ", ".join(names)
            )
        )
    months = joined([part.months for part in parts], names)
    count = sum(part.count for part in parts)
    return replace(
        parts[0],
        sheet=", ".join(dict.fromkeys(part.sheet for part in parts if part.sheet)),
        count=count,
        last=max(part.last for part in parts),
        mean=None if parts[0].mean is None else sum((part.mean or 0) * part.count for part in parts) / count,
        months=months,
        skipped=[one for part in parts for one in part.skipped],
        notes=[
            Text("joined: {}", "объединены: {}").format(", ".join(names)),
            *dict.fromkeys(note for part in parts for note in part.notes),
        ],
        warnings=list(dict.fromkeys(warning for part in parts for warning in part.warnings)),
        is_forecast=any(part.is_forecast for part in parts),
        actual_years=frozenset(year for part in parts for year in _years_on_record(part)),
        given_from=min(filter(None, (part.given_from for part in parts)), default=None),
        files=tuple(dict.fromkeys(file for part in parts for file in part.files)),
    )


def _years_on_record(part: Series) -> Iterable[int]:
    return part.actual_years if part.is_forecast else part.months.by_year()[0]


def _is_forecast(chosen: Candidate, measured: Measured, path: Path) -> bool:
    """By its labels, or because it is a table by year that reaches into the future."""
    said = f"{chosen.words}; {chosen.context}; {folded(path.stem)}"
    if vocabulary.EXPECTED.search(said) or chosen.scenario or round_of(chosen):
        return measured.months.step > 1 or not vocabulary.RECORDED.search(said)
    return measured.given_from is not None and measured.months.step == 12 and measured.frequency == "yearly"


def _read_part(
    file: TableFile,
    chosen: Candidate,
    zone: int | None,
    kind: Kind,
    options: ReadOptions,
    remarks: Remarks,
) -> Series:
    path = Path(file.name)
    if (
        kind is PRICE
        and options.zone
        and not zone
        and vocabulary.zone_named(folded(path.stem)) == 3 - options.zone
    ):
        remarks.warn(Text("the file's name speaks of the other zone", "в имени файла названа другая зона"))
    remarks.note(*chosen.panel.dates.notes, *chosen.panel.notes)
    with naming(where(file, chosen)):
        check_cells(chosen, remarks)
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
        given_from=measured.given_from,
        files=(file.source_file,),
        is_forecast=_is_forecast(chosen, measured, path),
        actual_years=actual_years(measured.observations),
    )


def check_cells(chosen: Candidate, remarks: Remarks) -> None:
    """Formulas with no saved result, and hidden rows, among those that hold the series."""
    grid, column = chosen.panel.grid, chosen.column
    rows, columns = (column.places, column.lines) if grid.turned else (column.lines, column.places)
    along, own = (0, set(rows[:1].tolist())) if grid.turned else (1, set(columns[:24].tolist()))
    if unsaved := tuple(cell for cell in grid.unsaved if cell[along] in own):
        raise InputError(replace(grid, unsaved=unsaved).unsaved_problem)
    remarks.warn(
        *([grid.unsaved_problem] if grid.unsaved else []), *grid.hidden_among(map(int, rows[chosen.at]))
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
    if not found and (unsaved := [grid for grid in file.grids if grid.unsaved]):
        raise InputError(unsaved[0].unsaved_problem)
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
