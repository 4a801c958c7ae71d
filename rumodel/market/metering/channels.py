"""A file's series of output as logs in kWh or kW, with what the words and the columns beside them say."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from pathlib import Path

import numpy as np

from rumodel.core.arrays import Floats, pd
from rumodel.core.errors import InputError, naming, quoted
from rumodel.core.language import Text, first_few
from rumodel.core.messages import Message
from rumodel.core.provenance import SourceFile
from rumodel.market.metering.columns import OPENING, OUTPUT, RATIO, SHARE, are_turbines, is_counter, schema_of
from rumodel.market.metering.counters import Counter
from rumodel.market.metering.format_80020 import read_80020
from rumodel.market.metering.hours import Clock
from rumodel.market.metering.intervals import Log, named
from rumodel.market.metering.limits import AS_IS, Plant, markers_among
from rumodel.market.series.options import ReadOptions
from rumodel.market.series.remarks import Remarks
from rumodel.readers import Grid, Reading, Series, Taken, extract, propose, question
from rumodel.readers.figures import DAY, HOUR, TOTALS, Figures, skipped_rows
from rumodel.readers.periods import NO_OFFSET, YEAR
from rumodel.readers.words import folded, says, spellings

_MOST_LABELLED = 5000  # rows; nobody labels hours as forecasts
_RESULTS = ("generation", "metered output")  # the lines of a result, which are in kWh


@dataclass(frozen=True)
class Channel:
    """One series of figures. The values of its `log` are as typed, and `size` makes them kWh or kW."""

    name: str
    figures: Figures
    log: Log
    clock: Clock
    ends_at_24: bool  # its times run from 1 to 24, and so close their intervals
    listed: tuple[int, int]  # the start and end of its rows, blank ones too
    unit: str = "kWh"
    size: float = 1
    is_energy: bool = True
    counter: Counter = field(default_factory=Counter)
    is_counter_by_the_hour: bool = False
    ratio: float = 1  # a meter behind transformers shows only a fraction of the energy
    shares: Floats | None = None  # of its year's output, for each of the figures


@dataclass(frozen=True)
class Part:
    """The output over one stretch of time, as the channels that add up to it."""

    file: SourceFile
    place: str  # for messages
    layout: str
    sheet: str
    channels: list[Channel]

    @cached_property
    def frequency(self) -> str:
        return max((channel.figures for channel in self.channels), key=lambda one: len(one.values)).frequency

    @property
    def column(self) -> str:
        names = [channel.name[:60] for channel in self.channels]
        return " + ".join(names if len(names) < 3 else [names[0], "…", names[-1]])


def meter_parts(paths: Sequence[Path], options: ReadOptions, remarks: Remarks) -> Iterator[Part]:
    file, points = read_80020(paths, options.column)
    layout = Text("meter format 80020, channel 02", "формат 80020, канал 02")
    how = layout + Text("; figures from ", "; значения из ") + first_few(list(map(quoted, points)), 4)
    remarks.add(Message("how_read", how, severity="reading", place=file.name))
    channels = [
        _logged(name, frame, Figures(frame, [], remarks.skipped), options.as_is)
        for name, frame in points.items()
        if frame["value"].notna().any()
    ]
    if channels:
        yield Part(file, file.name, layout, "", channels)


def table_parts(grids: list[Grid], options: ReadOptions, plant: Plant, remarks: Remarks) -> Iterator[Part]:
    file, top = grids[0].source, [folded(cell) for cell in grids[0].cells[0]]
    unit = spellings("output.per_period").sub("", folded(options.unit or ""))
    unit = spellings("output.running_total").sub("", unit).strip()
    is_a_result = file.path is None and top[0] == "year" and any(name in top for name in _RESULTS)
    choices = replace(options.choices, unit=unit or options.unit or ("kWh" if is_a_result else None))
    reading = propose(grids, schema_of(options.scenario), choices)
    outputs = [one for one in reading.taken if one.field.name == OUTPUT]  # they come first
    reading = replace(reading, taken=[_with_marks_settled(one, len(outputs), plant) for one in reading.taken])
    frame = extract(reading, as_is=options.as_is)
    remarks.add(replace(reading, taken=outputs).note.at(file.name))
    remarks.skipped += skipped_rows(frame)
    edges = np.searchsorted(frame["series"], range(len(reading.taken) + 1))
    frames = [frame.iloc[first:end] for first, end in pairwise(edges)]
    is_one_part = are_turbines([one.series for one in outputs])
    for table in reading.tables[:1] if is_one_part else reading.tables:
        own = [index for index, one in enumerate(outputs) if is_one_part or one.series.table is table]
        if channels := [*filter(None, (_channel(reading, frames, at, options.as_is, remarks) for at in own))]:
            if not options.as_is:
                _refuse_doubtful(outputs[own[0]].series)
            sheets = ", ".join(dict.fromkeys(outputs[at].series.table.grid.sheet for at in own))
            yield Part(file, grids[0].name, grids[0].form, sheets, channels)


def _with_marks_settled(taken: Taken, turbines: int, plant: Plant) -> Taken:
    """The plant's size may show whether 2,900 is thousands."""
    series, capacity_kw = taken.series, plant.capacity_kw
    if taken.field.name != OUTPUT or capacity_kw is None or not series.numbers.doubtful.any():
        return taken
    dated = series.periods.take(np.flatnonzero(series.periods.has(YEAR)))
    span = np.ptp(np.append(dated.start, dated.end).astype(np.int64))

    def is_possible(values: Floats) -> bool:
        values = values[~markers_among(values)]
        kwh = np.abs(np.diff(values)).sum() if is_counter(series.name) else abs(values.sum())
        mean_kw = kwh * HOUR / max(span, 1) if taken.measure.energy else abs(values.mean())
        return bool(0.003 < turbines * taken.measure.size * mean_kw / capacity_kw <= 1)

    return replace(taken, numbers=series.numbers.disambiguated(is_possible))


