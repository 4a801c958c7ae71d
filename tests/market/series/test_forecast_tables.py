"""Official forecasts and surveys as they are published. All figures are invented."""

import pytest
import xlsxwriter

import rumodel
from rumodel import InputError, read_series
from rumodel.core.messages import in_terminal
from tests.support.plants import CASES

SERIES = CASES / "series"
CENTRAL_BANK = (SERIES / "central-bank-forecast.csv").read_text(encoding="utf-8")
INFLATION = {2025: 0.056, 2026: 0.06, 2027: 0.045, 2028: 0.04, 2029: 0.04}
KEY_RATE = {2025: 0.192, 2026: 0.146, 2027: 0.12, 2028: 0.085, 2029: 0.08}
LATEST_ROUND = {2026: 0.142, 2027: 0.119, 2028: 0.096}


def years_of(series):
    return pytest.approx(series.yearly.to_dict())


def market_with(table, tmp_path=None):
    if tmp_path:
        (tmp_path / "table.csv").write_text(table, encoding="utf-8")
    table = tmp_path / "table.csv" if tmp_path else table
    return rumodel.load(CASES / "farm.toml", {"market.past": "own"}, market=table).market


def test_the_corner_cell_says_what_a_table_across_holds():
    series = read_series(SERIES / "growth-across.xlsx", "inflation")
    assert series.unit == "percent"
    assert series.monthly.iloc[:3].tolist() == pytest.approx([0.0024, 0.0028, 0.0032])


def test_a_stated_unit_outranks_a_note():
    series = read_series(SERIES / "note-on-index-base.csv", "inflation")
    assert years_of(series) == {2027: 0.091, 2028: 0.074, 2029: 0.052}


@pytest.mark.parametrize(
    "table",
    [
        "CPI (2010 = 100)\nyear,Inflation %\n2027,9.1\n2028,7.4",
        "year,Inflation (% change; index 2010=100)\n2027,9.1\n2028,7.4",
        "year,Inflation,Unit,Note\n2027,9.1,percent,Index 2010=100\n2028,7.4,percent,Index 2010=100",
        "Показатель;Примечание;2027;2028\nИнфляция;Рассчитано по ИПЦ, 2010 г. = 100;9,1;7,4",
    ],
)
def test_a_mention_of_an_index_base_does_not_make_a_rate_a_level(read, table):
    assert years_of(read(table, "inflation")) == {2027: 0.091, 2028: 0.074}


def test_a_level_in_percent_of_its_base_is_still_a_level(read):
    assert years_of(read("2010 = 100\nyear,CPI %\n2010,100\n2011,110\n2012,121", "inflation")) == {
        2011: 0.1,
        2012: 0.1,
    }


def test_ranges_are_taken_at_their_midpoints():
    series = read_series(SERIES / "ranges.csv", "inflation")
    assert years_of(series) == {2027: 0.055, 2028: 0.043, 2029: 0.04}
    assert "midpoints" in series.notes[0]


@pytest.mark.parametrize(
    ("cell", "percent"),
    [
        ("5,0-6,0", 5.5),
        ("5.0 — 6.0", 5.5),
        ("5–6%", 5.5),
        ("5% - 6%", 5.5),
        ("от 5 до 6", 5.5),
        ("5…6", 5.5),
        ("(-0,5)–3,5", 1.5),
        ("−0,5–3,5", 1.5),
        ("(-3,0)–(-1,0)", -2),
        ("-3--1", -2),
        ("5,0–6,0*", 5.5),
        ("5,0–6,0 1)", 5.5),
        ("5,5²", 5.5),
        ("5,5[1]", 5.5),
    ],
)
def test_spellings_of_a_range_and_of_a_footnote(read, cell, percent):
    down = read(f"год;Инфляция, %\n2027;{cell}\n2028;4-5\n2029;4-5", "inflation")
    across = read(f";2027;2028;2029\nИнфляция, %;{cell};4-5;4-5", "inflation")
    assert years_of(down) == across.yearly.to_dict()
    assert years_of(down) == {2027: percent / 100, 2028: 0.045, 2029: 0.045}


@pytest.mark.parametrize("cell", ["6–5", "5–6–7", "4 и ниже"])
def test_what_is_no_range_is_not_read_as_one(read, cell):
    with pytest.raises(InputError, match=f"{cell}. is not a number"):
        read(f";2027;2028;2029\nИнфляция, %;{cell};4-5;4", "inflation")


def test_a_range_of_maturities_stays_a_name(read):
    table = "date,maturity,yield %\n2020,1-3,5\n2020,7-15,8\n2021,1-3,6\n2021,7-15,9"
    assert years_of(read(table, "base-rate", column="7-15")) == {2020: 0.08, 2021: 0.09}


