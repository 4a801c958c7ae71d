"""Which series of a file are the fields of a schema, and in what units.

The words list the readings, and values may strike one out but never choose. Unless one is left, the user is asked.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np

from rumodel.core.arrays import Floats
from rumodel.core.errors import InputError, quoted
from rumodel.core.language import Text, first_few, join
from rumodel.core.messages import Message, Option
from rumodel.readers.grid import Grid, cells_of, stored_as
from rumodel.readers.numbers import Numbers
from rumodel.readers.periods import DAY, MONTH, YEAR, Precision, parse_periods, period_in
from rumodel.readers.ranges import Midpoint, with_midpoints
from rumodel.readers.schema import Choices, Field, Schema, question
from rumodel.readers.series import Series, series_in
from rumodel.readers.table import Table, find_table
from rumodel.readers.timeline import find_timeline
from rumodel.readers.units import Measure, measure_in, parse_measure, splits, unit_name
from rumodel.readers.words import folded, says, spellings

_MOST_ROUNDS = 5000


@dataclass(frozen=True, eq=False)
class Taken:
    """A series that is read as a field. `unit` is as the option spells it, and is empty for figures left as typed."""

    field: Field
    series: Series
    numbers: Numbers
    unit: str
    measure: Measure


@dataclass(frozen=True, eq=False)
class Reading:
    taken: list[Taken]

    @property
    def tables(self) -> list[Table]:
        return list(dict.fromkeys(one.series.table for one in self.taken))

    @property
    def note(self) -> Message:
        """How the file was read, in one line."""
        first = self.taken[0].series
        names = [
            quoted(one.series.caption) + (" (" + unit_name(one.unit) + ")" if one.unit else "")
            for one in self.taken
        ]
        dates = [quoted(first.table.name_of(at)) for at in first.timeline.columns]
        parts = [
            *how_read(self.tables),
            Text("figures from {}", "значения из {}").format(
                join(", ", list(dict.fromkeys(names))[:4]) + ", …" * (len(set(names)) > 4)
            ),
            Text("periods from {}", "периоды из {}").format(
                join(", ", dates + [Text("the headings", "заголовков")] * bool(first.timeline.of_columns))
            ),
        ]
        if stored_as(Midpoint, first.table.cells[first.rows[:1000]][:, first.columns].ravel()).any():
            parts.append(Text("ranges at their midpoints", "диапазоны по их серединам"))
        return Message("how_read", join("; ", parts), severity="reading")


def how_read(tables: Sequence[Table]) -> list[str]:
    """The form of the file, its sheets and the header's row, for the line that says how it was read."""
    first, sheets = tables[0], [quoted(table.grid.sheet) for table in tables if table.grid.sheet]
    parts = [first.grid.form]
    if sheets:
        parts.append(Text("sheet {}", "лист {}").format(first_few(list(dict.fromkeys(sheets)), 4)))
    if first.start:
        parts.append(
            Text("header in row {}", "заголовок в строке {}").format(int(first.grid.rows[first.top]))
        )
    return parts


class Questions(list[Message]):
    """The open questions about a file, gathered so that one refusal holds them all."""

    @contextmanager
    def gathered(self, place: str) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.extend(one if place in one.place else one.at(place) for one in error.messages)

    def ask(self) -> None:
        if self:
            raise InputError(*dict.fromkeys(self))


def propose(grids: Sequence[Grid], schema: Schema, choices: Choices | None = None) -> Reading:
    """How to read the sheets of one file. InputError holds every question that is open."""
    choices, questions = choices or Choices(), Questions()
    found = find_series(grids, schema, choices)
    taken: list[Taken] = []
    for field in schema:
        own = choices if field is schema[0] else Choices()
        others = [series for series in found if series not in [one.series for one in taken]]
        with questions.gathered(grids[0].name):
            for series in choose(others, field, own.column, is_alone=field is schema[0]):
                with questions.gathered(grids[0].name):
                    taken.append(measured(series, field, own.unit))
    questions.ask()
    return Reading(taken)


