"""The live block that stands behind every variant: a short copy of just the lines that its changes reach."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cache, cached_property, partial

from rumodel.core.language import Text
from rumodel.formula import Input, Line, Model
from rumodel.formula.folding import Folding
from rumodel.formula.variant import Variant
from rumodel.sheets import styles
from rumodel.sheets.layout import FIRST_YEAR, NAME, UNIT, Layout, Place
from rumodel.sheets.sheet import Live

_YEAR_WIDTH = 14.0  # an input is shown in whole rubles
_FROM_THE_MODEL = Text("From the model", "Из модели")
_CAPTION = Text(
    "Workings: the model again, with some inputs changed. A row may join several of the model's rows.",
    "Вспомогательный лист: та же модель с изменёнными данными. Строка может объединять несколько строк модели.",
)


class _Plan:
    """What the variants that change the same lines have in common. `lines` has each as its block writes it."""

    def __init__(self, model: Model, results: Sequence[Line], *changed: Line) -> None:
        needed = set(model.behind(*results))
        self.left_out = set(model.reached_by(*changed)) - needed
        reached = (line for line in model.reached_by(*changed) if line in needed)
        formulas = {line: own for line in reached if (own := model.defined(line).formula) is not None}
        # A line that only repeats another is not copied.
        self.originals = {line: own for line, own in formulas.items() if isinstance(own, Line)}
        folding = Folding(formulas, [self.original(line) for line in results])
        self.lines = {
            line: Line(line.name, line.label, line.unit, line.source, folding.formula(line))
            for line in formulas
            if line not in self.originals
        }
        self.rows = [*(line for line in changed if line in needed), *filter(folding.has_row, self.lines)]

    @cached_property
    def read_from_the_model(self) -> list[Line]:
        """But for inputs that may be blank, which a link would turn into zero."""
        used = dict.fromkeys(each for row in self.rows if row in self.lines for each in self.lines[row].uses)
        own = {*self.lines, *self.rows, *self.originals}
        return [
            line for line in used if line not in own and not (isinstance(line, Input) and line.may_be_blank)
        ]

    def original(self, line: Line) -> Line:
        return self.original(self.originals[line]) if line in self.originals else line


class Workings:
    """A sheet of blocks, each of which gives the `results` and any line behind them.

    Where many blocks read the same row of the model, the sheet repeats that row, so that their formulas are short.
    """

    def __init__(
        self,
        layout: Layout,
        name: Text,
        model: Model,
        results: Iterable[Line],
        *,
        has_many_blocks: bool = False,
    ) -> None:
        self._repeated: dict[Line, Place] | None = {} if has_many_blocks else None
        self._layout, self._sheet = layout, layout.add_sheet(name, _CAPTION, workings=True)
        # Fitting the columns to some ten thousand figures would take longer than writing them.
        self._sheet.widths |= dict.fromkeys(
            range(FIRST_YEAR, FIRST_YEAR + len(layout.values.years)), _YEAR_WIDTH
        )
        self._sheet.widths |= {UNIT: 14, NAME: 34}
        self._sheet.fixed_widths = True
        self._plan = cache(partial(_Plan, model, list(results)))
        self._blocks: dict[Variant, dict[Line, Place]] = {}
        self._last: Variant | None = None

    def place(self, variant: Variant, line: Line) -> Place:
        """Where the variant has that line: in its block or, out of its reach, in the model.

        The lines that the variant's changes name must have their places by now.
        """
        plan = self._plan(*variant.changes)
        assert line not in plan.left_out, f"{line.name} is behind none of the results"
        line = plan.original(line)
        if variant not in self._blocks:
            self._add_rows(variant, plan.rows)
        if line in plan.lines and line not in self._blocks[variant]:
            self._add_rows(variant, [line])
        return self._blocks[variant].get(line) or self._layout.places[line]

    def live(self, variant: Variant, line: Line, year: int | None = None) -> Live:
        sheet, row, column = self.place(variant, line)
        cell = sheet.ref(row, column if year is None else self._layout.column(year))
        return Live(cell, variant.values.number(line, year))

    def _nearest(self, variant: Variant, line: Line) -> Place:
        place = self.place(variant, line)
        return place if place.sheet is self._sheet else (self._repeated or {}).get(line, place)

    def _repeat(self, plan: _Plan, repeated: dict[Line, Place]) -> None:
        layout, sheet = self._layout, self._sheet
        lines = [line for line in plan.read_from_the_model if line not in repeated]
        if lines:
            self._start(_FROM_THE_MODEL)
        for line in lines:
            place = repeated[line] = Place(sheet, layout.take_row(sheet))
            self._write_labels(line, line, place)
            layout.write_formulas(line, place, layout.values[line], layout.places.__getitem__, formula=line)

    def _start(self, title: str) -> None:
        self._layout.take_row(self._sheet)
        self._sheet.band(self._layout.take_row(self._sheet), title, UNIT + 1)

    def _write_labels(self, line: Line, written: Line, place: Place) -> None:
        layout = self._layout
        layout.put_label(
            self._sheet, place.row, line.label, layout.unit(written), bold=line in layout.emphasised
        )
        self._sheet.put(place.row, NAME, line.name, styles.QUIET)

    def _add_rows(self, variant: Variant, lines: Sequence[Line]) -> None:
        layout, sheet, plan = self._layout, self._sheet, self._plan(*variant.changes)
        if self._repeated is not None and variant not in self._blocks:
            self._repeat(plan, self._repeated)
        if variant is not self._last:
            self._start(variant.label)
            self._last = variant
        places = {line: Place(sheet, layout.take_row(sheet)) for line in lines}
        self._blocks.setdefault(variant, {}).update(places)
        for line, place in places.items():
            is_changed = line in variant.changes
            written = variant.replacements[line] if is_changed else plan.lines[line]
            locate = layout.places.__getitem__ if is_changed else partial(self._nearest, variant)
            self._write_labels(line, written, place)
            layout.write_formulas(written, place, variant.values[line], locate, variant.values)
