"""A workbook goes out, is edited by another program, and comes back as a project."""

import shutil

import openpyxl
import pytest

import rumodel
from rumodel.appraisal.workbook import build_workbook
from rumodel.appraisal.workbook.defaults import TYPED
from rumodel.core.resources import TEMPLATES
from rumodel.model import inputs
from tests.support.spreadsheet import edit, resave

OWN_PROJECT = {
    "project": {
        "name": "=1+1",
        "technology": "solar",
        "capacity_mw": 15,
        "auction_year": 2016,
        "commissioning_year": 2019,
        "capex_rub_per_kw": 98_000,
        "capacity_factor": {2019: 0.15, 2024: 0.1, 2025: 0.145},
        "capex_schedule": [0.1, 0.2, 0.7],
        "life_years": 22,
    },
    "finance": {"cost_of_equity": 0.157, "cost_of_debt": 0.095, "wacc_debt_share": 0.405},
    "market": {"electricity_price": 1.5, "inflation": 0.04, "base_rate": 0.08},
    "debt": {"share": 0.6, "margin": 0.02},
    "rules": {"base_return": 0.13},
}


@pytest.fixture(scope="module")
def wind(tmp_path_factory):
    result = rumodel.run(rumodel.load("wind"))
    layout = build_workbook(result)
    return result, layout, layout.book.save(tmp_path_factory.mktemp("wind") / "wind.xlsx")


def indicators(project):
    return rumodel.run(project).indicators.to_numpy()


def test_the_same_inputs_give_the_same_bytes(wind):
    assert build_workbook(rumodel.run(rumodel.load("wind"))).book.to_bytes() == wind[2].read_bytes()


@pytest.mark.sweep
def test_edits_are_read_back_after_libreoffice_has_resaved(wind, soffice, tmp_path):
    result, layout, path = wind
    typed = {
        "in_capex_rub_per_kw": "=60000*1.05",
        "in_base_return": 0.14,
        "in_opex_multiplier": 1.2,
        "in_name": "Ветропарк",
        layout.ref(inputs.electricity_price, 2020): 2.5,
        layout.ref(inputs.capacity_factor.by_year, 2022): 0.1,
        layout.ref(TYPED[inputs.capex_share], 2015): 0.3,
        layout.ref(TYPED[inputs.capex_share], 2016): 0.7,
    }
    (saved,) = resave(soffice, [edit(path, tmp_path / "edited.xlsx", typed)], tmp_path / "resaved")
    prices = {**result.market["electricity_price"].to_dict(), 2020: 2.5}
    same_by_hand = {
        "project.capex_rub_per_kw": 63_000,
        "rules.base_return": 0.14,
        "multipliers.opex": 1.2,
        "market.electricity_price": prices,
        "project.capacity_factor": {2017: 0.27, 2022: 0.1, 2023: 0.27},
        "project.capex_schedule": [0.3, 0.7],
        "finance.feed_in_premium": result.feed_in_premium,
    }
    project = rumodel.load(saved)
    assert indicators(project) == pytest.approx(indicators(rumodel.load("wind", same_by_hand)), nan_ok=True)
    assert project.name == "Ветропарк"
    assert project.market.paths["electricity_price"].status[2020] == "edited"
    assert [override.key for override in project.rule_overrides] == ["base_return"]
    assert not project.warnings


@pytest.mark.parametrize("lang", ["en", "ru"])
@pytest.mark.sweep
def test_nothing_is_lost_in_a_resave(soffice, tmp_path, lang):
    result = rumodel.run(rumodel.load(OWN_PROJECT))
    (saved,) = resave(soffice, [result.to_excel(tmp_path / "own.xlsx", lang=lang)], tmp_path / "resaved")
    project = rumodel.load(saved)
    assert project.settings.document() | {"format": 0} == result.project.settings.document() | {"format": 0}
    assert project.market == result.project.market
    assert project.rule_book == result.project.rule_book
    assert (project.notes, project.warnings) == ((), ())


def test_only_the_premium_stays_put(tmp_path):
    result = rumodel.run(rumodel.load(OWN_PROJECT, {"finance.compare_premium": True}))
    path = result.to_excel(tmp_path / "own.xlsx")
    again = rumodel.run(rumodel.load(path, {"project.capex_rub_per_kw": 80_000})).to_dict()
    assert again["feed_in_premium"] == result.feed_in_premium
    assert again["average_bid_capex_rub_per_kw"] == 80_000


@pytest.mark.sweep
def test_an_input_that_is_left_out_follows_an_edited_norm(wind, tmp_path):
    edited = edit(wind[2], tmp_path / "norm.xlsx", {"in_normative_capacity_factor": 0.3})
    assert rumodel.run(rumodel.load(edited)).operations["capacity_factor"][2017] == 0.3


