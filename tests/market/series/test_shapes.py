"""Small files in each shape. Unless a test says otherwise, January 2020 averages 1,200 rub/MWh."""

import openpyxl
import pandas as pd
import pytest

from rumodel import read_series

MONTHS = "январь февраль март апрель май июнь июль август сентябрь октябрь ноябрь декабрь".split()  # noqa: SIM905
HOURS = ";".join(map(str, range(24)))
A_DAY = ";".join(["1100", "1300"] * 12)


@pytest.mark.parametrize(
    "text",
    [
        "2020-01,1200\n2020-02,1300",
        "date,price\n2020-01,1200",
        ",date,price\n0,2020-01-01,1100\n1,2020-01-02,1300",
        "price,date\n1300,2020-01-31\n1100,2020-01-30",
        "Отчёт\nСформирован;01.02.2024\n\nДата;Цена\n;руб./МВт·ч\n30.01.2020;1100\n31.01.2020;1300\nИтого;2400",
        "01.02.2024\nДата;Цена\n30.01.2020;1100\n31.01.2020;1300\n* без НДС",
        "Год;Месяц;Цена\n2019;декабрь;900\n2020;январь;1200\n;февраль;1300\n;за год;1250",
        "year,month,day,hour,price\n2020,1,31,23,1100\n2020,1,31,24,1300\n2020,2,1,1,3000",
        "Дата;Время;Цена\n31.01.2020;22:00-23:00;1100\n;23:00-24:00;1300",
        "Показатель;янв.20;фев.20;мар.20\nОбъём, МВт·ч;5000;5100;5200\nЦена, руб./МВт·ч;1200;1300;1400",
        f"Дата;{HOURS};Среднее\n30.01.2020;{A_DAY};1200\n31.01.2020;{A_DAY};1200",
        "Час;30.01.2020;31.01.2020\n" + "\n".join(f"{hour};1100;1300" for hour in range(1, 25)),
        "Год;" + ";".join(MONTHS) + ";Год\n2019" + ";900" * 13 + "\n2020;1200;1300",
        "Month,2019,2020\n" + "\n".join(f"{month},900,{1100 + 100 * month}" for month in range(1, 13)),
        "Цены РСВ\n;2020\n" + "\n".join(f"{month};1200" for month in MONTHS),
        "date,indicator,value\n2020-01,volume,5000\n2020-01,price,1200\n2020-02,volume,5100\n2020-02,price,1250",
        "date,price\n2020-01-30,1100\ndate,price\n2020-01-31,1300",
        "Период;Цена\nянварь 2020;1200\nфевраль 2020;1300\n2020 год;1250",
        "date;price\n2020-01;1 200 руб.\n2020-02;1 300 руб.",
        'date,price\n2020-01,"1,200"\n2020-02,987',
        "date;price, rub/MWh\n2020-01;1.200\n2020-02;987",
        "Дата;Цена, коп./кВт·ч\n2020-01;120",
        "Период;Цена\n2019 год\nноябрь;900\nдекабрь;950\nГод;925\n2020\nянварь;1200\nI квартал;1250\nянварь-март;1250",
        ";2019;;2020;\n;ноябрь;декабрь;январь;февраль\nЦена;900;950;1200;1300",
        "# my prices\nmonth ,price \nJan 2020,1200\nFeb 2020,1300",
        "# my prices\nmonth ,price \n2020 01,1200\n2020 02,1300",
        "# my prices\ntrade month, price\nJan 2020,1200\nFeb 2020,1300",
        "Период;Цена\n01.01.2020 - 31.01.2020;1200\n01.02.2020 - 29.02.2020;1300\n01.03.2020 - 31.03.2020;900",
        "INTERVAL;M_DATE;PRICE_ZONE_ID;CONSUMER_VOLUME;CONSUMER_PRICE\n"
        "0;31.01.2020;1;90000;1100\n1;31.01.2020;1;91000;1300",
    ],
)
def test_a_shape(read, text):
    series = read(text)
    assert series.monthly["2020-01"] == pytest.approx(1.2)
    assert not series.warnings


