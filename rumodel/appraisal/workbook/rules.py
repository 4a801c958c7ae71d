"""The Rules sheet: each rule's values by technology and year with their sources, and the one that the plant takes."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from rumodel.appraisal.appraisal import Appraisal
from rumodel.appraisal.citations import entry_citation
from rumodel.appraisal.workbook.defaults import CONSTANTS, TYPED, LiveDefaults, technology
from rumodel.core.fields import value_in
from rumodel.core.language import NOT_AVAILABLE, Text
from rumodel.core.units import COUNT, YEAR
from rumodel.formula import Input
from rumodel.model import constants, inputs
from rumodel.project.project import Project
from rumodel.project.rules import TECHNOLOGIES
from rumodel.project.seasons import USUAL_SEASONS
from rumodel.sheets import styles
from rumodel.sheets.computed import Span, computed
from rumodel.sheets.layout import HEADER_ROW, LABEL, LIST, LIST_NOTE, Layout, Place
from rumodel.sheets.sheet import Live, address

_CAPTION = Text(
    'Each value is looked up in the grey cells, by the technology and the years on "Inputs"; of several rows that '
    "apply, the last holds. A figure in a yellow cell takes its place.",
    "Значение выбирается из серых ячеек по технологии и годам с листа «Исходные данные»; из нескольких подходящих "
    "строк действует последняя. Число в жёлтой ячейке заменяет его.",
)
_HEADINGS = (
    Text("Your own", "Своё значение"),
    *technology.labels,
    Text("From", "С года"),
    Text("To", "По год"),
    Text("Auctions to", "Отборы по год"),
)
_OWN, _FIRST_TECHNOLOGY = LIST.unit + 1, LIST.unit + 2
_LAST_TECHNOLOGY = _FIRST_TECHNOLOGY + len(TECHNOLOGIES) - 1
_NOTE = _OWN + len(_HEADINGS)
_BY = {
    "auction_year": (inputs.auction_year, Text("by the auction year", "по году отбора")),
    "commissioning_year": (inputs.commissioning_year, Text("by the commissioning year", "по году ввода")),
}
_IN_ANY_YEAR = Text("in any year", "в любой год")
_FOR_REFERENCE = Text(" Enters no figure.", " В расчёт не входит.")
_OF_SEASONS = Text(
    "Means from a third party's copy of the Market Council's register of certificates, 2015-2023.",
    "Средние по сторонней копии реестра сертификатов Совета рынка за 2015–2023 годы.",
)
_PERIOD_LABEL = styles.Style(size=9, color=styles.QUIET.color, indent=2)


class _Period(NamedTuple):
    """A row of the table. Its values, one for each technology, apply within the years that it names."""

    values: Sequence[float | None]
    source: str = ""
    by: str | None = None
    first: int | None = None
    last: int | None = None
    last_auction: int | None = None


def _periods(project: Project, key: str) -> Iterator[_Period]:
    """The rule's entries, oldest first, each split where one of its values changes."""
    for entry in reversed(list(project.rule_book.entries(key))):
        tables = [entry.table_for(name) for name in TECHNOLOGIES]
        starts = {
            year
            for table in tables
            if table is not None
            for year in (table if isinstance(table, Mapping) else [0])
        }
        firsts = sorted(year for year in starts if year <= (entry.until or year))
        lasts = [*(year - 1 for year in firsts[1:]), entry.until]
        last_auction = entry.until_auction if project.minds_the_auction(key) else None
        for first, last in zip(firsts, lasts, strict=False):
            values = [None if table is None else value_in(table, first) for table in tables]
            source = entry_citation(entry, project).text if first == firsts[0] else ""
            yield _Period(values, source, entry.by, first or None, last, last_auction)


