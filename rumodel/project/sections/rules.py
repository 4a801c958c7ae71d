"""[rules]: the values that the law sets. Those on record are in data/rules.toml."""

from typing import Annotated

from rumodel.core import units
from rumodel.core.declaration import Declaration
from rumodel.core.fields import SHARE, YEAR, Range, Section, Switch, Words
from rumodel.core.language import Text
from rumodel.project.sections.common import CAPEX, OF_AN_AUCTION, TAX_RATE

_COEFFICIENT = Range(0, 2)
_NOT_ON_RECORD = Text("Not on record", "Нет данных")


class RulesSection(Section):
    """[rules]: any rule value, in place of the one on record."""

    file: Annotated[
        str | None, Words(4096), Declaration(Text("Rules file", "Файл правил"), in_scenarios="fixed")
    ] = None
    limits_of_2013: Annotated[
        Switch,
        Declaration(
            Text(
                "The CAPEX limits of 2013 bind later auctions", "Пределы затрат 2013 года действуют и позже"
            ),
            note="As the thesis assumed. Otherwise wind has no limit on record from the auction of 2015",
            in_scenarios="fixed",
        ),
    ] = False
    contract_years: Annotated[
        int | None,
        Range(1, 60, whole=True),
        Declaration(
            Text("Term of the contract", "Срок ДПМ"),
            units.YEARS,
            in_scenarios="fixed",
            goes_with="project.commissioning_year",
        ),
    ] = None
    base_return: Annotated[
        float | None, TAX_RATE, Declaration(Text("Base return", "Базовая норма доходности"), units.RATE)
    ] = None
    reference_yield: Annotated[
        float | None,
        TAX_RATE,
        Declaration(Text("Reference bond yield", "Базовая доходность ДГО"), units.RATE),
    ] = None
    normative_capacity_factor: Annotated[
        float | None,
        Range(0, 1, above_low=True, rate=True),
        Declaration(Text("Normative capacity factor", "Нормативный КИУМ"), units.RATE),
    ] = None
    opex_norm_rub_per_kw_month: Annotated[
        float | None,
        Range(0, 1e5),
        Declaration(
            Text("OPEX norm, base-year prices", "Норматив эксплуатационных затрат в базовых ценах"),
            units.RUB_PER_KW_MONTH,
        ),
    ] = None
    production_cost_rub_per_mwh: Annotated[
        float | None,
        Range(0, 1e5),
        Declaration(
            Text("Production cost, base-year prices", "Удельные затраты на выработку в базовых ценах"),
            units.RUB_PER_MWH,
        ),
    ] = None
    price_index_base_year: Annotated[
        int | None,
        YEAR,
        Declaration(
            Text("Base year of the price index", "Базовый год индекса цен"),
            units.YEAR,
            in_workbook="fixed",
            in_scenarios="fixed",
            goes_with="project.commissioning_year",
        ),
    ] = None
    own_needs_coefficient: Annotated[
        float | None,
        Range(1, 2),
        Declaration(Text("Own-needs coefficient", "Коэффициент собственных нужд"), units.FACTOR),
    ] = None
    after_payback_coefficient: Annotated[
        float | None,
        _COEFFICIENT,
        Declaration(
            Text("Coefficient for profit after payback", "Коэффициент прибыли после срока окупаемости"),
            units.FACTOR,
        ),
    ] = None
    missed_localization_coefficient: Annotated[
        float | None,
        _COEFFICIENT,
        Declaration(
            Text("Coefficient if local content is missed", "Коэффициент при невыполнении локализации"),
            units.FACTOR,
        ),
    ] = None
    price_profit_tax_rate: Annotated[
        float | None,
        TAX_RATE,
        Declaration(Text("Profit tax rate inside the price", "Ставка налога на прибыль в цене"), units.RATE),
    ] = None
    price_property_tax_rate: Annotated[
        float | None,
        Range(0, 0.5, rate=True),
        Declaration(
            Text("Property tax rate inside the price", "Ставка налога на имущество в цене"), units.RATE
        ),
    ] = None
    price_property_life_years: Annotated[
        int | None,
        Range(1, 100, whole=True),
        Declaration(Text("Asset life inside the price", "Срок амортизации в цене"), units.YEARS),
    ] = None
    lower_load_threshold: Annotated[
        float | None,
        SHARE,
        Declaration(
            Text("Lower load threshold, as a share of the norm", "Нижний порог загрузки в долях норматива"),
            units.RATE,
        ),
    ] = None
    upper_load_threshold: Annotated[
        float | None,
        SHARE,
        Declaration(
            Text("Upper load threshold, as a share of the norm", "Верхний порог загрузки в долях норматива"),
            units.RATE,
        ),
    ] = None
    lower_load_coefficient: Annotated[
        float | None,
        Range(0, 1),
        Declaration(
            Text("Load coefficient up to the lower threshold", "Коэффициент загрузки до нижнего порога"),
            units.FACTOR,
        ),
    ] = None
    middle_load_coefficient: Annotated[
        float | None,
        Range(0, 1),
        Declaration(
            Text("Load coefficient up to the upper threshold", "Коэффициент загрузки до верхнего порога"),
            units.FACTOR,
        ),
    ] = None
    late_penalty_share: Annotated[
        float | None,
        SHARE,
        Declaration(
            Text("Penalty for a late month, as a share of the price", "Штраф за месяц просрочки, доля цены"),
            units.RATE,
        ),
    ] = None
    capex_limit_rub_per_kw: Annotated[
        float | None,
        CAPEX,
        Declaration(
            Text("CAPEX limit", "Предельные капитальные затраты"),
            units.RUB_PER_KW,
            if_blank=Text("No limit", "Предела нет"),
            tied_to=OF_AN_AUCTION,
            goes_with="project.capex_rub_per_kw",
        ),
    ] = None
    required_localization: Annotated[
        float | None,
        SHARE,
        Declaration(
            Text("Local content required", "Целевая степень локализации"),
            units.RATE,
            if_blank=_NOT_ON_RECORD,
            in_workbook="fixed",
        ),
    ] = None
    target_volume_mw: Annotated[
        float | None,
        Range(0, 1e6),
        Declaration(
            Text("Target volume of the year", "Целевой объём ввода за год"),
            units.MW,
            if_blank=_NOT_ON_RECORD,
            in_workbook="fixed",
        ),
    ] = None
    size_limit_mw: Annotated[
        float | None,
        Range(0, 1e6, above_low=True),
        Declaration(Text("Size that a plant must stay below", "Предельная мощность объекта"), units.MW),
    ] = None
    first_commissioning_year: Annotated[
        int | None, YEAR, Declaration(Text("First year of commissioning", "Первый год ввода"), units.YEAR)
    ] = None
    last_commissioning_year: Annotated[
        int | None,
        YEAR,
        Declaration(
            Text(
                "Last year of commissioning under the 2013 rules", "Последний год ввода по правилам 2013 года"
            ),
            units.YEAR,
        ),
    ] = None
    last_auction_year: Annotated[
        int | None,
        YEAR,
        Declaration(Text("Last auction under this formula", "Последний отбор по этой формуле"), units.YEAR),
    ] = None
    statutory_property_tax: Annotated[
        float | None,
        Range(0, 0.5, rate=True),
        Declaration(
            Text("Property tax rate by law", "Ставка налога на имущество по закону"),
            units.RATE,
            overridden_by=("finance.property_tax",),
        ),
    ] = None
    statutory_profit_tax: Annotated[
        float | None,
        TAX_RATE,
        Declaration(
            Text("Profit tax rate by law", "Ставка налога на прибыль по закону"),
            units.RATE,
            overridden_by=("finance.profit_tax",),
        ),
    ] = None
    statutory_loss_offset_cap: Annotated[
        float | None,
        SHARE,
        Declaration(
            Text("Cap on past losses by law", "Предел переноса убытков по закону"),
            units.RATE,
            overridden_by=("finance.loss_offset_cap",),
        ),
    ] = None