@pytest.mark.parametrize("dash", ["–", "-", " – "])
def test_the_central_banks_forecast_serves_as_the_market_table(tmp_path, dash):
    market = market_with(CENTRAL_BANK.replace("–", dash), tmp_path)
    for key, expected in (("inflation", INFLATION), ("key_rate", KEY_RATE)):
        path = market.paths[key]
        assert {year: path.values[year] for year in expected} == pytest.approx(expected)
        assert [path.status[year] for year in (2025, 2027)] == ["recorded", "given"]
    assert [warning.split(":")[0] for warning in market.warnings] == [
        "market.electricity_price",
        "market.base_rate",
    ]


def test_a_raised_footnote_number_in_a_workbook_is_no_digit(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "forecast.xlsx") as book:
        sheet, raised = book.add_worksheet(), book.add_format({"font_script": 1})
        sheet.write_row(0, 0, ["", "2027", "", "2029"])
        sheet.write_rich_string(0, 2, "2028", raised, "2")
        sheet.write_row(1, 0, ["Key rate, average for the year, as % per annum", "", 9, "7.5–8.5"])
        sheet.write_rich_string(1, 1, "11–13", raised, "1")
    assert years_of(read_series(tmp_path / "forecast.xlsx", "key-rate")) == {
        2027: 0.12,
        2028: 0.09,
        2029: 0.08,
    }


def test_an_old_forecast_is_used_but_is_named_and_is_not_called_a_record():
    market = market_with(SERIES / "old-forecast.csv")
    inflation = market.paths["inflation"]
    assert inflation.values[2024] == 0.046
    assert [inflation.status[year] for year in (2023, 2024, 2025)] == ["recorded", "given", "given"]
    assert inflation.forecast.years[2024].status == "given"
    assert any("4.6% for 2024, where 9.5% is recorded" in warning for warning in market.warnings)


def test_past_years_of_a_table_are_records_if_it_says_so_or_they_agree(tmp_path):
    table = ",2022,2023 (actual),2024,2025\nPrice rub/MWh,1443,1600,1500,1900"
    market = market_with(table, tmp_path)
    statuses = [market.paths["electricity_price"].status[year] for year in range(2022, 2026)]
    assert statuses == ["recorded", "recorded", "given", "given"]
    assert any("gives 1.50 for 2024, where 1.73 is recorded." in warning for warning in market.warnings)


def test_a_file_of_history_is_not_taken_for_an_old_forecast(read):
    assert not read("year,price\n2022,1.1\n2023,1.2\n2024,1.3").is_forecast
    assert read("Прогноз 2021 года\nyear,price\n2022,1.1\n2023,1.2\n2024,1.3").is_forecast


def test_the_latest_round_of_a_survey_is_taken():
    for column in (None, "2026"):
        series = read_series(SERIES / "survey-rounds.csv", "base-rate", column=column)
        assert years_of(series) == LATEST_ROUND
        assert "2026-10-01" in series.column
    earlier = read_series(SERIES / "survey-rounds.csv", "base-rate", column="2025-04-01")
    assert years_of(earlier) == {2026: 0.125, 2027: 0.1}


@pytest.mark.parametrize(
    "table",
    [
        "year,2025-04-01,2026-10-01,2026-04-01,2025-10-01\n2026,12.5,14.2,13.8,13\n2027,10,11.9,11,10.5\n2028,,9.6,9.2,9",
        "Год;Опрос: октябрь 2026;Опрос: апрель 2026\n2026;14,2;13,8\n2027;11,9;11\n2028;9,6;9,2",
        "# Exported on Monday\nYield\nsurvey date,2026,2027,2028\n46113,13.8,11,9.2\n"
        "46296,14.2,11.9,9.6\nMean,14,11.5,9.4",
        "Период;01.04.2026;01.10.2026\n31.12.2026;13,8;14,2\n31.12.2027;11;11,9\n31.12.2028;9,2;9,6",
        "survey date,year,yield\n2026-04-01,2026,13.8\n2026-04-01,2027,11\n2026-10-01,2026,14.2\n"
        "2026-10-01,2027,11.9\n2026-10-01,2028,9.6",
        "indicator,round,2026,2027,2028\nYield,2026Q2,13.8,11,9.2\nYield,2026Q4,14.2,11.9,9.6\n"
        "Inflation,2026Q2,5,4,4\nInflation,2026Q4,6,4,4",
    ],
)
def test_rounds_may_run_down_or_across(read, table):
    assert years_of(read(table, "base-rate")) == LATEST_ROUND


