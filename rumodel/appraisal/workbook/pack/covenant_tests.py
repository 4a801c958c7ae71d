"""The covenant tests of each scenario, in date order. The list is live, so it follows an edit of the tests."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from rumodel.appraisal.workbook.pack import pages
from rumodel.appraisal.workbook.pack.links import Links, ShownCase
from rumodel.appraisal.workbook.pack.pages import COLUMNS, Box, Mark, Row
from rumodel.appraisal.workbook.pack.year_table import LABEL_SPAN, UNIT_SPAN, YEARS_ACROSS, number_style
from rumodel.core.language import NOT_AVAILABLE, Text
from rumodel.core.units import RATE, RATIO, YEAR
from rumodel.model import inputs, timing
from rumodel.model.constants import months_per_quarter, months_per_year
from rumodel.model.debt import by_quarter
from rumodel.model.quarters import QUARTERS, SEASONS
from rumodel.model.scheme import CAPACITY, Scheme
from rumodel.sheets import styles
from rumodel.sheets.computed import Span
from rumodel.sheets.sheet import Live, letters

_MOST_BANDS = 4
_TESTS = by_quarter(CAPACITY, "dscr")
_SHARE = replace(RATE, decimals=0)
# What stands before and after a quarter's number.
_QUARTER = {"before": Text("Q", ""), "after": Text("", " кв.")}


class _Slot(NamedTuple):
    """A place in the list of tests. Its cells are empty texts where the tests have run out."""

    year: Live
    months: Live  # from 1 January to the test
    quarter: Live
    place: Live  # in the model's rows


def _dated(links: Links, quarter: str) -> str:
    """A template for "2031 Q3", which in Russian is «3 кв. 2031»."""
    return f'{quarter}&" "&{{year}}' if links.layout.book.language == "ru" else f'{{year}}&" "&{quarter}'


def quarter_of_lowest(links: Links, scheme: Scheme = CAPACITY, scenario: str | None = None) -> Live:
    return links.formula(
        "IF(ISNUMBER({year})," + _dated(links, "{before}&{quarter}&{after}") + ",{none})",
        year=links.cell(scheme["min_dscr_year"], scenario),
        quarter=links.cell(scheme["min_dscr_quarter"], scenario),
        none=NOT_AVAILABLE,
        **_QUARTER,
    )


def rows(links: Links) -> list[Row]:
    """A band of rows for every sixteen tests, under a line that says how they are made."""
    months = links.span(_tested_months(links))
    (count,) = links.working(
        Text("Number of tests", "Число тестов"), links.formula("COUNT({months})", months=months)
    )
    bands = min(_MOST_BANDS, max(1, math.ceil(int(count.value or 0) / YEARS_ACROSS)))
    numbers = links.working(Text("Test", "Тест"), *range(1, bands * YEARS_ACROSS + 1))
    template = 'IF({number}<={count},SMALL({months},{number}),"")'
    slots = [
        _slot(links, links.formula(template, number=each, count=count, months=months)) for each in numbers
    ]
    found = [_terms(links, count, slots[0], numbers[-1])]
    for first in range(0, len(slots), YEARS_ACROSS):
        found += [
            *([[]] if first else []),
            *_band(links, slots[first : first + YEARS_ACROSS], is_first=not first),
        ]
    return found


def _tested_months(links: Links) -> list[Live]:
    """For each quarter in which any case has a test, the month after it."""
    cells = []
    for year in links.layout.values.years:
        for quarter, line in zip(QUARTERS, _TESTS, strict=True):
            tests = {f"case_{at}": links.cell(line, case.name, year) for at, case in enumerate(links.cases)}
            is_tested = "OR(" + ",".join(f"ISNUMBER({{{name}}})" for name in tests) + ")"
            month = {"january": links.cell(timing.january, year=year), "end": links.cell(quarter.end)}
            cells.append(links.formula(f'IF({is_tested},{{january}}+{{end}},"")', **month, **tests))
    return links.working(Text("Month after each test", "Месяц после каждого теста"), *cells)


def _slot(links: Links, formula: Live) -> _Slot:
    (month,) = links.working(
        Text("A test: month, year, quarter and column", "Тест: месяц, год, квартал и столбец"), formula
    )

    def then(template: str, **operands: Live | Span | str) -> Live:
        return links.then(links.formula(f'IF({{month}}="","",{template})', month=month, **operands))

    twelve, three = links.cell(months_per_year), links.cell(months_per_quarter)
    year = then("INT(({month}-1)/{twelve})", twelve=twelve)
    months = then("{month}-{year}*{twelve}", year=year, twelve=twelve)
    quarter = then("{before}&{months}/{three}&{after}", months=months, three=three, **_QUARTER)
    return _Slot(
        year, months, quarter, then("MATCH({year},{years},0)", year=year, years=links.row(timing.year))
    )


def _terms(links: Links, count: Live, first: _Slot, room: Live) -> Row:
    text = links.formula(
        "IF({count}=0,{none},{tests}&{count}&{since}&"
        + _dated(links, "{quarter}")
        + '&{back}&{months}&{unit}&IF({count}>{room},{rest},""))',
        count=count,
        room=room,
        year=first.year,
        quarter=first.quarter,
        months=links.cell(inputs.test_months),
        none=Text("No test lies ahead.", "Предстоящих тестов нет."),
        tests=Text("Tests: ", "Тестов: "),
        since=Text(", the first in ", ", первый: "),
        back=Text(". Each looks back ", ". Период теста: "),
        unit=Text(" months.", " мес."),
        rest=Text(" The later ones are on the Debt sheet.", " Остальные см. на листе «Кредит»."),
    )
    seasons = Text("Electricity sales by quarter", "Выручка от электроэнергии по кварталам")
    return [
        Box(COLUMNS - LABEL_SPAN - len(SEASONS), text, replace(pages.BOLD, wrap=False, shrink=True)),
        Box(LABEL_SPAN, seasons, pages.right(pages.QUIET)),
        *(Box(1, links.cell(season), number_style(pages.QUIET, _SHARE)) for season in SEASONS),
    ]


def _band(links: Links, slots: Sequence[_Slot], *, is_first: bool) -> list[Row]:
    header = number_style(pages.HEADER, YEAR)
    title = (
        Text("DSCR at each test", "DSCR по тестам") if is_first else Text("Later tests", "Следующие тесты")
    )
    band = [
        [Box(LABEL_SPAN + UNIT_SPAN, title, pages.HEADER), *(Box(1, slot.year, header) for slot in slots)],
        [
            Box(LABEL_SPAN + UNIT_SPAN, Text("Covenant", "Ковенант"), pages.right(pages.HEADER)),
            *(Box(1, slot.quarter, header) for slot in slots),
        ],
    ]
    breach = [Mark(f"AND(ISNUMBER({{cell}}),{{cell}}<${letters(LABEL_SPAN)}{{row}})", styles.BAD)]
    for case in links.cases:
        style = pages.ROW if case.name else pages.TOTAL
        figure = number_style(style, RATIO)
        band.append(
            [
                Box(LABEL_SPAN, case.title, style),
                Box(UNIT_SPAN, links.figure(inputs.covenant, case.name), figure),
                *(Box(1, _test(links, case, slot), figure, breach) for slot in slots),
            ]
        )
    return band


def _test(links: Links, case: ShownCase, slot: _Slot) -> Live:
    operands: dict[str, Live | Span] = {"place": slot.place, "months": slot.months}
    template = '""'
    for quarter, line in zip(QUARTERS, _TESTS, strict=True):
        row, end = quarter.name("row"), quarter.name("end")
        operands |= {row: links.row(line, case.name), end: links.cell(quarter.end)}
        cell = f"INDEX({{{row}}},{{place}})"
        template = f'IF({{months}}={{{end}}},IF(ISNUMBER({cell}),{cell},""),{template})'
    return links.formula(template, **operands)
