"""Reading metered output, step by step: choose the series, settle the unit, make hours, then months."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from rumodel.core.errors import InputError, naming
from rumodel.core.language import Text, first_few, join
from rumodel.core.messages import Message
from rumodel.market.metering.columns import Addends, choose_output
from rumodel.market.metering.figures import Figures, figures_of
from rumodel.market.metering.intervals import DAY, HOUR, Hours, month_of, period_name
from rumodel.market.metering.joining import added, joined
from rumodel.market.metering.limits import check_size
from rumodel.market.metering.months import metered_months, named
from rumodel.market.metering.plant import Plant
from rumodel.market.metering.record import Metering
from rumodel.market.metering.result import OutputSeries
from rumodel.market.metering.unit import (
    KWH,
    UNITS,
    OutputUnit,
    UnitError,
    unit_asked,
    unit_named,
    unit_stated,
)
from rumodel.market.metering.whole_years import is_a_results_column, years_in_part
from rumodel.market.metering.yearless import refuse_typical_year, with_dates_from_title
from rumodel.market.metering.years import MeteredYears
from rumodel.market.series.candidates import Candidate
from rumodel.market.series.options import ReadOptions
from rumodel.market.series.reader import candidates_of, where
from rumodel.market.series.remarks import Remarks
from rumodel.tables import TableFile, TableSource, read_file


@dataclass(frozen=True)
class _Part:
    """The output over one stretch of time: a file, or one of its sheets."""

    file: TableFile
    addends: Addends

    @property
    def column(self) -> str:
        names = [(one.label or one.position)[:60] for one in self.addends]
        return " + ".join(names if len(names) < 3 else [names[0], "…", names[-1]])


def read_output(
    sources: Sequence[TableSource], options: ReadOptions, capacity_mw: float | None
) -> OutputSeries:
    """Metered output by itself, as `rumodel series` shows it."""
    plant = Plant(capacity_mw and 1000 * capacity_mw, capacity_setting="--capacity-mw")
    series = read_for_plant(sources, options, plant)
    unchecked = Text(
        "without --capacity-mw there is no capacity factor, and nothing is checked against the plant's size",
        "без --capacity-mw КИУМ не рассчитывается, а значения не сверяются с мощностью объекта",
    )
    outages = MeteredYears(series.metering).about_zeros()
    return replace(
        series,
        notes=series.notes + [unchecked] * (capacity_mw is None),
        warnings=[*series.warnings, *outages],
    )


def read_for_plant(sources: Sequence[TableSource], options: ReadOptions, plant: Plant) -> OutputSeries:
    remarks, parts = Remarks(), []
    for source in sources:
        file = read_file(source, options.sheet)
        with naming(file.name):
            chosen = choose_output(_candidates(file, options, plant), options, remarks)
        parts += [_Part(file, addends) for addends in chosen]
    try:
        return _measured(parts, unit_asked(options.unit) if options.unit else None, plant, remarks)
    except UnitError as error:
        place = where(parts[0].file, parts[0].addends[0]) if len(parts) == 1 else _file_names(parts)
        raise InputError(place + ": " + error.message + _units_that_fit(parts, plant)) from None


def _file_names(parts: Sequence[_Part]) -> str:
    return first_few(list(dict.fromkeys(part.file.name for part in parts)), 3)


def _candidates(file: TableFile, options: ReadOptions, plant: Plant) -> list[Candidate]:
    try:
        return candidates_of(replace(file, grids=list(map(with_dates_from_title, file.grids))), options)
    except InputError:
        for grid in file.grids:
            refuse_typical_year(grid, unit_named(options.unit or ""), plant)
        raise


def _units_that_fit(parts: Sequence[_Part], plant: Plant) -> Text:
    """An offer of each `--unit` with which the files are read."""

    def fits(unit: OutputUnit) -> bool:
        try:
            _measured(parts, unit, plant, Remarks())
        except InputError:
            return False
        return True

    fitting = [unit for unit in UNITS if fits(unit)]
    totals = (unit._replace(is_cumulative=True) for unit in UNITS if unit.is_energy and unit not in fitting)
    offers = [f"--unit {unit.name}" for unit in fitting] + [
        f'--unit "{unit.name}"' for unit in totals if fits(unit)
    ]
    if not offers:
        return Text(". No unit fits these figures", ". К этим значениям не подходит ни одна единица")
    return Text(". The figures would fit {}", ". К значениям подходит {}").format(
        join(Text(" or ", " или "), offers)
    )


def _measured(
    parts: Sequence[_Part], asked: OutputUnit | None, plant: Plant, remarks: Remarks
) -> OutputSeries:
    figures = [[_figures(part, one, asked, plant, remarks) for one in part.addends] for part in parts]
    labels = [
        Text("{} ('{}', {})", "{} ('{}', {})").format(
            part.file.source_file.name, part.column, own[0].unit.name
        )
        for part, own in zip(parts, figures, strict=True)
    ]
    every = [one for own in figures for one in own]
    if left_out := [cell for one in every for cell in one.left_out]:
        remarks.warn(
            Text(
                "these figures are no-data markers or more than the plant can make or use, and count as gaps: {}",
                "эти значения означают отсутствие данных или невозможны для объекта и считаются пропусками: {}",
            ).format(named(left_out))
        )
    hours = joined([added([Hours.of(one.intervals) for one in own]) for own in figures], labels)
    with_output = np.flatnonzero(hours.kwh)
    first_idle = (int(with_output[-1]) // 24 + 1) * 24 if len(with_output) else 0
    if_idle = {}
    if hours.known[first_idle + 1 :].any():
        first_month = month_of(hours.time_of(first_idle))
        with_zeros = metered_months(hours, plant, Remarks()).kwh
        if_idle = {month: kwh for month, kwh in with_zeros.items() if month >= first_month}
        hours.known[first_idle:] = 0
    months = metered_months(hours, plant, remarks)
    if not months.kwh:
        problem = Text("no month is metered", "нет ни одного месяца с достаточными данными")
        raise InputError(_file_names(parts) + ": " + join("; ", [problem, *remarks.warnings[-2:]]))
    step, first = max(one.step for one in every), every[0]
    check_size(months.kwh, step, first.unit.name, plant, remarks)
    in_part: dict[int, tuple[float, float] | None] = {}
    for part, own in zip(parts, figures, strict=True):
        if own[0].step == 12:
            in_part |= years_in_part(part.addends[0], months.kwh, remarks)
    metering = Metering(
        months=months.kwh,
        step=step,
        source=join(" + ", dict.fromkeys(labels)),
        notes=[Message("output_read", text, severity="reading") for text in remarks.notes],
        warnings=[Message("output_doubtful", text) for text in remarks.warnings],
        files=list(dict.fromkeys(part.file.source_file for part in parts)),
        typed=in_part,
        if_idle=if_idle,
    )
    start, end = min(one.intervals.start[0] for one in every), max(one.intervals.end[-1] for one in every)
    first_day, last_day = (
        period_name(time // DAY * DAY, time // DAY * DAY + DAY) for time in (start, end - 1)
    )
    is_sub_hourly = np.median(first.intervals.end - first.intervals.start) < HOUR
    return OutputSeries(
        metering=metering,
        months=months,
        capacity_mw=plant.capacity_kw and plant.capacity_kw / 1000,
        layout=parts[0].file.dialect + "; " + parts[0].addends[0].panel.shape,
        sheet=", ".join(
            filter(None, dict.fromkeys(one.panel.grid.sheet for part in parts for one in part.addends))
        ),
        column=parts[0].column,
        unit=first.unit.name,
        frequency="sub-hourly" if is_sub_hourly else first.frequency,
        count=sum(one.count for one in every),
        first=first_day,
        last=last_day,
        left_out=left_out,
        skipped=remarks.skipped,
        notes=remarks.notes,
        warnings=remarks.warnings,
    )


def _figures(
    part: _Part, source: Candidate, asked: OutputUnit | None, plant: Plant, remarks: Remarks
) -> Figures:
    unit = asked or unit_stated(source)
    if unit is None and part.file.path is None and is_a_results_column(source):
        unit = KWH._replace(is_cumulative=False)
    if unit is None:
        raise UnitError(Text("the unit is not stated", "единица не указана"))
    try:
        return figures_of(source, unit, plant, len(part.addends), remarks)
    except UnitError:
        raise
    except InputError as error:
        raise InputError(where(part.file, source) + ": " + error.message) from None
