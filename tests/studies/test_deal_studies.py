"""Solving, risk, the bridge, portfolios and explanations, on a deal."""

import numpy as np
import pytest

import rumodel
from tests.support.deal import AT_SEPTEMBER, DEAL
from tests.support.plants import run

PREPAID = AT_SEPTEMBER | {"valuation.debt_rub": 4.45e9, "valuation.shareholder_loan_rub": 1e9}


def test_the_price_that_earns_a_return_is_the_owners_flows_at_that_rate():
    solution = rumodel.solve(DEAL, "valuation.price_rub", "buyer_irr=20%")
    flows = run(DEAL).lines["capacity.equity_cash_flow"].loc[2026:].to_numpy()
    assert solution.value == pytest.approx((flows / 1.2 ** (np.arange(len(flows)) + 0.5)).sum(), rel=1e-9)


def test_with_no_price_and_no_target_it_is_the_one_that_earns_the_cost_of_equity():
    solution = rumodel.solve(rumodel.load(DEAL, {"valuation.price_rub": None}), "valuation.price_rub")
    assert solution.value / 1e6 == pytest.approx(3031.67 + 1200, abs=0.005)


def test_the_debt_that_passes_every_test_can_be_run_again_with_its_schedule():
    solution = rumodel.solve(DEAL, "debt.balance_rub:2025", "min_dscr=1.35")
    assert run(DEAL, solution.changes).indicators["capacity"]["min_dscr"] == pytest.approx(1.35)
    assert "2031 Q3" in str(solution)


@pytest.mark.parametrize(
    ("changes", "unknown", "target", "named"),
    [
        ({"valuation.price_rub": None}, "opex", "buyer_irr=20%", "valuation.price_rub"),
        ({}, "debt.repayment_rub:2027", "min_dscr=1.3", "debt.balance_rub"),
        ({}, "project.seasons", "min_dscr=1.3", "a list"),
    ],
)
def test_what_cannot_be_solved_is_refused(changes, unknown, target, named):
    with pytest.raises(rumodel.InputError, match=named):
        rumodel.solve(rumodel.load(DEAL, changes), unknown, target)


def test_each_draw_has_the_agreements_tests_and_the_buyers_npv():
    risk = rumodel.risk(rumodel.load(DEAL, {"debt.max_leverage": 1.65}), draws=20)
    runs = [rumodel.run(risk.draw(number)) for number in range(20)]
    figures = np.array(
        [each.indicators["capacity"][["min_dscr", "buyer_npv", "max_net_debt_ebitda"]] for each in runs]
    )
    assert list(risk.draws["capacity_min_dscr"]) == pytest.approx(list(figures[:, 0]))
    assert risk.buyer["capacity"]["mean"] == pytest.approx(figures[:, 1].mean())
    assert 0 < risk.cover["capacity"]["chance_above_leverage"] == np.mean(figures[:, 2] > 1.65)
    weakest = [
        min(tests, key=tests.get) for tests in (each.to_dict()["dscr_tests"]["capacity"] for each in runs)
    ]
    assert risk.to_dict()["lowest_test"]["capacity"] == {name: weakest.count(name) / 20 for name in weakest}


def test_the_bridge_has_a_step_for_each_part_of_net_debt():
    old, *steps, new = rumodel.compare(DEAL, rumodel.load(DEAL, PREPAID)).to_dict()["value_bridge"]
    last = {step["step"]: step["equity_value"] / 1e6 for step in steps[-3:]}
    assert last == pytest.approx({"Bank debt": 550, "Cash": 280, "Shareholder loan": 200})
    assert steps[0]["value"] / 1e6 == pytest.approx(-0.75 * 1968.98, abs=0.005)
    for name in ("value", "equity_value"):
        assert old[name] + sum(step[name] for step in steps) == pytest.approx(new[name], rel=1e-12)


def test_the_bridge_adds_up_between_two_quarters_with_the_same_working_capital():
    june = AT_SEPTEMBER | {"valuation.date": "2026-06-30", "valuation.debt_rub": 4.72e9}
    pair = (rumodel.load(DEAL, changes) for changes in (june, AT_SEPTEMBER))
    old, *steps, new = rumodel.compare(*pair).to_dict()["value_bridge"]
    assert old["value"] + sum(step["value"] for step in steps) == pytest.approx(new["value"], rel=1e-12)


def test_a_portfolio_sums_the_shareholder_loans_and_ranks_by_the_buyers_return():
    portfolio = rumodel.portfolio([rumodel.load(DEAL), rumodel.load(DEAL, AT_SEPTEMBER)], rank_by="buyer_irr")
    assert list(portfolio.ranking["capacity.buyer_irr"]) == pytest.approx([0.27179, 0.25320], abs=5e-6)
    totals = portfolio.totals["capacity"] / 1e6
    assert totals["shareholder_loan_at_date"] == 2400
    assert totals["equity_value"] == pytest.approx(3593.03 + 3817.39, abs=0.01)


@pytest.mark.parametrize(
    ("line", "year", "rests_on"),
    [
        ("buyer_irr", None, "valuation_price_rub"),
        ("dscr_q3", 2031, "debt_test_months"),
        ("season_q1", None, "seasons_q1"),
    ],
)
def test_a_figure_of_the_deal_is_explained(line, year, rests_on):
    assert rests_on in str(rumodel.explain(DEAL, line, year=year))
