"""How one figure is worked out: what its formula reads, the formula with numbers, and the tree below it."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import Any, NamedTuple

from rumodel.appraisal.citations import Citation
from rumodel.appraisal.register import in_symbols
from rumodel.core.language import LANGUAGES, Language, Text, join, number, translate
from rumodel.core.report import Part, heading
from rumodel.formula import Evaluation, Expr, Line
from rumodel.formula.expression import Across, Call, Irr, Shift
from rumodel.formula.notation import Notation

_REPEAT_NOTE = Text(
    "(*) opened elsewhere in this tree, perhaps for another year. Below it stand only years that add a line.",
    "(*) раскрыто в другом месте дерева, возможно, для другого года. Ниже даны только годы, добавляющие новое.",
)


class LineYear(NamedTuple):
    """A line in a year. A yearly line with no year stands for all its years."""

    line: Line
    year: int | None = None

    @classmethod
    def of(cls, line: Line, year: int | None) -> LineYear:
        """A line that has one value takes no year."""
        return cls(line, year if line.yearly else None)

    @property
    def is_row(self) -> bool:
        return self.line.yearly and self.year is None

    @property
    def name(self) -> str:
        return self.line.name + (f"[{self.year}]" if self.year else "")


def figures_read(figure: LineYear, values: Evaluation) -> list[LineYear]:
    """What the formula really reads: the branch that an `if` does not take is left out."""
    line, year = values.defined(figure.line), figure.year
    if figure.is_row:
        line = figure.line
        read = (used for each in values.years for used in figures_read(LineYear(line, each), values))
        return list(dict.fromkeys(LineYear(used.line) for used in read if used.line is not line))
    if line.definition is None:
        return []
    if line.during is not None and not values.number(line.during, year):
        return [LineYear.of(line.during, year)]
    return list(dict.fromkeys(_read(line.definition, year, values)))


def with_numbers(figure: LineYear, values: Evaluation) -> Text:
    """The formula with numbers in place of names; empty for an input."""
    line, year = values.defined(figure.line), figure.year
    if line.definition is None or figure.is_row:
        return Text("", "")
    if line.during is not None and not values.number(line.during, year):
        return Text("0, since {} is 0", "0, так как {} равно 0").format(LineYear.of(line.during, year).name)
    shown = line.definition
    if isinstance(shown, Call) and shown.function == "IF" and isinstance(shown.arguments[0], Line):
        flag, then, otherwise = shown.arguments
        shown = then if values.number(flag, year) else otherwise  # a flag's other branch is noise
    return Text(*(_notation(figure, values, language).write(shown) for language in LANGUAGES))


def _read(expression: Expr, year: int | None, values: Evaluation) -> Iterator[LineYear]:
    match expression:
        case Line():
            yield LineYear.of(expression, year)
        case Shift(line, years):
            if year and year + years in values.years:
                yield LineYear(line, year + years)
        case Across(_, lines):
            counted = _years_counted(expression, values)
            yield from (LineYear(line, counted[0] if len(counted) == 1 else None) for line in lines)
        case Irr(flows, near, purchase):
            yield from map(LineYear, (flows, near, *purchase))
        case Call("IF", (condition, then, otherwise)):
            yield from _read(condition, year, values)
            yield from _read(then if values.number(condition, year) else otherwise, year, values)
        case _:
            for part in expression.parts:
                yield from _read(part, year, values)


def _years_counted(node: Across | Irr, values: Evaluation) -> list[int]:
    """The years that matter to a summary of rows: for a sum, those in which no factor is zero or blank."""
    rows = [values[line] for line in ((node.flows,) if isinstance(node, Irr) else node.lines)]
    if isinstance(node, Across) and node.function in ("MIN", "MAX"):
        return [year for year, value in zip(values.years, rows[0], strict=True) if not math.isnan(value)]
    years = [year for at, year in enumerate(values.years) if all(abs(row[at]) > 0 for row in rows)]
    return list(range(years[0], years[-1] + 1)) if years else []


def _notation(figure: LineYear, values: Evaluation, language: Language) -> Notation:
    separator = "; " if language == "ru" else ", "  # Russian numbers have a comma of their own
    definition = values.defined(figure.line).definition
    assert definition is not None
    summaries = (node for node in definition.walk() if isinstance(node, Across | Irr))
    counted = {year for node in summaries for year in _years_counted(node, values)}

    def shown(line: Line, year: int | None) -> str:
        value = values.number(line, year) if year is None or year in values.years else 0.0
        return translate(number(value, "z.0f" if abs(value) >= 1e6 else "z.7g"), language)

    return Notation(
        cell=lambda line, shift: shown(line, figure.year + shift if figure.year and line.yearly else None),
        row=lambda line: "[" + separator.join(shown(line, year) for year in sorted(counted)) + "]",
        separator=separator,
    )


@dataclass
class Node:
    figure: LineYear
    repeated: bool = False  # its line is opened elsewhere in the tree
    children: list[Node] = field(default_factory=list)

    def walk(self, depth: int | None, level: int = 0) -> Iterator[tuple[int, Node]]:
        yield level, self
        if depth is None or level < depth:
            for child in self.children:
                yield from child.walk(depth, level + 1)


def dependency_tree(figure: LineYear, values: Evaluation) -> Node:
    """Each line is opened once, and again only for a year in which it reads a line that is not in the tree yet."""
    root, opened = Node(figure), {figure.line}
    reads = cache(lambda figure: figures_read(figure, values))
    waiting, repeats = deque([root]), deque[Node]()
    while waiting or repeats:
        if waiting:
            node = waiting.popleft()
            for used in reads(node.figure):
                child = Node(used, repeated=used.line in opened and used.line.formula is not None)
                node.children.append(child)
                opened.add(used.line)
                (repeats if child.repeated else waiting).append(child)
        elif (found := _nearest_reading_a_new_line(repeats[0].figure, reads, opened)) is None:
            repeats.popleft()
        elif found == repeats[0].figure:
            repeats[0].repeated = False
            waiting.append(repeats.popleft())
        else:
            repeats[0].children.append(Node(found))
            waiting.append(repeats[0].children[-1])
    return root


def _nearest_reading_a_new_line(
    start: LineYear, reads: Callable[[LineYear], list[LineYear]], opened: set[Line]
) -> LineYear | None:
    """A year that reads a line not yet in the tree, as only the first year's balance reads the capital."""
    seen, waiting = {start}, deque([start])
    while waiting:
        figure = waiting.popleft()
        if any(used.line not in opened for used in reads(figure)):
            return figure
        waiting += (used for used in reads(figure) if used not in seen)
        seen.update(reads(figure))
    return None


