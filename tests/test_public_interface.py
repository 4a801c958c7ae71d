"""What every public function and result promises: an example that runs, copies, pickling and plain type errors."""

import doctest
import inspect
import pickle
from concurrent.futures import ProcessPoolExecutor

import pandas as pd
import pytest

import rumodel
from rumodel import options, pipeline
from tests.support.plants import NEW_BID, PLANT_TODAY

PUBLIC = {
    f"{module.__name__}.{name}": found
    for module in (rumodel, options, pipeline)
    for name in module.__all__
    if callable(found := getattr(module, name)) and found is not rumodel.InputError
}


@pytest.mark.parametrize("name", PUBLIC)
def test_it_documents_its_parameters_and_has_an_example(name):
    text = inspect.getdoc(PUBLIC[name])
    assert ">>>" in text
    if inspect.isfunction(PUBLIC[name]):
        assert [each for each in inspect.signature(PUBLIC[name]).parameters if each not in text] == []


@pytest.mark.sweep(keep=3)
@pytest.mark.parametrize("documented", [pipeline, *PUBLIC.values()], ids=["rumodel.pipeline", *PUBLIC])
def test_its_examples_run(documented, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runner = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE | doctest.ELLIPSIS)
    finder = doctest.DocTestFinder(recurse=inspect.isclass(documented))
    for example in finder.find(documented, extraglobs={"rumodel": rumodel, "pd": pd}):
        runner.run(example)
    assert (runner.tries > 0, runner.failures) == (True, 0)


def test_an_edit_of_a_results_table_changes_nothing():
    result = rumodel.run(
        rumodel.load(
            PLANT_TODAY,
            {
                "grid.rows": {"key": "debt.margin", "values": [0.02]},
                "grid.columns": {"key": "multipliers.opex", "values": [1]},
            },
        )
    )
    before = result.to_dict()
    for name in (
        "indicators",
        "lines",
        "cash_flow",
        "spider",
        "scenarios",
        "scenario_dscr",
        "grid",
        "market",
        "debt",
    ):
        table = getattr(result, name)
        table.iloc[:, :] = 7.0
        assert not getattr(result, name).equals(table), name
    result.warnings.clear()
    assert result.to_dict() == before


@pytest.mark.parametrize("source", [PLANT_TODAY, NEW_BID])
def test_a_result_and_its_project_pickle(source):
    result = rumodel.run(source)
    expected = result.to_dict()
    assert pickle.loads(pickle.dumps(result)).to_dict() == expected
    assert rumodel.run(pickle.loads(pickle.dumps(result.project))).to_dict() == expected


def test_projects_run_in_other_processes():
    with ProcessPoolExecutor(1) as pool:
        wind, solar = pool.map(rumodel.run, ["wind", rumodel.load("solar")])
    assert [result.indicators["capacity"]["npv"] / 1e6 for result in (wind, solar)] == pytest.approx(
        [34.5, 104.9], abs=0.05
    )


@pytest.mark.parametrize(
    ("call", "argument"),
    [
        (lambda: rumodel.load(5), "source"),
        (lambda: rumodel.load("wind", ["project.capacity_mw"]), "changes"),
        (lambda: rumodel.load("wind", prices=5), "prices"),
        (lambda: rumodel.load("wind", scenario=5), "scenario"),
        (lambda: rumodel.run(None), "project"),
        (lambda: rumodel.run(pd.DataFrame()), "project"),
        (lambda: rumodel.risk(5), "project"),
        (lambda: rumodel.solve(5, "bid"), "project"),
        (lambda: rumodel.explain(5, "ebitda"), "project|result"),
        (lambda: pipeline.market(5), "project"),
    ],
)
def test_a_wrong_type_names_the_argument(call, argument):
    with pytest.raises(TypeError, match=f"^({argument})"):
        call()
