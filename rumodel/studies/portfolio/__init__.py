"""Many projects at once: a ranked comparison and their summed cash flow."""

from __future__ import annotations

from os import PathLike
from pathlib import Path
from typing import Any

from rumodel.appraisal.figures import whole_if_years
from rumodel.core.language import Language
from rumodel.core.report import Report
from rumodel.core.version import __version__
from rumodel.model.scheme import SCHEMES
from rumodel.project.project import reference_project
from rumodel.sheets.book import Book, Exportable
from rumodel.studies.portfolio.inputs import Base
from rumodel.studies.portfolio.ranking import Member, Ranked, rank_projects
from rumodel.studies.portfolio.report import build_report, ranking_rows
from rumodel.studies.portfolio.sheets import build_portfolio


def portfolio(
    file: str | PathLike[str],
    base: Base = reference_project,
    *,
    rank_by: str = "npv",
    scheme: str = "capacity",
    sheet: str | None = None,
) -> Portfolio:
    """Compute and rank the projects of a CSV or xlsx table, one to a row.

    A row changes `base`, a loaded project, as `--set` would. Without one, it starts from the reference
    project of its technology. Rows that cannot be computed are listed in the result's `bad_rows`.
    """
    return Portfolio(**vars(rank_projects(Path(file), base, rank_by, scheme, sheet)))


class Portfolio(Ranked, Exportable):
    """`members` are in order of rank. Money is in rubles, rates are fractions."""

    ranking_rows = ranking_rows

    def report(self) -> Report:
        return build_report(self)

    def to_book(self, lang: Language = "en") -> Book:
        return build_portfolio(self, lang)

    @property
    def input_paths(self) -> list[Path]:
        return [path for path in (self.members[0].project.path, *(one.path for one in self.files)) if path]

    def _content(self) -> dict[str, Any]:
        return {
            "version": __version__,
            "rank_by": self.rank_by,
            "scheme": self.scheme,
            "projects": [self._entry(rank, member) for rank, member in enumerate(self.members, 1)],
            "bad_rows": [row._asdict() for row in self.bad_rows],
            "capacity_mw": self.ranking["capacity_mw"].sum(),
            "total_capex": self.ranking["total_capex"].sum(),
            "totals": self.totals.to_dict(),
            "cash_flow": self.cash_flow.to_dict(),
            "files": [file.model_dump() for file in self.files],
            "notes": self.notes,
            "warnings": self.warnings,
        }

    def _entry(self, rank: int, member: Member) -> dict[str, Any]:
        indicators = {
            scheme.name: {
                name: whole_if_years(name, member.figures[scheme[name].name]) for name in self.indicator_names
            }
            for scheme in SCHEMES
        }
        return {"rank": rank, **self._facts(member), "indicators": indicators, "warnings": member.warnings}
