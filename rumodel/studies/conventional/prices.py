"""A priced conventional plant: its tables, and one figure of it worked out from its inputs."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from itertools import starmap
from typing import Any, NamedTuple

import pandas as pd

from rumodel.appraisal.citations import Citation
from rumodel.appraisal.warnings import override_notes
from rumodel.auditing.explanation.working import LineYear, Node, dependency_tree, facts, outline, summary
from rumodel.core.errors import InputError, did_you_mean, quoted
from rumodel.core.fields import normal_key
from rumodel.core.language import Text, join, number
from rumodel.core.messages import Message, as_json
from rumodel.core.report import Report, Reported
from rumodel.core.result_table import Column, ResultTable
from rumodel.formula import Evaluation, Line
from rumodel.model.annuity import applied_return
from rumodel.model.sources import STATUS_LABELS
from rumodel.studies.conventional import lines as decree_238
from rumodel.studies.conventional.inputs import ConventionalPlant, decree
from rumodel.studies.conventional.lines import MODEL, source_of

_NOTES = (
    Message(
        "norms_unchecked",
        Text(
            "CAPEX, OPEX, the expense share, the construction exponent and the own-needs coefficient are the "
            "user's: the decree's values are not on record here, so they are not checked.",
            "Капитальные и эксплуатационные затраты, доля компенсируемых затрат, показатель срока строительства и "
            "коэффициент собственных нужд заданы пользователем: значений постановления в rumodel нет, и они не "
            "проверяются.",
        ),
        severity="note",
    ),
    Message(
        "clauses_unverified",
        Text(
            "Equations are those of Kozlova (2015); the decree's clauses are unverified. Two misprints are "
            "corrected: the exponent of eq. 3 counts down the years, and eq. 5 divides yearly sums by 12.",
            "Уравнения даны по Козловой (2015); пункты постановления не проверены. Исправлены две опечатки: "
            "степень в ур. 3 убывает с годами, а в ур. 5 годовые суммы делятся на 12.",
        ),
        severity="note",
    ),
)


@dataclass(frozen=True, repr=False, eq=False)
class Prices:
    """Everything is per kW; the price is in rubles a month."""

    plant: ConventionalPlant
    values: Evaluation

    @property
    def calculated(self) -> list[Line]:
        return [line for line in decree_238.MODEL if line.formula is not None]

    @property
    def lines(self) -> pd.DataFrame:
        """A row for each year of the contract, a column for each line."""
        columns = {line.name: self.values[line] for line in self.calculated if line.yearly}
        table = pd.DataFrame(columns, index=pd.Index(self.plant.years, name="year"))
        return table.loc[list(self.plant.contract)]

    @property
    def capacity_price(self) -> pd.Series[float]:
        """By year of the contract, in rub/kW a month."""
        return self.lines[decree_238.capacity_price.name]

    @property
    def notes(self) -> list[Message]:
        return [*self.plant.market.notes, *_NOTES]

    @property
    def warnings(self) -> list[Message]:
        found = [*self.plant.market.warnings, *override_notes(self.plant.rule_overrides)]
        base_return = self.plant.settings.norms.base_return
        if base_return not in decree()["base_returns"]:
            usual = join(Text(" or ", " или "), (number(rate, ".0%") for rate in decree()["base_returns"]))
            message = Text(
                "The base return is {:.2%}, but the decree sets {}.",
                "Базовая норма доходности равна {:.2%}, а постановление устанавливает {}.",
            )
            found.append(
                Message("unusual_base_return", message.format(base_return, usual), key="norms.base_return")
            )
        return found


_SHOWN = {
    applied_return: Text("Return", "Доходность"),
    decree_238.own.balance: Text("Balance", "Остаток"),
    decree_238.own.charge: Text("Charge", "Возврат с доходом"),
    decree_238.expense_share: Text("Expense share", "Доля затрат"),
    decree_238.capacity_price: decree_238.capacity_price.label,
}


class WorkingStep(NamedTuple):
    level: int  # 0 for the figure asked about, 1 for those that it reads, and so on
    line: str
    year: int | None
    value: float | None  # None stands for all the years of a line
    unit: Text
    label: Text
    source: Text
    formula: str
    with_numbers: Text


def citation(line: Line) -> Text:
    source = source_of(line)
    status = STATUS_LABELS[source.status] if source.status == "inferred" else ""
    return join(", ", filter(None, (source.act, source.reference, status)))


def price_table(prices: Prices) -> ResultTable[int]:
    """A row for each year of the contract."""

    def column(line: Line, label: Text) -> Column[int]:
        heading = label if line.unit.percent else line.unit.caption(label)
        return Column(line.name, heading, partial(prices.values.number, line), line.unit)

    years: Column[int] = Column("year", Text("Year", "Год"), str)
    return ResultTable([years, *starmap(column, _SHOWN.items())], prices.plant.contract)


def _cite(figure: LineYear) -> Citation:
    source = source_of(figure.line)
    return Citation(source.reference, source.status, source.act or "")


@dataclass(frozen=True, repr=False)
class Working(Reported):
    """One figure of the price, with all that it rests on."""

    prices: Prices
    root: Node

    @classmethod
    def of(cls, prices: Prices, name: str, year: int | None) -> Working:
        year, years = prices.plant.contract.start if year is None else year, prices.plant.years
        if normal_key(name) not in MODEL:
            unknown = Text("there is no line {} to explain.", "строки {} в модели нет.").format(quoted(name))
            raise InputError(unknown + did_you_mean(name, MODEL.lines))
        if year not in years:
            outside = Text("the year {} is outside {} to {}", "{} год вне сроков с {} по {}")
            raise InputError(outside.format(year, years[0], years[-1]))
        line = MODEL[normal_key(name)]
        return cls(prices, dependency_tree(LineYear.of(line, year), prices.values))

    @property
    def steps(self) -> list[WorkingStep]:
        return [
            WorkingStep(level, source=citation(node.figure.line), **facts(node.figure, self.prices.values))
            for level, node in self.root.walk(None)
        ]

    def report(self) -> Report:
        figure, values = self.root.figure, self.prices.values
        parts = [*summary(figure, values, _cite(figure)), *outline(self.root, values, _cite, None)]
        return Report(self.prices.plant.name + ": " + figure.line.label, parts, warnings=self.prices.warnings)

    def _content(self) -> dict[str, Any]:
        return {"steps": [step._asdict() for step in self.steps], **as_json([], self.prices.warnings)}
