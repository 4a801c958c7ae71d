import numpy as np
import pytest

from rumodel import InputError

# Invented monthly inflation for 2018 to 2021, in percent.
MONTHLY = np.tile([0.9, 0.7, 0.5, 0.4, 0.3, 0.5, 0.2, -0.2, 0.1, 0.4, 0.6, 0.8], 4) + np.repeat(
    [0, 0.1, 0.2, 0], 12
)
LEVEL = np.cumprod(1 + MONTHLY / 100)
DECEMBER_2020_ON_2019 = LEVEL[35] / LEVEL[23] - 1
YEAR_ON_YEAR = np.concatenate([np.full(12, np.nan), LEVEL[12:] / LEVEL[:-12]])
YEAR_TO_DATE = np.cumprod(1 + MONTHLY.reshape(4, 12) / 100, axis=1).ravel()


def monthly_file(values, heading="value"):
    rows = (f"{2018 + at // 12}-{at % 12 + 1:02},{value:.12f}" for at, value in enumerate(values))
    return [f"date,{heading}", *(row.replace("nan", "") for row in rows)]


@pytest.mark.parametrize(
    ("values", "unit"),
    [
        (100 + MONTHLY, "index"),
        (MONTHLY, "percent"),
        (MONTHLY / 100, "fraction"),
        (1 + MONTHLY / 100, "ratio"),
        (100 * LEVEL, "level"),
        (95 * LEVEL, "level"),
        (LEVEL, "level"),
        (100 * YEAR_ON_YEAR, "yoy-index"),
        (100 * YEAR_ON_YEAR - 100, "yoy-percent"),
        (100 * YEAR_TO_DATE, "ytd-index"),
        (100 * YEAR_TO_DATE - 100, "ytd-percent"),
    ],
)
def test_each_form_of_inflation_is_recognised_and_can_be_named(read, values, unit):
    inferred, named = (read(monthly_file(values), "inflation", unit=given) for given in (None, unit))
    assert (inferred.unit, named.unit) == (unit, unit)
    assert [inferred.yearly[2020], named.yearly[2020]] == pytest.approx([DECEMBER_2020_ON_2019] * 2)
    assert any("taken as" in note for note in inferred.notes)


@pytest.mark.parametrize("cells", [("4.9", "8.4"), ("104.9", "108.4%"), ("0.049", "0.084")])
def test_yearly_inflation(read, cells):
    series = read(f"year,inflation\n2020,{cells[0]}\n2021,{cells[1]}\n", "inflation")
    assert series.yearly.to_dict() == pytest.approx({2020: 0.049, 2021: 0.084})


@pytest.mark.parametrize("heading", ["CPI on a year earlier", "ИПЦ к предыдущему году", "ИПЦ г/г", "cpi_yoy"])
def test_a_heading_outweighs_the_size_of_the_values(read, heading):
    assert read(monthly_file([101.2] * 12, heading), "inflation").yearly[2018] == pytest.approx(0.012)


def test_quarterly_inflation_compounds_four_times(read):
    rows = [f"2020-{month:02}-01,{value}" for month, value in ((1, 102), (4, 101), (7, 100), (10, 101))]
    assert read(rows, "inflation").yearly[2020] == pytest.approx(1.02 * 1.01 * 1.01 - 1)


def test_a_gap_in_a_level_leaves_the_year_exact(read):
    series = read(monthly_file(np.where(np.arange(48) == 28, np.nan, 100 * LEVEL)), "inflation")
    assert series.yearly[2020] == pytest.approx(DECEMBER_2020_ON_2019)
    assert "2020-05" in series.warnings[0]


@pytest.mark.parametrize(
    ("values", "heading"),
    [
        ([100.4, 100.9, 101.5, 101.8], "CPI"),  # a young level, or quickening months
        (YEAR_ON_YEAR - 1, "CPI"),  # 0.06 may be 6% a year or 0.06% a month
        ([2.3, 2.2, 2.4, 2.4, 2.4, 2.3, 2.5], "CPI"),
    ],
)
def test_an_unclear_form_of_inflation_is_refused(read, values, heading):
    with pytest.raises(InputError, match="unit="):
        read(monthly_file(values, heading), "inflation")


def test_weekly_inflation_is_refused(read):
    with pytest.raises(InputError, match="by week"):
        read("date,cpi\n2020-01-13,100.1\n2020-01-20,100.2\n2020-01-27,100.0", "inflation")


@pytest.mark.parametrize(
    ("kind", "heading", "cell", "unit", "value"),
    [
        ("price", "price", "1.25", None, 1.25),
        ("price", "price", "1250", None, 1.25),
        ("price", "price (rub/MWh)", "150", None, 0.15),
        ("price", "Цена руб./тыс. кВт·ч", "1250", None, 1.25),
        ("price", "price", "125", "kop/kWh", 1.25),
        ("price", "price (rub/MWh)", "1.25", "руб/кВтч", 1.25),
        ("base-rate", "yield", "8.5", None, 0.085),
        ("base-rate", "yield", "0.085", None, 0.085),
        ("base-rate", "yield", "0.85%", None, 0.0085),
        ("base-rate", "yield", "850", "bp", 0.085),
    ],
)
def test_prices_and_yields(read, kind, heading, cell, unit, value):
    assert read(f"date,{heading}\n2020-01,{cell}", kind, unit=unit).mean == pytest.approx(value)


@pytest.mark.parametrize(
    ("kind", "heading", "cell", "unit"),
    [
        ("price", "price", "55", None),
        ("price", "price (rub/MWh)", "1.25", None),
        ("price", "price", "1250", "rub/kWh"),
        ("price", "price (EUR/MWh)", "250", None),
        ("price", "price", "1250", "percent"),
        ("base-rate", "yield", "0.6", None),
        ("base-rate", "close", "131.88", None),
        ("base-rate", "yield (%)", "0.085", None),
    ],
)
def test_an_unclear_or_contradicted_unit_is_refused(read, refused, kind, heading, cell, unit):
    (question,) = refused(read, f"date,{heading}\n2020-01,{cell}", kind, unit=unit)
    assert question.code in ("which_unit", "wrong_unit", "no_such_series")


def test_fractions_among_percentages_and_zeros_among_yields(read):
    series = read("date,yield\n2020-01,8%\n2020-02,0.09\n2020-03,0", "base-rate")
    assert series.monthly.tolist() == pytest.approx([0.08, 0.09])
    assert "zero" in series.skipped[0].reason


@pytest.mark.parametrize(("typed", "is_flagged"), [("120.4", True), ("12049", True), ("1604.9", False)])
def test_a_lost_digit_or_decimal_mark_is_taken_only_as_is(read, refused, typed, is_flagged):
    rows = ["year,price rub/MWh", "2015,1154", "2016,1203", f"2017,{typed}", "2018,1247", "2019,1288"]
    series = read(rows, as_is=is_flagged)
    assert series.yearly[2017] == pytest.approx(float(typed) / 1000)
    assert [warning.code for warning in series.warnings] == ["outlier"] * is_flagged
    assert not is_flagged or refused(read, rows)[0].place[1].startswith("row 4")
