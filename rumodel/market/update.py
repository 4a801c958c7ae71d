"""Resolving a changed [market] section while keeping what did not change: forecasts, and a workbook's edits."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection
from pathlib import PureWindowsPath

from rumodel.core.language import Text
from rumodel.market import Market, MarketPath, MarketSection
from rumodel.market.section import SeriesFile
from rumodel.market.series.options import names_in

Resolve = Callable[[MarketSection], Market]


def with_edit(path: MarketPath, year: int, value: float) -> MarketPath:
    """One year typed over; NaN clears it."""
    values, status = dict(path.values), dict(path.status)
    values[year], status[year] = value, "edited"
    if math.isnan(value):
        del values[year], status[year]
    return path.model_copy(update={"values": values, "status": status})


def unchanged_keys(market: Market, before: MarketSection, after: MarketSection) -> set[str]:
    keys = {key for key in market.paths if getattr(before, key) == getattr(after, key)}
    if any(getattr(before, key) != getattr(after, key) for key in ("file", "sheet", "scenario", "forecast")):
        keys = {key for key in keys if not isinstance(getattr(after, key), SeriesFile | None)}
    if before.zone != after.zone:
        keys -= {"electricity_price", "regulator_price"}
    if "electricity_price" not in keys and hasattr(after.regulator_price, "fuel_growth"):
        keys.discard("regulator_price")  # eq. 9 falls back on the market price
    if (before.inflation, before.price_index) != (after.inflation, after.price_index):
        keys -= {"inflation", "price_index"}
    return keys


def keeping_paths(old: Market, keys: Collection[str], section: MarketSection, resolve: Resolve) -> Market:
    """For the same years: the inputs in `keys` stay as they are, so their files are not needed."""
    # Stand-ins for the resolver. Only the market price is looked at again, by eq. 9.
    stand_ins = {
        key: old.paths[key].values
        if key == "electricity_price" and hasattr(section.regulator_price, "fuel_growth")
        else 0.0
        for key in keys
    }
    new = resolve(section.model_copy(update=stand_ins))
    prefixes = tuple(f"market.{key}:" for key in keys)
    sources = [getattr(section, key) or section for key in keys]
    given = [getattr(source, field, None) for source in sources for field in ("file", "volume_file")]
    named = {PureWindowsPath(name).name for names in given for name in names_in(names)}

    def merged(before: list[Text], now: list[Text]) -> list[Text]:
        kept = [text for text in before if text.startswith(prefixes)]
        return kept + [text for text in now if not text.startswith(prefixes)]

    return Market(
        paths=new.paths | {key: old.paths[key] for key in keys},
        warnings=merged(old.warnings, new.warnings),
        notes=merged(old.notes, new.notes),
        files=[file for file in old.files if file.name in named and file not in new.files] + new.files,
    )


def keeping_edits(old: Market, keys: Collection[str], new: Market) -> Market:
    """For other years: everything is resolved again, and the years that were typed over are put back."""
    paths = dict(new.paths)
    for key in keys:
        edited = [year for year, status in old.paths[key].status.items() if status == "edited"]
        for year in edited:
            paths[key] = with_edit(paths.get(key, old.paths[key]), year, old.paths[key].values[year])
    return new.model_copy(update={"paths": paths})
