"""Logs by the minute, hour or day: their intervals, nights, gaps, markers and outages."""

import numpy as np
import pandas as pd
import pytest

import rumodel
from rumodel.market.reading import read_series
from tests.support.output import MONTHS, SEASONS, asked, column, december, mwh, table, told
from tests.support.plants import CASES

HOURS, DAYS = december(), december("D")


@pytest.mark.parametrize(
    ("dates", "heading", "value"),
    [
        (december("10min"), "Power, kW", 3000),
        (december("30min"), "Отдача, кВт·ч", 1500),
        (december("30min") + pd.Timedelta("30min"), "Отдача, кВт·ч", 1500),
        (DAYS + pd.Timedelta("23:59:59"), "Energy, MWh", 72),
        (HOURS[:360].append(december("15min")[1440:]), "Мощность, МВт", 3),
        (DAYS[:15].append(HOURS[360:]), "Мощность, МВт", 3),
        (HOURS.strftime("%d.%m.%Y %H:00 - ") + (HOURS + HOURS.freq).strftime("%d.%m.%Y %H:00"), "MWh", 3),
        (HOURS[::-1], "MW", 3),
        (HOURS.strftime("%d.%m.%Y %H:%M").str.removesuffix(" 00:00"), "MW", 3),
    ],
    ids=[
        "10 minutes",
        "half-hours",
        "by their ends",
        "days",
        "step changes",
        "days then hours",
        "text",
        "reversed",
        "no time at midnight",
    ],
)
def test_a_whole_month_has_no_gaps(read, dates, heading, value):
    series = read(column(dates, heading, value))
    assert series.to_dict()["monthly"] == {"2022-12": pytest.approx(2_232_000)}
    assert not series.warnings


def test_hours_across_from_1_to_24(read):
    grid = table(DAYS.strftime("%d.%m.%Y"), **{str(hour): 100 * hour + 0.5 for hour in range(1, 25)})
    series = read(grid, unit="kWh")
    assert (series.to_dict()["monthly"], series.warnings) == ({"2022-12": 31 * 30_012}, [])


def test_a_logger_whose_clock_jitters(read):
    times = december("10min") + pd.to_timedelta(np.random.default_rng(1).integers(0, 40, 4464), "s")
    assert mwh(read(column(times, "Power, kW", 3000))) == pytest.approx(2232)


def test_a_months_line_among_its_days_is_not_added(read):
    assert mwh(read(column(["Декабрь 2022", *DAYS.strftime("%d.%m.%Y")], "MWh", [2170] + [70] * 31))) == 2170


def sunny():
    """Ten-minute power in a month whose days grow longer."""
    times = pd.date_range("2023-03-01", "2023-03-31 23:59", freq="10min")
    from_noon = (times.hour + times.minute / 60 - 12).to_numpy() / (5.2 + times.day.to_numpy() / 25)
    return column(times, "AC power, kW", np.round(8000 * np.clip(1 - from_noon**2, 0, None)))


def test_nights_are_zero_though_dawn_drifts(read):
    whole = sunny()
    power = whole["AC power, kW"]
    for log in (whole[power > 0], whole.replace(0, np.nan), whole[(power > 0) | (whole["date"].dt.day < 15)]):
        series = read(log)
        assert (mwh(series), series.warnings) == (pytest.approx(power.sum() / 6000), [])


def test_a_day_missing_from_a_daylight_log_is_filled(read):
    log = sunny().query("`AC power, kW` > 0 and date.dt.day != 16")
    series = read(log)
    assert mwh(series) == pytest.approx(log["AC power, kW"].sum() / 6000 * 31 / 30)
    assert series.to_dict()["filled"] == ["2023-03-16"]


def test_a_wind_farms_missing_nights_are_a_question():
    project, log = CASES / "output" / "wind-december.toml", CASES / "output" / "daylight-only.csv"
    assert asked(rumodel.load, project, generation=log) == ("nights_missing", [{"as_is": True}])
    accepted = rumodel.load(project, {"project.generation": {"file": log, "as_is": True}})
    assert accepted.metered_output == {2022: 620_000}


@pytest.mark.parametrize(("month", "hours"), [("2022-03", 743), ("2022-10", 745)])
@pytest.mark.parametrize("heading", ["Output, MWh", "Power, MW"])
def test_offsets_tell_the_hours_of_a_clock_change_apart(read, month, hours, heading):
    times = pd.date_range(f"{month}-01", f"{month}-31 23:00", freq="h", tz="Europe/Berlin")
    series = read(column([time.isoformat() for time in times], heading, 8))
    assert (series.to_dict()["monthly"], series.warnings) == ({month: 8000 * hours}, [])


def test_an_interval_that_ends_a_minute_early_leaves_no_gap(read):
    log = table(HOURS.strftime("%d.%m.%Y"), Time=HOURS.strftime("%H:00-%H:59"), MWh=3)
    assert (mwh(read(log)), read(log).warnings) == (pytest.approx(2232), [])


def test_a_period_that_is_repeated_counts_once_or_is_a_question(read):
    log = column(DAYS, "MWh", 70)
    assert mwh(read(pd.concat([log, log[:3]]))) == 2170
    differing = pd.concat([log, log[:1].assign(MWh=80)])
    assert asked(read, differing) == ("repeated_period", [{"as_is": True}])
    assert mwh(read(differing, as_is=True)) == 2175


