"""From a table of bids to the outcome of the auction."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from rumodel.appraisal.appraisal import NO_FINITE_NPV
from rumodel.appraisal.plain_words import label_of
from rumodel.appraisal.warnings import find_warnings
from rumodel.core.errors import InputError
from rumodel.core.language import Text, join, year_ranges
from rumodel.core.messages import Message, Option
from rumodel.core.provenance import SourceFile
from rumodel.core.result_table import cached_copy
from rumodel.core.units import MW
from rumodel.model import capacity_price, inputs, operations, timing
from rumodel.model.scheme import CAPACITY
from rumodel.model.stages import first_year_price
from rumodel.project.project import Project, with_plant
from rumodel.readers import Choices, TableSource
from rumodel.studies.auction.inputs import LOCALIZATION, Bid, read_bids
from rumodel.studies.auction.selection import CHOICES, LOT_RULES, Lot, Verdict, select
from rumodel.studies.portfolio import remarks
from rumodel.studies.portfolio.inputs import Base, ProjectTable
from rumodel.studies.portfolio.inputs.markets import covering_years
from rumodel.studies.portfolio.members import evaluate_together

_FIGURES = (operations.capex_per_kw, inputs.average_bid, first_year_price, CAPACITY["npv"], CAPACITY["irr"])


class Placed(NamedTuple):
    """A bid with its verdict, in its lot."""

    lot: Lot
    verdict: Verdict

    @property
    def bid(self) -> Bid:
        return self.verdict.bid


class Winner(NamedTuple):
    lot: Lot
    bid: Bid
    project: Project  # with the lot's average bid
    figures: dict[str, float]  # by the name of the line
    prices: dict[int, float]  # rub/kW a month
    payments: dict[int, float]  # rubles
    warnings: list[Message]


@dataclass(frozen=True, repr=False, eq=False)
class Outcome:
    """Bids are in rub/kW, capacity prices in rub/kW a month, money in nominal rubles."""

    selection: list[Lot]
    priced: list[Winner]
    sources: list[Path]
    files: list[SourceFile]
    notes: list[Message]
    warnings: list[Message]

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


_AVERAGE = Message(
    "average_of_valid_bids",
    Text(
        "Prices use the volume-weighted average of each lot's valid bids, as the rule names the bids submitted. "
        "The winners' average, which the thesis uses, is shown beside it.",
        "В ценах учтена средневзвешенная по мощности величина допущенных заявок лота, так как правило говорит о "
        "поданных заявках. Среднее по победителям, принятое в диссертации, показано рядом.",
    ),
    severity="note",
)
_WITHOUT = {
    "target_volume_mw": Text("every valid bid wins", "проходят все допущенные заявки"),
    "capex_limit_rub_per_kw": Text("no bid is too dear", "по затратам заявки не отклоняются"),
    "required_localization": Text("local content is not checked", "локализация не проверяется"),
}


def hold_auction(file: TableSource, base: Base, choices: Choices) -> Outcome:
    bids, table = read_bids(file, base, choices)
    lots = select(bids, table)
    winners = list(_priced(lots, table))
    projects = [bid.project for bid in bids]
    years = year_ranges(sorted({project.settings.project.auction_year for project in projects}))
    held_in = Message(
        "auction_year",
        Text(
            "The auction follows the 2013 rules. Auction year, which sets the base return: {}.",
            "Отбор идёт по правилам 2013 года. Год отбора, задающий базовую доходность: {}.",
        ).format(years),
        severity="note",
    )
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


def _priced(lots: list[Lot], table: ProjectTable) -> Iterator[Winner]:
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
        figures = {line.name: values.number(line) for line in _FIGURES}
        warnings = [*bid.warnings, *find_warnings(project, values, [CAPACITY])]
        yield Winner(lot, bid, project, figures, prices, payments, warnings)


def _unchecked(lots: list[Lot], table: ProjectTable) -> Iterator[Message]:
    for key in LOT_RULES:
        if names := [lot.name for lot in lots if getattr(lot, key) is None]:
            yield Message(
                "rule_not_on_record",
                Text("“{}” is not on record, so {}.", "в правилах нет значения «{}», поэтому {}.").format(
                    label_of(f"rules.{key}"), _WITHOUT[key]
                ),
                Text(
                    "Give it in a column of its own, or as {}", "Задайте его отдельным столбцом или через {}"
                ),
                [Option(key, section="rules", flag="")],
                key=f"rules.{key}",
                place=join("; ", names),
            )
    if not {LOCALIZATION, inputs.localization_met.key} & set(table.keys):
        yield Message(
            "localization_assumed",
            Text(
                "there is no column for local content, so every bid is taken to meet it.",
                "нет столбца локализации, поэтому она считается выполненной во всех заявках.",
            ),
            Text("Add a column headed localization.", "Добавьте столбец localization."),
            place=table.origin,
        )
    if inputs.average_bid.key in table.keys:
        yield Message(
            "no_effect",
            Text(
                "the column of average bids is not used: the auction works them out.",
                "столбец средних затрат в заявках не использован: их определяет сам отбор.",
            ),
            key=inputs.average_bid.key,
            place=table.origin,
        )
