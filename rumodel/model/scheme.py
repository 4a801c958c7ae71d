"""A support scheme: the family of lines that share its prefix."""

from collections.abc import Callable
from dataclasses import dataclass, field

from rumodel.core.language import Text
from rumodel.core.units import Unit
from rumodel.formula import Expr, Input, Line, Source

Definition = Expr | Callable[[], Expr]


@dataclass(eq=False)
class Scheme:
    name: str
    label: Text
    lines: dict[str, Line] = field(default_factory=dict)  # by short name: "ebitda" for "capacity.ebitda"

    def define(
        self,
        name: str,
        label: Text,
        unit: Unit,
        source: Source,
        formula: Definition,
        *,
        during: Line | None = None,
    ) -> Line:
        self.lines[name] = Line(f"{self.name}.{name}", label, unit, source, formula, during=during)
        return self.lines[name]

    def link_line(self, shared: Line, name: str = "") -> Line:
        """A line from elsewhere, repeated so that each statement reads as a whole."""
        return self.define(name or shared.name, shared.label, shared.unit, shared.source, shared)

    def hold(self, name: str, label: Text, unit: Unit, *, yearly: bool = False) -> Line:
        """An input that carries a base case's figure into a scenario."""
        source = Source(Text("base case", "базовый вариант"), "input")
        self.lines[name] = Input(f"{self.name}.{name}", label, unit, source, yearly=yearly)
        return self.lines[name]

    def __getitem__(self, name: str) -> Line:
        return self.lines[name]


CAPACITY = Scheme("capacity", Text("Capacity mechanism", "ДПМ ВИЭ"))
PREMIUM = Scheme("premium", Text("Feed-in premium", "Надбавка к цене"))
SCHEMES = (CAPACITY, PREMIUM)
BY_NAME = {scheme.name: scheme for scheme in SCHEMES}
