"""The spider's workings: for each point, a copy of just the lines that its factor reaches."""

from __future__ import annotations

from functools import cache

from rumodel.appraisal.figures import Appraisal
from rumodel.appraisal.spider import FACTORS, STEPS, spider_batch
from rumodel.core.language import Text, number
from rumodel.formula import Line
from rumodel.model import given
from rumodel.model.scheme import SCHEMES, Scheme
from rumodel.sheets import styles
from rumodel.sheets.layout import VALUE, Layout, Place

_CAPTION = Text(
    "Workings: one block for each point of the spider. Only the first block is printed.",
    "Вспомогательный лист: по блоку на каждую точку. Печатается только первый блок.",
)


class SpiderWorkings:
    def __init__(self, layout: Layout, appraisal: Appraisal, step_cells: list[str]) -> None:
        self._layout = layout
        self._values = cache(spider_batch(appraisal.values).__getitem__)
        self._sheet = layout.add_sheet(
            Text("Spider workings", "Расчёт чувствительности"), _CAPTION, workings=True
        )
        # Before the first investment only the market moves; every other line is zero.
        self._start, self._market = appraisal.project.first_investment_year, set(appraisal.stages["market"])
        self._blocks: dict[tuple[str, int], dict[Line, Place]] = {}
        behind_npv = set(appraisal.model.behind(*(scheme["npv"] for scheme in SCHEMES)))
        for factor, multiplier in given.multipliers.items():
            reached = [line for line in appraisal.model.reached_by(multiplier) if line in behind_npv]
            lines = [line for line in reached if not isinstance(line.formula, Line)]
            for position, step in enumerate(STEPS):
                if step != 1:
                    self._add_block(factor, position, lines, step_cells[position])

    def npv(self, scheme: Scheme, factor: str, position: int) -> tuple[str, float]:
        """The cell that holds a point, and its value. At the centre, or out of reach, it is the model's NPV."""
        line = scheme["npv"]
        place = self._blocks.get((factor, position), {}).get(line)
        if place is None:
            return self._layout.ref(line), self._layout.values.number(line)
        return place.sheet.ref(place.row, VALUE), self._scenario(line, factor, position)[0]

    def _add_block(self, factor: str, position: int, lines: list[Line], step_cell: str) -> None:
        layout, sheet, multiplier = self._layout, self._sheet, given.multipliers[factor]
        layout.add_section(sheet, given.FACTOR_LABELS[factor] + " × " + number(STEPS[position]))
        block = {line: Place(sheet, layout.take_row(sheet)) for line in (multiplier, *lines)}
        self._blocks[factor, position] = block

        def locate(line: Line) -> Place:
            # A line that only repeats another is not copied.
            original = line.formula if isinstance(line.formula, Line) else line
            return block.get(original) or layout.places[line]

        for line, place in block.items():
            layout.write_labels(line, place)
            values = self._scenario(line, factor, position)
            if line is multiplier:
                formula = f"{layout.ref(multiplier)}*{step_cell}"
                sheet.formula(place.row, VALUE, formula, values[0], styles.PLAIN.showing(line.unit), line)
            else:
                layout.write_formulas(line, place, values, locate, 0 if line in self._market else self._start)
        sheet.last_printed_row = sheet.last_printed_row or block[lines[-1]].row

    def _scenario(self, line: Line, factor: str, position: int) -> list[float]:
        values = self._values(line)
        if values.ndim > line.yearly:
            values = values[..., FACTORS.index(factor) * len(STEPS) + position]
        return list(values.reshape(-1).tolist())
