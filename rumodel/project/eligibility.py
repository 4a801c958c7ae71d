"""Refusing a project that the rules do not cover, or whose settings contradict each other."""

from __future__ import annotations

import datetime
from collections.abc import Callable, Iterable, Iterator

from rumodel.core.errors import InputError
from rumodel.core.language import Text
from rumodel.core.messages import Message
from rumodel.market.series.periods import month_name
from rumodel.project.dates import PlantDates
from rumodel.project.file import DECLARATIONS, ProjectFile
from rumodel.project.financing import bad_balances, bad_schedule
from rumodel.project.sections.debt import has_size

RuleLookup = Callable[[str], float | None]
Problem = tuple[str, Text]  # the key at fault, and what is wrong
_BEYOND_LIFE = Text("must not exceed the plant's life, {} years", "не может превышать срок службы, {} лет")
LONGEST_CONSTRUCTION = 10
_SCHEDULES = [
    key
    for key, declared in DECLARATIONS.items()
    if declared.shape == "schedule" and declared.before_table is None
]
_IN_SINGLE_YEARS = [
    key
    for key, declared in DECLARATIONS.items()
    if declared.shape == "yearly" and declared.first_year == "investment" and key != "project.capex_schedule"
]


def check_eligible(settings: ProjectFile, rule: RuleLookup, origin: str) -> None:
    dates = PlantDates.of(settings, int(rule("contract_years") or 0))
    for problems in (
        _outside_the_rules(settings, rule),
        _contradictions(settings, dates, rule),
        _out_of_time(settings, dates, rule),
        bad_schedule(settings, dates),
        _bad_accounts(settings, dates),
        _bad_loan(settings, dates),
        bad_balances(settings, dates),
        _without_a_default(settings, dates),
    ):
        for key, problem in problems:
            message = problem if isinstance(problem, Message) else Message("bad_input", problem)
            raise InputError(message.changed(key=key).at(key).at(origin))


def _outside_the_rules(settings: ProjectFile, rule: RuleLookup) -> Iterator[Problem]:
    plant = settings.project
    last = int(rule("last_auction_year") or 0)
    if plant.auction_year > last and settings.contract is None:
        message = Text(
            "in auctions from {} (Decree 328) a bidder names a price per MWh. Add the section [contract] with "
            "price_rub_per_mwh = 4500 and planned_capacity_factor = 0.4, in your own figures",
            "в отборах с {} года (постановление № 328) заявляют цену за МВт·ч. Добавьте раздел [contract] с "
            "ключами price_rub_per_mwh = 4500 и planned_capacity_factor = 0.4, подставив свои числа",
        )
        yield "project.auction_year", message.format(last + 1)
    if plant.auction_year <= last and settings.contract:
        message = Text(
            "is for auctions from {}, but project.auction_year is {}, when bids named CAPEX",
            "раздел относится к отборам с {} года, а project.auction_year равен {}: тогда заявляли капитальные затраты",
        )
        yield "contract", message.format(last + 1, plant.auction_year)
    if rule("base_return") is None:
        message = Text(
            "no base return is on record for {}, before the first auction",
            "для {} года нет базовой нормы доходности: отборы тогда ещё не проводились",
        )
        yield "project.auction_year", message.format(plant.auction_year)
    if plant.commissioning_year < (first := int(rule("first_commissioning_year") or 0)):
        message = Text(
            "the mechanism covers plants commissioned from {}, but this is {}",
            "механизм действует для объектов, введённых с {} года, а задан {}",
        )
        yield "project.commissioning_year", message.format(first, plant.commissioning_year)
    limit = rule("size_limit_mw")
    if limit and settings.contract and plant.capacity_mw > limit:
        message = Text(
            "only {} plants of up to {:g} MW qualify, but this one has {:g} MW",
            "поддержку получают объекты {} мощностью до {:g} МВт, а задано {:g} МВт",
        )
        yield "project.capacity_mw", message.format(plant.technology, limit, plant.capacity_mw)
    if limit and not settings.contract and plant.capacity_mw >= limit:
        message = Text(
            "only {} plants under {:g} MW qualify, but this one has {:g} MW",
            "поддержку получают объекты {} мощностью менее {:g} МВт, а задано {:g} МВт",
        )
        yield "project.capacity_mw", message.format(plant.technology, limit, plant.capacity_mw)
    if plant.life_years < (contract := int(rule("contract_years") or 0)):
        message = Text(
            "the plant must run for the contract's {} years, but this is {}",
            "объект должен работать весь срок договора, {} лет, а задано {}",
        )
        yield "project.life_years", message.format(contract, plant.life_years)


