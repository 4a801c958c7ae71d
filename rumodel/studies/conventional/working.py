"""One figure of a conventional plant, worked out from its inputs."""

from __future__ import annotations

from typing import NamedTuple

from rumodel.appraisal.register import in_symbols
from rumodel.auditing.explanation.tree import grow_tree
from rumodel.auditing.explanation.working import Figure, with_numbers
from rumodel.core.errors import InputError
from rumodel.core.fields import normal_key
from rumodel.core.language import Text, join
from rumodel.core.spelling import did_you_mean, quoted
from rumodel.formula import Evaluation, Line
from rumodel.model.sources import STATUS_LABELS
from rumodel.studies.conventional.lines import MODEL, source_of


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
        unknown = Text("--explain: there is no line {}.", "--explain: строки {} нет.").format(quoted(name))
        raise InputError(unknown + did_you_mean(name, MODEL.lines))
    if year not in values.years:
        outside = Text("--year: {} is outside {} to {}", "--year: {} год вне сроков с {} по {}")
        raise InputError(outside.format(year, values.years[0], values.years[-1]))
    asked = MODEL[normal_key(name)]
    tree = grow_tree(Figure(asked, year if asked.yearly else None), values)
    return [_step(level, node.figure, values) for level, node in tree.walk(None)]


def _step(level: int, figure: Figure, values: Evaluation) -> Step:
    line, value = figure.line, None if figure.is_row else values.number(*figure)
    about = line.unit.label, line.label, citation(line)
    return Step(level, line.name, figure.year, value, *about, in_symbols(line), with_numbers(figure, values))
