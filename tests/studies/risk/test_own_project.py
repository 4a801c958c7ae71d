"""Risk on a project of format 2, which centres on the project."""

import numpy as np
import openpyxl
import pytest

import rumodel
from rumodel.core.resources import TEMPLATES
from tests.support.plants import NEW_BID, run

OPERATING = TEMPLATES / "operating.toml"
PLAIN = {"scenarios": None, "grid": None}


@pytest.fixture(scope="module")
def farm():
    return rumodel.risk(rumodel.load(OPERATING, PLAIN), draws=4000)


def test_it_centres_on_the_project_and_takes_no_chance_on_what_is_built(farm):
    found = farm.to_dict()
    assert (found["indicator"], found["base"]["capacity"]) == (
        "value",
        run(OPERATING).indicators["capacity"]["value"],
    )
    assert found["monte_carlo"]["capacity"]["mean"] == pytest.approx(found["base"]["capacity"], rel=0.02)
    random = {name for name, factor in found["factors"].items() if factor["random"]}
    assert random == {"electricity_price", "inflation", "base_rate", "capacity_factor", "opex"}


@pytest.mark.parametrize("number", [1, 77, 3999])
def test_a_draw_is_a_run_with_the_loan_held_and_the_past_as_it_was(farm, number):
    drawn, base = rumodel.run(farm.draw(number)), farm.base.lines
    at = farm.draws.index.get_loc(number)
    assert drawn.indicators["capacity"]["value"] == pytest.approx(
        farm.simulation.npv["capacity"][at], rel=1e-9
    )
    assert drawn.indicators["capacity"]["min_dscr"] == pytest.approx(
        farm.simulation.min_dscr["capacity"][at], rel=1e-9
    )
    assert list(drawn.lines["capacity.debt_repayment"]) == pytest.approx(
        list(base["capacity.debt_repayment"])
    )
    for line in ("generation", "opex", "electricity_price", "base_rate"):
        assert list(drawn.lines[line].loc[2021:2026]) == pytest.approx(list(base[line].loc[2021:2026]))


def test_the_chance_of_breaching_the_covenant(farm):
    covers, found = farm.simulation.min_dscr["capacity"], farm.to_dict()["min_dscr"]["capacity"]
    assert 0 < found["chance_below_covenant"] == np.mean(covers < 1.2)
    assert np.mean(covers > found["p10"]) == pytest.approx(0.9, abs=0.001)


def test_the_report_fits_a_screen_and_leads_with_the_answer(farm):
    lines = repr(farm).splitlines()
    assert len(lines) < 25
    assert lines[1].startswith("Mean enterprise value is")
    assert any("90% of draws are better (a lender's P90)" in line for line in lines)


def test_the_draws_are_the_same_for_any_number_of_threads(farm):
    for threads in (1, 3):
        again = rumodel.risk(farm.plan.project, draws=4000, chunk_size=700, threads=threads)
        assert again.draws.equals(farm.draws)


def test_a_later_auction_has_no_decision_tree():
    decision = rumodel.risk(NEW_BID, draws=200).to_dict()["decision"]
    assert (decision["verdict"], "2013 rules" in decision["reason"]) == (None, True)


def test_the_four_fuzzy_cases_stand_side_by_side(tmp_path):
    result = rumodel.risk("wind", draws=200)
    workbook = openpyxl.load_workbook(result.to_excel(tmp_path / "risk.xlsx"), data_only=True, read_only=True)
    shown = [cell for row in workbook["Fuzzy cases"].values for cell in row if isinstance(cell, float)]
    for case in (1, 3, 4, 5):
        assert (
            pytest.approx(rumodel.risk("wind", case=case, draws=200).fuzzy["premium"]["option_value"])
            in shown
        )
