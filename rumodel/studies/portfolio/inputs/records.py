"""A base project's own records, such as its metered output and its accounts, which no other plant may take."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from rumodel.core.language import Text
from rumodel.core.messages import Message
from rumodel.model import inputs
from rumodel.project.inheritance import OF_ONE_PLANT
from rumodel.project.project import Project
from rumodel.project.sections.debt import has_size
from rumodel.studies.portfolio.inputs.rows import TableRow

_DESCRIBE_A_PLANT = ("project.", "contract.")


def is_base_plant(row: TableRow, base: Project) -> bool:
    """Whether the row is the base's own plant on other terms: it describes no plant, or just that one by name."""
    described = {key: value for key, value in row.changes.items() if key.startswith(_DESCRIBE_A_PLANT)}
    if not described:
        return True
    return row.name == base.name and all(
        base.settings.value_of(key) == value for key, value in described.items()
    )


def _records_of(base: Project) -> list[str]:
    stated = [key for key in OF_ONE_PLANT if base.settings.states(key) and key not in base.derived_keys]
    # Output that was typed into a workbook has no key.
    return list(dict.fromkeys([*stated, *([inputs.metered_output.key] if base.metering else [])]))


def _loses_loan(row: TableRow, base: Project) -> bool:
    """A loan that is known only by its balance goes with that balance, unless the row has a loan of its own."""
    debt = base.settings.debt
    return debt is not None and not has_size(debt) and not any(key.startswith("debt.") for key in row.changes)


def removals(row: TableRow, base: Project) -> dict[str, Any]:
    """The changes that take the base's records out, before the row's own are made."""
    settings = base.settings
    keys = [key for key in OF_ONE_PLANT if settings.states(key)]
    if not keys:
        return {}
    gone = ["debt"] if _loses_loan(row, base) else []
    for name in dict.fromkeys(key.partition(".")[0] for key in keys):
        if all(f"{name}.{short}" in keys for short in getattr(settings, name).model_fields_set):
            gone.append(name)
    single = [key for key in keys if key.partition(".")[0] not in gone]
    return dict.fromkeys([*gone, *single])


def warnings(row: TableRow, base: Project) -> Iterator[Message]:
    keys = [key for key in _records_of(base) if key not in row.changes]
    if not keys:
        return
    if is_base_plant(row, base):
        yield Message(
            "base_plant",
            Text(
                "No cell describes another plant, so this is the base project's own, with its {}.",
                "Ни одна ячейка не описывает другой объект, поэтому это объект базового проекта с его {}.",
            ).format(", ".join(keys)),
        )
        return
    own = Text(
        "This is another plant than the base project's, so it does not take that plant's {}.",
        "Это не тот объект, что в базовом проекте, поэтому для него не взяты {}.",
    ).format(", ".join(keys))
    no_loan = Text(" It has no loan.", " Кредита у него нет.") if _loses_loan(row, base) else ""
    remedy = Text("Give its own in columns of those names.", "Задайте его данные в таких столбцах.")
    yield Message("records_left_out", own + no_loan, remedy)
