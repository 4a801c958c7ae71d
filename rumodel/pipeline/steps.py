"""Which lines each step of the pipeline adds, and adding them."""

from functools import cache

import numpy as np
import pandas as pd

from rumodel.appraisal.edited_table import edited_table
from rumodel.appraisal.table_columns import remember
from rumodel.formula import Line
from rumodel.model import capacity_price, market
from rumodel.model.editions import Edition
from rumodel.model.evaluate import edition_of
from rumodel.model.stages import model, stages
from rumodel.project.project import Project


def with_step(table: pd.DataFrame, project: Project, step: str) -> pd.DataFrame:
    """The user's cells stay, and every other cell of a line is computed afresh."""
    edited, settings, years = edited_table(project, table), project.settings, project.timeline
    steps = lines_by_step(
        edition_of(project).unadjusted,
        settings.states("market.price_index"),
        settings.finance.compare_premium,
    )
    lines = list(dict.fromkeys([*edited.lines, *steps[step]]))
    blank = np.full(len(years), np.nan)
    given = np.array([edited.given.get(line, blank) for line in lines])
    modelled = np.array([edited.values[line] for line in lines]) + 0.0  # no negative zeros
    is_given = ~np.isnan(given)
    figures = pd.DataFrame(np.where(is_given, given, modelled).T, years, [line.name for line in lines])
    extended = figures.reindex(table.index)
    if len(edited.lines) < table.shape[1]:
        extended = _with_own_columns(extended, table)
    extended.attrs = table.attrs
    remember(extended, dict(zip(lines, np.where(is_given, np.nan, modelled), strict=True)), years)
    return extended


def _with_own_columns(figures: pd.DataFrame, table: pd.DataFrame) -> pd.DataFrame:
    """The table's columns keep their order, and the new ones follow."""
    extended = table.copy()
    known = [name for name in figures.columns if name in table]
    extended[known] = figures[known]
    return pd.concat([extended, figures.drop(columns=known)], axis="columns").copy()


@cache
def lines_by_step(edition: Edition, has_price_index: bool, with_premium: bool) -> dict[str, list[Line]]:
    """In the order of the steps. A line that an earlier step's lines rest on moves to that step."""
    whole, stage = model(edition, with_premium), stages(edition, with_premium)
    prices = market.price_index if has_price_index else market.inflation
    levered = set(whole.reached_by(*(line for line in stage["debt"] if line.formula is not None)))
    unlevered = [line for line in stage["valuation"] if line not in levered]
    own = {
        "market": [market.electricity_price, prices, market.base_rate],
        # The load coefficient rests on output, and so waits for it.
        "capacity_price": [
            line for line in stage["capacity_price"] if line is not capacity_price.load_coefficient
        ],
        "operations": [*stage["operations"], capacity_price.load_coefficient],
        "cash_flow": [*stage["capacity_cash_flow"], *stage["premium_cash_flow"], *unlevered],
        "debt": [*stage["debt"], *stage["valuation"]],
        "statements": list(stage["statements"]),
    }
    own = {
        step: [line for line in lines if line.yearly and line.formula is not None]
        for step, lines in own.items()
    }
    waiting = {market.regulator_price, market.price_index, market.rate_of_return, market.key_rate}
    waiting.update(*own.values())
    found = {"market": own.pop("market")}  # the series themselves; what is derived from them comes next
    waiting -= set(found["market"])
    for step, lines in own.items():
        found[step] = [line for line in whole.behind(*lines) if line in waiting]
        waiting -= set(found[step])
    return found
