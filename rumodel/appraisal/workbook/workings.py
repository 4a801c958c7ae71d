"""A sheet of live blocks for variants of a project."""

from collections.abc import Iterable

from rumodel.appraisal.figures import Appraisal
from rumodel.core.language import Text
from rumodel.model import market, timing
from rumodel.model.stages import indicator_line
from rumodel.sheets.layout import Layout
from rumodel.sheets.workings import Workings


def add_workings(layout: Layout, appraisal: Appraisal, name: Text, results: Iterable[str]) -> Workings:
    """`results` are the short names of the lines wanted from each block, under every scheme."""
    # Before the first investment only the market, the calendar and a price year's index are other than zero.
    early = {*appraisal.stages["market"], *timing.MONTH_COUNTS, *timing.THE_PAST}
    early |= {line for line in appraisal.model if line.during is None and market.price_index in line.uses}
    start = appraisal.project.first_investment_year
    lines = [indicator_line(result, scheme.name) for result in results for scheme in appraisal.schemes]
    return Workings(layout, name, appraisal.model, lines, lambda line: 0 if line in early else start)
