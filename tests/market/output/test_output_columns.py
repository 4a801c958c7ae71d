"""Which series is the output, and in what unit."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

from rumodel.market.reading import read_series
from tests.support.output import MONTHS, SEASONS, asked, column, december, mwh, table, told

THIRD = SEASONS / 4


@pytest.mark.parametrize(
    ("heading", "factor"),
    [
        ("Выработка, тыс. кВт·ч", 1),
        ("Отпуск, млн кВт*ч", 1e-3),
        ("Energy (Wh)", 1e6),
        ("ВЭС 10 МВт, кВт/ч", 1e3),
    ],
)
def test_units(read, heading, factor):
    assert mwh(read(column(MONTHS, heading, SEASONS * factor))) == pytest.approx(25_500)


@pytest.mark.parametrize(
    "columns",
    [
        {"LV ActivePower (MWh)": SEASONS, "Wind Speed (m/s)": 7.5, "Theoretical_Power_Curve (MWh)": 3100},
        {"Выработка план, МВт·ч": 2000, "Выработка факт, МВт·ч": SEASONS, "КИУМ, %": 27},
        {
            "Активная приём, кВт·ч": 900,
            "Активная отдача, кВт·ч": 1000 * SEASONS,
            "Реактивная отдача, квар·ч": 50,
        },
        {"A+, МВт·ч": 9, "A-, МВт·ч": SEASONS, "R+, Мвар·ч": 5, "R-, Мвар·ч": 4},
        {"Выработка, МВт·ч": SEASONS + 80, "Собственные нужды, МВт·ч": 80, "Отпуск в сеть, МВт·ч": SEASONS},
        {"DC energy (MWh)": SEASONS + 99, "AC energy (MWh)": SEASONS, "Specific yield (kWh/kWp)": 110},
        {"Plant output, MWh": SEASONS, "Mean power, MW": 3, "Max power, MW": 9.9, "Ambient temperature": 4},
        {"Отпуск за вычетом потерь, МВт·ч": SEASONS, "Потери, МВт·ч": 70, "Часы работы": 700},
        {"Generation, MWh": SEASONS + 40, "Export, MWh": SEASONS},
        {"ВЭУ-1, МВт·ч": THIRD, "ВЭУ-2, МВт·ч": 3 * THIRD},
        {"WTG01 energy, MWh": THIRD, "WTG02 energy, MWh": 3 * THIRD, "WTG01 wind speed": 6},
        {"Inverter A, MWh": THIRD, "Inverter B, MWh": THIRD, "Inverter C, MWh": 2 * THIRD},
        {"T1, MWh": THIRD + 9, "T2, MWh": 3 * THIRD + 9, "Total, MWh": SEASONS},
        {"Основной счётчик, МВт·ч": SEASONS, "Резервный счётчик, МВт·ч": SEASONS + 1},
    ],
    ids=lambda columns: str(len(next(iter(columns)))),
)
def test_the_output_is_found_among_other_columns(read, columns):
    assert mwh(read(table(MONTHS, **columns))) == pytest.approx(25_500)


@pytest.mark.parametrize(
    ("heading", "names"),
    [("ВЭУ", [1, 2]), ("SOURCE_KEY", ["kq7", "zb"]), ("Объект", ["ВЭУ 1", "ВЭУ 2", "Итого"])],
)
def test_turbines_in_rows(read, heading, names):
    parts = zip(names, (THIRD, 3 * THIRD, SEASONS), strict=False)
    rows = pd.concat(table(MONTHS, **{heading: name, "Выработка, МВт·ч": values}) for name, values in parts)
    assert mwh(read(rows.sort_values("date"))) == pytest.approx(25_500)


@pytest.mark.parametrize(
    "names", [("North", "South"), ("Farm 1", "Farm 2"), ("Meter 1", "Meter 2"), ("Case 1", "Case 2")]
)
def test_what_may_be_two_plants_is_added_only_when_asked(read, names):
    both = table(MONTHS, **{f"{name}, MWh": SEASONS / 2 for name in names})
    code, options = asked(read, both)
    assert code == "which_series"
    assert [mwh(read(both, **option)) for option in options] == pytest.approx([12_750, 12_750, 25_500])
    assert (mwh(read(both, column="B + C")), mwh(read(both, column="C"))) == pytest.approx((25_500, 12_750))


@pytest.mark.parametrize(
    "sheets",
    [
        {
            "Inverter 1": column(MONTHS, "kWh", 1000 * THIRD),
            "Inverter 2": column(MONTHS, "kWh", 3000 * THIRD),
        },
        {"H1": column(MONTHS[:6], "MWh", SEASONS[:6]), "H2": column(MONTHS[6:], "kWh", 1000 * SEASONS[6:])},
        {"2022": pd.DataFrame({"Month": pd.to_datetime(MONTHS).strftime("%B"), "Output, MWh": SEASONS})},
    ],
    ids=["turbines", "halves", "year in the sheet's name"],
)
def test_sheets(tmp_path, sheets):
    with pd.ExcelWriter(tmp_path / "output.xlsx") as writer:
        for name, sheet in sheets.items():
            sheet.to_excel(writer, sheet_name=name, index=False)
    assert read_series(tmp_path / "output.xlsx", "output", capacity_mw=10).yearly.to_dict() == {2022: 25.5e6}


def test_the_title_gives_the_year_and_the_unit(read):
    series = read(
        "Выработка ВЭС 10 МВт за 2023 год, тыс. кВт·ч\nМесяц;Факт\nЯнварь;2 900\nФевраль;2 600\nИтого;5 500"
    )
    assert series.to_dict()["monthly"] == {"2023-01": 2.9e6, "2023-02": 2.6e6}


def test_planned_rows_are_not_metered(read):
    series = read(table(MONTHS, **{"Статус": ["факт"] * 9 + ["прогноз"] * 3, "Выработка, МВт·ч": SEASONS}))
    assert mwh(series) == pytest.approx(17_500)
    assert told(series, "rows_skipped", "row 11")


def test_an_hourly_simulation_is_a_typical_year(read):
    hours = pd.date_range("2022-01-01", periods=8760, freq="h")
    simulated = {"Month": hours.month, "Day": hours.day, "Hour": hours.hour, "DC Array Output (W)": 2e6}
    simulated["AC System Output (W)"] = np.full(8760, 1.5e6)
    assert asked(read, pd.DataFrame(simulated)) == ("typical_year", [{"capacity_factor": 0.15}])


def test_a_simulation_with_a_year_in_its_title_is_not_metering(read):
    months = "".join(f"{month};2000\n" for month in range(1, 13))
    assert asked(read, f"PVsyst simulation for 2022\nMonth;Energy, MWh\n{months}")[0] == "simulated"


@pytest.mark.parametrize(
    "columns",
    [
        {"Generation, MWh": SEASONS, "Sold, MWh": SEASONS - 50, "Export, MWh": SEASONS - 40},
        {"Кольская, МВт·ч": SEASONS, "ВЭУ 1, МВт·ч": THIRD, "ВЭУ 2, МВт·ч": 3 * THIRD},
        {"North output, MWh": SEASONS, "South, MWh": THIRD},
    ],
    ids=["two deliveries", "a name beside turbines", "one is called output"],
)
def test_the_figures_never_choose_a_column(read, columns):
    code, options = asked(read, table(MONTHS, **columns))
    assert (code, mwh(read(table(MONTHS, **columns), **options[0]))) == ("which_series", 25_500)


@pytest.mark.parametrize(
    ("heading", "problem"),
    [("Выработка", "which_unit"), ("Выработка, кВт·ч", "output_too_low"), ("Output, GWh", "output_too_high")],
)
def test_an_unknown_or_wrong_unit_is_refused_with_those_that_fit(read, heading, problem):
    code, options = asked(read, column(MONTHS, heading, SEASONS))
    assert (code, [each["unit"] for each in options if "unit" in each]) == (problem, ["MWh", "kW"])


def test_a_thousands_comma_is_settled_by_the_capacity(read):
    assert mwh(read(column(MONTHS[:2], "Output, MWh", ["2,900", "2,600"]))) == 5500


@pytest.mark.parametrize("mark", [".", ","])
def test_whole_numbers_beside_marked_ones_show_that_the_mark_separates_thousands(read, mark):
    assert mwh(read(column(MONTHS[:3], "Power, kW", [f"1{mark}500", "500", "900"]))) == pytest.approx(2121.6)


def test_a_turbine_with_no_figures_is_a_question(read):
    turbines = table(MONTHS, **{"T1, MWh": SEASONS, "T2, MWh": ""})
    assert asked(read, turbines) == ("blank_turbines", [{"as_is": True}])
    assert mwh(read(turbines, as_is=True)) == 25_500


def test_a_turbine_that_starts_later_is_not_filled_in(read):
    turbines = table(MONTHS, **{"T1, MWh": SEASONS, "T2, MWh": [np.nan] * 6 + [100] * 6})
    assert asked(read, turbines) == ("turbine_starts_or_stops", [{"as_is": True}])
    assert mwh(read(turbines, as_is=True)) == pytest.approx(26_100)


def test_a_blank_first_row_and_a_row_of_totals_are_no_question(read):
    days = december("D").strftime("%d.%m.%Y")
    rows = [f"{day};{name};{30 if name == 'A' or day != days[0] else ''}\n" for day in days for name in "AB"]
    assert mwh(read("Date;Turbine;MWh\n" + "".join(rows) + "Total;;1830")) == pytest.approx(1860)


def test_a_misspelt_row_is_added_once(read):
    log = pd.concat(table(december("D"), Turbine=name, MWh=30) for name in ("North", "South"))
    log.iloc[14, 1] = "Nroth"
    assert asked(read, log)[0] == "turbine_starts_or_stops"
    assert mwh(read(log, as_is=True)) == pytest.approx(1860)


def test_the_year_that_is_not_over_is_not_taken_as_whole(read):
    years = column([date.today().year - 1, date.today().year], "Output, MWh", [24_000, 9000])
    assert asked(read, years) == ("year_not_over", [{"as_is": True}])
    assert read(years.assign(metered_share=[1, 0.4])).metering.typed == {date.today().year: (9e6, 0.4)}
