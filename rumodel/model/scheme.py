"""A support scheme: the family of lines that share its prefix."""

from collections.abc import Callable
from dataclasses import dataclass, field

from rumodel.core.language import Text
from rumodel.core.units import Unit
from rumodel.formula import Expr, Line, Source

Formula = Expr | Callable[[], Expr]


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
        formula: Formula,
        *,
        during: Line | None = None,
    ) -> Line:
        self.lines[name] = Line(f"{self.name}.{name}", label, unit, source, formula, during=during)
        return self.lines[name]

    def bring(self, shared: Line) -> Line:
        """A line of both schemes, repeated so that each cash flow reads as a whole statement."""
        return self.define(shared.name, shared.label, shared.unit, shared.source, shared)

    def __getitem__(self, name: str) -> Line:
        return self.lines[name]


CAPACITY = Scheme("capacity", Text("Capacity mechanism", "ДПМ ВИЭ"))
PREMIUM = Scheme("premium", Text("Feed-in premium", "Надбавка к цене"))
SCHEMES = (CAPACITY, PREMIUM)
