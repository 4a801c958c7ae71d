"""Files of formats 1 and 2 keep their results, and a file that names no format is of the newest."""

import json

import pytest

import rumodel
from rumodel.core.resources import TEMPLATES
from rumodel.core.settings import read_toml
from rumodel.project import upgrade
from tests.support.packages import FIXTURES
from tests.support.plants import FARM, OLD_SOLAR, run, warned

PLANT = {
    "technology": "wind",
    "capacity_mw": 50,
    "auction_year": 2016,
    "commissioning_year": 2017,
    "commissioning_month": 9,
    "capex_rub_per_kw": 90_000,
    "opex_rub_per_kw_month": 300,
}
OLD = {
    "project": PLANT,
    "finance": {"discount_rate": 0.13},
    "market": {
        "electricity_price": {2017: 1.2, 2018: 1.3},
        "inflation": dict.fromkeys(range(2012, 2016), 0.07),
        "base_rate": {2015: 0.11, 2016: 0.12},
    },
}
LOAN = {"debt": {"share": 0.6, "rate": 0.1}}


def without_format(path):
    return {name: table for name, table in read_toml(path).items() if name != "format"}


# What release 0.3 gave for OLD with LOAN and these stresses: NPV, lowest DSCR and the owners' NPV.
@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        (
            {"format": 1, "multipliers.capex": 1.2, "multipliers.inflation": 1.1},
            [-2988789272.59, 0.34124635569, -2166713807.97],
        ),
        (
            {"format": 2, "finance.run_at_a_loss": True, "rules.limits_of_2013": True},
            [-2020120729.81, 0.568184833542, -1365080179.67],
        ),
    ],
)
def test_an_older_format_keeps_the_figures_of_release_0_3(changes, expected):
    found = run(OLD | LOAN, changes).indicators
    assert list(found["capacity"][["npv", "min_dscr", "equity_npv"]]) == pytest.approx(expected, rel=1e-9)
    assert list(found) == ["capacity", "premium"]


@pytest.mark.parametrize("version", [1, 2])
def test_the_upgrade_is_nothing_but_keys(version):
    scenarios = {"with_a_loan": {"debt.share": 0.5, "debt.rate": 0.1}}
    old = run(OLD, {"format": version, "scenarios": scenarios})
    document = upgrade.in_newest_format(old.project.settings)
    assert document["format"] == 3
    new = run(document)
    assert new.lines.equals(old.lines)
    assert new.scenarios.equals(old.scenarios)


@pytest.mark.parametrize("version", [1, 2])
def test_a_key_that_is_changed_later_is_upgraded_as_if_the_file_had_held_it(version):
    later = rumodel.load(OLD, {"format": version}).changed(LOAN)
    assert later.settings.debt.payments_per_year == 1
    assert rumodel.run(later).indicators.equals(run(OLD | LOAN, {"format": version}).indicators)


def test_a_stated_key_is_left_alone():
    settings = rumodel.load(OLD, {"format": 1, "finance.run_at_a_loss": False, "risk.case": 4}).settings
    assert (settings.finance.run_at_a_loss, settings.risk.case) == (False, 4)


@pytest.mark.parametrize(("stem", "workbook"), [("project", "project.xlsx"), ("bid", "bid-ru.xlsx")])
def test_a_project_file_of_release_0_3_gives_what_it_printed_apart_from_the_corrections(stem, workbook):
    folder = FIXTURES / "release-0.3"
    then = json.loads((folder / f"{stem}.json").read_text(encoding="utf-8"))
    uncorrected = {"finance.run_at_a_loss": True}
    market = run(folder / workbook).market  # as that release had it on record
    series = ("electricity_price", "inflation", "base_rate", "key_rate")
    uncorrected |= {f"market.{name}": market[name].dropna().to_dict() for name in series}
    now = run(folder / f"{stem}.toml", uncorrected).to_dict()
    for name, figure in then["indicators"]["capacity"].items():
        if figure is not None and name not in (
            "llcr",
            "debt_capacity",
        ):  # these now follow the loan's own interest rule
            assert now["indicators"]["capacity"][name] == pytest.approx(figure, rel=1e-9), name


def test_an_older_running_plant_is_indicative_only_if_it_lacks_a_fact_or_has_an_implausible_one():
    complete = {"format": 2, "accounts": {"year": 2026, "fixed_assets_rub": 1e9}}
    assert not warned(run(OLD_SOLAR, complete), "indicative")
    assert warned(run(OLD_SOLAR, complete | {"accounts.fixed_assets_rub": 1e6}), "indicative")
    assert warned(run(FARM), "indicative")


@pytest.mark.parametrize("name", ["operating", "bid"])
def test_a_file_with_no_format_is_of_the_newest(name):
    path = TEMPLATES / f"{name}.toml"
    assert run(without_format(path)).indicators.equals(run(path).indicators)


def test_a_refusal_that_format_1_would_spare_offers_it():
    def codes(document, changes=None):
        with pytest.raises(rumodel.InputError) as raised:
            rumodel.load(document, changes)
        return [message.code for message in raised.value.messages]

    assert codes(OLD) == ["opex_price_year_missing", "no_format"]
    assert codes(without_format(OLD_SOLAR), {"finance.property_tax_share": None})[-1] == "no_format"
    assert codes(OLD, {"format": 3}) == ["opex_price_year_missing"]
    assert codes(OLD, {"project.capacity_mw": -1}) == ["bad_input"]


def test_a_conventional_file_of_an_older_format_holds_its_last_rate():
    document = read_toml(TEMPLATES / "conventional.toml")
    tabled = {"market.base_rate": {2014: 0.12, 2015: 0.12}}
    flat = rumodel.conventional(document, {"market.base_rate": 0.12}).capacity_price
    assert rumodel.conventional(document, tabled | {"format": 1}).capacity_price.equals(flat)
    assert not rumodel.conventional(document, tabled).capacity_price.equals(flat)
