"""A computed project, and the tables that come of it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from rumodel.appraisal.citations import check_clauses
from rumodel.appraisal.spider import spider_batch, spider_table
from rumodel.appraisal.warnings import find_warnings
from rumodel.core.errors import InputError
from rumodel.core.language import Text
from rumodel.formula import Evaluation, Line, Model
from rumodel.model import discounting, given
from rumodel.model.evaluate import evaluate
from rumodel.model.scheme import SCHEMES
from rumodel.model.stages import DEBT_INDICATORS, INDICATORS, Stage, model, stages
from rumodel.project.project import Project

_FITTED_RATE = Text(
    "The discount rate is fitted to the published NPVs; `rumodel validate` also shows them at the printed rate.",
    "Ставка дисконтирования подобрана по опубликованным ЧДД; `rumodel validate` показывает их и при "
    "напечатанной ставке.",
)


def appraise(project: Project) -> Appraisal:
    """Compute a project under the capacity mechanism and under the feed-in premium."""
    check_clauses(project)
    values = evaluate(project)
    if not all(np.isfinite(values[scheme["npv"]]) for scheme in SCHEMES):
        raise InputError(
            Text(
                "{}: these inputs give no finite NPV. Check the rates and the multipliers",
                "{}: при этих данных ЧДД не вычисляется. Проверьте ставки и множители",
            ).format(project.origin)
        )
    return Appraisal(project, values)


@dataclass(frozen=True, repr=False, eq=False)
class Appraisal:
    """Tables have a row for each year and a column for each line. Money is in rubles, rates are fractions."""

    project: Project
    values: Evaluation

    @property
    def has_debt(self) -> bool:
        return self.project.settings.debt is not None

    @property
    def model(self) -> Model:
        return model(self.has_debt)

    @property
    def stages(self) -> dict[str, Stage]:
        return stages(self.has_debt)

    @property
    def indicator_names(self) -> tuple[str, ...]:
        return INDICATORS + (DEBT_INDICATORS if self.has_debt else ())

    @cached_property
    def indicators(self) -> pd.DataFrame:
        """A column for each scheme: `indicators["capacity"]["npv"]`. NaN where a value does not exist."""
        columns = {
            scheme.name: {name: self.values.number(scheme[name]) for name in self.indicator_names}
            | {"lcoe": self.values.number(discounting.lcoe)}
            for scheme in SCHEMES
        }
        return pd.DataFrame(columns)

    @property
    def feed_in_premium(self) -> float:
        return self.values.number(given.feed_in_premium)

    @cached_property
    def lines(self) -> pd.DataFrame:
        """Every yearly line, by its full name."""
        return self._table(self.model, self.project.years).drop(columns="year")

    @property
    def market(self) -> pd.DataFrame:
        computed = (line for line in self.stages["market"] if line.formula is not None)
        return self._table(computed, self.project.years)

    @property
    def capacity_price(self) -> pd.DataFrame:
        """The contract years, from the average plant to the price and the load coefficient."""
        start = self.project.settings.project.commissioning_year
        years = range(start, start + int(self.project.rule("contract_years") or 0))
        return self._table(self.stages["capacity_price"], years)

    @property
    def operations(self) -> pd.DataFrame:
        return self._table(self.stages["operations"], self._project_years)

    @property
    def cash_flow(self) -> pd.DataFrame:
        """Both schemes' statements: `cash_flow["premium"]["ebitda"]`."""
        return self._by_scheme(line for scheme in SCHEMES for line in self.stages[f"{scheme.name}_cash_flow"])

    @property
    def debt(self) -> pd.DataFrame | None:
        """Both schemes' debt schedules, or None for a project with no loan."""
        return self._by_scheme(self.stages["debt"]) if self.has_debt else None

    @cached_property
    def spider(self) -> pd.DataFrame:
        """NPV with each factor times 0.5 to 1.5: `spider.loc["capacity", "capex"]`."""
        return spider_table(spider_batch(self.values))

    @cached_property
    def warnings(self) -> list[Text]:
        return find_warnings(self.project, self.values)

    @property
    def notes(self) -> list[Text]:
        """What was assumed in reading the inputs."""
        fitted = [_FITTED_RATE] if self.project.has_fitted_rate else []
        return [*self.project.notes, *self.project.market.notes, *fitted]

    @property
    def _project_years(self) -> range:
        return range(self.project.first_investment_year, self.project.years.stop)

    def _table(self, lines: Iterable[Line], years: range) -> pd.DataFrame:
        columns = {line.name: self.values[line] + 0.0 for line in lines if line.yearly}  # no negative zeros
        return pd.DataFrame(columns, index=pd.Index(self.project.years, name="year")).loc[list(years)]

    def _by_scheme(self, lines: Iterable[Line]) -> pd.DataFrame:
        table = self._table((line for line in lines if "." in line.name), self._project_years)
        names = [tuple(name.split(".")) for name in table.columns]
        return table.set_axis(pd.MultiIndex.from_tuples(names, names=["scheme", "line"]), axis="columns")
