"""The bank's table of repayments."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated, NamedTuple

import numpy as np

from rumodel.core.errors import InputError
from rumodel.core.language import Text
from rumodel.core.messages import Message, Option
from rumodel.core.provenance import SourceFile
from rumodel.readers import Field, Precision, extract, propose, read_file, table_source
from rumodel.readers.options import FileName, FileOptions

LIMIT_BYTES = 5_000_000
MONEY_UNITS = ("rub", "thousand rub", "million rub")
_PRINCIPAL = Field(
    "principal",
    Text("the repayment of principal", "погашение основного долга"),
    "loan.principal",
    not_if="loan.not_principal",
    units=MONEY_UNITS,
    usual=(1e4, 2e10),
    dash_is_zero=True,
)
_ROUNDING = 1e-3


class ScheduleFile(FileOptions):
    file: Annotated[str, FileName()]


class Repayments(NamedTuple):
    file: SourceFile
    payments: dict[str, float]  # in rubles, by the date or by the year
    notes: list[Message]


def read_schedule(asked: ScheduleFile, folder: Path = Path()) -> Repayments:
    """A payment for a month or a quarter falls on its last day."""
    source = table_source(asked.file, folder=folder)
    grids = read_file(source, asked.sheet, asked.encoding, asked.separator, LIMIT_BYTES)
    reading = propose(grids, [_PRINCIPAL], asked.choices)
    frame, name = extract(reading), grids[0].name
    rows = frame[frame["period"].notna() & frame["value"].notna()]
    if (rows["value"] <= 0).all():  # a cash flow shows payments as negative
        rows = rows.assign(value=-rows["value"])
    for series, row, column in rows.loc[rows["value"] < 0, ["series", "row", "column"]].to_numpy()[:1]:
        finding = Text("a repayment is negative.", "погашение отрицательно.")
        remedy = Text("Keep drawdowns out of this column.", "Уберите выборки из этого столбца.")
        table = reading.taken[series].series.table
        raise InputError(table.at(Message("negative_repayment", finding, remedy), row, column))

    is_year = rows["precision"] == Precision.YEAR
    is_subtotal = is_year & rows["period"].dt.year.isin(rows["period"][~is_year].dt.year)
    rows = rows[~is_subtotal]
    days = rows["period"].where(rows["precision"] >= Precision.TIME, rows["end"] - np.timedelta64(1, "D"))
    by_year = (rows["precision"] == Precision.YEAR).all()
    payments = rows["value"].groupby(days.dt.strftime("%Y" if by_year else "%Y-%m-%d")).sum().round(2)

    stated, paid = frame["value"][frame["period"].isna()].abs(), payments.sum()
    is_summed = any(np.isclose([stated.max(), stated.sum()], paid, rtol=_ROUNDING))
    if stated.any() and not is_summed and not asked.as_is:
        finding = Text(
            "the payments come to {:,.0f} rubles, but the table's own total is {:,.0f}.",
            "платежи в сумме дают {:,.0f} руб., а итог таблицы равен {:,.0f}.",
        ).format(paid, stated.max())
        remedy = Text(
            "Check that no row is missing, or take the payments with {}.",
            "Проверьте, все ли строки на месте, или примите платежи: {}.",
        )
        raise InputError(Message("total_differs", finding, remedy, [Option("as_is", True)], place=name))
    return Repayments(grids[0].source, dict(payments.items()), [reading.note.at(grids[0].source.name)])
