"""Distributions. Each turns a uniform number into a value, which lets any of them be correlated."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from statistics import NormalDist
from typing import Any

import numpy as np

from rumodel.core.arrays import Floats
from rumodel.core.errors import InputError
from rumodel.core.fields import Range
from rumodel.core.language import Text, join
from rumodel.project.risk_section import check_order

Show = Callable[[float], Text]

_MOST_CUT_OFF = 0.05  # of a normal distribution, by values that the factor cannot take
_TAIL = 0.05  # a normal distribution's scenarios lie at P5 and P95
_TINY = 1e-15  # keeps a quantile off the infinite ends


@dataclass(frozen=True)
class Uniform:
    low: float
    high: float
    kind: str = "uniform"

    def quantile(self, share: Floats) -> Floats:
        return self.low + (self.high - self.low) * share

    def three_points(self) -> tuple[float, float, float]:
        """A low, a central and a high value, to stand for it in three scenarios."""
        return self.low, (self.low + self.high) / 2, self.high

    def describe(self, show: Show) -> Text:
        return Text("uniform, {} to {}", "равномерное, от {} до {}").format(show(self.low), show(self.high))


@dataclass(frozen=True)
class Triangular:
    low: float
    mode: float
    high: float
    kind: str = "triangular"

    def quantile(self, share: Floats) -> Floats:
        width = self.high - self.low
        rising = self.low + np.sqrt(share * width * (self.mode - self.low))
        falling = self.high - np.sqrt((1 - share) * width * (self.high - self.mode))
        return np.where(share * width < self.mode - self.low, rising, falling)

    def three_points(self) -> tuple[float, float, float]:
        return self.low, self.mode, self.high

    def describe(self, show: Show) -> Text:
        described = Text("triangular, {0} to {2}, mode {1}", "треугольное, от {0} до {2}, мода {1}")
        return described.format(*map(show, self.three_points()))


@dataclass(frozen=True)
class TruncatedNormal:
    """Normal or lognormal, cut off at `low` and `high`. `mean` and `sd` are those of the uncut values."""

    mean: float
    sd: float
    low: float
    high: float
    kind: str

    @property
    def logarithmic(self) -> bool:
        return self.kind == "lognormal"

    @property
    def _normal(self) -> NormalDist:
        if not self.logarithmic:
            return NormalDist(self.mean, self.sd)
        variance = max(math.log1p((self.sd / self.mean) ** 2), _TINY**2)
        return NormalDist(math.log(self.mean) - variance / 2, math.sqrt(variance))

    def share_below(self, value: float) -> float:
        if self.logarithmic:
            return self._normal.cdf(math.log(value)) if value > 0 else 0.0
        return self._normal.cdf(value)

    def quantile(self, share: Floats) -> Floats:
        from scipy.special import ndtri

        first, last = self.share_below(self.low), self.share_below(self.high)
        kept = np.clip(first + (last - first) * share, _TINY, 1 - _TINY)
        values = self._normal.mean + self._normal.stdev * ndtri(kept)
        return np.asarray(np.clip(np.exp(values) if self.logarithmic else values, self.low, self.high))

    def three_points(self) -> tuple[float, float, float]:
        low, middle, high = self.quantile(np.array([_TAIL, 0.5, 1 - _TAIL])).tolist()
        return low, middle, high

    def describe(self, show: Show) -> Text:
        kind = Text("lognormal", "логнормальное") if self.logarithmic else Text("normal", "нормальное")
        parts = [
            kind,
            Text("mean {}, standard deviation {}", "среднее {}, СКО {}").format(
                show(self.mean), show(self.sd)
            ),
        ]
        if self.share_below(self.low) > 1e-4:
            parts.append(Text("cut off below {}", "усечено ниже {}").format(show(self.low)))
        if self.share_below(self.high) < 1 - 1e-4:
            parts.append(Text("cut off above {}", "усечено выше {}").format(show(self.high)))
        return join(", ", parts)


@dataclass(frozen=True)
class Discrete:
    values: tuple[float, ...]  # rising
    chances: tuple[float, ...]
    kind: str = "discrete"

    @classmethod
    def of(cls, values: list[float], weights: list[float] | None = None) -> Discrete:
        pairs = sorted(pair for pair in zip(values, weights or [1.0] * len(values), strict=True) if pair[1])
        whole = sum(weight for _, weight in pairs)
        return cls(tuple(value for value, _ in pairs), tuple(weight / whole for _, weight in pairs))

    def quantile(self, share: Floats) -> Floats:
        steps = np.cumsum(self.chances)[:-1]
        return np.array(self.values, dtype=float)[np.searchsorted(steps, share, side="right")]

    def three_points(self) -> tuple[float, float, float]:
        return self.values[0], float(self.quantile(np.array([0.5]))[0]), self.values[-1]

    def describe(self, show: Show) -> Text:
        outcomes = zip(self.values, self.chances, strict=True)
        outcome = Text("{} ({:.3g}%)", "{} ({:.3g}%)")
        return join("; ", (outcome.format(show(value), 100 * chance) for value, chance in outcomes))


Distribution = Uniform | Triangular | TruncatedNormal | Discrete


def build_distribution(kind: str, parameters: Mapping[str, Any], limits: Range) -> Distribution:
    """From a factor's table. `limits` are the values that the factor can take."""
    for key, given in parameters.items():
        if key not in ("sd", "weights"):
            for value in given if isinstance(given, list) else [given]:
                limits.parse_as(key, value)
    if kind == "discrete":
        return Discrete.of(**parameters)
    if kind == "triangular":
        return Triangular(**parameters)
    if kind != "uniform":
        return _truncated_normal(kind, parameters, limits)
    if parameters.keys() != {"low", "high"}:
        raise InputError(
            Text(
                "a uniform distribution needs low and high", "для равномерного распределения нужны low и high"
            )
        )
    check_order([("low", parameters["low"]), ("high", parameters["high"])])
    return Uniform(**parameters)


def _truncated_normal(kind: str, parameters: Mapping[str, float], limits: Range) -> TruncatedNormal:
    least, greatest = limits.ends()
    low, high = parameters.get("low", least), parameters.get("high", greatest)
    normal = TruncatedNormal(parameters["mean"], parameters["sd"], low, high, kind)
    below, above = normal.share_below(low), 1 - normal.share_below(high)
    out_of_range = below * ("low" not in parameters) + above * ("high" not in parameters)
    if out_of_range > _MOST_CUT_OFF:
        raise InputError(
            Text(
                "impossible range: values must be {}, but {:.0%} of this distribution is not. Lower sd, or cut "
                "it off with low and high",
                "невозможный диапазон: значение должно быть {}, а {:.0%} распределения выходит за эти пределы. "
                "Уменьшите sd или усеките распределение ключами low и high",
            ).format(limits.describe(), out_of_range)
        )
    if below + above > 1 - 1e-6:
        raise InputError(
            Text(
                "impossible range: low and high leave nothing of this distribution",
                "невозможный диапазон: между low и high от распределения ничего не остаётся",
            )
        )
    return normal
