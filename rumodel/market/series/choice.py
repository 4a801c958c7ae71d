"""Choosing the wanted series among those in a file, or refusing with the candidates."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterator

from rumodel.core.errors import InputError, nearest, quoted
from rumodel.core.language import Text, join
from rumodel.market.series import vocabulary
from rumodel.market.series.candidates import Candidate
from rumodel.market.series.cpi import basis_named
from rumodel.market.series.kinds import BASE_RATE, INFLATION, KEY_RATE, PRICE, Kind
from rumodel.market.series.options import ReadOptions
from rumodel.market.series.remarks import Remarks
from rumodel.market.series.survey_rounds import in_latest_round
from rumodel.tables.grid import folded

_WANTED_MATURITY = 10
_MOST_LISTED = 12
_NAMED, _GENERIC, _UNNAMED, _OTHER = 3, 2, 1, 0


def choose(found: list[Candidate], kind: Kind, options: ReadOptions, remarks: Remarks) -> list[Candidate]:
    """The one series that is meant; in several parts if it runs on from sheet to sheet."""
    zones = zones_of(found)
    left = called(found, options.column) if options.column else likeliest(found, kind)
    if kind is PRICE and options.zone:
        left = in_zone(left, zones, options, remarks)
    if options.scenario:
        left = _in_scenario(left, options.scenario)
    if len(left) > 1 and options.column:
        left = likeliest(left, kind, strict=False)
    left = in_latest_round(left, options.date_format, remarks)
    for test, reason in _preferences(kind, left):
        if 0 < len(preferred := list(filter(test, left))) < len(left):
            left = preferred
            remarks.note(reason)
    if len(parts := _parts(left, found, kind, zones)) > 1:
        left = parts
    elif len(left) > 1:
        raise InputError(_several(left, kind, zones))
    _warn_of_substitutes(left[0], kind, remarks)
    return left


def _parts(
    left: list[Candidate], found: list[Candidate], kind: Kind, zones: dict[Candidate, int | None]
) -> list[Candidate]:
    """The same heading on other sheets, or sheets of one plainly headed series, if their dates run on."""
    first, tables = left[0], Counter(id(one.panel) for one in found)
    alike = [one for one in found if _identity(one, zones) == _identity(first, zones)]

    def is_plain(one: Candidate) -> bool:
        fits = zones[one] in (None, zones[first]) and _maturity(one) in (None, _maturity(first))
        is_other = one.scenario or _rank(one, kind) == _OTHER or _other_bases(one, kind)
        return fits and not is_other

    def are_apart(one: Candidate, other: Candidate) -> bool:
        return one is other or _span(one)[1] < _span(other)[0] or _span(other)[1] < _span(one)[0]

    plain = [one for one in found if tables[id(one.panel)] == 1 and one not in alike and is_plain(one)]
    parts = [*alike, *(one for one in plain if all(are_apart(one, other) for other in (*alike, *plain)))]
    return parts if set(left) <= set(parts) and run_on(parts) else []


def _span(one: Candidate) -> tuple[int, int]:
    months = one.panel.dates.months[one.at][one.panel.dates.found[one.at]]
    return months.min(), months.max()


def _identity(one: Candidate, zones: dict[Candidate, int | None]) -> tuple[object, ...]:
    return re.sub(r"\b(19|20)\d\d\b", "", one.words), one.scenario, zones[one]


def run_on(parts: list[Candidate]) -> bool:
    """Whether each lies in a table of its own, and starts or ends at another time than the rest."""
    return len({id(one.panel) for one in parts}) == len(set(map(_span, parts))) == len(parts)


def _in_scenario(left: list[Candidate], name: str) -> list[Candidate]:
    """A series that is the same in every scenario names none."""
    if not any(one.scenario for one in left):
        return left
    matching = [one for one in left if one.scenario == folded(name)] or [
        one for one in left if folded(name) in f"{one.scenario} {one.words}"
    ]
    if not matching:
        raise InputError(
            Text("no scenario {}. Found: {}", "нет сценария {}. Найдены: {}").format(
                quoted(name), _scenarios(left)
            )
        )
    return matching


def _scenarios(found: list[Candidate]) -> str:
    return ", ".join(dict.fromkeys(quoted(one.scenario) for one in found if one.scenario))


def is_named(found: list[Candidate], kind: Kind) -> bool:
    """Whether some series says plainly that it is of this kind."""
    return any(_rank(one, kind) == _NAMED for one in found)


def zones_of(found: list[Candidate]) -> dict[Candidate, int | None]:
    siberia = any(vocabulary.zone_named(one.words) == 2 for one in found)
    return {
        one: vocabulary.zone_named(one.words, siberia)
        or vocabulary.zone_named(folded(one.panel.grid.sheet))
        or vocabulary.zone_named(one.context)
        for one in found
    }


def in_zone(
    left: list[Candidate], zones: dict[Candidate, int | None], options: ReadOptions, remarks: Remarks
) -> list[Candidate]:
    if matching := [one for one in left if zones[one] == options.zone]:
        return matching
    if unzoned := [one for one in left if zones[one] is None]:
        remarks.note(
            Text(
                "the file does not say that these prices are for zone {}",
                "в файле не указано, что эти цены относятся к зоне {}",
            ).format(options.zone)
        )
        return unzoned
    wrong_zone = Text(
        "zone {} is asked for, but {} is for the other zone", "запрошена зона {}, но {} относится к другой"
    ).format(options.zone, _name(left[0]))
    if not options.column or left[0].keys:
        raise InputError(wrong_zone)
    remarks.warn(wrong_zone)
    return left


def called(found: list[Candidate], name: str) -> list[Candidate]:
    """By its whole heading, a part of it, a maturity, a column letter, or words within the heading."""
    wanted = folded(name)
    maturity = vocabulary.maturity_named(wanted)
    tests: list[Callable[[Candidate], bool]] = [
        lambda one: wanted in (one.words, one.column.words),
        lambda one: wanted in map(folded, (*one.column.heading, *(value for _, value in one.keys))),
        lambda one: maturity is not None and len(wanted) < 10 and _maturity(one) == maturity,
        lambda one: name.upper() == one.position,
        lambda one: bool(re.search(rf"(?<!\w){re.escape(wanted)}(?![\d.])", one.words)),
    ]
    for test in tests:
        if matching := list(filter(test, found)):
            return matching
    close = nearest(wanted, {one.words for one in found[:500]}, _MOST_LISTED)
    shown = [one for one in found if one.words in close] if close and len(found) > _MOST_LISTED else found
    raise InputError(
        Text("no column {} with numbers. Found: {}", "нет столбца {} с числами. Найдены: {}").format(
            quoted(name), listed(shown)
        )
    )


def likeliest(found: list[Candidate], kind: Kind, *, strict: bool = True) -> list[Candidate]:
    ranks = [(_rank(one, kind), vocabulary.kind_named(one.context) is kind) for one in found]
    best = max(ranks)
    if best[0] == _OTHER and strict:
        raise InputError(
            Text(
                "no column looks like {}. Check --kind, or choose one with --column: {}",
                "ни один столбец не похож на {}. Проверьте --kind или выберите столбец параметром --column: {}",
            ).format(Text("'{}'", "«{}»").format(kind.label), listed(found))
        )
    return [one for one, rank in zip(found, ranks, strict=True) if rank == best]


def _rank(candidate: Candidate, kind: Kind) -> int:
    words = candidate.words
    named = vocabulary.kind_named(words)
    priced_per_unit = named is PRICE and re.search("руб|rub|₽|^price|^цена|индекс", words)
    if vocabulary.NOT_THE_SERIES[kind].search(words) or (
        vocabulary.VOLUME.search(words) and not priced_per_unit
    ):
        return _OTHER
    if kind is KEY_RATE and vocabulary.KEY_RATE_WORDS.search(words):
        return _NAMED
    if kind is INFLATION and vocabulary.ALL_ITEMS.search(words) and named in (None, kind):
        return _NAMED
    if named is kind or (kind is BASE_RATE and named is None and _maturity(candidate)):
        return _NAMED
    if kind is PRICE and vocabulary.BUYERS_PRICE.search(words):
        return _GENERIC
    if kind is INFLATION and named is None and basis_named(words):
        return _GENERIC
    quoted_as_price = (
        kind in (BASE_RATE, KEY_RATE) and named is PRICE and not re.search("wh|вт|рсв|electric|электр", words)
    )
    if named and not quoted_as_price and not (kind is INFLATION and re.search("index|индекс", words)):
        return _OTHER
    if vocabulary.kind_named(candidate.context) not in (None, kind, PRICE):
        return _OTHER
    return _GENERIC if vocabulary.GENERIC.search(words) else _UNNAMED


def _maturity(candidate: Candidate) -> float | None:
    parts = (candidate.words, *(folded(value) for _, value in candidate.keys))
    return next(filter(None, map(vocabulary.maturity_named, parts)), None)


def _preferences(kind: Kind, left: list[Candidate]) -> Iterator[tuple[Callable[[Candidate], bool], Text]]:
    """What settles a choice without the user, and how to tell them."""
    reason = Text(
        "the column named as in rumodel's results is taken", "выбран столбец с именем из результатов rumodel"
    )
    yield lambda one: one.column.heading == (kind.key,), reason
    if kind is not PRICE:
        reason = Text("of the countries or regions, Russia is taken", "из стран и регионов выбрана Россия")
        yield lambda one: bool(vocabulary.RUSSIA.search(one.words)), reason
    reason = Text("of the survey's statistics, the median is taken", "из показателей опроса выбрана медиана")
    yield lambda one: bool(re.search(r"\bmedian\b|медиана", one.words)), reason
    if kind is BASE_RATE:
        reason = Text("of the maturities, 10 years is taken", "из сроков выбран 10 лет")
        yield lambda one: _maturity(one) == _WANTED_MATURITY, reason
    if kind is KEY_RATE:
        reason = Text("of the bases, the year's mean is taken", "из способов расчёта выбрано среднее за год")
        yield lambda one: not _other_bases(one, kind), reason
    if kind is INFLATION:
        reason = Text(
            "of the bases, December on December is taken", "из способов расчёта выбран декабрь к декабрю"
        )
        yield lambda one: not _other_bases(one, kind), reason
        reason = Text("the index for all items is taken", "выбран индекс по всем товарам и услугам")
        yield lambda one: not _is_part_of_basket(one), reason
        reason = Text(
            "of the index and its change, the change is taken", "из индекса и его прироста выбран прирост"
        )
        yield (
            lambda one: bool(re.search("percent(age)? change", one.words)) and not basis_named(one.words),
            reason,
        )
    if kind is INFLATION and all(basis_named(one.words) for one in left):
        reason = Text(
            "of the forms of the index, the fullest is taken", "из видов индекса выбран самый подробный"
        )
        yield lambda one: basis_named(one.words) == "mom", reason
        yield lambda one: basis_named(one.words) in ("level", "ytd"), reason
        yield lambda one: basis_named(one.words) == "yoy", reason


def _is_part_of_basket(candidate: Candidate) -> bool:
    return bool(vocabulary.PART_OF_THE_BASKET.search(f"{candidate.words}; {candidate.context}"))


def _other_bases(one: Candidate, kind: Kind) -> list[Text]:
    """By its own heading; by the title too, unless the heading names the model's basis."""
    said = one.words if vocabulary.OWN_BASIS[kind].search(one.words) else f"{one.words}; {one.context}"
    return [label for words, label in vocabulary.BASES[kind][1] if re.search(words, said)]


