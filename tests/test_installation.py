"""rumodel runs outside the checkout: from a built wheel, and from a git URL."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.conftest import require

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


@pytest.mark.parametrize("source", [wheel, git_url])
def test_an_installed_copy_has_its_data_and_templates(source, tmp_path):
    site = tmp_path / "site"
    install = ["install", "--no-deps", "--no-index", "--no-build-isolation", "--target", site]
    run(sys.executable, "-m", "pip", *install, source(tmp_path / "dist"))
    outside = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(site)}}
    where = run(sys.executable, "-c", "from rumodel.core.resources import DATA; print(DATA)", **outside)
    assert Path(where.strip()) == site / "rumodel" / "data"

    script = next(path for path in site.glob("*/rumodel*") if path.stem == "rumodel" and path.is_file())
    run(script, "init", "--template", "wind", **outside)
    content = json.loads(run(script, "run", "wind.toml", "--json", "-o", "wind.xlsx", **outside))
    assert content["lines"]["capacity_price"]["2017"] == pytest.approx(975.92, abs=0.005)
    assert (tmp_path / "wind.xlsx").exists()
