import itertools

import pytest

import rumodel

WACC = {"finance.cost_of_equity": 0.16, "finance.cost_of_debt": 0.1, "finance.wacc_debt_share": 0.4}
VARIANTS = {
    "wind": ("wind", {}),
    "solar": ("solar", {}),
    "later": ("wind", {"project.commissioning_year": 2021, "project.life_years": 25, "finance.profit_tax": None}),
    "earlier": ("hydro", {"project.commissioning_year": 2014, "project.auction_year": 2013,
                          "project.capex_schedule": [0.2, 0.3, 0.1, 0.4], "finance.profit_tax": None}),
    "wacc": ("wind", {"finance.discount_rate": None, **WACC, "debt.share": 0.5, "debt.margin": 0.02}),
    "index": ("wind", {"market.inflation": None, "market.price_index": {2017: 1.3, 2018: 1.6},
                       "market.regulator_price": 1.2, "project.capacity_factor": {2017: 0.3, 2025: 0.19}}),
    "typed": ("wind", {"project.commissioning_year": 2019, "market.base_rate": {2018: 0.08},
                       "market.electricity_price": {2019: 1.5}, "rules.contract_years": 12}),
}  # fmt: skip


@pytest.fixture(scope="module")
def runs():
    return {name: rumodel.run(rumodel.load(*variant)) for name, variant in VARIANTS.items()}


def test_the_steps_lead_from_one_npv_to_the_other(runs):
    for first, second in itertools.product(runs.values(), repeat=2):
        bridge = rumodel.audit(first, second)
        assert bridge.ok is (first is second)
        for scheme in ("capacity", "premium"):
            gap = second.indicators[scheme]["npv"] - first.indicators[scheme]["npv"]
            assert bridge.table["effect"][scheme].sum() == pytest.approx(gap, abs=0.01)


def test_one_change_has_its_known_effect():
    # Local content missed takes wind's NPV from 34.5 to -183.9 million; the premium follows it down.
    bridge = rumodel.audit("wind", rumodel.load("wind", {"project.localization_met": False}))
    assert list(bridge.inputs["key"]) == ["project.localization_met", "finance.feed_in_premium"]
    effects = bridge.table["effect"].iloc[1:] / 1e6
    assert effects.to_numpy().ravel() == pytest.approx([-218.4, 0, 0, -218.4], abs=0.1)


def test_each_step_is_a_run_with_the_changes_so_far():
    base = rumodel.load("wind", {"finance.feed_in_premium": 4})
    changes = {"project.capex_rub_per_kw": 60000, "finance.discount_rate": 0.1, "market.base_rate": 0.07}
    table = rumodel.audit(base, base.changed(changes)).table
    for count in range(len(changes) + 1):
        between = rumodel.run(base.changed(dict(list(changes.items())[:count])))
        assert table["npv"].iloc[count].to_dict() == pytest.approx(between.indicators.loc["npv"].to_dict())


def test_a_later_start_does_not_make_the_same_market_or_taxes_differ():
    base = rumodel.load("wind", {"finance.profit_tax": None, "finance.feed_in_premium": 4})
    bridge = rumodel.audit(base, base.changed({"project.commissioning_year": 2016}))
    assert {key.partition(".")[0] for key in bridge.inputs["key"][2:]} == {"rules"}
    assert bridge.table.index[1] == "Timeline"
    assert bridge.table["effect"].iloc[2:].abs().to_numpy().max() == 0


def test_a_yearly_input_names_the_years_that_differ():
    first, second = (
        rumodel.load("wind", {"market.base_rate": rate})
        for rate in (0.08, dict.fromkeys(range(2015, 2035), 0.08) | {2035: 0.09})
    )
    change = rumodel.audit(first, second).to_dict()["inputs"][0]
    assert (change["years"], change["before"], change["after"]) == ([2035, 2036], 0.08, 0.09)


def test_a_project_equals_its_own_workbook(runs, tmp_path):
    assert rumodel.audit(runs["index"], runs["index"].to_excel(tmp_path / "w.xlsx")).ok


def test_it_shows_its_steps_in_a_notebook(runs):
    bridge = rumodel.audit(runs["wind"], runs["solar"])
    for shown in (repr(bridge), bridge._repr_html_()):
        assert "64,909.00 → 108,055.00 rub/kW" in shown
        assert "104.91" in shown


def test_an_input_that_may_vary_by_year_but_does_not_is_quoted_as_one_number(runs):
    report = str(rumodel.audit(runs["wind"], runs["solar"]))
    assert "118.00 → 170.00" in report
    assert "largest change" not in report
