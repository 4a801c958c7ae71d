"""Which line a cell belongs to, and in what unit it is typed."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from rumodel.appraisal.result import Result
from rumodel.auditing.line_names import find_scheme, is_scheme_assumed, lines_called, no_such_line
from rumodel.auditing.statement.columns import FIGURE
from rumodel.auditing.statement.expected import PAYMENT, PENALTY, PRICE, VAT_RATE, VOLUME, vat_on
from rumodel.auditing.statement.inputs import Entry, Naming, Statement, left_out, not_in_model
from rumodel.auditing.statement.vocabulary import (
    IGNORE,
    Meaning,
    Product,
    Quantity,
    meaning_of,
    names_a_line,
    names_and_units,
    product_in,
    split_vat,
    unit_ending,
    what_is,
)
from rumodel.core.errors import InputError, quoted
from rumodel.core.language import Text
from rumodel.core.messages import Message
from rumodel.core.units import RUB, Unit
from rumodel.formula import Line
from rumodel.model import market, operations
from rumodel.model.scheme import Scheme
from rumodel.model.stages import INDICATOR_TRAITS
from rumodel.readers.units import Measure, parse_measure

SALES: dict[Product, dict[Quantity, Line]] = {
    "capacity": {"amount": PAYMENT, "price": PRICE, "volume": VOLUME},
    "electricity": {
        "amount": operations.electricity_revenue,
        "price": market.electricity_price,
        "volume": operations.generation,
    },
    "penalty": {"amount": PENALTY},
}
_AMOUNTS = {sale["amount"] for sale in SALES.values()}
_LEFT_OUT = left_out(Text("it is left out by an option.", "исключено параметром."))
_HARMLESS_MARKS = {"year", "fraction", "vat", "net", "label"}


class NotInModelError(Exception):
    """A name, line or year that the model lacks. With no `finding`, it is a name that is not known."""

    def __init__(self, name: str, finding: str = "") -> None:
        self.name, self.finding = name, finding

    @property
    def message(self) -> Message:
        if isinstance(self.finding, Message):
            return self.finding
        # A search for like names is slow, so it is made on demand.
        return not_in_model(self.finding) if self.finding else what_is(self.name, no_such_line(self.name))


class LineAndUnit(NamedTuple):
    line: Line
    unit: str
    includes_vat: bool
    is_billed: bool = False  # in a register, and not in a forecast


class LineFinder:
    """Remembers its answers, since a register asks the same in every row."""

    def __init__(self, statement: Statement, result: Result, scheme: Scheme) -> None:
        self.statement, self.result, self.scheme = statement, result, scheme
        self.assumed_schemes: dict[str, None] = {}  # names of lines
        self.is_product_assumed = False
        self._known: dict[tuple[Naming, str, bool], LineAndUnit | InputError | NotInModelError] = {}
        layout = statement.layout
        self._volume_units = [unit_ending(column.caption) for column in layout.holding("volume")]
        self.is_register = layout.is_register

    def __call__(self, entry: Entry) -> LineAndUnit:
        key = (
            entry.naming,
            entry.typed.unit if entry.typed else "",
            bool(entry.period or entry.label or entry.adds),
        )
        if key not in self._known:
            try:
                self._known[key] = self._find(*key, column=entry.column)
            except (InputError, NotInModelError) as error:
                self._known[key] = error
        found = self._known[key]
        if isinstance(found, Exception):
            raise found.with_traceback(None)
        return found

    def notes(self) -> Iterator[Message]:
        if self.assumed_schemes:
            taken = Text(
                "No scheme is named, so these were taken: {}.", "Схема не указана, поэтому взяты: {}."
            )
            yield Message("scheme_assumed", taken.format(", ".join(self.assumed_schemes)), severity="reading")
        if self.is_product_assumed:
            assumed = Text(
                "The file does not say what is sold, so its amounts are taken for capacity payments.",
                "В файле не сказано, что продано, поэтому суммы приняты за плату за мощность.",
            )
            yield Message("product_assumed", assumed, severity="reading")

    def _find(self, naming: Naming, unit_in_cell: str, is_dated: bool, column: int) -> LineAndUnit:
        meaning = meaning_of(naming.heading)
        is_about_its_row = not naming.heading or (
            meaning and meaning.quantity == "amount" and not meaning.product
        )
        names = naming.names if is_about_its_row else (naming.heading,)
        # Beside a volume, the column of units is the volume's.
        unit = unit_in_cell or ("" if self._volume_units else naming.unit)
        for name in names:
            if name == IGNORE:
                raise NotInModelError(name, _LEFT_OUT)
            named = meaning_of(name)
            if reading := self._named_line(name, naming, unit, is_dated, bool(named)):
                return reading
            if not named and is_about_its_row and self.is_register and product_in(name):
                named = Meaning("amount", product_in(name), "")
            if named and (is_dated or not is_about_its_row):
                return self._part_of_sale(named, name, naming, unit, () if is_about_its_row else naming.names)
        if names:
            raise NotInModelError(
                names[0] if is_about_its_row else self.statement.layout.columns[column].name
            )
        if self.statement.layout.has_names:
            raise NotInModelError(
                "", Text("the figure has no line's name.", "у числа нет названия показателя.")
            )
        return self._part_of_sale(Meaning("amount", None, ""), "", naming, unit, ())

    def _named_line(
        self, name: str, naming: Naming, unit: str, is_dated: bool, has_meaning: bool
    ) -> LineAndUnit | None:
        scheme = find_scheme(naming.scheme) if naming.scheme else self.scheme
        for spelling, unit_in_name in names_and_units(name):
            lines = [line for line in lines_called(spelling, scheme) if line.name in self.result.model]
            if has_meaning and is_dated and self.is_register:
                lines = [line for line in lines if line.yearly]  # "Capacity, MW" is then each row's volume
            if not lines:
                continue
            if self._lacks_its_loan(lines[0]):
                only = Text(
                    "{} exists only in a project with a [debt] section.",
                    "{} есть только в проекте с разделом [debt].",
                )
                raise NotInModelError(name, only.format(lines[0].name))
            own_unit = unit or unit_in_name
            if lines[0] is PRICE:
                own_unit = self._price_unit(own_unit, naming)
            line = min(_fitting(lines, own_unit), key=lambda line: line.yearly != is_dated)
            if is_scheme_assumed(spelling, line) and not naming.scheme:
                self.assumed_schemes[line.name] = None
            return self._reading(line, own_unit, name, naming)
        return None

    def _lacks_its_loan(self, line: Line) -> bool:
        name = line.name.partition(".")[2]
        needs_loan = name == "dscr" or (name in INDICATOR_TRAITS and INDICATOR_TRAITS[name].needs == "loan")
        return needs_loan and not self.result.has_debt and bool(np.isnan(self.result.values[line]).all())

    def _part_of_sale(
        self, meaning: Meaning, name: str, naming: Naming, unit: str, items: tuple[str, ...]
    ) -> LineAndUnit:
        """`items` are the row's names, where the heading only says "VAT" or "Volume"."""
        unit = unit or meaning.unit
        if meaning.quantity == "volume":
            unit = re.sub(r"\b(в )?мес\w*|\bmonths?\b", "", unit or naming.unit)  # "MW-months"
        if meaning.quantity == "vat_rate":
            return LineAndUnit(VAT_RATE, unit or "%", False)
        sale = self._sale(meaning.product or _product_of_unit(unit), items, naming)
        if meaning.quantity == "vat":
            return self._reading(vat_on(sale["amount"]), unit, "", naming)._replace(includes_vat=False)
        if meaning.quantity not in sale:
            problem = Text("the model has no price or volume for {}.", "в модели нет цены и объёма для {}.")
            raise NotInModelError(name, problem.format(sale["amount"].name))
        if meaning.quantity == "price":
            unit = self._price_unit(unit, naming)
        lines = list(sale.values()) if meaning.quantity == "amount" else [sale[meaning.quantity]]
        return self._reading(_fitting(lines, unit)[0], unit, name, naming)

    def _sale(self, product: Product | None, items: tuple[str, ...], naming: Naming) -> dict[Quantity, Line]:
        """The lines of what a row sells."""
        for item in items:
            named = self._named_line(item, naming, "", True, False)
            if named and named.line.unit is RUB:
                whole = (sale for sale in SALES.values() if sale["amount"] is named.line)
                return next(whole, {"amount": named.line})
            if product_in(item):
                return SALES[product_in(item) or "capacity"]
        if IGNORE in items:
            raise NotInModelError(IGNORE, _LEFT_OUT)
        headings = [column.caption for column in self.statement.layout.of(FIGURE)]
        if items and not product and not any(map(names_a_line, headings)):
            raise NotInModelError(items[0])
        by_heading = [product_in(heading) or _product_of_unit(unit_ending(heading)) for heading in headings]
        said = [product, _product_of_unit(naming.unit), *sorted(filter(None, by_heading))]
        product = next(filter(None, said), product_in(self.statement.title))
        self.is_product_assumed |= product is None
        return SALES[product or "capacity"]

    def _price_unit(self, unit: str, naming: Naming) -> str:
        """A price in thousand rubles is per the unit of the volume. In plain rubles, its size tells."""
        measure = parse_measure(unit)
        if not self._volume_units or measure is None or measure.kinds - {"money"}:
            return unit
        volume_unit = self._volume_units[0] or naming.unit
        return f"{unit} per {volume_unit}" if measure.multiple != 1 and _product_of_unit(volume_unit) else ""

    def _reading(self, line: Line, unit: str, name: str, naming: Naming) -> LineAndUnit:
        """A unit of money at the end of a heading or the title holds for the lines that it fits, as do words on VAT."""
        layout, title = self.statement.layout, self.statement.title
        beside = layout.holding("amount") if layout.runs_across else []
        captions = [naming.heading, *(column.caption for column in (*beside, *layout.of("line")))]
        _fitting([PAYMENT], naming.currency)  # refuses another currency
        captions.append(naming.currency)
        says_vat = [unit, name, "" if self._volume_units else naming.unit]
        unit = split_vat(unit)[0]
        for caption in (*captions, title):
            common = unit_ending(caption)
            measure = parse_measure(common)
            is_taken = not unit and measure is not None and "money" in measure.kinds and _fits(common, line)
            unit = common if is_taken else unit
            if is_taken or line in _AMOUNTS:
                says_vat.append(caption)
        bases = (split_vat(text)[1] for text in says_vat)
        includes_vat = next((basis for basis in bases if basis is not None), False)
        return LineAndUnit(line, unit, includes_vat, self.is_register)