def find_series(grids: Sequence[Grid], schema: Schema, choices: Choices) -> list[Series]:
    """Every series that the sheets hold."""
    name, of_sheets = grids[0].name, Questions()
    found: list[Series] = []
    for grid in grids:
        with of_sheets.gathered(name):
            table = find_table(with_midpoints(grid) if schema[0].has_ranges else grid)
            found += series_in(table, find_timeline(table, choices))
    if of_sheets and len(grids) > 1 and found:
        options = [Option("sheet", series.table.grid.sheet) for series in found]
        of_sheets.append(
            question("which_sheet", Text("other sheets can be read", "другие листы читаются"), options)
        )
    of_sheets.ask()
    if not found:
        raise InputError(_no_series(grids[0]).at(name))
    return found


def _no_series(grid: Grid) -> Message:
    finding = Text("no dates with figures beside them were found", "не найдены даты с числами рядом")
    remedy = Text(
        "Put the dates in one column or row, and the figures in the next. For an unusual spelling of dates, give {}",
        "Поместите даты в один столбец или строку, а числа — рядом. Для необычной записи дат задайте {}",
    )
    options = [Option("date_format")]
    if grid.separator and " " in grid.cells[-1, 0]:
        remedy += Text(
            ". If spaces divide the columns, give {}", ". Если столбцы разделены пробелами, задайте {}"
        )
        options.append(Option("separator", "space"))
    return Message("no_dates", finding, remedy, options)


def _names(field: Field, text: str) -> bool:
    return says(field.words, text) and not (field.not_if and says(field.not_if, text))


def choose(found: list[Series], field: Field, column: str | None, *, is_alone: bool = True) -> list[Series]:
    """The series of a field. Several are its parts: those of a `many` field, or sheets that continue one another."""
    if column and not _by_name(found, column) and "+" in column:
        return [one for part in column.split("+") for one in choose(found, field, part.strip())]
    left = _by_name(found, column) if column else _allowed(found, field, is_alone)
    if not left and not field.required and not column:
        return []
    if not left:
        finding = Text("no heading names {}", "ни один заголовок не означает «{}»").format(field.label)
        if column:
            finding = Text("no column or row is named {}", "нет столбца или строки {}").format(quoted(column))
        raise InputError(question("no_such_series", finding, [option_for(one, found) for one in found]))
    if column and len(left) > 1:
        left = [one for one in left if _names(field, one.name)] or left
    for convention in field.conventions:
        left = convention(left) or left
    if field.many or _continue_one_another(left, field):
        return left
    finding = Text("several series could be {}", "несколько рядов могут означать «{}»").format(field.label)
    sheets = [one.table.grid.sheet for one in left]
    if len(set(sheets)) > 1:
        raise InputError(question("which_sheet", finding, [Option("sheet", sheet) for sheet in sheets]))
    raise InputError(question("which_series", finding, [option_for(one, found) for one in left]))


def named(found: list[Series], field: Field) -> list[Series]:
    """Those that a heading names as the field."""
    return [one for one in found if says(field.words, one.name) and _could_be(one, field)]


def _could_be(series: Series, field: Field) -> bool:
    if field.not_if and says(field.not_if, series.name):
        return False
    stated = _dimension(measure_in(_unit_words(series, field)), field)
    return not field.units or not stated or stated in {measure_in(unit).dimension for unit in field.units}


def _unit_words(series: Series, field: Field) -> str:
    """Its name, less the currency in which a security is quoted: that is no unit of its yield."""
    name = series.name
    if "percent" in field.units:
        name = ", ".join(part for part in name.split(", ") if part not in ("RUB", "SUR"))
    return _without_variants(name, field)


def _dimension(measure: Measure, field: Field) -> frozenset[str]:
    """Plain rubles do not state the unit of a price, which is per something."""
    is_price = all(measure_in(unit).kinds > {"money"} for unit in field.units)
    return (
        frozenset()
        if is_price and measure.dimension == {"money"} and measure.size == 1
        else measure.dimension
    )


def _allowed(found: list[Series], field: Field, is_alone: bool) -> list[Series]:
    """Those that a heading names. Failing that, a general heading will do under a title that does, or by itself."""
    if (by_heading := named(found, field)) or not is_alone:
        return _with_other_sheets(by_heading, found, field) if is_alone and not field.many else by_heading
    fitting = [one for one in found if _could_be(one, field)]
    if titled := [one for one in fitting if says(field.words, one.context)]:
        return [one for one in titled if _is_general(one, field)] or (titled if len(titled) > 1 else [])
    # A series that the words rule out is no rival, and nor are other rows under the same heading.
    rivals = [one for one in fitting if not _is_summary(one)] if field.variants else found
    is_only = len({_subject(one.heading if field.variants else one.name, field) for one in rivals}) == 1
    is_plain = not (field.variants and any(says(field.not_if, one.table.title) for one in fitting[:1]))
    return [one for one in fitting if is_only and is_plain and one in rivals and _is_general(one, field)]


