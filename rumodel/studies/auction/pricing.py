"""From a table of bids to the outcome of the auction, and the tables that come of it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from rumodel.appraisal.figures import NO_FINITE_NPV
from rumodel.appraisal.warnings import find_warnings
from rumodel.core.copies import cached_copy
from rumodel.core.errors import InputError
from rumodel.core.language import Text, join, year_ranges
from rumodel.core.provenance import SourceFile
from rumodel.core.units import MW
from rumodel.formula import Line
from rumodel.model import capacity_price, given, operations, timing
from rumodel.model.scheme import CAPACITY
from rumodel.model.stages import first_year_price
from rumodel.project.project import Project, with_plant
from rumodel.studies.auction.inputs import LOCALIZATION, Bid, read_bids
from rumodel.studies.auction.selection import CHOICES, LOT_RULES, Lot, Verdict, select
from rumodel.studies.portfolio import remarks
from rumodel.studies.portfolio.inputs import Base, Rows
from rumodel.studies.portfolio.inputs.markets import covering_years
from rumodel.studies.portfolio.members import evaluate_together
from rumodel.tables import TableSource

FIGURES: dict[str, Line] = {
    "capex_rub_per_kw": operations.capex_per_kw,
    "average_bid": given.average_bid,
    "first_year_price": first_year_price,
    "npv": CAPACITY["npv"],
    "irr": CAPACITY["irr"],
}
_ABOUT = ("row", "name", "technology", "commissioning_year", "capacity_mw", "bid", "localization")


class Winner(NamedTuple):
    lot: Lot
    bid: Bid
    project: Project  # with the lot's average bid
    figures: dict[str, float]
    prices: dict[int, float]  # rub/kW a month
    payments: dict[int, float]  # rubles
    warnings: list[Text]


@dataclass(frozen=True, repr=False, eq=False)
class Outcome:
    """Bids are in rub/kW, capacity prices in rub/kW a month, money in nominal rubles."""

    selection: list[Lot]
    priced: list[Winner]
    sources: list[Path]
    files: list[SourceFile]
    notes: list[Text]
    warnings: list[Text]

    @property
    def lots(self) -> pd.DataFrame:
        """A row for each technology and commissioning year."""
        table = pd.DataFrame([lot_entry(lot) for lot in self.selection])
        return table.set_index(["technology", "commissioning_year"]).astype(float)

    @property
    def winners(self) -> pd.DataFrame:
        """By the row of the file."""
        entries = [bid_entry(winner.lot, winner.bid) | winner.figures for winner in self.priced]
        return pd.DataFrame(entries, columns=[*_ABOUT, *FIGURES]).set_index("row")

    @property
    def rejected(self) -> pd.DataFrame:
        """By the row of the file. A `valid` bid lost on volume alone, and counts in the average."""
        return pd.DataFrame(self.rejections(), columns=[*_ABOUT, "valid", "codes", "reason"]).set_index("row")

    @property
    def capacity_price(self) -> pd.DataFrame:
        """A row for each year, a column for each winner's row of the file."""
        prices = pd.DataFrame({winner.bid.row: winner.prices for winner in self.priced}, dtype=float)
        return prices.sort_index().rename_axis(index="year", columns="row")

    @cached_copy
    def support_cost(self) -> pd.DataFrame:
        """The capacity payments to all winners: a row for each year, a column for each technology and "total"."""
        paid = [year for winner in self.priced for year in winner.payments]
        years = range(min(paid, default=0), max(paid, default=-1) + 1)
        sums: dict[str, dict[int, float]] = {}
        for winner in self.priced:
            column = sums.setdefault(winner.lot.technology, dict.fromkeys(years, 0.0))
            for year, payment in winner.payments.items():
                column[year] += payment
        table = pd.DataFrame(sums, index=pd.Index(years, name="year"), dtype=float)
        return table.assign(total=table.sum(axis="columns"))

    @property
    def title(self) -> Text:
        bids = sum(len(lot.verdicts) for lot in self.selection)
        volume = sum(lot.figures["accepted_mw"] for lot in self.selection)
        return Text(
            "Auction: {:,} of {:,} bids win, {} MW", "Отбор: прошло заявок {:,} из {:,} на {} МВт"
        ).format(len(self.priced), bids, MW.show(volume))

    @cached_property
    def losers(self) -> list[tuple[Lot, Verdict]]:
        return [(lot, verdict) for lot in self.selection for verdict in lot.verdicts if not verdict.has_won]

    def rejections(self) -> list[dict[str, Any]]:
        return [
            bid_entry(lot, one.bid)
            | {"valid": one.is_valid, "codes": list(one.reasons), "reason": one.reason}
            for lot, one in self.losers
        ]


