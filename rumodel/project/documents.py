"""Figures that a project takes from its documents: the statutory accounts and the bank's schedule.

They are written into the settings as if they had been typed, so nothing else need know where they came from.
"""

from __future__ import annotations

import datetime
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from pydantic import Field

from rumodel.core.errors import InputError, naming, options_under
from rumodel.core.fields import YEAR, Parser, normal_key
from rumodel.core.language import Text
from rumodel.core.messages import Message
from rumodel.core.provenance import Record, SourceFile
from rumodel.core.settings import validated, with_changes
from rumodel.documents.accounts import AccountsFile, Balance, read_accounts
from rumodel.documents.schedule import ScheduleFile, read_schedule
from rumodel.project.file import ProjectFile, input_key
from rumodel.project.sections.common import MONEY
from rumodel.project.sections.valuation import MONTH_END

_ACCOUNTS, _SCHEDULE = "accounts.file", "debt.repayment_rub"
_Document = dict[str, Any]
_USUAL_CORRECTION = 0.05  # of a figure of the accounts


class DocumentSource(Record):
    """A file, and the figures that were taken from it."""

    file: SourceFile
    notes: list[Message]
    figures: dict[str, Any]  # by dotted key
    codes: dict[str, str] = Field(default_factory=dict)  # of the lines of the accounts behind each figure


class Documents(Record):
    accounts: DocumentSource | None = None
    schedule: DocumentSource | None = None
    of_scenarios: dict[str, DocumentSource] = Field(default_factory=dict)  # their own schedules
    # A workbook keeps only the figures that were taken. These let another date be taken without reading again.
    asked: AccountsFile | None = Field(default=None, exclude=True)
    balances: dict[datetime.date, Balance] = Field(default_factory=dict, exclude=True)

    @property
    def sources(self) -> list[DocumentSource]:
        return [source for source in (self.accounts, self.schedule, *self.of_scenarios.values()) if source]

    @property
    def warnings(self) -> list[Message]:
        return [note for source in self.sources for note in source.notes if note.severity == "warning"]

    def account_codes(self, settings: ProjectFile) -> dict[str, str]:
        """The codes of each key that still holds the figure of the accounts."""
        if self.accounts is None:
            return {}
        document, codes = settings.document(), self.accounts.codes
        return {input_key(key): codes[key] for key in _unedited(self.accounts, document) if key in codes}

    def as_if_typed(self) -> Documents:
        """Later changes then leave the figures as they are, as in a workbook."""
        return self.model_copy(update={"asked": None, "balances": {}})

    def to_record(self, settings: ProjectFile) -> dict[str, Any]:
        """For a workbook, which keeps no figure that has been typed over."""
        record, document = self.model_dump(mode="json"), settings.document()
        for name, source in (("accounts", self.accounts), ("schedule", self.schedule)):
            if source:
                figures = record[name]["figures"]
                record[name]["figures"] = {key: figures[key] for key in _unedited(source, document)}
        return record

    def taken_out(self, document: _Document, changes: Mapping[str, Any]) -> _Document:
        """The document with the file of accounts in place of its figures, if the changes may call for others."""
        has_new_file = any(input_key(key) == _ACCOUNTS and changes[key] is not None for key in changes)
        if self.accounts is None or not (self.asked or has_new_file):
            return document
        asked = {} if has_new_file else {name: value for name, value in self.asked or () if value is not None}
        removed = dict.fromkeys(_unedited(self.accounts, document))
        document = with_changes(document, removed | {f"accounts.{name}": asked[name] for name in asked})
        return (
            with_changes(document, {"debt.balance_rub": None})
            if _at(document, "debt.balance_rub") == {}
            else document
        )

    def filled_in(self, document: _Document, folder: Path) -> tuple[_Document, Documents]:
        """The document with figures in place of the files that it names."""
        document, documents = self._with_schedules(document, folder)
        if _at(document, _ACCOUNTS) is not None:
            return documents._with_accounts(document, folder)
        if self.asked:  # the file has been taken out
            documents = documents.as_if_typed().model_copy(update={"accounts": None})
        return document, documents

    def _with_schedules(self, document: _Document, folder: Path) -> tuple[_Document, Documents]:
        schedule, of_scenarios = _schedule(_at(document, _SCHEDULE), folder), dict(self.of_scenarios)
        if schedule:
            document = with_changes(document, schedule.figures)
        elif self.schedule and any(_unedited(self.schedule, document)):
            schedule = self.schedule
        scenarios = _at(document, "scenarios")
        for name, keys in scenarios.items() if isinstance(scenarios, Mapping) else ():
            given = keys.get(_SCHEDULE, _at(keys, _SCHEDULE)) if isinstance(keys, Mapping) else None
            with naming(f"scenarios.{name}"):
                source = _schedule(given, folder)
            if source:
                of_scenarios[name] = source
                own = {**keys, **source.figures} if _SCHEDULE in keys else with_changes(keys, source.figures)
                document = with_changes(document, {"scenarios": {**_at(document, "scenarios"), name: own}})
        return document, self.model_copy(update={"schedule": schedule, "of_scenarios": of_scenarios})

    def _with_accounts(self, document: _Document, folder: Path) -> tuple[_Document, Documents]:
        options = {name: _at(document, f"accounts.{name}") for name in AccountsFile.model_fields}
        asked = validated(
            AccountsFile, {name: given for name, given in options.items() if given is not None}, "accounts"
        )
        if asked == self.asked and self.accounts:
            file, notes, balances = self.accounts.file, self.accounts.notes, self.balances
        else:
            with naming(_ACCOUNTS), options_under("accounts"):
                accounts = read_accounts(asked, folder)
            file, notes, balances = (
                accounts.file,
                [note.at(_ACCOUNTS) for note in accounts.notes],
                accounts.by_date,
            )
        with naming(_ACCOUNTS), naming(file.name):
            found = list(_figures(balances, document))
        taken = [(key, value, codes) for key, value, codes in found if _at(document, key) is None]
        notes = [note for note in notes if note.severity == "reading"]
        notes += [_typed_over(key, file) for key, value, _ in found if _is_typed_over(document, key, value)]
        figures = {key: value for key, value, _ in taken}
        source = DocumentSource(
            file=file, notes=notes, figures=figures, codes={key: codes for key, _, codes in taken if codes}
        )
        document = with_changes(document, {f"accounts.{name}": None for name in options} | figures)
        return document, self.model_copy(update={"accounts": source, "asked": asked, "balances": balances})


