"""After any edit of its inputs, a workbook equals a run of the project file with the same edit."""

import datetime
import math
import random

import pytest

import rumodel
from rumodel.appraisal.readback.edits import Edit
from rumodel.appraisal.readback.reading import written_project
from rumodel.appraisal.workbook import build_workbook
from rumodel.appraisal.workbook.sensitivity import FIRST_COLUMN
from rumodel.core.language import translate
from rumodel.core.resources import TEMPLATES
from rumodel.core.units import day_number
from rumodel.model.alerts import Refusal
from rumodel.model.scheme import CAPACITY
from rumodel.project.project import TECHNOLOGY_LABELS
from rumodel.project.rules import TECHNOLOGIES
from rumodel.sheets.layout import defined_name
from rumodel.sheets.saved import Location, SavedWorkbook
from tests.support.packages import Package
from tests.support.plants import CASES
from tests.support.spreadsheet import resave

SEEDS = range(4)
LEFT_OUT = dict.fromkeys(("project.average_bid_capex_rub_per_kw", "project.bid_capex_rub_per_kw"))
PROJECTS = {
    "starter": (
        TEMPLATES / "project.toml",
        {"scenarios.overrun": {"project.capex_rub_per_kw": 80_000, "multipliers.opex": 1.2}},
    ),
    "deal": (CASES / "deal" / "deal.toml", {}),
    "reference": (TEMPLATES / "wind.toml", {}),
    "running": (TEMPLATES / "operating.toml", LEFT_OUT | {"valuation.indicative": False}),
    "indicative": (
        TEMPLATES / "operating.toml",
        {"valuation.indicative": True, "project.capex_schedule": [0.3, 0.7]},
    ),
    "bid": (TEMPLATES / "bid.toml", {"project.capex_schedule": None, "debt": {"share": 0.6, "margin": 0.02}}),
}


class Edits:
    """Each is made twice: in `cells`, by defined name and year, and in `keys` of the project file."""

    def __init__(self, chance, settings):
        self.chance, self.settings, self.cells, self.keys = chance, settings, {}, {}

    def single(self, key, name, *choices):
        self.cells[name, None] = self.keys[key] = self.chance.choice(choices)

    def in_year(self, key, name, year, value):
        self.cells[name, year] = value
        self.keys[key] = (self.settings.value_of(key) or {}) | {year: value}

    @property
    def start(self):
        return self.keys.get("project.commissioning_year", self.settings.project.commissioning_year)

    def of_the_plant(self, language):
        chance, plant = self.chance, self.settings.project
        self.keys["project.technology"] = technology = chance.choice(list(TECHNOLOGY_LABELS))
        self.cells["in_technology", None] = translate(TECHNOLOGY_LABELS[technology], language)
        if technology == "hydro" and chance.random() < 0.8:
            self.single("project.capacity_mw", "in_capacity_mw", 24)
        moves = range(-2, 2) if self.settings.accounts else range(-3, 6)
        start = plant.commissioning_year + chance.choice(moves)
        self.single("project.commissioning_year", "in_commissioning_year", start)
        first = 2021 if self.settings.contract else 2013
        auctions = range(first, max(first, min(start, first + 7)) + 1)
        self.single("project.auction_year", "in_auction_year", *auctions, *auctions, first - 1)

    def at_random(self):
        kinds = OF_ANY_PROJECT + ([] if self.settings.contract else OF_2013)
        for edit in self.chance.sample(kinds + (OF_A_RUNNING_PLANT if self.settings.accounts else []), 4):
            edit(self)


def opex(edits):
    edits.single("project.opex_rub_per_kw_month", "in_opex_rub_per_kw_month", 150, 260, None)
    edits.single("project.opex_price_year", "in_opex_price_year", 2012, 2020, 2024, 2026, None)


def listed_schedule(edits):
    shares = edits.chance.choice([[1.0], [0.2, 0.5, 0.3], [0.4, 0.6], None, [0.4, 0.5]])
    edits.keys["project.capex_schedule"] = shares
    for years, share in enumerate([*reversed(shares or []), None, None, None][:3], 1):
        edits.cells[f"in_capex_share_before_{years}", None] = share


def schedule_by_year(edits):
    shares = {edits.start - 1: 0.25, edits.start + edits.chance.choice([0, 0, 3]): 0.75}
    edits.cells |= {("row_capex_schedule", year): share for year, share in shares.items()}
    edits.keys["project.capex_schedule"] = shares


