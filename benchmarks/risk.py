"""The simulation's speed against PySAM, and how its time and memory grow with the number of draws.

SAM computes much more in its run: hourly output, IRR, debt and incentives. A draw here gives two NPVs.
"""

from __future__ import annotations

import tempfile
from pathlib import Path

import rumodel
from benchmarks.measure import RUMODEL, Figure, best_time, compare_commands, report
from benchmarks.sam import singleowner
from rumodel.core.resources import TEMPLATES

USUAL, MANY = 100_000, 1_000_000
_ROUNDS = 5


def seconds(project: rumodel.Project, draws: int) -> float:
    """From the project to the statistics: drawing, both schemes and the summary."""
    return best_time(lambda: rumodel.risk(project, draws=draws).monte_carlo, repeats=1)


def main() -> None:
    # Memory comes first: a child's peak starts from the size of its parent.
    with tempfile.TemporaryDirectory() as folder:
        commands = [
            (*RUMODEL, "risk", str(source), "--draws", str(MANY))
            for source in ("wind", TEMPLATES / "risk.toml")
        ]
        plain, swinging = compare_commands(commands, Path(folder), repeats=1)

    wind, with_paths = rumodel.load("wind"), rumodel.load(TEMPLATES / "risk.toml")
    sam = singleowner(rumodel.run(wind.changed({"project.capex_schedule": [1]})))
    # They take turns, so that a busy spell slows all alike.
    rounds = [
        (best_time(sam.execute, 10), seconds(wind, USUAL), seconds(wind, MANY), seconds(with_paths, USUAL))
        for _ in range(_ROUNDS)
    ]
    sam_run, usual, many, paths = map(min, zip(*rounds, strict=True))

    print(f"One PySAM Singleowner run: {1e3 * sam_run:.2f} ms")
    print(f"One draw, both schemes: {1e6 * usual / USUAL:.2f} microseconds")
    print(f"One draw with four yearly paths and correlations: {1e6 * paths / USUAL:.2f} microseconds")
    print(f"`rumodel risk wind --draws {MANY}`, workbook included: {plain.seconds:.1f} s")
    report(
        Figure("Times faster than PySAM", sam_run / (usual / USUAL), 5000, at_least=True),
        Figure("The same with yearly paths", sam_run / (paths / USUAL), 3000, at_least=True),
        Figure("Time of a million draws over that of 100,000", many / usual, 12),
        Figure("Peak memory for a million draws, MB", plain.megabytes, 500),
        Figure("The same with yearly paths, MB", swinging.megabytes, 500),
    )


if __name__ == "__main__":
    main()
