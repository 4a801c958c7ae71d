"""The live block that stands behind every variant: a copy of just the lines that its changes reach."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cache, partial

from rumodel.core.language import Text
from rumodel.formula import Line, Model
from rumodel.formula.variant import Variant
from rumodel.sheets import styles
from rumodel.sheets.layout import FIRST_YEAR, NAME, UNIT, Layout, Place
from rumodel.sheets.sheet import Live

_YEAR_WIDTH = 14.0  # an input is shown in whole rubles


class Workings:
    """A sheet of blocks. `since` gives the first year in which a line can be other than zero."""

    def __init__(
        self, layout: Layout, name: Text, model: Model, results: Iterable[Line], since: Callable[[Line], int]
    ) -> None:
        caption = Text(
            "Workings: the model again, with some inputs changed.",
            "Вспомогательный лист: та же модель с изменёнными данными.",
        )
        self._layout, self._model, self._since = layout, model, since
        self._sheet = layout.add_sheet(name, caption, workings=True)
        # Fitting the columns to some ten thousand figures would take longer than writing them.
        self._sheet.widths |= dict.fromkeys(
            range(FIRST_YEAR, FIRST_YEAR + len(layout.values.years)), _YEAR_WIDTH
        )
        self._sheet.widths |= {UNIT: 14, NAME: 34}
        self._sheet.fixed_widths = True
        self._needed = set(model.behind(*results))
        self._blocks: dict[Variant, dict[Line, Place]] = {}
        self._reached = cache(model.reached_by)

    def place(self, variant: Variant, line: Line) -> Place:
        """Where the variant has that line: in its block or, out of its reach, in the model.

        The lines that the variant's changes name must have their places by now.
        """
        if variant not in self._blocks:
            self._add_block(variant)
        # A line that only repeats another is not copied.
        original = line.formula if isinstance(line.formula, Line) and line not in variant.changes else line
        return self._blocks[variant].get(original) or self._layout.places[line]

    def live(self, variant: Variant, line: Line, year: int | None = None) -> Live:
        sheet, row, column = self.place(variant, line)
        cell = sheet.ref(row, column if year is None else self._layout.column(year))
        return Live(cell, variant.values.number(line, year))

    def _add_block(self, variant: Variant) -> None:
        layout, sheet = self._layout, self._sheet
        reached = (line for line in self._reached(*variant.changes) if line in self._needed)
        lines = [
            *(line for line in variant.changes if line in self._needed),
            *(line for line in reached if not isinstance(line.formula, Line)),
        ]
        layout.take_row(sheet)
        sheet.band(layout.take_row(sheet), variant.label, UNIT + 1)
        block = self._blocks[variant] = {line: Place(sheet, layout.take_row(sheet)) for line in lines}
        for line, place in block.items():
            written = variant.replacements.get(line, line)
            locate = partial(self.place, variant) if written is line else layout.places.__getitem__
            layout.put_label(
                sheet, place.row, written.label, layout.unit(written), bold=line in layout.emphasised
            )
            sheet.put(place.row, NAME, line.name, styles.QUIET)
            values = variant.values[line]
            layout.write_formulas(written, place, values, locate, self._since(line), variant.values)