def test_dates_down_and_years_across_are_a_question(read, refused):
    table = ";2026;2027;2028\nапр.26;13,8;11;9,2\nокт.26;14,2;11,9;9,6"
    assert refused(read, table, "base-rate")[0].options[0][:2] == ("dates", "headings")
    assert years_of(read(table, "base-rate", dates="headings")) == LATEST_ROUND


def test_daily_quotes_of_bonds_named_by_year_are_no_survey(read):
    rows = [f"2024-03-{day:02},12,13" for day in range(1, 29)]
    assert read(["date,2030,2031", *rows], "base-rate", column="2031").monthly.tolist() == pytest.approx(
        [0.13]
    )


@pytest.mark.parametrize("heading", ["{}", "{0} [YR{0}]"])
def test_the_world_banks_inflation_is_a_yearly_average(read, heading):
    header, *rows = (SERIES / "world-bank.csv").read_text(encoding="utf-8").splitlines()
    header = ",".join(heading.format(cell) if cell.isdigit() else cell for cell in header.split(","))
    series = read([header, *rows], "inflation", as_is=True)
    assert series.yearly[2015] == pytest.approx(0.154)
    assert series.warnings[0].code == "other_basis"


def test_weekly_cpi_is_refused_as_such(refused):
    assert refused(read_series, SERIES / "weekly-cpi.csv", "inflation")[0].code == "weekly_cpi"


@pytest.mark.parametrize(
    "table",
    [
        "2028,2027,Indicator\n4,5,Inflation\n1,2,GDP",
        "Показатель;2027;2028;Ед. изм.\nИнфляция;0,05;0,04;доли\nВВП;2;1;%",
        "# Source: a ministry\nIndicator,2027,2028\nGDP,2,1\nInflation,5,4",
    ],
)
def test_labels_may_stand_after_the_years_or_below_comments(read, table):
    assert years_of(read(table, "inflation")) == {2027: 0.05, 2028: 0.04}


def test_the_options_of_one_series_apply_to_the_market_table(tmp_path, refused):
    table = tmp_path / "table.csv"
    table.write_text("date,Price north,Price south,Yield %\n01/02/2027,2000,2500,9\n01/03/2027,2000,2500,9")
    changes = {}
    for option, change in (
        ("--market-date-format", {"market.date_format": "dmy"}),
        ("--prices-column", {"market.electricity_price.column": "south"}),
    ):
        assert option in in_terminal(refused(rumodel.load, CASES / "farm.toml", changes, market=table)[0])
        changes |= change
    paths = rumodel.load(CASES / "farm.toml", changes, market=table).market.paths
    assert [paths[key].values[2027] for key in ("electricity_price", "base_rate")] == pytest.approx(
        [2.5, 0.09]
    )


def test_a_unit_in_the_corner_counts_and_is_never_overruled(read, refused):
    assert years_of(read("Цена, коп./кВт·ч;2020;2021\nЗона 1;250;260")) == {2020: 2.5, 2021: 2.6}
    (question,) = refused(read, "Rates %,2020,2021\nYield,0.06,0.07", "base-rate")
    assert [option[:2] for option in question.options] == [("unit", "fraction")]


@pytest.mark.parametrize(("heading", "still"), [("Инфляция, %", 0), ("CPI", 0), ("CPI", 100)])
def test_months_that_rise_through_each_year_are_not_taken_for_a_running_total(read, heading, still):
    rows = [
        f"{year}-{month:02};{still + 0.2 + 0.04 * month:.2f}"
        for year in (2020, 2021)
        for month in range(1, 13)
    ]
    assert read([f"date;{heading}", *rows], "inflation").monthly.iloc[-1] == pytest.approx(0.0068)


@pytest.mark.parametrize(("heading", "typed"), [("Цена с учётом роста", 1.4), ("Price after growth", 1400)])
def test_a_price_that_allows_for_growth_is_a_price(read, heading, typed):
    assert years_of(read(f"year,{heading}\n2020,{typed}\n2021,{typed}")) == {2020: 1.4, 2021: 1.4}


def test_the_market_table_is_read_with_the_option_that_is_offered(tmp_path, refused):
    table = tmp_path / "table.csv"
    table.write_text("year Yield\n2027 12.5\n2028 11.5")
    (option,) = refused(rumodel.load, CASES / "farm.toml", market=table)[0].options
    project = rumodel.load(CASES / "farm.toml", {option.key: option.value}, market=table)
    assert project.market.paths["base_rate"].values[2028] == 0.115
