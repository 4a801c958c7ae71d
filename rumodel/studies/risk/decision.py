"""The decision tree of Figure 25: invest, wait, or find another site."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from rumodel.core.language import Text, join, year_ranges
from rumodel.core.units import COUNT, FLAG, RATE, RUB_PER_KW, Unit
from rumodel.formula import NONE, Evaluation, Expr, Line, Source, all_of, if_, is_given, sum_product, total
from rumodel.formula.expression import Number
from rumodel.formula.variant import Variant
from rumodel.model import inputs, operations, rules, timing
from rumodel.model.capacity_price import load_coefficient
from rumodel.model.constants import threshold_margin

_FIGURE = Source(Text("Figure 25", "рис. 25"), "published")


def _line(name: str, en: str, ru: str, unit: Unit, formula: Expr) -> Line:
    return Line(name, Text(en, ru), unit, _FIGURE, formula)


site_capacity_factor = _line(
    "site_capacity_factor",
    "Capacity factor, mean over the contract",
    "КИУМ, в среднем за срок ДПМ",
    RATE,
    sum_product(operations.capacity_factor, timing.in_contract) / total(timing.in_contract),
)
site_threshold = _line(
    "site_threshold",
    "Threshold for the full payment",
    "Порог полной оплаты мощности",
    RATE,
    rules.upper_load_threshold * rules.normative_capacity_factor,
)
site_margin = _line(
    "site_margin",
    "Margin over the threshold",
    "Запас над порогом",
    RATE,
    site_capacity_factor - site_threshold,
)
site_is_good = _line(
    "site_is_good",
    "The site is good enough",
    "Площадка подходит",
    FLAG,
    if_(site_margin > threshold_margin, 1, 0),
)
capex = _line("capex", "CAPEX", "Капитальные затраты", RUB_PER_KW, operations.capex_per_kw)
capex_limit = _line(
    "capex_limit",
    "CAPEX limit",
    "Предельные капитальные затраты",
    RUB_PER_KW,
    if_(is_given(rules.capex_limit), rules.capex_limit, NONE),
)
capex_margin = _line(
    "capex_margin",
    "Margin under the limit",
    "Запас до предела",
    RUB_PER_KW,
    if_(is_given(capex_limit), capex_limit - capex, NONE),
)
capex_is_within = _line(
    "capex_is_within_limit",
    "CAPEX is within the limit, or there is none",
    "Затраты не выше предела, или предел не задан",
    FLAG,
    if_(is_given(capex_margin), if_(capex_margin + threshold_margin * capex >= 0, 1, 0), 1),
)
content_is_met = _line(
    "localization_met",
    "Local content is met",
    "Локализация выполнена",
    FLAG,
    if_(inputs.localization_met, 1, 0),
)
branch_number = _line(
    "branch_number",
    "Branch: 1 invest, 2 wait, 3 another site",
    "Ветвь: 1 инвестировать, 2 ждать, 3 другая площадка",
    COUNT,
    if_(site_is_good, if_(all_of(capex_is_within, content_is_met), 1, 2), 3),
)

QUESTIONS = {
    Text("Can the site give enough output?", "Даёт ли площадка достаточную выработку?"): (
        site_capacity_factor,
        site_threshold,
        site_margin,
        site_is_good,
    ),
    Text("Is CAPEX within the limit, and local content met?", "Затраты в пределе, локализация выполнена?"): (
        capex,
        capex_limit,
        capex_margin,
        capex_is_within,
        content_is_met,
    ),
}


class Branch(NamedTuple):
    """A verdict of the tree. `changes` are the least that give a project this verdict; none if it has it."""

    name: str
    label: Text
    reason: Text
    assumes: Text
    changes: dict[Line, Expr]


_output = operations.capacity_factor
_ON_A_GOOD_SITE: dict[Line, Expr] = {_output: if_(site_is_good, _output, rules.normative_capacity_factor)}

BRANCHES = (
    Branch(
        "invest",
        Text("Invest", "Инвестировать"),
        Text(
            "Mean output is above the threshold, CAPEX is not above a limit and local content is met.",
            "Средняя выработка выше порога, затраты не выше предела, локализация выполнена.",
        ),
        Text(
            "All conditions hold: a poor site gives way to one at the norm, CAPEX falls to the limit",
            "Все условия выполнены: вместо слабой площадки нормативная, затраты снижены до предела",
        ),
        _ON_A_GOOD_SITE
        | {
            operations.capex_per_kw: if_(capex_is_within, capex, capex_limit),
            inputs.localization_met: Number(1),
        },
    ),
    Branch(
        "wait",
        Text("Wait", "Ждать"),
        Text(
            "Secure the site and wait: costs fall and local supply grows.",
            "Закрепите площадку и ждите: затраты снижаются, а местное производство растёт.",
        ),
        Text(
            "Built now on a good site, with CAPEX above the limit or else local content missed",
            "Стройка сейчас на хорошей площадке: затраты выше предела либо локализация не выполнена",
        ),
        _ON_A_GOOD_SITE | {inputs.localization_met: if_(capex_is_within, 0, content_is_met)},
    ),
    Branch(
        "another_site",
        Text("Find another site", "Искать другую площадку"),
        Text(
            "The site gives too little for the full capacity payment.",
            "Выработки площадки не хватает для полной оплаты мощности.",
        ),
        Text(
            "Built now on a poor site: this one, or else one exactly at the threshold",
            "Стройка сейчас на слабой площадке: этой либо дающей ровно пороговый КИУМ",
        ),
        {_output: if_(site_is_good, site_threshold, _output)},
    ),
)
NOT_FOR_LATER_AUCTIONS = Text(
    "The thesis's decision tree belongs to the 2013 rules, and is left out.",
    "Дерево решений из диссертации относится к правилам 2013 года и здесь не строится.",
)


@dataclass(frozen=True, eq=False)
class Decision:
    values: Evaluation
    variants: dict[str, Variant]  # by the name of the branch

    @property
    def branch(self) -> Branch:
        return BRANCHES[int(self.values.number(branch_number)) - 1]

    @property
    def figures(self) -> dict[str, float]:
        return {line.name: self.values.number(line) for lines in QUESTIONS.values() for line in lines}

    @property
    def reason(self) -> Text:
        """The branch's reason, then each test with its margin."""
        figures = self.figures
        site = Text(
            "Capacity factor {site_capacity_factor:.2%} against a threshold of {site_threshold:.2%} "
            "({0:+z.2f} points).",
            "КИУМ {site_capacity_factor:.2%} при пороге {site_threshold:.2%} ({0:+z.2f} п. п.).",
        )
        cost = Text(
            "CAPEX {capex:,.0f} rub/kW against a limit of {capex_limit:,.0f} (margin {capex_margin:+z,.0f}).",
            "Затраты {capex:,.0f} руб./кВт при пределе {capex_limit:,.0f} (запас {capex_margin:+z,.0f}).",
        )
        if not self.values.number(is_given(capex_limit)):
            cost = Text(
                "No CAPEX limit is on record, so that test is taken as passed.",
                "Предельные затраты неизвестны, поэтому это условие считается выполненным.",
            )
        tests = [site.format(100 * figures[site_margin.name], **figures), cost.format(**figures)]
        loads = {
            year: self.values.number(load_coefficient, year)
            for year in self.values.years
            if self.values.number(all_of(timing.in_term, timing.is_ahead), year)
        }
        cut_years = [year for year, load in loads.items() if 0 < load < 1]
        if cut_years:
            cut = Text(
                "Low output still cuts the payment in {}.", "Из-за низкой выработки плата всё же снижена: {}."
            )
            tests.append(cut.format(year_ranges(cut_years)))
        unpaid_years = [year for year, load in loads.items() if not load]
        if unpaid_years:
            unpaid = Text("Capacity earns nothing in {}.", "Мощность не оплачивается: {}.")
            tests.append(unpaid.format(year_ranges(unpaid_years)))
        if not figures[content_is_met.name]:
            tests.append(Text("Local content is missed.", "Локализация не выполнена."))
        return join(" ", [self.branch.reason, *tests])


def decide(values: Evaluation) -> Decision:
    return Decision(
        values, {branch.name: Variant(branch.label, values, branch.changes) for branch in BRANCHES}
    )
