"""The workbook of a portfolio: totals and charts, the ranking, the debt, and each project's cash flow."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping

from rumodel.core.charts import Axis, Chart, Series
from rumodel.core.language import Language, Text
from rumodel.core.report import headed
from rumodel.core.units import COUNT, DATE, MILLION_RUB, RATE, RATIO, YEAR, Unit, day_number, shown_unit
from rumodel.formula import Line
from rumodel.model import discounting, inputs, operations
from rumodel.model.scheme import BY_NAME, CAPACITY, PREMIUM, Scheme
from rumodel.model.stages import stages
from rumodel.project.project import TECHNOLOGY_LABELS
from rumodel.sheets import styles
from rumodel.sheets.book import Book
from rumodel.sheets.chart_data import linked
from rumodel.sheets.layout import result_name
from rumodel.sheets.native_charts import height_of
from rumodel.sheets.remarks import add_remarks_sheet
from rumodel.sheets.sheet import Content, Live, Sheet, address
from rumodel.sheets.year_table import ALL_PASTED, PASTED, YearRow, YearSheet, add_year_table
from rumodel.studies.portfolio import report
from rumodel.studies.portfolio.debt_sheet import DebtSheet, add_debt_sheet
from rumodel.studies.portfolio.members import FACTS
from rumodel.studies.portfolio.sums import Ranked, date_of

_TOP = 4  # the header of the ranking
_NAME = 0
_COLUMNS = 4  # of the summary
_CHARTED = 15  # projects
_CHART_ROWS, _CHART_WIDTH, _ROWS_ON_A_PAGE = 18, 670, 54
_ROW, _PROJECT = Text("Row", "Строка"), Text("Project", "Проект")

Total = tuple[Text, Unit, Mapping[Scheme, str]]  # a label, its unit, and a formula where the figure is live


def build_portfolio(result: Ranked, language: Language = "en") -> Book:
    book = Book(language, result.title)
    summary = book.add_sheet(
        Text("Summary", "Итоги"),
        PASTED,
        title=headed(result.title, result.caveats),
        widths=(40, 13, 20, 20),
        portrait=True,
    )
    ranking = _Ranking(book, result)
    if result.bad_rows:
        _add_bad_rows(book, result)
    flows = {scheme: _add_flows(book, result, scheme) for scheme in result.schemes}
    debts = {scheme: sheet for scheme in result.schemes if (sheet := add_debt_sheet(book, result, scheme))}
    add_remarks_sheet(book, result.warnings, result.notes, result.files)

    row = _write_size(summary, book, result, ranking)
    if result.caveats:
        row = summary.paragraphs(row + 1, result.caveats, _COLUMNS, styles.WARNING)
    for title, totals in _blocks(result, ranking, flows, debts):
        row = _write_totals(summary, row + 1, book, result, title, totals)
    page_top, row = 0, row + 1
    for chart in _charts(result, ranking, flows, debts):
        if row + _CHART_ROWS - page_top > _ROWS_ON_A_PAGE:
            summary.page_breaks.append(row)
            page_top, row = row, row + 1  # a chart on the very break leaves a sliver on the page before
        book.add_chart(summary, row, chart, width=_CHART_WIDTH, height=height_of(_CHART_ROWS))
        row += _CHART_ROWS
    return book


class _Ranking:
    """The Ranking sheet: the scheme that ranks the projects, then their facts, then any other scheme."""

    def __init__(self, book: Book, result: Ranked) -> None:
        self.sheet = sheet = book.add_sheet(Text("Ranking", "Рейтинг"), result.order + ". " + ALL_PASTED)
        self.count = len(result.members)
        ranked, *others = sorted(result.schemes, key=lambda scheme: scheme.name != result.scheme)
        facts = [
            line for line in FACTS.values() if line is not inputs.feed_in_premium or PREMIUM in result.schemes
        ]
        blocks = {
            ranked.label: [ranked[name] for name in result.figure_names],
            _PROJECT: [*facts, *([inputs.valuation_date] if result.dates else [])],
            **{other.label: [other[name] for name in result.figure_names] for other in others},
        }
        headers = [_PROJECT, Text("Technology", "Технология"), Text("Rank", "Место"), _ROW]
        lines = [line for block in blocks.values() for line in block]
        self.columns = {line: column for column, line in enumerate(lines, len(headers))}

        for title, block in blocks.items():
            sheet.band(_TOP - 1, title, len(block), first=self.columns[block[0]])
        headers += [
            line.label if line.unit is DATE else shown_unit(line.unit).caption(line.label) for line in lines
        ]
        rows: list[list[Content]] = []
        for rank, one in enumerate(result.members, 1):
            technology, date = TECHNOLOGY_LABELS[one.project.settings.project.technology], date_of(one)
            figures = one.figures | {inputs.valuation_date.name: day_number(date) if date else math.nan}
            rows.append([one.name, technology, rank, one.row, *(figures[line.name] for line in lines)])
        sheet.table(
            _TOP, headers, rows, [None, None, COUNT, YEAR, *(shown_unit(line.unit) for line in lines)]
        )
        sheet.widths |= dict.fromkeys(self.columns.values(), 14) | {_NAME: 30, 1: 12}
        sheet.keep_in_view(_TOP, _NAME + 1)
        sheet.pages_wide = 1 + len(lines) // 12

    def cells(self, line: Line) -> str:
        return self.sheet.down(self.columns[line], _TOP + 1, _TOP + self.count)

    def best(self, column: int) -> list[Live]:
        return linked(self.sheet, (_TOP + 1, column), (_TOP + min(_CHARTED, self.count), column))


def _add_bad_rows(book: Book, result: Ranked) -> None:
    caption = Text("These rows of the file are in no total.", "Эти строки файла не вошли в итоги.")
    sheet = book.add_sheet(Text("Left out", "Не учтено"), caption, widths=(30, 100))
    rows = [(row.name, row.problem, row.row) for row in result.bad_rows]
    sheet.table(3, [_PROJECT, Text("Problem", "Ошибка"), _ROW], rows, [None, None, YEAR])


def _add_flows(book: Book, result: Ranked, scheme: Scheme) -> YearSheet:
    rows = []
    for one in result.members:
        by_year = dict(enumerate(one.flows[scheme.name].tolist(), one.project.first_investment_year))
        rows.append(YearRow(one.row, one.name, by_year))
    caption = Text(
        "Million rubles, after tax and before financing.", "Млн руб., после налогов, без учёта кредита."
    )
    if result.dates:
        caption += Text(
            " Years that are over are modelled, not actual.", " Прошедшие годы — расчёт, а не факт."
        )
    name = stages()[f"{scheme.name}_cash_flow"].title
    return add_year_table(book, name, caption, result.years, rows, MILLION_RUB, summed=True)


def _write_size(sheet: Sheet, book: Book, result: Ranked, ranking: _Ranking) -> int:
    row = sheet.header(3, [Text("Portfolio", "Портфель"), "", "", ""])
    for line in (inputs.capacity_mw, operations.total_capex):
        total = Live(f"SUM({ranking.cells(line)})", sum(one.figures[line.name] for one in result.members))
        sheet.label(row, line.label, shown_unit(line.unit))
        book.names[result_name(line)] = sheet.figure(row, 2, total, shown_unit(line.unit), bold=True)
        row += 1
    if not any(member.row for member in result.members):
        return row
    sheet.label(row, Text("Rows left out for errors", "Строк не учтено из-за ошибок"), COUNT)
    sheet.figure(row, 2, len(result.bad_rows), COUNT)
    sheet.highlight(address(row, 2), f"{address(row, 2)}>0", styles.BAD)
    return row + 1


def _blocks(
    result: Ranked, ranking: _Ranking, flows: Mapping[Scheme, YearSheet], debts: Mapping[Scheme, DebtSheet]
) -> Iterator[tuple[Text, dict[str, Total]]]:
    """The summary's tables, each with its totals by name."""

    def sums(name: str) -> dict[Scheme, str]:
        return {scheme: f"SUM({ranking.cells(scheme[name])})" for scheme in result.schemes}

    if result.dates:
        at_date: dict[str, Total] = {
            name: (CAPACITY[name].label, MILLION_RUB, sums(name)) for name in result.summed_at_date
        }
        yield report.at_date_title(result), at_date
    if debts:
        lowest = {scheme: f"MIN({debt.dscr_cells})" for scheme, debt in debts.items()}
        yield Text("Lenders", "Кредиторам"), {"min_dscr": (report.LOWEST_DSCR, RATIO, lowest)}
    rates, starts = ranking.cells(discounting.discount_rate), ranking.cells(inputs.first_investment_year)
    discounted = {
        scheme: f"SUMPRODUCT({ranking.cells(scheme['npv'])}/(1+{rates})^({starts}-MIN({starts})))"
        for scheme in result.schemes
    }
    all_years = {scheme: table.sum_of() for scheme, table in flows.items()}
    labels = result.total_labels
    of_life: dict[str, Total] = {
        "npv_sum": (labels["npv_sum"], MILLION_RUB, sums("npv")),
        "npv": (labels["npv"], MILLION_RUB, discounted),
        "irr": (labels["irr"], RATE, {}),
        "cash_flow": (Text("Cash flow of all years", "Денежный поток за все годы"), MILLION_RUB, all_years),
    }
    yield report.WHOLE_LIFE if result.dates else Text("Totals", "Итоги"), of_life