def _is_summary(series: Series) -> bool:
    return series.is_total or says("table.longer_period", series.heading)


def _with_other_sheets(chosen: list[Series], found: list[Series], field: Field) -> list[Series]:
    """A sheet whose only series has a general heading continues the chosen, if it is for other periods."""
    counts = Counter(one.table for one in found)
    lone = [one for one in found if counts[one.table] == 1 and one not in chosen and _is_general(one, field)]
    lone = [
        one
        for one in lone
        if _could_be(one, field) and not (field.not_if and says(field.not_if, one.context))
    ]
    return chosen + lone if lone and _continue_one_another(chosen + lone, field) else chosen


def _without_variants(text: str, field: Field) -> str:
    for key in field.variants:
        text = spellings(key).sub("", folded(text))
    return text


def _subject(name: str, field: Field) -> str:
    """What is left of a name without its date and the words for variants."""
    rest = _without_variants(name, field)
    rest = period_in(rest)[1] if re.search(r"\d\d", rest) else rest
    return " ".join(re.findall(r"[^\s,:;()<>]+", folded(rest)))


def _is_general(series: Series, field: Field) -> bool:
    """Each part of its name is blank, a unit, a code, or a word such as "value"."""

    def is_general(part: str) -> bool:
        is_code = re.fullmatch(r"(?=.*\d|.*_|.*\.\w)[A-Za-z][A-Za-z\d_.]+|[A-Z]{10,}|\d{5}", part)
        names = [bare for bare, _ in splits(_subject(part, field))]
        return bool(is_code) or any(not bare or says("table.general", bare) for bare in names)

    return all(map(is_general, series.name.split(", "))) or is_general(series.name)


def round_of(series: Series) -> np.datetime64 | None:
    """When a forecast of whole years was made, if its heading or a label of its rows says so."""
    for heading, cell in (*series.labels, *(("", part) for part in series.table.headings[series.columns[0]])):
        is_headed = says("period.round", heading)
        made = (
            parse_periods(cells_of([cell]), counted=True, probing=True) if is_headed else period_in(cell)[0]
        )
        if made.has(YEAR)[0] and made.has(MONTH)[0]:
            dated = series.periods.take(np.flatnonzero(series.periods.has(YEAR)))
            is_year_end = (dated.parts[MONTH] == 12) & (dated.parts[DAY] == 31)
            return made.start[0] if ((dated.precision == Precision.YEAR) | is_year_end).all() else None
    return None


def latest_round(left: list[Series]) -> list[Series]:
    """The convention for a forecast that is given as it stood at several dates."""
    rounds = {
        one: made for one in left[:_MOST_ROUNDS] if len(left) > 1 and (made := round_of(one)) is not None
    }
    if len(set(rounds.values())) < 2 or len(left) > _MOST_ROUNDS:
        return left
    latest = max(rounds.values())
    return [one for one in left if (rounds[one] == latest if one in rounds else not one.is_total)]


def _by_name(found: list[Series], name: str) -> list[Series]:
    """By the whole name, a part of it, a column's letter, a row's number, or words from the name."""
    wanted = folded(name)
    words = [re.compile(rf"(?<!\w){re.escape(word)}(?!\d)") for word in wanted.replace(",", " ").split()]
    tests = (
        lambda one: folded(one.name) == wanted,
        lambda one: wanted in map(folded, (one.heading, *(cell for _, cell in one.labels))),
        lambda one: wanted == folded(_address(one)),
        lambda one: all(word.search(folded(one.name)) for word in words),
        lambda one: all(word.search(folded(f"{one.context} {one.name}")) for word in words),
    )
    return next(filter(None, (list(filter(test, found)) for test in tests)), [])


def _address(series: Series) -> str:
    table = series.table
    return f"row {table.rows[series.rows[0]]}" if len(series.columns) > 1 else table.letter(series.columns[0])


