"""Figures derived separately from the equations of Kozlova (2015), each to its last printed digit."""

from functools import cache

import pytest

import rumodel

TECHNOLOGIES = ("wind", "solar", "hydro")


@cache
def reference(technology):
    return rumodel.run(rumodel.load(technology))


def as_printed(figure):
    decimals = len(figure.partition(".")[2])
    return pytest.approx(float(figure), abs=0.5 * 10**-decimals)


@pytest.mark.parametrize(
    ("line", "scale", "figures"),
    [
        ("opex_norm", 1, "160.42 231.11 135.95"),
        ("price_property_tax", 1, "1392 2318 3132"),
        ("electricity_profit", 1, "3158.74 1637.86 4404.90"),
        ("required_revenue", 1, "14824.79 24247.78 30646.89"),
        ("expense_share", 1, "0.7809 0.9305 0.8520"),
        ("capacity_price", 1, "975.92 2052.77 2202.23"),
        ("capacity.npv", 1e-3, "34545.7 104908.0 64367.4"),
        ("premium.npv", 1e-3, "34545.7 104908.0 64367.4"),
        ("capacity.irr", 100, "13.479 14.440 13.318"),
        ("premium.irr", 100, "13.321 14.102 13.186"),
        ("capacity.pi", 1, "1.0532 1.0971 1.0441"),
        ("capacity.dpp", 1, "16 13 16"),
        ("premium.dpp", 1, "19 16 19"),
        ("feed_in_premium", 1, "4.1614 17.8248 6.7672"),
    ],
)
def test_derived_values_for_2017(line, scale, figures):
    results = map(reference, TECHNOLOGIES)
    computed = [scale * result.values.number(result.model[line], 2017) for result in results]
    assert computed == [as_printed(figure) for figure in figures.split()]


def test_npv_at_the_printed_discount_rate():
    projects = (rumodel.load(name, {"finance.discount_rate": "12.4%"}) for name in TECHNOLOGIES)
    npvs = [rumodel.run(project).indicators["capacity"]["npv"] / 1e3 for project in projects]
    assert npvs == [as_printed(figure) for figure in ("36102.9", "107467.5", "67771.0")]


def test_an_auction_before_2015_earns_the_higher_return():
    result = rumodel.run(rumodel.load("wind", {"project.auction_year": 2014}))
    assert result.capacity_price["capacity_price"][2017] == as_printed("1106.50")


def test_missing_local_content():
    result = rumodel.run(rumodel.load("wind", {"project.localization_met": False}))
    assert result.indicators["capacity"]["npv"] / 1e6 == as_printed("-183.9")


@pytest.mark.parametrize(
    ("scheme", "factor", "at_half", "at_one_and_a_half"),
    [
        ("capacity", "electricity_price", "-16.5", "16.5"),
        ("capacity", "inflation", "1.5", "-1.7"),
        ("capacity", "base_rate", "-150.9", "176.3"),
        ("capacity", "capex", "77.7", "-290.6"),
        ("capacity", "capacity_factor", "-548.6", "113.8"),
        ("capacity", "opex", "56.5", "-56.5"),
        ("capacity", "discount_rate", "321.0", "-160.6"),
        ("premium", "capacity_factor", "-368.3", "368.3"),
    ],
)
def test_the_ends_of_the_wind_spider(scheme, factor, at_half, at_one_and_a_half):
    npv = reference("wind").spider.loc[scheme, factor] / 1e6
    assert [npv[0.5] - npv[1.0], npv[1.5] - npv[1.0]] == [as_printed(at_half), as_printed(at_one_and_a_half)]


def test_the_inflation_line_is_kept_and_warned_about():
    wind = reference("wind")
    assert 100 * wind.market["inflation"][2036] == as_printed("-5.4")
    assert any("deflation from 2026" in warning for warning in wind.warnings)
