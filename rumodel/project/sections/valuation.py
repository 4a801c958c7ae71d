"""[valuation]: the date at which a plant is valued, and how."""

import calendar
import datetime
from typing import Annotated, Any

from rumodel.core import units
from rumodel.core.declaration import Declaration
from rumodel.core.errors import InputError, quoted
from rumodel.core.fields import Parser, Range, Section, Switch
from rumodel.core.language import Text
from rumodel.core.units import day_number
from rumodel.project.sections.common import MONEY, OF_A_SIZE, SIGNED_MONEY, VALUATION

BALANCES_IN_YEAR = tuple(
    f"valuation.{name}_rub" for name in ("debt", "cash", "working_capital", "shareholder_loan")
)
_INTERPOLATED = Text("Between the years' ends", "Между остатками на конец года")


class _MonthEnd(Parser):
    each = Range(day_number(datetime.date(2000, 1, 1)), day_number(datetime.date(2130, 1, 1)), whole=True)

    def parse(self, given: Any) -> datetime.date:
        typed = str(given).strip()[:10]
        try:
            day = datetime.date.fromisoformat("-".join(reversed(typed.split("."))))
        except ValueError:
            raise InputError(
                Text(
                    "must be a date such as 2026-12-31, but is {}", "нужна дата вида 2026-12-31, а задано {}"
                ).format(quoted(given))
            ) from None
        last = day.replace(day=calendar.monthrange(day.year, day.month)[1])
        if day != last or day_number(day) not in self.each:
            raise InputError(
                Text(
                    "must be a month's last day, such as {}, but is {}",
                    "нужен последний день месяца, например {}, а задано {}",
                ).format(last if day != last else "2026-12-31", day)
            )
        return day


def _balance(en: str, ru: str, if_blank: Text = _INTERPOLATED, **traits: Any) -> Declaration:
    return Declaration(
        Text(en, ru),
        units.RUB_BALANCE,
        VALUATION,
        note=Text("At the end of March, June or September", "На конец марта, июня или сентября"),
        if_blank=if_blank,
        tied_to=OF_A_SIZE,
        of_one_plant=True,
        goes_with="valuation.date",
        **traits,
    )


MONTH_END = _MonthEnd()


class ValuationSection(Section):
    date: Annotated[
        datetime.date,
        MONTH_END,
        Declaration(
            Text("Valuation date", "Дата оценки"),
            units.DATE,
            VALUATION,
            note=Text("A month's last day", "Последний день месяца"),
            if_blank=Text("No valuation, and no year is past", "Оценки нет, все годы впереди"),
            reworks=("net_debt",),
        ),
    ]
    mid_year: Annotated[
        Switch,
        Declaration(
            Text("Flows arrive in mid-year", "Потоки относятся к середине года"),
            units.FLAG,
            VALUATION,
            note=Text("If not, at each year's end", "Иначе к концу года"),
        ),
    ] = True
    indicative: Annotated[
        Switch,
        Declaration(
            Text("Norms may stand in for the plant's facts", "Нормативы могут заменять данные объекта"),
            units.FLAG,
            VALUATION,
            note=Text(
                "The valuation is then headed Indicative", "Оценка тогда помечается как ориентировочная"
            ),
            in_scenarios="fixed",
        ),
    ] = False
    price_rub: Annotated[
        float | None,
        MONEY,
        Declaration(
            Text("Price of shares and shareholder loan", "Цена акций и займа акционеров"),
            units.RUB_BALANCE,
            VALUATION,
            note=Text(
                "Paid at the date, for the shares and the shareholder loan together",
                "Платится на дату оценки за акции и заём акционеров вместе",
            ),
            if_blank=Text("No buyer's return", "Доходность покупателя не считается"),
            tied_to=OF_A_SIZE,
            of_one_plant=True,
            kind="cost",
        ),
    ] = None
    debt_rub: Annotated[
        float | None,
        MONEY,
        _balance(
            "Bank debt stated at the date",
            "Фактический долг банку на дату оценки",
            Text(
                "By a dated schedule, or between the years' ends",
                "По графику с датами или между остатками на конец года",
            ),
            reworks=("loan", "net_debt"),
        ),
    ] = None
    cash_rub: Annotated[
        float | None,
        MONEY,
        _balance(
            "Cash stated at the date", "Фактические денежные средства на дату оценки", reworks=("net_debt",)
        ),
    ] = None
    working_capital_rub: Annotated[
        float | None,
        SIGNED_MONEY,
        _balance("Working capital stated at the date", "Фактический оборотный капитал на дату оценки"),
    ] = None
    shareholder_loan_rub: Annotated[
        float | None,
        MONEY,
        _balance(
            "Shareholder loan stated at the date",
            "Фактический заём акционеров на дату оценки",
            reworks=("net_debt",),
        ),
    ] = None
    net_debt_rub: Annotated[
        float | None,
        SIGNED_MONEY,
        Declaration(
            Text("Net debt, in place of the model's", "Чистый долг вместо расчётного"),
            units.RUB,
            VALUATION,
            if_blank=Text(
                "Bank debt and the shareholder loan, less cash",
                "Долг банку и акционерам за вычетом денежных средств",
            ),
            tied_to=OF_A_SIZE,
            of_one_plant=True,
            reworks=("net_debt",),
        ),
    ] = None
    spread: Annotated[
        float | None,
        Range(-0.1, 0.5, rate=True),
        Declaration(
            Text(
                "Spread of the discount rate over the base rate",
                "Премия ставки дисконтирования к доходности ДГО",
            ),
            units.RATE,
            VALUATION,
            note=Text(
                "The value is then discounted at each year's base rate plus this",
                "Стоимость тогда дисконтируется по доходности ДГО каждого года плюс эта премия",
            ),
            if_blank=Text(
                "The value takes the discount rate", "Стоимость считается по ставке дисконтирования"
            ),
        ),
    ] = None
