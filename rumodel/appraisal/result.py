"""`rumodel.run` and its result."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from rumodel.appraisal.appraisal import (
    Appraisal,
    checked_values,
    indicator_names,
    indicator_table,
    whole_if_years,
)
from rumodel.appraisal.covenant import dscr_tests
from rumodel.appraisal.edited_table import edited_table
from rumodel.appraisal.loading import AnyProject, as_project
from rumodel.appraisal.report import build_report
from rumodel.appraisal.workbook import build_workbook
from rumodel.core.arrays import pd
from rumodel.core.language import Language
from rumodel.core.messages import as_json
from rumodel.core.report import Report
from rumodel.core.version import __version__
from rumodel.formula import Evaluation, Line
from rumodel.model import inputs
from rumodel.project.sections.adjustments import by_line
from rumodel.sheets.book import Book, Exportable


def run(project: AnyProject, table: pd.DataFrame | None = None) -> Result:
    """Compute a project under the capacity mechanism, and under a feed-in premium if it asks for that.

    Parameters
    ----------
    project : Project, Result, str, path or dict
        Anything that `rumodel.load` takes.
    table : DataFrame, optional
        A table of `rumodel.pipeline` with your edits. Each becomes an entry of [adjustments] in `result.project`.

    Returns
    -------
    Result

    Examples
    --------
    >>> result = rumodel.run("wind")
    >>> round(float(result.indicators["capacity"]["npv"]) / 1e6, 1)
    34.5
    """
    loaded = as_project(project)
    if table is None:
        return Result(loaded, checked_values(loaded))
    edited = edited_table(loaded, table)
    return Result(edited.project, checked_values(edited.project, edited.values))


class Result(Appraisal, Exportable):
    """What `rumodel.run` returns. Each table is a copy, so editing it changes nothing here.

    Money is in rubles, electricity prices are in rub/kWh, and rates are fractions. Costs are positive. NaN is a
    figure that does not exist.

    Attributes
    ----------
    indicators : DataFrame
        A row for each indicator, and a column for each scheme.
    lines : DataFrame
        A row for each year, and a column for each yearly line.
    market, capacity_price, operations, cash_flow, debt, statements : DataFrame
        The lines of one step. The last three have their columns by scheme, and `debt` is None without a loan.
    scenarios, scenario_dscr, grid : DataFrame or None
        Each scenario's indicators, its DSCR by year, and the two-way table.
    spider : DataFrame
        The value, or the NPV, with each factor times 0.5 to 1.5.
    warnings, notes : list of str
        What may move the answer, and what was assumed in reading the inputs.

    Examples
    --------
    >>> result = rumodel.run("wind")
    >>> round(float(result.capacity_price.loc[2017, "capacity_price"]))
    976
    """

    def report(self) -> Report:
        return build_report(self)

    def to_book(self, lang: Language = "en") -> Book:
        return build_workbook(self, lang).book

    @property
    def input_paths(self) -> list[Path]:
        return self.project.input_paths

    def _content(self) -> dict[str, Any]:
        grid, asked = self.grid, self.project.settings
        cases: dict[str, Any] = {"scenarios": {}, "grid": None}
        for case in self.cases.scenarios:
            own = indicator_table(case.values, indicator_names([self.project, case.project]), self.schemes)
            cases["scenarios"][case.name] = {
                "changes": asked.scenarios[case.name],
                "indicators": _plain_indicators(own),
                "dscr": {scheme.name: _by_year(case.values, scheme["dscr_ahead"]) for scheme in self.schemes},
                "dscr_tests": {scheme.name: dscr_tests(case.values, scheme) for scheme in self.schemes},
            }
        if grid is not None:
            axes = {"rows": grid.index, "columns": grid[self.schemes[0].name].columns}
            cases["grid"] = {name: {"key": axis.name, "values": axis} for name, axis in axes.items()}
            cases["grid"] |= {
                "indicator": self.cases.indicator,
                "values": {scheme.name: grid[scheme.name].to_numpy() for scheme in self.schemes},
            }
        return {
            "name": self.project.name,
            "version": __version__,
            "valuation_date": asked.valuation and str(asked.valuation.date),
            "indicators": _plain_indicators(self.indicators),
            "dscr_tests": {scheme.name: dscr_tests(self.values, scheme) for scheme in self.schemes},
            **cases,
            **({"feed_in_premium": self.feed_in_premium} if len(self.schemes) > 1 else {}),
            "average_bid_capex_rub_per_kw": self.values.number(inputs.average_bid),
            "values": {line.name: self.values.number(line) for line in self.model if not line.yearly},
            "lines": self.lines.to_dict(),
            "spider": {scheme.name: dict(self.spider.xs(scheme.name).T.items()) for scheme in self.schemes},
            "spider_indicator": self.headline,
            "adjustments": dict(by_line(asked.adjustments)),
            "rule_overrides": [override._asdict() for override in self.project.rule_overrides],
            "files": [file.model_dump() for file in self.project.files],
            **as_json(self.notes, self.warnings),
        }


def _by_year(values: Evaluation, line: Line) -> dict[int, float]:
    """The years in which the line exists."""
    return {
        year: value for year, value in zip(values.years, values[line].tolist(), strict=True) if value == value
    }


def _plain_indicators(table: pd.DataFrame) -> dict[Any, Any]:
    return {
        scheme: {name: whole_if_years(str(name), value) for name, value in own.items()}
        for scheme, own in table.to_dict().items()
    }


def as_result(project: AnyProject) -> Result:
    return project if isinstance(project, Result) else run(as_project(project))
