"""Warnings and notes for a reader who has only the printed pack: with labels for keys, and no commands."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from functools import cache

from rumodel.appraisal.figures import Appraisal
from rumodel.appraisal.warnings.coherence import incoherence
from rumodel.core.language import LANGUAGES, Language, Text, translate
from rumodel.core.resources import TEMPLATES
from rumodel.core.settings import read_toml
from rumodel.project.file import DECLARATIONS

_QUOTED = Text("“{}”", "«{}»")
_FILE_NAME = re.compile(r"[\w.-]+\.(?:csv|tsv|txt|xls[xm]?|ods|json|xml|html?|toml|zip)\b", re.IGNORECASE)
_KEY = re.compile(r"(?<![\w.-])(?:[a-z]+(?:\.[a-z_]+)+|[a-z]+(?:_[a-z0-9]+)+)(?![\w-])")
_NOT_FOR_A_READER = re.compile(
    _KEY.pattern + r"|`|(?<!\w)--\w|\[+[a-z.]+\]|\b[a-z]+ = |\brumodel [a-z]+\b"
    r"|(?i:thesis|kozlova|диссертаци|козлов|\b(?:eq|ур|табл)\. \d)"
)
# "Give the limit as rules.capex_limit_rub_per_kw" would only say the same thing twice.
_WHERE_TO_GIVE_IT = re.compile(r",? (?:as|в) ([a-z]+\.[a-z_]+)(?=\.(?: |$))")
_SENTENCE_END = re.compile(r"(?<=[.?!])\s+(?=[A-ZА-ЯЁ“«`\[-])")


def scenario_title(name: str) -> str:
    """The name of a scenario as a heading: "Calm year" for calm_year."""
    words = name.replace("_", " ").strip() or name
    return words[:1].upper() + words[1:]


def in_plain_words(text: str, scenarios: Sequence[str] = ()) -> Text | None:
    """The text with labels for keys, less each sentence or clause that would still need the manual.

    None if that would lose its first statement, which says what was found.
    """
    en, ru = (_plain(translate(text, language), language, scenarios) for language in LANGUAGES)
    return Text(en, ru) if en and ru else None


def _plain(text: str, language: Language, scenarios: Sequence[str]) -> str:
    text = _WHERE_TO_GIVE_IT.sub(lambda found: "" if _label_of(found[1]) else found[0], text)
    files = [found.span() for found in _FILE_NAME.finditer(text)]

    def label(key: re.Match[str]) -> str:
        if any(start <= key.start() < end for start, end in files):
            return key[0]
        name = key[0].removeprefix("scenarios.")
        known = scenario_title(name) if name in scenarios else _label_of(key[0])
        if known is None:
            return key[0]
        is_heading = key.start() == 0 and text[key.end() :].startswith(":")
        return translate(known if is_heading else _QUOTED.format(known), language)

    kept: list[str] = []
    for sentence in _SENTENCE_END.split(_KEY.sub(label, text)):
        clauses = sentence.split("; ")
        readable = [clause for clause in clauses if not _NOT_FOR_A_READER.search(_FILE_NAME.sub("", clause))]
        if readable[:1] == clauses[:1]:
            kept.append("; ".join(readable))
        elif not kept:
            return ""
    whole = " ".join(each if each.endswith((".", "?", "!")) else each + "." for each in kept)
    return whole if _FILE_NAME.match(whole) or whole.startswith("rumodel") else whole[0].upper() + whole[1:]


def _label_of(key: str) -> Text | None:
    """An option of a key, such as market.inflation.unit, goes by that key's label."""
    return _labels().get(".".join(key.split(".")[:2]))


@cache
def _labels() -> dict[str, Text]:
    by_key = {key: declared.label for key, declared in DECLARATIONS.items()}
    short_keys = {key.partition(".")[2]: label for key, label in reversed(by_key.items())}
    return short_keys | by_key


def trend_warnings(appraisal: Appraisal) -> list[Text]:
    """The warnings that a reference project draws by its own trend lines. One calm sentence stands for them."""
    project = appraisal.project
    market = project.settings.document().get("market", {})
    if not _has_trend(market.values()) or market != _reference_market(project.settings.project.technology):
        return []
    return [*project.market.warnings, *incoherence(project, appraisal.values)]


def _has_trend(values: Iterable[object]) -> bool:
    return any(isinstance(value, dict) and "alpha" in value for value in values)


@cache
def _reference_market(technology: str) -> object:
    return read_toml(TEMPLATES / f"{technology}.toml")["market"]
