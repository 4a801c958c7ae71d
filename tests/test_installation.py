"""rumodel runs outside the checkout: from a built wheel, and from a git URL."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.conftest import require
from tests.support.plants import CASES

ROOT = Path(__file__).parents[1]


def run(*command, **options):
    finished = subprocess.run([str(part) for part in command], capture_output=True, text=True, **options)
    assert finished.returncode == 0, finished.stderr
    return finished.stdout


def wheel(folder):
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, ROOT)  # by way of the sdist
    return next(folder.glob("*.whl"))


def git_url(_):
    require((ROOT / ".git").exists(), "this is not a git checkout")
    return f"git+{ROOT.as_uri()}"


@pytest.mark.sweep(keep=1)
@pytest.mark.parametrize("source", [wheel, git_url])
def test_an_installed_copy_values_a_running_plant(source, tmp_path):
    site = tmp_path / "site"
    install = ["install", "--no-deps", "--no-index", "--no-build-isolation", "--target", site]
    run(sys.executable, "-m", "pip", *install, source(tmp_path / "dist"))
    outside = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(site)}}
    where = run(sys.executable, "-c", "from rumodel.core.resources import DATA; print(DATA)", **outside)
    assert Path(where.strip()) == site / "rumodel" / "data"

    script = next(path for path in site.glob("*/rumodel*") if path.stem == "rumodel" and path.is_file())
    run(script, "init", "--template", "operating", **outside)
    files = [
        "--generation",
        CASES / "output" / "eleven-months.csv",
        "--inflation",
        CASES / "series" / "ranges.csv",
    ]
    content = json.loads(
        run(script, "run", "operating.toml", *files, "--json", "-o", "plant.xlsx", **outside)
    )
    assert content["lines"]["metered_output"]["2026"] == 144_288_000
    assert content["lines"]["inflation"]["2027"] == pytest.approx((0.05 + 0.06) / 2)
    figures = content["indicators"]["capacity"]
    assert figures["value"] - figures["equity_value"] == pytest.approx(4.2e9 - 600e6)
    assert (tmp_path / "plant.xlsx").exists()
