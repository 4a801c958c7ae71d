"""From the [market] section to yearly values."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING

from rumodel.core.errors import InputError, naming
from rumodel.core.language import Text
from rumodel.core.messages import Message, Option
from rumodel.core.provenance import SourceFile
from rumodel.market import outlook
from rumodel.market.forecast.result import implausible
from rumodel.market.key_rate import key_rate_from_file, refuse_forecast_options, typed_key_rate
from rumodel.market.manual import continued_table, line_path, table_path, with_every_year
from rumodel.market.observed import default_path, file_path
from rumodel.market.paths import Market, MarketPath, finished_paths, recorded, recorded_key_rate
from rumodel.market.section import (
    RECORDED_RATES,
    TABLE_OPTIONS,
    MarketSection,
    MonthlyLine,
    Observed,
    SeriesFile,
    SupplyPoint,
)
from rumodel.market.series.kinds import BASE_RATE, INFLATION, KEY_RATE, PRICE, Kind
from rumodel.market.series.options import METHODS, ReadOptions
from rumodel.market.series.remarks import Remarks
from rumodel.readers import Grid, Questions, table_source, table_sources

if TYPE_CHECKING:  # the readers load only when a file is read
    from rumodel.market.series.result import MarketSeries

# The market price comes first, since eq. 9 falls back on it.
KIND_OF = {
    "electricity_price": PRICE,
    "regulator_price": PRICE,
    "inflation": INFLATION,
    "price_index": INFLATION,
    "base_rate": BASE_RATE,
    "key_rate": KEY_RATE,
}


def resolve_market(
    section: MarketSection,
    *,
    years: range,
    needed_from: Mapping[str, int],
    folder: Path,
    origin: str,
    spare_years: int = 0,
) -> Market:
    """Yearly values over `years`. `folder` anchors relative paths; `origin` names the project file.

    The last `spare_years` are only room for edits, and no warning speaks of them.
    """
    defaulted = {"electricity_price", "base_rate"} | ({"inflation"} if section.price_index is None else set())
    resolver, notes = _Resolver(section, years, years.stop - spare_years, folder), []
    with naming(origin), naming("market.file"):
        warnings = resolver.share_table(defaulted)
    questions = Questions()
    for key in KIND_OF:
        if getattr(section, key) is None and key not in defaulted:
            continue
        if isinstance(getattr(section, key), SupplyPoint) and questions:
            continue  # it rests on the market price
        with questions.gathered(origin):
            resolver.paths[key], remarks = resolver.resolved(key, needed_from.get(key, years.start))
            warnings += remarks.warnings
            notes += remarks.notes
    questions.ask()
    if section.key_rate is None and section.file is not None:
        resolver.paths["key_rate"] = resolver.key_rate_of_table()
    if isinstance(section.price_index, dict) and max(section.price_index) < years[-1] - spare_years:
        flat = Text(
            "the index stays flat after {}, as if inflation were zero",
            "после {} года индекс не растёт, как при нулевой инфляции",
        ).format(max(section.price_index))
        remedy = Text("Give market.inflation instead", "Лучше задайте market.inflation")
        warnings.append(_about("price_index", Message("flat_price_index", flat, remedy)))
    market = Market(
        paths=resolver.paths, warnings=warnings, notes=notes, files=list(dict.fromkeys(resolver.files))
    )
    return _brought_to_timeline(market, section, years)


def extended(market: Market, section: MarketSection, before: range, years: range) -> Market:
    """For a timeline that has grown, with no file read: a line goes on, and any other last figure is held."""
    paths = dict(market.paths)
    for key, path in market.paths.items():
        if path.outlook_from or (last := before[-1]) not in path.values:
            continue
        later = range(before.stop, years.stop)
        values = dict.fromkeys(later, path.values[last])
        if isinstance(given := getattr(section, key), MonthlyLine):
            values = line_path(given, KIND_OF[key], later, later.stop).values
        status = path.status | dict.fromkeys(later, path.status[last])
        paths[key] = path.model_copy(update={"values": path.values | values, "status": status})
    return market.model_copy(update={"paths": paths})


def _brought_to_timeline(market: Market, section: MarketSection, years: range) -> Market:
    """An outlook that starts before the timeline is worked out as far as the timeline's first year."""
    early = {
        key: path
        for key, path in market.paths.items()
        if key in outlook.PATHS and path.outlook_from and path.outlook_from <= years.start
    }
    if not early:
        return market
    before = range(min(min(path.values) for path in early.values()), years.start + 1)
    inflation = early.get("inflation", recorded(INFLATION, 1))
    values = finished_paths(Market(paths={"inflation": inflation} | early), section, before)
    paths = dict(market.paths)
    for key, path in early.items():
        own = {years.start: values.number(outlook.PATHS[key], years.start)}
        paths[key] = path.model_copy(
            update={"values": own, "status": {years.start: "forecast"}, "outlook_from": years.start + 1}
        )
    return market.model_copy(update={"paths": paths})


