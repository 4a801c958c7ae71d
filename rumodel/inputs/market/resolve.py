"""From the [market] section to yearly values."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

from rumodel.errors import InputError
from rumodel.inputs.forecast.plausibility import implausible
from rumodel.inputs.market.paths import Market
from rumodel.inputs.market.recorded import recorded
from rumodel.inputs.market.section import MarketSection, MonthlyLine
from rumodel.inputs.market.typed import line_path, table_path
from rumodel.inputs.series.kinds import BASE_RATE, INFLATION, PRICE
from rumodel.language import Text

KIND_OF = {
    "electricity_price": PRICE,
    "regulator_price": PRICE,
    "inflation": INFLATION,
    "price_index": INFLATION,
    "base_rate": BASE_RATE,
}


def resolve_market(
    section: MarketSection, *, years: range, needed_from: Mapping[str, int], folder: Path, origin: str
) -> Market:
    """Yearly values over `years`. `folder` anchors relative paths; `origin` names the project file."""
    defaulted = {"electricity_price", "base_rate", "inflation" if section.price_index is None else ""}
    paths, warnings = {}, []
    for key, kind in KIND_OF.items():
        given, first = getattr(section, key), needed_from.get(key, years.start)
        if given is None and key not in defaulted:
            continue
        try:
            if isinstance(given, MonthlyLine):
                paths[key] = line_path(given, kind, years)
                used = {year: value for year, value in paths[key].values.items() if year >= first}
                warnings += [f"market.{key}: " + warning for warning in implausible(kind, used)]
            elif isinstance(given, float | dict):
                paths[key] = table_path(given, years, first)
            elif given is None:
                paths[key] = table_path(recorded(kind, section.zone or 1).values, years, first)
            else:
                raise InputError(Text("series files are not read yet", "файлы рядов пока не читаются"))
        except InputError as error:
            raise InputError(f"{origin}: market.{key}: " + error.message) from None
    return Market(paths=paths, warnings=warnings)
