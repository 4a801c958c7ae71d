"""Which key of a project file a column's heading stands for."""

from __future__ import annotations

import difflib
import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import NamedTuple

from rumodel.core.errors import InputError, did_you_mean, quoted
from rumodel.core.language import Text
from rumodel.core.settings import sections_of
from rumodel.project.file import ProjectFile
from rumodel.studies.portfolio.inputs.measures import is_unit
from rumodel.tables import Table
from rumodel.tables.measures import words

NAME, TECHNOLOGY = "project.name", "project.technology"
BID, CAPEX = "project.bid_capex_rub_per_kw", "project.capex_rub_per_kw"
CAPACITY, COMMISSIONING = "project.capacity_mw", "project.commissioning_year"
ESSENTIAL = (CAPACITY, COMMISSIONING, CAPEX)

# Several of these may stand in one table; the one that comes first here names the row.
_NAMES = (
    "name|project name|название|название проекта|наименование|наименование проекта|наименование объекта|имя|"
    "project|проект|plant|plant name|site|объект|станция|площадка|"
    "bidder|участник|наименование участника|заявитель|company|компания|bid id|id|код"
)
_SPELLINGS = {
    NAME: _NAMES,
    TECHNOLOGY: "tech|type|технология|тип|вид|тип объекта|вид объекта|вид генерации|вид генерирующего объекта|"
    "вид виэ|тип виэ|тип генерации|тип станции|plant type|technology type",
    CAPACITY: "capacity|installed capacity|volume|size|мощность|установленная мощность|объем|"
    "объем мощности|объем установленной мощности|плановый объем установленной мощности|"
    "плановый объем|плановая мощность|nameplate capacity",
    "project.auction_year": "auction|tender year|год отбора|год конкурса|год аукциона|год опв|"
    "год конкурсного отбора",
    COMMISSIONING: "year|commissioning|cod|год|год ввода|год ввода в эксплуатацию|"
    "плановый год ввода|год начала поставки|год начала поставки мощности|"
    "плановый год начала поставки|плановый год начала поставки мощности|плановый год ввода в эксплуатацию|"
    "ввод|ввод в эксплуатацию|год пуска|год запуска|cod year|start year|year of commissioning|"
    "commissioning date|cod date|дата ввода|дата ввода в эксплуатацию|дата начала поставки|"
    "дата начала поставки мощности|плановая дата начала поставки мощности",
    CAPEX: "capex|actual capex|specific capex|unit capex|capital cost|capital costs|"
    "капзатраты|капитальные затраты|удельные капитальные затраты|"
    "удельные капзатраты|капвложения|капекс|фактические капитальные затраты",
    BID: "bid|bid capex|capex bid|bid price|заявка|цена заявки|заявленные капитальные затраты|заявленные капзатраты|"
    "капитальные затраты в заявке|плановые капитальные затраты|плановая величина капитальных затрат",
    "project.average_bid_capex_rub_per_kw": "average bid|average bid capex|средняя заявка|"
    "средние капитальные затраты в заявках",
    "project.capacity_factor": "cf|ncf|net capacity factor|load factor|киум|"
    "коэффициент использования установленной мощности",
    "project.degradation": "деградация|снижение выработки|снижение выработки за год",
    "project.opex_rub_per_kw_month": "opex|эксплуатационные затраты|удельные эксплуатационные затраты",
    "project.localization_met": "localisation met|local content met|локализация выполнена",
    "project.life_years": "life|lifetime|useful life|срок службы|срок эксплуатации",
    "project.capex_schedule": "график капитальных затрат",
    "finance.discount_rate": "wacc|ставка дисконтирования",
    "finance.cost_of_equity": "стоимость собственного капитала",
    "finance.profit_tax": "налог на прибыль|ставка налога на прибыль",
    "finance.property_tax": "налог на имущество|ставка налога на имущество",
    "finance.feed_in_premium": "premium|надбавка|надбавка к цене",
    "market.electricity_price": "цена электроэнергии|цена рсв",
    "market.inflation": "инфляция",
    "market.base_rate": "доходность дго",
    "project.commissioning_month": "месяц ввода",
    "project.delay_months": "delay|задержка|задержка ввода",
    "valuation.date": "дата оценки",
    "debt.amount_rub": "loan|loan amount|сумма кредита",
    "market.zone": "price zone|зона|ценовая зона",
    "debt.share": "доля кредита|доля долга",
    "debt.rate": "interest rate|ставка по кредиту|процентная ставка",
    "debt.margin": "маржа",
    "debt.target_dscr": "целевой dscr",
    "debt.tenor_years": "tenor|срок погашения|срок кредита",
    "rules.capex_limit_rub_per_kw": "capex limit|предельные капитальные затраты",
    "rules.target_volume_mw": "target volume|целевой объем",
    "rules.required_localization": "целевая степень локализации",
}
_TOO_VAGUE_ALONE = (
    "share",
    "rate",
    "margin",
    "date",
    "fee",
    "penalty",
    "generation",
    "file",
    "sheet",
    "scenario",
    "forecast",
    "index",
    "spread",
    "last_year",
)
# A column such as "output" or "capacity price" is likelier a remark than a key of these sections.
_ONLY_IN_FULL = ("accounts", "actuals")
_AFTER_THE_KEY = {"multipliers": " multiplier", "shocks": " shock"}
_POWER_ALONE = (("mw",), ("мвт",))  # heads the capacity, if no column is named so
_ALIKE = 0.85  # a heading this close to a known one is a slip, not a column of remarks

