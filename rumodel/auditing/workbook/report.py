"""The audit of a workbook in words."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from rumodel.appraisal.warnings import overridden
from rumodel.auditing.workbook.effects import Effect
from rumodel.auditing.workbook.examining import Examination, shown
from rumodel.core.language import Text, first_few, join
from rumodel.core.messages import Message
from rumodel.core.report import MOST_SHOWN, Part, Report, Sentence, and_more, first_of, heading
from rumodel.core.result_table import Column, ResultTable
from rumodel.core.version import __version__
from rumodel.model.scheme import BY_NAME
from rumodel.project.project import RuleOverride
from rumodel.sheets.faults import KIND_LABELS, Fault

_FEW = 4
_NO_MOVE = 1e-6
EDITED_INPUTS = Text("Edited inputs, which are no faults", "Изменённые исходные данные (не нарушения)")
DIFFERENT = Text("this release gives another figure", "эта версия даёт другое число")

_REBUILT = Text(
    "{0}: all {1:,} formulas are as rumodel wrote them.",
    "{0}: все формулы ({1:,}) такие, как их записала rumodel.",
)
_AS_RECORDED = Text(
    "{0}: all {1:,} formulas match the file's own record.",
    "{0}: все формулы ({1:,}) совпадают с записью в самом файле.",
)
_RECORD_ONLY = Text(
    " This release cannot rebuild the workbook, so its formulas were checked against the file's own record only.",
    " Эта версия не может построить книгу заново, поэтому формулы сверены только с записью в самом файле.",
)
_SOME_BY_RECORD = Text(
    " The sheets that were added to the project's ({}) were checked against the file's own record only.",
    " Листы, добавленные к книге проекта ({}), сверены только с записью в самом файле.",
)
_OUTDATED = Text(
    " The simulation is out of date, since an input has changed. Run `rumodel risk` on this workbook.",
    " Результаты испытаний устарели, так как исходные данные изменены. Выполните `rumodel risk` для этой книги.",
)
_NO_RECORD = Text(
    " Its formulas, labels and layout were not looked at, since it keeps no record of them.",
    " Формулы, подписи и оформление не проверялись: книга не хранит записи о них.",
)
_RUN_AGAIN = Text(
    "{0}: written by rumodel {1}. For the same inputs, rumodel {2} gives other figures in {3:,} of its cells. Run it "
    "again: `rumodel run {0}`. CHANGELOG.md lists the corrected results.",
    "{0}: записана rumodel {1}. При тех же данных rumodel {2} даёт другие числа, ячеек: {3:,}. Рассчитайте книгу "
    "заново: `rumodel run {0}`. Исправления перечислены в CHANGELOG.md.",
)
_NOT_LOOKED_AT = Text(
    " Not looked at: what the charts show, page headers and footers, formatting inside a text, and whether the "
    "inputs are true.",
    " Не проверялись: содержание диаграмм, колонтитулы, оформление внутри текста и достоверность исходных данных.",
)
_UNKNOWN_EFFECT = Text("The effect is unknown.", "Влияние неизвестно.")


def verdict(audit: Examination) -> Text:
    return join("", _verdict_sentences(audit))


def _verdict_sentences(audit: Examination) -> Iterator[Text]:
    name, is_by_record = audit.path.name, bool(audit.by_record_only) and not audit.rebuilt
    if audit.differences:
        yield _RUN_AGAIN.format(name, audit.written_by, __version__, len(audit.differences))
    elif audit.ok:
        intact = _AS_RECORDED if is_by_record else _REBUILT
        no_fault = Text("{0}: no fault was found.", "{0}: нарушений не найдено.")
        yield (intact if audit.has_record_of_cells else no_fault).format(name, audit.formulas_checked)
        yield from _what_the_results_show(audit)
    else:
        yield Text(
            "{0}: {1:,} formulas checked; faults: {2:,}.", "{0}: проверено формул: {1:,}; нарушений: {2:,}."
        ).format(name, audit.formulas_checked, len(audit.findings))
    if any(fault.kind == "outdated" for fault, _ in audit.findings):
        yield _OUTDATED
    if audit.answer_is_outdated:
        yield Text(
            " Inputs have changed, so the pasted answer is out of date.",
            " Исходные данные изменены, поэтому вставленный ответ устарел.",
        )
    if audit.rules:
        yield Text(" Rule values that are not the shipped ones: {}.", " Изменённых нормативов: {}.").format(
            len(audit.rules)
        )
    if audit.by_record_only:
        yield _RECORD_ONLY if is_by_record else _SOME_BY_RECORD.format(first_few(audit.by_record_only, _FEW))
    if not audit.has_record_of_cells:
        yield _NO_RECORD
    yield _NOT_LOOKED_AT


def _what_the_results_show(audit: Examination) -> Iterator[Text]:
    if audit.results_checked:
        yield Text(
            " {:,} saved results follow from their formulas.",
            " Сохранённые результаты ({:,}) следуют из формул.",
        ).format(audit.results_checked)
    elif audit.formulas_checked:
        yield Text(
            " The file holds no saved results, so only formulas were checked.",
            " Сохранённых результатов в файле нет, поэтому проверены только формулы.",
        )
    if audit.results_unchecked:
        yield Text(
            " {:,} saved results could not be worked out here, and were not checked.",
            " Не удалось пересчитать и проверить сохранённых результатов: {:,}.",
        ).format(audit.results_unchecked)
    if not audit.against_engine:
        if not audit.rebuilt:
            yield Text(" No figure was compared with the engine.", " С расчётом rumodel числа не сверялись.")
    elif not audit.rebuilt:
        yield Text(" Its results are this release's too.", " Эта версия даёт те же итоговые показатели.")
    else:
        yield Text(
            " The model's figures are the engine's.", " Показатели модели совпадают с расчётом rumodel."
        )


def warnings(audit: Examination) -> Iterator[Message]:
    yield from audit.caveats
    for key, value, on_record, effect in audit.rules:
        warning = overridden(RuleOverride(key, value, on_record))
        yield warning.changed(
            finding=join(" ", filter(None, (warning.finding, describe_effect(audit, effect))))
        )


def notes(audit: Examination) -> Iterator[Message]:
    if audit.other_sheets:
        said = Text(
            "Not checked, being no part of the model: {}.", "Не проверялись, так как не входят в модель: {}."
        )
        yield Message("added_sheets", said.format(", ".join(audit.other_sheets)), severity="note")
    if audit.additions:
        said = Text(
            "Added cells that no formula of the model reads, not checked: {:,} ({}).",
            "Добавлены ячейки, которых формулы модели не читают; они не проверялись: {:,} ({}).",
        ).format(len(audit.additions), ", ".join(map(str, audit.additions[:5])))
        yield Message("added_cells", said, severity="note")
    if audit.written_by != __version__ and not audit.differences:
        said = Text("Written by rumodel {}; audited by {}.", "Записано rumodel {}; проверено версией {}.")
        yield Message("other_release", said.format(audit.written_by, __version__), severity="note")
    if any(fault.kind in ("overwritten", "altered") and effect for fault, effect in audit.findings):
        said = Text(
            "Each effect is that of one fault alone, on the base case. A cell that only repeats a figure, or that "
            "serves a scenario, a table or a chart, moves nothing else.",
            "Влияние дано для каждого нарушения отдельно и для базового варианта. Ячейка, которая лишь "
            "повторяет число или нужна сценарию, таблице или диаграмме, больше ни на что не влияет.",
        )
        yield Message("effects_are_separate", said, severity="note")


def figure_label(audit: Examination, name: str) -> Text:
    """With its scheme, where the workbook compares two."""
    scheme = BY_NAME.get(name.partition(".")[0])
    has_both = len({line.partition(".")[0] for line in audit.leading}) > 1
    return audit.lines[name].label + (" (" + scheme.label + ")" if scheme and has_both else "")


def line_label(audit: Examination, fault: Fault) -> str:
    return figure_label(audit, str(fault.line)) if fault.line in audit.lines else ""


def describe_effect(audit: Examination, effect: Effect) -> Text:
    """Each figure that moves. A running plant's NPV is history, and is left out. Empty if nothing is known."""
    known = {name: size for name, size in effect.items() if math.isfinite(size) and name in audit.lines}
    names = [*audit.leading, *(name for name in known if not name.endswith(".npv"))]
    moves = []
    for name in dict.fromkeys(name for name in names if name in known):
        unit = audit.lines[name].unit
        if abs(known[name]) > _NO_MOVE:
            size = replace(unit, decimals=unit.decimals and unit.decimals + 2).show(abs(known[name]))
            sign = "+" if known[name] > 0 else "-"
            moves.append(figure_label(audit, name) + " " + sign + size + unit.suffix)
    if moves:
        return Text("Effect: {}.", "Влияние: {}.").format(join("; ", moves))
    if not audit.leading or not known.keys() >= set(audit.leading):
        return Text("", "")
    return Text(
        "No effect on the base case's leading figures.", "На основные показатели базового варианта не влияет."
    )


