"""Each series template, once it is filled in, is read with no option."""

import openpyxl
import pytest

from rumodel import read_series

# Only the header tells these units: the sizes alone would be refused or misread.
FIGURES = {
    "prices": ("price", [0.09, 0.08, 0.07], [0.09, 0.08, 0.07]),
    "base-rate": ("base-rate", [0.9, 0.8, 0.7], [0.009, 0.008, 0.007]),
    "inflation": ("inflation", [0.01, 0.16, 0.35], [0.0001, 0.0016, 0.0035]),
}
MONTHS = ["2018-08", "2018-09", "2018-10"]


@pytest.mark.parametrize("lang", ["en", "ru"])
@pytest.mark.parametrize("name", FIGURES)
def test_a_template_is_read_however_it_was_filled_in(cli, tmp_path, name, lang):
    kind, typed, expected = FIGURES[name]
    cli("init", "--template", name, "--lang", lang)
    header = (tmp_path / f"{name}.csv").read_text(encoding="utf-8-sig").strip()
    files = []
    # A spreadsheet that expects the other separator keeps the header in one cell, and pads it.
    for separator, mark in ((",", "."), (";", ",")):
        rows = [
            month + separator + str(value).replace(".", mark)
            for month, value in zip(MONTHS, typed, strict=True)
        ]
        padded = header if separator in header else header + separator
        files.append(tmp_path / f"{len(files)}.csv")
        files[-1].write_text("\r\n".join([padded, *rows]), encoding="utf-8-sig", newline="")
    book = openpyxl.Workbook()
    for row in ([header], *zip(MONTHS, typed, strict=True)):
        book.active.append(row)
    book.save(tmp_path / "filled.xlsx")
    for file in (*files, tmp_path / "filled.xlsx"):
        assert read_series(file, kind).monthly.tolist() == pytest.approx(expected), file.name
