"""Market series and forecast tables given as pandas objects."""

import pickle

import numpy as np
import pandas as pd
import pytest

import rumodel
from rumodel import InputError

SERIES = ["electricity_price", "base_rate", "inflation"]
MONTHS = pd.period_range("2016-01", "2025-12", freq="M")
PRICES = pd.Series(1200 + 5.0 * np.arange(len(MONTHS)), MONTHS, name="Price, rub/MWh")
FLAT = {"forecast": "flat"}


@pytest.fixture(scope="module")
def base():
    document = rumodel.load("wind").settings.document()
    return rumodel.run(document | {"format": 2, "market": {}})


def test_a_series_reads_like_its_file(tmp_path):
    PRICES.to_csv(tmp_path / "prices.csv")
    from_file = rumodel.read_series(tmp_path / "prices.csv", "price")
    for given in (PRICES, PRICES.to_timestamp(), PRICES.reset_index(), [PRICES[:50], PRICES[50:]]):
        pd.testing.assert_series_equal(rumodel.read_series(given, "price").monthly, from_file.monthly)
    assert from_file.yearly[2016] == pytest.approx(1.2275)


def test_a_series_gets_the_checks_of_a_file():
    with pytest.raises(InputError, match=r"<Series \w+>, series 'value': the unit is not stated"):
        rumodel.read_series(pd.Series([50.0, 60.0], [2024, 2025]), "price")
    with pytest.raises(TypeError, match="prices must be a file name"):
        rumodel.load("wind", prices=PRICES.to_numpy())


@pytest.mark.parametrize("key", SERIES)
def test_a_column_of_a_result_is_changed_and_fed_back(base, key):
    column = base.lines[key].copy()
    column.loc[2028:] *= 1.1
    document = base.project.settings.document()
    as_argument = rumodel.load(document, **{"prices" if key == "electricity_price" else key: column})
    for project in (as_argument, document | {"market": {key: column}}):
        pd.testing.assert_series_equal(rumodel.run(project).lines[key], column)


def test_all_the_lines_of_a_result_serve_as_a_forecast_table(base):
    table = base.lines.copy()
    table.loc[2028:, "base_rate"] += 0.01
    project = rumodel.load(base.project.settings.document(), market=table)
    pd.testing.assert_frame_equal(rumodel.run(project).lines[SERIES], table[SERIES])


def test_nan_is_a_year_that_is_not_given(base):
    rates = pd.Series([np.nan, 0.10, np.nan, 0.08], range(2026, 2030))
    market = base.project.changed({"market.base_rate": rates}).market
    assert [market.paths["base_rate"].values[year] for year in (2025, 2027, 2028)] == [0.1493, 0.10, 0.09]
    assert any("nothing is given for 2028" in warning for warning in market.warnings)


def test_a_series_in_a_dict_survives_changes_pickling_and_the_workbook(base, tmp_path):
    prices = PRICES.copy()
    project = rumodel.load(
        base.project.settings.document() | {"market": {"electricity_price": prices, **FLAT}}
    )
    prices[:] = 0
    rumodel.run(project).to_excel(tmp_path / "plant.xlsx")
    copies = [project.settings.document(), tmp_path / "plant.xlsx"]
    for again in (*map(rumodel.load, copies), pickle.loads(pickle.dumps(project))):
        longer = again.changed({"project.life_years": 30})  # the series is read again for the new years
        assert longer.market.paths["electricity_price"].values[2045] == pytest.approx(
            PRICES[-12:].mean() / 1000
        )
    assert project.input_paths == []
