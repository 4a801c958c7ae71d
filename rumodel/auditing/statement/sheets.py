"""The workbook of a statement's findings: the differences first, then every figure compared."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from rumodel.auditing.statement.outcome import Checked
from rumodel.auditing.statement.tracing import Finding
from rumodel.auditing.statement.wording import HEADERS, diagnosis
from rumodel.core.language import Language, Text
from rumodel.core.units import RATE, YEAR
from rumodel.sheets import styles
from rumodel.sheets.book import Book
from rumodel.sheets.sheet import Content, Sheet

_LINE, _YEAR, _STATED, _MODEL, _UNIT, _OFF_BY, _FINDING, _SOURCE = HEADERS
_COLUMNS = {
    _LINE: 24,
    Text("Label", "Показатель"): 28,
    _UNIT: 14,
    _YEAR: 9,
    _STATED: 12,
    _MODEL: 12,
    Text("From the file's own figures", "По цифрам самого файла"): 12,
    _OFF_BY: 13,
    _FINDING: 32,
    _SOURCE: 44,
    Text("As typed", "Как в файле"): 14,
    Text("Row in the file", "Строка файла"): 8,
}
_FIGURE_COLUMNS = (4, 5, 6)
_OFF_BY_COLUMN = list(_COLUMNS).index(_OFF_BY)
_FINDING_COLUMN = list(_COLUMNS).index(_FINDING)
_CAPTION = Text(
    "Pasted values, in the model's units and in the order of the calculation.",
    "Вставленные значения, в единицах модели и в порядке расчёта.",
)
_CENTRED = replace(styles.VALUE, align="center").showing(RATE)  # clear of the text beside it
_FAULT = replace(styles.PARAGRAPH, bold=True, color=styles.RED)


def findings_book(audit: Checked, language: Language) -> Book:
    book = Book(language, audit.title)
    widths = list(_COLUMNS.values())
    findings = book.add_sheet(Text("Findings", "Расхождения"), _CAPTION, title=audit.title, widths=widths)
    row = findings.paragraphs(3, audit.conclusions, len(_COLUMNS), replace(styles.PARAGRAPH, bold=True))
    row = findings.paragraphs(row, audit.warnings, len(_COLUMNS), styles.WARNING)
    row = findings.paragraphs(row, audit.notes, len(_COLUMNS))
    _write_table(findings, row + 1, audit, audit.differing)

    everything = book.add_sheet(Text("All figures", "Все числа"), _CAPTION, widths=widths)
    _write_table(everything, 3, audit, audit.findings)
    everything.frozen = 4, 1
    return book


def _write_table(sheet: Sheet, top: int, audit: Checked, findings: Sequence[Finding]) -> None:

    if not findings:
        return
    rows = (_row(audit, finding) for finding in findings)
    sheet.table(top, list(_COLUMNS), rows, [*[None] * 3, YEAR, *[RATE] * 4, *[None] * 3, YEAR])
    sheet.put(top, _OFF_BY_COLUMN, _OFF_BY, replace(styles.HEADER, align="center"))
    for row, finding in enumerate(findings, top + 1):
        looks = dict.fromkeys(_FIGURE_COLUMNS, styles.VALUE.showing(finding.figure.line.unit))
        looks[_OFF_BY_COLUMN] = _CENTRED
        if finding.verdict not in ("agrees", "follows"):
            looks[_FINDING_COLUMN] = _FAULT
        for column, style in looks.items():
            sheet.restyle(row, column, style)
    sheet.printed_on_every_page = top, 0


def _row(audit: Checked, finding: Finding) -> list[Content]:
    figure, line = finding.figure, finding.figure.line
    period = figure.year if not figure.period or figure.period.length == 12 else str(figure.period)
    own = None if finding.verdict == "agrees" or line.formula is None else finding.recomputed * figure.share
    said = diagnosis(finding), audit.source(finding).text, figure.text, figure.row
    return [line.name, line.label, line.unit.label, period, *figure.amounts, own, figure.relative, *said]
