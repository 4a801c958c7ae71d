"""The expression layer, on formulas that have nothing to do with the financial model."""

import math

import formualizer
import numpy as np
import pytest

from rumodel.core.language import Text
from rumodel.core.units import FACTOR
from rumodel.formula import (
    NONE,
    Evaluation,
    Input,
    Line,
    Model,
    Source,
    count,
    following,
    given_or,
    highest,
    if_,
    lowest,
    maximum,
    minimum,
    previous,
    sum_product,
    total,
)
from rumodel.formula.irr import find_irr
from rumodel.formula.notation import SYMBOLS, Notation

LABEL = Text("x", "x")
SOURCE = Source(LABEL, "added")


def given(name, yearly=False):
    return Input(name, LABEL, FACTOR, SOURCE, yearly=yearly)


def line(name, formula, **options):
    return Line(name, LABEL, FACTOR, SOURCE, formula, **options)


a, b, c, paid = given("a"), given("b"), given("c"), given("paid", yearly=True)
savings = line("savings", lambda: previous(savings) * (1 + a) + paid)


def test_a_line_can_rest_on_its_own_previous_year():
    values = Evaluation({"a": 0.1, "paid": [100, 0, 10]}, range(3))
    assert values[savings] == pytest.approx([100, 110, 131])


def test_a_batch_has_scenarios_on_the_last_axis():
    values = Evaluation({"a": np.array([0, 1]), "paid": [100, 0, 10]}, range(3))
    assert values[savings].tolist() == [[100, 100], [100, 200], [110, 410]]
    assert values[line("sum", total(savings))].tolist() == [310, 710]


def test_years_outside_the_timeline_are_zero():
    values = Evaluation({"paid": [1, 2, 3]}, range(3))
    assert values[line("around", previous(paid) + following(paid))].tolist() == [2, 4, 2]


def test_a_line_is_zero_while_its_flag_is_off_even_where_its_formula_fails():
    values = Evaluation({"paid": [0, 2, 4]}, range(3))
    assert values[line("inverse", 1 / paid, during=line("on", if_(paid > 0, 1, 0)))].tolist() == [
        0,
        0.5,
        0.25,
    ]


def test_blanks_are_passed_over_or_replaced():
    values = Evaluation({"paid": [5, math.nan, -3]}, range(3))
    assert [values.number(each(paid)) for each in (total, lowest, highest)] == [2, -3, 5]
    assert values[line("filled", given_or(paid, 9))].tolist() == [5, 9, -3]
    assert math.isnan(values.number(NONE))


def test_a_failed_year_spoils_a_sum_of_products():
    assert math.isnan(Evaluation({"paid": [5, math.nan]}, range(2)).number(sum_product(paid, paid)))


def test_an_override_carries_into_later_years():
    values = Evaluation({"a": 0.1, "paid": [100, 0, 10]}, range(2000, 2003), {("savings", 2001): 200})
    assert values[savings] == pytest.approx([100, 200, 230])


@pytest.mark.parametrize(
    "formula",
    [
        lambda a, b, c: -(a**b),
        lambda a, b, c: (-a) ** b,
        lambda a, b, c: a ** (b**c),
        lambda a, b, c: (a**b) ** c,
        lambda a, b, c: a - (b - c),
        lambda a, b, c: a / (b * c),
        lambda a, b, c: a * -b + c**-1,
        lambda a, b, c: (a + b) * c,
    ],
)
def test_a_spreadsheet_reads_the_formula_as_python_does(formula):
    numbers = {"a": 3.0, "b": 2.0, "c": 0.5}
    notation = Notation(lambda used, _: str(numbers[used.name]), str, for_spreadsheet=True)
    workbook = formualizer.Workbook()
    workbook.sheet("S").set_formula(1, 1, "=" + notation.write(formula(a, b, c)))
    expected = formula(*numbers.values())
    assert workbook.evaluate_cell("S", 1, 1) == pytest.approx(expected)
    assert Evaluation(numbers).number(formula(a, b, c)) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        (a / b, math.inf),
        (b / b, math.nan),
        ((b - a) ** 0.5, math.nan),
        (b ** (b - a), math.inf),
        ((a * 1e200) ** 2, math.inf),
        (minimum(a, c), math.nan),
        (maximum(c, a, b), math.nan),
        ((a > b) + (a >= b) * 1.0, 2),
    ],
)
def test_one_scenario_and_a_batch_give_the_same_where_python_would_raise(formula, expected):
    numbers, result = {"a": 2.0, "b": 0.0, "c": math.nan}, line("result", formula)
    batch = Evaluation({name: np.full(2, number) for name, number in numbers.items()})
    assert Evaluation(numbers).number(result) == pytest.approx(expected, nan_ok=True)
    assert batch[result] == pytest.approx([expected] * 2, nan_ok=True)


