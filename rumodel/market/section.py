"""The [market] section of a project file: the forms that each key may take."""

from __future__ import annotations

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from os import PathLike
from typing import Annotated, Any, Protocol, Self, runtime_checkable

from pydantic import model_validator

from rumodel.core.declaration import Declaration
from rumodel.core.errors import InputError, options_under
from rumodel.core.fields import ByYear, Choice, Parser, Range, Section, Switch, normal_key
from rumodel.core.language import Text
from rumodel.core.messages import Message, Option
from rumodel.core.units import FACTOR, FLAG, RATE, RUB_PER_KWH, Unit
from rumodel.market.series.kinds import BASE_RATE, INFLATION, KEY_RATE, PRICE, Kind
from rumodel.market.series.options import METHOD, ForecastOptions, MonthOrYear, ReadOptions, Zone
from rumodel.readers.frames import SeriesByYear, is_in_memory
from rumodel.readers.in_settings import with_frames_copied
from rumodel.readers.options import FileName, Name, Names

LONG_RUN_INFLATION = 0.04  # the Bank of Russia's target
TABLE_OPTIONS = (
    "sheet",
    "scenario",
    "date_format",
    "dates",
    "encoding",
    "separator",
)  # for all of market.file
RECORDED_RATES = ("inflation", "base_rate", "key_rate")  # whose recorded past a file does not replace


class _PriceRange(Range):
    def parse(self, given: Any) -> float:
        if isinstance(given, int | float) and self.high < given <= 1000 * self.high:
            raise InputError(
                Text(
                    "prices are in rub/kWh: for {0} rub/MWh write {1}",
                    "цены задаются в руб./кВт·ч: вместо {0} руб./МВт·ч напишите {1}",
                ).format(f"{given:g}", f"{given / 1000:g}")
            )
        return super().parse(given)


PRICE_RANGE = _PriceRange(0, 100)
INFLATION_RANGE = Range(-0.5, 1, rate=True, below_high=True)
BASE_RATE_RANGE = Range(-0.05, 1, rate=True, below_high=True)
INDEX_RANGE = Range(0, 1e6, above_low=True)


@dataclass(frozen=True)
class _EveryYear(ByYear):
    """A by-year table with no year left out, where carrying on could hide a slip."""

    def parse(self, given: Any) -> float | dict[int, float]:
        table = super().parse(given)
        if isinstance(table, dict) and (gaps := sorted(set(range(min(table), max(table))) - set(table))):
            raise InputError(
                Text(
                    "year {} is missing: give every year from {} to {}. Only the last value carries on",
                    "пропущен {} год: задайте все годы с {} по {}. Продлевается только последнее значение",
                ).format(gaps[0], min(table), max(table))
            )
        return table


class MonthlyLine(Section):
    """alpha + beta × m, where m is 1 in the month `start`."""

    alpha: Annotated[float, Range(-1000, 1000)]
    beta: Annotated[float, Range(-10, 10)]
    start: Annotated[str, MonthOrYear()]


class SeriesFile(ReadOptions, ForecastOptions):
    file: Annotated[str | list[str], Names()]


class SupplyPoint(ReadOptions):
    """Eq. 9: hourly nodal prices in `file`, weighted by production, and grown with the price of fuel."""

    file: Annotated[str, FileName()]
    fuel_growth: Annotated[float | dict[int, float], _EveryYear(INFLATION_RANGE)]
    volume_column: Annotated[str, Name()] | None = None
    volume_file: Annotated[str, FileName()] | None = None


class Observed(Section):
    """A pandas Series by year, in the model's units. Unlike a typed table, it is followed by `market.forecast`."""

    observed: Annotated[dict[int, float], ByYear(Range(-1, 100))]


@runtime_checkable
class ReadSeries(Protocol):
    """The result of `read_series`, or of its `forecast()`."""

    def as_input(self, kind: Kind | None) -> Mapping[Any, Any]: ...


MarketInput = float | dict[int, float] | MonthlyLine | Observed | SeriesFile | SupplyPoint


def _is_file(given: object) -> bool:
    if is_in_memory(given) or isinstance(given, PathLike):
        return True
    return isinstance(given, str) and bool(re.search(r"\.[a-z]{3,4}$", given.strip(), re.IGNORECASE))


