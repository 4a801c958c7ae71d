"""A portfolio of 1,000 different projects against one `rumodel run`, both with their workbooks."""

from __future__ import annotations

import random
import tempfile
from pathlib import Path

from benchmarks.measure import RUMODEL, Figure, compare_commands, report

PROJECTS = 1000
_TYPICAL = {
    "wind": (62_000, 0.27),
    "solar": (105_000, 0.14),
    "hydro": (140_000, 0.38),
}  # CAPEX, capacity factor


def invented_table(count: int) -> str:
    """Three technologies and many timelines; every other project has a loan."""
    chance = random.Random(1)
    rows = [
        "name,technology,capacity_mw,commissioning_year,life_years,capex_rub_per_kw,capacity_factor,"
        "discount_rate,debt.share,debt.rate"
    ]
    for number in range(count):
        technology = chance.choice(list(_TYPICAL))
        capex, output = (usual * chance.uniform(0.7, 1.2) for usual in _TYPICAL[technology])
        plant = (
            f"{technology},{chance.uniform(5, 24):.1f},{chance.randint(2015, 2021)},{chance.randint(15, 30)}"
        )
        loan = f"{chance.uniform(0.4, 0.8):.2f},{chance.uniform(0.08, 0.13):.4f}" if number % 2 else ","
        rows.append(
            f"Project {number},{plant},{capex:.0f},{output:.4f},{chance.uniform(0.1, 0.14):.4f},{loan}"
        )
    return "\n".join(rows)


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        Path(name, "projects.csv").write_text(invented_table(PROJECTS))
        commands = [[*RUMODEL, "run", "wind"], [*RUMODEL, "portfolio", "projects.csv"]]
        one, many = compare_commands(commands, Path(name), repeats=3)
    print(
        f"One project: {one.seconds:.2f} s. {PROJECTS:,} projects: {many.seconds:.2f} s, {many.megabytes:.0f} MB"
    )
    report(Figure(f"{PROJECTS:,} projects, in times one run", many.seconds / one.seconds, 5))


if __name__ == "__main__":
    main()
