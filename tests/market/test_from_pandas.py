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
    with pytest.raises(InputError, match=r"<Series \w+>: the unit of 'value' is not stated"):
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
    assert [market.paths["base_rate"].values[year] for year in (2025, 2027, 2028)] == [0.14922, 0.10, 0.09]
    assert any("nothing is given for 2028" in warning for warning in market.warnings)


def test_a_series_in_a_dict_survives_changes_and_pickling(base):
    prices = PRICES.copy()
    project = rumodel.load(
        base.project.settings.document() | {"market": {"electricity_price": prices, **FLAT}}
    )
    prices[:] = 0
    for again in (rumodel.load(project.settings.document()), pickle.loads(pickle.dumps(project))):
        longer = again.changed({"project.life_years": 30})  # the series is read again for the new years
        assert longer.market.paths["electricity_price"].values[2045] == pytest.approx(
            PRICES[-12:].mean() / 1000
        )
    assert project.input_paths == []


@pytest.mark.parametrize(("scale", "name"), [(1, None), (1000, None), (1000, "my view"), (100, "kop/kWh")])
def test_a_series_by_year_means_the_same_in_any_unit(base, scale, name):
    prices = pd.Series([1.4, 1.5, 1.6, 1.7], range(2021, 2025), name=name) * scale
    project = base.project.changed({"market.electricity_price": prices, "market.inflation": 0.05})
    assert rumodel.run(project).market["electricity_price"][2026] == pytest.approx(1.7 * 1.05**2)
    on_trend = project.changed({"market.forecast": "trend"})
    assert rumodel.run(on_trend).market["electricity_price"][2026] == pytest.approx(1.9)


def test_a_series_by_year_comes_back_from_a_workbook(base, tmp_path):
    rates = pd.Series([12.0, 11.0], [2027, 2028], name="Yield, %")
    rumodel.run(base.project.changed({"market.base_rate": rates})).to_excel(tmp_path / "plant.xlsx")
    longer = rumodel.load(tmp_path / "plant.xlsx", {"project.life_years": 30})
    assert longer.market.paths["base_rate"].values[2028] == 0.11


def test_a_forecast_is_given_to_load(refused):
    forecast = rumodel.read_series(pd.Series([1400, 1500, 1600], [2021, 2022, 2023]), "price").forecast(
        "trend"
    )
    for project in (
        rumodel.load("wind", prices=forecast),
        rumodel.load("wind", {"market.electricity_price": forecast}),
    ):
        assert rumodel.run(project).market["electricity_price"][2030] == pytest.approx(2.3)
    assert "another series" in refused(rumodel.load, "wind", inflation=forecast)[0]


def test_a_series_that_was_read_is_given_to_load_as_its_file_and_options(tmp_path, monkeypatch, refused):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "prices.csv").write_text("Year,Buy price,Sell price\n2021,1400,1330\n2022,1500,1425\n")
    prices = rumodel.read_series("prices.csv", "price", column="Sell price", unit="rub/MWh")
    monkeypatch.chdir(tmp_path.parent)
    for project in (
        rumodel.load("wind", prices=prices),
        rumodel.load("wind").changed({"market.electricity_price": prices}),
    ):
        result = rumodel.run(project)
        assert result.market["electricity_price"][2022] == pytest.approx(1.425)
        assert [file.name for file in project.market.files] == ["prices.csv"]
    assert "another series" in refused(rumodel.load, "wind", inflation=prices)[0]


def test_a_missing_file_is_named_once():
    with pytest.raises(rumodel.InputError) as raised:
        rumodel.read_series("absent.csv", "price")
    assert [(one.code, one.place) for one in raised.value.messages] == [("no_such_file", ("absent.csv",))]


def test_a_files_own_forecast_is_not_said_to_follow_a_method_that_was_asked_for(tmp_path):
    (tmp_path / "rates.csv").write_text("Year,Key rate forecast %\n2027,12\n2028,10\n")
    forecast = rumodel.read_series(tmp_path / "rates.csv", "key-rate").forecast().to_dict()["forecast"]
    assert (forecast["method"], forecast["chosen"], forecast["seasonal"]) == ("flat", "given", False)
