"""[actuals] and [accounts]: known figures of a running plant, which stand in for the modelled ones."""

from typing import Annotated, Any

from rumodel.core import units
from rumodel.core.declaration import Declaration
from rumodel.core.errors import InputError
from rumodel.core.fields import YEAR, InYears, Parser, Range, Section
from rumodel.core.language import Text
from rumodel.project.sections.common import (
    ACCOUNTS,
    MONEY,
    OF_A_BID,
    OF_A_SIZE,
    OF_AN_AUCTION,
    PAID_PRICES,
    SIGNED_MONEY,
)

_AS_MODELLED = Text("As modelled", "По расчёту")


class _CapacityPrice(Range):
    def parse(self, given: Any) -> float:
        price = Range(-1e15, 1e15).parse(given)
        if self.high < price <= 1000 * self.high:
            raise InputError(
                Text(
                    "prices are in rub/kW a month: for {0} rub/MW write {1}",
                    "цены задаются в руб./кВт в месяц: вместо {0} руб./МВт напишите {1}",
                ).format(f"{price:.12g}", f"{price / 1000:.12g}")
            )
        return super().parse(price)


def _amount(en: str, ru: str, note: Text, if_blank: Text = _AS_MODELLED, **traits: Any) -> Declaration:
    return Declaration(
        Text(en, ru),
        units.RUB_BALANCE,
        ACCOUNTS,
        note=note,
        if_blank=if_blank,
        tied_to=OF_A_SIZE,
        of_one_plant=True,
        goes_with="accounts.year",
        **traits,
    )


class ActualsSection(Section):
    capacity_price: Annotated[
        dict[int, float] | None,
        InYears(_CapacityPrice(0, 20_000)),
        Declaration(
            Text("Capacity price as stated", "Фактическая цена на мощность"),
            units.RUB_PER_KW_MONTH,
            PAID_PRICES,
            note=Text("Before the load coefficient", "До коэффициента загрузки"),
            first_year="commissioning",
            tied_to=OF_AN_AUCTION,
            of_one_plant=True,
        ),
    ] = None
    price_factor: Annotated[
        float | None,
        Range(0, 100, above_low=True),
        Declaration(
            Text("Price factor for the other years", "Поправка к цене в остальные годы"),
            units.FACTOR,
            PAID_PRICES,
            note=Text(
                "Multiplies the formula's price where none is stated. 1 turns it off",
                "Множитель цены по формуле в годы без фактической цены. 1 отключает поправку",
            ),
            if_left_out="The stated prices over the formula's",
            tied_to=OF_A_BID,
            of_one_plant=True,
        ),
    ] = None


class _BesideAFile(Parser):
    """Loading puts the file's figures in place of these keys, so one that is left has not been read."""

    def parse(self, given: Any) -> None:
        raise InputError(
            Text(
                "works only beside accounts.file in the project itself, and not in a scenario or a table's row",
                "действует только вместе с accounts.file в самом проекте, а не в сценарии или строке таблицы",
            )
        )


def _of_the_file(en: str, ru: str, note: str) -> Declaration:
    return Declaration(Text(en, ru), note=note, in_scenarios="fixed")


class AccountsSection(Section):
    file: Annotated[
        str | None,
        _BesideAFile(),
        _of_the_file(
            "Statutory accounts", "Бухгалтерская отчётность", "Read by line codes. A typed key wins"
        ),
    ] = None
    unit: Annotated[
        str | None,
        _BesideAFile(),
        _of_the_file(
            "Unit of the file", "Единица в файле", "rub, thousand rub or million rub, if it states none"
        ),
    ] = None
    form: Annotated[
        str | None,
        _BesideAFile(),
        _of_the_file("Form of the file", "Форма отчётности", "full or simplified, if it does not show which"),
    ] = None
    year: Annotated[
        int,
        YEAR,
        Declaration(
            Text("Year of the last accounts", "Год последней отчётности"),
            units.YEAR,
            ACCOUNTS,
            note=Text("The amounts are those at its 31 December", "Суммы даны на 31 декабря этого года"),
            if_blank=Text("No accounts", "Отчётности нет"),
            of_one_plant=True,
            reworks=("net_debt",),
        ),
    ]
    fixed_assets_rub: Annotated[
        float | None,
        MONEY,
        _amount(
            "Fixed assets in the accounts",
            "Основные средства по отчётности",
            Text(
                "Depreciated over the rest of the life. The property tax follows",
                "Амортизируются за оставшийся срок службы и определяют налог на имущество",
            ),
        ),
    ] = None
    tax_assets_rub: Annotated[
        float | None,
        MONEY,
        _amount(
            "Assets left to depreciate for tax",
            "Остаточная стоимость в налоговом учёте",
            Text(
                "Deducted over the rest of the tax life, at least a year",
                "Списывается за остаток налогового срока, не быстрее чем за год",
            ),
        ),
    ] = None
    tax_losses_rub: Annotated[
        float | None,
        MONEY,
        _amount(
            "Tax losses not yet used",
            "Неиспользованные налоговые убытки",
            Text("Only where losses are carried forward", "Только при переносе убытков на будущее"),
        ),
    ] = None
    working_capital_rub: Annotated[
        float | None,
        SIGNED_MONEY,
        _amount(
            "Working capital in the accounts",
            "Оборотный капитал по отчётности",
            Text("Next year's increase starts from it", "От него считается прирост следующего года"),
        ),
    ] = None
    cash_rub: Annotated[
        float | None,
        MONEY,
        _amount(
            "Cash in the accounts",
            "Денежные средства по отчётности",
            Text("All cash, the reserve included", "Все средства, включая резерв"),
            overridden_by=("valuation.net_debt_rub",),
            reworks=("net_debt",),
        ),
    ] = None
    shareholder_loan_rub: Annotated[
        float | None,
        MONEY,
        _amount(
            "Shareholder loan in the accounts",
            "Заём акционеров по отчётности",
            Text(
                "It ranks after the bank, and is repaid from what the owners get",
                "Субординирован и гасится из потока акционеров",
            ),
            Text("None", "Нет"),
            reworks=("net_debt",),
        ),
    ] = None
    revenue_rub: Annotated[
        float | None,
        MONEY,
        _amount(
            "Revenue in the accounts",
            "Выручка по отчётности",
            Text("It is only set beside the model's", "Только для сравнения с расчётной"),
            Text("No comparison", "Сравнения нет"),
        ),
    ] = None
