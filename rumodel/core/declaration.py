"""The one declaration of an input. It is written on the input's field in a settings file's section:

    land_lease_rub: Annotated[float, Range(0, 1e12), Declaration(Text("Land lease", "Аренда земли"), RUB, PLANT)] = 0.0

The field gives the key, the type, the range and the default; the `Declaration` gives all the rest.
"""

from __future__ import annotations

import datetime
import math
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any, Literal

from pydantic import BaseModel

from rumodel.core.fields import ByYear, Choice, InYears, Range, limits_of, marks_of
from rumodel.core.language import Text
from rumodel.core.units import Unit, date_of, day_number

# One number; a number or a table whose values hold until the next; or numbers for single years only.
Shape = Literal["single", "schedule", "yearly"]


@dataclass(frozen=True, eq=False)
class Declaration:
    label: Text
    unit: Unit | None = None  # None for a key that has no cell, such as a file's name
    group: Text | None = None  # its heading among the inputs
    _: KW_ONLY
    note: str = ""  # beside its cell, and in the table of keys
    name: str = ""  # of its line, where that is not the handle of its cell
    if_blank: Text | None = None  # what holds without it. Only with this may its cell be blank
    if_left_out: str = ""  # for the table of keys: a default that is worked out, and then fills the cell
    default_rule: str = ""  # the rule whose value it takes when it is left out
    shape: Shape = "single"  # needed only where the field's type does not tell
    first_year: Literal["timeline", "investment", "commissioning"] = "investment"  # of its row of years
    before_table: float | None = None  # what holds before a schedule's table; None if it must start in time
    in_workbook: Literal["editable", "fixed"] = "editable"
    in_scenarios: Literal["editable", "fixed"] = "editable"
    replaces: str = ""  # the key that setting this one for a run takes out
    overridden_by: tuple[str, ...] = ()  # keys that, where given, take its effect away wholly or in part
    tied_to: tuple[str, ...] = ()  # when one of these keys changes, its value describes some other plant
    of_one_plant: bool = False  # a record, such as a meter's, that no other plant may take over
    reworks: tuple[Literal["loan", "net_debt"], ...] = ()  # what a scenario that changes it no longer holds
    goes_with: str = ""  # the key without whose change a change of this one makes little sense
    multiplier: str = ""  # the key that scales it in the years ahead
    kind: Literal["cost", "income"] | None = None  # solving gives the highest cost, and the lowest income
    # The rest comes from the field.
    key: str = ""
    limits: Range | None = None
    choices: tuple[str, ...] = ()
    default: Any = None
    required: bool = False

    @property
    def handle(self) -> str:
        """The name of its cell: the key's last part, with the section where that alone would be unclear."""
        section, _, short = self.key.partition(".")
        if section == "multipliers":
            return f"{short}_multiplier"
        return short if section in ("project", "finance", "market", "rules") else f"{section}_{short}"

    def to_cell(self, value: Any) -> Any:
        """A date as a spreadsheet's day number, and a choice as its place among the choices."""
        if isinstance(value, datetime.date):
            return day_number(value)
        return self.choices.index(value) if value in self.choices else value

    def from_cell(self, number: float) -> Any:
        if math.isnan(number):
            return None
        if self.unit and self.unit.is_date:
            return str(date_of(number))
        return self.choices[int(number)] if self.choices else number


def declarations_of(section: type[BaseModel], name: str) -> dict[str, Declaration]:
    """By dotted key, in the order of the fields. `name` is the section's own."""
    found = {}
    for short, field in section.model_fields.items():
        marks = marks_of(field)
        written = _first(marks, Declaration)
        if written is None:
            continue
        choice = _first(marks, Choice)
        choices = choice.options if choice else ()
        shape = "schedule" if _first(marks, ByYear) else "yearly" if _first(marks, InYears) else "single"
        found[f"{name}.{short}"] = replace(
            written,
            key=f"{name}.{short}",
            limits=Range(0, len(choices) - 1, whole=True) if choices else limits_of(section, short),
            choices=choices,
            shape=shape if written.shape == "single" else written.shape,
            default=None if field.is_required() else field.get_default(call_default_factory=True),
            required=field.is_required(),
        )
    return found


def _first(marks: list[Any], kind: type) -> Any:
    return next((mark for mark in marks if isinstance(mark, kind)), None)
