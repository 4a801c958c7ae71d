"""Figures that are all off by one ratio, and the coefficient that would explain it."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from rumodel.auditing.statement.scaling import VAT, Stated, vat_in
from rumodel.auditing.statement.tracing import Finding
from rumodel.core.language import Text, number
from rumodel.formula import Evaluation, Model
from rumodel.model import rules

_COEFFICIENTS = (
    rules.own_needs,
    rules.after_payback,
    rules.missed_localization,
    rules.middle_load_coefficient,
)
_FEWEST_STEADY = 3
_SHARP = 0.1  # rounding this small beside a difference lets one figure show its cause
_SLACK = 0.02  # of the difference: upstream figures may have been rounded too


def with_reasons(
    findings: Sequence[Finding], model: Model, values: Evaluation
) -> tuple[list[Finding], list[Text]]:
    """An explained bias is a difference even within the tolerance. One that is only steady gets a warning."""
    explained: dict[Stated, Text] = {}
    warnings = []
    wrong = {finding.figure.line for finding in findings if finding.verdict != "agrees"}
    for line, group in groupby(findings, lambda finding: finding.figure.line):
        own = [finding for finding in group if finding.figure.model and math.isfinite(finding.figure.model)]
        off = [each.figure for each in own if not each.figure.agrees_with(each.figure.model, 0)]
        if wrong.intersection(model.behind(line)):  # small echoes of a larger difference are no bias
            off = [each.figure for each in own if each.verdict != "agrees"]
        for reason, ratio in _ratios(model, values):
            fitting = [figure for figure in off if _fits(figure, ratio(figure.year))]
            is_steady = len(fitting) >= _FEWEST_STEADY and len(fitting) == len(off)
            for each in fitting:
                is_sharp = each.rounding < _SHARP * abs(each.value - each.model)
                if is_steady or (is_sharp and each.agrees_with(ratio(each.year) * each.model, 1e-6)):
                    explained[each] = reason
        shifts = [
            each.figure.relative
            for each in own
            if each.verdict == "agrees" and each.figure in off and each.figure not in explained
        ]
        if len(shifts) >= max(_FEWEST_STEADY, len(own) / 2) and min(shifts) * max(shifts) > 0:
            warnings.append(
                Text(
                    "{}: {} figures are all off by about {:+.3%}. That is within the tolerance, but more than "
                    "rounding.",
                    "{}: числа ({}) отклоняются в одну сторону, примерно на {:+.3%}. Это в пределах допуска, но "
                    "больше округления.",
                ).format(line.name, len(shifts), float(np.median(shifts)))
            )

    def with_reason(each: Finding) -> Finding:
        verdict = "bias" if each.verdict == "agrees" else each.verdict
        return replace(each, verdict=verdict, reason=explained[each.figure])

    return [with_reason(each) if each.figure in explained else each for each in findings], warnings


def _fits(figure: Stated, ratio: float) -> bool:
    slack = _SLACK * min(abs(ratio - 1), 0.005) * abs(figure.model)
    return ratio != 1 and abs(figure.value - ratio * figure.model) <= figure.rounding + slack


def _ratios(model: Model, values: Evaluation) -> Iterator[tuple[Text, Callable[[int | None], float]]]:
    def fixed(ratio: float) -> Callable[[int | None], float]:
        return lambda year: ratio

    for line in _COEFFICIENTS:
        if line.name in model and (value := values.number(line)) > 0:
            named = line.label + " (" + number(value) + ")"
            yield Text("{} is left out", "не учтён: {}").format(named), fixed(1 / value)
            yield Text("{} is applied once too often", "применён лишний раз: {}").format(named), fixed(value)
    for rate in VAT.values():
        yield Text("it includes VAT at {:.0%}", "включён НДС {:.0%}").format(rate), fixed(1 + rate)
    reason = Text("VAT is taken out once too often", "НДС вычтен лишний раз")
    yield reason, lambda year: 1 / (1 + vat_in(year))