@dataclass
class _Resolver:
    section: MarketSection
    years: range
    used_before: int
    folder: Path
    from_table: dict[str, SeriesFile] = field(default_factory=dict)
    paths: dict[str, MarketPath] = field(default_factory=dict)
    files: list[SourceFile] = field(default_factory=list)

    def share_table(self, keys: Collection[str]) -> list[Message]:
        """Gives `market.file` to each series that has no key of its own and is named in it. Warns of the others."""
        section = self.section
        wanted = [key for key in KIND_OF if key in keys and getattr(section, key) is None]
        if section.file is None or not wanted:
            return []
        named = self.named_in_table
        self.from_table = {key: self.table for key in wanted if KIND_OF[key] in named}
        if not named and len(wanted) == len(keys):
            finding = Text(
                "no series is headed as a price, inflation, a yield or the key rate",
                "ни один ряд не назван ценой, инфляцией, доходностью или ключевой ставкой",
            )
            raise InputError(Message("no_such_series", finding, place=section.file))
        finding = Text(
            "the figures typed in the project are used, and the whole series in {} is not",
            "взяты значения, введённые в проекте, а ряд из {} не используется вовсе",
        ).format(Path(section.file).name)
        remedy = Text("To take the file's, remove this key", "Чтобы взять ряд из файла, уберите этот ключ")
        typed = [key for key in KIND_OF if KIND_OF[key] in named and isinstance(getattr(section, key), dict)]
        return [
            *(
                _about(key, Message("typed_over_file", finding, remedy))
                for key in typed
                if key != "price_index"
            ),
            *(self._not_in_table(key) for key in wanted if key not in self.from_table),
        ]

    @cached_property
    def table(self) -> SeriesFile:
        options = {key: getattr(self.section, key) for key in TABLE_OPTIONS}
        return SeriesFile(file=self.section.file or "", **options)

    @cached_property
    def named_in_table(self) -> set[Kind]:
        from rumodel.market.series.fields import kinds_named

        try:
            return kinds_named(self._read(self.section.file or "", self.table), self.table)
        except InputError as error:
            in_table = (_as_given_for("electricity_price", one, in_table=True) for one in error.messages)
            raise InputError(*in_table) from None

    def _not_in_table(self, key: str) -> Message:
        finding = Text(
            "{} has no such series, so the recorded figures are used",
            "в {} нет такого ряда, поэтому взяты фактические данные rumodel",
        ).format(Path(self.section.file or "").name)
        return _about(key, Message("not_in_market_table", finding))

    def key_rate_of_table(self) -> MarketPath:
        """Most projects do not use the key rate, so nothing about this row may stop them or be said to them."""
        try:
            if KEY_RATE in self.named_in_table:
                self.from_table["key_rate"] = self.table
                path, said = self.resolved("key_rate", self.years.start)
                return path.model_copy(
                    update={"notes_if_used": said.notes, "warnings_if_used": said.warnings}
                )
            warning = self._not_in_table("key_rate")
        except InputError as error:
            finding = Text(
                "the market table's key rate cannot be read, so the recorded figures are used: ",
                "ключевую ставку из таблицы прогнозов прочитать не удалось, поэтому взяты фактические данные: ",
            )
            cause = error.messages[0]
            warning = cause.changed(finding=finding + cause.finding, severity="warning")
        return recorded_key_rate().model_copy(update={"warnings_if_used": [warning]})

    def resolved(self, key: str, first: int) -> tuple[MarketPath, Remarks]:
        """The path, and what there is to say of it, naming its key and its options."""
        remarks, about = Remarks(), partial(_about, key, in_table=key in self.from_table)
        try:
            path = self.path(key, first, remarks)
        except InputError as error:
            raise InputError(*map(about, error.messages)) from None
        return path, Remarks(list(map(about, remarks.notes)), list(map(about, remarks.warnings)))

    def path(self, key: str, first: int, remarks: Remarks) -> MarketPath:
        given, kind = self.from_table.get(key, getattr(self.section, key)), KIND_OF[key]
        method = self.section.forecast or "outlook"
        past_stands = self.section.past == "recorded" and key in RECORDED_RATES
        if given is None:
            return default_path(kind, self.section.zone or 1, method, self.years, first, remarks)
        if isinstance(given, dict | Observed) and key != "price_index":
            return self._by_year(key, given, first, remarks)
        if kind is KEY_RATE and isinstance(given, SeriesFile):
            refuse_forecast_options(given)
            return key_rate_from_file(self._series(given, kind), self.years, remarks, past_stands=past_stands)
        if isinstance(given, MonthlyLine):
            path = line_path(given, kind, self.years, first)
            used = {year: one for year, one in path.values.items() if first <= year < self.used_before}
            remarks.warn(*implausible(kind, used))
            return path

        if isinstance(given, SeriesFile):
            given = given.model_copy(
                update={"zone": given.zone or self.section.zone, "forecast": given.forecast or method}
            )
            series = self._series(given, kind)
            return file_path(
                series, given, given.zone or 1, self.years, first, remarks, past_stands=past_stands
            )
        if isinstance(given, SupplyPoint):
            given = given.model_copy(update={"zone": given.zone or self.section.zone})
            prices = self._read(given.file, given)
            volumes = self._read(given.volume_file, ReadOptions()) if given.volume_file else None
            from rumodel.market.supply_point import supply_point_path, weighted_prices

            weighted = weighted_prices(given, prices, volumes, remarks)
            return supply_point_path(
                given, weighted, self.paths["electricity_price"], self.years, first, remarks
            )
        return table_path(given, self.years, first)

    def _by_year(
        self, key: str, given: dict[int, float] | Observed, first: int, remarks: Remarks
    ) -> MarketPath:
        kind, holds = KIND_OF[key], key in self.section.hold_last
        table, method = given, None if holds else "outlook"
        if isinstance(table, Observed):
            table = with_every_year(table.observed, remarks)
            asked = self.section.forecast or "outlook"
            method = None if holds and kind is not PRICE and asked not in METHODS else asked
        if kind is KEY_RATE:
            return typed_key_rate(table, self.years, remarks, holds=holds)
        # Before its table the regulator's price is the market's, not the recorded one.
        needed = None if key == "regulator_price" else first
        return continued_table(table, kind, self.section.zone or 1, self.years, needed, remarks, method)

    def _series(self, given: SeriesFile, kind: Kind) -> MarketSeries:
        from rumodel.market.series.result import MarketSeries

        series = MarketSeries.read(table_sources(given.file, "file", self.folder), kind, given)
        self.files += series.files
        is_of_table = given.file == self.section.file and series.months.step == 12
        return replace(series, is_forecast=True) if is_of_table else series

    def _read(self, name: str, options: ReadOptions) -> list[Grid]:
        from rumodel.market.series.downloads import read_grids

        grids = read_grids(table_source(name, "file", self.folder), options.choices)
        self.files += filter(None, [grids[0].source])
        return grids


_FILE_OPTIONS = {
    "electricity_price": "--prices",
    "base_rate": "--base-rate",
    "inflation": "--inflation",
    "key_rate": "--key-rate",
}


def _about(key: str, message: Message, *, in_table: bool = False) -> Message:
    return _as_given_for(key, message, in_table=in_table).at(f"market.{key}")


def _as_given_for(key: str, message: Message, *, in_table: bool) -> Message:
    """With each option as it is given for the series `key`: `column` is `--prices-column` for the prices."""
    options = [
        Option(option.name, option.value, "market", "--market-")
        if in_table and option.name in TABLE_OPTIONS
        else option
        for option in message.options
    ]
    flag = _FILE_OPTIONS[key] + "-" if key in _FILE_OPTIONS else ""
    return message.changed(options=options).under(f"market.{key}", flag)
