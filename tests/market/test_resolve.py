import hashlib
import subprocess
import sys

import pytest

from rumodel import InputError
from rumodel.market import Market


def test_numbers_and_tables(resolve):
    paths = resolve(base_rate={"2016": 0.089, "2017": "7.85%"}, inflation=None, price_index=1.3).paths
    assert list(paths) == ["electricity_price", "price_index", "base_rate", "key_rate"]
    assert paths["base_rate"].values == {2016: 0.089} | dict.fromkeys(range(2017, 2037), 0.0785)
    assert set(paths["price_index"].status.values()) == {"given"}


def test_the_lines_of_table_7(resolve):
    market = resolve(
        electricity_price={"alpha": 0.5953, "beta": 0.0073, "start": "2009-01"},
        inflation={"alpha": 101.0663, "beta": -0.0037, "start": "2002-02"},
    )
    assert market.paths["electricity_price"].values[2017] == pytest.approx(0.5953 + 0.0073 * 102.5)
    assert market.warnings == [
        "market.inflation: the forecast turns into lasting deflation from 2026 (-5.4% in 2036), which is implausible"
    ]


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"base_rate": {"2016": 0.08, "2018": 0.07}}, "base_rate: year 2017 is missing"),
        ({"base_rate": {"2017": 0.08}}, "market.base_rate: the table starts in 2017.*from 2016"),
        ({"base_rate": 8.5}, "did you mean 8.5%"),
        ({"electricity_price": 1200}, "write 1.2"),
        ({"price_index": 1.2}, "not both"),
        ({"inflation": {"alpha": 0.5, "beta": 0, "start": "2002-02"}}, "previous month = 100"),
        ({"inflation": {"alpha": 100.5, "beta": 0}}, "start: is required"),
        ({"inflation": {"file": "cpi.csv", "colum": "a"}}, "Did you mean 'column'"),
        ({"inflation": {"file": "cpi.csv", "forecast": "oracle"}}, "auto, outlook, trend"),
        ({"inflation": "cpi.csv"}, r"project.toml: market.inflation: .*cpi.csv: no such file"),
        ({"zone": 3}, "Siberia"),
    ],
)
def test_refusals(resolve, given, message):
    with pytest.raises(InputError, match=message):
        resolve(**given)


@pytest.mark.parametrize(("zone", "price"), [(None, 1.204), (2, 0.86)])
def test_recorded_figures_are_the_default(resolve, zone, price):
    market = resolve(electricity_price=None, inflation=None, base_rate=None, zone=zone)
    assert [path.values[2017] for path in market.paths.values()] == [price, 0.0252, 0.0785, 0.0914]
    assert [market.paths["electricity_price"].status[year] for year in (2024, 2025)] == [
        "recorded",
        "forecast",
    ]
    assert all(2036 in market.paths[key].values for key in ("electricity_price", "inflation", "base_rate"))
    assert len(market.notes) == 3


def test_early_years_that_a_file_lacks_come_from_the_record(resolve, tmp_path):
    market = resolve({"p.csv": ["year,price zone 2", "2026,1602", "2027,1650"]}, electricity_price="p.csv")
    path = market.paths["electricity_price"]
    assert [path.values[year] for year in (2017, 2024, 2025, 2026, 2036)] == pytest.approx(
        [0.86, 1.502, 1.552, 1.602, 1.65]
    )
    assert [path.status[year] for year in (2024, 2025)] == ["recorded", "forecast"]
    assert any("2024" in note and "recorded figures are used" in note for note in market.notes)
    assert any("cover 2025" in warning for warning in market.warnings)
    assert market.files[0].sha256 == hashlib.sha256((tmp_path / "p.csv").read_bytes()).hexdigest()


def test_the_section_zone_chooses_in_a_file_unless_the_file_has_its_own(resolve):
    files = {"p.csv": ["year,zone 1,zone 2", "2017,1200,800"]}
    market = resolve(files, zone=2, electricity_price="p.csv", regulator_price={"file": "p.csv", "zone": 1})
    assert [market.paths[key].values[2017] for key in ("electricity_price", "regulator_price")] == [0.8, 1.2]


def test_a_market_survives_json_without_machine_paths(resolve, tmp_path):
    rows = [f"{2012 + at // 12}-{at % 12 + 1},{100.3 + at % 5 / 10}" for at in range(70)]
    market = resolve({"cpi.csv": rows}, inflation="cpi.csv")
    dumped = market.model_dump_json()
    again = Market.model_validate_json(dumped)
    assert (again.paths, again.notes[0].ru) == (market.paths, market.notes[0].ru)
    assert tmp_path.name not in dumped


def test_a_reference_project_loads_without_statsmodels():
    code = "import rumodel, sys; rumodel.load('wind'); sys.exit('statsmodels' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


@pytest.mark.parametrize(
    ("key", "headings", "advice"),
    [
        ("electricity_price", "price zone 1,price zone 2", "--prices-zone 1|2"),
        ("base_rate", "yield A,yield B", "--base-rate-column"),
        ("inflation", "yield A,yield B", "--inflation-column"),
        ("regulator_price", "price A,price B", "market.regulator_price.column"),
    ],
)
def test_a_refusal_names_an_option_that_a_project_takes(resolve, key, headings, advice):
    with pytest.raises(InputError) as refusal:
        resolve({"two.csv": [f"year,{headings}", "2016,8,9", "2017,7,8"]}, **{key: "two.csv"})
    assert advice in refusal.value.message
    assert advice in refusal.value.message.ru
    assert "--kind" not in refusal.value.message + refusal.value.message.ru
