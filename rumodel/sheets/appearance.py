"""How a saved sheet shows its cells: their looks, the room that they have, and what is drawn over them."""

from __future__ import annotations

import posixpath
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple
from xml.etree import ElementTree

from rumodel.sheets.references import Area, taken_apart

if TYPE_CHECKING:
    from openpyxl.worksheet.worksheet import Worksheet

POINTS_PER_LETTER = 5.25  # a unit of column width is 7 pixels
_POINTS_PER_PIXEL, _EMU_PER_POINT = 0.75, 12_700
_LAST_COLUMN = 16_384
# The colours of Office's usual theme, by their number.
_THEME = ("FFFFFF", "000000", "E7E6E6", "44546A", "4472C4", "ED7D31", "A5A5A5", "FFC000", "5B9BD5", "70AD47")
_SYMBOL_FONTS = re.compile("dings|dingbats|symbol|marlett|barcode", re.IGNORECASE)
_MOST_INDENT = 4


class Look(NamedTuple):
    """`ink` and `paper` are the lightness of the font and of the fill, from 0 to 1."""

    number_format: str
    size: float
    wraps: bool
    ink: float
    paper: float
    is_defaced: bool  # struck out, turned, repeated, pushed out of its cell or set in symbols

    @classmethod
    def of(cls, cell: Any) -> Look:
        font, fill, layout = cell.font, cell.fill, cell.alignment
        is_defaced = bool(font.strike or _SYMBOL_FONTS.search(font.name or "") or layout.textRotation)
        is_defaced = is_defaced or layout.indent > _MOST_INDENT or layout.horizontal == "fill"
        ink = _lightness(font.color)
        paper = _lightness(fill.fgColor) if getattr(fill, "patternType", None) else None
        return cls(
            cell.number_format,
            float(font.sz or 10),
            bool(layout.wrap_text),
            0.0 if ink is None else ink,
            1.0 if paper is None else paper,
            is_defaced,
        )


class Highlight(NamedTuple):
    """A conditional format. None is what it leaves as it is."""

    areas: list[Area]
    condition: str = ""
    number_format: str | None = None
    ink: float | None = None
    paper: float | None = None
    may_hide: bool = False  # it shows a bar or an icon alone, or is of a kind that openpyxl does not read


class Rectangle(NamedTuple):
    """In points, from the top left corner of the sheet."""

    left: float
    top: float
    right: float
    bottom: float


@dataclass
class Extents:
    """The heights of the rows or the widths of the columns, in points. A hidden one has 0."""

    usual: float
    sizes: dict[int, float]
    _starts: dict[int, float] = field(default_factory=dict)

    def size(self, index: int) -> float:
        return self.sizes.get(index, self.usual)

    def start(self, index: int) -> float:
        if index not in self._starts:
            before = (size - self.usual for other, size in self.sizes.items() if other < index)
            self._starts[index] = index * self.usual + sum(before)
        return self._starts[index]


class Appearance:
    def __init__(self, sheet: Worksheet, archive: zipfile.ZipFile, part: str) -> None:
        self.is_hidden = sheet.sheet_state != "visible"
        self.shows_zeros = sheet.sheet_view.showZeros is not False
        self.rows, self.columns = _rows(sheet), _columns(sheet)
        self.merged = {
            (each.top, each.left): each for merge in sheet.merged_cells.ranges for each in _areas(merge.coord)
        }
        self.print_area: list[Area] | None = _areas(sheet.print_area) if sheet.print_area else None
        self.highlights = [*_highlights(sheet), *_extended_highlights(archive.read(part).decode())]
        self.drawings = [
            box for kind, name in _related(archive, part).values() for box in self._drawn(kind, archive, name)
        ]

    def box(self, row: int, column: int) -> Rectangle:
        """Of a cell, with those that are merged into it."""
        _, top, left, bottom, right = self.merged.get((row, column), ("", row, column, row, column))
        across, down = self.columns.start, self.rows.start
        return Rectangle(across(left), down(top), across(right + 1), down(bottom + 1))

    def _drawn(self, kind: str, archive: zipfile.ZipFile, part: str) -> Iterator[Rectangle]:
        """openpyxl drops shapes and text boxes, so their anchors are read here."""
        if kind == "drawing":
            anchors = ElementTree.fromstring(archive.read(part)).iter()
            yield from (
                self._anchored(each)
                for each in anchors
                if each.tag.endswith(("CellAnchor", "absoluteAnchor"))
            )
        if kind == "vmlDrawing":  # comments and controls. Excel writes it as XML that need not be well formed
            for shape in archive.read(part).decode(errors="replace").split("ObjectType=")[1:]:
                anchor = re.search(r"Anchor>([\d,\s]+)<", shape)
                if anchor and (
                    not shape.startswith('"Note"') or re.search(r"Visible\s*/>|Visible>True", shape)
                ):
                    left, dx, top, dy, right, last_dx, bottom, last_dy = map(int, anchor[1].split(","))
                    corners = (left, dx, top, dy), (right, last_dx, bottom, last_dy)
                    yield Rectangle(
                        *(place for corner in corners for place in self._point(*corner, _POINTS_PER_PIXEL))
                    )

    def _anchored(self, anchor: ElementTree.Element) -> Rectangle:
        def corner(name: str) -> tuple[float, float] | None:
            found = anchor.find("{*}" + name)
            if found is None:
                return None
            column, dx, row, dy = (
                int(found.findtext("{*}" + tag, "0")) for tag in ("col", "colOff", "row", "rowOff")
            )
            return self._point(column, dx, row, dy, 1 / _EMU_PER_POINT)

        def pair(name: str, *keys: str) -> list[float]:
            found = anchor.find("{*}" + name)
            return [0 if found is None else int(found.get(key, 0)) / _EMU_PER_POINT for key in keys]

        left, top = corner("from") or pair("pos", "x", "y")
        width, height = pair("ext", "cx", "cy")
        return Rectangle(left, top, *(corner("to") or (left + width, top + height)))

    def _point(self, column: int, dx: int, row: int, dy: int, scale: float) -> tuple[float, float]:
        return self.columns.start(column) + dx * scale, self.rows.start(row) + dy * scale


