"""Findings in words."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

from rumodel.appraisal.citations import Citation
from rumodel.auditing.statement.causes import Cause
from rumodel.auditing.statement.finding import Finding, Verdict
from rumodel.auditing.statement.periods import Period, spans_of
from rumodel.auditing.statement.scaling import Stated
from rumodel.core.language import Text, join, number, year_ranges
from rumodel.core.messages import Message

_MOST_CAUSES, _MOST_NAMED = 3, 10
_ROUGH = 0.02  # beyond the tolerance
_VERDICTS: dict[Verdict, Text] = {
    "agrees": Text("agrees", "совпадает"),
    "first": Text("STARTS HERE", "ПЕРВОПРИЧИНА"),
    "further": Text("OWN DIFFERENCE, on top of {}", "СВОЁ РАСХОЖДЕНИЕ, сверх {}"),
    "accumulated": Text(
        "comes from small differences in {}, each within the tolerance",
        "сложилось из малых отклонений в {}, каждое в пределах допуска",
    ),
    "follows": Text("follows from {}", "следует из {}"),
    "total": Text("TOTAL IS NOT THE SUM OF ITS PARTS", "ИТОГ НЕ РАВЕН СУММЕ СЛАГАЕМЫХ"),
    "twice": Text("LISTED TWICE", "УКАЗАНО ДВАЖДЫ"),
    "bias": Text("STEADY BIAS", "СИСТЕМАТИЧЕСКОЕ ОТКЛОНЕНИЕ"),
    "missing": Text("MISSING FROM THE STATEMENT", "НЕТ В ФАЙЛЕ"),
    "arithmetic": Text("DOES NOT ADD UP", "ОШИБКА В РАСЧЁТЕ"),
}
_USUAL_SLIPS = {
    **dict.fromkeys(
        (1e-6, 1e-3, 1e-2, 1e2, 1e3, 1e6), Text("is a unit missing?", "не пропущена ли единица?")
    ),
    **dict.fromkeys((12, 1 / 12), Text("a month for a year?", "месяц вместо года?")),
    2: Text("is it listed twice?", "не указано ли дважды?"),
    -1: Text("the sign is opposite", "знак противоположный"),
}


def verdict_of(finding: Finding) -> Text:
    """The verdict alone, without its explanation."""
    again = Text("same cause as {}", "та же причина, что в {}")
    return (again if finding.is_recurrence else _VERDICTS[finding.verdict]).format(listed(finding.causes))


def diagnosis(finding: Finding) -> Text:
    separator = "; " if finding.differs else " "
    return join(separator, filter(None, (verdict_of(finding), explanation(finding))))


def explanation(finding: Finding) -> str:
    figure = finding.figure
    if finding.verdict == "total":
        summed = number(finding.recomputed * figure.share, ",.2f") + figure.line.unit.suffix
        return Text("they come to {}", "слагаемые дают {}").format(summed)
    if finding.reason or finding.verdict != "first":
        return finding.reason or finding.detail
    ratio = figure.value / (figure.model or math.nan)
    return next(
        (hint for usual, hint in _USUAL_SLIPS.items() if abs(ratio / usual - 1) < 0.02), finding.detail
    )


def count_sentence(
    findings: Sequence[Finding], causes: Sequence[Cause], tolerance: float, passed_over: int
) -> Text:
    counted = Text(
        "Figures compared: {:,}; passed over: {:,}. Differences, at a tolerance of {:.4g}% and their rounding: {:,}.",
        "Сверено чисел: {:,}; пропущено: {:,}. Расхождений при допуске {:.4g}% и округлении: {:,}.",
    ).format(count_of(findings), passed_over, 100 * tolerance, sum(each.differs for each in findings))
    if causes:
        return counted + Text(
            " Findings, one for each cause: {:,}.", " Замечаний, по одному на причину: {:,}."
        ).format(len(causes))
    if passed_over:
        return counted + Text(" Those compared agree.", " Сверенные числа совпадают.")
    return counted + Text(" All agree.", " Всё совпадает.")


def first_difference(first: Finding, cited: Citation) -> list[Text]:
    figure, unit = first.figure, first.figure.line.unit
    row = Text(", row {}", ", строка файла {}").format(first.row) if first.row else ""
    said = Text(
        "First line in the chain that disagrees: {} ({}){}: stated {}, model {}.",
        "Первая строка цепочки с расхождением: {} ({}){} (заявлено {}, в модели {}).",
    ).format(figure.name, figure.line.label, row, *map(unit.show_with_label, figure.amounts))
    if cited.status == "standard":  # a mere definition points to nothing that could be checked
        return [_with_one_stop(said)]
    return [_with_one_stop(said), Text("Its source: ", "Её источник: ") + cited.text]


def numbered(causes: Sequence[Cause], most: int = _MOST_NAMED) -> list[Text]:
    """A sentence for each finding."""
    said = [f"{at}. " + described(cause) for at, cause in enumerate(causes[:most], 1)]
    more = Text("... and {:,} more, in the workbook and in --json.", "... и ещё {:,}: см. книгу или --json.")
    return said + [more.format(len(causes) - most)] * (len(causes) > most)


def described(cause: Cause) -> Text:
    gap = (
        Text(", {:+,.0f} rub", ", {:+,.0f} руб.").format(cause.rubles) if math.isfinite(cause.rubles) else ""
    )
    figures = [finding.figure for finding in cause.own]
    said, relative = diagnosis(cause.first), cause.first.figure.relative
    if not explanation(cause.first) and cause.first.verdict == "first" and math.isfinite(relative):
        said += Text("; it is off by {:+.2%}", "; отклонение {:+.2%}").format(relative)
    return _with_one_stop(listed(figures, _MOST_NAMED) + gap + ": " + said + ".")


def _with_one_stop(sentence: Text) -> Text:
    """An abbreviation or a question ends a sentence by itself."""
    return Text(*(text[:-1] if text.endswith(("..", "?.")) else text for text in (sentence, sentence.ru)))


def count_of(findings: Sequence[Finding]) -> int:
    """Of the file's cells: a year may be made of twelve, and a month of a row for each buyer."""
    return sum(len(finding.figure.entries) for finding in findings)


