"""Reading any TOML settings file: parse, apply changes, check against its Section."""

from __future__ import annotations

import copy
import os
import re
import tomllib
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from rumodel.core.errors import InputError, naming, quoted, suggest
from rumodel.core.fields import Range, UnknownKeyError, dotted, limits_of, normal_key
from rumodel.core.files import read_text
from rumodel.core.language import Text
from rumodel.core.messages import Message, Option

SETTINGS_LIMIT_BYTES = 1_000_000
_DEEPEST = 16
_DEEP_KEY = re.compile(
    r"""(?:\.[ \t]*+(?:[A-Za-z0-9_-]{1,200}+|"(?:[^"\\\n]|\\.){0,200}+"|'[^'\n]{0,200}+')[ \t]*+){50}"""
)
_TOO_DEEP = Text("keys are nested more than {} levels deep", "вложенность ключей больше {} уровней").format(
    _DEEPEST
)

# Text copied from a web page has no-break spaces around its signs, which TOML does not take for spaces.
_NO_BREAK_PADDING = re.compile(r"(?<=[={,])\xa0+|^\xa0+|\xa0(?=[=}#]|$)", re.MULTILINE)

_ESCAPED_PATH = re.compile(
    r"(?=.*[\b\f\n\r\t]).{1,4096}\.(csv|tsv|txt|xlsx?|xlsm|json|xml|html?|toml)", re.DOTALL | re.IGNORECASE
)

_Settings = TypeVar("_Settings", bound=BaseModel)

_EXPECTED = {
    "model_type": Text("a table of keys", "таблицей ключей"),
    "dict_type": Text("a table of keys", "таблицей ключей"),
    "list_type": Text("a list in square brackets", "списком в квадратных скобках"),
    "tuple_type": Text("a list in square brackets", "списком в квадратных скобках"),
    "string_type": Text("text in quotes", "текстом в кавычках"),
}
_Value = TypeVar("_Value")


def read_toml(path: Path) -> dict[str, Any]:
    text = "\n".join(re.split(r"\r\n|\r|\n", read_text(path, SETTINGS_LIMIT_BYTES)))
    text = _NO_BREAK_PADDING.sub(" ", text)
    try:
        _refuse_deep_keys(text)
        document = _shallow(tomllib.loads(text))
        _refuse_escaped_paths(document)
        return document
    except InputError as error:
        raise InputError(f"{path}: " + error.message) from None
    except (ValueError, RecursionError) as error:
        if path.suffix.lower() in (".csv", ".tsv"):
            finding = Text(
                "is a table, but a TOML file is needed here", "это таблица, а здесь нужен файл TOML"
            )
            remedy = Text(
                "Give a series as {}, {} or {}, and a table of projects to `portfolio`",
                "Ряд задаётся через {}, {} или {}, а таблицу проектов читает `portfolio`",
            )
            options = [Option(name) for name in ("prices", "base_rate", "inflation")]
            raise InputError(Message("table_for_toml", finding, remedy, options, place=str(path))) from None
        message = Text("{}: not valid TOML: {}", "{}: ошибка в записи TOML: {}")
        message = message.format(path, _in_both_languages(str(error)))
        raise InputError(message + _hint(text, str(error))) from None


def _refuse_deep_keys(text: str) -> None:
    """Before parsing, since a long dotted key costs tomllib time and memory by its square."""
    if _DEEP_KEY.search(text):
        raise InputError(_TOO_DEEP)


def _refuse_escaped_paths(value: Any, key: str = "") -> None:
    """Between double quotes, the backslash of a Windows path and the letter after it become one control character."""
    if isinstance(value, dict):
        for name, inner in value.items():
            _refuse_escaped_paths(inner, f"{key}.{name}".lstrip("."))
    elif isinstance(value, list):
        for inner in value:
            _refuse_escaped_paths(inner, key)
    elif isinstance(value, str) and _ESCAPED_PATH.fullmatch(value):
        message = Text(
            "{}: {} holds a control character, because between double quotes a backslash starts a code. Write paths "
            "with / between folders, or put them in single quotes",
            "{}: в {} есть управляющий символ, так как в двойных кавычках обратная косая черта начинает код. "
            "Разделяйте папки знаком / или берите путь в одинарные кавычки",
        )
        raise InputError(message.format(key, quoted(value)))


