"""What `rumodel run` says of a project: the pack's first page, on one screen."""

import math
from collections.abc import Iterable, Sequence

from rumodel.appraisal import headlines
from rumodel.appraisal.appraisal import Appraisal, indicator_names
from rumodel.appraisal.covenant import quarter_of_lowest
from rumodel.appraisal.headlines import BASE_CASE, Figure
from rumodel.appraisal.warnings.coherence import trend_warnings
from rumodel.core.language import Text, join, number, year_ranges
from rumodel.core.messages import Message, is_private
from rumodel.core.report import Part, Report, Table, screen_height, titled
from rumodel.core.units import DATE, Unit
from rumodel.formula import Evaluation
from rumodel.market.series.periods import month_name
from rumodel.model import discounting, inputs, loan_terms, operations
from rumodel.model.scheme import BY_NAME, CAPACITY
from rumodel.model.stages import INDICATOR_TRAITS, indicator_line
from rumodel.project.file import DECLARATIONS
from rumodel.project.project import TECHNOLOGY_LABELS

SCREEN_WIDTH, _SCREEN_HEIGHT = 100, 38  # the command adds a line before and a line after
_TRENDS = [
    Text(
        "The reference projects reproduce a thesis of 2015. Its trend lines have long parted from real prices "
        "and inflation, so they show the method and value no real plant.",
        "Эталонные проекты воспроизводят диссертацию 2015 года. Её тренды давно разошлись с реальными ценами и "
        "инфляцией, поэтому они показывают метод, а не стоимость реального объекта.",
    ),
    Text(
        "To value your own plant, start from: rumodel init -t operating",
        "Чтобы оценить свой объект, начните с команды: rumodel init -t operating",
    ),
]
_DEFAULT_MARKET = Text(
    "Taken from recorded figures{}, then a forecast: {}.", "Взяты фактические данные{}, затем прогноз: {}."
)
_PROVISIONAL = Text(" ({} is provisional)", " ({} — предварительно)")
_SHORT_OF_ROOM = Text("The workbook also has: {}.", "В книге также: {}.")


def build_report(appraisal: Appraisal) -> Report:
    """Warnings, and how each file was read, are always given.

    If they need the room, the two-way table and then the other notes make way.
    """
    of_trends = trend_warnings(appraisal.project, appraisal.values)
    warnings = [warning for warning in appraisal.warnings if warning not in of_trends]
    calm = _TRENDS if of_trends else []
    answer = [_plant(appraisal), _answer(appraisal), *_which_equity(appraisal), *_cases(appraisal)]
    grid, notes = _grid(appraisal), _notes(appraisal)

    def report(grid: Sequence[Part], notes: Sequence[str], left_out: Sequence[Text] = ()) -> Report:
        parts = [*answer, *grid, *_whole_life(appraisal)]
        rest = [_SHORT_OF_ROOM.format(join(", ", left_out))] if left_out else []
        return Report(appraisal.project.name, parts, [*notes, *calm, *rest], warnings, width=SCREEN_WIDTH)

    table = [Text("the two-way table", "таблица по двум параметрам")] if grid else []
    choices = [report(grid, notes), report([], notes, table)]
    fitting = (choice for choice in choices if screen_height(choice) <= _SCREEN_HEIGHT)
    kept = [
        note for note in notes if note.code == "how_read" or is_private(note)
    ]  # no workbook has a private one
    others = len(notes) - len(kept)
    counted = [Text("notes ({})", "примечания ({})").format(others)] if others else []
    return next(fitting, report([], kept, [*table, *counted]))


def _plant(appraisal: Appraisal) -> Text:
    project, values = appraisal.project, appraisal.values
    start = month_name(project.dates.start) if project.dates.start % 12 else project.dates.start // 12
    plant = Text("{}, {:g} MW, running from {}. ", "{}, {:g} МВт, ввод: {}. ").format(
        TECHNOLOGY_LABELS[project.settings.project.technology], values.number(inputs.capacity_mw), start
    )
    rate = number(100 * values.number(discounting.discount_rate), ".5g") + "%"
    if not appraisal.has_date:
        return plant + Text(
            "CAPEX {:,.0f} rub/kW, discount rate {}.", "Затраты {:,.0f} руб./кВт, ставка дисконтирования {}."
        ).format(values.number(operations.capex_per_kw), rate)
    if project.settings.value_of(inputs.spread.key) is not None:
        rate = Text("the base rate + {:.5g}%", "ДГО + {:.5g}%").format(100 * values.number(inputs.spread))
    valued = Text("Valued at {}, discounting at {}.", "Оценка на {}, ставка дисконтирования {}.")
    return plant + valued.format(DATE.show(values.number(inputs.valuation_date)), rate)


