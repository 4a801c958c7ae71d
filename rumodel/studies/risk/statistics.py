"""What the simulated NPVs amount to, each figure with its standard error."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from rumodel.core.arrays import Floats
from rumodel.core.language import Text
from rumodel.core.units import MILLION_RUB, RATE, RATIO, Unit

TAIL = 0.10  # the worst draws, whose mean is the expected shortfall
_PERCENTILES = {"p10": 0.1, "p50": 0.5, "p90": 0.9}

MEASURES: dict[str, tuple[Text, Unit]] = {
    "option_value": (Text("Real option value", "Стоимость реального опциона"), MILLION_RUB),
    "mean": (Text("Mean NPV", "Средний ЧДД"), MILLION_RUB),
    "sd": (Text("Standard deviation", "Стандартное отклонение"), MILLION_RUB),
    "success_ratio": (Text("Chance of success (NPV > 0)", "Вероятность успеха (ЧДД > 0)"), RATE),
    "weighted_option_value": (
        Text("Value-weighted option value", "Стоимость опциона, взвешенная по ЧДД"),
        MILLION_RUB,
    ),
    "weighted_success_ratio": (Text("Value-weighted success", "Доля успеха, взвешенная по ЧДД"), RATE),
    "p10": (
        Text(
            "Bad case: 90% of draws are better (a lender's P90)",
            "Плохой исход: 90% испытаний лучше (P90 у банков)",
        ),
        MILLION_RUB,
    ),
    "p50": (Text("Median (P50)", "Медиана (P50)"), MILLION_RUB),
    "p90": (
        Text(
            "Good case: 10% of draws are better (a lender's P10)",
            "Хороший исход: 10% испытаний лучше (P10 у банков)",
        ),
        MILLION_RUB,
    ),
    "expected_shortfall": (
        Text("Mean of the worst 10% (expected shortfall)", "Среднее по худшим 10% испытаний"),
        MILLION_RUB,
    ),
}
# Those that the fuzzy pay-off gives too.
COMMON_MEASURES = ("option_value", "mean", "sd", "success_ratio")
COVER_MEASURES: dict[str, tuple[Text, Unit]] = {
    "p10": (
        Text("Lowest DSCR, bad case (a lender's P90)", "Минимальный DSCR, плохой исход (P90 у банков)"),
        RATIO,
    ),
    "p50": (Text("Lowest DSCR, median", "Минимальный DSCR, медиана"), RATIO),
    "p90": (
        Text("Lowest DSCR, good case (a lender's P10)", "Минимальный DSCR, хороший исход (P10 у банков)"),
        RATIO,
    ),
    "covenant": (Text("Covenant", "Ковенант"), RATIO),
    "chance_below_covenant": (
        Text("Chance that DSCR falls below the covenant", "Вероятность нарушить ковенант по DSCR"),
        RATE,
    ),
    "chance_above_leverage": (
        Text(
            "Chance that net debt / EBITDA passes its limit", "Вероятность превысить предел по долгу к EBITDA"
        ),
        RATE,
    ),
}
BUYER_MEASURES: dict[str, tuple[Text, Unit]] = {
    "mean": (Text("Buyer's NPV, mean", "Средний ЧДД покупателя"), MILLION_RUB),
    "p10": (
        Text("Buyer's NPV, bad case (a lender's P90)", "ЧДД покупателя, плохой исход (P90 у банков)"),
        MILLION_RUB,
    ),
    "chance_of_loss": (
        Text(
            "Chance that the buyer earns under the cost of equity",
            "Вероятность отрицательного ЧДД покупателя",
        ),
        RATE,
    ),
}


class Estimate(NamedTuple):
    value: float
    error: float


Statistics = dict[str, Estimate]


def summarise(npv: Floats) -> Statistics:
    """The errors of ratios come from the delta method: the deviation of each draw's influence on them."""
    gains = np.maximum(npv, 0)
    wins = (npv > 0).astype(float)
    found = {
        "option_value": _mean(gains),  # eq. 20
        "mean": _mean(npv),
        "sd": _deviation(npv),
        "success_ratio": _mean(wins),
    }
    return found | _value_weighted(npv, gains, wins) | _order_statistics(npv)


def mean_and_percentiles(draws: Floats) -> dict[str, float]:
    percentiles = np.quantile(draws, list(_PERCENTILES.values())).tolist()
    return {"mean": float(draws.mean()), **dict(zip(_PERCENTILES, percentiles, strict=True))}


def _error(influence: Floats) -> float:
    return _sd(influence) / math.sqrt(len(influence))


def _sd(values: Floats) -> float:
    # Equal values would otherwise show the rounding of their mean as a deviation.
    return float(values.std(ddof=1)) if values.min() < values.max() else 0.0


def _mean(values: Floats) -> Estimate:
    return Estimate(float(values.mean()), _error(values))


def _deviation(npv: Floats) -> Estimate:
    sd = _sd(npv)
    return Estimate(sd, _error((npv - npv.mean()) ** 2) / (2 * sd) if sd else 0.0)


def _value_weighted(npv: Floats, gains: Floats, wins: Floats) -> Statistics:
    """The pair that the thesis's program computes, and Table 13 prints."""
    if not wins.any():
        return dict.fromkeys(("weighted_option_value", "weighted_success_ratio"), Estimate(0.0, 0.0))
    sizes = np.abs(npv)
    success, mean_gain = float(gains.sum() / sizes.sum()), float(gains.sum() / wins.sum())
    on_success = (gains - success * sizes) / sizes.mean()
    on_mean_gain = (gains - mean_gain * wins) / wins.mean()
    return {
        "weighted_option_value": Estimate(
            success * mean_gain, _error(mean_gain * on_success + success * on_mean_gain)
        ),
        "weighted_success_ratio": Estimate(success, _error(on_success)),
    }


def _order_statistics(npv: Floats) -> Statistics:
    ordered = np.sort(npv)

    def quantile(share: float) -> float:
        place = min(max(share, 0), 1) * (len(ordered) - 1)
        below, above = ordered[math.floor(place)], ordered[math.ceil(place)]
        return float(below + (above - below) * (place % 1))

    found = {}
    for name, share in _PERCENTILES.items():
        spread = math.sqrt(share * (1 - share) / len(npv))  # of the share of draws below the true quantile
        found[name] = Estimate(quantile(share), (quantile(share + spread) - quantile(share - spread)) / 2)
    worst = ordered[: max(round(TAIL * len(npv)), 1)]
    shortfall = Estimate(float(worst.mean()), _error(np.maximum(worst[-1] - npv, 0)) / TAIL)
    return found | {"expected_shortfall": shortfall}
