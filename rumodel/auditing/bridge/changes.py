"""One input that differs between two runs, and how that reads."""

from __future__ import annotations

import math
from typing import NamedTuple

from rumodel.core.language import NO, YES, Text, join, number, year_ranges
from rumodel.core.units import FLAG, shown_unit
from rumodel.formula import Input

_NOT_GIVEN = Text("not given", "не задано")
_SAME = 1e-12  # a workbook keeps 15 digits


def is_same(before: float, after: float) -> bool:
    return math.isclose(before, after, rel_tol=_SAME) or (math.isnan(before) and math.isnan(after))


class Change(NamedTuple):
    """For an input that varies by year, `before` and `after` are those of the first of the `years`."""

    line: Input
    before: float
    after: float
    years: tuple[int, ...] = ()
    is_derived: bool = False  # left out of both projects, so it moved with the rest
    is_uniform: bool = False  # `before` and `after` hold in all of the `years`
    largest: Change | None = None  # that of the year in which the input moved most

    @property
    def key(self) -> str:
        return self.line.key or self.line.name

    @property
    def named_text(self) -> Text:
        return self.line.label + ": " + self.text

    @property
    def text(self) -> Text:
        suffix = shown_unit(self.line.unit).suffix
        before, after = self._shown(self.before), self._shown(self.after)
        figures = join(
            " → ", (before + suffix, after) if math.isnan(self.after) else (before, after + suffix)
        )
        if len(self.years) > 1 and self.is_uniform:
            return Text("{} in {}", "{} в {} годах").format(figures, year_ranges(self.years))
        if self.largest:
            span = Text("{}, the largest change; differs in {}", "наибольшее отличие {}; все отличия: {}")
            return span.format(self.largest.text, year_ranges(self.years))
        if len(self.years) > 1:
            span = Text("{} in {}; differs in {}", "{} в {} году; отличия: {}")
            return span.format(figures, self.years[0], year_ranges(self.years))
        if self.years:
            return Text("{} in {}", "{} в {} году").format(figures, self.years[0])
        if self.is_derived:
            return figures + Text(", worked out for each run", ", подобрано в каждом расчёте")
        return figures

    def _shown(self, value: float) -> Text:
        unit = shown_unit(self.line.unit)
        if math.isnan(value):
            return _NOT_GIVEN
        if unit is FLAG:
            return YES if value else NO
        if unit.show(self.before) != unit.show(self.after):
            return unit.show(value)
        # With just enough digits to tell the two apart.
        scale = 100 if unit.percent else 1e-6 if unit.millions else 1
        formats = (f",.{decimals}f" for decimals in range(unit.decimals + 1, 13))
        telling = (
            spec for spec in formats if format(scale * self.before, spec) != format(scale * self.after, spec)
        )
        return number(scale * value, next(telling, ",.12g")) + "%" * unit.percent