def _shown(figure: Figure, values: Evaluation) -> Text:
    if figure.name == "min_dscr_year":
        return quarter_of_lowest(values, BY_NAME[figure.line.name.partition(".")[0]])
    is_void = figure.line in headlines.VOID_WITHOUT_A_LOAN and not values.number(loan_terms.has_loan)
    return figure.unit.show(None if is_void else values.number(figure.line))


def _unit_label(unit: Unit) -> str:
    return unit.label if unit.suffix or unit.label == "x" else ""


def _label(appraisal: Appraisal, figure: Figure) -> Text:
    is_matched = (
        figure.line is inputs.feed_in_premium and appraisal.project.settings.finance.feed_in_premium is None
    )
    return figure.label + headlines.PREMIUM_MATCHED if is_matched else figure.label


def _answer(appraisal: Appraisal) -> Table:
    columns = [headlines.in_reading_order(appraisal, scheme) for scheme in appraisal.schemes]
    rows = []
    for first, *others in zip(*columns, strict=True):
        # A figure that the schemes share, such as the capacity price, is given once.
        figures = ["" if other.line is first.line else _shown(other, appraisal.values) for other in others]
        figures.insert(
            len(figures) if first.line is inputs.feed_in_premium else 0, _shown(first, appraisal.values)
        )
        rows.append([_label(appraisal, first), _unit_label(first.unit), *figures])
    return Table(["", "", *(scheme.label for scheme in appraisal.schemes)], rows, left=(0, 1))


def _which_equity(appraisal: Appraisal) -> list[Part]:
    has_both = appraisal.has_date and not math.isnan(appraisal.values.number(CAPACITY["equity_dcf"]))
    return [headlines.WHICH_EQUITY] if has_both else []


def _cases(appraisal: Appraisal) -> list[Part]:
    if not appraisal.cases.scenarios:
        return []
    columns = headlines.compared(appraisal)
    runs = [(BASE_CASE, appraisal.values), *((case.name, case.values) for case in appraisal.cases.scenarios)]
    rows = [[name, *(_shown(figure, values) for figure in columns)] for name, values in runs]
    return [Table([Text("Scenarios", "Сценарии"), *(figure.abbreviation for figure in columns)], rows)]


def _grid(appraisal: Appraisal) -> list[Part]:
    if (grid := appraisal.project.settings.grid) is None:
        return []
    line = indicator_line(appraisal.cases.indicator, CAPACITY.name)
    unit = headlines.report_unit(line.unit)
    rows = [
        [str(value), *(unit.show(case.values.number(line)) for case in row)]
        for value, row in zip(grid.rows.values, appraisal.cases.cells, strict=True)
    ]
    down, across = (
        DECLARATIONS[axis.key].label if axis.key in DECLARATIONS else axis.key
        for axis in (grid.rows, grid.columns)
    )
    title = Text("{}, by “{}” across", "{}; по столбцам «{}»").format(unit.caption(line.label), across)
    return titled(title, Table([down, *map(str, grid.columns.values)], rows))


def _whole_life(appraisal: Appraisal) -> list[Part]:
    if not appraisal.has_date:
        return []
    figures = (
        figure.heading + " " + figure.unit.show_with_label(appraisal.values.number(figure.line))
        for figure in headlines.figures(appraisal, ("npv", "irr"))
    )
    return [headlines.WHOLE_LIFE + ": " + join(", ", figures)]


def _notes(appraisal: Appraisal) -> list[Message]:
    """The notes on where the default market comes from become one line."""
    defaults = [note.key.removeprefix("market.") for note in appraisal.notes if note.code == "default_market"]
    others = _said_once(note for note in appraisal.notes if note.code != "default_market")
    if not defaults:
        return others
    paths = appraisal.project.market.paths
    statuses = (each for name in defaults if name in paths for each in paths[name].status.items())
    provisional = year_ranges(sorted({year for year, status in statuses if status == "provisional"}))
    series = join(", ", (_SERIES.get(name, name) for name in defaults))
    finding = _DEFAULT_MARKET.format(_PROVISIONAL.format(provisional) if provisional else "", series)
    return [Message("default_market", finding, severity="note"), *others]


_SERIES = {
    "electricity_price": Text("price", "цена"),
    "inflation": Text("inflation", "инфляция"),
    "base_rate": Text("base rate", "ДГО"),
    "key_rate": Text("key rate", "ключевая ставка"),
}


def _said_once(notes: Iterable[Message]) -> list[Message]:
    """A note that holds for several keys names them all."""
    keys: dict[Message, list[str]] = {}
    for note in notes:
        is_under_key = note.place[:1] == (note.key,)
        keys.setdefault(note.changed(place=note.place[is_under_key:]), []).extend(note.place[:is_under_key])
    return [note.at(", ".join(own)) for note, own in keys.items()]


def compared_indicators(appraisal: Appraisal) -> list[str]:
    known = indicator_names([appraisal.project, *(case.project for case in appraisal.cases.scenarios)])
    return [name for name in known if INDICATOR_TRAITS[name].in_scenario_table]
