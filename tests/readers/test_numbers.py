import numpy as np
import pytest

from rumodel.readers.grid import Number
from rumodel.readers.numbers import parse_numbers


def parsed(*cells, elsewhere=""):
    return parse_numbers(np.array(cells, dtype=object), elsewhere)


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("1241.54", 1241.54),
        ("1,241.54", 1241.54),
        ("1.241,54", 1241.54),
        ("1 241,54", 1241.54),
        ("1\u00a0241.54", 1241.54),
        ("2\u202f516\u202f733", 2516733),
        ("1'241.5", 1241.5),
        ("1,234,567", 1234567),
        ("0,125", 0.125),
        ("−6,03%", -6.03),
        ("+6.91 %", 6.91),
        ("(1.5)", -1.5),
        ("1.062E+02", 106.2),
        (" 8,5* ", 8.5),
        ("１０６.２", 106.2),
        ("0.0104335312093737", 0.0104335312093737),
    ],
)
def test_a_spelling(cell, value):
    numbers = parsed(cell)
    assert numbers.values[0] == value
    assert not numbers.doubtful.any()


def test_dashes_are_missing_and_rubbish_is_unreadable():
    numbers = parsed(
        "1", "2", "", "—", "n/a", ".", "12 34", "1.2.3", "105,252)", "#DIV/0!", "inf", "1e999", "3K", "8o"
    )
    assert np.isnan(numbers.values[2:]).all()
    assert numbers.unreadable.tolist() == [False] * 6 + [True] * 8


def test_the_column_says_what_a_mark_means():
    assert parsed("1,241", "987.5").values.tolist() == [1241, 987.5]
    assert parsed("1,241", "9,5").values.tolist() == [1.241, 9.5]
    assert parsed("1.241", "987,5").values.tolist() == [1241, 987.5]
    assert parsed("1,241", "9,5", "9.5").unreadable.tolist() == [True, False, False]


def test_a_doubtful_mark_is_settled_by_the_table_or_by_size_but_never_guessed():
    assert parsed("5,840", elsewhere=",").values[0] == 5.84
    assert parsed("5,840").disambiguated(lambda values: values.max() < 100).values[0] == 5.84
    assert parsed("5,840").disambiguated(lambda values: values.max() > 100).values[0] == 5840
    assert parsed("5,840").disambiguated(lambda values: True).doubtful.all()
    assert not parsed(Number.of("5.841"), elsewhere=",").doubtful.any()


def test_decimals_percent_signs_and_units_are_kept():
    numbers = parsed("977", "160.40", "78%")
    assert numbers.decimals.tolist() == [0, 2, 0]
    assert numbers.percent.tolist() == [False, False, True]
    priced = parsed("10 руб.", "12 руб.", "3 коп.")
    assert (priced.unit, priced.unreadable.tolist()) == ("руб.", [False, False, True])
