"""Reading a project file: what is accepted, and what each mistake is told."""

import math

import numpy as np
import pandas as pd
import pytest

import rumodel
from rumodel.core.resources import TEMPLATES
from rumodel.project.rules import RULE_KEYS, shipped_rules

WIND = (TEMPLATES / "wind.toml").read_text(encoding="utf-8").replace("Wind, 10 MW", "Ветропарк на юге")


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("project.capacity", 1, "unknown key 'capacity'. Did you mean 'capacity_mw'"),
        ("project.discount_rate", 0.1, "It belongs in [finance]"),
        ("capacity_mw", 1, "It belongs in [project]"),
        ("capex", 60_000, "Did you mean 'project.capex_rub_per_kw'"),
        ("project.opex", 120, "Did you mean 'project.opex_rub_per_kw_month'"),
        ("rules.base_retrun", 0.1, "Did you mean 'base_return'"),
        ("project.capacity_mw", "ten", "project.capacity_mw: must be a number"),
        ("project.capacity_mw", True, "must be a number"),
        ("project.capacity_mw", [1], "must be a number"),
        ("project.capacity_mw", -5, "project.capacity_mw: must be above 0"),
        ("project.capacity_mw", None, "project.capacity_mw: is required"),
        ("project.capex_rub_per_kw", math.nan, "must be a number"),
        ("project.capex_rub_per_kw", 10**400, "must be a number"),
        ("project.capex_rub_per_kw", "64,909", "may mark thousands or decimals"),
        ("project.technology", "gas", "one of wind, solar, hydro"),
        ("project.auction_year", 2021, "Decree 328"),
        ("project.auction_year", 2012, "before the first auction"),
        ("project.auction_year", 2018, "before the auction year"),
        ("project.commissioning_year", 2013, "commissioned from 2014"),
        ("project.commissioning_year", 2017.5, "whole number"),
        ("project.life_years", 14, "contract's 15 years"),
        ("project.life_years", 10**6, "at most 60"),
        ("project.capex_schedule", [0.5, 0.4], "add up to 90%"),
        ("project.capex_schedule", [], "list of 1 to 10"),
        ("project.capacity_factor", 27, "did you mean 27%"),
        ("project.capacity_factor", {2019: 0.3}, "year 2017 is missing"),
        ("project.capacity_factor", {"next": 0.3}, "'next' is not a year"),
        ("project.localization_met", "perhaps", "true or false"),
        ("finance.discount_rate", 12.4, "did you mean 12.4%"),
        ("finance.discount_rate", "-100%", "finance.discount_rate: must be at least -50%"),
        ("finance.discount_rate", None, "give discount_rate"),
        ("market.base_rate", -1, "market.base_rate: must be at least"),
        ("market.base_rate", {2016: 0.08, 2018: 0.08}, "year 2017 is missing"),
        ("market.electricity_price", {"file": "none.csv"}, "none.csv"),
        ("debt.share", 0.5, "give either rate"),
        ("debt", {"share": 0.5, "rate": 0.1, "tenor_years": 21}, "must not exceed the plant's life"),
        ("finance", 3, "finance: must be a table"),
        ("format", 4, "upgrade rumodel"),
    ],
)
def test_a_mistake_is_named(key, value, message):
    with pytest.raises(rumodel.InputError) as raised:
        rumodel.load("wind", {key: value})
    assert message in str(raised.value)
    assert str(raised.value).startswith("wind")
    assert raised.value.message.ru != str(raised.value)


def test_hydro_must_be_under_25_mw():
    assert rumodel.load("hydro", {"project.capacity_mw": 24.9}).settings.project.capacity_mw == 24.9
    with pytest.raises(rumodel.InputError, match="under 25 MW"):
        rumodel.load("hydro", {"project.capacity_mw": 25})


@pytest.mark.parametrize(
    ("line", "hint"),
    [
        ("discount_rate = 12.4%", "in quotes"),
        ("discount_rate = 0,124", "decimal point"),
        ("name = «x»", "straight quotes"),
        ("[finance", "line 2"),
    ],
)
def test_broken_toml(tmp_path, line, hint):
    (tmp_path / "p.toml").write_text(f"format = 1\n{line}\n", encoding="utf-8")
    with pytest.raises(rumodel.InputError, match=f"p.toml: not valid TOML.*{hint}"):
        rumodel.load(tmp_path / "p.toml")


