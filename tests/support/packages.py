"""Workbooks of every kind, and edits made in a workbook's own XML, so that nothing else in the file changes."""

import base64
import json
import re
import zipfile
import zlib
from pathlib import Path
from xml.sax.saxutils import escape, quoteattr

from openpyxl.utils import column_index_from_string, get_column_letter

from rumodel.appraisal.readback.upgrade import recorded_blueprint
from rumodel.sheets.blueprint import OWN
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
_RESULT = re.compile(r'(?: t="\w+")?>(<f[ >][^<]*</f>)<v>[^<]*</v>')
_STYLES = "xl/styles.xml"
_TEXT_BOX = (
    '<xdr:sp><xdr:nvSpPr><xdr:cNvPr id="99" name="Box"/><xdr:cNvSpPr txBox="1"/></xdr:nvSpPr><xdr:spPr>'
    '<a:prstGeom prst="rect"><a:avLst/></a:prstGeom><a:solidFill><a:srgbClr val="FFFFFF"/></a:solidFill></xdr:spPr>'
    "<xdr:txBody><a:bodyPr/><a:p><a:r><a:t>9,999</a:t></a:r></a:p></xdr:txBody></xdr:sp><xdr:clientData/>"
)


def _relations_of(part):
    return part.replace("worksheets/", "worksheets/_rels/") + ".rels"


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
        return self.swap(self.saved.parts[sheet], pattern, new)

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
        cells = recorded_blueprint(self.saved, read_record(self.saved), None).sheets[sheet]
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
        self.parts = {name: _RESULT.sub(r">\1", xml) for name, xml in self.parts.items()}
        return self

    def rewrite_record(self, change=None, version=None):
        """`change` edits the record's content in place."""
        content = read_record(self.saved).content
        if change:
            change(content)
        packed = base64.b64encode(zlib.compress(json.dumps(content).encode())).decode()
        rows = [row for row, (label, _) in enumerate(self.saved.rows("rumodel", 2)) if label == "content"]
        for row in rows:
            self.text(Location("rumodel", row, 1), packed if row == rows[0] else ":")
        return self.text(Location("rumodel", 2, 1), version) if version else self

    def forge(self, where, version=None, keep_line=True):
        """Scales a formula by 1.2: in its cell, in its saved result and in the record."""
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

        own = self.saved.parts[sheet]
        self.parts = {name: in_formulas(xml, name == own) for name, xml in self.parts.items()}
        xml = re.sub(
            r'(?:(?<=<c r=")|(?<=ref="))[^"]+', lambda cells: _ADDRESS.sub(moved, cells[0]), self.parts[own]
        )
        for drawing in re.findall(r"drawings/\w+\.xml", self.parts.get(_relations_of(own), "")):
            tag, first = ("row", row) if row is not None else ("col", column)
            self.parts[f"xl/{drawing}"] = re.sub(
                rf"(?<=<xdr:{tag}>)\d+",
                lambda old, first=first: str(int(old[0]) + (int(old[0]) >= first)),
                self.parts[f"xl/{drawing}"],
            )
        if row is not None:
            xml = re.sub(r'(?<=<row r=")\d+', lambda old: str(int(old[0]) + (int(old[0]) > row)), xml)
        else:
            xml = re.sub(r'(?<= m(?:in|ax)=")\d+', lambda old: str(int(old[0]) + (int(old[0]) > column)), xml)
        self.parts[own] = xml
        return self

    def restyle(self, where, *, number_format=None, font=None):
        """A cell's own style, with another number format or the XML of another font."""
        style = int(
            re.search(rf'<c r="{where.cell}" s="(\d+)"', self.parts[self.saved.parts[where.sheet]])[1]
        )
        styles = re.findall(
            r"<xf [^>]*?(?:/>|[^/]>.*?</xf>)",
            self.parts[_STYLES].partition("<cellXfs")[2].partition("</cellXfs")[0],
            re.DOTALL,
        )
        new = styles[style]
        if number_format is not None:
            added = (
                f'<numFmt numFmtId="{500 + len(styles)}" formatCode={quoteattr(number_format)}/></numFmts>'
            )
            self.swap(_STYLES, "</numFmts>", lambda _: added)
            new = re.sub(r'numFmtId="\d+"', f'numFmtId="{500 + len(styles)}"', new)
        if font is not None:
            count = self.parts[_STYLES].partition("</fonts>")[0].count("<font>")
            self.swap(_STYLES, "</fonts>", f"<font>{font}</font></fonts>")
            new = re.sub(r'fontId="\d+"', f'fontId="{count}"', new)
        self.swap(_STYLES, "</cellXfs>", lambda _: new + "</cellXfs>")
        return self.in_sheet(
            where.sheet, rf'<c r="{where.cell}" s="\d+"', f'<c r="{where.cell}" s="{len(styles)}"'
        )

    def resize_row(self, where, points):
        return self.in_sheet(
            where.sheet, f'<row r="{where.row + 1}"[^>]*>', f'<row r="{where.row + 1}" ht="{points}">'
        )

    def draw(self, where):
        """A text box over a cell of a sheet that has a chart already."""
        drawing = re.search(r"drawings/\w+\.xml", self.parts[_relations_of(self.saved.parts[where.sheet])])[0]
        corners = "".join(
            f"<xdr:{name}><xdr:col>{where.column + step}</xdr:col><xdr:colOff>0</xdr:colOff>"
            f"<xdr:row>{where.row + step}</xdr:row><xdr:rowOff>0</xdr:rowOff></xdr:{name}>"
            for step, name in enumerate(("from", "to"))
        )
        return self.swap(
            f"xl/{drawing}",
            "</xdr:wsDr>",
            f"<xdr:twoCellAnchor>{corners}{_TEXT_BOX}</xdr:twoCellAnchor></xdr:wsDr>",
        )

    def highlight(self, where, look):
        """A conditional format that always holds. `look` is its XML."""
        count = len(re.findall("<dxf[>/]", self.parts[_STYLES]))
        self.parts[_STYLES] = self.parts[_STYLES].replace('<dxfs count="0"/>', "<dxfs></dxfs>")
        self.swap(_STYLES, "</dxfs>", f"<dxf>{look}</dxf></dxfs>")
        rule = f'<cfRule type="expression" dxfId="{count}" priority="1"><formula>1</formula></cfRule>'
        added = f'<conditionalFormatting sqref="{where.cell}">{rule}</conditionalFormatting>'
        return self.in_sheet(where.sheet, "<conditionalFormatting |<pageMargins", added + r"\g<0>")

    def save(self, path):
        with zipfile.ZipFile(path, "w") as archive:
            for name, xml in self.parts.items():
                archive.writestr(name, xml)
        return path
