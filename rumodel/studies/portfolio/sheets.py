"""The workbook of a portfolio: totals and charts, the ranking, and each project's cash flow."""

from __future__ import annotations

from collections.abc import Mapping

from rumodel.core.language import Language, Text
from rumodel.core.units import COUNT, MILLION_RUB, RATE, YEAR, Unit, shown_unit
from rumodel.formula import Line
from rumodel.model import discounting, given, operations
from rumodel.model.scheme import SCHEMES, Scheme
from rumodel.model.stages import stages
from rumodel.project.project import TECHNOLOGY_LABELS
from rumodel.sheets import styles
from rumodel.sheets.book import Book
from rumodel.sheets.charts import FONT, IN_MILLIONS, Axis, Chart, Series
from rumodel.sheets.remarks import add_remarks_sheet
from rumodel.sheets.sheet import Content, Sheet, address
from rumodel.sheets.year_table import ALL_PASTED, PASTED, YearRow, YearTable, add_year_table
from rumodel.studies.portfolio.ranking import FACTS, Ranked

_TOP = 4  # the header of the ranking
_NAME = 0
_CHARTED = 15  # projects
_CHART_ROWS = 18
_ROW, _PROJECT = Text("Row", "Строка"), Text("Project", "Проект")


def build_portfolio(result: Ranked, language: Language = "en") -> Book:
    book = Book(language, result.title)
    summary = book.add_sheet(Text("Summary", "Итоги"))
    ranking = _Ranking(book, result)
    if result.bad_rows:
        _add_bad_rows(book, result)
    flows = {scheme: _add_flows(book, result, scheme) for scheme in SCHEMES}
    add_remarks_sheet(book, result.warnings, result.notes, result.files)

    summary.heading(result.title, PASTED)
    summary.widths |= {0: 40, 1: 13, 2: 20, 3: 20}
    summary.portrait = True
    row = _write_totals(summary, book, result, ranking, flows) + 1
    for position, chart in enumerate((_ranking_chart(result, ranking), _flow_chart(flows))):
        summary.chart(row + position * _CHART_ROWS, 0, chart)
    return book


class _Ranking:
    """The Ranking sheet: the scheme that ranks the projects, then their facts, then the other scheme."""

    def __init__(self, book: Book, result: Ranked) -> None:
        self.sheet = sheet = book.add_sheet(Text("Ranking", "Рейтинг"))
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
        sheet.heading(sheet.name, result.order + ". " + ALL_PASTED)
        for title, block in blocks.items():
            sheet.band(_TOP - 1, title, len(block), first=self.columns[block[0]])
        headers += [line.label + ", " + shown_unit(line.unit).label for line in lines]
        rows: list[list[Content]] = []
        for rank, one in enumerate(result.members, 1):
            technology = TECHNOLOGY_LABELS[one.project.settings.project.technology]
            rows.append([one.name, technology, rank, one.row, *(one.figures[line.name] for line in lines)])
        sheet.table(
            _TOP, headers, rows, [None, None, COUNT, YEAR, *(shown_unit(line.unit) for line in lines)]
        )
        sheet.widths |= dict.fromkeys(self.columns.values(), 14) | {_NAME: 30, 1: 12}
        sheet.frozen, sheet.printed_on_every_page = (_TOP + 1, _NAME + 1), (_TOP, _NAME)
        sheet.pages_wide = 1 + len(lines) // 12

    def cells(self, column: Line | int, most: int | None = None) -> str:
        at = column if isinstance(column, int) else self.columns[column]
        return self.sheet.span((_TOP + 1, at), (_TOP + min(most or self.count, self.count), at))


def _add_bad_rows(book: Book, result: Ranked) -> None:
    sheet = book.add_sheet(Text("Left out", "Не учтено"))
    caption = Text("These rows of the file are in no total.", "Эти строки файла не вошли в итоги.")
    sheet.heading(sheet.name, caption)
    rows = [(row.name, row.problem, row.row) for row in result.bad_rows]
    sheet.table(3, [_PROJECT, Text("Problem", "Ошибка"), _ROW], rows, [None, None, YEAR])
    sheet.widths |= {0: 30, 1: 100}


