"""One figure explained: its formula, the numbers in it, its source, and all that it rests on."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from rumodel.appraisal.citations import Citation, cite_figure
from rumodel.appraisal.loading import AnyProject
from rumodel.appraisal.loading import as_project as as_project
from rumodel.appraisal.register import in_symbols
from rumodel.appraisal.result import Result, as_result
from rumodel.appraisal.result import run as run
from rumodel.appraisal.warnings import standing_warnings
from rumodel.appraisal.workbook.build import cell_namer
from rumodel.auditing.explanation.working import Figure, Node, grow_tree, with_numbers
from rumodel.auditing.line_names import find_line, is_scheme_assumed, scheme_of
from rumodel.core.copies import cached_copy
from rumodel.core.errors import InputError
from rumodel.core.errors import naming as naming
from rumodel.core.fields import YEAR
from rumodel.core.language import Language as Language
from rumodel.core.language import Text, join
from rumodel.core.messages import Message, as_json
from rumodel.core.report import Part, Report, Reported, heading, plain
from rumodel.formula import Line
from rumodel.model.readings import READINGS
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
    return explain_figure(result, line, year, depth)


Locator = Callable[[Line, int | None], Text]  # the workbook's cell, or cells, of a figure

REPEAT_NOTE = Text(
    "(*) opened elsewhere in this tree, perhaps for another year. Below it stand only years that add a line.",
    "(*) раскрыто в другом месте дерева, возможно, для другого года. Ниже даны только годы, добавляющие новое.",
)


def explain_figure(result: Result, name: str, year: int | None, depth: int | None) -> Explanation:
    line, notes = find_line(name, result.model), []
    if depth is not None and depth < 0:
        raise InputError(Text("the depth must be 0 or more", "глубина должна быть не меньше 0"))
    if is_scheme_assumed(name, line) and PREMIUM in result.schemes:
        notes.append(
            Message(
                "scheme_assumed",
                Text("Taken under the capacity mechanism.", "Взята схема ДПМ ВИЭ."),
                Text("Under the feed-in premium it is {}.", "Для надбавки к цене укажите {}.").format(
                    PREMIUM[line.name.partition(".")[2]].name
                ),
                severity="note",
            )
        )
    years = result.project.years
    if not line.yearly and year is not None:
        notes.append(
            Message(
                "no_year_needed",
                Text("This line has one value for all years.", "У этой строки одно значение на все годы."),
                severity="note",
            )
        )
    elif line.yearly and year is None:
        year = _usual_year(result, line)
        notes.append(
            Message(
                "year_assumed",
                Text("No year was given, so this is {}.", "Год не задан, поэтому взят {}.").format(year),
                severity="note",
            )
        )
    elif line.yearly and year not in years:
        raise InputError(
            Text(
                "{}: the year {} is outside the project's timeline, {} to {}",
                "{}: {} год вне сроков проекта, с {} по {}",
            ).format(result.project.origin, year, years[0], years[-1])
        )
    tree = grow_tree(Figure(line, year if line.yearly else None), result.values)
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
    def locate(self) -> Locator:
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

    def summary(self) -> list[tuple[Text, str]]:
        """The head of the report, as captions and texts."""
        figure, values = self.root.figure, self.result.values
        citation, symbols = self._cite(figure), in_symbols(self.result.model.defined(figure.line))
        rows = [
            (Text("Formula", "Формула"), symbols or Text("none: it is given", "нет: значение задано")),
            (Text("With numbers", "В числах"), with_numbers(figure, values)),
            (Text("Result", "Результат"), f"{figure.name} = " + self._shown(figure)),
            (Text("Source", "Источник"), citation.text),
            (Text("Workbook cell", "Ячейка книги"), self.locate(*figure)),
        ]
        reading = Text("Reading {}", "Толкование {}")
        rows += [(reading.format(number), READINGS[number]) for number in citation.readings]
        return [row for row in rows if row[1]]

    def outline(self) -> list[Text]:
        """The tree, a line of text for each figure."""
        drawn = list(self._drawn(self.root, "", self.depth))
        return drawn + ([REPEAT_NOTE] if any(line.endswith("(*)") for line in drawn) else [])

    def report(self) -> Report:
        parts: list[Part] = [caption + ": " + text for caption, text in self.summary()]
        if outline := self.outline():
            parts += [heading(Text("It rests on", "Зависит от")), *outline]
        return Report(self.result.project.name + ": " + self.title, parts, self.notes, self.warnings)

    def _content(self) -> dict[str, Any]:
        about = {"name": self.result.project.name} | self._branch(self.root, self.depth)
        return about | as_json(self.notes, self.warnings)

    def _branch(self, node: Node, depth: int | None) -> dict[str, Any]:
        below = [] if depth == 0 else [self._branch(child, depth and depth - 1) for child in node.children]
        return self._facts(node.figure) | {"repeated": node.repeated, "rests_on": below}

    def _facts(self, figure: Figure) -> dict[str, Any]:
        return {
            "line": figure.line.name,
            "year": figure.year,
            "value": None if figure.is_row else self.result.values.number(*figure),
            "unit": figure.line.unit.label,
            "label": figure.line.label,
            "formula": in_symbols(self.result.model.defined(figure.line)),
            "with_numbers": with_numbers(figure, self.result.values),
            "source": self._cite(figure).to_dict(),
            "cell": self.locate(*figure),
        }

    def _drawn(self, node: Node, indent: str, depth: int | None) -> Iterator[Text]:
        for child in [] if depth == 0 else node.children:
            figure, is_last = child.figure, child is node.children[-1]
            stated = figure.name + (", " if figure.is_row else " = ") + self._shown(figure)
            about = (
                " (*)" if child.repeated else "  " + figure.line.label + " (" + self._cite(figure).short + ")"
            )
            yield join("", (indent, "└ " if is_last else "├ ", stated, about))
            yield from self._drawn(child, indent + ("  " if is_last else "│ "), depth and depth - 1)

    def _shown(self, figure: Figure) -> Text:
        if figure.is_row:
            total = figure.line.unit.show_with_label(self.result.values[figure.line].sum())
            in_all = Text(", {} in all", ", всего {}").format(total) if figure.line.unit.flow else ""
            return Text("all years", "все годы") + in_all
        value = self.result.values.number(*figure)
        if math.isnan(value) and figure.line.formula is None:
            return Text("not given", "не задано")
        return figure.line.unit.show_with_label(value)

    def _cite(self, figure: Figure) -> Citation:
        return cite_figure(*figure, self.result.project, self.result.values)
