"""The pack as LibreOffice prints it."""

import pytest

from tests.support.printing import A4_LANDSCAPE, MOST_PAGES, SMALLEST_TYPE, pages_of, print_pdfs, squeezed

pytestmark = pytest.mark.usefixtures("workbook_font")

PACKS = [(name, lang) for name in ("operating", "bid", "wind", "today", "crowded") for lang in ("ru", "en")]


def printed(soffice, book, folder):
    (pdf,) = print_pdfs(soffice, [book.save(folder / "pack.xlsx")], folder)
    return pages_of(pdf, book.sheets[0].name)


def cut_off(sheet, pages):
    """Texts that are not whole on their page, and letters that run over others."""
    found = [letter for page in pages for letter in page.overlaps]
    texts = [squeezed(page.text) for page in pages]
    for (row, _), cell in sheet.cells.items():
        page = sum(row >= first for first in sheet.page_breaks)
        if isinstance(cell.value, str) and squeezed(cell.value) not in texts[page]:
            found.append(cell.value)
    return found


@pytest.mark.sweep(keep=1)
@pytest.mark.parametrize("which", PACKS, ids="-".join)
def test_it_prints_on_few_pages_in_legible_type_with_nothing_cut_off(built, soffice, tmp_path, which):
    book = built(*which)[1].book
    pages = printed(soffice, book, tmp_path)
    assert len(pages) == len(book.sheets[0].page_breaks) + 1 <= MOST_PAGES
    assert {page.size for page in pages} == {A4_LANDSCAPE}
    assert min(page.smallest_type for page in pages) >= SMALLEST_TYPE
    assert not any("##" in page.text for page in pages)
    assert cut_off(book.sheets[0], pages) == []


@pytest.mark.sweep
def test_rows_that_are_too_low_would_be_noticed(built, soffice, tmp_path, monkeypatch):
    book = built("wind", "ru")[1].book
    sheet = book.sheets[0]
    monkeypatch.setattr(sheet, "heights", dict.fromkeys(sheet.heights, 6))
    assert cut_off(sheet, printed(soffice, book, tmp_path))
