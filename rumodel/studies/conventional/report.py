"""A conventional plant's price in rows, and one figure of it worked out from its inputs."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

from rumodel.appraisal.register import in_symbols
from rumodel.auditing.explanation.working import Figure, grow_tree, with_numbers
from rumodel.core.errors import InputError, did_you_mean, quoted
from rumodel.core.fields import normal_key
from rumodel.core.language import Text, join, number
from rumodel.core.messages import Message, as_json
from rumodel.core.report import Report, Reported
from rumodel.formula import Evaluation, Line
from rumodel.model.annuity import applied_return
from rumodel.model.sources import STATUS_LABELS
from rumodel.studies.conventional import lines as decree_238
from rumodel.studies.conventional.lines import MODEL, source_of
from rumodel.studies.conventional.prices import Prices

_SHOWN = {
    applied_return: Text("Return", "Доходность"),
    decree_238.own.balance: Text("Balance", "Остаток"),
    decree_238.own.charge: Text("Charge", "Возврат с доходом"),
    decree_238.expense_share: Text("Expense share", "Доля затрат"),
    decree_238.capacity_price: decree_238.capacity_price.label,
}


class Step(NamedTuple):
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


def working(values: Evaluation, name: str, year: int) -> list[Step]:
    if normal_key(name) not in MODEL:
        unknown = Text("there is no line {} to explain.", "строки {} в модели нет.").format(quoted(name))
        raise InputError(unknown + did_you_mean(name, MODEL.lines))
    if year not in values.years:
        outside = Text("the year {} is outside {} to {}", "{} год вне сроков с {} по {}")
        raise InputError(outside.format(year, values.years[0], values.years[-1]))
    asked = MODEL[normal_key(name)]
    tree = grow_tree(Figure(asked, year if asked.yearly else None), values)
    return [_step(level, node.figure, values) for level, node in tree.walk(None)]


def _step(level: int, figure: Figure, values: Evaluation) -> Step:
    line, value = figure.line, None if figure.is_row else values.number(*figure)
    about = line.unit.label, line.label, citation(line)
    working = in_symbols(MODEL.defined(line)), with_numbers(figure, values)
    return Step(level, line.name, figure.year, value, *about, *working)


def price_rows(prices: Prices) -> list[list[str]]:
    """A header and the years of the contract, ready to print."""
    labels = [label + ("" if line.unit.percent else ", " + line.unit.label) for line, label in _SHOWN.items()]
    rows: list[list[str]] = [[Text("Year", "Год"), *labels]]
    for year in prices.plant.contract:
        rows.append([str(year), *(line.unit.show(prices.values.number(line, year)) for line in _SHOWN)])
    return rows


@dataclass(frozen=True, repr=False)
class Working(Reported):
    """What `--explain` prints."""

    steps: list[Step]
    warnings: list[Message]

    def report(self) -> Report:
        lines, shown = [], set()
        for step in self.steps:
            indent, name = "  " * step.level, step.line + (f"[{step.year}]" if step.year else "")
            figure = "" if step.value is None else " = " + number(step.value, ",.7g")
            about = "" if name in shown else "  " + step.label + " (" + step.source + ")"
            lines.append(indent + name + figure + about)
            if step.with_numbers and about:
                lines += [indent + "  = " + step.formula, indent + "  = " + step.with_numbers]
            shown.add(name)
        return Report("", lines, warnings=self.warnings)

    def _content(self) -> dict[str, Any]:
        return {"steps": [step._asdict() for step in self.steps], **as_json([], self.warnings)}
