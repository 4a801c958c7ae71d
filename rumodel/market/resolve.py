"""From the [market] section to yearly values."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from rumodel.core.errors import InputError, naming
from rumodel.core.language import LANGUAGES, Text, translate
from rumodel.core.provenance import SourceFile
from rumodel.market.forecast.plausibility import implausible
from rumodel.market.observed import default_path, file_path
from rumodel.market.paths import Market, MarketPath
from rumodel.market.section import MarketSection, MonthlyLine, SeriesFile, SupplyPoint
from rumodel.market.series.kinds import BASE_RATE, INFLATION, PRICE
from rumodel.market.series.options import ForecastOptions, ReadOptions
from rumodel.market.series.reader import read_with
from rumodel.market.series.remarks import Remarks
from rumodel.market.supply_point import supply_point_path, weighted_prices
from rumodel.market.typed import line_path, table_path
from rumodel.tables import TableFile, read_file

# The market price comes first, since eq. 9 falls back on it.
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
    defaulted = {"electricity_price", "base_rate"} | ({"inflation"} if section.price_index is None else set())
    resolver, warnings, notes = _Resolver(section, years, folder), [], []
    for key in KIND_OF:
        if getattr(section, key) is None and key not in defaulted:
            continue
        remarks = Remarks()
        with naming(f"{origin}: market.{key}"):
            try:
                resolver.paths[key] = resolver.path(key, needed_from.get(key, years.start), remarks)
            except InputError as error:
                raise InputError(as_options_of(key, error.message)) from None
        warnings += [f"market.{key}: " + as_options_of(key, warning) for warning in remarks.warnings]
        notes += [f"market.{key}: " + as_options_of(key, note) for note in remarks.notes]
    return Market(paths=resolver.paths, warnings=warnings, notes=notes, files=list(resolver.files.values()))


@dataclass
class _Resolver:
    section: MarketSection
    years: range
    folder: Path
    paths: dict[str, MarketPath] = field(default_factory=dict)
    files: dict[Path, SourceFile] = field(default_factory=dict)

    def path(self, key: str, first: int, remarks: Remarks) -> MarketPath:
        given, kind = getattr(self.section, key), KIND_OF[key]
        if given is None:
            return default_path(kind, self.section.zone or 1, self.years, first, remarks)
        if isinstance(given, MonthlyLine):
            path = line_path(given, kind, self.years, first)
            remarks.warn(
                *implausible(kind, {year: one for year, one in path.values.items() if year >= first})
            )
            return path

        if isinstance(given, SeriesFile):
            given = given.model_copy(update={"zone": given.zone or self.section.zone})
            series = read_with(self.folder / given.file, kind, given)
            self._keep(series.path, series.sha256)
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
        file = read_file(self.folder / name, sheet)
        self._keep(self.folder / name, file.sha256)
        return file

    def _keep(self, path: Path, sha256: str) -> None:
        self.files[path] = SourceFile(name=path.name, sha256=sha256, path=path)


_FILE_OPTIONS = {"electricity_price": "--prices", "base_rate": "--base-rate", "inflation": "--inflation"}

_NAMES = (key.replace("_", "-") for key in (*ReadOptions.model_fields, *ForecastOptions.model_fields))
_READER_OPTION = re.compile(rf"(?<!\S)--({'|'.join(_NAMES)})\b")


# The reader speaks of `--column`, as `rumodel series` does. For a project's file that is `--prices-column`.


def as_options_of(key: str, message: str) -> Text:
    """The message with each reader option named as it is given for the market input `key`."""

    def renamed(option: re.Match[str]) -> str:
        if key in _FILE_OPTIONS:
            return f"{_FILE_OPTIONS[key]}-{option[1]}"
        return f"market.{key}.{option[1].replace('-', '_')}"

    en, ru = (_READER_OPTION.sub(renamed, translate(message, language)) for language in LANGUAGES)
    return Text(en.replace(" --kind", " the file"), ru.replace(" --kind", " файл"))  # the key is the kind
