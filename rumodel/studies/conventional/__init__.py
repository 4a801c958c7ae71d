"""A conventional plant's capacity price under Decree 238."""

from __future__ import annotations

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from rumodel.appraisal.register import in_symbols
from rumodel.core.language import Language
from rumodel.core.messages import as_json
from rumodel.core.report import Report
from rumodel.core.version import __version__
from rumodel.sheets.book import Book, Exportable
from rumodel.studies.conventional.inputs import load_plant
from rumodel.studies.conventional.lines import MODEL, evaluate_plant
from rumodel.studies.conventional.prices import Prices, Working, WorkingStep, citation, price_table
from rumodel.studies.conventional.sheets import build_conventional


def conventional(
    source: str | PathLike[str] | Mapping[str, Any], changes: Mapping[str, Any] | None = None
) -> Conventional:
    """Compute the capacity price of a gas, coal, hydro or nuclear plant under Decree 238.

    Parameters
    ----------
    source : str, path or dict
        The plant's TOML file, or the same tables as a dict. A market series in it may be a pandas Series.
    changes : dict, optional
        Keys to set, as ``--set`` does: ``{"norms.expense_share": 0.8}``.

    Returns
    -------
    Conventional

    Examples
    --------
    The norms here are illustrative.

    >>> plant = {
    ...     "plant": {"type": "gas", "zone": 1, "commissioning_year": 2015},
    ...     "norms": {
    ...         "capex_rub_per_kw": 30_000, "opex_rub_per_kw_month": 80, "expense_share": 0.75,
    ...         "construction_exponent": 1.5, "own_needs_coefficient": 1.033, "base_return": 0.14,
    ...     },
    ...     "market": {"base_rate": 0.085, "price_index": 1},
    ... }
    >>> result = rumodel.conventional(plant)
    >>> result.capacity_price.index[[0, -1]].tolist()
    [2015, 2024]
    >>> round(result.explain("capital")[0].value)  # 30,000 × 1.14 ^ 1.5
    36516
    """
    plant = load_plant(source, changes)
    return Conventional(plant, evaluate_plant(plant))


class Conventional(Prices, Exportable):
    """What `conventional` returns. Every table is a copy.

    Attributes
    ----------
    capacity_price : Series
        By year of the contract, in rub/kW a month.
    lines : DataFrame
        A row for each year of the contract and a column for each line. Money is in rubles per kW.
    notes, warnings : list of str

    Examples
    --------
    >>> norms = dict(capex_rub_per_kw=30_000, opex_rub_per_kw_month=80, expense_share=0.75, base_return=0.14)
    >>> norms.update(construction_exponent=1.5, own_needs_coefficient=1.033, price_index_base_year=2015)
    >>> result = rumodel.conventional({"plant": dict(type="hydro", zone=2, commissioning_year=2015), "norms": norms})
    >>> len(result.lines)  # the years of a hydro plant's contract
    20
    """

    def explain(self, line: str = "capacity_price", year: int | None = None) -> list[WorkingStep]:
        """A figure and all that it rests on, by default in the first year; `pandas.DataFrame` takes the list."""
        return Working.of(self, line, year).steps

    def report(self) -> Report:
        return Report(self.plant.name, [price_table(self).printed()], self.notes, self.warnings)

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
            **as_json(self.notes, self.warnings),
        }
