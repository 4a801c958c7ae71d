"""A sheet that a study puts in front of Summary. It prints like the pack, and carries its first page's caveats."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from rumodel.appraisal.appraisal import Appraisal
from rumodel.appraisal.plain_words import in_plain_words
from rumodel.appraisal.workbook.pack import pages, status
from rumodel.appraisal.workbook.pack.pages import GAP, LINE, Box, Pages, Row, paragraph
from rumodel.core.charts import Chart
from rumodel.core.language import Text
from rumodel.core.messages import Message
from rumodel.core.report import INDICATIVE_HEADING
from rumodel.model import inputs
from rumodel.sheets.book import Book
from rumodel.sheets.sheet import Live

_SMALLEST_CHARTS, _LARGEST_CHARTS = 11 * LINE, 22 * LINE


class FrontSheet(Pages):
    """`notes_sheet` names the sheet that has the study's warnings in full, with their keys."""

    def __init__(self, book: Book, appraisal: Appraisal, name: Text, notes_sheet: Text) -> None:
        self._appraisal = appraisal
        self._see_notes = Text(
            "The {} sheet has more warnings.", "Ещё предупреждения есть на листе «{}»."
        ).format(notes_sheet)
        plant = Live(book.names["in_name"], appraisal.project.name)
        super().__init__(book, book.add_sheet(name, first=True), plant)
        title = INDICATIVE_HEADING + ": " + name if appraisal.values.number(inputs.indicative) else name
        self.add([[Box(pages.HALF, title, pages.TITLE), Box(pages.HALF, plant, pages.right(pages.BOLD))]])

    def end_first_page(self, charts: Sequence[Chart], warnings: Iterable[Message]) -> None:
        """The charts, then the study's warnings, the project's caveats and its live alerts.

        Where the page cannot hold both, the caveats stay on it and the charts follow.
        """
        caveats = self._caveats(warnings)
        alerts = paragraph(status.live_alerts(self._book), pages.NOTICE)
        for_charts = min(self.room - self.height([*caveats, alerts]) - LINE - 2 * GAP, _LARGEST_CHARTS)
        if charts and for_charts >= _SMALLEST_CHARTS:
            self.skip()
            self.charts(charts, for_charts)
        self.flow(caveats, self._see_notes)
        if not caveats:
            self.skip()
        if self.room < self.height([alerts]):
            self.run_on()
        self.fill(alerts)
        if charts and for_charts < _SMALLEST_CHARTS:
            self.run_on()
            self.charts(charts, _LARGEST_CHARTS)

    def _caveats(self, warnings: Iterable[Message]) -> list[Row]:
        listed = [*warnings, *(doubt for _, doubt in status.doubts(self._appraisal))]
        return status.caveat_rows(
            self._book, self.sheet, {in_plain_words(each): each for each in listed}.values()
        )
