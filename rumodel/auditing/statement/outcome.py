"""Checking a statement, and the tables that come of it."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

import pandas as pd

from rumodel.appraisal.citations import Citation, cite_figure
from rumodel.appraisal.loading import AnyProject, as_project
from rumodel.appraisal.result import Result, as_result
from rumodel.appraisal.warnings import standing_warnings
from rumodel.auditing.statement.buyers import with_buyers
from rumodel.auditing.statement.causes import Cause, group_by_cause, rubles_of
from rumodel.auditing.statement.comparing import compare
from rumodel.auditing.statement.coverage import find_missing
from rumodel.auditing.statement.finding import Finding
from rumodel.auditing.statement.inputs import Options, read_statement
from rumodel.auditing.statement.matching import match
from rumodel.auditing.statement.paid_prices import PaidPrice, actuals_line, paid_prices, steady_ratio
from rumodel.auditing.statement.reasons import with_reasons
from rumodel.auditing.statement.start_month import with_start_month
from rumodel.auditing.statement.sums import sum_up
from rumodel.auditing.statement.totals import check_totals
from rumodel.auditing.statement.wording import (
    count_sentence,
    diagnosis,
    first_difference,
    numbered,
    periods_in_words,
    rough_figures,
)
from rumodel.core.errors import InputError
from rumodel.core.fields import Range
from rumodel.core.language import Text
from rumodel.core.messages import Message
from rumodel.core.report import plain
from rumodel.core.result_table import cached_copy
from rumodel.model.scheme import Scheme
from rumodel.readers import TableSource

_TOLERANCE = Range(0, 1, rate=True)
_LARGEST_BARE_TOLERANCE = 0.2  # 0.5 is far likelier to mean 0.5% than a half
_ACTUALS = ("actuals.capacity_price", "actuals.price_factor")
_ACTUALS_IGNORED = Message(
    "actuals_ignored",
    Text(
        "The project's [actuals] are ignored here, so that the statement is checked against the formula's price and "
        "not against itself.",
        "Раздел [actuals] проекта здесь не учитывается, чтобы файл сверялся с ценой по формуле, а не сам с собой.",
    ),
    key=_ACTUALS[0],
    severity="note",
)
_SAME_PRICE = 0.006  # rub/kW a month: a price may have been typed to the kopek


def _in_order(compared: list[Finding], missing: list[Finding]) -> list[Finding]:
    """With each missing month among the other months of its line."""
    findings = [*compared, *missing]
    ranks = {line: rank for rank, line in enumerate(dict.fromkeys(each.figure.line for each in findings))}
    return sorted(findings, key=lambda each: (ranks[each.figure.line], each.figure.period or ()))


def _parse_tolerance(given: float | str) -> float:
    tolerance: float = _TOLERANCE.parse_as("--tolerance", given)
    if tolerance > _LARGEST_BARE_TOLERANCE and "%" not in str(given):
        raise InputError(
            Text(
                "--tolerance: rates are fractions: did you mean {0}%? Write {0}% or {1}%",
                "--tolerance: ставки задаются в долях: имелось в виду {0}%? Напишите {0}% или {1}%",
            ).format(f"{tolerance:g}", f"{100 * tolerance:g}")
        )
    return tolerance


@dataclass(frozen=True, repr=False, eq=False)
class Checked:
    """`figures` and `differences` are in the order of the calculation, and in the model's units."""

    result: Result
    path: TableSource
    tolerance: float
    findings: list[Finding]  # one for every figure compared
    passed_over: int
    notes: list[Message]
    warnings: list[Message]
    advice: list[Text]
    by_cause: list[Cause]
    prices: list[PaidPrice]
    stated_prices: Mapping[int, float]  # in the project's own [actuals]

    @classmethod
    def of(
        cls, source: AnyProject, path: TableSource, tolerance: float | str, scheme: Scheme, options: Options
    ) -> Self:
        allowed, project = _parse_tolerance(tolerance), as_project(source, "source")
        ignored = [key for key in _ACTUALS if project.settings.value_of(key) is not None]
        if ignored or not isinstance(source, Result):
            source = project.changed(dict.fromkeys(ignored)) if ignored else project
        result = as_result(source)
        matching = match(read_statement(path, options), result, scheme, options.skip_unknown)
        sums = sum_up(matching, result)
        matching.ask()
        if not (sums.figures or sums.incomplete or any(entry.is_cancelled for entry, _ in matching.blanks)):
            finding = Text("holds no figure to compare", "нет чисел для сверки")
            remedy = Text(
                "Fill in the values; `rumodel explain PROJECT` lists the lines",
                "Заполните значения; список строк выводит `rumodel explain PROJECT`",
            )
            raise InputError(Message("no_figures", finding, remedy, place=matching.statement.name))
        missing, unlisted = find_missing(matching, sums, result)
        findings, biased = with_reasons(_in_order(compare(sums, result, allowed), missing), result)
        findings = with_buyers(with_start_month(findings, result), sums, result)
        findings += check_totals(matching, sums, findings, result)
        matching.ask()
        prices = paid_prices(sums.figures, result)
        advice = steady_ratio(prices, findings, allowed, result)
        findings, causes = group_by_cause(findings, result)
        return cls(
            result=result,
            path=path,
            tolerance=allowed,
            findings=findings,
            passed_over=matching.passed_over,
            notes=[*([_ACTUALS_IGNORED] if ignored else []), *matching.notes, *unlisted],
            warnings=[
                *matching.warnings,
                *biased,
                *rough_figures(findings, allowed),
                *standing_warnings(result.project),
            ],
            advice=advice,
            by_cause=causes,
            prices=prices,
            stated_prices=project.settings.value_of(_ACTUALS[0]) or {},
        )

    @property
    def ok(self) -> bool:
        return not self.differing

    @property
    def differing(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.differs]

    @property
    def first(self) -> Finding | None:
        """The first figure in the chain that disagrees."""
        starts = [cause.first for cause in self.by_cause]
        return next(
            (each for each in starts if each.verdict in ("first", "accumulated")), next(iter(starts), None)
        )

    @cached_copy
    def figures(self) -> pd.DataFrame:
        """A row for each line and period that was compared, and for each total."""
        rows = [self._facts(each) | {"source": self.source(each).text} for each in self.findings]
        numbers = dict.fromkeys(("stated", "model", "difference", "relative", "recomputed", "gap_rub"), float)
        return pd.DataFrame(plain(rows)).astype({"year": "Int64", "row": "Int64", **numbers})

    @property
    def differences(self) -> pd.DataFrame:
        """The rows of `figures` that differ."""
        return self.figures[self.figures["verdict"] != "agrees"].reset_index(drop=True)

    @property
    def causes(self) -> pd.DataFrame:
        """A row for each finding: one cause, the periods that it spoils, and what it comes to in rubles."""
        rows = plain([self._summary(cause) for cause in self.by_cause])
        names = ["line", "period", "verdict", "finding", "gap_rub", "row", "figures", "following"]
        return pd.DataFrame(rows, columns=names).astype({"gap_rub": float, "row": "Int64"})

    @property
    def actuals(self) -> dict[str, dict[int, float]]:
        """The project file's `[actuals]` section that the statement implies; empty if it shows no price or payment."""
        return {"capacity_price": {each.year: each.price for each in self.prices}} if self.prices else {}

    @property
    def title(self) -> Text:
        return Text("{} against {}", "Сверка: {} и {}").format(self.result.project.name, Path(self.path).name)

    @property
    def count(self) -> Text:
        return count_sentence(self.findings, self.by_cause, self.tolerance, self.passed_over)

    @property
    def conclusions(self) -> list[Text]:
        first = first_difference(self.first, self.source) if self.first else []
        return [self.count, *first, *numbered(self.by_cause)]

    @property
    def offer(self) -> list[str]:
        """The lines to paste into the project file, under a sentence that says what they are."""
        if not self.prices:
            return []
        if all(abs(self.stated_prices.get(each.year, 0) - each.price) < _SAME_PRICE for each in self.prices):
            return [
                Text(
                    "The project's [actuals] already hold the prices that this statement shows.",
                    "В разделе [actuals] проекта уже стоят те же цены, что и в этом файле.",
                )
            ]
        prices = {**self.stated_prices, **self.actuals["capacity_price"]}
        replacing = Text(
            " The line replaces the one that the project has.", " Эта строка заменяет ту, что есть в проекте."
        )
        what = Text(
            "If these prices were really paid, put this in the project file, and the forecast will start from "
            "them. They are in rub/kW a month, without VAT and before the load coefficient.",
            "Если эти цены действительно уплачены, перенесите строки ниже в файл проекта, и прогноз будет исходить "
            "из них. Цены даны в руб./кВт в мес., без НДС и до коэффициента загрузки.",
        )
        notes = [note for each in self.prices for note in each.notes]
        return [what + (replacing if self.stated_prices else ""), *notes, "[actuals]", actuals_line(prices)]

    def source(self, finding: Finding) -> Citation:
        return cite_figure(finding.figure.line, finding.figure.year, self.result.project, self.result.values)

    def gap(self, finding: Finding) -> float:
        """In rubles, against the model; for a row that the model has no figure for, against the file's own."""
        figure = finding.figure
        if math.isfinite(figure.model) or not figure.line.unit.flow or not finding.differs:
            return rubles_of(figure, self.result)
        return rubles_of(replace(figure, model=finding.recomputed if figure.is_total else 0), self.result)

    def _summary(self, cause: Cause) -> dict[str, Any]:
        figure = cause.first.figure
        periods = [each.figure.period for each in cause.own if each.figure.period]
        return {
            "line": figure.line.name,
            "period": periods_in_words(periods) or None,
            "verdict": cause.first.verdict,
            "finding": diagnosis(cause.first),
            "gap_rub": round(cause.rubles, 2),
            "row": cause.first.row,
            "figures": len(cause.own),
            "following": len(cause.following),
        }

    def _facts(self, finding: Finding) -> dict[str, Any]:
        figure = finding.figure
        return {
            "line": figure.line.name,
            "year": figure.year,
            "period": figure.period and str(figure.period),
            "stated": figure.amounts[0],
            "model": figure.amounts[1],
            "difference": figure.amounts[0] - figure.amounts[1],
            "relative": figure.relative,
            "unit": figure.line.unit.label,
            "verdict": finding.verdict,
            "finding": diagnosis(finding),
            "causes": [cause.name for cause in finding.causes],
            "recomputed": finding.recomputed * figure.share if math.isfinite(finding.recomputed) else None,
            "label": figure.line.label,
            "row": finding.row,
            "typed": figure.text,
            "gap_rub": round(self.gap(finding), 2),
            "is_total": figure.is_total,
        }
