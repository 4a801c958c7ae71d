"""Editing and recalculating workbooks with programs other than rumodel."""

import subprocess
import tempfile
from datetime import date
from pathlib import Path

import openpyxl
import pytest
from openpyxl.utils.datetime import to_excel

# Without this setting LibreOffice keeps the cached values, and any comparison with them passes.
ALWAYS_RECALCULATE = """<?xml version="1.0" encoding="UTF-8"?>
<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Office.Calc/Formula/Load">
<prop oor:name="OOXMLRecalcMode" oor:op="fuse"><value>0</value></prop></item>
</oor:items>"""


def recalculating(test):
    """Marks the tests that share one long run of LibreOffice, and keeps them on one worker."""
    return pytest.mark.sweep(pytest.mark.xdist_group(test.__module__)(test))


def resave(soffice, paths, folder, form="xlsx"):
    """Open the workbooks in LibreOffice, recalculate them and save them into `folder`."""
    with tempfile.TemporaryDirectory() as profile:
        settings = Path(profile, "user", "registrymodifications.xcu")
        settings.parent.mkdir()
        settings.write_text(ALWAYS_RECALCULATE)
        command = [soffice, f"-env:UserInstallation={Path(profile).as_uri()}", "--headless"]
        command += ["--convert-to", form, "--outdir", folder, *paths]
        subprocess.run(command, check=True, capture_output=True, timeout=900)
    return [Path(folder) / Path(path).with_suffix(f".{form}").name for path in paths]


def edit(path, target, changes):
    """Type into cells, given by defined name or as 'Sheet'!A1. Saving this way drops every cached value."""
    workbook = openpyxl.load_workbook(path)
    for where, value in changes.items():
        reference = workbook.defined_names[where].value if where in workbook.defined_names else where
        sheet, _, cell = reference.rpartition("!")
        workbook[sheet.strip("'")][cell.replace("$", "")] = value
    workbook.save(target)
    return target


def read_values(path):
    """Every cell's stored value, by sheet name, row and column (from 0)."""
    workbook = openpyxl.load_workbook(path, data_only=True, read_only=True)
    values = {
        (sheet.title, row, column): value
        for sheet in workbook
        for row, cells in enumerate(sheet.iter_rows(min_row=1, min_col=1, values_only=True))
        for column, value in enumerate(cells)
        if value is not None
    }
    workbook.close()
    return values


def disagreements(book, values, money_scale=0.0):
    """The formula cells of an in-memory Book whose value in `values` is not the engine's.

    They must agree to 1e-9 relative, IRR to 1e-6, and money near zero to 1e-9 of `money_scale`.
    """
    found, compared = [], 0
    for sheet in book.sheets:
        for (row, column), cell in every_cell(sheet).items():
            if cell.formula is None:
                continue
            compared += 1
            actual = values.get((sheet.name, row, column))
            actual = to_excel(actual) if isinstance(actual, date) else actual
            if not _agrees(cell, actual, money_scale):
                found.append(
                    f"{sheet.name} row {row + 1} column {column + 1} ={cell.formula}: {actual!r}, "
                    f"engine {cell.value!r}"
                )
    assert compared, "the workbook has no formulas"
    return found


def _agrees(cell, actual, money_scale):
    if not isinstance(cell.value, float):
        return (actual or "") == (cell.value or "")
    if isinstance(actual, bool) or not isinstance(actual, int | float):
        return False
    unit = cell.style.unit
    floor = 1e-9 * money_scale if unit and unit.label in ("rub", "million rub") else 1e-12
    if cell.line is not None and cell.line.name.endswith("irr"):
        floor = 1e-6
    return abs(actual - cell.value) <= max(1e-9 * abs(cell.value), floor)


def every_cell(sheet):
    """A sheet in memory by position, with its rows of formulas spelt out."""
    spelt_out = {(row, column): cell for row, own in sheet.rows.items() for column, cell in own.cells()}
    return sheet.cells | spelt_out