def _contradictions(settings: ProjectFile, dates: PlantDates, rule: RuleLookup) -> Iterator[Problem]:
    plant, start = settings.project, settings.project.commissioning_year
    if start < plant.auction_year:
        message = Text("{} is before the auction year, {}", "{} год раньше года отбора, {}")
        yield "project.commissioning_year", message.format(start, plant.auction_year)
    if (rule("price_index_base_year") or 0) > start:
        message = Text("must not be after the commissioning year", "не может быть позже года ввода")
        yield "rules.price_index_base_year", message
    if (rule("lower_load_threshold") or 0) > (rule("upper_load_threshold") or 0):
        message = Text("must not be above upper_load_threshold", "не может быть выше upper_load_threshold")
        yield "rules.lower_load_threshold", message
    if (settings.finance.tax_depreciation_years or 0) > plant.life_years:
        yield "finance.tax_depreciation_years", _BEYOND_LIFE.format(plant.life_years)
    if plant.exceedance != 0.5 and plant.output_sd is None:
        message = Text(
            "needs project.output_sd, the uncertainty of output",
            "требует project.output_sd, неопределённости выработки",
        )
        yield "project.exceedance", message
    for key in _SCHEDULES:
        if isinstance(table := settings.value_of(key), dict) and min(table) > dates.start // 12:
            message = Text(
                "year {} is missing: the table starts in {}, after commissioning",
                "пропущен {} год: таблица начинается с {} года, после ввода",
            )
            yield key, message.format(start, min(table))


def _without_a_default(settings: ProjectFile, dates: PlantDates) -> Iterator[Problem]:
    """Keys that another key makes necessary, since no default would be right."""
    if settings.states("project.opex_rub_per_kw_month") and not settings.states("project.opex_price_year"):
        finding = Text(
            "is required beside a stated OPEX, which is indexed from the year whose prices it is in",
            "обязателен, если заданы эксплуатационные затраты: они индексируются с года, в ценах которого заданы",
        )
        remedy = Text(
            "Add opex_price_year = 2026 under [project], with your own year",
            "Добавьте в [project] строку opex_price_year = 2026, подставив свой год",
        )
        yield "project.opex_price_year", Message("opex_price_year_missing", finding, remedy)
    year = settings.value_of("accounts.year")
    is_share_needed = settings.states("accounts.working_capital_rub") and not settings.states(
        "finance.working_capital_days"
    )
    if is_share_needed and dates.start > 12 * year:
        finding = Text(
            "is required: the plant did not run for all of {}, so that year's revenue is no measure of its "
            "working capital",
            "обязателен: объект работал не весь {} год, и по выручке этого года нельзя судить об оборотном капитале",
        ).format(year)
        remedy = Text(
            "Add working_capital_days = 30 under [finance], with your own figure",
            "Добавьте в [finance] строку working_capital_days = 30, подставив своё число",
        )
        yield "finance.working_capital_days", Message("working_capital_days_missing", finding, remedy)


def _outside(key: str, named: Iterable[int] | None, allowed: range, what: Text) -> Iterator[Problem]:
    message = Text("{} is outside {}, {} to {}", "{} год не входит в {}: с {} по {}")
    for year in named or ():
        if year not in allowed:
            yield key, message.format(year, what, allowed.start, allowed.stop - 1)


