"""Checking someone else's figures against the model, and tracing each difference to where it starts."""

from __future__ import annotations

import gc
from collections.abc import Mapping

from rumodel.appraisal.loading import AnyProject, as_project
from rumodel.appraisal.result import Result, as_result
from rumodel.appraisal.warnings import standing_warnings
from rumodel.auditing.line_names import find_scheme
from rumodel.auditing.statement.buyers import with_buyers
from rumodel.auditing.statement.causes import group_by_cause
from rumodel.auditing.statement.comparing import compare
from rumodel.auditing.statement.coverage import find_missing
from rumodel.auditing.statement.finding import Finding
from rumodel.auditing.statement.inputs import Options, read_statement
from rumodel.auditing.statement.matching import match
from rumodel.auditing.statement.outcome import StatementAudit
from rumodel.auditing.statement.paid_prices import paid_prices, steady_ratio
from rumodel.auditing.statement.reasons import with_reasons, with_start_month
from rumodel.auditing.statement.sums import sum_up
from rumodel.auditing.statement.totals import check_totals
from rumodel.auditing.statement.wording import rough_figures
from rumodel.core.errors import InputError
from rumodel.core.fields import Range
from rumodel.core.language import Text
from rumodel.core.messages import Message
from rumodel.model.scheme import Scheme
from rumodel.readers import TableLike, TableSource, table_source

__all__ = ["StatementAudit", "audit_statement"]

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


def audit_statement(
    source: AnyProject, against: TableLike, tolerance: float | str, scheme: str, options: Options
) -> StatementAudit:
    """`rumodel.audit` for a statement; the arguments are described there."""
    columns = options.meanings
    if not isinstance(columns, Mapping) or not all(
        isinstance(one, str) for one in (*columns, *columns.values())
    ):
        raise TypeError(
            'columns must be a dict of headings and lines, such as {"Accrued": "capacity.support"}'
        )
    path = table_source(against, "against")
    # An audit keeps what it builds, and the collector's walks over that would grow faster than the rows.
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        return _audited(source, path, tolerance, find_scheme(scheme), options)
    finally:
        if was_collecting:
            gc.enable()


def _audited(
    source: AnyProject, path: TableSource, tolerance: float | str, scheme: Scheme, options: Options
) -> StatementAudit:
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
    return StatementAudit(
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


def _in_order(compared: list[Finding], missing: list[Finding]) -> list[Finding]:
    """With each missing month among the other months of its line."""
    findings = [*compared, *missing]
    ranks = {line: rank for rank, line in enumerate(dict.fromkeys(each.figure.line for each in findings))}
    return sorted(findings, key=lambda each: (ranks[each.figure.line], each.figure.period or ()))


def _parse_tolerance(given: float | str) -> float:
    tolerance: float = _TOLERANCE.parse_as("tolerance", given)
    if tolerance > _LARGEST_BARE_TOLERANCE and "%" not in str(given):
        raise InputError(
            Text(
                "tolerance: rates are fractions: did you mean {0}%? Write {0}% or {1}%",
                "tolerance: ставки задаются в долях: имелось в виду {0}%? Напишите {0}% или {1}%",
            ).format(f"{tolerance:g}", f"{100 * tolerance:g}")
        )
    return tolerance
