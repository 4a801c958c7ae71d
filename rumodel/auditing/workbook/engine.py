"""The figures that a workbook shows beside the engine's: the model's lines, the scenarios, the table and the spider."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from rumodel.appraisal.appraisal import Appraisal
from rumodel.appraisal.readback.edits import Written
from rumodel.appraisal.spider import FACTORS, STEPS, spider_batch, spider_points
from rumodel.appraisal.workbook.sensitivity import FIRST_COLUMN
from rumodel.formula import Evaluation, Line
from rumodel.model import inputs
from rumodel.model.scheme import SCHEMES
from rumodel.model.stages import indicator_line
from rumodel.sheets.blueprint import COPY, FIXED, OWN
from rumodel.sheets.comparing import Inspection
from rumodel.sheets.faults import Fault, merged
from rumodel.sheets.layout import defined_name, result_name
from rumodel.sheets.recalculation import UNKNOWN_VALUE, Recalculation
from rumodel.sheets.references import Area, taken_apart
from rumodel.sheets.saved import Location

_RUN, _CELLS = "run", "cells"  # the base case as `rumodel run` reads it back, and on the cells as they stand
_IRR_ACCURACY = 1e-6  # of a spreadsheet's own IRR()


class Claim(NamedTuple):
    """What a cell is meant to show. `case` is the base case, a scenario, a cell of the table or a spider point."""

    line: Line
    year: int | None = None
    case: Hashable = _RUN


@dataclass
class ComparedFigures:
    """Each of `departures` has the engine's figure as `expected`. The leading figures come first."""

    compared: int = 0
    departures: list[Fault] = field(default_factory=list)

    def as_one_fault(self) -> list[Fault]:
        return [merged(self.departures)] if self.departures else []


class EngineComparison:
    """`values` has the workbook's present inputs. A conventional plant has no `rerun`."""

    def __init__(
        self,
        inspection: Inspection,
        cells: Recalculation,
        written: Written,
        values: Evaluation,
        rerun: Appraisal | None,
    ) -> None:
        self._inspection, self._cells, self._saved = inspection, cells, inspection.saved
        self._written, self._values, self._rerun = written, values, rerun
        self._cases: dict[Hashable, Evaluation] = {_CELLS: values, _RUN: rerun.values if rerun else values}

    def of_results(self) -> ComparedFigures:
        """The named results, and the cells that repeat them. No release's layout or workings make a difference."""
        claims = dict(self._named_results())
        results = {claim.line.name: claim for claim in claims.values() if claim[1:] == (None, _RUN)}
        for where, cell in self._inspection.cells.items():
            if cell.role == COPY and cell.line in results:
                claims.setdefault(where, results[cell.line])
        return self._compared(claims)

    def of_all_lines(self) -> ComparedFigures:
        claims = dict(self._named_results())
        for where, claim in (*self._lines(), *self._spider()):
            claims.setdefault(where, claim)
        return self._compared(claims)

    def _named_results(self) -> Iterator[tuple[Location, Claim]]:
        scenarios = self._rerun.cases.scenarios if self._rerun else []
        self._cases |= {number: case.values for number, case in enumerate(scenarios, 1)}
        years = {where.column: self._cells.value(where) for where in self._saved.named("row_year")}
        lines = sorted(
            self._written.model, key=lambda line: not line.name.endswith(f".{self._written.headline}")
        )
        for line in lines:
            for where in self._saved.named(result_name(line)):
                if not line.yearly or years.get(where.column) in self._cases[_RUN].years:
                    yield where, Claim(line, int(years[where.column]) if line.yearly else None)
        for number in range(1, len(scenarios) + 1):
            for line in lines:
                name = f"out_scenario_{number}_" + line.name.replace(".", "_")
                yield from ((where, Claim(line, case=number)) for where in self._saved.named(name)[:1])
        yield from self._table()

    def _table(self) -> Iterator[tuple[Location, Claim]]:
        if self._rerun is None:
            return
        cases = self._rerun.cases
        table = {
            (row, column): case for row, own in enumerate(cases.cells) for column, case in enumerate(own)
        }
        self._cases |= {at: case.values for at, case in table.items()}
        for scheme in SCHEMES:
            for area in self._written_areas(f"out_grid_{scheme.name}"):
                for row, column in table:
                    for where in self._now(area.sheet, area.top + row, area.left + column):
                        yield where, Claim(indicator_line(cases.indicator, scheme.name), case=(row, column))

    def _lines(self) -> Iterator[tuple[Location, Claim]]:
        lines, years = self._written.model.lines, self._values.years
        for where, cell in self._inspection.cells.items():
            line = lines.get(cell.line or "") if cell.role in (OWN, COPY, FIXED) else None
            if line is not None and (cell.year in years) == line.yearly:
                yield where, Claim(line, cell.year, _CELLS)

    def _spider(self) -> Iterator[tuple[Location, Claim]]:
        if not self._written.headline:
            return
        points = spider_points(self._values, spider_batch(self._values))
        self._cases |= {key: point.values for key, point in points.items()}
        for factor in FACTORS:
            for area in self._written_areas(defined_name(inputs.multipliers[factor])):
                for scheme, first in FIRST_COLUMN.items():
                    for column, step in enumerate(STEPS, first):
                        for where in self._now(area.sheet, area.top, column):
                            if where in self._inspection.cells:
                                yield where, Claim(scheme[self._written.headline], case=(factor, step))

    def _written_areas(self, name: str) -> list[Area]:
        return taken_apart(self._inspection.blueprint.names.get(name, ""), "")[1][:1]

    def _now(self, sheet: str, row: int, column: int) -> list[Location]:
        """Where a written cell is now, if it is still there."""
        move = self._inspection.moves.get(sheet)
        area = move.area(Area(sheet, row, column, row, column)) if move else None
        return [Location(*area[:3])] if area and area.sheet in self._saved.sheet_names else []

    def _compared(self, claims: Mapping[Location, Claim]) -> ComparedFigures:
        figures = _Figures(self._cases)
        figures.learn_sizes(claims.values())
        departures = []
        for where, claim in claims.items():
            if not figures.agrees(claim, value := self._cells.value(where)):
                shown = self._saved.value(where) if value is UNKNOWN_VALUE else value
                departures.append(
                    Fault("result", where, figures.of(claim), shown, claim.line.name, claim.year)
                )
        return ComparedFigures(len(claims), departures)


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
