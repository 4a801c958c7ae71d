"""The workbook of a portfolio: totals and charts, the ranking, and each project's cash flow."""

from __future__ import annotations

from collections.abc import Mapping

from rumodel.core.language import Language, Text
from rumodel.core.units import COUNT, MILLION_RUB, RATE, YEAR, shown_unit
from rumodel.formula import Line
from rumodel.model import discounting, given, operations
from rumodel.model.scheme import BY_NAME, SCHEMES, Scheme
from rumodel.model.stages import stages
from rumodel.project.project import TECHNOLOGY_LABELS
from rumodel.sheets import styles
from rumodel.sheets.book import Book
from rumodel.sheets.charts import SLANTED_YEARS, Axis, Chart, Series, height_of, in_millions
from rumodel.sheets.layout import result_name
from rumodel.sheets.remarks import add_remarks_sheet
from rumodel.sheets.sheet import Content, Live, Sheet, address
from rumodel.sheets.year_table import ALL_PASTED, PASTED, YearRow, YearTable, add_year_table
from rumodel.studies.portfolio.ranking import FACTS, Ranked

_TOP = 4  # the header of the ranking
_NAME = 0
_CHARTED = 15  # projects
_CHART_ROWS = 18
_ROW, _PROJECT = Text("Row", "Строка"), Text("Project", "Проект")


def build_portfolio(result: Ranked, language: Language = "en") -> Book:
    book = Book(language, result.title)
    summary = book.add_sheet(
        Text("Summary", "Итоги"), PASTED, title=result.title, widths=(40, 13, 20, 20), portrait=True
    )
    ranking = _Ranking(book, result)
    if result.bad_rows:
        _add_bad_rows(book, result)
    flows = {scheme: _add_flows(book, result, scheme) for scheme in SCHEMES}
    add_remarks_sheet(book, result.warnings, result.notes, result.files)

    row = _write_totals(summary, book, result, ranking, flows) + 1
    for position, chart in enumerate((_ranking_chart(result, ranking), _flow_chart(flows))):
        summary.chart(row + position * _CHART_ROWS, 0, chart)
    return book


class _Ranking:
    """The Ranking sheet: the scheme that ranks the projects, then their facts, then the other scheme."""

    def __init__(self, book: Book, result: Ranked) -> None:
        self.sheet = sheet = book.add_sheet(Text("Ranking", "Рейтинг"), result.order + ". " + ALL_PASTED)
        self.count = len(result.members)
        ranked, other = sorted(SCHEMES, key=lambda scheme: scheme.name != result.scheme)
        blocks = {
            ranked.label: [ranked[name] for name in result.indicator_names],
            _PROJECT: list(FACTS.values()),
            other.label: [other[name] for name in result.indicator_names],
        }
        headers = [_PROJECT, Text("Technology", "Технология"), Text("Rank", "Место"), _ROW]
        lines = [line for block in blocks.values() for line in block]
        self.columns = {line: column for column, line in enumerate(lines, len(headers))}

        for title, block in blocks.items():
            sheet.band(_TOP - 1, title, len(block), first=self.columns[block[0]])
        headers += [shown_unit(line.unit).caption(line.label) for line in lines]
        rows: list[list[Content]] = []
        for rank, one in enumerate(result.members, 1):
            technology = TECHNOLOGY_LABELS[one.project.settings.project.technology]
            rows.append([one.name, technology, rank, one.row, *(one.figures[line.name] for line in lines)])
        sheet.table(
            _TOP, headers, rows, [None, None, COUNT, YEAR, *(shown_unit(line.unit) for line in lines)]
        )
        sheet.widths |= dict.fromkeys(self.columns.values(), 14) | {_NAME: 30, 1: 12}
        sheet.keep_in_view(_TOP, _NAME + 1)
        sheet.pages_wide = 1 + len(lines) // 12

    def cells(self, column: Line | int, most: int | None = None) -> str:
        at = column if isinstance(column, int) else self.columns[column]
        return self.sheet.down(at, _TOP + 1, _TOP + min(most or self.count, self.count))


