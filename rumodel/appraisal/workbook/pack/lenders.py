"""Page 4: the loan by year, and its cover in each scenario."""

from __future__ import annotations

from dataclasses import replace

from rumodel.appraisal.workbook.pack import charts, covenant_tests, pages, year_table
from rumodel.appraisal.workbook.pack.links import Links
from rumodel.appraisal.workbook.pack.pages import HALF, Box, Mark, Pages
from rumodel.appraisal.workbook.pack.year_table import (
    PrintedRow,
    PrintedYears,
    ahead_only,
    entry,
    less,
    total,
)
from rumodel.core.language import Text, join
from rumodel.core.units import MILLION_RUB
from rumodel.model import inputs, loan_terms
from rumodel.model.scheme import CAPACITY
from rumodel.sheets import styles
from rumodel.sheets.layout import defined_name

_TITLE = Text("Lenders", "Кредит и его покрытие")
_NOTE = Text(
    "DSCR is CFADS (or EBITDA, if so assumed) over debt service; red marks a breach of a covenant. A year with + "
    "sums the years that remain.",
    "DSCR — отношение CFADS (или EBITDA, если так задано) к обслуживанию долга; красным отмечено нарушение "
    "ковенанта. Год со знаком + включает все оставшиеся.",
)
_CAPACITY = Text(
    "The debt capacity on the first page assumes that repayments are reshaped to hold the DSCR shown there in "
    "every year. Today's schedule may still breach the covenant.",
    "Предел долга на первой странице предполагает новый график погашения с указанным там DSCR в каждом году. При "
    "нынешнем графике ковенант всё равно может нарушаться.",
)
_NO_LOAN = Text(
    "There is no loan. Type one on the Inputs sheet, and its charts appear here.",
    "Кредита нет. Задайте его на листе «Исходные данные», и здесь появятся его диаграммы.",
)
_REST_OF_TESTS = Text("The rest is on the Debt sheet.", "Остальное см. на листе «Кредит».")
_SMALLEST_CHARTS, _LARGEST_CHARTS = 9 * pages.LINE, 23 * pages.LINE


def write_page(paper: Pages, links: Links) -> None:
    paper.start(_TITLE, join(" ", [_NOTE, *([year_table.PAST] if links.appraisal.has_date else [])]))
    paper.add([pages.paragraph(_CAPACITY, pages.QUIET)] if links.appraisal.has_date else [])
    paper.skip()
    table, tests = PrintedYears(links, links.loan_years), covenant_tests.rows(links)
    limit = defined_name(inputs.max_leverage)
    breach = Mark(f"AND(ISNUMBER({{cell}}),ISNUMBER({limit}),{{cell}}>{limit})", styles.BAD)
    leverage = entry(CAPACITY["net_debt_ebitda"], CAPACITY["net_debt_ebitda"].label, rest="highest")
    loan = [
        table.header(Text("The loan, base case", "Кредит, базовый вариант")),
        *map(table.row, _schedule()),
        table.row(leverage, [breach]),
    ]
    table.write(paper, loan)
    paper.flow(tests, _REST_OF_TESTS)
    if paper.room < _SMALLEST_CHARTS + pages.GAP:
        paper.run_on()
    else:
        paper.skip()
    paper.charts([charts.cover(links), charts.debt(links)], min(paper.room, _LARGEST_CHARTS))


def write_standby(paper: Pages, links: Links) -> None:
    """Without a loan there is no page. The foot of the statements holds charts that show once one is typed in."""
    loan, either = links.cell(loan_terms.has_loan), "IF({loan},{title},{otherwise})"
    cover = charts.COVER + Text("; the dashed line is the covenant", "; пунктиром дан ковенант")
    titles = (cover, _NO_LOAN), (MILLION_RUB.caption(charts.DEBT), "")
    style = replace(pages.QUIET, wrap=False)
    paper.add(
        [
            [
                Box(HALF, links.formula(either, loan=loan, title=title, otherwise=otherwise), style)
                for title, otherwise in titles
            ]
        ]
    )
    paper.charts(charts.on_standby(links), paper.room)


def _schedule() -> list[PrintedRow]:
    own = CAPACITY
    added = Text("Drawn, accrued or restated", "Выборка, капитализация, корректировка")
    return [
        ahead_only(entry(own["debt_balance"], Text("Opening debt", "Долг на начало года"), rest="opening")),
        PrintedRow(
            [own[name] for name in ("drawdown", "debt_restated", "interest", "debt_repayment")],
            added,
            [own["debt_service"]],
        ),
        less(own["debt_repayment"]),
        total(own["debt_balance"], Text("Closing debt", "Долг на конец года"), rest="closing"),
        ahead_only(entry(loan_terms.interest_rate)),
        entry(own["interest"]),
        entry(
            own["debt_service"],
            Text("Debt service: interest and principal", "Обслуживание долга: проценты и погашение"),
        ),
        total(
            own["cfads"],
            Text("Cash available for debt service (CFADS)", "Поток для обслуживания долга (CFADS)"),
        ),
    ]
