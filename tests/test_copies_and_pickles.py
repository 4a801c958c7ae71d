"""The results of risk, options and conventional hand out copies, and survive pickling."""

import pickle

import pytest

import rumodel
from rumodel import options
from rumodel.core.resources import TEMPLATES
from tests.support.plants import PLANT_TODAY

RESULTS = {
    "risk": (
        lambda: rumodel.risk(rumodel.load(PLANT_TODAY, {"scenarios": None}), draws=50),
        "monte_carlo standard_errors drivers cover fuzzy methods branches draws",
    ),
    "timing": (lambda: options.timing(steps=5), "schemes matching sensitivity against_price"),
    "paradox": (options.paradox, "decisions cases paradoxes against_horizon"),
    "lattice": (lambda: options.lattice(steps=3), "factors schemes cases yearly"),
    "conventional": (lambda: rumodel.conventional(TEMPLATES / "conventional.toml"), "lines capacity_price"),
}


@pytest.fixture(scope="module", params=RESULTS)
def result_and_tables(request):
    compute, names = RESULTS[request.param]
    return compute(), names.split()


def test_an_edit_of_a_table_changes_nothing(result_and_tables):
    result, names = result_and_tables
    before = result.to_dict()
    for name in names:
        table = getattr(result, name)
        original = table.copy()
        table.iloc[0] = table.iloc[-1]
        assert not table.equals(original), name
        assert getattr(result, name).equals(original), name
    assert result.to_dict() == before


def test_a_pickled_result_gives_the_same_figures_and_workbook(result_and_tables):
    result, _ = result_and_tables
    result.to_book()  # which leaves compiled formulas behind
    again = pickle.loads(pickle.dumps(result))
    assert again.to_dict("ru") == result.to_dict("ru")
    assert again.to_book().names == result.to_book().names


@pytest.mark.parametrize(
    ("call", "argument"),
    [
        (lambda: rumodel.risk("wind", fix=5), "fix"),
        (lambda: rumodel.risk("wind", progress=5), "progress"),
        (lambda: rumodel.conventional(5), "source"),
        (lambda: options.timing(5), "file"),
        (lambda: options.timing(project=5), "project"),
        (lambda: options.lattice(changes=["steps"]), "changes"),
        (lambda: options.paradox().sweep("tariff", 5), "points"),
    ],
)
def test_a_wrong_type_names_the_argument(call, argument):
    with pytest.raises(TypeError, match=f"^{argument}"):
        call()
