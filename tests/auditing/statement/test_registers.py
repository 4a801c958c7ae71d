"""Registers by buyer or document. Right figures come from the consultant's own calculation."""

import pickle
import random
import re
from copy import copy

import openpyxl
import pandas as pd
import pytest

import rumodel
from rumodel import InputError
from rumodel.auditing.statement import totals
from rumodel.auditing.statement.inputs import LIMIT_FIGURES
from tests.support.registers import FORMS, PRICES, as_text, by_buyer, by_document, russian, sales_of, vat_rate

MONTH = round(10 * PRICES[2019], 2)
NET, VAT, GROSS = (russian(MONTH * factor) for factor in (1, 0.2, 1.2))
FAULTS = ["none", "reversal", "overpaid", "missing month", "missing buyer", "twice", "vat", "old price"]


def findings(audit):
    return [(each["line"], each["period"], each["verdict"]) for each in audit.to_dict()["findings"]]


def plant(fault, sales, sale, form):
    """The line and verdict of the one finding that the fault should give, and its gap in rubles."""
    position, of_month = sales.index(sale), [each for each in sales if each.month == sale.month]
    if fault == "reversal":  # posted, reversed and posted again
        reversal = copy(sale)
        reversal.volume = -sale.volume
        sales[position:position] = [copy(sale), reversal.worked_out()]
    elif fault == "overpaid":  # far within the tolerance
        sale.worked_out(extra=900)
        return "capacity.support", "first", 900
    elif fault == "missing month":
        sales[:] = [each for each in sales if each not in of_month]
        return "capacity.support", "missing", -10 * sale.price
    elif fault == "missing buyer":
        sales.remove(sale)
        return "capacity_volume" if form is by_buyer else "capacity.support", "first", -sale.net
    elif fault == "twice":
        sales.insert(position, copy(sale))
        return "capacity.support", "twice", sale.net
    elif fault == "vat" and form.__name__ == "with_merged_months":
        sale.gross += 500
        return "capacity.support_with_vat", "arithmetic", 500
    elif fault == "vat":
        sale.vat += 500
        sale.gross += 500 * (form.__name__ != "as_outline")
        return "capacity.support_vat", "arithmetic", 500
    elif fault == "old price":
        for each in of_month:
            each.price = PRICES[sale.year - 1]
            each.worked_out()
        gap = 10 * (PRICES[sale.year - 1] - PRICES[sale.year])
        return "capacity_price" if form is by_buyer else "capacity.support", "first", gap
    return None


