"""Deadlines to build, FIT and FIP on a lattice, for Japanese solar (Yamada and Matsuhashi, 2017)."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from rumodel.core.language import Language
from rumodel.options.lattice_model.figures import LatticeFigures
from rumodel.options.lattice_model.inputs import SCHEMA
from rumodel.options.lattice_model.sheets import lattice_book
from rumodel.options.lattice_model.study import policy_of, study
from rumodel.options.settings import File
from rumodel.sheets.book import Book


def lattice(file: File = None, changes: Mapping[str, Any] | None = None, **keys: Any) -> LatticeResult:
    """How a deadline to build changes solar investment, and what FIT and FIP buy for their public burden.

    Settings are the paper's base case, then `file`, then `changes` and `keys`: `lattice(period_years=None)`.
    """
    settings = SCHEMA.read(file, {**(changes or {}), **keys})
    outcomes = study(SCHEMA.numbers(settings), settings["period_years"])
    return LatticeResult(settings, outcomes[policy_of(settings)].values, outcomes=outcomes)


class LatticeResult(LatticeFigures):
    def to_book(self, lang: Language = "en") -> Book:
        return lattice_book(self, lang)
