"""The model with a table's columns typed over its lines."""

import warnings
import zlib
from functools import cache

import numpy as np
import pandas as pd

from rumodel.core.arrays import Floats, Mask
from rumodel.core.errors import InputError, quoted
from rumodel.core.fields import YEAR
from rumodel.core.language import Text, first_few
from rumodel.formula import Evaluation, Line
from rumodel.model.evaluate import DERIVED_INPUTS, edition_of, evaluate, evaluation_of, with_derived_inputs
from rumodel.model.scheme import PREMIUM
from rumodel.model.stages import model
from rumodel.pipeline.steps import lines_by_step
from rumodel.project.project import Project

# In a table's attrs: the checksum of each column as its step added it. One text, since pandas copies attrs often.
_ADDED = "rumodel"
Columns = dict[Line, Floats]  # over the project's timeline; NaN is left to the model


def with_step(table: pd.DataFrame, project: Project, step: str) -> pd.DataFrame:
    values = evaluation_on(table, project)
    settings = project.settings
    steps = lines_by_step(
        edition_of(project), settings.states("market.price_index"), settings.finance.compare_premium
    )

    def computed(line: Line) -> "pd.Series[float]":
        row = values[line] + 0.0  # no negative zeros
        return pd.Series(row, index=list(values.years)).reindex(table.index)

    added = {line.name: computed(line) for line in steps[step] if line.name not in table}
    extended = pd.concat([table, pd.DataFrame(added, index=table.index)], axis="columns").copy()
    for earlier in list(steps)[: list(steps).index(step) + 1]:
        for line in steps[earlier]:
            if line.name in table and table[line.name].isna().any():
                extended[line.name] = _numbers(table, line.name).fillna(computed(line))
    checksums = [_checksum(name, column) for name, column in added.items()]
    extended.attrs = table.attrs | {_ADDED: " ".join([table.attrs.get(_ADDED, ""), *checksums])}
    return extended


def evaluation_on(table: pd.DataFrame, project: Project) -> Evaluation:
    """Warns of columns that an edit has left behind."""
    columns, unedited = _columns_of(table, project), evaluate(project)
    if not columns:
        return unedited
    edits = {line: np.where(_agree(row, unedited[line]), np.nan, row) for line, row in columns.items()}
    # An input that is left out is worked out from the edits, as it would be after a change in the project.
    causes = {line: row for line, row in edits.items() if not line.name.startswith(f"{PREMIUM.name}.")}
    is_edited = any(not np.isnan(row).all() for row in causes.values())
    derived = with_derived_inputs(_typed_over(evaluation_of(project), causes)) if is_edited else unedited
    values = _typed_over(unedited.changed({line.name: derived[line] for line in DERIVED_INPUTS}), columns)
    as_added = set(table.attrs.get(_ADDED, "").split())
    untouched = [
        line
        for line, row in edits.items()
        if np.isnan(row).all() or _checksum(line.name, table[line.name]) in as_added
    ]
    _warn_of_outdated(untouched, columns, values, project)
    return values


def _columns_of(table: pd.DataFrame, project: Project) -> Columns:
    if not isinstance(table, pd.DataFrame):
        raise TypeError(f"table must be a DataFrame with a row for each year, not {type(table).__name__}")
    are_years = pd.api.types.is_integer_dtype(table.index) and all(year in YEAR for year in table.index)
    if not are_years or table.index.has_duplicates:
        raise InputError(
            Text(
                "table: the index must be years such as 2027, each once",
                "table: индексом должны быть годы вида 2027, без повторов",
            )
        )
    whole = model(edition_of(project))
    columns: Columns = {}
    for name in table.columns:
        if name not in whole:
            continue
        if not whole[name].yearly:
            message = Text(
                "table: {} has one value for all years, so it cannot be a column. Change the project instead",
                "table: у {} одно значение на все годы, поэтому столбцом оно быть не может. Измените проект",
            )
            raise InputError(message.format(quoted(name)))
        columns[whole[name]] = np.array(_numbers(table, name).reindex(project.timeline), dtype=np.float64)
    return columns


def _numbers(table: pd.DataFrame, name: str) -> "pd.Series[float]":
    column = table[name]
    if isinstance(column, pd.DataFrame):
        raise InputError(
            Text("table: {} is there twice", "table: столбец {} повторяется").format(quoted(name))
        )
    numbers = pd.to_numeric(column, errors="coerce").astype(float)
    faulty = column[column.notna() & ~np.isfinite(numbers)]
    if len(faulty):
        message = Text(
            "table: {} in {} must be a number, but is {}",
            "table: {} за {} год должно быть числом, а задано {}",
        )
        raise InputError(message.format(quoted(name), faulty.index[0], quoted(faulty.iloc[0])))
    return numbers


def _typed_over(values: Evaluation, columns: Columns) -> Evaluation:
    cells: dict[tuple[str, int | None], float] = {}
    for line, row in columns.items():
        cells |= {
            (line.name, year): one for year, one in zip(values.years, row.tolist(), strict=True) if one == one
        }
    return values.overridden(cells)


def _agree(row: Floats, other: Floats) -> Mask:
    """Where a row is blank, or the other's but for rounding."""
    scale = np.abs(np.nan_to_num(other)).max()
    agrees: Mask = np.isnan(row) | np.isclose(row, other, rtol=1e-9, atol=1e-9 * scale)
    return agrees


def _checksum(name: str, column: "pd.Series[float]") -> str:
    return f"{name}={zlib.crc32(repr(column.tolist()).encode())}"


@cache
def _recomputed(line: Line) -> Line:
    """The line's formula, free of what is typed over the line itself."""
    twin = Line(f"recomputed {line.name}", line.label, line.unit, line.source, line.formula)
    twin.yearly = True
    return twin


def _warn_of_outdated(untouched: list[Line], columns: Columns, values: Evaluation, project: Project) -> None:
    """A column that the user has not edited is out of date if its formula now gives something else."""
    outdated = [
        line
        for line in untouched
        if line.formula is not None
        and not _agree(columns[line], values[_recomputed(values.defined(line))]).all()
    ]
    if not outdated:
        return
    reached = {*outdated, *model(edition_of(project)).reached_by(*outdated)}
    names = [line.name for line in columns if line in reached]
    warnings.warn(
        f"{first_few([line.name for line in outdated], 3)} no longer follows from the columns and the project that it "
        "rests on, but is taken as given, so an edit does not carry through. Drop it and what follows from it, or "
        f"make the edit before the step that adds it: table.drop(columns={names})",
        stacklevel=4,
    )