def _channel(
    reading: Reading, frames: list[pd.DataFrame], index: int, as_is: bool, remarks: Remarks
) -> Channel | None:
    taken, frame = reading.taken[index], frames[index]
    series, table = taken.series, taken.series.table
    figures = Figures(frame, [one.series.table for one in reading.taken], remarks.skipped)
    if 0 < len(figures.values) <= _MOST_LABELLED:
        is_planned = [
            any(says("output.planned", cell) for cell in row) for row in table.cells[figures["row"]]
        ]
        figures.skip(np.array(is_planned), Text("a plan or a forecast", "план или прогноз"))
    if not len(figures.values):
        return None
    figures.columns["value"] = figures.values / taken.measure.size  # markers are known as they are typed
    with naming(table.grid.name):
        channel = _logged(series.caption or table.letter(series.columns[0]), frame, figures, as_is)
    hidden = table.hidden_among(figures["row"])
    remarks.add(*(warning.changed(place=Path(table.grid.name).name) for warning in hidden))

    def beside(name: str) -> Floats:
        """The figures of another field in the same rows."""
        for other, one in zip(frames, reading.taken, strict=True):
            if one.field.name == name and one.series.table is table and one.series.labels == series.labels:
                by_row = other.drop_duplicates("row").set_index("row")["value"]
                return by_row.reindex(figures["row"]).to_numpy() / (100 if one.numbers.percent.any() else 1)
        return np.full(len(figures.values), np.nan)

    undated = set(range(len(table.header))) - set(series.timeline.columns)
    is_alone = sum(map(table.holds_numbers, undated)) == 1  # and so the title is about it
    heading = f"{series.name}; {series.context}" if is_alone and not is_counter(series.name) else series.name
    opening, shares = beside(OPENING)[0], beside(SHARE)
    counter = Counter(
        is_stated=is_counter(heading),
        is_reading=says("output.reading", heading),
        at_start=says("output.at_start", heading),
        at_end=says("output.at_end", heading),
        since_january=says("output.since_january", heading),
        opening=float(opening) if opening <= figures.values[0] else None,
    )
    return replace(
        channel,
        unit=taken.unit,
        size=taken.measure.size,
        is_energy=bool(taken.measure.energy),
        counter=counter,
        is_counter_by_the_hour=says("output.inverter_counter", series.name),
        ratio=_ratio(beside(RATIO), series.context) if counter.is_reading else 1,
        shares=np.nan_to_num(shares, nan=1) if np.isfinite(shares).any() else None,
    )


