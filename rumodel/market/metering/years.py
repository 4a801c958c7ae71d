"""Metered months as a project keeps them, and what they say of each year as seen from the valuation date."""

from __future__ import annotations

import calendar
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from typing import NamedTuple

from pydantic import Field

from rumodel.core.language import Text, runs, year_ranges
from rumodel.core.messages import Message
from rumodel.core.provenance import Record, SourceFile
from rumodel.market.series.periods import span_name

KEY = "project.generation"
ALWAYS = range(12 * 10_000)


class Metering(Record):
    """Months are counted from January of the year 0."""

    months: dict[int, float]  # kWh in each metered month; a longer period is spread over its months
    step: int  # months to a figure
    source: Text
    notes: list[Message]
    warnings: list[Message]
    files: list[SourceFile]
    # Years that are given as kWh and a metered share, in place of their months. None clears a year.
    typed: dict[int, tuple[float, float] | None] = Field(default_factory=dict)
    # `months` leaves out the zeros that run to the file's end. These are their months, if the plant stood still.
    if_idle: dict[int, float] = Field(default_factory=dict)
    # Each calendar month's share of a year, as it was before typed years took the place of some months.
    profile: list[float] | None = None


def with_typed_years(
    metering: Metering | None,
    typed: Mapping[int, tuple[float, float] | None],
    profile: list[float] | None = None,
) -> Metering:
    """With years typed into a workbook, each as its kWh and metered share, or None if it was cleared.

    Their months are dropped, so that a workbook that is written from it does not give them away.
    """
    if metering is None:
        source = Text("Typed into the workbook", "Введено в книге")
        return Metering(months={}, step=1, source=source, notes=[], warnings=[], files=[], typed=dict(typed))
    kept = {
        name: {month: kwh for month, kwh in getattr(metering, name).items() if month // 12 not in typed}
        for name in ("months", "if_idle")
    }
    return metering.model_copy(update={**kept, "typed": metering.typed | dict(typed), "profile": profile})


class MeteredYear(NamedTuple):
    kwh: float
    share: float  # of the year's output that the metered months stand for
    missing: tuple[int, ...] = ()  # months of operation that are not metered
    by_own_profile: bool = False


@dataclass(frozen=True)
class MeteredYears:
    metering: Metering
    operating: range = ALWAYS  # the months in which the plant runs
    valuation_date: date | None = None
    usual_seasons: Sequence[float] = (0.25, 0.25, 0.25, 0.25)  # the technology's shares of a year, by quarter

    @cached_property
    def months(self) -> dict[int, float]:
        """Zeros are an outage up to the valuation date, and months to come after it."""
        read, first_ahead = self.metering.months, self._first_month_ahead
        if first_ahead is None:
            return read
        past = {month: kwh for month, kwh in self.metering.if_idle.items() if month < first_ahead}
        return {month: kwh for month, kwh in read.items() if kwh or month < first_ahead} | past

    @property
    def _first_month_ahead(self) -> int | None:
        if self.valuation_date is None:
            return None
        next_day = self.valuation_date + timedelta(days=1)
        return 12 * next_day.year + next_day.month - 1

    @cached_property
    def years(self) -> dict[int, MeteredYear]:
        """The years of operation that are metered wholly or in part."""
        typed, found = self.metering.typed, {}
        for year in sorted({month // 12 for month in self.months} | typed.keys()):
            running = [month for month in _months_of(year) if month in self.operating]
            if year in typed:
                if running and (figures := typed[year]):
                    found[year] = MeteredYear(*figures)
            elif any(month in self.months for month in running):
                found[year] = self._year(running)
        return found

    @property
    def seasons(self) -> tuple[float, ...] | None:
        """Each quarter's share of the output of the complete years, if the file shows it."""
        if (profile := self.profile) is None:
            return None
        return tuple(sum(profile[first : first + 3]) for first in range(0, 12, 3))

    def _year(self, running: list[int]) -> MeteredYear:
        metered = [month for month in running if month in self.months]
        missing = tuple(month for month in running if month not in self.months)
        # A year's or a quarter's figure counts whole where the plant ran for only a part of it.
        step = self.metering.step
        periods = {month // step for month in metered}
        counted = (month for month in _months_of(running[0] // 12) if month // step in periods)
        kwh = round(sum(self.months.get(month, 0.0) for month in counted), 3)
        if not missing:
            return MeteredYear(kwh, 1.0)
        own = self.profile
        is_own = own is not None and any(own[month % 12] for month in metered)
        profile = own if own and is_own else [self.usual_seasons[month // 3] for month in range(12)]
        known, unknown = (sum(profile[month % 12] for month in part) for part in (metered, missing))
        return MeteredYear(kwh, known / (known + unknown), missing, is_own)

    @cached_property
    def profile(self) -> list[float] | None:
        """Each calendar month's share of the output of the complete years that had no month of outage."""
        if self.metering.profile:
            return self.metering.profile
        complete = [
            [max(self.months[month], 0) for month in _months_of(year)]
            for year in sorted({month // 12 for month in self.months})
            if all(month in self.months and month in self.operating for month in _months_of(year))
            and not self._is_one_figure(year)
        ]
        # A month that is idle in each of several years is a season, such as a frozen river's.
        is_season = [len(complete) > 1 and not any(same_month) for same_month in zip(*complete, strict=True)]
        usual = [
            year for year in complete if all(kwh or idle for kwh, idle in zip(year, is_season, strict=True))
        ]
        profile = [sum(same_month) for same_month in zip(*usual, strict=True)]
        return [kwh / sum(profile) for kwh in profile] if any(profile) else None

    def _is_one_figure(self, year: int) -> bool:
        if self.metering.step < 12:
            return False
        daily = [self.months[month] / days_in(month) for month in _months_of(year)]
        return max(daily) - min(daily) <= 1e-6 * max(daily)

    def notes(self) -> list[Message]:
        used = Text("{} gives the output of {}.", "{} задаёт выработку за {}.").format(
            self.metering.source, year_ranges(sorted(self.years)) or Text("no year", "ни один год")
        )
        in_part = [_metered_in_part(year, one) for year, one in self.years.items() if one.missing]
        notes = [Message("output_read", used, severity="reading"), *self.metering.notes, *in_part]
        return [note.under(KEY).at(KEY) for note in notes]

    def warnings(self) -> list[Message]:
        found = [*self.metering.warnings, *self.about_zeros(), *self._about_other_months()]
        return [warning.under(KEY).at(KEY) for warning in found]

    def about_zeros(self) -> Iterator[Message]:
        step = self.metering.step
        if idle := [month for month, kwh in self.months.items() if kwh <= 0 and month in self.operating]:
            yield Message(
                "outage",
                Text(
                    "there is no output in {}, which counts as an outage.",
                    "за {} выработки нет, и это считается простоем.",
                ).format(month_ranges(idle, step)),
                Text(
                    "If it was just not metered, clear those cells.",
                    "Если просто нет данных, очистите эти ячейки.",
                ),
            )
        if self.valuation_date is None and self.metering.if_idle:
            yield Message(
                "zeros_to_come",
                Text(
                    "the zeros of {} run to the end of the file, so they are taken as not yet metered.",
                    "нули за {} идут до конца файла и поэтому считаются ещё не измеренными.",
                ).format(month_ranges(self.metering.if_idle, step)),
                Text(
                    "In a project with a valuation.date, those up to that date are an outage.",
                    "В проекте с valuation.date нули до этой даты считаются простоем.",
                ),
            )

    def _about_other_months(self) -> Iterator[Message]:
        step, months, first_ahead = self.metering.step, self.months, self._first_month_ahead
        periods = {month // step for month in self.operating}
        if unused := [month for month, kwh in months.items() if kwh > 0 and month // step not in periods]:
            yield Message(
                "output_outside_operation",
                Text(
                    "the output of {} is left out, as the plant does not run then.",
                    "выработка за {} не учтена: объект в это время не работает.",
                ).format(month_ranges(unused, step)),
                Text(
                    "If it does, check project.commissioning_year and project.commissioning_month.",
                    "Если это не так, проверьте project.commissioning_year и project.commissioning_month.",
                ),
            )
        if first_ahead and (
            ahead := [each for each in months if each >= first_ahead and each in self.operating]
        ):
            yield Message(
                "output_after_date",
                Text(
                    "the output of {} comes after the valuation date and is taken as certain, so no stress moves it.",
                    "выработка за {} относится ко времени после даты оценки и принята как известная: стрессы на "
                    "неё не действуют.",
                ).format(month_ranges(ahead)),
                Text(
                    "To value with only what was known at that date, remove it.",
                    "Для оценки только по данным на эту дату удалите её.",
                ),
            )


def month_ranges(months: Iterable[int], step: int = 1) -> str:
    """Such as "2024-03, 2024-07 … 2024-09"."""
    return ", ".join(span_name(run[0], run[-1] + 1, step) for run in runs(sorted(months)))


def days_in(month: int) -> int:
    return calendar.monthrange(month // 12, month % 12 + 1)[1]


def _months_of(year: int) -> range:
    return range(12 * year, 12 * year + 12)


def _metered_in_part(year: int, one: MeteredYear) -> Message:
    method = (
        Text("by the monthly profile of the complete years", "по помесячному профилю полных лет")
        if one.by_own_profile
        else Text("by the technology's usual seasons", "по обычной сезонности этой технологии")
    )
    finding = Text(
        "{} is metered in part, for {:.1%} of its output ({}). The expected capacity factor gives the rest: {}.",
        "{} год измерен частично: {:.1%} выработки ({}). Остальное задаёт ожидаемый КИУМ: {}.",
    ).format(str(year), one.share, method, month_ranges(one.missing))
    return Message("year_metered_in_part", finding, severity="note")
