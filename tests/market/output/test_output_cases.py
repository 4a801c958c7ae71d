"""Files that were once misread or refused, each with its right result."""

import pytest

import rumodel
from tests.support.output import asked
from tests.support.plants import CASES, run, said

OUTPUT = CASES / "output"


def load(project, file):
    return rumodel.load(OUTPUT / f"{project}.toml", generation=OUTPUT / f"{file}.csv")


@pytest.mark.parametrize(
    ("project", "file", "kwh", "note", "warning"),
    [
        ("solar-december", "daylight-only", {2022: 620_000}, "nights_are_zero", None),
        ("wind", "months-to-come", {2025: 24e6, 2026: 22e6}, None, "zeros_to_come"),
        ("wind", "running-total-years", {2022: 24e6, 2023: 23e6, 2024: 25.5e6}, "running_totals", None),
        ("wind", "running-total-months", {2022: 24.6e6}, "running_totals", None),
        ("wind-december", "no-data-marker", {2022: 2_170_000}, None, "figures_left_out"),
        ("wind-december", "small-gap", {2022: 2_604_000}, None, "gaps_filled"),
        ("wind", "turbines", {2022: 25_200_000}, "turbines_added", None),
        ("solar", "watt-hours", {2022: 12_600_000}, None, None),
        ("solar", "power-and-weather", {2022: 13_140_000}, None, None),
        ("wind-december", "intervals-as-text", {2022: 2_157_600}, None, None),
    ],
)
def test_case(project, file, kwh, note, warning):
    loaded = load(project, file)
    assert loaded.metered_output == kwh
    warnings = loaded.metered.warnings()
    assert any(each.code == warning for each in warnings) if warning else not warnings
    assert not note or any(each.code == note for each in loaded.metering.notes)


def test_eleven_bad_months_cut_the_next_years_payments():
    result = run(CASES / "plant-today.toml", generation=OUTPUT / "eleven-months.csv")
    lines = result.lines
    assert lines.loc[2026, "metered_output"] == 144_288_000
    assert lines.loc[2026, "metered_share"] == pytest.approx(334 / 365)
    assert round(lines.loc[2026, "capacity_factor"], 3) == 0.19
    assert lines.loc[2027, "load_coefficient"] == 0.8
    assert not said(result, "project.generation")


def test_a_typical_year_is_refused_with_its_capacity_factor():
    assert asked(load, "solar", "typical-year") == ("typical_year", [{"capacity_factor": 0.16}])


@pytest.mark.parametrize(
    ("file", "period", "kwh"),
    [
        ("site-balance.csv", "2025", 11_100_000),
        ("meter-part-month.csv", "2026-12", None),
        ("entry-date-and-period.xlsx", "2025-01", 2_010_000),
        ("entry-date-and-period.xlsx", "2025", 24_780_000),
        ("issued-and-redeemed.xlsx", "2025", 24_780_000),
        ("daylight-other-clock.csv", "2025-06", 1_440_000),
        ("repeated-hour.csv", "2025-10", 1_787_300),
    ],
)
def test_a_file_that_needs_no_option(file, period, kwh):
    data = rumodel.read_series(OUTPUT / file, "output", capacity_mw=90).to_dict()
    assert (data["monthly"] | data["yearly"])[period] == kwh


@pytest.mark.parametrize(
    ("file", "period", "kwh"),
    [("meter-label-typo.csv", "2026-01", 21_165_616), ("meter-renamed.csv", "2026", 90_600_000)],
)
def test_a_label_that_starts_or_stops_is_a_question(file, period, kwh):
    code, (option,) = asked(rumodel.read_series, OUTPUT / file, "output", capacity_mw=90)
    data = rumodel.read_series(OUTPUT / file, "output", capacity_mw=90, **option).to_dict()
    assert (code, (data["monthly"] | data["yearly"])[period]) == (
        "turbine_starts_or_stops",
        pytest.approx(kwh),
    )


def test_the_option_for_unclear_dates_exists_in_run(cli):
    command = ("run", CASES / "farm.toml", "--generation", OUTPUT / "day-first.csv", "--json")
    assert "--generation-date-format" in cli(*command).err
    lines = cli(*command, "--generation-date-format", "dmy").json["lines"]
    assert lines["metered_output"]["2024"] == pytest.approx(1000 * (12 * 17_310.75 + 66 * 310.25))


def test_series_shows_months_and_years(cli):
    command = ("series", OUTPUT / "no-data-marker.csv", "--kind", "output", "--capacity-mw", "10")
    data = cli(*command, "--json").json
    month = {"output": 2_170_000, "capacity_factor": 7 / 24, "completeness": 30 / 31}
    assert data["by_month"] == {"2022-12": pytest.approx(month)}
    assert data["by_year"] == {"2022": pytest.approx(month | {"completeness": 30 / 365})}
    assert (data["filled"], data["yearly"], data["unit"]) == (["2022-12-12"], {}, "MWh")
    assert ["2022-12", "2,170.0", "29.17%", "96.7%"] in map(str.split, cli(*command).out.splitlines())
    assert "Заполненные пропуски: 2022-12-12" in cli(*command, "--lang", "ru").out


@pytest.mark.parametrize(
    "options", [("output", "--forecast", "trend"), ("output", "--zone", "1"), ("price", "--capacity-mw", "1")]
)
def test_an_option_of_another_kind_is_refused(cli, options):
    ended = cli("series", OUTPUT / "watt-hours.csv", "--kind", *options)
    assert (ended.code, options[1] in ended.err) == (2, True)


def test_months_to_come_are_listed_as_not_metered():
    data = rumodel.read_series(OUTPUT / "months-to-come.csv", "output").to_dict()
    assert (data["gaps"], data["yearly"], len(data["warnings"])) == (["2026-12 … 2027-12"], {"2025": 24e6}, 1)
