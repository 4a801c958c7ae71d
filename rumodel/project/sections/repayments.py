"""A bank's schedule of principal: by year, or by the dates of its payments."""

import datetime
import re
from collections.abc import Mapping
from typing import Any

from rumodel.core.errors import InputError, naming, quoted
from rumodel.core.fields import YEAR, InYears, Parser
from rumodel.core.language import Text
from rumodel.project.sections.common import MONEY

Quarter = tuple[int, int]  # the year, and 1 to 4
_YEAR_FIRST = re.compile(r"(?P<year>\d{4})[-_](?P<month>\d\d)[-_](?P<day>\d\d)(?:[ T]00:00:00)?")
_DAY_FIRST = re.compile(r"(?P<day>\d\d)\.(?P<month>\d\d)\.(?P<year>\d{4})")


class Repayments(Parser):
    """Gives years as integers, and dates as texts such as "2027-03-25"."""

    each = MONEY

    def parse(self, given: Any) -> dict[int, float] | dict[str, float]:
        if not isinstance(given, Mapping) or all(str(key).strip().isdigit() for key in given):
            return InYears(self.each).parse(given)
        payments: dict[str, float] = {}
        for key, amount in given.items():
            day = str(_date(str(key).strip()))
            with naming(day):
                payments[day] = payments.get(day, 0.0) + self.each.parse(amount)
        if not any(payments.values()):
            raise InputError(Text("the schedule repays nothing", "по графику ничего не гасится"))
        return dict(sorted(payments.items()))


def _date(typed: str) -> datetime.date:
    found = _YEAR_FIRST.fullmatch(typed) or _DAY_FIRST.fullmatch(typed)
    try:
        if found and int(found["year"]) in YEAR:
            return datetime.date(int(found["year"]), int(found["month"]), int(found["day"]))
    except ValueError:
        pass
    message = Text(
        "{} is not a date such as 2027-03-25. A schedule has either years or dates",
        "{} не является датой вида 2027-03-25. В графике задаются либо годы, либо даты",
    )
    raise InputError(message.format(quoted(typed)))


def by_quarter(schedule: Mapping[Any, float] | None) -> dict[Quarter, float]:
    """What a dated schedule repays in each quarter that has a payment, in order. Empty for one by year."""
    quarters: dict[Quarter, float] = {}
    for day, amount in (schedule or {}).items():
        if isinstance(day, str) and amount:
            quarter = int(day[:4]), (int(day[5:7]) + 2) // 3
            quarters[quarter] = quarters.get(quarter, 0.0) + amount
    return quarters


def last_day(quarter: Quarter) -> datetime.date:
    year, number = quarter
    return datetime.date(year, 3 * number, 30 if number in (2, 3) else 31)


def quarter_key(quarter: Quarter) -> str:
    """As JSON has it: "2027Q3"."""
    return "{}Q{}".format(*quarter)


def quarter_name(quarter: Quarter) -> Text:
    return Text("{0} Q{1}", "{1} кв. {0}").format(*quarter)
