"""Running a project, and the tables that come of it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from rumodel.analysis.citations import check_clauses
from rumodel.analysis.spider import spider_batch, spider_table
from rumodel.analysis.warnings import find_warnings
from rumodel.errors import InputError
from rumodel.formula import Evaluation, Line, Model
from rumodel.inputs.project import Project
from rumodel.language import Language, Text
from rumodel.model import discounting, given
from rumodel.model.evaluate import evaluate
from rumodel.model.scheme import SCHEMES
from rumodel.model.stages import DEBT_INDICATORS, INDICATORS, Stage, model, stages
from rumodel.notebook import html_report
from rumodel.plain import plain
from rumodel.units import MILLION_RUB, YEARS, shown_unit
from rumodel.version import __version__

_FITTED_RATE = Text(
    "The discount rate is fitted to the published NPVs; `rumodel validate` also shows them at the printed rate.",
    "Ставка дисконтирования подобрана по опубликованным ЧДД; `rumodel validate` показывает их и при "
    "напечатанной ставке.",
)


def run(project: Project) -> Result:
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
    return Result(project, values)


@dataclass(frozen=True, repr=False, eq=False)
class Result:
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

    def to_dict(self, lang: Language = "en") -> dict[str, Any]:
        """What `rumodel run --json` prints."""
        indicators = self.indicators.to_dict()
        for figures in indicators.values():
            figures |= {name: int(figures[name]) for name in ("dpp", "payback") if np.isfinite(figures[name])}
        content = {
            "name": self.project.name,
            "version": __version__,
            "indicators": indicators,
            "feed_in_premium": self.feed_in_premium,
            "average_bid_capex_rub_per_kw": self.values.number(given.average_bid),
            "values": {line.name: self.values.number(line) for line in self.model if not line.yearly},
            "lines": self.lines.to_dict(),
            "spider": {scheme.name: dict(self.spider.xs(scheme.name).T.items()) for scheme in SCHEMES},
            "rule_overrides": [override._asdict() for override in self.project.rule_overrides],
            "files": [file.model_dump() for file in self.project.files],
            "notes": self.notes,
            "warnings": self.warnings,
        }
        return dict(plain(content, lang))

    def to_excel(self, path: str | PathLike[str], *, lang: Language = "en", force: bool = False) -> Path:
        """Write the live workbook. An input, or a workbook that was edited, is replaced only with `force`."""
        from rumodel.workbook.project import build_workbook

        return build_workbook(self, lang).book.save(path, force=force, inputs=self.project.input_paths)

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

    def indicator_rows(self) -> list[list[Text]]:
        """Each indicator's label, unit and value under each scheme, ready to print."""
        rows = []
        for name in self.indicator_names:
            line = SCHEMES[0][name]
            unit = shown_unit(line.unit)
            figures = (unit.show(self.values.number(scheme[name])) for scheme in SCHEMES)
            rows.append([line.label, unit.label if unit in (MILLION_RUB, YEARS) else Text("", ""), *figures])
        return rows

    def _shown(self) -> pd.DataFrame:
        columns = ["", "unit", *(scheme.label for scheme in SCHEMES)]
        return pd.DataFrame(self.indicator_rows(), columns=columns).set_index("").rename_axis(None)

    def __repr__(self) -> str:
        return "\n".join([self.project.name, self._shown().to_string(), *self.warnings])

    def _repr_html_(self) -> str:
        return html_report(self.project.name, self._shown(), *self.warnings)
