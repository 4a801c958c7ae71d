"""The reader speaks of `--column`, as `rumodel series` does. For a project's file that is `--prices-column`."""

from __future__ import annotations

import re

from rumodel.core.language import LANGUAGES, Text, translate
from rumodel.market.series.options import ForecastOptions, ReadOptions

_FILE_OPTIONS = {"electricity_price": "--prices", "base_rate": "--base-rate", "inflation": "--inflation"}

_NAMES = (key.replace("_", "-") for key in (*ReadOptions.model_fields, *ForecastOptions.model_fields))
_READER_OPTION = re.compile(rf"(?<!\S)--({'|'.join(_NAMES)})\b")


def as_options_of(key: str, message: str) -> Text:
    """The message with each reader option named as it is given for the market input `key`."""

    def renamed(option: re.Match[str]) -> str:
        if key in _FILE_OPTIONS:
            return f"{_FILE_OPTIONS[key]}-{option[1]}"
        return f"market.{key}.{option[1].replace('-', '_')}"

    en, ru = (_READER_OPTION.sub(renamed, translate(message, language)) for language in LANGUAGES)
    return Text(en.replace(" --kind", " the file"), ru.replace(" --kind", " файл"))  # the key is the kind
