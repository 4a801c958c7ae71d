import hashlib
import subprocess
import sys

import pytest

from rumodel import InputError, load
from rumodel.core.messages import in_terminal
from rumodel.market import Market
from tests.support.plants import CASES


def test_numbers_and_tables(resolve):
    paths = resolve(
        base_rate={"2016": 0.089, "2017": "7.85%"}, inflation=None, price_index=1.3, hold_last=["base_rate"]
    ).paths
    assert list(paths) == ["electricity_price", "price_index", "base_rate", "key_rate"]
    assert [paths["base_rate"].values[year] for year in (2015, 2016, 2017, 2036)] == [
        0.1117,
        0.089,
        0.0785,
        0.0785,
    ]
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
        (
            {"inflation": None, "price_index": {"2018": 1.2}},
            "price_index: the table starts in 2018.*from 2017",
        ),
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
    assert [market.paths["electricity_price"].status_in(year) for year in (2024, 2025)] == [
        "recorded",
        "outlook",
    ]
    assert [note.code for note in market.notes] == ["default_market"] * 3


def test_the_official_yield_and_the_provisional_year(resolve):
    paths = resolve(inflation=None, base_rate=None).paths
    official = [8.016, 7.586, 6.274, 7.342, 9.867, 11.269, 14.555, 14.922]
    assert [100 * paths["base_rate"].values[year] for year in range(2018, 2026)] == pytest.approx(official)
    for key, value in (("base_rate", 0.1558), ("key_rate", 0.1459), ("inflation", 0.0735)):
        assert (paths[key].values[2026], paths[key].status[2026]) == (value, "provisional")
        assert "2026 is provisional" in paths[key].source


@pytest.mark.parametrize(
    ("changes", "rates"),
    [
        ({}, [0.05, 0.08016, 0.14922, 0.05]),
        ({"market.past": "own"}, [0.05] * 4),
        ({"valuation": None, "actuals": None, "accounts": None}, [0.05] * 4),
    ],
)
def test_with_a_valuation_date_a_file_leaves_the_recorded_past_alone(tmp_path, changes, rates):
    path = tmp_path / "yields.csv"
    path.write_text("\n".join(["year,yield %", *(f"{year},5" for year in range(2012, 2030))]))
    project = load(CASES / "farm.toml", base_rate=path).changed(changes)
    assert [project.market.paths["base_rate"].values[year] for year in (2017, 2018, 2025, 2026)] == rates


def test_the_recorded_past_also_follows_a_file_that_ends_early(resolve):
    files = {"cpi.csv": ["year,inflation %", "2022,5", "2023,5"]}
    path = resolve(files, inflation="cpi.csv", past="recorded").paths["inflation"]
    assert [path.values[year] for year in (2023, 2025, 2026)] == [0.0742, 0.0559, 0.0735]
    assert path.outlook_from == 2027
    assert resolve(inflation={2023: 0.05}, past="recorded").paths["inflation"].values[2023] == 0.05


def test_early_years_that_a_file_lacks_come_from_the_record(resolve, tmp_path):
    market = resolve(
        {"p.csv": ["year,price zone 2", "2026,1602", "2027,1650"]}, electricity_price="p.csv", forecast="auto"
    )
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
        ("electricity_price", "price zone 1,price zone 2", "--prices-zone 1"),
        ("base_rate", "yield A,yield B", "--base-rate-column"),
        ("inflation", "yield A,yield B", "--inflation-column"),
        ("regulator_price", "price A,price B", "market.regulator_price.column"),
    ],
)
def test_a_refusal_names_an_option_that_a_project_takes(resolve, key, headings, advice):
    with pytest.raises(InputError) as refusal:
        resolve({"two.csv": [f"year,{headings}", "2016,8,9", "2017,7,8"]}, **{key: "two.csv"})
    shown = in_terminal(refusal.value.messages[0])
    assert advice in shown
    assert advice in shown.ru
    assert f"market.{key}." in str(refusal.value)
    assert "--" not in str(refusal.value).rpartition("two.csv")[2]
