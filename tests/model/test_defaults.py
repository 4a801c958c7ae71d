"""What a project gets when it says nothing. The expected figures were derived apart from this code."""

import json

import numpy as np
import pandas as pd
import pytest

import rumodel
from rumodel.core.resources import TEMPLATES
from rumodel.model import evaluate
from tests.support.plants import CASES, FARM, NEW_BID, OLD_SOLAR, PLANT_TODAY, run, warned

OPERATING = TEMPLATES / "operating.toml"
STOPPED = {"finance.run_at_a_loss": None}  # these cases were written to run on
NEW = {
    "project": {
        "technology": "wind",
        "capacity_mw": 50,
        "auction_year": 2016,
        "commissioning_year": 2017,
        "capex_rub_per_kw": 90_000,
    },
    "finance": {"discount_rate": 0.13},
    "market": {"electricity_price": 1.5, "inflation": 0.05, "base_rate": 0.09},
}


def millions(result, name):
    return result.indicators["capacity"][name] / 1e6


@pytest.mark.parametrize(
    ("source", "changes", "scenario", "name", "expected"),
    [
        (OLD_SOLAR, {}, None, "value", 1395.85),
        (OLD_SOLAR, {}, "higher_rates", "value", 1414.16),
        (OLD_SOLAR, {}, "inflation", "value", 1399.77),
        (FARM, STOPPED, None, "value", 7420.90),
        (FARM, STOPPED, None, "npv", -1051.22),
        (NEW_BID, STOPPED, None, "npv", -1046.40),
        (PLANT_TODAY, STOPPED, "higher_rates", "equity_dcf", 2504.01),
    ],
)
def test_the_check_values(source, changes, scenario, name, expected):
    assert millions(run(source, changes, scenario=scenario), name) == pytest.approx(expected, abs=0.005)


def test_a_plant_that_loses_money_after_its_contract_pays_only_its_property_tax():
    result, running_on = run(OLD_SOLAR), run(OLD_SOLAR, {"finance.run_at_a_loss": True})
    lines = result.lines
    ebitda = lines["capacity.ebitda"][[2027, 2031, 2032]] / 1e6
    assert list(ebitda) == pytest.approx([502.08, 462.99, -8.69], abs=0.005)
    assert list(lines["capacity.ebitda"].loc[2032:]) == pytest.approx(list(-lines["property_tax"].loc[2032:]))
    assert not lines["capacity.loss_avoided"].loc[:2031].any()
    assert not running_on.lines["capacity.loss_avoided"].any()
    assert result.indicators["capacity"]["lcoe"] == running_on.indicators["capacity"]["lcoe"]
    assert result.warnings == [each for each in result.warnings if each.code != "check_fails"]


def test_no_loss_is_avoided_in_a_year_with_months_of_the_contract():
    lines = run(NEW, {"project.commissioning_month": 2, "multipliers.opex": 10}).lines
    assert lines["opex"][2032] > lines["capacity.revenue"][2032]
    assert lines["capacity.loss_avoided"][2032] == 0 < lines["capacity.loss_avoided"][2033]


def test_a_promise_is_paid_only_as_far_as_it_is_kept():
    support = run(NEW_BID, {"contract.planned_capacity_factor": 0.5}).lines["capacity.support"]
    assert list(support[[2026, 2027]] / 1e6) == pytest.approx([109.30, 1412.26], abs=0.005)


@pytest.mark.parametrize(("month", "shares"), [(6, {2015: 0.05, 2016: 0.95}), (7, {2016: 0.05, 2017: 0.95})])
def test_a_plant_that_is_due_after_june_is_paid_for_in_that_year(month, shares):
    capex = run(NEW, {"project.commissioning_month": month}).lines["capex"]
    assert (capex[capex > 0] / 4.5e9).to_dict() == pytest.approx(shares)


def test_a_stated_opex_needs_the_year_of_its_prices():
    with pytest.raises(rumodel.InputError) as refusal:
        rumodel.load(OPERATING, {"project.opex_price_year": None})
    assert [(each.code, each.key) for each in refusal.value.messages] == [
        ("opex_price_year_missing", "project.opex_price_year")
    ]


