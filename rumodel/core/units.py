"""Units of measure, each with the way its numbers are shown."""

from dataclasses import dataclass
from datetime import date, timedelta

from rumodel.core.language import Text, number, plural


@dataclass(frozen=True)
class Unit:
    label: Text
    decimals: int = 2
    percent: bool = False  # held as a fraction, shown in percent
    grouped: bool = True
    scientific: bool = False
    millions: bool = False  # held whole, shown in millions
    is_date: bool = False  # held as a spreadsheet's day number
    flow: bool = False  # whether the years add up to a meaningful total
    nouns: tuple[str, str] | None = None  # the forms that agree with a count, as `plural` takes them

    def show(self, value: float | None) -> Text:
        """The number alone, as reports print it."""
        if self.is_date and value is not None and value == value:
            return Text("{}", "{}").format(date_of(value))
        if self.millions and value is not None:
            value /= 1e6
        if self.scientific:
            return number(value, f"z.{self.decimals}e")
        return number(value, f"z{',' if self.grouped else ''}.{self.decimals}{'%' if self.percent else 'f'}")

    @property
    def suffix(self) -> str:
        """What follows a number in a sentence: nothing for a percentage or a pure number."""
        return (
            ""
            if self.percent or self.label in ("factor", "x", "share", "1 = yes", "year", "number", "date")
            else " " + self.label
        )

    def show_with_label(self, value: float) -> Text:
        if self.nouns and value == value:
            return plural(round(value, self.decimals), *self.nouns)
        return self.show(value) + (self.suffix if value == value else "")

    def caption(self, label: str) -> Text:
        """A heading for figures in this unit."""
        return label + ", " + self.label


RUB = Unit(Text("rub", "руб."), 0, flow=True)
RUB_BALANCE = Unit(RUB.label, 0)
MILLION_RUB = Unit(Text("million rub", "млн руб."), 1, millions=True)
RUB_PER_KW = Unit(Text("rub/kW", "руб./кВт"))
RUB_PER_KW_MONTH = Unit(Text("rub/kW a month", "руб./кВт в мес."))
RUB_PER_KW_YEAR = Unit(Text("rub/kW a year", "руб./кВт в год"))
RUB_PER_KWH = Unit(Text("rub/kWh", "руб./кВт·ч"), 4)
RUB_PER_MWH = Unit(Text("rub/MWh", "руб./МВт·ч"))
KW = Unit(Text("kW", "кВт"), 0)
MW = Unit(Text("MW", "МВт"))
KWH = Unit(Text("kWh", "кВт·ч"), 0, flow=True)
MILLION_KWH = Unit(Text("million kWh", "млн кВт·ч"), 1, millions=True)
RATE = Unit(Text("%", "%"), percent=True)
FINE_RATE = Unit(Text("%", "%"), 3, percent=True)
FACTOR = Unit(Text("factor", "коэф."), 4)
RATIO = Unit(Text("x", "x"))
FLAG = Unit(Text("1 = yes", "1 = да"), 0)
YEAR = Unit(Text("year", "год"), 0, grouped=False)
YEARS = Unit(Text("years", "лет"), 0, nouns=("year|years", "год|года|лет"))
MONTHS = Unit(Text("months", "мес."), 0, grouped=False)
DAYS = Unit(Text("days", "дней"), 0, nouns=("day|days", "день|дня|дней"))
DATE = Unit(Text("date", "дата"), 0, is_date=True)
COUNT = Unit(Text("number", "число"), 0)
TINY = Unit(Text("share", "доля"), 1, scientific=True)


def shown_unit(unit: Unit) -> Unit:
    """Summaries give sums of money, and output, in millions."""
    return {RUB: MILLION_RUB, RUB_BALANCE: MILLION_RUB, KWH: MILLION_KWH}.get(unit, unit)


_DAY_ZERO = date(1899, 12, 30)


def day_number(day: date) -> int:
    """A date as a spreadsheet holds it."""
    return (day - _DAY_ZERO).days


def date_of(day: float) -> date:
    return _DAY_ZERO + timedelta(days=day)
