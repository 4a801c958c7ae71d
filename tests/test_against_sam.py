"""NREL's SAM as an outside check of the cash flow. Needs the `sam` extra."""

import importlib.util

import pytest

import rumodel
from tests.conftest import require

PLAIN = {"project.capex_schedule": [1.0]}
YEARLY_ON_EBITDA = {"debt.payments_per_year": 1, "debt.cover_after_tax": False}  # as SAM sizes a loan


@pytest.fixture(scope="module")
def sam():
    require(importlib.util.find_spec("PySAM"), "NREL-PySAM is not installed: add the sam extra")
    from benchmarks.sam import singleowner

    def run(result, scheme):
        model = singleowner(result, scheme)
        model.execute()
        return model.Outputs.export()

    return run


@pytest.mark.parametrize("scheme", ["capacity", "premium"])
@pytest.mark.parametrize(
    ("technology", "changes"),
    [
        ("wind", {}),
        ("solar", {"finance.profit_tax": {2017: 0.2, 2025: 0.25}, "project.life_years": 25}),
        ("hydro", {"project.localization_met": False}),
    ],
)
def test_npv_and_irr(sam, technology, changes, scheme):
    result = rumodel.run(rumodel.load(technology, PLAIN | changes))
    theirs, ours = sam(result, scheme), result.indicators[scheme]
    assert ours["npv"] == pytest.approx(theirs["project_return_aftertax_npv"], rel=1e-9)
    assert ours["irr"] == pytest.approx(theirs["project_return_aftertax_irr"] / 100, abs=1e-6)


@pytest.mark.parametrize("scheme", ["capacity", "premium"])
@pytest.mark.parametrize("size", [{"debt.share": 0.6}, {"debt.target_dscr": 1.6}])
def test_debt_service_and_return_on_equity(sam, size, scheme):
    result = rumodel.run(
        rumodel.load("wind", PLAIN | YEARLY_ON_EBITDA | size | {"debt.rate": 0.095, "debt.tenor_years": 12})
    )
    theirs, ours = sam(result, scheme), result.indicators[scheme]
    schedule = result.debt[scheme]
    assert ours["loan"] == pytest.approx(theirs["size_of_debt"], rel=1e-9)
    assert list(schedule["debt_service"]) == pytest.approx(theirs["cf_debt_payment_total"], rel=1e-9)
    assert list(schedule["interest"]) == pytest.approx(theirs["cf_debt_payment_interest"], rel=1e-9)
    assert ours["min_dscr"] == pytest.approx(theirs["min_dscr"], rel=1e-9)
    assert ours["equity_npv"] == pytest.approx(theirs["project_return_aftertax_npv"], rel=1e-9)
    assert ours["equity_irr"] == pytest.approx(theirs["project_return_aftertax_irr"] / 100, abs=1e-6)


@pytest.mark.parametrize("size", [{"debt.share": 0.6}, {"debt.target_dscr": 1.6}])
def test_fee_reserve_and_cover(sam, size):
    """SAM counts the fee and the reserve into the cost that a share is taken of, so it is given our loan."""
    terms = {"debt.rate": 0.095, "debt.tenor_years": 12, "debt.fee": 0.02, "debt.reserve_months": 6}
    result = rumodel.run(rumodel.load("wind", PLAIN | YEARLY_ON_EBITDA | size | terms))
    theirs = sam(result, "capacity")
    if "debt.share" in size:
        assert theirs["size_of_debt"] > result.indicators["capacity"]["loan"]
        result = rumodel.run(result.project.changed({"debt.amount_rub": theirs["size_of_debt"]}))
    schedule = result.debt["capacity"]
    assert result.indicators["capacity"]["loan"] == pytest.approx(theirs["size_of_debt"], rel=1e-9)
    assert schedule["debt_fee"].sum() == pytest.approx(theirs["cost_debt_upfront"], rel=1e-9)
    assert list(schedule["reserve"]) == pytest.approx(theirs["cf_reserve_debtservice"], rel=1e-9, abs=1e-3)
    assert list(schedule["dscr"][1:13]) == pytest.approx(theirs["cf_pretax_dscr"][1:13], rel=1e-9)
    covered = sum(cash / 1.095**year for year, cash in enumerate(theirs["cf_cash_for_ds"][:13]))
    assert result.indicators["capacity"]["llcr"] == pytest.approx(covered / theirs["size_of_debt"], rel=1e-9)
