"""A file's series of output as logs in kWh or kW, with what the words and the columns beside them say."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from rumodel.core.arrays import Floats, Integers, Mask, pd
from rumodel.core.errors import InputError, naming, quoted
from rumodel.core.language import Text, first_few
from rumodel.core.messages import Message
from rumodel.core.provenance import SourceFile
from rumodel.market.metering.columns import OPENING, OUTPUT, RATIO, SHARE, are_turbines, is_counter, schema_of
from rumodel.market.metering.counters import Counter
from rumodel.market.metering.format_80020 import read_80020
from rumodel.market.metering.hours import STEADY, Clock
from rumodel.market.metering.intervals import DAY, HOUR, Log, day_name, frequency_of, period_name
from rumodel.market.metering.limits import AS_IS, Plant, markers_among
from rumodel.market.series.options import ReadOptions
from rumodel.readers import Grid, Reading, Series, Taken, extract, propose, question
from rumodel.readers.periods import NO_OFFSET, YEAR
from rumodel.readers.words import folded, says, spellings

_MOST_LABELLED = 5000  # rows; nobody labels hours as forecasts
_RESULTS = ("generation", "metered output")  # the lines of a result, which are in kWh


@dataclass(frozen=True)
class Channel:
    """One series of figures. The values of its `log` are as typed, and `size` makes them kWh or kW."""

    name: str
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
    cell: Callable[[int], str] = lambda row: ""
    shares: dict[int, float] = field(default_factory=dict)  # of each year's output, by the row of its figure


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
        return frequency_of(max((channel.log for channel in self.channels), key=lambda log: len(log.values)))

    @property
    def column(self) -> str:
        names = [channel.name[:60] for channel in self.channels]
        return " + ".join(names if len(names) < 3 else [names[0], "…", names[-1]])


def meter_part(paths: Sequence[Path], options: ReadOptions, told: list[Message]) -> Part:
    file, points = read_80020(paths, options.column)
    layout = Text("meter format 80020, channel 02", "формат 80020, канал 02")
    channels = [
        Channel(name, *_log(frame, options.as_is, told), _listed(frame)) for name, frame in points.items()
    ]
    how = Text("{}; figures from {} (kWh)", "{}; значения из {} (кВт·ч)")
    names = first_few(list(map(quoted, points)), 4)
    told.append(Message("how_read", how.format(layout, names), severity="reading", place=file.name))
    return Part(file, file.name, layout, "", channels)


def table_parts(grids: list[Grid], options: ReadOptions, plant: Plant, told: list[Message]) -> Iterator[Part]:
    file, top = grids[0].source, [folded(cell) for cell in grids[0].cells[0]]
    assert file is not None
    unit = re.sub(
        "|".join(spellings(f"output.{key}").pattern for key in ("running_total", "per_period")),
        "",
        folded(options.unit or ""),
    )
    is_a_result = file.path is None and top[0] == "year" and any(name in top for name in _RESULTS)
    choices = replace(options.choices, unit=unit.strip() or options.unit or ("kWh" if is_a_result else None))
    reading = propose(grids, schema_of(options.scenario), choices)
    count = sum(one.field.name == OUTPUT for one in reading.taken)
    reading = replace(reading, taken=[_with_marks_settled(one, count, plant) for one in reading.taken])
    frame = extract(reading, as_is=options.as_is)
    told += [replace(reading, taken=reading.taken[:count]).note.at(file.name), *frame.attrs["skipped"]]
    frames = (
        {own["series"].iloc[0]: own for _, own in frame.groupby("series")}
        if len(reading.taken) > 1
        else {0: frame}
    )
    outputs = [(index, one) for index, one in enumerate(reading.taken[:count]) if index in frames]
    is_one_part = are_turbines([one.series for _, one in outputs])
    for table in reading.tables[:1] if is_one_part else reading.tables:
        own = [(index, one) for index, one in outputs if is_one_part or one.series.table is table]
        channels = [_channel(reading, frames, index, options, told) for index, _ in own]
        if channels := [channel for channel in channels if len(channel.log.values)]:
            if not options.as_is:
                _refuse_doubtful(own[0][1].series)
            sheets = ", ".join(dict.fromkeys(one.series.table.grid.sheet for _, one in own))
            yield Part(file, grids[0].name, grids[0].form, sheets, channels)


def _with_marks_settled(taken: Taken, turbines: int, plant: Plant) -> Taken:
    """The plant's size may show whether 2,900 is thousands."""
    series, capacity_kw = taken.series, plant.capacity_kw
    if taken.field.name != OUTPUT or capacity_kw is None or not series.numbers.doubtful.any():
        return taken
    span = np.ptp(
        np.append(series.periods.start, series.periods.end)[np.tile(series.periods.has(YEAR), 2)].astype(int)
    )

    def is_possible(values: Floats) -> bool:
        values = values[~markers_among(values)]
        kwh = np.abs(np.diff(values)).sum() if is_counter(series.name) else abs(values.sum())
        mean_kw = kwh * HOUR / max(span, 1) if taken.measure.energy else abs(values.mean())
        return bool(0.003 < turbines * taken.measure.size * mean_kw / capacity_kw <= 1)

    return replace(taken, numbers=series.numbers.disambiguated(is_possible))


