"""Rule values: the shipped edition, a user's own file, and the overrides in a project's [rules]."""

from __future__ import annotations

import datetime
from collections.abc import Iterable, Mapping
from functools import cache, cached_property
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from rumodel.core.errors import InputError, did_you_mean, quoted
from rumodel.core.fields import (
    YEAR,
    ByYear,
    Choice,
    FormatVersion,
    Section,
    Switch,
    limits_of,
    value_in,
)
from rumodel.core.language import Text
from rumodel.core.resources import DATA
from rumodel.core.settings import read_toml, validated
from rumodel.core.version import PROJECT_FORMAT
from rumodel.project.sections.common import CAPEX, TAX_RATE
from rumodel.project.sections.rules import RulesSection

__all__ = [
    "CAPEX",
    "RULE_KEYS",
    "TAX_RATE",
    "TECHNOLOGIES",
    "Basis",
    "Clause",
    "Rule",
    "RuleBook",
    "RulesSection",
    "read_rules",
    "shipped_rules",
]

TECHNOLOGIES = ("wind", "solar", "hydro")
RULE_KEYS = tuple(key for key in RulesSection.model_fields if key not in ("file", "limits_of_2013"))
BY_CALENDAR_YEAR = ("statutory_property_tax", "statutory_profit_tax", "statutory_loss_offset_cap")

Basis = Literal["auction_year", "commissioning_year", "year"]


class Rule(Section):
    """One dated value with its source. A table of years is looked up by `by`, and ends after `until`.

    With `until_auction`, it does not apply to plants of a later auction.
    """

    key: str
    act: Text
    reference: Text = Text("", "")
    dated: datetime.date
    status: Annotated[str, Choice("published", "inferred", "secondary")] = "published"
    by: Basis | None = None
    until: Annotated[int, YEAR] | None = None
    until_auction: Annotated[int, YEAR] | None = None
    value: Any = None
    wind: Any = None
    solar: Any = None
    hydro: Any = None

    @model_validator(mode="after")
    def _values_fit_the_key(self) -> Self:
        if self.key not in RULE_KEYS:
            unknown = Text("unknown rule {}.", "неизвестное правило {}.").format(quoted(self.key))
            raise InputError(unknown + did_you_mean(self.key, RULE_KEYS))
        given = {
            name: value for name in ("value", *TECHNOLOGIES) if (value := getattr(self, name)) is not None
        }
        if not given:
            raise InputError(Text("give value, wind, solar or hydro", "задайте value, wind, solar или hydro"))
        if self.by is None and (self.until or any(isinstance(value, Mapping) for value in given.values())):
            raise InputError(
                Text(
                    'say which year is meant: by = "auction_year" or "commissioning_year"',
                    'укажите, какой год имеется в виду: by = "auction_year" или "commissioning_year"',
                )
            )
        if self.by == "year" and self.key not in BY_CALENDAR_YEAR:
            raise InputError(
                Text(
                    '{} holds for a whole contract, so it cannot have by = "year"',
                    '{} действует весь срок договора, поэтому by = "year" недопустимо',
                ).format(self.key)
            )
        limits = limits_of(RulesSection, self.key)
        assert limits is not None
        for name, value in given.items():
            self.__dict__[name] = ByYear(limits).parse_as(f"{self.key}: {name}", value)
        return self

    def table_for(self, technology: str) -> float | dict[int, float] | None:
        own: float | dict[int, float] | None = getattr(self, technology)
        return self.value if own is None else own

    def value_for(self, technology: str, years: Mapping[Basis, int]) -> float | None:
        if self.until_auction and years["auction_year"] > self.until_auction:
            return None
        table, year = self.table_for(technology), years[self.by] if self.by else 0
        return None if table is None or (self.until and year > self.until) else value_in(table, year)


class Clause(Section):
    """A user's reference from a line or rule to the text of an act."""

    clause: Text
    act: Text | None = None
    verified: Switch = False


class RuleBook(Section):
    """The content of a rules file."""

    format: Annotated[int, FormatVersion(PROJECT_FORMAT)] = PROJECT_FORMAT
    rule: tuple[Rule, ...] = ()
    clauses: dict[str, Clause] = Field(default_factory=dict)

    def extended(self, later: RuleBook) -> RuleBook:
        return RuleBook(format=self.format, rule=self.rule + later.rule, clauses=self.clauses | later.clauses)

    def find(self, key: str, technology: str, years: Mapping[Basis, int]) -> tuple[Rule, float] | None:
        """The last entry that applies, with its value; None where nothing is on record."""
        for rule in self.entries(key):
            if (value := rule.value_for(technology, years)) is not None:
                return rule, value
        return None

    def periods(self, key: str, technology: str, years: range) -> list[range]:
        """The years, split wherever the rule may change from one calendar year to the next."""
        starts = {years.start}
        for rule in self.entries(key):
            if rule.by == "year":
                table = rule.table_for(technology)
                starts.update(table if isinstance(table, dict) else (), [(rule.until or 0) + 1])
        return [range(*ends) for ends in pairwise([*sorted(starts.intersection(years)), years.stop])]

    def entries(self, key: str) -> Iterable[Rule]:
        """The entries for a key, the latest first. A rule that is newer than this book is taken as shipped."""
        return self._by_key.get(key) or shipped_rules()._by_key.get(key, [])

    @cached_property
    def _by_key(self) -> dict[str, list[Rule]]:
        found: dict[str, list[Rule]] = {}
        for rule in reversed(self.rule):
            found.setdefault(rule.key, []).append(rule)
        return found


def read_rules(path: Path) -> RuleBook:
    return validated(RuleBook, read_toml(path), str(path))


@cache
def shipped_rules() -> RuleBook:
    return read_rules(DATA / "rules.toml")
