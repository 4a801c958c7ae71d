"""Many projects at once: a ranked comparison and their summed cash flow."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from rumodel.appraisal.appraisal import whole_if_years
from rumodel.appraisal.loading import AnyProject
from rumodel.core.arrays import pd
from rumodel.core.language import Language
from rumodel.core.messages import Message, as_json
from rumodel.core.report import Report
from rumodel.core.version import __version__
from rumodel.readers import Choices
from rumodel.sheets.book import Book, Exportable
from rumodel.studies.portfolio.inputs import Base, as_base
from rumodel.studies.portfolio.members import Member
from rumodel.studies.portfolio.ranking import Sources, rank_projects
from rumodel.studies.portfolio.report import build_report
from rumodel.studies.portfolio.sheets import build_portfolio
from rumodel.studies.portfolio.sums import BadRow, Ranked


def portfolio(
    file: Sources,
    base: AnyProject | Base | None = None,
    *,
    rank_by: str | None = None,
    scheme: str = "capacity",
    sheet: str | None = None,
    encoding: str | None = None,
    separator: str | None = None,
) -> Portfolio:
    """Rank several projects, and sum their values, debt and cash flows.

    Parameters
    ----------
    file : path, DataFrame, project or list
        A CSV or xlsx table or a DataFrame with one project to a row; or projects in any form that
        `rumodel.load` takes; or a list of projects with at most one table among them.
    base : project, optional
        What the table's rows change, as `--set` would. Without it, a row takes the defaults of a project
        file. A row that is another plant never takes the base's metered output, prices or accounts.
    rank_by : str, optional
        An indicator. The default is "value" for project files that all have a valuation date, and else "npv".
    scheme : {"capacity", "premium"}
        The scheme to rank under.
    sheet : str, optional
        The table's sheet in an xlsx file.
    encoding, separator : str, optional
        For a text file that is not in UTF-8, UTF-16 or cp1251, or not divided by tabs, semicolons, bars or commas.

    Returns
    -------
    Portfolio
        Rows of the table that cannot be computed are left out, and listed in its `bad_rows`.

    Examples
    --------
    >>> table = pd.DataFrame({"name": ["Small", "Large"], "capacity_mw": [10, 20]})
    >>> rumodel.portfolio(table, "wind").ranking["name"].tolist()
    ['Large', 'Small']
    """
    choices = Choices(sheet=sheet, encoding=encoding, separator=separator)
    return Portfolio(rank_projects(file, as_base(base), rank_by, scheme, choices))


@dataclass(frozen=True, repr=False, eq=False)
class Portfolio(Exportable):
    """What `rumodel.portfolio` returns. Money is in rubles, and rates are fractions.

    Attributes
    ----------
    ranking : DataFrame
        A row for each project, the best first.
    totals : DataFrame
        By scheme: the NPV and IRR of all projects, the sums at the valuation date, and the lowest DSCR.
    cash_flow : DataFrame
        The summed cash flow, by year and scheme.
    debt, dscr : DataFrame or None
        The summed cover, debt service and debt by year, and the combined DSCR. None if no project has a loan.
    bad_rows : list
        The `row`, `name` and `problem` of each row that was left out.

    Examples
    --------
    >>> totals = rumodel.portfolio(["wind", "solar", "hydro"]).totals
    >>> round(float(totals["capacity"]["npv_sum"]) / 1e6, 1)
    203.8
    """

    ranked: Ranked

    @property
    def ranking(self) -> pd.DataFrame:
        return self.ranked.ranking

    @property
    def totals(self) -> pd.DataFrame:
        return self.ranked.totals

    @property
    def cash_flow(self) -> pd.DataFrame:
        return self.ranked.cash_flow

    @property
    def debt(self) -> pd.DataFrame | None:
        return self.ranked.debt

    @property
    def dscr(self) -> pd.DataFrame | None:
        return self.ranked.dscr

    @property
    def bad_rows(self) -> list[BadRow]:
        return list(self.ranked.bad_rows)

    @property
    def notes(self) -> list[Message]:
        return list(self.ranked.notes)

    @property
    def warnings(self) -> list[Message]:
        return list(self.ranked.warnings)

    def report(self) -> Report:
        return build_report(self.ranked)

    def to_book(self, lang: Language = "en") -> Book:
        return build_portfolio(self.ranked, lang)

    @property
    def input_paths(self) -> list[Path]:
        paths = [
            *(member.project.path for member in self.ranked.members),
            *(file.path for file in self.ranked.files),
        ]
        return [path for path in dict.fromkeys(paths) if path]

    def _content(self) -> dict[str, Any]:
        debt, dscr = self.debt, self.dscr
        return {
            "version": __version__,
            "rank_by": self.ranked.rank_by,
            "scheme": self.ranked.scheme,
            "projects": [self._entry(rank, member) for rank, member in enumerate(self.ranked.members, 1)],
            "bad_rows": [row._asdict() for row in self.bad_rows],
            "capacity_mw": self.ranking["capacity_mw"].sum(),
            "total_capex": self.ranking["total_capex"].sum(),
            "valuation_date": str(self.ranked.dates[0]) if len(self.ranked.dates) == 1 else None,
            "totals": self.totals.to_dict(),
            "cash_flow": self.cash_flow.to_dict(),
            "debt": None
            if debt is None
            else {scheme.name: debt[scheme.name].to_dict() for scheme in self.ranked.schemes},
            "dscr": None if dscr is None else dscr.to_dict(),
            "files": [file.model_dump() for file in self.ranked.files],
            **as_json(self.notes, self.warnings),
        }

    def _entry(self, rank: int, member: Member) -> dict[str, Any]:
        indicators = {
            scheme.name: {
                name: whole_if_years(name, member.figures[scheme[name].name])
                for name in self.ranked.figure_names
            }
            for scheme in self.ranked.schemes
        }
        return {
            "rank": rank,
            **self.ranked.facts(member),
            "indicators": indicators,
            "warnings": member.warnings,
        }
