import math

import pytest

import rumodel
from rumodel.core.resources import TEMPLATES

TEMPLATE = TEMPLATES / "conventional.toml"


def test_the_check_values():
    prices = rumodel.conventional(TEMPLATE).capacity_price
    assert prices.iloc[:3].round(2).tolist() == [550.07, 548.48, 546.99]


def prices_by_hand(start, term, payback, k, yields, shares, index):
    """Eq. 1 to 6 as a plain loop, for the template's norms."""
    returns = {year: 1.14 * (1 + value) / 1.085 - 1 for year, value in yields.items()}
    balance, prices = 30_000 * (1 + returns[start - 1]) ** 1.5, []
    for i, year in enumerate(range(start, start + term), 1):
        repayment = balance * (k - 1) / (k ** (payback + 1 - i) - 1)
        charge = balance * returns[year - 1] / 0.8 + repayment
        tax = 0.022 * 30_000 * (1 - (i - 0.5) / 20)
        prices.append(1.03 * shares(i) * (charge / 12 + 80 * index(year) + tax / 12))
        balance += (returns[year] - returns[year - 1]) * (1 + returns[year]) * balance - repayment
    return prices


@pytest.mark.parametrize(("zone", "k"), [(1, 1.19), (2, 1.16)])
@pytest.mark.parametrize(
    ("kind", "term", "payback"), [("gas", 10, 15), ("coal", 10, 15), ("hydro", 20, 25), ("АЭС", 20, 25)]
)
def test_floating_yields_revisions_and_indexing(kind, term, payback, zone, k):
    yields = {year: 0.085 + 0.02 * math.sin(year) for year in range(2014, 2036)}
    changes = {
        "plant.type": kind,
        "plant.zone": zone,
        "norms.revised_expense_share": {4: "72%", 7: 0.6},
        "norms.price_index_base_year": 2010,
        "market": {"base_rate": yields, "inflation": 0.05},
    }
    expected = prices_by_hand(
        2015,
        term,
        payback,
        k,
        yields,
        shares=lambda i: 0.75 if i < 4 else 0.72 if i < 7 else 0.6,
        index=lambda year: 1.05 ** (year - 2010),
    )
    assert rumodel.conventional(TEMPLATE, changes).capacity_price.tolist() == pytest.approx(
        expected, rel=1e-12
    )


def test_a_market_left_out_takes_the_recorded_figures():
    lines = rumodel.conventional(TEMPLATE, {"market": None, "norms.price_index_base_year": 2013}).lines
    assert lines["price_index"][2015] == pytest.approx(1.0645 * 1.1136)
    assert lines["applied_return"][2015] == pytest.approx(1.14 * 1.0941 / 1.085 - 1)


def test_overrides_and_an_unusual_return_are_reported():
    result = rumodel.conventional(TEMPLATE, {"rules.payback_years": 10, "norms.base_return": 0.12})
    assert result.lines["balance"][2024] == pytest.approx(result.lines["repayment"][2024])
    assert result.warnings == [
        "rules.payback_years: the rule is overridden with 10 (on record: 15).",
        "The base return is 12.00%, but the decree sets 14% or 15%.",
    ]


def test_no_line_cites_the_decree_for_renewables():
    formulas = rumodel.conventional(TEMPLATE).to_dict()["formulas"]
    assert formulas["balance"]["source"] == "Decree 238, Kozlova's thesis, eq. 4"
    assert not [name for name, about in formulas.items() if "449" in about["source"]]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"norms.expense_share": None}, "norms.expense_share: is required"),
        ({"norms.expense_share": 75}, "did you mean 75%"),
        ({"norms.revised_expense_share": {5: 0.7}}, "only for years 4 and 7"),
        ({"norms.revised_expense_share": 0.7}, "table by year of the contract"),
        ({"market.price_index": None}, "norms.price_index_base_year: give the year"),
        ({"norms.price_index_base_year": 2016}, "after the commissioning year"),
        ({"market.electricity_price": 1.2}, "does not enter this price"),
        ({"rules.payback_years": 8}, "longer than the payback"),
        ({"plant.type": "wind"}, "plant.type: must be one of"),
        ({"plant.zone": 3}, "plant.zone"),
    ],
)
def test_bad_files_are_refused(changes, message):
    with pytest.raises(rumodel.InputError, match=message):
        rumodel.conventional(TEMPLATE, changes)


def test_a_table_of_rates_is_followed_by_the_outlook():
    changes = {"market.base_rate": {2014: 0.09, 2015: 0.11}, "market.long_run_base_rate": 0.07}
    result = rumodel.conventional(TEMPLATES / "conventional.toml", changes)
    rates = result.lines["base_rate"]
    assert result.capacity_price.notna().all()
    assert rates[2015] == 0.11
    assert rates.is_monotonic_decreasing
    assert 0.07 < rates.iloc[-1] < 0.08
