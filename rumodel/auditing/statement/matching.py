"""Matching a statement's entries to the model's lines and years."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import lru_cache

from rumodel.appraisal.result import Result
from rumodel.auditing.line_names import find_scheme, is_scheme_assumed, lines_called, no_such_line
from rumodel.auditing.statement.inputs import Entry, Statement
from rumodel.auditing.statement.measures import conversion, parse_measure, splits
from rumodel.auditing.statement.periods import Period
from rumodel.auditing.statement.scaling import Matched, Stated, in_model_units
from rumodel.auditing.statement.sums import added_up, is_by_period, share_of, whole_year
from rumodel.core.errors import InputError, quoted
from rumodel.core.language import Text
from rumodel.formula import Line
from rumodel.model.scheme import CAPACITY, Scheme
from rumodel.tables.headings import is_total

_MOST_LISTED = 20  # rows passed over, each with its reason


_OF_A_LOAN = ("min_dscr", "average_dscr", "llcr", "dscr")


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
    totals: list[Stated] = field(default_factory=list)
    repeats: list[tuple[Stated, Stated]] = field(default_factory=list)  # each with its first mention
    passed_over: int = 0
    notes: list[Text] = field(default_factory=list)
    warnings: list[Text] = field(default_factory=list)


def match(statement: Statement, result: Result, scheme: Scheme, skip_unknown: bool) -> Matching:
    matching = Matching(notes=list(statement.notes), warnings=list(statement.warnings))
    unknown: dict[str, tuple[int | None, _NotInModelError]] = {}

    def pass_over(row: int | None, error: _NotInModelError, count: int = 1) -> None:
        if not skip_unknown:
            way_out = Text(
                " --skip-unknown passes over such figures.", " --skip-unknown пропускает такие числа."
            )
            raise _at(statement, row, error.problem + way_out)
        unknown.setdefault(error.message, (row, error))
        matching.passed_over += count

    by_line: dict[tuple[Line, str], list[Matched]] = {}
    totals: list[Entry] = []
    assumed: dict[str, None] = {}
    for entry in statement.entries:
        try:
            if entry.adds == "column" or (entry.adds and _is_sum(entry, result)):
                totals += [entry] if entry.typed else []
                continue
            line, unit, is_assumed = _line_of(
                entry, result, find_scheme(entry.scheme) if entry.scheme else scheme
            )
            unit = unit or _common_unit(tuple(statement.captions), line)
            by_line.setdefault((line, unit), []).append(_matched(entry, line, result))
            assumed |= {line.name: None} if is_assumed and not entry.scheme else {}
        except _NotInModelError as error:
            if entry.typed is not None:  # else it is a heading or a remark
                pass_over(entry.row, error)
        except InputError as error:
            raise _at(statement, entry.row, error.message) from None
    for problem, count in statement.unread:
        pass_over(None, _NotInModelError(problem, problem), count)
    if assumed:
        taken = Text("No scheme is named, so these were taken: {}.", "Схема не указана, поэтому взяты: {}.")
        matching.notes.append(taken.format(", ".join(assumed)))
    figures: list[Stated] = []
    for (line, unit), entries in by_line.items():
        read, notes = in_model_units(line, unit, entries)
        figures += read
        matching.notes += notes
    by_entry = {figure.entries[0]: figure for figure in figures}
    for entry in totals:
        if total := added_up(entry, statement.entries, by_entry, result):
            matching.totals.append(total)
        else:
            problem = Text("this total has no parts to add up.", "у этого итога нет слагаемых.")
            pass_over(entry.row, _NotInModelError("total", problem))
    in_parts: dict[tuple[Line, int | None], list[Stated]] = {}
    for figure in _each_once(statement, figures, matching.repeats):
        if figure.period and figure.period.length < 12 and not is_by_period(figure.line, result):
            in_parts.setdefault((figure.line, figure.year), []).append(figure)
        else:
            matching.figures.append(figure)
    for (line, year), parts in in_parts.items():
        if whole := whole_year(parts, result):
            matching.figures.append(whole)
        else:
            problem = Text(
                "the model has {} only by the year, and these periods do not add up to the whole of {}.",
                "в модели {} есть только по годам, а из этих периодов {} год не складывается.",
            ).format(line.name, year)
            pass_over(parts[0].row, _NotInModelError(problem, problem), len(parts))
    if not matching.figures:
        raise InputError(
            Text(
                "{}: holds no figure to compare. Fill in the values; `rumodel explain PROJECT` lists the lines",
                "{}: нет чисел для сверки. Заполните значения; список строк выводит `rumodel explain PROJECT`",
            ).format(statement.name)
        )
    matching.warnings += _passed_over(list(unknown.values()))
    return matching


def _is_sum(entry: Entry, result: Result) -> bool:
    """Beside the periods stands either a yearly line's total, or the value of a line that has just one."""
    try:
        return _line_of(entry, result, CAPACITY)[0].yearly
    except _NotInModelError:
        return is_total(" ".join(entry.names))


