"""The outlook, which ties inflation, the base rate and the price together."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from statsmodels.tsa.ar_model import AutoReg

import rumodel
from rumodel.core.resources import TEMPLATES
from rumodel.market import outlook
from rumodel.market.paths import recorded
from rumodel.market.recorded import recorded_ar1, recorded_series
from rumodel.market.series.kinds import BASE_RATE, INFLATION
from tests.support.plants import CASES, run, said

PROJECT = TEMPLATES / "project.toml"


def persistence(kind):
    return min(0.8, AutoReg(list(recorded_series(kind).final.values()), lags=1).fit().params[1])


@pytest.mark.parametrize(
    ("changes", "inflation", "rate", "growth"),
    [
        ({}, 0.04, 0.085, 0),
        ({"market.long_run_inflation": "7%", "market.real_price_growth": "-1%"}, 0.07, 0.115, -0.01),
        ({"format": 1, "market.forecast": "outlook", "market.long_run_base_rate": 0.1}, 0.04, 0.1, 0),
    ],
)
def test_the_three_formulas(changes, inflation, rate, growth):
    market, ahead = run(PROJECT, changes).market, np.arange(11)
    inflations = inflation + (0.0735 - inflation) * persistence(INFLATION) ** ahead
    assert list(market["inflation"].loc[2026:2036]) == pytest.approx(inflations)
    assert list(market["base_rate"].loc[2026:2036]) == pytest.approx(
        rate + (0.1558 - rate) * persistence(BASE_RATE) ** ahead
    )
    prices = 1.727 * np.cumprod((1 + np.append([0.0951, 0.0559], inflations[:-1])) * (1 + growth))
    assert list(market["electricity_price"].loc[2025:2036]) == pytest.approx(prices)


def test_a_multiplier_acts_on_the_finished_path():
    base, doubled = (run(PROJECT, {"multipliers.inflation": size}).market for size in (1, 2))
    assert list(doubled["inflation"]) == pytest.approx(list(2 * base["inflation"]))
    real_prices = [
        list((each["electricity_price"] / each["price_index"]).loc[2017:]) for each in (base, doubled)
    ]
    assert real_prices[1] == pytest.approx(real_prices[0])


def test_a_table_starts_on_the_record_and_is_followed_by_the_outlook():
    tables = {"market.electricity_price": {2025: 2.0}, "market.inflation": {2025: 0.06}}
    market, next_year = run(PROJECT, tables).market, 0.04 + 0.02 * persistence(INFLATION)
    assert market["inflation"][[2020, 2026]].tolist() == pytest.approx([0.0491, next_year])
    assert market["electricity_price"][[2020, 2027]].tolist() == pytest.approx(
        [1.21, 2 * 1.06 * (1 + next_year)]
    )
    assert run(PROJECT, tables | {"market.hold_last": ["inflation"]}).market["inflation"][2035] == 0.06


def test_the_spread_of_the_recorded_figures_is_that_of_statsmodels():
    fitted = AutoReg(list(recorded_series(INFLATION).final.values()), lags=1).fit()
    assert recorded_ar1(INFLATION).spread == pytest.approx(fitted.sigma2**0.5)


def test_recorded_figures_and_tables_need_no_statsmodels(tmp_path):
    script = f"""
import sys, rumodel
for changes in ({{}}, {{"market.inflation": {{2025: 0.06}}}}):
    rumodel.run(rumodel.load({str(PROJECT)!r}, changes)).to_book()
sys.exit("statsmodels" in sys.modules)"""
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (
            {"market.electricity_price": 2, "market.inflation": 0.085},
            ["real price", "market.electricity_price"],
        ),
        ({"market.real_price_growth": 0.08}, ["real price", "market.real_price_growth"]),
        (
            {"market.long_run_inflation": 0.09, "market.long_run_base_rate": 0.05},
            ["real yield", "market.long_run_base_rate"],
        ),
    ],
)
def test_an_incoherent_market_is_warned_of(changes, words):
    assert said(run(PROJECT, changes), *words)
    assert run(PROJECT).warnings == []


def test_series_gives_the_outlook_by_name(cli):
    arguments = [
        "--kind",
        "inflation",
        "--forecast",
        "outlook",
        "--long-run-inflation",
        "6%",
        "--until",
        "2070",
    ]
    found = cli("series", CASES / "series" / "falling-cpi.csv", *arguments, "--json").json
    assert found["forecast"]["parameters"]["persistence"] == 0.8
    assert found["yearly"]["2018"] == pytest.approx(0.06 + 0.8 * (0.035 - 0.06))


def test_a_persistence_at_its_cap_is_not_called_fitted():
    statuses = [
        outlook.persistence_source(recorded_ar1(kind).persistence).status for kind in (INFLATION, BASE_RATE)
    ]
    assert statuses == ["fitted", "assumed"]
    forecast = rumodel.read_series(pd.Series(recorded(BASE_RATE, 1).values), "base-rate").forecast("outlook")
    assert "persistence 0.8 (the cap, not a fitted value)" in str(forecast)
