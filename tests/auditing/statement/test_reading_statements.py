import openpyxl
import pytest

import rumodel
from rumodel import InputError
from rumodel.auditing.statement import inputs as statement

PRICE, SHARE = ("capacity_price", 2017), ("expense_share", 2017)


def stated(audit):
    found = audit.to_dict()
    return {(row["line"], row["year"]): row["stated"] for row in found["differences"] + found["agreeing"]}


@pytest.mark.parametrize(
    "text",
    [
        "line,year,value\ncapacity_price,2017,977.5\nexpense_share,2017,0.78",
        "Value\tYEAR\tLine\n977.5\t2017\tCapacity price\n78%\tFY2017\tEXPENSE SHARE",
        "Отчёт за год\n\nПоказатель;Год;Значение\nЦена на мощность;2017 г.;977,5\nДКЗ;2017;78",
        "Показатель;Ед. изм.;2017;2018\nЦена на мощность;руб./МВт в мес.;977 500;\nДоля компенсируемых затрат;%;78;-",
        ',2017,2018\nPrices\n"Capacity price, rub/MW",977500\nExpense share (%),78',
        "Показатель;2017 (факт);2018\nЦена на мощность;977,5;\nДКЗ;78;",
        "Показатель;2017П;2018 г., прогноз\nЦена на мощность;977,5;\nДКЗ;78;",
        "year,capacity_price_rub_per_mw,expense_share\n2017,977500,0.78",
        'line,year,"value, thousand rub/MW"\ncapacity_price,2017-01-01,977.5\nexpense_share,31.12.2017,0.78',
        "line,year,value,unit\ncapacity_price,2017,11730,rub/kW/year\nexpense_share,2017.0,78,%",
        "line;year;value\ncapacity_price;2017;977 500 руб./МВт\nexpense_share;2017;78 %\nexpense_share;2017;0,78",
        'line,year,value\ncapacity_price,2017,"977,500"\nexpense_share,2017,78%',
    ],
)
def test_each_form_gives_the_same_figures(check, text):
    assert stated(check(text)) == pytest.approx({PRICE: 977.5, SHARE: 0.78})


@pytest.mark.parametrize("encoding", ["cp1251", "utf-16", "utf-8-sig"])
def test_russian_files_in_any_encoding(check, encoding):
    audit = check("Показатель;Год;Значение\r\nЦена на мощность;2017;975,92\r\n", encoding)
    assert stated(audit) == {PRICE: 975.92}


def test_a_workbook_with_the_years_across(wind, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Cover"])
    sheet = book.create_sheet("Model")
    for row in (
        ["Cash flow, million rub"],
        ["Item", "Value", 2017, 2018],
        ["Expense share", None, 0.781, 0.781],
        ["OPEX", -39.4, -19.25, -20.15],
        ["NPV (premium)", 34.5],
    ):
        sheet.append(row)
    sheet["C3"].number_format = "0%"
    book.save(tmp_path / "theirs.xlsx")
    audit = rumodel.audit(wind, tmp_path / "theirs.xlsx")
    assert audit.ok
    assert stated(audit) == pytest.approx(
        {SHARE: 0.781, ("expense_share", 2018): 0.781, ("opex", 2017): 19.25e6, ("opex", 2018): 20.15e6}
        | {("opex", None): 39.4e6, ("premium.npv", None): 34.5e6}
    )
    assert any("sign" in note for note in audit.notes)


def test_a_scale_that_the_file_leaves_open_is_reported(check):
    audit = check("line,year,value\ncapacity_price,2017,975920")
    assert audit.ok
    assert audit.notes[1:] == ["capacity_price: no unit is given; read in rub/MW."]


def test_one_figure_on_another_scale_is_a_difference(check):
    audit = check("line,2017,2018,2019\nprice_property_tax,1392,1321000,1249")
    assert audit.differences[["year", "finding"]].to_numpy().tolist() == [
        [2018, "STARTS HERE; is a unit missing?"]
    ]


def test_a_stated_unit_is_never_second_guessed(check):
    assert not check("line,year,value,unit\ncapacity_price,2017,975920,rub/kW").ok


def test_the_unit_tells_lines_of_one_name_apart(check):
    audit = check("line,year,value,unit\nProperty tax,2017,1392,rub/kW\nCAPEX,,64.9,thousand rub/kW")
    assert stated(audit) == {("price_property_tax", 2017): 1392, ("capex_rub_per_kw", None): 64900}


def test_the_scheme_comes_from_the_row_or_the_option(check):
    text = "line,scheme,value\nirr,,13.3%\ndpp,ДПМ,16"
    assert set(stated(check(text))) == {("capacity.irr", None), ("capacity.dpp", None)}
    audit = check(text, scheme="premium")
    assert set(stated(audit)) == {("premium.irr", None), ("capacity.dpp", None)}
    assert audit.notes[1:] == ["No scheme is named, so these were taken: premium.irr."]


@pytest.mark.parametrize("float_format", [None, "%.6g"])
def test_the_models_own_table_reads_back(wind, tmp_path, float_format):
    wind.lines.to_csv(tmp_path / "lines.csv", float_format=float_format)
    audit = rumodel.audit(wind, tmp_path / "lines.csv", tolerance=0)
    assert audit.ok
    assert len(audit.figures) == wind.lines.count().sum()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("line,year,value\ncapacty_price,2017,977", r"row 2: .*Did you mean 'capacity_price'"),
        ("line,year,value\ncapacity_price,2045,977", "row 2: 2045 is outside"),
        ("line,year,value\ncapacity_price,,977", "row 2: capacity_price needs a year"),
        ("line,year,value\ncapacity_price,spring,977", "needs a year"),
        ("line,year,value\ncapacity_price,2017,=1+1", "row 2: capacity_price: '=1.1' is not a number"),
        ("line,year,value\ncapacity_price,2017,97%", "is a percentage"),
        ("line,year,value,unit\ncapacity_price,2017,15,USD/kW", "the unit 'USD/kW'"),
        ("line,year,value,unit\ncapacity_price,2017,15,rub/MWh", "the unit 'rub/MWh'"),
        ("line,year,value\ncapacity_price,2017,977\nCapacity price,2017,990", "row 3: .* '977' in row 2"),
        ("line,year,value\ncapacity_price,2017,975,92", "more cells than the header"),
        ("line,year,value\ndscr,2017,1.3", r"only in a project with a \[debt\]"),
        ("line,year,value\ncapacity_price,2017,", "holds no figure"),
        ("capacity_price,2017,977\nopex_norm,2017,161", "the header must name"),
        ("capacity_price,2017,977\nopex_norm,2018,161\nnpv,,34000000", "the header must name"),
        ("a,b\n1,2", "the header must name"),
    ],
)  # fmt: skip
def test_bad_statements_are_refused(check, text, message):
    with pytest.raises(InputError, match=r"statement\.csv: .*" + message):
        check(text)