@pytest.mark.parametrize(
    "seed", [*range(32), *(pytest.param(seed, marks=pytest.mark.sweep) for seed in range(32, 320))]
)
def test_one_planted_fault_is_one_finding(check, seed):
    chance, fault, form = random.Random(seed), FAULTS[seed % 8], FORMS[seed // 8 % 4]
    sales = sales_of(chance.randrange(2018, 2032), chance)
    sale = chance.choice(sales[3:-3])
    expected = plant(fault, sales, sale, form)
    audit = check(as_text(form(sales)), chance.choice(["cp1251", "utf-8-sig"]))
    assert (audit.ok, "All agree" in repr(audit)) == (expected is None, expected is None)
    if expected:
        line, verdict, gap = expected
        assert findings(audit) == [(line, f"{sale.year}-{sale.month:02}", verdict)]
        assert audit.causes["gap_rub"][0] == pytest.approx(gap, abs=1)


@pytest.mark.parametrize("form", FORMS)
def test_every_figure_is_counted_and_the_model_column_is_the_models(check, form):
    rows = form(sales_of(2026, random.Random(0)))
    audit = check(as_text(rows))
    assert audit.to_dict()["compared"] == sum(
        "," in cell and cell[0].isdigit() for row in rows for cell in row
    )
    payments = audit.figures.query("line == 'capacity.support'")
    assert set((payments["model"].dropna() / PRICES[2026]).round(4)) <= {10, 120}
    taxes = audit.figures.query("line == 'capacity.support_vat' and not is_total")
    assert taxes["model"].tolist() == pytest.approx([10 * PRICES[2026] * vat_rate(2026)] * len(taxes))


def test_a_workbook_with_stored_numbers(wind, tmp_path):
    sales, book = sales_of(2019, random.Random(1)), openpyxl.Workbook()
    sales[19].worked_out(extra=900)
    book.active.append(["Дата", "Контрагент", "Количество", "Ед. изм.", "Цена", "Сумма", "% НДС", "НДС"])
    for sale in sales:
        date = pd.to_datetime(sale.date, dayfirst=True)
        book.active.append([date, sale.buyer, sale.volume, "МВт", sale.price, sale.net, 20, sale.vat])
    book.save(tmp_path / "sales.xlsx")
    causes = rumodel.audit(wind, tmp_path / "sales.xlsx").causes
    assert causes[["period", "row"]].to_numpy().tolist() == [["2019-07", 21]]


def test_a_wrong_month_is_traced_to_its_buyer(check):
    rows = [
        f"{month:02}.2019;{buyer};{russian(MONTH * share + 900 * ((month, buyer) == (3, 'Бета')))}"
        for month in range(1, 5)
        for buyer, share in (("Альфа", 0.6), ("Бета", 0.4))
    ]
    audit = check("\n".join(["Месяц;Покупатель;Сумма", *rows]))
    assert "'Бета', row 7, has 900 rub more" in audit.causes["finding"][0]


def test_a_wrong_subtotal_is_one_finding_even_if_it_is_carried_on(check):
    rows = by_document(sales_of(2019, random.Random(2)))
    for row in (rows[7], rows[-2]):
        row[5] = russian(float(row[5].replace(" ", "").replace(",", ".")) + 700)
    audit = check(as_text(rows))
    assert audit.causes[["verdict", "row"]].to_numpy().tolist() == [["total", 8]]
    assert audit.causes["gap_rub"][0] == pytest.approx(700, abs=0.1)


def test_a_buyers_subtotal_has_no_figure_in_the_model(check):
    figures = check(as_text(by_buyer(sales_of(2019, random.Random(3))))).figures
    own = figures.query("is_total and line == 'capacity.support'")
    assert own["model"].isna().tolist() == [True, True, True, False]


@pytest.mark.parametrize(
    "text",
    [
        f"Документ;Сумма\nРеализация 1 от 31.01.2019;{NET}",
        f"Дата;Плательщик;Назначение;Сумма с НДС\n21.02.2019;АО Альфа;Оплата за мощность за январь 2019 г.;{GROSS}",
        f"Месяц;Стоимость, руб.;;\n;без НДС;НДС;с НДС\n1;2;3;4\nЯнварь 2019;{NET};{VAT};{GROSS}",
        f"Платежи за 2019 год, руб. с НДС\nМесяц;Сумма\nЯнварь;{GROSS}",
        f"Месяц;Сумма;НДС\nЯнварь 2019;{GROSS};{VAT}",
        f"Год;Месяц;Контрагент;Выручка без НДС\n2019;1;Среднеуральская ГРЭС;{NET}",
        f"Month;Capacity, MW;Payment excl. VAT, RUB\nJan 2019;10;{NET}",
        f"Показатель;Январь 2019\nОбъём, МВт;10\nСтоимость без НДС;{NET}\nНДС;{VAT}\nСтоимость с НДС;{GROSS}",
        f"Контрагент;Январь 2019;Итого\nUral Energy;1 000,00;1 000,00\n"
        f"Beta;{russian(MONTH - 1000)};{russian(MONTH - 1000)}\nИтого;{NET};{NET}",
        f"Дата;Контрагент;Сумма\n31.01.2019;АО Альфа;{russian(MONTH + 7000)}\n15.03.2019;АО Альфа;-7 000,00",
    ],
)  # fmt: skip
def test_each_form_gives_januarys_payment(check, text):
    audit = check(text)
    payments = audit.figures.query("line == 'capacity.support' and not is_total")
    assert (audit.ok, payments["period"].tolist()) == (True, ["2019-01"])
    assert payments["stated"].tolist() == pytest.approx([MONTH], abs=0.02)


@pytest.mark.parametrize("amount", [MONTH / 2, 1.07 * MONTH / 2, MONTH])
def test_whether_a_row_is_a_repeat_does_not_depend_on_the_model(check, amount):
    def verdicts(second, other_months=0):
        rows = [f"01.2019;Альфа;Акт {number};{russian(amount)}" for number in (1, second)]
        rows += [
            f"0{month}.2019;Альфа;Акт 1{month};{russian(amount)}" for month in range(2, 2 + other_months)
        ]
        audit = check("\n".join(["Месяц;Покупатель;Документ;Сумма", *rows]))
        found = {verdict for _, _, verdict in findings(audit)}
        assert ("equal_payments" in {note.code for note in audit.notes}) == ("twice" not in found)
        return found

    assert verdicts(second=2) == (set() if amount == MONTH / 2 else {"first"})
    assert "twice" in verdicts(second=1)
    assert "twice" in verdicts(second=2, other_months=4)


def test_a_wrong_total_does_not_pass_for_the_models_sum_of_other_years(check, wind):
    opex = wind.lines["opex"]
    text = "Item,Value,2017,2018\nOPEX,{:.0f}," + f"{opex[2017]:.0f},{opex[2018]:.0f}"
    assert check(text.format(opex.sum())).ok
    assert findings(check(text.format(opex[2017] + opex[2018] + opex[2019]))) == [("opex", None, "total")]


def test_a_late_reversal_is_netted_even_if_the_models_price_is_another(check):
    rows = [
        f"28.{month:02}.2019;Альфа;{russian(1.07 * MONTH + 7000 * (month == 2))}" for month in range(1, 7)
    ]
    audit = check("\n".join(["Дата;Контрагент;Сумма", *rows, "15.04.2019;Альфа;-7 000,00"]))
    assert findings(audit) == [("capacity.support", "2019-01…06", "first")]
    assert any("row 8 (2019-02)" in note for note in audit.notes)


def test_one_buyers_price_is_a_finding_and_its_payment_follows(check):
    sales = sales_of(2019, random.Random(4))
    sales[4].price += 100
    audit = check(as_text(by_buyer([sale.worked_out() for sale in sales])))
    assert findings(audit) == [("capacity_price", "2019-02", "first")]
    assert audit.causes["gap_rub"][0] == pytest.approx(100 * sales[4].volume, abs=1)


def test_rows_that_offset_each_other_are_still_found(check):
    sales = sales_of(2019, random.Random(5))
    sales[0].worked_out(extra=5000)
    sales[1].worked_out(extra=-5000)
    assert findings(check(as_text(by_buyer(sales)))) == [("capacity.support", "2019-01", "arithmetic")]


def test_an_unknown_heading_is_refused_with_the_option_that_settles_it(check):
    text = f"Месяц;Поступило, тыс. руб. с НДС\nЯнварь 2019;{russian(MONTH * 1.2 / 1000, 1)}"
    with pytest.raises(InputError, match=re.escape("{'Поступило, тыс. руб. с НДС': 'capacity.support'}")):
        check(text)
    assert check(text, columns={"поступило": "capacity.support"}).ok


def test_columns_may_be_buyers_and_names_may_be_settled_too(check):
    halves = f"Когда;Альфа;Бета;Итого\nЯнварь 2019;1 000,00;{russian(MONTH - 1000)};{NET}"
    assert check(
        halves, columns={"Когда": "period", "Альфа": "capacity.support", "Бета": "capacity.support"}
    ).ok
    items = f"Дата;Номенклатура;Сумма\n31.01.2019;Услуга 7;{NET}\n31.01.2019;Аренда;5"
    audit = check(items, columns={"Услуга 7": "capacity.support", "Аренда": "ignore"})
    assert (audit.ok, audit.passed_over, "All agree" in repr(audit)) == (True, 1, False)


@pytest.mark.parametrize(
    ("columns", "error", "message"),
    [
        ({"Нет такого": "price"}, InputError, "there is no heading 'Нет такого'"),
        ({"Сумма": "capacity.suport"}, InputError, "Did you mean 'capacity.support'"),
        (["Сумма"], TypeError, "columns must be a dict"),
    ],
)
def test_a_bad_column_option_is_refused(check, columns, error, message):
    with pytest.raises(error, match=message):
        check(f"Месяц;Сумма\nЯнварь 2019;{NET}", columns=columns)


def test_two_columns_of_amounts_are_not_added_unasked(check):
    with pytest.raises(InputError, match="'Стоимость': 'ignore'"):
        check(f"Месяц;Сумма;Стоимость\nЯнварь 2019;{NET};{NET}")


def test_amounts_are_not_taken_for_document_numbers_or_remarks(check):
    with pytest.raises(InputError, match="Счёт"):
        check(f"Месяц;Плата за мощность;Счёт\nЯнварь 2019;{NET};1 500,00")
    with pytest.raises(InputError, match="Прочее"):
        check(f"Месяц;Плата за мощность;Прочее\nЯнварь 2019;{NET};2 млн")


def test_electricity_in_the_same_register_may_be_left_out(check):
    text = (
        "Дата;Контрагент;Номенклатура;Количество;Ед. изм.;Цена;Сумма;НДС;Всего\n"
        f"31.01.2019;АО Альфа;Мощность по ДПМ ВИЭ;10;МВт;{russian(PRICES[2019])};{NET};{VAT};{GROSS}\n"
        "31.01.2019;АО Бета;Электроэнергия;2 000;МВт·ч;1 500,00;3 000 000,00;600 000,00;3 600 000,00\n"
        f"Итого;;;;;;{russian(MONTH + 3e6)};;"
    )
    with pytest.raises(InputError, match=r"only by the year.*skip_unknown=True"):
        check(text)
    for options in ({"skip_unknown": True}, {"columns": {"Электроэнергия": "ignore"}}):
        audit = check(text, **options)
        assert (audit.ok, audit.to_dict()["compared"], audit.passed_over) == (True, 6, 5)


def test_an_amount_below_the_table_is_not_said_to_agree(check):
    audit = check(f"Месяц;Плата за мощность\nЯнварь 2019;{NET}\nВсего к оплате: 5 000 000,00 руб.")
    assert (audit.passed_over, "All agree" in repr(audit)) == (1, False)


def test_the_limit_counts_figures_and_not_names(check):
    count = LIMIT_FIGURES // 10 + 1
    header = ";".join(["Месяц", *(f"Пометка {letter}" for letter in "абвгдежзик"), "Плата за мощность"])
    rows = [f"01.2019;{'слово;' * 10}{MONTH / count:.4f}"] * count
    assert check("\n".join([header, *rows])).ok


def test_each_row_is_added_up_a_bounded_number_of_times(check, monkeypatch):
    visited, make = [], totals._Group.__init__

    def counting(group, entries, checker):
        visited.append(len(entries))
        make(group, entries, checker)

    monkeypatch.setattr(totals._Group, "__init__", counting)
    rows = [f"01.2019;Покупатель {at};{MONTH / 400:.4f}\nИтого;;{MONTH / 400:.4f}" for at in range(400)]
    assert check("\n".join(["Месяц;Покупатель;Сумма", *rows])).ok
    assert 400 < sum(visited) < 6 * 400


def test_a_dataframe_or_a_series_is_checked_as_a_file_is(wind):
    sales = sales_of(2019, random.Random(6))
    sales[7].worked_out(extra=900)
    frame = pd.DataFrame(map(vars, sales))[
        ["year", "month", "buyer", "volume", "price", "net", "vat", "gross"]
    ]
    audit = rumodel.audit(wind, frame)
    assert findings(audit) == [("capacity.support", "2019-03", "first")]
    assert pickle.loads(pickle.dumps(audit)).to_dict() == audit.to_dict()
    edited = audit.figures
    edited["stated"] = 0
    assert audit.figures["stated"].any()
    months = pd.Series(MONTH, pd.period_range("2019-01", periods=12, freq="M"), name="capacity.support")
    assert rumodel.audit(wind, months).ok
    assert findings(rumodel.audit(wind, months.mask(months.index.month == 7))) == [
        ("capacity.support", "2019-07", "missing")
    ]
