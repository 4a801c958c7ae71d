"""Files of every released format still open, whole.

The workbook was written from the project file; its CAPEX was then changed to 90,000, and LibreOffice
recalculated and saved it. The expected figures are LibreOffice's.
"""

from pathlib import Path

import openpyxl
import pytest

import rumodel
from rumodel.core.version import PROJECT_FORMAT, WORKBOOK_FORMAT

FIXTURES = Path(__file__).parent / "fixtures"
EDIT = {"project.capex_rub_per_kw": 90_000}

pytestmark = pytest.mark.parametrize("version", range(1, max(PROJECT_FORMAT, WORKBOOK_FORMAT) + 1))


def saved_figure(workbook, name):
    ((sheet, cell),) = workbook.defined_names[name].destinations
    return workbook[sheet][cell.replace("$", "")].value


@pytest.mark.parametrize(("file", "changes"), [("project.toml", EDIT), ("project.xlsx", {})])
def test_it_gives_the_figures_that_it_gave_then(version, file, changes):
    folder = FIXTURES / f"format-{version}"
    result = rumodel.run(rumodel.load(folder / file, changes))
    workbook = openpyxl.load_workbook(folder / "project.xlsx", data_only=True, read_only=True)
    for scheme in ("capacity", "premium"):
        for name in ("npv", "irr", "min_dscr", "equity_npv"):
            expected = saved_figure(workbook, f"out_{scheme}_{name}")
            assert result.indicators[scheme][name] == pytest.approx(expected, rel=1e-9)
    workbook.close()


def test_the_workbook_holds_the_whole_project_and_audits_clean(version):
    folder = FIXTURES / f"format-{version}"
    from_file, from_workbook = (
        rumodel.load(folder / "project.toml", EDIT),
        rumodel.load(folder / "project.xlsx"),
    )
    assert from_workbook.settings == from_file.settings
    assert [file.name for file in from_workbook.files] == ["prices.csv"]
    audit = rumodel.audit(folder / "project.xlsx")
    assert audit.ok
    assert list(audit.inputs["key"]) == list(EDIT)
