"""The figures that a workbook shows beside the engine's: the model's lines, the scenarios, the table and the spider."""

from __future__ import annotations

import math
import re
from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from rumodel.appraisal.spider import FACTORS, STEPS, spider_batch, spider_points
from rumodel.appraisal.workbook.sensitivity import FIRST_COLUMN
from rumodel.auditing.workbook.corrections import Correction
from rumodel.auditing.workbook.subject import Reference, Subject
from rumodel.core.fields import Choice, dotted
from rumodel.core.language import Text
from rumodel.formula import Evaluation, Line
from rumodel.formula.variant import Variant
from rumodel.model import given
from rumodel.model.scheme import SCHEMES
from rumodel.model.stages import INDICATOR_TRAITS, indicator_line, stages
from rumodel.sheets.blueprint import COPY, FIXED, OWN
from rumodel.sheets.comparing import Inspection
from rumodel.sheets.faults import Fault, merged
from rumodel.sheets.layout import defined_name, result_name
from rumodel.sheets.recalculation import UNKNOWN_VALUE, Recalculation
from rumodel.sheets.references import Area, taken_apart
from rumodel.sheets.saved import Location, is_number

_BASE = "base"
_SUMMARY = ("Summary", "Итоги")
_RESULT_SHEETS = (*_SUMMARY, "Scenarios", "Сценарии")
_A_FIGURE = Text("a figure of the model", "один из показателей модели")
_IRR_ACCURACY = 1e-6  # of a spreadsheet's own IRR()


class Claim(NamedTuple):
    """What a cell is meant to show. `case` is the base case, a scenario, a cell of the table or a spider point."""

    line: Line
    year: int | None = None
    case: Hashable = _BASE


@dataclass
class EngineCheck:
    """`corrected` has, for each correction that shows, a cell with its old figure and today's."""

    compared: int = 0
    faults: list[Fault] = field(default_factory=list)
    corrected: list[tuple[Correction, Fault]] = field(default_factory=list)


