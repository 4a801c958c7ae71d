"""Real downloads against the true values that come with them."""

import pytest

from rumodel import read_series


@pytest.mark.parametrize(
    ("name", "kind", "options", "count", "year", "true", "decimals"),
    [
        ("cpi_rosstat_ipc_mes_11-2025.xlsx", "inflation", {}, 419, 2015, 0.1291, 4),
        ("cpi_tidy_1991-2025.csv", "inflation", {}, 419, 2015, 0.1291, 4),
        ("cpi_fred_level_1992-2022.csv", "inflation", {}, 363, 2015, 0.1291, 4),
        ("cpi_cbr_yoy_keyrate_2013-2025.xlsx", "inflation", {}, 138, 2015, 0.129, 9),
        ("yield_investing_en_2011-2020.csv", "base-rate", {}, 2609, 2015, 0.114105, 6),
        ("yield_moex_curve_2014-2025.csv", "base-rate", {}, 2855, 2015, 0.111741, 6),
        ("yield_cbr_curve_2003-2020.xlsx", "base-rate", {}, 4419, 2015, 0.1117, 4),
        ("yield_fred_1999-2018.csv", "base-rate", {}, 234, 2015, 0.108867, 6),
        ("yield_moex_iss_rgbi_2012-2024.csv", "base-rate", {}, 2532, 2017, 0.078937, 6),
        ("price_hourly_both_zones_2006-2011.csv", "price", {"zone": 1}, 45816, 2010, 0.87324, 5),
        ("price_hourly_both_zones_2006-2011.csv", "price", {"zone": 2}, 45816, 2010, 0.50636, 5),
        ("price_ats_monthly_2014-2024.xlsx", "price", {"column": "Цены РСВ ЦЗ 1"}, 129, 2020, 1.21043, 5),
    ],
)
def test_a_year(samples, name, kind, options, count, year, true, decimals):
    series = read_series(samples / name, kind, **options)
    assert (series.count, round(series.yearly[year], decimals), series.warnings) == (count, true, [])


def test_hours_with_a_repeated_day(samples):
    series = read_series(samples / "price_ats_hourly_zone1_2021-11.csv", "price")
    assert (series.count, round(series.monthly["2021-12"], 5)) == (936, 1.40827)
    assert [(one.reason, one.count) for one in series.skipped] == [("repeats", 24)]


@pytest.mark.parametrize(("zone", "mean"), [(1, 1.81743), (2, 1.89892)])
def test_both_zones_in_one_column(samples, zone, mean):
    series = read_series(samples / "price_ats_daily_both_zones_2024-12.csv", "price", zone=zone)
    assert (series.count, round(series.mean, 5)) == (31, mean)


@pytest.mark.parametrize(
    ("name", "options", "code"),
    [
        ("price_ats_daily_both_zones_2024-12.csv", {}, "which_zone"),
        ("price_hourly_both_zones_2006-2011.csv", {}, "which_zone"),
        ("price_ats_monthly_2014-2024.xlsx", {}, "which_zone"),
        ("price_ats_monthly_2014-2024.xlsx", {"zone": 2}, "which_unit"),  # that heading is on volumes
        ("cpi_tidy_1991-2025.csv", {}, "no_such_series"),
    ],
)
def test_a_real_choice_is_left_to_the_user(samples, refused, name, options, code):
    assert [one.code for one in refused(read_series, samples / name, "price", **options)] == [code]
