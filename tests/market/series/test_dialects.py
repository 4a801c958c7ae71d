"""Series written in random dialects are read back, and damaged ones never crash the reader."""

import contextlib
import csv
import io
import random
from datetime import datetime, timedelta

import openpyxl
import pandas as pd
import pytest
import xlwt

from rumodel import InputError, read_series

RUSSIAN = ["янв", "фев", "мар", "апр", "мая", "июн", "июл", "авг", "сен", "окт", "ноя", "дек"]
DAYS = ["%Y-%m-%d", "%d.%m.%Y", "%d/%m/%Y", "%m/%d/%Y", "%b %d, %Y", "%d-%b-%y", "%Y%m%d", "%d {} %Y г."]
FORMATS = {
    "hourly": ["%Y-%m-%d %H:%M", "%d.%m.%Y %H:%M:%S", "%Y-%m-%dT%H:%M:%S+03:00"],
    "daily": DAYS,
    "monthly": [*DAYS, "%Y-%m", "%m.%Y", "%B %Y", "{}.%y", "%YM%m"],
}
# Headings; the range of typed values; and what to subtract and divide by to reach the model's unit.
UNITS = {
    "price": [(["Price", "Цена РСВ, руб./МВт·ч"], 700, 2500, 0, 1000), (["Цена", "rub/kWh"], 0.7, 2.5, 0, 1)],
    "base-rate": [(["Yield, %", "Доходность"], 5, 15, 0, 100), (["yield", "ДГО"], 0.05, 0.15, 0, 1)],
    "inflation": [(["CPI", "ИПЦ"], 99.6, 101.6, 100, 100), (["Inflation", "Инфляция, %"], -0.2, 1.5, 0, 100)],
}


def random_file(seed, folder):
    """A file, its kind, and its true monthly values, worked out by pandas."""
    chance = random.Random(seed)
    kind = chance.choice(list(UNITS))
    frequency = "monthly" if kind == "inflation" else chance.choice(list(FORMATS))
    start = datetime(chance.randint(2001, 2024), chance.randint(1, 12), 1)
    if frequency == "monthly":
        times = list(pd.date_range(start, periods=chance.randint(14, 60), freq="MS").to_pydatetime())
    else:
        step = timedelta(hours=5 if frequency == "hourly" else 24)
        times = [start + step * count for count in range(chance.randint(100, 200))]
    headings, low, high, origin, divisor = chance.choice(UNITS[kind])
    decimals = 4 if high < 1 else chance.choice([2, 3])
    values = [round(chance.uniform(low, high), decimals) for _ in times]
    true = (
        pd.Series(values, pd.DatetimeIndex(times).to_period("M")).groupby(level=0).mean() - origin
    ) / divisor

    form = chance.choice(["csv"] * 4 + ["xlsx", "xls", "html"])
    native = form in ("xlsx", "xls")
    spelling, point = chance.choice(FORMATS[frequency]), chance.choice(".,")
    thousands = chance.choice(["", " ", "\u00a0", "," if point == "." else "."])
    marks = str.maketrans({",": thousands, ".": point})
    rows = [
        [time, value]
        if native
        else [
            time.strftime(spelling).format(RUSSIAN[time.month - 1]),
            f"{value:,.{decimals}f}".translate(marks),
        ]
        for time, value in zip(times, values, strict=True)
    ]
    rows += chance.sample(rows, chance.choice([0, 2]))
    rows = [[chance.choice(["Date", "Дата", ""]), chance.choice(headings)], *rows[:: chance.choice([1, -1])]]
    if chance.random() < 0.5:
        rows = [
            [row[0], chance.randint(9000, 99000) if at else "Volume", row[1]] for at, row in enumerate(rows)
        ]
    if chance.random() < 0.2:
        rows = [list(row) for row in zip(*rows, strict=True)]
    rows.insert(chance.randint(1, len(rows)), [])
    rows = chance.choice([[], [["Выгрузка данных"], []], [["Report of 2024"]]]) + rows
    rows += chance.choice([[], [[], ["1) Source: invented, for a test"]]])

    path = folder / f"series.{form}"
    if form == "xls":
        book, dates = xlwt.Workbook(), xlwt.easyxf(num_format_str="dd.mm.yyyy hh:mm")
        sheet = book.add_sheet("Data")
        for at, row in enumerate(rows):
            for column, cell in enumerate(row):
                sheet.write(at, column, cell, *[dates] * isinstance(cell, datetime))
        book.save(path)
    elif form == "html":
        table = "".join("<tr>" + "".join(f"<td>{cell}</td>" for cell in row) + "</tr>\n" for row in rows)
        path.write_text(
            f"<html><body><table>{table}</table></body></html>", chance.choice(["utf-8", "cp1251"])
        )
    elif native:
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        book.save(path)
    else:
        text = io.StringIO()
        csv.writer(
            text,
            delimiter=chance.choice(",;\t|"),
            quoting=chance.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
            lineterminator=chance.choice(["\n", "\r\n", "\r"]),
        ).writerows(rows)
        path.write_bytes(text.getvalue().encode(chance.choice(["utf-8", "utf-8-sig", "utf-16", "cp1251"])))
    return path, kind, true


@pytest.mark.parametrize("batch", range(4))
@pytest.mark.sweep(keep=2)
def test_a_series_is_read_back_from_any_dialect(tmp_path, batch):
    for seed in range(60 * batch, 60 * batch + 60):
        path, kind, true = random_file(seed, tmp_path)
        # Random prices may well be three times apart.
        assert read_series(path, kind, as_is=True).monthly.to_dict() == pytest.approx(true.to_dict()), (
            f"seed {seed}"
        )


def damaged(content, chance):
    for _ in range(chance.randint(1, 6)):
        at = chance.randrange(len(content) + 1)
        junk = chance.choice(
            [b"", b'"', b"\n", b",", b";", b"-", b"e99", b"9" * 30, b"%", chance.randbytes(2)]
        )
        content = content[:at] + junk + content[at + chance.choice([0, 1, 5, 50, 100_000]) :]
    return content


def test_a_damaged_file_is_read_or_refused_but_never_crashes(tmp_path):
    read = []
    for seed in range(150):
        path, kind, _ = random_file(seed, tmp_path)
        path.write_bytes(damaged(path.read_bytes(), random.Random(seed)))
        with contextlib.suppress(InputError):
            read.append(read_series(path, kind))
    assert 0 < len(read) < 150
    assert all(series.monthly.abs().max() <= 200 for series in read)
