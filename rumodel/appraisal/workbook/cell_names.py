"""Where a figure stands in a project's workbook, in words."""

from collections.abc import Callable

from rumodel.appraisal.figures import Appraisal
from rumodel.appraisal.workbook.build import build_workbook
from rumodel.core.language import Text
from rumodel.formula import Line


def cell_namer(appraisal: Appraisal) -> Callable[[Line, int | None], Text]:
    """Gives 'Capacity price'!L29, or a range for all years. Only the sheet's name depends on the language."""
    layout = build_workbook(appraisal, with_spider=False)
    titles = {line: stage.title for stage in appraisal.stages.values() for line in stage}

    def name(line: Line, year: int | None) -> Text:
        sheet = layout.places[line].sheet
        cells = (
            layout.span(line, seen_from=sheet)
            if line.yearly and year is None
            else layout.ref(line, year, sheet)
        )
        return "'" + titles[line] + "'!" + cells.replace("$", "")

    return name
