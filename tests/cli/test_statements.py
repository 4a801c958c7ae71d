from pathlib import Path

import openpyxl
import pytest

from tests.support.registers import PRICES

MONTH = 10 * PRICES[2019]


@pytest.fixture
def statement(cli):
    rows = [f"{month:02}.2019;{MONTH + 900 * (month == 2):.2f}" for month in (1, 2, 3)]
    Path("s.csv").write_text("\n".join(["Месяц;Поступило", *rows]), encoding="cp1251")
    return "audit", "wind", "--against", "s.csv"


def test_the_option_that_a_refusal_shows_settles_it(cli, statement):
    refused = cli(*statement)
    assert (refused.code, "--column Поступило=capacity.support" in refused.err) == (2, True)
    done = cli(*statement, "--column", "Поступило=capacity.support", "--lang", "ru", "-o", "f.xlsx")
    finding = "1. capacity.support[2019-02], +900 руб."
    assert (done.code, finding in done.out, "\n[actuals]\ncapacity_price = { 2019 = " in done.out) == (
        1,
        True,
        True,
    )
    assert any(
        str(row[0]).startswith(finding) for row in openpyxl.load_workbook("f.xlsx").worksheets[0].values
    )


def test_a_column_option_needs_both_halves(cli, statement):
    refused = cli(*statement, "--column", "Поступило")
    assert (refused.code, "HEADING=LINE" in refused.err) == (2, True)
