"""`rumodel validate`."""

from typing import TYPE_CHECKING

import typer

from rumodel.cli.options import Json, Lang
from rumodel.cli.terminal import Terminal
from rumodel.core.language import Text, number

if TYPE_CHECKING:
    from rumodel.core.comparison import Group

DIFFERENCES_FOUND = 1

_HEADERS = (
    "",
    Text("Published", "Опубликовано"),
    Text("Computed", "Рассчитано"),
    Text("Difference", "Разница"),
    Text("Allowed", "Допуск"),
    "",
)


def validate(as_json: Json = False, lang: Lang = "en") -> None:
    """Set each published figure beside the computed one."""
    from rumodel.appraisal import published as prices
    from rumodel.options import published as options
    from rumodel.studies.risk import published as risk

    groups = [group for source in (prices, risk, options) for group in source.comparisons()]
    verdicts = [comparison.verdict for group in groups for comparison in group.comparisons]
    counts = {verdict: verdicts.count(verdict) for verdict in ("agrees", "disclosed", "differs")}
    terminal = Terminal(lang)
    if as_json:
        terminal.json(
            {"ok": not counts["differs"], "counts": counts, "groups": [each.to_dict() for each in groups]}
        )
    else:
        for group in groups:
            _report(terminal, group)
        terminal.heading(
            Text(
                "{agrees} figures agree, {disclosed} differ as disclosed above, {differs} differ unexplained.",
                "Совпадает: {agrees}; известных расхождений: {disclosed}; необъяснённых: {differs}.",
            ).format(**counts)
        )
    if counts["differs"]:
        raise typer.Exit(DIFFERENCES_FOUND)


def _report(terminal: Terminal, group: "Group") -> None:
    from rumodel.core.comparison import VERDICT_LABELS

    rows = [
        (
            row.label,
            number(row.published, ",.10g"),
            number(row.computed, f"z,.{row.decimals}f"),
            number(row.difference, f"+z,.{row.decimals}f"),
            number(row.tolerance, ",.4g"),
            VERDICT_LABELS[row.verdict],
        )
        for row in group.comparisons
    ]
    terminal.heading(group.title)
    terminal.table(_HEADERS, rows, left=(0, 5))
    terminal.notes(group.notes)
