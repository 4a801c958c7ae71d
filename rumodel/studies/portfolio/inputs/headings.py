"""Which key of a project file a column's heading stands for."""

from __future__ import annotations

import difflib
import re
from collections.abc import Mapping, Sequence
from functools import cache
from typing import NamedTuple

from rumodel.core.errors import did_you_mean, naming, quoted, suggest
from rumodel.core.language import Text
from rumodel.core.messages import Message
from rumodel.core.settings import sections_of
from rumodel.project.file import ProjectFile
from rumodel.readers import Questions, Table
from rumodel.readers.units import words
from rumodel.readers.words import entry
from rumodel.studies.portfolio.inputs.measures import is_unit

NAME, TECHNOLOGY = "project.name", "project.technology"
BID, CAPEX = "project.bid_capex_rub_per_kw", "project.capex_rub_per_kw"
CAPACITY, COMMISSIONING = "project.capacity_mw", "project.commissioning_year"
ESSENTIAL = (CAPACITY, COMMISSIONING, CAPEX)

# A column such as "output" or "capacity price" is likelier a remark than a key of these sections.
_ONLY_IN_FULL = ("accounts", "actuals")
_AFTER_THE_KEY = {"multipliers": " multiplier", "shocks": " shock"}
_POWER_ALONE = (("mw",), ("мвт",))  # heads the capacity, if no column is named so
_ALIKE = 0.85  # a heading this close to a known one is a slip, not a column of remarks

Vocabulary = Mapping[tuple[str, ...], str]


class Heading(NamedTuple):
    column: int
    name: tuple[str, ...]
    unit: Sequence[str]  # the words after the name


@cache
def project_keys() -> list[str]:
    sections = {
        name: section for name, section in sections_of(ProjectFile).items() if name not in ("risk", "grid")
    }
    keys = [f"{name}.{key}" for name, section in sections.items() for key in section.model_fields]
    return [key for key in keys if key not in ("rules.file", "market.file")]


@cache
def vocabulary(extra: tuple[str, ...] = ()) -> Vocabulary:
    """The key for each spelling. `extra` are columns that are no keys of a project file."""
    spellings = [(name, NAME) for names in entry("projects.names") for name in names]
    for key, names in entry("projects.headings").items():
        spellings += [(name, key) for name in names if key in extra or key in project_keys()]
    for key in project_keys():
        section, _, short = key.partition(".")
        spellings.append((key, key))
        if short not in entry("projects.too_vague") and section not in _ONLY_IN_FULL:
            spellings.append((short + _AFTER_THE_KEY.get(section, ""), key))
    return {words(spelling): key for spelling, key in reversed(spellings)}


def match_headings(table: Table, known: Vocabulary) -> dict[str, Heading]:
    """The column of each key. One refusal holds every heading that is misspelt or doubled."""
    found: dict[str, list[Heading]] = {}
    questions = Questions()
    for column, parts in enumerate(table.headings):
        # A heading of two rows may be a section over a key, or a group's title over a name.
        spelt = next(filter(None, (split(", ".join(parts[top:]), known) for top in range(len(parts)))), None)
        if not spelt:
            questions += _slips(table.header[column], known)
        elif known[spelt[0]] == BID and len(spelt[0]) == 1 and not spelt[1] and _holds_labels(table, column):
            found.setdefault(NAME, []).append(Heading(column, ("id",), ()))
        else:
            found.setdefault(known[spelt[0]], []).append(Heading(column, *spelt))
    for column, header in enumerate(table.header):
        if CAPACITY not in found and words(header) in _POWER_ALONE:
            found[CAPACITY] = [Heading(column, (), words(header))]
    for names in entry("projects.names"):
        if of_kind := [heading for heading in found.get(NAME, []) if " ".join(heading.name) in names]:
            found[NAME] = of_kind
    for key, headings in found.items():
        if len(headings) > 1:
            finding = Text("more than one column stands for {}: {}", "несколько столбцов означают {}: {}")
            remedy = Text("Rename or remove all but one", "Оставьте один, остальные переименуйте")
            listed = ", ".join(quoted(table.header[heading.column]) for heading in headings)
            questions.append(Message("doubled_column", finding.format(key, listed), remedy, key=key))
    with naming(table.grid.name):
        questions.ask()
    return {key: headings[0] for key, headings in found.items()}


def split(heading: str, known: Vocabulary) -> tuple[tuple[str, ...], tuple[str, ...]] | None:
    """The longest known name that starts the heading, if only a unit or an aside follows it."""
    whole, before_aside = words(heading), words(re.split(r"[,(\[]", heading)[0])
    for length in range(min(len(whole), 10), 0, -1):
        name, rest = whole[:length], whole[length:]
        if name in known and (is_unit(rest) or name == before_aside):
            return name, rest
    return None


def _holds_labels(table: Table, column: int) -> bool:
    """Whether a column headed just "bid" names or numbers the bids, rather than giving their CAPEX."""
    cells = table.text(column)
    counted = [str(number) for number in range(1, len(cells) + 1)]
    return cells == counted or (not any(cell[:1].isdigit() for cell in cells) and any(cells))


def _slips(heading: str, known: Vocabulary) -> list[Message]:
    names = {" ".join(name): key for name, key in known.items() if key != NAME}
    typed = " ".join(words(re.split(r"[,(\[]", heading)[0]))[:200]
    section, dot, _ = heading.lower().partition(".")
    if close := difflib.get_close_matches(typed, names, n=1, cutoff=_ALIKE):
        hint = suggest([names[close[0]]])
    elif dot and section in sections_of(ProjectFile):
        hint = did_you_mean(heading, project_keys())
    else:
        return []
    finding = Text("unknown column {}.", "неизвестный столбец {}.").format(quoted(heading)) + hint
    return [
        Message("misspelt_column", finding, Text("Rename or remove it.", "Переименуйте или удалите его."))
    ]