@dataclass(frozen=True)
class _Forms(Parser):
    """Tells the forms apart by their keys, so that an error speaks of the form that was meant."""

    each: Range
    kind: Kind | None
    forms: tuple[type[Section], ...] = (MonthlyLine, Observed, SeriesFile)

    def parse(self, given: Any) -> Any:
        if isinstance(given, self.forms):
            return given
        given = given.as_input(self.kind) if isinstance(given, ReadSeries) else with_frames_copied(given)
        if isinstance(given, SeriesByYear):
            given = {"observed": self._in_model_units(given, self.kind)} if self.kind else dict(given)
        names = given if isinstance(given, list) else [given]
        if names and all(map(_is_file, names)):
            given = {"file": given}
        keys = set(map(normal_key, given)) if isinstance(given, Mapping) else set()
        if not keys or any(key[:1].isdigit() for key in keys):
            return _EveryYear(self.each).parse(given)
        if not self.forms:
            raise InputError(
                Text(
                    "must be a number or a table by year. Give a file of index levels, or a line, "
                    "as market.inflation",
                    "нужно число или таблица по годам. Файл с уровнями индекса или тренд задайте "
                    "в market.inflation",
                )
            )
        form = max(self.forms, key=lambda form: len(keys & set(form.model_fields)))
        parsed = form.model_validate(given)
        if isinstance(parsed, Observed):
            ByYear(self.each).parse(parsed.observed)
        return parsed

    def _in_model_units(self, series: SeriesByYear, kind: Kind) -> Any:
        """A name that is more than one word may state a unit or a basis, so it is read as a file's heading is."""
        if re.fullmatch(r"[\w.]+", str(series.as_file.grid().cells[0, -1]) if series else "value"):
            with suppress(InputError):
                return ByYear(self.each).parse(series)
        from rumodel.market.series.result import MarketSeries  # slow to import

        with options_under(f"market.{kind.key}"):
            return (
                MarketSeries.read([series.as_file], kind, ReadOptions(column="B")).yearly.round(12).to_dict()
            )


def _series(key: str, label: Text, unit: Unit, if_blank: Text, **traits: Any) -> Declaration:
    return Declaration(
        label,
        unit,
        name=f"given_{key}",
        if_blank=if_blank,
        shape="yearly",
        first_year="timeline",
        **traits,
    )


_RECORDED = Text("The recorded figures, then a forecast", "Фактические данные, затем прогноз")