def test_solving_for_opex_answers_in_the_prices_of_the_norm():
    solution = rumodel.solve(NEW, "opex", "npv=0")
    assert solution.changes["project.opex_price_year"] == 2012
    assert millions(run(NEW, solution.changes), "npv") == pytest.approx(0, abs=1e-3)


def test_stated_working_capital_keeps_its_share_of_revenue():
    lines = run(
        PLANT_TODAY,
        {"format": 3, "finance.working_capital_days": None, "accounts.working_capital_rub": 200e6},
    ).lines
    shares = (lines["capacity.working_capital"] / lines["capacity.revenue"]).loc[2026:2040]
    assert list(shares) == pytest.approx([200e6 / lines["capacity.revenue"][2026]] * 15) != [0] * 15


def test_the_days_of_working_capital_are_required_after_a_part_year():
    accounts = {"year": 2017, "working_capital_rub": 1e7}
    changes = {"valuation": {"date": "2017-12-31", "indicative": True}, "accounts": accounts}
    rumodel.load(NEW, changes)
    with pytest.raises(rumodel.InputError) as refusal:
        rumodel.load(NEW, changes | {"project.delay_months": 1})
    assert refusal.value.messages[0].code == "working_capital_days_missing"


def test_the_premium_is_not_computed_and_is_in_no_result(monkeypatch):
    monkeypatch.setattr(evaluate, "matching_premium", pytest.fail)
    result = run(OPERATING)
    texts = [str(cell.value) for sheet in result.to_book().sheets for cell in sheet.cells.values()]
    studies = rumodel.risk(result, draws=50), rumodel.solve(result, "opex", "min_dscr=1.3")
    shown = json.dumps([each.to_dict() for each in (result, *studies)]) + " ".join([*result.lines, *texts])
    assert not [word for word in ('"premium"', "premium.", "feed_in", "Feed-in") if word in shown]
    assert list(result.indicators) == list(result.cash_flow.columns.unique("scheme")) == ["capacity"]


def test_asking_about_the_premium_compares_it():
    solution = rumodel.solve(NEW, "premium", "npv=0")
    assert solution.result.indicators["premium"]["npv"] == pytest.approx(0, abs=1)
    assert list(rumodel.portfolio([NEW], scheme="premium").totals) == ["capacity", "premium"]


def test_an_overrun_is_not_paid_back():
    overruns = {"multiplied": {"multipliers.capex": 1.3}, "stated": {"project.capex_rub_per_kw": 117_000}}
    result, multiplied = run(NEW, {"scenarios": overruns}), run(NEW, overruns["multiplied"])
    assert multiplied.lines["capacity_price"].equals(result.lines["capacity_price"])
    npvs = [*result.scenarios.loc["npv"], multiplied.indicators["capacity"]["npv"]]
    assert npvs == pytest.approx([result.spider.loc["capacity", "capex"][1.3]] * 3)
    followed = run(NEW, overruns["multiplied"] | {"project.bid_follows_capex": True})
    assert followed.to_dict()["values"]["bid"] == pytest.approx(117_000)


def test_a_drawn_capex_does_not_move_the_bid():
    capex = {"basis": "level", "low": 100_000, "high": 120_000}
    analysis = rumodel.risk(rumodel.load(NEW, {"risk.capex": capex}), draws=5)
    drawn = rumodel.run(analysis.draw(3))
    assert drawn.to_dict()["values"]["bid"] == 90_000
    assert drawn.indicators["capacity"]["npv"] == pytest.approx(analysis.draws["capacity_npv"][3])


def test_prices_follow_a_stress_of_inflation():
    shock = {"shocks.inflation": {2020: 0.05}, "market.regulator_price": 2.0}
    market = run(NEW, shock).market.loc[2020:2023]
    uplift = (1.10 / 1.05) ** np.arange(4)
    assert list(market["electricity_price"]) == pytest.approx(list(1.5 * uplift))
    assert list(market["regulator_price"]) == pytest.approx(list(2.0 * uplift))
    unmoved = run(NEW, shock | {"market.price_follows_inflation": False}).market
    assert set(unmoved["electricity_price"]) == {1.5}


