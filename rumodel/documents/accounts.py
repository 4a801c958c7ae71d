"""Russian statutory accounts, read by their line codes and never by their labels."""

from __future__ import annotations

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, timedelta
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Any, NamedTuple

import numpy as np

from rumodel.core import units
from rumodel.core.arrays import pd
from rumodel.core.errors import InputError, naming
from rumodel.core.fields import Choice, Section
from rumodel.core.language import Text, join
from rumodel.core.messages import Message, Option, as_json
from rumodel.core.provenance import SourceFile
from rumodel.core.report import Report, Reported
from rumodel.core.report import Table as ReportTable
from rumodel.documents.schedule import LIMIT_BYTES, MONEY_UNITS
from rumodel.readers import Choices, Grid, Precision, Table, question, read_file, table_source
from rumodel.readers.numbers import parse_numbers
from rumodel.readers.options import FileName, Name
from rumodel.readers.periods import YEAR, period_in
from rumodel.readers.proposal import how_read
from rumodel.readers.table import doubtful_mark, find_table, unreadable
from rumodel.readers.timeline import find_timeline
from rumodel.readers.units import measure_in, parse_measure, unit_name
from rumodel.readers.words import clean, says

# The lines that make up each figure. One with a minus is subtracted.
_FULL = {
    "fixed_assets_rub": (1150,),
    "working_capital_rub": (1210, 1220, 1230, -1520),
    "cash_rub": (1240, 1250),
    "debt_rub": (1410, 1510),
    "revenue_rub": (2110,),
}
_FORMS = {
    "full": _FULL,
    "simplified": _FULL | {"working_capital_rub": (1210, 1220, 1230, 1240, -1520), "cash_rub": (1250,)},
}
_ASSETS, _LIABILITIES, _REVENUE = 1600, 1700, 2110
_WANTED = {str(abs(code)) for codes in _FULL.values() for code in (*codes, _ASSETS, _LIABILITIES)}
_SIDES = {"1600": r"1[12](?!00)\d[05]", "1700": r"1300|1[45](?!00)\d0"}  # each total, and its lines
_ROUNDING = 4  # in the file's unit
_LABELS = {
    "fixed_assets_rub": Text("Fixed assets", "Основные средства"),
    "working_capital_rub": Text("Working capital", "Оборотный капитал"),
    "cash_rub": Text("Cash", "Денежные средства"),
    "debt_rub": Text("Borrowings", "Заёмные средства"),
    "revenue_rub": Text("Revenue", "Выручка"),
}
FORM = Choice(*_FORMS)


class AccountsFile(Section):
    file: Annotated[str, FileName()]
    unit: Annotated[str, Name()] | None = None
    form: Annotated[str, FORM] | None = None
    sheet: Annotated[str, Name()] | None = None
    date_format: Annotated[str, Name()] | None = None
    encoding: Annotated[str, Name()] | None = None
    separator: str | None = None


class Balance(NamedTuple):
    day: date
    lines: dict[int, float]  # in rubles, by code
    form: str

    @property
    def figures(self) -> dict[str, tuple[float, str]]:
        """Each figure with its codes. A whole balance sheet leaves out the lines that are nil."""
        is_whole = _ASSETS in self.lines
        return {
            name: (
                sum(np.sign(code).item() * self.lines.get(abs(code), 0.0) for code in codes),
                _spelt(codes),
            )
            for name, codes in _FORMS[self.form].items()
            if any(abs(code) in self.lines for code in codes) or (is_whole and _REVENUE not in codes)
        }

    def check(self) -> None:
        assets, liabilities = self.lines.get(_ASSETS, 0), self.lines.get(_LIABILITIES, 0)
        if abs(assets - liabilities) > 0.5:
            finding = Text(
                "the accounts do not balance at {}: line 1600 is {:,.0f} rubles, and line 1700 is {:,.0f}.",
                "баланс на {} не сходится: строка 1600 равна {:,.0f} руб., а строка 1700 — {:,.0f}.",
            )
            raise InputError(
                Message("accounts_do_not_balance", finding.format(self.day, assets, liabilities))
            )


def _spelt(codes: tuple[int, ...]) -> str:
    return " + ".join(map(str, codes)).replace("+ -", "− ")


