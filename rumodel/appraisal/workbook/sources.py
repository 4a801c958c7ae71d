"""The Notes sheet: warnings, files, sources, and the readings of the thesis."""

from __future__ import annotations

from rumodel.appraisal.appraisal import Appraisal
from rumodel.core.language import Text
from rumodel.model.interpretations import INTERPRETATIONS
from rumodel.model.sources import THESIS
from rumodel.sheets.book import Book
from rumodel.sheets.remarks import add_remarks_sheet

_SOURCES = (
    Text(
        '"Eq.", "Table" and "Appendix" refer to {}.', "«Ур.», «табл.» и «прил.» относятся к работе: {}."
    ).format(THESIS),
    Text(
        "The rules are the 2013 edition of Decree 449 and Resolution 861-r as that thesis gives them. The acts' "
        "own text was not available, so their clause numbers are unverified and none is quoted.",
        "Правила взяты из этой работы в редакции 2013 года постановления № 449 и распоряжения № 861-р. Тексты "
        "самих актов были недоступны, поэтому номера пунктов не проверены и не приводятся.",
    ),
)


def add_notes_sheet(book: Book, appraisal: Appraisal) -> None:
    readings = [f"{number}. " + reading for number, reading in INTERPRETATIONS.items()]
    more = {
        Text("Sources", "Источники"): list(_SOURCES),
        Text(
            "Interpretations: where the source is open or misprinted",
            "Толкования: где источник неполон или ошибочен",
        ): readings,
    }
    more = {} if appraisal.project.settings.contract else more  # these concern the 2013 rules
    add_remarks_sheet(book, appraisal.warnings, appraisal.notes, appraisal.project.files, more=more)
