"""States that are no error, but must be noticed. They stay live in the workbook, and most are warnings too."""

from collections.abc import Callable

from rumodel.core.language import Text
from rumodel.core.units import FLAG
from rumodel.formula import (
    Expr,
    Line,
    absolute,
    all_of,
    any_of,
    following,
    given_or,
    highest,
    if_,
    is_given,
    lowest,
    month_of,
    total,
    whole_part,
    year_of,
)
from rumodel.market import outlook
from rumodel.model import capacity_price, constants, costs, given, loan_terms, operations, timing
from rumodel.model.constants import check_tolerance, months_per_year
from rumodel.model.scheme import CAPACITY, Scheme
from rumodel.model.sources import DEFINITION


def _alert(name: str, en: str, ru: str, condition: Callable[[], Expr], whose: str = "") -> Line:
    return timing.flag(f"alert.{name}", Text(en, ru) + whose, condition)


def _is_split_year(month: Line) -> Expr:
    """Whether the valuation date lies inside a year that this month cuts in two."""
    return all_of(
        whole_part(month / months_per_year).equals(year_of(given.valuation_date)),
        whole_part(month / months_per_year) < month / months_per_year,
    )


def _is_out_of_range() -> Expr:
    prices = (given.electricity_price, given.regulator_price)
    shares = (operations.capacity_factor, given.inflation, given.base_rate, loan_terms.interest_rate)
    return any_of(
        *(highest(line) > constants.highest_price for line in prices),
        *(highest(line) > 1 for line in shares),
        *(lowest(line) < 0 for line in (*prices, operations.capacity_factor, costs.opex)),
        given.capex < constants.lowest_capex,
        given.capex > constants.highest_capex,
        given_or(given.discount_rate, 0) >= 1,
        given_or(given.debt_share, 0) > 1,
        outlook.long_run_inflation >= 1,
    )


late_capex = timing.flag(
    "late_capex",
    Text("CAPEX after the first year with output", "Флаг затрат после первого года выработки"),
    lambda: all_of(operations.planned_share > 0, timing.year > timing.first_output_year),
)

GENERAL = [
    _alert(
        "bid_capped",
        "The limit cuts the bid",
        "Заявка урезана до предельной величины",
        lambda: capacity_price.asked_bid > capacity_price.bid,
    ),
    _alert(
        "load_reduced",
        "Low output cuts a payment",
        "Плата снижена из-за низкой выработки",
        lambda: total(capacity_price.load_coefficient) < total(timing.in_term) - check_tolerance,
    ),
    _alert(
        "multipliers_moved",
        "A sensitivity multiplier is not 1",
        "Множитель чувствительности не равен 1",
        lambda: any_of(*(absolute(multiplier - 1) > 0 for multiplier in given.multipliers.values())),
    ),
    _alert(
        "out_of_range",
        "A market or plant input is out of range",
        "Данные рынка или объекта вне допустимых пределов",
        _is_out_of_range,
    ),
    _alert(
        "past_timeline",
        "The plant's life runs past the timeline",
        "Срок службы выходит за шкалу лет",
        lambda: timing.end > highest(timing.january) + months_per_year,
    ),
    _alert(
        "late_capex",
        "CAPEX falls after the first year with output",
        "Затраты приходятся на годы после начала выработки",
        lambda: total(late_capex) > 0,
    ),
    _alert(
        "bad_date",
        "The valuation date cannot be used",
        "Дата оценки недопустима",
        lambda: if_(
            timing.has_date,
            any_of(
                month_of(given.valuation_date + 1).equals(month_of(given.valuation_date)),
                months_per_year * timing.valued_at > timing.end + check_tolerance,
                all_of(
                    month_of(given.valuation_date) < months_per_year,
                    any_of(*map(_is_split_year, (timing.due, timing.start, timing.end, timing.contract_end))),
                ),
            ),
            0,
        ),
    ),
    _alert(
        "bad_loan",
        "The loan lacks a rate, or outlasts the plant",
        "У кредита нет ставки, или он дольше срока службы",
        lambda: all_of(
            loan_terms.has_loan,
            any_of(
                if_(any_of(is_given(given.debt_rate.usual), is_given(given.debt_margin)), 0, 1),
                months_per_year
                * (highest(timing.year) - highest(loan_terms.loan_year) + loan_terms.tenor + 1)
                > timing.end,
            ),
        ),
    ),
    _alert(
        "equity_rate",
        "Equity is discounted at the project's rate",
        "Собственный капитал дисконтируется по ставке проекта",
        lambda: if_(is_given(given.cost_of_equity), 0, loan_terms.has_loan),
    ),
]


def define_alert_flags(scheme: Scheme) -> list[Line]:
    def flag(name: str, en: str, ru: str, condition: Callable[[], Expr]) -> Line:
        return scheme.define(name, Text(en, ru), FLAG, DEFINITION, lambda: if_(condition(), 1, 0))

    short = flag(
        "cover_short",
        "Cover is below the debt service, or negative",
        "Флаг покрытия ниже платежей по долгу",
        lambda: all_of(
            loan_terms.in_repayment,
            scheme["cover"] < scheme["debt_service"] - check_tolerance * operations.total_capex,
        ),
    )
    losing: Line = flag(
        "stays_negative",
        "After the contract, EBITDA is negative to the end",
        "Флаг отрицательной EBITDA после ДПМ до конца срока",
        lambda: all_of(
            timing.in_operation,
            timing.in_term.equals(0),
            scheme["ebitda"] < 0,
            any_of(following(losing), timing.runs_on.equals(0)),
        ),
    )
    return [short, losing]


def define_alerts(scheme: Scheme) -> list[Line]:
    suffix, whose = ("", "") if scheme is CAPACITY else (f"_{scheme.name}", " (" + scheme.label + ")")
    return [
        _alert(
            f"full_loan{suffix}",
            "The loan is about all of CAPEX",
            "Кредит покрывает почти все затраты",
            lambda: scheme["loan"] >= constants.full_loan * operations.total_capex,
            whose,
        ),
        _alert(
            f"low_cover{suffix}",
            "Cover is below 1 in some year",
            "В каком-то году покрытие ниже 1",
            lambda: total(scheme["cover_short"]) > 0,
            whose,
        ),
        _alert(
            f"negative_ebitda{suffix}",
            "EBITDA stays negative after the contract",
            "После ДПМ EBITDA остаётся отрицательной",
            lambda: total(scheme["stays_negative"]) > 0,
            whose,
        ),
    ]


def premium_alert(npv_gap: Line) -> Line:
    return _alert(
        "premium_unmatched",
        "The schemes' NPVs differ",
        "ЧДД двух схем различаются",
        lambda: absolute(npv_gap) > check_tolerance * operations.total_capex,
    )
