"""Findings in words."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

from rumodel.appraisal.citations import Citation
from rumodel.appraisal.warnings import year_ranges
from rumodel.auditing.statement.scaling import Stated
from rumodel.auditing.statement.tracing import Finding, Verdict
from rumodel.core.language import Text, join, number

HEADERS = (
    Text("Line", "Строка"),
    Text("Year", "Год"),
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
}
_USUAL_SLIPS = {
    **dict.fromkeys((1e-6, 1e-3, 1e3, 1e6), Text("; is a unit missing?", "; не пропущена ли единица?")),
    **dict.fromkeys((12, 1 / 12), Text("; a month for a year?", "; месяц вместо года?")),
    -1: Text("; the sign is opposite", "; знак противоположный"),
}


def diagnosis(finding: Finding) -> Text:
    text = _VERDICTS[finding.verdict].format(_listed(finding.causes))
    if finding.verdict != "first":
        return text
    ratio = finding.figure.value / (finding.figure.model or math.nan)
    return text + next((hint for usual, hint in _USUAL_SLIPS.items() if abs(ratio / usual - 1) < 0.02), "")


def conclusions(
    findings: Sequence[Finding],
    first: Finding | None,
    tolerance: float,
    source: Callable[[Finding], Citation],
) -> list[Text]:
    differing = [finding for finding in findings if finding.verdict != "agrees"]
    counted = Text(
        "Figures compared: {:,}. Differing by more than {:.4g}% and their rounding: {:,}.",
        "Сверено чисел: {:,}. Расходятся сверх {:.4g}% и округления: {:,}.",
    ).format(len(findings), 100 * tolerance, len(differing))
    if first is None:
        return [counted + Text(" All agree.", " Всё совпадает.")]
    figure, unit = first.figure, first.figure.line.unit
    said = [
        counted,
        Text(
            "First line in the chain that disagrees: {} ({}), row {}: stated {}, model {}.",
            "Первая строка цепочки с расхождением: {} ({}), строка файла {}: заявлено {}, в модели {}.",
        ).format(
            figure.name,
            figure.line.label,
            figure.row,
            *map(unit.show_with_label, (figure.value, figure.model)),
        ),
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
    years: dict[str, list[int]] = {}
    for figure in figures:
        years.setdefault(figure.line.name, []).extend([figure.year] if figure.year else [])
    names = [name + (f"[{year_ranges(sorted(own))}]" if own else "") for name, own in years.items()]
    return join(", ", names[:most]) + (Text(" and others", " и др.") if len(names) > most else "")
