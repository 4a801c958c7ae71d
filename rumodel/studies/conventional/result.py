"""Pricing a conventional plant's capacity under Decree 238."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from rumodel.appraisal.register import in_symbols
from rumodel.appraisal.warnings import override_notes
from rumodel.core.language import Language, Text, join, number
from rumodel.core.notebook import html_report
from rumodel.core.plain import plain
from rumodel.core.version import __version__
from rumodel.formula import Evaluation, Line
from rumodel.model.annuity import applied_return
from rumodel.studies.conventional import lines as decree_238
from rumodel.studies.conventional.plant import ConventionalPlant, decree, load_plant
from rumodel.studies.conventional.working import Step, citation, working

_NOTES = (
    Text(
        "CAPEX, OPEX, the expense share, the construction exponent and the own-needs coefficient are the "
        "user's: the decree's values are not on record here, so they are not checked.",
        "Капитальные и эксплуатационные затраты, доля компенсируемых затрат, показатель срока строительства и "
        "коэффициент собственных нужд заданы пользователем: значений постановления в rumodel нет, и они не "
        "проверяются.",
    ),
    Text(
        "Equations are those of Kozlova (2015); the decree's clauses are unverified. Two misprints are mended: "
        "the exponent of eq. 3 counts down the years, and eq. 5 divides yearly sums by 12.",
        "Уравнения даны по Козловой (2015); пункты постановления не проверены. Исправлены две опечатки: степень "
        "в ур. 3 убывает с годами, а в ур. 5 годовые суммы делятся на 12.",
    ),
)
_SHOWN = {
    applied_return: Text("Return", "Доходность"),
    decree_238.own.balance: Text("Balance", "Остаток"),
    decree_238.own.charge: Text("Charge", "Возврат с доходом"),
    decree_238.expense_share: Text("Expense share", "Доля затрат"),
    decree_238.capacity_price: decree_238.capacity_price.label,
}


def conventional(
    source: str | PathLike[str] | Mapping[str, Any], changes: Mapping[str, Any] | None = None
) -> Conventional:
    """The Decree 238 capacity price of the plant in a TOML file or a dict. `changes` work as `--set` does."""
    plant = load_plant(source, changes)
    return Conventional(plant, decree_238.evaluate_plant(plant))


@dataclass(frozen=True, repr=False, eq=False)
class Conventional:
    """Everything is per kW; the price is in rubles a month."""

    plant: ConventionalPlant
    values: Evaluation

    @property
    def calculated(self) -> list[Line]:
        return [line for line in decree_238.MODEL if line.formula is not None]

    @cached_property
    def lines(self) -> pd.DataFrame:
        """A row for each year of the contract, a column for each line."""
        columns = {line.name: self.values[line] for line in self.calculated if line.yearly}
        table = pd.DataFrame(columns, index=pd.Index(self.plant.years, name="year"))
        return table.loc[list(self.plant.contract)]

    @property
    def capacity_price(self) -> pd.Series[float]:
        return self.lines[decree_238.capacity_price.name]

    @property
    def notes(self) -> list[Text]:
        return [*self.plant.market.notes, *_NOTES]

    @property
    def warnings(self) -> list[Text]:
        found = [*self.plant.market.warnings, *override_notes(self.plant)]
        if (own := self.plant.settings.norms.base_return) not in decree()["base_returns"]:
            usual = join(Text(" or ", " или "), (number(rate, ".0%") for rate in decree()["base_returns"]))
            message = Text(
                "The base return is {:.2%}, but the decree sets {}.",
                "Базовая норма доходности равна {:.2%}, а постановление устанавливает {}.",
            )
            found.append(message.format(own, usual))
        return found

    def explain(self, line: str = "capacity_price", year: int | None = None) -> list[Step]:
        """A figure and all that it rests on, by default in the first year; `pandas.DataFrame` takes the list."""
        return working(self.values, line, self.plant.contract.start if year is None else year)

    def price_rows(self) -> list[list[str]]:
        """A header and the years of the contract, ready to print."""
        labels = [
            label + ("" if line.unit.percent else ", " + line.unit.label) for line, label in _SHOWN.items()
        ]
        rows: list[list[str]] = [[Text("Year", "Год"), *labels]]
        for year in self.plant.contract:
            rows.append([str(year), *(line.unit.show(self.values.number(line, year)) for line in _SHOWN)])
        return rows

    def to_dict(self, lang: Language = "en") -> dict[str, Any]:
        """What `rumodel conventional --json` prints."""
        content = {
            "name": self.plant.name,
            "version": __version__,
            "capacity_price": self.capacity_price.to_dict(),
            "values": {line.name: self.values.number(line) for line in decree_238.MODEL if not line.yearly},
            "lines": self.lines.to_dict(),
            "formulas": {
                line.name: {"unit": line.unit.label, "source": citation(line), "formula": in_symbols(line)}
                for line in self.calculated
            },
            "rule_overrides": [override._asdict() for override in self.plant.rule_overrides],
            "files": [file.model_dump() for file in self.plant.market.files],
            "notes": self.notes,
            "warnings": self.warnings,
        }
        return dict(plain(content, lang))

    def to_excel(self, path: str | PathLike[str], *, lang: Language = "en", force: bool = False) -> Path:
        """Write the live workbook. An input, or a workbook that was edited, is replaced only with `force`."""
        from rumodel.studies.conventional.sheets import build_conventional

        return build_conventional(self, lang).book.save(path, force=force, inputs=self.plant.input_paths)

    def _shown(self) -> pd.DataFrame:
        header, *rows = self.price_rows()
        return pd.DataFrame(rows, columns=header).set_index(header[0])

    def __repr__(self) -> str:
        return "\n".join([self.plant.name, self._shown().to_string(), *self.warnings])

    def _repr_html_(self) -> str:
        return html_report(self.plant.name, self._shown(), *self.warnings)
