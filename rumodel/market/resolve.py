"""From the [market] section to yearly values."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from rumodel.core.errors import InputError, naming, quoted
from rumodel.core.language import LANGUAGES, Text, translate
from rumodel.core.provenance import SourceFile
from rumodel.market import outlook
from rumodel.market.forecast.result import implausible
from rumodel.market.observed import default_path, file_path
from rumodel.market.paths import Market, MarketPath, finished_paths, recorded
from rumodel.market.section import MarketSection, MonthlyLine, SeriesFile, SupplyPoint
from rumodel.market.series.choice import is_named, listed
from rumodel.market.series.kinds import BASE_RATE, INFLATION, PRICE
from rumodel.market.series.options import ForecastOptions, ReadOptions
from rumodel.market.series.reader import candidates_of, read_with
from rumodel.market.series.remarks import Remarks
from rumodel.market.supply_point import supply_point_path, weighted_prices
from rumodel.market.typed import continued_table, line_path, table_path
from rumodel.tables import TableFile, read_file, table_sources

# The market price comes first, since eq. 9 falls back on it.
KIND_OF = {
    "electricity_price": PRICE,
    "regulator_price": PRICE,
    "inflation": INFLATION,
    "price_index": INFLATION,
    "base_rate": BASE_RATE,
}


def resolve_market(
    section: MarketSection,
    *,
    years: range,
    needed_from: Mapping[str, int],
    folder: Path,
    origin: str,
    format_version: int = 1,
    spare_years: int = 0,
) -> Market:
    """Yearly values over `years`. `folder` anchors relative paths; `origin` names the project file.

    The last `spare_years` are only room for edits, and no warning speaks of them.
    """
    defaulted = {"electricity_price", "base_rate"} | ({"inflation"} if section.price_index is None else set())
    resolver, notes = _Resolver(section, years, years.stop - spare_years, folder, format_version), []
    with naming(f"{origin}: market.file"):
        warnings = resolver.share_table(defaulted)
    for key in KIND_OF:
        if getattr(section, key) is None and key not in defaulted:
            continue
        remarks = Remarks()
        with naming(f"{origin}: market.{key}"):
            try:
                resolver.paths[key] = resolver.path(key, needed_from.get(key, years.start), remarks)
            except InputError as error:
                raise InputError(
                    as_options_of("file" if key in resolver.from_table else key, error.message)
                ) from None
        warnings += [f"market.{key}: " + as_options_of(key, warning) for warning in remarks.warnings]
        notes += [f"market.{key}: " + as_options_of(key, note) for note in remarks.notes]
    if (
        isinstance(section.price_index, dict)
        and format_version > 1
        and max(section.price_index) < years[-1] - spare_years
    ):
        flat = Text(
            "the index stays flat after {}, as if inflation were zero. Give market.inflation instead",
            "после {} года индекс не растёт, как при нулевой инфляции. Лучше задайте market.inflation",
        )
        warnings.append("market.price_index: " + flat.format(max(section.price_index)))
    market = Market(
        paths=resolver.paths, warnings=warnings, notes=notes, files=list(dict.fromkeys(resolver.files))
    )
    return _brought_up(market, section, years)


def _brought_up(market: Market, section: MarketSection, years: range) -> Market:
    """An outlook that starts before the timeline is worked out as far as the timeline's first year."""
    early = {
        key: path
        for key, path in market.paths.items()
        if path.outlook_from and path.outlook_from <= years.start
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
    format_version: int
    from_table: dict[str, SeriesFile] = field(default_factory=dict)
    paths: dict[str, MarketPath] = field(default_factory=dict)
    files: list[SourceFile] = field(default_factory=list)

    def share_table(self, keys: Collection[str]) -> list[Text]:
        """Gives `market.file` to each series that has no key of its own and is named in it. Warns of the others."""
        section = self.section
        wanted = [key for key in KIND_OF if key in keys and getattr(section, key) is None]
        if section.file is None or not wanted:
            return []
        given = SeriesFile(file=section.file, sheet=section.sheet, scenario=section.scenario)
        try:
            found = candidates_of(self._read(section.file, section.sheet), given)
        except InputError as error:
            raise InputError(as_options_of("file", error.message)) from None
        self.from_table = {key: given for key in wanted if is_named(found, KIND_OF[key])}
        if not self.from_table and len(wanted) == len(keys):
            problem = Text(
                "{}: no series is headed as a price, inflation or a yield. Found: {}",
                "{}: ни один ряд не назван ценой, инфляцией или доходностью. Найдены: {}",
            )
            raise InputError(problem.format(section.file, listed(found)))
        if section.scenario and not any(one.scenario for one in found):
            raise InputError(
                Text(
                    "{}: names no scenarios, but {} is asked for",
                    "{}: сценариев в таблице нет, а запрошен {}",
                ).format(section.file, quoted(section.scenario))
            )
        lacking = Text(
            "{} has no such series, so the recorded figures are used",
            "в {} нет такого ряда, поэтому взяты фактические данные rumodel",
        )
        return [
            f"market.{key}: " + lacking.format(Path(section.file).name)
            for key in wanted
            if key not in self.from_table
        ]

    def path(self, key: str, first: int, remarks: Remarks) -> MarketPath:
        given, kind = self.from_table.get(key, getattr(self.section, key)), KIND_OF[key]
        method = self.section.forecast or ("auto", "outlook")[self.format_version > 1]
        if given is None:
            return default_path(kind, self.section.zone or 1, method, self.years, first, remarks)
        if isinstance(given, dict) and self.format_version > 1 and key in outlook.PATHS:
            # Before its table the regulator's price is the market's, not the recorded one.
            needed = min(given) if key == "regulator_price" else first
            return continued_table(given, kind, self.section.zone or 1, self.years, needed, remarks)
        if isinstance(given, MonthlyLine):
            path = line_path(given, kind, self.years, first)
            used = {year: one for year, one in path.values.items() if first <= year < self.used_before}
            remarks.warn(*implausible(kind, used))
            return path

        if isinstance(given, SeriesFile):
            given = given.model_copy(
                update={"zone": given.zone or self.section.zone, "forecast": given.forecast or method}
            )
            series = read_with(table_sources(given.file, "file", self.folder), kind, given)
            self.files += series.files
            return file_path(series, given, given.zone or 1, self.years, first, remarks)
        if isinstance(given, SupplyPoint):
            given = given.model_copy(update={"zone": given.zone or self.section.zone})
            prices = self._read(given.file, given.sheet)
            volumes = self._read(given.volume_file, None) if given.volume_file else prices
            weighted = weighted_prices(given, prices, volumes, remarks)
            return supply_point_path(
                given, weighted, self.paths["electricity_price"], self.years, first, remarks
            )
        return table_path(given, self.years, first)

    def _read(self, name: str, sheet: str | None) -> TableFile:
        file = read_file(name, sheet, self.folder)
        self.files.append(file.source_file)
        return file


_FILE_OPTIONS = {"electricity_price": "--prices", "base_rate": "--base-rate", "inflation": "--inflation"}

_NAMES = (key.replace("_", "-") for key in (*ReadOptions.model_fields, *ForecastOptions.model_fields))
_READER_OPTION = re.compile(rf"(?<!\S)--({'|'.join(_NAMES)})\b")


# The reader speaks of `--column`, as `rumodel series` does. For a project's file that is `--prices-column`.


def as_options_of(key: str, message: str) -> Text:
    """The message with each reader option named as it is given for the market input `key`."""

    def renamed(option: re.Match[str]) -> str:
        name = option[1].replace("-", "_")
        if key == "file":
            shared = option[1] in ("sheet", "scenario")
            return f"--market-{option[1]}" if shared else f"market.SERIES = {{ file = …, {name} = … }}"
        if key in _FILE_OPTIONS:
            return f"{_FILE_OPTIONS[key]}-{option[1]}"
        return f"market.{key}.{name}"

    en, ru = (_READER_OPTION.sub(renamed, translate(message, language)) for language in LANGUAGES)
    return Text(en.replace(" --kind", " the file"), ru.replace(" --kind", " файл"))  # the key is the kind