def _out_of_time(settings: ProjectFile, dates: PlantDates, rule: RuleLookup) -> Iterator[Problem]:
    plant = settings.project
    building = range(plant.commissioning_year - LONGEST_CONSTRUCTION, dates.start // 12 + 1)
    spent = (year for year, share in dates.capex_shares.items() if share or year < building.start)
    what = Text("the years up to the first with output", "годы до первого года выработки")
    yield from _outside("project.capex_schedule", spent, building, what)
    life = range(dates.first_investment_year, dates.last_year + 1)
    what = Text("the project's years", "годы проекта")
    for key in _IN_SINGLE_YEARS:
        yield from _outside(key, settings.value_of(key), life, what)
    what = Text("the contract's years", "годы договора")
    yield from _outside(
        "actuals.capacity_price", settings.value_of("actuals.capacity_price"), dates.contract_years, what
    )
    indexed = range(int(rule("price_index_base_year") or 0), life.stop)
    what = Text("the years of the price index", "годы индекса цен")
    for key in ("project.opex_price_year", "contract.price_year"):
        yield from _outside(key, filter(None, [settings.value_of(key)]), indexed, what)
    if settings.valuation:
        date = settings.valuation.date
        if 12 * date.year + date.month > dates.end:
            message = Text(
                "{} is past the plant's life, which ends in {}", "{} позже конца срока службы ({})"
            )
            yield "valuation.date", message.format(date, month_name(dates.end - 1))
        if date.month < 12 and date.year in dates.split_years:
            message = Text(
                "operation or the contract starts or ends during {0}, so in that year the date must be {0}-12-31",
                "в {0} году работа или договор начинаются либо кончаются посреди года, поэтому дата в нём должна "
                "быть {0}-12-31",
            )
            yield "valuation.date", message.format(date.year)


def _bad_accounts(settings: ProjectFile, dates: PlantDates) -> Iterator[Problem]:
    if (accounts := settings.accounts) is None:
        return
    if settings.valuation is None:
        message = Text(
            "needs a valuation date: add the section [valuation] with date = {}-12-31",
            "требует даты оценки: добавьте раздел [valuation] с ключом date = {}-12-31",
        )
        yield "accounts", message.format(accounts.year)
    elif datetime.date(accounts.year, 12, 31) > settings.valuation.date:
        message = Text(
            "the accounts of 31 December {} are later than valuation.date, {}. Give the last accounts before it",
            "отчётность на 31 декабря {} года позже даты оценки valuation.date, {}. Задайте более раннюю отчётность",
        )
        yield "accounts.year", message.format(accounts.year, settings.valuation.date)
    what = Text("the years with output before the last", "годы выработки, кроме последнего")
    yield from _outside("accounts.year", [accounts.year], range(dates.start // 12, dates.last_year), what)
    if accounts.tax_losses_rub is not None and not settings.value_of("finance.carry_losses_forward"):
        message = Text(
            "needs finance.carry_losses_forward = true", "требует finance.carry_losses_forward = true"
        )
        yield "accounts.tax_losses_rub", message
    debt = settings.debt
    if debt is None or accounts.year >= dates.repayment_years.stop - 1:
        return
    if debt.target_dscr is not None:
        message = Text(
            "cannot size a loan that the accounts already hold. Give debt.balance_rub in its place, and "
            "debt.sizing_dscr for the debt capacity",
            "не может определять кредит, который уже есть в отчётности. Задайте вместо него debt.balance_rub, а "
            "для долговой ёмкости debt.sizing_dscr",
        )
        yield "debt.target_dscr", message
    if accounts.year not in (debt.balance_rub or {}):
        message = Text(
            "the accounts of {0} need the debt at that year's end: write balance_rub = {{ {0} = 4.2e9 }}, with your "
            "own figure",
            "для отчётности за {0} год нужен долг на конец этого года: напишите balance_rub = {{ {0} = 4.2e9 }}, "
            "подставив свою сумму",
        )
        yield "debt.balance_rub", message.format(accounts.year)


def _bad_loan(settings: ProjectFile, dates: PlantDates) -> Iterator[Problem]:
    if (debt := settings.debt) is None:
        return
    years = dates.repayment_years
    what = Text(
        "the full years in which a loan can be repaid", "полные годы, в которые можно погашать кредит"
    )
    yield from _outside(
        "debt.last_year", filter(None, [debt.last_year]), range(years.start, dates.end // 12), what
    )
    if 12 * years.stop > dates.end:
        full = Text(
            "; repayment starts in {}, and the plant's last full year is {}",
            "; погашение начинается в {} году, а последний полный год работы {}",
        )
        beyond = _BEYOND_LIFE.format(settings.project.life_years)
        yield "debt.tenor_years", beyond + full.format(years.start, dates.end // 12 - 1)
    if has_size(debt) and not any(share for year, share in dates.capex_shares.items() if year < years.start):
        message = Text(
            "nothing is spent before repayment starts in {}, so no loan can be drawn",
            "до начала погашения в {} году затрат нет, поэтому кредит нельзя выбрать",
        )
        yield "project.capex_schedule", message.format(years.start)
    what = Text("the years of repayment", "годы погашения")
    in_years = (key for key in debt.repayment_rub or () if isinstance(key, int))
    yield from _outside("debt.repayment_rub", in_years, years, what)
    what = Text("the years at whose end debt can be owed", "годы, на конец которых может оставаться долг")
    yield from _outside("debt.balance_rub", debt.balance_rub, range(years.start - 1, years.stop - 1), what)
