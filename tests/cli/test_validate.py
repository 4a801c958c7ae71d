"""`rumodel validate` counts only what could have failed."""

from dataclasses import replace

import pytest

from rumodel.validation import capacity_prices, press, real_options, risk_cases, validate
from rumodel.validation.comparison import PublishedFigure, PublishedTable


@pytest.fixture(scope="module")
def validation():
    return validate()


def rows(validation, words=""):
    return [row for group in validation.groups for row in group.comparisons if words in row.label]


def test_it_agrees_and_discloses_the_fitted_rate(validation):
    assert validation.ok
    for expected in (
        "fitted discount rate of 12.444%",
        "34,081",
        "34,545.7",
        "36,102.9",
        "0 differ unexplained",
    ):
        assert expected in str(validation)


def test_no_figure_would_agree_if_it_were_computed_as_zero(validation):
    assert [
        row.label
        for row in rows(validation)
        if row.published and replace(row, computed=0).verdict == "agrees"
    ] == []


def test_press_figures_do_not_count_among_those_that_agree(validation):
    assert [row.verdict for row in validation.groups[-1].comparisons] == ["indicative"] * 3
    assert validation.counts["indicative"] == 3


def test_the_indices_are_a_slip_of_ten(validation):
    indices = rows(validation, ": 1 + ")
    assert [row.published for row in indices] == [2.16, 2.49, 2.045, 2.25, 2.60, 2.12]
    assert {row.verdict for row in indices} == {"explained"}


def test_the_inflation_sensitivity_is_nearer_if_the_multiplier_starts_in_2013(validation):
    assert [row.computed for row in rows(validation, "from 2013")] == pytest.approx([-3.8, -62.8], abs=0.05)


def test_it_fails_on_a_difference(cli, monkeypatch):
    for other in (risk_cases, real_options, press):
        monkeypatch.setattr(other, "comparisons", list)
    monkeypatch.setattr(
        capacity_prices, "comparisons", lambda: [PublishedTable("t", [PublishedFigure("x", 977, 980, 2)])]
    )
    finished = cli("validate", "--json")
    assert (finished.code, finished.json["ok"], finished.json["counts"]["differs"]) == (1, False, 1)
