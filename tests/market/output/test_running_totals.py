"""Running totals and meter readings."""

import numpy as np
import pandas as pd
import pytest

from tests.support.output import MONTHS, SEASONS, asked, column, december, mwh, table, told

TOTALS = SEASONS.cumsum()
FROM_ZERO = np.append(0, TOTALS)
FIRSTS = pd.date_range("2022-01-01", "2023-01-01", freq="MS")
LASTS = FIRSTS - pd.Timedelta(days=1)
TWO_YEARS = pd.period_range("2022-01", "2023-12", freq="M")


@pytest.mark.parametrize("capacity", [10, None])
@pytest.mark.parametrize(
    ("dates", "heading", "values"),
    [
        (MONTHS, "Выработка нарастающим итогом, МВт·ч", TOTALS),
        (MONTHS, "Output, MWh", TOTALS),
        (FIRSTS[:12], "Cumulative output, MWh", TOTALS),
        (LASTS[1:], "Cumulative output, MWh", TOTALS),
        (FIRSTS, "Показания счётчика, МВт·ч", 500_000 + FROM_ZERO),
        (FIRSTS, "Cumulative output, MWh", FROM_ZERO),
        (LASTS, "Meter reading, MWh", 500_000 + FROM_ZERO),
        (LASTS.strftime("%Y-%m-01"), "Meter reading, MWh", FROM_ZERO),
        (FIRSTS.strftime("%Y-%m"), "Показания на начало месяца, МВт·ч", 9000 + FROM_ZERO),
        (TWO_YEARS, "Выработка с начала года, МВт·ч", [*TOTALS, *[0] * 12]),
        (TWO_YEARS, "Cumulative output, MWh", [*TOTALS, *[25_500] * 12]),
        (TWO_YEARS, "Cumulative output, MWh", [*TOTALS, *[0] * 12]),
    ],
    ids=range(12),
)
def test_each_month_gets_its_own_output(read, dates, heading, values, capacity):
    series = read(column(dates, heading, values), capacity)
    assert (series.monthly / 1000).dropna().rename(str).to_dict() == pytest.approx(
        dict(zip(MONTHS, SEASONS, strict=True))
    )
    assert told(series, "running_totals")


@pytest.mark.parametrize("heading", ["YTD output, MWh", "Cumulative, MWh", "Output, MWh"])
def test_totals_that_restart_each_january(read, heading):
    series = read(column(TWO_YEARS, heading, [*TOTALS, *0.8 * TOTALS]))
    assert series.yearly.to_dict() == pytest.approx({2022: 25.5e6, 2023: 20.4e6})


@pytest.mark.parametrize(
    ("dates", "values"),
    [([2022, 2023, 2024], [24_000, 47_000, 72_500]), (MONTHS[:4], [1000, 2100, 3000, 4100])],
)
def test_figures_that_could_be_totals_or_not_are_a_question(read, dates, values):
    rising = column(dates, "Output, MWh", values)
    code, options = asked(read, rising)
    assert code == "totals_or_periods"
    assert [mwh(read(rising, **option)) for option in options] == pytest.approx([sum(values), values[-1]])


@pytest.mark.parametrize(
    ("dates", "values"), [([2022, 2023, 2024], [24_000, 24_300, 24_500]), (MONTHS, SEASONS)]
)
def test_readings_that_cannot_be_totals_are_a_question(read, dates, values):
    readings = column(dates, "Meter readings, MWh", values)
    assert mwh(read(readings, **asked(read, readings)[1][0])) == pytest.approx(sum(values))


def test_large_readings_with_no_such_heading(read):
    assert mwh(read(column(LASTS, "A-, MWh", 500_000 + FROM_ZERO))) == pytest.approx(25_500)


@pytest.mark.parametrize(
    ("dates", "heading", "values"),
    [
        (MONTHS, "Output, MWh", 2000 + 40 * np.arange(12)),
        (MONTHS[:6], "Output, MWh", [300, 600, 1100, 1500, 1800, 1900]),
        ([2022, 2023, 2024], "Total output, MWh", [2000, 24_000, 24_500]),
    ],
    ids=["slow growth", "spring", "first year short"],
)
def test_output_that_merely_grows_is_no_running_total(read, dates, heading, values):
    assert mwh(read(column(dates, heading, values))) == pytest.approx(sum(values))


@pytest.mark.parametrize("heading", ["DAILY_YIELD, kWh", "Energy, kWh"])
def test_an_inverters_daily_counter_in_a_daylight_log(read, heading):
    times = december("30min")
    times = times[(times.hour >= 8) & (times.hour < 16)]
    series = read(column(times, heading, np.tile(1000 * np.arange(16), 31)))
    assert mwh(series) == pytest.approx(31 * 15)
    assert told(series, "running_totals")


def test_a_lifetime_counter_with_dropouts(read):
    times = pd.date_range("2022-12-01", "2023-01-01", freq="h")
    totals = 7e6 + 3000 * np.arange(len(times))
    totals[[100, 101, 102]], totals[300] = 0, 9e7
    series = read(column(times, "Total yield (kWh)", totals))
    assert mwh(series) == pytest.approx(2232)
    assert told(series, "totals_left_out", "2022-12-05")


def test_a_replaced_meter_leaves_its_month_unmetered(read):
    readings = np.append(500_000 + FROM_ZERO[:6], FROM_ZERO[6:] - 13_000)
    series = read(column(LASTS, "Meter reading, MWh", readings))
    assert (mwh(series), series.to_dict()["gaps"]) == (pytest.approx(25_500 - 1300), ["2022-06"])
    assert told(series, "total_falls", "2022-06")


def test_a_missing_reading_loses_no_output(read):
    series = read(column(LASTS, "Meter reading, MWh", FROM_ZERO).drop(3))
    assert series.yearly.to_dict() == {2022: 25.5e6}
    assert told(series, "totals_divided", "2022-03 … 2022-04")


ACT = {"Показания на начало": 50 + FROM_ZERO[:-1] / 4, "Показания на конец": 50 + TOTALS / 4, "Ктт": 4000}


@pytest.mark.parametrize(
    "more", [{}, {"Разность показаний": SEASONS / 4, "Количество, кВт·ч": 1000 * SEASONS}]
)
def test_a_metering_act_with_a_transformer_ratio(read, more):
    assert read(table(MONTHS, **ACT, **more), unit="kWh").yearly.to_dict() == {2022: 25.5e6}


def test_a_ratio_in_the_title(read):
    readings = column(FIRSTS, "Показания, кВт·ч", 50 + FROM_ZERO / 4).to_csv(index=False, sep=";")
    assert read("Коэффициент трансформации: 4 000\n\n" + readings).yearly.to_dict() == {2022: 25.5e6}
