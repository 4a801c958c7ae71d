"""A valuation and the edited pipeline from Python, on the operating template, against one run of PySAM."""

from __future__ import annotations

from itertools import count

import pandas as pd

import rumodel
from benchmarks.measure import Figure, best_time, report
from benchmarks.sam import singleowner
from rumodel import pipeline
from rumodel.core.resources import TEMPLATES

_ROUNDS = 20
_NUDGES = (1 + number / 1e6 for number in count())  # no two calls have the same inputs


def valuation(project: rumodel.Project) -> pd.DataFrame:
    return rumodel.run(project.changed({"multipliers.opex": 1.1 * next(_NUDGES)})).indicators


def edited_pipeline(project: rumodel.Project) -> pd.DataFrame:
    """As in docs/python.md."""
    table = pipeline.market(project)
    table.loc[2028:, "electricity_price"] *= 1.1 * next(_NUDGES)
    for step in (pipeline.capacity_price, pipeline.operations, pipeline.cash_flow):
        table = table.pipe(step, project)
    return pipeline.indicators(table, project)


def main() -> None:
    project = rumodel.load(TEMPLATES / "operating.toml")
    first = best_time(lambda: valuation(project), 1)
    sam = singleowner(rumodel.run(rumodel.load("wind", {"project.capex_schedule": [1]})))
    # They take turns, so that a busy spell slows all alike.
    actions = (sam.execute, lambda: valuation(project), lambda: edited_pipeline(project))
    rounds = [[best_time(action, 3) for action in actions] for _ in range(_ROUNDS)]
    sam_run, one, piped = map(min, zip(*rounds, strict=True))

    print(f"One PySAM Singleowner run: {1e3 * sam_run:.2f} ms")
    print(
        f"A changed project's indicators: {1e3 * one:.2f} ms; the first, which compiles: {1e3 * first:.0f} ms"
    )
    print(f"The edited pipeline: {1e3 * piped:.2f} ms")
    report(
        Figure("A valuation, in PySAM runs", one / sam_run, 1),
        Figure("The edited pipeline, in PySAM runs", piped / sam_run, 6),
    )


if __name__ == "__main__":
    main()
