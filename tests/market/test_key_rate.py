"""The key rate: recorded, typed or read, and how it then follows the base rate."""

import pandas as pd
import pytest

from rumodel import InputError
from rumodel.core.settings import validated
from rumodel.market import Market, MarketSection, outlook, resolve_market
from rumodel.market.paths import finished_paths

YEARS = range(2012, 2037)


@pytest.fixture
def key_rate(tmp_path):
    """The market and its key rate by year. The base rate is 10% unless it is given."""

    def resolved(table=None, years=YEARS, needed_from=2012, **given):
        if table:
            (tmp_path / "table.csv").write_text(table, encoding="utf-8")
        section = validated(
            MarketSection, {"electricity_price": 2, "inflation": 0.04, "base_rate": 0.1} | given, "p.toml"
        )
        needed = {"base_rate": needed_from}
        market = resolve_market(section, years=years, needed_from=needed, folder=tmp_path, origin="p.toml")
        values = finished_paths(market, section, years)
        return market, {year: values.number(outlook.key_rate_path, year) for year in years}

    return resolved


def test_left_out_it_is_recorded_and_then_closes_on_the_base_rate(key_rate):
    market, rates = key_rate()
    assert [rates[year] for year in (2013, 2014, 2025)] == [0.1, 0.0786, 0.1919]
    assert [rates[2026], rates[2028]] == pytest.approx([0.1459, 0.1 + 0.8**2 * 0.0459])
    assert market.notes == market.warnings == []
    assert "Bank of Russia" in market.paths["key_rate"].notes_if_used[0]


def test_the_gap_is_to_the_base_rate_of_each_year(key_rate):
    _, rates = key_rate(base_rate=None)
    base_rate = 0.085 + 0.8 * (0.1558 - 0.085)
    assert rates[2027] == pytest.approx(base_rate + 0.8 * (0.1459 - 0.1558))


@pytest.mark.parametrize("first_year", [2012, 2027, 2028])
def test_a_base_rate_that_starts_later_inherits_the_recorded_gap(key_rate, first_year):
    _, rates = key_rate(
        base_rate={2028: 0.1}, hold_last=["base_rate"], needed_from=2028, years=range(first_year, 2037)
    )
    assert [rates[2028], rates[2029]] == pytest.approx([0.1 + 0.8**n * (0.1459 - 0.1558) for n in (2, 3)])


def test_the_gap_shrinks_by_the_persistence_of_the_base_rate_in_use(key_rate):
    market, _ = key_rate()
    base_rate = market.paths["base_rate"].model_copy(update={"persistence": 0.5})
    values = finished_paths(Market(paths={"base_rate": base_rate}), MarketSection(), YEARS)
    assert values.number(outlook.key_rate_path, 2027) == pytest.approx(0.1 + 0.5 * 0.0459)


def test_a_typed_table_follows_the_base_rate_unless_it_holds(key_rate):
    assert key_rate(key_rate={2027: 0.13})[1][2029] == pytest.approx(0.1 + 0.8**2 * 0.03)
    _, rates = key_rate(key_rate={2026: "14.6%", 2027: 0.13}, hold_last=["key_rate"])
    assert [rates[year] for year in (2013, 2025, 2026, 2027, 2036)] == [0.1, 0.1919, 0.146, 0.13, 0.13]
    assert set(key_rate(key_rate="12%")[1].values()) == {0.12}


def test_daily_rates_make_a_mean_of_monthly_means_and_the_last_completes_its_year(key_rate):
    days = pd.bdate_range("2024-07-01", "2026-03-31")
    rows = [
        f"{day:%d.%m.%Y};{'20,00' if day < pd.Timestamp('2026-03-01') else '14,00'}" for day in days[::-1]
    ]
    market, rates = key_rate(
        "\n".join(["Ключевая ставка Банка России", "Дата;Ставка", *rows]), key_rate="table.csv"
    )
    assert [rates[year] for year in (2024, 2025, 2026, 2027)] == pytest.approx([0.175, 0.2, 0.15, 0.14])
    assert any("2026 is a part year" in note for note in market.notes)


def test_a_row_of_the_market_table_is_remarked_on_only_if_it_is_used(key_rate):
    table = "Indicator,2027,2028\nYield %,12,11\nKey rate at the year's end %,1,1\nKey rate %,13,15"
    market, rates = key_rate(table.replace("the year's end", "year-end"), file="table.csv", base_rate=None)
    assert [rates[2027], rates[2028]] == [0.13, 0.15]
    assert rates[2029] == pytest.approx(0.085 + 0.8 * (0.11 - 0.085) + 0.8 * (0.15 - 0.11))
    assert not [said for said in market.notes + market.warnings if "key_rate" in said]
    assert "how_read" in [note.code for note in market.paths["key_rate"].notes_if_used]


def test_a_spoilt_row_stops_no_project_that_does_not_use_it(key_rate):
    table = "Indicator,2026,2027,2028\nYield %,12,11,10\nKey rate %,13,lower,9"
    market, rates = key_rate(table, file="table.csv", base_rate=None)
    assert rates[2025] == 0.1919
    assert "'lower'" in market.paths["key_rate"].warnings_if_used[0]
    with pytest.raises(InputError, match=r"market.key_rate: .*'lower'"):
        key_rate(table, key_rate="table.csv")


def test_a_record_with_no_key_rate_gets_the_recorded_one():
    assert Market.model_validate({"paths": {}}).paths["key_rate"].values[2024] == 0.175


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (14.6, "did you mean 14.6%"),
        ({"file": "table.csv", "forecast": "trend"}, "Remove market.key_rate.forecast"),
        ("table.csv", "market.key_rate.column = "),
    ],
)
def test_refusals(key_rate, given, message):
    with pytest.raises(InputError, match=message):
        key_rate("year,yield %\n2026,14\n2027,12", key_rate=given)
