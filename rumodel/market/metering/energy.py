"""The energy of each channel over its intervals, and that of a plant's turbines together."""

from __future__ import annotations

from dataclasses import replace
from datetime import date
from typing import NamedTuple

import numpy as np

from rumodel.core.errors import InputError, quoted
from rumodel.core.language import Text
from rumodel.core.messages import Message, Option
from rumodel.market.metering.channels import Channel, Part
from rumodel.market.metering.counters import as_totals
from rumodel.market.metering.hours import Hours, added, added_as_they_stand
from rumodel.market.metering.intervals import Intervals, day_name, intervals_of, named
from rumodel.market.metering.limits import AS_IS, Plant, is_export_negative, markers_among, within_capacity
from rumodel.market.series.options import ReadOptions
from rumodel.market.series.remarks import Remarks
from rumodel.readers import question
from rumodel.readers.figures import DAY, month_of
from rumodel.readers.words import folded, says


class Energy(NamedTuple):
    intervals: Intervals
    unit: str
    frequency: str
    left_out: list[Text]  # markers and impossible figures, each by its date and cell


def energy_of(channel: Channel, part: Part, options: ReadOptions, plant: Plant, remarks: Remarks) -> Energy:
    log, frequency = channel.log, part.frequency
    is_marker, size = markers_among(log.values), channel.size
    if is_marker.all():
        finding = Text("every figure is a no-data marker.", "все значения — признаки отсутствия данных.")
        raise InputError(Message("only_markers", finding))
    if is_export_negative(log.values[~is_marker]):
        size = -size
        finding = Text(
            "nearly all the energy is negative, so the sign is turned, as for a meter that counts export so.",
            "почти вся энергия отрицательна, поэтому знак обращён, как для счётчика, который так учитывает отдачу.",
        )
        remarks.add(Message("sign_turned", finding))
    left_out = log.take(is_marker)
    one_turbine = replace(plant, capacity_kw=plant.capacity_kw and plant.capacity_kw / len(part.channels))
    totals = replace(channel, log=log.take(~is_marker), size=size)
    intervals = _differences(totals, frequency, options.unit or "", one_turbine, remarks)
    unit = channel.unit if intervals is None else f"cumulative {channel.unit}"
    if intervals is None:  # a marker's row still shows the logger's step
        plain = replace(log, values=np.where(is_marker, 0, log.values) * size)
        intervals = intervals_of(plain, frequency, channel.is_energy, channel.ends_at_24, remarks)
        intervals = intervals.take(~is_marker)
    impossible = np.zeros(len(intervals.values), dtype=bool)
    if plant.capacity_kw:
        intervals, impossible = within_capacity(
            intervals, plant.capacity_kw, channel.is_energy, options.as_is, remarks
        )
    if impossible.all():
        finding = Text(
            "read in {}, no figure is possible for this plant.",
            "в единицах {} все значения невозможны для объекта.",
        )
        raise InputError(Message("output_too_high", finding.format(unit)))
    width = 10 if frequency in ("hourly", "daily") else 7
    cells = [
        day_name(start)[:width] + " (" + channel.figures.cell(row) + ")"
        for each in (left_out, intervals.take(impossible))
        for start, row in zip(each.start, each.rows, strict=True)
    ]
    return Energy(intervals.take(~impossible), unit, frequency, cells)


def _differences(
    channel: Channel, frequency: str, asked: str, plant: Plant, remarks: Remarks
) -> Intervals | None:
    """The output between the figures if they are running totals, and None if each is its own period's."""
    if not channel.is_energy or says("output.per_period", asked):
        return None
    counter, scale = channel.counter, channel.size * channel.ratio
    is_stated = counter.is_stated or says("output.running_total", asked)
    is_stated |= channel.is_counter_by_the_hour and frequency == "hourly"
    counter = counter._replace(is_stated=is_stated, opening=counter.opening and counter.opening * scale)
    found = as_totals(replace(channel.log, values=channel.log.values * scale), frequency, counter, plant)
    plain, running = (
        Option("unit", f"{channel.unit} per period"),
        Option("unit", f"cumulative {channel.unit}"),
    )
    if found is None and is_stated:
        finding = Text(
            "{} is said to be running totals, but its figures do not keep rising",
            "{} названы нарастающими итогами, но значения не растут постоянно",
        )
        raise InputError(question("totals_do_not_rise", finding.format(quoted(channel.name)), [plain]))
    if found and not is_stated and found.could_be_plain:
        finding = Text(
            "the figures of {} only rise, so they may be running totals or each period's own output",
            "значения {} только растут: это могут быть нарастающие итоги или выработка каждого периода",
        )
        raise InputError(
            question("totals_or_periods", finding.format(quoted(channel.name)), [plain, running])
        )
    if found and channel.ratio != 1:
        finding = Text(
            "the readings are multiplied by the meter's ratio, {:,.10g}.",
            "показания умножены на коэффициент {:,.10g}.",
        )
        remarks.add(Message("meter_ratio", finding.format(channel.ratio), severity="reading"))
    remarks.add(*found.told if found else ())
    return found.intervals if found else None


