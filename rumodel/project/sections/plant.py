"""[project] and [contract]: the plant and its bid."""

import math
from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import model_validator

from rumodel.core import units
from rumodel.core.declaration import Declaration
from rumodel.core.errors import InputError
from rumodel.core.fields import (
    SHARE,
    YEAR,
    ByYear,
    Choice,
    InYears,
    Parser,
    Range,
    Section,
    Switch,
    Words,
    by_year,
)
from rumodel.core.language import Text
from rumodel.market.series.options import ReadOptions
from rumodel.project.rules import TECHNOLOGIES
from rumodel.project.seasons import Seasons
from rumodel.project.sections.common import (
    CAPEX,
    CONTRACT,
    MONEY,
    OF_A_BID,
    OF_A_COST,
    OF_A_SIZE,
    OF_A_TECHNOLOGY,
    OF_AN_AUCTION,
    PLANT,
    TIMELINE,
    Yearly,
)
from rumodel.readers import is_in_memory
from rumodel.readers.options import Names

TECHNOLOGY = Choice(
    *TECHNOLOGIES,
    aliases={"вэс": "wind", "ветер": "wind", "сэс": "solar", "солнце": "solar", "pv": "solar"}
    | {"гэс": "hydro", "мгэс": "hydro", "small_hydro": "hydro"},
)
_LONGEST_SCHEDULE = 10


class _Schedule(Parser):
    each = SHARE

    def parse(self, given: Any) -> list[float] | dict[int, float]:
        longest = _LONGEST_SCHEDULE + 3 * isinstance(given, Mapping)
        if not isinstance(given, list | tuple | Mapping) or not 1 <= len(given) <= longest:
            raise InputError(
                Text(
                    "must be a list of 1 to {} shares, such as [0.05, 0.95], or a table by year",
                    "нужен список из долей, от 1 до {}, например [0.05, 0.95], или таблица по годам",
                ).format(_LONGEST_SCHEDULE)
            )
        shares = (
            by_year(given, self.each.parse)
            if isinstance(given, Mapping)
            else [self.each.parse(share) for share in given]
        )
        whole = sum(shares.values() if isinstance(shares, dict) else shares)
        if not math.isclose(whole, 1, rel_tol=1e-8):
            raise InputError(
                Text(
                    "the shares must add up to 100%, but add up to {:.8g}%",
                    "сумма долей должна быть 100%, а получается {:.8g}%",
                ).format(100 * whole)
            )
        return shares


class OutputFile(ReadOptions):
    file: Annotated[str | list[str], Names()]

    @model_validator(mode="before")
    @classmethod
    def _from_a_name(cls, given: Any) -> Any:
        return {"file": given} if isinstance(given, str | list) or is_in_memory(given) else given