def facts(figure: LineYear, values: Evaluation) -> dict[str, Any]:
    """What JSON and tables give of a figure, besides its source."""
    return {
        "line": figure.line.name,
        "year": figure.year,
        "value": None if figure.is_row else values.number(*figure),
        "unit": figure.line.unit.label,
        "label": figure.line.label,
        "formula": in_symbols(values.defined(figure.line)),
        "with_numbers": with_numbers(figure, values),
    }


def summary(figure: LineYear, values: Evaluation, citation: Citation) -> list[Part]:
    """The head of a report."""
    symbols = in_symbols(values.defined(figure.line))
    rows = {
        Text("Formula", "Формула"): symbols or Text("none: it is given", "нет: значение задано"),
        Text("With numbers", "В числах"): with_numbers(figure, values),
        Text("Result", "Результат"): f"{figure.name} = " + _shown(figure, values),
        Text("Source", "Источник"): citation.text,
    }
    return [caption + ": " + text for caption, text in rows.items() if text]


def outline(
    root: Node, values: Evaluation, cite: Callable[[LineYear], Citation], depth: int | None
) -> list[Part]:
    """The tree under its heading, a line of text for each figure."""

    def drawn(node: Node, indent: str, levels: int | None) -> Iterator[Text]:
        for child in [] if levels == 0 else node.children:
            figure, is_last = child.figure, child is node.children[-1]
            stated = figure.name + (", " if figure.is_row else " = ") + _shown(figure, values)
            about = " (*)" if child.repeated else "  " + figure.line.label + " (" + cite(figure).short + ")"
            yield join("", (indent, "└ " if is_last else "├ ", stated, about))
            yield from drawn(child, indent + ("  " if is_last else "│ "), levels and levels - 1)

    lines = list(drawn(root, "", depth))
    note = [_REPEAT_NOTE] if any(node.repeated for _, node in root.walk(depth)) else []
    return [heading(Text("It rests on", "Зависит от")), *lines, *note] if lines else []


def _shown(figure: LineYear, values: Evaluation) -> Text:
    line = figure.line
    if figure.is_row:
        total = Text(", {} in all", ", всего {}").format(line.unit.show_with_label(values[line].sum()))
        return Text("all years", "все годы") + (total if line.unit.flow else "")
    value = values.number(*figure)
    if math.isnan(value) and line.formula is None:
        return Text("not given", "не задано")
    return line.unit.show_with_label(value)