def _add_flows(book: Book, result: Ranked, scheme: Scheme) -> YearTable:
    rows = [
        YearRow(
            one.row,
            one.name,
            dict(enumerate(one.flows[scheme.name].tolist(), one.project.first_investment_year)),
        )
        for one in result.members
    ]
    caption = Text(
        "Million rubles, after tax and before financing.", "Млн руб., после налогов, без учёта кредита."
    )
    name = stages()[f"{scheme.name}_cash_flow"].title
    return add_year_table(book, name, caption, result.years, rows, MILLION_RUB, summed=True)


def _write_totals(
    sheet: Sheet, book: Book, result: Ranked, ranking: _Ranking, flows: Mapping[Scheme, YearTable]
) -> int:
    def labelled(row: int, label: str, unit: Unit) -> styles.Style:
        sheet.put(row, 0, label)
        sheet.put(row, 1, unit.label, styles.QUIET)
        return styles.BOLD.showing(unit)

    row = sheet.table(3, [Text("Portfolio", "Портфель"), "", "", ""], [])
    for line in (given.capacity_mw, operations.total_capex):
        total = sum(member.figures[line.name] for member in result.members)
        sheet.formula(
            row, 2, f"SUM({ranking.cells(line)})", total, labelled(row, line.label, shown_unit(line.unit))
        )
        book.names[f"out_{line.name}"] = sheet.ref(row, 2)
        row += 1
    labelled(row, Text("Rows left out for errors", "Строк не учтено из-за ошибок"), COUNT)
    sheet.put(row, 2, len(result.bad_rows), styles.VALUE.showing(COUNT))
    sheet.highlight(address(row, 2), f"{address(row, 2)}>0", styles.BAD)

    headers = [Text("Totals", "Итоги"), "", *(scheme.label for scheme in SCHEMES)]
    top = sheet.table(row + 2, headers, [], [None, None, COUNT, COUNT])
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
            style = labelled(row, label, MILLION_RUB if name in formulas else RATE)
            if name in formulas:
                sheet.formula(row, column, formulas[name], totals[name], style)
            else:
                sheet.put(row, column, totals[name], styles.VALUE.showing(RATE))
            book.names[f"out_{scheme.name}_{name}"] = sheet.ref(row, column)
    return top + len(labels)


def _ranking_chart(result: Ranked, ranking: _Ranking) -> Chart:
    scheme = next(scheme for scheme in SCHEMES if scheme.name == result.scheme)
    npv = scheme["npv"]
    series = Series(npv.label, ranking.cells(_NAME, _CHARTED), ranking.cells(npv, _CHARTED))
    title = Text("NPV of the best-ranked projects: {}", "ЧДД лучших проектов рейтинга: {}").format(
        scheme.label
    )
    # In a bar chart XlsxWriter's x axis is the horizontal one, which holds the values.
    values, names = (
        Axis(MILLION_RUB.label, IN_MILLIONS, {"label_position": "next_to"}),
        Axis(options={"reverse": True, "crossing": "max", "interval_unit": 1}),
    )
    return Chart("bar", title, [series], values, names, 670, _CHART_ROWS * 18 - 10)


def _flow_chart(flows: Mapping[Scheme, YearTable]) -> Chart:
    series = [Series(scheme.label, table.year_cells, table.sum_cells) for scheme, table in flows.items()]
    years = Axis(number_format="0", options={"num_font": FONT | {"rotation": -45}})
    title = Text("Summed cash flow", "Суммарный денежный поток")
    return Chart(
        "column", title, series, years, Axis(MILLION_RUB.label, IN_MILLIONS), 670, _CHART_ROWS * 18 - 10
    )
