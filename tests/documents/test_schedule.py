"""The bank's table of repayments."""

import pytest

from rumodel.documents.schedule import ScheduleFile, read_schedule
from tests.support.output import asked

PAID = {"2027-03-25": 160e6, "2027-06-25": 185e6}


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "schedule.csv").write_text(text, encoding="utf-8")
        payments = read_schedule(ScheduleFile(file="schedule.csv", **options), tmp_path).payments
        return {day: amount for day, amount in payments.items() if amount}

    return read


@pytest.mark.parametrize(
    "text",
    [
        "Дата;Основной долг, тыс. руб.\n25.03.2027;160 000\n25.06.2027;185 000\nИтого;345 000",
        "Date,Opening balance,Interest,Principal,Total payment,Closing balance\n"
        "2027-03-25,345e6,12e6,160e6,172e6,185e6\n2027-06-25,185e6,6e6,185e6,191e6,0",
        "№;Дата платежа;Погашение процентов, руб.;Погашение кредита, руб.;Остаток основного долга, руб.\n"
        "1;25.02.2027;4 000 000;-;345 000 000\n2;25.03.2027;4 000 000;160 000 000;185 000 000\n"
        "3;25.06.2027;2 000 000;185 000 000;0",
        "Repayment schedule, million rub\nDate;Amount\n25.03.2027;(160)\n25.06.2027;(185)",
        "млн руб.;25.03.2027;25.06.2027\nПроценты;12;6\nПогашение основного долга;160;185",
        "Дата;Основной долг, млн руб.\n25.03.2027;100\n25.03.2027;60\n25.06.2027;185\nИтого за 2027 год;345",
    ],
    ids=["thousands", "among other columns", "months of interest only", "negative", "across", "two on a day"],
)
def test_the_principal_is_found(read, text):
    assert read(text) == PAID


def test_a_quarter_falls_on_its_last_day_and_years_stay_years(read):
    assert read("Квартал;Погашение, млн руб.\n1 кв. 2027;5\n2 кв. 2027;6") == {
        "2027-03-31": 5e6,
        "2027-06-30": 6e6,
    }
    assert read("Год;Погашение, млн руб.\n2027;5\n2028;6") == {"2027": 5e6, "2028": 6e6}


@pytest.mark.parametrize(
    ("text", "code", "option"),
    [
        ("Дата;Основной долг\n25.03.2027;160\n25.06.2027;185", "which_unit", {"unit": "million rub"}),
        (
            "Дата;Платёж, млн руб.\n25.03.2027;160\n25.06.2027;185",
            "no_such_series",
            {"column": "Платёж, млн руб."},
        ),
        (
            "Дата;Основной долг, млн руб.\n25.03.2027;160\n25.06.2027;185\nИтого;500",
            "total_differs",
            {"as_is": True},
        ),
    ],
)
def test_a_question_offers_what_settles_it(read, text, code, option):
    found, options = asked(read, text)
    assert (found, option in options, read(text, **option)) == (code, True, PAID)


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("Date;Principal, USD\n25.03.2027;1600000", "no_such_series"),
        ("Дата;Основной долг, млн руб.\n25.03.2027;-345\n25.06.2027;185", "negative_repayment"),
    ],
)
def test_refusals(read, text, code):
    assert asked(read, text)[0] == code
