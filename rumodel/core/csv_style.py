"""How CSV files are written for each language. Excel in Russia splits on semicolons and reads decimal commas."""

from typing import NamedTuple

from rumodel.core.language import Language


class CsvStyle(NamedTuple):
    separator: str
    decimal: str


CSV_STYLES: dict[Language, CsvStyle] = {"en": CsvStyle(",", "."), "ru": CsvStyle(";", ",")}
