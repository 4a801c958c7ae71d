"""The lattice for options with no closed form: certificates, and a premium with a capped size."""

from __future__ import annotations

import math
from collections.abc import Mapping
from functools import cache

import numpy as np

from rumodel.core.arrays import Floats
from rumodel.formula import Evaluation, Line
from rumodel.options.timing_model.schemes import CERTIFICATES

_TRIGGER_TOLERANCE = 1e-5  # far finer than the lattice itself


def value_of_waiting(inputs: Mapping[str, float], payoff: Line) -> float:
    """Today's value of not building for one more step, and deciding best from then on.

    The power price runs down the first axis and the certificate price along the second. Where the payoff
    does not depend on certificates, the second axis keeps a length of one.
    """
    steps = int(inputs["steps"])
    step = inputs["horizon_years"] / steps
    discount = math.exp(-inputs["discount_rate"] * step)
    together, apart = discount * (1 + inputs["correlation"]) / 4, discount * (1 - inputs["correlation"]) / 4
    waiting = np.zeros((1, 1))
    for n in range(steps, 0, -1):
        power = _prices(inputs["price"], inputs["price_drift"], inputs["volatility"], n, step)
        certificates = _prices(
            inputs["certificate_price"],
            inputs["certificate_drift"],
            inputs["certificate_volatility"],
            n,
            step,
        )
        nodes = Evaluation({**inputs, "price": power[:, None], "certificate_price": certificates[None, :]})
        best = np.maximum(nodes[payoff], waiting)
        if best.shape[1] == 1:
            waiting = discount * (best[:-1] + best[1:]) / 2
        else:
            waiting = together * (best[:-1, :-1] + best[1:, 1:]) + apart * (best[:-1, 1:] + best[1:, :-1])
    return float(waiting[0, 0])


def option_value(inputs: Mapping[str, float], payoff: Line) -> float:
    return max(Evaluation(inputs).number(payoff), value_of_waiting(inputs, payoff))


def certificate_trigger(inputs: Mapping[str, float]) -> float:
    """The lowest power price at which to build today, at today's certificate price. NaN: at any price."""
    from scipy.optimize import brentq

    @cache
    def gain_from_waiting(price: float) -> float:
        at_price = {**inputs, "price": price}
        return value_of_waiting(at_price, CERTIFICATES.npv) - Evaluation(at_price).number(CERTIFICATES.npv)

    # The gain is convex in the price and ends up falling, so it crosses zero once at most.
    if gain_from_waiting(0.0) <= 0:
        return math.nan
    low, high = 0.0, 4 * inputs["price"]
    while gain_from_waiting(high) > 0:
        low, high = high, 16 * high
    return float(brentq(gain_from_waiting, low, high, rtol=_TRIGGER_TOLERANCE))


def _prices(start: float, drift: float, volatility: float, n: int, step: float) -> Floats:
    moves = np.arange(-n, n + 1, 2)
    return start * np.exp((drift - volatility**2 / 2) * n * step + volatility * math.sqrt(step) * moves)