def _add_bad_rows(book: Book, result: Ranked) -> None:

    caption = Text("These rows of the file are in no total.", "Эти строки файла не вошли в итоги.")
    sheet = book.add_sheet(Text("Left out", "Не учтено"), caption, widths=(30, 100))
    rows = [(row.name, row.problem, row.row) for row in result.bad_rows]
    sheet.table(3, [_PROJECT, Text("Problem", "Ошибка"), _ROW], rows, [None, None, YEAR])


def _add_flows(book: Book, result: Ranked, scheme: Scheme) -> YearTable:
    rows = []
    for one in result.members:
        by_year = dict(enumerate(one.flows[scheme.name].tolist(), one.project.first_investment_year))
        rows.append(YearRow(one.row, one.name, by_year))
    caption = Text(
        "Million rubles, after tax and before financing.", "Млн руб., после налогов, без учёта кредита."
    )
    name = stages()[f"{scheme.name}_cash_flow"].title
    return add_year_table(book, name, caption, result.years, rows, MILLION_RUB, summed=True)


def _write_totals(
    sheet: Sheet, book: Book, result: Ranked, ranking: _Ranking, flows: Mapping[Scheme, YearTable]
) -> int:
    row = sheet.header(3, [Text("Portfolio", "Портфель"), "", "", ""])
    for line in (given.capacity_mw, operations.total_capex):
        total = Live(f"SUM({ranking.cells(line)})", sum(one.figures[line.name] for one in result.members))
        sheet.label(row, line.label, shown_unit(line.unit))
        book.names[result_name(line)] = sheet.figure(row, 2, total, shown_unit(line.unit), bold=True)
        row += 1
    sheet.label(row, Text("Rows left out for errors", "Строк не учтено из-за ошибок"), COUNT)
    sheet.figure(row, 2, len(result.bad_rows), COUNT)
    sheet.highlight(address(row, 2), f"{address(row, 2)}>0", styles.BAD)

    top = sheet.header(row + 2, [Text("Totals", "Итоги"), ""], [scheme.label for scheme in SCHEMES])
    rates, starts = ranking.cells(discounting.discount_rate), ranking.cells(given.first_investment_year)
    labels = result.total_labels | {"cash_flow": Text("Cash flow of all years", "Денежный поток за все годы")}
    for column, scheme in enumerate(SCHEMES, 2):
        npvs = ranking.cells(scheme["npv"])
        formulas = {
            "npv_sum": f"SUM({npvs})",
            "npv": f"SUMPRODUCT({npvs}/(1+{rates})^({starts}-MIN({starts})))",
            "cash_flow": flows[scheme].sum_of(),
        }
        totals = result.totals[scheme.name].to_dict() | {"cash_flow": result.cash_flow[scheme.name].sum()}
        for row, (name, label) in enumerate(labels.items(), top):
            is_live = name in formulas
            figure, unit = (
                (Live(formulas[name], totals[name]), MILLION_RUB) if is_live else (totals[name], RATE)
            )
            sheet.label(row, label, unit)
            book.names[f"out_{scheme.name}_{name}"] = sheet.figure(row, column, figure, unit, bold=is_live)
    return top + len(labels)


def _ranking_chart(result: Ranked, ranking: _Ranking) -> Chart:
    scheme = BY_NAME[result.scheme]
    npv = scheme["npv"]
    series = Series(npv.label, ranking.cells(_NAME, _CHARTED), ranking.cells(npv, _CHARTED))
    title = Text("NPV of the best-ranked projects: {}", "ЧДД лучших проектов рейтинга: {}").format(
        scheme.label
    )
    # In a bar chart XlsxWriter's x axis is the horizontal one, which holds the values.
    values = in_millions(label_position="next_to")
    names = Axis(options={"reverse": True, "crossing": "max", "interval_unit": 1})
    return Chart("bar", title, [series], values, names, 670, height_of(_CHART_ROWS))


def _flow_chart(flows: Mapping[Scheme, YearTable]) -> Chart:
    series = [Series(scheme.label, table.year_cells, table.sum_cells) for scheme, table in flows.items()]

    title = Text("Summed cash flow", "Суммарный денежный поток")
    return Chart("column", title, series, SLANTED_YEARS, in_millions(), 670, height_of(_CHART_ROWS))
