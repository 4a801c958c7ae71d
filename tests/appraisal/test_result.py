"""The Python interface to a result."""

import json

import pandas as pd
import pytest

import rumodel


@pytest.fixture(scope="module")
def result():
    return rumodel.run(
        rumodel.load("wind", {"project.name": "<b>Mine</b>", "debt": {"share": 0.5, "rate": 0.1}})
    )


def test_tables_are_indexed_by_year(result):
    spans = {
        "market": (2012, 2036),
        "lines": (2012, 2036),
        "capacity_price": (2017, 2031),
        "operations": (2015, 2036),
        "cash_flow": (2015, 2036),
        "debt": (2015, 2036),
    }
    for name, (first, last) in spans.items():
        assert list(getattr(result, name).index) == list(range(first, last + 1))
    assert result.cash_flow["premium"]["ebitda"].equals(result.lines["premium.ebitda"].loc[2015:])


def test_the_dict_is_strict_json(result):
    content = json.loads(json.dumps(result.to_dict(), allow_nan=False))
    assert content["lines"]["capacity.dscr"]["2036"] is None


def test_it_displays_in_a_notebook_with_the_name_as_text(result):
    assert "&lt;b&gt;Mine" in result._repr_html_()
    assert "13.48%" in result._repr_html_()
    assert "13.48%" in repr(result)


def test_pandas_reads_numbers_from_the_workbook(result, tmp_path):
    summary = pd.read_excel(result.to_excel(tmp_path / "w.xlsx"), index_col=0, header=None, engine="openpyxl")
    assert summary.loc["NPV"].dropna().iloc[0] == pytest.approx(34_545.7e3, abs=50)


def test_every_public_name_exists():
    assert all(getattr(rumodel, name) is not None for name in rumodel.__all__)
    with pytest.raises(AttributeError):
        rumodel.no_such_name  # noqa: B018


def test_a_study_loads_its_project_if_need_be():
    assert rumodel.run("wind").feed_in_premium == pytest.approx(4.1614, abs=5e-5)
    assert rumodel.solve(rumodel.run("wind"), "bid").value == rumodel.solve(rumodel.load("wind"), "bid").value
