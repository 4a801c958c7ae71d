"""Tables whose dates have no year: either the title gives it, or they are a simulated typical year."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from rumodel.core.arrays import Integers
from rumodel.core.errors import InputError
from rumodel.core.language import Text
from rumodel.market.metering import vocabulary
from rumodel.market.metering.plant import Plant
from rumodel.market.metering.unit import OutputUnit, unit_named
from rumodel.market.series.vocabulary import DAY, MONTH
from rumodel.tables.date_spellings import month_named
from rumodel.tables.grid import Cells, Grid, folded
from rumodel.tables.numbers import is_number, parse_numbers
from rumodel.tables.patterns import factorize

_YEAR = re.compile(r"(?<![\d.,])20\d\d(?!\d|[.,]\d)")
_TOP_ROWS, _FIRST_COLUMNS = 60, 4
_MOST_ROWS_OF_A_MONTH = 2000  # half-hours, with titles and totals
_HOURS_IN_A_YEAR = 8760


def with_dates_from_title(grid: Grid) -> Grid:
    return _with_year(_with_month(grid))


def _with_month(grid: Grid) -> Grid:
    """Days numbered from 1 under "Output in March 2024", or on a sheet so named, become days of that month."""
    top = grid.cells[:_TOP_ROWS, :_FIRST_COLUMNS]
    for row, column in np.ndindex(top.shape):
        text = folded(top.item(row, column))
        is_heading = DAY.fullmatch(text) or text in ("дата", "date")
        if not is_heading or any(MONTH.fullmatch(folded(cell)) for cell in grid.cells[row]):
            continue
        if len(grid.cells) > _MOST_ROWS_OF_A_MONTH:
            break
        below = enumerate(grid.cells[row + 1 :, column], row + 1)
        days = [index for index, cell in below if re.fullmatch(r"[0-3]?\d", cell.strip())]
        named = _months_in(" ".join(grid.cells[:row].ravel())) or _months_in(grid.sheet)
        if len(days) > 1 and len(named) == 1:
            month, cells = named.pop(), grid.cells.copy()
            cells[days, column] = [f"{month}-{int(cell):02}" for cell in cells[days, column]]
            return replace(grid, cells=cells)
    return grid


def _months_in(text: str) -> set[str]:
    pairs = re.findall(r"([^\W\d]+)[ .,-]*(20\d\d)(?!\d)", text)
    return {f"{year}-{month_named(name):02}" for name, year in pairs if month_named(name)}


def _with_year(grid: Grid) -> Grid:
    """Months under "Output in 2024", or on a sheet named 2024, become months of that year."""
    for turned in (False, True):
        cells = grid.cells.T if turned else grid.cells
        if len(cells) > _TOP_ROWS or not (found := _month_column(cells)):
            continue
        column, months = found
        rows = np.flatnonzero(months)
        years = set(_YEAR.findall(" ".join([*cells[: rows[0]].ravel(), *cells[rows[0] :, :column].ravel()])))
        is_beside_years = any(
            _YEAR.fullmatch(cell.strip()) for cell in cells[rows[0] - 1 :, : column + 1].ravel()
        )
        is_under_years = any(_YEAR.fullmatch(cell.strip()) for cell in cells[max(rows[0] - 1, 0)])
        years = years or set(_YEAR.findall(grid.sheet))
        is_once_each = len(set(months[rows])) == len(rows)
        if (
            len(years) == 1
            and is_once_each
            and not (is_beside_years or is_under_years or _is_simulated(grid))
        ):
            year, cells = years.pop(), cells.copy()
            cells[rows, column] = [f"{year}-{month:02}" for month in months[rows]]
            return replace(grid, cells=cells.T if turned else cells)
    return grid


def refuse_typical_year(grid: Grid, unit: OutputUnit | None, plant: Plant) -> None:
    """For a grid without dates. If it has the twelve months, the message gives the capacity factor that they imply."""
    for cells in (grid.cells, grid.cells[:_TOP_ROWS, :_TOP_ROWS].T):
        found = _month_column(cells)
        if not found or len(set(found[1].tolist()) - {0}) < 12:
            continue
        column, months = found
        message = Text(
            "its months have no year, as in a simulated typical year, and a simulation is not metering",
            "у месяцев нет года, как в расчётном типичном году, а расчёт — не данные приборов учёта",
        )
        kwh = _yearly_kwh(cells, column, np.flatnonzero(months), unit)
        factor = kwh / _HOURS_IN_A_YEAR / plant.capacity_kw if plant.capacity_kw else 0
        if 0.005 < factor <= 1:
            message += Text(
                ". It implies a capacity factor of {:.3g}%: leave the file out, and set project.capacity_factor={}",
                ". Ему соответствует КИУМ {:.3g}%: уберите файл и задайте project.capacity_factor={}",
            ).format(100 * factor, f"{factor:.4g}")
        elif kwh:
            message += Text(
                ". Its {:,.0f} kWh a year belong in project.capacity_factor",
                ". Его {:,.0f} кВт·ч в год задаются через project.capacity_factor",
            ).format(kwh)
        raise InputError(
            message
            + Text(". If the figures were metered, add their year", ". Если они измерены, добавьте год")
        )


def _is_simulated(grid: Grid) -> bool:
    return bool(vocabulary.SIMULATED.search(folded(" ".join([grid.sheet, *grid.cells[:_TOP_ROWS].ravel()]))))


def _month_column(cells: Cells) -> tuple[int, Integers] | None:
    """A column of months' names, or of their numbers under such a heading, and each row's month or 0."""
    for column in range(min(cells.shape[1], _FIRST_COLUMNS)):
        top = cells[:_TOP_ROWS, column]
        headings = [row for row, cell in enumerate(top) if MONTH.fullmatch(folded(cell))]
        if not headings and sum(bool(month_named(cell)) for cell in top) < 2:
            continue
        codes, distinct = factorize(cells[:, column])
        months = np.array([month_named(cell) or _month_numbered(cell) * bool(headings) for cell in distinct])[
            codes
        ]
        months[: headings[0] if headings else 0] = 0
        if months.any() and not months[0]:
            return column, months
    return None


def _month_numbered(cell: str) -> int:
    return int(cell) if re.fullmatch(r"0?[1-9]|1[0-2]", cell.strip()) else 0


def _yearly_kwh(cells: Cells, month_column: int, rows: Integers, asked: OutputUnit | None) -> float:
    """By the last column that is headed as output, since simulations go from the sunlight to the grid. Else 0."""
    for column in reversed(range(month_column + 1, cells.shape[1])):
        heading = folded(
            " ".join(cell for cell in cells[max(rows[0] - 2, 0) : rows[0], column] if not is_number(cell))
        )
        unit = asked or unit_named(heading)
        if (
            unit
            and not vocabulary.SELDOM_OUTPUT.search(heading)
            and not vocabulary.NEVER_OUTPUT.search(heading)
        ):
            values = np.nan_to_num(
                parse_numbers(cells[rows, column]).disambiguated(lambda read: read.max() > 1000).values
            )
            return unit.size * float(values.sum() if unit.is_energy else values.mean() * _HOURS_IN_A_YEAR)
    return 0.0
