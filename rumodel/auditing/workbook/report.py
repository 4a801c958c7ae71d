"""The audit of a workbook in words."""

from __future__ import annotations

import math
from collections.abc import Iterator

from rumodel.appraisal.warnings import OVERRIDDEN
from rumodel.auditing.workbook.engine import Effect
from rumodel.auditing.workbook.examining import Examination, shown
from rumodel.core.language import Text, join, number
from rumodel.core.report import MOST_SHOWN, Part, Report, Sentence, and_more, first_of, heading
from rumodel.core.version import __version__
from rumodel.model.scheme import SCHEMES
from rumodel.sheets.faults import KIND_LABELS, Fault

EDITED_INPUTS = Text("Edited inputs, which are no faults", "Изменённые исходные данные (не нарушения)")


def verdict(audit: Examination) -> Text:
    if audit.findings:
        said = Text(
            "{0}: {1:,} formulas checked; faults: {2:,}.", "{0}: проверено формул: {1:,}; нарушений: {2:,}."
        )
    else:
        said = Text(
            "{0}: all {1:,} formulas are as rumodel wrote them.", "{0}: все формулы ({1:,}) не изменены."
        )
    said = said.format(audit.path.name, audit.formulas_checked, len(audit.findings))
    if audit.ok and audit.formulas_checked and not audit.results_checked:
        said += Text(
            " The file holds no saved results, so only formulas were checked.",
            " Сохранённых результатов в файле нет, поэтому проверены только формулы.",
        )
    elif audit.ok and audit.results_checked:
        said += Text(
            " {:,} saved results follow from them", " Сохранённые результаты ({:,}) из них следуют"
        ).format(audit.results_checked)
        by_engine = Text(
            ", and the model's figures are the engine's", ", а показатели модели совпадают с расчётом rumodel"
        )
        said += (by_engine if audit.against_engine and not audit.corrected else "") + "."
    if audit.corrected:
        said += Text(
            " A result has been corrected since it was written.",
            " После её записи один из результатов исправлен.",
        )
    if audit.rules:
        said += Text(" Rule values that are not the shipped ones: {}.", " Изменённых нормативов: {}.").format(
            len(audit.rules)
        )
    if audit.partly_checked:
        said += Text(" Some sheets were checked only in part.", " Часть листов проверена не полностью.")
    return said


def warnings(audit: Examination) -> Iterator[Text]:
    yield from audit.caveats
    for key, value, on_record, effect in audit.rules:
        yield (
            OVERRIDDEN.format(key, number(value, ",.10g"), number(on_record, ",.10g")) + " " + _effect(effect)
        )
    for correction, fault in audit.corrected:
        yield Text(
            "A later release has corrected this result: {}. {} shows {}, and is now {}. Run the workbook again "
            "to renew it.",
            "В новой версии результат исправлен: {}. В {} стоит {}, теперь получается {}. Чтобы обновить книгу, "
            "рассчитайте её заново.",
        ).format(correction.text, str(fault.where), shown(fault.found), shown(fault.expected))


def notes(audit: Examination) -> Iterator[Text]:
    if audit.other_sheets:
        said = Text(
            "Not checked, being no part of the model: {}.", "Не проверялись, так как не входят в модель: {}."
        )
        yield said.format(", ".join(audit.other_sheets))
    if audit.additions:
        yield Text(
            "Added cells that no formula of the model reads, not checked: {:,} ({}).",
            "Добавлены ячейки, которых формулы модели не читают; они не проверялись: {:,} ({}).",
        ).format(len(audit.additions), ", ".join(map(str, audit.additions[:5])))
    if audit.partly_checked:
        yield Text(
            "Format 1 keeps no record of texts and pasted figures that differ between projects. They are not "
            "checked on: {}.",
            "Формат 1 не хранит текстов и вставленных чисел, которые у проектов различны. Они не проверены на "
            "листах: {}.",
        ).format(", ".join(audit.partly_checked))
    if audit.written_by != __version__:
        yield Text(
            "Written by rumodel {}; audited by {}.", "Записано rumodel {}; проверено версией {}."
        ).format(audit.written_by, __version__)
    if any(fault.kind == "result" for fault, _ in audit.findings):
        yield Text(
            "The formulas match the workbook's own record, yet this release computes other figures, and no "
            "correction on "
            "record explains that. Either another release or program wrote them, or the record was changed too.",
            "Формулы совпадают со скрытой записью книги, но эта версия даёт другие числа, и известные "
            "исправления этого не "
            "объясняют. Либо их записала другая версия или программа, либо изменена и сама запись.",
        )
    if audit.findings:
        yield Text(
            "Each effect is that of one fault alone; zero means that the cell only shows a figure or feeds "
            "the workings. An altered formula counts at the result saved in the file, if there is one.",
            "Влияние дано для каждого нарушения отдельно; нуль означает, что ячейка лишь показывает число "
            "или нужна вспомогательным листам. Изменённая формула учтена по сохранённому результату, если он есть.",
        )


def _effect(effect: Effect) -> Text:
    effects = (scheme.label + " " + number(effect[scheme.name], "+z,.0f") for scheme in SCHEMES)
    return Text("Effect on NPV, rub: {}", "Влияние на ЧДД, руб.: {}").format(join("; ", effects))


def place(fault: Fault) -> str:
    if not fault.others:
        return str(fault.where)
    more = Text("{} and {:,} more cells, such as {}", "{} и ещё ячеек: {:,}, например {}")
    return more.format(str(fault.where), len(fault.others), str(fault.others[-1].where))


def build_report(audit: Examination) -> Report:
    parts: list[Part] = []
    for fault, effect in audit.findings[:MOST_SHOWN]:
        parts.append(heading(place(fault) + ": " + KIND_LABELS[fault.kind]))
        if fault.line is not None:
            about = f" ({fault.line})" + (f", {fault.year}" if fault.year else "")
            parts.append("  " + audit.labels.get(fault.line, "") + about)
        parts.append(Text("  expected: {}", "  ожидалось: {}").format(shown(fault.expected)))
        parts.append(Text("  found: {}", "  в ячейке: {}").format(shown(fault.found)))
        if any(map(math.isfinite, effect.values())):
            parts.append("  " + _effect(effect))
    parts += and_more(len(audit.findings))
    if audit.edits:
        parts += [
            heading(EDITED_INPUTS),
            *first_of([f"  {edit.where}: " + edit.description for edit in audit.edits]),
        ]
    said = Sentence(verdict(audit), "good" if audit.ok else "bad")
    return Report("", parts, list(notes(audit)), list(warnings(audit)), [said])
