"""One chosen series as energy over intervals, with every figure that was left out named."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

import numpy as np

from rumodel.core.arrays import Floats, Integers
from rumodel.core.errors import InputError
from rumodel.core.language import Text
from rumodel.market.metering import vocabulary
from rumodel.market.metering.counters import Column, differences_of
from rumodel.market.metering.intervals import Intervals, intervals_of, month_of, month_start
from rumodel.market.metering.limits import markers_among, within_capacity
from rumodel.market.metering.plant import Plant
from rumodel.market.metering.unit import OutputUnit, UnitError
from rumodel.market.series.candidates import Candidate
from rumodel.market.series.observations import Observations, observations_of
from rumodel.market.series.panel import labels_of, standing_columns
from rumodel.market.series.periods import STEPS, frequency_of
from rumodel.market.series.reader import check_cells
from rumodel.market.series.remarks import Remarks
from rumodel.market.series.vocabulary import EXPECTED
from rumodel.tables.dates import Precision
from rumodel.tables.grid import folded
from rumodel.tables.numbers import parse_numbers

_MOST_LABELLED = 5000  # rows; nobody labels hours as forecasts


@dataclass(frozen=True)
class Figures:
    intervals: Intervals
    unit: OutputUnit
    frequency: str
    step: int  # months to a figure
    count: int
    left_out: list[Text]  # markers and impossible figures, each by its date and cell


def figures_of(source: Candidate, unit: OutputUnit, plant: Plant, addends: int, remarks: Remarks) -> Figures:
    """`addends` is the number of series, this one included, that add up to the plant's output."""
    check_cells(source, remarks)
    remarks.note(*source.panel.dates.notes, *source.panel.notes)
    source = _without_other_rows(source, remarks)
    found = observations_of(
        source, lambda values: _is_plausible(values, source, unit, plant, addends), remarks
    )
    frequency, count = frequency_of(found.dates), len(found.values)
    is_marker = markers_among(found.values)
    left_out = _cells(found, np.flatnonzero(is_marker), frequency)
    if is_marker.all():
        raise InputError(
            Text("every figure is a no-data marker", "все значения — признаки отсутствия данных")
        )
    sound = found.take(np.flatnonzero(~is_marker)) if left_out else found
    size = unit.size * _sign(sound.values, remarks)

    one_unit = replace(plant, capacity_kw=plant.capacity_kw / addends) if plant.capacity_kw else plant
    intervals = _as_totals(sound, size, unit, frequency, one_unit, remarks)
    unit = unit._replace(is_cumulative=intervals is not None)
    if intervals is not None:
        found = sound
    elif frequency == "weekly":
        raise InputError(
            Text(
                "weeks do not add up to months and years: give hours, days, months or years",
                "из недель не складываются месяцы и годы: нужны часы, дни, месяцы или годы",
            )
        )
    else:  # a marker's row still shows the logger's step
        values = np.where(is_marker, 0, found.values) * size
        intervals = intervals_of(found.dates, values, frequency, unit.is_energy, remarks)
        intervals = intervals.take(~is_marker[intervals.rows])
    intervals, impossible = within_capacity(intervals, found.values, unit.is_energy, plant, remarks)
    if impossible.all():
        raise UnitError(
            Text(
                "read in {}, no figure is possible for this plant",
                "в единицах {} ни одно значение невозможно для этого объекта",
            ).format(unit.name)
        )
    left_out += _cells(found, intervals.rows[impossible], frequency)
    intervals = intervals.take(~impossible)
    return Figures(intervals, unit, frequency, _step(intervals, frequency), count, left_out)


def _without_other_rows(source: Candidate, remarks: Remarks) -> Candidate:
    """Without the rows that are labelled as a plan or a forecast, and a month's line among its days."""
    panel, rows = source.panel, source.at
    if len(rows) <= _MOST_LABELLED:
        labels = labels_of(standing_columns(panel)) or [""] * len(panel.date_cells)
        texts = [(labels[row], folded(panel.date_cells[row])) for row in rows]
        is_planned = np.array([any(map(EXPECTED.search, pair)) for pair in texts]) & panel.dates.found[rows]
        if is_planned.any():
            remarks.note(
                Text(
                    "rows that are labelled as a plan or a forecast are not metered: {:,}, the first in {}",
                    "строки с пометкой «план» или «прогноз» не учтены: {:,}, первая — {}",
                ).format(int(is_planned.sum()), panel.place(source.column, int(rows[is_planned.argmax()])))
            )
            rows = rows[~is_planned]
    precision = panel.dates.precision[rows]
    is_month, is_day = precision == Precision.MONTH, precision == Precision.DAY
    if is_month.any() and is_day.sum() > 2 * is_month.sum():
        months = panel.dates.months[rows]
        is_subtotal = is_month & np.isin(months, months[is_day])
        if is_subtotal.any():
            remarks.note(
                Text(
                    "a month's line among its days is not added",
                    "строка месяца среди его дней не суммируется",
                )
            )
            rows = rows[~is_subtotal]
    if not len(rows):
        raise InputError(Text("every row is a plan or a forecast", "все строки — план или прогноз"))
    return replace(source, at=rows)


