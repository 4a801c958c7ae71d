"""The market as the model takes it: yearly values with their status and source, and what a change leaves of them."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection
from functools import cache
from pathlib import PureWindowsPath
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field, field_validator

from rumodel.core.language import Text
from rumodel.core.messages import Message
from rumodel.core.provenance import Record, SourceFile
from rumodel.formula import Evaluation, Input
from rumodel.market import outlook
from rumodel.market.forecast.result import Forecast, Status
from rumodel.market.recorded import recorded_ar1, recorded_series
from rumodel.market.section import RECORDED_RATES, TABLE_OPTIONS, MarketSection, Observed, SeriesFile
from rumodel.market.series.kinds import BASE_RATE, KEY_RATE, Kind
from rumodel.market.series.options import names_in


def not_given(source: Text) -> Message:
    finding = Text("not given, so taken from: {}", "не задано, поэтому взято: {}").format(source)
    return Message("default_market", finding, severity="note")


class MarketPath(Record):
    """One input by year, in rub/kWh or as a fraction."""

    values: dict[int, float]
    status: dict[int, Status]
    source: Text
    forecast: Forecast | None = None
    outlook_from: int | None = None  # from this year on, one that has no value follows the outlook
    persistence: float | None = None
    # Of an input that the user did not ask for: they are worth saying only if the project uses it.
    notes_if_used: list[Message] = Field(default_factory=list)
    warnings_if_used: list[Message] = Field(default_factory=list)

    def status_in(self, year: int) -> Status | None:
        return self.status.get(year, "outlook" if self.outlook_from and year >= self.outlook_from else None)


class Market(Record):
    paths: dict[str, MarketPath]
    warnings: list[Message] = Field(default_factory=list)
    notes: list[Message] = Field(default_factory=list)
    files: list[SourceFile] = Field(default_factory=list)

    @field_validator("paths")
    @classmethod
    def _with_a_key_rate(cls, paths: dict[str, MarketPath]) -> dict[str, MarketPath]:
        """Also for the records of workbooks that were written before there was one."""
        return paths if "key_rate" in paths else paths | {"key_rate": recorded_key_rate()}


@cache
def recorded(kind: Kind, zone: int) -> MarketPath:
    record = recorded_series(kind, zone)
    status: dict[int, Status] = {
        year: "recorded" if year in record.final else "provisional" for year in record.values
    }
    return MarketPath(values=record.values, status=status, source=record.source)


@cache
def recorded_key_rate() -> MarketPath:
    record = recorded(KEY_RATE, 1)
    source = record.source + Text(
        "; other years follow the base rate", "; в другие годы следует за доходностью ДГО"
    )
    note = not_given(source).under("market.key_rate").at("market.key_rate")
    return record.model_copy(
        update={"source": source, "outlook_from": max(record.values) + 1, "notes_if_used": [note]}
    )


def market_inputs(market: Market, section: MarketSection, years: range) -> dict[Input, ArrayLike]:
    """The value of every input of `outlook`; NaN is a blank."""
    none = MarketPath(values={}, status={}, source=Text("", ""))

    def path(key: str) -> MarketPath:
        return market.paths.get(key.removeprefix("market."), none)

    values: dict[Input, Any] = {
        outlook.year: years,
        outlook.real_yield: outlook.REAL_YIELD,
        **{
            line: [path(line.key).values.get(year) for year in years]
            for line in (*outlook.KNOWN, outlook.key_rate)
        },
        **{line: getattr(section, line.name) for line in outlook.ASSUMPTIONS},
        **{line: path(key).outlook_from for key, line in outlook.STARTS.items()},
        **{line: path(key).persistence for key, line in outlook.PERSISTENCE.items()},
        **_key_rate_terms(path("key_rate"), path("base_rate"), years),
    }
    return {line: np.array(value, dtype=float) for line, value in values.items()}


def _key_rate_terms(key_rate: MarketPath, base_rate: MarketPath, years: range) -> dict[Input, float]:
    """A typed base rate has no persistence of its own, and may start after the last key rate."""
    persistence = (
        recorded_ar1(BASE_RATE).persistence if base_rate.persistence is None else base_rate.persistence
    )
    first = next((year for year in years if year in base_rate.values), None)
    gap = 0.0
    if (
        first
        and first not in key_rate.values
        and (earlier := [year for year in key_rate.values if year < first])
    ):
        last = max(earlier)
        base_rates = recorded_series(BASE_RATE).values | base_rate.values
        gap = persistence ** (first - last) * (
            key_rate.values[last] - base_rates.get(last, base_rates[first])
        )
    return {outlook.key_rate_persistence: persistence, outlook.key_rate_first_gap: gap}


def finished_paths(market: Market, section: MarketSection, years: range) -> Evaluation:
    return Evaluation(
        {line.name: value for line, value in market_inputs(market, section, years).items()}, years
    )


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
    if any(getattr(before, key) != getattr(after, key) for key in ("file", *TABLE_OPTIONS, "forecast")):
        keys = {key for key in keys if not isinstance(getattr(after, key), SeriesFile | Observed | None)}
    if before.past != after.past:
        keys -= {
            key for key in RECORDED_RATES if isinstance(getattr(after, key) or after.file, SeriesFile | str)
        }
    keys -= set(before.hold_last) ^ set(after.hold_last)
    if before.zone != after.zone:
        keys -= {"electricity_price", "regulator_price"}
    if "electricity_price" not in keys and hasattr(after.regulator_price, "fuel_growth"):
        keys.discard("regulator_price")  # eq. 9 falls back on the market price
    if (before.inflation, before.price_index) != (after.inflation, after.price_index):
        keys -= {"inflation", "price_index"}
    return keys


def keeping_paths(old: Market, keys: Collection[str], section: MarketSection, resolve: Resolve) -> Market:
    """For the same years: the inputs in `keys` stay as they are, so their files are not needed."""
    # Placeholders for the resolver. Only the market price is looked at again, by eq. 9.
    placeholders = {
        key: old.paths[key].values
        if key == "electricity_price" and hasattr(section.regulator_price, "fuel_growth")
        else 0.0
        for key in keys
    }
    new = resolve(section.model_copy(update=placeholders))
    kept_keys = {f"market.{key}" for key in keys}
    sources = [getattr(section, key) or section for key in keys]
    given = [getattr(source, field, None) for source in sources for field in ("file", "volume_file")]
    named = {PureWindowsPath(name).name for names in given for name in names_in(names)}

    def merged(before: list[Message], now: list[Message]) -> list[Message]:
        kept = [text for text in before if text.key in kept_keys]
        return kept + [text for text in now if text.key not in kept_keys]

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
