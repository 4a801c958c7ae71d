"""Statutory accounts by line code. The figures of balance.csv are added up here from its lines."""

import openpyxl
import pandas as pd
import pytest

import rumodel
from tests.support.output import asked
from tests.support.plants import CASES

BALANCE = (CASES / "deal" / "balance.csv").read_text(encoding="utf-8")
AT_2025 = {
    "fixed_assets_rub": 7_800_000e3,
    "working_capital_rub": (40_000 + 5_000 + 285_000 - 90_000) * 1e3,
    "cash_rub": (500_000 + 180_000) * 1e3,
    "debt_rub": (5_640_000 + 560_000) * 1e3,
}
RESULTS = "Отчёт о финансовых результатах\nПоказатель;Код;{};За 2024 г.\nВыручка;2110;2 700 000;2 500 000\n"


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "balance.csv").write_text(text, encoding="cp1251")
        return rumodel.read_series(tmp_path / "balance.csv", "accounts", **options).to_dict()["balances"]

    return read


def without(*codes):
    return "".join(
        line for line in BALANCE.splitlines(True) if not any(f";{code};" in line for code in codes)
    )


@pytest.mark.parametrize(
    "text",
    [
        BALANCE,
        BALANCE.replace("На 31 декабря 2025 г.", "На 01.01.2026"),
        BALANCE.replace("На 31 декабря 2025 г.", "2025-12-31").replace("Код", "Статья"),
        BALANCE.replace("Основные средства", "Запасы").replace("Заёмные средства", "Выручка"),
        BALANCE.replace("Единица измерения: тыс. руб.", "(в тысячах рублей)"),
        BALANCE.replace("Запасы;1210", "в том числе;12101;1;1;1\nиз них здания;;500;500;500\nЗапасы;1 210"),
        BALANCE + "Руководитель;;Иванов;;\n",
    ],
    ids=[
        "clean",
        "1 January",
        "no heading of codes",
        "wrong labels",
        "unit in the title",
        "sub-line",
        "signature",
    ],
)
def test_figures_come_from_the_codes(read, text):
    assert read(text)["2025-12-31"] == AT_2025


def test_a_dataframe_stands_in_for_the_file():
    table = pd.DataFrame({"Code": [1150, 1250, 1410], "2025-12-31": [7.5, 2, 4]})
    balances = rumodel.read_series(table, "accounts", unit="million rub").balances
    assert balances.iloc[0].to_dict() == {"fixed_assets_rub": 7.5e6, "cash_rub": 2e6, "debt_rub": 4e6}


@pytest.mark.parametrize(
    ("heading", "revenue"),
    [("За 2025 г.", 2.7e9), ("За январь - сентябрь 2026 г.", None), ("За 4 квартал 2025 г.", None)],
)
def test_revenue_is_taken_only_for_a_whole_year(read, heading, revenue):
    balances = read(BALANCE + RESULTS.format(heading))
    assert [balances[day].get("revenue_rub") for day in balances] == [2.5e9, revenue, None]


def test_line_1240_is_working_capital_in_the_simplified_form(read):
    unnamed = without(1220, 1230)
    code, options = asked(read, unnamed)
    assert code == "which_form"
    full, simplified = (read(unnamed, **option)["2025-12-31"] for option in options)
    assert (full["cash_rub"], full["working_capital_rub"]) == (680e6, -50e6)
    assert (simplified["cash_rub"], simplified["working_capital_rub"]) == (180e6, 450e6)
    assert read("Форма по КНД 0710096\n" + unnamed)["2025-12-31"] == simplified


