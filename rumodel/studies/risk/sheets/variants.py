"""Workings that keep scenarios and branches live: for each, a copy of just the lines that it changes."""

from __future__ import annotations

from rumodel.core.language import Text
from rumodel.formula import Line, Model
from rumodel.model.scheme import SCHEMES, Scheme
from rumodel.sheets.layout import VALUE, Layout, Place
from rumodel.studies.risk.variant import Variant

_CAPTION = Text(
    "Workings: a block for each fuzzy scenario and each branch of the tree. Only the first block is printed.",
    "Вспомогательный лист: по блоку на каждый сценарий и каждую ветвь дерева. Печатается только первый блок.",
)


class VariantWorkings:
    def __init__(self, layout: Layout, model: Model) -> None:
        self._layout, self._model = layout, model
        self._sheet = layout.add_sheet(Text("Risk workings", "Расчёт сценариев"), _CAPTION, workings=True)
        self._behind_npv = set(model.behind(*(scheme["npv"] for scheme in SCHEMES)))
        self._blocks: dict[Variant, dict[Line, Place]] = {}

    def npv(self, variant: Variant, scheme: Scheme) -> str:
        """The cell that holds it. The lines that the variant's changes name must have their places by now."""
        if variant not in self._blocks:
            self._blocks[variant] = self._add_block(variant)
        place = self._blocks[variant].get(scheme["npv"]) or self._layout.places[scheme["npv"]]
        return place.sheet.ref(place.row, VALUE)

    def _add_block(self, variant: Variant) -> dict[Line, Place]:
        layout, sheet = self._layout, self._sheet
        reached = [line for line in self._model.reached_by(*variant.changes) if line in self._behind_npv]
        layout.add_section(sheet, variant.label)
        block = {line: Place(sheet, layout.take_row(sheet)) for line in (*variant.changes, *reached)}
        as_given, as_changed = layout.places.__getitem__, (layout.places | block).__getitem__
        for line, place in block.items():
            written = variant.replacements.get(line, line)
            values = variant.values[line].reshape(-1).tolist()
            layout.write_labels(written, place)
            layout.write_formulas(written, place, values, as_changed if written is line else as_given)
        sheet.last_printed_row = sheet.last_printed_row or max(
            (place.row for place in block.values()), default=None
        )
        return block
