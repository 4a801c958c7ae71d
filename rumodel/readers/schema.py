"""What a client wants from a table, what its user may say about the file, and how a question is put."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from rumodel.core.language import Text, join
from rumodel.core.messages import Message, Option

_MOST_OPTIONS = 12


@dataclass(frozen=True)
class Field:
    """A quantity that is sought in a table. `words` and `not_if` are keys of data/table-words.toml."""

    name: str
    label: str
    words: str
    not_if: str = ""  # words that strike a heading out
    # What bare figures may be in. A stated unit must measure the same as one of these. With none, figures
    # stay as typed.
    units: tuple[str, ...] = ()
    usual: tuple[float, float] = (-math.inf, math.inf)  # of the median, in rubles, kW, kWh or fractions
    believable: tuple[float, float] | None = None  # of the median in a stated unit, if that is wider
    required: bool = True
    many: bool = False  # every series that is named is taken, as for turbines
    # Stated conventions, such as ten years of several maturities. Each keeps some of the `Series`, or none if it
    # does not apply.
    conventions: tuple[Callable[[list[Any]], list[Any]], ...] = ()
    # Words that say only which of its kind a series is, such as its zone or scenario. Without them a heading may
    # be a general one, or the same as that of another part of the series.
    variants: tuple[str, ...] = ()
    dash_is_zero: bool = False
    has_ranges: bool = False  # "5-6" stands for its midpoint


Schema = Sequence[Field]  # the options speak of the first


@dataclass(frozen=True)
class Choices:
    """The options that settle how a file is read. Each has the same name in Python and in the project file."""

    column: str | None = None
    dates: str | None = None  # the column that dates the rows, or "headings"
    unit: str | None = None
    date_format: str | None = None
    sheet: str | None = None
    encoding: str | None = None
    separator: str | None = None


def question(code: str, finding: str, options: Sequence[Option]) -> Message:
    """A refusal that any one of the options settles."""
    shown = list(dict.fromkeys(options))[:_MOST_OPTIONS]
    if not shown:
        return Message(code, finding)
    listed = join(Text(" or ", " или "), ["{}"] * len(shown)) + ", …" * (len(set(options)) > len(shown))
    return Message(code, finding, Text("Give ", "Задайте ") + listed, shown)