def _write_totals(
    sheet: Sheet, row: int, book: Book, result: Ranked, title: Text, totals: Mapping[str, Total]
) -> int:
    top = sheet.header(row, [title, ""], [*(scheme.label for scheme in result.schemes), ""][: _COLUMNS - 2])
    for column, scheme in enumerate(result.schemes, 2):
        figures = result.totals[scheme.name].to_dict() | {"cash_flow": result.cash_flow[scheme.name].sum()}
        for row, (name, (label, unit, formulas)) in enumerate(totals.items(), top):
            # A spreadsheet would skip a project that lacks the figure, and show the rest as the sum.
            is_live = scheme in formulas and not math.isnan(figures[name])
            figure = Live(formulas[scheme], figures[name]) if is_live else figures[name]
            sheet.label(row, label, unit)
            book.names[f"out_{scheme.name}_{name}"] = sheet.figure(row, column, figure, unit, bold=is_live)
    return top + len(totals)


def _charts(
    result: Ranked, ranking: _Ranking, flows: Mapping[Scheme, YearSheet], debts: Mapping[Scheme, DebtSheet]
) -> Iterator[Chart]:
    line = BY_NAME[result.scheme]["value" if result.is_all_dated else "npv"]
    title = Text("{}: the best-ranked projects", "{}: лучшие проекты рейтинга").format(line.label)
    best = Series(line.label, ranking.best(_NAME), ranking.best(ranking.columns[line]))
    yield Chart("ranking", "bar", title, [best], Axis(), Axis(MILLION_RUB))

    if debts:
        years = max((debt.years for debt in debts.values()), key=len)
        ratios = [
            Series(
                scheme.label, years, [*debt.points("dscr"), *[None] * len(years)][: len(years)], markers=True
            )
            for scheme, debt in debts.items()
        ]
        yield Chart("cover", "line", report.DEBT_COLUMNS["dscr"][0], ratios, Axis(YEAR), Axis(RATIO))

    years, sums = result.years_ahead, result.cash_flow
    summed = [
        Series(scheme.label, years, [Live(table.sum_of(year), sums[scheme.name][year]) for year in years])
        for scheme, table in flows.items()
    ]
    if years:
        title = Text("Summed cash flow", "Суммарный денежный поток")
        yield Chart("cash_flow", "column", title, summed, Axis(YEAR), Axis(MILLION_RUB))
