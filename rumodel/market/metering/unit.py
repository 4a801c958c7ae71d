"""The unit of metered output: energy over a period, mean power, or a running total of energy."""

from __future__ import annotations

import re
from typing import NamedTuple

from rumodel.core.errors import InputError, quoted
from rumodel.core.language import Text
from rumodel.market.metering import vocabulary
from rumodel.market.series.candidates import Candidate
from rumodel.tables.grid import folded, sample
from rumodel.tables.measures import measure_in

_PER_PERIOD = re.compile(r"per period|за период")


class UnitError(InputError):
    """A refusal that another `--unit` may settle."""


class OutputUnit(NamedTuple):
    label: Text
    size: float  # in kWh, or in kW for a mean power
    is_energy: bool = True
    is_cumulative: bool | None = None  # None leaves it to the heading and the figures

    @property
    def name(self) -> Text:
        return (
            Text("cumulative {}", "{} нарастающим итогом").format(self.label)
            if self.is_cumulative
            else self.label
        )


UNITS = (
    OutputUnit(Text("kWh", "кВт·ч"), 1),
    OutputUnit(Text("MWh", "МВт·ч"), 1e3),
    OutputUnit(Text("GWh", "ГВт·ч"), 1e6),
    OutputUnit(Text("Wh", "Вт·ч"), 1e-3),
    OutputUnit(Text("kW", "кВт"), 1, is_energy=False),
    OutputUnit(Text("MW", "МВт"), 1e3, is_energy=False),
    OutputUnit(Text("W", "Вт"), 1e-3, is_energy=False),
)
KWH = UNITS[0]


def unit_asked(text: str) -> OutputUnit:
    """Such as "MWh", "cumulative MWh" or "MWh per period"."""
    unit = unit_named(text)
    if unit is None:
        raise UnitError(Text("--unit {} is not known", "--unit {} не распознан").format(quoted(text)))
    if unit.is_energy and vocabulary.CUMULATIVE.search(folded(text)):
        return unit._replace(is_cumulative=True)
    return unit._replace(is_cumulative=False) if _PER_PERIOD.search(folded(text)) else unit


def unit_stated(source: Candidate) -> OutputUnit | None:
    """By the heading, the cells, or the title. "Turbine 12 kW" may be a rating, so that comes last."""
    in_cells = re.sub(r"[\d.,]", "", " ".join(sample(source.column.cells[source.at[:20]], 20)))
    units = (unit_named(text) for text in (source.column.words, source.words, in_cells, source.context))
    return next(filter(None, units), None) or unit_named(source.words, rated_power=True)


def unit_named(text: str, *, rated_power: bool = False) -> OutputUnit | None:
    measure = measure_in(text, rated_power=rated_power)
    stated = (bool(measure.energy), measure.multiple * (measure.energy or measure.power))
    return next((unit for unit in UNITS if (unit.is_energy, unit.size) == stated), None)