def schedule(edits):
    edits.chance.choice([listed_schedule, schedule_by_year])(edits)


def paid_price(edits):
    year = edits.start + edits.chance.choice([0, 2, 4, 4, 17])
    edits.in_year("actuals.capacity_price", "row_actuals_capacity_price", year, 1900)


def loan(edits):
    if edits.settings.debt is None:
        edits.single("debt.share", "in_debt_share", 0.5, 0.7)
    edits.single("debt.margin", "in_debt_margin", 0.01, 0.04)


def date(edits):
    if edits.settings.valuation is None:
        day = datetime.date(edits.start + edits.chance.choice([-1, 3]), 12, 31)
        edits.cells["in_valuation_date", None], edits.keys["valuation.date"] = day_number(day), str(day)
    edits.single("valuation.indicative", "in_valuation_indicative", True, True, False)


def single(key, name, *choices):
    return lambda edits: edits.single(key, name, *choices)


OF_ANY_PROJECT = [
    *(opex, schedule, schedule, paid_price, paid_price, loan, date),
    single("project.commissioning_month", "in_commissioning_month", 1, 6, 7, 12),
    single("project.delay_months", "in_delay_months", 0, 5, 12),
    single("project.life_years", "in_life_years", 14, 18, 20, 20),
    single("project.capex_rub_per_kw", "in_capex_rub_per_kw", 60_000, 125_000),
    single("project.capacity_factor", "in_capacity_factor", 0.12, 0.33, None),
    single("finance.property_tax_share", "in_property_tax_share", 0.3, None),
    single("multipliers.capex", "in_capex_multiplier", 1.3),
    single("multipliers.inflation", "in_inflation_multiplier", 1.2),
    single("shocks.electricity_price", "in_shocks_electricity_price", -0.2),
    single("rules.opex_norm_rub_per_kw_month", "in_opex_norm_rub_per_kw_month", 140),
    lambda edits: edits.in_year("project.other_costs_rub", "row_other_costs_rub", edits.start + 9, 2e7),
]


def later_date(edits):
    day = datetime.date(edits.settings.accounts.year + 1, *edits.chance.choice([(6, 30), (12, 31), (5, 31)]))
    edits.cells["in_valuation_date", None], edits.keys["valuation.date"] = day_number(day), str(day)
    edits.single("valuation.cash_rub", "in_valuation_cash_rub", 5e8, 5e8, None)
    edits.single("valuation.debt_rub", "in_valuation_debt_rub", 4e9, None)


OF_A_RUNNING_PLANT = [
    later_date,
    later_date,
    single("valuation.net_debt_rub", "in_valuation_net_debt_rub", 3e9),
    single("valuation.price_rub", "in_valuation_price_rub", 3e9),
    single("accounts.tax_assets_rub", "in_accounts_tax_assets_rub", 4e9, 4e6),
    single("finance.tax_depreciation_years", "in_tax_depreciation_years", 10, 22, None),
    single("debt.tests_per_year", "in_debt_tests_per_year", 1, 2, 4),
    single("debt.payments_per_year", "in_debt_payments_per_year", 1, 12),
    single("project.exceedance", "in_exceedance", 0.9),
]
OF_2013 = [
    single("project.bid_capex_rub_per_kw", "in_bid_capex_rub_per_kw", 70_000, 115_000, None),
    single("project.average_bid_capex_rub_per_kw", "in_average_bid_capex_rub_per_kw", 90_000, None, None),
    single("project.localization_met", "in_localization_met", False),
    single("actuals.price_factor", "in_actuals_price_factor", 1.05),
    single("rules.base_return", "in_base_return", 0.13),
    single("rules.normative_capacity_factor", "in_normative_capacity_factor", 0.2),
    single("rules.capex_limit_rub_per_kw", "in_capex_limit_rub_per_kw", 62_000),
]


def drawn_edits(name, seed, project, language="en"):
    edits = Edits(random.Random(f"{name} {seed}"), project.settings)
    edits.of_the_plant(language)
    edits.at_random()
    return edits


def typed_into(package, cells, years):
    for (name, year), value in cells.items():
        where = package.saved.named(name)[0 if year is None else years.index(year)]
        if isinstance(value, str):
            package.text(where, value)
        else:
            package.cell(where, "" if value is None else f"<v>{float(value)}</v>")
    return package.without_results()


