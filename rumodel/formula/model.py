"""A set of lines, and what depends on what."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property

from rumodel.formula.expression import Input, Line


class Model:
    """Lines by name, in reading order. Every line that a formula uses must be among them."""

    def __init__(self, lines: Iterable[Line], formula_overrides: Mapping[Line, Line] | None = None) -> None:
        self.formula_overrides = formula_overrides or {}
        self.lines: dict[str, Line] = {}
        for line in lines:
            if self.lines.setdefault(line.name, line) is not line:
                raise ValueError(f"two lines are named {line.name}")
        if missing := {
            used.name
            for line in self
            for used in self.defined(line).uses
            if self.lines.get(used.name) is not used
        }:
            raise ValueError(f"used but not listed: {', '.join(sorted(missing))}")

    def __iter__(self) -> Iterator[Line]:
        return iter(self.lines.values())

    def __getitem__(self, name: str) -> Line:
        return self.lines[name]

    def __contains__(self, name: str) -> bool:
        return name in self.lines

    def defined(self, line: Line) -> Line:
        """The line whose formula and source hold in this model."""
        return self.formula_overrides.get(line, line)

    @property
    def inputs(self) -> list[Input]:
        return [line for line in self if isinstance(line, Input)]

    def behind(self, *targets: Line) -> list[Line]:
        """The targets and every line that they rest on."""
        found, waiting = set(targets), list(targets)
        while waiting:
            new = set(self.defined(waiting.pop()).uses) - found
            found |= new
            waiting += new
        return [line for line in self if line in found]

    def reached_by(self, *causes: Line) -> list[Line]:
        """Every line that rests on one of the causes."""
        found, waiting = set(causes), list(causes)
        while waiting:
            new = self._users.get(waiting.pop(), set()) - found
            found |= new
            waiting += new
        found -= set(causes)
        return [line for line in self if line in found]

    @cached_property
    def _users(self) -> dict[Line, set[Line]]:
        users: dict[Line, set[Line]] = {}
        for line in self:
            for used in self.defined(line).uses:
                users.setdefault(used, set()).add(line)
        return users
