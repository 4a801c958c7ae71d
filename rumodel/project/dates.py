"""A plant's dates. Months are counted from January of the year 0."""

from __future__ import annotations

from typing import NamedTuple

from rumodel.project.file import ProjectFile
from rumodel.project.sections.repayments import by_quarter

USUAL_SCHEDULE = (0.05, 0.95)
JUNE = 6  # a plant that is due later in the year is paid for in that year


class PlantDates(NamedTuple):
    due: int
    start: int
    end: int  # the month after the last of output
    contract_end: int
    capex_shares: dict[int, float]
    repayment_years: range

    @classmethod
    def of(cls, settings: ProjectFile, contract_years: int) -> PlantDates:
        plant, schedule = settings.project, settings.project.capex_schedule
        due = 12 * plant.commissioning_year + plant.commissioning_month - 1
        start, is_part_year = due + plant.delay_months, plant.commissioning_month > 1
        if schedule is None:
            last = plant.commissioning_year - (plant.commissioning_month <= JUNE)
            schedule = dict(enumerate(USUAL_SCHEDULE, last + 1 - len(USUAL_SCHEDULE)))
        elif not isinstance(schedule, dict):
            schedule = dict(enumerate(schedule, plant.commissioning_year - len(schedule)))
        first = plant.commissioning_year + is_part_year
        tenor = (settings.debt and settings.debt.tenor_years) or contract_years - is_part_year
        if settings.debt and settings.debt.last_year:
            tenor = settings.debt.last_year + 1 - first
        if dated := by_quarter(settings.value_of("debt.repayment_rub")):
            tenor = max(dated)[0] + 1 - first
        end, contract_end = start + 12 * plant.life_years, due + 12 * contract_years
        return cls(due, start, end, contract_end, schedule, range(first, first + tenor))

    @property
    def first_investment_year(self) -> int:
        return min(*self.capex_shares, self.due // 12)

    @property
    def last_year(self) -> int:
        return (self.end - 1) // 12

    @property
    def contract_years(self) -> range:
        """The calendar years with months of the contract."""
        return range(self.due // 12, (self.contract_end - 1) // 12 + 1)

    @property
    def split_years(self) -> set[int]:
        """Those during which operation or the contract starts or ends part-way."""
        return {month // 12 for month in (self.due, self.start, self.end, self.contract_end) if month % 12}
