"""A line that judges a project, with the traits that reports, rankings and solving need."""

from collections.abc import Callable
from typing import Literal, TypedDict, Unpack

from rumodel.core.language import Text
from rumodel.core.units import YEARS, Unit
from rumodel.formula import Expr, Line, Source

Needs = Literal["date", "nothing", "loan"]


class Traits(TypedDict, total=False):
    better: Literal["higher", "lower"]  # higher by default
    needs: Needs  # what a project must have for the indicator to apply
    in_scenario_table: bool  # whether scenarios are compared by it
    can_be_target: bool  # whether solving may aim at it; so by default
    short_label: Text  # for a narrow column
    subtotal: bool


class Indicator(Line):
    def __init__(
        self,
        name: str,
        label: Text,
        unit: Unit,
        source: Source,
        formula: Expr | Callable[[], Expr],
        **traits: Unpack[Traits],
    ) -> None:
        super().__init__(name, label, unit, source, formula, subtotal=traits.get("subtotal", False))
        self.short_name = name.rpartition(".")[2]  # without its scheme
        self.short_label = traits.get("short_label", label)
        self.better = traits.get("better", "higher")
        self.needs = traits.get("needs", "nothing")
        self.in_scenario_table = traits.get("in_scenario_table", False)
        self.can_be_target = traits.get("can_be_target", True)
        self.in_whole_years = unit is YEARS
