"""A workbook of another plant or another valuation date is kept, not overwritten."""

import os
import shutil
from datetime import datetime

import pytest

import rumodel
from tests.support.packages import FIXTURES


def names(folder):
    return sorted(path.name for path in folder.iterdir())


def test_last_quarters_workbook_is_kept_under_its_date(cli, tmp_path):
    old = FIXTURES / "release-0.3" / "project.xlsx"
    shutil.copyfile(old, "farm.xlsx")
    later = [old.with_suffix(".toml"), "--set", "valuation.date=2027-03-31", "-o", "farm.xlsx"]
    assert "is kept as farm-2026-12-31.xlsx" in cli("run", *later).out
    assert (tmp_path / "farm-2026-12-31.xlsx").read_bytes() == old.read_bytes()

    assert "is kept" not in cli("run", *later, "--set", "multipliers.opex=1.1").out
    assert names(tmp_path) == ["farm-2026-12-31.xlsx", "farm.xlsx"]


@pytest.mark.sweep
def test_another_plants_workbook_is_kept_under_the_day_it_was_written_and_replaces_no_other(cli, tmp_path):
    written = datetime(2026, 5, 4, 12).timestamp()
    os.utime(rumodel.run("wind").to_excel("plant.xlsx"), (written, written))
    with pytest.warns(UserWarning, match=r"plant-2026-05-04\.xlsx"):
        os.utime(rumodel.run("solar").to_excel("plant.xlsx"), (written, written))
    finished = cli("run", "hydro", "--json", "-o", "plant.xlsx")
    assert "plant-2026-05-04-2.xlsx" in finished.err
    assert finished.json["indicators"]
    kept = {name: rumodel.load(name).settings.project.technology for name in names(tmp_path)}
    assert kept == {
        "plant-2026-05-04.xlsx": "wind",
        "plant-2026-05-04-2.xlsx": "solar",
        "plant.xlsx": "hydro",
    }
