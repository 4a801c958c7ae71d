"""A support scheme: the family of lines that share its prefix."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Unpack

from rumodel.core.language import Text
from rumodel.core.units import Unit
from rumodel.formula import Expr, Input, Line, Source
from rumodel.model.indicator import Indicator, Traits

Definition = Expr | Callable[[], Expr]


@dataclass(eq=False)
class Scheme:
    name: str
    label: Text
    lines: dict[str, Line] = field(default_factory=dict)  # by short name: "ebitda" for "capacity.ebitda"
    held: dict[str, Input] = field(default_factory=dict)  # those of them that `hold` makes

    def define(
        self,
        name: str,
        label: Text,
        unit: Unit,
        source: Source,
        formula: Definition,
        *,
        during: Line | None = None,
        subtotal: bool = False,
    ) -> Line:
        self.lines[name] = Line(
            f"{self.name}.{name}", label, unit, source, formula, during=during, subtotal=subtotal
        )
        return self.lines[name]

    def indicator(
        self,
        name: str,
        label: Text,
        unit: Unit,
        source: Source,
        formula: Definition,
        **traits: Unpack[Traits],
    ) -> Line:
        self.lines[name] = Indicator(f"{self.name}.{name}", label, unit, source, formula, **traits)
        return self.lines[name]

    def link_line(self, shared: Line, name: str = "") -> Line:
        """A line from elsewhere, repeated so that each statement reads as a whole."""
        return self.define(
            name or shared.name, shared.label, shared.unit, shared.source, shared, subtotal=shared.is_subtotal
        )

    def hold(self, name: str, label: Text, unit: Unit, *, yearly: bool = False) -> Line:
        """An input that carries a base case's figure into a scenario."""
        source = Source(Text("base case", "базовый вариант"), "input")
        self.lines[name] = self.held[name] = Input(f"{self.name}.{name}", label, unit, source, yearly=yearly)
        return self.lines[name]

    def __reduce__(self) -> tuple[Callable[[str], "Scheme"], tuple[str]]:
        return _named, (self.name,)

    def __getitem__(self, name: str) -> Line:
        return self.lines[name]


CAPACITY = Scheme("capacity", Text("Capacity mechanism", "ДПМ ВИЭ"))
PREMIUM = Scheme("premium", Text("Feed-in premium", "Надбавка к цене"))
SCHEMES = (CAPACITY, PREMIUM)
BY_NAME = {scheme.name: scheme for scheme in SCHEMES}


def _named(name: str) -> Scheme:
    return BY_NAME[name]
