import pytest

import rumodel
from rumodel.core.errors import InputError
from rumodel.core.resources import TEMPLATES
from rumodel.options import timing
from tests.support.plants import PLANT_TODAY


@pytest.fixture(scope="module")
def project():
    changes = {
        "project.name": "<b>Steppe</b>",
        "project.capacity_mw": 20,
        "project.capex_rub_per_kw": 60_000,
        "project.capacity_factor": 0.3,
        "market.electricity_price": 1.5,
        "market.base_rate": 0.085,  # the reference yield, at which the allowed return is the base 12%
    }
    return rumodel.load("wind", changes)


def test_the_plant_and_the_price_come_in_rubles(project):
    data = timing(project=project, steps=2).to_dict()
    assert data["currency"] == "RUB"
    taken = {key: data["inputs"][key] for key in ("capacity_mw", "cost_per_mw", "allowed_return", "price")}
    assert taken == pytest.approx(
        {"capacity_mw": 20, "cost_per_mw": 60e6, "allowed_return": 0.12, "price": 1500}
    )
    assert data["capacity_factor"] == pytest.approx(0.3)
    assert "cost_per_mw = 60,000,000 rub/MW" in data["notes"][0]


def test_no_euro_figure_is_left_among_the_rubles(project):
    # A return of 12% for ever, discounted at 6%, doubles the investment.
    assert timing(project=project, steps=2).schemes["npv"].tolist() == pytest.approx([1.2e9] * 4)


def test_a_key_that_is_set_wins_over_the_project(project):
    result = timing(project=project, steps=2, premium=900, allowed_return=0.09)
    assert (result.settings["premium"], result.settings["allowed_return"]) == (900, 0.09)
    assert "allowed_return" not in result.notes[0]


def test_a_file_in_euros_needs_an_exchange_rate(project):
    with pytest.raises(InputError, match=r"timing\.toml: currency: .*rub_per_eur"):
        timing(TEMPLATES / "timing.toml", project=project)
    settings = timing(TEMPLATES / "timing.toml", project=project, steps=2, rub_per_eur=75).settings
    assert (settings["currency"], settings["cost_per_mw"], settings["price"]) == (
        "EUR",
        pytest.approx(800_000),
        30,
    )


def test_the_projects_name_is_escaped_in_a_notebook(project):
    shown = timing(project=project, steps=2)._repr_html_()
    assert "&lt;b&gt;Steppe" in shown
    assert "<b>" not in shown


def test_a_project_is_taken_in_every_form_that_load_takes():
    by_name, by_result = (timing(project=given, steps=5) for given in ("wind", rumodel.run("wind")))
    assert by_name.settings["cost_per_mw"] == by_result.settings["cost_per_mw"] == 64_909_000


def test_a_running_plant_with_accounts_can_be_taken():
    result = timing(project=PLANT_TODAY, steps=5)
    assert (result.settings["capacity_mw"], result.settings["cost_per_mw"]) == (100, 88_000_000)
    assert result.settings["target_yield"] == pytest.approx(0.3 * 8760)