@pytest.mark.parametrize(
    ("text", "option"),
    [
        ("date,gas,date,price\n2019-01,3.5,2020-01,1200.0\n2019-02,3.6,2020-02,1300.5", ("dates", "C")),
        ("date price\n2020-01 1200,0\n2020-02 1300,5", ("separator", "space")),
        ("30.01.20 1100,0\n31.01.20 1300,0", ("separator", "space")),
        ("date,a,b\n2020-01,1200,1300", ("column", "a")),
    ],
)
def test_a_rare_shape_is_read_with_the_option_that_is_offered(read, refused, text, option):
    (question,) = refused(read, text)
    assert option in [one[:2] for one in question.options]
    assert read(text, **dict([option])).monthly["2020-01"] == pytest.approx(1.2)


@pytest.mark.parametrize(
    "text",
    [
        "year,price\n2019,1950\n2020,2010",
        "2019,2020\n1950,2010",
        "Цены РСВ\nПоказатель;2019 г.;2020 г.\nЦена;1950;2010",
        "price,year\n1950,2019\n2010,2020",
        "date,price\n2019-12-31,1950\n2020-12-31,2010",
        "date,price\n" + "\n".join(f"{y}Q{q},{p}" for y, p in ((2019, 1950), (2020, 2010)) for q in "1234"),
        "year,Q1,Q2,Q3,Q4\n2019,1900,2000,1900,2000\n2020,2000,2020,2000,2020",
    ],
)
def test_years_are_told_from_prices_that_look_like_them(read, text):
    assert read(text).yearly.to_dict() == pytest.approx({2019: 1.95, 2020: 2.01})


def test_a_year_is_the_mean_of_its_months_not_of_its_rows(read):
    days = [f"2020-01-{day:02},2400" for day in range(1, 32)]
    assert read(days + [f"2020-{month:02}-15,1200" for month in range(2, 13)]).yearly[2020] == pytest.approx(
        1.3
    )


@pytest.mark.parametrize(
    "text",
    [
        "date,zone,price\n2020-01,1,1200\n2020-01,2,800",
        "date,zone,price\n2020-01,1,1200\n,2,800",
        "Дата;Зона;Цена\n01.2020;Европа;1200\n01.2020;Сибирь;800",
        "Дата;Первая ценовая зона;;Вторая ценовая зона;\n;Цена;Объём;Цена;Объём\n01.2020;1200;5000;800;3000",
        "date,ЦЗ1,ЦЗ2\n2020-01,1200,800",
        "date,zone_1,zone_2\n2020-01,1200,800",
        "Зона;2020-01;2020-02\n1 ЦЗ;1200;1250\n2 ЦЗ;800;850",
        "Дата;Зона;" + HOURS + "\n31.01.2020;1" + ";1200" * 24 + "\n31.01.2020;2" + ";800" * 24,
    ],
)
def test_zones(read, refused, text):
    assert [read(text, zone=zone).monthly["2020-01"] for zone in (1, 2)] == pytest.approx([1.2, 0.8])
    assert refused(read, text)[0].code == "which_zone"


@pytest.mark.parametrize(
    "text",
    [
        "date,3M,1Y,10Y,20Y\n2020-01,5,5.5,6.5,7",
        "Дата;1 год;5 лет;10 лет\n01.2020;5;5,5;6,5",
        "date,maturity,yield\n2020-01,1,5.5\n2020-01,10,6.5\n2020-02,1,5.4\n2020-02,10,6.4",
        "date,tenor,rate\n2020-01,1Y,5.5\n2020-01,10Y,6.5\n2020-02,1Y,5.4\n2020-02,10Y,6.4",
    ],
)
def test_ten_years_is_the_maturity_unless_another_is_asked_for(read, text):
    assert read(text, "base-rate").monthly["2020-01"] == pytest.approx(0.065)
    short = read(text, "base-rate", column="1y", as_is=True)
    assert (short.monthly["2020-01"] < 0.06, short.warnings[0].code) == (True, "short_term_rate")


