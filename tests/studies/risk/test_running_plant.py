"""Risk on a plant that is known from its accounts, its meter and the prices that it was paid."""

import pytest

import rumodel
from tests.support.plants import PLANT_TODAY

PLAIN = {"scenarios": None}
RATES_ONLY = ["electricity_price", "inflation", "capex", "capacity_factor", "opex"]


def analysed(changes=None, **options):
    return rumodel.risk(rumodel.load(PLANT_TODAY, PLAIN | (changes or {})), **{"draws": 50} | options)


@pytest.fixture(scope="module")
def mid_year(tmp_path_factory):
    """Half of 2027 is metered, its price is stated, and net debt rests on the modelled end of that year."""
    meter = tmp_path_factory.mktemp("meter") / "meter.csv"
    meter.write_text("month,output kWh\n" + "".join(f"2027-0{month},20000000\n" for month in range(1, 7)))
    changes = {
        "valuation.date": "2027-06-30",
        "actuals.capacity_price": {2026: 1342.9, 2027: 1250},
        "risk.base_rate": {"low": 0.8, "high": 1.2, "yearly_sd": 0.02},
    }
    project = rumodel.load(PLANT_TODAY, PLAIN | changes, generation=meter)
    return rumodel.risk(project, draws=50)


@pytest.fixture(scope="module", params=[3, 49])
def draw(mid_year, request):
    return request.param, rumodel.run(mid_year.draw(request.param))


def test_a_draw_is_a_run_of_the_main_model(mid_year, draw):
    number, drawn = draw
    for name in ("value", "min_dscr"):
        simulated = mid_year.draws.loc[number, f"capacity_{name}"]
        assert drawn.indicators["capacity"][name] == pytest.approx(simulated, rel=1e-9)


def test_no_draw_moves_a_stated_price_or_the_price_factor(mid_year, draw):
    lines, base = draw[1].lines, mid_year.base.lines
    factor = (1342.9 + 1250) / base.loc[2026:2027, "capacity_price"].sum()
    assert lines.loc[2026:2027, "paid_price"].tolist() == [1342.9, 1250]
    assert lines.loc[2029, "capacity_price"] != pytest.approx(base.loc[2029, "capacity_price"])
    assert lines.loc[2029, "paid_price"] == pytest.approx(factor * lines.loc[2029, "capacity_price"])


def test_a_draw_moves_only_the_part_of_the_year_that_is_not_metered(mid_year, draw):
    number, drawn = draw
    factors = mid_year.draws.loc[number]
    multiplier = factors["capacity_factor_multiplier"] * factors["capacity_factor_shock_2027"]
    unmetered = mid_year.base.lines.loc[2027, "generation"] - 120e6
    assert drawn.lines.loc[2027, "generation"] == pytest.approx(120e6 + unmetered * multiplier)


def test_every_draw_keeps_net_debt_at_the_date(mid_year, draw):
    own, base = draw[1].indicators["capacity"], mid_year.base.indicators["capacity"]
    assert own["value"] - own["equity_value"] == pytest.approx(
        base["value"] - base["equity_value"], rel=1e-12
    )
    assert draw[1].lines.loc[2027, "capacity.reserve"] != pytest.approx(
        mid_year.base.lines.loc[2027, "capacity.reserve"]
    )


def test_what_a_draw_adds_to_the_base_rate_it_adds_to_the_key_rate(mid_year, draw):
    added = (draw[1].lines - mid_year.base.lines).loc[2026:2034]
    assert added["key_rate"].tolist() == pytest.approx(added["base_rate"].tolist(), abs=1e-12)
    assert added.loc[2026, "key_rate"] == pytest.approx(0, abs=1e-12)
    assert (added.loc[2027:, "key_rate"].abs() > 1e-5).all()


def test_a_breach_in_a_year_that_is_over_is_no_chance_of_one_ahead():
    late = analysed({"valuation.date": "2028-12-31", "debt.repayment_rub": {2027: 2e9}}, fix=RATES_ONLY)
    assert late.base.lines.loc[2027, "capacity.dscr"] < 1
    assert late.cover["capacity"]["chance_below_covenant"] == 0
