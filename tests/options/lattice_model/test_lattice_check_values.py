"""Figures worked out from the equations apart from this code, and the patterns that the paper reports."""

import pytest

from rumodel.core.errors import InputError
from rumodel.options import lattice

PERIODS = ("1", "2", "3", "none")


@pytest.fixture(scope="module")
def base():
    return lattice()


def test_year_zero(base):
    assert base.schemes["npv"].tolist() == pytest.approx([1674.54e6, 448.58e6], abs=1e4)
    assert base.schemes.loc["fip", "option_value"] == pytest.approx(533.95e6, abs=1e4)


@pytest.mark.parametrize(
    ("mode", "period", "value", "rates", "mean"),
    [
        ("locked", "none", 1801.84, [33.33, 42.15, 60.54], 38.99),
        ("locked", "1", 1706.21, [77.78, 64.88, 57.66], 69.55),
        ("locked", "2", 1727.34, [42.22, 65.84, 57.95], 56.49),
        ("locked", "3", 1742.83, [40.28, 45.04, 57.95], 51.08),
        ("floating", "none", 1674.54, [54.63, 53.04, 57.37], 54.41),
        ("floating", "2", 1674.54, [63.43, 63.86, 57.37], 64.20),
    ],
)
def test_fit_cases(base, mode, period, value, rates, mean):
    chosen = lattice(tariff_mode=mode, period_years=period).schemes.loc["fit"]
    for row in (base.cases.loc[mode, period, "fit"], chosen):
        assert row["option_value"] == pytest.approx(value * 1e6, abs=1e4)
        assert 100 * row["mean_rate"] == pytest.approx(mean, abs=0.01)
    assert (100 * base.yearly.loc[mode, period, "fit"].loc[[5, 10, 20], "rate"]).tolist() == pytest.approx(
        rates, abs=0.01
    )


def test_weighted_rate_and_cost_performance(base):
    fit, fip = (base.yearly.loc["locked", "1", scheme] for scheme in ("fit", "fip"))
    assert 100 * fit.loc[10, "weighted_rate"] == pytest.approx(85.94, abs=0.01)
    assert fit.loc[[1, 10, 20], "cost_performance"].tolist() == pytest.approx([8.87, 10.62, 20.84], abs=0.01)
    assert fip.loc[[1, 10, 20], "cost_performance"].tolist() == pytest.approx([64.94, 37.24, 37.22], abs=0.01)


def test_published_patterns(base):
    rate = {period: base.yearly.loc["locked", period, "fit"]["rate"].loc[1:] for period in PERIODS}
    assert rate["1"].mean() > rate["2"].mean() > rate["3"].mean() > rate["none"].mean()
    assert rate["1"][1] > rate["1"][10] > rate["1"][20]
    assert rate["none"][1] < rate["none"][10] < rate["none"][19]
    for period in (2, 3):
        spiking = rate[str(period)]
        assert all(
            spiking[year - 1] < spiking[year] > spiking[year + 1] for year in range(period, 20, period)
        )
    assert [rate[period][20] > rate[period][19] for period in PERIODS] == [False, True, True, True]
    fit, fip = (base.yearly.loc["locked", "1", scheme]["cost_performance"] for scheme in ("fit", "fip"))
    lead = fip - fit
    assert lead[1] > lead[10] > lead[20] > 0


def test_a_floating_tariff_starts_low_only_at_a_high_discount_rate():
    usual, high = (
        lattice(discount_rate=r).yearly.loc["floating", "none", "fit"]["rate"] for r in (0.05, 0.09)
    )
    assert 1 == usual[0] > usual[1] > usual[10]
    assert high[0] < high[1] < high[10]


def test_the_standard_sweeps(base):
    premiums, rates = base.sweeps["premium"], base.sweeps["discount_rate"]
    # One more yen on 10.1 million kWh a year, for 20 years at 5%.
    assert premiums.loc[(2, "fip"), "npv"] - premiums.loc[(1, "fip"), "npv"] == pytest.approx(
        10.1e6 * 12.46221, rel=1e-6
    )
    assert rates.loc[(0.05, "fit"), "option_value"] == pytest.approx(1706.21e6, abs=1e4)


def test_a_sweep_checks_each_point(base):
    with pytest.raises(InputError, match="probability"):
        base.sweep("cost_drift", [0, 0.3])


def test_the_users_own_period_joins_the_study():
    assert set(lattice(period_years=5).cases.index.unique("period_years")) == {*PERIODS, "5"}


def test_cost_performance_is_undefined_without_a_levy():
    result = lattice(premium=0)
    assert set(result.to_dict()["schemes"]["fip"]["cost_performance"].values()) == {None}
    assert "undefined" in result.answer[-1]


def test_the_levy_follows_the_share_of_sales():
    fip = lattice(solar_share="10%").yearly.loc["locked", "1", "fip"]
    assert fip.loc[1, "cost_performance"] == pytest.approx(649.4, abs=0.1)
