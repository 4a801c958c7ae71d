"""What a chart shows, apart from what draws it. The workbook and `plot` both draw from these descriptions."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, Protocol

from rumodel.core.language import Text, join
from rumodel.core.units import YEAR, Unit, shown_unit

NAVY, TEAL, ORANGE, GREY, RED, GREEN = "#1F3864", "#1B8A8F", "#E07B28", "#6B7280", "#C00000", "#2E7D32"
PURPLE = "#7E57C2"
PALETTE = (NAVY, ORANGE, TEAL, RED, GREEN, PURPLE, GREY, "#C9A400", "#4FA3E0", "#8D5A3B")
TEXT_COLOR, AXIS_COLOR, GRID_COLOR = "#333333", "#9AA1AC", "#E5E7EB"


class Linked(Protocol):
    """A figure that a workbook keeps live, such as `Live`. The formula names the sheet of each of its cells."""

    @property
    def formula(self) -> str: ...

    @property
    def value(self) -> str | float | None: ...


# Among a series' figures, whatever is not a finite number is a gap: None, NaN, or text such as "n/a".
Point = Linked | str | float | None
Kind = Literal["line", "scatter", "column", "stacked_column", "histogram", "bar", "tornado", "waterfall"]
LINE_WIDTHS = {"none": 0.0, "solid": 1.75, "dashed": 1.75, "thin": 1.0, "broad": 5.0}  # in points


@dataclass(frozen=True)
class Series:
    """Figures `y` at the years, names or numbers `x`. Outside a scatter chart, all series have the same `x`."""

    name: str | Linked
    x: Sequence[Point]
    y: Sequence[Point]
    color: str | None = None
    line: Literal["solid", "dashed", "thin", "broad", "none"] = (
        "solid"  # a broad line is pale, to go under others
    )
    markers: bool = False
    as_line: bool = False  # over the columns of a column chart
    in_legend: bool = True
    label: Literal["left", "right", "above"] | None = None  # the name stands beside each point, on that side


@dataclass(frozen=True)
class Reference:
    """A dashed line across the chart at one value of an axis, such as a covenant or a mean.

    Bar charts take none. On the x axis it needs numbers there: a scatter chart or a histogram.
    """

    name: str | Linked
    value: Point
    axis: Literal["x", "y"] = "y"
    color: str = RED


@dataclass(frozen=True)
class Interval:
    """A range around the series of a line chart, at the same `x`."""

    name: str
    low: Sequence[Point]
    high: Sequence[Point]


@dataclass(frozen=True)
class Axis:
    """An axis of names has no unit. Limits are in the unit as it is held; rubles are shown in millions."""

    unit: Unit | None = None
    title: str = ""
    low: float | None = None
    high: float | None = None
    step: float | None = None
    hidden: bool = False

    @property
    def caption(self) -> Text:
        """The title and the unit, unless the numbers say it themselves."""
        unit = self.unit and shown_unit(self.unit)
        parts = [self.title, unit.label if unit and unit.suffix else ""]
        return join(", ", filter(None, parts))

    def number_style(self, numbers: Iterable[float]) -> Unit | None:
        """The unit with just the decimals that tell the ticks among these numbers apart."""
        if self.unit is None or self.unit == YEAR:
            return self.unit
        unit = shown_unit(self.unit)
        scale = 100 if unit.percent else 1e-6 if unit.millions else 1
        ends = [end for end in (*numbers, self.low, self.high) if end is not None and math.isfinite(end)]
        spread = max(ends, default=0) - min(ends, default=0) or max(map(abs, ends), default=0)
        if self.step:
            decimals = len(f"{self.step * scale:f}".rstrip("0").partition(".")[2])
        elif spread:
            decimals = math.ceil(-math.log10(spread * scale / _MOST_TICKS) - 1e-9)
        else:
            decimals = unit.decimals
        return Unit(unit.label, min(max(decimals, 0), 6), unit.percent, unit.grouped, millions=unit.millions)


_MOST_TICKS = 10


@dataclass(frozen=True)
class Chart:
    """`name` is what `result.plot` takes. `x` is the axis of the series' `x`, also where bars run sideways.

    Bars and a tornado read from the top down. A histogram's `x` are the middles of equal bins, and its series are
    stacked. A waterfall has one series: the points at the positions `totals` stand on zero, the others are steps.

    A `bare` chart is unseen in a workbook until it has figures: it has no frame, value axis or legend, and its
    first series shows its figures as labels. Give it a linked title and `x` that are empty text until then.
    """

    name: str
    kind: Kind
    title: str | Linked
    series: Sequence[Series]
    x: Axis = Axis()
    y: Axis = Axis()
    references: Sequence[Reference] = ()
    intervals: Sequence[Interval] = ()
    totals: Collection[int] = ()
    bare: bool = False

    def __post_init__(self) -> None:
        rows = [series.y for series in self.series] + [
            end for one in self.intervals for end in (one.low, one.high)
        ]
        is_ragged = self.kind != "scatter" and len({len(row) for row in rows}) > 1
        if is_ragged or any(len(series.x) != len(series.y) for series in self.series):
            raise ValueError(f"chart {self.name}: the series differ in length")

    @property
    def has_figures(self) -> bool:
        return any(not math.isnan(figure) for series in self.series for figure in numbers(series.y))

    @property
    def has_legend(self) -> bool:
        return len(self.series) + len(self.references) + len(self.intervals) > 1

    def color_of(self, position: int) -> str:
        return self.series[position].color or PALETTE[position % len(PALETTE)]

    def extent(self, axis: Literal["x", "y"]) -> list[float]:
        """The numbers that the axis must reach."""
        points = [point for series in self.series for point in getattr(series, axis)]
        points += [reference.value for reference in self.references if reference.axis == axis]
        if axis == "y":
            points += [point for interval in self.intervals for point in (*interval.low, *interval.high)]
            points += [] if self.kind in ("line", "scatter") else [0.0]
        return [number for number in numbers(points) if not math.isnan(number)]


def value_of(point: Point) -> str | float | None:
    return getattr(point, "value", point)  # type: ignore[arg-type]


def formula_of(point: Point) -> str | None:
    return getattr(point, "formula", None)


def numbers(points: Iterable[Point]) -> list[float]:
    """NaN for each gap."""
    values = map(value_of, points)
    return [
        math.nan if value is None or isinstance(value, str) or math.isinf(value) else float(value)
        for value in values
    ]


class WaterfallBar(NamedTuple):
    start: float
    end: float
    color: str


def waterfall_bars(chart: Chart) -> list[WaterfallBar]:
    """A step that does not exist counts as none."""
    bars, level = [], 0.0
    for position, figure in enumerate(numbers(chart.series[0].y)):
        size = 0.0 if math.isnan(figure) else figure
        if position in chart.totals:
            bars.append(WaterfallBar(0.0, size, NAVY))
        else:
            bars.append(WaterfallBar(level, level + size, TEAL if size >= 0 else ORANGE))
        level = bars[-1].end
    return bars


def waterfall_labels(chart: Chart) -> list[Text]:
    """The figure over each bar; a step has its sign."""
    assert chart.y.unit is not None
    unit = shown_unit(chart.y.unit)
    return [
        ("+" if figure > 0 and position not in chart.totals else "") + unit.show(figure)
        for position, figure in enumerate(numbers(chart.series[0].y))
    ]
