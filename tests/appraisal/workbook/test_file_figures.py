"""An edit that would make a run take other figures from its files never leaves the old ones in silence."""

import datetime
import math

import pytest

import rumodel
from rumodel.appraisal.readback.edits import Edit
from rumodel.appraisal.readback.reading import edited_project, written_project
from rumodel.core.resources import TEMPLATES
from rumodel.core.units import day_number
from rumodel.model import inputs
from rumodel.sheets.saved import SavedWorkbook
from tests.support.packages import Package
from tests.support.plants import CASES
from tests.support.spreadsheet import resave

DEAL = CASES / "deal" / "deal.toml"
SEPTEMBER = {"valuation.date": "2026-09-30", "valuation.shareholder_loan_rub": 1.2e9}
JUNE = (inputs.valuation_date, None, day_number(datetime.date(2026, 6, 30)))
LOAN = (inputs.stated_shareholder_loan, None, 1.1e9)
RETYPED = [
    (inputs.cash_at_date, None, 8e8),
    (inputs.debt_at_date, None, 4.72e9),
    (inputs.working_capital_at_date, None, math.nan),
]


def stale(project, typed):
    written = written_project(rumodel.run(project))
    edits = [Edit(line, year, None, math.nan, value) for line, year, value in typed]
    values = written.edited(edits)
    return (
        [line.name for line in written.model if "stale" in line.name and values.number(line)],
        written,
        edits,
    )


@pytest.mark.parametrize(
    ("changes", "typed", "cure", "code"),
    [
        ({}, LOAN, [(inputs.actual_debt, 2025, 5.1e9)], "stale_bank_debt"),
        (SEPTEMBER, JUNE, RETYPED, "stale_balances"),
    ],
)
def test_figures_of_the_accounts_must_be_retyped(changes, typed, cure, code):
    project = rumodel.load(DEAL, changes)
    raised, written, edits = stale(project, [typed])
    assert raised == [f"alert.{code}"]
    with pytest.raises(rumodel.InputError) as refused:
        edited_project(project, written, edits)
    assert refused.value.messages[0].code == code
    assert stale(project, [typed, *cure])[0] == stale(project, [])[0] == []


@pytest.mark.parametrize(("day", "is_stale"), [("2026-09-30", True), ("2027-03-31", False)])
def test_a_date_that_moves_across_zeros_on_the_meter(tmp_path, day, is_stale):
    rows = (f"2026-{month:02},{19700 if month < 6 else 0}" for month in range(1, 13))
    (tmp_path / "output.csv").write_text("\n".join(["month,output MWh", *rows]))
    project = rumodel.load(TEMPLATES / "operating.toml", generation=tmp_path / "output.csv")
    typed = (inputs.valuation_date, None, day_number(datetime.date.fromisoformat(day)))
    assert stale(project, [typed])[0] == ["alert.stale_metering"] * is_stale


@pytest.mark.sweep
def test_the_alert_is_live_in_libreoffice(soffice, tmp_path):
    written = rumodel.run(rumodel.load(DEAL, SEPTEMBER)).to_excel(tmp_path / "deal.xlsx")
    package = Package(written)
    package.cell(package.saved.named("in_accounts_shareholder_loan_rub")[0], "<v>1100000000</v>")
    paths = [
        Package(written).without_results().save(tmp_path / "same.xlsx"),
        package.without_results().save(tmp_path / "edited.xlsx"),
    ]
    saved = map(SavedWorkbook, resave(soffice, paths, tmp_path / "out"))
    assert [each.value(each.named("out_refusals")[0]) for each in saved] == [0, 1]
