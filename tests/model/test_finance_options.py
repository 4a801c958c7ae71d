"""What analysts and lenders add to the published model, against calculations by hand."""

import numpy as np
import pytest

import rumodel

YEARLY = {"debt.payments_per_year": 1, "debt.cover_after_tax": False}
LOAN = YEARLY | {"debt.share": 0.7, "debt.rate": 0.1, "debt.tenor_years": 10}
EARLY_LOSSES = {"project.capacity_factor": {2017: 0.05, 2019: 0.27}, "finance.carry_losses_forward": True}


def run(changes):
    return rumodel.run(rumodel.load("wind", changes))


def test_wacc_from_its_parts():
    parts = {"cost_of_equity": "15.7%", "cost_of_debt": "9.5%", "wacc_debt_share": "40.5%"}
    rate = run({"finance": parts}).to_dict()["values"]["applied_discount_rate"]
    assert rate == pytest.approx(0.595 * 0.157 + 0.405 * 0.095 * 0.8)
    assert round(rate, 3) == 0.124


def test_selling_at_the_lcoe_just_pays_before_tax():
    lcoe = run({}).indicators["capacity"]["lcoe"]
    result = run({"market.electricity_price": lcoe, "finance.feed_in_premium": 0, "finance.profit_tax": 0})
    assert result.indicators["premium"]["npv"] == pytest.approx(0, abs=1e-3)


def test_degradation_compounds_from_the_second_year():
    generation = run({"project.degradation": "1%"}).operations["generation"].loc[2017:]
    assert list(generation) == pytest.approx(10_000 * 0.27 * 8760 * 0.99 ** np.arange(20))


def test_only_the_liable_share_of_assets_is_taxed():
    tax = run({"finance.property_tax_share": 0.4}).operations["property_tax"][2017]
    assert tax == pytest.approx(0.022 * 0.4 * 649.09e6 * 0.975)


@pytest.mark.parametrize("cap", [1, 0.5])
def test_losses_are_carried_forward_up_to_the_cap(cap):
    result = run(EARLY_LOSSES | {"finance.loss_offset_cap": cap})
    for scheme in ("capacity", "premium"):
        statement, pool, expected = result.cash_flow[scheme], 0, []
        for profit in statement["ebit"]:
            used = min(pool, cap * max(profit, 0))
            pool += max(-profit, 0) - used
            expected.append(0.2 * (max(profit, 0) - used))
        assert statement["ebit"].min() < 0
        assert list(statement["profit_tax"]) == pytest.approx(expected)
    assert result.indicators["premium"]["npv"] == pytest.approx(
        result.indicators["capacity"]["npv"], abs=1e-3
    )


def test_interest_in_construction_is_added_to_an_annuity_loan():
    result = run(LOAN)
    loan = 0.7 * 649.09e6
    interest = 0.05 * loan * 0.1
    service = result.debt["capacity"]["debt_service"]
    assert result.indicators["capacity"]["construction_interest"] == pytest.approx(interest)
    assert list(service.loc[2017:2026]) == pytest.approx([(loan + interest) * 0.1 / (1 - 1.1**-10)] * 10)
    assert service.loc[2027:].eq(0).all()


@pytest.mark.parametrize("size", [{"debt.share": 0.7}, {"debt.target_dscr": 1.5}])
def test_a_floating_loan_is_repaid_at_each_years_rate(size):
    result = run(YEARLY | size | {"debt.margin": 0.02, "debt.tenor_years": 12})
    schedule, owed = result.debt["premium"], 0
    for year in range(2015, 2029):
        owed *= 1.02 + result.market["base_rate"][year]
        owed += schedule["drawdown"][year] - schedule["debt_service"][year]
    assert schedule["drawdown"].sum() > 0
    assert owed == pytest.approx(0, abs=1e-3)


def test_a_sized_loan_meets_its_dscr_every_year_unless_the_ceiling_binds():
    sized = YEARLY | {"debt.target_dscr": 1.5, "debt.rate": 0.1}
    assert list(run(sized).debt["capacity"]["dscr"].dropna()) == pytest.approx([1.5] * 15)
    capped = run(sized | {"debt.share": 0.5}).indicators["capacity"]
    assert capped["loan"] == pytest.approx(0.5 * 649.09e6)
    assert capped["min_dscr"] > 1.5


def test_a_loan_leaves_the_projects_own_figures_alone():
    plain, levered = run({}).indicators, run(LOAN).indicators
    assert levered.loc[plain.index].equals(plain)


def test_with_nothing_borrowed_equity_is_the_project():
    indicators = run(LOAN | {"debt.share": 0}).indicators["capacity"]
    assert [indicators["equity_npv"], indicators["equity_irr"]] == pytest.approx(
        [indicators["npv"], indicators["irr"]]
    )
    assert np.isnan(indicators["min_dscr"])


def test_the_floating_price_hedges_a_floating_loan_and_the_premium_does_not():
    floating = {"debt.share": 0.7, "debt.margin": 0.02, "finance.feed_in_premium": 4.1614}
    low, high = (
        run(floating | {"market.base_rate": rate}).indicators.loc["min_dscr"] for rate in (0.08, 0.14)
    )
    change = high / low - 1
    assert change["premium"] < -0.2
    assert abs(change["capacity"]) < 0.1


def test_a_year_that_cannot_service_the_debt_is_warned_about():
    result = run(LOAN | {"project.capacity_factor": {2017: 0.27, 2020: 0.1, 2021: 0.27}})
    assert "Capacity mechanism: Cash does not cover debt service in 2021: DSCR is below 1." in result.warnings