def sheet_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    """The name of each sheet's part of the archive."""
    main = next(name for kind, name in _related(archive, "").values() if kind == "officeDocument")
    related = _related(archive, main)
    return {
        sheet.attrib["name"]: related[value][1]
        for sheet in ElementTree.fromstring(archive.read(main)).iterfind("{*}sheets/{*}sheet")
        for key, value in sheet.attrib.items()
        if key.endswith("}id")
    }


def _related(archive: zipfile.ZipFile, part: str) -> dict[str, tuple[str, str]]:
    """The kind and the name of each part that this one refers to, by the id of the reference."""
    from openpyxl.packaging.relationship import get_dependents

    folder, name = posixpath.split(part)
    if (listing := posixpath.join(folder, "_rels", f"{name}.rels")) not in archive.namelist():
        return {}
    return {
        str(each.id): (each.Type.rpartition("/")[2], each.target) for each in get_dependents(archive, listing)
    }


def _rows(sheet: Worksheet) -> Extents:
    usual = sheet.sheet_format.defaultRowHeight or 15.0
    sizes = {
        row - 1: 0.0 if own.hidden else usual if own.height is None else own.height
        for row, own in sheet.row_dimensions.items()
    }
    return Extents(usual, sizes)


def _columns(sheet: Worksheet) -> Extents:
    sizes = {
        column: 0.0 if own.hidden else own.width * POINTS_PER_LETTER
        for own in sheet.column_dimensions.values()
        for column in range((own.min or 1) - 1, min(own.max or 1, _LAST_COLUMN))
    }
    return Extents((sheet.sheet_format.defaultColWidth or 9.0) * POINTS_PER_LETTER, sizes)


def _highlights(sheet: Worksheet) -> Iterator[Highlight]:
    for formatting in sheet.conditional_formatting:
        for rule in formatting.rules:
            font, fill, shown = (getattr(rule.dxf, part, None) for part in ("font", "fill", "numFmt"))
            yield Highlight(
                _areas(str(formatting.sqref)),
                next(iter(rule.formula), ""),
                shown.formatCode if shown and shown.formatCode.lower() != "general" else None,
                _lightness(font.color) if font else None,
                _lightness(getattr(fill, "bgColor", None)),
                any(each is not None and each.showValue is False for each in (rule.dataBar, rule.iconSet)),
            )


def _extended_highlights(xml: str) -> Iterator[Highlight]:
    """Those whose condition reads another sheet are kept in an extension."""
    for rule in xml.split("<x14:conditionalFormatting ")[1:]:
        if "<x14:dxf" in rule and (cells := re.search("<xm:sqref>([^<]+)<", rule)):
            yield Highlight(_areas(cells[1]), may_hide=True)


def _areas(ranges: str) -> list[Area]:
    return taken_apart(ranges, "")[1]


def _lightness(color: Any) -> float | None:
    """None for an automatic colour."""
    from openpyxl.styles.colors import COLOR_INDEX

    if color is None or color.type == "auto" or color.value == "00000000":
        return None
    palette = {"theme": _THEME, "indexed": COLOR_INDEX[:64]}.get(color.type)
    if palette is not None and not 0 <= color.value < len(palette):
        return None
    red, green, blue = bytes.fromhex((color.value if palette is None else palette[color.value])[-6:])
    lightness = (0.299 * red + 0.587 * green + 0.114 * blue) / 255
    return float(lightness + color.tint * (1 - lightness if color.tint > 0 else lightness))
