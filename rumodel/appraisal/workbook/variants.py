"""The live blocks behind a project's scenarios, its two-way table and its spider."""

from __future__ import annotations

from collections.abc import Iterable

from rumodel.appraisal.appraisal import Appraisal
from rumodel.core.language import Text
from rumodel.model.stages import indicator_line
from rumodel.sheets.layout import Layout
from rumodel.sheets.workings import Workings


def add_workings(
    layout: Layout, appraisal: Appraisal, name: Text, results: Iterable[str], *, has_many_blocks: bool = False
) -> Workings:
    """`results` are the short names of the lines wanted from each block, under every scheme."""
    lines = [indicator_line(result, scheme.name) for result in results for scheme in appraisal.schemes]
    return Workings(layout, name, appraisal.model, lines, has_many_blocks=has_many_blocks)
