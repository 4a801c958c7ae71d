"""A real-option model's inputs: each with its default and limits, read from a TOML file and then changes."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, islice
from os import PathLike
from pathlib import Path
from typing import Annotated, Any

from pydantic import create_model

from rumodel.core.errors import InputError, naming
from rumodel.core.fields import Choice, FormatVersion, Parser, Range, Section, UnknownKeyError, normal_key
from rumodel.core.language import Text, join
from rumodel.core.messages import Message, Option
from rumodel.core.settings import read_toml, validated, with_changes
from rumodel.core.units import Unit
from rumodel.formula import Evaluation, Input, Line, Model, Source
from rumodel.options.units import CODE

DISCOUNT_RATES = Range(0, 1, above_low=True, rate=True)
DRIFTS = Range(-0.5, 0.5, rate=True)
VOLATILITIES = Range(0, 2, rate=True)
CORRELATIONS = Range(-1, 1)
EXPONENTS = Range(0, 1, above_low=True, below_high=True)
SIZES = Range(0.001, 1e6)

ASSUMED = Source(Text("Our assumption", "Наше допущение"), "input")
LATTICE = Source(Text("Lattice: a value, not live", "Решётка: значение, не формула"), "added")
ILLUSTRATIVE = Source(Text("Illustrative", "Условное значение"), "input")

_NOTHING = ("none", "нет")


class Parameter(Input):
    """A number in a settings file. An `optional` one may be "none"."""

    def __init__(
        self,
        name: str,
        label: Text,
        unit: Unit,
        source: Source,
        default: float | str | None,
        limits: Range,
        *,
        optional: bool = False,
        note: str = "",
    ) -> None:
        super().__init__(name, label, unit, source, key=name)
        self.default, self.limits, self.note = default, limits, note
        self.parser: Parser = OrNone(limits) if optional else limits

    def as_number(self, setting: Any) -> float:
        return math.nan if setting is None else float(setting)

    def points(self, given: Iterable[Any], most: int) -> list[float]:
        """The checked values for a sweep."""
        if isinstance(given, str) or not isinstance(given, Iterable):
            raise TypeError(f"points must be a list of numbers, not {type(given).__name__}")
        listed = list(islice(given, most + 1))
        with naming(self.name):
            if not 1 <= len(listed) <= most:
                raise InputError(
                    Text("a sweep takes 1 to {:,} points", "для перебора нужно от 1 до {:,} значений").format(
                        most
                    )
                )
            return [self.limits.parse(point) for point in listed]


class Selector(Parameter):
    """A word in a settings file, which formulas see as its position among `words`, from 1."""

    def __init__(self, name: str, label: Text, source: Source, words: dict[str, Text]) -> None:
        legend = join(", ", (f"{code} = " + word for code, word in enumerate(words.values(), 1)))
        limits = Range(1, len(words), whole=True)
        super().__init__(name, label, CODE, source, next(iter(words)), limits, note=legend)
        self.words = words
        self.parser = Choice(*words)

    def as_number(self, setting: Any) -> float:
        return list(self.words).index(setting) + 1


@dataclass(frozen=True)
class OrNone(Parser):
    limits: Range

    def parse(self, given: Any) -> float | None:
        if normal_key(given) in _NOTHING:
            return None
        try:
            return self.limits.parse(given)
        except InputError as error:
            raise InputError(
                error.message + Text(' ("none" is also accepted)', ' (можно также указать "none")')
            ) from None


@dataclass(frozen=True)
class Condition:
    """A flag that must be on for a model to hold. `problem` is filled in with the values of `shown`."""

    flag: Line
    keys: str
    problem: Text
    shown: tuple[Line, ...] = ()


File = str | PathLike[str] | None
FORMAT = 1


def numeric_among(groups: Mapping[Text, Sequence[Parameter]]) -> dict[str, Parameter]:
    """The inputs that a sweep can vary, by name."""
    return {each.name: each for each in chain(*groups.values()) if not isinstance(each, Selector)}


@dataclass(frozen=True)
class Settings:
    """Checked values by key, and where they came from."""

    values: Mapping[str, Any]
    origin: str
    files: tuple[Path, ...]  # which no output may replace
    in_file: frozenset[str]
    changed: frozenset[str]

    def __getitem__(self, key: str) -> Any:
        return self.values[key]

    def error(self, keys: str, problem: str) -> InputError:
        return InputError(f"{self.origin}: {keys}: " + problem)


@dataclass(frozen=True)
class OptionSchema:
    """The keys of one model. `extras` are those that no formula uses, each with its parser and default."""

    name: str
    groups: Mapping[Text, Sequence[Parameter]]
    conditions: tuple[Condition, ...]
    extras: Mapping[str, tuple[Parser, Any]] = field(default_factory=dict)

    @property
    def parameters(self) -> list[Parameter]:
        return [parameter for group in self.groups.values() for parameter in group]

    def model(self, sections: Mapping[Text, Iterable[Line]]) -> Model:
        flags = (condition.flag for condition in self.conditions)
        return Model([*self.parameters, *flags, *chain(*sections.values())])

    def read(
        self, file: File, changes: Mapping[str, Any] | None, keys: Mapping[str, Any] | None = None
    ) -> Settings:
        """The defaults, then the file, then `changes`, then `keys`."""
        if not isinstance(file, str | PathLike | None):
            raise TypeError(f"file must be the name of a TOML file, not {type(file).__name__}")
        if not isinstance(changes, Mapping | None):
            raise TypeError(f"changes must be a dict, not {type(changes).__name__}")
        changes = {**(changes or {}), **(keys or {})}
        path = None if file is None else Path(file)
        document = read_toml(path) if path else {}
        if isinstance(document.get("project"), dict):
            raise InputError(
                Message(
                    "not_settings",
                    Text(
                        "is a project file, not this model's settings.",
                        "это файл проекта, а не настройки модели.",
                    ),
                    Text(
                        "`rumodel init --template {}` writes those; the timing model takes a project as {{}}",
                        "Их записывает `rumodel init --template {}`; модель timing принимает проект через {{}}",
                    ).format(self.name),
                    [Option("project")],
                    place=str(path),
                )
            )
        typed = {key: "none" if value is None else value for key, value in changes.items()}
        origin = str(path or self.name)
        values = dict(validated(self._section, with_changes(document, typed), origin, typed))
        del values["format"]
        return Settings(values, origin, (path,) if path else (), _keys(document), _keys(typed))

    def numbers(self, settings: Settings) -> dict[str, float]:
        """The settings as formulas take them, once they meet the model's conditions."""
        numbers = {each.name: each.as_number(settings[each.name]) for each in self.parameters}
        values = Evaluation(numbers)
        for condition in self.conditions:
            if not values.number(condition.flag):
                shown = (line.unit.show(values.number(line)) for line in condition.shown)
                raise settings.error(condition.keys, condition.problem.format(*shown))
        return numbers

    def numeric(self, key: str) -> Parameter:
        """The input that a sweep is asked to vary."""
        known = numeric_among(self.groups)
        if key not in known:
            raise UnknownKeyError(key, list(known))
        return known[key]

    @cached_property
    def _section(self) -> type[Section]:
        keys = {"format": (FormatVersion(FORMAT), FORMAT), **self.extras}
        keys |= {each.name: (each.parser, each.default) for each in self.parameters}
        fields: dict[str, Any] = {
            key: (Annotated[Any, parser], default) for key, (parser, default) in keys.items()
        }
        return create_model(self.name, __base__=Section, **fields)


def _keys(table: Iterable[str]) -> frozenset[str]:
    return frozenset(map(normal_key, table))
