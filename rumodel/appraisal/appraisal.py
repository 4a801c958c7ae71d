"""A computed project, and the tables that come of it."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import numpy as np

from rumodel.appraisal.cases import Cases, cases_of
from rumodel.appraisal.citations import check_clauses
from rumodel.appraisal.spider import spider_batch, spider_table
from rumodel.appraisal.warnings import failed_checks, find_notes, find_warnings
from rumodel.appraisal.warnings.cases import case_warnings
from rumodel.core.arrays import pd
from rumodel.core.errors import InputError, naming
from rumodel.core.fields import dotted
from rumodel.core.language import Text
from rumodel.core.messages import Message
from rumodel.core.result_table import cached_copy
from rumodel.core.units import YEAR, YEARS
from rumodel.formula import Evaluation, Line, Model
from rumodel.model import inputs
from rumodel.model.evaluate import edition_of, evaluate, has_npv, model_of, shown_schemes
from rumodel.model.line_limits import check_figures
from rumodel.model.scheme import PREMIUM, Scheme
from rumodel.model.stages import (
    DEBT_INDICATORS,
    INDICATOR_TRAITS,
    INDICATORS,
    VALUE_INDICATORS,
    Stage,
    indicator_line,
    model,
    stages,
)
from rumodel.project.project import Project

_FITTED_RATE = Message(
    "fitted_rate",
    Text(
        "The discount rate is fitted to the published NPVs.",
        "Ставка дисконтирования подобрана по опубликованным ЧДД.",
    ),
    Text(
        "`rumodel validate` also shows them at the printed rate.",
        "`rumodel validate` показывает их и при напечатанной ставке.",
    ),
    key="finance.discount_rate",
    severity="note",
)


def appraise(project: Project) -> Appraisal:
    return Appraisal(project, checked_values(project))


def checked_values(project: Project, values: Evaluation | None = None) -> Evaluation:
    """The project's values, unless they are of no use. Its scenarios are checked when they are first asked for."""
    check_clauses(project)
    values = values or evaluate(project)
    with naming(project.origin):
        with naming("adjustments"):
            for line, adjustment in edition_of(project).adjustments.items():
                years = [year for year in adjustment.years(project) if year in values.years]
                check_figures(line, {year: values.number(line, year) for year in years}, values)
        if not has_npv(values):
            raise InputError(NO_FINITE_NPV)
    return values


def indicator_names(projects: Sequence[Project]) -> tuple[str, ...]:
    """Those that exist for any of the projects, the value at a date first."""
    at_date = VALUE_INDICATORS if any(project.settings.valuation for project in projects) else ()
    of_debt = DEBT_INDICATORS if any(project.settings.debt for project in projects) else ()
    return at_date + INDICATORS + of_debt


def indicator_table(values: Evaluation, names: Sequence[str], schemes: Iterable[Scheme]) -> pd.DataFrame:
    rows, columns = (*names, "lcoe"), tuple(scheme.name for scheme in schemes)
    figures = [[values.number(indicator_line(name, scheme)) for scheme in columns] for name in rows]
    return pd.DataFrame(np.array(figures), _index(rows).copy(), _index(columns).copy())


@cache
def _index(names: tuple[str, ...]) -> pd.Index[str]:
    """Making an index of texts takes pandas longer than the rest of a small table."""
    return pd.Index(names)


def year_table(values: Evaluation, lines: Sequence[Line], years: Sequence[int]) -> pd.DataFrame:
    figures = np.reshape([values[line] for line in lines], (len(lines), len(values.years)))
    chosen = figures.T[[values.years.index(year) for year in years]] + 0.0  # no negative zeros
    return pd.DataFrame(
        chosen, pd.Index(list(years), dtype="int64", name="year"), [line.name for line in lines]
    )


def axis_value(project: Project, key: str) -> Any:
    """As the project holds it: 0.14 for "14%"."""
    value = project.settings.value_of(dotted(key))
    return value if isinstance(value, int | float) else str(value)