def _channel(
    reading: Reading, frames: dict[int, pd.DataFrame], index: int, options: ReadOptions, told: list[Message]
) -> Channel:
    taken, frame = reading.taken[index], frames[index]
    series, table = taken.series, taken.series.table
    rows, columns = frame["row"].to_numpy(), frame["column"].to_numpy()
    frame = frame.assign(value=frame["value"].where(~_planned(taken, rows, told)) / taken.measure.size)
    with naming(table.grid.name):
        log, clock, ends_at_24 = _log(frame, options.as_is, told)
    told += [warning.changed(place=Path(table.grid.name).name) for warning in table.hidden_among(rows)]

    def beside(name: str) -> Floats:
        """The figures of another field, in the order of the log."""
        for other, one in enumerate(reading.taken):
            if one.field.name == name and one.series.table is table and one.series.labels == series.labels:
                by_row = frames[other].drop_duplicates("row").set_index("row")["value"]
                percent = 100 if one.numbers.percent.any() else 1
                return by_row.reindex(rows[log.rows]).to_numpy() / percent
        return np.full(len(log.rows), np.nan)

    def cell(at: int) -> str:
        return (
            table.grid.place(table.start + rows[at], columns[at])
            + ": "
            + quoted(table.cells[rows[at], columns[at]])
        )

    is_alone = (
        sum(map(table.holds_numbers, set(range(len(table.header))) - set(series.timeline.columns))) == 1
    )
    heading = f"{series.name}; {series.context}" if is_alone and not is_counter(series.name) else series.name
    opening, shares = beside(OPENING)[:1], beside(SHARE)
    counter = Counter(
        is_stated=is_counter(heading),
        is_reading=says("output.reading", heading),
        at_start=says("output.at_start", heading),
        at_end=says("output.at_end", heading),
        since_january=says("output.since_january", heading),
        opening=float(opening[0]) if (opening <= log.values[:1]).any() else None,
    )
    return Channel(
        name=series.caption or table.letter(series.columns[0]),
        log=log,
        clock=clock,
        ends_at_24=ends_at_24,
        listed=_listed(frame),
        unit=taken.unit,
        size=taken.measure.size,
        is_energy=bool(taken.measure.energy),
        counter=counter,
        is_counter_by_the_hour=says("output.inverter_counter", series.name),
        ratio=_ratio(beside(RATIO), series.context) if counter.is_reading else 1,
        cell=cell,
        shares=dict(
            zip(log.rows[np.isfinite(shares)].tolist(), shares[np.isfinite(shares)].tolist(), strict=True)
        ),
    )


def _listed(frame: pd.DataFrame) -> tuple[int, int]:
    days = frame["period"].dropna().to_numpy("datetime64[s]").astype(np.int64)
    return (int(days.min()), int(days.max()) + DAY) if len(days) else (0, 0)


def _planned(taken: Taken, rows: Integers, told: list[Message]) -> Mask:
    table = taken.series.table
    if len(rows) > _MOST_LABELLED:
        return np.zeros(len(rows), dtype=bool)
    columns = [
        at
        for at in range(len(table.header))
        if not table.holds_numbers(at) or at in taken.series.timeline.columns
    ]
    found = np.array(
        [any(says("output.planned", cell) for cell in table.cells[row, columns]) for row in rows]
    )
    reason = Text("a plan or a forecast", "план или прогноз")
    told += [table.at(Message("skipped_row", reason, severity="reading"), row) for row in rows[found]]
    return found


