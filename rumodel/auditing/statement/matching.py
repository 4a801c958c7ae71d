"""Matching a statement's entries to the model's lines and periods."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import dataclass, field, replace

from rumodel.appraisal.result import Result
from rumodel.auditing.statement.expected import (
    VAT_RATE,
    VatLine,
    amount_in,
    is_by_period,
    net_line,
    share_of,
    with_vat,
    yearly_value,
)
from rumodel.auditing.statement.inputs import Entry, Statement, left_out
from rumodel.auditing.statement.lines import SALES, LineAndUnit, LineFinder, NotInModelError, takes_percent
from rumodel.auditing.statement.scaling import Matched, Stated, in_model_units
from rumodel.auditing.statement.vocabulary import ColumnOption, is_figure, says_total
from rumodel.core.errors import InputError, quoted
from rumodel.core.language import Text, first_few
from rumodel.core.messages import Message
from rumodel.core.units import RUB
from rumodel.formula import Line
from rumodel.model.scheme import Scheme
from rumodel.readers import Questions, question

_MOST_LISTED = 20  # rows passed over, each with its reason
_OF_A_SALE = {VAT_RATE, *(line for sale in SALES.values() for line in sale.values())}


@dataclass
class Matching:
    statement: Statement
    skip_unknown: bool
    cells: list[Stated] = field(default_factory=list)  # one for each entry, in the file's order
    totals: list[Entry] = field(default_factory=list)
    blanks: list[tuple[Entry, Line]] = field(default_factory=list)  # where a figure of a sale should be
    passed_over: int = 0
    notes: list[Message] = field(default_factory=list)
    _unknown: dict[str, tuple[int | None, NotInModelError]] = field(default_factory=dict)

    def pass_over(self, row: int | None, error: NotInModelError, count: int = 1) -> None:
        self._unknown.setdefault(error.name, (row, error))
        self.passed_over += count

    def refuse(self, row: int | None, problem: str) -> None:
        if len(self.statement.questions) < _MOST_LISTED:
            self.statement.questions.append(_in_row(row, InputError(problem).messages[0]))

    def ask(self) -> None:
        """Refuses the file with all that is open. Figures that the model lacks are so, unless they may be left out."""
        unknown = [] if self.skip_unknown else [one for one in self._listed() if one.options]
        name = self.statement.name
        Questions(
            one if name in one.place else one.at(name) for one in (*self.statement.questions, *unknown)
        ).ask()

    def _listed(self) -> list[Message]:
        is_left_out = {
            name: isinstance(error.finding, Message) and not error.finding.options
            for name, (_, error) in self._unknown.items()
        }
        names = sorted(self._unknown, key=is_left_out.__getitem__)[:_MOST_LISTED]
        return [_in_row(self._unknown[name][0], self._unknown[name][1].message) for name in names]

    @property
    def warnings(self) -> list[Message]:
        heading = Text("Not compared", "Не сверено")
        warnings = [
            Message("not_compared", one.finding, place=(heading, *one.place)) for one in self._listed()
        ]
        if (count := len(self._unknown) - _MOST_LISTED) > 0:
            more = Text("{} more names or years.", "ещё названий или лет: {}.").format(count)
            warnings.append(Message("not_compared", more, place=heading))
        return [*self.statement.warnings, *warnings]


def match(statement: Statement, result: Result, scheme: Scheme, skip_unknown: bool) -> Matching:
    find = LineFinder(statement, result, scheme)
    statement = statement._replace(entries=_with_lone_totals(statement.entries, find))
    matching = Matching(statement, skip_unknown)
    readings: dict[Entry, LineAndUnit] = {}
    gaps: dict[Entry, LineAndUnit | None] = {}
    for entry in statement.entries:
        try:
            if entry.is_blank:
                gaps |= {} if entry.adds else {entry: _line_of_blank(entry, find)}
            elif entry.adds == "column" or (entry.adds and _is_total(entry, find)):
                _add_total(entry, matching)
            elif _is_free_of_vat(entry, reading := find(entry)):
                gaps[entry] = reading
            else:
                _check(entry, reading.line, statement, result)
                readings[entry] = reading
        except NotInModelError as error:
            if entry.typed is not None:
                matching.pass_over(entry.row, error)
            elif is_figure(entry.text):  # else it is a heading or a remark
                matching.pass_over(entry.row, NotInModelError(error.name, left_out(error.message.finding)))
        except InputError as error:
            matching.refuse(entry.row, error.messages[0])
    for message, count in statement.unread:
        matching.pass_over(None, NotInModelError(message, message), count)
    found = _with_gross_apart(readings | {entry: reading for entry, reading in gaps.items() if reading})
    matching.blanks = [
        (entry, found[entry].line) for entry, reading in gaps.items() if reading and entry.period
    ]
    filled = {reading.line for reading in readings.values()}
    unreported = [
        entry
        for entry, reading in gaps.items()
        if not reading or (reading.line not in filled and reading.line.unit is not RUB)
    ]
    matching.notes += [*statement.notes, *_blank_note(unreported, statement), *find.notes()]
    by_reading: dict[LineAndUnit, list[Matched]] = {}
    for entry in readings:
        by_reading.setdefault(found[entry], []).append(_matched(entry, found[entry].line, result))
    for reading, entries in by_reading.items():
        with statement.questions.gathered(statement.name):
            cells, notes = in_model_units(reading, entries)
            matching.cells += cells
            matching.notes += notes
    matching.ask()
    matching.cells.sort(key=lambda cell: (cell.row, cell.entries[0].column))
    return matching


def _with_lone_totals(entries: list[Entry], find: LineFinder) -> list[Entry]:
    """The total of a year that has no rows of its own is that year's figure."""
    listed = {(entry.column, entry.period.year) for entry in entries if entry.period and not entry.adds}

    def is_lone(entry: Entry) -> bool:
        if entry.adds != "column" or not entry.period or (entry.column, entry.period.year) in listed:
            return False
        with suppress(InputError, NotInModelError):
            return bool(entry.naming.heading and find(entry))
        return False

    return [replace(entry, adds="") if is_lone(entry) else entry for entry in entries]


