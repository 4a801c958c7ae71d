"""The figures that a result leads with. The pack's first page and the terminal both show these."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from rumodel.appraisal.appraisal import Appraisal
from rumodel.core.language import LANGUAGES, Text, translate
from rumodel.core.units import (
    DAYS,
    FACTOR,
    FINE_RATE,
    MONTHS,
    RUB_PER_KW,
    RUB_PER_KWH,
    RUB_PER_MWH,
    YEARS,
    Unit,
    shown_unit,
)
from rumodel.formula import Line
from rumodel.model import inputs, loan_terms
from rumodel.model.scheme import CAPACITY, Scheme

BASE_CASE = Text("Base", "Базовый")
PREMIUM_MATCHED = Text(", set to make both NPVs equal", ", уравнивающая оба ЧДД")
WHOLE_LIFE = Text(
    "Over the whole life, resting on modelled history", "За весь срок службы, по расчётным данным прошлых лет"
)
WHICH_EQUITY = Text(
    "Quote the equity value. The DCF differs, as it takes the loan's own payments and the cost of equity.",
    "Итог оценки — стоимость акционерного капитала. DCF отличается: в нём график кредита и ставка акционеров.",
)
VOID_WITHOUT_A_LOAN = frozenset({inputs.covenant, loan_terms.sizing_dscr})  # though they have defaults

# Where a line's own label is too long for a panel or a column, or needs the page's context.
_LABELS = {
    "equity_dcf": Text("Cross-check by the owners' flows (DCF)", "Проверка по потокам акционеров (DCF)"),
    "debt_at_date": Text("Less bank debt", "За вычетом долга банку"),
    "reserve_at_date": Text("Plus cash", "Плюс денежные средства"),
    "shareholder_loan_at_date": Text("Less the shareholder loan", "За вычетом займа акционеров"),
    "net_debt": Text("Less net debt", "За вычетом чистого долга"),
    "min_dscr_year": Text("Quarter of the lowest DSCR", "Квартал минимального DSCR"),
    "debt_covenant": Text("Covenant on DSCR", "Ковенант по DSCR"),
    "lcoe": Text("LCOE before profit tax", "LCOE до налога на прибыль"),
    "bid": Text("Accepted bid", "Принятая заявка"),
    "value_per_kw": Text("Value per kW", "Удельная стоимость бизнеса"),
    "sizing_dscr": Text("DSCR if repayments are reshaped", "DSCR при новом графике погашения"),
    "debt_capacity": Text("Debt capacity if reshaped", "Предел долга при новом графике"),
    "debt_headroom": Text("More to borrow if reshaped", "Запас долга при новом графике"),
    "capex_per_kw": Text("CAPEX", "Удельные капитальные затраты"),
    "average_bid_capex_rub_per_kw": Text("Average bid of the auction", "Средняя заявка отбора"),
}
_HEADINGS = {
    "value": Text("Enterprise value", "Стоимость бизнеса"),
    "equity_value": Text("Equity value", "Акционерный капитал"),
    "equity_dcf": Text("Equity by DCF", "Капитал по DCF"),
    "npv": Text("NPV", "ЧДД"),
    "irr": Text("IRR", "ВНД"),
    "pi": Text("PI", "Индекс доходности"),
    "dpp": Text("Discounted payback", "Дисконт. окупаемость"),
    "buyer_irr": Text("Buyer's IRR", "ВНД покупателя"),
    "equity_irr": Text("Equity IRR", "ВНД акционеров"),
    "min_dscr": Text("Lowest DSCR", "Мин. DSCR"),
    "min_dscr_year": Text("Quarter", "Квартал"),
    "debt_covenant": Text("Covenant", "Ковенант"),
    "llcr": Text("LLCR", "LLCR"),
}
_ABBREVIATIONS = {
    "value": Text("EV", "EV"),
    "equity_value": Text("Equity", "Капитал"),
    "equity_dcf": Text("By DCF", "По DCF"),
    "buyer_irr": Text("Buyer's IRR", "ВНД покуп."),
    "pi": Text("PI", "ИД"),
    "dpp": Text("Payback", "Окупаемость"),
}
_SAID = {YEARS: r"[Yy]ears|\bлет\b", MONTHS: "months|месяц", DAYS: r"days|\bдн"}
_DECIMALS = {FACTOR: 2, RUB_PER_KW: 0, RUB_PER_MWH: 0, RUB_PER_KWH: 2, FINE_RATE: 2}

PARTS_OF_NET_DEBT = ("debt_at_date", "reserve_at_date", "shareholder_loan_at_date")
OF_A_PRICE = ("valuation_price_rub", "buyer_irr")
_OF_COVER = ("min_dscr", "min_dscr_year", "debt_covenant")
# Each panel leads with its first figure.
_RUNNING = (
    ("value", "ev_ebitda", "value_per_kw"),
    ("equity_value", "value", *PARTS_OF_NET_DEBT, "equity_dcf", *OF_A_PRICE),
    (*_OF_COVER, "llcr", "max_net_debt_ebitda", "sizing_dscr", "debt_capacity", "debt_headroom"),
)
_RETURNS = ("irr", "pi", "dpp", "payback", "equity_irr", "loan", "min_dscr")
_NEW = (
    ("npv",),
    _RETURNS,
    ("first_year_price", "lcoe", "feed_in_premium", "capex_per_kw", "bid", "average_bid_capex_rub_per_kw"),
)
_NEW_WITH_CONTRACT = (
    ("npv",),
    _RETURNS,
    ("contract_price_rub_per_mwh", "first_year_price", "lcoe", "feed_in_premium", "capex_per_kw"),
)
_OF_COSTS = ("capex_per_kw", "bid", "average_bid_capex_rub_per_kw")
_OF_A_LOAN = (
    *_OF_COVER,
    "llcr",
    "sizing_dscr",
    "debt_capacity",
    "debt_headroom",
    "max_net_debt_ebitda",
    "loan",
    "equity_irr",
)


class Figure(NamedTuple):
    name: str  # the line's, without its scheme
    line: Line
    label: Text
    unit: Unit

    @property
    def heading(self) -> Text:
        """Over a narrow column."""
        return _HEADINGS.get(self.name, self.label)

    @property
    def abbreviation(self) -> Text:
        """Over a column of the terminal."""
        return _ABBREVIATIONS.get(self.name, self.heading)


def report_unit(unit: Unit) -> Unit:
    """With no more decimals than a reader of the answer needs."""
    return replace(unit, decimals=_DECIMALS[unit]) if unit in _DECIMALS else shown_unit(unit)


def with_unit(label: str, unit: Unit) -> str:
    """The label, and the unit unless the figure or the label says it already."""
    if not unit.suffix:
        return label
    caption = unit.caption(label)
    pairs = ((translate(label, language), translate(caption, language)) for language in LANGUAGES)
    return Text(*(bare if unit in _SAID and re.search(_SAID[unit], bare) else full for bare, full in pairs))


def figures(appraisal: Appraisal, names: Iterable[str], scheme: Scheme = CAPACITY) -> list[Figure]:
    """Those that the project's model has."""
    model, found = appraisal.model, []
    for name in names:
        line = model.lines.get(f"{scheme.name}.{name}", model.lines.get(name))
        if line is not None:
            found.append(Figure(name, line, _LABELS.get(name, line.label), report_unit(line.unit)))
    return found


