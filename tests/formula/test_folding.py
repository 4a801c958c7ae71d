"""Folding leaves fewer rows and the same figures."""

import pytest

import rumodel
from rumodel.appraisal.workbook import build_workbook
from rumodel.core.language import Text
from rumodel.core.units import RUB
from rumodel.formula import Evaluation, Input, Line, Source, previous, total
from rumodel.formula.folding import Folding

LABEL, SOURCE = Text("x", "x"), Source(Text("x", "x"), "added")


def line(name, formula):
    return Line(name, LABEL, RUB, SOURCE, formula)


def test_only_a_line_that_is_read_in_another_year_or_in_all_keeps_its_row():
    sales = Input("sales", LABEL, RUB, SOURCE, yearly=True)
    tax = line("tax", sales / 4)
    profit = line("profit", sales - tax)
    saved = line("saved", lambda: previous(saved) + profit)
    interest = line("interest", saved / 10)
    earned = line("earned", total(interest))
    lines = [tax, profit, saved, interest, earned]
    folding = Folding({each: each.formula for each in lines}, [earned])

    assert [each.name for each in lines if folding.has_row(each)] == ["saved", "interest", "earned"]
    short = line("saved", folding.formula(saved))
    assert set(short.uses) == {saved, sales}
    values = Evaluation({"sales": [40, 80]}, [2030, 2031], formula_overrides={saved: short})
    assert values.number(earned) == pytest.approx((30 + 90) / 10)


def test_a_point_of_the_spider_takes_a_few_rows():
    sheets = {sheet.name: sheet for sheet in build_workbook(rumodel.run("wind")).book.sheets}
    points = 7 * 10 * 2  # factors, steps and schemes
    assert len(sheets["Spider workings"].rows) < 7 * points
