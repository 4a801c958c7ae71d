"""One figure explained: its formula, the numbers in it, its source, and all that it rests on."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from rumodel.appraisal.citations import Citation, cite_figure
from rumodel.appraisal.loading import AnyProject
from rumodel.appraisal.result import Result, as_result
from rumodel.appraisal.warnings import standing_warnings
from rumodel.appraisal.workbook.build import cell_namer
from rumodel.auditing.explanation.working import LineYear, Node, dependency_tree, facts, outline, summary
from rumodel.auditing.line_names import find_line, is_scheme_assumed, scheme_of
from rumodel.core.errors import InputError
from rumodel.core.fields import YEAR
from rumodel.core.language import Text, join
from rumodel.core.messages import Message, as_json
from rumodel.core.report import Report, Reported, plain
from rumodel.core.result_table import cached_copy
from rumodel.formula import Line
from rumodel.model.interpretations import INTERPRETATIONS
from rumodel.model.scheme import PREMIUM


def explain(
    project: AnyProject, line: str, *, year: int | None = None, depth: int | None = None
) -> Explanation:
    """One figure's formula, numbers, source and workbook cell, with the tree of what it rests on.

    Parameters
    ----------
    project : str, path, dict, Project or Result
        A project in any form that `load` takes.
    line : str
        A line's name, a key of the project file, or a label in either language.
    year : int, optional
        For a line with a value in each year. By default, the year of commissioning.
    depth : int, optional
        How many levels of the tree to give. By default it goes down to the inputs.

    Returns
    -------
    Explanation
        `value` is the figure in its line's unit, and `tree` has a row for each figure that it rests on.

    Examples
    --------
    >>> round(rumodel.explain("wind", "capacity_price", year=2019).value, 2)
    951.75
    """
    if not isinstance(line, str):
        raise TypeError(f"line must be a name or a label, not {type(line).__name__}")
    year = None if year is None else YEAR.parse_as("year", year)
    result = as_result(project)
    found, notes = find_line(line, result.model), []
    if depth is not None and depth < 0:
        raise InputError(Text("the depth must be 0 or more", "глубина должна быть не меньше 0"))
    if is_scheme_assumed(line, found) and PREMIUM in result.schemes:
        finding = Text("Taken under the capacity mechanism.", "Взята схема ДПМ ВИЭ.")
        remedy = Text("Under the feed-in premium it is {}.", "Для надбавки к цене укажите {}.")
        other = PREMIUM[found.name.partition(".")[2]]
        notes.append(Message("scheme_assumed", finding, remedy.format(other.name), severity="note"))
    years = result.project.years
    if not found.yearly and year is not None:
        finding = Text("This line has one value for all years.", "У этой строки одно значение на все годы.")
        notes.append(Message("no_year_needed", finding, severity="note"))
    elif found.yearly and year is None:
        year = _usual_year(result, found)
        finding = Text("No year was given, so this is {}.", "Год не задан, поэтому взят {}.").format(year)
        notes.append(Message("year_assumed", finding, severity="note"))
    elif found.yearly and year not in years:
        raise InputError(
            Text(
                "{}: the year {} is outside the project's timeline, {} to {}",
                "{}: {} год вне сроков проекта, с {} по {}",
            ).format(result.project.origin, year, years[0], years[-1])
        )
    tree = dependency_tree(LineYear.of(found, year), result.values)
    return Explanation(result, tree, depth, notes)


def _usual_year(result: Result, line: Line) -> int:
    """The year of commissioning, unless the line is empty then."""
    start = result.project.settings.project.commissioning_year
    filled = (year for year in (start, *result.project.years) if abs(result.values.number(line, year)) > 0)
    return next(filled, start)


@dataclass(frozen=True, repr=False, eq=False)
class Explanation(Reported):
    """What `rumodel.explain` returns. `tree` has a row for each figure that this one rests on."""

    result: Result
    root: Node
    depth: int | None
    notes: list[Message]

    @cached_property
    def locate(self) -> Callable[[Line, int | None], Text]:
        """Names the workbook's cell, or cells, of a figure."""
        return cell_namer(self.result)

    def __reduce__(self) -> tuple[Any, ...]:
        return Explanation, (self.result, self.root, self.depth, self.notes)  # without `locate`, a closure

    @property
    def value(self) -> float:
        return self.result.values.number(*self.root.figure)

    @property
    def title(self) -> Text:
        line, year = self.root.figure
        scheme = scheme_of(line)
        return join(", ", filter(None, (line.label, scheme.label if scheme else "", str(year or ""))))

    @property
    def warnings(self) -> list[Message]:
        return standing_warnings(self.result.project)

    @cached_copy
    def tree(self) -> pd.DataFrame:
        rows = [
            {"level": level, **self._facts(node.figure), "source": self._cite(node.figure).text}
            for level, node in self.root.walk(self.depth)
        ]
        return pd.DataFrame(plain(rows)).astype({"year": "Int64", "value": float})

    def report(self) -> Report:
        figure = self.root.figure
        parts = summary(figure, self.result.values, self._cite(figure))
        if cell := self.locate(*figure):
            parts.append(Text("Workbook cell: ", "Ячейка книги: ") + cell)
        reading = Text("Reading {}: {}", "Толкование {}: {}")
        parts += [reading.format(number, INTERPRETATIONS[number]) for number in self._cite(figure).readings]
        parts += outline(self.root, self.result.values, self._cite, self.depth)
        return Report(self.result.project.name + ": " + self.title, parts, self.notes, self.warnings)

    def _content(self) -> dict[str, Any]:
        about = {"name": self.result.project.name} | self._branch(self.root, self.depth)
        return about | as_json(self.notes, self.warnings)

    def _branch(self, node: Node, depth: int | None) -> dict[str, Any]:
        below = [] if depth == 0 else [self._branch(child, depth and depth - 1) for child in node.children]
        return self._facts(node.figure) | {"repeated": node.repeated, "rests_on": below}

    def _facts(self, figure: LineYear) -> dict[str, Any]:
        source = self._cite(figure).to_dict()
        return facts(figure, self.result.values) | {"source": source, "cell": self.locate(*figure)}

    def _cite(self, figure: LineYear) -> Citation:
        return cite_figure(*figure, self.result.project, self.result.values)
