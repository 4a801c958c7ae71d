"""Registers of payments as accountants keep them, for the wind reference project. All buyers are invented."""

import calendar
from dataclasses import dataclass

from tests.support.consultant import consultant_figures

MONTHS = "январь февраль март апрель май июнь июль август сентябрь октябрь ноябрь декабрь".split()  # noqa: SIM905
BUYERS = ("АО Альфа", "ООО Бета", "ПАО Гамма")
_FIGURES = consultant_figures()
PRICES = {year: round(1000 * _FIGURES["capacity_price", year], 2) for year in range(2017, 2032)}  # rub/MW


def vat_rate(year):
    return 0.18 if year < 2019 else 0.20 if year < 2026 else 0.22


@dataclass
class Sale:
    year: int
    month: int
    buyer: str
    volume: float
    price: float
    net: float = 0
    vat: float = 0
    gross: float = 0
    blank: str = ""  # the figure that is left out
    is_cancelled: bool = False

    def worked_out(self, extra=0):
        self.net = round(self.volume * self.price + extra, 2)
        self.vat = round(self.net * vat_rate(self.year), 2)
        self.gross = round(self.net + self.vat, 2)
        return self

    @property
    def date(self):
        return f"{calendar.monthrange(self.year, self.month)[1]}.{self.month:02}.{self.year}"


def sales_of(year, chance):
    """The plant's 10 MW, shared among the buyers in another way each month."""
    sales = []
    for month in range(1, 13):
        volumes = [round(chance.uniform(4.1, 5), 3), round(chance.uniform(2.9, 3.9), 3)]
        volumes.append(round(10 - sum(volumes), 3))
        for buyer, volume in zip(BUYERS, volumes, strict=True):
            sales.append(Sale(year, month, buyer, volume, PRICES[year]).worked_out())
    return sales


def russian(number, decimals=2):
    return f"{number:,.{decimals}f}".replace(",", " ").replace(".", ",")


def _money(sales, *fields):
    """A subtotal, of the figures that are there and count."""
    counted = [sale for sale in sales if not sale.is_cancelled]
    return [russian(sum(getattr(sale, field) for sale in counted if sale.blank != field)) for field in fields]


def _own(sale, fields, in_full):
    """A sale's figures; `in_full`, also its volume, price and status."""
    cells = ["" if field == sale.blank else russian(getattr(sale, field)) for field in fields]
    volume = "" if sale.blank == "volume" else f"{sale.volume:g}".replace(".", ",")
    return cells + [volume, russian(sale.price), "Аннулирован" if sale.is_cancelled else "Проведен"] * in_full


_IN_FULL = ["Объём, МВт", "Цена, руб./МВт", "Статус"]


def _grouped(sales, field):
    keys = dict.fromkeys(getattr(sale, field) for sale in sales)
    return [[sale for sale in sales if getattr(sale, field) == key] for key in keys]


def by_document(sales, in_full=False):
    """A flat export with a title, document numbers, a subtotal for each month and a signature."""
    year, fields = sales[0].year, ("net", "vat", "gross")
    rows = [[f"Реестр реализации мощности за {year} г."], ["ИНН", "7700000000"], []]
    rows.append(
        ["№ п/п", "Дата", "Документ", "Контрагент", "ИНН", "Сумма", "Сумма НДС", "Всего", *_IN_FULL * in_full]
    )
    for own in _grouped(sales, "month"):
        for sale in own:
            number = len(rows)
            document = f"Реализация 0000-{number:06} от {sale.date}"
            rows.append(
                [str(number), sale.date, document, sale.buyer, "7700000001", *_own(sale, fields, in_full)]
            )
        rows.append([f"Итого за {MONTHS[own[0].month - 1]}", *[""] * 4, *_money(own, *fields)])
    return [*rows, [f"Итого за {year} год", *[""] * 4, *_money(sales, *fields)], ["Бухгалтер", "", "Иванова"]]


def by_buyer(sales, in_full=False):
    """In English, with volume and price, and a subtotal for each buyer."""
    fields = ("net", "vat", "gross")
    rows = [
        ["Customer", "Billing period", "Volume, MW", "Price, RUB/MW", "Net amount", "VAT", "Gross amount"]
        + ["Status"] * in_full
    ]
    for own in _grouped(sales, "buyer"):
        for sale in own:
            period = f"{calendar.month_abbr[sale.month]} {sale.year}"
            *money, volume, price, status = _own(sale, fields, True)
            volume = volume if in_full else russian(sale.volume, 3)
            rows.append([sale.buyer, period, volume, price, *money, *[status] * in_full])
        rows.append([f"{own[0].buyer} Total", "", "", "", *_money(own, *fields)])
    return [*rows, ["Grand total", "", "", "", *_money(sales, *fields)]]


def as_outline(sales, in_full=False):
    """One column of months, buyers and documents, where each group's total stands above it."""
    fields = ("gross", "vat")
    rows = [
        ["Продажи мощности"],
        ["Период", "Сумма", "в т.ч. НДС", *_IN_FULL * in_full],
        ["Контрагент"],
        ["Документ"],
    ]
    for own in _grouped(sales, "month"):
        rows.append([f"{MONTHS[own[0].month - 1].capitalize()} {own[0].year}", *_money(own, *fields)])
        for bought in _grouped(own, "buyer"):
            rows.append([bought[0].buyer, *_money(bought, *fields)])
            for sale in bought:
                rows.append([f"Акт {len(rows)} от {sale.date}", *_own(sale, fields, in_full)])
    return [*rows, ["Итого", *_money(sales, *fields)]]


def with_merged_months(sales, in_full=False):
    """Each month is written once, beside its first buyer."""
    rows = [
        ["Месяц", "Покупатель", "Плата за мощность без НДС, руб.", "Плата за мощность с НДС, руб."]
        + _IN_FULL * in_full
    ]
    for own in _grouped(sales, "month"):
        for sale in own:
            month = f"{sale.month:02}.{sale.year}" if sale is own[0] else ""
            rows.append([month, sale.buyer, *_own(sale, ("net", "gross"), in_full)])
    return rows


FORMS = (by_document, by_buyer, as_outline, with_merged_months)


def as_text(rows):
    return "\n".join(";".join(row) for row in rows)
