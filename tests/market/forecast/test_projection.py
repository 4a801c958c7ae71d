import numpy as np
import pytest
from scipy import stats

from benchmarks.forecasts import every_cut
from rumodel import InputError, read_series
from rumodel.market.forecast.backtest import backtest
from rumodel.market.forecast.projection import project
from rumodel.market.series.kinds import BASE_RATE, INFLATION, PRICE
from rumodel.market.series.options import ForecastOptions
from rumodel.market.series.periods import Months
from rumodel.market.series.remarks import Remarks

JANUARY_2010 = 12 * 2010
SEASON = 0.3 * np.sin(2 * np.pi * np.arange(12) / 12)


def forecast_of(values, kind=PRICE, start=JANUARY_2010, step=1, until=2040, **options):
    remarks = Remarks()
    months = Months(start, np.repeat(np.asarray(values, dtype=float), step), step)
    return project(kind, months, ForecastOptions(**options), until, remarks), remarks


@pytest.mark.parametrize(
    ("name", "kind", "window", "expected"),
    [
        (
            "cpi_rosstat_ipc_mes_11-2025.xlsx",
            "inflation",
            ("2002-02", "2014-04"),
            (101.0680, -0.0038, 0.0894),
        ),
        ("yield_cbr_curve_2003-2020.xlsx", "base-rate", ("2005-03", "2014-06"), (7.4749, 0.0090, 0.0420)),
    ],
)
def test_the_regressions_on_real_files(samples, name, kind, window, expected):
    series = read_series(samples / name, kind)
    options = ForecastOptions(forecast="trend", fit_from=window[0], fit_to=window[1])
    fit = project(series.kind, series.months, options, 2030, Remarks()).fit
    assert tuple(round(figure, 4) for figure in (fit.alpha, fit.beta, fit.r_squared)) == expected


def test_the_backtest_against_a_separate_calculation(samples):
    """Its errors from each year end of 2013 to 2019, in points, for the methods that it has in common."""
    cpi = read_series(samples / "cpi_tidy_1991-2025.csv", "inflation").months
    errors = backtest(INFLATION, cpi.between(12 * 2002 + 1, cpi.end), range(2013, 2020))
    assert [round(100 * np.nanmean(np.abs(errors[method])), 2) for method in ("autoregression", "flat")] == [
        4.15,
        4.81,
    ]

    early = read_series(samples / "yield_cbr_curve_2003-2020.xlsx", "base-rate").months
    late = read_series(samples / "yield_moex_curve_2014-2025.csv", "base-rate").months
    early = early.between(12 * 2005 + 2, late.start)
    errors = backtest(BASE_RATE, Months(early.start, np.append(early.values, late.values)), range(2013, 2020))
    assert [round(100 * np.nanmean(np.abs(errors[method])), 2) for method in ("trend", "flat")] == [
        2.04,
        1.93,
    ]


def test_a_gap_keeps_its_month_numbers():
    counter = np.arange(1, 61)
    values = 1 + 0.01 * counter + np.random.default_rng(1).normal(0, 0.02, 60)
    values[10:25] = np.nan
    known = np.isfinite(values)
    expected = stats.linregress(counter[known], values[known])
    forecast, remarks = forecast_of(values, forecast="trend")
    fit = forecast.fit
    assert (fit.alpha, fit.beta, fit.r_squared) == pytest.approx(
        (expected.intercept, expected.slope, expected.rvalue**2)
    )
    assert forecast.years[2020].value == pytest.approx(expected.intercept + expected.slope * 126.5)
    assert [forecast.years[year].status for year in (2010, 2011, 2013)] == ["part", "forecast", "recorded"]
    assert "2010-11 … 2012-01" in remarks.warnings[0]


@pytest.mark.parametrize("method", ["auto", "trend", "damped", "autoregression", "flat"])
def test_the_season_biases_neither_a_part_year_nor_a_forecast(method):
    forecast, _ = forecast_of(np.tile(2 + SEASON, 6)[7:-7], start=JANUARY_2010 + 7, forecast=method)
    assert [one.value for one in forecast.years.values()] == pytest.approx([2] * 31)
    assert [forecast.years[year].status for year in (2010, 2015, 2016)] == ["part", "part", "forecast"]


def test_the_season_does_not_tilt_a_trend():
    forecast, _ = forecast_of(1 + 0.01 * np.arange(1, 61) + np.tile(SEASON, 5))
    assert (forecast.method, forecast.chosen) == ("trend", "backtest")
    assert forecast.years[2030].value == pytest.approx(1 + 0.01 * 246.5)


def test_with_under_two_years_the_last_one_gives_the_season():
    forecast, _ = forecast_of(np.tile(2 + SEASON, 2)[:16])
    assert forecast.years[2011].value == pytest.approx(2)


