"""A clean verdict can be signed. All figures are invented, and the gaps are worked out from the files."""

import random
from pathlib import Path

import openpyxl
import pytest

import rumodel
from tests.support.registers import FORMS, PRICES, as_text, russian, sales_of
from tests.support.spreadsheet import resave

CASES = Path(__file__).parents[2] / "cases" / "audit"
MONTH, PRICE = 119_052_450.45, 2_645_610.01
KINDS = ["none", "blank tax", "blank volume", "cancelled", "reissued", "oversold", "whole volumes"]


@pytest.fixture(scope="module")
def solar():
    return rumodel.run(CASES / "solar.toml")


def findings(audit):
    return [(each["line"], each["period"], each["verdict"]) for each in audit.to_dict()["findings"]]


@pytest.mark.parametrize(
    ("name", "figures"),
    {
        "december.csv": 12,
        "capacity-revenue.csv": 12,
        "one-month-act.csv": 8,
        "vat-footer.csv": 15,
        "years-across.csv": 24,
        "za-period.csv": 12,
        "currency.csv": 12,
        "sales-book.xlsx": 146,
    }.items(),
)
def test_right_files_agree_with_no_option(solar, name, figures):
    audit = rumodel.audit(solar, CASES / name)
    assert (audit.ok, audit.to_dict()["compared"], audit.passed_over) == (True, figures, 0)
    assert audit.actuals["capacity_price"][2025] == pytest.approx(PRICE / 1000)
    assert 2026 not in audit.actuals["capacity_price"]


@pytest.mark.parametrize(
    ("name", "finding", "gap", "rows"),
    [
        ("vat-blank", ("capacity.support_vat", "2025-03", "missing"), -0.2 * MONTH, [4]),
        ("whole-volumes", ("capacity.support", "2025-04", "arithmetic"), 0, [9, 10]),
        ("cancelled", ("capacity.support", "2025-04", "missing"), -MONTH, []),
        ("oversold", ("capacity_volume", "2025", "first"), 12 * 0.2 * PRICE, []),
        ("volume-blank", ("capacity_volume", "2025-03", "missing"), None, [11]),
        ("date-serial", ("capacity.support", "2025-02", "first"), 9000, [5]),
    ],
)
def test_a_fault_is_one_finding(solar, name, finding, gap, rows):
    audit = rumodel.audit(solar, CASES / f"{name}.csv")
    (found,) = audit.to_dict()["findings"]
    assert findings(audit) == [finding]
    assert found["gap_rub"] == (None if gap is None else pytest.approx(gap, abs=5))
    assert all(f"row {row}" in found["finding"] for row in rows)


@pytest.mark.parametrize("name", ["reconciliation", "turnover-sheet"])
def test_a_ledger_gets_one_question_whose_option_works(solar, wind, name):
    plant, path = solar if name == "reconciliation" else wind, CASES / f"{name}.csv"
    with pytest.raises(rumodel.InputError) as refusal:
        rumodel.audit(plant, path)
    (question,) = refusal.value.messages
    heading, meaning = question.options[1].value.split("=")
    assert (question.code, meaning) == ("unknown_heading", "gross")
    assert rumodel.audit(plant, path, columns={heading: meaning}).ok


@pytest.mark.parametrize("row", ["НДС 20%;285725881,08", "Всего с НДС;1714355286,48"])
def test_a_wrong_footer_is_found(solar, tmp_path, row):
    text = (CASES / "vat-footer.csv").read_text(encoding="utf-8-sig")
    (path := tmp_path / "s.csv").write_text(text.replace(row, row[:-5] + "00,00"), encoding="utf-8")
    assert [verdict for *_, verdict in findings(rumodel.audit(solar, path))] == ["total"]


def test_one_refusal_holds_every_question(check):
    with pytest.raises(rumodel.InputError) as refusal:
        check("Месяц;Сумма;Сбор;Комиссия;Статус\n01.2019;5;1;2;В работе")
    assert [each.code for each in refusal.value.messages] == [
        "which_status",
        "unknown_heading",
        "unknown_heading",
    ]


def test_a_stated_unit_holds_even_if_another_would_agree(check):
    assert check("line,year,value,unit\nexpense_share,2017,0.78,%").figures["stated"][0] == 0.0078
    with pytest.raises(rumodel.InputError, match="USD"):
        check("Месяц;Валюта;Сумма\n01.2019;USD;9517493,70")