@pytest.mark.parametrize(
    "content",
    [
        WIND.encode("utf-8-sig"),
        WIND.encode("utf-16"),
        WIND.encode("cp1251"),
        WIND.replace("\n", "\r\n").encode(),
        WIND.replace("[finance]", "[Finance]")
        .replace("capacity_mw", "Capacity_MW")
        .replace('"wind"', '"Wind"')
        .encode(),
        WIND.replace("0.12444", '"12,444 %"').replace("= 64909", '= "64 909"').encode(),
    ],
    ids=["bom", "utf-16", "cp1251", "crlf", "letter case", "numbers as text"],
)
def test_a_file_as_people_save_it(tmp_path, content):
    (tmp_path / "p.toml").write_bytes(content)
    expected = rumodel.load("wind", {"project.name": "Ветропарк на юге"})
    assert rumodel.load(tmp_path / "p.toml").settings == expected.settings


@pytest.mark.parametrize(
    ("technology", "key", "by_year"),
    [
        ("wind", "capex_limit_rub_per_kw", [65_800, 65_700, 65_600, 65_500, None]),
        ("solar", "capex_limit_rub_per_kw", [116_400, 114_100, 111_800, 109_600, None]),
        ("hydro", "capex_limit_rub_per_kw", [146_000] * 4 + [None]),
        ("wind", "required_localization", [0.35, 0.55, 0.65, 0.65, None]),
        ("hydro", "target_volume_mw", [18, 26, 124, 124, None]),
    ],
)
def test_rules_go_by_commissioning_year(technology, key, by_year):
    changes = [
        {"project.auction_year": 2013, "project.commissioning_year": year} for year in range(2014, 2019)
    ]
    assert [rumodel.load(technology, each).rule(key) for each in changes] == by_year


def test_every_rule_is_on_record_with_a_source():
    rules = shipped_rules().rule
    assert {rule.key for rule in rules} == set(RULE_KEYS)
    assert all(rule.act and rule.reference for rule in rules)


def test_a_change_takes_out_the_key_that_it_stands_instead_of():
    parts = {"finance.cost_of_equity": 0.157, "finance.cost_of_debt": 0.095, "finance.wacc_debt_share": 0.405}
    project = rumodel.load("wind", parts | {"market.price_index": 1, "debt": {"share": 0.5, "rate": 0.1}})
    settings = project.changed({"debt.margin": 0.02}).settings
    assert (settings.finance.discount_rate, settings.market.inflation, settings.debt.rate) == (
        None,
        None,
        None,
    )
    assert rumodel.load("wind").settings.debt is None
    with pytest.raises(rumodel.InputError, match="not both"):
        rumodel.load("wind", {"market.price_index": 1, "market.inflation": 0.04})


def test_changes_take_paths_series_and_arrays(tmp_path):
    (tmp_path / "prices.csv").write_text("year,price\n2016,1.1\n2017,1.2\n")
    changes = {
        "market.electricity_price": {"file": tmp_path / "prices.csv"},
        "market.base_rate": pd.Series({2016: 0.08, 2017: 0.07}),
        "project.capex_schedule": np.array([0.25, 0.75]),
    }
    project = rumodel.load("wind", changes)
    assert project.market.paths["electricity_price"].values[2017] == pytest.approx(1.2)
    assert project.market.paths["base_rate"].values[2016] == 0.08
    assert project.settings.project.capex_schedule == [0.25, 0.75]


def test_a_table_in_place_of_the_project_file(tmp_path):
    (tmp_path / "prices.csv").write_text("year,price\n2017,1.2\n")
    with pytest.raises(rumodel.InputError, match=r"is a table.* as prices, base_rate"):
        rumodel.load(tmp_path / "prices.csv")


@pytest.mark.parametrize(
    ("lines", "russian"),
    [
        ("technology = wind", 'строка 2, позиция 14. Текст берите в кавычки: "wind".'),
        ("localization_met = True", "Пишите true строчными буквами."),
        ("life_years = 20\nlife_years = 25", "задан дважды, строка 3"),
    ],
)
def test_broken_toml_is_explained_in_russian(tmp_path, lines, russian):
    (tmp_path / "p.toml").write_text(f"[project]\n{lines}\n")
    with pytest.raises(rumodel.InputError) as refusal:
        rumodel.load(tmp_path / "p.toml")
    assert russian in refusal.value.message.ru
