"""`rumodel audit`, `explain` and `validate`."""

from functools import partial
from typing import Annotated

from rumodel.cli.options import EncodingOption, Loader, ProjectArgument, SeparatorOption, argument, option
from rumodel.cli.publishing import Printer, Publisher, end
from rumodel.core.errors import InputError, quoted
from rumodel.core.language import Text

_reading = partial(option, panel="Reading the table")
_AGAINST_HELP = "A statement or a register of payments (CSV or xlsx), or another project."
_COLUMN_HELP = (
    "What a heading means: a line such as capacity.support, or period, buyer, document, item, amount, net, vat, "
    "gross, volume, price or ignore. May be repeated."
)
_SKIP_HELP = "Pass over lines and years that the model lacks."
_LINE_HELP = "A line's name, such as capacity_price or premium.npv, its key or its label. Default: list them."


def audit(
    out: Publisher,
    load: Loader,
    project: ProjectArgument,
    against: Annotated[str | None, option("FILE", _AGAINST_HELP)] = None,
    tolerance: Annotated[str, _reading("RATE", "Allowed beyond the rounding of each figure.")] = "0.5%",
    scheme: Annotated[str, _reading("capacity|premium", "For lines that name none.")] = "capacity",
    column: Annotated[list[str] | None, _reading("HEADING=LINE", _COLUMN_HELP, "--column")] = None,
    sheet: Annotated[str | None, _reading("NAME", "The sheet to read.")] = None,
    skip_unknown: Annotated[bool, _reading("", _SKIP_HELP, "--skip-unknown")] = False,
    date_format: Annotated[str | None, _reading("dmy|mdy", "The order of day and month.")] = None,
    decimal: Annotated[str | None, _reading("MARK", "The decimal mark: a point or a comma.")] = None,
    encoding: EncodingOption = None,
    separator: SeparatorOption = None,
) -> None:
    """Check a workbook's formulas, or compare the model with a statement or with another project.

    --set and the market files change PROJECT only. Exits with 1 if anything differs.
    """
    from rumodel.studies.auditing import audit as check

    if against is None and load.changes_anything:
        raise InputError(
            Text(
                "{}: a workbook is audited as it stands: --set and the file options need --against",
                "{}: книга проверяется как есть: --set и параметры файлов работают только с --against",
            ).format(project)
        )
    source = project if against is None else load(project)
    with out.terminal.working(Text("Checking", "Проверка")):
        outcome = check(
            source,
            against,
            tolerance=tolerance,
            sheet=sheet,
            scheme=scheme,
            skip_unknown=skip_unknown,
            columns=_meanings(column or []),
            date_format=date_format,
            decimal=decimal,
            encoding=encoding,
            separator=separator,
        )
    out.publish(outcome, outcome.file_name, only_if_asked=True)
    end(outcome.ok)


def _meanings(assignments: list[str]) -> dict[str, str]:
    meanings: dict[str, str] = {}
    for assignment in assignments:
        heading, _, meaning = (part.strip() for part in assignment.rpartition("="))
        if not heading or not meaning:
            raise InputError(
                Text(
                    '--column {}: write HEADING=LINE, such as "Accrued=capacity.support"',
                    '--column {}: напишите ЗАГОЛОВОК=СТРОКА, например "Поступило=capacity.support"',
                ).format(quoted(assignment))
            )
        if meanings.setdefault(heading, meaning) != meaning:
            twice = Text("--column: {} is given two meanings", "--column: для {} заданы два значения")
            raise InputError(twice.format(quoted(heading)))
    return meanings


def explain(
    out: Printer,
    load: Loader,
    project: ProjectArgument,
    line: Annotated[str | None, argument("LINE", _LINE_HELP)] = None,
    year: Annotated[int | None, option("YEAR", "Default: the year of commissioning.", "--year")] = None,
    depth: Annotated[int | None, option("N", "Levels of the tree. Default: down to the inputs.")] = None,
) -> None:
    """Show one figure's formula, numbers, source and workbook cell, and all that it rests on."""
    from rumodel.appraisal.register import LineList
    from rumodel.auditing.explanation import explain as explain_line

    loaded = load(project)
    out.show(LineList(loaded) if line is None else explain_line(loaded, line, year=year, depth=depth))


def validate(out: Printer) -> None:
    """Set each published figure beside the computed one."""
    from rumodel.validation import validate as compare_with_publications

    validation = compare_with_publications()
    out.show(validation)
    end(validation.ok)
