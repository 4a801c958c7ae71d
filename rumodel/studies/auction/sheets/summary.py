"""The Summary sheet: each lot's volumes and bids, and the cost to consumers."""

from __future__ import annotations

from rumodel.core.language import NOT_AVAILABLE, Text
from rumodel.core.units import MILLION_RUB
from rumodel.sheets import styles
from rumodel.sheets.charts import IN_MILLIONS, Axis, Chart, Series
from rumodel.sheets.sheet import Sheet, address
from rumodel.sheets.year_table import PASTED, YearTable
from rumodel.studies.auction.result import LOT, LOT_COLUMNS, SUPPORT_COST, Auction, lot_entry
from rumodel.studies.auction.selection import CHOICES, Lot
from rumodel.studies.auction.sheets.bids import CAPACITY, CAPEX, VALID, WON, BidsSheet

_COLUMNS = len(LOT_COLUMNS) + 1


def write_lots(sheet: Sheet, result: Auction, bids: BidsSheet) -> int:
    """Returns the next free row."""
    sheet.heading(result.title, Text("Bids are in rub/kW. ", "Заявки в руб./кВт. ") + PASTED)
    labels, units = zip(*LOT_COLUMNS.values(), strict=True)
    entries = [lot_entry(lot) for lot in result.selection]
    rows = [
        [lot.name, *(NOT_AVAILABLE if entry[name] is None else entry[name] for name in LOT_COLUMNS)]
        for lot, entry in zip(result.selection, entries, strict=True)
    ]
    end = sheet.table(3, [LOT, *labels], rows, [None, *units])
    for row, (lot, entry) in enumerate(zip(result.selection, entries, strict=True), 4):
        for name, formula in _formulas(sheet, row, lot, bids).items():
            sheet.formula(row, _column(name), formula, entry[name], styles.BOLD.showing(LOT_COLUMNS[name][1]))
    sheet.widths |= dict.fromkeys(range(_COLUMNS), 13) | {0: 20}
    sheet.portrait = True
    return sheet.paragraphs(end + 1, [CHOICES], _COLUMNS, styles.NOTE_PARAGRAPH) + 1


def _column(name: str) -> int:
    return 1 + list(LOT_COLUMNS).index(name)


def _formulas(sheet: Sheet, row: int, lot: Lot, bids: BidsSheet) -> dict[str, str]:
    size, capex, valid, won = (bids.cells(lot, column) for column in (CAPACITY, CAPEX, VALID, WON))
    valid_mw, accepted_mw = (address(row, _column(name)) for name in ("valid_mw", "accepted_mw"))
    none = sheet.literal(NOT_AVAILABLE)
    return {
        "valid_mw": f"SUMPRODUCT({size},{valid})",
        "accepted_mw": f"SUMPRODUCT({size},{won})",
        "marginal_bid": f"IF({accepted_mw}>0,SUMPRODUCT(MAX({capex}*{won})),{none})",
        "average_bid": f"IF({valid_mw}>0,SUMPRODUCT({capex},{size},{valid})/{valid_mw},{none})",
        "average_winning_bid": f"IF({accepted_mw}>0,SUMPRODUCT({capex},{size},{won})/{accepted_mw},{none})",
    }


def write_cost(sheet: Sheet, row: int, result: Auction, payments: YearTable) -> None:
    label = SUPPORT_COST + Text(", all years, million rub", " за все годы, млн руб.")
    sheet.put(row, 0, label, styles.BOLD)
    total = result.support_cost["total"].sum()
    sheet.formula(row, _COLUMNS - 1, payments.sum_of(), total, styles.BOLD.showing(MILLION_RUB))
    series = Series(SUPPORT_COST, payments.year_cells, payments.sum_cells)
    axes = Axis(number_format="0"), Axis(MILLION_RUB.label, IN_MILLIONS, {"min": 0})
    sheet.chart(row + 2, 0, Chart("column", SUPPORT_COST, [series], *axes, width=800))