class RulesSheet:
    """Made early for its place among the sheets; `write` once every line has its place."""

    def __init__(self, layout: Layout, appraisal: Appraisal, defaults: LiveDefaults) -> None:
        self._layout, self._appraisal = layout, appraisal
        self._sheet = sheet = layout.add_list(appraisal.stages["rules"].title, _CAPTION, more=_HEADINGS)
        sheet.widths |= {LABEL: 44, LIST.value: 12, _NOTE: 60}
        self._position_row = layout.take_row(sheet)
        self._rows: dict[Input, dict[int, _Period]] = {}
        layout.add_section(sheet, Text("Rule values", "Нормативы"))
        for line in defaults.rules:
            self._add(line, list(_periods(appraisal.project, line.name)))
        if defaults.seasons:
            layout.add_section(sheet, Text("Usual seasons", "Обычная сезонность"))
        for quarter, line in enumerate(defaults.seasons):
            shares = [USUAL_SEASONS[name][quarter] for name in TECHNOLOGIES]
            self._add(line, [_Period(shares, "" if quarter else _OF_SEASONS)])
        numbers = (line for line in constants.VALUES if line.name in appraisal.model)
        layout.add_section(sheet, Text("Constants", "Константы"), [*numbers, *CONSTANTS])

    def _add(self, line: Input, periods: Sequence[_Period]) -> None:
        """A rule that is the same in all years has its values in its own row."""
        layout = self._layout
        layout.add_line(self._sheet, line)
        is_undated = len(periods) == 1 and periods[0].by is None and periods[0].last_auction is None
        rows = [layout.places[line].row] if is_undated else [layout.take_row(self._sheet) for _ in periods]
        self._rows[line] = dict(zip(rows, periods, strict=True))

    def write(self) -> None:
        layout, sheet, model = self._layout, self._sheet, self._appraisal.model
        chosen = Live(layout.ref(technology), technology.labels[int(layout.values.number(technology))])
        names = Span.of(sheet, self._technologies(HEADER_ROW), technology.labels)
        position = computed(sheet, "MATCH({chosen},{names},0)", chosen=chosen, names=names)
        layout.put_label(
            sheet, self._position_row, Text("Column of the technology", "Столбец технологии"), COUNT
        )
        sheet.figure(self._position_row, LIST.value, position, COUNT)
        position = Live(sheet.ref(self._position_row, LIST.value, sheet), position.value)
        used = {line for other in model for line in model.defined(other).uses}
        for line, periods in self._rows.items():
            own_row, found = layout.places[line].row, Live(sheet.literal(NOT_AVAILABLE), NOT_AVAILABLE)
            for row, period in periods.items():
                found = self._looked_up(line, row, period, position, found)
                is_idle = period.source and line not in used
                sheet.put(row, _NOTE, period.source + (_FOR_REFERENCE if is_idle else ""), LIST_NOTE)
                if row != own_row:
                    sheet.put(row, LABEL, _BY[period.by][1] if period.by else _IN_ANY_YEAR, _PERIOD_LABEL)
                    sheet.put(row, LIST.value, found, styles.QUIET.showing(line.unit))
                    found = Live(address(row, LIST.value), found.value)
            if line in TYPED:
                found = self._typed_over(TYPED[line], own_row, found)
            sheet.put(own_row, LIST.value, found._replace(line=line), styles.BOLD.showing(line.unit))

    def _technologies(self, row: int) -> str:
        return self._sheet.span((row, _FIRST_TECHNOLOGY), (row, _LAST_TECHNOLOGY), self._sheet)

    def _looked_up(self, line: Input, row: int, period: _Period, position: Live, otherwise: Live) -> Live:
        """Writes the period's cells. Returns its value for the plant, or `otherwise` if it has none."""
        layout, sheet = self._layout, self._sheet
        for column, value in enumerate(period.values, _FIRST_TECHNOLOGY):
            sheet.put(row, column, value, styles.FIXED.showing(line.unit))
        year = _BY[period.by][0] if period.by else inputs.commissioning_year
        bounds = (
            (year, ">=", period.first),
            (year, "<=", period.last),
            (inputs.auction_year, "<=", period.last_auction),
        )
        conditions, operands = ["ISNUMBER(INDEX({values},{position}))"], {}
        for column, (own, sign, bound) in enumerate(bounds, _LAST_TECHNOLOGY + 1):
            if bound is not None:
                sheet.put(row, column, bound, styles.FIXED.showing(YEAR))
                conditions.append(f"{{year_{column}}}{sign}{{bound_{column}}}")
                operands[f"year_{column}"] = layout.live(own)
                operands[f"bound_{column}"] = Live(address(row, column), bound)
        return computed(
            sheet,
            f"IF(AND({','.join(conditions)}),INDEX({{values}},{{position}}),{{otherwise}})",
            values=Span.of(sheet, self._technologies(row), period.values),
            position=position,
            otherwise=otherwise,
            **operands,
        )

    def _typed_over(self, typed: Input, row: int, found: Live) -> Live:
        layout, sheet, cell = self._layout, self._sheet, address(row, _OWN)
        layout.places[typed] = Place(sheet, row, _OWN)
        layout.write_input(typed, layout.places[typed])
        sheet.highlight(address(row, LIST.value), f"ISNUMBER({cell})", styles.NOTICE)
        own = layout.values.number(typed)
        return Live(f"IF(ISNUMBER({cell}),{cell},{found.formula})", own if own == own else found.value)
