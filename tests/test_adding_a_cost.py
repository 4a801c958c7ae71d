"""The recipe for a new cost in docs/architecture.md, carried out on a copy of the package."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

from tests.support.plants import FARM, run

ROOT = Path(__file__).parents[1]
LEASE = 30e6
SCRIPT = """
import json, rumodel
from rumodel.project.keys_page import with_key_tables
from tests.support.spreadsheet import edit

result = rumodel.run("farm.toml")
result.to_excel("farm.xlsx")
read_back = rumodel.run(edit("farm.xlsx", "edited.xlsx", {"in_land_lease_rub": 45e6}))
print(json.dumps({
    "run": result.to_dict(),
    "statements": list(result.statements["capacity"]),
    "read_back": read_back.lines["land_lease"][2030],
    "explained": str(rumodel.explain(result, "ebitda", year=2030, depth=2)),
    "keys": with_key_tables("<!-- keys: project -->\\n"),
}))
"""


def apply_recipe(folder):
    """Each `diff` block names a file, and has lines to add after a line that is there."""
    recipe = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8").partition("## Add a cost")[2]
    steps = re.findall(r"```diff\n--- (.*?)\n (.*?)\n(\+.*?)```", recipe.partition("\n## ")[0], re.DOTALL)
    for name, anchor, added in steps:
        path = folder / name
        source = path.read_text(encoding="utf-8")
        assert source.count(f"{anchor}\n") == 1
        path.write_text(
            source.replace(f"{anchor}\n", f"{anchor}\n" + re.sub(r"(?m)^\+", "", added)), encoding="utf-8"
        )
    return len(steps)


def test_a_cost_that_is_added_in_two_places_is_found_everywhere(tmp_path):
    for name in ("rumodel", "data", "templates"):
        shutil.copytree(ROOT / name, tmp_path / name)
    assert apply_recipe(tmp_path) == 2
    (tmp_path / "farm.toml").write_text(
        FARM.read_text().replace("[project]", f"[project]\nland_lease_rub = {LEASE}")
    )
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(str, (tmp_path, ROOT)))}
    finished = subprocess.run(
        [sys.executable, "-c", SCRIPT], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    assert finished.returncode == 0, finished.stderr
    found = json.loads(finished.stdout)

    # The same sums, typed as one-off costs, are the separate calculation.
    lease = LEASE * run(FARM).lines["running"].loc[2019:]
    lease[2033] += 400e6
    expected = run(FARM, {"project.other_costs_rub": lease})
    for name in ("lcoe", "value", "npv", "min_dscr"):
        assert found["run"]["indicators"]["capacity"][name] == pytest.approx(
            expected.indicators["capacity"][name]
        )
    assert found["run"]["lines"]["capacity.net_profit"]["2030"] == pytest.approx(
        expected.lines["capacity.net_profit"][2030]
    )
    assert "land_lease" in found["statements"]
    checks = [error for name, error in found["run"]["values"].items() if name.startswith("check.")]
    assert len(checks) > 10
    assert max(map(abs, checks)) < 1e-9
    assert found["read_back"] == 45e6
    assert "Land lease" in found["explained"]
    assert "`land_lease_rub`" in found["keys"]
    workbook = openpyxl.load_workbook(tmp_path / "farm.xlsx", read_only=True)
    for sheet in ("Summary", "Inputs", "Operations", "Statements"):
        assert any("Land lease" in str(cell) for row in workbook[sheet].values for cell in row), sheet
    workbook.close()
