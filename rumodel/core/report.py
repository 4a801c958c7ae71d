"""What a result has to say, built once. The terminal, the notebook and `repr` only render it."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from html import escape
from typing import Literal

from rumodel.core.language import Text

Tone = Literal["plain", "heading", "strong", "good", "bad", "warning"]

MOST_SHOWN = 30  # of any one list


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


@dataclass(frozen=True)
class Report:
    """`verdict` comes last, after the notes and warnings, where a long report is read first."""

    title: str
    parts: Sequence[Part]
    notes: Sequence[str] = ()
    warnings: Sequence[str] = ()
    verdict: Sequence[Sentence] = ()

    def __iter__(self) -> Iterator[Table | Sentence]:
        """Everything in reading order. An empty sentence is a gap; tables and headings bring their own."""
        items: list[Part] = [heading(self.title), *self.parts] if self.title else [*self.parts]
        items += [Text("Note: ", "Примечание: ") + note for note in self.notes]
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


def heading(text: str) -> Sentence:
    return Sentence(text, "heading")


def and_more(count: int, shown: int = MOST_SHOWN) -> list[Text]:
    """The line that ends a list of `count` items, if only the first were shown."""
    more = Text("... and {:,} more, in the workbook and in --json.", "... и ещё {:,}: см. книгу или --json.")
    return [more.format(count - shown)] if count > shown else []


def first_of(texts: Sequence[str]) -> list[str]:
    return [*texts[:MOST_SHOWN], *and_more(len(texts))]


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
    return (
        f'<div style="white-space: pre-wrap">{text if sentence.tone == "plain" else f"<b>{text}</b>"}</div>'
    )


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

    def __repr__(self) -> str:
        return as_text(self.report())

    def _repr_html_(self) -> str:
        return as_html(self.report())