@pytest.mark.parametrize(
    "unit", ["", "Единица измерения: тыс. руб. (млн. руб.)", "Единица измерения: тыс. долл."]
)
def test_the_unit_is_never_guessed(read, unit):
    text = BALANCE.replace("Единица измерения: тыс. руб.", unit)
    code, options = asked(read, text)
    assert code == "which_unit"
    assert [read(text, **option)["2025-12-31"]["cash_rub"] for option in options] == [680e3, 680e6, 680e9]


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (BALANCE.replace("1700;8 770 000", "1700;8 770 001"), "accounts_do_not_balance"),
        (without(1410, 1510, 1520, 1700), "accounts_do_not_balance"),
        (BALANCE.replace("180 000", "18О 000"), "unreadable_number"),
        (BALANCE.replace("180 000", "н/д"), "unreadable_number"),
        (BALANCE.replace(";1250;", ";;"), "no_line_code"),
        (BALANCE + "Запасы;1210;1;2;3\n", "repeated_line"),
        ("Месяц;Выработка, МВт·ч\n01.2025;1150\n", "no_balance_sheet"),
    ],
    ids=["off by one", "cut short", "a letter", "not known", "no code", "twice", "another table"],
)
def test_refusals(read, text, code):
    assert asked(read, text)[0] == code


def test_a_form_with_its_unit_on_another_sheet_and_headings_beside_their_figures(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Единица измерения", "Тыс. руб."])
    sheet = book.create_sheet("Balance")
    sheet.append(["Показатель", "Код строки", "На 31 декабря 2021 года", "На 31 декабря 2020 год"])
    for code, *figures in (
        ("1250", "2 161", "605"),
        ("1520", "(-)", "85"),
        ("1600", "9", "8"),
        ("1700", "9", "8"),
    ):
        sheet.append(["", code, figures[0], None, figures[1]])
    book.save(tmp_path / "accounts.xlsx")
    balances = rumodel.read_series(tmp_path / "accounts.xlsx", "accounts").balances
    assert balances[["cash_rub", "working_capital_rub"]].to_numpy().tolist() == [[605e3, -85e3], [2161e3, 0]]


def test_the_real_exports(samples):
    full, simplified = (
        rumodel.read_series(samples / f"accounts_girbo_{form}_2021.xlsx", "accounts").balances / 1000
        for form in ("full", "simplified")
    )
    assert full.iloc[-1].to_dict() == {
        "fixed_assets_rub": 518_172,
        "working_capital_rub": -2_581_913,
        "cash_rub": 9_754_921,
        "debt_rub": 9_856_693,
        "revenue_rub": 51_718_041,
    }
    assert simplified[["cash_rub", "working_capital_rub"]].to_numpy()[1:].tolist() == [
        [605, -384],
        [2161, -554],
    ]


def test_the_command(cli):
    command = ("series", CASES / "deal" / "balance.csv", "--kind", "accounts")
    assert cli(*command, "--json").json["balances"]["2025-12-31"] == AT_2025
    assert ["Cash", "1240", "+", "1250", "590.0", "680.0", "960.0"] in map(
        str.split, cli(*command).out.splitlines()
    )
    assert [cli(*command, *idle).code for idle in (("--zone", "1"), ("--until", "2030"))] == [2, 2]


def test_the_official_form_with_its_date_in_the_title_and_a_header_for_each_side(tmp_path):
    header = [
        "Пояснения",
        "Наименование показателя",
        "Код",
        "На 30 сентября 2026 г.",
        "На 31 декабря 2025 г.",
    ]
    book = openpyxl.Workbook()
    for row in (
        ["", "Бухгалтерский баланс", "", "", "Коды"],
        ["", "Дата (число, месяц, год)", "30", "09", "2026"],
        ["Единица измерения: в тыс. рублей", "", "", "по ОКЕИ", "384"],
        header,
        ["", "Основные средства", "1150", 70, 80],
        ["", "Денежные средства", "1250", 20, 15],
        ["", "БАЛАНС", "1600", 90, 95],
        header,
        ["", "Заемные средства", "1410", 90, 95],
        ["", "БАЛАНС", "1700", 90, 95],
    ):
        book.active.append(row)
    book.save(tmp_path / "form.xlsx")
    accounts = rumodel.read_series(tmp_path / "form.xlsx", "accounts")
    figures = accounts.balances[["fixed_assets_rub", "cash_rub", "debt_rub"]] / 1000
    assert figures.to_numpy().tolist() == [[80, 15, 95], [70, 20, 90]]
    assert accounts.notes[0].ru.endswith("тыс. руб.")
