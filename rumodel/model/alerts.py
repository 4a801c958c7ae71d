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
    count,
    given_or,
    highest,
    if_,
    is_given,
    lowest,
    month_of,
    sum_product,
    total,
    whole_part,
    year_of,
)
from rumodel.market import outlook
from rumodel.model import (
    accounts,
    capacity_price,
    constants,
    costs,
    inputs,
    loan_terms,
    operations,
    paid_price,
    shocks,
    timing,
)
from rumodel.model.constants import check_tolerance, months_per_year
from rumodel.model.scheme import CAPACITY, Scheme
from rumodel.model.sources import DEFINITION


class Alert(Line):
    """Its `advice` says what to do, in the workbook's words."""

    def __init__(self, name: str, label: Text, advice: Text, condition: Callable[[], Expr]) -> None:
        super().__init__(f"alert.{name}", label, FLAG, DEFINITION, lambda: if_(condition(), 1, 0))
        self.advice = advice


class Refusal(Alert):
    """Raised by an edit of the workbook that a project file would be refused for. It blanks the first page."""


def _is_split_year(month: Line) -> Expr:
    """Whether the valuation date lies inside a year that this month cuts in two."""
    return all_of(
        whole_part(month / months_per_year).equals(year_of(inputs.valuation_date)),
        whole_part(month / months_per_year) < month / months_per_year,
    )


def _is_out_of_range() -> Expr:
    prices = (inputs.electricity_price, inputs.regulator_price)
    shares = (operations.capacity_factor, inputs.inflation, inputs.base_rate, loan_terms.interest_rate)
    return any_of(
        *(highest(line) > constants.highest_price for line in prices),
        *(highest(line) > 1 for line in shares),
        *(lowest(line) < 0 for line in (*prices, operations.capacity_factor, costs.opex)),
        inputs.capex < constants.lowest_capex,
        inputs.capex > constants.highest_capex,
        given_or(inputs.discount_rate, 0) >= 1,
        given_or(inputs.debt_share, 0) > 1,
        outlook.long_run_inflation >= 1,
    )


def _has_bad_date() -> Expr:
    is_inside_a_month = month_of(inputs.valuation_date + 1).equals(month_of(inputs.valuation_date))
    is_after_the_life = months_per_year * timing.valued_at > timing.end + check_tolerance
    is_inside_a_split_year = all_of(
        month_of(inputs.valuation_date) < months_per_year,
        any_of(*map(_is_split_year, (timing.due, timing.start, timing.end, timing.contract_end))),
    )
    return if_(timing.has_date, any_of(is_inside_a_month, is_after_the_life, is_inside_a_split_year), 0)


def _has_bad_loan() -> Expr:
    has_no_rate = if_(any_of(is_given(inputs.debt_rate.usual), is_given(inputs.debt_margin)), 0, 1)
    last_year = highest(timing.year) - highest(loan_terms.loan_year) + loan_terms.tenor
    outlasts_the_plant = months_per_year * (last_year + 1) > timing.end
    contradicts_the_target = all_of(is_given(inputs.target_dscr), count(inputs.actual_debt) > 0)
    return all_of(
        loan_terms.has_loan,
        any_of(has_no_rate, outlasts_the_plant, loan_terms.tenor < 1, contradicts_the_target),
    )


def _has_bad_accounts() -> Expr:
    amounts = [line for line in inputs.INPUT.values() if line.section == "accounts"]
    is_out_of_time = any_of(
        if_(timing.has_date, inputs.accounts_year + 1 > timing.valued_at + check_tolerance, 1),
        inputs.accounts_year < timing.first_output_year,
        accounts.first_month_after >= timing.end,
    )
    has_idle_losses = all_of(is_given(inputs.stated_tax_losses), inputs.carry_losses_forward.equals(0))
    return if_(
        accounts.has_accounts,
        any_of(is_out_of_time, has_idle_losses, total(unstated_debt) > 0),
        any_of(*map(is_given, amounts)),
    )


