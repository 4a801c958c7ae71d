"""Which key of a project file a column's heading stands for, and what takes its unit to that key's."""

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
from rumodel.readers.units import Measure, parse_measure, words
from rumodel.readers.words import entry

NAME, TECHNOLOGY = "project.name", "project.technology"
BID, CAPEX = "project.bid_capex_rub_per_kw", "project.capex_rub_per_kw"
CAPACITY, COMMISSIONING = "project.capacity_mw", "project.commissioning_year"
ESSENTIAL = (CAPACITY, COMMISSIONING, CAPEX)

# A column such as "output" or "capacity price" is likelier a remark than a key of these sections.
_ONLY_IN_FULL = ("accounts", "actuals")
_AFTER_THE_KEY = {"multipliers": " multiplier", "shocks": " shock"}
_POWER_ALONE = (("mw",), ("мвт",))  # heads the capacity, if no column is named so
_ALIKE = 0.85  # a heading this close to a known one is a slip, not a column of remarks
_PRICES_OF_ENERGY = ("finance.feed_in_premium", "market.electricity_price", "market.regulator_price")
_TIME = {"month", "year"}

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


def is_unit(unit: Sequence[str]) -> bool:
    return _measure(unit) is not None


def in_percent(unit: Sequence[str]) -> bool:
    measures = (parse_measure(text) for text in (" ".join(unit), *unit))
    return any(measure and measure.marks & {"percent", "bp"} for measure in measures)


def unit_factor(key: str, unit: Sequence[str]) -> float | None:
    """What a number in `unit` is multiplied by; None if that is no unit of this key."""
    stated = _measure(unit)
    if "_rub_per_kw" in key or key in _PRICES_OF_ENERGY or key.endswith("_rub_per_mwh"):
        return None if stated is None else _price_factor(key, stated)
    for ending, kind, size in (("_rub", "money", 1.0), ("_mw", "power", 1e3)):
        if key.endswith(ending):
            if stated is None or stated.kinds - {kind} or stated.marks - {"net"}:
                return None
            return stated.size / size if stated.kinds else stated.multiple
    if stated is None:  # a remark, such as "(P50)"
        return 1.0
    if key.endswith("_years") and "month" in stated.marks:
        return 1 / 12
    if stated.kinds or stated.multiple != 1 or "foreign" in stated.marks:
        return None
    return 0.01 if "bp" in stated.marks else 1.0  # basis points become percent


def _price_factor(key: str, stated: Measure) -> float | None:
    per = "power" if "_rub_per_kw" in key else "energy"
    own_size = 1e3 if key.endswith("_mwh") else 1.0
    rubles = stated.multiple * (stated.money or 1)
    allowed_marks = {"net"} | (_TIME if key.endswith("_month") else set())
    if stated.kinds - {"money", per} or stated.marks - allowed_marks:
        return None
    if rubles != 1 and per not in stated.kinds:  # "million rub" alone is a total
        return None
    stated_size: float = getattr(stated, per) or own_size
    return rubles * own_size / stated_size / (12 if "year" in stated.marks else 1)


def _measure(unit: Sequence[str]) -> Measure | None:
    """A word such as "index" or "share" is no unit by itself here: "price index" is not the price."""
    measure = parse_measure(" ".join(unit))
    if measure is None or measure.marks >= _TIME:
        return None
    return None if measure.marks & {"label", "fraction", "vat", "net"} and not measure.kinds else measure
