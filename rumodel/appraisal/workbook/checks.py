"""The Checks sheet: live identities, each with its verdict."""

from __future__ import annotations

from collections.abc import Iterable

from rumodel.core.language import Text
from rumodel.core.units import COUNT
from rumodel.formula import Line
from rumodel.model.alerts import Alert
from rumodel.model.constants import check_tolerance
from rumodel.model.stages import Stage
from rumodel.sheets import styles
from rumodel.sheets.layout import FIRST_YEAR, HEADER_ROW, LABEL, VALUE, Layout
from rumodel.sheets.sheet import Live, Sheet, address

FAILED_CHECKS = "out_failed_checks"
FAILED_LABEL = Text("Checks that fail", "Ошибок в проверках")

_CAPTION = Text(
    "Each value is an identity's error, relative to the sum concerned. Alerts are no errors, but deserve a look.",
    "Значение показывает относительную невязку тождества. Сигналы не ошибки, но требуют внимания.",
)
_OK, _FAILS = Text("OK", "верно"), Text("FAILS", "ОШИБКА")


def add_checks_sheet(layout: Layout, stage: Stage, refusals: Iterable[Line]) -> Sheet:
    sheet = layout.add_sheet(stage.title, _CAPTION, yearly=False)
    sheet.put(layout.take_row(sheet), LABEL, FAILED_LABEL, styles.BOLD)
    for title, lines in stage.groups:
        layout.add_section(sheet, title, lines)
    layout.add_section(
        sheet, Text("Further inputs that cannot be used", "Прочие недопустимые данные"), refusals
    )
    sheet.put(HEADER_ROW, FIRST_YEAR, Text("Verdict", "Результат"), styles.HEADER)
    sheet.widths |= {LABEL: 70, FIRST_YEAR: 14}
    sheet.keep_in_view(HEADER_ROW)
    sheet.portrait = True
    return sheet


def verdicts(layout: Layout) -> dict[int, bool]:
    """Whether each check holds, by its row."""
    tolerance = layout.values.number(check_tolerance)
    return {
        place.row: abs(layout.values.number(line)) <= tolerance
        for line, place in layout.places.items()
        if line.name.startswith("check.")
    }


def write_verdicts(sheet: Sheet, layout: Layout) -> None:
    ok, fails, holds = sheet.literal(_OK), sheet.literal(_FAILS), verdicts(layout)
    for row, is_ok in holds.items():
        is_small = f"ABS({address(row, VALUE)})<={layout.ref(check_tolerance)}"
        verdict = Live(f"IFERROR(IF({is_small},{ok},{fails}),{fails})", _OK if is_ok else _FAILS)
        sheet.put(row, FIRST_YEAR, verdict, styles.BOLD)
    first = address(min(holds), FIRST_YEAR)
    cells = f"{first}:{address(max(holds), FIRST_YEAR)}"
    sheet.highlight(cells, f"{first}={ok}", styles.GOOD)
    sheet.highlight(cells, f"{first}={fails}", styles.BAD)

    for line, place in layout.places.items():
        if isinstance(line, Alert):
            sheet.highlight(address(place.row, VALUE), f"{address(place.row, VALUE)}=1", styles.NOTICE)

    failed = Live(f"COUNTIF({cells},{fails})", list(holds.values()).count(False))
    layout.book.names[FAILED_CHECKS] = sheet.figure(HEADER_ROW + 1, VALUE, failed, COUNT, bold=True)
