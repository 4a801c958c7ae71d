"""Workbooks of every kind, and edits made in a workbook's own XML, so that nothing else in the file changes."""

import base64
import json
import re
import zipfile
import zlib
from pathlib import Path
from xml.sax.saxutils import escape

from openpyxl.utils import column_index_from_string, get_column_letter

from rumodel.sheets.blueprint import OWN, Blueprint
from rumodel.sheets.record import read_record
from rumodel.sheets.saved import Formula, Location, SavedWorkbook

FARM = Path(__file__).parents[1] / "cases" / "statements" / "farm.toml"
FIXTURES = Path(__file__).parents[1] / "fixtures"
COMMANDS = {
    "project": "run wind --set debt.share=0.6 --set debt.margin=0.02",
    "farm": "run {}",
    "operating": "run operating.toml",
    "risk": "risk solar --draws 500 --lang ru",
    "solve": "solve hydro --for capex",
    "auction": "auction auction.csv",
    "portfolio": "portfolio portfolio.csv --lang ru",
    "conventional": "conventional conventional.toml",
    "bridge": "audit wind --against solar",
    "timing": "options timing",
    "paradox": "options paradox",
    "lattice": "options lattice",
}
_FORMULA = re.compile(r"(?<=<f>)[^<]+|(?<=\">)[^<]+(?=</definedName>)")
_REFERENCE = re.compile(r""""[^"]*"|('[^']+'!|\w+!)?(\$?\b[A-Z]{1,2}\$?\d+(?::\$?[A-Z]{1,2}\$?\d+)?)""")
_ADDRESS = re.compile(r"(\$?)([A-Z]+)(\$?)(\d+)")


class Package:
    def __init__(self, path):
        with zipfile.ZipFile(path) as archive:
            self.parts = {name: archive.read(name).decode() for name in archive.namelist()}
        self.saved = SavedWorkbook(path)

    def swap(self, part, pattern, new):
        self.parts[part], count = re.subn(pattern, new, self.parts[part], count=1, flags=re.DOTALL)
        assert count, pattern
        return self

    def in_sheet(self, sheet, pattern, new):
        return self.swap(self.saved.file.sheets[sheet], pattern, new)

    def cell(self, where, inner, attributes=""):
        """Keeps the cell's style."""
        pattern = rf'<c r="{where.cell}"( s="\d+")?[^>]*?(/>|>.*?</c>)'
        return self.in_sheet(
            where.sheet, pattern, lambda old: f'<c r="{where.cell}"{old[1] or ""}{attributes}>{inner}</c>'
        )

    def text(self, where, text):
        return self.cell(where, f"<is><t>{escape(text)}</t></is>", ' t="inlineStr"')

    def formula(self, where, formula, result):
        return self.cell(where, f"<f>{escape(formula)}</f><v>{result}</v>")

    def named(self, name):
        return self.saved.named(name)[0]

    def cell_of(self, sheet, line, year=None):
        """The formula on a sheet that defines a line, or else the first that shows it."""
        cells = Blueprint.unpacked(read_record(self.saved).content["blueprint"]).sheets[sheet]
        found = [
            (cell.role != OWN, at)
            for at, cell in cells.items()
            if (cell.line, cell.year) == (line, year) and isinstance(cell.content, Formula)
        ]
        return Location(sheet, *min(found)[1])

    def add_text(self, where, text):
        """Into a cell that the file does not have yet. The reader takes cells in any order."""
        cell = f'<c r="{where.cell}" t="inlineStr"><is><t>{text}</t></is></c>'
        return self.in_sheet(
            where.sheet, "</sheetData>", f'<row r="{where.row + 1}">{cell}</row></sheetData>'
        )

    def without_results(self):
        self.parts = {name: re.sub(r"(?<=</f>)<v>[^<]*</v>", "", xml) for name, xml in self.parts.items()}
        return self

    def rewrite_record(self, change=None, version=None):
        """`change` edits the hidden record's content in place."""
        content = read_record(self.saved).content
        if change:
            change(content)
        packed = base64.b64encode(zlib.compress(json.dumps(content).encode())).decode()
        rows = sorted(row for row, column in self.saved.cells("rumodel") if column == 1 and row >= 4)
        for row in rows:
            self.text(Location("rumodel", row, 1), packed if row == rows[0] else ":")
        return self.text(Location("rumodel", 2, 1), version) if version else self

    def forge(self, where, version=None, keep_line=True):
        """Scales a formula by 1.2: in its cell, in its saved result and in the hidden record."""
        formula = f"({self.saved.cells(where.sheet)[where[1:]]})*1.2"

        def change(content):
            runs = dict(content["blueprint"]["sheets"])[where.sheet]
            run = next(run for run in runs if run[0] == where.row and 0 <= where.column - run[1] < run[2])
            role, line, year = run[6:] if keep_line else ("", None, None)
            # A later run stands in for an earlier one's cell.
            runs.append(
                [*where[1:], 1, "formula", formula, run[5], role, line, year and year + where.column - run[1]]
            )

        return self.formula(where, formula, self.saved.value(where) * 1.2).rewrite_record(change, version)

    def insert(self, sheet, *, row=None, column=None):
        """An empty row or column, with every reference following as in a spreadsheet."""

        def moved(address):
            letters, number = address[2], int(address[4])
            if column is not None and column_index_from_string(letters) > column:
                letters = get_column_letter(column_index_from_string(letters) + 1)
            return f"{address[1]}{letters}{address[3]}{number + (row is not None and number > row)}"

        def in_formulas(xml, is_own):
            def reference(found):
                is_there = (found[1] or "").strip("'!") == sheet if found[1] else is_own
                return (found[1] or "") + _ADDRESS.sub(moved, found[2]) if found[2] and is_there else found[0]

            return _FORMULA.sub(lambda formula: _REFERENCE.sub(reference, formula[0]), xml)

        own = self.saved.file.sheets[sheet]
        self.parts = {name: in_formulas(xml, name == own) for name, xml in self.parts.items()}
        xml = re.sub(r'(?<=<c r=")\w+', lambda cell: _ADDRESS.sub(moved, cell[0]), self.parts[own])
        if row is not None:
            xml = re.sub(r'(?<=<row r=")\d+', lambda old: str(int(old[0]) + (int(old[0]) > row)), xml)
        else:
            xml = re.sub(r'(?<= m(?:in|ax)=")\d+', lambda old: str(int(old[0]) + (int(old[0]) > column)), xml)
        self.parts[own] = xml
        return self

    def save(self, path):
        with zipfile.ZipFile(path, "w") as archive:
            for name, xml in self.parts.items():
                archive.writestr(name, xml)
        return path