@dataclass(frozen=True, repr=False)
class Accounts(Reported):
    """Statutory accounts as `read_series(path, "accounts")` read them.

    Attributes
    ----------
    balances : pandas.DataFrame
        A row for each date, in rubles: `fixed_assets_rub`, `working_capital_rub`, `cash_rub`, `debt_rub` with any
        shareholder loan in it, and `revenue_rub` of the year that ends then.
    """

    file: SourceFile
    unit: str
    by_date: dict[date, Balance]
    notes: list[Message]

    @property
    def balances(self) -> pd.DataFrame:
        return pd.DataFrame.from_dict(self._amounts(), orient="index").rename_axis("date")

    def _amounts(self) -> dict[date, dict[str, float]]:
        return {
            day: {name: figure[0] for name, figure in one.figures.items()}
            for day, one in self.by_date.items()
        }

    def _codes(self) -> dict[str, str]:
        return {name: figure[1] for one in self.by_date.values() for name, figure in one.figures.items()}

    def report(self) -> Report:
        amounts = self._amounts().values()
        rows = [
            [_LABELS[name], codes, *(units.MILLION_RUB.show(own.get(name, np.nan)) for own in amounts)]
            for name, codes in self._codes().items()
        ]
        headers = [
            units.MILLION_RUB.label,
            Text("Lines", "Строки"),
            *map(Text("{}", "{}").format, self.by_date),
        ]
        title = Text("Statutory accounts: ", "Бухгалтерская отчётность: ") + self.file.name
        return Report(title, [ReportTable(headers, rows, left=(0, 1))], self.notes)

    def _content(self) -> dict[str, Any]:
        return {
            "file": self.file.name,
            "sha256": self.file.sha256,
            "kind": "accounts",
            "unit": self.unit,
            "form": next(iter(self.by_date.values())).form,
            "balances": self._amounts(),
            "codes": self._codes(),
            **as_json(self.notes, []),
        }


def read_accounts(asked: AccountsFile, folder: Path = Path()) -> Accounts:
    source = table_source(asked.file, folder=folder)
    grids = read_file(source, asked.sheet, asked.encoding, asked.separator, LIMIT_BYTES)
    tables = [found for grid in grids for found in _coded_tables(grid)]
    lines: dict[date, dict[int, float]] = defaultdict(dict)
    for table, codes in tables:
        for day, code, figure, row in _dated_figures(table, codes, asked.date_format):
            if lines[day].setdefault(code, figure) != figure:
                finding = Text(
                    "line {} has two different figures at {}.", "у строки {} два разных значения на {}."
                )
                raise InputError(table.at(Message("repeated_line", finding.format(str(code), day)), row))
    # A form has columns for the years before a company began, and they hold only dashes.
    dates = sorted(day for day, own in lines.items() if any(own[code] for code in own.keys() - {_REVENUE}))
    with naming(grids[0].name):
        if not dates:
            finding = Text(
                "no balance sheet was found: it needs a column of line codes, such as 1150, and dated columns.",
                "баланс не найден: нужен столбец с кодами строк, например 1150, и столбцы с датами в заголовках.",
            )
            raise InputError(Message("no_balance_sheet", finding))
        unit = _unit(asked.unit, grids, [table for table, _ in tables])
        form = asked.form or _form(grids, {code for _, codes in tables for code in codes}, lines)
    size = measure_in(unit).size
    by_date = {
        day: Balance(day, {code: size * figure for code, figure in lines[day].items()}, form) for day in dates
    }
    file = grids[0].source
    assert file is not None
    named = (
        Text("the full form", "полная форма")
        if form == "full"
        else Text("the simplified form", "упрощённая форма")
    )
    how = join("; ", [*how_read([table for table, _ in tables]), named, unit_name(unit)])
    if _ASSETS not in by_date[dates[-1]].lines:
        how += Text(
            "; without lines 1600 and 1700, it is not checked", "; без строк 1600 и 1700 баланс не проверен"
        )
    return Accounts(file, unit, by_date, [Message("how_read", how, severity="reading", place=file.name)])


def _coded_tables(grid: Grid) -> Iterator[tuple[Table, list[str]]]:
    """Each table of a sheet that has lines which are wanted, with the code of each of its rows."""
    starts = [
        row
        for row, cells in enumerate(grid.cells[:2000])
        if any(says("accounts.code", cell) for cell in cells)
    ]
    for first, end in pairwise([0, *starts[1:], len(grid.cells)]):
        block = replace(grid, cells=grid.cells[first:end], rows=grid.rows[first:end])
        for column in range(block.cells.shape[1]):
            cells = list(map(_as_code, block.cells[:, column]))
            is_headed = any(says("accounts.code", cell) for cell in cells)
            if len(_WANTED.intersection(cells)) > (0 if is_headed else 2):
                # A form's title is dated too, so the header is no higher than the heading of the codes.
                title_rows = max(starts[0] - first, 0) if is_headed else 0
                table = find_table(block, _is_heading, title_rows)
                yield table, cells[table.start :]
                break


