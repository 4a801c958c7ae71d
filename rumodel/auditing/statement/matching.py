"""Matching a statement's entries to the model's lines and periods."""

from __future__ import annotations

import math
import re
from contextlib import suppress
from dataclasses import dataclass, field, replace

from rumodel.appraisal.result import Result
from rumodel.auditing.statement.expected import (
    PAYMENT,
    PENALTY,
    amount_in,
    is_by_period,
    share_of,
    yearly_value,
)
from rumodel.auditing.statement.inputs import Entry, Statement, gaps_note
from rumodel.auditing.statement.lines import LeftOutError, LineFinder, NotInModelError, Reading, takes_percent
from rumodel.auditing.statement.renaming import column_option
from rumodel.auditing.statement.scaling import Matched, Stated, in_model_units
from rumodel.auditing.statement.vat import VAT_RATE, VatLine, net_line, with_vat
from rumodel.auditing.statement.vocabulary import is_figure, says_total
from rumodel.core.errors import InputError, quoted
from rumodel.core.language import Text
from rumodel.core.units import RUB
from rumodel.formula import Line
from rumodel.model.scheme import Scheme

_MOST_LISTED = 20  # rows passed over, each with its reason


@dataclass
class Matching:
    statement: Statement
    skip_unknown: bool
    cells: list[Stated] = field(default_factory=list)  # one for each entry, in the file's order
    totals: list[Entry] = field(default_factory=list)
    blanks: list[tuple[Entry, Line]] = field(default_factory=list)  # a dash or nothing, for a month's payment
    passed_over: int = 0
    notes: list[Text] = field(default_factory=list)
    _unknown: dict[str, tuple[int | None, NotInModelError]] = field(default_factory=dict)

    def pass_over(self, row: int | None, error: NotInModelError, count: int = 1) -> None:
        """Refuses the file, unless the user has asked to leave such figures out."""
        if not self.skip_unknown and not isinstance(error, LeftOutError):
            way_out = Text(
                " --skip-unknown passes over such figures.", " --skip-unknown пропускает такие числа."
            )
            raise self.refusal(row, error.problem + way_out)
        self._unknown.setdefault(error.message, (row, error))
        self.passed_over += count

    def refusal(self, row: int | None, problem: str) -> InputError:
        return InputError(f"{self.statement.name}: " + _in_row(row) + problem)

    @property
    def warnings(self) -> list[Text]:
        unknown = list(self._unknown.values())
        warnings = [
            Text("Not compared: ", "Не сверено: ") + _in_row(row) + error.problem
            for row, error in unknown[:_MOST_LISTED]
        ]
        if len(unknown) > _MOST_LISTED:
            more = Text("Not compared: {} more names or years.", "Не сверено ещё названий или лет: {}.")
            warnings.append(more.format(len(unknown) - _MOST_LISTED))
        return [*self.statement.warnings, *warnings]


def match(statement: Statement, result: Result, scheme: Scheme, skip_unknown: bool) -> Matching:
    """Where a date may stand for its month or for a longer period, the size of the payments decides."""
    usual, *by_month = (_match(each, result, scheme, skip_unknown) for each in statement.datings())
    if not by_month or _misfit(usual) <= _misfit(by_month[0]):
        return usual
    by_month[0].notes.append(
        Text(
            "Each date is read as its month, not as its quarter or year, since the payments are of that size.",
            "Каждая дата прочитана как месяц, а не как квартал или год: таков размер платежей.",
        )
    )
    return by_month[0]


def _misfit(matching: Matching) -> float:
    """How far the payments are from the model's, in orders of magnitude."""
    sums: dict[tuple[Line, object], list[float]] = {}
    for cell in matching.cells:
        if cell.line in (PAYMENT, PENALTY):
            sums.setdefault((cell.line, cell.period), [0, cell.model])[0] += cell.value
    return sum(abs(math.log10((abs(value) + 1) / (abs(model) + 1))) for value, model in sums.values())


def _match(statement: Statement, result: Result, scheme: Scheme, skip_unknown: bool) -> Matching:
    find = LineFinder(statement, result, scheme)
    statement = statement._replace(entries=_with_lone_totals(statement.entries, find))
    matching = Matching(statement, skip_unknown)
    readings: dict[Entry, Reading] = {}
    gaps = []
    for entry in statement.entries:
        try:
            if entry.is_blank:
                gaps += [] if entry.adds or _is_blank_payment(entry, find, matching) else [entry]
            elif entry.adds == "column" or (entry.adds and _is_total(entry, find)):
                _add_total(entry, matching)
            elif not _is_free_of_vat(entry, reading := find(entry)):
                _check(entry, reading.line, result)
                readings[entry] = reading
        except NotInModelError as error:
            if entry.typed is not None:
                matching.pass_over(entry.row, error)
            elif is_figure(entry.text):  # else it is a heading or a remark
                matching.pass_over(entry.row, LeftOutError(error.message, error.problem))
        except InputError as error:
            raise matching.refusal(entry.row, error.message) from None
    for problem, count, is_refused in statement.unread:
        matching.pass_over(None, (NotInModelError if is_refused else LeftOutError)(problem, problem), count)
    matching.notes += [*statement.notes, *gaps_note(gaps, statement.layout), *find.notes]
    by_reading: dict[Reading, list[Matched]] = {}
    for entry, reading in _with_gross_apart(readings).items():
        by_reading.setdefault(reading, []).append(_matched(entry, reading.line, result))
    for reading, entries in by_reading.items():
        cells, notes = in_model_units(reading, entries)
        matching.cells += cells
        matching.notes += notes
    matching.cells.sort(key=lambda cell: (cell.row, cell.entries[0].column))
    return matching


