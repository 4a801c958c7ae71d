"""[finance]: discount rates, tax and working capital."""

from typing import Annotated, Self

from pydantic import model_validator

from rumodel.core import units
from rumodel.core.declaration import Declaration
from rumodel.core.errors import InputError
from rumodel.core.fields import SHARE, ByYear, Range, Section, Switch
from rumodel.core.language import Text
from rumodel.project.sections.common import (
    ACCOUNTS,
    DISCOUNTING,
    OF_A_BID,
    PLANT,
    PREMIUM,
    TAX,
    TAX_RATE,
    YEARLY_RATE,
    Yearly,
)

_NO_WACC = Text("No WACC", "WACC не считается")


class FinanceSection(Section):
    discount_rate: Annotated[
        float | None,
        YEARLY_RATE,
        Declaration(
            Text("Discount rate", "Ставка дисконтирования"),
            units.FINE_RATE,
            DISCOUNTING,
            note=Text("Nominal, after tax", "Номинальная, после налогов"),
            if_blank=Text("WACC, from its three parts", "WACC по трём составляющим"),
            overridden_by=("valuation.spread",),
        ),
    ] = None
    cost_of_equity: Annotated[
        float | None,
        YEARLY_RATE,
        Declaration(
            Text("Cost of equity", "Требуемая доходность собственного капитала"),
            units.RATE,
            DISCOUNTING,
            note=Text(
                "Discounts the owners' cash flows, and is a part of WACC",
                "Дисконтирует поток собственников и входит в WACC",
            ),
            if_blank=Text(
                "The discount rate, for the equity NPV only",
                "Ставка дисконтирования, только для ЧДД собственников",
            ),
        ),
    ] = None
    shareholder_rate: Annotated[
        float | None,
        TAX_RATE,
        Declaration(
            Text("Interest rate of the shareholder loan", "Ставка по займу акционеров"),
            units.RATE,
            ACCOUNTS,
            note=Text(
                "All the interest is deducted: the limits of the Tax Code's art. 269 are not modelled",
                "Проценты вычитаются полностью: ограничения ст. 269 НК не учтены",
            ),
            if_blank=Text("No shareholder loan", "Займа акционеров нет"),
        ),
    ] = None
    cost_of_debt: Annotated[
        float | None,
        YEARLY_RATE,
        Declaration(
            Text("Cost of debt in WACC", "Ставка по долгу в WACC"),
            units.RATE,
            DISCOUNTING,
            if_blank=_NO_WACC,
            overridden_by=("finance.discount_rate",),
        ),
    ] = None
    wacc_debt_share: Annotated[
        float | None,
        SHARE,
        Declaration(
            Text("Share of debt in WACC", "Доля долга в WACC"),
            units.RATE,
            DISCOUNTING,
            if_blank=_NO_WACC,
            overridden_by=("finance.discount_rate",),
        ),
    ] = None
    profit_tax: Annotated[
        Yearly | None,
        ByYear(TAX_RATE),
        Declaration(
            Text("Profit tax rate", "Ставка налога на прибыль"),
            units.RATE,
            TAX,
            name="usual_profit_tax",
            if_left_out="20%, and 25% from 2025",
            default_rule="statutory_profit_tax",
        ),
    ] = None
    property_tax: Annotated[
        Yearly | None,
        ByYear(Range(0, 0.5, rate=True)),
        Declaration(
            Text("Property tax rate", "Ставка налога на имущество"),
            units.RATE,
            TAX,
            name="usual_property_tax",
            if_left_out="2.2%",
            default_rule="statutory_property_tax",
            first_year="commissioning",
        ),
    ] = None
    property_tax_share: Annotated[
        float,
        SHARE,
        Declaration(
            Text("Share of assets liable to property tax", "Облагаемая доля имущества"),
            units.RATE,
            TAX,
            note=Text(
                "The tax inside the capacity price stays as it is", "Налог в цене на мощность не меняется"
            ),
        ),
    ] = 1.0
    carry_losses_forward: Annotated[
        Switch,
        Declaration(
            Text("Losses are carried forward", "Убытки переносятся на будущее"),
            units.FLAG,
            TAX,
            note=Text(
                "If not, a loss lowers the owner's other tax in the same year",
                "Иначе убыток уменьшает прочий налог собственника в том же году",
            ),
        ),
    ] = True
    loss_offset_cap: Annotated[
        Yearly | None,
        ByYear(SHARE),
        Declaration(
            Text(
                "Share of profit that past losses may cancel",
                "Предел уменьшения прибыли на убытки прошлых лет",
            ),
            units.RATE,
            TAX,
            note=Text("Counts only if losses are carried forward", "Действует только при переносе убытков"),
            default_rule="statutory_loss_offset_cap",
            if_left_out="The law's: 50% from 2017 to 2030, and otherwise 100%",
        ),
    ] = None
    tax_depreciation_years: Annotated[
        int | None,
        Range(1, 60, whole=True),
        Declaration(
            Text("Years of tax depreciation", "Срок налоговой амортизации"),
            units.YEARS,
            TAX,
            note=Text(
                "Straight line by months, at most the plant's life",
                "Линейно по месяцам, не дольше срока службы",
            ),
            if_blank=Text("The plant's life", "Срок службы"),
        ),
    ] = None
    depreciation_premium: Annotated[
        float,
        SHARE,
        Declaration(
            Text("Depreciation premium", "Амортизационная премия"),
            units.RATE,
            TAX,
            note=Text(
                "The share of CAPEX that is deducted in the first year with output",
                "Доля затрат, вычитаемая в первый год выработки",
            ),
        ),
    ] = 0.0
    working_capital_days: Annotated[
        float | None,
        Range(0, 365),
        Declaration(
            Text("Working capital, days of revenue", "Оборотный капитал в днях выручки"),
            units.DAYS,
            TAX,
            note=Text("Released in the last year", "Высвобождается в последний год"),
            if_blank=Text(
                "Its share of revenue in the accounts, or else none",
                "Его доля в выручке по отчётности, а без неё ноль",
            ),
        ),
    ] = None
    run_at_a_loss: Annotated[
        Switch,
        Declaration(
            Text("The plant runs on at a loss", "Объект работает и в убыток"),
            units.FLAG,
            PLANT,
            note=Text(
                "If not, it stands idle in a year after the contract in which OPEX exceeds revenue",
                "Иначе после ДПМ он стоит в годы, когда эксплуатационные затраты выше выручки",
            ),
        ),
    ] = False
    compare_premium: Annotated[
        Switch,
        Declaration(
            Text("Compare with a feed-in premium", "Сравнивать с надбавкой к цене"),
            note="Without it, the premium is not computed",
            in_scenarios="fixed",
        ),
    ] = False
    feed_in_premium: Annotated[
        float | None,
        Range(0, 1e4),
        Declaration(
            Text("Feed-in premium", "Надбавка к цене"),
            units.RUB_PER_KWH,
            PREMIUM,
            note=Text(
                "In the workbook it stays put. To match the schemes again, goal-seek their NPV gap to zero",
                "В книге не пересчитывается. Чтобы снова уравнять схемы, сведите разницу ЧДД к нулю подбором параметра",
            ),
            if_left_out="The premium that makes both NPVs equal",
            tied_to=OF_A_BID,
            kind="income",
        ),
    ] = None

    @model_validator(mode="after")
    def _has_a_rate(self) -> Self:
        parts = self.cost_of_equity, self.cost_of_debt, self.wacc_debt_share
        if self.discount_rate is None and None in parts:
            raise InputError(
                Text(
                    "give discount_rate, or all of cost_of_equity, cost_of_debt and wacc_debt_share",
                    "задайте discount_rate или все три части WACC: cost_of_equity, cost_of_debt и "
                    "wacc_debt_share",
                )
            )
        return self