@pytest.mark.sweep
def test_market_edits_outlast_other_changes(wind, tmp_path):
    edited = edit(wind[2], tmp_path / "rate.xlsx", {wind[1].ref(inputs.base_rate, 2020): 0.15})
    for changes in ({"market.electricity_price": 2}, {"project.life_years": 25}):
        assert rumodel.run(rumodel.load(edited, changes)).market["base_rate"][2020] == 0.15


def test_series_files_are_not_needed_again(tmp_path):
    prices = tmp_path / "data" / "prices.csv"
    prices.parent.mkdir()
    prices.write_text("year,price rub/kWh\n2016,1.2\n2017,1.3\n2018,1.4\n")
    result = rumodel.run(rumodel.load("wind", prices=prices))
    path = result.to_excel(tmp_path / "wind.xlsx")
    shutil.rmtree(prices.parent)
    project = rumodel.load(path, {"market.base_rate": 0.1})
    assert project.market.paths["electricity_price"] == result.project.market.paths["electricity_price"]
    assert [(file.name, len(file.sha256)) for file in project.files] == [("prices.csv", 64)]
    assert project.settings.market.electricity_price.file == "prices.csv"


@pytest.mark.sweep
def test_another_technology_and_year_need_no_series_file_either(tmp_path):
    prices = tmp_path / "prices.csv"
    prices.write_text("year,price rub/kWh\n2016,1.2\n2017,1.3\n2018,1.4\n")
    source = TEMPLATES / "project.toml"
    path = rumodel.run(rumodel.load(source, prices=prices)).to_excel(tmp_path / "wind.xlsx")
    moved = {"project.technology": "solar", "project.auction_year": 2019, "project.commissioning_year": 2022}
    expected = indicators(rumodel.load(source, moved, prices=prices))
    prices.unlink()
    typed = {"in_technology": "Solar", "in_auction_year": 2019, "in_commissioning_year": 2022}
    assert indicators(rumodel.load(edit(path, tmp_path / "solar.xlsx", typed))) == pytest.approx(
        expected, nan_ok=True
    )


@pytest.mark.parametrize(
    ("where", "typed", "message"),
    [
        ("in_capex_rub_per_kw", "65 000", r"Inputs!B\d+ \(CAPEX per kW\): must be a number"),
        ("in_capex_rub_per_kw", None, r"Inputs!B\d+ \(CAPEX per kW\): is blank"),
        ("in_capex_rub_per_kw", "=1+1", "no saved result"),
        ("in_discount_rate", 12.4, "did you mean 12.4%"),
        ("in_technology", "Coal", r"Inputs!B\d+ \(Technology\): must be one of: Wind, Solar, Small hydro"),
        ("in_technology", 1, "must be one of"),
        ("in_auction_year", 2021, r"Add the section \[contract\]"),
        ("in_months_per_year", 13, r"Rules!B\d+: Fixed"),
        ((inputs.base_rate, 2020), None, "2020.*the model needs it"),
        ("in_capex_share_before_2", 0.5, "add up to 145%"),
        ("rumodel!B2", 4, "upgrade rumodel"),
        ("rumodel!B4", "x", "has been changed"),
    ],
)
@pytest.mark.sweep(keep=2)
def test_an_unusable_edit_is_refused_by_cell(wind, tmp_path, where, typed, message):
    reference = where if isinstance(where, str) else wind[1].ref(*where)
    with pytest.raises(rumodel.InputError, match=message):
        rumodel.load(edit(wind[2], tmp_path / "bad.xlsx", {reference: typed}))


def test_an_overwritten_formula_is_not_lost_in_silence(wind, tmp_path):
    result, layout, path = wind
    edited = edit(path, tmp_path / "over.xlsx", {layout.ref(result.model["capacity_price"], 2017): 1000})
    assert "are ignored here: Capacity price!L" in rumodel.run(rumodel.load(edited)).warnings[0]


def test_someone_elses_workbook_is_refused(tmp_path):
    openpyxl.Workbook().save(tmp_path / "other.xlsx")
    with pytest.raises(rumodel.InputError, match="not a project workbook that rumodel wrote"):
        rumodel.load(tmp_path / "other.xlsx")


@pytest.mark.sweep
def test_parts_of_wacc_do_not_count_while_the_rate_is_there(wind, tmp_path):
    parts = {"in_cost_of_equity": 0.2, "in_cost_of_debt": 0.1, "in_wacc_debt_share": 0.5}
    assert (
        rumodel.load(edit(wind[2], tmp_path / "wacc.xlsx", parts)).settings.finance.discount_rate == 0.12444
    )