def _warn_of_substitutes(chosen: Candidate, kind: Kind, remarks: Remarks) -> None:
    if others := _other_bases(chosen, kind):
        remarks.warn(
            Text(
                "{} states another basis ({}) and is used as it stands, but the model takes {}",
                "у ряда {} другая основа ({}); он взят как есть, хотя модели нужно: {}",
            ).format(_name(chosen), join("; ", others), vocabulary.BASES[kind][0])
        )
    maturity = _maturity(chosen) or _WANTED_MATURITY
    if kind is BASE_RATE and (vocabulary.KEY_RATE_WORDS.search(chosen.words) or maturity < 7):
        remarks.warn(
            Text(
                "{} is a short-term rate, while the rules use the yield of long government bonds",
                "{} — краткосрочная ставка, а в правилах используется доходность ДГО",
            ).format(_name(chosen))
        )
    if kind is INFLATION and _is_part_of_basket(chosen):
        remarks.warn(
            Text(
                "this index seems to cover only part of the consumer basket",
                "похоже, этот индекс охватывает лишь часть потребительской корзины",
            )
        )


def _several(left: list[Candidate], kind: Kind, zones: dict[Candidate, int | None]) -> Text:
    if len({one.scenario for one in left} - {""}) > 1:
        return Text(
            "the table has several scenarios: {}. Choose one with --scenario",
            "в таблице несколько сценариев: {}. Выберите один через --scenario",
        ).format(_scenarios(left))
    ways = []
    if kind is PRICE and {1, 2} <= {zones[one] for one in left}:
        ways.append("--zone 1|2")
    if len({one.panel.grid.sheet for one in left}) > 1:
        ways.append("--sheet")
    if not ways or len({one.column.words for one in left}) > 1:
        ways.append("--column")
    return Text(
        "several series could be meant: {}. Choose with {}", "подходят несколько рядов: {}. Выберите через {}"
    ).format(listed(left), join(Text(" or ", " или "), ways))


def _name(candidate: Candidate) -> str:
    return f"'{candidate.label[:120]}'" if candidate.label else candidate.position


def listed(found: list[Candidate]) -> Text:
    with_sheets = len({one.panel.grid.sheet for one in found}) > 1
    labels = [(one.panel.grid.sheet, one.label) for one in found[:_MOST_LISTED]]
    names = [
        _name(one)
        + (f" ({one.position})" if one.label and labels.count(label) > 1 else "")
        + (Text(" on sheet {}", " на листе {}").format(quoted(label[0])) if with_sheets else "")
        for one, label in zip(found, labels, strict=False)
    ]
    if len(found) > _MOST_LISTED:
        names.append(Text("and {} more", "и ещё {}").format(len(found) - _MOST_LISTED))
    return join("; ", names)
