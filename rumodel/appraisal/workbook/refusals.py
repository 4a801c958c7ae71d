"""The edits of a workbook for which a project file would be refused, as live alerts.

A loaded project raises none of them, so they are lines of the workbook alone. Those that the model's own lines can
tell are in `model/alerts.py`.
"""

from __future__ import annotations

from collections.abc import Iterator

from rumodel.appraisal.workbook import defaults
from rumodel.appraisal.workbook.defaults import TYPED, constant, has_own_opex, scheduled_year
from rumodel.core.language import Text
from rumodel.core.units import FACTOR, RATE, YEAR, YEARS
from rumodel.formula import (
    Expr,
    absolute,
    added,
    all_of,
    any_of,
    count,
    following,
    given_or,
    if_,
    is_given,
    lowest,
    month_of,
    previous,
    total,
    whole_part,
    year_of,
)
from rumodel.market import outlook
from rumodel.model import accounts, inputs, loan_terms, operations, rules, timing
from rumodel.model.alerts import Refusal
from rumodel.model.constants import check_tolerance, months_per_year
from rumodel.project import eligibility, facts

_longest_construction = constant(
    "longest_construction",
    eligibility.LONGEST_CONSTRUCTION,
    Text("Longest construction", "Наибольший срок строительства"),
    YEARS,
)
_last_corrected_auction = constant(
    "last_corrected_auction",
    facts.LAST_CORRECTED_AUCTION,
    Text("Last auction with a currency correction", "Последний отбор с валютной поправкой"),
    YEAR,
)
_smallest_amount = constant(
    "smallest_amount",
    facts.SMALLEST_SHARE,
    Text(
        "Smallest believable assets or debt, to CAPEX", "Наименьшие правдоподобные активы и долг к затратам"
    ),
    RATE,
)
_largest_amount = constant(
    "largest_amount",
    facts.LARGEST_SHARE,
    Text("Largest believable assets or debt, to CAPEX", "Наибольшие правдоподобные активы и долг к затратам"),
    FACTOR,
)


def _not(condition: Expr) -> Expr:
    return if_(condition, 0, 1)


def _is_blank(line: Expr) -> Expr:
    return _not(is_given(line))


def _is_implausible(amount: Expr) -> Expr:
    share = amount / (inputs.capex * operations.capacity_kw)
    return all_of(share > 0, any_of(share < _smallest_amount, share > _largest_amount))


_is_over = all_of(timing.has_date, timing.is_ahead.equals(0))
_floats = is_given(inputs.debt_margin)
_stray_year = timing.flag(
    "stray_year",
    Text("Input in a year that has no use for it", "Флаг данных в году, к которому они неприменимы"),
    lambda: any_of(
        all_of(is_given(inputs.other_costs), timing.in_project.equals(0)),
        all_of(is_given(inputs.stated_price), timing.in_term.equals(0)),
        all_of(loan_terms.has_loan, is_given(inputs.bank_schedule), loan_terms.in_repayment.equals(0)),
        all_of(
            is_given(inputs.actual_debt),
            any_of(loan_terms.loan_year < 0, loan_terms.loan_year >= loan_terms.tenor),
        ),
    ),
)
_early_capex = timing.flag(
    "early_capex",
    Text("CAPEX before repayment starts", "Флаг затрат до начала погашения"),
    lambda: all_of(operations.planned_share > 0, loan_terms.loan_year < 1),
)
_market_gap = timing.flag(
    "market_gap",
    Text("Year that the market does not cover", "Флаг года без рыночных данных"),
    lambda: any_of(
        all_of(any_of(timing.in_operation, timing.in_term), _is_blank(outlook.price_path)),
        all_of(
            timing.in_operation, _is_blank(inputs.price_index), _is_blank(previous(outlook.inflation_path))
        ),
        all_of(any_of(timing.sets_return, timing.in_construction), _is_blank(outlook.base_rate_path)),
    ),
)
_yield_is_used = any_of(
    _floats,
    is_given(inputs.spread),
    all_of(following(timing.in_term), _is_blank(following(inputs.stated_price))),
)
_unknown_past = timing.flag(
    "unknown_past",
    Text("Year that is over, with no figure for the market", "Флаг прошедшего года без рыночных данных"),
    lambda: all_of(
        _is_over,
        timing.year >= inputs.first_investment_year,
        any_of(
            all_of(timing.year >= timing.first_output_year, _is_blank(inputs.electricity_price)),
            all_of(_is_blank(inputs.inflation), _is_blank(inputs.price_index)),
            all_of(_yield_is_used, _is_blank(inputs.base_rate)),
            all_of(_floats, inputs.over_key_rate, _is_blank(outlook.key_rate)),
        ),
    ),
)
_implausible_debt = timing.flag(
    "implausible_debt",
    Text("Debt that is out of scale with CAPEX", "Флаг долга, несоразмерного затратам"),
    lambda: _is_implausible(given_or(inputs.actual_debt, 0)),
)
_unknown_debt = timing.flag(
    "unknown_debt_at_date",
    Text("Debt at the valuation date that is not stated", "Флаг незаданного долга на дату оценки"),
    lambda: if_(
        all_of(timing.has_date, timing.year.equals(year_of(inputs.valuation_date))),
        all_of(
            loan_terms.has_loan,
            if_(
                timing.is_ahead,
                loan_terms.loan_year <= loan_terms.tenor,
                all_of(loan_terms.loan_year < loan_terms.tenor, _is_blank(inputs.actual_debt)),
            ),
        ),
        0,
    ),
)
FLAGS = (
    _unknown_debt,
    scheduled_year,
    _stray_year,
    _early_capex,
    _market_gap,
    _unknown_past,
    _implausible_debt,
)