def _schedule(given: Any, folder: Path) -> DocumentSource | None:
    """If a file is named. A date that is typed beside it wins."""
    given = {"file": given} if isinstance(given, str) and given != "default" else given
    if _at(given, "file") is None:
        return None
    typed = {str(key).replace("_", "-"): amount for key, amount in given.items() if str(key)[:1].isdigit()}
    options = {key: value for key, value in given.items() if not str(key)[:1].isdigit()}
    asked = validated(ScheduleFile, options, _SCHEDULE)
    with naming(_SCHEDULE), options_under(_SCHEDULE):
        file, payments, notes = read_schedule(asked, folder)
    return DocumentSource(
        file=file, notes=[one.at(_SCHEDULE) for one in notes], figures={_SCHEDULE: payments | typed}
    )


def _figures(
    balances: Mapping[datetime.date, Balance], document: _Document
) -> Iterator[tuple[str, float, str]]:
    """Each key that the accounts give, with its figure and its codes."""
    valued = _typed(document, "valuation.date", MONTH_END)
    year = _accounts_year(balances, _typed(document, "accounts.year", YEAR), valued)
    if _at(document, "accounts.year") is None:
        yield "accounts.year", year, ""
    dates = {"accounts": datetime.date(year, 12, 31)}
    if valued in balances and valued.year == year + 1 and valued.month in (3, 6, 9):
        dates["valuation"] = valued
    loans = {section: _typed(document, f"{section}.shareholder_loan_rub", MONEY) for section in dates}
    for section, day in dates.items():
        balances[day].check()
        for name, (amount, codes) in balances[day].figures.items():
            key = (
                f"debt.balance_rub.{year}"
                if (section, name) == ("accounts", "debt_rub")
                else f"{section}.{name}"
            )
            is_yearly = name in ("fixed_assets_rub", "revenue_rub")
            if is_yearly and section == "valuation":
                continue
            if name == "debt_rub" and _at(document, key) is not None:
                amount -= loans[section] or 0
            elif name == "debt_rub":
                amount = _bank_debt(amount, day, section, loans)
                if _at(document, "debt") is None:
                    _refuse_any_debt(amount, day)
                    continue
            yield key, amount, codes