def test_many_figures_above_the_capacity_are_a_question(read):
    log = column(DAYS, "MWh", [70] * 25 + [300] * 6)
    assert asked(read, log)[0] == "above_capacity"
    assert mwh(read(log, as_is=True)) == 3550


def test_a_gap_is_filled_with_the_same_hours_of_other_days(read):
    series = read(column(HOURS, "MW", 1 + HOURS.hour / 4).drop(range(20, 24)))
    assert mwh(series) == pytest.approx(31 * 93)
    assert told(series, "gaps_filled", "2022-12-01 20:00 … 2022-12-02 00:00")


@pytest.mark.parametrize(("missing", "november"), [(3, 2_100_000), (4, None)])
def test_a_month_is_metered_if_at_most_a_tenth_is_missing(read, missing, november):
    days = pd.date_range("2022-11-01", "2022-12-31").delete(range(9, 9 + missing))
    series = read(column(days, "Output, MWh", 70))
    assert series.to_dict()["monthly"] == {"2022-11": november, "2022-12": 2_170_000}
    assert told(
        series,
        *(("gaps_filled", "2022-11-10 … 2022-11-12") if november else ("months_not_metered", "2022-11")),
    )


def test_one_turbines_gap_is_its_share_of_the_plants(read):
    log = table(DAYS, **{"T1, MWh": [np.nan] * 8 + [20] * 23, "T2, MWh": 60})
    series = read(log)
    assert (mwh(series), series.to_dict()["filled"]) == (pytest.approx(2480), ["2022-12-01 … 2022-12-08"])


@pytest.mark.parametrize(
    ("marker", "capacity"),
    [
        (-999, 10),
        (-9999, None),
        (-999, 500),
        (9999, None),
        (65535, 10),
        (3.4e38, None),
        (700, 10),
        (-500, 10),
    ],
)
def test_markers_and_impossible_figures_are_named_and_filled(read, marker, capacity):
    usual = 3500 if capacity == 500 else 70
    series = read(column(DAYS, "MWh", [usual] * 4 + [marker] + [usual] * 26), capacity)
    assert mwh(series) == pytest.approx(31 * usual)
    assert told(series, "figures_left_out", "2022-12-05 (row 6, column B")


def test_own_use_is_real(read):
    series = read(column(DAYS, "MWh", [70] * 4 + [-1.5] + [70] * 26))
    assert (mwh(series), series.warnings) == (pytest.approx(2098.5), [])


def test_export_counted_as_negative(read):
    series = read(column(DAYS, "MWh", [-70] * 30 + [1]))
    assert (mwh(series), len(told(series, "sign_turned"))) == (pytest.approx(2099), 1)


@pytest.mark.parametrize("lost", [0, np.nan])
def test_a_backlog_after_lost_days_is_counted_once(read, lost):
    assert mwh(read(column(DAYS, "MWh", [70] * 9 + [lost] * 4 + [350] + [70] * 17))) == pytest.approx(2170)


def test_outages_and_missing_months_are_named(read):
    values = [*SEASONS[:3], 0, -999, *SEASONS[5:]]
    series = read(column(MONTHS, "MWh", values))
    assert (series.to_dict()["outages"], series.to_dict()["gaps"]) == (["2022-04"], ["2022-05"])
    assert told(series, "outage", "2022-04")
    assert told(
        read(column(DAYS, "MWh", [70] * 9 + [0] * 3 + [70] * 19)), "idle_days", "2022-12-10 … 2022-12-12"
    )


def test_zeros_for_days_to_come_but_not_a_calm_last_evening(read):
    assert mwh(read(column(HOURS, "MW", [3] * 738 + [0] * 6))) == pytest.approx(3 * 738)
    series = read(column(DAYS, "MWh", [70] * 29 + [0] * 2))
    assert mwh(series) == pytest.approx(2170)
    assert told(series, "zeros_to_come", "2022-12")


def parts(*tables):
    return read_series(list(tables), "output", capacity_mw=10)


def test_files_are_joined_before_months_are_judged():
    log = column(HOURS, "MW", 3)
    series = parts(log[:300], log[250:500], log[500:])
    assert (mwh(series), series.warnings) == (pytest.approx(2232), [])
    assert asked(parts, log, column(HOURS[:100], "MW", 4))[0] == "parts_disagree"


def test_zeros_at_a_files_end_yield_to_a_newer_file_or_are_an_outage():
    early = column(MONTHS[:8], "MWh", [*SEASONS[:6], 0, 0])
    assert mwh(parts(early, column(MONTHS, "MWh", SEASONS))) == pytest.approx(25_500)
    assert parts(early, column(MONTHS[8:], "MWh", SEASONS[8:])).to_dict()["outages"] == ["2022-07 … 2022-08"]


@pytest.mark.parametrize(
    ("dates", "values", "problem"),
    [
        (DAYS[:20], 70, "nothing_metered"),
        (MONTHS, 0, "nothing_metered"),
        (MONTHS, -999, "only_markers"),
        (MONTHS, [*SEASONS[:11], 7500], "output_too_high"),
        (pd.date_range("2022-01-03", periods=20, freq="7D"), 500, "weekly_output"),
    ],
)
def test_refusals(read, dates, values, problem):
    assert asked(read, column(dates, "MWh", values))[0] == problem
