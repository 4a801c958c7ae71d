"""Native charts in one house style."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from rumodel.core.language import Language, printable, translate
from rumodel.core.units import MILLION_RUB
from rumodel.sheets.styles import NAVY, PALETTE

ChartKind = Literal["line", "column", "stacked_column", "bar", "area", "stacked_area", "scatter"]

IN_MILLIONS = "#,##0,,"

_TYPES: dict[ChartKind, dict[str, str]] = {
    "line": {"type": "line"},
    "column": {"type": "column"},
    "stacked_column": {"type": "column", "subtype": "stacked"},
    "bar": {"type": "bar"},
    "area": {"type": "area"},
    "stacked_area": {"type": "area", "subtype": "stacked"},
    "scatter": {"type": "scatter", "subtype": "straight_with_markers"},
}
FONT = {"name": "Calibri", "size": 9, "color": "#333333", "bold": False}


@dataclass(frozen=True)
class Series:
    """`x` and `y` come from `Sheet.span`. `kind` draws this series differently from the rest of its chart."""

    name: str
    x: str
    y: str
    color: str | None = None
    dashed: bool = False
    markers: bool = False
    joined: bool = True
    kind: ChartKind | None = None
    options: Mapping[str, Any] = field(default_factory=dict)  # passed to XlsxWriter's add_series


@dataclass(frozen=True)
class Axis:
    title: str = ""
    number_format: str | None = None
    options: Mapping[str, Any] = field(default_factory=dict)  # passed to XlsxWriter's set_x_axis, set_y_axis


def in_millions(**options: Any) -> Axis:
    return Axis(MILLION_RUB.label, IN_MILLIONS, options)


SLANTED_YEARS = Axis(number_format="0", options={"num_font": FONT | {"rotation": -45}})


def height_of(rows: int) -> int:
    """In pixels, of a chart that fills so many rows but for a gap."""
    return 18 * rows - 10


@dataclass(frozen=True)
class Chart:
    kind: ChartKind
    title: str
    series: Sequence[Series]
    x: Axis = Axis()
    y: Axis = Axis()
    width: int = 560  # pixels
    height: int = 320
    hidden_in_legend: Sequence[int] = ()

    def draw(self, workbook: Any, language: Language) -> Any:
        drawn: dict[ChartKind, Any] = {self.kind: workbook.add_chart(_TYPES[self.kind])}
        for position, series in enumerate(self.series):
            kind = series.kind or self.kind
            if kind not in drawn:
                drawn[kind] = workbook.add_chart(_TYPES[kind])
                drawn[self.kind].combine(drawn[kind])
            color = series.color or PALETTE[position % len(PALETTE)]
            drawn[kind].add_series(_series_options(series, kind, color, language))
        chart = drawn[self.kind]
        title_font = FONT | {"size": 11, "bold": True, "color": NAVY}
        chart.set_title({"name": _caption(self.title, language), "name_font": title_font})
        chart.set_x_axis(_axis_options(self.x, language, gridlines=self.kind == "bar"))
        chart.set_y_axis(_axis_options(self.y, language, gridlines=self.kind != "bar"))
        legend = {"position": "bottom", "font": FONT, "delete_series": list(self.hidden_in_legend)}
        chart.set_legend(legend if len(self.series) > 1 else {"none": True})
        chart.set_chartarea({"border": {"color": "#D9DDE3"}})
        chart.set_size({"width": self.width, "height": self.height})
        return chart


def _caption(text: str, language: Language) -> str:
    # XlsxWriter takes a caption that looks like Sheet!A1 for a reference.
    return printable(translate(text, language)).replace("!", "! ").rstrip()


def _series_options(series: Series, kind: ChartKind, color: str, language: Language) -> dict[str, Any]:
    options: dict[str, Any] = {
        "name": _caption(series.name, language),
        "categories": "=" + series.x,
        "values": "=" + series.y,
    }
    if kind in ("line", "scatter"):
        line = {"color": color, "width": 1.75, "dash_type": "dash" if series.dashed else "solid"}
        marker = {"type": "circle", "size": 4, "fill": {"color": color}, "border": {"color": color}}
        options["line"] = line if series.joined else {"none": True}
        options["marker"] = marker if series.markers else {"type": "none"}
    else:
        options |= {"fill": {"color": color}, "border": {"none": True}, "gap": 40}
    return options | dict(series.options)


def _axis_options(axis: Axis, language: Language, *, gridlines: bool) -> dict[str, Any]:
    options: dict[str, Any] = {
        "name": _caption(axis.title, language) or None,
        "name_font": dict(FONT),
        "num_font": dict(FONT),
        "label_position": "low",
        "line": {"color": "#9AA1AC"},
        "major_gridlines": {"visible": gridlines, "line": {"color": "#E5E7EB", "width": 0.5}},
    }
    if axis.number_format:
        options["num_format"] = axis.number_format
    return options | dict(axis.options)
