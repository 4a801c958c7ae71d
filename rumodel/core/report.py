"""What a result has to say, built once. The terminal, the notebook and `repr` only render it."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from html import escape
from pathlib import Path
from typing import Any, Literal

from rumodel.core.language import LANGUAGES, Language, Text, join, translate
from rumodel.core.messages import Message, in_terminal

Tone = Literal["plain", "heading", "strong", "good", "bad", "warning"]

MOST_SHOWN = 30  # of any one list
INDICATIVE = "indicative"  # the code of the warning that also changes a report's heading
INDICATIVE_HEADING = Text("Indicative", "Ориентировочно")
NOTE = Text("Note: ", "Примечание: ")


@dataclass(frozen=True)
class Sentence:
    """One line of text. Spaces at its start are kept, so that lines can be indented."""

    text: str
    tone: Tone = "plain"


@dataclass(frozen=True)
class Table:
    """Cells are text, ready to print. Columns are aligned right, except those in `left`."""

    headers: Sequence[str]
    rows: Sequence[Sequence[str]]
    left: Collection[int] = (0,)


Part = Table | Sentence | str


def titled(title: str, table: Table) -> list[Part]:
    """A table under its heading, or nothing if it has no rows."""
    return [heading(title), table] if table.rows else []


@dataclass(frozen=True)
class Report:
    """`verdict` comes last, after the notes and warnings, where a long report is read first."""

    title: str
    parts: Sequence[Part]
    notes: Sequence[str] = ()
    warnings: Sequence[str] = ()
    verdict: Sequence[Sentence] = ()
    width: int | None = None  # of the screen that it is made for; sentences are wrapped to it

    @property
    def heading(self) -> str:
        return headed(self.title, self.warnings)

    def for_terminal(self) -> Report:
        """With the options that its messages offer as the command line takes them."""
        parts = [in_terminal(part) if isinstance(part, str) else part for part in self.parts]
        notes, warnings = ([*map(in_terminal, texts)] for texts in (self.notes, self.warnings))
        verdict = [replace(sentence, text=in_terminal(sentence.text)) for sentence in self.verdict]
        return replace(self, title=self.heading, parts=parts, notes=notes, warnings=warnings, verdict=verdict)

    def __iter__(self) -> Iterator[Table | Sentence]:
        """Everything in reading order. An empty sentence is a gap; tables and headings bring their own."""
        items: list[Part] = [heading(self.heading), *self.parts] if self.heading else [*self.parts]
        items += [NOTE + note for note in self.notes]
        items += [Sentence(Text("Warning: ", "Внимание: ") + text, "warning") for text in self.warnings]
        before: Table | Sentence | None = None
        for item in (*items, *self.verdict):
            part = Sentence(item) if isinstance(item, str) else item
            if before is not None and _stand_apart(before, part):
                yield Sentence("")
            yield (before := part)


def _stand_apart(before: Table | Sentence, after: Table | Sentence) -> bool:
    if Sentence("") in (before, after) or (isinstance(before, Sentence) and before.tone == "heading"):
        return False
    return isinstance(before, Table) or isinstance(after, Table) or after.tone == "heading"


def headed(title: str, warnings: Sequence[str]) -> str:
    """The title, after "Indicative" if one of the warnings says that the result is."""
    is_indicative = any(isinstance(each, Message) and each.code == INDICATIVE for each in warnings)
    return join(": ", filter(None, (INDICATIVE_HEADING, title))) if is_indicative else title


def heading(text: str) -> Sentence:
    return Sentence(text, "heading")


def and_more(count: int, shown: int = MOST_SHOWN) -> list[Text]:
    """The line that ends a list of `count` items, if only the first were shown."""
    more = Text("... and {:,} more, in the workbook and in the JSON.", "... и ещё {:,}: см. книгу или JSON.")
    return [more.format(count - shown)] if count > shown else []


def first_of(texts: Sequence[str]) -> list[str]:
    return [*texts[:MOST_SHOWN], *and_more(len(texts))]


def wrapped(text: str, width: int | None) -> list[str]:
    """The lines of a sentence. A word is never split, so that a key or a file's name can be copied."""
    if width is None or len(text) <= width:
        return [text]
    return textwrap.wrap(text, width, subsequent_indent="  ", break_long_words=False, break_on_hyphens=False)


def screen_height(report: Report) -> int:
    """How many lines the terminal needs for it, in the language that needs more."""

    def lines(part: Table | Sentence, language: Language) -> int:
        if isinstance(part, Table):
            return len(part.rows) + 2
        return len(wrapped(translate(part.text, language), report.width))

    return max(sum(lines(part, language) for part in report) for language in LANGUAGES)


def as_text(report: Report) -> str:
    return "\n".join(_table_as_text(part) if isinstance(part, Table) else part.text for part in report)


def _table_as_text(table: Table) -> str:
    rows = [table.headers, *table.rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join(
        "  ".join(
            cell.ljust(width) if column in table.left else cell.rjust(width)
            for column, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in rows
    )


def as_html(report: Report) -> str:
    """All text is escaped."""
    return "".join(
        _table_as_html(part) if isinstance(part, Table) else _sentence_as_html(part)
        for part in report
        if part != Sentence("")
    )


def _sentence_as_html(sentence: Sentence) -> str:
    text = escape(sentence.text)
    if sentence.tone == "heading":
        return f"<h4>{text}</h4>"
    shown = text if sentence.tone == "plain" else f"<strong>{text}</strong>"
    return f'<div style="white-space: pre-wrap">{shown}</div>'


def _table_as_html(table: Table) -> str:
    def row(cells: Sequence[str], tag: str) -> str:
        sides = ("left" if column in table.left else "right" for column in range(len(cells)))
        shown = (
            f'<{tag} style="text-align: {side}">{escape(cell)}</{tag}>'
            for side, cell in zip(sides, cells, strict=True)
        )
        return f"<tr>{''.join(shown)}</tr>"

    return f"<table>{row(table.headers, 'th')}{''.join(row(cells, 'td') for cells in table.rows)}</table>"


class Reported:
    """A result that shows itself through its Report. A dataclass that derives from it needs `repr=False`."""

    def report(self) -> Report:
        raise NotImplementedError

    def _content(self) -> dict[str, Any]:
        raise NotImplementedError

    def to_dict(self, lang: Language = "en") -> dict[str, Any]:
        """What the command prints with `--json`."""
        return dict(plain(self._content(), lang))

    def __repr__(self) -> str:
        return as_text(self.report())

    def _repr_html_(self) -> str:
        return as_html(self.report())


def plain(data: Any, language: Language = "en") -> Any:
    """Built-in types only: keys as strings, text in one language, None for a number that does not exist."""
    if isinstance(data, str):
        return translate(in_terminal(data), language)
    if isinstance(data, Mapping):
        return {str(key): plain(value, language) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [plain(value, language) for value in data]
    if hasattr(data, "tolist"):  # NumPy
        return plain(data.tolist(), language)
    if isinstance(data, float) and not math.isfinite(data):
        return None
    return str(data) if isinstance(data, Path) else data
