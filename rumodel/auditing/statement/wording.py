"""Findings in words."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

from rumodel.appraisal.citations import Citation
from rumodel.auditing.statement.periods import Period
from rumodel.auditing.statement.scaling import Stated
from rumodel.auditing.statement.tracing import Finding, Verdict
from rumodel.core.language import Text, join, number, year_ranges

HEADERS = (
    Text("Line", "Строка"),
    Text("Period", "Период"),
    Text("Stated", "Заявлено"),
    Text("Model", "Модель"),
    Text("Unit", "Ед. изм."),
    Text("Off by", "Отклонение"),
    Text("Finding", "Вывод"),
    Text("Source", "Источник"),
)
_MOST_CAUSES, _MOST_NAMED = 3, 10
_ROUGH = 0.02  # beyond the tolerance
_VERDICTS: dict[Verdict, Text] = {
    "agrees": Text("agrees", "совпадает"),
    "first": Text("STARTS HERE", "НАЧИНАЕТСЯ ЗДЕСЬ"),
    "further": Text("OWN DIFFERENCE, on top of {}", "СВОЁ РАСХОЖДЕНИЕ, сверх {}"),
    "accumulated": Text("adds up from what is allowed in {}", "накоплено из допустимых отклонений в {}"),
    "follows": Text("follows from {}", "следует из {}"),
    "total": Text("TOTAL IS NOT THE SUM OF ITS PARTS", "ИТОГ НЕ РАВЕН СУММЕ СЛАГАЕМЫХ"),
    "twice": Text("LISTED TWICE: {} stands above already", "УКАЗАНО ДВАЖДЫ: {} уже есть выше"),
    "bias": Text("STEADY BIAS", "СИСТЕМАТИЧЕСКОЕ ОТКЛОНЕНИЕ"),
}
_USUAL_SLIPS = {
    **dict.fromkeys((1e-6, 1e-3, 1e3, 1e6), Text("; is a unit missing?", "; не пропущена ли единица?")),
    **dict.fromkeys((12, 1 / 12), Text("; a month for a year?", "; месяц вместо года?")),
    -1: Text("; the sign is opposite", "; знак противоположный"),
}


def diagnosis(finding: Finding) -> Text:
    text = _VERDICTS[finding.verdict].format(_listed(finding.causes))
    if finding.reason:
        return text + "; " + finding.reason
    if finding.verdict != "first":
        return text
    ratio = finding.figure.value / (finding.figure.model or math.nan)
    return text + next((hint for usual, hint in _USUAL_SLIPS.items() if abs(ratio / usual - 1) < 0.02), "")


def conclusions(
    findings: Sequence[Finding],
    first: Finding | None,
    tolerance: float,
    passed_over: int,
    source: Callable[[Finding], Citation],
) -> list[Text]:
    differing = [finding for finding in findings if finding.verdict != "agrees"]
    counted = Text(
        "Figures compared: {:,}; passed over: {:,}. Differences, at a tolerance of {:.4g}% and their rounding: {:,}.",
        "Сверено чисел: {:,}; пропущено: {:,}. Расхождений при допуске {:.4g}% и округлении: {:,}.",
    ).format(count_of(findings), passed_over, 100 * tolerance, len(differing))
    if first is None and passed_over:
        return [counted + Text(" Those compared agree.", " Сверенные числа совпадают.")]
    if first is None:
        return [counted + Text(" All agree.", " Всё совпадает.")]
    figure, unit = first.figure, first.figure.line.unit
    said = [
        counted,
        Text(
            "First line in the chain that disagrees: {} ({}), row {}: stated {}, model {}.",
            "Первая строка цепочки с расхождением: {} ({}), строка файла {} (заявлено {}, в модели {}).",
        ).format(figure.name, figure.line.label, figure.row, *map(unit.show_with_label, figure.amounts)),
        *([diagnosis(first) + "."] if first.reason or first.verdict in ("total", "twice") else []),
        Text("Its source: ", "Её источник: ") + source(first).text,
    ]
    others = [each.figure for each in differing if each is not first and each.verdict != "follows"]
    if others:
        also = Text("Not explained by it: {}.", "Им не объясняются: {}.")
        said.append(also.format(_listed(others, _MOST_NAMED)))
    if following := len(differing) - len(others) - 1:
        said.append(
            Text("Differences that merely follow: {:,}.", "Расхождений-следствий: {:,}.").format(following)
        )
    return said


def count_of(findings: Sequence[Finding]) -> int:
    """Of the file's cells: a year may be made of twelve."""
    return sum(len(finding.figure.entries) for finding in findings)


def rough_figures(findings: Sequence[Finding], tolerance: float) -> list[Text]:
    """A rate typed as 0.1 "agrees" with anything from 5% to 15%, which the reader must be told."""
    rough = [
        each.figure
        for each in findings
        if each.verdict == "agrees" and abs(each.figure.relative) > tolerance + _ROUGH
    ]
    warning = Text(
        "These agree only because they are typed with few digits; give more for a real check: {}.",
        "Совпадают лишь из-за грубого округления; для настоящей сверки нужно больше знаков: {}.",
    )
    return [warning.format(_listed(rough, _MOST_NAMED))] if rough else []


def off_by(figure: Stated) -> Text:
    return number(figure.relative if math.isfinite(figure.relative) else None, "+z,.2%")


def _listed(figures: Sequence[Stated], most: int = _MOST_CAUSES) -> Text:
    """Such as "expense_share[2017-2020], capital"."""
    periods: dict[str, list[Period]] = {}
    for figure in figures:
        periods.setdefault(figure.line.name, []).extend([figure.period] if figure.period else [])
    names = [name + (f"[{_spans(sorted(own))}]" if own else "") for name, own in periods.items()]
    return join(", ", names[:most]) + (Text(" and others", " и др.") if len(names) > most else "")


def _spans(periods: list[Period]) -> str:
    parts = [str(period) for period in periods if period.length < 12]
    years = year_ranges([period.year for period in periods if period.length == 12])
    return ", ".join(filter(None, [years, *parts[:_MOST_NAMED], "…" * (len(parts) > _MOST_NAMED)]))