def figures_of(result):
    """By defined name, or by their cell of the spider."""
    found = {
        f"out_capacity_{name}": value
        for name, value in result.indicators["capacity"].items()
        if name != "lcoe"
    }
    for number, scenario in enumerate(result.project.settings.scenarios, 1):
        own = result.scenarios[scenario]["capacity"]
        found |= {
            f"out_scenario_{number}_capacity_{name}": own[name]
            for name in ("npv", "equity_value")
            if name in own
        }
    return found


def run_or_refusal(source, changes=None):
    try:
        result = rumodel.run(rumodel.load(source, changes))
        figures_of(result)
    except rumodel.InputError as refusal:
        print(refusal)
        return None
    return result


def assert_equals(saved, result, original):
    for name, figure in figures_of(result).items():
        if name.startswith("out_scenario") and name not in saved.names:
            continue
        shown = saved.value(saved.named(name)[0])
        if math.isnan(figure):
            assert isinstance(shown, str), name
        else:
            assert shown == pytest.approx(figure, rel=1e-6 if "irr" in name else 1e-9), name
    if result.headline == original.headline:
        sheet = saved.named("in_capex_multiplier")[0].sheet
        for row, points in enumerate(result.spider.loc["capacity"].to_numpy(), 2):
            shown = [saved.value(Location(sheet, row, FIRST_COLUMN[CAPACITY] + step)) for step in range(11)]
            assert shown == pytest.approx(points, rel=1e-9, abs=1e-3)
    assert saved.value(saved.named("out_failed_checks")[0]) == 0


@pytest.mark.sweep(keep=2)
@pytest.mark.parametrize("name", PROJECTS)
def test_the_alerts_refuse_just_what_the_edited_file_is_refused_for(name):
    """Rumodel's own engine works out the workbook's formulas here, so many more edits can be drawn."""
    source, changes = PROJECTS[name]
    project = rumodel.load(source, changes)
    written, outcomes = written_project(rumodel.run(project)), set()
    cells = {defined_name(line): line for line in written.limits}
    for seed in range(40):
        edits = drawn_edits(name, seed, project)
        numbers = edits.cells | {
            ("in_technology", None): TECHNOLOGIES.index(edits.keys["project.technology"])
        }
        values = written.edited(
            [
                Edit(cells[handle], year, None, math.nan, math.nan if value is None else value)
                for (handle, year), value in numbers.items()
            ]
        )
        raised = [line.name for line in written.model if isinstance(line, Refusal) and values.number(line)]
        expected = run_or_refusal(source, changes | edits.keys)
        assert bool(raised) == (expected is None), (raised, edits.keys)
        outcomes.add(expected is None)
        if expected is not None:
            line = CAPACITY[expected.headline]
            assert values.number(line) == pytest.approx(expected.values.number(line), rel=1e-9), edits.keys
    assert outcomes == {True, False}


@pytest.mark.sweep(keep=1)
@pytest.mark.parametrize("name", PROJECTS)
def test_libreoffice_equals_a_run_of_the_edited_file(name, soffice, tmp_path):
    source, changes = PROJECTS[name]
    project = rumodel.load(source, changes)
    original, language = rumodel.run(project), "ru" if name == "indicative" else "en"
    book = build_workbook(original, language).book
    headline = next(at for at, cell in book.sheets[0].cells.items() if cell.style.size == 20)
    written = book.save(tmp_path / "written.xlsx")
    package, drawn = Package(written), []
    as_written = dict(package.parts)
    for seed in SEEDS:
        edits = drawn_edits(name, seed, project, language)
        package.parts = dict(as_written)
        drawn.append(
            (edits, typed_into(package, edits.cells, project.timeline).save(tmp_path / f"{seed}.xlsx"))
        )

    accepted = 0
    for (edits, _), path in zip(
        drawn, resave(soffice, [path for _, path in drawn], tmp_path / "out"), strict=True
    ):
        print(path.name, edits.keys)
        saved = SavedWorkbook(path)
        refusals = saved.value(saved.named("out_refusals")[0])
        if (expected := run_or_refusal(source, changes | edits.keys)) is None:
            assert refusals > 0
            assert saved.value(Location(saved.sheet_names[0], *headline)) in ("", None)
            assert run_or_refusal(path) is None
            continue
        assert refusals == 0, saved.value(saved.named("out_alerts")[0])
        assert_equals(saved, expected, original)
        assert figures_of(rumodel.run(rumodel.load(path))) == pytest.approx(figures_of(expected), nan_ok=True)
        accepted += 1
    assert accepted
