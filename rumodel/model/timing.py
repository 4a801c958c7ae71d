"""Which year is which: counters and flags."""

from collections.abc import Callable

from rumodel.core.language import Text
from rumodel.core.units import COUNT, FLAG, YEAR
from rumodel.formula import Expr, Input, Line, all_of, if_, previous
from rumodel.model import given, rules
from rumodel.model.sources import DEFINITION


def flag(name: str, label: Text, condition: Callable[[], Expr]) -> Line:
    return Line(name, label, FLAG, DEFINITION, lambda: if_(condition(), 1, 0))


year = Input("year", Text("Calendar year", "Календарный год"), YEAR, DEFINITION, yearly=True)
age = Line(
    "operating_year",
    Text("Year of operation, i", "Год работы, i"),
    COUNT,
    DEFINITION,
    year - given.commissioning_year + 1,
)
in_project = flag(
    "in_project",
    Text("Investment or operation", "Инвестиции или эксплуатация"),
    lambda: all_of(year >= given.first_investment_year, age <= given.life_years),
)
in_construction = flag(
    "in_construction", Text("Construction", "Строительство"), lambda: all_of(in_project, age < 1)
)
before_start = flag(
    "before_start", Text("Year before commissioning", "Год перед вводом"), lambda: age.equals(0)
)
first_year = flag("first_year", Text("First year of operation", "Первый год работы"), lambda: age.equals(1))
in_operation = flag(
    "in_operation", Text("Operation", "Эксплуатация"), lambda: all_of(age >= 1, age <= given.life_years)
)
in_contract = flag(
    "in_contract",
    Text("Contract", "Срок действия ДПМ"),
    lambda: all_of(age >= 1, age <= rules.contract_years),
)
sets_return = flag(
    "sets_return",
    Text("Year whose yield enters a price", "Год, доходность которого входит в цену"),
    lambda: all_of(age >= 0, age <= rules.contract_years),
)
odd_year: Line = flag(
    "odd_year",
    Text("Odd year of the contract", "Нечётный год ДПМ"),
    lambda: all_of(in_contract, previous(odd_year).equals(0)),
)
last_contract_year = flag(
    "last_contract_year",
    Text("Last year of the contract", "Последний год ДПМ"),
    lambda: age.equals(rules.contract_years),
)
