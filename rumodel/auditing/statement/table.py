"""The table of figures in the terminal, where the periods that one cause spoils alike share a row."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence

from rumodel.auditing.statement import wording
from rumodel.auditing.statement.finding import Finding
from rumodel.auditing.statement.outcome import Checked
from rumodel.core.language import Text, number
from rumodel.core.report import MOST_SHOWN, Part, Table, and_more

_SHOWN_WHOLE = 16  # of a longer statement only the differences are printed
_HEADERS = (
    *(wording.LINE, wording.PERIOD, wording.STATED, wording.MODEL, wording.UNIT),
    *(wording.OFF_BY, wording.GAP, wording.FINDING),
)


def findings_table(audit: Checked) -> list[Part]:
    cause_of = {each: cause for cause in audit.by_cause for each in (*cause.own, *cause.following)}
    shared: dict[Hashable, list[Finding]] = {}
    for finding in audit.findings if len(audit.findings) <= _SHOWN_WHOLE else audit.differing:
        figure = finding.figure
        is_shared = finding in cause_of and figure.is_part_of_year
        if figure.is_total:  # months' subtotals that merely follow share a row too
            is_shared = is_shared and finding.verdict == "follows" and math.isfinite(figure.model)
        is_own = finding.verdict != "follows" or finding.is_recurrence
        key = (
            (cause_of[finding], figure.line, figure.year, is_own, figure.is_total and figure.share)
            if is_shared
            else finding
        )
        shared.setdefault(key, []).append(finding)
    groups = list(shared.values())
    chosen = set(map(id, sorted(groups, key=lambda group: group[0].verdict == "follows")[:MOST_SHOWN]))
    rows = [_row(audit, group) for group in groups if id(group) in chosen]
    return [Table(_HEADERS, rows, (0, 4, 7)), *and_more(len(groups))] if rows else []


def _row(audit: Checked, group: Sequence[Finding]) -> list[str]:
    first, figure = group[0], group[0].figure
    unit, (stated, model) = figure.line.unit, figure.amounts
    if unit.flow:
        stated, model = (sum(each.figure.amounts[side] for each in group) for side in (0, 1))
    periods = wording.periods_in_words(each.figure.period for each in group if each.figure.period)
    relative = (stated - model) / abs(model) if model else math.nan if stated else 0
    gap = sum(map(audit.gap, group))
    return [
        figure.line.name,
        Text("total {}", "итог {}").format(periods) if figure.is_total else periods,
        unit.show(stated),
        unit.show(model),
        unit.label,
        number(relative, "+z,.2%"),
        number(gap, "+z,.0f") if math.isfinite(gap) and (first.differs or not figure.is_exact) else "",
        wording.verdict_of(first) if first.differs else wording.diagnosis(first),
    ]
