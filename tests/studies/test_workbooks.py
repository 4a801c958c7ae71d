"""The workbooks of solve, auction, portfolio and conventional, recalculated in LibreOffice."""

import openpyxl
import pytest

import rumodel
from rumodel.core.resources import TEMPLATES
from rumodel.studies.conventional.sheets import build_conventional
from tests.support.plants import CASES, FARM
from tests.support.spreadsheet import disagreements, edit, read_values, recalculating, resave

PLANT = TEMPLATES / "conventional.toml"
INDEXED = {
    "plant.type": "nuclear",
    "norms.price_index_base_year": 2010,
    "market": {"inflation": 0.05, "base_rate": {2014: 0.09, 2015: 0.11, 2016: 0.08}},
}
PLANT_EDITS = {
    "in_capex_rub_per_kw": ("norms.capex_rub_per_kw", 45_000),
    "in_expense_share": ("norms.expense_share", 0.9),
    "in_construction_exponent": ("norms.construction_exponent", 2.5),
    "in_base_return": ("norms.base_return", 0.15),
    "in_repayment_growth": ("rules.repayment_growth", 1.16),
    "in_payback_years": ("rules.payback_years", 30),
}


@pytest.fixture(scope="module")
def books(tmp_path_factory):
    bids = tmp_path_factory.mktemp("bids") / "bids.csv"
    bids.write_text((TEMPLATES / "auction.csv").read_text() + "=1+1,wind,2016,10,90000,70%\n")
    wind, lender = rumodel.load("wind"), rumodel.load(TEMPLATES / "solve.toml")
    auction, portfolio = rumodel.auction(bids), rumodel.portfolio(TEMPLATES / "portfolio.csv")
    return {
        "auction": auction.to_book(),
        "auction-ru": auction.to_book("ru"),
        "portfolio": portfolio.to_book(),
        "portfolio-ru": portfolio.to_book("ru"),
        "fleet": rumodel.portfolio([FARM, CASES / "plant-today.toml", "wind"]).to_book(),
        "compared": rumodel.compare(FARM, rumodel.load(FARM, {"valuation.date": "2027-03-31"})).to_book(),
        "plant": build_conventional(rumodel.conventional(PLANT, INDEXED)).book,
        "plant-ru": build_conventional(rumodel.conventional(PLANT), "ru").book,
        "solved": rumodel.solve(lender, "capex", "equity_irr=0.18").to_book(),
        "jump-ru": rumodel.solve(wind, "capacity_factor", "npv=-5e7").to_book("ru"),
    }


@pytest.fixture(scope="module")
def recalculated(books, soffice, tmp_path_factory):
    """Each workbook as written but stripped of its cached values, and some after edits."""
    folder = tmp_path_factory.mktemp("books")
    written = {name: book.save(folder / f"{name}-written.xlsx") for name, book in books.items()}
    edits = {name: (name, {}) for name in books} | {
        "plant-edited": ("plant", {name: value for name, (_, value) in PLANT_EDITS.items()}),
        "auction-edited": ("auction", {"Bids!D6": 100, "Bids!E10": 65_000}),
        "fleet-edited": ("fleet", {"Debt!C18": 9e9}),
        "portfolio-edited": ("portfolio", {"Ranking!E6": 0, "'Cash flow capacity'!E6": 0}),
    }
    paths = [edit(written[source], folder / f"{name}.xlsx", cells) for name, (source, cells) in edits.items()]
    return {path.stem: read_values(path) for path in resave(soffice, paths, folder / "out")}


def named(book, values, name):
    sheet, _, cell = book.names[name].rpartition("!")
    row, column = openpyxl.utils.coordinate_to_tuple(cell.replace("$", ""))
    return values[sheet.strip("'"), row - 1, column - 1]


@recalculating
def test_libreoffice_agrees_with_every_formula(books, recalculated):
    for name, book in books.items():
        assert disagreements(book, recalculated[name], money_scale=1e9)[:5] == [], name


@recalculating
def test_the_conventional_price_follows_its_inputs(recalculated):
    changed = rumodel.conventional(PLANT, INDEXED | dict(PLANT_EDITS.values()))
    expected = build_conventional(changed).book
    assert disagreements(expected, recalculated["plant-edited"]) == []
    assert disagreements(expected, recalculated["plant"]) != []


@recalculating
def test_the_lots_figures_follow_the_bids(recalculated):
    """The first winner shrinks from 150 to 100 MW, and the last one bids 65,000."""
    winners = 100 * 61_200 + 120 * 62_800 + 160 * 63_500 + 60 * 65_000
    wind = [recalculated["auction-edited"]["Summary", 5, column] for column in (0, 2, 3, 5, 6, 7)]
    assert wind == [
        "Wind, 2017",
        605,
        440,
        65_000,
        *map(pytest.approx, ((winners + 90 * 64_100 + 75 * 66_400) / 605, winners / 440)),
    ]


@recalculating
def test_the_portfolios_totals_follow_its_rows(books, recalculated):
    before, after = recalculated["portfolio"], recalculated["portfolio-edited"]

    def fall(name):
        return named(books["portfolio"], before, name) - named(books["portfolio"], after, name)

    assert fall("out_capacity_npv_sum") == pytest.approx(before["Ranking", 5, 4])
    assert fall("out_capacity_npv") == pytest.approx(before["Ranking", 5, 4] / 1.124)
    assert fall("out_capacity_cash_flow") == pytest.approx(-0.05 * 25_000 * 101_000)


@recalculating
def test_the_combined_dscr_follows_a_projects_debt_service(books, recalculated):
    """The first project's service of 2027 becomes 9 billion rubles."""
    before, after = recalculated["fleet"], recalculated["fleet-edited"]
    service = before["Debt", 5, 2] - before["Debt", 17, 2] + 9e9
    assert named(books["fleet"], after, "out_capacity_min_dscr") == pytest.approx(
        before["Debt", 4, 2] / service
    )


@recalculating
def test_the_solved_workbook_meets_the_target(books, recalculated):
    assert named(books["solved"], recalculated["solved"], "out_capacity_equity_irr") == pytest.approx(
        0.18, abs=1e-6
    )


@recalculating
def test_a_name_that_looks_like_a_formula_stays_text(recalculated):
    assert recalculated["auction"]["Bids", 4, 1] == "=1+1"