def refusals(has_contract: bool) -> list[Refusal]:
    return [*_of_the_rules(has_contract), *_of_the_inputs(has_contract), *_of_a_running_plant(has_contract)]


def _of_the_rules(has_contract: bool) -> Iterator[Refusal]:
    is_later = inputs.auction_year > defaults.last_auction_year
    yield Refusal(
        "other_edition",
        Text(
            "This workbook's rules do not cover the auction",
            "Правила этой книги не относятся к такому отбору",
        ),
        Text(
            "Auctions from 2021 need a bid price, and those of 2013 to 2020 a bid of CAPEX: each has its own workbook.",
            "С 2021 года заявляют цену, а в 2013–2020 годах заявляли затраты: для каждого случая нужна своя книга.",
        ),
        lambda: _not(is_later) if has_contract else any_of(is_later, _is_blank(rules.base_return)),
    )
    yield Refusal(
        "early_commissioning",
        Text("Commissioning is too early", "Год ввода слишком ранний"),
        Text(
            "It cannot come before the auction, or before the first year on Rules.",
            "Он не может быть раньше года отбора или первого года ввода на листе «Правила».",
        ),
        lambda: any_of(
            *(
                inputs.commissioning_year < year
                for year in (
                    inputs.auction_year,
                    defaults.first_commissioning_year,
                    rules.price_index_base_year,
                )
            )
        ),
    )
    size, limit = inputs.capacity_mw, defaults.size_limit
    yield Refusal(
        "too_large",
        Text("The plant is too large for its technology", "Мощность слишком велика для этой технологии"),
        Text("See the size limit on Rules.", "См. предельную мощность на листе «Правила»."),
        lambda: all_of(is_given(limit), size > limit if has_contract else size >= limit),
    )
    yield Refusal(
        "short_life",
        Text("The plant's life is too short", "Срок службы слишком мал"),
        Text(
            "It must cover the contract and the years of tax depreciation.",
            "Он должен быть не меньше срока ДПМ и срока налоговой амортизации.",
        ),
        lambda: any_of(
            inputs.life_years < rules.contract_years,
            inputs.life_years < given_or(inputs.tax_depreciation_years, 0),
        ),
    )
    if not has_contract:
        yield Refusal(
            "load_thresholds",
            Text("The lower load threshold is above the upper", "Нижний порог загрузки выше верхнего"),
            Text("Correct them on Rules.", "Исправьте их на листе «Правила»."),
            lambda: rules.lower_load_threshold > rules.upper_load_threshold,
        )