def _line_of(entry: Entry, result: Result, scheme: Scheme) -> tuple[Line, str, bool]:
    """The line, the unit typed for it, and whether its scheme is assumed."""
    for name in entry.names:
        for spelling, unit_in_name in splits(name):
            lines = [line for line in lines_called(spelling, scheme) if line.name in result.model]
            if not lines:
                continue
            if not result.has_debt and lines[0].name.partition(".")[2] in _OF_A_LOAN:
                only = Text(
                    "{} exists only in a project with a [debt] section.",
                    "{} есть только в проекте с разделом [debt].",
                )
                raise _NotInModelError(name, only.format(lines[0].name))
            unit = (entry.typed and entry.typed.unit) or entry.unit or unit_in_name
            fitting = [line for line in lines if _fits(unit, line)]
            if not fitting:
                raise InputError(
                    Text(
                        "{} is in {}, and the unit {} cannot be turned into that",
                        "{} измеряется в «{}», и единицу {} нельзя к этому привести",
                    ).format(lines[0].name, lines[0].unit.label, quoted(unit))
                )
            line = min(fitting, key=lambda line: line.yearly != bool(entry.label or entry.adds))
            return line, unit, is_scheme_assumed(spelling, line)
    if not entry.names:
        raise _NotInModelError("", Text("the figure has no line's name.", "у числа нет названия показателя."))
    raise _NotInModelError(entry.names[0])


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
    period, years = entry.period if line.yearly else None, result.project.years
    if line.yearly and period is None:
        raise InputError(
            Text(
                "{0} needs a year, a quarter or a month, such as {1}, Q1 {1} or 03.{1}, but has {2}",
                "для {0} нужен год, квартал или месяц, например {1}, 1 кв. {1} или 03.{1}, а задано {2}",
            ).format(line.name, result.project.settings.project.commissioning_year, quoted(entry.label))
        )
    if period is None:
        return Matched(entry, entry.typed, result.values.number(line))
    if period.year not in years:
        outside = Text(
            "{} is outside the project's timeline, {} to {}.", "{} год вне сроков проекта, с {} по {}."
        )
        raise _NotInModelError(str(period.year), outside.format(period.year, years[0], years[-1]))
    share = share_of(line, period, result)
    return Matched(entry, entry.typed, result.values.number(line, period.year) if share else 0, share or 1)


def _passed_over(unknown: list[tuple[int | None, _NotInModelError]]) -> list[Text]:
    warnings = [
        Text("Not compared: ", "Не сверено: ") + _in_row(row) + error.problem
        for row, error in unknown[:_MOST_LISTED]
    ]
    if rest := unknown[_MOST_LISTED:]:
        more = Text("Not compared: {} more names or years.", "Не сверено ещё названий или лет: {}.")
        warnings.append(more.format(len(rest)))
    return warnings


def _each_once(
    statement: Statement, figures: list[Stated], repeats: list[tuple[Stated, Stated]]
) -> list[Stated]:
    """A sum of money that comes again goes to `repeats`. Any other repeat must agree with the first mention."""
    first: dict[tuple[Line, Period | None], Stated] = {}
    for figure in sorted(figures, key=lambda figure: figure.row):
        other = first.setdefault((figure.line, figure.period), figure)
        if other is not figure and figure.line.yearly and figure.line.unit.flow and figure.value:
            repeats.append((figure, other))
        elif abs(other.value - figure.value) > max(other.rounding, figure.rounding):
            twice = Text("{} is {} here, but {} in row {}", "{} здесь равно {}, но {} в строке {}")
            problem = twice.format(figure.name, quoted(figure.text), quoted(other.text), other.row)
            raise _at(statement, figure.row, problem)
    return list(first.values())


def _in_row(row: int | None) -> str:
    return Text("row {}: ", "строка {}: ").format(row) if row else ""


def _at(statement: Statement, row: int | None, problem: str) -> InputError:
    return InputError(f"{statement.name}: " + _in_row(row) + problem)
