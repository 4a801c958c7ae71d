"""Which formulas give the capacity price and the load coefficient, by the edition of the rules, and a project's own."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from rumodel.formula import Input, Line
from rumodel.model import capacity_price, inputs, operations, paid_price, rules, single_rate
from rumodel.model.adjustments import Adjustment, adjustment_of


@dataclass(frozen=True, eq=False)
class Edition:
    """`own_inputs` belong to this edition only. Under another, they and all that rests on them are left out."""

    formula_overrides: Mapping[Line, Line]
    own_inputs: Sequence[Input]
    adjustments: Mapping[Line, Adjustment] = field(default_factory=dict)  # a project's own
    amended: Edition | None = None  # the edition that those are made to

    @property
    def unadjusted(self) -> Edition:
        return self.amended or self

    def adjustment(self, line: Line) -> Adjustment:
        return adjustment_of(line, self.unadjusted.formula_overrides.get(line, line))


RULES_OF_2013 = Edition(
    formula_overrides={},
    own_inputs=(
        *(inputs.bid, inputs.average_bid, inputs.localization_met),
        *(
            line
            for line in rules.LINES
            if line not in (rules.contract_years, rules.price_index_base_year, rules.late_penalty_share)
        ),
    ),
)
SINGLE_RATE = Edition(
    formula_overrides={
        capacity_price.capacity_price: single_rate.capacity_price,
        capacity_price.load_coefficient: single_rate.load_coefficient,
        operations.usual_capacity_factor: single_rate.planned_capacity_factor,
        paid_price.implied_factor: single_rate.implied_factor,
    },
    own_inputs=(
        inputs.contract_price,
        inputs.contract_price_year,
        inputs.planned_capacity_factor,
        inputs.contract_penalty,
    ),
)
EDITIONS = (RULES_OF_2013, SINGLE_RATE)
