"""The workbook of two runs compared: the steps from one NPV to the other, and waterfall charts."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from rumodel.auditing.bridge.steps import Crossing
from rumodel.core.language import Language, Text, translate
from rumodel.core.units import MILLION_RUB
from rumodel.model.scheme import SCHEMES, Scheme
from rumodel.sheets import styles
from rumodel.sheets.book import Book
from rumodel.sheets.charts import FONT, IN_MILLIONS, Axis, Chart, Series
from rumodel.sheets.sheet import Content, Sheet, address

_TOP = 3
_FIRST_FIGURE = 3
_MONEY = replace(MILLION_RUB, decimals=2)
_NPV, _RISE, _FALL = Text("NPV", "ЧДД"), Text("Raises NPV", "Повышает ЧДД"), Text("Lowers NPV", "Снижает ЧДД")
_BELOW_ZERO = Text(", below zero", ", ниже нуля")
# A bar that crosses zero is stacked as two parts. The first series is the gap under a floating bar.
_BARS = (
    (Text("Gap", "Отступ"), None),
    (_NPV, styles.NAVY),
    (_RISE, styles.TEAL),
    (_FALL, styles.ORANGE),
    (_RISE + _BELOW_ZERO, styles.TEAL),
    (_FALL + _BELOW_ZERO, styles.ORANGE),
)
_CHART_ROWS = 18


def bridge_book(bridge: Crossing, language: Language) -> Book:
    book = Book(language, bridge.title)
    sheet = book.add_sheet(Text("Bridge", "Факторный анализ"))
    pasted = Text(" The steps are pasted values.", " Шаги вставлены как значения.")
    sheet.heading(bridge.title, bridge.verdict + pasted)
    sheet.widths |= {0: 6, 1: 40, 2: 58, 3: 18, 4: 18}
    row = sheet.paragraphs(_write_steps(sheet, bridge) + 1, [*bridge.notes, *bridge.warnings], 5) + 1
    sheet.page_breaks = [row] if len(bridge.steps) > 1 else []
    bars = book.add_sheet(Text("Chart data", "Данные диаграмм"), workings=True)
    bars.heading(bars.name, Text("Workings, in million rubles.", "Вспомогательный лист, млн руб."))
    bars.widths |= dict.fromkeys(range(1, len(_BARS) + 1), 14.0)
    for position, scheme in enumerate(SCHEMES):
        top = _TOP + position * (len(bridge.steps) + 4)
        sheet.chart(row + 1 + position * _CHART_ROWS, 0, _waterfall(bars, top, bridge, scheme))
    return book


def _write_steps(sheet: Sheet, bridge: Crossing) -> int:
    rows: list[list[Content]] = [[None, _NPV, bridge.names[0], *bridge.start.values()]]
    for at, step in enumerate(bridge.steps, 1):
        rows.append([str(at), step.label, step.text, *step.effect.values()])
    last = sheet.table(_TOP, [Text("No.", "№"), *bridge.headers], rows, [None, None, None, _MONEY, _MONEY])
    sheet.band(last, "", _FIRST_FIGURE)
    sheet.put(last, 1, _NPV, styles.SECTION)
    sheet.put(last, 2, bridge.names[1], replace(styles.SECTION, wrap=True))
    for column, scheme in enumerate(SCHEMES, _FIRST_FIGURE):
        formula = f"SUM({address(_TOP + 1, column)}:{address(last - 1, column)})"
        sheet.formula(last, column, formula, bridge.end[scheme.name], styles.SECTION.showing(_MONEY))
    return last + 1


def _waterfall(sheet: Sheet, top: int, bridge: Crossing, scheme: Scheme) -> Chart:
    headers = [scheme.label, *(name for name, _ in _BARS)]
    end = sheet.table(top, headers, _bars(bridge, scheme, sheet.language), [None, *[_MONEY] * len(_BARS)])

    def column(at: int) -> str:
        return sheet.span((top + 1, at), (end - 1, at))

    series = [
        Series(name, column(0), column(at), color, options={} if color else {"fill": {"none": True}})
        for at, (name, color) in enumerate(_BARS, 1)
    ]
    steps = Axis(Text("Step", "Шаг"), options={"num_font": FONT | {"size": 8}})
    money = Axis(MILLION_RUB.label, IN_MILLIONS.replace("0,", "0.0,", 1))
    return Chart(
        "stacked_column",
        scheme.label + ": " + _NPV,
        series,
        steps,
        money,
        990,
        _CHART_ROWS * 18 - 10,
        (0, 4, 5),
    )


def _bars(bridge: Crossing, scheme: Scheme, language: Language) -> Iterator[tuple[Content, ...]]:
    """A row for each bar, with a value for each of _BARS. Many steps go by their numbers alone."""
    yield Text("From", "Было"), None, bridge.start[scheme.name], None, None, None, None
    for at, step in enumerate(bridge.steps, 1):
        after = step.npv[scheme.name]
        low, high = sorted((after - step.effect[scheme.name], after))
        above, below = max(high, 0) - max(low, 0), min(low, 0) - min(high, 0)
        parts = (above, None, below, None) if step.effect[scheme.name] > 0 else (None, above, None, below)
        name = f"{at}. {translate(step.label, language)}" if len(bridge.steps) <= 6 else str(at)
        yield name, max(low, 0) + min(high, 0), None, *parts
    yield Text("To", "Стало"), None, bridge.end[scheme.name], None, None, None, None
