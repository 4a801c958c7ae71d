"""Files in the forms that users really have. All figures are invented."""

import numpy as np
import openpyxl
import pytest

from rumodel import InputError, load, read_series
from tests.support.plants import CASES, run

SERIES = CASES / "series"


@pytest.mark.parametrize(
    ("name", "kind", "options", "true"),
    [
        (
            "cpi-since-december.csv",
            "inflation",
            {},
            {2020: 0.048, 2021: 0.084, 2022: 0.096, 2023: 0.072, 2024: 0.096},
        ),
        ("yymmdd-monthly.csv", "base-rate", {"date_format": "%y%m%d"}, {2020: 0.0665}),
        ("rate-by-period.csv", "base-rate", {}, {2021: 0.04, 2022: 0.12}),
        ("year-ranges.csv", "inflation", {}, dict.fromkeys(range(2026, 2031), 0.04)),
        ("two-scenarios.csv", "inflation", {"scenario": "базовый"}, {2023: 0.071, 2025: 0.046}),
        ("two-scenarios.csv", "inflation", {"scenario": "консервативный"}, {2023: 0.071, 2025: 0.055}),
        ("core-offered.csv", "inflation", {}, {2023: 1.006**12 - 1}),
        ("imf-table.xls", "inflation", {"as_is": True}, {2015: 0.055}),
        ("web-page.xls", "base-rate", {}, {2022: 0.084}),
        ("key-rate.xml", "key-rate", {}, {2022: 0.084}),
        ("iss.json", "base-rate", {}, {2022: 0.09065}),
    ],
)
def test_a_file_gives_its_true_years(name, kind, options, true):
    assert read_series(SERIES / name, kind, **options).yearly[list(true)].to_dict() == pytest.approx(true)


def test_sheets_are_joined():
    assert list(read_series(SERIES / "sheet-per-year.xlsx", "price").yearly) == pytest.approx([1.1, 1.4, 1.7])


def test_files_are_joined_unless_they_disagree(cli, tmp_path):
    early, late = SERIES / "prices-early.csv", SERIES / "prices-late.csv"
    prices = cli("run", "wind", "--prices", late, "--prices", early, "--json").json["lines"][
        "electricity_price"
    ]
    assert (prices["2017"], prices["2021"]) == (2.5, 2.9)
    (tmp_path / "other.csv").write_text("year,rub/kWh\n2020,2.6\n2021,2.9\n")
    with pytest.raises(InputError, match="2020"):
        read_series([early, tmp_path / "other.csv"], "price")


def test_no_option_given_twice_is_dropped(cli):
    finished = cli(
        "run",
        "wind",
        "--prices",
        SERIES / "prices-early.csv",
        "--prices-unit",
        "rub/kWh",
        "--prices-unit",
        "rub/MWh",
    )
    assert (finished.code, "--prices-unit" in finished.err) == (2, True)


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("yearly-average-cpi.csv", "inflation"),
        ("imf-table.xls", "inflation"),
        ("gdp-deflator.csv", "inflation"),
        ("price-with-vat.csv", "price"),
        ("price-in-constant-rubles.csv", "price"),
    ],
)
def test_another_basis_is_taken_only_as_is(refused, name, kind):
    (doubt,) = refused(read_series, SERIES / name, kind)
    assert (doubt.code, doubt.options[0][:2]) == ("other_basis", ("as_is", True))
    assert [one.code for one in read_series(SERIES / name, kind, as_is=True).warnings] == ["other_basis"]


@pytest.mark.parametrize(
    ("name", "kind", "true"),
    [
        ("cp1251-heading.csv", "inflation", {2024: 0.012, 2025: 0.012}),
        ("survey-long.csv", "key-rate", {2026: 0.152, 2027: 0.127, 2028: 0.102}),
        ("survey-blocks.xlsx", "key-rate", {2026: 0.152, 2027: 0.127, 2028: 0.102}),
        ("quarters-short.csv", "inflation", {2026: 0.053}),
        ("yoy-under-years.csv", "inflation", {2026: 0.058}),
        ("countries-broken-row.csv", "inflation", {2026: 0.052, 2027: 0.046, 2028: 0.041}),
    ],
)
def test_an_awkward_table_needs_no_option(name, kind, true):
    assert read_series(SERIES / name, kind).yearly.to_dict() == pytest.approx(true)


@pytest.mark.parametrize(
    ("name", "kind", "code"),
    [
        ("no-such-series.csv", "key-rate", "no_such_series"),
        ("other-quantity.csv", "price", "no_such_series"),
        ("price-typo.csv", "price", "outlier"),
        ("price-constant.csv", "price", "other_basis"),
        ("min-max.json", "key-rate", "not_a_table"),
    ],
)
def test_a_wrong_figure_is_refused(refused, name, kind, code):
    assert [one.code for one in refused(read_series, SERIES / name, kind)] == [code]


