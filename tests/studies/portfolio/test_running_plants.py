"""A portfolio of project files: its sums, its combined cover, and what a row never takes from its base."""

import pickle
import shutil

import pandas as pd
import pytest

import rumodel
from tests.support.plants import CASES, FARM, said

TODAY = CASES / "plant-today.toml"
NO_CASES = {"scenarios": None}


@pytest.fixture(scope="module")
def runs():
    no_loan = {"debt": None, "project.capacity_mw": 30, "project.name": "No loan"}
    return [
        rumodel.run(rumodel.load(source, NO_CASES | changes))
        for source, changes in ((TODAY, {}), (FARM, {}), (FARM, no_loan))
    ]


@pytest.fixture(scope="module")
def fleet(runs):
    return rumodel.portfolio(runs)


def summed(runs, line):
    return pd.concat([run.lines[f"capacity.{line}"] for run in runs], axis="columns").sum(axis="columns")


def test_two_files_add_up_to_their_check_values(cli):
    content = cli("portfolio", TODAY, FARM, "--json").json
    totals = content["totals"]["capacity"]
    assert totals["equity_value"] / 1e6 == pytest.approx(2989.71 + 3470.36, abs=0.01)
    assert totals["debt_at_date"] == pytest.approx(4.4e9 + 4.5e9)
    assert totals["value"] - totals["net_debt"] == pytest.approx(totals["equity_value"])
    assert (content["rank_by"], content["valuation_date"]) == ("value", "2026-12-31")
    assert [project["file"] for project in content["projects"]] == [str(FARM), str(TODAY)]
    assert content["dscr"]["capacity"]["2026"] is None
    assert min(filter(None, content["dscr"]["capacity"].values())) == totals["min_dscr"]


def test_the_combined_dscr_is_all_cash_over_all_debt_service(runs, fleet):
    service = summed(runs, "debt_service").loc[2027:2034]
    assert fleet.dscr["capacity"].dropna().to_dict() == pytest.approx(
        (summed(runs, "cfads") / service).dropna().to_dict()
    )
    borrowers = fleet.debt["capacity"]["borrowers_dscr"]
    assert borrowers[2027] == pytest.approx(summed(runs[:2], "cfads")[2027] / service[2027])
    assert borrowers[2034] == pytest.approx(runs[0].lines["capacity.dscr"][2034])  # the farm has repaid
    for table, line in (
        (fleet.cash_flow["capacity"], "cash_flow"),
        (fleet.debt["capacity"]["debt_balance"], "debt_balance"),
    ):
        assert table.tolist() == pytest.approx(summed(runs, line).loc[2019:].tolist())
    assert [caveat.code for caveat in fleet.ranked.caveats] == ["indicative"]


def test_one_plant_has_its_own_dscr(runs):
    assert rumodel.portfolio(runs[0]).totals["capacity"]["min_dscr"] == pytest.approx(1.3166, abs=5e-5)


def test_different_dates_are_a_warning_that_names_the_key(runs):
    result = rumodel.portfolio([runs[0], runs[1].project.changed({"valuation.date": "2027-12-31"})])
    assert said(result, "different dates", "valuation.date", "2027-12-31")
    assert result.to_dict()["valuation_date"] is None
    assert result.dscr["capacity"].first_valid_index() == 2028


def test_a_plant_with_no_date_is_named_and_left_out_of_the_values(runs):
    result = rumodel.portfolio(
        [runs[0], rumodel.load("wind", {"format": 1, "debt": {"share": 0.5, "rate": 0.1}})]
    )
    assert result.totals["capacity"]["value"] / 1e6 == pytest.approx(6749.71, abs=0.005)
    assert said(result, "no valuation.date: Wind, 10 MW")
    assert said(result, "CFADS of some projects to the EBITDA of others")
    assert "projects: 1 of 2" in repr(result)


def test_a_figure_that_one_plant_lacks_has_no_sum(runs):
    result = rumodel.portfolio([runs[0], runs[1].project.changed({"finance.cost_of_equity": None})])
    assert result.to_dict()["totals"]["capacity"]["equity_dcf"] is None


