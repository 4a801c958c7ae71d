"""Named scenarios and the two-way table."""

import pytest

import rumodel
from tests.support.plants import FARM, run

GRID = {
    "rows": {"key": "finance.discount_rate", "values": ["14%", "18%"]},
    "columns": {"key": "multipliers.capacity_factor", "values": [0.7, 1, 1.1]},
}
SIZED = {"debt": {"target_dscr": 1.4, "rate": 0.12}, "valuation": None}
SIZED |= {"project.delay_months": 0, "project.capex_schedule": [1]}  # so that no repayment is negative


def apart(base, changes):
    """A plain run with these keys, and the base case's loan written out as a bank's schedule."""
    repaid = base.debt["capacity"]["debt_repayment"]
    loan = {"amount_rub": base.indicators["capacity"]["loan"], "rate": 0.12, "sizing_dscr": 1.4}
    loan["repayment_rub"] = {int(year): amount for year, amount in repaid.items() if amount > 0}
    return run(FARM, SIZED | {"debt": loan} | changes).indicators["capacity"]


def test_the_downside_is_in_the_json():
    found = run(FARM).to_dict()["scenarios"]["downside"]["indicators"]["capacity"]
    assert (found["value"] / 1e6, found["equity_value"] / 1e6) == pytest.approx((6726.02, 2781.05), abs=0.005)
    assert (found["min_dscr"], found["llcr"]) == pytest.approx((1.2068, 1.4433), abs=5e-5)


@pytest.mark.parametrize(
    "changes", [{"multipliers.opex": 2.5}, {"project.delay_months": 14}, {"market.electricity_price": 1.2}]
)
def test_a_scenario_is_a_separate_run_with_the_loan_held(changes):
    base = run(FARM, SIZED | {"scenarios": {"stress": changes}})
    found, expected = base.scenarios["stress"]["capacity"], apart(base, changes)
    assert found.to_dict() == pytest.approx(expected.to_dict(), nan_ok=True)
    assert found["min_dscr"] < 1.4
    alone = run(FARM, SIZED | {"scenarios": {"stress": changes}}, scenario="stress")
    assert alone.indicators["capacity"].to_dict() == pytest.approx(expected.to_dict(), nan_ok=True)


def test_each_cell_is_a_separate_run_with_the_loan_held():
    base = run(FARM, SIZED | {"grid": GRID | {"indicator": "equity_npv"}})
    expected = [
        [
            apart(base, {"finance.discount_rate": rate, "multipliers.capacity_factor": output})["equity_npv"]
            for output in (0.7, 1, 1.1)
        ]
        for rate in (0.14, 0.18)
    ]
    assert [list(row) for row in base.to_dict()["grid"]["values"]["capacity"]] == [
        pytest.approx(row) for row in expected
    ]
    assert base.grid["capacity"].loc[0.18, 0.7] == pytest.approx(expected[1][0])


def test_a_scenario_that_changes_the_loan_sizes_it_afresh():
    found = run(FARM, {"scenarios": {"less": {"debt.share": 0.6}}}).scenarios["less"]["capacity"]
    assert found["loan"] == pytest.approx(0.6 * 9e9)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"scenarios": {"typo": {"multipliers.opx": 2}}}, "scenarios.typo.*opx"),
        ({"scenarios": {"short": {"opex": 2}}}, "scenarios.short.*opex"),
        ({"scenarios": {"longer": {"project.life_years": 30}}}, "scenarios.longer.*timeline"),
        ({"scenarios": {"sun": {"project.technology": "solar"}}}, "scenarios.sun.*technology"),
        ({"scenarios": {f"s{count}": {} for count in range(9)}}, "s8.*8 scenarios"),
        ({"grid": GRID | {"rows": {"key": "multipliers.opex", "values": [1] * 17}}}, "grid.*51 cells"),
        ({"grid": GRID | {"indicator": "profit"}}, "grid.indicator"),
    ],
)
def test_refusals_name_the_scenario(changes, message):
    with pytest.raises(rumodel.InputError, match=message):
        run(FARM, changes).to_dict()


@pytest.mark.parametrize(
    "command",
    [
        ["run"],
        ["risk", "--draws", "500"],
        ["solve", "--for", "price", "--target", "value=7e9"],
        ["explain", "value"],
    ],
)
def test_any_command_runs_a_scenario(cli, command):
    base, downside = (
        cli(command[0], FARM, *command[1:], "--json", *more) for more in ([], ["--scenario", "downside"])
    )
    assert (base.code, downside.code) == (0, 0)
    assert "held as in the base case" in downside.out or command[0] != "run"
    assert downside.out != base.out
    assert "downside" in cli(command[0], FARM, *command[1:], "--json", "--scenario", "down").err
