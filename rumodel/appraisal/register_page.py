"""The register as Markdown. `python -m rumodel.appraisal.register_page docs/register.md` rewrites the page."""

import sys
from collections.abc import Iterable
from pathlib import Path

from rumodel.appraisal.register import HEADERS, LEGEND, TITLE, register
from rumodel.model.interpretations import INTERPRETATIONS
from rumodel.model.sources import THESIS

_INTRODUCTION = f"""\
Every line item of the model, with its formula and source. This page is generated from the line definitions by
`python -m rumodel.appraisal.register_page docs/register.md`. A workbook's Register sheet is the same list for one
project, with its [overrides and clause references](rules.md).

Equations and tables are those of {THESIS}.
The text of the acts was not available, so their clauses are unverified.

Where a formula's branches have different sources, the row gives each status, and its notes say when each applies.
`rumodel explain` gives the source of the branch that one figure took.

{LEGEND}

| Status | Meaning |
|---|---|
| as published | The thesis prints it so |
| inferred | Open or misprinted in the thesis; this form reproduces its tables ([see below](#interpretations)) |
| fitted | Fitted to published results, as the reference projects' rate, or to history, as a persistence below its cap |
| from secondary sources | Later law, not checked against the act |
| assumed | A convention of rumodel's, where the sources are silent |
| standard definition | Common accounting, finance or calendar arithmetic |
| added by rumodel | In neither the thesis nor the acts |
| input | Comes from the project file, under the key shown |
| overridden, not on record | In a workbook: the project sets the rule value, or none is known for its year |"""


def register_page() -> str:
    blocks = [f"# {TITLE}", _INTRODUCTION]
    for title, entries in register().items():
        rows = [_row(HEADERS), "|" + "---|" * len(HEADERS)]
        for entry in entries:
            name, label, unit, formula, *source = entry.cells
            labels = f"{label}<br>{entry.label.ru}"
            rows.append(_row([f"`{name}`", labels, unit, formula and f"`{formula}`", *source]))
        blocks += [f"## {title}", "\n".join(rows)]
    blocks += [
        "## Interpretations",
        "\n".join(f"{number}. {reading}" for number, reading in INTERPRETATIONS.items()),
    ]
    return "\n\n".join(blocks) + "\n"


def _row(cells: Iterable[str]) -> str:
    return "| " + " | ".join(cells) + " |"


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(register_page(), encoding="utf-8", newline="\n")
