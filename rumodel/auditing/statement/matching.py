"""Matching a statement's entries to the model's lines and years."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import lru_cache

from rumodel.appraisal.result import Result
from rumodel.auditing.line_names import find_scheme, is_scheme_assumed, lines_called, no_such_line
from rumodel.auditing.statement.inputs import Entry, Statement, year_of
from rumodel.auditing.statement.measures import conversion, parse_measure, splits
from rumodel.auditing.statement.scaling import Matched, Stated, in_model_units
from rumodel.core.errors import InputError
from rumodel.core.language import Text
from rumodel.core.spelling import quoted
from rumodel.formula import Line
from rumodel.model.scheme import Scheme

_MOST_LISTED = 20  # rows passed over, each with its reason


class _NotInModelError(InputError):
    """A line or year that the model lacks. The user may ask to pass over these."""

    def __init__(self, name: str, problem: Text | None = None) -> None:
        super().__init__(name)
        self._problem = problem

    @property
    def problem(self) -> Text:
        return self._problem or no_such_line(self.message)  # suggestions are slow, so only on demand


@dataclass
class Matching:
    figures: list[Stated] = field(default_factory=list)
    notes: list[Text] = field(default_factory=list)
    warnings: list[Text] = field(default_factory=list)


def match(statement: Statement, result: Result, scheme: Scheme, skip_unknown: bool) -> Matching:
    by_line: dict[tuple[Line, str], list[Matched]] = {}
    unknown: dict[str, tuple[int, _NotInModelError]] = {}
    assumed: dict[str, None] = {}
    for entry in statement.entries:
        try:
            line, unit, is_assumed = _line_of(
                entry, result, find_scheme(entry.scheme) if entry.scheme else scheme
            )
            if not (entry.is_total and line.yearly):
                unit = unit or _common_unit(tuple(statement.captions), line)
                by_line.setdefault((line, unit), []).append(_matched(entry, line, result))
                assumed |= {line.name: None} if is_assumed and not entry.scheme else {}
        except _NotInModelError as error:
            if entry.typed is not None:  # else it is a heading or a remark
                unknown.setdefault(error.message, (entry.row, error))
            if unknown and not skip_unknown:
                way_out = Text(
                    " --skip-unknown passes over such rows.", " --skip-unknown пропускает такие строки."
                )
                raise _at(statement, entry.row, error.problem + way_out) from None
        except InputError as error:
            raise _at(statement, entry.row, error.message) from None
    matching = Matching(notes=list(statement.notes), warnings=_passed_over(list(unknown.values())))
    if assumed:
        taken = Text("No scheme is named, so these were taken: {}.", "Схема не указана, поэтому взяты: {}.")
        matching.notes.append(taken.format(", ".join(assumed)))
    for (line, unit), entries in by_line.items():
        figures, notes = in_model_units(line, unit, entries)
        matching.figures += figures
        matching.notes += notes
    matching.figures = _each_once(statement, matching.figures)
    return matching


def _line_of(entry: Entry, result: Result, scheme: Scheme) -> tuple[Line, str, bool]:
    """The line, the unit typed for it, and whether its scheme is assumed."""
    for name in entry.names:
        for spelling, unit_in_name in _splits(name):
            lines = [line for line in lines_called(spelling, scheme) if line.name in result.model]
            if not lines:
                continue
            unit = (entry.typed and entry.typed.unit) or entry.unit or unit_in_name
            fitting = [line for line in lines if _fits(unit, line)]
            if not fitting:
                raise InputError(
                    Text(
                        "{} is in {}, and the unit {} cannot be turned into that",
                        "{} измеряется в «{}», и единицу {} нельзя к этому привести",
                    ).format(lines[0].name, lines[0].unit.label, quoted(unit))
                )
            line = min(fitting, key=lambda line: line.yearly != bool(entry.year))
            return line, unit, is_scheme_assumed(spelling, line)
    if not entry.names:
        raise _NotInModelError("", Text("the figure has no line's name.", "у числа нет названия показателя."))
    raise _NotInModelError(entry.names[0])


_splits = lru_cache(maxsize=1024)(splits)


@lru_cache(maxsize=1024)
def _fits(unit: str, line: Line) -> bool:
    measure = parse_measure(unit)
    return measure is not None and conversion(measure, line.unit) is not None


@lru_cache(maxsize=1024)
def _common_unit(captions: tuple[str, ...], line: Line) -> str:
    """A unit of money at the end of a heading or the title holds for the lines that it fits."""
    for caption in captions:
        for _, unit in splits(caption)[-1:]:
            measure = parse_measure(unit)
            if measure and "money" in measure.kinds and _fits(unit, line):
                return unit
    return ""


def _matched(entry: Entry, line: Line, result: Result) -> Matched:
    if entry.typed is None:
        raise InputError(
            Text("{}: {} is not a number", "{}: {} не число").format(line.name, quoted(entry.text))
        )
    if entry.typed.percent and not _fits("%", line):
        raise InputError(
            Text("{} is in {}, but {} is a percentage", "{} измеряется в «{}», а {} дано в процентах").format(
                line.name, line.unit.label, quoted(entry.text)
            )
        )
    year, years = year_of(entry.year) if line.yearly else None, result.project.years
    if line.yearly and year is None:
        raise InputError(
            Text(
                "{} needs a year such as {}, but has {}. Give one figure a year",
                "для {} нужен год, например {}, а задано {}. Давайте одно число за год",
            ).format(line.name, result.project.settings.project.commissioning_year, quoted(entry.year))
        )
    if year and year not in years:
        outside = Text(
            "{} is outside the project's timeline, {} to {}.", "{} год вне сроков проекта, с {} по {}."
        )
        raise _NotInModelError(str(year), outside.format(year, years[0], years[-1]))
    return Matched(year, entry.typed, result.values.number(line, year), entry.row)


def _passed_over(unknown: list[tuple[int, _NotInModelError]]) -> list[Text]:
    listed = Text("Not compared: row {}: {}", "Не сверено: строка {}: {}")
    warnings = [listed.format(row, error.problem) for row, error in unknown[:_MOST_LISTED]]
    if rest := unknown[_MOST_LISTED:]:
        more = Text("Not compared: {} more names or years.", "Не сверено ещё названий или лет: {}.")
        warnings.append(more.format(len(rest)))
    return warnings


def _each_once(statement: Statement, figures: list[Stated]) -> list[Stated]:
    """A repeat must agree with the first mention, within their rounding."""
    first: dict[tuple[Line, int | None], Stated] = {}
    for figure in figures:
        other = first.setdefault((figure.line, figure.year), figure)
        if abs(other.value - figure.value) > max(other.rounding, figure.rounding):
            twice = Text("{} is {} here, but {} in row {}", "{} здесь равно {}, но {} в строке {}")
            problem = twice.format(figure.name, quoted(figure.text), quoted(other.text), other.row)
            raise _at(statement, figure.row, problem)
    if not first:
        raise InputError(
            Text(
                "{}: holds no figure to compare. Fill in the values; `rumodel explain PROJECT` lists the lines",
                "{}: нет чисел для сверки. Заполните значения; список строк выводит `rumodel explain PROJECT`",
            ).format(statement.name)
        )
    return list(first.values())


def _at(statement: Statement, row: int, problem: str) -> InputError:
    return InputError(Text("{}: row {}: ", "{}: строка {}: ").format(statement.name, row) + problem)