def test_one_file_twice_is_refused_and_a_copy_is_named(tmp_path):
    with pytest.raises(rumodel.InputError, match="given twice"):
        rumodel.portfolio([FARM, CASES / ".." / "cases" / FARM.name])
    result = rumodel.portfolio([FARM, shutil.copy(FARM, tmp_path / "copy.toml")])
    assert said(result, "(farm.toml) and Wind, 90 MW (copy.toml) have the same NPV")


def test_a_table_and_files_make_one_portfolio(runs):
    table = pd.DataFrame({"name": ["Planned"], "capacity_factor": [{2017: 0.27, 2030: 0.27}]})
    result = rumodel.portfolio([table, runs[0]], "wind")
    assert [(member.name, member.row) for member in result.ranked.members] == [
        ("Planned", 2),
        ("Wind, 100 MW (plant-today.toml)", None),
    ]
    assert result.ranking["capacity.npv"][1] == pytest.approx(34_545_700, abs=100)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ((FARM, TODAY), rumodel.InputError, "as one list"),
        (([],), rumodel.InputError, "0 are given"),
        ((["a.csv", "b.csv"],), rumodel.InputError, "both taken for tables"),
        (([FARM, 5],), TypeError, "file must be"),
        (("a.csv", 5), TypeError, "base must be"),
    ],
)
def test_wrong_arguments_are_named(arguments, error, message):
    with pytest.raises(error, match=message):
        rumodel.portfolio(*arguments)


def test_one_plants_record_is_not_set_for_all(cli):
    done = cli("portfolio", TODAY, FARM, "--set", "accounts.cash_rub=1e6")
    assert (done.code, "is a record of one plant" in done.err) == (2, True)


@pytest.fixture(scope="module")
def metered():
    return rumodel.load(TODAY, NO_CASES, generation=pd.Series({2024: 250e6, 2025: 150e6}, name="generation"))


def test_another_plant_takes_none_of_the_bases_records(metered):
    table = pd.DataFrame({"name": ["Other"], "capacity_mw": [100], "capacity_factor": [0.33]})
    result = rumodel.portfolio(table, metered)
    bare = dict.fromkeys(("actuals", "accounts", "debt", "scenarios")) | {"project.capacity_factor": 0.33}
    alone = rumodel.run(rumodel.load(TODAY, bare)).indicators["capacity"]
    assert result.ranking.loc[1, ["capacity.value", "capacity.equity_value"]].tolist() == pytest.approx(
        alone[["value", "equity_value"]].tolist()
    )
    assert said(result, "does not take", "project.generation", "accounts.cash_rub", "It has no loan")


def test_a_row_may_give_records_of_its_own(metered):
    row = {
        "capacity_mw": 50,
        "accounts.year": 2026,
        "accounts.cash_rub": 1e8,
        "debt.balance_rub": {2026: 2e9},
    }
    (member,) = rumodel.portfolio(pd.DataFrame([row]), metered).ranked.members
    assert member.figures["capacity.net_debt"] == pytest.approx(1.9e9)
    assert member.project.settings.accounts.model_fields_set == {"year", "cash_rub"}
    assert member.project.settings.debt.repayment_rub is None


def test_the_bases_own_plant_on_other_terms_keeps_its_records(metered):
    result = rumodel.portfolio(pd.DataFrame({"name": ["Dearer"], "valuation.spread": [0.05]}), metered)
    alone = rumodel.run(metered.changed({"valuation.spread": 0.05})).indicators["capacity"]
    assert result.totals["capacity"]["equity_value"] == pytest.approx(alone["equity_value"])
    assert said(result, "the base project's own")


def test_a_premium_that_is_not_compared_is_nowhere(fleet):
    base = rumodel.load("wind", {"finance.compare_premium": False})
    table = pd.DataFrame(
        [{"technology": "wind", "commissioning_year": 2016, "capacity_mw": 20, "capex": 60_000}]
    )
    for result in (fleet, rumodel.portfolio(table, base), rumodel.auction(table, base)):
        texts = [cell.value for sheet in result.to_book().sheets for cell in sheet.cells.values()]
        assert "premium" not in (repr(result) + str(texts) + str(result.to_dict())).lower()


def test_the_result_pickles_and_its_tables_are_copies(fleet):
    totals, before = fleet.totals, fleet.totals["capacity"]["value"]
    totals.iloc[:] = 0
    assert pickle.loads(pickle.dumps(fleet)).totals["capacity"]["value"] == before