def test_recorded_months_stay_after_the_window_and_a_part_year_is_completed():
    forecast, _ = forecast_of([0.01] * 24 + [0.02] * 15, INFLATION, forecast="trend", fit_to="2011")
    assert forecast.years[2012].value == pytest.approx(1.02**12 - 1)
    assert forecast.years[2013].value == pytest.approx(1.02**3 * 1.01**9 - 1)
    assert forecast.years[2012].low is None


def test_the_backtest_sees_no_future():
    """Years 1 … 8 in a line: from the end of year 5, flat misses by 1, 2, 3; from 6 by 1, 2; from 7 by 1."""
    forecast, _ = forecast_of(range(1, 9), step=12)
    assert forecast.origins == [2014, 2015, 2016]
    assert forecast.errors["flat"] == pytest.approx(10 / 6)
    assert forecast.errors["trend"] == pytest.approx(0, abs=1e-9)


def reverting(random, months):
    values = np.zeros(months + 50)
    for month in range(1, len(values)):
        values[month] = 0.8 * values[month - 1] + random.normal(0, 0.003)
    return 0.08 + values[50:]


def test_autoregression_finds_the_process_that_made_the_data():
    forecast, _ = forecast_of(reverting(np.random.default_rng(2), 360), BASE_RATE, until=2060, forecast="ar")
    assert forecast.parameters["persistence"] == pytest.approx(0.8, abs=0.1)  # three standard errors
    assert forecast.years[2060].value == pytest.approx(0.08, abs=0.0025)


def test_a_damped_trend_levels_off():
    forecast, _ = forecast_of(1 + 0.01 * np.arange(72), forecast="damped", until=2060)
    values = [forecast.years[year].value for year in (2015, 2016, 2017, 2059, 2060)]
    assert values[0] < values[1] < values[2] < values[3] == pytest.approx(values[4], abs=1e-4)


@pytest.mark.parametrize("method", ["trend", "autoregression"])
def test_the_interval_holds_about_95_percent_of_outcomes(monkeypatch, method):
    monkeypatch.setattr("rumodel.market.forecast.projection.backtest", lambda *_: {})
    random, inside = np.random.default_rng(3), []
    for _ in range(300):
        values = reverting(random, 276)
        year = forecast_of(values[:240], BASE_RATE, until=2032, forecast=method)[0].years[2032]
        inside.append(year.low <= values[-12:].mean() <= year.high)
    assert 0.9 <= np.mean(inside) <= 0.985


@pytest.mark.parametrize("method", ["auto", "trend", "damped"])
def test_very_few_points_give_a_flat_forecast_and_say_so(method):
    forecast, remarks = forecast_of([1.0, 1.4], step=12, forecast=method)
    assert (forecast.method, forecast.years[2040].value) == ("flat", 1.4)
    assert "too little data" in remarks.warnings[0]


@pytest.mark.parametrize(
    ("kind", "first", "last", "warning"),
    [(PRICE, 2, 1, "negative"), (INFLATION, 0.01, 0.003, "deflation"), (BASE_RATE, 0.05, 0.2, "above 30%")],
)
def test_an_implausible_forecast_is_warned_of(kind, first, last, warning):
    _, remarks = forecast_of(np.linspace(first, last, 72), kind, forecast="trend")
    assert [warning in one for one in remarks.warnings] == [True]
    chosen, remarks = forecast_of(np.linspace(first, last, 72), kind)
    assert (chosen.method != "trend", remarks.warnings) == (True, [])


def test_auto_does_not_choose_on_two_origins():
    forecast, _ = forecast_of(1 + 0.01 * np.arange(48))
    assert (len(forecast.origins), forecast.method, forecast.chosen) == (2, "flat", "fallback")


@pytest.mark.sweep
def test_auto_on_real_files_cut_at_every_year_end(samples):
    cuts = list(every_cut(samples))
    assert [cut for cut in cuts if cut.is_implausible] == []
    assert sum(cut.covered for cut in cuts) >= 0.9 * sum(cut.later_years for cut in cuts)


def test_a_crisis_at_the_start_is_left_out_of_the_fit_unless_asked_for():
    values = [0.9, 0.4, 0.1, 0.09, 0.11, 0.1, 0.08, 0.1]
    assert forecast_of(values, BASE_RATE, step=12)[0].fit.start == "2012-01"
    assert forecast_of(values, BASE_RATE, step=12, fit_from="2010")[0].fit.start == "2010-01"


def test_an_empty_window_is_refused():
    with pytest.raises(InputError, match="2010-01 … 2010-12"):
        forecast_of([1] * 12, fit_from="2015-01")
