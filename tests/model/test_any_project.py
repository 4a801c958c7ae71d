"""The mechanism's rules, on projects other than the reference ones."""

import math

import numpy as np
import pytest

import rumodel
from rumodel.formula import Evaluation
from rumodel.model.evaluate import input_values, with_derived_inputs

FLAT = {"market": {"electricity_price": 2, "price_index": 1, "base_rate": 0.085}}


def run(changes, technology="wind"):
    return rumodel.run(rumodel.load(technology, changes))


def warned(result, words):
    return any(words in warning for warning in result.warnings)


def test_at_a_constant_rate_the_capital_comes_back_as_a_level_annuity():
    table = run(FLAT).capacity_price
    capital = 64_909 * 0.9 * 1.12
    assert list(table["balance"] * 0.12 + table["repayment"]) == pytest.approx(
        [capital * 0.12 / (1 - 1.12**-15)] * 15
    )
    assert table["repayment"].sum() == pytest.approx(capital)


def test_at_a_return_of_zero_it_comes_back_in_equal_parts():
    table = run(FLAT | {"rules.base_return": 0}).capacity_price
    assert list(table["repayment"]) == pytest.approx([64_909 * 0.9 / 15] * 15)


def test_the_expense_share_is_set_for_two_years_at_a_time():
    table = run({}).capacity_price
    preliminary, share = table["preliminary_share"], table["expense_share"]
    assert share[2019] == share[2020] == pytest.approx((preliminary[2019] + preliminary[2020]) / 2)
    assert share[2031] == preliminary[2031]


@pytest.mark.parametrize(
    ("technology", "capacity_factor", "coefficient"),
    [
        ("wind", 0.135, 0),
        ("wind", 0.135001, 0.8),
        ("wind", 0.2025, 0.8),
        ("wind", 0.202501, 1),
        ("solar", 0.07, 0),
        ("solar", 0.105, 0.8),
        ("hydro", 0.19, 0),
        ("hydro", 0.285, 0.8),
    ],
)
def test_a_capacity_factor_on_a_threshold_is_in_the_lower_step(technology, capacity_factor, coefficient):
    load = run({"project.capacity_factor": capacity_factor}, technology).capacity_price["load_coefficient"]
    assert list(load) == [1] + [coefficient] * 14


def test_one_poor_year_costs_the_next_years_payment():
    result = run({"project.capacity_factor": {2017: 0.27, 2020: 0.1, 2021: 0.27}})
    support = result.cash_flow["capacity"]["support"].loc[2017:2031]
    assert list(support.index[support == 0]) == [2021]
    assert warned(result, "cuts the capacity payment in 2021")


def test_the_price_returns_no_more_than_the_limit_but_tax_is_paid_on_the_real_cost():
    at_limit, above = run({"project.capex_rub_per_kw": 65_500}), run({"project.capex_rub_per_kw": 80_000})
    assert above.capacity_price.equals(at_limit.capacity_price)
    assert above.operations["property_tax"][2017] == pytest.approx(0.022 * (800e6 + 760e6) / 2)
    assert warned(above, "above the limit of 65,500")
    assert not warned(at_limit, "limit")


def test_a_given_bid_sets_the_price_whatever_the_plant_costs():
    result = run({"project.bid_capex_rub_per_kw": 64_909, "project.capex_rub_per_kw": 50_000})
    assert result.capacity_price["capacity_price"][2017] == pytest.approx(975.92, abs=0.005)
    assert list(result.operations["capex"].loc[:2016]) == pytest.approx([25e6, 475e6])


def test_after_2017_the_bid_is_taken_as_accepted_unless_a_limit_is_given():
    late = {"project.commissioning_year": 2021, "project.capex_rub_per_kw": 110_000}
    accepted, limited = run(late), run(late | {"rules.capex_limit_rub_per_kw": 100_000})
    assert [result.to_dict()["values"]["bid"] for result in (accepted, limited)] == [110_000, 100_000]
    assert "no_capex_limit" in [note.code for note in accepted.notes]
    assert warned(limited, "rules.capex_limit_rub_per_kw: the rule is overridden with 100,000")


def test_tax_paid_follows_the_law_by_year_and_leaves_the_price_alone():
    result = run({"finance.profit_tax": None})
    statement = result.cash_flow["capacity"]
    assert list((statement["profit_tax"] / statement["ebit"]).loc[2024:2025]) == pytest.approx([0.2, 0.25])
    assert result.capacity_price.equals(run({}).capacity_price)


