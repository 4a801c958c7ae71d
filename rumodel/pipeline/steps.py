"""Which lines each step of the pipeline adds."""

from functools import cache

from rumodel.formula import Line
from rumodel.model import capacity_price, market
from rumodel.model.editions import Edition
from rumodel.model.stages import model, stages


@cache
def lines_by_step(edition: Edition, has_price_index: bool, with_premium: bool) -> dict[str, list[Line]]:
    """In the order of the steps. A line that an earlier step's lines rest on moves to that step."""
    whole, stage = model(edition, with_premium), stages(edition, with_premium)
    prices = market.price_index if has_price_index else market.inflation
    own = {
        "market": [market.electricity_price, prices, market.base_rate],
        # The load coefficient rests on output, and so waits for it.
        "capacity_price": [
            line for line in stage["capacity_price"] if line is not capacity_price.load_coefficient
        ],
        "operations": [*stage["operations"], capacity_price.load_coefficient],
        "cash_flow": [*stage["capacity_cash_flow"], *stage["premium_cash_flow"], *stage["valuation"]],
        "debt": list(stage["debt"]),
        "statements": list(stage["statements"]),
    }
    own = {
        step: [line for line in lines if line.yearly and line.formula is not None]
        for step, lines in own.items()
    }
    waiting = {market.regulator_price, market.price_index, market.rate_of_return, market.key_rate}
    waiting.update(*own.values())
    found = {}
    for step, lines in own.items():
        found[step] = [line for line in whole.behind(*lines) if line in waiting]
        waiting -= set(found[step])
    return found