def _shallow(value: _Value, depth: int = 0) -> _Value:
    if depth > _DEEPEST:
        raise InputError(_TOO_DEEP)
    for inner in value.values() if isinstance(value, dict) else value if isinstance(value, list) else ():
        _shallow(inner, depth + 1)
    return value


def _in_both_languages(problem: str) -> Text:
    """tomllib speaks only English, so in Russian its message is reduced to the place."""
    place = re.search(r"line (\d+), column (\d+)", problem)
    where = f"строка {place[1]}, позиция {place[2]}" if place else "файл обрывается или слишком сложен"
    is_repeat = re.search("twice|overwrite", problem)
    return Text(problem, f"ключ или раздел задан дважды, {where}" if is_repeat else where)


def _hint(text: str, problem: str) -> str:
    place = re.search(r"line (\d+)", problem)
    line = text.split("\n")[int(place[1]) - 1].split("#")[0] if place else ""
    if re.search(r"=\s*-?\d+,\d+\s*$", line):
        return Text(
            ". Write numbers with a decimal point and no other marks.",
            ". Пишите числа с десятичной точкой и без других знаков.",
        )
    if re.search(r"\d\s*%\s*($|[,}])", line):
        return Text('. Put a percentage in quotes: "12.4%".', '. Проценты берите в кавычки: "12.4%".')
    if re.search("[“”«»‘’]", line):
        return Text('. Use straight quotes: "text".', '. Используйте прямые кавычки: "текст".')
    if "\\" in line:
        return Text(". Write paths with / between folders.", ". Разделяйте папки в пути знаком /.")
    if (bare := re.search(r"=\s*([^\W\d][^\"'=]*?)\s*$", line)) and problem.startswith("Invalid value"):
        if bare[1].lower() in ("true", "false"):
            return Text(". Write {} in lower case.", ". Пишите {} строчными буквами.").format(bare[1].lower())
        return Text('. Put text in quotes: "{}".', '. Текст берите в кавычки: "{}".').format(bare[1][:60])
    return f": {quoted(line.strip())}" if line.strip() else ""


def parse_assignments(assignments: Iterable[str]) -> dict[str, Any]:
    """`key=value` pairs from the command line. A value is read as TOML, or else taken as text."""
    changes: dict[str, Any] = {}
    seen: dict[str, Any] = {}
    for assignment in assignments:
        key, equals, typed = assignment.partition("=")
        if not equals or not key.strip() or not typed.strip():
            raise InputError(
                Text("--set {}: write it as key=value", "--set {}: запишите как ключ=значение").format(
                    quoted(assignment)
                )
            )
        with naming("--set"):
            _refuse_deep_keys(assignment)
        try:
            value = _shallow(tomllib.loads(f"value = {typed}")["value"])
        except (ValueError, RecursionError):
            value = typed.strip()
        name = dotted(key)
        if seen.setdefault(name, value) != value:
            raise InputError(
                Text(
                    "--set {} is given twice, with different values",
                    "--set {} задан дважды, с разными значениями",
                ).format(name)
            )
        changes[key.strip()] = value
    return changes


