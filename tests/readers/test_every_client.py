"""Every client of the reader takes the same spellings of periods, units and totals, and keeps to its limits."""

import subprocess
import sys
import zipfile
from functools import cache
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

import rumodel
from rumodel.documents.schedule import ScheduleFile, read_schedule

# Two periods in a row, by the month in which the second ends.
PERIODS = {
    "2019-02": [
        "2019-0{}",
        "0{}.2019",
        "0{}/2019",
        "2019M0{}",
        ("Январь 2019", "Февраль 2019"),
        ("Jan-19", "Feb-19"),
    ],
    "2019-06": ["Q{} 2019", "2019Q{}", "{} кв. 2019", ("I квартал 2019 г.", "II квартал 2019 г.")],
    "2022-12": ["202{}", "FY202{}", "202{} г.", "202{} год"],
}
MULTIPLES = [("тыс.", "руб.", 1e3), ("thousand", "rub", 1e3), ("млн", "рублей", 1e6), ("mln", "RUB", 1e6)]
TOTALS = ["Итого", "ВСЕГО:", "Total", "Grand total", "Итого за период"]


def saved(*rows):
    Path("table.csv").write_text("\n".join(";".join(map(str, row)) for row in rows if row), encoding="cp1251")
    return "table.csv"


def dated(heading, periods, figure, total):
    rows = [(period, f"{figure:.6f}") for period in periods]
    return saved(("Period", heading), *rows, total and (total, f"{2 * figure:.6f}"))


@cache
def wind():
    return rumodel.run("wind")


# Each client is given two equal figures. It returns the last month that it read, and each figure over the right one.
def prices(periods, multiple, money, size, total):
    monthly = rumodel.read_series(
        dated(f"Price, {multiple} {money}/MWh", periods, 1500 / size, total), "price"
    ).monthly
    return str(monthly.index[-1]), [monthly.iloc[0] / 1.5, monthly.iloc[-1] / 1.5]


def output(periods, multiple, money, size, total):
    monthly = rumodel.read_series(
        dated(f"Output, {multiple} kWh", periods, 2e6 / size, total), "output"
    ).monthly
    half = len(monthly) // 2
    return str(monthly.index[-1]), [monthly[:half].sum() / 2e6, monthly[half:].sum() / 2e6]


def schedule(periods, multiple, money, size, total):
    file = dated(f"Principal, {multiple} {money}", periods, 5e7 / size, total)
    payments = read_schedule(ScheduleFile(file=file)).payments
    return f"{max(payments)}-12"[:7], [amount / 5e7 for amount in payments.values()]


def accounts(periods, multiple, money, size, total):
    cash = [5e7 / size] * 2
    file = saved(
        (f"{multiple} {money}", "Code", *periods), ("Cash", 1250, *cash), total and (total, "", *cash)
    )
    balances = rumodel.read_series(file, "accounts").balances
    return str(balances.index[-1])[:7], (balances["cash_rub"] / 5e7).tolist()


def statement(periods, multiple, money, size, total):
    file = dated(f"Capacity payments, {multiple} {money}", periods, 5e7 / size, total)
    figures = rumodel.audit(wind(), file).figures.query("not is_total").sort_values("period")
    last = pd.Period(figures["period"].iloc[-1].replace(" ", "").replace("-Q", "Q"))
    return str(last.asfreq("M", "end")), (figures["stated"] / 5e7).tolist()


def plants(periods, multiple, money, size, total):
    header = ("Name", "Technology", "Commissioning year", "Capacity, MW", f"CAPEX, {multiple} {money}/kW")
    rows = [
        (name, "wind", period, 10, f"{6e4 / size:.6f}") for name, period in zip("AB", periods, strict=True)
    ]
    return saved(header, *rows, total and (total, "", "", 20, ""))


def portfolio(*spelling):
    read = rumodel.portfolio(plants(*spelling), "wind")
    assert not read.bad_rows
    found = [member.project.settings.project for member in read.ranked.members]
    return f"{max(one.commissioning_year for one in found)}-12", [one.capex_rub_per_kw / 6e4 for one in found]


def auction(periods, *spelling):
    five_years_earlier = [period.replace("2021", "2016").replace("2022", "2017") for period in periods]
    winners = rumodel.auction(plants(five_years_earlier, *spelling)).winners
    return f"{winners['commissioning_year'].max() + 5}-12", (winners["bid"] / 6e4).tolist()


BY_YEAR_ONLY = (portfolio, auction)
CLIENTS = (prices, output, schedule, accounts, statement, *BY_YEAR_ONLY)
SPELLINGS = [
    *((last, spelt, MULTIPLES[0], "") for last, spellings in PERIODS.items() for spelt in spellings),
    *(("2022-12", "202{}", multiple, "") for multiple in MULTIPLES[1:]),
    *(("2022-12", "202{}", MULTIPLES[0], total) for total in TOTALS),
]


@pytest.mark.parametrize(
    ("client", "last", "spelt", "multiple", "total"),
    [
        (client, *spelling)
        for client in CLIENTS
        for spelling in SPELLINGS
        if spelling[0] == "2022-12" or client not in BY_YEAR_ONLY
    ],
)
def test_the_same_spellings_are_read_alike(client, last, spelt, multiple, total, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    periods = [spelt.format(1), spelt.format(2)] if isinstance(spelt, str) else spelt
    assert client(periods, *multiple, total) == (last, pytest.approx([1, 1]))


UNDER_A_CAP = """
import resource, sys
import pandas, rumodel
from rumodel.documents.schedule import ScheduleFile, read_schedule

wind = rumodel.run("wind")
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 150_000_000,) * 2)
clients = [
    *(lambda file, kind=kind: rumodel.read_series(file, kind) for kind in ("price", "output", "accounts")),
    lambda file: read_schedule(ScheduleFile(file=file)),
    lambda file: rumodel.audit(wind, file),
    rumodel.portfolio,
    rumodel.auction,
]
for file in sys.argv[1:]:
    for read in clients:
        try:
            read(file)
        except rumodel.InputError as error:
            print(file, error.messages[0].code)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory is Linux's")
def test_what_is_too_large_is_refused_before_it_fills_the_memory(tmp_path):
    for name, start in (
        ("large.csv", b"Date,Price\n"),
        ("large.xml", b'<?xml version="1.0"?><message class="80020">'),
    ):
        with (tmp_path / name).open("wb") as file:
            file.write(start)
            file.truncate(201_000_000)
    openpyxl.Workbook().save(tmp_path / "packed.xlsx")
    with zipfile.ZipFile(tmp_path / "packed.xlsx", "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for part in range(2, 23):
            archive.writestr(f"xl/worksheets/sheet{part}.xml", bytes(10_000_000))
    files = ["large.csv", "large.xml", "packed.xlsx"]
    ended = subprocess.run(
        [sys.executable, "-c", UNDER_A_CAP, *files], cwd=tmp_path, capture_output=True, text=True, check=False
    )
    assert ended.stdout.splitlines() == [f"{file} too_large" for file in files for _ in CLIENTS], ended.stderr