class MarketSection(Section):
    electricity_price: (
        Annotated[
            MarketInput,
            _Forms(PRICE_RANGE, PRICE),
            _series(
                "electricity_price",
                Text("Day-ahead price", "Цена РСВ"),
                RUB_PER_KWH,
                _RECORDED,
                multiplier="multipliers.electricity_price",
                kind="income",
            ),
        ]
        | None
    ) = None
    regulator_price: (
        Annotated[
            MarketInput,
            _Forms(PRICE_RANGE, PRICE, (MonthlyLine, Observed, SeriesFile, SupplyPoint)),
            _series(
                "regulator_price",
                Text("Regulator's price, if it differs", "Прогнозная цена РСВ, если отличается"),
                RUB_PER_KWH,
                Text("The day-ahead price", "Цена РСВ"),
            ),
        ]
        | None
    ) = None
    inflation: (
        Annotated[
            MarketInput,
            _Forms(INFLATION_RANGE, INFLATION),
            _series(
                "inflation",
                Text("Inflation, December on December", "Инфляция, декабрь к декабрю"),
                RATE,
                _RECORDED,
                replaces="market.price_index",
                multiplier="multipliers.inflation",
            ),
        ]
        | None
    ) = None
    price_index: (
        Annotated[
            MarketInput,
            _Forms(INDEX_RANGE, None, ()),
            _series(
                "price_index",
                Text("Price index, in place of inflation", "Индекс цен вместо инфляции"),
                FACTOR,
                Text("Compounded from inflation", "Рассчитывается по инфляции"),
                replaces="market.inflation",
            ),
        ]
        | None
    ) = None
    base_rate: (
        Annotated[
            MarketInput,
            _Forms(BASE_RATE_RANGE, BASE_RATE),
            _series(
                "base_rate",
                Text("Yield of long government bonds", "Средняя доходность ДГО"),
                RATE,
                _RECORDED,
                multiplier="multipliers.base_rate",
            ),
        ]
        | None
    ) = None
    key_rate: (
        Annotated[
            MarketInput,
            _Forms(BASE_RATE_RANGE, KEY_RATE, (Observed, SeriesFile)),
            _series(
                "key_rate",
                Text("Key rate, mean for the year", "Ключевая ставка, в среднем за год"),
                RATE,
                Text(
                    "The recorded figures; other years follow the base rate",
                    "Фактические данные; в другие годы следует за доходностью ДГО",
                ),
            ),
        ]
        | None
    ) = None
    zone: (
        Annotated[
            int,
            Zone(),
            Declaration(
                Text("Price zone", "Ценовая зона"),
                note=Text("1 for Europe and the Urals, 2 for Siberia", "1 — Европа и Урал, 2 — Сибирь"),
                if_left_out=Text("1, or the zone of the price file", "1 или зона из файла цен"),
            ),
        ]
        | None
    ) = None
    file: (
        Annotated[
            str,
            FileName(),
            Declaration(
                Text("Table of forecasts", "Таблица прогнозов"),
                note=Text(
                    "For every series that has no key of its own", "Для всех рядов, не заданных отдельно"
                ),
            ),
        ]
        | None
    ) = None
    sheet: (
        Annotated[str, Name(), Declaration(Text("Sheet of the table of forecasts", "Лист таблицы прогнозов"))]
        | None
    ) = None
    scenario: (
        Annotated[
            str,
            Name(),
            Declaration(Text("Scenario in the table of forecasts", "Сценарий в таблице прогнозов")),
        ]
        | None
    ) = None
    date_format: (
        Annotated[
            str,
            Name(),
            Declaration(Text("Dates in the table of forecasts", "Формат дат в таблице прогнозов")),
        ]
        | None
    ) = None
    dates: (
        Annotated[
            str,
            Name(),
            Declaration(Text("Column that dates the table of forecasts", "Столбец дат в таблице прогнозов")),
        ]
        | None
    ) = None
    encoding: (
        Annotated[
            str,
            Name(),
            Declaration(Text("Encoding of the table of forecasts", "Кодировка таблицы прогнозов")),
        ]
        | None
    ) = None
    separator: (
        Annotated[
            str,
            Name(),
            Declaration(Text("Separator in the table of forecasts", "Разделитель в таблице прогнозов")),
        ]
        | None
    ) = None
    forecast: (
        Annotated[
            str,
            METHOD,
            Declaration(
                Text(
                    "What follows a file, a Series or the recorded figures",
                    "Прогноз после файла, Series или фактических данных",
                ),
                if_left_out="`outlook`",
            ),
        ]
        | None
    ) = None
    past: (
        Annotated[
            str,
            Choice("recorded", "own"),
            Declaration(
                Text(
                    "Past rates: the recorded ones, or a file's own",
                    "Прошлые ставки: фактические или из файла",
                ),
                note="`recorded` or `own`. Typed figures, prices and provisional years are always your own",
                if_left_out="`recorded` with a valuation date, and otherwise `own`",
                in_scenarios="fixed",
            ),
        ]
        | None
    ) = None
    hold_last: Annotated[
        list[Annotated[str, Choice("electricity_price", "regulator_price", *RECORDED_RATES)]],
        Declaration(
            Text(
                "Series whose typed table holds its last value",
                "Ряды, последнее значение которых продлевается",
            ),
            note='A list such as `["base_rate"]`. Any other table is followed by the outlook',
            if_left_out="None",
            in_scenarios="fixed",
        ),
    ] = []  # noqa: RUF012 (pydantic copies a default)
    price_follows_inflation: Annotated[
        Switch,
        Declaration(
            Text("Prices follow a stress of inflation", "Цены следуют за стрессом инфляции"),
            FLAG,
            note=Text(
                "A multiplier or shock of inflation then moves both prices with the price index",
                "Множитель или шок инфляции тогда сдвигает обе цены вместе с индексом цен",
            ),
        ),
    ] = True
    long_run_inflation: Annotated[
        float,
        Range(-0.05, 0.5, rate=True),
        Declaration(
            Text("Long-run inflation", "Долгосрочная инфляция"),
            RATE,
            note=Text("By default the Bank of Russia's target", "По умолчанию цель Банка России"),
        ),
    ] = LONG_RUN_INFLATION
    long_run_base_rate: (
        Annotated[
            float,
            Range(-0.05, 0.6, rate=True),
            Declaration(
                Text("Long-run base rate", "Долгосрочная доходность ДГО"),
                RATE,
                if_blank=Text("Long-run inflation plus 4.5 points", "Долгосрочная инфляция плюс 4,5 п. п."),
            ),
        ]
        | None
    ) = None
    real_price_growth: Annotated[
        float,
        Range(-0.2, 0.2, rate=True),
        Declaration(Text("Real growth of the price", "Реальный рост цены"), RATE),
    ] = 0.0

    @model_validator(mode="before")
    @classmethod
    def _read_from_the_table(cls, given: Any) -> Any:
        """A series that has reading options but no file of its own is read from the table of forecasts."""
        if not isinstance(given, Mapping):
            return given
        own = {normal_key(key): value for key, value in given.items()}
        if own.get("file") is None:
            return given
        table = {key: own[key] for key in ("file", *TABLE_OPTIONS) if own.get(key) is not None}
        options = SeriesFile.model_fields.keys() - {"file"}
        completed = dict(given)
        for key, value in given.items():
            if isinstance(value, Mapping) and value and set(map(normal_key, value)) <= options:
                completed[key] = table | {normal_key(name): option for name, option in value.items()}
        return completed

    @model_validator(mode="after")
    def _one_measure_of_inflation(self) -> Self:
        if self.file is None and any(getattr(self, key) for key in TABLE_OPTIONS):
            finding = Text(
                "the options for reading a table of forecasts are given, but no table is",
                "заданы параметры чтения таблицы прогнозов, но не сама таблица",
            )
            option = Option("file", section="market", flag="")
            raise InputError(Message("no_market_table", finding, Text("Give {}", "Задайте {}"), [option]))
        if self.inflation is not None and self.price_index is not None:
            raise InputError(
                Text(
                    "give inflation or price_index, not both",
                    "задайте что-то одно: inflation или price_index",
                )
            )
        return self