def panels(appraisal: Appraisal, scheme: Scheme = CAPACITY) -> list[list[Figure]]:
    """Three answers, each followed by the figures that go with it."""
    new = _NEW_WITH_CONTRACT if appraisal.project.settings.contract else _NEW
    return [figures(appraisal, names, scheme) for names in (_RUNNING if appraisal.has_date else new)]


def in_reading_order(appraisal: Appraisal, scheme: Scheme) -> list[Figure]:
    """The panels as one short list: without what was given as costs, or a loan's figures where there is none."""
    listed = {figure.name: figure for panel in panels(appraisal, scheme) for figure in panel}
    left_out = {*_OF_COSTS, *(() if appraisal.has_debt else _OF_A_LOAN)}
    if appraisal.has_date:
        steps = _steps_to_equity(appraisal)
        left_out |= {*PARTS_OF_NET_DEBT, *(() if has_price(appraisal) else OF_A_PRICE)} - set(steps)
        first = figures(appraisal, ("value", *steps, "equity_value", "equity_dcf", *OF_A_PRICE), scheme)
        listed = {figure.name: figure for figure in first} | listed
    return [figure for name, figure in listed.items() if name not in left_out]


def _steps_to_equity(appraisal: Appraisal) -> list[str]:
    """The parts of net debt that there are, unless it is stated as a whole."""
    values = appraisal.values
    if abs(values.number(CAPACITY["other_net_debt"])) >= 1:
        return ["net_debt"]
    return [name for name in PARTS_OF_NET_DEBT if abs(values.number(CAPACITY[name])) >= 1]


def has_price(appraisal: Appraisal) -> bool:
    projects = appraisal.project, *(case.project for case in appraisal.cases.scenarios)
    return any(project.settings.states(inputs.purchase_price.key) for project in projects)


def has_any_loan(appraisal: Appraisal) -> bool:
    return appraisal.has_debt or any(case.project.settings.debt for case in appraisal.cases.scenarios)


def compared(appraisal: Appraisal, scheme: Scheme = CAPACITY) -> list[Figure]:
    """The figures by which scenarios and schemes stand side by side."""
    if appraisal.has_date:
        names = ("value", "equity_value", "equity_dcf", *(["buyer_irr"] if has_price(appraisal) else []))
        of_loan = (*_OF_COVER, "llcr")
        return figures(appraisal, (*names, *(of_loan if has_any_loan(appraisal) else ())), scheme)
    of_loan = ("equity_irr", *_OF_COVER)
    return figures(
        appraisal, ("npv", "irr", "pi", "dpp", *(of_loan if has_any_loan(appraisal) else ())), scheme
    )
