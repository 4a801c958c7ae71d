"""The pack's list of single inputs: those in use, and those that are typed in after the workbook is written."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import chain, combinations_with_replacement, pairwise

from rumodel.appraisal.headlines import report_unit, with_unit
from rumodel.appraisal.workbook.defaults import TYPED
from rumodel.appraisal.workbook.pack import pages
from rumodel.appraisal.workbook.pack.links import Links
from rumodel.appraisal.workbook.pack.pages import COLUMNS, HALF, THIRD, Box, Pages, Row, beside
from rumodel.appraisal.workbook.pack.year_table import number_style
from rumodel.core.language import Text
from rumodel.core.units import COUNT, DATE, FLAG, Unit
from rumodel.formula import Input
from rumodel.market import outlook
from rumodel.model import inputs
from rumodel.project.file import DECLARATIONS
from rumodel.sheets.sheet import Live

_PLACES_FOR_TYPED = 6
_LABEL_SPAN = THIRD - 2
_FIGURE = replace(pages.ROW, align="right", indent=1, gutter=True)
_TYPED = replace(pages.TEXT, italic=True, wrap=False, shrink=True)
_YEARS_FILLED = Text(": years filled in", ": заполнено лет")
_FOR_NPV = Text(
    "Discount rate, for the whole-life NPV only", "Ставка дисконтирования только для ЧДД за весь срок"
)
_PAID_IN = Text("Price paid in {}", "Цена за {} год")
_MORE_TYPED = Text("Other inputs typed in: see their sheets", "Прочие введённые данные: см. их листы")


def singles(links: Links) -> list[Input]:
    return [line for line in links.appraisal.model.inputs if line.key in DECLARATIONS and not line.yearly]


def input_rows(paper: Pages, links: Links) -> list[Row]:
    """In three columns, or in two where the labels need the width."""
    groups = _groups(links)
    pairs = {title: _panel(links, lines) for title, lines in groups.items()}
    typed = _typed_in(links, {line for lines in groups.values() for line in lines})
    narrow = (_row(THIRD, pair) for panel in pairs.values() for pair in panel)
    span = HALF if any(paper.height([row]) > pages.LINE for row in narrow) else THIRD
    heading = replace(pages.HEADING, gutter=True)
    panels = [
        [[Box(span, title, heading)], *(_row(span, pair) for pair in panel)] for title, panel in pairs.items()
    ]
    columns = _in_columns(panels, COLUMNS // span)
    for pair in typed:
        min(columns, key=len).append(_row(span, pair))
    return beside(*columns)


def _row(span: int, pair: Row) -> Row:
    """A label and its figure, with the label stretched to fill a column."""
    label, figure = pair
    return [label._replace(span=span - figure.span), figure]


def _groups(links: Links) -> dict[Text, list[Input]]:
    """The inputs that have a value and act, under their headings."""
    appraisal, declared = links.appraisal, set(singles(links))
    settings, paths = appraisal.project.settings, appraisal.project.market.paths
    groups = {group.title: list(group.lines) for group in appraisal.stages["inputs"].groups}
    if any(path.outlook_from for name, path in paths.items() if name != "key_rate"):
        groups[Text("Long-run outlook", "Долгосрочный сценарий")] = [*outlook.ASSUMPTIONS]
    moved = (line for line in inputs.multipliers.values() if appraisal.values.number(line) != 1)
    groups[Text("Multipliers", "Множители")] = [*moved]

    # Such a default would mislead beside its row of years, which shows it where it holds.
    declared -= {
        schedule.usual
        for schedule in inputs.SCHEDULES
        if not settings.states(schedule.usual.key)
        and schedule.by_year in links.layout.places
        and links.has_years_in_view(schedule.by_year)
    }

    def acts(line: Input) -> bool:
        has_section = line in declared and getattr(settings, line.section) is not None
        is_left_off = (
            line.unit == FLAG and not appraisal.values.number(line) and not settings.states(line.key)
        )
        return has_section and not is_left_off and not math.isnan(appraisal.values.number(line))

    in_use = {
        title: [line for line in lines if isinstance(line, Input) and acts(line)]
        for title, lines in groups.items()
    }
    return {title: lines for title, lines in in_use.items() if lines}


def _panel(links: Links, lines: Sequence[Input]) -> list[Row]:
    pairs = [_input(links, line) for line in lines]
    if inputs.price_factor in lines:
        pairs += _earlier_prices(links)
    return pairs


def _earlier_prices(links: Links) -> list[Row]:
    """The stated prices of the years before the tables start, since they too set the price factor."""
    values, unit = links.layout.values, report_unit(inputs.stated_price.unit)
    return [
        _pair(
            with_unit(_PAID_IN.format(year), unit),
            links.typed(links.cell(inputs.stated_price, year=year), unit),
            unit,
        )
        for year in range(values.years[0], links.table_years.first_written)
        if not math.isnan(values.number(inputs.stated_price, year))
    ]


def _pair(label: Live | str, figure: Live, unit: Unit) -> Row:
    return [Box(_LABEL_SPAN, label, pages.ROW), Box(2, figure, number_style(_FIGURE, unit))]


def _in_columns(panels: Sequence[list[Row]], count: int) -> list[list[Row]]:
    """Whole panels, in their order, split where the longest column comes out shortest."""

    def split(cuts: Sequence[int]) -> list[list[Row]]:
        ends = pairwise([0, *cuts, len(panels)])
        return [list(chain.from_iterable(panels[first:last])) for first, last in ends]

    choices = map(split, combinations_with_replacement(range(len(panels) + 1), count - 1))
    return min(choices, key=lambda columns: max(map(len, columns)))


def _input(links: Links, line: Input) -> Row:
    project, unit, cell = links.appraisal.project, report_unit(line.unit), links.cell(line)
    label: Live | str = with_unit(line.label, unit)
    if line is inputs.discount_rate and project.settings.states(inputs.spread.key):
        label = links.formula(
            "IF(ISNUMBER({spread}),{limited},{label})",
            spread=links.cell(inputs.spread),
            limited=_FOR_NPV,
            label=label,
        )
    if line in TYPED:
        label = links.formula('{label}&IF(ISNUMBER({own}),""," *")', label=label, own=links.cell(TYPED[line]))
    elif not project.settings.states(line.key) or line.key in project.derived_keys:
        (default,) = links.working(line.label + Text(": default", ": по умолчанию"), cell.value)
        label = links.formula('{label}&IF({cell}={default}," *","")', label=label, cell=cell, default=default)
    return _pair(label, links.typed(cell, unit), line.unit if line is inputs.price_factor else unit)


def _unlisted(links: Links, listed: Collection[Input]) -> Iterator[tuple[str, Unit, Live]]:
    """Each input that the pack does not show as written: its label, its unit and its cell."""
    for line in singles(links):
        if line not in listed and line.unit != DATE:  # the first page shows what a date brings
            yield line.label, line.unit, links.cell(TYPED.get(line, line))
    for line in inputs.rows_of_years():
        if line in links.layout.places and not links.has_years_in_view(line):
            yield (
                line.label + _YEARS_FILLED,
                COUNT,
                links.formula("COUNT({row})", row=links.row(TYPED.get(line, line))),
            )
    for case in links.cases[1:]:
        for cell in links.changes(case):
            if not cell.yearly and math.isnan(links.layout.values.number(cell)):
                yield case.title + ": " + cell.label, cell.unit, links.cell(cell)


def _typed_in(links: Links, listed: Collection[Input]) -> list[Row]:
    """Empty rows, which such inputs take in turn once they are changed. Their format cannot follow, so it is plain."""
    count, counts, labels, figures = Live("0", 0), list[Live](), list[Live](), list[Live]()
    for label, held_in, cell in _unlisted(links, listed):
        unit = report_unit(held_in)
        caption = unit.caption(label) if unit.percent else with_unit(label, unit)
        scale = 100 if unit.percent else 1e-6 if unit.millions else 1
        caption_cell, written, factor = links.working(label, caption, cell.value, scale)
        template = "{count}+IF(ISNUMBER({cell}),IF({cell}={written},0,1),0)"
        count = links.then(links.formula(template, count=count, cell=cell, written=written))
        counts.append(count)
        labels.append(caption_cell)
        figures.append(links.then(links.formula('IF(ISNUMBER({cell}),{cell}*{by},"")', cell=cell, by=factor)))

    title = Text("Places on Summary", "Места на листе «Итоги»")
    *numbers, last = links.working(title, *range(1, _PLACES_FOR_TYPED + 1))

    def nth(number: Live, cells: Sequence[Live]) -> Live:
        template = 'IF({number}<={count},INDEX({cells},MATCH({number},{counts},0)),"")'
        return links.formula(
            template, number=number, count=count, cells=links.span(cells), counts=links.span(counts)
        )

    places = [(nth(number, labels), nth(number, figures)) for number in numbers]
    too_many = "IF({count}>{last},{more},{one})"
    more = links.formula("{count}-{last}+1", count=count, last=last)
    places.append(
        (
            links.formula(too_many, count=count, last=last, more=_MORE_TYPED, one=nth(last, labels)),
            links.formula(too_many, count=count, last=last, more=more, one=nth(last, figures)),
        )
    )
    style = replace(_TYPED, align="right", indent=1)
    return [[Box(_LABEL_SPAN, label, _TYPED), Box(2, figure, style)] for label, figure in places]
