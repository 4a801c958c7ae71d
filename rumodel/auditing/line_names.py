"""Finding a line by what a user calls it: its name, its key in the project file, or a label."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache, lru_cache

from rumodel.core.errors import InputError, nearest, quoted, suggest
from rumodel.core.language import Text
from rumodel.formula import Input, Line, Model
from rumodel.model.scheme import CAPACITY, SCHEMES, Scheme
from rumodel.model.stages import model
from rumodel.readers import units
from rumodel.sheets.layout import result_name

_TRADE_NAMES = {
    "base_rate": ("ДГО",),
    "capacity_factor": ("КИУМ",),
    "capacity_price": ("цена мощности",),
    "capacity.support": (
        "capacity payment",
        "capacity revenue",
        "оплата мощности",
        "выручка от продажи мощности",
    ),
    "capex_rub_per_kw": ("CAPEX", "капитальные затраты"),
    "cash_flow": ("free cash flow", "FCF", "свободный денежный поток", "чистый денежный поток"),
    "debt_balance_rub": ("balance_rub",),
    "debt_repayment_rub": ("repayment_rub",),
    "electricity_price": ("цена на электроэнергию",),
    "capacity.late_penalty": ("penalty", "fine", "штраф"),
    "equity_cash_flow": ("денежный поток собственников",),
    "equity_irr": ("ВНД собственников",),
    "equity_npv": ("ЧДД собственников",),
    "expense_share": ("ДКЗ",),
    "lcoe": ("LCOE", "нормированная стоимость энергии"),
    "net_income": ("net income",),
    "regulator_price": ("прогнозная цена регулятора",),
    "generation": ("energy output", "выработка электроэнергии"),
    "opex": ("O&M", "operating costs", "operating expenses", "операционные расходы", "операционные затраты"),
    "price_property_tax": ("property tax", "налог на имущество"),
    "profit_tax": ("income tax", "corporate tax", "corporate income tax"),
    "operating_cash_flow": ("поток от текущей деятельности",),
    "reserve": ("debt service reserve", "DSRA"),
    "required_revenue": ("НВВ",),
}
_SCHEME_NAMES = {"capacity": ("ДПМ",), "premium": ("надбавка",)}


@lru_cache(maxsize=16_384)
def words(text: str) -> str:
    """The text as names are compared: letter case and punctuation make no difference."""
    return " ".join(units.words(text))


def lines_called(typed: str, scheme: Scheme = CAPACITY) -> list[Line]:
    """The lines that the text may mean, the likeliest first. A name without a scheme takes `scheme`."""
    found = _index().get(words(typed), [])
    if "." not in typed and words(typed) in _TRADE_NAMES["capacity.support"]:
        found = [
            model()["capacity.support"]
        ]  # "capacity revenue" is not the scheme's whole `capacity.revenue`
    return [line for line in found if scheme_of(line) in (None, scheme)] or found


def find_line(typed: str, within: Model, scheme: Scheme = CAPACITY) -> Line:
    found = [line for line in lines_called(typed, scheme) if line.name in within]
    if not found:
        raise InputError(no_such_line(typed))
    return found[0]


def scheme_called(typed: str) -> Scheme | None:
    return next((scheme for scheme in SCHEMES if words(typed) in map(words, _spellings_of(scheme))), None)


def find_scheme(typed: str) -> Scheme:
    if scheme := scheme_called(typed):
        return scheme
    raise InputError(
        Text(
            "the scheme must be capacity or premium, but is {}",
            "схема должна быть capacity или premium, а задано {}",
        ).format(quoted(typed))
    )


def scheme_of(line: Line) -> Scheme | None:
    return next((scheme for scheme in SCHEMES if line.name.startswith(scheme.name + ".")), None)


def is_scheme_assumed(typed: str, line: Line) -> bool:
    """Whether the text would equally have named the line under the other scheme."""
    schemes = {scheme_of(other) for other in _index().get(words(typed), [])}
    return scheme_of(line) is not None and schemes.issuperset(SCHEMES)


def no_such_line(typed: str) -> Text:
    if found := lines_called(typed):
        return Text(
            "{} is no line of this project: it belongs to another edition of the rules, or to the premium.",
            "строки {} в этом проекте нет: она относится к другой редакции правил или к надбавке.",
        ).format(found[0].name)
    unknown = Text("there is no line {}.", "показателя {} в модели нет.").format(quoted(typed))
    return unknown + suggested_lines(typed)


def suggested_lines(typed: str) -> Text:
    close = (_index()[spelling][0].name for spelling in nearest(words(typed), _index(), most=6))
    return suggest(list(dict.fromkeys(close))[:3])


@cache
def _index() -> dict[str, list[Line]]:
    index: dict[str, list[Line]] = {}
    # A line's result comes before a table that gives it by year under the same label.
    lines = sorted(
        model(), key=lambda line: isinstance(line, Input) and line.yearly and line.section != "market"
    )
    for spellings in (_own_name, _short_name, _labels, _keys):  # in order of preference
        for line in lines:
            for spelling in spellings(line):
                meant = index.setdefault(words(spelling), [])
                if line not in meant:
                    meant.append(line)
    return index


def _own_name(line: Line) -> Iterator[str]:
    yield line.name


def _short_name(line: Line) -> Iterator[str]:
    if scheme_of(line):
        yield from _with_scheme(line.name.partition(".")[2], line)


def _labels(line: Line) -> Iterator[str]:
    for label in (line.label, line.label.ru):
        # "Net present value (NPV)" goes by either half too.
        halves = re.fullmatch(r"(.+) \(([A-ZА-Я]+)\)", label)
        for spelling in (label, *(halves.groups() if halves else ())):
            yield from _with_scheme(spelling, line)


def _keys(line: Line) -> Iterator[str]:
    if isinstance(line, Input) and line.key:
        yield from (line.key, line.handle, f"in_{line.handle}")
    yield result_name(line)
    for name in dict.fromkeys((line.name, line.name.partition(".")[2] if scheme_of(line) else line.name)):
        for spelling in _TRADE_NAMES.get(name, ()):
            yield from _with_scheme(spelling, line)


def _with_scheme(spelling: str, line: Line) -> Iterator[str]:
    yield spelling
    if scheme := scheme_of(line):
        for name in _spellings_of(scheme):
            yield from (f"{name} {spelling}", f"{spelling} {name}")


def _spellings_of(scheme: Scheme) -> tuple[str, ...]:
    return scheme.name, scheme.label, scheme.label.ru, *_SCHEME_NAMES[scheme.name]
