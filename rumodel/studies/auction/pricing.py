"""From a table of bids to the outcome of the auction."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from rumodel.appraisal.figures import NO_FINITE_NPV
from rumodel.appraisal.warnings import find_warnings
from rumodel.core.errors import InputError
from rumodel.core.language import Text, join, year_ranges
from rumodel.model import capacity_price, given, timing
from rumodel.model.scheme import CAPACITY
from rumodel.studies.auction.inputs import LOCALIZATION, read_bids
from rumodel.studies.auction.outcome import FIGURES, Outcome, Winner
from rumodel.studies.auction.selection import CHOICES, LOT_RULES, Lot, select
from rumodel.studies.portfolio import remarks
from rumodel.studies.portfolio.batch import scenarios
from rumodel.studies.portfolio.inputs import Base, Rows
from rumodel.studies.portfolio.inputs.markets import covering_years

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


def hold_auction(file: Path, base: Base, sheet: str | None) -> Outcome:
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
    of_winners = remarks.by_rows({winner.bid.row: winner.warnings for winner in winners})
    return Outcome(
        selection=lots,
        priced=winners,
        sources=[file, *{path for project in projects for path in project.input_paths}],
        files=remarks.files_read(table, projects),
        notes=[*remarks.base_notes(base, priced), held_in, *table.notes, _AVERAGE, CHOICES],
        warnings=[*table.warnings, *_unchecked(lots, table), *of_winners],
    )


def _priced(lots: list[Lot], table: Rows) -> Iterator[Winner]:
    entries = [
        (lot, bid, bid.project.with_plant(average_bid_capex_rub_per_kw=lot.figures["average_bid"]))
        for lot in lots
        for bid in lot.winners
    ]
    if not entries:
        return
    projects = [project for _, _, project in entries]
    years = covering_years(projects)
    for (lot, bid, project), values in zip(entries, scenarios(projects, years), strict=True):
        if not np.isfinite(values[CAPACITY["npv"]]):
            place = Text("{}: row {}: ", "{}: строка {}: ").format(table.origin, bid.row)
            raise InputError(place + NO_FINITE_NPV)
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