def test_a_branch_that_is_not_taken_is_not_computed():
    values = Evaluation({"a": 0, "b": 7}, range(2))  # it has no `paid`
    assert values.number(if_(a, total(savings), b)) == 7


def test_lines_can_rest_on_each_others_earlier_and_later_years():
    early = line("early", lambda: if_(paid > 1, previous(late) + 1, following(late)))
    late = line("late", lambda: if_(paid > 1, 10 * paid, early + 100))
    values = Evaluation({"paid": [1, 2, 3]}, range(3))
    assert values[early].tolist() == [20, 121, 21]
    assert values[late].tolist() == [120, 20, 30]


def test_a_change_keeps_no_row_that_it_reaches():
    values = Evaluation({"a": 0.1, "paid": [100, 0, 10]}, range(3))
    end = line("end", total(savings))
    assert values.number(end) == pytest.approx(341)
    assert values.changed({"a": 0}).number(end) == 310
    assert values.overridden({("paid", 2): 0}).number(end) == pytest.approx(331)
    assert values.number(end) == pytest.approx(341)


def test_a_recording_replays_as_the_batch_computes():
    kept = line("kept", if_(paid > a, paid * 1 - 0, NONE))
    results = [line("count", count(kept)), line("sum", total(kept) / 1), line("less", 0 - a)]
    draws = {a: np.array([0.5, 1.5, 9.0])}
    replay = Evaluation({"a": 0, "paid": [1, 2, 3]}, range(3)).recorded(draws, results)
    assert [each.tolist() for each in replay(draws)] == [[3, 2, 0], [6, 5, 0], [-0.5, -1.5, -9]]


def test_symbols():
    assert SYMBOLS.write(savings.formula) == "savings[t−1] × (1 + a) + paid[t]"


def test_a_model_knows_what_rests_on_what():
    end = line("end", total(savings) * b)
    model = Model([a, b, paid, savings, end])
    assert [each.name for each in model.reached_by(a)] == ["savings", "end"]
    assert [each.name for each in model.behind(savings)] == ["a", "paid", "savings"]
    with pytest.raises(ValueError, match="used but not listed: paid"):
        Model([a, savings])
    with pytest.raises(ValueError, match="two lines are named a"):
        Model([a, given("a")])


@pytest.mark.parametrize(
    ("flows", "near", "expected"),
    [
        ([-100, 110], 0.1, 0.1),
        ([0, 0, -100, 0, 25, 0], 0.1, -0.5),
        ([-100, 450], 0.1, 3.5),
        ([-100, 230, -132], 0.12, 0.2),  # the roots are 10% and 20%, and the NPV between them is positive
        ([-100, 230, -132], 0.25, 0.2),
        ([-100, 230, -132], 0.05, math.nan),
        ([-100, 230, -132], 0.18, 0.2),
        ([-100, -5], 0.1, math.nan),
        ([-100, 150, -100], 0.1, math.nan),
        ([0, 0], 0.1, math.nan),
    ],
)
def test_irr(flows, near, expected):
    assert find_irr(np.array(flows, dtype=float), near) == pytest.approx(expected, abs=1e-12, nan_ok=True)


def test_comparing_a_line_with_double_equals_is_refused():
    first, second = (Input(name, Text(name, name), FACTOR, Source(Text("", ""), "input")) for name in "ab")
    for slip in (lambda: first == 1, lambda: first != 0.5, lambda: if_(first == second, 1, 0)):
        with pytest.raises(TypeError, match=r"line\.equals"):
            slip()
    assert first in (second, first)
