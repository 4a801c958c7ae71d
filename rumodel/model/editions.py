"""Which formulas give the capacity price and the load coefficient, by the edition of the rules."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from rumodel.formula import Input, Line
from rumodel.model import capacity_price, given, operations, paid_price, rules, single_rate


@dataclass(frozen=True, eq=False)
class Edition:
    """`own_inputs` belong to this edition only. Under another, they and all that rests on them are left out."""

    formula_overrides: Mapping[Line, Line]
    own_inputs: Sequence[Input]


RULES_OF_2013 = Edition(
    formula_overrides={},
    own_inputs=(
        *(given.bid, given.average_bid, given.localization_met),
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
        given.contract_price,
        given.contract_price_year,
        given.planned_capacity_factor,
        given.contract_penalty,
    ),
)
EDITIONS = (RULES_OF_2013, SINGLE_RATE)
