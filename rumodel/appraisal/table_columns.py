"""A table of the pipeline as the model reads it: which columns are lines, and which of their cells the user gave."""

from __future__ import annotations

import base64
import difflib
import json
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np

from rumodel.core.arrays import Floats, Mask, pd
from rumodel.core.errors import InputError, quoted, suggest
from rumodel.core.fields import YEAR, dotted
from rumodel.core.language import Text
from rumodel.core.messages import Message
from rumodel.formula import Line, Model
from rumodel.model.scheme import CAPACITY
from rumodel.model.stages import model

Columns = dict[Line, Floats]  # over the project's timeline; NaN is left to the model

# In a table's attrs: the cells as the model last gave them. One text, since pandas copies attrs at every turn.
_AS_COMPUTED = "rumodel"
_ALIKE = 0.85
_SAME = 1e-9


def _refusal(code: str, finding: Text, *parts: object) -> InputError:
    return InputError(Message(code, finding.format(*parts)))


def read_columns(table: pd.DataFrame, lines: Model, years: range) -> Columns:
    if not isinstance(table, pd.DataFrame):
        raise TypeError(f"table must be a DataFrame with a row for each year, not {type(table).__name__}")
    index = table.index.tolist()
    if (
        not pd.api.types.is_integer_dtype(table.index)
        or len(set(index)) < len(index)
        or not all(type(year) is int and year in YEAR for year in index)
    ):
        finding = Text(
            "the index must be years such as 2027, each once",
            "индексом должны быть годы вида 2027, без повторов",
        )
        raise _refusal("index_not_years", finding)
    positions: dict[Line, int] = {}
    for position, name in enumerate(table.columns.tolist()):
        if (line := _line_named(name, lines)) is None:
            continue
        if positions.setdefault(line, position) != position:
            raise _refusal("column_twice", Text("{} is there twice", "столбец {} повторяется"), quoted(name))
    own = table if len(positions) == table.shape[1] else table.iloc[:, list(positions.values())]
    figures, is_inside = _numbers(own), np.isin(index, years)
    for row, column in np.argwhere(np.nan_to_num(figures) * ~is_inside[:, np.newaxis]):
        finding = Text(
            "{} has a figure for {}, but the project's years are {} to {}",
            "у {} есть значение за {} год, а годы проекта — с {} по {}",
        )
        raise _refusal("year_outside", finding, quoted(own.columns[column]), index[row], years[0], years[-1])
    return dict(zip(positions, _on_timeline(figures, index, years).T, strict=True))


def _on_timeline(figures: Floats, index: list[int], years: range) -> Floats:
    rows, is_inside = np.full((len(years), figures.shape[1]), np.nan), np.isin(index, years)
    rows[np.array(index, dtype=int)[is_inside] - years.start] = figures[is_inside]
    return rows


def _numbers(table: pd.DataFrame) -> Floats:
    are_floats = all(kind == np.float64 for kind in table.dtypes.tolist())
    numbers = (
        table
        if are_floats
        else table.apply(lambda column: pd.to_numeric(column.astype(object), errors="coerce"))
    )
    figures: Floats = numbers.to_numpy(dtype=float)
    is_there = ~np.isnan(figures) if are_floats else table.notna().to_numpy()
    for row, column in np.argwhere(is_there & ~np.isfinite(figures)):
        finding = Text("{} in {} must be a number, but is {}", "{} за {} год должно быть числом, а задано {}")
        cell = quoted(table.columns[column]), table.index[row], quoted(table.iat[row, column])
        raise _refusal("not_a_number", finding, *cell)
    return figures


@lru_cache(maxsize=4096)
def _line_named(name: Any, lines: Model) -> Line | None:
    """None for a column of the user's own. One that seems meant for a line is refused, or its edit would be lost."""
    if name in lines and lines[name].yearly:
        return lines[name]
    if name in lines:
        finding = Text(
            "{} has one value for all years, so it cannot be a column. Change the project instead",
            "у {} одно значение на все годы, поэтому столбцом оно быть не может. Измените проект",
        )
        raise _refusal("not_yearly", finding, quoted(name))
    if name in model():
        finding = Text(
            "{} is no line of this project: it belongs to the premium, which is not compared, or to other rules",
            "строки {} в этом проекте нет: она относится к надбавке, которая не сравнивается, или к другим правилам",
        )
        raise _refusal("line_not_used", finding, quoted(name))
    typed = dotted(".".join(map(str, name)) if isinstance(name, tuple) else name)
    if meant := _near_miss(typed, [line.name for line in lines if line.yearly]):
        finding = Text(
            "{} is no line of the model, and would change nothing.",
            "{} — не строка модели и ни на что не повлияет.",
        )
        own = Text(
            " For a column of your own, choose a name less like it.",
            " Своему столбцу дайте менее похожее имя.",
        )
        raise InputError(Message("near_miss", finding.format(quoted(name)) + suggest([meant]) + own))
    return None


def _near_miss(typed: str, names: list[str]) -> str | None:
    spellings = {name.removeprefix(f"{CAPACITY.name}."): name for name in names} | {
        name: name for name in names
    }
    if typed in spellings:
        return spellings[typed]
    for close in difflib.get_close_matches(typed, spellings, n=1, cutoff=_ALIKE):
        # A line's name with a word added, as in opex_old, is meant to be another column.
        if not (typed.startswith(f"{close}_") or typed.endswith(f"_{close}")):
            return spellings[close]
    return None


def agree(row: Floats, other: Floats) -> Mask:
    """Where a row is blank, or the other's but for rounding. Years are on the last axis."""
    scale = np.fmax.reduce(np.abs(other), axis=-1, keepdims=True, initial=0)
    agrees: Mask = np.isnan(row) | (np.abs(row - other) <= _SAME * np.abs(other) + _SAME**1.5 * scale)
    return agrees


def differing(columns: Columns, others: Mapping[Line, Floats]) -> Columns:
    """Only the cells that differ from the others', in the columns that have any."""
    if not columns:
        return {}
    own, theirs = np.array(list(columns.values())), np.array([others[line] for line in columns])
    same = agree(own, theirs)
    rows = zip(columns, np.where(same, np.nan, own), map(all, same.tolist()), strict=True)
    return {line: row for line, row, is_same in rows if not is_same}


def remember(table: pd.DataFrame, computed: Columns, years: range) -> None:
    """Marks a table's cells as the model's, where `computed` has them."""
    figures = base64.b64encode(np.array(list(computed.values()), dtype="<f8").tobytes()).decode()
    names = [line.name for line in computed]
    table.attrs[_AS_COMPUTED] = json.dumps([names, years.start, len(years), figures])


def as_computed(table: pd.DataFrame, columns: Columns, years: range) -> Columns | None:
    """What `remember` was given, NaN for any other cell. None for a table that no step made, or that lost its attrs."""
    if _AS_COMPUTED not in table.attrs:
        return None
    names, first, count, text = json.loads(table.attrs[_AS_COMPUTED])
    figures = np.frombuffer(base64.b64decode(text), dtype="<f8").reshape(len(names), count).T
    by_name = dict(zip(names, _on_timeline(figures, list(range(first, first + count)), years).T, strict=True))
    blank = np.full(len(years), np.nan)
    return {line: by_name.get(line.name, blank) for line in columns}
