"""`rumodel.run` and its result."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np

from rumodel.appraisal.figures import Appraisal, appraise, indicator_names
from rumodel.appraisal.loading import AnyProject, as_project
from rumodel.appraisal.report import build_report, indicator_rows
from rumodel.appraisal.workbook import build_workbook
from rumodel.core.deferred import pd
from rumodel.core.language import Language, Text
from rumodel.core.report import Report
from rumodel.core.version import __version__
from rumodel.model import given
from rumodel.model.scheme import SCHEMES
from rumodel.sheets.book import Book
from rumodel.sheets.result import Exportable


def run(project: AnyProject) -> Result:
    """Compute a project under the capacity mechanism and under the feed-in premium."""
    appraisal = appraise(as_project(project))
    result = Result(appraisal.project, appraisal.values)
    vars(result).update(vars(appraisal))  # with what has been computed already
    return result


class Result(Appraisal, Exportable):
    """Tables have a row for each year and a column for each line. Money is in rubles, rates are fractions."""

    def indicator_rows(self) -> list[list[Text]]:
        return indicator_rows(self)

    def report(self) -> Report:
        return build_report(self)

    def to_book(self, lang: Language = "en") -> Book:
        return build_workbook(self, lang).book

    @property
    def input_paths(self) -> list[Path]:
        return self.project.input_paths

    def _content(self) -> dict[str, Any]:
        scenarios, grid, asked = self.scenarios, self.grid, self.project.settings
        cases: dict[str, Any] = {"scenarios": {}, "grid": None}
        if scenarios is not None:
            for case in self.cases.scenarios:
                own = scenarios.xs(case.name, axis="columns").loc[
                    [*indicator_names([self.project, case.project]), "lcoe"]
                ]
                cases["scenarios"][case.name] = {
                    "changes": asked.scenarios[case.name],
                    "indicators": _plain_indicators(own),
                }
        if grid is not None:
            axes = {"rows": grid.index, "columns": grid[SCHEMES[0].name].columns}
            cases["grid"] = {name: {"key": axis.name, "values": axis} for name, axis in axes.items()}
            cases["grid"] |= {
                "indicator": self.cases.indicator,
                "values": {scheme.name: grid[scheme.name].to_numpy() for scheme in SCHEMES},
            }
        return {
            "name": self.project.name,
            "version": __version__,
            "valuation_date": asked.valuation and str(asked.valuation.date),
            "indicators": _plain_indicators(self.indicators),
            **cases,
            "feed_in_premium": self.feed_in_premium,
            "average_bid_capex_rub_per_kw": self.values.number(given.average_bid),
            "values": {line.name: self.values.number(line) for line in self.whole_model if not line.yearly},
            "lines": self.lines.to_dict(),
            "spider": {scheme.name: dict(self.spider.xs(scheme.name).T.items()) for scheme in SCHEMES},
            "spider_indicator": self.headline,
            "rule_overrides": [override._asdict() for override in self.project.rule_overrides],
            "files": [file.model_dump() for file in self.project.files],
            "notes": self.notes,
            "warnings": self.warnings,
        }


def _plain_indicators(table: pd.DataFrame | pd.Series[float]) -> dict[Any, Any]:
    indicators: dict[Any, Any] = table.to_dict()
    for figures in indicators.values():
        figures |= {name: int(figures[name]) for name in ("dpp", "payback") if np.isfinite(figures[name])}
    return indicators
