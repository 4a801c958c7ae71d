import gc
import json
import os
import shutil
import subprocess
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import settings

from rumodel.cli.app import main

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as the program does; test workers share the cores
os.environ["RUMODEL_DEBUG"] = "1"  # a crash must not pass for a refusal
gc.set_threshold(200_000)  # as the program does
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--sweeps", action="store_true", help="run the long sweeps too, as CI does")


def pytest_collection_modifyitems(config, items):
    seen = Counter()
    for item in items:
        seen[item.function] += 1
        sweep = item.get_closest_marker("sweep")
        if sweep and seen[item.function] > sweep.kwargs.get("keep", 0) and not config.getoption("--sweeps"):
            item.add_marker(pytest.mark.skip(reason="a long sweep: pass --sweeps"))


def require(found, reason):
    """Skip where an outside tool is missing, except in CI, which installs them all."""
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    return found


@pytest.fixture(scope="session")
def samples():
    """The folder of real downloads, which carry no licence and so are not in the repository."""
    folder = Path(__file__).parents[2] / "shared" / "samples"
    if not folder.is_dir():  # in CI too, which must pass in a plain clone
        pytest.skip("the real sample files are not beside the checkout")
    return folder


@pytest.fixture(scope="session")
def soffice():
    return require(shutil.which("soffice"), "LibreOffice is not installed")


@pytest.fixture(scope="session")
def workbook_font():
    """Calibri, or Carlito with the same widths. In a wider font LibreOffice shrinks the page to fit."""
    fc_match = require(shutil.which("fc-match"), "fontconfig is not installed, so the fonts are not known")
    family = subprocess.check_output([fc_match, "Calibri", "family"], text=True).strip()
    require(family in {"Calibri", "Carlito"}, "neither the font Calibri nor Carlito is installed")


@dataclass
class Finished:
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out, parse_constant=pytest.fail)


@pytest.fixture
def cli(tmp_path, monkeypatch, capsys):
    """Runs a rumodel command line in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        with pytest.raises(SystemExit) as ended:
            main([str(argument) for argument in arguments])
        return Finished(ended.value.code or 0, *capsys.readouterr())

    return run