def test_discount_rates_follow_a_stress_of_the_base_rate():
    changes = {"multipliers.base_rate": 1.25, "multipliers.discount_rate": 1.1, "finance.cost_of_equity": 0.2}
    result = run(OLD_SOLAR, changes)
    ahead = result.lines.loc[2027:]
    years = np.arange(len(ahead)) + 0.5
    value = (ahead["capacity.cash_flow"] / (1 + (0.16 + 0.03) * 1.1) ** years).sum()
    owners = (ahead["capacity.equity_cash_flow"] / (1 + 0.2 + 0.03) ** years).sum()
    assert list(result.indicators["capacity"][["value", "equity_dcf"]]) == pytest.approx([value, owners])
    flows = result.cash_flow["capacity"]["cash_flow"]
    npv = (flows / (1 + 0.16 * 1.1) ** np.arange(len(flows))).sum()
    assert result.indicators["capacity"]["npv"] == pytest.approx(npv)


@pytest.mark.parametrize(
    ("changes", "bid"),
    [
        ({}, 90_000),
        ({"project.auction_year": 2014}, 65_500),
        ({"rules.limits_of_2013": True}, 65_500),
        ({"project.technology": "solar", "project.capex_rub_per_kw": 120_000}, 109_600),
    ],
)
def test_wind_has_no_capex_limit_from_the_auction_of_2015(changes, bid):
    assert run(NEW, changes).to_dict()["values"]["bid"] == bid


@pytest.mark.parametrize(("technology", "sd"), [("wind", 0.06), ("solar", 0.05), ("hydro", 0.16)])
def test_yearly_output_varies_by_technology(technology, sd):
    project = rumodel.load(NEW, {"project.technology": technology, "project.capacity_mw": 20})
    assert rumodel.risk(project, draws=2).to_dict()["factors"]["capacity_factor"]["yearly"]["sd"] == sd


def test_a_capacity_factor_that_is_left_out_is_the_mean_of_the_metered_years():
    changes = {"project.capacity_factor": None}
    lines = run(OPERATING, changes, generation=CASES / "defaults" / "poor-years.csv").lines
    assert (
        lines["capacity_factor"][2030] == pytest.approx(149_800 / 90 / 8760) == pytest.approx(0.19, abs=1e-4)
    )


def test_the_metered_mean_is_of_complete_years_before_degradation():
    months = pd.period_range("2023-01", "2025-03", freq="M")
    output = pd.Series([2000.0] * 12 + [1800.0] * 12 + [100.0] * 3, months, name="Output, MWh")
    changes = {"project.capacity_factor": None, "project.degradation": 0.01}
    lines = run(OLD_SOLAR, changes, generation=output).lines
    mean = (24_000 / 0.99**6 + 21_600 / 0.99**7) / 2 / 20 / 8760
    assert lines["capacity_factor"][2030] == pytest.approx(mean * 0.99**13)


def test_seven_months_of_outage_cost_a_years_capacity_payment_and_breach_the_covenant():
    result = run(OPERATING, {"scenarios": None}, generation=CASES / "defaults" / "outage.csv")
    assert result.lines["capacity.support"][2027] == 0
    assert warned(result, "covenant_breach")


def test_a_plant_in_breach_has_less_than_nothing_to_borrow():
    result = run(OPERATING, {"debt.covenant": 1.6, "scenarios": None})
    assert warned(result, "covenant_breach")
    assert result.indicators["capacity"]["debt_capacity"] < 4.2e9


def test_a_row_with_no_base_is_a_project_file_with_its_keys():
    rows = CASES / "defaults" / "rows.csv"
    ranking = rumodel.portfolio(rows).ranking.set_index("name")
    for row in pd.read_csv(rows).to_dict("records"):
        alone = run({"project": row, "finance": {"discount_rate": 0.12444}})
        assert ranking["capacity.npv"][row["name"]] == pytest.approx(alone.indicators["capacity"]["npv"])


def test_solving_does_not_show_a_loan_of_nothing_for_a_loan_as_it_stands():
    def labels(project):
        table = next(
            part for part in rumodel.solve(project, "opex", "min_dscr=1.2").report() if hasattr(part, "rows")
        )
        return [row[0] for row in table.rows]

    assert "Loan" not in labels(PLANT_TODAY)
    assert "Loan" in labels(FARM)
