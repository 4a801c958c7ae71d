"""Conversions and tolerances. They are lines, so that no cell formula holds a bare number."""

from rumodel.core.language import Text
from rumodel.core.units import COUNT, FACTOR, RATE, RATIO, RUB_PER_KW, RUB_PER_KWH, TINY, Unit
from rumodel.formula import Input
from rumodel.market.section import PRICE_RANGE
from rumodel.model.sources import DEFINITION
from rumodel.project.financing import LARGEST_GAP

VALUES: dict[Input, float] = {}


def _constant(name: str, value: float, label: Text, unit: Unit = COUNT) -> Input:
    line = Input(name, label, unit, DEFINITION)
    VALUES[line] = value
    return line


months_per_year = _constant("months_per_year", 12, Text("Months in a year", "Месяцев в году"))
quarters_per_year = _constant("quarters_per_year", 4, Text("Quarters in a year", "Кварталов в году"))
months_per_quarter = _constant("months_per_quarter", 3, Text("Months in a quarter", "Месяцев в квартале"))
quarter_ends = (
    months_per_quarter,
    _constant("months_to_june_end", 6, Text("Months in two quarters", "Месяцев в двух кварталах")),
    _constant("months_to_september_end", 9, Text("Months in three quarters", "Месяцев в трёх кварталах")),
    months_per_year,
)
hours_per_year = _constant("hours_per_year", 8760, Text("Hours in a year", "Часов в году"))
days_per_year = _constant("days_per_year", 365, Text("Days in a year", "Дней в году"))
kw_per_mw = _constant("kw_per_mw", 1000, Text("kW in a MW", "кВт в МВт"))
half_year = _constant("half_year", 0.5, Text("Half of a year", "Половина года"), FACTOR)
threshold_margin = _constant(
    "threshold_margin",
    1e-12,
    Text("Margin for rounding at a load threshold", "Запас на округление у порога загрузки"),
    TINY,
)
check_tolerance = _constant("check_tolerance", 1e-7, Text("Tolerance of checks", "Допуск проверок"), TINY)
usual_sizing_dscr = _constant(
    "usual_sizing_dscr",
    1.3,
    Text("DSCR for debt capacity, unless one is given", "DSCR для долговой ёмкости, если он не задан"),
    RATIO,
)
# Where the alerts start.
full_loan = _constant(
    "full_loan",
    0.95,
    Text(
        "Share of CAPEX that leaves the owners next to nothing to pay",
        "Доля кредита, при которой собственники почти не вкладываются",
    ),
    RATE,
)
metering_margin = _constant(
    "metering_margin",
    0.25,
    Text(
        "Gap between metered and expected output that raises an alert",
        "Отклонение фактической выработки от ожидаемой для сигнала",
    ),
    RATE,
)
schedule_margin = _constant(
    "schedule_margin",
    LARGEST_GAP,
    Text(
        "Largest gap between a dated schedule and the debt", "Наибольшее расхождение графика с остатком долга"
    ),
    RATE,
)
revenue_margin = _constant(
    "revenue_margin",
    0.05,
    Text(
        "Gap from the stated revenue that raises an alert", "Отклонение от выручки по отчётности для сигнала"
    ),
    RATE,
)
highest_price = _constant(
    "highest_price",
    PRICE_RANGE.high,
    Text("Highest believable price", "Наибольшая правдоподобная цена"),
    RUB_PER_KWH,
)
lowest_capex = _constant(
    "lowest_capex", 1e3, Text("Lowest believable CAPEX", "Наименьшие правдоподобные затраты"), RUB_PER_KW
)
highest_capex = _constant(
    "highest_capex", 1e6, Text("Highest believable CAPEX", "Наибольшие правдоподобные затраты"), RUB_PER_KW
)
