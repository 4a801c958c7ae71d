"""The unit of a price or a yield: from `--unit`, else the heading, else a size that leaves no doubt."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from rumodel.core import units
from rumodel.core.arrays import Floats
from rumodel.core.errors import InputError, quoted
from rumodel.core.language import Text, number
from rumodel.market.series.kinds import BASE_RATE, PRICE, Kind
from rumodel.market.series.remarks import Remarks
from rumodel.tables.measures import measure_in, parse_measure


@dataclass(frozen=True)
class Scale:
    name: str
    label: Text
    divisor: float
    usual: tuple[float, float] | None = None  # a typical value in here needs no heading


_KOPECKS_PER_KWH = Scale("kop/kWh", Text("kopecks/kWh", "коп./кВт·ч"), 100)
_THOUSANDS_PER_MWH = Scale("thousand rub/MWh", Text("thousand rub/MWh", "тыс. руб./МВт·ч"), 1)
_RUBLES_PER_MWH = Scale("rub/MWh", units.RUB_PER_MWH.label, 1000, (200, 20_000))
_RUBLES_PER_KWH = Scale("rub/kWh", units.RUB_PER_KWH.label, 1, (0.1, 20))
SCALES: dict[Kind, tuple[Scale, ...]] = {
    PRICE: (_KOPECKS_PER_KWH, _THOUSANDS_PER_MWH, _RUBLES_PER_MWH, _RUBLES_PER_KWH),
    BASE_RATE: (  # named as a Measure marks them
        Scale("bp", Text("basis points", "базисные пункты"), 10_000),
        Scale("percent", Text("percent", "проценты"), 100, (1, 60)),
        Scale("fraction", Text("fraction", "доли единицы"), 1, (0.005, 0.35)),
    ),
}
# In rub/kWh or as a fraction: where a series' typical value must lie, and where any single value must.
_TYPICAL = {PRICE: (0.05, 50), BASE_RATE: (0.003, 1.5)}
_WIDEST_SPREAD = 300  # a misread thousands mark makes it about 1,000
POSSIBLE = {PRICE: (-5, 200), BASE_RATE: (-0.05, 3)}


def typical(values: Floats) -> float:
    """The median size, zeros aside."""
    sizes = np.abs(values[:: max(1, len(values) // 20_001) | 1])
    sizes = sizes[sizes > 0]
    return float(np.median(sizes)) if len(sizes) else 0.0


def scale_asked(kind: Kind, unit: str) -> Scale:
    if scale := _named(kind, unit):
        return scale
    raise InputError(unknown_unit(unit, [one.name for one in SCALES[kind]]))


def unknown_unit(unit: str, known: list[str]) -> Text:
    return Text("--unit {} is not known. Use one of: {}", "--unit {} не распознан. Допустимы: {}").format(
        quoted(unit), ", ".join(known)
    )


def could_be(kind: Kind, values: Floats, scale: Scale | None) -> bool:
    """Whether numbers as typed are all of a believable size, in `scale` or in any usual one."""
    sizes = np.abs(values[values != 0])
    if not len(sizes) or sizes.max() > _WIDEST_SPREAD * sizes.min():
        return False
    return _fits(kind, typical(values), scale) if scale else bool(_by_size(kind, typical(values)))


def scale_stated(kind: Kind, texts: list[str]) -> Scale | None:
    """From the first of the texts, nearest first, that names a unit."""
    return next(filter(None, (_named(kind, text) for text in texts)), None)


def advice_on_unit(kind: Kind, values: Floats) -> Text:
    """It offers only the units in which the values are believable."""
    fitting = [one for one in SCALES[kind] if _fits(kind, typical(values), one)]
    if not fitting:
        return Text("choose another --column", "выберите другой --column")
    names = " | ".join(one.name for one in [one for one in fitting if one.usual] or fitting)
    return Text("give --unit {}, or another --column", "задайте --unit {} или другой --column").format(names)


def settle_scale(kind: Kind, values: Floats, stated: Scale | None, asked: bool, remarks: Remarks) -> Scale:
    size = typical(values)
    if stated is None:
        if not (scale := _by_size(kind, size)):
            raise InputError(
                Text(
                    "the unit is not stated, and values of about {} do not show it: {}",
                    "единица не указана, а по значениям около {} её не понять: {}",
                ).format(number(size), advice_on_unit(kind, values))
            )
        remarks.note(
            Text(
                "the unit is not stated; values of about {} are taken as {}",
                "единица не указана; значения около {} приняты за {}",
            ).format(number(size, ",.4g"), scale.label)
        )
        return scale
    if not _fits(kind, size, stated):
        problem = Text(
            "values of about {} cannot be in {}: {}", "значения около {} не могут иметь единицу «{}»: {}"
        ).format(number(size, ",.10g" if size > 1e5 else ",.4g"), stated.label, advice_on_unit(kind, values))
        if not asked or size / stated.divisor > POSSIBLE[kind][1]:
            raise InputError(problem)
        remarks.warn(problem)
    return stated


def _named(kind: Kind, text: str) -> Scale | None:
    measure = parse_measure(text) or measure_in(text)
    if kind is not PRICE:
        return next((scale for scale in SCALES[kind] if scale.name in measure.marks), None)
    if 0 < measure.money < 1:
        return _KOPECKS_PER_KWH
    per = measure.energy or measure.power  # "руб./МВт" is often written for rub/MWh
    if per == 1000:
        return _THOUSANDS_PER_MWH if measure.money and measure.multiple == 1000 else _RUBLES_PER_MWH
    return _RUBLES_PER_KWH if per == 1 else None


def _fits(kind: Kind, size: float, scale: Scale) -> bool:
    return _TYPICAL[kind][0] <= size / scale.divisor <= _TYPICAL[kind][1]


def _by_size(kind: Kind, size: float) -> Scale | None:
    return next((one for one in SCALES[kind] if one.usual and one.usual[0] <= size <= one.usual[1]), None)
