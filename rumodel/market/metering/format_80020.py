"""The format 80020, in which plants on the wholesale market send a day's half-hourly meter data as XML."""

from __future__ import annotations

import hashlib
import re
from collections.abc import Iterator, Sequence
from datetime import datetime
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

import numpy as np

from rumodel.core.arrays import pd
from rumodel.core.errors import InputError, naming, quoted
from rumodel.core.files import read_bytes
from rumodel.core.language import Text
from rumodel.core.messages import Message, Option
from rumodel.core.provenance import SourceFile
from rumodel.readers import TableSource, question
from rumodel.readers.periods import NO_OFFSET, Precision
from rumodel.readers.words import folded

_LIMIT_BYTES, _MOST_FILES = 10_000_000, 8000  # twenty years of days
_ROOT = re.compile(rb"""<message\b[^>]*\bclass\s*=\s*["']80020["']""")
_SENT_TO_THE_GRID = "02"  # the channel of active energy; 01 is what is taken


class MeterData(NamedTuple):
    file: SourceFile
    points: dict[str, pd.DataFrame]  # kWh by measuring point, in the columns that `extract` gives


def is_80020(source: TableSource) -> bool:
    """Also true of a folder, which can be read in no other way."""
    if not isinstance(source, Path) or not source.is_file():
        return isinstance(source, Path) and source.is_dir()
    try:
        with source.open("rb") as file:
            return bool(_ROOT.search(file.read(4000).replace(b"\0", b"")))
    except OSError:
        return False  # the general reader says why


def read_80020(sources: Sequence[Path], column: str | None) -> MeterData:
    """Of several messages about one day and point, the latest holds. `column` names the points, joined by "+"."""
    paths, digest = sorted(_files(sources)), hashlib.sha256()
    days: dict[tuple[str, str], tuple[str, list[tuple[int, int, float]]]] = {}
    names = {}
    for path in paths:
        content = read_bytes(path, _LIMIT_BYTES)
        digest.update(content)
        with naming(str(path)):
            for code, name, day, sent, periods in _channels(content):
                names[code] = name
                if sent >= days.get((code, day), ("",))[0]:
                    days[code, day] = sent, periods
    name = " … ".join(dict.fromkeys((paths[0].name, paths[-1].name)))
    file = SourceFile(name=name, sha256=digest.hexdigest(), path=paths[0])
    frames = {code: _frame({day: days[own, day][1] for own, day in days if own == code}) for code in names}
    are_unique = len(set(names.values())) == len(names) and not any("+" in name for name in names.values())
    with naming(name):
        return MeterData(
            file, _chosen({names[code] if are_unique else code: frames[code] for code in names}, column)
        )


def _files(sources: Sequence[Path]) -> Iterator[Path]:
    for source in sources:
        found = (
            [path for path in source.iterdir() if path.suffix.lower() == ".xml"]
            if source.is_dir()
            else [source]
        )
        if not 0 < len(found) <= _MOST_FILES:
            finding = Text(
                "a folder must hold from 1 to {:,} XML files of the meter format 80020.",
                "в папке должно быть от 1 до {:,} файлов XML в формате 80020.",
            )
            raise InputError(Message("no_meter_files", finding.format(_MOST_FILES), place=str(source)))
        yield from found


def _channels(content: bytes) -> Iterator[tuple[str, str, str, str, list[tuple[int, int, float]]]]:
    """Each point's code and name, the day, when it was sent, and the half-hours of what went to the grid."""
    try:
        if b"<!DOCTYPE" in content.replace(b"\0", b""):  # its entities could fill the memory
            raise ValueError("DOCTYPE")
        root = ElementTree.fromstring(content)
        if root.get("class") != "80020":
            raise ValueError(root.tag)
        day = str(datetime.strptime(root.findtext("datetime/day", "").strip(), "%Y%m%d").date())
        for point in root.iter("measuringpoint"):
            for channel in point.findall(f"measuringchannel[@code='{_SENT_TO_THE_GRID}']"):
                code, periods = point.get("code", ""), list(map(_period, channel.iter("period")))
                yield code, point.get("name") or code, day, root.findtext("datetime/timestamp", ""), periods
    except (ElementTree.ParseError, LookupError, ValueError) as error:
        finding = Text(
            "is damaged, or is not of the meter format 80020: {}.",
            "файл повреждён или не в формате 80020: {}.",
        )
        raise InputError(Message("not_80020", finding.format(quoted(error)))) from None


def _period(period: ElementTree.Element) -> tuple[int, int, float]:
    """Its seconds from midnight and its kWh. A status other than 0 marks a figure that is not fit for settlement."""
    times = (divmod(int(period.attrib[edge]), 100) for edge in ("start", "end"))
    start, end = (3600 * hour + 60 * minute for hour, minute in times)
    value = period.find("value")
    if not 0 <= start < (end or 86_400) <= 86_400:
        raise ValueError(f"{period.get('start')}-{period.get('end')}")
    if value is None or value.get("status", "0") != "0" or not (value.text or "").strip():
        return start, end or 86_400, np.nan
    return start, end or 86_400, float((value.text or "").replace(",", "."))


def _frame(days: dict[str, list[tuple[int, int, float]]]) -> pd.DataFrame:
    frame = pd.DataFrame(
        [period for day in days.values() for period in day], columns=["second", "end", "value"]
    )
    midnights = np.repeat(np.array(list(days), dtype="datetime64[s]"), list(map(len, days.values())))
    return frame.assign(
        period=midnights,
        end=midnights + frame["end"].to_numpy(np.int64),
        offset=NO_OFFSET,
        precision=Precision.TIME,
    )


def _chosen(points: dict[str, pd.DataFrame], column: str | None) -> dict[str, pd.DataFrame]:
    """Two points may be feeders that add up, or two meters of one flow, and the format does not say which."""
    sending = [name for name, frame in points.items() if frame["value"].any()] or list(points)
    by_name = {folded(name): name for name in points}
    asked = [folded(part) for part in column.split("+")] if column else []
    if asked and all(part in by_name for part in asked):
        return {by_name[part]: points[by_name[part]] for part in asked}
    if len(sending) == 1 and not asked:
        return {sending[0]: points[sending[0]]}
    if not points:
        finding = Text(
            "no point has the channel 02, of energy sent out.", "ни у одной точки нет канала отдачи 02."
        )
        raise InputError(Message("no_such_series", finding))
    finding = Text(
        "say which measuring points make up the plant's output",
        "укажите, какие точки измерения дают выработку",
    )
    options = [Option("column", name) for name in (" + ".join(sending), *sending)]
    raise InputError(question("which_series", finding, options))
