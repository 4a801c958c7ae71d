"""Alerts for yellow cells that were taken from a file, and that an edit of another input has left behind.

A run of the project file would take them again. A workbook cannot, so it shows no figures until they are retyped.
"""

from __future__ import annotations

from collections.abc import Iterator

from rumodel.appraisal.appraisal import Appraisal
from rumodel.core.language import Text
from rumodel.core.units import COUNT
from rumodel.formula import (
    Expr,
    Input,
    absolute,
    all_of,
    any_of,
    given_or,
    if_,
    maximum,
    minimum,
    month_of,
    total,
    year_of,
)
from rumodel.model import inputs, timing
from rumodel.model.alerts import Refusal
from rumodel.model.constants import check_tolerance, months_per_year
from rumodel.model.sources import PROJECT_FILE

_AS_WRITTEN = Text("{}, when written", "{} при записи")
_RETYPE_DEBT = Text(
    "The accounts gave all borrowings, less the shareholder loan. Change the bank debt by what you changed that loan.",
    "Он равен заёмным средствам по отчётности за вычетом займа акционеров. Измените и долг перед банком.",
)
_RETYPE_BALANCES = Text(
    "They were taken from the accounts at the earlier date. Retype or clear the cash, debt and working capital.",
    "Они взяты из отчётности на прежнюю дату. Введите заново или очистите деньги, долг и оборотный капитал.",
)
_RUN_AGAIN = Text(
    "Zeros on the meter are an outage only up to the date. Retype the metered output, or run rumodel on this workbook.",
    "Нули считаются простоем только до даты оценки. Введите выработку заново или пересчитайте книгу в rumodel.",
)


class AccountsRefusal(Refusal):
    """Reading the workbook back cannot mend this either, since it does not keep the accounts."""


class FileFigures:
    """`inputs` are fixed copies of what was written, for the `refusals` to compare with."""

    def __init__(self, appraisal: Appraisal) -> None:
        self._project, self._values = appraisal.project, appraisal.values
        self.inputs: dict[Input, float] = {}
        self.refusals = [*self._of_accounts(), *self._of_metering()]

    def _fixed(self, label: Text, value: float) -> Input:
        line = Input(f"as_written_{len(self.inputs) + 1}", label, COUNT, PROJECT_FILE)
        self.inputs[line] = value
        return line

    def _has_changed(self, label: Text, figure: Expr) -> Expr:
        written = self._fixed(_AS_WRITTEN.format(label), self._values.number(figure))
        return absolute(figure - written) > check_tolerance * (absolute(written) + 1)

    def _is_edited(self, line: Input) -> Expr:
        return self._has_changed(line.label, total(line) if line.yearly else given_or(line, 0))

    def _is_untouched(self, line: Input) -> Expr:
        return if_(self._is_edited(line), 0, 1)

    def _of_accounts(self) -> Iterator[Refusal]:
        taken = self._project.documents.account_codes(self._project.settings)
        debts = {
            inputs.actual_debt: inputs.stated_shareholder_loan,
            inputs.debt_at_date: inputs.shareholder_loan_at_date,
        }
        if behind := [
            all_of(self._is_edited(loan), self._is_untouched(debt))
            for debt, loan in debts.items()
            if debt.key in taken
        ]:
            label = Text("The bank debt is out of date", "Долг перед банком устарел")
            yield AccountsRefusal("stale_bank_debt", label, _RETYPE_DEBT, lambda: any_of(*behind))
        at_date = (inputs.cash_at_date, inputs.debt_at_date, inputs.working_capital_at_date)
        if kept := [
            self._is_untouched(line) for line in at_date if line.key in taken and self._values.number(line)
        ]:
            is_stale = all_of(self._is_edited(inputs.valuation_date), any_of(*kept))
            label = Text("The balances are of another date", "Остатки относятся к другой дате")
            yield AccountsRefusal("stale_balances", label, _RETYPE_BALANCES, lambda: is_stale)

    def _of_metering(self) -> Iterator[Refusal]:
        metering = self._project.metering
        zeros = (
            [*metering.if_idle, *(month for month, kwh in metering.months.items() if not kwh)]
            if metering
            else []
        )
        if not metering or not zeros:
            return
        first = self._fixed(Text("First month of zero output", "Первый месяц без выработки"), min(zeros))
        end = self._fixed(Text("Month after the last zero", "Месяц после последнего нуля"), max(zeros) + 1)
        undated = self._fixed(
            Text("First month to come, with no date", "Первый будущий месяц без даты оценки"),
            min(metering.if_idle, default=max(zeros) + 1),
        )
        date = inputs.valuation_date
        first_ahead = if_(timing.has_date, months_per_year * year_of(date) + month_of(date), undated)
        label = Text("Zero months that are over", "Прошедшие месяцы без выработки")
        # The copies are not among the model's inputs yet, and the figure as written needs them.
        self._values = self._values.extended({line.name: value for line, value in self.inputs.items()})
        is_stale = all_of(
            self._has_changed(label, minimum(maximum(first_ahead, first), end) - first),
            self._is_untouched(inputs.metered_output),
            self._is_untouched(inputs.metered_share),
        )
        label = Text("Metered output is of another date", "Выработка относится к другой дате")
        yield Refusal("stale_metering", label, _RUN_AGAIN, lambda: is_stale)
