"""Reading metered output: the series of each file become intervals, then hours, then months."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from rumodel.core.errors import InputError, naming
from rumodel.core.language import Text, first_few, join
from rumodel.core.messages import Message, Option
from rumodel.market.metering.channels import meter_parts, table_parts
from rumodel.market.metering.columns import ENERGY_UNITS, POWER_UNITS
from rumodel.market.metering.energy import energy_of, hours_of, years_in_part
from rumodel.market.metering.format_80020 import is_80020
from rumodel.market.metering.gaps import MeteredMonths, metered_months
from rumodel.market.metering.hours import Hours, joined
from rumodel.market.metering.intervals import Intervals, day_name, named
from rumodel.market.metering.limits import AS_IS, Plant, check_size
from rumodel.market.metering.result import OutputSeries
from rumodel.market.metering.years import MeteredYears, Metering, month_ranges
from rumodel.market.series.options import ReadOptions
from rumodel.market.series.remarks import Remarks
from rumodel.readers import Grid, TableSource, question, read_file
from rumodel.readers.figures import DAY, HOUR, month_of, month_start
from rumodel.readers.units import unit_name

_UNIT_QUESTIONS = ("which_unit", "wrong_unit", "output_too_high", "output_too_low", "above_capacity")
_HOURS_IN_A_YEAR = 8760
_MOST_REASONS = 5


def read_output(
    sources: Sequence[TableSource], options: ReadOptions, capacity_mw: float | None
) -> OutputSeries:
    """Metered output by itself, as `rumodel series` shows it."""
    series = read_for_plant(sources, options, Plant(capacity_mw and 1000 * capacity_mw))
    if not series.metering.months:
        raise _nothing_metered(series.file_names, list(MeteredYears(series.metering).about_zeros()))
    unchecked = Message(
        "no_capacity",
        Text("nothing is checked against the plant's size.", "значения не сверяются с мощностью объекта."),
        Text("Give {} for that, and for the capacity factor.", "Для этого и для расчёта КИУМ задайте {}."),
        [Option("capacity_mw")],
        severity="note",
    )
    return replace(
        series,
        notes=series.notes + [unchecked] * (capacity_mw is None),
        warnings=[*series.warnings, *MeteredYears(series.metering).about_zeros()],
    )


def read_for_plant(sources: Sequence[TableSource], options: ReadOptions, plant: Plant) -> OutputSeries:
    of_meters = [source for source in sources if isinstance(source, Path) and is_80020(source)]
    tables = [source for source in sources if source not in of_meters]
    files = [read_file(source, options.sheet, options.encoding, options.separator) for source in tables]
    try:
        return _read(files, of_meters, options, plant)
    except InputError as error:
        if any(message.code in ("unreadable_date", "no_dates") for message in error.messages):
            _refuse_typical_year(files[0], options, plant)
        if of_meters or any(message.code not in _UNIT_QUESTIONS for message in error.messages):
            raise
        raise _offering_units(
            error, lambda unit: _read(files, [], options.model_copy(update={"unit": unit}), plant)
        ) from None


def _offering_units(error: InputError, read_in: Callable[[str], object]) -> InputError:
    """The refusal, with just those units in which the files can be read."""
    fitting = []
    for unit in (*ENERGY_UNITS, *POWER_UNITS):
        for spelt in (unit, f"{unit} per period", f"cumulative {unit}")[: 3 if unit in ENERGY_UNITS else 1]:
            with suppress(InputError):
                read_in(spelt)
                fitting.append(Option("unit", spelt))
                if spelt == unit:
                    break
    first = error.messages[0]
    if not fitting:
        return error
    offer = question(
        first.code, first.finding, [*fitting, *(each for each in first.options if each == AS_IS)]
    )
    check = Text("Check the plant's capacity and the unit. ", "Проверьте мощность объекта и единицу. ")
    is_of_size = first.code not in _UNIT_QUESTIONS[:2]
    return InputError(
        offer.changed(place=first.place, remedy=check + offer.remedy if is_of_size else offer.remedy)
    )


def _refuse_typical_year(grids: list[Grid], options: ReadOptions, plant: Plant) -> None:
    """If the table lacks only a year to be twelve metered months, the message gives their capacity factor."""
    try:
        months = _read(
            [[replace(grids[0], sheet="2001")]], [], options.model_copy(update={"as_is": True}), Plant()
        ).metering.months
    except InputError:
        return
    if len(months) < 12:
        return
    finding = Text(
        "its months have no year, as in a simulated typical year, and a simulation is not metering.",
        "у месяцев нет года, как в расчётном типичном году, а расчёт — не данные приборов учёта.",
    )
    remedy = Text(
        "If they were metered, add their year. If not, leave the file out and set {}.",
        "Если они измерены, добавьте год. Если нет, уберите файл и задайте {}.",
    )
    factor = round(sum(months.values()) / _HOURS_IN_A_YEAR / plant.capacity_kw, 4) if plant.capacity_kw else 0
    option = Option("capacity_factor", factor if 0 < factor <= 1 else None, section="project", flag="")
    raise InputError(Message("typical_year", finding, remedy, [option], place=grids[0].name))


def _read(files: list[list[Grid]], of_meters: list[Path], options: ReadOptions, plant: Plant) -> OutputSeries:
    remarks = Remarks()
    parts = list(meter_parts(of_meters, options, remarks)) if of_meters else []
    for grids in files:
        parts += table_parts(grids, options, plant, remarks)
    if not parts:
        raise _nothing_metered(files[0][0].name if files else str(of_meters[0]), [])
    measured, hours = [], []
    for part in parts:
        with naming(part.place):
            own = [energy_of(channel, part, options, plant, remarks) for channel in part.channels]
            hours.append(hours_of(part, own, options.as_is, remarks))
        measured.append(own)
    labels = [
        f"{part.file.name} ('{part.column}', " + unit_name(own[0].unit) + ")"
        for part, own in zip(parts, measured, strict=True)
    ]
    every = [one for own in measured for one in own]
    place = first_few([*dict.fromkeys(part.place for part in parts)], 3)
    months, if_idle = _months(joined(hours, labels), plant, remarks)
    if not months.kwh and not if_idle:
        raise _nothing_metered(place, list(months.messages()))
    step = max(_months_to_a_figure(one.intervals) for one in every)
    with naming(place):
        check_size(months.kwh, step, every[0].unit, plant, options.as_is)
        _check_nights(months, plant, options.as_is)
        in_part = years_in_part(parts, measured, options.as_is, remarks) if step == 12 else {}
    if left_out := [cell for one in every for cell in one.left_out]:
        finding = Text(
            "these figures are no-data markers or more than the plant can make or use, and count as gaps: {}.",
            "эти значения означают отсутствие данных или невозможны для объекта и считаются пропусками: {}.",
        )
        remarks.add(Message("figures_left_out", finding.format(named(left_out))))
    for one in remarks.skipped[:_MOST_REASONS]:
        remarks.add(
            Message("rows_skipped", Text("skipped ", "пропуск, ") + one.describe(), severity="reading")
        )
    metering = Metering(
        months=months.kwh,
        if_idle=if_idle,
        step=step,
        source=join(" + ", dict.fromkeys(labels)),
        notes=remarks.notes,
        warnings=remarks.warnings,
        files=list(dict.fromkeys(part.file for part in parts)),
        typed=in_part,
    )
    is_sub_hourly = np.median(every[0].intervals.end - every[0].intervals.start) < HOUR
    return OutputSeries(
        metering=metering,
        months=months,
        capacity_mw=plant.capacity_kw and plant.capacity_kw / 1000,
        layout=parts[0].layout,
        sheet=", ".join(filter(None, dict.fromkeys(part.sheet for part in parts))),
        column=parts[0].column,
        unit=every[0].unit,
        frequency="sub-hourly" if is_sub_hourly else every[0].frequency,
        count=sum(len(channel.log.values) for part in parts for channel in part.channels),
        first=day_name(min(each.span[0] for each in hours)),
        last=day_name(max(each.span[1] for each in hours) - 1),
        left_out=left_out,
        skipped=remarks.skipped,
        notes=metering.notes,
        warnings=metering.warnings,
    )


def _months(hours: Hours, plant: Plant, remarks: Remarks) -> tuple[MeteredMonths, dict[int, float]]:
    """The months without the zeros that close the file, and what those months come to with them."""
    months = with_zeros = metered_months(hours, plant)
    if_idle = {}
    if hours.ends_in_zeros:
        months, first = metered_months(hours.without_closing_zeros(), plant), month_of(hours.idle_from)
        if_idle = {month: kwh for month, kwh in with_zeros.kwh.items() if month >= first}
    remarks.add(*replace(with_zeros, outages=months.outages).messages())
    return months, if_idle


def _months_to_a_figure(intervals: Intervals) -> int:
    """Totals that are read in mid-year do not divide into calendar years."""
    if np.median(intervals.end - intervals.start) < 80 * DAY:
        return 1
    months = month_of(intervals.end)
    return next((step for step in (12, 3) if (month_start(months // step * step) == intervals.end).all()), 1)


def _check_nights(months: MeteredMonths, plant: Plant, as_is: bool) -> None:
    if months.without_nights and not (plant.may_be_solar or as_is):
        finding = Text(
            "the same hours are missing every day in {}, although the plant is not solar.",
            "за {} каждый день пропущены одни и те же часы, хотя объект не солнечный.",
        ).format(month_ranges(months.without_nights))
        remedy = Text(
            "Give a file with all the hours, or take them as zero with {}.",
            "Нужен файл со всеми часами; чтобы принять их за нулевые, задайте {}.",
        )
        raise InputError(Message("nights_missing", finding, remedy, [AS_IS]))


def _nothing_metered(place: str, reasons: list[Message]) -> InputError:
    findings = [
        Text("no month is metered", "нет ни одного полного месяца"),
        *(each.finding for each in reasons[-1:]),
    ]
    return InputError(Message("nothing_metered", join(": ", findings), place=place))
