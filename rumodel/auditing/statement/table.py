"""The table of figures, described once for JSON, the DataFrame, the workbook and the terminal."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from dataclasses import replace

from rumodel.appraisal.result import Result
from rumodel.auditing.statement.causes import Cause, gap_of
from rumodel.auditing.statement.finding import Finding, source_of
from rumodel.auditing.statement.wording import diagnosis, periods_in_words, verdict_of
from rumodel.core.language import Text, number
from rumodel.core.report import MOST_SHOWN, Part, and_more
from rumodel.core.result_table import Column, ResultTable
from rumodel.core.units import RATE, RUB, YEAR
from rumodel.sheets import styles
from rumodel.sheets.sheet import Sheet

_ON_A_SHEET = (
    *("line", "label", "unit", "period", "stated", "model", "recomputed"),
    *("relative", "gap_rub", "row", "finding", "typed"),
)
WIDTHS = [24, 30, 15, 10, 13, 13, 13, 11, 13, 9, 40, 18]
FAULT = replace(styles.PARAGRAPH, bold=True, color=styles.RED)
_CENTRED = replace(styles.VALUE, align="center").showing(YEAR)  # clear of the text beside it
_SHOWN_WHOLE = 16  # of a longer statement only the differences are printed


class FigureRow:
    """A figure. In the terminal, the periods that one cause spoils alike share a row."""

    def __init__(self, findings: Sequence[Finding], result: Result) -> None:
        self.findings, self.finding, self.figure = findings, findings[0], findings[0].figure
        self.line, self.gap = self.figure.line, sum(gap_of(each, result) for each in findings)
        added = findings if self.line.unit.flow else findings[:1]
        self.stated, self.model = (sum(each.figure.amounts[side] for each in added) for side in (0, 1))

    @property
    def relative(self) -> float:
        if len(self.findings) == 1:
            return self.figure.relative
        return replace(self.figure, value=self.stated, model=self.model).relative

    @property
    def periods(self) -> str:
        periods = periods_in_words(each.figure.period for each in self.findings if each.figure.period)
        return Text("total {}", "итог {}").format(periods) if self.figure.is_total else periods

    @property
    def shown_gap(self) -> str:
        is_rounding = not self.finding.differs and self.figure.is_exact
        return number(self.gap, "+z,.0f") if math.isfinite(self.gap) and not is_rounding else ""


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None


_COLUMNS: list[Column[FigureRow]] = [
    Column("line", Text("Line", "Строка"), lambda row: row.line.name),
    Column("year", None, lambda row: row.figure.year),
    Column(
        "period",
        Text("Period", "Период"),
        lambda row: row.figure.period and str(row.figure.period),
        YEAR,
        lambda row: row.periods,
    ),
    Column(
        "stated",
        Text("Stated", "Заявлено"),
        lambda row: row.stated,
        RUB,
        lambda row: row.line.unit.show(row.stated),
    ),
    Column(
        "model",
        Text("Model", "Модель"),
        lambda row: row.model,
        RUB,
        lambda row: row.line.unit.show(row.model),
    ),
    Column("difference", None, lambda row: row.stated - row.model),
    Column(
        "relative",
        Text("Off by", "Отклонение"),
        lambda row: row.relative,
        RATE,
        lambda row: number(row.relative, "+z,.2%"),
    ),
    Column("unit", Text("Unit", "Ед. изм."), lambda row: row.line.unit.label),
    Column("verdict", None, lambda row: row.finding.verdict),
    Column("finding", Text("Finding", "Вывод"), lambda row: diagnosis(row.finding)),
    Column("causes", None, lambda row: [cause.name for cause in row.finding.causes]),
    Column(
        "recomputed",
        Text("From the file's own figures", "По цифрам самого файла"),
        lambda row: _finite(row.finding.recomputed * row.figure.share),
        RUB,
    ),
    Column("label", Text("Label", "Показатель"), lambda row: row.line.label),
    Column("row", Text("File row", "Строка файла"), lambda row: row.finding.row, YEAR),
    Column("typed", Text("As typed", "Как в файле"), lambda row: row.figure.text),
    Column(
        "gap_rub",
        Text("Gap, rub", "Разница, руб."),
        lambda row: _finite(round(row.gap, 2)),
        RUB,
        lambda row: row.shown_gap,
    ),
    Column("is_total", None, lambda row: row.figure.is_total),
]


def figures_table(findings: Sequence[Finding], result: Result) -> ResultTable[FigureRow]:
    return ResultTable(_COLUMNS, [FigureRow([finding], result) for finding in findings])


def write_table(sheet: Sheet, top: int, findings: Sequence[Finding], result: Result) -> None:
    if not findings:
        return
    headings, rows, units = (
        figures_table(findings, result)
        .only(
            *_ON_A_SHEET,
            label=lambda row: row.line.label + (Text(", total", ", итог") if row.figure.is_total else ""),
            period=lambda row: str(row.figure.period) if row.figure.is_part_of_year else row.figure.year,
            finding=lambda row: (verdict_of if row.finding.is_recurrence else diagnosis)(row.finding),
        )
        .cells()
    )
    sheet.table(top, headings, rows, units)
    at = _ON_A_SHEET.index
    sheet.put(top, at("row"), headings[at("row")], replace(styles.HEADER, align="center"))
    for row, finding in enumerate(findings, top + 1):
        for name in ("stated", "model", "recomputed"):
            sheet.restyle(row, at(name), styles.VALUE.showing(finding.figure.line.unit))
        sheet.restyle(row, at("row"), _CENTRED)
        if finding.verdict not in ("agrees", "follows"):
            sheet.restyle(row, at("finding"), FAULT)
    sheet.printed_on_every_page = top, 0
    sources = dict.fromkeys(
        finding.figure.line.name + ": " + source_of(finding, result).text for finding in findings
    )
    row = top + len(findings) + 2
    sheet.band(row, Text("Sources", "Источники"), len(_ON_A_SHEET))
    sheet.paragraphs(row + 1, sources, len(_ON_A_SHEET))


def printed_table(findings: Sequence[Finding], causes: Sequence[Cause], result: Result) -> list[Part]:
    """The numbered findings below it give the explanations, so a difference has only its verdict here."""
    groups = _alike([each for each in findings if each.differs or len(findings) <= _SHOWN_WHOLE], causes)
    chosen = set(map(id, sorted(groups, key=lambda group: group[0].verdict == "follows")[:MOST_SHOWN]))
    table = ResultTable(_COLUMNS, [FigureRow(group, result) for group in groups if id(group) in chosen])
    table = table.only(
        *("line", "period", "stated", "model", "unit", "relative", "gap_rub", "finding"),
        finding=lambda row: (verdict_of if row.finding.differs else diagnosis)(row.finding),
    )
    return [table.printed(), *and_more(len(groups))] if groups else []


def _alike(findings: Sequence[Finding], causes: Sequence[Cause]) -> list[list[Finding]]:
    cause_of = {each: cause for cause in causes for each in (*cause.own, *cause.following)}
    groups: dict[Hashable, list[Finding]] = {}
    for finding in findings:
        figure = finding.figure
        is_shared = finding in cause_of and figure.is_part_of_year
        if figure.is_total:  # months' subtotals that merely follow share a row too
            is_shared = is_shared and finding.verdict == "follows" and math.isfinite(figure.model)
        is_own = finding.verdict != "follows" or finding.is_recurrence
        key = cause_of.get(finding), figure.line, figure.year, is_own, figure.is_total and figure.share
        groups.setdefault(key if is_shared else finding, []).append(finding)
    return list(groups.values())