def rough_figures(findings: Sequence[Finding], tolerance: float) -> list[Message]:
    """A rate typed as 0.1 "agrees" with anything from 5% to 15%, which the reader must be told."""
    rough = [
        each.figure
        for each in findings
        if not each.differs and not each.figure.is_total and abs(each.figure.relative) > tolerance + _ROUGH
    ]
    warning = Text(
        "These agree only because they are typed with few digits; give more for a real check: {}.",
        "Совпадают лишь из-за грубого округления; для настоящей сверки нужно больше знаков: {}.",
    )
    return [Message("rough_figures", warning.format(listed(rough, _MOST_NAMED)))] if rough else []


def listed(figures: Sequence[Stated], most: int = _MOST_CAUSES) -> Text:
    """Such as "expense_share[2017-2020], capital"."""
    periods: dict[str, list[Period]] = {}
    for figure in figures:
        periods.setdefault(figure.line.name, []).extend([figure.period] if figure.period else [])
    names = [name + (f"[{periods_in_words(own)}]" if own else "") for name, own in periods.items()]
    return join(", ", names[:most]) + (Text(" and others", " и др.") if len(names) > most else "")


def periods_in_words(periods: Iterable[Period]) -> str:
    """Such as "2017-2019, 2020-01…06"."""
    spans = spans_of(month for period in set(periods) for month in period.months)
    parts = [str(span) for span in spans if not span.is_year]
    years = year_ranges([span.year for span in spans if span.is_year])
    return ", ".join(filter(None, [years, *parts[:_MOST_NAMED], "…" * (len(parts) > _MOST_NAMED)]))