def test_a_long_schedule_and_life_move_the_timeline_but_not_the_price_index():
    result = run(
        {
            "project.auction_year": 2013,
            "project.commissioning_year": 2014,
            "project.life_years": 30,
            "project.capex_schedule": [0.1, 0.2, 0.3, 0.4],
            "market.inflation": 0.05,
        }
    )
    flows = result.cash_flow["capacity"]["cash_flow"]
    assert list(flows.index) == list(range(2010, 2044))
    assert result.market["price_index"][2014] == pytest.approx(1.05**2)
    assert result.indicators["capacity"]["npv"] == pytest.approx(sum(flows / 1.12444 ** np.arange(34)))
    assert result.cash_flow["capacity"]["support"].loc[2029:].eq(0).all()


def test_the_regulators_price_enters_only_the_expense_share():
    result = run(FLAT | {"market.regulator_price": 3})
    assert result.capacity_price["electricity_profit"][2017] == pytest.approx(
        0.27 * 8760 * (3 / 1.005 - 0.001)
    )
    assert result.operations["electricity_revenue"][2017] == pytest.approx(10_000 * 0.27 * 8760 * 2)


def test_a_hopeless_project_has_no_irr_and_no_payback():
    result = run({"project.opex_rub_per_kw_month": 5000})
    assert result.indicators.loc[["irr", "dpp", "payback"]].isna().all(axis=None)
    assert warned(result, "There is no IRR")


def test_of_several_roots_the_one_that_agrees_with_the_npv_is_given_though_another_is_nearer():
    cheap = {"market.electricity_price": 0.3}
    flows = run(cheap).cash_flow["capacity"]["cash_flow"].to_numpy()
    low, high = sorted(root.real - 1 for root in np.roots(flows) if root.imag == 0 and root.real > 0)
    result = run(cheap | {"finance.discount_rate": low + (high - low) / 10})
    assert result.indicators["capacity"]["npv"] > 0
    assert result.indicators["capacity"]["irr"] == pytest.approx(high)
    assert warned(result, f"the others: {low:.2%}")


def test_payback_is_zero_when_the_cumulative_flow_is_never_negative():
    result = run({"project.capex_schedule": {2017: 1}, "project.capex_rub_per_kw": 1000})
    assert (result.cash_flow["capacity"]["cash_flow"].cumsum() > 0).all()
    assert list(result.indicators["capacity"][["payback", "dpp"]]) == [0, 0]


def test_payback_is_counted_to_the_year_from_which_the_total_stays_positive():
    price = dict.fromkeys(range(2017, 2026), 2) | {2026: 0, 2027: 2}
    taxes = {2017: 0, 2026: 0.5, 2027: 0}
    result = run(
        {"market.electricity_price": price, "finance.property_tax": taxes, "finance.feed_in_premium": 3}
    )
    total = result.cash_flow["premium"]["cash_flow"].cumsum()
    assert result.indicators["premium"]["payback"] == total.index[total < 0].max() + 1 - 2015


def test_left_out_inputs_are_settled_after_the_changes_and_then_stay_put():
    result = run({"project.average_bid_capex_rub_per_kw": None, "project.capex_rub_per_kw": 50_000})
    held = {"project.average_bid_capex_rub_per_kw": 50_000, "finance.feed_in_premium": result.feed_in_premium}
    dearer = run(held | {"project.capex_rub_per_kw": 60_000})
    assert list(result.spider.xs("capex", level="factor")[1.2]) == pytest.approx(
        list(dearer.indicators.loc["npv"])
    )


def test_the_spider_applies_on_top_of_a_multiplier():
    spider = run({"multipliers.opex": 2}).spider.loc["capacity", "opex"]
    assert spider[0.5] / 1e3 == pytest.approx(34_545.7, abs=0.05)


def test_projects_with_different_years_can_be_one_batch():
    changes = [{}, {"project.commissioning_year": 2020, "project.life_years": 25, "finance.profit_tax": None}]
    alone = [run(each) for each in changes]
    years = range(2012, 2045)
    inputs = [input_values(result.project, years) for result in alone]
    batch = with_derived_inputs(
        Evaluation({name: np.stack([each[name] for each in inputs], -1) for name in inputs[0]}, years)
    )
    for name in ("capacity.npv", "premium.irr", "capacity.dpp", "feed_in_premium"):
        line = alone[0].model[name]
        expected = [result.values.number(line) for result in alone]
        assert list(batch[line]) == pytest.approx(expected, rel=1e-12, nan_ok=True)


def test_with_no_output_no_premium_can_match():
    result = run({"project.capacity_factor": 0})
    assert result.feed_in_premium == 0
    assert math.isnan(result.indicators["premium"]["lcoe"])
