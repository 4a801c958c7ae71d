"""The live blocks behind a project's scenarios, its two-way table and its spider."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache

import numpy as np

from rumodel.appraisal.figures import Appraisal
from rumodel.core.language import Text
from rumodel.formula import Line
from rumodel.model import market
from rumodel.model.stages import indicator_line
from rumodel.sheets.layout import Layout
from rumodel.sheets.workings import Workings


def add_workings(layout: Layout, appraisal: Appraisal, name: Text, results: Iterable[str]) -> Workings:
    """`results` are the short names of the lines wanted from each block, under every scheme."""
    model, values, start = appraisal.model, appraisal.values, appraisal.project.first_investment_year
    # An edit can fill any year of these: the inputs, the market and the index of a price year.
    early = {*model.inputs, *model.behind(*appraisal.stages["market"])}
    early |= {line for line in model if line.during is None and market.price_index in line.uses}

    @cache
    def since(line: Line) -> int:
        before = values[line][: values.years.index(start)] if line.yearly else np.zeros(0)
        # The year before is written too, since MIN and MAX would pass over an empty cell instead of taking zero.
        return 0 if line in early or np.nan_to_num(before).any() else start - 1

    lines = [indicator_line(result, scheme.name) for result in results for scheme in appraisal.schemes]
    return Workings(layout, name, model, lines, since)