def _of_the_inputs(has_contract: bool) -> Iterator[Refusal]:
    yield Refusal(
        "bad_capex_schedule",
        Text("The CAPEX schedule cannot be used", "График капитальных затрат недопустим"),
        Text(
            "It must add up to 100%, within the timeline and ten years of commissioning, and start before repayment.",
            "Нужны 100% в пределах шкалы лет и десяти лет до ввода, а при кредите и затраты до начала погашения.",
        ),
        lambda: any_of(
            absolute(total(inputs.capex_share) - 1) > check_tolerance,
            lowest(scheduled_year) < inputs.commissioning_year - _longest_construction,
            all_of(loan_terms.has_size, total(_early_capex).equals(0)),
        ),
    )
    yield Refusal(
        "stray_year",
        Text("An input by year lies outside its years", "Данные по годам заданы вне своего срока"),
        Text(
            "Move or clear one-off costs outside the project, prices outside the contract and debt outside the loan.",
            "Перенесите или удалите разовые затраты вне лет проекта, цены вне срока ДПМ и долг вне срока кредита.",
        ),
        lambda: total(_stray_year) > 0,
    )
    price_years = [inputs.opex_price_year, *([inputs.contract_price_year] if has_contract else [])]
    last_year = whole_part((timing.end - 1) / months_per_year)
    yield Refusal(
        "bad_price_year",
        Text("A year of prices is missing or out of range", "Год цен не задан или недопустим"),
        Text(
            "OPEX of your own needs the year of its prices, from the base year of the index to the end of the life.",
            "Для своих эксплуатационных затрат нужен год их цен, от базового года индекса до конца срока службы.",
        ),
        lambda: any_of(
            all_of(has_own_opex, _is_blank(inputs.opex_price_year)),
            *(
                all_of(is_given(year), any_of(year < rules.price_index_base_year, year > last_year))
                for year in price_years
            ),
        ),
    )
    yield Refusal(
        "no_output_sd",
        Text(
            "P90 and the like need the uncertainty of output",
            "Для P90 нужно стандартное отклонение выработки",
        ),
        Text("Type it on Inputs, or set the chance to 50%.", "Задайте его или верните вероятность 50%."),
        lambda: all_of(_is_blank(inputs.output_sd), _not(inputs.exceedance.equals(1 - inputs.exceedance))),
    )
    yield Refusal(
        "no_working_capital_days",
        Text("The days of working capital are missing", "Не задан оборотный капитал в днях выручки"),
        Text(
            "Type them on Inputs: the plant did not run for all of the accounts' year.",
            "Задайте его в исходных данных: в год отчётности объект работал не весь год.",
        ),
        lambda: all_of(
            is_given(inputs.stated_working_capital),
            _is_blank(inputs.working_capital_days),
            timing.start > months_per_year * given_or(inputs.accounts_year, 0),
        ),
    )
    yield Refusal(
        "market_gap",
        Text("The market does not cover the plant's years", "Рыночные данные не покрывают годы объекта"),
        Text("Fill in the missing years on Market.", "Заполните недостающие годы на листе «Рынок»."),
        lambda: total(_market_gap) > 0,
    )


def _of_a_running_plant(has_contract: bool) -> Iterator[Refusal]:
    date = inputs.valuation_date
    is_running = months_per_year * year_of(date) + month_of(date) > timing.start
    needs_facts = if_(timing.has_date, all_of(is_running, inputs.INPUT["valuation.indicative"].equals(0)), 0)
    or_indicative = Text(
        " Or let norms stand in for the plant's facts, on Inputs.",
        " Либо разрешите в исходных данных заменять данные объекта нормативами.",
    )
    known = [
        has_own_opex,
        is_given(TYPED[inputs.property_tax_share]),
        is_given(inputs.tax_depreciation_years),
        any_of(is_given(inputs.capacity_factor.usual), total(operations.complete_year) > 0),
        _knows_net_debt(),
        total(_unknown_past).equals(0),
    ]
    if not has_contract:
        is_bid_enough = all_of(is_given(inputs.bid), inputs.auction_year > _last_corrected_auction)
        known.append(
            any_of(count(inputs.stated_price) > 0, is_given(TYPED[inputs.price_factor]), is_bid_enough)
        )
    yield Refusal(
        "facts_missing",
        Text("A running plant's own facts are missing", "Не хватает данных работающего объекта"),
        Text(
            "It needs OPEX, the taxed share of assets, the years of tax depreciation, its output, a price paid or its "
            "bid, net debt at the date, and the market of past years.",
            "Нужны эксплуатационные затраты, облагаемая доля имущества, срок налоговой амортизации, выработка, "
            "фактическая цена или заявка, чистый долг на дату и рынок прошедших лет.",
        )
        + or_indicative,
        lambda: all_of(needs_facts, _not(all_of(*known))),
    )
    amounts = [given_or(inputs.INPUT[key], 0) for key in facts.AMOUNTS if not inputs.INPUT[key].yearly]
    amounts.append(added(map(total, inputs.dated_payments)))
    yield Refusal(
        "implausible_amount",
        Text(
            "Assets or a debt are out of scale with CAPEX",
            "Активы или долг несоразмерны капитальным затратам",
        ),
        Text("Type them in rubles, not thousands.", "Задайте их в рублях, а не в тысячах.") + or_indicative,
        lambda: all_of(needs_facts, any_of(total(_implausible_debt) > 0, *map(_is_implausible, amounts))),
    )


def _knows_net_debt() -> Expr:
    is_at_accounts = all_of(
        accounts.has_accounts, timing.valued_at.equals(given_or(inputs.accounts_year, 0) + 1)
    )
    knows_cash = if_(is_at_accounts, is_given(inputs.stated_cash), is_given(inputs.cash_at_date))
    knows_debt = any_of(total(_unknown_debt).equals(0), loan_terms.is_dated, is_given(inputs.debt_at_date))
    return any_of(is_given(inputs.net_debt), all_of(knows_cash, knows_debt))