def _product_of_unit(unit: str) -> Product | None:
    measure = parse_measure(split_vat(unit)[0])
    kinds = measure.kinds if measure else frozenset()
    return "electricity" if "energy" in kinds else "capacity" if "power" in kinds else None


def _fits(unit: str, line: Line) -> bool:
    measure = parse_measure(split_vat(unit)[0])
    return measure is not None and conversion(measure, line.unit) is not None


def _fitting(lines: list[Line], unit: str) -> list[Line]:
    fitting = [line for line in lines if _fits(unit, line)]
    if not fitting:
        raise InputError(
            Text(
                "{} is in {}, and the unit {} cannot be turned into that",
                "{} измеряется в «{}», и единицу {} нельзя к этому привести",
            ).format(lines[0].name, lines[0].unit.label, quoted(unit))
        )
    return fitting


def takes_percent(line: Line) -> bool:
    return _fits("%", line)


def conversion(typed: Measure, unit: Unit) -> float | None:
    """What turns a figure in the typed unit into the line's own; None if they measure different things."""
    own = parse_measure(unit.label)
    assert own is not None, unit
    if "foreign" in typed.marks:
        return None
    if typed.marks & {"percent", "bp"}:
        return None if own.kinds or "year" in own.marks else typed.size
    if typed.kinds != own.kinds and (typed.kinds or typed.marks - own.marks - _HARMLESS_MARKS):
        return None
    if not typed.kinds:
        return typed.size
    scale = typed.size / own.size
    if "month" in typed.marks and "month" not in own.marks:
        return scale * 12 if "year" in own.marks or unit.flow else None
    return scale / 12 if "year" in typed.marks - {"month"} and "month" in own.marks - typed.marks else scale
