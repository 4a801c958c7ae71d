"""Metered months as a project keeps them, and what they say of each year of operation."""

from __future__ import annotations

import calendar
from collections.abc import Iterable, Iterator, Mapping
from datetime import date, timedelta
from typing import NamedTuple

from pydantic import Field

from rumodel.core.language import Text, runs, year_ranges
from rumodel.core.provenance import Record, SourceFile
from rumodel.market.series.periods import span_name

_KEY = "project.generation: "
_MOST_FILLED_EVENLY = 3  # months; more than that can be a season, which even shares misjudge


class MeteredYear(NamedTuple):
    kwh: float
    share: float  # of the year's output that the metered months stand for
    missing: tuple[int, ...] = ()  # months of operation that are not metered
    by_profile: bool = False


class Metering(Record):
    """Months are counted from January of the year 0, and `operating` holds those in which the plant runs."""

    months: dict[int, float]  # kWh in each metered month; a longer period is spread over its months
    step: int  # months to a figure
    source: Text
    notes: list[Text]
    warnings: list[Text]
    files: list[SourceFile]
    # Years that are given as kWh and a metered share, in place of their months. None clears a year.
    typed: dict[int, tuple[float, float] | None] = Field(default_factory=dict)

    def years(self, operating: range) -> dict[int, float]:
        """The metered kWh of each year of operation that has any."""
        return {year: one.kwh for year, one in self.by_year(operating).items()}

    def shares(self, operating: range) -> dict[int, float]:
        """For the same years, the share of their output that is metered: 1 for a year covered in full."""
        return {year: one.share for year, one in self.by_year(operating).items()}

    def by_year(self, operating: range) -> dict[int, MeteredYear]:
        profile = self._profile(operating)
        found = {}
        for year in sorted({month // 12 for month in self.months} | self.typed.keys()):
            own = [month for month in _months_of(year) if month in operating]
            if year in self.typed:
                if own and (typed := self.typed[year]):
                    found[year] = MeteredYear(*typed)
            elif any(month in self.months for month in own):
                found[year] = self._year(own, profile)
        return found

    def _year(self, own: list[int], profile: list[float] | None) -> MeteredYear:
        metered = [month for month in own if month in self.months]
        missing = tuple(month for month in own if month not in self.months)
        # A year's or a quarter's figure counts whole where the plant ran for only a part of it.
        periods = {month // self.step for month in metered}
        counted = (month for month in _months_of(own[0] // 12) if month // self.step in periods)
        kwh = round(sum(self.months.get(month, 0.0) for month in counted), 3)
        if not missing:
            return MeteredYear(kwh, 1.0)
        if profile:
            known, unknown = (sum(profile[month % 12] for month in part) for part in (metered, missing))
            if known > 0 and unknown > 0:  # months that the profile has as outages say nothing of a season
                return MeteredYear(kwh, known / (known + unknown), missing, by_profile=True)
        return MeteredYear(kwh, len(metered) / len(own), missing)

    def _profile(self, operating: range) -> list[float] | None:
        """The mean output of each calendar month, over the years that are metered in all twelve."""
        complete = [
            year
            for year in {month // 12 for month in self.months}
            if all(month in self.months and month in operating for month in _months_of(year))
            and not self._is_one_figure(year)
        ]
        if not complete:
            return None
        return [
            sum(self.months[12 * year + month] for year in complete) / len(complete) for month in range(12)
        ]

    def _is_one_figure(self, year: int) -> bool:
        if self.step < 12:
            return False
        daily = [self.months[month] / days_in(month) for month in _months_of(year)]
        return max(daily) - min(daily) <= 1e-6 * max(daily)

    def notes_for(self, operating: range) -> Iterator[Text]:
        used = self.by_year(operating)
        yield _KEY + Text("{} gives the output of {}.", "{} задаёт выработку за {}.").format(
            self.source, year_ranges(sorted(used)) or Text("no year", "ни один год")
        )
        yield from (_KEY + note for note in self.notes)
        for year, one in used.items():
            if one.missing and not _is_rough(one):
                yield _KEY + _metered_in_part(year, one)

    def warnings_for(self, operating: range, valuation_date: date | None = None) -> Iterator[Text]:
        yield from (_KEY + warning for warning in self.warnings)
        used = self.by_year(operating)
        for year, one in used.items():
            if _is_rough(one):
                yield (_KEY + _metered_in_part(year, one)) + Text(
                    " The seasons are ignored, as the file has no complete year to learn them from: add one.",
                    " Сезонность не учтена, так как в файле нет ни одного полного года: добавьте его.",
                )
        from_file = {month: kwh for month, kwh in self.months.items() if month // 12 not in self.typed}
        yield from (_KEY + warning for warning in outage_warnings(from_file, operating, self.step))
        periods = {month // self.step for month in operating}
        if unused := [
            month for month, kwh in from_file.items() if kwh > 0 and month // self.step not in periods
        ]:
            yield _KEY + Text(
                "the output of {} is left out, as the plant does not run then. If it does, check "
                "project.commissioning_year and project.commissioning_month.",
                "выработка за {} не учтена: объект в это время не работает. Если это не так, проверьте "
                "project.commissioning_year и project.commissioning_month.",
            ).format(month_ranges(unused, self.step))
        if valuation_date:
            next_day = valuation_date + timedelta(days=1)
            first_ahead = 12 * next_day.year + next_day.month - 1
            if ahead := [month for month in from_file if month >= first_ahead and month in operating]:
                yield _KEY + Text(
                    "the output of {} comes after valuation.date and is taken as certain, so no multiplier, "
                    "shock or exceedance moves it. To value with only what was known at that date, remove it.",
                    "выработка за {} относится ко времени после valuation.date и принята как известная: множители, "
                    "шоки и обеспеченность на неё не действуют. Для оценки только по данным на эту дату удалите её.",
                ).format(month_ranges(ahead))


def with_typed_years(metering: Metering | None, typed: Mapping[int, tuple[float, float] | None]) -> Metering:
    """With years typed into a workbook, each as its kWh and metered share, or None if it was cleared."""
    if metering is None:
        source = Text("Typed into the workbook", "Введено в книге")
        return Metering(months={}, step=1, source=source, notes=[], warnings=[], files=[], typed=dict(typed))
    return metering.model_copy(update={"typed": metering.typed | dict(typed)})


def outage_warnings(months: Mapping[int, float], operating: range, step: int) -> Iterator[Text]:
    if idle := [month for month, kwh in months.items() if kwh <= 0 and month in operating]:
        yield Text(
            "there is no output in {}, which counts as an outage. If it was just not metered, clear those cells.",
            "за {} выработки нет, и это считается простоем. Если просто нет данных, очистите эти ячейки.",
        ).format(month_ranges(idle, step))


def month_ranges(months: Iterable[int], step: int = 1) -> str:
    """Such as "2024-03, 2024-07 … 2024-09"."""
    return ", ".join(span_name(run[0], run[-1] + 1, step) for run in runs(sorted(months)))


def days_in(month: int) -> int:
    return calendar.monthrange(month // 12, month % 12 + 1)[1]


def _months_of(year: int) -> range:
    return range(12 * year, 12 * year + 12)


def _is_rough(year: MeteredYear) -> bool:
    return not year.by_profile and len(year.missing) > _MOST_FILLED_EVENLY


def _metered_in_part(year: int, one: MeteredYear) -> Text:
    method = (
        Text("by the monthly profile of the complete years", "по помесячному профилю полных лет")
        if one.by_profile
        else Text("counting all months alike", "при равных долях месяцев")
    )
    return Text(
        "{} is metered in part, for {:.1%} of its output ({}). project.capacity_factor gives the rest: {}.",
        "{} год измерен частично: {:.1%} выработки ({}). Остальное задаёт project.capacity_factor: {}.",
    ).format(str(year), one.share, method, month_ranges(one.missing))
