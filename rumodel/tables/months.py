"""Names of months and quarters, in English and Russian."""

from __future__ import annotations

import re

from rumodel.tables.grid import folded

_MONTHS = [
    re.compile(name)
    for name in (
        "jan(uary)?|янв(ар[ьяе])?",
        "feb(ruary)?|фев(р|рал[ьяе])?",
        "mar(ch)?|мар(т[ае]?)?",
        "apr(il)?|апр(ел[ьяе])?",
        "may|ма[йяе]",
        "june?|июн[ьяе]?",
        "july?|июл[ьяе]?",
        "aug(ust)?|авг(уст[ае]?)?",
        "sep(t|tember)?|сен(т|тябр[ьяе])?",
        "oct(ober)?|окт(ябр[ьяе])?",
        "nov(ember)?|ноя(б|бр[ьяе])?",
        "dec(ember)?|дек(абр[ьяе])?",
    )
]
_FOOTNOTE = re.compile(r"\.? ?(\d\)|[*¹²³⁴]+\)?)?$")
_QUARTER = re.compile(r"q ?([1-4])|([1-4]|i{1,3}|iv)(?:-?й)? ?(?:q|quarter|кв|квартал)")
ROMAN = {"i": 1, "ii": 2, "iii": 3, "iv": 4}


def month_named(cell: str) -> int | None:
    word = _FOOTNOTE.sub("", folded(cell[:40]))
    return next((number for number, name in enumerate(_MONTHS, 1) if name.fullmatch(word)), None)


def quarter_named(cell: str) -> int | None:
    found = _QUARTER.fullmatch(_FOOTNOTE.sub("", folded(cell[:40])))
    return (ROMAN.get(found[2]) or int(found[1] or found[2])) if found else None