late_capex = timing.flag(
    "late_capex",
    Text("CAPEX after the first year with output", "Флаг затрат после первого года выработки"),
    lambda: all_of(operations.planned_share > 0, timing.year > timing.first_output_year),
)
recent_capex = timing.flag(
    "recent_capex",
    Text("CAPEX from the year before commissioning on", "Флаг затрат начиная с года перед вводом"),
    lambda: all_of(operations.planned_share > 0, timing.age >= 0),
)
early_capex = Alert(
    "early_capex",
    Text("CAPEX ends over a year before commissioning", "Затраты кончаются более чем за год до ввода"),
    Text(
        "A CAPEX schedule by year does not move with commissioning. Move it, or clear it.",
        "График затрат по годам не сдвигается вместе с вводом. Сдвиньте или очистите его.",
    ),
    lambda: total(recent_capex).equals(0),
)
load_cut = timing.flag(
    "load_cut_ahead",
    Text("Year ahead whose payment low output cuts", "Флаг предстоящего года со сниженной платой"),
    lambda: all_of(timing.is_ahead, timing.in_term, capacity_price.load_coefficient < 1 - check_tolerance),
)
_expected_of_metered = given_or(inputs.metered_share, 1) * operations.base_capacity_factor
metering_off = timing.flag(
    "metering_off",
    Text("Metered output far from the expected", "Флаг выработки по учёту, далёкой от ожидаемой"),
    lambda: all_of(
        is_given(inputs.metered_output),
        timing.running.equals(1),  # a part year may be all winter
        absolute(operations.metered_capacity_factor - _expected_of_metered)
        > constants.metering_margin * _expected_of_metered,
    ),
)
unstated_debt = timing.flag(
    "unstated_debt",
    Text("Year of the accounts whose debt is not stated", "Флаг года отчётности без фактического долга"),
    lambda: if_(
        is_given(inputs.actual_debt),
        0,
        all_of(accounts.at_accounts, loan_terms.in_loan, loan_terms.loan_year < loan_terms.tenor),
    ),
)
FLAGS = (late_capex, recent_capex, load_cut, metering_off, unstated_debt)