def _logged(name: str, frame: pd.DataFrame, figures: Figures, as_is: bool) -> Channel:
    """The figures in order of time, once each, in kWh."""
    seconds, start = figures["second"], figures["period"] + np.maximum(figures["second"], 0)
    if (is_bare := figures["end"] - start == DAY).any() and 0 < seconds.max() < DAY:
        # A spreadsheet leaves out the time at midnight.
        early = figures["period"][(seconds > 0) & (seconds <= HOUR)]
        is_midnight = is_bare & np.isin(start, early) & ~np.isin(start, start[seconds == 0])
        figures.columns["end"] = np.where(is_midnight, start, figures["end"])
    lengths = figures["end"] - start
    if (is_long := lengths > 2 * lengths.min()).any():  # one that holds shorter periods is their total
        first, end = np.searchsorted(np.unique(start), [start, figures["end"]])
        figures.skip(is_long & (end - first > 1), TOTALS)
    if (conflict := figures.keep_once_each()) and not as_is:
        remedy = Text(
            "Remove one, add a column that tells them apart, or take their mean with {}.",
            "Удалите лишнее, добавьте столбец, который их различает, или возьмите среднее: {}.",
        )
        raise InputError(Message("repeated_period", conflict.finding, remedy, [AS_IS]))

    seconds, offsets = figures["second"], figures["offset"]
    start, end = figures["period"] + np.maximum(seconds, 0), figures["end"]
    end = end + np.where((end - start >= 240) & np.isin(-end % 300, (1, 60)), -end % 300, 0)  # 00:00-00:29
    shifts = 60 * (offsets - offsets[0]).astype(np.int64) * (offsets != NO_OFFSET).all()
    log = Log(start - shifts, end - shifts, figures.values, np.arange(len(start)))
    log = log.take(np.argsort(log.start, kind="stable"))
    changes = log.rows[np.flatnonzero(np.diff(shifts[log.rows])) + 1]
    days = frame["period"].dropna().to_numpy().view(np.int64)
    return Channel(
        name=name,
        figures=figures,
        log=log,
        clock=Clock(start[changes], np.append(0, shifts[changes])),
        ends_at_24=bool(seconds.max() >= DAY and seconds.min() > 0),
        listed=(int(days.min()), int(days.max()) + DAY),
    )


def _ratio(in_column: Floats, title: str) -> float:
    ratios = set(in_column[in_column > 0].tolist())
    if len(ratios) > 1:
        finding = Text("the meter has more than one ratio.", "у счётчика несколько коэффициентов.")
        remedy = Text("Give the energy of each period.", "Укажите энергию за каждый период.")
        raise InputError(Message("several_ratios", finding, remedy))
    stated = rf"(?:{spellings('output.ratio').pattern})\W{{0,4}}(?P<ratio>\d+( \d\d\d)*)(?![\d/.,]\d)"
    in_title = re.search(stated, folded(title))
    return ratios.pop() if ratios else float(in_title["ratio"].replace(" ", "")) if in_title else 1


def _refuse_doubtful(series: Series) -> None:
    """A simulation, and a turbine's column that is there but blank."""
    table, serial = series.table, spellings("output.serial_number")
    stem = serial.sub("", folded(series.heading))
    alike = [at for at, heading in enumerate(table.header) if serial.sub("", folded(heading)) == stem]
    blank = [quoted(table.header[at]) for at in alike if not len(table.sample(at))]
    if says("output.simulated", f"{series.name} {series.context}"):
        finding = Text("the table is a simulation, and not metering", "таблица — расчёт, а не данные учёта")
        raise InputError(question("simulated", finding, [AS_IS]).at(table.grid.name))
    if blank and says("output.turbine", series.heading):
        finding = Text("these columns are blank, as if idle: ", "эти столбцы пусты, как при простое: ")
        raise InputError(question("blank_turbines", finding + named(blank), [AS_IS]).at(table.grid.name))