@pytest.mark.parametrize(
    ("kind", "text", "value"),
    [
        (
            "inflation",
            '"Data Source","A bank",\n\n"Last Updated Date","2024-06-28",\n\n'
            "Country Name,Country Code,Indicator Name,2018,2019,2020,\n"
            'Romania,ROU,"Inflation (annual %)",,3.1,2.2,\nRussian Federation,RUS,"Inflation (annual %)",,4.5,3.5,',
            0.035,
        ),
        ("inflation", "LOCATION,TIME,Value\nROU,2019,3.1\nROU,2020,2.2\nRUS,2019,4.5\nRUS,2020,3.5", 0.035),
        ("base-rate", "Date,Open,Close,Adj Close,Volume\n2019,7,8.5,8.4,0\n2020,6,6.5,6.4,0", 0.065),
        (
            "base-rate",
            "<TICKER>,<PER>,<DATE>,<TIME>,<CLOSE>\nX,1,20191231,000000,8\nX,1,20201231,000000,6.5",
            0.065,
        ),
    ],
)
def test_exports_of_statistical_and_trading_sites(read, kind, text, value):
    assert read(text, kind).yearly[2020] == pytest.approx(value)


def test_a_russian_quotation_site(read):
    text = (
        '"Дата","Цена","Откр.","Макс.","Мин.","Изм. %"\n"27.11.2020","5,840","5,850","5,850","5,840","0,00%"'
    )
    assert read(text, "base-rate").mean == pytest.approx(0.0584)


