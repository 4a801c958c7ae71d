"""The project that gives an edited table: each edit becomes an entry of [adjustments]."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from rumodel.appraisal.table_columns import Columns, agree, as_computed, differing, read_columns
from rumodel.core.arrays import Floats, pd
from rumodel.core.errors import InputError, naming, quoted
from rumodel.core.language import Text
from rumodel.core.messages import Message
from rumodel.formula import Evaluation, Input, Line
from rumodel.market import outlook
from rumodel.model import inputs
from rumodel.model.evaluate import DERIVED_INPUTS, edition_of, evaluate, first_year_of, model_of, setting
from rumodel.model.line_limits import check_figures
from rumodel.model.scheme import PREMIUM
from rumodel.project.project import Project
from rumodel.project.sections.adjustments import FACTOR_RANGE

_TABLE = "table"
_USUAL_OF = {schedule.by_year: schedule.usual for schedule in inputs.SCHEDULES}


@dataclass(frozen=True)
class EditedTable:
    project: Project  # with the adjustments
    values: Evaluation  # of that project
    lines: list[Line]  # those that the table has
    given: Columns  # the cells that are the user's


def edited_table(project: Project, table: pd.DataFrame) -> EditedTable:
    values, years = evaluate(project), project.timeline
    with naming(_TABLE):
        columns = read_columns(table, model_of(project), years)
        computed = as_computed(table, columns, years)
        edits = differing(columns, computed or {line: values[line] for line in columns})
        if inputs := {line: row for line, row in edits.items() if isinstance(line, Input)}:
            project = project.changed(_input_changes(project, values, inputs))
            values = evaluate(project)
        of_formulas = {line: row for line, row in edits.items() if line not in inputs}
        adjusted, values = _adjusted(project, values, _with_originals(project, of_formulas))
    if computed is None:  # a figure that only follows from an edit is then no edit itself
        edits = inputs | _where_adjusted(project, adjusted, of_formulas)
    return EditedTable(adjusted, values, list(columns), edits)


def _by_year(row: Floats, years: range) -> dict[int, float]:
    return {year: figure for year, figure in zip(years, row.tolist(), strict=True) if figure == figure}


def _input_changes(project: Project, values: Evaluation, edits: dict[Input, Floats]) -> dict[str, Any]:
    """A column that is an input's row sets its key, and so gets that key's own checks."""
    changes = {}
    for line, row in edits.items():
        if (
            not line.key
            or line.name == inputs.metered_share.name
            or line.declaration is None
            or not line.declaration.limits
        ):
            finding = Text(
                "{} cannot be edited in a table. Change the project instead",
                "{} нельзя править в таблице. Измените проект",
            )
            raise InputError(Message("not_editable", finding.format(quoted(line.name)), key=line.key))
        figures = np.where(np.isnan(row), values[outlook.PATH_OF.get(line, line)], row)
        if line in _USUAL_OF:  # a schedule's figure would hold until the next
            figures = np.where(np.isnan(figures), values[_USUAL_OF[line]], figures)
        first = first_year_of(project, line)
        changes[line.key] = {
            year: figure
            for year, figure in _by_year(figures, project.timeline).items()
            if year >= first or not math.isnan(row[year - project.timeline.start])
        }
    return changes


def _original(project: Project, line: Line) -> Line:
    """The line that this one only repeats, as `capacity.opex` does `opex`; or else itself."""
    repeated = edition_of(project).formula_overrides.get(line, line).formula
    if isinstance(repeated, Line) and repeated.yearly and not isinstance(repeated, Input):
        return _original(project, repeated)
    return line


def _with_originals(project: Project, edits: Columns) -> Columns:
    """An edit of a repeat is one of its original too, so that the statements still agree with each other."""
    found = dict(edits)
    for line, row in edits.items():
        own = found.get(original := _original(project, line), row)
        found[original] = np.where(np.isnan(own), row, own)
    return found


def _adjusted(project: Project, values: Evaluation, edits: Columns) -> tuple[Project, Evaluation]:
    """The project whose lines come out as edited, with its values."""
    shared = {line: row for line, row in edits.items() if not line.name.startswith(f"{PREMIUM.name}.")}
    if len(shared) < len(edits) and setting(project, inputs.feed_in_premium) is None:
        # Matched afresh, the premium would undo an edit of its own scheme's lines.
        matched = _adjusted(project, values, shared)[1].number(inputs.feed_in_premium)
        if differing(edits, {line: values[line] for line in edits}):
            project = project.changed({inputs.feed_in_premium.key: matched})
            values = evaluate(project)
    adjusted = project
    # An input that is left out is worked out from the edits, and may in turn move a figure that an edit replaces.
    for _ in range(len(DERIVED_INPUTS) + 2):
        if not differing(edits, {line: values[line] for line in edits}):
            return adjusted, values
        adjusted = project.changed(_adjustments(project, values, edits))
        values = evaluate(adjusted)
    finding = Text(
        "no adjustments give these edits together: {}",
        "эти правки нельзя получить корректировками одновременно: {}",
    )
    raise InputError(Message("edits_conflict", finding.format(", ".join(line.name for line in edits))))


def _adjustments(project: Project, values: Evaluation, edits: Columns) -> dict[str, Any]:
    """Each edited figure against what its formula gives once all the edits are in, so that none acts twice."""
    years, edition = project.timeline, edition_of(project)
    figures = {line: _by_year(row, years) for line, row in edits.items()}
    typed = values.overridden(
        {(line.name, year): figure for line, own in figures.items() for year, figure in own.items()}
    )
    changes: dict[str, Any] = {}
    for line, row in edits.items():
        adjustment = edition.adjustment(line)
        modelled = typed[adjustment.modelled]
        is_zero = agree(modelled, np.zeros_like(modelled)) | (
            np.abs(row) > FACTOR_RANGE.high * np.abs(modelled)
        )
        is_edit = ~agree(row, modelled)
        check_figures(line, _by_year(np.where(is_edit, row, np.nan), years), values)
        with np.errstate(all="ignore"):
            new = np.where(is_edit & ~is_zero, row / modelled, np.nan)
        added = np.where(is_edit & is_zero, row - np.nan_to_num(modelled), np.nan)
        for part, found in zip(adjustment.inputs, (new, added), strict=True):
            earlier = project.settings.value_of(part.key) or {}
            kept = {year: figure for year, figure in earlier.items() if year not in figures[line]}
            if (table := kept | _by_year(found, years)) != earlier:
                changes[part.key] = table or None
    return changes


def _where_adjusted(unadjusted: Project, project: Project, edits: Columns) -> Columns:
    edition, found = edition_of(project), {}
    for line, row in edits.items():
        years = [
            year
            for each in (line, _original(unadjusted, line))
            for year in edition.adjustment(each).years(project)
        ]
        found[line] = np.where(np.isin(project.timeline, years), row, np.nan)
    return found
