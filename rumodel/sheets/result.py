"""What a result with a workbook offers besides its Report and JSON."""

from __future__ import annotations

from os import PathLike
from pathlib import Path

from rumodel.core.language import Language
from rumodel.core.report import Reported
from rumodel.sheets.book import Book


class Exportable(Reported):
    """A result gives `report`, `_content`, `to_book` and `input_paths`; the rest follows from those."""

    def to_book(self, lang: Language = "en") -> Book:
        """The workbook in memory."""
        raise NotImplementedError

    @property
    def input_paths(self) -> list[Path]:
        """Files that no output may replace."""
        raise NotImplementedError

    def to_excel(self, path: str | PathLike[str], *, lang: Language = "en", force: bool = False) -> Path:
        """Write the workbook. An input, or a workbook that was edited, is replaced only with `force`."""
        return self.to_book(lang).save(path, force=force, inputs=self.input_paths)
