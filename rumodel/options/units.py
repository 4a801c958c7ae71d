"""The units of the real-option models, whose papers count in euros and yen."""

from rumodel.core import units
from rumodel.core.language import Text
from rumodel.core.units import Unit

EUR = Unit(Text("EUR", "евро"), 0)
EUR_PER_MW = Unit(Text("EUR/MW", "евро/МВт"), 0)
EUR_PER_MWH = Unit(Text("EUR/MWh", "евро/МВт·ч"))
EUR_PER_YEARLY_MWH = Unit(Text("EUR per yearly MWh", "евро на МВт·ч в год"))
YEN = Unit(Text("yen", "иен"), 0)
YEN_PER_KW = Unit(Text("yen/kW", "иен/кВт"), 0)
YEN_PER_KWH = Unit(Text("yen/kWh", "иен/кВт·ч"))
MWH_A_YEAR = Unit(Text("MWh a year", "МВт·ч в год"), 0)
MWH_PER_MW = Unit(Text("MWh/MW a year", "МВт·ч/МВт в год"), 1)
KWH_PER_KW = Unit(Text("kWh/kW a year", "кВт·ч/кВт в год"), 0)
FINE_MW = Unit(units.MW.label, 4)
DURATION = Unit(units.YEARS.label, 1)
CHANGE = Unit(units.RATE.label, 0, percent=True)
PERFORMANCE = Unit(Text("% per yen/kWh", "% на иену/кВт·ч"))
CODE = Unit(Text("code", "код"), 0)

_IN_RUBLES = {
    EUR: units.RUB_BALANCE,
    EUR_PER_MW: Unit(Text("rub/MW", "руб./МВт"), 0),
    EUR_PER_MWH: units.RUB_PER_MWH,
    EUR_PER_YEARLY_MWH: Unit(Text("rub per yearly MWh", "руб. на МВт·ч в год")),
}


def in_currency(unit: Unit, currency: str) -> Unit:
    """The unit as a model that runs in `currency` names it. Nothing is converted."""
    return _IN_RUBLES.get(unit, unit) if currency == "RUB" else unit


def in_millions(unit: Unit) -> Unit:
    return Unit(Text("million {}", "млн {}").format(unit.label), 1, millions=True)


def millions(value: float, unit: Unit) -> Text:
    return Text("{:z,.2f} million {}", "{:z,.2f} млн {}").format(value / 1e6, unit.label)
