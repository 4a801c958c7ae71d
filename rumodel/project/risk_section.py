"""The [risk] section of a project file."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from rumodel.core.errors import InputError, did_you_mean, naming, quoted
from rumodel.core.fields import SHARE, Choice, Parser, Range, Section, Switch, normal_key
from rumodel.core.language import Text

MOST_DRAWS = 5_000_000
DRAWS = Range(2, MOST_DRAWS, whole=True)
SEED = Range(0, 2**32 - 1, whole=True)
CASE = Range(1, 5, whole=True)
SETUP = Choice("published", "own")

# The order also picks each factor's stream of random numbers, so new factors go last.
FACTOR_NAMES = (
    "electricity_price",
    "price_index",
    "inflation",
    "base_rate",
    "capex",
    "capacity_factor",
    "localization",
    "opex",
)
# The keys that each distribution takes.
PARAMETERS = {
    "uniform": ("low", "high"),
    "triangular": ("low", "mode", "high"),
    "normal": ("mean", "sd", "low", "high"),
    "lognormal": ("mean", "sd", "low", "high"),
    "discrete": ("values", "weights"),
}
_REQUIRED = {"triangular": 3, "normal": 2, "lognormal": 2, "discrete": 1, "uniform": 0}  # the first so many
_TELLTALES = {
    "values": "discrete",
    "weights": "discrete",
    "mode": "triangular",
    "mean": "normal",
    "sd": "normal",
}

_NUMBER = Range(-1e9, 1e9, rate=True)  # a factor's own limits depend on the set-up, and are checked with it
_CORRELATION = Range(-1, 1)

_Number = Annotated[float, _NUMBER]
Correlations = dict[str, dict[str, float]]


def factor_name(given: object) -> str:
    name = normal_key(given)
    if name not in FACTOR_NAMES:
        unknown = Text("unknown factor {}.", "неизвестный фактор {}.").format(quoted(given))
        raise InputError(unknown + did_you_mean(name, FACTOR_NAMES))
    return name


@dataclass(frozen=True)
class _Numbers(Parser):
    fewest: int
    most: int
    expected: Text

    def parse(self, given: Any) -> list[float]:
        if not isinstance(given, list | tuple) or not self.fewest <= len(given) <= self.most:
            raise InputError(
                Text("must be {}, but is {}", "ожидается {}, а задано {}").format(
                    self.expected, quoted(given)
                )
            )
        return [float(each) if isinstance(each, bool) else _NUMBER.parse(each) for each in given]


_LIST = _Numbers(1, 100, Text("a list of 1 to 100 numbers", "список, в котором от 1 до 100 чисел"))
_THREE = _Numbers(
    3,
    3,
    Text(
        "three values: [pessimistic, realistic, optimistic]",
        "три значения: [пессимистичное, реалистичное, оптимистичное]",
    ),
)


class _Switchable(Section):
    """A factor's table. The word "fixed" or "random" may stand for it."""

    random: Switch | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_a_word(cls, given: Any) -> Any:
        if isinstance(given, Mapping | cls):
            return given
        if normal_key(given) not in ("fixed", "random"):
            example = "{ chance = 0.9 }" if cls is LocalizationRisk else "{ low = 0.8, high = 1.2 }"
            message = Text(
                'must be "fixed", "random" or a table such as {}, but is {}',
                'нужно "fixed", "random" или таблица вида {}, а задано {}',
            )
            raise InputError(message.format(example, quoted(given)))
        return {"random": normal_key(given) == "random"}


class LocalizationRisk(_Switchable):
    chance: Annotated[float, SHARE] | None = None


class FactorRisk(_Switchable):
    distribution: Annotated[str, Choice(*PARAMETERS)] | None = None
    basis: Annotated[str, Choice("multiplier", "level")] | None = None
    low: _Number | None = None
    mode: _Number | None = None
    high: _Number | None = None
    mean: _Number | None = None
    sd: _Number | None = None
    values: Annotated[list[float], _LIST] | None = None
    weights: Annotated[list[float], _LIST] | None = None

    @property
    def parameters(self) -> dict[str, Any]:
        names = dict.fromkeys(name for keys in PARAMETERS.values() for name in keys)
        return {name: value for name in names if (value := getattr(self, name)) is not None}

    @property
    def kind(self) -> str | None:
        """The distribution as named, or else as its keys show; None where the table gives none."""
        shown = (kind for key, kind in _TELLTALES.items() if key in self.parameters)
        return self.distribution or next(shown, "uniform" if self.parameters else None)

    @model_validator(mode="after")
    def _fits_its_distribution(self) -> Self:
        if self.kind is None:
            return self
        keys = PARAMETERS[self.kind]
        for key in self.parameters:
            if key not in keys:
                message = Text("a {} distribution takes {}, not {}", "распределение {} задают {}, но не {}")
                raise InputError(message.format(self.kind, ", ".join(keys), key))
        for key in keys[: _REQUIRED[self.kind]]:
            if key not in self.parameters:
                message = Text("a {} distribution needs {}", "для распределения {} нужно задать {}")
                raise InputError(message.format(self.kind, key))
        check_order(
            [(key, self.parameters[key]) for key in ("low", "mode", "high") if key in self.parameters]
        )
        for key in ("sd", "mean") if self.kind == "lognormal" else ("sd",):
            if self.parameters.get(key, 1) <= 0:
                raise InputError(Text("{} must be above zero", "{} должно быть больше нуля").format(key))
        if self.weights and (
            len(self.weights) != len(self.values or ()) or min(self.weights) < 0 or not any(self.weights)
        ):
            raise InputError(
                Text(
                    "weights must hold one number for each value: none negative, and not all zero",
                    "в weights нужно по числу на каждое значение: не отрицательные и не все нулевые",
                )
            )
        return self


