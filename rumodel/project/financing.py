"""Refusing a dated schedule, a balance inside the year or a shareholder loan that the model cannot use."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

from rumodel.core.language import Text
from rumodel.core.messages import Message
from rumodel.core.units import MILLION_RUB
from rumodel.project.dates import PlantDates
from rumodel.project.file import ProjectFile
from rumodel.project.sections.repayments import Quarter, by_quarter, last_day, quarter_name
from rumodel.project.sections.valuation import BALANCES_IN_YEAR

_SCHEDULE = "debt.repayment_rub"
LARGEST_GAP = 0.05  # between a dated schedule and the debt, which holds accrued interest too


def bad_schedule(settings: ProjectFile, dates: PlantDates) -> Iterator[tuple[str, Message]]:
    if not (quarters := by_quarter(settings.value_of(_SCHEDULE))):
        return
    first, last, start = min(quarters), max(quarters), dates.repayment_years.start
    if first[0] < start:
        finding = Text(
            "has a payment in {}, before repayment starts in {}, the first full year of supply",
            "есть платёж в {}, а погашение начинается в {} году, первом полном году поставки",
        ).format(quarter_name(first), start)
        remedy = Text(
            "Leave it out, and state the debt at the end of {} in debt.balance_rub",
            "Уберите его и задайте долг на конец {} года в debt.balance_rub",
        ).format(start - 1)
        yield _SCHEDULE, Message("payment_too_early", finding, remedy)
    if last[0] >= dates.end // 12:
        finding = Text(
            "has a payment in {}, after the plant's last full year, {}",
            "есть платёж в {}, после последнего полного года работы ({})",
        ).format(quarter_name(last), dates.end // 12 - 1)
        yield _SCHEDULE, Message("payment_too_late", finding)
    for key, fitting in (("debt.last_year", last[0]), ("debt.tenor_years", last[0] + 1 - start)):
        if settings.value_of(key) not in (None, fitting):
            finding = Text(
                "does not agree with the dated schedule, which ends in {}",
                "не согласуется с графиком по датам, который кончается в {}",
            ).format(quarter_name(last))
            remedy = Text("Leave it out, or change the schedule", "Уберите его или измените график")
            yield key, Message("term_contradicts_schedule", finding, remedy)


class _Gap(NamedTuple):
    after: Quarter  # that of the latest stated balance
    owed: float
    due: float  # by the dated payments after it


def _gap(settings: ProjectFile) -> _Gap | None:
    """Where a dated schedule is further from the debt than is allowed."""
    payments = by_quarter(settings.value_of(_SCHEDULE))
    balances = {(year, 4): debt for year, debt in (settings.value_of("debt.balance_rub") or {}).items()}
    if payments and (at_date := settings.valuation) and 3 <= at_date.date.month < 12:
        closed = at_date.date.year, at_date.date.month // 3
        if at_date.debt_rub is not None:
            balances[closed] = at_date.debt_rub
        elif min(payments) > closed:  # then the schedule itself says what is owed
            balances[closed] = sum(payments.values())
    if not payments or not balances:
        return None
    latest = max(balances)
    owed, due = balances[latest], sum(paid for quarter, paid in payments.items() if quarter > latest)
    return _Gap(latest, owed, due) if abs(due - owed) > LARGEST_GAP * owed else None


def schedule_gap(settings: ProjectFile) -> Iterator[Message]:
    """Only for the project as written: solving and scenarios change the debt, and the payments follow it."""
    if gap := _gap(settings):
        finding = Text(
            "the payments after {} add up to {} million rub, but the debt at that date is {}",
            "платежи после {} в сумме равны {} млн руб., а долг на эту дату {}",
        ).format(last_day(gap.after), MILLION_RUB.show(gap.due), MILLION_RUB.show(gap.owed))
        remedy = Text(
            "They may differ by {:.0%}. Check that the schedule is whole and up to date, and that the debt leaves "
            "out any shareholder loan",
            "Допустимо расхождение до {:.0%}. Проверьте, что график полный и действующий, а в долг не включён заём "
            "акционеров",
        ).format(LARGEST_GAP)
        yield Message("schedule_gap", finding, remedy, key=_SCHEDULE)


def schedule_fitted_to_debt(settings: ProjectFile) -> dict[str, Any]:
    """The change that lets a scenario or a solution stand as a project: its payments, as the model scales them."""
    if (gap := _gap(settings)) is None or not (gap.owed and gap.due):
        return {}
    return {
        _SCHEDULE: {
            str(last_day(quarter)): round(paid * gap.owed / gap.due, 2) if quarter > gap.after else paid
            for quarter, paid in by_quarter(settings.value_of(_SCHEDULE)).items()
        }
    }


def bad_balances(settings: ProjectFile, dates: PlantDates) -> Iterator[tuple[str, Message]]:
    if settings.valuation is None:
        return
    date = settings.valuation.date
    for key in filter(settings.states, BALANCES_IN_YEAR):
        if date.month not in (3, 6, 9):
            finding = Text(
                "is a balance at the end of March, June or September, but the valuation date is {}",
                "это остаток на конец марта, июня или сентября, а дата оценки {}",
            ).format(date)
            at_year_end = Text(
                "At a year's end, give it under [accounts], and the bank debt as debt.balance_rub",
                "На конец года он задаётся в [accounts], а долг банку в debt.balance_rub",
            )
            inside_a_quarter = Text(
                "Move valuation.date to a quarter's end, or leave the balance out",
                "Перенесите valuation.date на конец квартала или уберите этот остаток",
            )
            remedy = at_year_end if date.month == 12 else inside_a_quarter
            yield key, Message("balance_off_quarter", finding, remedy)
        if 12 * date.year < dates.start:
            finding = Text(
                "is a balance of a running plant, but this one has not run since 1 January {}",
                "это остаток действующего объекта, а он работает не с 1 января {} года",
            ).format(date.year)
            remedy = Text(
                "Give valuation.net_debt_rub in its place", "Задайте вместо него valuation.net_debt_rub"
            )
            yield key, Message("balance_before_output", finding, remedy)
    if settings.valuation.debt_rub and not (settings.debt and date.year in dates.repayment_years):
        finding = Text(
            "is a debt in {}, when no loan is being repaid", "это долг в {} году, когда кредит не погашается"
        ).format(date.year)
        remedy = Text(
            "Describe the loan under [debt], with its balance at the last year's end and its schedule",
            "Опишите кредит в [debt]: остаток на конец прошлого года и график погашения",
        )
        yield "valuation.debt_rub", Message("debt_without_loan", finding, remedy)
    owed = (settings.value_of(f"{section}.shareholder_loan_rub") for section in ("accounts", "valuation"))
    if any(owed) and settings.finance.shareholder_rate is None:
        finding = Text("is required beside a shareholder loan", "обязателен при займе акционеров")
        remedy = Text(
            'Add shareholder_rate = "15%" under [finance], with your own figure',
            'Добавьте в [finance] строку shareholder_rate = "15%", подставив свою ставку',
        )
        yield "finance.shareholder_rate", Message("shareholder_rate_missing", finding, remedy)
