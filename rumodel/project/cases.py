"""The [scenarios] and [grid] sections: the project again with some keys changed."""

from __future__ import annotations

import datetime
from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Self

from pydantic import model_validator

from rumodel.core.errors import InputError, naming, quoted
from rumodel.core.fields import Parser, Section, Words, dotted
from rumodel.core.language import Text

MOST_SCENARIOS, MOST_CELLS = 8, 49
CHANGEABLE_SECTIONS = (
    "project",
    "finance",
    "market",
    "debt",
    "rules",
    "multipliers",
    "valuation",
    "contract",
    "actuals",
    "accounts",
    "shocks",
)


class Scenarios(Parser):
    """Each scenario as dotted keys and their values. What they mean is checked with the project."""

    def parse(self, given: Any) -> dict[str, dict[str, Any]]:
        example = Text(
            "must be tables such as [scenarios.downside], with keys such as multipliers.opex",
            "нужны таблицы вида [scenarios.downside] с ключами вроде multipliers.opex",
        )
        if not isinstance(given, Mapping):
            raise InputError(example)
        if len(given) > MOST_SCENARIOS:
            raise InputError(
                Text(
                    "{} is one too many: a project may have {} scenarios",
                    "{} лишний: сценариев может быть не больше {}",
                ).format(quoted(list(given)[MOST_SCENARIOS]), MOST_SCENARIOS)
            )
        scenarios = {}
        for name, table in given.items():
            with naming(quoted(name)):
                if not isinstance(table, Mapping):
                    raise InputError(example)
                scenarios[Words(60).parse(name)] = dict(_flattened(table))
        return scenarios


def _flattened(table: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    for key, value in table.items():
        if isinstance(value, Mapping) and dotted(key) in CHANGEABLE_SECTIONS:
            yield from ((dotted(f"{key}.{inner}"), _plain(one)) for inner, one in value.items())
        else:
            yield dotted(key), _plain(value)


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {str(key): _plain(one) for key, one in value.items()}
    return str(value) if isinstance(value, datetime.date) else value


class GridAxis(Section):
    key: Annotated[str, Words()]
    values: list[Any]

    @model_validator(mode="after")
    def _holds_single_values(self) -> Self:
        if not self.values or not all(isinstance(value, int | float | str) for value in self.values):
            raise InputError(
                Text(
                    "values must be a list of numbers, such as [0.9, 1, 1.1]",
                    "в values нужен список чисел, например [0.9, 1, 1.1]",
                )
            )
        return self


class GridSection(Section):
    rows: GridAxis
    columns: GridAxis
    indicator: Annotated[str, Words()] | None = None

    @model_validator(mode="after")
    def _fits(self) -> Self:
        if (cells := len(self.rows.values) * len(self.columns.values)) > MOST_CELLS:
            raise InputError(
                Text("has {} cells, and the limit is {}", "ячеек {}, а предел — {}").format(cells, MOST_CELLS)
            )
        if dotted(self.rows.key) == dotted(self.columns.key):
            raise InputError(
                Text(
                    "rows and columns must change different keys",
                    "строки и столбцы должны менять разные ключи",
                )
            )
        return self