def hours_of(part: Part, measured: list[Energy], as_is: bool, remarks: Remarks) -> Hours:
    """The sum of a part's turbines. One that starts or stops may be new, renamed, misspelt or just not logged."""
    turbines = [
        Hours.of(one.intervals, channel.clock) for one, channel in zip(measured, part.channels, strict=True)
    ]
    if len(turbines) == 1:
        return turbines[0]
    # A label counts from its first row, even a blank one. Its figures may begin or end with a gap of some days.
    uneven = _short_of_the_rest(part, [channel.listed for channel in part.channels], DAY)
    uneven = uneven or _short_of_the_rest(part, [turbine.span for turbine in turbines], 28 * DAY)
    if uneven and not as_is:
        finding = Text(
            "these series cover only a part of the file's time: {}.",
            "эти ряды покрывают лишь часть времени в файле: {}.",
        )
        remedy = Text(
            "Correct a name that is misspelt. If a turbine was renamed, added or removed, {} adds the figures "
            "as they stand.",
            "Исправьте опечатку в названии. Если установку переименовали, добавили или убрали, {} сложит "
            "значения как есть.",
        )
        raise InputError(Message("turbine_starts_or_stops", finding.format(named(uneven)), remedy, [AS_IS]))
    summed = Text("the output is the sum of {} series.", "выработка равна сумме рядов: {}.").format(
        len(turbines)
    )
    remarks.add(Message("turbines_added", summed, severity="reading"))
    return added_as_they_stand(turbines) if uneven else added(turbines)


def _short_of_the_rest(part: Part, spans: list[tuple[int, int]], margin: int) -> list[str]:
    first, end = min(span[0] for span in spans), max(span[1] for span in spans)
    return [
        f"{quoted(channel.name)} ({day_name(span[0])} … {day_name(span[1] - 1)})"
        for span, channel in zip(spans, part.channels, strict=True)
        if max(span[0] - first, end - span[1]) >= margin
    ]


def years_in_part(
    parts: list[Part], measured: list[list[Energy]], as_is: bool, remarks: Remarks
) -> dict[int, tuple[float, float] | None]:
    """A year's figure cannot show by itself that it is only the year to date. A column `metered_share` can."""
    found: dict[int, tuple[float, float] | None] = {}
    remedy = Text(
        "If it covers only a part, give it by month, or add a column metered_share with its share of the year.",
        "Если оно покрывает часть года, задайте его по месяцам или добавьте столбец metered_share с его долей в году.",
    )
    for part, own in zip(parts, measured, strict=True):
        channel, intervals = part.channels[0], own[0].intervals
        years = (month_of(intervals.start) // 12).tolist()
        for year, row in zip(years, intervals.rows.tolist(), strict=True):
            share = 1 if channel.shares is None else float(channel.shares[row])
            if not 0 < share <= 1:
                finding = Text(
                    "metered_share must be above 0 and at most 1.",
                    "metered_share должна быть больше 0 и не больше 1.",
                )
                raise InputError(Message("bad_share", finding, place=str(year)))
            if share < 1:
                kwh = sum(
                    one.intervals.values[month_of(one.intervals.start) // 12 == year].sum() for one in own
                )
                found[year] = round(float(kwh), 3), share
        is_a_result = folded(channel.name) == "generation"  # which is always for the whole year
        if channel.shares is not None or is_a_result:
            continue
        if date.today().year in years and not as_is:
            finding = Text(
                "{} is not over, but has one figure.", "{} год не закончился, но задан одним значением."
            )
            whole = remedy + Text(" {} takes it as the whole year's.", " {} примет его за годовое.")
            raise InputError(Message("year_not_over", finding.format(str(date.today().year)), whole, [AS_IS]))
        if folded(channel.name) == "metered output":
            finding = Text(
                "the figure for {} is taken as the whole year's.", "значение за {} год принято за годовое."
            )
            remarks.add(Message("year_taken_whole", finding.format(str(years[-1])), remedy))
    return found