class ProjectSection(Section):
    name: Annotated[
        str | None,
        Words(),
        Declaration(
            Text("Name", "Название"), note="Up to 200 characters", if_left_out="The technology and the size"
        ),
    ] = None
    technology: Annotated[
        str,
        TECHNOLOGY,
        Declaration(
            Text("Technology", "Технология"),
            note=Text(
                "It chooses the rules. Your own costs, bid and output stay as they are",
                "Определяет нормативы. Заданные вами затраты, заявка и выработка не меняются",
            ),
            in_scenarios="fixed",
        ),
    ]
    capacity_mw: Annotated[
        float,
        Range(0, 100_000, above_low=True),
        Declaration(
            Text("Installed capacity", "Установленная мощность"),
            units.MW,
            PLANT,
            note=Text(
                "Hydro must be under 25 MW, or up to 50 MW in auctions from 2021",
                "ГЭС: менее 25 МВт, а в отборах с 2021 года до 50 МВт",
            ),
        ),
    ]
    auction_year: Annotated[
        int,
        YEAR,
        Declaration(
            Text("Auction year", "Год отбора"),
            units.YEAR,
            TIMELINE,
            note=Text(
                "From 2013. It chooses the base return", "С 2013 года. Определяет базовую норму доходности"
            ),
            in_scenarios="fixed",
        ),
    ]
    commissioning_year: Annotated[
        int,
        Range(2000, 2060, whole=True),
        Declaration(
            Text("Commissioning year", "Год ввода"),
            units.YEAR,
            TIMELINE,
            note=Text(
                "When supply is due, from 2014. It chooses the CAPEX limit",
                "Год начала поставки по договору, с 2014. Определяет предельные затраты",
            ),
            in_scenarios="fixed",
        ),
    ]
    commissioning_month: Annotated[
        int,
        Range(1, 12, whole=True),
        Declaration(
            Text("Month in which supply is due", "Месяц начала поставки по договору"),
            units.COUNT,
            TIMELINE,
            note=Text("From the first day of that month", "С первого числа этого месяца"),
            in_scenarios="fixed",
            goes_with="project.commissioning_year",
        ),
    ] = 1
    delay_months: Annotated[
        int,
        Range(0, 24, whole=True),
        Declaration(
            Text("Delay", "Задержка ввода"),
            units.MONTHS,
            TIMELINE,
            note=Text(
                "It moves neither the contract's end nor the loan",
                "Не сдвигает ни конец ДПМ, ни график кредита",
            ),
            goes_with="project.commissioning_year",
        ),
    ] = 0
    capex_rub_per_kw: Annotated[
        float,
        CAPEX,
        Declaration(
            Text("CAPEX per kW", "Удельные капитальные затраты"),
            units.RUB_PER_KW,
            PLANT,
            note=Text(
                "The actual cost. In the workbook the premium does not follow it",
                "Фактические затраты. В книге надбавка за ними не следует",
            ),
            tied_to=OF_A_TECHNOLOGY,
            multiplier="multipliers.capex",
            kind="cost",
        ),
    ]
    bid_capex_rub_per_kw: Annotated[
        float | None,
        CAPEX,
        Declaration(
            Text("Bid CAPEX", "Капитальные затраты в заявке"),
            units.RUB_PER_KW,
            PLANT,
            note=Text(
                "What the capacity price returns, up to the limit",
                "Их возмещает цена на мощность, но не выше предела",
            ),
            if_blank=Text("The actual cost", "Фактические затраты"),
            tied_to=OF_A_COST,
            overridden_by=("actuals.capacity_price",),
            kind="income",
        ),
    ] = None
    bid_follows_capex: Annotated[
        Switch,
        Declaration(
            Text(
                "A bid that is left out follows a stress of CAPEX",
                "Незаданная заявка следует за стрессом затрат",
            ),
            units.FLAG,
            PLANT,
            note=Text(
                "If so, the capacity price pays back an overrun",
                "Если да, цена на мощность возмещает перерасход",
            ),
            in_scenarios="fixed",
            overridden_by=("project.bid_capex_rub_per_kw",),
        ),
    ] = False
    average_bid_capex_rub_per_kw: Annotated[
        float | None,
        CAPEX,
        Declaration(
            Text("Average bid of the auction", "Средние капитальные затраты в заявках"),
            units.RUB_PER_KW,
            PLANT,
            note=Text("Sets the expense share", "Определяют долю компенсируемых затрат"),
            if_left_out="This project's accepted bid",
            tied_to=OF_A_BID,
        ),
    ] = None
    localization_met: Annotated[
        Switch, Declaration(Text("Local content met", "Локализация выполнена"), units.FLAG, PLANT)
    ] = True
    capacity_factor: Annotated[
        Yearly | None,
        ByYear(SHARE),
        Declaration(
            Text("Capacity factor", "КИУМ"),
            units.RATE,
            PLANT,
            note=Text(
                "The expected output (P50) of the months that are not metered",
                "Ожидаемая выработка (P50) в месяцы без данных учёта",
            ),
            name="usual_capacity_factor",
            if_blank=Text(
                "With a valuation date, the mean of the complete metered years; else the planned one or the norm",
                "При дате оценки средний за полные годы учёта; иначе плановый или нормативный",
            ),
            first_year="commissioning",
            tied_to=OF_A_TECHNOLOGY,
            multiplier="multipliers.capacity_factor",
            kind="income",
        ),
    ] = None
    degradation: Annotated[
        float,
        Range(0, 0.2, rate=True),
        Declaration(Text("Output lost each year", "Снижение выработки за год"), units.RATE, PLANT),
    ] = 0.0
    seasons: Annotated[
        list[float] | None,
        Seasons(),
        Declaration(
            Text("Share of the year's output", "Доля годовой выработки"),
            units.RATE,
            PLANT,
            note=Text(
                "Four quarters that add up to 100%. Only the covenant tests use them",
                "Четыре квартала, в сумме 100%. Нужны только для тестов ковенанта",
            ),
            if_blank=Text("The metered mean, or else the technology's", "Среднее по учёту или по технологии"),
            tied_to=OF_A_TECHNOLOGY,
        ),
    ] = None
    output_sd: Annotated[
        float | None,
        Range(0, 0.3, rate=True),
        Declaration(
            Text("Uncertainty of output (standard deviation)", "Стандартное отклонение выработки"),
            units.RATE,
            PLANT,
            note=Text("Needed for P90 and the like", "Нужна для расчёта P90 и других уровней"),
            if_blank=Text("None", "Нет"),
        ),
    ] = None
    exceedance: Annotated[
        float,
        Range(0.001, 0.999, rate=True),
        Declaration(
            Text(
                "Chance of exceeding the output (90% for P90)",
                "Вероятность превышения выработки (90% для P90)",
            ),
            units.RATE,
            PLANT,
            note=Text(
                "Counts only with the uncertainty of output",
                "Действует только вместе с неопределённостью выработки",
            ),
        ),
    ] = 0.5
    opex_rub_per_kw_month: Annotated[
        Yearly | None,
        ByYear(Range(0, 1e5)),
        Declaration(
            Text("OPEX, base-year prices", "Эксплуатационные затраты в базовых ценах"),
            units.RUB_PER_KW_MONTH,
            PLANT,
            note=Text("Indexed to inflation", "Индексируются на инфляцию"),
            if_left_out="The norm",
            default_rule="opex_norm_rub_per_kw_month",
            first_year="commissioning",
            tied_to=OF_A_TECHNOLOGY,
            multiplier="multipliers.opex",
            kind="cost",
        ),
    ] = None
    opex_price_year: Annotated[
        int | None,
        YEAR,
        Declaration(
            Text("Year of OPEX prices", "Год цен эксплуатационных затрат"),
            units.YEAR,
            PLANT,
            note=Text("Required beside a stated OPEX", "Обязателен, если заданы эксплуатационные затраты"),
            if_blank=Text("The norm is in the prices of 2012", "Норматив задан в ценах 2012 года"),
        ),
    ] = None
    life_years: Annotated[
        int,
        Range(1, 60, whole=True),
        Declaration(
            Text("Life of the plant", "Срок службы"),
            units.YEARS,
            TIMELINE,
            note=Text("At least the contract's term", "Не меньше срока ДПМ"),
            in_scenarios="fixed",
            goes_with="project.commissioning_year",
        ),
    ] = 20
    capex_schedule: Annotated[
        list[float] | dict[int, float] | None,
        _Schedule(),
        Declaration(
            Text("CAPEX schedule", "График капитальных затрат"),
            units.RATE,
            PLANT,
            note=Text(
                "Shares that add up to 100%, up to the first year with output",
                "Доли, в сумме 100%, не позже первого года выработки",
            ),
            if_left_out="5% and 95% in the two years before commissioning, or a year later if supply is due after June",
            shape="yearly",
            in_scenarios="fixed",
            goes_with="project.commissioning_year",
        ),
    ] = None
    generation: Annotated[
        OutputFile | None,
        Declaration(
            Text("Metered output", "Выработка по приборам учёта"),
            units.KWH,
            PLANT,
            note=Text(
                "It stands in for the capacity factor in the months that it covers",
                "Заменяет КИУМ в месяцах, за которые есть данные",
            ),
            name="metered_output",
            shape="yearly",
            first_year="commissioning",
            tied_to=OF_A_SIZE,
            of_one_plant=True,
        ),
    ] = None
    other_costs_rub: Annotated[
        dict[int, float] | None,
        InYears(MONEY),
        Declaration(
            Text("One-off costs", "Разовые затраты"),
            units.RUB,
            PLANT,
            note=Text(
                "Overhauls and dismantling, in nominal rubles",
                "Капитальные ремонты и демонтаж, в номинальных рублях",
            ),
            tied_to=OF_A_SIZE,
            kind="cost",
        ),
    ] = None


class ContractSection(Section):
    """The bid in an auction from 2021."""

    price_rub_per_mwh: Annotated[
        float,
        Range(0, 1e5, above_low=True),
        Declaration(
            Text("Bid price", "Цена заявки"),
            units.RUB_PER_MWH,
            CONTRACT,
            tied_to=OF_AN_AUCTION,
            kind="income",
        ),
    ]
    price_year: Annotated[
        int | None,
        YEAR,
        Declaration(
            Text("Year of the bid's prices", "Год цен заявки"),
            units.YEAR,
            CONTRACT,
            if_left_out="The auction year",
        ),
    ] = None
    planned_capacity_factor: Annotated[
        float,
        Range(0, 1, above_low=True, rate=True),
        Declaration(
            Text("Planned capacity factor", "Плановый КИУМ"),
            units.RATE,
            CONTRACT,
            note=Text("The output that the bid promises", "Выработка, обещанная в заявке"),
            tied_to=OF_A_TECHNOLOGY,
        ),
    ]
    penalty: Annotated[
        float,
        SHARE,
        Declaration(
            Text("Payment lost for local content or exports", "Снижение платы за локализацию или экспорт"),
            units.RATE,
            CONTRACT,
        ),
    ] = 0.0
