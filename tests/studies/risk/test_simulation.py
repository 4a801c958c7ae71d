import numpy as np
import pandas as pd
import pytest
from scipy import stats

import rumodel
from rumodel.core.resources import TEMPLATES
from rumodel.project.risk_section import FACTOR_NAMES

OWN = TEMPLATES / "wind.toml"
LEVELS = {
    "electricity_price": {"basis": "level", "low": 1, "high": 3, "yearly_sd": 0.1},
    "inflation": {"basis": "level", "low": 0.02, "high": 0.08},
    "capex": {"basis": "level", "mean": 65000, "sd": 4000},
    "capacity_factor": {"basis": "level", "low": 0.1, "high": 0.3},
    "opex": {"basis": "level", "values": [100, 150]},
}
PROJECTS = {
    "published": lambda: rumodel.load("solar", {"risk.base_rate": "random"}),
    "own": lambda: rumodel.load(
        OWN, {"project.average_bid_capex_rub_per_kw": None, "multipliers.capex": 0.9}
    ),
    "paths": lambda: rumodel.load(TEMPLATES / "risk.toml", {"finance.compare_premium": True}),
    "levels": lambda: rumodel.load(OWN, {"risk": LEVELS, "project.degradation": 0.01}),
    "index": lambda: rumodel.load(
        OWN, {"market.inflation": None, "market.price_index": 1.4, "risk.inflation.yearly_sd": 0.02}
    ),
}


def only(project=OWN, changes=None, draws=20_000, **factors):
    risk = {"case": 1} | dict.fromkeys(FACTOR_NAMES, "fixed") | factors
    return rumodel.risk(rumodel.load(project, {"risk": risk} | (changes or {})), draws=draws)


@pytest.mark.parametrize("name", PROJECTS)
def test_a_draw_run_alone_gives_the_same_npv(name):
    result = rumodel.risk(PROJECTS[name](), draws=20_000)
    assert result.draws["capacity_npv"].nunique() > 19_000
    for number in (0, 19_999, *np.random.default_rng(0).integers(20_000, size=4)):
        alone = rumodel.run(result.draw(number)).indicators.loc["npv"]
        assert list(alone) == pytest.approx(
            list(result.draws.loc[number, ["capacity_npv", "premium_npv"]]), abs=1e-3
        )


def test_a_row_of_the_draws_typed_into_a_project_gives_its_npv():
    result = rumodel.risk(rumodel.load("wind"), draws=10)
    for _, row in result.draws.iterrows():
        typed = {
            "market": {
                "electricity_price": row.electricity_price,
                "price_index": row.price_index,
                "base_rate": 0.1,
            },
            "project.capex_rub_per_kw": 64909 * row.capex_multiplier,
            "project.capacity_factor": 0.27 * row.capacity_factor_multiplier,
            "project.localization_met": bool(row.localization),
            "finance.feed_in_premium": result.base.feed_in_premium,
        }
        npv = rumodel.run(rumodel.load("wind", typed)).indicators.loc["npv"]
        assert list(npv) == pytest.approx([row.capacity_npv, row.premium_npv], abs=1e-3)


@pytest.mark.parametrize("name", ["published", "paths"])
def test_the_result_does_not_depend_on_the_chunk_size(name):
    project = PROJECTS[name]()
    whole = rumodel.risk(project, draws=301, seed=7)
    for size in (13, 100, 300):
        assert rumodel.risk(project, draws=301, seed=7, chunk_size=size).to_dict() == whole.to_dict()
    assert rumodel.risk(project, draws=301, seed=8).to_dict()["monte_carlo"] != whole.to_dict()["monte_carlo"]


def test_more_draws_or_another_switch_leave_the_other_values_as_they_were():
    first = rumodel.risk(rumodel.load("wind"), draws=50).draws
    second = rumodel.risk(rumodel.load("wind"), draws=90, fix=["electricity_price"], vary=["base_rate"]).draws
    shared = ["price_index", "capex_multiplier", "capacity_factor_multiplier", "localization"]
    pd.testing.assert_frame_equal(first[shared], second[shared].head(50))


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ({"low": 0.8, "high": 1.5}, stats.uniform(0.8, 0.7)),
        ({"low": 0.8, "mode": 1, "high": 1.6}, stats.triang(0.25, 0.8, 0.8)),
        ({"low": 1, "mode": 1, "high": 2}, stats.triang(0, 1, 1)),
        ({"mean": 1, "sd": 0.1}, stats.norm(1, 0.1)),
        ({"mean": 1, "sd": 0.2, "low": 0.9, "high": 1.4}, stats.truncnorm(-0.5, 2, 1, 0.2)),
        # With a deviation of 0.3 in logarithms and a median of 1.
        ({"distribution": "lognormal", "mean": 1.04602786, "sd": 0.32100324}, stats.lognorm(0.3)),
    ],
)
def test_each_distribution_is_scipys(table, expected):
    distribution = only(capex=table, draws=2).plan.uncertainties["capex"].distribution
    shares = np.linspace(0.001, 0.999, 99)
    assert distribution.quantile(shares) == pytest.approx(expected.ppf(shares), rel=1e-6)


