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
from rumodel.sheets.charts import FONT, Axis, Chart, Series, height_of
from rumodel.sheets.sheet import Content, Live, Sheet, address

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
    note = bridge.verdict + Text(" The steps are pasted values.", " Шаги вставлены как значения.")
    sheet = book.add_sheet(
        Text("Bridge", "Факторный анализ"), note, title=bridge.title, widths=(6, 40, 58, 18, 18)
    )
    row = sheet.paragraphs(_write_steps(sheet, bridge) + 1, [*bridge.notes, *bridge.warnings], 5) + 1
    sheet.page_breaks = [row] if len(bridge.steps) > 1 else []
    note = Text("Workings, in million rubles.", "Вспомогательный лист, млн руб.")
    bars = book.add_sheet(Text("Chart data", "Данные диаграмм"), note, workings=True)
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
        sheet.put(last, column, Live(formula, bridge.end[scheme.name]), styles.SECTION.showing(_MONEY))
    return last + 1


def _waterfall(sheet: Sheet, top: int, bridge: Crossing, scheme: Scheme) -> Chart:
    headers = [scheme.label, *(name for name, _ in _BARS)]
    end = sheet.table(top, headers, _bars(bridge, scheme, sheet.language), [None, *[_MONEY] * len(_BARS)])

    names, *bars = (sheet.down(column, top + 1, end - 1) for column in range(len(headers)))

    series = [
        Series(name, names, cells, color, options={} if color else {"fill": {"none": True}})
        for (name, color), cells in zip(_BARS, bars, strict=True)
    ]
    steps = Axis(Text("Step", "Шаг"), options={"num_font": FONT | {"size": 8}})
    money, title = Axis(MILLION_RUB.label, "#,##0.0,,"), scheme.label + ": " + _NPV
    return Chart("stacked_column", title, series, steps, money, 990, height_of(_CHART_ROWS), (0, 4, 5))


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
