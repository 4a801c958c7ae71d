"""Page 3: profit and loss, cash flow and balance sheet."""

from __future__ import annotations

from rumodel.appraisal.headlines import has_any_loan
from rumodel.appraisal.workbook.pack import accounts, pages, year_table
from rumodel.appraisal.workbook.pack.links import Links
from rumodel.appraisal.workbook.pack.pages import Pages
from rumodel.appraisal.workbook.pack.year_table import (
    COSTS,
    PrintedRow,
    PrintedYears,
    entry,
    less,
    total,
    with_past,
)
from rumodel.core.language import Text, join
from rumodel.model import operations, timing
from rumodel.model.scheme import CAPACITY
from rumodel.model.shareholder_loan import has_shareholder_loan

_TITLE = Text("Financial statements", "Финансовая отчётность")
_NOTE = Text(
    "All free cash goes to the owners, and there is no deferred tax. A year with + sums the years that remain, and "
    "has the last balance.",
    "Весь свободный поток получают акционеры; отложенных налогов нет. Год со знаком + включает все оставшиеся; "
    "баланс дан на конец срока.",
)
_SHAREHOLDER_LOAN = Text(
    "The owners' flow includes what their loan earns. Its interest is deducted in full, without the limits of the "
    "Tax Code's art. 269.",
    "Поток акционерам включает выплаты по их займу. Проценты по нему вычитаются полностью, без ограничений ст. 269 НК.",
)
_RESTATED = Text(
    "In a year whose debt is stated, the step to that balance passes through financing, though no cash moves.",
    "В году с фактическим долгом переход к этому остатку отражён в финансовом потоке, хотя денег не приносит.",
)
_AIRY_LINE = 17.25  # where nothing else needs the page


def write_page(paper: Pages, links: Links) -> None:
    appraisal = links.appraisal
    past = [year_table.PAST] if appraisal.has_date else []
    loan = [_SHAREHOLDER_LOAN] if appraisal.values.number(has_shareholder_loan) else []
    step_is_shown = (
        abs(appraisal.values[CAPACITY["debt_restated"]] * appraisal.values[timing.is_ahead]) >= 1
    ).any()
    paper.start(_TITLE, join(" ", [_NOTE, *past, *loan, *([_RESTATED] if step_is_shown else [])]))
    paper.skip()
    table = PrintedYears(links, links.table_years)
    blocks = [[table.header(title), *map(table.row, entries)] for title, entries in _statements().items()]
    stated = accounts.rows(links)
    fills_page = (paper.room - paper.height(stated) - len(blocks) * pages.GAP) // sum(map(len, blocks))
    for rows in blocks:
        table.write(paper, rows, min(_AIRY_LINE, fills_page) if has_any_loan(appraisal) else 0)
        paper.skip()
    paper.add(stated)


def _statements() -> dict[Text, list[PrintedRow]]:
    own = CAPACITY
    return {
        Text("Profit and loss", "Прибыли и убытки"): [
            with_past(total(own["revenue"])),
            *map(less, COSTS),
            entry(own["loss_avoided"]),
            total(own["ebitda"]),
            less(operations.depreciation),
            less(own["interest"], own["debt_fee"], label=Text("Interest and fees", "Проценты и комиссии")),
            less(own["shareholder_interest"]),
            less(own["equity_profit_tax"], label=own["profit_tax"].label),
            total(own["net_profit"]),
        ],
        Text("Cash flow", "Движение денежных средств"): [
            entry(
                own["operating_cash_flow"], Text("Cash flow from operations", "Поток от текущей деятельности")
            ),
            entry(
                own["investing_cash_flow"],
                Text("Cash flow from investing", "Поток от инвестиционной деятельности"),
            ),
            entry(
                own["financing_cash_flow"],
                Text("Cash flow from financing", "Поток от финансовой деятельности"),
            ),
            total(own["equity_cash_flow"], Text("Cash flow to the owners", "Денежный поток акционерам")),
        ],
        Text("Balance sheet, at the year's end", "Баланс на конец года"): [
            entry(operations.fixed_assets, Text("Fixed assets", "Основные средства"), rest="closing"),
            entry(own["working_capital"], rest="closing"),
            entry(
                own["reserve"],
                Text("Cash and debt service reserve", "Денежные средства и резерв"),
                rest="closing",
            ),
            total(own["total_assets"], rest="closing"),
            entry(own["debt_balance"], Text("Bank debt", "Долг банку"), rest="closing"),
            entry(own["shareholder_balance"], Text("Shareholder loan", "Заём акционеров"), rest="closing"),
            entry(own["book_equity"], rest="closing"),
            total(own["debt_and_equity"], rest="closing"),
        ],
    }