def lot_entry(lot: Lot) -> dict[str, Any]:
    names = ("technology", "commissioning_year", *LOT_RULES)
    return {name: getattr(lot, name) for name in names} | lot.figures


def bid_entry(lot: Lot, bid: Bid) -> dict[str, Any]:
    offer = bid.capacity_mw, bid.capex, bid.localization
    return dict(zip(_ABOUT, (bid.row, bid.name, lot.technology, lot.commissioning_year, *offer), strict=True))


_AVERAGE = Text(
    "Prices use the volume-weighted average of each lot's valid bids, as the rule names the bids submitted. "
    "The winners' average, which the thesis uses, is shown beside it.",
    "В ценах учтена средневзвешенная по мощности величина допущенных заявок лота, так как правило говорит о "
    "поданных заявках. Среднее по победителям, принятое в диссертации, показано рядом.",
)
_WITHOUT = {
    "target_volume_mw": Text("every valid bid wins", "проходят все допущенные заявки"),
    "capex_limit_rub_per_kw": Text("no bid is too dear", "по затратам заявки не отклоняются"),
    "required_localization": Text("local content is not checked", "локализация не проверяется"),
}


def hold_auction(file: TableSource, base: Base, sheet: str | None) -> Outcome:
    bids, table = read_bids(file, base, sheet)
    lots = select(bids, table)
    winners = list(_priced(lots, table))
    projects = [bid.project for bid in bids]
    years = year_ranges(sorted({project.settings.project.auction_year for project in projects}))
    held_in = Text(
        "The auction follows the 2013 rules. Auction year, which sets the base return: {}.",
        "Отбор идёт по правилам 2013 года. Год отбора, задающий базовую доходность: {}.",
    ).format(years)
    priced = [winner.project for winner in winners]
    of_winners = remarks.by_rows({winner.bid.row: winner.warnings for winner in winners}, len(winners))
    return Outcome(
        selection=lots,
        priced=winners,
        sources=[*filter(None, [table.file.path]), *{path for one in projects for path in one.input_paths}],
        files=remarks.files_read(table, projects),
        notes=[*remarks.base_notes(base, priced), held_in, *table.notes, _AVERAGE, CHOICES],
        warnings=[*table.warnings, *_unchecked(lots, table), *of_winners],
    )


def _priced(lots: list[Lot], table: Rows) -> Iterator[Winner]:
    entries = [
        (lot, bid, with_plant(bid.project, average_bid_capex_rub_per_kw=lot.figures["average_bid"]))
        for lot in lots
        for bid in lot.winners
    ]
    if not entries:
        return
    projects = [project for _, _, project in entries]
    years = covering_years(projects)
    for (lot, bid, project), values in zip(entries, evaluate_together(projects, years), strict=True):
        if not np.isfinite(values[CAPACITY["npv"]]):
            raise InputError(table.place(bid.row) + ": " + NO_FINITE_NPV)
        paid = np.flatnonzero(values[timing.in_term])
        prices, payments = (
            dict(zip((paid + years.start).tolist(), values[line][paid].tolist(), strict=True))
            for line in (capacity_price.capacity_price, CAPACITY["support"])
        )
        figures = {name: values.number(line) for name, line in FIGURES.items()}
        warnings = [*bid.warnings, *find_warnings(project, values, [CAPACITY])]
        yield Winner(lot, bid, project, figures, prices, payments, warnings)


def _unchecked(lots: list[Lot], table: Rows) -> Iterator[Text]:
    for key in LOT_RULES:
        if names := [lot.name for lot in lots if getattr(lot, key) is None]:
            yield Text(
                "{0}: no {1} is on record, so {2}. Give it in a column of that name, or with --set rules.{1}=...",
                "{0}: в правилах нет {1}, поэтому {2}. Задайте его столбцом с таким именем или через "
                "--set rules.{1}=...",
            ).format(join("; ", names), key, _WITHOUT[key])
    if not {LOCALIZATION, given.localization_met.key} & set(table.keys):
        yield Text(
            "{}: has no column for local content (localization), so every bid is taken to meet it.",
            "{}: нет столбца локализации (localization), поэтому она считается выполненной во всех заявках.",
        ).format(table.origin)
    if given.average_bid.key in table.keys:
        yield Text(
            "{}: the column of average bids is not used: the auction works them out.",
            "{}: столбец средних затрат в заявках не использован: их определяет сам отбор.",
        ).format(table.origin)
