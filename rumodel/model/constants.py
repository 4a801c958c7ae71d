"""Conversions and tolerances. They are lines, so that no cell formula holds a bare number."""

from rumodel.core.language import Text
from rumodel.core.units import COUNT, FACTOR, TINY, Unit
from rumodel.formula import Input
from rumodel.model.sources import DEFINITION

VALUES: dict[Input, float] = {}


def _constant(name: str, value: float, label: Text, unit: Unit = COUNT) -> Input:
    line = Input(name, label, unit, DEFINITION)
    VALUES[line] = value
    return line


months_per_year = _constant("months_per_year", 12, Text("Months in a year", "Месяцев в году"))
hours_per_year = _constant("hours_per_year", 8760, Text("Hours in a year", "Часов в году"))
kw_per_mw = _constant("kw_per_mw", 1000, Text("kW in a MW", "кВт в МВт"))
half_year = _constant("half_year", 0.5, Text("Half of a year", "Половина года"), FACTOR)
threshold_margin = _constant(
    "threshold_margin",
    1e-12,
    Text("Margin for rounding at a load threshold", "Запас на округление у порога загрузки"),
    TINY,
)
check_tolerance = _constant("check_tolerance", 1e-7, Text("Tolerance of checks", "Допуск проверок"), TINY)