def place(fault: Fault) -> str:
    if not fault.others:
        return str(fault.where)
    more = Text("{} and {:,} more cells, such as {}", "{} и ещё ячеек: {:,}, например {}")
    return more.format(str(fault.where), len(fault.others), str(fault.others[-1].where))


def _differences(audit: Examination) -> ResultTable[Fault]:
    def figure(heading: str, of: Callable[[Fault], Any]) -> Column[Fault]:
        return Column(None, heading, of, show=lambda fault: shown(of(fault)))

    def label(fault: Fault) -> str:
        return line_label(audit, fault) + (f", {fault.year}" if fault.year else "")

    columns: list[Column[Fault]] = [
        Column(None, Text("Cell", "Ячейка"), lambda fault: str(fault.where)),
        Column(None, Text("Figure", "Показатель"), label),
        figure(Text("In the workbook", "В книге"), lambda fault: fault.found),
        figure(f"rumodel {__version__}", lambda fault: fault.expected),
    ]
    return ResultTable(columns, audit.differences)


def build_report(audit: Examination) -> Report:
    parts: list[Part] = []
    for fault, effect in audit.findings[:MOST_SHOWN]:
        parts.append(heading(place(fault) + ": " + KIND_LABELS[fault.kind]))
        if fault.line is not None:
            about = f" ({fault.line})" + (f", {fault.year}" if fault.year else "")
            parts.append("  " + line_label(audit, fault) + about)
        parts.append(Text("  expected: {}", "  ожидалось: {}").format(shown(fault.expected)))
        parts.append(Text("  found: {}", "  в ячейке: {}").format(shown(fault.found)))
        if described := describe_effect(audit, effect):
            parts.append("  " + described)
        elif audit.leading and fault.kind in ("overwritten", "altered", "deleted"):
            parts.append("  " + _UNKNOWN_EFFECT)
    parts += and_more(len(audit.findings))
    if audit.differences:
        parts += _differences(audit).parts()
    if audit.edits:
        parts += [
            heading(EDITED_INPUTS),
            *first_of([f"  {edit.where}: " + edit.description for edit in audit.edits]),
        ]
    said = Sentence(verdict(audit), "good" if audit.ok else "bad")
    return Report("", parts, list(notes(audit)), list(warnings(audit)), [said])
