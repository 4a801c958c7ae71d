"""A table of 1,000 projects, and 100 project files, in `portfolio` against one `rumodel run`, with workbooks."""

from __future__ import annotations

import random
import re
import tempfile
from pathlib import Path

from benchmarks.measure import RUMODEL, Figure, compare_commands, report
from rumodel.core.resources import TEMPLATES

PROJECTS, FILES = 1000, 100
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


def invented_files(count: int, folder: Path) -> list[str]:
    """Running plants like the operating template, with its loan, scenarios and table."""
    chance, template = random.Random(1), (TEMPLATES / "operating.toml").read_text(encoding="utf-8")
    for number in range(count):
        text = template
        own = {
            "name": f'"Plant {number}"',
            "capacity_factor": chance.uniform(0.25, 0.34),
            "life_years": chance.randint(20, 30),
        }
        for key, value in own.items():
            text, found = re.subn(rf"(?m)^{key} = .*", f"{key} = {value}", text, count=1)
            assert found, key
        (folder / f"plant-{number}.toml").write_text(text, encoding="utf-8")
    return [f"plant-{number}.toml" for number in range(count)]


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        Path(name, "projects.csv").write_text(invented_table(PROJECTS))
        files = invented_files(FILES, Path(name))
        arguments = (["run", "wind"], ["portfolio", "projects.csv"], ["run", files[0]], ["portfolio", *files])
        one, rows, one_file, many = compare_commands(
            [[*RUMODEL, *each] for each in arguments], Path(name), repeats=3
        )
    print(f"run wind: {one.seconds:.2f} s. {PROJECTS:,} rows: {rows.seconds:.2f} s, {rows.megabytes:.0f} MB")
    print(f"One file: {one_file.seconds:.2f} s. {FILES} files: {many.seconds:.2f} s, {many.megabytes:.0f} MB")
    report(
        Figure(f"{PROJECTS:,} rows, in times one run", rows.seconds / one.seconds, 5),
        Figure(f"{FILES} files, in times the run of one", many.seconds / one_file.seconds, 3),
    )


if __name__ == "__main__":
    main()