def test_unknown_rows_are_listed_when_passed_over(check):
    audit = check("line,2017,2045\nInsurance,5,5\ncapacity_price,976,1", skip_unknown=True)
    assert stated(audit) == {PRICE: 976}
    assert ["Insurance" in audit.warnings[0], "2045" in audit.warnings[1]] == [True, True]


@pytest.mark.parametrize("tolerance", [0.5, 5, "-1%", "some"])
def test_a_doubtful_tolerance_is_refused(check, tolerance):
    with pytest.raises(InputError, match=r"^tolerance"):
        check("line,year,value\ncapacity_price,2017,977", tolerance=tolerance)


def test_limits_on_size(check):
    with pytest.raises(InputError, match="20,000 figures"):
        check("line,year,value\n" + "npv,,1\n" * (statement.LIMIT_FIGURES + 1))
    with pytest.raises(InputError, match="the limit is 5 MB"):
        check("x" * (statement.LIMIT_BYTES + 1))


def test_cells_without_a_number_are_named(check):
    audit = check("line,year,value\nopex_norm,2017,n/a\ncapacity_price,2017,976\nexpense_share,2017,")
    assert audit.notes[1:] == ["Cells without a number are not compared: row 2, 4."]


def test_figures_in_a_column_that_is_not_read_are_never_passed_over_in_silence(check):
    text = "line,2017,Budget\ncapacity_price,976,990"
    with pytest.raises(InputError, match=r"'Budget' .*skip_unknown=True"):
        check(text)
    audit = check(text, skip_unknown=True)
    assert (audit.ok, audit.passed_over, "All agree" in repr(audit)) == (True, 1, False)


def test_it_shows_its_conclusion_in_a_notebook(check):
    audit = check("line,2017\ncapacity_price,990\n<b>,1", skip_unknown=True)
    for shown in (repr(audit), audit._repr_html_()):
        assert "disagrees: capacity_price[2017]" in shown
    assert "<b>" not in audit._repr_html_()


@pytest.mark.parametrize(
    ("name", "line"),
    [
        ("Capacity payment", "capacity.support"),
        ("Income tax", "capacity.profit_tax"),
        ("Free cash flow (premium)", "premium.cash_flow"),
        ("Свободный денежный поток", "capacity.cash_flow"),
        ("Debt service reserve", "capacity.reserve"),
        ("Поток от текущей деятельности", "capacity.operating_cash_flow"),
        ("One-off costs", "other_costs"),
        ("O&M", "opex"),
        ("Операционные расходы", "opex"),
    ],
)
def test_a_consultants_name_for_a_line(check, name, line):
    assert stated(check(f"line;year;value;unit\n{name};2019;20;million rub")) == {(line, 2019): 20e6}


def test_a_tolerance_of_one_is_asked_about(check):
    with pytest.raises(InputError, match="did you mean 1%"):
        check("line,year,value\ncapacity_price,2017,977", tolerance="1")
