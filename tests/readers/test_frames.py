"""A DataFrame or Series gives the table that a file of it gives."""

import copy
import pickle
from datetime import date
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

from rumodel import InputError
from rumodel.readers import read_file, table_source
from tests.support.records import read_table


def cells(frame):
    return read_file(frame)[0].cells.tolist()


def test_a_frame_reads_like_its_csv_file(tmp_path):
    frame = pd.DataFrame({"name": ["North", "South"], "capacity_mw": [75, 50.5], "opex": [np.nan, 0.125]})
    frame.to_csv(tmp_path / "plants.csv", index=False)
    from_frame, from_file = read_table(frame), read_table(tmp_path / "plants.csv")
    assert (from_frame.header, list(from_frame.rows)) == (from_file.header, list(from_file.rows))
    for column in (1, 2):
        np.testing.assert_array_equal(from_frame.numbers(column).values, from_file.numbers(column).values)
    assert from_frame.grid.source.path is None


@pytest.mark.parametrize(
    ("index", "expected"),
    [
        ([2026, 2027], ["year", "2026", "2027"]),
        (pd.Index([2026.0, 2027.0], name="Год"), ["Год", "2026", "2027"]),
        ([202601, 202602], ["", "202601", "202602"]),
        (pd.period_range("2026", periods=2, freq="Y"), ["date", "2026", "2027"]),
        (pd.period_range("2026", periods=2, freq="Q"), ["date", "2026Q1", "2026Q2"]),
        (pd.period_range("2026", periods=2, freq="M"), ["date", "2026-01", "2026-02"]),
        (pd.period_range("2026-01-05", periods=2, freq="W"), ["date", "2026-01-05", "2026-01-12"]),
        (pd.date_range("2026", periods=2, freq="ME"), ["date", "2026-01-31", "2026-02-28"]),
        (
            pd.date_range("2026", periods=2, freq="h", tz="Europe/Moscow"),
            ["date", "2026-01-01 00:00:00", "2026-01-01 01:00:00"],
        ),
        ([date(2026, 1, 1), date(2026, 1, 2)], ["", "2026-01-01", "2026-01-02"]),
    ],
)
def test_the_index_is_the_first_column(index, expected):
    assert [row[0] for row in cells(pd.Series([1.5, 2.5], index))] == expected


def test_positions_are_no_part_of_the_table():
    frame = pd.DataFrame([["year", "price"], [2026, 1.5], [2027, 9.0], [2028, 1.7]]).drop(2)
    assert cells(frame) == [["year", "price"], ["2026", "1.5"], ["2028", "1.7"]]


def test_levels_of_columns_are_rows_of_the_header():
    columns = pd.MultiIndex.from_product([["price"], ["zone 1", "zone 2"]])
    assert cells(pd.DataFrame([[1.5, 1.2]], [2026], columns)) == [
        ["", "price", "price"],
        ["year", "zone 1", "zone 2"],
        ["2026", "1.5", "1.2"],
    ]


def test_every_kind_of_missing_value_is_a_blank():
    values = pd.Series([np.nan, None, pd.NA, pd.NaT, Decimal("1.5"), True, np.inf], range(2020, 2027), object)
    assert [row[1] for row in cells(values)] == ["value", "", "", "", "", "1.5", "true", "inf"]
    assert cells(pd.Series([0.1, np.nan], [2026, 2027], "float32"))[1:] == [["2026", "0.1"], ["2027", ""]]


def test_a_number_keeps_its_point_but_text_is_as_doubtful_as_in_a_file():
    table = read_table(pd.DataFrame({"number": [1.234, 1 / 3], "text": ["1,234", "2,345"]}))
    assert table.numbers(0).values.tolist() == [1.234, 1 / 3]
    assert (
        read_table(pd.DataFrame({"name": ["a", "b"], "text": ["1,234", "2,345"]})).numbers(1).doubtful.all()
    )


def test_the_copy_is_compared_by_content_and_survives_pickling():
    series = pd.Series([1.5, 1.6], [2026, 2027])
    held = table_source(series)
    assert held == table_source(series.copy())
    series[2027] = 9
    assert held != table_source(series)
    for again in (pickle.loads(pickle.dumps(held)), copy.deepcopy(held)):
        assert cells(again)[-1] == ["2027", "1.6"]


def test_an_empty_frame_and_a_wrong_type_are_refused():
    with pytest.raises(InputError, match="is empty"):
        read_file(pd.DataFrame())
    with pytest.raises(TypeError, match=r"prices must be a file name, .* but is ndarray"):
        table_source(np.ones(3), "prices")