def test_the_exchanges_xml_is_read(read):
    rows = "".join(
        f'<row TRADEDATE="2022-01-{day}" CLOSE="121.5" YIELD="{rate}"/>' for day, rate in ((10, 9), (11, 10))
    )
    cursor = '<data id="history.cursor"><rows><row INDEX="0" TOTAL="2"/></rows></data>'
    text = f'<?xml version="1.0"?><document><data id="history"><rows>{rows}</rows></data>{cursor}</document>'
    assert read(text, "base-rate").mean == pytest.approx(0.095)


def test_one_refusal_holds_the_questions_about_every_file(refused):
    files = {"prices": SERIES / "price-with-vat.csv", "inflation": SERIES / "two-scenarios.csv"}
    questions = refused(load, "wind", **files)
    assert [(one.key, one.code) for one in questions] == [
        ("market.electricity_price", "other_basis"),
        ("market.inflation", "which_scenario"),
    ]
    project = load("wind", {one.options[0].key: one.options[0].value for one in questions}, **files)
    assert [note.key for note in project.market.notes if note.code == "how_read"] == [
        one.key for one in questions
    ]


def test_a_rate_holds_until_the_date_of_its_next_change(read):
    changes = [
        "Дата изменения;Ставка, %",
        "01.01.2020;6,0",
        "01.07.2020;4,0",
        "01.01.2022;12,0",
        "01.02.2023;15,0",
    ]
    assert read(changes, "base-rate").yearly[[2021, 2022]].tolist() == pytest.approx([0.04, 0.12])


@pytest.mark.parametrize(
    ("name", "kind", "message"),
    [
        ("yymmdd-monthly.csv", "base-rate", "date_format="),
        ("two-scenarios.csv", "inflation", "базовый.*консервативный"),
    ],
)
def test_a_choice_is_offered(name, kind, message):
    with pytest.raises(InputError, match=message):
        read_series(SERIES / name, kind)


def test_growth_is_no_price_and_weeks_are_no_inflation(read):
    with pytest.raises(InputError, match="not a unit"):
        read(
            ["Показатель;2023;2024;2025", "Рост цен на электроэнергию, %;15;9;8"],
            column="Рост цен на электроэнергию, %",
        )
    weeks = [f"{day};100,1" for day in np.arange("2023-01-02", "2024-01-02", 7, dtype="datetime64[D]")]
    with pytest.raises(InputError, match="week"):
        read(["Дата;ИПЦ", *weeks], "inflation")


@pytest.mark.parametrize(
    ("name", "kind"), [("falling-cpi.csv", "inflation"), ("rising-yield.csv", "base-rate")]
)
def test_auto_takes_a_plausible_path(cli, name, kind):
    yearly = cli("series", SERIES / name, "--kind", kind, "--until", "2050", "--json").json["yearly"]
    assert 0 < min(yearly.values()) < max(yearly.values()) < 0.3


@pytest.fixture
def ministry(tmp_path):
    book = openpyxl.Workbook()
    for row in [
        ["Прогноз социально-экономического развития"],
        ["Показатель", 2024, 2025, 2026, None, 2027, None],
        [None, "отчет", "оценка", "базовый", "консервативный", "базовый", "консервативный"],
        ["ИПЦ, декабрь к декабрю, %", 9.5, 6.0, 4.5, 5.5, 4.0, 5.0],
        ["Цена РСВ, руб./МВт·ч", 1700, 1900, 2050, 2000, 2200, 2100],
        ["Доходность 10-летних ОФЗ, %", 14.5, 15.0, 12.0, 14.0, 10.0, 12.5],
        ["Рост ВВП, %", 4.1, 1.0, 1.3, 0.8, 2.8, 1.5],
    ]:
        book.active.append(row)
    book.save(tmp_path / "forecast.xlsx")
    return tmp_path / "forecast.xlsx"


def test_one_table_gives_all_three_series(ministry):
    with pytest.raises(InputError, match=r"базовый.*market.scenario = .консервативный"):
        run(CASES / "farm.toml", market=ministry)
    result = run(CASES / "farm.toml", {"market.scenario": "консервативный"}, market=ministry)
    assert result.market.loc[2027, ["inflation", "electricity_price", "base_rate"]].tolist() == pytest.approx(
        [0.05, 2.1, 0.125]
    )
    assert result.market["electricity_price"][2028] == pytest.approx(2.1 * 1.05)
    assert result.market["inflation"][2020] == pytest.approx(0.0491)
    assert {
        result.project.market.paths[key].status[2027]
        for key in ("electricity_price", "inflation", "base_rate")
    } == {"given"}
