"""Eq. 9. In 2017 node A sells 3 MWh at 1,000 and node B 1 MWh at 2,000, every month: 1,250 on average."""

import pytest

from rumodel import InputError

HOURS = [f"2017-{month:02}-15 12:00" for month in range(1, 13)]
GROWTH = {"2018": "4%", "2019": "2%"}


def rows(header, *each):
    return [header, *(f"{hour},{cells}" for hour in HOURS for cells in each)]


LONG = rows("time,node,price,volume", "100001,1000,3", "100002,2000,1")


@pytest.mark.parametrize(
    ("files", "options"),
    [
        ({"n.csv": LONG}, {}),
        ({"n.csv": rows("Время,Узел,Цена,Выработка", "А,1000,3", "Б,2000,1")}, {}),
        ({"n.csv": rows("time,price_A,price_B,output_B,output_A", "1000,2000,1,3")}, {}),
        ({"n.csv": rows("time,node,p,q", "A,1000,3", "B,2000,1")}, {"column": "p", "volume_column": "q"}),
        (
            {"n.csv": rows("time,A,B", "1000,2000"), "v.csv": rows("time,B,A", "1,3")},
            {"volume_file": "v.csv"},
        ),
    ],
)
def test_last_years_weighted_price_grows_with_fuel(resolve, files, options):
    market = resolve(files, regulator_price={"file": "n.csv", "fuel_growth": GROWTH, **options})
    values = market.paths["regulator_price"].values
    assert [values[year] for year in (2017, 2018, 2019, 2020)] == pytest.approx([1.5, 1.3, 1.326, 1.35252])
    assert market.paths["electricity_price"].values[2018] == 1.5
    assert [file.name for file in market.files] == list(files)


def test_each_observed_year_starts_afresh_and_a_part_year_is_not_used(resolve):
    later = [f"{hour.replace('2017', '2018')},100001,900,1" for hour in HOURS] + [
        "2019-01-15 12:00,100001,5000,1"
    ]
    market = resolve({"n.csv": LONG + later}, regulator_price={"file": "n.csv", "fuel_growth": 0.1})
    values = market.paths["regulator_price"].values
    assert [values[2018], values[2019], values[2020]] == pytest.approx([1.375, 0.99, 1.089])


def test_both_zones_of_a_real_file_weighted_by_volume(resolve, samples):
    file = str(samples / "price_hourly_both_zones_2006-2011.csv")
    market = resolve(regulator_price={"file": file, "fuel_growth": 0})
    assert round(market.paths["regulator_price"].values[2017], 5) == 0.80206  # 2010 is its last whole year


@pytest.mark.parametrize(
    ("lines", "growth", "message"),
    [
        (rows("time,price", "1000"), 0, "volume_file"),
        (rows("time,price,volume", "1000,-1"), 0, "row 2.*negative"),
        (rows("time,price,volume", "1000,0"), 0, "all volumes are zero"),
        (rows("time,price_A,price_B,volume_C", "1000,2000,1"), 0, "which volumes belong"),
        ([*LONG, *(f"2017-12-2{day} 12:00,100001,1000," for day in range(5))], 0, "lack either"),
        (LONG, {"2019": 0.02}, "fuel_growth is needed from 2018"),
    ],
)
def test_refusals(resolve, lines, growth, message):
    with pytest.raises(InputError, match=message):
        resolve({"n.csv": lines}, regulator_price={"file": "n.csv", "fuel_growth": growth})