def _is_plausible(values: Floats, source: Candidate, unit: OutputUnit, plant: Plant, addends: int) -> bool:
    """Only settles whether 1,234 is a thousand or one."""
    values = values[~markers_among(values)]
    has_decimals = values % 1 != 0
    if has_decimals.any() and values[~has_decimals].max(initial=0) > 3 * values[has_decimals].max():
        return False  # 500 beside 1.500: whole numbers stop where the marks begin
    if plant.capacity_kw is None or not len(values):
        return True
    dates = source.panel.dates.take(source.at)
    months = np.unique(dates.months[dates.found])
    step = (
        np.median(np.diff(months))
        if len(months) > 1
        else 12
        if dates.usual_precision == Precision.YEAR
        else 1
    )
    hours = 730 * step * len(months) / len(values) if unit.is_energy else 1
    if len(values) > 1 and (unit.is_cumulative or vocabulary.CUMULATIVE.search(source.words)):
        values = np.abs(np.diff(values))
    return bool(0.003 < abs(values.mean()) * unit.size * addends / hours / plant.capacity_kw <= 1)


def _sign(values: Floats, remarks: Remarks) -> int:
    """Some meters count what is sent to the grid as negative."""
    sent, taken = -values[values < 0].sum(), values[values > 0].sum()
    if sent <= 10 * taken or (values < 0).mean() < 0.25:
        return 1
    remarks.warn(
        Text(
            "nearly all the energy is negative, so the sign is turned, as for a meter that counts export so",
            "почти вся энергия отрицательна, поэтому знак обращён, как для счётчика, который так учитывает отдачу",
        )
    )
    return -1


def _as_totals(
    found: Observations, size: float, unit: OutputUnit, frequency: str, plant: Plant, remarks: Remarks
) -> Intervals | None:
    source = found.source
    heading = (
        source.words
        if vocabulary.CUMULATIVE.search(source.words)
        else f"{source.words}; {_title_of_totals(source)}"
    )
    ratio, opening = 1.0, None
    if unit.is_cumulative or vocabulary.READING.search(heading):
        ratio = _meter_ratio(found)
        if not vocabulary.AT_START.search(source.words):
            openings = [
                values[0] for values in _beside(found, vocabulary.AT_START) if values[0] <= found.values[0]
            ]
            opening = float(openings[0]) * size * ratio if len(openings) == 1 else None
    column = Column(found.dates, found.values * size * ratio, frequency, heading, opening)
    intervals = differences_of(column, unit, plant, remarks)
    if intervals is not None and ratio != 1:
        remarks.note(
            Text(
                "the readings are multiplied by the meter's ratio, {:,.10g}",
                "показания умножены на коэффициент трансформации {:,.10g}",
            ).format(ratio)
        )
    return intervals


def _title_of_totals(source: Candidate) -> str:
    """The title, if it can be about this series alone."""
    return source.context if sum(column.numeric for column in source.panel.columns) == 1 else ""


def _beside(found: Observations, heading: re.Pattern[str]) -> list[Floats]:
    """The numbers in the same rows of the other columns with such a heading."""
    panel = found.source.panel
    columns = [one for one in panel.columns if one.numeric and one is not found.source.column]
    return [
        parse_numbers(column.cells[found.at], panel.decimal_mark).values
        for column in columns
        if heading.search(column.words)
    ]


def _meter_ratio(found: Observations) -> float:
    """A meter behind current and voltage transformers shows only a fraction of the energy."""
    ratios = {
        float(value)
        for values in _beside(found, vocabulary.METER_RATIO)
        for value in np.unique(values[values > 0])
    }
    if len(ratios) > 1:
        raise InputError(
            Text(
                "the meter has more than one ratio: multiply the readings out, and give the energy of each period",
                "у счётчика несколько коэффициентов: пересчитайте показания и укажите энергию за каждый период",
            )
        )
    in_title = re.search(
        rf"(?:{vocabulary.METER_RATIO.pattern})\W{{0,4}}(?P<ratio>\d+( \d\d\d)*)(?![\d/.,]\d)",
        found.source.context,
    )
    return ratios.pop() if ratios else float(in_title["ratio"].replace(" ", "")) if in_title else 1.0


def _step(intervals: Intervals, frequency: str) -> int:
    """Totals that are read in mid-year do not divide into calendar years."""
    step = STEPS.get(frequency, 1)
    return (
        step
        if step > 1 and (month_start(month_of(intervals.end) // step * step) == intervals.end).all()
        else 1
    )


def _cells(found: Observations, indices: Integers, frequency: str) -> list[Text]:
    dates, length = found.dates, {"yearly": 4, "quarterly": 7, "monthly": 7, "hourly": 16}.get(frequency, 10)
    cells = []
    for index in indices:
        hour, minute = divmod(int(dates.second[index]) // 60, 60)
        moment = f"{dates.year[index]}-{dates.month[index]:02}-{dates.day[index]:02} {hour:02}:{minute:02}"
        cells.append(moment[:length] + " (" + found.shown(index) + ")")
    return cells