class EngineComparison:
    """`values` has the workbook's present inputs."""

    def __init__(
        self,
        inspection: Inspection,
        cells: Recalculation,
        subject: Subject,
        reference: Reference,
        values: Evaluation,
    ) -> None:
        self._inspection, self._cells, self._saved = inspection, cells, inspection.saved
        self._project, self._written, self._reference = subject.project, subject.written, reference
        self._values = values

    def check(self, corrections: Sequence[Correction], *, lacks_an_input: bool) -> EngineCheck:
        """With a needed input blank a spreadsheet shows errors, so then only the named results with a number count."""
        claims = dict(self._by_name())
        if lacks_an_input:
            claims = {where: claim for where, claim in claims.items() if is_number(self._cells.value(where))}
        else:
            claims |= {where: claim for where, claim in self._by_place() if where not in claims}
        as_written, result = self._figures(corrections), EngineCheck(len(claims))
        departures = self._departures(claims, as_written)
        for correction in corrections:
            excused = [fault for fault in departures if re.fullmatch(correction.excused, str(fault.line))]
            departures = [fault for fault in departures if fault not in excused]
            result.corrected += [(correction, fault) for fault in excused[:1]]
        if self._reference.has_old_layout and not departures:
            departures = self._lost_names() or self._unknown_figures(claims, as_written)
        if departures:
            result.faults.append(merged(departures))
        elif corrections:
            result.corrected += self._corrected(claims, corrections, as_written)
        return result

    def _unknown_figures(self, claimed: Collection[Location], figures: _Figures) -> list[Fault]:
        """In the old layout the sheets of results only repeat single figures, whatever a record says of a cell."""
        if self._project is None:
            return []
        known = [0.0, *(figures.of(Claim(line)) for line in self._written.model if not line.yearly)]
        sheets = {move.name for sheet, move in self._inspection.moves.items() if sheet in _RESULT_SHEETS}
        names = [name for name in self._saved.file.names if name.startswith("in_")]
        passed_over = {*claimed, *(where for name in names for where in self._saved.named(name))}
        planned = [where for where in self._inspection.cells if where.sheet in sheets]
        # A figure that was taken out of the record would pass for someone's own note beside the tables.
        rows, columns = (
            {where[:2] for where in planned},
            {where[::2] for where in planned if where in claimed},
        )
        in_tables = (
            where for where in self._inspection.additions if where[:2] in rows and where[::2] in columns
        )
        found = []
        for where in (*planned, *in_tables):
            value = None if where in passed_over else self._cells.value(where)
            if value is UNKNOWN_VALUE or (is_number(value) and not np.isclose(value, known, 1e-6, 0).any()):
                found.append(Fault("result", where, _A_FIGURE, self._shown(where)))
        return found

    def _shown(self, where: Location) -> object:
        value = self._cells.value(where)
        return self._saved.value(where) if value is UNKNOWN_VALUE else value

    def _by_name(self) -> Iterator[tuple[Location, Claim]]:
        """Defined names come from the file, so these hold whatever the record says. The leading figures go first."""
        singles = [line for line in self._written.model if not line.yearly]
        for line in sorted(singles, key=lambda line: not line.name.endswith(f".{self._written.headline}")):
            yield from ((where, Claim(line)) for where in self._saved.named(result_name(line))[:1])
            for number in range(1, len(self._scenarios) + 1):
                for where in self._saved.named(_scenario_name(number, line))[:1]:
                    yield where, Claim(line, case=number)
        for scheme in SCHEMES if self._table else ():
            line = indicator_line(self._table_indicator, scheme.name)
            for area in self._written_areas(f"out_grid_{scheme.name}"):
                for row, across in enumerate(self._table):
                    for column in range(len(across)):
                        for where in self._now(area.sheet, area.top + row, area.left + column):
                            yield where, Claim(line, case=(row, column))

    def _by_place(self) -> Iterator[tuple[Location, Claim]]:
        lines, years = self._written.model.lines, self._values.years
        if self._project and not self._reference.rebuilt:
            # Checks and alerts enter no result, and their terms differ between releases.
            results = (stage for name, stage in stages().items() if name not in ("checks", "timing"))
            behind = self._written.model.behind(
                *(line for stage in results for line in stage if line.name in lines)
            )
            lines = {line.name: line for line in behind}
        for where, cell in self._inspection.cells.items():
            line = lines.get(cell.line or "") if cell.role in (OWN, COPY, FIXED) else None
            if line is not None and (cell.year in years) == line.yearly:
                yield where, Claim(line, cell.year)
        for factor in FACTORS if self._written.headline else ():
            for area in self._written_areas(defined_name(given.multipliers[factor])):
                for scheme, first in FIRST_COLUMN.items():
                    for column, step in enumerate(STEPS, first):
                        for where in self._now(area.sheet, area.top, column):
                            if where in self._inspection.cells:
                                yield where, Claim(scheme[self._written.headline], case=(factor, step))

    def _lost_names(self) -> list[Fault]:
        """Names that every release has written, and that the comparison finds its figures by."""
        if self._project is None:
            return []
        headline = SCHEMES[0][self._written.headline]
        names = [result_name(headline), *(["out_grid_capacity"] if self._table else [])]
        names += (_scenario_name(number, headline) for number in range(1, len(self._scenarios) + 1))
        lost = [Fault("name", Location(name, 0, 0), name) for name in names if not self._saved.named(name)]
        if self._inspection.moves.keys().isdisjoint(_SUMMARY):
            lost.append(Fault("sheet", Location(_SUMMARY[0], 0, 0), _SUMMARY[0]))
        return lost

    def _written_areas(self, name: str) -> list[Area]:
        return taken_apart(self._inspection.blueprint.names.get(name, ""), "")[1][:1]

    def _now(self, sheet: str, row: int, column: int) -> list[Location]:
        """Where a written cell is now, if it is still there."""
        move = self._inspection.moves.get(sheet)
        area = move.area(Area(sheet, row, column, row, column)) if move else None
        return [Location(*area[:3])] if area and area.sheet in self._saved.file.sheets else []

    @property
    def _scenarios(self) -> list[Variant]:
        return list(self._written.cases.scenarios.values()) if self._written.cases else []

    @property
    def _table(self) -> list[list[Variant]]:
        return self._written.cases.table if self._written.cases else []

    @property
    def _table_indicator(self) -> str:
        grid = self._project.settings.grid if self._project else None
        return Choice(*INDICATOR_TRAITS).parse((grid and grid.indicator) or self._written.headline)

    def _figures(self, undone: Sequence[Correction]) -> _Figures:
        """Every case as the engine computes it, without these corrections."""
        project, values = self._project, self._values
        if project is None:
            return _Figures({_BASE: values})
        for correction in undone:
            values = correction.undone(project, values)

        def evaluated(variant: Variant, keys: Sequence[str]) -> Evaluation:
            if values is self._written.values:
                return variant.values
            changes = dict(variant.changes)
            for correction in undone:
                changes |= correction.in_scenarios(list(map(dotted, keys))) if correction.in_scenarios else {}
            return Variant(variant.label, values, changes).values

        cases: dict[Hashable, Evaluation] = {_BASE: values}
        scenarios, grid = project.settings.scenarios, project.settings.grid
        for number, (variant, keys) in enumerate(zip(self._scenarios, scenarios.values(), strict=True), 1):
            cases[number] = evaluated(variant, list(keys))
        axes = [grid.rows.key, grid.columns.key] if grid else []
        for row, across in enumerate(self._table):
            for column, variant in enumerate(across):
                cases[row, column] = evaluated(variant, axes)
        for key, point in spider_points(values, spider_batch(values)).items():
            cases[key] = point.values
        return _Figures(cases)

    def _departures(self, claims: Mapping[Location, Claim], figures: _Figures) -> list[Fault]:
        figures.learn_sizes(claims.values())
        return [
            Fault("result", where, figures.of(claim), self._shown(where), claim.line.name, claim.year)
            for where, claim in claims.items()
            if not figures.agrees(claim, self._cells.value(where))
        ]

    def _corrected(
        self, claims: Mapping[Location, Claim], corrections: Sequence[Correction], as_written: _Figures
    ) -> Iterator[tuple[Correction, Fault]]:
        """Each correction that moves a figure of this workbook, with the first such figure."""
        changed = self._departures(claims, self._figures([]))
        for correction in corrections if changed else ():
            with_it = self._figures([other for other in corrections if other is not correction])
            for fault in changed:
                if not as_written.agrees(claims[fault.where], with_it.of(claims[fault.where])):
                    yield correction, fault
                    break