def test_a_workbook_with_dates_percentages_and_a_cover_sheet(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Yields", "edition of 2024"])
    sheet = book.create_sheet("Data")
    for row in [("Дата", "Доходность"), (9.2020, 0.06125), (10.2020, 0.07), (11.2020, 0.08)]:
        sheet.append(row)
    for (cell,) in sheet["B2:B4"]:
        cell.number_format = "0.0%"
    book.save(tmp_path / "yields.xlsx")
    monthly = read_series(tmp_path / "yields.xlsx", "base-rate").monthly
    assert dict(zip(monthly.index.astype(str), monthly, strict=True)) == pytest.approx(
        {"2020-09": 0.06125, "2020-10": 0.07, "2020-11": 0.08}
    )


@pytest.mark.parametrize(
    ("text", "options", "code", "place"),
    [
        ("date,price\n2020-01,1200", {"column": "cost"}, "no_such_series", None),
        ("date,price\n2020-01,1200\n2020-01,1300", {}, "conflicting_values", None),
        ("date,price\n2020-01,1200\n2020-02,13OO\n2020-03,1200", {}, "unreadable_number", "row 3, column B"),
        ("date,price\n2020-13,1200\n2020-02,1300\n2020-03,1200", {}, "unreadable_date", "row 2"),
        ("date,price\nlast week,1200.5\n2020-02,1300\n2020-03,1200", {}, "unreadable_date", "row 2"),
        ("date,price\n,1200\n2020-02,1300\n2020-03,1200", {}, "no_date", "row 2"),
        (",price\n2020-01,1,25\n2020-02,1,3", {}, "split_number", "row 2"),
        ("date price\n2020-01 1 250\n2020-02 1 300", {"separator": "space"}, "split_number", "row 2"),
        ("date,price\n2020-01,1,25\n2020-02,1,3", {}, "split_number", "row 2"),
        ("date,price\n2020-01,1200\n\ndate,volume\n2020-02,1300", {}, "second_table", "row 4"),
        ("date,price\n2019,1200\n2020-01,1300", {}, "mixed_periods", "row 2"),
        ("date,price\n2020-01,1200\n2020-02,1250\n2020-03,1.3", {}, "outlier", "row 4"),
        ("date,zone,price\n2020-01,2,800", {"zone": 1}, "other_zone", None),
        ("date,price\n", {}, "no_dates", None),
    ],
)
def test_a_refusal_names_the_cause(read, refused, text, options, code, place):
    message = refused(read, text, **options)[0]
    assert (message.code, message.place[0].endswith("series.csv")) == (code, True)
    assert place is None or message.place[1].startswith(place)


def test_a_bad_cell_is_left_out_only_if_that_is_asked_for(read, refused):
    rows = ["date,price", *(f"2020-01-{day:02},{'#REF!' if day == 9 else 1200}" for day in range(1, 32))]
    assert refused(read, rows)[0].options[-1][:2] == ("as_is", True)
    series = read(rows, as_is=True)
    assert (series.count, series.mean) == (30, pytest.approx(1.2))
    assert series.warnings[0].place == ("row 10, column B",)


def test_a_broken_row_does_not_cut_off_the_rows_below_it(read):
    rows = ["date;price", "01.01.2020;1200", "01.02.2020%1300", "01.03.2020;1250", "01.01.2020;1200"]
    assert read(rows).monthly.dropna().tolist() == pytest.approx([1.2, 1.25])


def test_a_year_whose_december_has_just_begun_is_a_part_year(read):
    days = pd.date_range("2019-01-01", "2020-12-03")
    forecast = read(["date,price", *(f"{day:%Y-%m-%d},1200" for day in days)]).forecast("flat", until=2020)
    assert forecast.yearly["status"].tolist() == ["recorded", "part"]


def test_the_hour_that_comes_twice_is_averaged_with_a_warning(read):
    rows = [f"2010-10-{day} {hour:02}:00,1000" for day in range(20, 32) for hour in range(24)]
    series = read([*rows, "2010-10-31 02:00,1576"])
    assert series.mean == pytest.approx(1.001)
    assert "averaged" in series.warnings[0]


def test_years_marked_as_reported_or_expected(read):
    series = read("Показатель;2019 (факт);2020 отчет;2021 г. (оценка)\nДГО, %;7,6;6,3;7,2", "base-rate")
    assert series.yearly.to_dict() == pytest.approx({2019: 0.076, 2020: 0.063, 2021: 0.072})
    assert series.given_from == 12 * 2021


@pytest.mark.parametrize("heading", ["Ставка", "Ключевая ставка", "Consumer price index"])
def test_another_kind_of_file_is_not_taken_for_prices(read, refused, heading):
    assert refused(read, f"Дата;{heading}\n30.01.2020;6,25\n31.01.2020;6,25")[0].code == "no_such_series"


def test_csv_lines_left_in_one_column_of_a_workbook(tmp_path):
    workbook = openpyxl.Workbook()
    for row in [["date,price"], [], ["2020-01,1200.5"], ["2020-02,-"], ["2020-03,1300"]]:
        workbook.active.append(row)
    workbook.save(tmp_path / "prices.xlsx")
    series = read_series(tmp_path / "prices.xlsx", "price")
    assert series.monthly["2020-01"] == pytest.approx(1.2005)
    assert "row 4" in series.skipped[0].examples[0]


def test_a_series_shows_what_was_read(read):
    series = read("year,<price>\n2019,1100\n2020,1250")
    assert repr(series).startswith("series.csv, '<price>' (rub/MWh), 2019 to 2020")
    assert "1.25" in repr(series)
    assert "&lt;price&gt;" in series._repr_html_()
    assert "<table" in series._repr_html_()


@pytest.mark.parametrize("heading", ["PRICE_ZONE_ID", "zone code", "Номер ценовой зоны"])
def test_a_column_of_zone_numbers(read, heading):
    rows = [f"date;{heading};price", "2020-01;1;1200", "2020-01;2;800", "2020-02;1;1300", "2020-02;2;900"]
    assert read(rows, zone=2).monthly.tolist() == pytest.approx([0.8, 0.9])
