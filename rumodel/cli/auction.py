"""`rumodel auction`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from rumodel.cli.options import Force, Json, Lang, Loader, Output, with_project_options
from rumodel.cli.publishing import BaseOption, SheetOption, first_of, print_rows, publish
from rumodel.cli.terminal import Terminal
from rumodel.core.language import Text

if TYPE_CHECKING:
    from rumodel.studies.auction import Auction

_BIDS_HELP = "CSV or xlsx with columns technology, commissioning_year, capacity_mw, bid_capex_rub_per_kw, localization."


@with_project_options
def auction(
    load: Loader,
    bids: Annotated[Path, typer.Argument(metavar="BIDS", help=_BIDS_HELP)],
    base: BaseOption = None,
    sheet: SheetOption = None,
    output: Output = None,
    as_json: Json = False,
    lang: Lang = "en",
    force: Force = False,
) -> None:
    """Select an auction's winners, price them and sum the cost to consumers.

    `rumodel init --template auction` writes an example.
    """
    from rumodel.studies.auction import auction as run_auction

    with Terminal(lang).working(Text("Selecting and pricing the bids", "Отбор заявок и расчёт цен")):
        result = run_auction(bids, load(base) if base else load, sheet=sheet)
    publish(result, _report, f"{bids.stem}-outcome", output, as_json, lang, force)


def _report(terminal: Terminal, result: "Auction") -> None:
    from rumodel.core.units import MILLION_RUB
    from rumodel.studies.auction.result import SUPPORT_COST

    terminal.heading(result.title + Text(" (bids in rub/kW)", " (заявки в руб./кВт)"))
    print_rows(terminal, result.lot_rows(), (0,))
    if result.priced:
        terminal.heading(Text("Winners", "Победители"))
        print_rows(terminal, result.winner_rows(), (1, 2))
    if result.losers:
        terminal.heading(Text("Rejected", "Отклонены"))
        print_rows(terminal, result.rejection_rows(), (1, 2, 3))
    if result.priced:
        cost = result.support_cost["total"]
        terminal.heading(SUPPORT_COST)
        rows: list[list[str]] = [[str(year), MILLION_RUB.show(value)] for year, value in cost.items()]
        rows.append([Text("Total", "Итого"), MILLION_RUB.show(cost.sum())])
        terminal.table([Text("Year", "Год"), MILLION_RUB.label], rows)
    terminal.line()
    terminal.notes(first_of(result.notes))
    terminal.warnings(first_of(result.warnings))