class _Figures:
    def __init__(self, cases: Mapping[Hashable, Evaluation]) -> None:
        self._cases = cases
        self._rows: dict[tuple[Hashable, Line], list[float]] = {}
        self._sizes: dict[str, float] = {}

    def of(self, claim: Claim) -> float:
        line, year, case = claim
        if (case, line) not in self._rows:
            self._rows[case, line] = self._cases[case][line].reshape(-1).tolist()
        return self._rows[case, line][self._cases[case].years.index(year) if year and line.yearly else 0]

    def agrees(self, claim: Claim, shown: object) -> bool:
        figure = self.of(claim)
        if not isinstance(shown, int | float) or math.isnan(shown):
            return shown is not UNKNOWN_VALUE and not math.isfinite(figure)
        least = _IRR_ACCURACY if claim.line.name.endswith("irr") else 1e-7
        rounding = 1e-11 * self._sizes.get(claim.line.unit.label, 0)
        return math.isclose(shown, figure, rel_tol=1e-7, abs_tol=least + rounding)

    def learn_sizes(self, claims: Iterable[Claim]) -> None:
        """The largest figure in each unit, since rounding in a sum is relative to its largest term."""
        for claim in claims:
            size, unit = abs(self.of(claim)), claim.line.unit.label
            if self._sizes.get(unit, 0) < size < math.inf:
                self._sizes[unit] = size


def _scenario_name(number: int, line: Line) -> str:
    return f"out_scenario_{number}_" + line.name.replace(".", "_")