class PathRisk(FactorRisk):
    """A factor that can also move from year to year."""

    yearly_sd: Annotated[float, SHARE] | None = None
    persistence: Annotated[float, SHARE] | None = None

    @model_validator(mode="after")
    def _persistence_has_a_path(self) -> Self:
        if self.persistence is not None and self.yearly_sd is None:
            raise InputError(Text("persistence needs yearly_sd", "для persistence нужно задать yearly_sd"))
        return self


def check_order(bounds: Sequence[tuple[str, float]]) -> None:
    for (first, lower), (second, upper) in pairwise(bounds):
        if lower > upper:
            message = Text(
                "impossible range: {} ({:g}) is above {} ({:g})",
                "невозможный диапазон: {} ({:g}) больше, чем {} ({:g})",
            )
            raise InputError(message.format(first, lower, second, upper))


class _Scenarios(Parser):
    def parse(self, given: Any) -> dict[str, list[float]]:
        scenarios = {}
        for key, values in _table(given, "capex = [1.3, 1, 0.9]").items():
            name = factor_name(key)
            scenarios[name] = _THREE.parse_as(name, values)
        return scenarios


class _Correlations(Parser):
    """Pairs such as `inflation.base_rate = 0.6`. A pair that is left out is independent."""

    def parse(self, given: Any) -> Correlations:
        example = "inflation.base_rate = 0.6"
        pairs: Correlations = {}
        for key, partners in _table(given, example).items():
            for partner, typed in _table(partners, example).items():
                first, second = factor_name(key), factor_name(partner)
                with naming(f"{first}.{second}"):
                    value = _CORRELATION.parse(typed)
                    _check_pair(first, second, value, pairs)
                pairs.setdefault(first, {})[second] = value
        _check_consistent(pairs)
        return pairs


def _table(given: Any, example: str) -> Mapping[Any, Any]:
    if not isinstance(given, Mapping):
        message = Text(
            "must be a table with lines such as {}, but is {}",
            "нужна таблица со строками вида {}, а задано {}",
        )
        raise InputError(message.format(example, quoted(given)))
    return given


def _check_pair(first: str, second: str, value: float, earlier: Correlations) -> None:
    if first == second and value != 1:
        raise InputError(
            Text("a factor's correlation with itself is 1", "корреляция фактора с собой равна 1")
        )
    if not math.isclose(earlier.get(second, {}).get(first, value), value):
        raise InputError(Text("is given twice, with different values", "задана дважды, с разными значениями"))


def correlation_matrix(pairs: Correlations) -> tuple[list[str], list[list[float]]]:
    """The factors that the pairs name, and their full matrix."""
    named = {*pairs, *(partner for partners in pairs.values() for partner in partners)}
    names = [name for name in FACTOR_NAMES if name in named]

    def between(first: str, second: str) -> float:
        return pairs.get(first, {}).get(second, pairs.get(second, {}).get(first, float(first == second)))

    return names, [[between(first, second) for second in names] for first in names]


def _check_consistent(pairs: Correlations) -> None:
    from numpy.linalg import eigvalsh

    names, matrix = correlation_matrix(pairs)
    if names and (smallest := float(eigvalsh(matrix)[0])) < -1e-10:
        raise InputError(
            Text(
                "the correlations of {} cannot all hold: their matrix is not positive semi-definite (smallest "
                "eigenvalue {:.3g}). A pair that is left out counts as 0: give it, or weaken the others",
                "корреляции факторов {} несовместны: их матрица не является неотрицательно определённой "
                "(наименьшее собственное число {:.3g}). Не указанная пара считается нулём: задайте её или "
                "ослабьте остальные",
            ).format(", ".join(names), smallest)
        )


class RiskSection(Section):
    draws: Annotated[int, DRAWS] = 100_000
    seed: Annotated[int, SEED] = 1
    case: Annotated[int, CASE] = 1
    setup: Annotated[str, SETUP] | None = None
    electricity_price: PathRisk | None = None
    price_index: FactorRisk | None = None
    inflation: PathRisk | None = None
    base_rate: PathRisk | None = None
    capex: FactorRisk | None = None
    capacity_factor: PathRisk | None = None
    localization: LocalizationRisk | None = None
    opex: FactorRisk | None = None
    correlations: Annotated[Correlations, _Correlations()] = Field(default_factory=dict)
    scenarios: Annotated[dict[str, list[float]], _Scenarios()] = Field(default_factory=dict)
