"""`rumodel audit`, `explain` and `validate`."""

from typing import Annotated

import typer

from rumodel.cli.options import (
    Force,
    Json,
    Lang,
    Loader,
    Output,
    ProjectArgument,
    with_project_options,
    workbook_path,
)
from rumodel.cli.publishing import end, publish, show
from rumodel.cli.terminal import Terminal
from rumodel.core.errors import InputError
from rumodel.core.language import Text

_PANEL = "Reading a statement"


@with_project_options
def audit(
    load: Loader,
    project: ProjectArgument,
    against: Annotated[
        str | None,
        typer.Option(
            "--against", metavar="FILE", help="A statement of figures (CSV or xlsx), or another project."
        ),
    ] = None,
    tolerance: Annotated[
        str,
        typer.Option(
            metavar="RATE", help="Allowed beyond the rounding of each figure.", rich_help_panel=_PANEL
        ),
    ] = "0.5%",
    scheme: Annotated[
        str,
        typer.Option(metavar="capacity|premium", help="For lines that name none.", rich_help_panel=_PANEL),
    ] = "capacity",
    sheet: Annotated[
        str | None, typer.Option(metavar="NAME", help="The sheet to read.", rich_help_panel=_PANEL)
    ] = None,
    skip_unknown: Annotated[
        bool,
        typer.Option(
            "--skip-unknown", help="Pass over lines and years that the model lacks.", rich_help_panel=_PANEL
        ),
    ] = False,
    output: Output = None,
    as_json: Json = False,
    lang: Lang = "en",
    force: Force = False,
) -> None:
    """Check a workbook's formulas, or compare the model with a statement or with another project.

    --set and the market files change PROJECT only. Exits with 1 if anything differs.
    """
    if against is None and load.changes_anything:
        raise InputError(
            Text(
                "{}: a workbook is audited as it stands: --set and the file options need --against",
                "{}: книга проверяется как есть: --set и параметры файлов работают только с --against",
            ).format(project)
        )
    source = project if against is None else load(project)
    from rumodel.studies.auditing import audit as check

    with Terminal(lang).working(Text("Checking", "Проверка")):
        outcome = check(
            source, against, tolerance=tolerance, sheet=sheet, scheme=scheme, skip_unknown=skip_unknown
        )
    publish(outcome, workbook_path(output, True, outcome.file_name), as_json, lang, force)
    end(outcome.ok)


@with_project_options
def explain(
    load: Loader,
    project: ProjectArgument,
    line: Annotated[
        str | None,
        typer.Argument(
            metavar="LINE",
            help="A line's name, such as capacity_price or premium.npv, its key or its label. Default: list them.",
        ),
    ] = None,
    year: Annotated[
        int | None, typer.Option("--year", metavar="YEAR", help="Default: the year of commissioning.")
    ] = None,
    depth: Annotated[
        int | None,
        typer.Option("--depth", metavar="N", help="Levels of the tree. Default: down to the inputs."),
    ] = None,
    as_json: Json = False,
    lang: Lang = "en",
) -> None:
    """Show one figure's formula, numbers, source and workbook cell, and all that it rests on."""
    from rumodel.appraisal.register import LineList
    from rumodel.auditing.questions import explain as explain_line

    loaded = load(project)
    show(
        LineList(loaded) if line is None else explain_line(loaded, line, year=year, depth=depth),
        as_json,
        lang,
    )


def validate(as_json: Json = False, lang: Lang = "en") -> None:
    """Set each published figure beside the computed one."""
    from rumodel.appraisal import press
    from rumodel.appraisal import published as prices
    from rumodel.core.comparison import Validation
    from rumodel.options import published as options
    from rumodel.studies.risk import published as risk

    validation = Validation(
        [group for source in (prices, risk, options, press) for group in source.comparisons()]
    )
    show(validation, as_json, lang)
    end(validation.ok)
