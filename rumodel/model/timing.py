"""Which year is which: months, counters and flags. Months are counted from January of the year 0."""

from collections.abc import Callable

from rumodel.core.language import Text
from rumodel.core.units import COUNT, FACTOR, FLAG, MONTHS, YEAR, Unit
from rumodel.formula import (
    NONE,
    Expr,
    Line,
    Source,
    all_of,
    if_,
    is_given,
    maximum,
    minimum,
    month_of,
    previous,
    whole_part,
    year_of,
)
from rumodel.market import outlook
from rumodel.model import inputs, rules
from rumodel.model.constants import months_per_year
from rumodel.model.sources import ASSUMED, DEFINITION

year = outlook.year


def flag(name: str, label: Text, condition: Callable[[], Expr]) -> Line:
    return Line(name, label, FLAG, DEFINITION, lambda: if_(condition(), 1, 0))


def _flag(name: str, en: str, ru: str, condition: Callable[[], Expr]) -> Line:
    return flag(name, Text(en, f"Флаг {ru}"), condition)


def _count(
    name: str, en: str, ru: str, formula: Expr, unit: Unit = MONTHS, source: Source = DEFINITION
) -> Line:
    return Line(name, Text(en, ru), unit, source, formula)


due = _count(
    "due_month",
    "Month in which supply is due",
    "Месяц начала поставки по договору, от нулевого года",
    months_per_year * inputs.commissioning_year + inputs.commissioning_month - 1,
)
start = _count("start_month", "First month of output", "Первый месяц работы", due + inputs.delay_months)
end = _count(
    "end_month",
    "Month after the last of output",
    "Месяц после окончания работы",
    start + months_per_year * inputs.life_years,
)
contract_end = _count(
    "contract_end_month",
    "Month after the contract; a delay does not move it",
    "Месяц после окончания ДПМ; задержка его не сдвигает",
    due + months_per_year * rules.contract_years,
    source=ASSUMED,
)
first_output_year = _count(
    "first_output_year",
    "First year with output",
    "Первый год выработки",
    whole_part(start / months_per_year),
    YEAR,
)
january = _count("year_start_month", "The year's first month", "Первый месяц года", months_per_year * year)


def months(first: Expr, after_last: Expr) -> Expr:
    """How many of these months fall in the year."""
    return maximum(0, minimum(after_last, january + months_per_year) - maximum(first, january))


running = _count(
    "running",
    "Share of the year in operation",
    "Доля года в эксплуатации",
    months(start, end) / months_per_year,
    FACTOR,
)
paid_months = _count(
    "paid_months", "Months of capacity paid for", "Число месяцев оплаты мощности", months(start, contract_end)
)
late_months = _count(
    "late_months", "Months of delay", "Число месяцев просрочки", months(due, minimum(start, contract_end))
)
years_run: Line = Line(
    "years_run",
    Text("Years run by the year's end", "Срок работы на конец года"),
    FACTOR,
    DEFINITION,
    lambda: previous(years_run) + running,
)
age = _count(
    "operating_year", "Year of operation", "Номер года работы", year - inputs.commissioning_year + 1, COUNT
)

in_project = _flag(
    "in_project",
    "Investment or operation",
    "инвестиций или эксплуатации",
    lambda: all_of(year >= inputs.first_investment_year, january < end),
)
in_construction = _flag(
    "in_construction", "Construction", "строительства", lambda: all_of(in_project, age < 1)
)
before_start = _flag("before_start", "Year before commissioning", "года перед вводом", lambda: age.equals(0))
first_year = _flag("first_year", "Year of commissioning", "года ввода", lambda: age.equals(1))
in_operation = _flag("in_operation", "Operation", "эксплуатации", lambda: running > 0)
runs_on = _flag(
    "runs_on",
    "Still running at the year's end",
    "работы после конца года",
    lambda: all_of(in_operation, january + months_per_year < end),
)
in_contract = _flag(
    "in_contract",
    "Year that has a price of its own",
    "года с собственной ценой",
    lambda: all_of(age >= 1, age <= rules.contract_years),
)
in_term = _flag(
    "in_term", "Year with months of the contract", "срока ДПМ", lambda: months(due, contract_end) > 0
)
after_term = _flag(
    "after_term",
    "Year wholly after the contract",
    "года после окончания ДПМ",
    lambda: january >= contract_end,
)
sets_return = _flag(
    "sets_return",
    "Year whose yield enters a price",
    "года, доходность которого входит в цену",
    lambda: all_of(age >= 0, age <= rules.contract_years),
)
odd_year: Line = _flag(
    "odd_year",
    "Odd year of the contract",
    "нечётного года ДПМ",
    lambda: all_of(in_contract, previous(odd_year).equals(0)),
)
last_contract_year = _flag(
    "last_contract_year",
    "Last year of the contract",
    "последнего года ДПМ",
    lambda: age.equals(rules.contract_years),
)

has_date = is_given(inputs.valuation_date)
valued_at = _count(
    "valuation_time",
    "Valuation date as a year with its fraction",
    "Дата оценки в виде года с дробной частью",
    if_(has_date, year_of(inputs.valuation_date) + month_of(inputs.valuation_date) / months_per_year, NONE),
    Unit(YEAR.label, 4, grouped=False),
)
ahead = _count(
    "ahead",
    "Share of the year after the valuation date",
    "Доля года после даты оценки",
    if_(has_date, maximum(0, minimum(1, year + 1 - valued_at)), 1),
    FACTOR,
)
is_ahead = _flag("is_ahead", "Year not yet past", "года, который ещё не прошёл", lambda: ahead > 0)


def stress(factor: str) -> Expr:
    """A factor's multiplier in the year. The past is fixed."""
    return if_(is_ahead, inputs.multipliers[factor], 1)


MONTH_COUNTS = (
    due,
    start,
    end,
    contract_end,
    first_output_year,
    january,
    running,
    paid_months,
    late_months,
    years_run,
)
FLAGS = (
    year,
    age,
    in_project,
    in_construction,
    before_start,
    first_year,
    in_operation,
    runs_on,
    in_contract,
    in_term,
    after_term,
    sets_return,
    odd_year,
    last_contract_year,
)
THE_PAST = (valued_at, ahead, is_ahead)
