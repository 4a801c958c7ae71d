"""The inputs that follow others while a project leaves them out.

In Python the project gives each of them its value. In the workbook the model's cell for it is a formula, which takes
the analyst's yellow cell while that is filled in, and otherwise works out the default.
"""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from rumodel.appraisal.appraisal import Appraisal
from rumodel.core.fields import SHARE
from rumodel.core.language import Text
from rumodel.core.units import COUNT, RATE, YEAR, Unit
from rumodel.formula import (
    NONE,
    Evaluation,
    Expr,
    Input,
    Line,
    all_of,
    any_of,
    count,
    given_or,
    if_,
    is_given,
    lowest,
    minimum,
)
from rumodel.formula.expression import Number
from rumodel.formula.variant import Variant
from rumodel.model import inputs, rules, timing
from rumodel.model.evaluate import AT_REST, FROM_THE_UNSTRESSED, at_rest, with_derived_inputs
from rumodel.model.sources import ASSUMED, DEFINITION, PROJECT_FILE, RULE
from rumodel.project import dates, eligibility
from rumodel.project.file import DECLARATIONS
from rumodel.project.project import TECHNOLOGY_LABELS, Project, with_plant
from rumodel.project.rules import TECHNOLOGIES, shipped_rules
from rumodel.project.seasons import USUAL_SEASONS
from rumodel.sheets.layout import Layout, Selection, TypedOver
from rumodel.sheets.workings import Workings

technology = Selection(
    DECLARATIONS["project.technology"], PROJECT_FILE, [TECHNOLOGY_LABELS[name] for name in TECHNOLOGIES]
)
# These rules enter no formula of the model, and only say which projects are refused.
size_limit, first_commissioning_year, last_auction_year = _LIMITS = [
    Input.declared(DECLARATIONS[f"rules.{name}"], RULE)
    for name in ("size_limit_mw", "first_commissioning_year", "last_auction_year")
]

_WHILE_BLANK = {
    inputs.average_bid: Text(
        "This plant's accepted bid, before any multiplier", "Заявка объекта без множителей"
    ),
    inputs.price_factor: Text(
        "What the stated prices imply, or else 1", "Следует из фактических цен, а без них равна 1"
    ),
    inputs.opex.usual: Text("The norm for the technology", "Норматив для технологии"),
    inputs.opex_price_year: Text("OPEX must be left at the norm", "Затраты должны остаться нормативными"),
    inputs.contract_price_year: Text("The auction year", "Год отбора"),
    inputs.property_tax_share: Text("All assets", "Всё имущество"),
    inputs.capex_share: Text(
        'The schedule on "Inputs", which moves with commissioning',
        "График с листа «Исходные данные», который сдвигается вместе с вводом",
    ),
} | dict.fromkeys((*rules.LINES, *_LIMITS), Text("The value on record", "Значение из правил"))
TYPED: dict[Line, Input] = {line: TypedOver(line, text) for line, text in _WHILE_BLANK.items()}
ON_TIMING = (
    inputs.opex_price_year,
    inputs.capex_share,
)  # these two say nothing new beside their yellow cells
_IN_USE = Text(", in use", " в расчёте")

CONSTANTS: dict[Input, float] = {}


def constant(name: str, value: float, label: Text, unit: Unit) -> Input:
    """A number that only the workbook's own formulas need."""
    line = Input(name, label, unit, ASSUMED)
    CONSTANTS[line] = value
    return line


_usual_first, _usual_last = (
    constant(f"usual_capex_share_{number}", share, label.format(number), RATE)
    for label in [Text("Usual CAPEX schedule: year {}", "Обычный график затрат: год {}")]
    for number, share in enumerate(dates.USUAL_SCHEDULE, 1)
)
_june = constant(
    "last_month_paid_ahead",
    dates.JUNE,
    Text(
        "Last month of supply for which it ends the year before",
        "Последний месяц ввода, при котором он кончается годом ранее",
    ),
    COUNT,
)
_FEWEST_SHARES = 3
_WITHOUT_SHARES = Text(
    'A schedule on "Inputs by year" takes the place of these shares. With neither, the usual one on "Rules" holds',
    "График на листе «Данные по годам» заменяет эти доли. Без того и другого действует обычный с листа «Правила»",
)


def _share_before(years: int) -> Input:
    label = Text(
        "Share of CAPEX in the commissioning year less {}", "Доля капитальных затрат в год ввода минус {}"
    ).format(years)
    declared = replace(
        DECLARATIONS[inputs.capex_share.key],
        name=f"capex_share_before_{years}",
        label=label,
        note=_WITHOUT_SHARES if years == 1 else "",
        if_blank=Text("Nothing is spent", "Затрат нет"),
        shape="single",
        limits=SHARE,
    )
    return Input(
        declared.name, label, RATE, PROJECT_FILE, key=declared.key, handle=declared.name, declaration=declared
    )


# A schedule that is given as a list, from the year before commissioning back.
_SHARES_BEFORE = [_share_before(years) for years in range(1, eligibility.LONGEST_CONSTRUCTION + 1)]
scheduled_year = Line(
    "scheduled_year",
    Text("Year in the CAPEX schedule", "Год, входящий в график затрат"),
    YEAR,
    DEFINITION,
    if_(is_given(inputs.capex_share), timing.year, NONE),
)
has_own_opex = any_of(is_given(TYPED[inputs.opex.usual]), count(inputs.opex.by_year) > 0)


