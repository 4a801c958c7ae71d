"""A sheet of live blocks for variants of a project."""

from collections.abc import Iterable

from rumodel.appraisal.figures import Appraisal
from rumodel.core.language import Text
from rumodel.model.scheme import SCHEMES
from rumodel.sheets.layout import Layout
from rumodel.sheets.workings import Workings


def add_workings(layout: Layout, appraisal: Appraisal, name: Text, results: Iterable[str]) -> Workings:
    """`results` are the short names of the lines wanted from each block, under every scheme."""
    # Before the first investment only the market moves; every other line is zero.
    start, market = appraisal.project.first_investment_year, set(appraisal.stages["market"])
    lines = [scheme[result] for result in results for scheme in SCHEMES]
    return Workings(layout, name, appraisal.model, lines, lambda line: 0 if line in market else start)
