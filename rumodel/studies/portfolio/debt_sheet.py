"""A portfolio's sheet of debt: the sums by year and the combined DSCR, over each project's own rows."""

from __future__ import annotations

from typing import NamedTuple

from rumodel.core.language import NOT_AVAILABLE, Text
from rumodel.core.units import MILLION_RUB, YEAR
from rumodel.model.scheme import CAPACITY, Scheme
from rumodel.sheets import styles
from rumodel.sheets.book import Book
from rumodel.sheets.chart_data import linked
from rumodel.sheets.sheet import Live, Sheet, address
from rumodel.sheets.year_table import PASTED
from rumodel.studies.portfolio.members import Financing
from rumodel.studies.portfolio.report import DEBT_COLUMNS
from rumodel.studies.portfolio.sums import LEAST_SERVICE, Ranked

_HEADER, _FIRST_YEAR = 3, 2
_ROW_OF = {name: row for row, name in enumerate(DEBT_COLUMNS, _HEADER + 1)}
_COVER_OF = {"dscr": "cover", "borrowers_dscr": "borrowers_cover"}
_MOST_LISTED = 100  # projects; a larger portfolio has only the sums, as values
_YEARS_ON_A_PAGE = 16


class DebtSheet(NamedTuple):
    sheet: Sheet
    years: range

    @property
    def dscr_cells(self) -> str:
        return self.sheet.across(_ROW_OF["dscr"], _FIRST_YEAR, _FIRST_YEAR + len(self.years) - 1)

    def points(self, name: str) -> list[Live]:
        row = _ROW_OF[name]
        return linked(self.sheet, (row, _FIRST_YEAR), (row, _FIRST_YEAR + len(self.years) - 1))


def add_debt_sheet(book: Book, ranked: Ranked, scheme: Scheme) -> DebtSheet | None:
    """The years ahead, up to the last payment. None if no payment lies ahead."""
    debt = ranked.debt
    if debt is None or debt[scheme.name]["dscr"].isna().all():
        return None
    table = debt[scheme.name]
    years = range(ranked.years_ahead.start, int(table["dscr"].dropna().index[-1]) + 1)
    title = Text("Debt", "Долг") if scheme is CAPACITY else Text("Debt premium", "Долг надбавка")
    note = Text(
        "The combined DSCR counts the cash of all projects, with or without a loan. ",
        "В общем DSCR учтён поток всех проектов, с кредитом и без него. ",
    )
    sheet = book.add_sheet(title, note + PASTED, widths=(40, 12))
    sheet.header(_HEADER, [Text("All projects", "Все проекты"), ""])
    sheet.frozen, sheet.printed_on_every_page = (_HEADER + 1, 1), (_HEADER, 0)
    sheet.pages_wide = 1 + (len(years) - 1) // _YEARS_ON_A_PAGE
    blocks = _write_projects(sheet, ranked, scheme, years) if len(ranked.members) <= _MOST_LISTED else {}
    for name, (label, unit) in DEBT_COLUMNS.items():
        sheet.label(_ROW_OF[name], label, unit)
        for column, year in enumerate(years, _FIRST_YEAR):
            sheet.put(_HEADER, column, year, styles.HEADER.showing(YEAR))
            figure, formula = float(table[name][year]), _formula(sheet, name, column, blocks)
            sheet.figure(
                _ROW_OF[name], column, Live(formula, figure) if formula else figure, unit, bold=bool(formula)
            )
    return DebtSheet(sheet, years)


def _write_projects(sheet: Sheet, ranked: Ranked, scheme: Scheme, years: range) -> dict[str, range]:
    """A block of rows for each line that is summed. Returns the rows of each."""
    blocks, top = {}, max(_ROW_OF.values()) + 2
    for name in Financing._fields:
        sheet.band(top, DEBT_COLUMNS[name][0], _FIRST_YEAR + len(years))
        blocks[name] = range(top + 1, top + 1 + len(ranked.members))
        for row, member in zip(blocks[name], ranked.members, strict=True):
            own = getattr(member.financing[scheme.name], name).tolist()
            by_year = dict(zip(member.project.cash_flow_years, own, strict=True))
            sheet.label(row, member.name, MILLION_RUB)
            sheet.figures(row, _FIRST_YEAR, (by_year.get(year, 0.0) for year in years), MILLION_RUB)
        top = blocks[name].stop + 1
    return blocks


def _formula(sheet: Sheet, name: str, column: int, blocks: dict[str, range]) -> str | None:
    if name in _COVER_OF:
        cover, service = (address(_ROW_OF[each], column) for each in (_COVER_OF[name], "debt_service"))
        return f"IF({service}>{LEAST_SERVICE:g},{cover}/{service},{sheet.literal(NOT_AVAILABLE)})"
    cells = {each: f"{address(rows[0], column)}:{address(rows[-1], column)}" for each, rows in blocks.items()}
    if not cells:
        return None
    if name == "borrowers_cover":
        return f'SUMIF({cells["debt_service"]},">{LEAST_SERVICE:g}",{cells["cover"]})'
    return f"SUM({cells[name]})"
