"""[debt]: the loan."""

from typing import Annotated, Self

from pydantic import model_validator

from rumodel.core import units
from rumodel.core.declaration import Declaration
from rumodel.core.errors import InputError
from rumodel.core.fields import SHARE, ByYear, InYears, Range, Section, Switch
from rumodel.core.language import Text
from rumodel.project.sections.common import DEBT, MONEY, OF_A_SIZE, TAX_RATE, Yearly

_NONE = Text("None", "Нет")


class DebtSection(Section):
    share: Annotated[
        float | None,
        SHARE,
        Declaration(
            Text("Loan as a share of CAPEX", "Доля кредита в капитальных затратах"),
            units.RATE,
            DEBT,
            note=Text("With a target DSCR it is only a ceiling", "При целевом DSCR это лишь верхний предел"),
            if_blank=_NONE,
            replaces="debt.amount_rub",
            overridden_by=("debt.amount_rub", "debt.balance_rub"),
        ),
    ] = None
    amount_rub: Annotated[
        float | None,
        MONEY,
        Declaration(
            Text("Loan as an amount", "Кредит в рублях"),
            units.RUB,
            DEBT,
            note=Text("What was drawn, in place of a share", "Выбранная сумма, вместо доли"),
            if_blank=_NONE,
            replaces="debt.share",
            overridden_by=("debt.balance_rub",),
            tied_to=OF_A_SIZE,
        ),
    ] = None
    target_dscr: Annotated[
        float | None,
        Range(1, 10),
        Declaration(
            Text("Target DSCR", "Целевой DSCR"),
            units.RATIO,
            DEBT,
            note=Text("Sizes the loan and shapes its payments", "Определяет сумму кредита и график платежей"),
            if_blank=Text("An annuity", "Аннуитет"),
        ),
    ] = None
    rate: Annotated[
        Yearly | None,
        ByYear(TAX_RATE),
        Declaration(
            Text("Fixed interest rate", "Фиксированная ставка"),
            units.RATE,
            DEBT,
            if_blank=Text("The rate floats", "Ставка плавающая"),
            replaces="debt.margin",
        ),
    ] = None
    margin: Annotated[
        float | None,
        Range(-0.1, 0.5, rate=True),
        Declaration(
            Text("Margin of a floating rate", "Маржа плавающей ставки"),
            units.RATE,
            DEBT,
            note=Text(
                "A loan needs a fixed rate or a margin", "Кредиту нужна фиксированная ставка или маржа"
            ),
            if_blank=_NONE,
            replaces="debt.rate",
            overridden_by=("debt.rate",),
        ),
    ] = None
    tenor_years: Annotated[
        int | None,
        Range(1, 60, whole=True),
        Declaration(
            Text("Years of repayment", "Срок погашения"),
            units.YEARS,
            DEBT,
            note=Text(
                "From the first full year after supply is due", "С первого полного года поставки по договору"
            ),
            name="given_debt_tenor_years",
            if_blank=Text("To the contract's last full year", "До последнего полного года ДПМ"),
        ),
    ] = None
    repayment_rub: Annotated[
        dict[int, float] | None,
        InYears(MONEY),
        Declaration(
            Text("Bank's schedule of principal", "График погашения по договору"),
            units.RUB,
            DEBT,
            note=Text(
                "Other years follow an annuity, and the last repays all",
                "В остальные годы аннуитет, в последний год гасится остаток",
            ),
            first_year="commissioning",
            overridden_by=("debt.target_dscr",),
            tied_to=OF_A_SIZE,
        ),
    ] = None
    balance_rub: Annotated[
        dict[int, float] | None,
        InYears(MONEY),
        Declaration(
            Text("Debt as it stands at the year's end", "Фактический долг на конец года"),
            units.RUB_BALANCE,
            DEBT,
            note=Text(
                "Enough by itself: the loan then needs no size",
                "Если он задан, исходная сумма кредита не нужна",
            ),
            first_year="commissioning",
            tied_to=OF_A_SIZE,
        ),
    ] = None
    fee: Annotated[
        float,
        Range(0, 0.2, rate=True),
        Declaration(Text("Fee on drawdowns", "Комиссия за выборку"), units.RATE, DEBT),
    ] = 0.0
    reserve_months: Annotated[
        float,
        Range(0, 24),
        Declaration(
            Text("Reserve, months of service", "Резерв, месяцев обслуживания долга"),
            units.MONTHS,
            DEBT,
            note=Text("Of the next year's debt service", "От платежей следующего года"),
        ),
    ] = 0.0
    cover_after_tax: Annotated[
        Switch,
        Declaration(
            Text("Cover is measured after tax", "Покрытие считается после налога"),
            units.FLAG,
            DEBT,
            note=Text("If so it is CFADS; if not, EBITDA", "Если да, это CFADS; если нет, EBITDA"),
            by_format=(False, True),
        ),
    ] = False
    covenant: Annotated[
        float, Range(0, 10), Declaration(Text("Covenant: lowest DSCR allowed", "Ковенант: минимальный DSCR"))
    ] = 1.0

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if self.share is None and self.amount_rub is None and self.target_dscr is None:
            raise InputError(
                Text(
                    "give share or target_dscr, or amount_rub",
                    "задайте share или target_dscr либо amount_rub",
                )
            )
        if (self.rate is None) == (self.margin is None):
            raise InputError(
                Text(
                    "give either rate (fixed) or margin (over the base rate)",
                    "задайте что-то одно: rate (фиксированная ставка) или margin (маржа к доходности ДГО)",
                )
            )
        for first, second in (
            ("share", "amount_rub"),
            ("repayment_rub", "target_dscr"),
            ("balance_rub", "target_dscr"),
        ):
            if getattr(self, first) is not None and getattr(self, second) is not None:
                raise InputError(
                    Text(
                        "{} and {} exclude each other: give one",
                        "{} и {} исключают друг друга: задайте что-то одно",
                    ).format(first, second)
                )
        return self
