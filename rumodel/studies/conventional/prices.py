"""A priced conventional plant, and the tables that come of it."""

from __future__ import annotations

from dataclasses import dataclass

import pandas as pd

from rumodel.appraisal.warnings import override_notes
from rumodel.core.language import Text, join, number
from rumodel.core.messages import Message
from rumodel.formula import Evaluation, Line
from rumodel.studies.conventional import lines as decree_238
from rumodel.studies.conventional.inputs import ConventionalPlant, decree

_NOTES = (
    Message(
        "norms_unchecked",
        Text(
            "CAPEX, OPEX, the expense share, the construction exponent and the own-needs coefficient are the "
            "user's: the decree's values are not on record here, so they are not checked.",
            "Капитальные и эксплуатационные затраты, доля компенсируемых затрат, показатель срока строительства и "
            "коэффициент собственных нужд заданы пользователем: значений постановления в rumodel нет, и они не "
            "проверяются.",
        ),
        severity="note",
    ),
    Message(
        "clauses_unverified",
        Text(
            "Equations are those of Kozlova (2015); the decree's clauses are unverified. Two misprints are "
            "corrected: the exponent of eq. 3 counts down the years, and eq. 5 divides yearly sums by 12.",
            "Уравнения даны по Козловой (2015); пункты постановления не проверены. Исправлены две опечатки: "
            "степень в ур. 3 убывает с годами, а в ур. 5 годовые суммы делятся на 12.",
        ),
        severity="note",
    ),
)


@dataclass(frozen=True, repr=False, eq=False)
class Prices:
    """Everything is per kW; the price is in rubles a month."""

    plant: ConventionalPlant
    values: Evaluation

    @property
    def calculated(self) -> list[Line]:
        return [line for line in decree_238.MODEL if line.formula is not None]

    @property
    def lines(self) -> pd.DataFrame:
        """A row for each year of the contract, a column for each line."""
        columns = {line.name: self.values[line] for line in self.calculated if line.yearly}
        table = pd.DataFrame(columns, index=pd.Index(self.plant.years, name="year"))
        return table.loc[list(self.plant.contract)]

    @property
    def capacity_price(self) -> pd.Series[float]:
        """By year of the contract, in rub/kW a month."""
        return self.lines[decree_238.capacity_price.name]

    @property
    def notes(self) -> list[Message]:
        return [*self.plant.market.notes, *_NOTES]

    @property
    def warnings(self) -> list[Message]:
        found = [*self.plant.market.warnings, *override_notes(self.plant.rule_overrides)]
        base_return = self.plant.settings.norms.base_return
        if base_return not in decree()["base_returns"]:
            usual = join(Text(" or ", " или "), (number(rate, ".0%") for rate in decree()["base_returns"]))
            message = Text(
                "The base return is {:.2%}, but the decree sets {}.",
                "Базовая норма доходности равна {:.2%}, а постановление устанавливает {}.",
            )
            found.append(
                Message("unusual_base_return", message.format(base_return, usual), key="norms.base_return")
            )
        return found
