"""What commands print: reports for people, or JSON for programs."""

from __future__ import annotations

import json
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text as Styled

from rumodel.core import report as reports
from rumodel.core.language import Language, number, translate
from rumodel.core.report import plain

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
        for part in report.for_terminal():
            if isinstance(part, reports.Table):
                self._table(part, report.width)
                continue
            for line in reports.wrapped(self.styled(part.text).plain, report.width):
                self.line(line, _STYLES.get(part.tone, ""))

    def line(self, text: str = "", style: str = "") -> None:
        self.console.print(self.styled(text, style), soft_wrap=True)

    def lines(self, text: str, style: str = "") -> None:
        """A text whose line breaks are meant."""
        for line in translate(text, self.language).split("\n"):
            self.line(line, style)

    def _table(self, shown: reports.Table, width: int | None) -> None:
        table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
        for position, header in enumerate(shown.headers):
            table.add_column(
                self.styled(header), justify="left" if position in shown.left else "right", overflow="fold"
            )
        for row in shown.rows:
            table.add_row(*map(self.styled, row))
        self.console.print(table, width=width)

    @contextmanager
    def working(self, text: str) -> Iterator[Callable[[int], None]]:
        """A spinner on stderr while something slow runs, if a person is watching. It counts what it is told."""
        console, done = Console(stderr=True), []
        if Terminal._is_spinning or not console.is_terminal:
            yield lambda more: None
            return

        def advance(more: int) -> None:
            done.append(more)
            status.update(self.styled(text + ": " + number(sum(done), ",.0f")))

        Terminal._is_spinning = True
        try:
            with console.status(self.styled(text), spinner="line") as status:
                yield advance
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
        return Styled(shown, style)
