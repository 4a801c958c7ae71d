"""The lines behind the defaults are live: after an edit, LibreOffice equals a run of the file with that edit."""

import pandas as pd
import pytest

import rumodel
from rumodel.appraisal.workbook import build_workbook
from rumodel.model.operations import total_capex
from tests.support.plants import OLD_SOLAR, run
from tests.support.spreadsheet import disagreements, edit, read_values, recalculating, resave

OUTPUT = pd.Series([24_000.0, 21_000.0], [2025, 2026], name="Output, MWh")
RUNNING = {
    "project.capacity_factor": None,
    "project.degradation": 0.005,
    "finance.cost_of_equity": 0.2,
    "accounts": {"year": 2026, "working_capital_rub": 6e7},
    "multipliers.inflation": 1.2,
    "multipliers.base_rate": 1.1,
}
PLANNED = {
    "valuation": None,
    "project.bid_capex_rub_per_kw": None,
    "scenarios": {"overrun": {"project.capex_rub_per_kw": 108_000}, "inflated": {"multipliers.capex": 1.04}},
}
SHEETS = ("Market", "Operations", "Cash flow capacity", "Valuation", "Scenarios")
# Each case: the project's changes, what is typed into its workbook, and the same in the project file.
EDITS = {
    "as written": (RUNNING, {}, {}),
    "what the mean and the share rest on": (
        RUNNING,
        {"in_degradation": 0.02, "in_accounts_working_capital_rub": 9e7},
        {"project.degradation": 0.02, "accounts.working_capital_rub": 9e7},
    ),
    "typed over": (
        RUNNING,
        {"in_capacity_factor": 0.16, "in_working_capital_days": 10},
        {"project.capacity_factor": 0.16, "finance.working_capital_days": 10},
    ),
    "switches": (
        RUNNING,
        {"in_run_at_a_loss": 1, "in_price_follows_inflation": 0, "in_valuation_indicative": 1},
        {
            "finance.run_at_a_loss": True,
            "market.price_follows_inflation": False,
            "valuation.indicative": True,
        },
    ),
    "a bid that is held": (PLANNED, {"in_capex_rub_per_kw": 100_000}, {"project.capex_rub_per_kw": 100_000}),
    "a bid that follows": (PLANNED, {"in_bid_follows_capex": 1}, {"project.bid_follows_capex": True}),
}


def result_of(changes):
    return run(OLD_SOLAR, changes, generation=OUTPUT)


@pytest.fixture(scope="module")
def recalculated(soffice, tmp_path_factory):
    folder, paths = tmp_path_factory.mktemp("defaults"), []
    for number, (changes, typed, _) in enumerate(EDITS.values()):
        written = result_of(changes).to_excel(folder / f"written-{number}.xlsx")
        paths.append(folder / f"edited-{number}.xlsx")
        edit(written, paths[-1], typed)
    return dict(zip(EDITS, resave(soffice, paths, folder / "saved"), strict=True))


@recalculating
@pytest.mark.parametrize("case", EDITS)
def test_libreoffice_and_the_read_back_equal_the_edited_project(recalculated, case):
    changes, _, edited = EDITS[case]
    expected, found = result_of(changes | edited), read_values(recalculated[case])
    book = build_workbook(expected, "en").book
    differing = disagreements(book, found, expected.values.number(total_capex))
    assert {sheet.name for sheet in book.sheets} > set(SHEETS)
    assert [cell for cell in differing if cell.partition(" row")[0] in SHEETS][:5] == []
    assert found["Summary", 0, 0] == repr(expected).splitlines()[0]
    read_back = rumodel.run(recalculated[case])
    pd.testing.assert_frame_equal(read_back.scenarios, expected.scenarios, rtol=1e-9)
