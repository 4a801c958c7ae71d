"""A portfolio in words and rows."""

from __future__ import annotations

from rumodel.core.language import Text
from rumodel.core.report import Part, Report, Sentence, Table, first_of, heading, titled
from rumodel.core.result_table import Column, ResultTable
from rumodel.core.units import MILLION_RUB, MW, RATE, RATIO, YEAR, Unit, shown_unit
from rumodel.formula import Line
from rumodel.model.indicator import Indicator
from rumodel.model.scheme import BY_NAME, CAPACITY
from rumodel.model.stages import indicator_line
from rumodel.project.project import TECHNOLOGY_LABELS
from rumodel.studies.portfolio.sums import Ranked, date_of

LOWEST_DSCR = Text("Lowest combined DSCR", "Минимальный общий DSCR")
WHOLE_LIFE = Text(
    "Over the whole life, resting on modelled history", "За весь срок службы, по расчётным данным прошлых лет"
)
DEBT_COLUMNS: dict[str, tuple[Text, Unit]] = {
    "cover": (Text("Cash for debt service", "Поток для обслуживания долга"), MILLION_RUB),
    "debt_service": (CAPACITY["debt_service"].label, MILLION_RUB),
    "debt_balance": (CAPACITY["debt_balance"].label, MILLION_RUB),
    "dscr": (Text("Combined DSCR", "Общий DSCR"), RATIO),
    "borrowers_cover": (
        Text("Cash of the projects that pay", "Поток проектов, платящих по долгу"),
        MILLION_RUB,
    ),
    "borrowers_dscr": (Text("DSCR of the projects that pay", "DSCR проектов, платящих по долгу"), RATIO),
}


def at_date_title(ranked: Ranked) -> Text:
    """Says which projects and which date the sums are of."""
    title = Text("At each project's own date", "На дату оценки каждого проекта")
    if len(ranked.dates) == 1:
        title = Text("At {}", "На {}").format(ranked.dates[0])
    if ranked.is_all_dated:
        return title
    dated = sum(bool(date_of(member)) for member in ranked.members)
    return title + Text(", projects: {:,} of {:,}", ", проектов: {:,} из {:,}").format(
        dated, len(ranked.members)
    )


def build_report(ranked: Ranked) -> Report:
    parts = [ranked.order, *_ranking(ranked).parts()]
    if ranked.dates:
        at_date = {name: (CAPACITY[name].label, MILLION_RUB) for name in ranked.summed_at_date}
        parts += titled(at_date_title(ranked), _totals(ranked, at_date))
    parts += _by_year(ranked)
    of_life = {
        name: (label, RATE if name == "irr" else MILLION_RUB) for name, label in ranked.total_labels.items()
    }
    parts += [*([heading(WHOLE_LIFE)] if ranked.dates else []), _totals(ranked, of_life)]
    left_out = [Sentence(text, "bad") for text in first_of([row.message for row in ranked.bad_rows])]
    return Report(ranked.title, parts, first_of(ranked.notes), first_of(ranked.warnings), left_out)


def _totals(ranked: Ranked, shown: dict[str, tuple[Text, Unit]]) -> Table:
    totals = ranked.totals
    rows = [
        [
            label,
            "" if unit.percent else unit.label,
            *(unit.show(totals[one.name][name]) for one in ranked.schemes),
        ]
        for name, (label, unit) in shown.items()
    ]
    return Table(["", "", *(scheme.label for scheme in ranked.schemes)], rows, left=(0, 1))


def _by_year(ranked: Ranked) -> list[Part]:
    """The years ahead under the scheme that ranks the projects; with loans, to the last that has a payment."""
    debt = ranked.debt
    if debt is None and not ranked.dates:
        return []
    cash = ranked.cash_flow[ranked.scheme]
    columns = [
        Column(None, Text("Year", "Год"), str),
        Column(None, CAPACITY["cash_flow"].label, cash.get, MILLION_RUB),
    ]
    years, lowest = list(ranked.years_ahead), []
    if debt is not None and debt[ranked.scheme]["dscr"].notna().any():
        own = debt[ranked.scheme]
        names = ["cover", "debt_service", "debt_balance", "dscr"]
        names += [] if own["borrowers_dscr"].equals(own["dscr"]) else ["borrowers_dscr"]
        columns += [
            Column(None, DEBT_COLUMNS[name][0], own[name].get, DEBT_COLUMNS[name][1]) for name in names
        ]
        years = [year for year in years if year <= own["dscr"].last_valid_index()]
        weakest = Text("{}: {} in {}.", "{}: {} в {} году.")
        lowest = [weakest.format(LOWEST_DSCR, RATIO.show(own["dscr"].min()), str(own["dscr"].idxmin()))]
    title = Text("All projects by year, million rub", "Все проекты по годам, млн руб.")
    title += ": " + BY_NAME[ranked.scheme].label if len(ranked.schemes) > 1 else ""
    return [heading(title), *ResultTable(columns, years).parts(), *lowest] if years else []


def _ranking_lines(ranked: Ranked) -> list[Line]:
    """Running plants are shown by their value and cover, and others by their returns."""
    of_a_loan = "min_dscr" if ranked.is_all_dated else "equity_irr"
    names = ["value", "net_debt", "equity_value"] if ranked.is_all_dated else ["value", "npv", "irr", "lcoe"]
    names += ["buyer_irr"] if ranked.is_all_dated and ranked.has_price else []
    applicable = [
        name for name in (*names, ranked.rank_by, of_a_loan) if name in (*ranked.figure_names, "lcoe")
    ]
    return [indicator_line(name, ranked.scheme) for name in dict.fromkeys([*applicable, ranked.rank_by])]


def _ranking(ranked: Ranked) -> ResultTable[int]:
    """A row for each rank."""
    members = dict(enumerate(ranked.members, 1))
    plants = {rank: member.project.settings.project for rank, member in members.items()}
    row = Text("Row", "Строка") if any(member.row for member in ranked.members) else ""

    def figure(line: Line) -> Column[int]:
        label, unit = line.short_label if isinstance(line, Indicator) else line.label, shown_unit(line.unit)
        heading = unit.caption(label) if unit is MILLION_RUB else label
        return Column(None, heading, lambda rank: members[rank].figures[line.name], unit)

    about: list[Column[int]] = [
        Column(None, "#", int, YEAR),
        Column(None, row, lambda rank: members[rank].row, show=lambda rank: str(members[rank].row or "")),
        Column(None, Text("Project", "Проект"), lambda rank: members[rank].name),
        Column(None, Text("Type", "Тип"), lambda rank: TECHNOLOGY_LABELS[plants[rank].technology]),
        Column(None, MW.label, lambda rank: plants[rank].capacity_mw, MW),
        Column(None, Text("Year", "Ввод"), lambda rank: plants[rank].commissioning_year, YEAR),
    ]
    return ResultTable([*about, *map(figure, _ranking_lines(ranked))], list(members))
