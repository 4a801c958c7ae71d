"""[debt]: the loan."""

from dataclasses import dataclass
from typing import Annotated, Final, Self

from pydantic import model_validator

from rumodel.core import units
from rumodel.core.declaration import Declaration
from rumodel.core.errors import InputError
from rumodel.core.fields import SHARE, YEAR, ByYear, Choice, InYears, Range, Section, Switch
from rumodel.core.language import Text, join
from rumodel.core.messages import Message
from rumodel.project.sections.common import DEBT, MONEY, OF_A_SIZE, TAX_RATE, Yearly
from rumodel.project.sections.repayments import Repayments

_NONE = Text("None", "Нет")
_BOTH: Final = ("loan", "net_debt")
_EXCLUSIVE = (
    ("share", "amount_rub"),
    ("tenor_years", "last_year"),
    ("repayment_rub", "target_dscr"),
    ("balance_rub", "target_dscr"),
)


@dataclass(frozen=True)
class _OneOf(Range):
    allowed: tuple[int, ...] = ()

    def __contains__(self, value: float) -> bool:
        return value in self.allowed

    def describe(self) -> Text:
        *others, last = map(str, self.allowed)
        return join(Text(" or ", " или "), (", ".join(others), last))


def _one_of(*allowed: int) -> Range:
    return _OneOf(min(allowed), max(allowed), whole=True, allowed=allowed)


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
            reworks=_BOTH,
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
            reworks=_BOTH,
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
            reworks=_BOTH,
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
    index: Annotated[
        str,
        Choice("base_rate", "key_rate"),
        Declaration(
            Text("The margin is over the key rate", "Маржа начисляется к ключевой ставке"),
            units.FLAG,
            DEBT,
            note=Text("The other choice is the base rate", "Иначе к доходности ДГО"),
            overridden_by=("debt.rate",),
        ),
    ] = "base_rate"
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
            replaces="debt.last_year",
            overridden_by=("debt.last_year",),
            reworks=("loan",),
        ),
    ] = None
    last_year: Annotated[
        int | None,
        YEAR,
        Declaration(
            Text("Last year of repayment", "Последний год погашения"),
            units.YEAR,
            DEBT,
            if_blank=Text("The years of repayment decide", "По сроку погашения"),
            replaces="debt.tenor_years",
            reworks=("loan",),
        ),
    ] = None
    payments_per_year: Annotated[
        int,
        _one_of(1, 2, 4, 12),
        Declaration(
            Text("Payments in a year", "Число платежей в году"),
            units.COUNT,
            DEBT,
            note=Text(
                "Principal that is repaid during the year lowers its interest",
                "Погашение в течение года уменьшает проценты",
            ),
        ),
    ] = 4
    repayment_rub: Annotated[
        dict[int, float] | dict[str, float] | None,
        Repayments(),
        Declaration(
            Text("Bank's schedule of principal", "График погашения по договору"),
            units.RUB,
            DEBT,
            note=Text(
                "By year, other years follow an annuity. By date, it is the whole schedule",
                "Если он задан по годам, в остальные годы аннуитет. График по датам считается полным",
            ),
            shape="yearly",
            first_year="commissioning",
            overridden_by=("debt.target_dscr",),
            reworks=("loan",),
            tied_to=OF_A_SIZE,
            of_one_plant=True,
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
            reworks=_BOTH,
            first_year="commissioning",
            tied_to=OF_A_SIZE,
            of_one_plant=True,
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
            Text("Reserve, months of service", "Резерв в месяцах обслуживания долга"),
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
        ),
    ] = True
    covenant: Annotated[
        float,
        Range(0, 10),
        Declaration(
            Text("Covenant: lowest DSCR allowed", "Ковенант: минимально допустимый DSCR"),
            units.RATIO,
            DEBT,
            note=Text(
                "Each test that falls below it is named",
                "Отмечается каждый тест ниже этого уровня",
            ),
        ),
    ] = 1.0
    tests_per_year: Annotated[
        int,
        _one_of(1, 2, 4),
        Declaration(
            Text("Covenant tests in a year", "Число тестов ковенанта в году"),
            units.COUNT,
            DEBT,
            note=Text(
                "In December, in June too, or at each quarter's end; and always at maturity",
                "В декабре, ещё и в июне или в конце каждого квартала; и всегда при погашении",
            ),
        ),
    ] = 1
    test_months: Annotated[
        int,
        _one_of(3, 6, 12),
        Declaration(
            Text("Months that each test looks back", "Число месяцев в периоде теста"),
            units.MONTHS,
            DEBT,
            note=Text("At least the time between two payments", "Не меньше промежутка между платежами"),
        ),
    ] = 12
    max_leverage: Annotated[
        float | None,
        Range(0, 100, above_low=True),
        Declaration(
            Text("Covenant: highest net debt / EBITDA", "Ковенант: предельный чистый долг / EBITDA"),
            units.RATIO,
            DEBT,
            note=Text(
                "Bank debt less cash, at each year's end",
                "Долг банку за вычетом денежных средств, на конец года",
            ),
            if_blank=_NONE,
        ),
    ] = None
    sizing_dscr: Annotated[
        float | None,
        Range(1, 10),
        Declaration(
            Text("DSCR that debt capacity is sized to", "DSCR для расчёта долговой ёмкости"),
            units.RATIO,
            DEBT,
            if_blank=Text(
                "The target DSCR or else 1.3, but at least the covenant",
                "Целевой DSCR, а без него 1,3, но не ниже ковенанта",
            ),
        ),
    ] = None

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if not has_size(self) and self.balance_rub is None:
            raise InputError(
                Text(
                    "give share or target_dscr, or amount_rub; or give the debt as it stands, as balance_rub",
                    "задайте share или target_dscr либо amount_rub; или задайте фактический долг в balance_rub",
                )
            )
        if (self.rate is None) == (self.margin is None):
            raise InputError(
                Text(
                    "give either rate (fixed) or margin (over the base rate or the key rate)",
                    "задайте что-то одно: rate (фиксированная ставка) или margin (маржа плавающей ставки)",
                )
            )
        stated = {key for key, value in self if value is not None}
        for first, second in _EXCLUSIVE:
            if {first, second} <= stated:
                raise InputError(
                    Text(
                        "{} and {} exclude each other: give one",
                        "{} и {} исключают друг друга: задайте что-то одно",
                    ).format(first, second)
                )
        if self.test_months * self.payments_per_year < 12:
            finding = Text(
                "test_months must be at least {}: with payments_per_year = {}, a shorter test may have no payment",
                "test_months должен быть не меньше {}: при payments_per_year = {} "
                "в более короткий тест может не попасть платёж",
            ).format(12 // self.payments_per_year, self.payments_per_year)
            raise InputError(Message("test_too_short", finding, key="debt.test_months"))
        return self


def has_size(debt: DebtSection) -> bool:
    """Without a size, the loan is known only from its stated balances."""
    return any(size is not None for size in (debt.share, debt.amount_rub, debt.target_dscr))