def _log(frame: pd.DataFrame, as_is: bool, told: list[Message]) -> tuple[Log, Clock, bool]:
    """The dated figures in order of time, once each."""
    rows = np.flatnonzero(frame["period"].notna() & frame["value"].notna())
    seconds, offsets = frame["second"].to_numpy()[rows], frame["offset"].to_numpy()[rows]
    start, end = (frame[name].to_numpy("datetime64[s]")[rows].astype(np.int64) for name in ("period", "end"))
    start += np.maximum(seconds, 0)
    if (is_bare := (seconds < 0) & (end - start == DAY)).any() and seconds.max() < DAY:
        early = start[(seconds > 0) & (seconds <= HOUR)] // DAY * DAY
        is_midnight = is_bare & np.isin(start, early) & ~np.isin(start, start[seconds == 0])
        end = np.where(is_midnight, start, end)  # a spreadsheet leaves out the time at midnight
    end += np.where((end - start >= 240) & np.isin(-end % 300, (1, 60)), -end % 300, 0)  # 00:00-00:29
    shifts = np.zeros(len(rows), dtype=np.int64)
    if len(rows) and (offsets != NO_OFFSET).all():
        shifts += 60 * (offsets - offsets[start.argmin()])
    log, clock = Log(start - shifts, end - shifts, frame["value"].to_numpy()[rows], rows), STEADY
    if (np.diff(log.start) <= 0).any():
        order = np.lexsort((-log.end, log.start))
        log, shifts = log.take(order), shifts[order]
    if len(changes := np.flatnonzero(np.diff(shifts)) + 1):
        clock = Clock(log.start[changes] + shifts[changes], np.append(0, shifts[changes]))
    ends_at_24 = bool(len(rows) and seconds.max() >= DAY and seconds.min() > 0)
    return _once_each(_without_subtotals(log, told), as_is, told), clock, ends_at_24


def _without_subtotals(log: Log, told: list[Message]) -> Log:
    """A period that holds several shorter ones is their total."""
    if not (log.end[:-2] > log.start[2:]).any():
        return log
    is_total = np.append(
        (log.end[:-2] > log.start[2:]) & ((log.end - log.start)[:-2] > (log.end - log.start)[2:]),
        [False, False],
    )
    reason = Text("a total of the rows within its period", "итог по строкам своего периода")
    for start, end in zip(log.start[is_total][:100], log.end[is_total], strict=False):
        told.append(Message("skipped_row", reason, severity="reading", place=period_name(start, end)))
    return log.take(~is_total)


def _once_each(log: Log, as_is: bool, told: list[Message]) -> Log:
    is_first = np.append(True, np.diff(log.start) > 0)[: len(log.start)]
    if is_first.all():
        return log
    groups = np.cumsum(is_first) - 1
    means = np.bincount(groups, log.values) / np.bincount(groups)
    if (differing := np.flatnonzero(~np.isclose(log.values, means[groups]))).size and not as_is:
        moment = (
            str(np.datetime64(int(log.start[differing[0]]), "s"))
            .replace("T", " ")[:16]
            .removesuffix(" 00:00")
        )
        finding = Text("{} has several figures, which differ.", "у {} несколько разных значений.").format(
            moment
        )
        remedy = Text(
            "Remove one, add a column that tells them apart, or take their mean with {}.",
            "Удалите лишнее, добавьте столбец, который их различает, или возьмите среднее: {}.",
        )
        raise InputError(Message("repeated_period", finding, remedy, [AS_IS]))
    again = Text("the period comes again", "период повторяется")
    for start in log.start[~is_first][:100]:
        told.append(Message("skipped_row", again, severity="reading", place=day_name(start)))
    return replace(log.take(is_first), values=means)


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
        code, finding = (
            "simulated",
            Text(
                "the table says that it is a simulation, which is not metering",
                "в таблице сказано, что это расчёт, а не данные приборов учёта",
            ),
        )
    elif blank and says("output.turbine", series.heading):
        code, finding = (
            "blank_turbines",
            Text(
                "these columns hold no numbers, and would count as no output: {}",
                "в этих столбцах нет чисел, и выработка по ним была бы нулевой: {}",
            ).format(first_few(blank, 6)),
        )
    else:
        return
    raise InputError(question(code, finding, [AS_IS]).at(table.grid.name))
