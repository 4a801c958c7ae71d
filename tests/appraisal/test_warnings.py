"""Headlines that could mislead, and values taken over from another plant."""

import math

import pytest

import rumodel
from tests.support.plants import CASES, FARM, run, said, warned

PROJECTS = CASES / "projects"
BIDS = "name,technology,commissioning_year,capacity_mw,bid_capex_rub_per_kw,localization\n"


def test_of_two_roots_the_one_that_agrees_with_the_npv_is_shown():
    result = run(PROJECTS / "two-roots.toml")
    assert result.indicators["capacity"]["equity_irr"] == pytest.approx(0.5719, abs=5e-5)
    assert "-0.46%" in warned(result, "several_equity_irrs")[0]


def test_a_full_loan_has_no_equity_irr():
    result = run(PROJECTS / "full-loan.toml")
    assert math.isnan(result.indicators["capacity"]["equity_irr"])
    assert warned(result, "full_loan")
    assert result.to_dict()["values"]["alert.full_loan"] == 1


def test_years_of_negative_cover_are_named():
    assert not warned(run(PROJECTS / "loss-years.toml"), "negative_cover")  # that loan is repaid before them
    result = run(PROJECTS / "loss-years.toml", {"debt.target_dscr": None, "debt.share": 0.1})
    negative = result.lines.index[result.lines["capacity.cover"] < 0]
    (warning,) = warned(result, "negative_cover", "Capacity mechanism")
    assert all(str(year) in warning for year in negative[[0, -1]])
    assert result.to_dict()["values"]["alert.low_cover"] == 1


def test_what_holds_for_both_schemes_is_said_once():
    assert len(warned(run("wind", {"debt": {"share": 1, "rate": 0.1}}), "full_loan")) == 1


@pytest.mark.parametrize(
    ("changes", "code", "alert"),
    [
        ({"debt": {"share": 0.5, "rate": 0.1}}, "no_cost_of_equity", "equity_rate"),
        ({"project.capex_rub_per_kw": 65}, "out_of_range", "out_of_range"),
        ({"project.capex_schedule": {2014: 0.2, 2015: 0.8}}, "early_capex", "early_capex"),
    ],
)
def test_a_warning_has_its_live_alert(changes, code, alert):
    for own, is_there in (({}, False), (changes, True)):
        result = run("wind", own)
        assert (bool(warned(result, code)), result.to_dict()["values"][f"alert.{alert}"]) == (
            is_there,
            is_there,
        )


def test_a_solar_bid_at_winds_output_is_warned_of():
    base = rumodel.load("wind", {"project.capacity_factor": 0.3})
    assert said(rumodel.auction(PROJECTS / "solar-bid.csv", base), "project.capacity_factor = 0.3")


def test_a_row_paid_on_the_bases_bid_is_warned_of(tmp_path):
    base = rumodel.load("wind", {"project.bid_capex_rub_per_kw": 64_000})
    (tmp_path / "rows.csv").write_text("name,capex_rub_per_kw\nCheap,50000\n")
    assert said(rumodel.portfolio(tmp_path / "rows.csv", base), "project.bid_capex_rub_per_kw = 64,000")


def test_a_late_bid_needs_its_auction_year(tmp_path):
    (tmp_path / "bids.csv").write_text(BIDS + "A,wind,2029,100,100000,70%\n")
    with pytest.raises(rumodel.InputError, match="auction_year"):
        rumodel.auction(tmp_path / "bids.csv")
    assert warned(
        run("wind", {"project.commissioning_year": 2026, "project.auction_year": 2020}), "late_for_2013_rules"
    )


def test_the_new_keys_work_in_a_portfolio(tmp_path):
    (tmp_path / "rows.csv").write_text(
        "name,delay_months,valuation.date,debt.fee\nA,5,2026-12-31,1%\nB,9,2027-12-31,2%\n"
    )
    projects = rumodel.portfolio(tmp_path / "rows.csv", rumodel.load(FARM), rank_by="value").to_dict()[
        "projects"
    ]
    later = run(FARM, {"project.delay_months": 9, "valuation.date": "2027-12-31", "debt.fee": 0.02})
    values = {row["name"]: row["indicators"]["capacity"]["value"] for row in projects}
    assert values == pytest.approx({"A": 7415.33e6, "B": later.indicators["capacity"]["value"]}, abs=5e3)


def test_a_workbook_run_as_another_technology_settles_again_or_warns(tmp_path):
    solar = {"project.technology": "solar", "project.capex_rub_per_kw": 100_000}
    left_out = {"project.average_bid_capex_rub_per_kw": None}
    settled = run(run("wind", left_out).to_excel(tmp_path / "settled.xlsx"), solar)
    assert settled.indicators.equals(run("wind", left_out | solar).indicators)
    stated = run(run("wind").to_excel(tmp_path / "stated.xlsx"), solar)
    assert warned(stated, "taken_from_another_plant", "project.average_bid_capex_rub_per_kw")


@pytest.mark.parametrize(
    ("line", "message"),
    [('name = "Kola\\base case"', "backslash"), (".".join(["a"] * 2000) + " = 1", "deep")],
    ids=["control character", "deep key"],
)
def test_a_hostile_project_file_is_refused(cli, tmp_path, line, message):
    (tmp_path / "p.toml").write_text(FARM.read_text().replace("[project]", "[project]\n" + line))
    finished = cli("run", "p.toml")
    assert (finished.code, message in finished.err, list(tmp_path.glob("*.xlsx"))) == (2, True, [])


def test_timing_says_first_that_it_is_not_the_projects_value():
    project = rumodel.load(PROJECTS / "two-roots.toml")
    npv = rumodel.run(project).indicators["capacity"]["npv"]
    first = rumodel.options.timing(project=project).answer[0]
    assert first.startswith("This is not the project's value")
    assert f"{npv / 1e6:,.1f}" in first