@dataclass(frozen=True, repr=False, eq=False)
class Appraisal:
    """Tables have a row for each year and a column for each line. Money is in rubles, rates are fractions."""

    project: Project
    values: Evaluation

    def __reduce__(self) -> tuple[type[Appraisal], tuple[Project, Evaluation]]:
        return type(self), (self.project, self.values)  # without the tables, which follow from these

    @property
    def has_debt(self) -> bool:
        return self.project.settings.debt is not None

    @property
    def has_date(self) -> bool:
        return self.project.settings.valuation is not None

    @property
    def schemes(self) -> tuple[Scheme, ...]:
        """The capacity mechanism, and the feed-in premium if it is compared."""
        return shown_schemes(self.project)

    @property
    def model(self) -> Model:
        return model_of(self.project)

    @property
    def stages(self) -> dict[str, Stage]:
        return stages(edition_of(self.project), len(self.schemes) > 1)

    @property
    def whole_model(self) -> Model:
        return model(edition_of(self.project))

    @property
    def headline(self) -> str:
        """The indicator that the spider, risk and solving lead with."""
        return "value" if self.has_date else "npv"

    @property
    def indicator_names(self) -> tuple[str, ...]:
        return indicator_names([self.project])

    @cached_property
    def cases(self) -> Cases:
        return cases_of(self.project, self.values, (*self.indicator_names, "lcoe"), self.headline)

    @cached_copy
    def scenarios(self) -> pd.DataFrame | None:
        """Indicators side by side: `scenarios["downside"]["capacity"]["npv"]`. None without [scenarios]."""
        tables = {
            case.name: indicator_table(
                case.values, indicator_names([self.project, case.project]), self.schemes
            )
            for case in self.cases.scenarios
        }
        return pd.concat(tables, axis="columns", names=["scenario", "scheme"]) if tables else None

    @property
    def scenario_dscr(self) -> pd.DataFrame | None:
        """DSCR in each year ahead: `scenario_dscr["downside"]["capacity"]`. None unless a scenario has a loan."""
        columns = {
            (case.name, scheme.name): case.values[scheme["dscr_ahead"]]
            for case in self.cases.scenarios
            for scheme in self.schemes
        }
        table = pd.DataFrame(columns, index=pd.Index(self.values.years, name="year")).dropna(how="all")
        return None if table.empty else table.rename_axis(columns=["scenario", "scheme"])

    @cached_copy
    def grid(self) -> pd.DataFrame | None:
        """The two-way table under each scheme: `grid["capacity"]`. None without [grid]."""
        if (asked := self.project.settings.grid) is None:
            return None
        cells = self.cases.cells
        rows, columns = (
            pd.Index([axis_value(case.project, axis.key) for case in along], name=dotted(axis.key))
            for axis, along in ((asked.rows, [row[0] for row in cells]), (asked.columns, cells[0]))
        )
        figures = {}
        for scheme in self.schemes:
            line = indicator_line(self.cases.indicator, scheme.name)
            figures[scheme.name] = pd.DataFrame(
                [[case.values.number(line) for case in row] for row in cells], rows, columns
            )
        return pd.concat(figures, axis="columns", names=["scheme"])

    @cached_copy
    def indicators(self) -> pd.DataFrame:
        """A column for each scheme: `indicators["capacity"]["npv"]`. NaN where a value does not exist."""
        return indicator_table(self.values, self.indicator_names, self.schemes)

    @property
    def feed_in_premium(self) -> float:
        """NaN unless it is compared."""
        return self.values.number(inputs.feed_in_premium) if PREMIUM in self.schemes else math.nan

    @cached_copy
    def lines(self) -> pd.DataFrame:
        """Every yearly line, by its full name."""
        return self._table(self.model, self.project.years).drop(columns="year")

    @property
    def market(self) -> pd.DataFrame:
        computed = self.stages["market"].groups[-1].lines
        return self._table(computed, self.project.years)

    @property
    def capacity_price(self) -> pd.DataFrame:
        """The contract years, from the average plant to the price and the load coefficient."""
        return self._table(self.stages["capacity_price"], self.project.dates.contract_years)

    @property
    def operations(self) -> pd.DataFrame:
        return self._table(self.stages["operations"], self.project.cash_flow_years)

    @property
    def cash_flow(self) -> pd.DataFrame:
        """Each scheme's statement: `cash_flow["premium"]["ebitda"]`."""
        return self._by_scheme(
            line for scheme in self.schemes for line in self.stages[f"{scheme.name}_cash_flow"]
        )

    @property
    def debt(self) -> pd.DataFrame | None:
        """Each scheme's debt schedule, or None for a project with no loan."""
        computed = (line for line in self.stages["debt"] if line.formula is not None)
        return self._by_scheme(computed) if self.has_debt else None

    @property
    def statements(self) -> pd.DataFrame:
        """Profit and loss, cash flow and balance sheet: `statements["capacity"]["net_profit"]`."""
        table = self._by_scheme(self.stages["statements"])
        return table.rename(columns=lambda name: name.removeprefix("statement_"))

    @cached_copy
    def spider(self) -> pd.DataFrame:
        """NPV, or the value at a date, with each factor times 0.5 to 1.5: `spider.loc["capacity", "capex"]`."""
        return spider_table(self.spider_values, self.headline, self.schemes)

    @cached_property
    def spider_values(self) -> Evaluation:
        return spider_batch(self.values)

    @cached_copy
    def warnings(self) -> list[Message]:
        found = [
            *failed_checks(self.model, self.values),
            *find_warnings(self.project, self.values),
            *case_warnings(self.project, self.cases),
        ]
        return list(dict.fromkeys(found))

    @property
    def notes(self) -> list[Message]:
        """What was assumed in reading the inputs."""
        fitted = [_FITTED_RATE] if self.project.has_fitted_rate else []
        return [
            *self.project.notes,
            *self.project.market.notes,
            *fitted,
            *find_notes(self.project, self.values),
        ]

    def _table(self, lines: Iterable[Line], years: range) -> pd.DataFrame:
        return year_table(self.values, [line for line in lines if line.yearly], years)

    def _by_scheme(self, lines: Iterable[Line]) -> pd.DataFrame:
        table = self._table(
            (line for line in lines if "." in line.name and line.name in self.model),
            self.project.cash_flow_years,
        )
        names = [tuple(name.split(".")) for name in table.columns]
        return table.set_axis(pd.MultiIndex.from_tuples(names, names=["scheme", "line"]), axis="columns")


def whole_if_years(name: str, value: float) -> float:
    """For JSON: a year or a count of years as an integer. `name` is an indicator's or a line's."""
    line = INDICATOR_TRAITS[name] if name in INDICATOR_TRAITS else model().lines.get(name)
    is_whole = line is not None and line.unit in (YEAR, YEARS)
    return int(value) if is_whole and value == value else value


NO_FINITE_NPV = Text(
    "these inputs give no finite NPV. Check the rates and the multipliers",
    "при этих данных ЧДД не вычисляется. Проверьте ставки и множители",
)