def _is_typed_over(document: _Document, key: str, amount: float) -> bool:
    typed = _at(document, key)
    return isinstance(typed, int | float) and abs(typed - amount) > _USUAL_CORRECTION * abs(amount)


def _typed_over(key: str, file: SourceFile) -> Message:
    """Without the file's figure, since a workbook keeps none that has been typed over."""
    finding = Text(
        "the figure typed in the project is used, and it is over {:.0%} away from that in {}.",
        "взята сумма, введённая в проекте, а она отличается от суммы в {1} более чем на {0:.0%}.",
    ).format(_USUAL_CORRECTION, file.name)
    remedy = Text("To take the file's, remove this key.", "Чтобы взять сумму из файла, уберите этот ключ.")
    return Message("typed_over_file", finding, remedy, key=key, place=key)


def _accounts_year(
    balances: Mapping[datetime.date, Balance], typed: int | None, valued: datetime.date | None
) -> int:
    year_ends = [day for day in balances if (day.month, day.day) == (12, 31)]
    if typed:
        years = [day.year for day in year_ends if day.year == typed]
        missing = Text("there is no balance at 31 December {}.", "нет баланса на 31 декабря {} года.").format(
            str(typed)
        )
    else:
        years = [day.year for day in year_ends if valued is None or day <= valued]
        missing = Text(
            "there is no balance at a year's end that is not after the valuation date.",
            "нет баланса на конец года не позднее даты оценки.",
        )
    if not years:
        dates = Text(" Its dates are {}.", " Даты в файле: {}.").format(", ".join(map(str, balances)))
        remedy = Text(
            "Leave out accounts.year: a quarter's end is found by valuation.date.",
            "Уберите accounts.year: конец квартала определяется по valuation.date.",
        )
        remedy = remedy if typed and year_ends else Text("", "")
        raise InputError(Message("accounts_year_missing", missing + dates, remedy, key=_ACCOUNTS))
    return max(years)


def _bank_debt(borrowed: float, day: datetime.date, section: str, loans: Mapping[str, float | None]) -> float:
    """The accounts do not tell the bank's loan from the shareholders'."""
    key, loan = f"{section}.shareholder_loan_rub", loans[section]
    if loan is None and any(loans.values()):
        finding = Text(
            "the borrowings of {:,.0f} rubles at {} include the shareholder loan, which is not given for that date.",
            "заёмные средства в {:,.0f} руб. на {} включают заём акционеров, а он на эту дату не задан.",
        )
        remedy = Text("Give {}, or 0 if there was none.", "Задайте {} или 0, если его не было.").format(key)
        raise InputError(Message("shareholder_loan_missing", finding.format(borrowed, day), remedy, key=key))
    if loan and loan > borrowed:
        finding = Text(
            "the shareholder loan of {:,.0f} rubles is more than all the borrowings at {}, which are {:,.0f}.",
            "заём акционеров в {:,.0f} руб. больше всех заёмных средств на {}, равных {:,.0f}.",
        ).format(loan, day, borrowed)
        remedy = Text("Check {} and the unit of the accounts.", "Проверьте {} и единицу отчётности.").format(
            key
        )
        raise InputError(Message("shareholder_loan_too_large", finding, remedy, key=key))
    return borrowed - (loan or 0)


def _refuse_any_debt(amount: float, day: datetime.date) -> None:
    if amount > 0:
        finding = Text(
            "the accounts show {:,.0f} rubles of bank debt at {}, and the project has no loan.",
            "по отчётности долг перед банком равен {:,.0f} руб. на {}, а в проекте кредита нет.",
        )
        remedy = Text(
            "Add [debt] with its rate, or give accounts.shareholder_loan_rub if the owners lent it.",
            "Добавьте [debt] со ставкой или задайте accounts.shareholder_loan_rub, если это заём акционеров.",
        )
        raise InputError(Message("debt_without_terms", finding.format(amount, day), remedy, key="debt"))


def _unedited(source: DocumentSource, document: _Document) -> Iterator[str]:
    return (key for key, value in source.figures.items() if _at(document, key) == value)


def _typed(document: _Document, key: str, parser: Parser) -> Any:
    given = _at(document, key)
    return None if given is None else parser.parse_as(key, given)


def _at(document: Any, key: str) -> Any:
    """The value of a dotted key in settings that are not checked yet, or None."""
    for name in key.split("."):
        tables = document.items() if isinstance(document, Mapping) else ()
        document = next((value for typed, value in tables if normal_key(typed) == name), None)
    return document