def option_for(series: Series, found: list[Series]) -> Option:
    if series.heading and sum(folded(one.heading) == folded(series.heading) for one in found[:1000]) == 1:
        return Option("column", series.heading)
    beside = [
        one for one in found[:1000] if one.table is series.table and folded(one.name) == folded(series.name)
    ]
    return Option("column", series.name if series.name and len(beside) < 2 else _address(series))


def _continue_one_another(left: list[Series], field: Field) -> bool:
    """Whether they have one subject and no period in common, as sheets by year do, or a record and its forecast."""
    if len(left) == 1:
        return True
    if len(left) > _MOST_ROUNDS or len({(one.table, folded(one.name)) for one in left}) < len(left):
        return False
    is_apart = len({one.table for one in left}) == len(left)
    if len({_subject(one.name, field) for one in left if not (is_apart and _is_general(one, field))}) > 1:
        return False
    starts = [
        np.unique(one.periods.start[one.periods.has(YEAR) & np.isfinite(one.numbers.values)]) for one in left
    ]
    return len(np.unique(np.concatenate(starts))) == sum(map(len, starts))


def measured(series: Series, field: Field, unit: str | None) -> Taken:
    """The unit is the option's, or else the cells', the heading's or the title's. Failing all, one must be left."""
    if not field.units:
        numbers = series.numbers.disambiguated(lambda values: _is_usual(values, field))
        return Taken(field, series, numbers, "", Measure())
    dimensions = {measure_in(one).dimension for one in field.units}
    options = [Option("unit", one) for one in field.units]
    in_cells = "%" if series.numbers.percent.any() else series.numbers.unit
    stated = [(text, measure_in(text)) for text in (in_cells, _unit_words(series, field))]
    stated += [(text, one) for text in [series.context] if (one := measure_in(text)).dimension in dimensions]
    stated = (
        [(unit, parse_measure(unit) or Measure())]
        if unit
        else [one for one in stated if _dimension(one[1], field)]
    )
    if stated and stated[0][1].dimension not in dimensions:
        finding = Text("{} is not a unit of {}", "{} — не единица измерения для «{}»")
        raise InputError(question("wrong_unit", finding.format(quoted(stated[0][0]), field.label), options))
    fitting = []
    for text, measure in stated[:1] or [(one, measure_in(one)) for one in field.units]:
        size = measure.size
        numbers = series.numbers.disambiguated(lambda values, size=size: _is_usual(values * size, field))  # type: ignore[misc]
        numbers = _percent_throughout(numbers)
        if unit or _is_usual(numbers.values * size, field, is_stated=bool(stated)):
            alike = [
                one
                for one in field.units
                if measure_in(one)[:4] == measure[:4] and measure_in(one).size == size
            ]
            fitting.append(
                Taken(field, series, numbers, (alike or [splits(text)[-1][1] or text])[0], measure)
            )
    if len(fitting) == 1:
        return fitting[0]
    finding = Text("the unit of {} is not stated", "единица измерения {} не указана")
    if stated:
        finding = Text(
            "the figures of {} are far from what is usual in the unit that is stated",
            "значения {} далеки от обычных для указанной единицы",
        )
    if field.believable:
        typed = series.numbers.values
        units = [one for one in field.units if _is_usual(typed * measure_in(one).size, field, is_stated=True)]
        options = [Option("unit", one) for one in units] or [Option("unit"), Option("column")]
    raise InputError(question("which_unit", finding.format(quoted(series.name)), options))


def _percent_throughout(numbers: Numbers) -> Numbers:
    """Among cells with a % sign, bare ones that are some hundred times smaller are fractions."""
    if not numbers.percent.any():
        return numbers
    signed, bare = (np.abs(numbers.values[which]) for which in (numbers.percent, ~numbers.percent))
    if not (bare > 0).any() or np.nanmax(bare) > np.nanmedian(signed) / 10:
        return numbers
    return replace(numbers, values=np.where(numbers.percent, numbers.values, 100 * numbers.values))


def _is_usual(values: Floats, field: Field, *, is_stated: bool = False) -> bool:
    given = np.abs(values[:: max(1, len(values) // 10_000)])
    given = given[given > 0]
    low, high = (is_stated and field.believable) or field.usual
    return not len(given) or bool(low <= np.median(given) <= high)