def _with_lone_totals(entries: list[Entry], find: LineFinder) -> list[Entry]:
    """The total of a year that has no rows of its own is that year's figure."""
    listed = {(entry.column, entry.period.year) for entry in entries if entry.period and not entry.adds}

    def is_lone(entry: Entry) -> bool:
        if entry.adds != "column" or not entry.period or (entry.column, entry.period.year) in listed:
            return False
        with suppress(InputError):
            return bool(entry.naming.heading and find(entry))
        return False

    return [replace(entry, adds="") if is_lone(entry) else entry for entry in entries]


def _is_blank_payment(entry: Entry, find: LineFinder, matching: Matching) -> bool:
    """Such a cell is no figure, but it says that nothing was paid in its month."""
    with suppress(InputError):
        if (
            entry.period
            and not entry.period.is_year
            and net_line(line := find(entry).line) in (PAYMENT, PENALTY)
        ):
            matching.blanks.append((entry, line))
            return True
    return False


def _is_total(entry: Entry, find: LineFinder) -> bool:
    """Beside the periods stands either a yearly line's total, or the value of a line that has just one."""
    if not find.statement.layout.periods:
        return True
    try:
        return find(entry).line.yearly
    except NotInModelError:
        return says_total(" ".join(entry.naming.names))


def _add_total(entry: Entry, matching: Matching) -> None:
    if entry.typed:
        matching.totals.append(entry)
    elif re.search(r"\d", entry.text) and not says_total(entry.text):
        problem = Text("the total {} is not a number.", "итог {} не число.").format(quoted(entry.text))
        matching.pass_over(entry.row, LeftOutError(problem, problem))


def _is_free_of_vat(entry: Entry, reading: Reading) -> bool:
    """Words such as "Без НДС" in a column of VAT are no figure, and no mistake."""
    is_vat = reading.line is VAT_RATE or isinstance(reading.line, VatLine)
    return is_vat and not re.search(r"\d", entry.text)


def _with_gross_apart(readings: dict[Entry, Reading]) -> dict[Entry, Reading]:
    """Beside its net amount, a gross one is checked as it stands. Alone, it has its VAT taken out."""
    net = {(entry.record, each.line) for entry, each in readings.items() if not each.includes_vat}
    return {
        entry: Reading(with_vat(each.line), each.unit, False)
        if each.includes_vat
        and each.line.unit is RUB
        and each.line.yearly
        and (entry.record, each.line) in net
        else each
        for entry, each in readings.items()
    }


def _check(entry: Entry, line: Line, result: Result) -> None:
    if entry.typed is None:
        raise InputError(
            Text("{}: {} is not a number", "{}: {} не число").format(line.name, quoted(entry.text))
        )
    if entry.typed.percent and not takes_percent(line):
        raise InputError(
            Text("{} is in {}, but {} is a percentage", "{} измеряется в «{}», а {} дано в процентах").format(
                line.name, line.unit.label, quoted(entry.text)
            )
        )
    if not line.yearly:
        return
    period, years = entry.period, result.project.years
    if period is None:
        needs = Text(
            "{0} needs a year, a quarter, a month or a span of months, such as {1}, Q1 {1}, 03.{1} or H1 {1}, "
            "but has {2}",
            "для {0} нужен год, квартал, месяц или несколько месяцев, например {1}, 1 кв. {1}, 03.{1} или "
            "1 полугодие {1}, а задано {2}",
        ).format(line.name, result.project.settings.project.commissioning_year, quoted(entry.label))
        naming = Text(
            ". If a column holds the periods, name it: {}", ". Если периоды есть в столбце, укажите его: {}"
        )
        raise InputError(needs + ("" if entry.label else naming.format(column_option("HEADING", "period"))))
    if period.year not in years:
        outside = Text(
            "{} is outside the project's timeline, {} to {}.", "{} год вне сроков проекта, с {} по {}."
        )
        raise NotInModelError(str(period.year), outside.format(period.year, years[0], years[-1]))
    if period.crosses_years and not (line.unit.flow and is_by_period(line, result)):
        crossing = Text(
            "the model has {} for each calendar year, and {} reaches over two.",
            "в модели {} считается по календарным годам, а период {} захватывает два года.",
        ).format(line.name, str(period))
        raise NotInModelError(crossing, crossing)


def _matched(entry: Entry, line: Line, result: Result) -> Matched:
    assert entry.typed is not None
    period = entry.period
    if not line.yearly or period is None:
        return Matched(entry, entry.typed, result.values.number(line))
    yearly = yearly_value(line, period.year, result)
    if period.crosses_years:
        amount = amount_in(line, period, result)
        return (
            Matched(entry, entry.typed, yearly, amount / yearly)
            if amount * yearly
            else Matched(entry, entry.typed, amount)
        )
    share = share_of(line, period, result)
    return Matched(entry, entry.typed, yearly if share else 0, share or 1)


def _in_row(row: int | None) -> str:
    return Text("row {}: ", "строка {}: ").format(row) if row else ""