def test_a_doubtful_comma_is_asked_about_even_if_one_reading_agrees(check):
    text = 'line,year,value\nprice_property_tax,2017,"1,392"'
    with pytest.raises(rumodel.InputError) as refusal:
        check(text)
    assert refusal.value.messages[0].code == "which_decimal"
    assert (check(text, decimal=".").ok, check(text, decimal=",").ok) == (True, False)


def test_a_heading_of_two_rows_gives_the_month_and_the_figure(check):
    net, vat = russian(10 * PRICES[2019]), russian(2 * PRICES[2019])
    text = f"Покупатель;Январь 2019;;Февраль 2019;\n;Сумма;НДС;Сумма;НДС\nАльфа;{net};{vat};{net};"
    assert findings(check(text)) == [("capacity.support_vat", "2019-02", "missing")]


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("Месяц;Сумма;Примечание\n01.2019;{0};\n02.2019;{0};Аннулирован", "capacity.support"),
        ("Месяц;Сумма;Проведен\n01.2019;{0};Да\n02.2019;{0};Нет", "capacity.support"),
        ("Месяц;Сумма без НДС;НДС\n02.2019;{0};", "capacity.support_vat"),
        ("Месяц;Сумма без НДС;НДС\n02.2019;{0};Без НДС", "capacity.support_vat"),
        ("Месяц;Объем;Цена;Сумма\n01.2019;10;{1};{0}\n02.2019;10;;{0}", "capacity_price"),
    ],
)
def test_other_ways_for_a_figure_to_be_missing(check, text, line):
    audit = check(text.format(russian(10 * PRICES[2019]), russian(PRICES[2019])))
    assert findings(audit) == [(line, "2019-02", "missing")]


def test_a_volume_in_megawatt_months_is_for_all_the_months(check):
    assert check(f"Период;Объем, МВт·мес;Сумма\nQ1 2019;30;{russian(30 * PRICES[2019])}").ok


def planted(kind, form, chance):
    """A register with volumes, prices and statuses, and the one finding that it should give."""
    sales = sales_of(chance.randrange(2018, 2032), chance)
    sale = chance.choice(sales[3:-3])
    of_month, finding = [each for each in sales if each.month == sale.month], None
    if kind == "blank tax":
        sale.blank = "gross" if form.__name__ == "with_merged_months" else "vat"
        finding = "capacity.support_" + {"gross": "with_vat", "vat": "vat"}[sale.blank], "missing"
    elif kind == "blank volume":
        sale.blank, finding = "volume", ("capacity_volume", "missing")
    elif kind == "cancelled":
        for each in of_month:
            each.is_cancelled = True
        finding = "capacity.support", "missing"
    elif kind == "reissued":
        sales.insert(sales.index(sale), type(sale)(**vars(sale) | {"is_cancelled": True}))
    elif kind == "oversold":  # within the tolerance
        sale.volume += 0.02
        sale.worked_out()
        finding = "capacity_volume", "first"
    elif kind == "whole volumes":
        for each, volume, extra in zip(of_month, (5, 3, 2), (100_000, -100_000, 0), strict=True):
            each.volume = volume
            each.worked_out(extra)
        finding = "capacity.support", "arithmetic"
    period = f"{sale.year}-{sale.month:02}"
    return as_text(form(sales, in_full=True)), [(finding[0], period, finding[1])] if finding else []


@pytest.mark.parametrize("seed", [0, *(pytest.param(seed, marks=pytest.mark.sweep) for seed in range(1, 6))])
@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_is_found_in_each_layout(check, kind, form, seed):
    text, expected = planted(kind, form, random.Random(f"{kind} {form.__name__} {seed}"))
    audit = check(text)
    assert (findings(audit), "All agree" in repr(audit)) == (expected, not expected)


def test_untouched_registers_are_clean_after_libreoffice_has_saved_them(wind, soffice, tmp_path):
    paths = []
    for form in FORMS:
        book = openpyxl.Workbook()
        for row in form(sales_of(2019, random.Random(7)), in_full=True):
            book.active.append([stored(cell) for cell in row])
        book.save(path := tmp_path / f"{form.__name__}.xlsx")
        paths.append(path)
    resave(soffice, paths, tmp_path / "saved")
    for path in paths:
        before, after = (rumodel.audit(wind, each) for each in (path, tmp_path / "saved" / path.name))
        assert (after.ok, after.passed_over, len(after.figures)) == (True, 0, len(before.figures))


def stored(cell):
    try:
        return float(cell.replace(" ", "").replace(",", ".")) if "," in cell else cell or None
    except ValueError:
        return cell
