"""Data validation: what a spreadsheet lets the user type into an input cell."""

from collections.abc import Sequence
from typing import Any

from rumodel.core.fields import Range
from rumodel.core.language import Language, Text, translate

_TITLE = Text("Not accepted", "Недопустимое значение")

FIXED_NOTE = Text(
    "Fixed: change it in the project file and run again",
    "Не меняется в книге: измените в файле проекта и повторите расчёт",
)


def within(limits: Range, language: Language, *, is_date: bool = False) -> dict[str, Any]:
    message = Text("The value must be {}.", "Значение должно быть {}.").format(
        Text("a month's last day", "последним днём месяца") if is_date else limits.describe()
    )
    lowest, highest = limits.ends()  # spreadsheets know only closed ranges
    return {
        "validate": "integer" if limits.whole else "decimal",
        "criteria": "between",
        "minimum": lowest,
        "maximum": highest,
        "error_title": translate(_TITLE, language),
        "error_message": translate(message, language),
    }


def one_of(labels: Sequence[Text], language: Language) -> dict[str, Any]:
    return {
        "validate": "list",
        "source": [translate(label, language) for label in labels],
        "error_title": translate(_TITLE, language),
        "error_message": translate(Text("Choose from the list.", "Выберите значение из списка."), language),
    }


def unchangeable(language: Language) -> dict[str, Any]:
    return {
        "validate": "custom",
        "value": "=FALSE",
        "error_title": translate(_TITLE, language),
        "error_message": translate(FIXED_NOTE, language),
    }