def with_changes(document: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """A copy with each dotted key set; None removes the key."""
    changed = copy.deepcopy(_shallow(dict(document)))
    for path, value in changes.items():
        _shallow(value, path.count("."))
        *tables, key = map(normal_key, path.split("."))
        place = changed
        for name in tables:
            inner = _take(place, name)
            place[name] = inner if isinstance(inner, dict) else {}
            place = place[name]
        _take(place, key)
        if value is not None:
            place[key] = _as_in_toml(value)
    return changed


def _as_in_toml(value: Any) -> Any:
    """A copy in which paths, pandas Series and NumPy arrays are text, tables and lists."""
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if hasattr(value, "as_file"):  # a Series by year that has been copied already, and may stand for a file
        return copy.copy(value)
    if isinstance(value, dict) or (hasattr(value, "items") and hasattr(value, "tolist")):
        return {key: _as_in_toml(one) for key, one in value.items()}
    if isinstance(value, list):
        return list(map(_as_in_toml, value))
    return value.tolist() if hasattr(value, "tolist") else copy.deepcopy(value)


def _take(table: dict[Any, Any], name: str) -> Any:
    spelt = next((key for key in table if normal_key(key) == name), name)
    return table.pop(spelt, None)


def validated(
    schema: type[_Settings], document: Mapping[str, Any], origin: str, changed: Iterable[str] = ()
) -> _Settings:
    """The checked settings, or an InputError naming `origin` and the key. `changed` were set for this run."""
    try:
        return schema.model_validate(document)
    except ValidationError as error:
        first = error.errors()[0]
    key = ".".join(str(part + 1) if isinstance(part, int) else part for part in first["loc"])
    cause = first.get("ctx", {}).get("error")
    problem = _problem(first)
    at_fault = key
    if isinstance(cause, UnknownKeyError):
        at_fault = f"{key}.{cause.key}".lstrip(".")
        problem = _misplaced(schema, cause.key) or problem
    if any(f"{name}.".startswith(f"{at_fault}.") for name in changed):
        origin += Text(" (as changed)", " (с изменениями)")
    raise InputError(origin + ": " + (f"{key}: " if key else "") + problem)


def _problem(error: ErrorDetails) -> str:
    cause = error.get("ctx", {}).get("error")
    if isinstance(cause, InputError):
        return cause.message
    if error["type"] == "missing":
        return Text("is required but missing", "обязательное значение не задано")
    if error["type"] in _EXPECTED:
        return Text("must be {}, but is {}", "должно быть {}, а задано {}").format(
            _EXPECTED[error["type"]], quoted(error["input"])
        )
    return Text("{0}, but is {1}", "недопустимое значение {1} ({0})").format(
        error["msg"], quoted(error["input"])
    )


def _misplaced(schema: type[BaseModel], key: str) -> Text | None:
    typed = normal_key(key)
    known = [(name, own) for name, section in sections_of(schema).items() for own in section.model_fields]
    exact = [name for name, own in known if own == typed]
    if not exact:
        return None
    # "capex" is a multiplier's whole name, but the CAPEX itself is likelier meant.
    earlier = known[: known.index((exact[0], typed))]
    if with_unit := [f"{name}.{own}" for name, own in earlier if own.startswith(f"{typed}_")]:
        unknown = Text("unknown key {}.", "неизвестный ключ {}.").format(quoted(key))
        return unknown + suggest([*with_unit[:1], f"{exact[0]}.{typed}"])
    return Text(
        "unknown key {0} here. It belongs in [{1}], as {1}.{2}",
        "ключ {0} здесь неизвестен. Его место в [{1}]: {1}.{2}",
    ).format(quoted(key), exact[0], typed)


def sections_of(schema: type[BaseModel]) -> dict[str, type[BaseModel]]:
    """The tables that a settings file may hold, optional ones too."""
    return {
        name: kind
        for name, field in schema.model_fields.items()
        for kind in (field.annotation, *get_args(field.annotation))
        if isinstance(kind, type) and issubclass(kind, BaseModel)
    }


def limits_at(schema: type[BaseModel], key: str) -> Range | None:
    """The Range of a dotted key."""
    section, _, short = key.partition(".")
    return limits_of(sections_of(schema)[section], short) if short else None
