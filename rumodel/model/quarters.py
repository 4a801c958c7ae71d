"""Quarters. The model stays yearly, so an item by quarter is four yearly lines."""

from collections.abc import Sequence
from typing import NamedTuple

from rumodel.core.language import Text
from rumodel.core.units import MONTHS, RATE
from rumodel.formula import (
    Expr,
    Line,
    all_of,
    given_or,
    if_,
    maximum,
    minimum,
    month_of,
    previous,
    whole_part,
    year_of,
)
from rumodel.model import inputs, timing
from rumodel.model.constants import months_per_quarter, months_per_year, quarter_ends
from rumodel.model.sources import ASSUMED, DEFINITION


class Quarter(NamedTuple):
    number: int  # 1 to 4
    end: Line  # the months from 1 January to its end

    def name(self, item: str) -> str:
        return f"{item}_q{self.number}"

    def label(self, item: Text) -> Text:
        return inputs.in_quarter(item, self.number)

    def of(self, rows: Sequence[Line], back: int = 0) -> Expr:
        """Its own of an item's four lines, or that of an earlier quarter, which may be in the year before."""
        position = self.number - 1 - back
        return rows[position] if position >= 0 else previous(rows[position])


QUARTERS = tuple(Quarter(number, end) for number, end in enumerate(quarter_ends, 1))

date_month = Line(
    "month_after_date",
    Text("First month after the valuation date", "Первый месяц после даты оценки"),
    MONTHS,
    DEFINITION,
    if_(
        timing.has_date, months_per_year * year_of(inputs.valuation_date) + month_of(inputs.valuation_date), 0
    ),
)
months_past = Line(
    "months_past",
    Text("Months of the year that are over", "Число прошедших месяцев года"),
    MONTHS,
    DEFINITION,
    maximum(0, minimum(months_per_year, date_month - timing.january)),
)
split_by_date = timing.flag(
    "split_by_date",
    Text("Year with the valuation date inside it", "Флаг года, внутри которого лежит дата оценки"),
    lambda: all_of(months_past > 0, months_past < months_per_year),
)
months_closed = Line(
    "months_closed",
    Text("Months to the last quarter's end by the date", "Число месяцев в завершённых кварталах года оценки"),
    MONTHS,
    DEFINITION,
    months_per_quarter * whole_part(months_past / months_per_quarter),
    during=split_by_date,
)
SEASONS = tuple(
    Line(
        quarter.name("season"),
        quarter.label(Text("Share of the year's output applied", "Применяемая доля годовой выработки")),
        RATE,
        ASSUMED,
        given_or(typed, usual),
    )
    for quarter, typed, usual in zip(QUARTERS, inputs.seasons, inputs.usual_seasons, strict=True)
)
LINES = (date_month, months_past, split_by_date, months_closed)
