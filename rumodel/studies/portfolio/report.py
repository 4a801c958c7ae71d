"""A portfolio in words and rows."""

from __future__ import annotations

from rumodel.core.language import Text
from rumodel.core.report import MOST_SHOWN, Report, Sentence, Table, first_of, long_table
from rumodel.core.units import MILLION_RUB, MW, RATE, shown_unit
from rumodel.model.scheme import SCHEMES
from rumodel.model.stages import indicator_line
from rumodel.project.project import TECHNOLOGY_LABELS
from rumodel.studies.portfolio.ranking import Ranked

_SHORT_LABELS = {"npv": Text("NPV", "ЧДД"), "irr": Text("IRR", "ВНД"), "lcoe": Text("LCOE", "LCOE")}


def build_report(ranked: Ranked) -> Report:
    totals: list[list[str]] = []
    for name, label in ranked.total_labels.items():
        unit = RATE if name == "irr" else MILLION_RUB
        figures = (unit.show(ranked.totals[scheme.name][name]) for scheme in SCHEMES)
        totals.append([label, "" if unit.percent else unit.label, *figures])
    parts = [
        ranked.order,
        *long_table(ranking_rows(ranked, MOST_SHOWN), (2, 3), len(ranked.members)),
        Table(["", "", *(scheme.label for scheme in SCHEMES)], totals, left=(0, 1)),
    ]
    left_out = [Sentence(text, "bad") for text in first_of([row.message for row in ranked.bad_rows])]
    return Report(ranked.title, parts, first_of(ranked.notes), first_of(ranked.warnings), left_out)


def ranking_rows(ranked: Ranked, most: int | None = None) -> list[list[str]]:
    """The header and the best projects, ready to print."""
    names = dict.fromkeys([*ranked.indicator_names[:1], *_SHORT_LABELS, ranked.rank_by])
    if "equity_irr" in ranked.indicator_names:
        names["equity_irr"] = None
    lines = {name: indicator_line(name, ranked.scheme) for name in names}
    header: list[str] = ["#", Text("Row", "Строка"), Text("Project", "Проект"), Text("Type", "Тип")]
    header += [MW.label, Text("Year", "Ввод")]
    for name, line in lines.items():
        unit = shown_unit(line.unit)
        header.append(_SHORT_LABELS.get(name, line.label) + (", " + unit.label if unit.millions else ""))
    rows = [header]
    for rank, (row, name, project, figures, _, _) in enumerate(ranked.members[:most], 1):
        plant = project.settings.project
        about = [name, TECHNOLOGY_LABELS[plant.technology], MW.show(plant.capacity_mw)]
        shown = [shown_unit(line.unit).show(figures[line.name]) for line in lines.values()]
        rows.append([str(rank), str(row), *about, str(plant.commissioning_year), *shown])
    return rows