def _capex_schedule(shares: list[Input]) -> Expr:
    listed: Expr = NONE
    age: Expr = Number(0)  # as `timing.age` has it in the year of each share
    for share in shares:
        listed, age = if_(all_of(timing.age.equals(age), is_given(share)), share, listed), age - 1
    last = if_(inputs.commissioning_month > _june, 1, 0)
    usual = if_(timing.age.equals(last), _usual_last, if_(timing.age.equals(last - 1), _usual_first, NONE))
    by_year = TYPED[inputs.capex_share]
    return if_(
        count(by_year) > 0, given_or(by_year, NONE), if_(any_of(*map(is_given, shares)), listed, usual)
    )


class LiveDefaults:
    """`inputs` has the cells that the workbook adds to the model's, and `computed` the inputs that it works out."""

    def __init__(self, appraisal: Appraisal) -> None:
        self._appraisal, project, model = appraisal, appraisal.project, appraisal.model
        plant = project.settings.project
        listed = plant.capex_schedule[::-1] if isinstance(plant.capex_schedule, list) else []
        self.shares = _SHARES_BEFORE[: max(len(listed), _FEWEST_SHARES)]
        beside_the_model = [line for line in (rules.opex_norm, *_LIMITS) if line.name not in model]
        self.rules = [*(line for line in rules.LINES if line.name in model), *beside_the_model]
        self.seasons = [] if project.metered_seasons else list(inputs.usual_seasons)
        formulas = {
            inputs.opex.usual: given_or(TYPED[inputs.opex.usual], rules.opex_norm),
            inputs.opex_price_year: if_(has_own_opex, given_or(TYPED[inputs.opex_price_year], NONE), NONE),
            inputs.contract_price_year: given_or(TYPED[inputs.contract_price_year], inputs.auction_year),
            inputs.property_tax_share: given_or(TYPED[inputs.property_tax_share], 1),
            inputs.capex_share: _capex_schedule(self.shares),
            inputs.first_investment_year: minimum(lowest(scheduled_year), inputs.commissioning_year),
        }
        self._formulas = {line: formula for line, formula in formulas.items() if line.name in model}
        self._derived = {line: own for line, own in FROM_THE_UNSTRESSED.items() if line.name in model}
        self.computed: list[Input] = [*self.rules, *self.seasons, *self._formulas, *self._derived]
        self.inputs: dict[Input, ArrayLike] = {
            technology: TECHNOLOGIES.index(plant.technology),
            **dict.fromkeys(self.shares, math.nan),
            **dict(zip(self.shares, listed, strict=False)),
            **{TYPED[line]: self._as_stated(line) for line in self.computed if line in TYPED},
            **{line: np.array(project.rule(line.name), dtype=float) for line in beside_the_model},
            **CONSTANTS,
        }

    @property
    def labels(self) -> dict[Line, str]:
        """Of the computed inputs. One that has a yellow cell in a row of its own is told from that."""
        return {
            line: line.label + (_IN_USE if line in TYPED and line not in self.rules else "")
            for line in self.computed
        }

    def _as_stated(self, line: Input) -> ArrayLike:
        settings = self._appraisal.project.settings
        stated = (
            getattr(getattr(settings, line.section), line.short_key) if settings.states(line.key) else None
        )
        if isinstance(stated, dict):
            return self._appraisal.values[line]
        return float(stated) if isinstance(stated, int | float) else math.nan

    def _plant(self, values: Evaluation) -> Project:
        """The project with what the rules are looked up by."""
        return with_plant(
            self._appraisal.project,
            technology=TECHNOLOGIES[int(np.nan_to_num(values[technology]))],
            auction_year=values.number(inputs.auction_year),
            commissioning_year=values.number(inputs.commissioning_year),
        )

    def on_record(self, values: Evaluation) -> dict[Input, float]:
        """The shipped value of each of the model's rules, for the plant that `values` describe."""
        plant = self._plant(values)
        entries = {line: plant.rule_entry(line.name, book=shipped_rules()) for line in self.rules}
        return {
            line: entry[1] if entry else math.nan
            for line, entry in entries.items()
            if line.name in self._appraisal.model
        }

    def followed(self, values: Evaluation) -> Evaluation:
        """The computed inputs as the workbook has them, after edits of its yellow cells."""
        plant = self._plant(values)
        found = dict(zip(self.seasons, USUAL_SEASONS[plant.settings.project.technology], strict=False))
        for line in self.rules:
            entry = plant.rule_entry(line.name)
            found[line] = values.number(given_or(TYPED[line], entry[1] if entry else NONE))
        values = values.changed({line.name: value for line, value in found.items()})
        for line, formula in self._formulas.items():
            years = values.years if line.yearly else [None]
            figures = [values.number(formula, year) for year in years]
            values = values.changed({line.name: figures if line.yearly else figures[0]})
        return with_derived_inputs(values.changed({line.name: values[TYPED[line]] for line in self._derived}))

    def write(self, layout: Layout) -> None:
        """The formulas of all but the rules, which have a sheet of their own."""
        name = Text("Price factor workings", "Расчёт поправки к цене")
        label = Text("With no multiplier or shock", "Без множителей и шоков")
        changes = {line: Number(value) for line, value in AT_REST.items()}
        unstressed = Variant(label, layout.values, changes, at_rest(self._appraisal.values))
        workings = Workings(layout, name, self._appraisal.model, self._derived.values())
        places = layout.places | {own: workings.place(unstressed, own) for own in self._derived.values()}
        formulas = self._formulas | {line: given_or(TYPED[line], own) for line, own in self._derived.items()}
        for line, formula in formulas.items():
            layout.write_formulas(
                line, places[line], layout.values[line], places.__getitem__, formula=formula
            )