def _line_of_blank(entry: Entry, find: LineFinder) -> LineAndUnit | None:
    """A blank is no figure. But in a month or in a register, it says that a part of a sale is not there."""
    with suppress(InputError, NotInModelError):
        is_of_sales = entry.period and entry.period.year in find.result.project.years
        if is_of_sales and entry.period and (find.is_register or not entry.period.is_year):
            return find(entry) if net_line(find(entry).line) in _OF_A_SALE else None
    return None


def _blank_note(blanks: list[Entry], statement: Statement) -> list[Message]:
    """A blank, a dash or "n/a" is not taken for zero, and must not pass unnoticed."""
    filled = {entry.row for entry in statement.entries if entry.typed}
    is_long = len({entry.column for entry in statement.entries}) == 1
    rows = dict.fromkeys(
        str(one.row) for one in blanks if one.text or (one.period and (is_long or one.row in filled))
    )
    note = Text("Cells without a number are not compared: row {}.", "Ячейки без числа не сверены: строка {}.")
    return [Message("blank_cells", note.format(first_few(list(rows), _MOST_LISTED)), severity="note")] * bool(
        rows
    )


def _is_total(entry: Entry, find: LineFinder) -> bool:
    """Beside the periods stands either a yearly line's total, or the value of a line that has just one."""
    if not find.statement.layout.runs_across:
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
        matching.pass_over(entry.row, NotInModelError(problem, left_out(problem)))


def _is_free_of_vat(entry: Entry, reading: LineAndUnit) -> bool:
    """Words such as "Без НДС" in a column of VAT are no figure."""
    is_vat = reading.line is VAT_RATE or isinstance(reading.line, VatLine)
    return is_vat and not re.search(r"\d", entry.text)


def _with_gross_apart(readings: dict[Entry, LineAndUnit]) -> dict[Entry, LineAndUnit]:
    """Beside its net amount, a gross one is checked as it stands. Alone, it has its VAT taken out."""
    net = {(entry.record, each.line) for entry, each in readings.items() if not each.includes_vat}
    return {
        entry: LineAndUnit(with_vat(each.line), each.unit, False)
        if each.includes_vat
        and each.line.unit is RUB
        and each.line.yearly
        and (entry.record, each.line) in net
        else each
        for entry, each in readings.items()
    }


def _check(entry: Entry, line: Line, statement: Statement, result: Result) -> None:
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
        labels = [] if entry.label else statement.layout.of("remark", "unknown", "document")
        raise InputError(
            question("no_period", needs, [ColumnOption.of(one.name, "period") for one in labels])
        )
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


def _in_row(row: int | None, message: Message) -> Message:
    return message.at(Text("row {}", "строка {}").format(row)) if row else message