def test_discrete_values_come_with_their_weights():
    draws = only(
        opex={"values": [1.3, 0.9, 2, 1], "weights": [3, 2, 0, 5]}, localization={"chance": 0.8}
    ).draws
    shares = draws["opex_multiplier"].value_counts(normalize=True).to_dict()
    assert shares == pytest.approx({0.9: 0.2, 1: 0.5, 1.3: 0.3}, abs=0.012)
    assert draws["localization"].mean() == pytest.approx(0.8, abs=0.01)


@pytest.mark.parametrize("correlation", [-0.7, 0.4, 1])
def test_a_correlation_holds_and_leaves_the_distributions_alone(correlation):
    pair = {"capex": {"opex": correlation}}
    draws = only(
        capex={"low": 1, "high": 2}, opex={"mean": 1, "sd": 0.1}, base_rate="random", correlations=pair
    ).draws
    ranks = draws.filter(like="multiplier").corr("spearman")["capex_multiplier"]
    assert ranks["opex_multiplier"] == pytest.approx(6 / np.pi * np.arcsin(correlation / 2), abs=0.02)
    assert ranks["base_rate_multiplier"] == pytest.approx(0, abs=0.02)
    assert stats.kstest(draws["capex_multiplier"], stats.uniform(1, 1).cdf).pvalue > 0.001
    assert stats.kstest(draws["opex_multiplier"], stats.norm(1, 0.1).cdf).pvalue > 0.001


def test_a_correlation_without_effect_is_reported():
    result = only(capex="random", correlations={"capex": {"opex": 0.5}}, draws=2)
    assert ("no_effect", "risk.correlations.capex.opex") in [
        (each.code, each.key) for each in result.warnings
    ]


def test_paths_have_their_deviation_persistence_and_correlation():
    draws = only(
        electricity_price={"yearly_sd": 0.2, "persistence": 1},
        inflation={"yearly_sd": 0.02, "persistence": 0.6},
        base_rate={"yearly_sd": 0.01},
        correlations={"inflation": {"base_rate": 0.5}},
    ).draws
    assert "inflation_shock_2014" not in draws
    assert draws["electricity_price_shock_2030"].mean() == pytest.approx(1, abs=0.025)
    assert np.log(draws["electricity_price_shock_2030"]).std() == pytest.approx(0.2 * 16**0.5, rel=0.02)
    assert draws["inflation_shock_2030"].std() == pytest.approx(0.02 / (1 - 0.6**2) ** 0.5, rel=0.02)
    assert draws["inflation_shock_2030"].corr(draws["inflation_shock_2031"]) == pytest.approx(0.6, abs=0.02)
    assert draws["inflation_shock_2015"].corr(draws["base_rate_shock_2015"]) == pytest.approx(0.5, abs=0.02)


def test_one_poor_year_costs_the_next_years_payment():
    result = only(capacity_factor={"yearly_sd": 0.15})
    poor = result.draws[[f"capacity_factor_shock_{year}" for year in range(2017, 2031)]] <= 0.75
    each_year = stats.norm.cdf(np.log(0.75) / 0.15 + 0.15 / 2)
    assert result.simulation.chance_of_a_cut == pytest.approx(1 - (1 - each_year) ** 14, abs=0.012)

    number = poor.index[poor.sum(axis=1) == 1][0]
    load = rumodel.run(result.draw(number)).capacity_price["load_coefficient"]
    assert load[load < 1].to_dict() == {int(poor.loc[number].idxmax()[-4:]) + 1: 0.8}


def test_progress_counts_every_draw():
    steps = []
    rumodel.risk(rumodel.load("wind"), draws=250, chunk_size=100, progress=steps.append)
    assert steps == [100, 100, 50]
