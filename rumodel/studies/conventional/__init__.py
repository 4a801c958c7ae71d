"""A conventional plant's capacity price under Decree 238."""

from __future__ import annotations

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from rumodel.appraisal.register import in_symbols
from rumodel.core.language import Language
from rumodel.core.report import Report, Table
from rumodel.core.version import __version__
from rumodel.sheets.book import Book, Exportable
from rumodel.studies.conventional.inputs import load_plant
from rumodel.studies.conventional.lines import MODEL, evaluate_plant
from rumodel.studies.conventional.prices import Prices
from rumodel.studies.conventional.report import Step, citation, price_rows, working
from rumodel.studies.conventional.sheets import build_conventional


def conventional(
    source: str | PathLike[str] | Mapping[str, Any], changes: Mapping[str, Any] | None = None
) -> Conventional:
    """The Decree 238 capacity price of the plant in a TOML file or a dict. `changes` work as `--set` does."""
    plant = load_plant(source, changes)
    return Conventional(plant, evaluate_plant(plant))


class Conventional(Prices, Exportable):
    """Everything is per kW; the price is in rubles a month."""

    price_rows = price_rows

    def explain(self, line: str = "capacity_price", year: int | None = None) -> list[Step]:
        """A figure and all that it rests on, by default in the first year; `pandas.DataFrame` takes the list."""
        return working(self.values, line, self.plant.contract.start if year is None else year)

    def report(self) -> Report:
        header, *rows = self.price_rows()
        return Report(self.plant.name, [Table(header, rows)], self.notes, self.warnings)

    def to_book(self, lang: Language = "en") -> Book:
        return build_conventional(self, lang).book

    @property
    def input_paths(self) -> list[Path]:
        return self.plant.input_paths

    def _content(self) -> dict[str, Any]:
        return {
            "name": self.plant.name,
            "version": __version__,
            "capacity_price": self.capacity_price.to_dict(),
            "values": {line.name: self.values.number(line) for line in MODEL if not line.yearly},
            "lines": self.lines.to_dict(),
            "formulas": {
                line.name: {
                    "unit": line.unit.label,
                    "source": citation(line),
                    "formula": in_symbols(MODEL.defined(line)),
                }
                for line in self.calculated
            },
            "rule_overrides": [override._asdict() for override in self.plant.rule_overrides],
            "files": [file.model_dump() for file in self.plant.market.files],
            "notes": self.notes,
            "warnings": self.warnings,
        }