GENERAL = [
    Alert(
        "bid_capped",
        Text("The limit cuts the bid", "Заявка урезана до предельной величины"),
        Text(
            "Check the bid and the CAPEX limit on Rules.",
            "Проверьте заявку и предельные затраты на листе «Правила».",
        ),
        lambda: all_of(
            capacity_price.asked_bid > capacity_price.bid, total(paid_price.sets_factor).equals(0)
        ),
    ),
    Alert(
        "load_reduced",
        Text("Low output cuts a payment", "Плата снижена из-за низкой выработки"),
        Text(
            "See the load coefficient on Capacity price, and check the output of the year before.",
            "См. коэффициент загрузки на листе «Цена на мощность» и проверьте выработку годом ранее.",
        ),
        lambda: total(load_cut) > 0,
    ),
    Alert(
        "metered_output",
        Text("Metered output is far from the expected", "Выработка по приборам учёта далека от ожидаемой"),
        Text(
            "Check that it is this plant's. If the capacity has changed, edit or clear it.",
            "Проверьте, относится ли она к этому объекту. Если мощность изменена, исправьте или удалите её.",
        ),
        lambda: total(metering_off) > 0,
    ),
    Alert(
        "multipliers_moved",
        Text("A sensitivity multiplier is not 1", "Множитель чувствительности не равен 1"),
        Text(
            "For the base case, set each multiplier on Sensitivity to 1.",
            "Для базового варианта верните множители на листе «Чувствительность» к 1.",
        ),
        lambda: any_of(*(absolute(multiplier - 1) > 0 for multiplier in inputs.multipliers.values())),
    ),
    Alert(
        "shocks_applied",
        Text("A shock applies", "Действует шок"),
        Text(
            "For the base case, set each shock among the inputs to zero.",
            "Для базового варианта обнулите шоки в исходных данных.",
        ),
        lambda: any_of(*(sum_product(shock, shock) > 0 for shock in shocks.APPLIED.values())),
    ),
    Alert(
        "out_of_range",
        Text("A market or plant input is out of range", "Данные рынка или объекта вне допустимых пределов"),
        Text(
            "Check the units: prices are per kWh, CAPEX is per kW, and rates are percentages.",
            "Проверьте единицы: цены за кВт·ч, затраты на кВт, ставки в процентах.",
        ),
        _is_out_of_range,
    ),
    Refusal(
        "past_timeline",
        Text("The plant's life runs past the timeline", "Срок службы выходит за шкалу лет"),
        Text(
            "Its last years are left out. Save this workbook and run rumodel on it.",
            "Последние годы не учтены. Сохраните книгу и пересчитайте её в rumodel.",
        ),
        lambda: timing.end > highest(timing.january) + months_per_year,
    ),
    Refusal(
        "late_capex",
        Text(
            "CAPEX falls after the first year with output",
            "Затраты приходятся на годы после начала выработки",
        ),
        Text(
            "Move that share to an earlier year, or enter it as a one-off cost.",
            "Перенесите эту долю на более ранний год или задайте её как разовые затраты.",
        ),
        lambda: total(late_capex) > 0,
    ),
    early_capex,
    Refusal(
        "bad_date",
        Text("The valuation date cannot be used", "Дата оценки недопустима"),
        Text(
            "Type a month's last day within the life; 31 December where work or the contract starts or ends.",
            "Нужен конец месяца в пределах срока службы, а в год начала или конца работы либо ДПМ 31 декабря.",
        ),
        _has_bad_date,
    ),
    Refusal(
        "bad_loan",
        Text("The loan's terms cannot be used", "Условия кредита недопустимы"),
        Text(
            "It needs a rate and must end within the life. A target DSCR allows no stated balance.",
            "Нужны ставка и срок в пределах срока службы. При целевом DSCR фактический долг не задаётся.",
        ),
        _has_bad_loan,
    ),
    Refusal(
        "bad_accounts",
        Text("The accounts cannot be used as they are", "Отчётность в таком виде использовать нельзя"),
        Text(
            "They need a year of output that ends by the valuation date, its debt, and any losses carried forward.",
            "Нужны год работы не позже даты оценки, долг на его конец и перенос убытков, если они заданы.",
        ),
        _has_bad_accounts,
    ),
    Alert(
        "equity_rate",
        Text(
            "Equity is discounted at the project's rate",
            "Собственный капитал дисконтируется по ставке проекта",
        ),
        Text(
            "Type the cost of equity on Inputs.",
            "Задайте требуемую доходность собственного капитала в исходных данных.",
        ),
        lambda: if_(is_given(inputs.cost_of_equity), 0, loan_terms.has_size),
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
            loan_terms.repaying_ahead,
            scheme["cover_to_maturity"] < scheme["debt_service"] - check_tolerance * operations.total_capex,
        ),
    )
    return [short]


def define_alerts(scheme: Scheme) -> list[Line]:
    suffix, whose = ("", "") if scheme is CAPACITY else (f"_{scheme.name}", " (" + scheme.label + ")")
    see_the_loan = Text(
        "See the tests of DSCR. Lower the debt or spread its repayment.",
        "См. тесты DSCR. Уменьшите долг или растяните погашение.",
    )
    return [
        Alert(
            f"full_loan{suffix}",
            Text("The loan is about all of CAPEX", "Кредит покрывает почти все затраты") + whose,
            Text(
                "The owners' return then means little. Limit the loan's share.",
                "Доходность собственников тогда мало о чём говорит. Ограничьте долю кредита.",
            ),
            lambda: scheme["loan"] >= constants.full_loan * operations.total_capex,
        ),
        Alert(
            f"low_cover{suffix}",
            Text(
                "Cash does not cover debt service in a year ahead",
                "В одном из предстоящих лет поток не покрывает платежи по долгу",
            )
            + whose,
            see_the_loan,
            lambda: total(scheme["cover_short"]) > 0,
        ),
        Alert(
            f"covenant{suffix}",
            Text("DSCR falls below the covenant", "DSCR опускается ниже ковенанта") + whose,
            see_the_loan,
            lambda: total(scheme["below_covenant"]) > 0,
        ),
    ]


def premium_alert(npv_gap: Line) -> Line:
    return Alert(
        "premium_unmatched",
        Text("The schemes' NPVs differ", "ЧДД двух схем различаются"),
        Text(
            "To compare like with like, goal-seek the NPV gap on Inputs to zero by the premium.",
            "Чтобы схемы были сопоставимы, подберите надбавку, при которой разница ЧДД равна нулю.",
        ),
        lambda: absolute(npv_gap) > check_tolerance * operations.total_capex,
    )
