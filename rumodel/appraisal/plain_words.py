"""Names and messages for a reader who has only the printed pack: with labels for keys, and no remedies."""

from __future__ import annotations

from rumodel.core.language import Text, join, rewritten
from rumodel.core.messages import Message
from rumodel.project.file import DECLARATIONS


def scenario_title(name: str) -> str:
    """The name of a scenario as a heading: "Calm year" for calm_year."""
    return _capitalised(name.replace("_", " ").strip() or name)


def scenario_label(name: str) -> Text:
    return Text("Scenario “{}”", "Сценарий «{}»").format(scenario_title(name))


def label_of(key: str) -> str:
    """A year or an option of a key, such as market.inflation.unit, goes by that key's label."""
    declared = DECLARATIONS.get(".".join(key.split(".")[:2]))
    return declared.label if declared else key


def in_plain_words(message: Message) -> Text:
    """Its places and its finding, as one sentence."""
    finding = message.finding if message.place else rewritten(message.finding, _capitalised)
    sentence = join(": ", (*map(label_of, message.place), finding))
    return sentence if sentence.endswith((".", "?", "!")) else sentence + "."


def _capitalised(words: str) -> str:
    return words[:1].upper() + words[1:]
