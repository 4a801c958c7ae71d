"""The docs' tables of keys, from their declarations.

`python -m rumodel.project.keys_page docs/project-file.md` rewrites each table that follows `<!-- keys: SECTION -->`.
"""

import re
import sys
from pathlib import Path
from typing import Any

from rumodel.core.declaration import Declaration
from rumodel.project.file import DECLARATIONS

_TABLE = re.compile(r"^<!-- keys: (\w+) -->\n(?:\|.*\n)*", re.MULTILINE)
_SHAPES = {"single": "", "schedule": "A number or a table", "yearly": "A table of single years"}


def with_key_tables(page: str) -> str:
    return _TABLE.sub(lambda found: _table(found[1]), page)


def _table(section: str) -> str:
    rows = [f"<!-- keys: {section} -->", "| Key | Meaning | Values | Default |", "|---|---|---|---|"]
    for key, declared in DECLARATIONS.items():
        if key.startswith(f"{section}."):
            cells = f"`{key.partition('.')[2]}`", _meaning(declared), _values(declared), _default(declared)
            rows.append("| " + " | ".join(cells) + " |")
    return "\n".join(rows) + "\n"


def _meaning(declared: Declaration) -> str:
    return ". ".join(filter(None, (declared.label, declared.note)))


def _values(declared: Declaration) -> str:
    limits, unit = declared.limits, declared.unit
    if declared.choices:
        return ", ".join(f"`{choice}`" for choice in declared.choices)
    if isinstance(declared.default, bool):
        return "`true`, `false`"
    if declared.key.startswith("market.") and declared.shape == "yearly":
        return "A series" + (f", in{unit.suffix}" if unit and unit.suffix else "")
    if limits is None or unit is None or unit.is_date:
        return ""
    suffix = unit.suffix if unit.suffix.startswith(" ") else ""
    if limits.high >= 1e12:  # no real limit
        span = "Rubles"
    elif limits.rate:
        span = f"{100 * limits.low:g}% to {100 * limits.high:g}%"
    else:
        grouping = "," if unit.grouped else ""
        span = f"{limits.low:{grouping}.10g} to {limits.high:{grouping}.10g}{suffix}"
    return ". ".join(filter(None, (span, _SHAPES[declared.shape])))


def _default(declared: Declaration) -> str:
    if declared.required:
        return "Required"
    if declared.if_left_out or declared.if_blank:
        return str(declared.if_left_out or declared.if_blank)
    return _shown(declared.default, declared)


def _shown(default: Any, declared: Declaration) -> str:
    if default is None:
        return "None"
    if isinstance(default, bool | str):
        return f"`{str(default).lower()}`"
    return f"{100 * default:g}%" if declared.limits and declared.limits.rate else f"{default:g}"


if __name__ == "__main__":
    path = Path(sys.argv[1])
    path.write_text(with_key_tables(path.read_text(encoding="utf-8")), encoding="utf-8", newline="\n")
