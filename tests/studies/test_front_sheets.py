"""The sheets that risk and solve put in front are held to the pack's standard."""

import re

import pytest

import rumodel
from rumodel.core.resources import TEMPLATES
from tests.support.plants import PLANT_TODAY
from tests.support.printing import A4_LANDSCAPE, SMALLEST_TYPE, pages_of, print_pdfs
from tests.support.spreadsheet import recalculating

BID = TEMPLATES / "bid.toml"
FLAT_RATE = {"valuation.spread": None, "project.exceedance": 0.9, "project.output_sd": 0.08}
RESULTS = {
    "running": (lambda: rumodel.risk(rumodel.load(PLANT_TODAY, FLAT_RATE), draws=200), "ru"),
    "reference": (lambda: rumodel.risk("wind", case=4, draws=200), "en"),
    "bid": (lambda: rumodel.solve(BID, "bid"), "en"),
    "balance": (lambda: rumodel.solve(PLANT_TODAY, "debt.balance_rub:2026", "min_dscr=1.2"), "ru"),
}
NOT_FOR_A_READER = re.compile(
    r"[a-z]_[a-z]|[a-z]{3}\.[a-z]{3}|`|--|(?i:thesis|kozlova|диссертаци|козлов|табл\.)|Table \d"
)


@pytest.fixture(scope="module")
def books():
    return {name: compute().to_book(lang) for name, (compute, lang) in RESULTS.items()}


def texts_of(sheet):
    return [cell.value for cell in sheet.cells.values() if isinstance(cell.value, str)]


@pytest.mark.sweep(keep=1)
@pytest.mark.parametrize("name", RESULTS)
def test_it_shows_no_key_no_command_and_nothing_about_the_thesis(books, name):
    assert [text for text in texts_of(books[name].sheets[0]) if NOT_FOR_A_READER.search(text)] == []


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("bid", "approximation"),
        ("balance", "DSCR опускается ниже ковенанта"),
        ("running", "DSCR опускается ниже ковенанта"),
    ],
)
def test_its_first_page_has_the_caveats_of_summarys(books, name, words):
    for sheet in books[name].sheets[:2]:
        end = min(sheet.page_breaks, default=1000)
        assert any(words in str(cell.value) for (row, _), cell in sheet.cells.items() if row < end), (
            sheet.name
        )


def test_the_warnings_of_the_simulation_are_on_it(books):
    text = " ".join(texts_of(books["running"].sheets[0]))
    assert "риск учтён дважды" in text


def test_a_solution_links_to_the_year_that_was_solved_for(books):
    sheet = books["balance"].sheets[0]
    (row,) = (row for (row, _), cell in sheet.cells.items() if cell.value == "подбирается")
    before, now = (
        cell for (at, _), cell in sheet.cells.items() if at == row and isinstance(cell.value, float)
    )
    assert (before.value, before.formula) == (4.4e9, None)
    assert now.formula
    assert now.value > 4.4e9  # the lowest DSCR is 1.32 today, so more can be owed


@recalculating
@pytest.mark.usefixtures("workbook_font")
def test_it_prints_on_landscape_pages_in_type_that_can_be_read(books, soffice, tmp_path):
    paths = [book.save(tmp_path / f"{name}.xlsx") for name, book in books.items()]
    for book, pdf in zip(books.values(), print_pdfs(soffice, paths, tmp_path, pages=3), strict=True):
        sheet = book.sheets[0]
        pages = pages_of(pdf, sheet.name)
        assert len(pages) == len(sheet.page_breaks) + 1 <= 2
        for page in pages:
            assert (page.size, page.overlaps, "###" in page.text) == (A4_LANDSCAPE, [], False)
            assert page.smallest_type >= SMALLEST_TYPE
