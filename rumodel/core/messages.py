"""Errors, warnings and notes as data, and their wording for Python and for the terminal."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any, Literal, NamedTuple

from rumodel.core.language import LANGUAGES, Text, join, translate

# "reading" says how an input was read, which a reader of the printed pack has no use for.
# "private" tells of values that were typed over, so no workbook holds it.
Severity = Literal["error", "warning", "note", "reading", "private"]
_NEEDS_NO_QUOTES = re.compile(r"[\w./:+-]+")


class Option(NamedTuple):
    """A setting that a remedy offers. With no value it is only named.

    `section` is the key of the project file that it stands under, and `flag` is how its command-line option starts.
    With no flag, the terminal offers `--set`.
    """

    name: str
    value: str | float | bool | None = None
    section: str = ""
    flag: str = "--"

    @property
    def key(self) -> str:
        return f"{self.section}.{self.name}" if self.section else self.name

    def in_python(self) -> str:
        """As a keyword argument, or as a line of the project file."""
        if self.value is None:
            return self.key
        if self.section:
            return f"{self.key} = {json.dumps(self.value, ensure_ascii=False)}"
        return f"{self.name}={self.value!r}"

    def in_terminal(self) -> str:
        if self.flag:
            flag = self.flag + self.name.replace("_", "-")
            return flag if self.value is None or self.value is True else f"{flag} {_argument(self.value)}"
        value = str(self.value).lower() if isinstance(self.value, bool) else self.value
        return "--set " + (self.key if value is None else _argument(f"{self.key}={value}"))


def _argument(value: object) -> str:
    text = str(value)
    if _NEEDS_NO_QUOTES.fullmatch(text.replace("=", "")):
        return text
    # Double quotes work in every shell, unless the text has something that a shell acts on inside them.
    return "'" + text.replace("'", "'\\''") + "'" if re.search(r'["$`!\\]', text) else f'"{text}"'


class Message(Text):
    """An error, a warning or a note. As a string it is the sentence for a Python caller.

    Attributes
    ----------
    code : str
        Its kind, such as "covenant_breach". A code stays the same when the wording changes.
    severity : str
        "error", "warning", "note", "reading" for a note on how an input was read, or "private" for one
        that is kept out of workbooks.
    key : str
        The key of the project file that it is about, or "".
    finding : str
        What was found, in words that need no manual. The pack prints only this.
    remedy : str
        What settles it. It has a `{}` for each of `options`, which each interface spells in its own way.
    place : tuple of str
        The file, key, row or scenario, each named before the finding. The pack gives a key by its label.
    """

    code: str
    severity: Severity
    key: str
    finding: str
    remedy: str
    options: tuple[Option, ...]
    place: tuple[str, ...]

    def __new__(
        cls,
        code: str,
        finding: str,
        remedy: str = "",
        options: Sequence[Option] = (),
        key: str = "",
        severity: Severity = "warning",
        place: str | Sequence[str] = (),
    ) -> Message:
        place = tuple(filter(None, [place] if isinstance(place, str) else place))
        text = _worded(place, finding, remedy, options, lambda option: option.in_python())
        message = str.__new__(cls, text)
        message.ru = text.ru
        message.code, message.severity, message.key, message.place = code, severity, key, place
        message.finding, message.remedy, message.options = finding, remedy, tuple(options)
        return message

    def __getnewargs__(self) -> tuple[Any, ...]:
        return tuple(self._fields().values())

    def _fields(self) -> dict[str, Any]:
        names = ("code", "finding", "remedy", "options", "key", "severity", "place")
        return {name: getattr(self, name) for name in names}

    def changed(self, **fields: Any) -> Message:
        return Message(**self._fields() | fields)

    def at(self, place: str) -> Message:
        """With `place` before any place that it has."""
        return self.changed(place=(place, *self.place))

    def under(self, key: str, flag: str = "") -> Message:
        """About the input `key`, whose options start with `flag` on the command line, such as "--prices-"."""
        options = [each if each.section else each._replace(section=key, flag=flag) for each in self.options]
        return self.changed(key=self.key or key, options=options)

    def to_record(self) -> dict[str, Any]:
        texts = [self.finding, self.remedy, *self.place]
        return {
            "code": self.code,
            "severity": self.severity,
            "key": self.key,
            "texts": [[translate(text, language) for language in LANGUAGES] for text in texts],
            "options": [list(option) for option in self.options],
        }

    @classmethod
    def from_record(cls, record: dict[str, Any] | list[str]) -> Message:
        if isinstance(record, list):  # formats 1 and 2 kept only the sentence, in both languages
            return cls("recorded", Text(*record))
        finding, remedy, *place = (Text(*pair) for pair in record["texts"])
        options = [Option(*option) for option in record["options"]]
        return cls(record["code"], finding, remedy, options, record["key"], record["severity"], place)

    @classmethod
    def __get_pydantic_core_schema__(cls, source: Any, handler: Any) -> Any:
        from pydantic_core import core_schema

        return core_schema.no_info_plain_validator_function(
            lambda value: value if isinstance(value, Message) else cls.from_record(value),
            serialization=core_schema.plain_serializer_function_ser_schema(cls.to_record, when_used="json"),
        )


def _worded(
    place: Sequence[str], finding: str, remedy: str, options: Sequence[Option], spell: Callable[[Option], str]
) -> Text:
    if options:
        remedy = Text(remedy, translate(remedy, "ru")).format(*map(spell, options))
    if remedy:
        finding = finding + (" " if finding.endswith((".", "?", "!")) else ". ")
    return join(": ", (*place, finding)) + remedy


def in_terminal(text: str) -> str:
    """A message with its options as the command line takes them. Any other text comes back as it is."""
    if not isinstance(text, Message):
        return text
    return _worded(text.place, text.finding, text.remedy, text.options, Option.in_terminal)


def is_private(text: str) -> bool:
    return isinstance(text, Message) and text.severity == "private"


def as_json(notes: Iterable[Message], warnings: Iterable[Message]) -> dict[str, Any]:
    """The keys that every result's JSON has for its messages. The codes are in the order of the texts."""
    notes, warnings = list(notes), list(warnings)
    return {
        "notes": notes,
        "note_codes": [note.code for note in notes],
        "warnings": warnings,
        "warning_codes": [warning.code for warning in warnings],
    }