def _as_code(cell: str) -> str:
    """A spreadsheet may dress the code 1150 as a number: 1 150, or 1150.0."""
    text = unicodedata.normalize("NFKC", clean(cell))
    if re.fullmatch(r"\d[ ,.]\d{3}", text):
        return text[0] + text[2:]
    return f"{float(text):g}" if re.fullmatch(r"\d+\.\d+(e\+?\d+)?", text, re.IGNORECASE) else text


def _refuse_uncoded(table: Table, codes: list[str], column: int) -> None:
    """A row with no code is a detail of another, unless the coded lines fall short of their total by its figure."""
    figures = np.nan_to_num(table.numbers(column).values)
    for total, parts in _SIDES.items():
        signs = [(code == total) - bool(re.fullmatch(parts, code)) for code in codes]
        for row in np.flatnonzero((np.abs(figures - figures @ signs) <= _ROUNDING) & (figures > _ROUNDING)):
            if not re.fullmatch(r"\d{4,}", codes[row]):
                finding = Text(
                    "a figure of the balance sheet has no line code.", "у статьи баланса нет кода строки."
                )
                raise InputError(table.at(Message("no_line_code", finding), int(row)))


def _is_heading(cell: str) -> bool:
    return says("accounts.code", cell) or bool(period_in(cell)[0].has(YEAR)[0])


def _dated_figures(
    table: Table, codes: list[str], date_format: str | None
) -> Iterator[tuple[date, int, float, int]]:
    periods = find_timeline(table, Choices(date_format=date_format), among=[]).of_columns
    columns = [column for column, period in periods.items() if period.has(YEAR)[0]]
    for column in columns:
        _refuse_uncoded(table, codes, column)
    rows = [row for row, code in enumerate(codes) if code in _WANTED]
    numbers = parse_numbers(table.cells[np.ix_(rows, columns)].ravel(), table.decimal_mark).disambiguated(
        lambda _: True
    )
    for at, (row, column) in enumerate((row, column) for row in rows for column in columns):
        is_word = np.isnan(numbers.values[at]) and re.search(
            r"\w", table.cells[row, column]
        )  # only a dash is nil
        if is_word or numbers.unreadable[at] or numbers.doubtful[at]:
            problem = doubtful_mark if numbers.doubtful[at] else unreadable
            raise InputError(table.at(problem(table.cells[row, column]), row, column))
        period, code = periods[column], int(codes[row])
        start, day = period.start[0].item().date(), period.end[0].item().date() - timedelta(days=1)
        day -= timedelta(days=day.day == 1)  # a balance at 1 January is that of 31 December
        is_of_a_year = (day.month, day.day) == (12, 31) and (
            start.month == 1 or period.precision[0] == Precision.DAY
        )
        if code != _REVENUE or (is_of_a_year and table.cells[row, column]):
            yield day, code, float(np.nan_to_num(numbers.values[at])), row


def _unit(asked: str | None, grids: list[Grid], tables: list[Table]) -> str:
    """A unit holds for the whole file, since an export states it only on its first sheet."""
    lines = [
        " ".join(row)
        for grid in grids
        for row in grid.cells[:200]
        if any(says("accounts.unit", cell) for cell in row)
    ]
    lines = lines or [line for table in tables for line in (*table.title_lines, *table.header)]
    # A blank form says "thousand rubles (million rubles)".
    stated = {
        measure_in(part) for line in ([f"{asked} rub"] if asked else lines) for part in re.split("[()]", line)
    }
    sizes = {
        measure.size if measure.dimension == {"money"} else None for measure in stated if measure.dimension
    }
    found = [unit for unit in MONEY_UNITS if {measure_in(unit).size} == sizes]
    if found and (not asked or parse_measure(asked)):
        return found[0]
    finding = Text(
        "the unit of the accounts is not stated, or is not clear", "единица отчётности не указана или неясна"
    )
    raise InputError(question("which_unit", finding, [Option("unit", unit) for unit in MONEY_UNITS]))


def _form(grids: list[Grid], codes: set[str], lines: dict[date, dict[int, float]]) -> str:
    """The simplified form has no sections, and one line for all its other current assets."""
    titles = " ".join(cell for grid in grids for cell in grid.cells[:30].ravel())
    if says("accounts.simplified", titles):
        return "simplified"
    is_full = (
        says("accounts.full", titles)
        or codes & {"1100", "1200", "1220", "1400", "1500"}
        or {"1230", "1240"} <= codes
    )
    if is_full or not any(own.get(1240) for own in lines.values()):
        return "full"
    finding = Text(
        "line 1240 is cash in the full form and working capital in the simplified one, and no form is named",
        "строка 1240 в полной форме относится к деньгам, в упрощённой — к оборотному капиталу, а форма не указана",
    )
    raise InputError(question("which_form", finding, [Option("form", form) for form in _FORMS]))
