"""How cells look. Inputs are blue on yellow, calculations black, pasted values grey."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from rumodel.core import charts
from rumodel.core.language import Language
from rumodel.core.units import Unit

NAVY, GREY, RED, GREEN = charts.NAVY, charts.GREY, charts.RED, charts.GREEN
_THICK = 5  # XlsxWriter's number for such a border


@dataclass(frozen=True)
class Style:
    bold: bool = False
    italic: bool = False
    underline: bool = False
    size: int = 10
    color: str = "#000000"
    fill: str | None = None
    align: str | None = None
    wrap: bool = False
    boxed: bool = False
    rule_above: str | None = None  # the colour of a thin line
    rule_below: str | None = None
    indent: int = 0
    at_top: bool = False
    shrink: bool = False
    gutter: bool = False  # a white edge on the right, between two filled cells
    unit: Unit | None = None
    dash_for_zero: bool = False

    def showing(self, unit: Unit | None) -> Style:
        """This style with a unit's number format."""
        return _showing(self, unit)

    @property
    def number_format(self) -> str:
        if self.unit is None:
            return "General"
        if self.unit.is_date:
            return "yyyy-mm-dd"
        digits = "#,##0" if self.unit.grouped and not self.unit.scientific else "0"
        digits += "." + "0" * self.unit.decimals if self.unit.decimals else ""
        digits += "%" if self.unit.percent else "E+00" if self.unit.scientific else ""
        digits += ",," if self.unit.millions else ""
        return f'{digits};-{digits};"–"' if self.dash_for_zero else digits

    def properties(self, language: Language = "en") -> dict[str, Any]:
        """The style as XlsxWriter takes it."""
        is_russian_date = language == "ru" and self.unit is not None and self.unit.is_date
        number_format = r"dd\.mm\.yyyy" if is_russian_date else self.number_format
        chosen = {
            "font_name": "Calibri",
            "font_size": self.size,
            "font_color": self.color,
            "bold": self.bold,
            "italic": self.italic,
            "underline": self.underline,
            "bg_color": self.fill,
            "align": self.align,
            "valign": "top" if self.at_top else "vcenter",
            "indent": self.indent,
            "shrink": self.shrink,
            "right": _THICK if self.gutter else 0,
            "right_color": "#FFFFFF" if self.gutter else None,
            "text_wrap": self.wrap,
            "border": int(self.boxed),
            "border_color": "#C9CED6" if self.boxed else None,
            "top": int(bool(self.rule_above)),
            "top_color": self.rule_above,
            "bottom": int(bool(self.rule_below)),
            "bottom_color": self.rule_below,
            "num_format": number_format if self.unit else None,
        }
        return {name: value for name, value in chosen.items() if value}


@cache
def _showing(style: Style, unit: Unit | None) -> Style:
    return replace(style, unit=unit, align=style.align or "right")


PLAIN = Style()
BOLD = Style(bold=True)
PARAGRAPH = Style(wrap=True)
TITLE = Style(bold=True, size=15, color=NAVY)
NOTE = Style(italic=True, size=9, color=GREY)
NOTE_PARAGRAPH = replace(NOTE, wrap=True)
QUIET = Style(size=9, color=GREY)
LINK = Style(size=9, color="#1155CC", underline=True)
WARNING = Style(color="#9C4A00", wrap=True)
HEADER = Style(bold=True, color="#FFFFFF", fill=NAVY, wrap=True)
HEADER_RIGHT = replace(HEADER, align="right")
SECTION = Style(bold=True, color=NAVY, fill="#DCE4F2")
CALCULATED = Style(dash_for_zero=True)
RESULT = Style(bold=True, dash_for_zero=True)
INPUT = Style(color="#0000FF", fill="#FFF9DB", boxed=True)
FIXED = Style(color="#444444", fill="#EEEEEE", boxed=True)
VALUE = Style(color="#444444")  # a figure computed in Python and pasted, so not live

GOOD = {"font_color": GREEN}
NOTICE = {"font_color": "#9C4A00", "bg_color": "#FFEFD5"}
BAD = {"font_color": RED, "bg_color": "#FDE7E7", "bold": True}
PAST = {"bg_color": "#E9EBEF"}
