"""The sheets of the calculation. Each opens with its results; the workings follow, and the flags come last."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from rumodel.appraisal.appraisal import Appraisal
from rumodel.core.language import Text
from rumodel.core.units import FLAG
from rumodel.formula import Input, Line
from rumodel.model import single_rate
from rumodel.model.indicator import Indicator
from rumodel.model.scheme import BY_NAME
from rumodel.model.stages import Group, Stage, indicator_line
from rumodel.sheets.layout import Layout
from rumodel.sheets.sheet import Sheet

_RESULTS = Text("Results", "Результаты")
_HELD = Text(
    "Filled only in the workbook of a single scenario", "Заполняется только в книге отдельного сценария"
)


class _Plan(NamedTuple):
    """A sheet's indicators always lead it. `leading` has the short names of the other lines that do."""

    caption: Text
    leading: Sequence[str] = ()
    looks_ahead: bool = False  # it opens at the valuation year


_PLANS = {
    "capacity_price": _Plan(
        Text(
            "Per kW. Equations and tables are those of Kozlova (2015), restating Decree 449.",
            "На 1 кВт. Номера уравнений и таблиц даны по Козловой (2015), излагающей постановление № 449.",
        ),
        ("first_year_price", "capacity_price", "paid_price", "load_coefficient"),
    ),
    "operations": _Plan(
        Text(
            "Output, assets and costs, before any support.",
            "Выработка, активы и затраты без учёта поддержки.",
        ),
        ("total_capex", "generation", "electricity_revenue", "opex"),
    ),
    "capacity_cash_flow": _Plan(
        Text(
            "Under the capacity mechanism, before financing. Costs are positive and are subtracted.",
            "По ДПМ ВИЭ, без учёта финансирования. Затраты положительны и вычитаются.",
        )
    ),
    "premium_cash_flow": _Plan(
        Text(
            "Under a fixed feed-in premium, before financing. Costs are positive and are subtracted.",
            "С фиксированной надбавкой, без учёта финансирования. Затраты положительны и вычитаются.",
        )
    ),
    "debt": _Plan(
        Text(
            'A payment counts at the end of its quarter. If there is no loan, you can type one on "Inputs".',
            "Платёж относится к концу квартала. Если кредита нет, его можно задать на листе «Исходные данные».",
        ),
        (
            "lowest_test",
            "dscr",
            "cfads",
            "debt_service",
            "debt_balance",
            "min_dscr_year",
            "min_dscr_quarter",
            "covenant_margin",
            "debt_headroom",
        ),
        looks_ahead=True,
    ),
    "statements": _Plan(
        Text(
            "All free cash goes to the owners, and there is no deferred tax.",
            "Весь свободный денежный поток получают собственники. Отложенных налогов нет.",
        )
    ),
    "valuation": _Plan(
        Text(
            'The cash flows after the valuation date, discounted to it. Type the date on "Inputs".',
            "Денежные потоки после даты оценки, приведённые к ней. Дата задаётся на листе «Исходные данные».",
        ),
        ("debt_at_date", "reserve_at_date", "shareholder_loan_at_date", "net_debt", "value_per_kw"),
        looks_ahead=True,
    ),
}
# What the cash flow that is valued is made of.
_VALUED = ("revenue", "ebitda", "profit_tax", "working_capital_increase", "capex")


def add_calculation_sheets(layout: Layout, appraisal: Appraisal) -> None:
    for name, plan in _PLANS.items():
        stage = appraisal.stages[name]
        if not stage.groups:
            continue
        is_approximate = name == "capacity_price" and appraisal.project.settings.contract
        caption = single_rate.CAVEAT if is_approximate else plan.caption
        first_year = _valuation_year(appraisal) if plan.looks_ahead else None
        sheet = layout.add_sheet(stage.title, caption, first_year=first_year)
        _add_results(layout, sheet, stage, plan.leading, len(appraisal.schemes) > 1)
        for title, lines in sorted(stage.groups, key=_is_workings):
            rest = [line for line in lines if line not in layout.places and not isinstance(line, Input)]
            if rest:
                layout.add_section(sheet, title)
            for line in rest:
                _add_line(layout, sheet, line)
        if held := [line for line in stage if line not in layout.places]:
            layout.add_section(sheet, _HELD, held)


def _valuation_year(appraisal: Appraisal) -> int | None:
    valuation, years = appraisal.project.settings.valuation, appraisal.project.cash_flow_years
    return valuation.date.year if valuation and valuation.date.year in years else None


def _add_results(layout: Layout, sheet: Sheet, stage: Stage, leading: Sequence[str], by_scheme: bool) -> None:
    """A single value has its own row here. A yearly line is repeated, so that its calculation stays in one piece."""
    sections: dict[str, list[Line]] = {}
    for line in stage:
        scheme, _, short = line.name.rpartition(".")
        if isinstance(line, Indicator) or short in leading:
            sections.setdefault(scheme, []).append(line)
    for scheme, lines in sections.items():
        layout.add_section(sheet, _RESULTS + (": " + BY_NAME[scheme].label if scheme and by_scheme else ""))
        for line in sorted(
            (line for line in lines if line.yearly), key=lambda line: leading.index(_short(line))
        ):
            layout.add_copy(sheet, line)
        for line in lines:
            if not line.yearly:
                layout.add_line(sheet, line)


def _add_line(layout: Layout, sheet: Sheet, line: Line) -> None:
    if _short(line) == "valued_cash_flow":
        for name in _VALUED:
            layout.add_copy(sheet, indicator_line(name, line.name.partition(".")[0]))
    layout.add_line(sheet, line)


def _short(line: Line) -> str:
    return line.name.rpartition(".")[2]


def _is_workings(group: Group) -> tuple[bool, bool]:
    """Sorts the schemes' own lines first, then the weights and factors that they share, then groups with flags."""
    return any(line.unit is FLAG for line in group.lines), not any("." in line.name for line in group.lines)
