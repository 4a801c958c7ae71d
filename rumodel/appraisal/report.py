"""What `rumodel run` says of a project."""

from rumodel.appraisal.figures import Appraisal
from rumodel.core.language import Text
from rumodel.core.report import Report, Table
from rumodel.core.units import MILLION_RUB, YEARS, shown_unit
from rumodel.model import discounting, given, operations
from rumodel.model.scheme import SCHEMES
from rumodel.model.stages import first_year_price


def build_report(appraisal: Appraisal) -> Report:
    project, values = appraisal.project, appraisal.values
    plant = Text(
        "Commissioning {}, CAPEX {:,.0f} rub/kW, discount rate {:.5g}%",
        "Ввод в {} году, капитальные затраты {:,.0f} руб./кВт, ставка дисконтирования {:.5g}%",
    ).format(
        project.settings.project.commissioning_year,
        values.number(operations.capex_per_kw),
        100 * values.number(discounting.discount_rate),
    )
    table = Table(["", "", *(scheme.label for scheme in SCHEMES)], indicator_rows(appraisal), left=(0, 1))
    figures = {
        line: line.label + ": " + line.unit.show_with_label(values.number(line))
        for line in (first_year_price, given.feed_in_premium, discounting.lcoe)
    }
    if project.settings.finance.feed_in_premium is None:
        figures[given.feed_in_premium] += Text(", set to make both NPVs equal", ", уравнивает оба ЧДД")
    return Report(project.name, [plant, table, *figures.values()], appraisal.notes, appraisal.warnings)


def indicator_rows(appraisal: Appraisal) -> list[list[Text]]:
    """Each indicator's label, unit and value under each scheme, ready to print."""
    rows = []
    for name in appraisal.indicator_names:
        line = SCHEMES[0][name]
        unit = shown_unit(line.unit)
        figures = (unit.show(appraisal.values.number(scheme[name])) for scheme in SCHEMES)
        rows.append([line.label, unit.label if unit in (MILLION_RUB, YEARS) else Text("", ""), *figures])
    return rows
