"""What `rumodel run` says of a project."""

from collections.abc import Iterable
from operator import methodcaller

from rumodel.appraisal.figures import Appraisal, indicator_names
from rumodel.core.language import Text, rewritten
from rumodel.core.report import Part, Report, Table, titled
from rumodel.core.units import DATE, MILLION_RUB, YEARS, shown_unit
from rumodel.formula import Line
from rumodel.market.series.periods import month_name
from rumodel.model import discounting, given, operations
from rumodel.model.scheme import Scheme
from rumodel.model.stages import first_year_price, indicator_line

COMPARED = ("value", "equity_value", "npv", "irr", "equity_irr", "min_dscr", "llcr")  # between scenarios
BASE_CASE = Text("Base", "Базовый")
PREMIUM_AT_A_DATE = Text("It equalises NPVs, not values", "Уравнивает ЧДД, а не стоимость на дату")


def build_report(appraisal: Appraisal) -> Report:
    project, values = appraisal.project, appraisal.values
    plant = Text(
        "Commissioning {}, CAPEX {:,.0f} rub/kW, discount rate {:.5g}%",
        "Ввод: {}, капитальные затраты {:,.0f} руб./кВт, ставка дисконтирования {:.5g}%",
    ).format(
        month_name(project.dates.start) if project.dates.split_years else project.dates.start // 12,
        values.number(operations.capex_per_kw),
        100 * values.number(discounting.discount_rate),
    )
    if appraisal.has_date:
        valued = DATE.show(values.number(given.valuation_date))
        plant = Text("Valued at {}. ", "Оценка на {}. ").format(valued) + plant
    table = Table(
        ["", "", *(scheme.label for scheme in appraisal.schemes)], indicator_rows(appraisal), left=(0, 1)
    )
    figures = {
        line: line.label + ": " + line.unit.show_with_label(values.number(line))
        for line in (first_year_price, given.feed_in_premium, discounting.lcoe)
        if line.name in appraisal.model
    }
    if project.settings.finance.feed_in_premium is None and given.feed_in_premium in figures:
        matched = Text(", set to make both NPVs equal", ", уравнивает оба ЧДД")
        figures[given.feed_in_premium] += matched + (
            Text(", not the values", ", а не стоимость на дату") if appraisal.has_date else ""
        )
    parts: list[Part] = [plant, table, *figures.values()]
    for scheme in appraisal.schemes:
        parts += [*_scenarios(appraisal, scheme), *_grid(appraisal, scheme)]
    return Report(project.name, parts, _said_once(appraisal.notes), appraisal.warnings)


def _said_once(notes: Iterable[Text]) -> list[Text]:
    """A note that holds for several market series names them all."""
    keys: dict[Text, list[str]] = {}
    for note in notes:
        key = note.partition(": ")[0] if note.startswith("market.") else ""
        rest = rewritten(note, methodcaller("removeprefix", f"{key}: "))
        keys.setdefault(rest, []).extend(filter(None, [key]))
    return [", ".join(own) + ": " + note if own else note for note, own in keys.items()]


def _row(line: Line, figures: Iterable[float]) -> list[Text]:
    unit = shown_unit(line.unit)
    return [
        line.label,
        unit.label if unit in (MILLION_RUB, YEARS) else Text("", ""),
        *map(unit.show, figures),
    ]


def indicator_rows(appraisal: Appraisal) -> list[list[Text]]:
    """Each indicator's label, unit and value under each scheme, ready to print."""
    schemes, values = appraisal.schemes, appraisal.values
    return [
        _row(schemes[0][name], (values.number(scheme[name]) for scheme in schemes))
        for name in appraisal.indicator_names
    ]


def compared_indicators(appraisal: Appraisal) -> list[str]:
    known = indicator_names([appraisal.project, *(case.project for case in appraisal.cases.scenarios)])
    return [name for name in COMPARED if name in known]


def _scenarios(appraisal: Appraisal, scheme: Scheme) -> list[Part]:
    if not (cases := appraisal.cases.scenarios):
        return []
    runs = [appraisal.values, *(case.values for case in cases)]
    rows = [
        _row(scheme[name], (values.number(scheme[name]) for values in runs))
        for name in compared_indicators(appraisal)
    ]
    headers = ["", "", BASE_CASE, *(case.name for case in cases)]
    return titled(Text("Scenarios: ", "Сценарии: ") + scheme.label, Table(headers, rows, (0, 1)))


def _grid(appraisal: Appraisal, scheme: Scheme) -> list[Part]:
    if (grid := appraisal.project.settings.grid) is None:
        return []
    line = indicator_line(appraisal.cases.indicator, scheme.name)
    unit = shown_unit(line.unit)
    rows = [
        [str(value), *(unit.show(case.values.number(line)) for case in row)]
        for value, row in zip(grid.rows.values, appraisal.cases.cells, strict=True)
    ]
    headers = [f"{grid.rows.key} \\ {grid.columns.key}", *map(str, grid.columns.values)]
    return titled(unit.caption(line.label) + ": " + scheme.label, Table(headers, rows))