Vocabulary = Mapping[tuple[str, ...], str]


class Heading(NamedTuple):
    column: int
    unit: Sequence[str]  # the words after the name


@cache
def project_keys() -> list[str]:
    sections = {
        name: section for name, section in sections_of(ProjectFile).items() if name not in ("risk", "grid")
    }
    keys = [f"{name}.{key}" for name, section in sections.items() for key in section.model_fields]
    return [key for key in keys if key not in ("rules.file", "market.file")]


def vocabulary(extra: Mapping[str, str]) -> Vocabulary:
    """The key for each spelling. `extra` adds keys, each with its spellings between bars."""
    known: dict[tuple[str, ...], str] = {}
    for spelling, key in _spellings(extra):
        known.setdefault(words(spelling), key)
    return known


def _spellings(extra: Mapping[str, str]) -> Iterator[tuple[str, str]]:
    for key, spellings in (_SPELLINGS | dict(extra)).items():
        yield from ((spelling, key) for spelling in spellings.split("|"))
    for key in project_keys():
        section, _, short = key.partition(".")
        yield key, key
        if short not in _TOO_VAGUE_ALONE and section not in _ONLY_IN_FULL:
            yield short + _AFTER_THE_KEY.get(section, ""), key


def match_headings(table: Table, known: Vocabulary) -> tuple[dict[str, Heading], list[str]]:
    """The column of each key, and the headings of the columns that stand for none."""
    found: dict[str, list[tuple[int, Heading]]] = {}
    order = list(known)
    for column, parts in enumerate(table.headings):
        # A heading of two rows may be a section over a key, or a group's title over a name.
        spelt = next(filter(None, (_split(", ".join(parts[top:]), known) for top in range(len(parts)))), None)
        if spelt:
            name, unit = spelt
            is_label = known[name] == BID and len(name) == 1 and not unit and _holds_labels(table, column)
            key, rank = (NAME, len(order)) if is_label else (known[name], order.index(name))
            found.setdefault(key, []).append((rank, Heading(column, unit)))
        else:
            _refuse_slip(table, table.header[column], known)
    for column, header in enumerate(table.header):
        if CAPACITY not in found and words(header) in _POWER_ALONE:
            found[CAPACITY] = [(0, Heading(column, words(header)))]
    for key, columns in found.items():
        if len(columns) > 1 and key != NAME:
            raise InputError(
                Text(
                    "{}: more than one column stands for {}: {}. Rename or remove all but one",
                    "{}: несколько столбцов означают {}: {}. Оставьте один, остальные переименуйте",
                ).format(table.name, key, ", ".join(quoted(table.header[one.column]) for _, one in columns))
            )
    chosen = {key: min(columns)[1] for key, columns in found.items()}
    used = {heading.column for heading in chosen.values()}
    return chosen, [header for column, header in enumerate(table.header) if column not in used]


def _split(heading: str, known: Vocabulary) -> tuple[tuple[str, ...], tuple[str, ...]] | None:
    """The longest known name that starts the heading, if only a unit or an aside follows it."""
    whole, before_aside = words(heading), words(re.split(r"[,(\[]", heading)[0])
    for length in range(min(len(whole), 10), 0, -1):
        name, rest = whole[:length], whole[length:]
        if name in known and (is_unit(rest) or name == before_aside):
            return name, rest
    return None


def _holds_labels(table: Table, column: int) -> bool:
    """Whether a column headed just "bid" names or numbers the bids, rather than giving their CAPEX."""
    cells = table.text(column)
    counted = [str(number) for number in range(1, len(cells) + 1)]
    return cells == counted or (not any(cell[:1].isdigit() for cell in cells) and any(cells))


def _refuse_slip(table: Table, heading: str, known: Vocabulary) -> None:
    names = {" ".join(name): key for name, key in known.items() if key != NAME}
    typed = " ".join(words(re.split(r"[,(\[]", heading)[0]))[:200]
    section, dot, _ = heading.lower().partition(".")
    if close := difflib.get_close_matches(typed, names, n=1, cutoff=_ALIKE):
        hint = did_you_mean(names[close[0]], [names[close[0]]])
    elif dot and section in sections_of(ProjectFile):
        hint = did_you_mean(heading, project_keys())
    else:
        return
    unknown = Text("{}: unknown column {}.", "{}: неизвестный столбец {}.").format(
        table.name, quoted(heading)
    )
    raise InputError(unknown + hint + Text(" Rename or remove it.", " Переименуйте или удалите его."))
