"""What commands print: reports for people, or JSON for programs."""

from __future__ import annotations

import codecs
import io
import json
import sys
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text as Styled

from rumodel.core import report as reports
from rumodel.core.language import Language, Text, translate
from rumodel.core.plain import plain

_LOOKALIKES = str.maketrans(
    {
        "×": "*",
        "−": "-",
        "–": "-",
        "—": "-",
        "≤": "<=",
        "≥": ">=",
        "→": "->",
        "±": "+/-",
        "·": "*",
        "…": "...",
    }
    | {
        "«": '"',
        "»": '"',
        "’": "'",
        "\u00a0": " ",
        "²": "^2",
        "№": "No.",
        "─": "-",
        "│": "|",
        "├": "|",
        "└": "`",
    }
    | dict(zip("абвгдеёзийклмнопрстуфхыэ", "abvgdeezijklmnoprstufhye", strict=True))
    | {"ж": "zh", "ц": "ts", "ч": "ch", "ш": "sh", "щ": "sch", "ъ": "", "ь": "", "ю": "yu", "я": "ya"}
)
_WIDTH_WHEN_PIPED = 160
_STYLES = {"heading": "bold", "strong": "bold", "good": "green", "bad": "bold red", "warning": "yellow"}


class Terminal:
    """Prints in one language. Nothing in a text is taken for markup or a control sequence."""

    _is_spinning = False  # one spinner at a time

    def __init__(self, language: Language, *, stderr: bool = False) -> None:
        self.language = language
        self.console = Console(stderr=stderr, markup=False, highlight=False, emoji=False)
        if not self.console.is_terminal:
            self.console.width = _WIDTH_WHEN_PIPED

    def show(self, report: reports.Report) -> None:
        for part in report:
            if isinstance(part, reports.Table):
                self.table(part.headers, part.rows, left=part.left)
            else:
                self.line(part.text, _STYLES.get(part.tone, ""))

    def line(self, text: str = "", style: str = "") -> None:
        self.console.print(self.styled(text, style), soft_wrap=True)

    def lines(self, text: str, style: str = "") -> None:
        """A text whose line breaks are meant."""
        for line in translate(text, self.language).split("\n"):
            self.line(line, style)

    def heading(self, text: str) -> None:
        self.line()
        self.line(text, "bold")

    def table(
        self, headers: Sequence[str], rows: Iterable[Sequence[str]], *, left: Iterable[int] = (0,)
    ) -> None:
        """Columns are aligned right, except those in `left`."""
        table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
        texts = set(left)
        for position, header in enumerate(headers):
            table.add_column(
                self.styled(header), justify="left" if position in texts else "right", overflow="fold"
            )
        for row in rows:
            table.add_row(*map(self.styled, row))
        self.console.print(table)

    def notes(self, notes: Iterable[str]) -> None:
        for note in notes:
            self.line(Text("Note: ", "Примечание: ") + note)

    def warnings(self, warnings: Iterable[str]) -> None:
        for warning in warnings:
            self.line(Text("Warning: ", "Внимание: ") + warning, "yellow")

    def written(self, path: Path | None) -> None:
        if path:
            self.line(Text("Workbook: {}", "Книга: {}").format(path), "green")

    @contextmanager
    def working(self, text: str) -> Iterator[None]:
        """A spinner on stderr while something slow runs, if a person is watching."""
        console = Console(stderr=True)
        if Terminal._is_spinning or not console.is_terminal:
            yield
            return
        Terminal._is_spinning = True
        try:
            with console.status(self.styled(text), spinner="line"):
                yield
        finally:
            Terminal._is_spinning = False

    def json(self, data: Any) -> None:
        print(json.dumps(plain(data, self.language), indent=2, allow_nan=False))

    def styled(self, text: str, style: str = "") -> Styled:
        shown = translate(text, self.language)
        if not shown.isprintable():
            shown = "".join(
                ascii(letter)[1:-1] if unicodedata.category(letter) in ("Cc", "Cf", "Cs") else letter
                for letter in shown
            )
        encoding = self.console.encoding
        return Styled(shown.encode(encoding, "lookalike").decode(encoding), style)


def _lookalike(error: UnicodeError) -> tuple[str, int]:
    """Spell in ASCII what the console's encoding lacks."""
    assert isinstance(error, UnicodeEncodeError)
    spelt = "".join(
        letter.lower().translate(_LOOKALIKES).capitalize()
        if letter.isupper()
        else letter.translate(_LOOKALIKES)
        for letter in error.object[error.start : error.end]
    )
    return spelt.encode("ascii", "replace").decode(), error.end


codecs.register_error("lookalike", _lookalike)


def survive_any_encoding() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="lookalike")
