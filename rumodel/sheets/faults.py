"""What can be wrong with a saved workbook, and making one finding of one change."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any

from rumodel.core.language import Text
from rumodel.sheets.blueprint import COPY, FIXED, OWN
from rumodel.sheets.saved import Location

KIND_LABELS = {
    "overwritten": Text("formula overwritten", "формула заменена значением"),
    "altered": Text("formula altered", "формула изменена"),
    "deleted": Text("formula deleted", "формула удалена"),
    "fixed": Text("fixed value changed", "изменено постоянное значение"),
    "label": Text("label, unit or text changed", "изменена подпись, единица или текст"),
    "format": Text("a format changes what the cell seems to hold", "формат искажает содержимое ячейки"),
    "stray": Text("typed into a cell that must be empty", "заполнена ячейка, которая должна быть пустой"),
    "hidden": Text("hidden", "скрыто"),
    "drawn_over": Text("covered by a drawing", "закрыто рисунком"),
    "covered": Text("covered by a merged cell", "закрыто объединённой ячейкой"),
    "row": Text("row deleted", "строка удалена"),
    "column": Text("column deleted", "столбец удалён"),
    "inserted": Text(
        "column inserted inside a range that formulas read",
        "столбец вставлен в диапазон, который читают формулы",
    ),
    "sheet": Text("sheet deleted", "лист удалён"),
    "name": Text("defined name moved, shadowed or deleted", "имя перенесено, перекрыто или удалено"),
    "input": Text("input cannot be used", "недопустимое исходное значение"),
    "refused": Text("`rumodel run` refuses the inputs", "`rumodel run` не принимает исходные данные"),
    "date_system": Text("date system changed", "изменена система дат"),
    "setting": Text("calculation setting changed", "изменён режим вычислений"),
    "stale": Text("saved result is stale or forged", "сохранённый результат устарел или подменён"),
    "result": Text("result is not the engine's", "результат расходится с расчётом rumodel"),
    "record": Text("the workbook's record changed", "изменена запись книги"),
    "outdated": Text("the simulation is out of date", "результаты испытаний устарели"),
}
# These leave every value as it was.
COSMETIC = ("label", "format", "hidden", "drawn_over")
_OF_A_RANGE = ("format", "hidden", "covered")  # two neighbours are one change already
_FEWEST_IN_A_RUN = 3
_FLOOD = 20


@dataclass(frozen=True)
class Fault:
    """`role` is the cell's in the blueprint. `others` are further cells of the same change."""

    kind: str
    where: Location
    expected: Any = None
    found: Any = None
    line: str | None = None
    year: int | None = None
    role: str = ""
    others: tuple[Fault, ...] = ()

    @property
    def drives_model(self) -> bool:
        return self.role in (OWN, FIXED) and self.line is not None

    @property
    def shows_model(self) -> bool:
        """As against a cell of a scenario's or the spider's workings."""
        return self.role in (OWN, COPY)

    @property
    def cells(self) -> tuple[Fault, ...]:
        return self, *self.others


def merged(faults: list[Fault]) -> Fault:
    first, *rest = (cell for fault in faults for cell in fault.cells)
    return replace(first, others=tuple(replace(cell, others=()) for cell in rest))


def by_change(faults: list[Fault], cells: int) -> list[Fault]:
    """One sheet's faults, with a pasted block, a swap of two labels or a remade sheet as one each."""
    found = sorted(_with_swaps(list(_runs(faults))), key=lambda fault: fault.where)
    if len(found) > _FLOOD and 3 * len(faults) > cells:
        usual = Counter(fault.kind for fault in faults).most_common(1)[0][0]
        return [merged(sorted(found, key=lambda fault: fault.kind != usual))]
    return found


def _runs(faults: list[Fault]) -> Iterator[Fault]:
    """Neighbours of one kind: along rows, then those runs down the sheet."""
    across: list[Fault] = []
    ordered = sorted(faults, key=lambda fault: fault.where)
    for _, run in groupby(
        enumerate(ordered), lambda pair: (pair[1].kind, pair[1].where.row, pair[1].where.column - pair[0])
    ):
        cells = [fault for _, fault in run]
        across += [merged(cells)] if len(cells) >= _FEWEST_IN_A_RUN or cells[0].kind in _OF_A_RANGE else cells
    across.sort(key=lambda fault: (fault.where.column, fault.where.row))
    for _, run in groupby(
        enumerate(across), lambda pair: (pair[1].kind, pair[1].where.column, pair[1].where.row - pair[0])
    ):
        block = [fault for _, fault in run]
        yield from [merged(block)] if len(block) >= _FEWEST_IN_A_RUN or block[0].others else block


def _with_swaps(faults: list[Fault]) -> Iterator[Fault]:
    waiting: dict[tuple[str, str], Fault] = {}
    for fault in faults:
        if fault.kind == "label" and (partner := waiting.pop((str(fault.found), str(fault.expected)), None)):
            yield merged([partner, fault])
        elif (
            fault.kind != "label"
            or waiting.setdefault((str(fault.expected), str(fault.found)), fault) is not fault
        ):
            yield fault
    yield from waiting.values()
