"""The workbook of a statement's audit: the findings first, then the differences, then every figure compared."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

from rumodel.auditing.statement import wording
from rumodel.auditing.statement.finding import Finding
from rumodel.auditing.statement.outcome import Checked
from rumodel.core.language import Language, Text
from rumodel.core.units import RATE, RUB, YEAR
from rumodel.sheets import styles
from rumodel.sheets.book import Book
from rumodel.sheets.sheet import Content, Sheet

_RECOMPUTED = Text("From the file's own figures", "По цифрам самого файла")
_ROW = Text("File row", "Строка файла")
# Each column's width, and its unit if it holds numbers.
_COLUMNS = {
    wording.LINE: (24, None),
    Text("Label", "Показатель"): (30, None),
    wording.UNIT: (15, None),
    wording.PERIOD: (10, YEAR),
    wording.STATED: (13, RUB),
    wording.MODEL: (13, RUB),
    _RECOMPUTED: (13, RUB),
    wording.OFF_BY: (11, RATE),
    wording.GAP: (13, RUB),
    _ROW: (9, YEAR),
    wording.FINDING: (40, None),
    Text("As typed", "Как в файле"): (18, None),
}
_POSITIONS = {heading: position for position, heading in enumerate(_COLUMNS)}
_CAPTION = Text(
    "Pasted values, in the model's units and in the order of the calculation. "
    "A gap is the stated figure less the model's.",
    "Вставленные значения, в единицах модели и в порядке расчёта. Разница — заявленное минус модель.",
)
_CENTRED = replace(styles.VALUE, align="center").showing(YEAR)  # clear of the text beside it
_FAULT = replace(styles.PARAGRAPH, bold=True, color=styles.RED)


def findings_book(audit: Checked, language: Language) -> Book:
    book = Book(language, audit.title)
    widths, span = [width for width, _ in _COLUMNS.values()], len(_COLUMNS)
    findings = book.add_sheet(Text("Findings", "Расхождения"), _CAPTION, title=audit.title, widths=widths)
    row = findings.paragraphs(3, [audit.count], span, replace(styles.PARAGRAPH, bold=True))
    numbered = (f"{at}. " + wording.described(cause) for at, cause in enumerate(audit.by_cause, 1))
    row = findings.paragraphs(row, numbered, span, _FAULT)
    row = findings.paragraphs(row, audit.warnings, span, styles.WARNING)
    row = findings.paragraphs(row, audit.notes, span)
    if audit.advice or audit.offer:
        row = findings.paragraphs(row + 1, [*audit.advice, *audit.offer], span)
    _write_table(findings, row + 1, audit, audit.differing)

    everything = book.add_sheet(Text("All figures", "Все числа"), _CAPTION, widths=widths)
    _write_table(everything, 3, audit, audit.findings)
    everything.frozen = 4, 1
    return book


def _write_table(sheet: Sheet, top: int, audit: Checked, findings: Sequence[Finding]) -> None:
    if not findings:
        return
    rows = (_row(audit, finding) for finding in findings)
    sheet.table(top, list(_COLUMNS), rows, [unit for _, unit in _COLUMNS.values()])
    sheet.put(top, _POSITIONS[_ROW], _ROW, replace(styles.HEADER, align="center"))
    for row, finding in enumerate(findings, top + 1):
        in_own_unit = styles.VALUE.showing(finding.figure.line.unit)
        looks = {
            wording.STATED: in_own_unit,
            wording.MODEL: in_own_unit,
            _RECOMPUTED: in_own_unit,
            _ROW: _CENTRED,
        }
        if finding.verdict not in ("agrees", "follows"):
            looks[wording.FINDING] = _FAULT
        for heading, style in looks.items():
            sheet.restyle(row, _POSITIONS[heading], style)
    sheet.printed_on_every_page = top, 0
    sources = dict.fromkeys(
        finding.figure.line.name + ": " + audit.source(finding).text for finding in findings
    )
    row = top + len(findings) + 2
    sheet.band(row, Text("Sources", "Источники"), len(_COLUMNS))
    sheet.paragraphs(row + 1, sources, len(_COLUMNS))


def _row(audit: Checked, finding: Finding) -> list[Content]:
    figure, line = finding.figure, finding.figure.line
    recomputed, gap = finding.recomputed * figure.share, audit.gap(finding)
    return [
        line.name,
        line.label + (Text(", total", ", итог") if figure.is_total else ""),
        line.unit.label,
        str(figure.period) if figure.is_part_of_year else figure.year,
        *figure.amounts,
        recomputed if math.isfinite(recomputed) else None,
        figure.relative,
        gap if math.isfinite(gap) else None,
        finding.row,
        wording.verdict_of(finding) if finding.is_recurrence else wording.diagnosis(finding),
        figure.text,
    ]
