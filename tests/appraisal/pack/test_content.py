"""What the pack says. The figures of plant-today.toml were worked out apart from rumodel, in million rubles."""

import re

import pytest

from tests.support.pack import by_year, figure, listed_tests, rows_of, shown, texts_of

CODE = re.compile(r"[a-z]_[a-z]|\b[a-z]{3,}\.[a-z]{3,}|--|`|\[|thesis|Kozlova|диссертац|Козлов|1 = ")


@pytest.fixture
def pack(built):
    return lambda *which: rows_of(shown(sheet := built(*which)[1].book.sheets[0]), sheet.name)


def millions(value):
    return pytest.approx(value * 1e6, abs=0.006e6)


def test_the_first_page_gives_the_answer_and_its_reasons(pack):
    rows = pack("today")
    assert figure(rows, "Enterprise value") == millions(6749.71)
    assert (figure(rows, "Less bank debt"), figure(rows, "Plus cash")) == (-4400e6, 640e6)
    assert figure(rows, "Equity value") == millions(2989.71)
    assert figure(rows, "Quarter of the lowest DSCR") == "2029 Q4"
    assert figure(rows, "Headroom: cash may fall by") == pytest.approx(1 - 1.2 / 1.3166, abs=1e-4)
    parts = (
        "Capacity payments",
        "Electricity sales",
        "Operating costs",
        "Profit tax",
        "CAPEX and working capital",
    )
    assert sum(figure(rows, part) for part in parts) == millions(6749.71)
    assert figure(rows, "Calm year") == millions(6496.01)


def test_a_breach_is_named_by_scenario_and_quarter_and_no_other_alert_takes_room(built, pack):
    (alerts,) = (text for text in texts_of(pack("today")) if "Reshape the repayments" in text)
    assert alerts.startswith("•  DSCR falls below the covenant. Calm year: 2029 Q4. Reshape")
    assert "\n" not in alerts
    assert listed_tests(pack("today"), "Calm year")["2029Q4"] == pytest.approx(1.111, abs=1e-4)


def test_tables_start_at_the_accounts_and_the_last_column_takes_the_rest(pack):
    rows = pack("today")
    ebitda = by_year(rows, "Year", "EBITDA")
    assert list(by_year(rows, "Year", "Revenue")) == [*range(2026, 2041), "2041+"]
    assert list(ebitda) == [*range(2027, 2041), "2041+"]  # a year that is over shows no other flow
    assert ebitda[2029] == millions(1344.27)
    assert sum(by_year(rows, "Year", "Present value").values()) == millions(6749.71)
    assert by_year(rows, "Balance sheet, at the year's end", "Total assets")[2027] == millions(6924.62)


@pytest.mark.parametrize(
    ("heading", "parts", "total"),
    [
        ("Year", ("EBITDA", "Profit tax", "Change in working capital", "CAPEX"), "Free cash flow"),
        (
            "Year",
            ("Revenue", "OPEX", "Property tax and other costs", "Loss avoided by stopping the plant"),
            "EBITDA",
        ),
        ("Profit and loss", ("EBITDA", "Depreciation", "Interest and fees", "Profit tax"), "Net profit"),
        (
            "The loan, base case",
            ("Opening debt", "Drawn, accrued or restated", "Principal repaid"),
            "Closing debt",
        ),
    ],
)
def test_the_columns_add_up(pack, heading, parts, total):
    rows = pack("today")
    columns = [by_year(rows, heading, part) for part in parts]
    added = {year: sum(column[year] for column in columns) for year in columns[-1]}
    totals = by_year(rows, heading, total)
    assert added == pytest.approx({year: totals[year] for year in totals if year != 2026}, abs=1)


def test_the_whole_life_comes_last(pack):
    *_, heading, figures = pack("today")
    assert "modelled history" in heading[0]
    assert figures[0].startswith("Net present value")


def test_defaults_are_marked(pack):
    texts = texts_of(pack("today"))
    assert {"Property tax rate *", "Output lost each year"} <= set(texts)


@pytest.mark.sweep(keep=3)
@pytest.mark.parametrize(
    "which", [("today",), ("operating", "ru"), ("wind",), ("bid", "ru"), ("crowded", "ru")]
)
def test_it_shows_no_code_and_every_figure_is_live(built, pack, which):
    assert [text for text in texts_of(pack(*which)) if CODE.search(text)] == []
    sheet = built(*which)[1].book.sheets[0]
    assert [
        at for at, cell in sheet.cells.items() if isinstance(cell.value, float) and not cell.formula
    ] == []
    assert len(sheet.page_breaks) < 8


def test_a_reference_project_shows_both_schemes_and_says_once_what_it_is(pack):
    rows = pack("wind")
    assert figure(rows, "Feed-in premium, set to make both NPVs equal") == pytest.approx(34_545.7e3, abs=50)
    assert sum("trend lines" in text or "deflation" in text for text in texts_of(rows)) == 1
    assert "Lenders" not in texts_of(rows)


@pytest.mark.sweep
def test_a_part_year_has_its_share_apart_from_its_discount(built):
    rows = rows_of(shown(built("crowded", "en")[1].book.sheets[0]))
    assert by_year(rows, "Year", "Share of the year after the valuation date")[2026] == 0.5
    assert by_year(rows, "Year", "Discount factor")[2026] == pytest.approx(1.15**-0.25)


def test_a_reader_finds_what_the_debt_capacity_and_the_value_rest_on(pack):
    rows = pack("operating")
    assert figure(rows, "DSCR if repayments are reshaped") == 1.3
    assert figure(rows, "Price paid in 2025, rub/kW a month") == 2050
    yields = by_year(rows, "The market and inputs by year", "Base rate")
    assert by_year(rows, "Year", "Discount rate")[2028] == pytest.approx(yields[2028] + 0.05)
    assert by_year(pack("today"), "Year", "Load coefficient")[2028] == 1


def test_a_stated_debt_is_not_shown_as_cash_for_the_owners(pack):
    assert next(iter(by_year(pack("operating"), "Cash flow", "Cash flow to the owners"))) == 2027
