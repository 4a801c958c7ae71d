"""Values that one plant takes over from another: a row from its base project, or a run from a workbook."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any

from rumodel.core.language import Text, join, number, year_ranges
from rumodel.core.messages import Message
from rumodel.project.file import DECLARATIONS, ProjectFile

_CAUSES = tuple(dict.fromkeys(cause for declared in DECLARATIONS.values() for cause in declared.tied_to))
# The records of one plant, which a row of a portfolio never takes from its base project.
OF_ONE_PLANT = tuple(key for key, declared in DECLARATIONS.items() if declared.of_one_plant)


def inherited(
    base: ProjectFile, own: ProjectFile, stated: Collection[str], causes: Collection[str] = _CAUSES
) -> list[Message]:
    """A warning that names each value taken over. `stated` keys are the plant's own; only `causes` make it another."""
    changed = [cause for cause in _CAUSES if cause in causes and base.value_of(cause) != own.value_of(cause)]
    kept = [
        key
        for key, declared in DECLARATIONS.items()
        if set(declared.tied_to) & set(changed) and key not in stated and own.value_of(key) is not None
    ]
    if not own.value_of("finance.compare_premium"):
        kept = [key for key in kept if key != "finance.feed_in_premium"]  # it moves nothing that is shown
    if not kept:
        return []
    differences = [
        f"{cause} = " + _shown(base.value_of(cause))
        for cause in changed
        if any(cause in DECLARATIONS[key].tied_to for key in kept)
    ]
    figures = [f"{key} = " + _shown(own.value_of(key)) for key in kept]
    finding = Text(
        "This plant uses figures that were set for another one: {}.",
        "Для этого объекта взяты значения, заданные для другого: {}.",
    ).format(join("; ", (DECLARATIONS[key].label for key in kept)))
    remedy = Text(
        "That one has {}. Set this plant's own in place of {}.",
        "У того объекта {}. Задайте собственные вместо {}.",
    ).format(join(Text(" and ", " и "), differences), join("; ", figures))
    return [Message("taken_from_another_plant", finding, remedy, key=kept[0])]


def _shown(value: Any) -> str:
    if value is None:
        return Text("none", "нет")
    if isinstance(value, dict):
        return Text("the table for {}", "таблица за {}").format(year_ranges(list(value)))
    if isinstance(value, float):
        return number(value, ",.12g")
    return str(getattr(value, "file", value))
