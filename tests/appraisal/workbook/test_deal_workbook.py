"""The deal in its workbook: LibreOffice gives the check values and follows edits, and the edits are read back."""

import datetime

import pytest

import rumodel
from rumodel.appraisal.workbook import build_workbook
from rumodel.sheets.references import taken_apart
from tests.support.deal import AT_SEPTEMBER, CHECK_VALUES, DEAL, LINES, NAMES, assert_as_printed, schedule
from tests.support.pack import by_year, figure, listed_tests, rows_of, shown, texts_of
from tests.support.plants import PLANT_TODAY, run
from tests.support.spreadsheet import disagreements, edit, read_values, resave

IN_SEPTEMBER = {"in_" + key.replace(".", "_"): value for key, value in AT_SEPTEMBER.items()}
IN_SEPTEMBER["in_valuation_date"] = datetime.date(2026, 9, 30)
LATER_END = {day: paid for day, paid in schedule().items() if day < "2032-06"} | {"2033-09-30": 250e6}
SCENARIOS = {"scenarios.late": {"debt.repayment_rub": LATER_END, "project.seasons": [0.25] * 4}}
# What is typed, by defined name or as (line, year); and the same in the project file.
EDITS = {
    "as it stands": ({}, {}),
    "one test a year": (
        {"in_debt_tests_per_year": 1, "in_debt_test_months": 12},
        CHECK_VALUES["one test a year"][0],
    ),
    "in September": (IN_SEPTEMBER, AT_SEPTEMBER),
    "after a prepayment": (
        IN_SEPTEMBER | {"in_valuation_debt_rub": 4.45e9},
        CHECK_VALUES["after a prepayment"][0],
    ),
    "schedule, rate, price and seasons": (
        {
            ("dated_repayment_q2", 2032): None,
            ("dated_repayment_q3", 2033): 250e6,
            "in_debt_rate": 0.11,
            "in_debt_test_months": 3,
            "in_debt_max_leverage": 1.5,
            "in_valuation_price_rub": 4.4e9,
            "in_shareholder_rate": 0.1,
            **{f"in_seasons_q{number}": share for number, share in enumerate((0.4, 0.1, 0.2, 0.3), 1)},
        },
        {
            "debt.repayment_rub": LATER_END,
            "debt.rate": 0.11,
            "debt.test_months": 3,
            "debt.max_leverage": 1.5,
            "valuation.price_rub": 4.4e9,
            "finance.shareholder_rate": 0.1,
            "project.seasons": [0.4, 0.1, 0.2, 0.3],
        },
    ),
}
REFUSED = {
    "bad_schedule": {("dated_repayment_q1", 2027): 900e6},
    "bad_tests": {"in_debt_payments_per_year": 1},
    "bad_seasons": {"in_seasons_q1": 0.5},
    "bad_balances": {"in_valuation_cash_rub": 1e9},
    "no_shareholder_rate": {"in_shareholder_rate": None},
}


def typed_into(layout, typed, path, target):
    lines = {line.name: line for line in layout.places}
    cells = {
        where if isinstance(where, str) else layout.ref(lines[where[0]], where[1]): value
        for where, value in typed.items()
    }
    return edit(path, target, cells)


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    layout = build_workbook(run(DEAL))
    return layout, layout.book.save(tmp_path_factory.mktemp("deal") / "deal.xlsx")


@pytest.fixture(scope="module")
def recalculated(written, soffice):
    layout, path = written
    cases = {name: typed for name, (typed, _) in EDITS.items()} | REFUSED
    paths = [
        typed_into(layout, typed, path, path.with_stem(f"edit-{at}"))
        for at, typed in enumerate(cases.values())
    ]
    return dict(zip(cases, resave(soffice, paths, path.parent / "out"), strict=True))


def named(layout, values, name):
    return values[taken_apart(layout.book.names[name], "")[1][0][:3]]


def test_the_pack_leads_from_the_enterprise_value_to_the_buyers_return(written):
    rows = rows_of(shown(written[0].book.sheets[0]))
    steps = ("Less bank debt", "Plus cash", "Less the shareholder loan", "Equity value")
    assert [figure(rows, label) / 1e6 for label in steps] == pytest.approx(
        [-5000, 680, -1200, 3593.03], abs=0.005
    )
    assert figure(rows, "Buyer's IRR") == pytest.approx(0.2532, abs=5e-6)
    assert figure(rows, "Quarter of the lowest DSCR") == "2031 Q3"
    assert any(text.startswith("Quote the equity value") for text in texts_of(rows))
    assert any("Base: 2031 Q3 and 1 more" in text for text in texts_of(rows))
    assert any("the first in 2026 Q2" in text for text in texts_of(rows))
    calm = listed_tests(rows, "Calm year")
    assert (list(calm), len(calm)) == (sorted(calm), 25)
    assert calm["2028Q3"] == pytest.approx(1.2368, abs=5e-5)


def test_the_accounts_are_shown_with_their_codes_and_the_models_revenue():
    rows = rows_of(shown(run(DEAL, {"accounts.revenue_rub": 2.2e9}).to_book().sheets[0]))
    at = next(at for at, row in enumerate(rows) if row.get(0) == "Accounts, million rub")
    headings, figures, codes = rows[at : at + 3]
    found = {heading: (figures[column], codes.get(column)) for column, heading in headings.items()}
    assert found["Cash"] == (680e6, "1240 + 1250")
    assert found["Revenue"] == (2.2e9, "typed")
    assert found["Model's revenue"][0] == by_year(rows, "Profit and loss", "Revenue")[2025]
    assert any("revenue is over 5% from" in text for text in texts_of(rows))


def test_net_debt_that_is_stated_whole_has_no_parts_on_the_first_page():
    rows = rows_of(shown(run(DEAL, {"valuation.net_debt_rub": 5e9}).to_book().sheets[0]))
    assert figure(rows, "Less net debt") == -5e9
    assert "Plus cash" not in texts_of(rows)


def test_the_steps_to_the_enterprise_value_add_up_inside_a_year():
    rows = rows_of(shown(run(DEAL, AT_SEPTEMBER).to_book().sheets[0]))
    parts = (
        "Capacity payments",
        "Electricity sales",
        "Operating costs",
        "Profit tax",
        "CAPEX and working capital",
    )
    assert sum(figure(rows, part) for part in parts) / 1e6 == pytest.approx(8637.39, abs=0.005)


@pytest.mark.sweep
@pytest.mark.xdist_group(__name__)
@pytest.mark.parametrize("case", EDITS)
def test_libreoffice_follows_and_the_edits_are_read_back(case, written, recalculated):
    layout, values, expected = written[0], read_values(recalculated[case]), run(DEAL, EDITS[case][1])
    names = (*NAMES, "buyer_npv", "max_net_debt_ebitda")
    found = {name: named(layout, values, f"out_capacity_{name}") for name in names}
    assert found == pytest.approx(expected.indicators["capacity"][list(names)].to_dict(), rel=1e-8)
    if case in CHECK_VALUES:
        assert_as_printed(found, dict(zip(NAMES, CHECK_VALUES[case][2], strict=True)))
    rows, content = rows_of(values), expected.to_dict()
    assert listed_tests(rows, "Base") == pytest.approx(content["dscr_tests"]["capacity"])
    assert listed_tests(rows, "Calm year") == pytest.approx(
        content["scenarios"]["calm_year"]["dscr_tests"]["capacity"]
    )
    read_back = rumodel.run(recalculated[case])
    for table in ("indicators", "scenarios"):
        figures = getattr(expected, table).to_numpy()
        assert getattr(read_back, table).to_numpy() == pytest.approx(figures, rel=1e-9, nan_ok=True)
    audit = rumodel.audit(recalculated[case])
    assert audit.ok, audit


@pytest.mark.sweep
@pytest.mark.xdist_group(__name__)
def test_libreoffice_gives_every_cell_and_the_scenarios_check_values(written, recalculated):
    layout, values = written[0], read_values(recalculated["as it stands"])
    assert disagreements(layout.book, values, 1e10)[:5] == []
    lines = {line.name: line for line in layout.places}
    for name, expected in LINES.items():
        sheet, row, _ = layout.places[lines[f"capacity.{name}"]]
        found = {year: values[sheet.name, row, layout.column(year)] / 1e6 for year in expected}
        assert found == pytest.approx(expected, abs=0.005)
    for number, case in enumerate(("calm year", "higher rates", "inflation"), 1):
        found = {name: named(layout, values, f"out_scenario_{number}_capacity_{name}") for name in NAMES}
        assert_as_printed(found, dict(zip(NAMES, CHECK_VALUES[case][2], strict=True)))


@pytest.mark.sweep
@pytest.mark.xdist_group(__name__)
@pytest.mark.parametrize("alert", REFUSED)
def test_what_the_program_refuses_raises_a_live_alert(alert, written, recalculated):
    layout = written[0]
    sheet, row, column = next(place for line, place in layout.places.items() if line.name == f"alert.{alert}")
    assert read_values(recalculated[alert])[sheet.name, row, column] == 1
    with pytest.raises(rumodel.InputError):
        rumodel.run(recalculated[alert])


def test_a_scenarios_schedule_and_seasons_are_cells_that_are_read_back(tmp_path):
    result = run(DEAL, {"scenarios": None} | SCENARIOS)
    layout = build_workbook(result, with_spider=False)
    typed = {
        ("scenario_1_dated_repayment_q3", 2033): 300e6,
        "in_scenario_1_seasons_q1": 0.3,
        "in_scenario_1_seasons_q2": 0.2,
    }
    path = typed_into(layout, typed, layout.book.save(tmp_path / "deal.xlsx"), tmp_path / "edited.xlsx")
    late = {
        "debt.repayment_rub": LATER_END | {"2033-09-30": 300e6},
        "project.seasons": [0.3, 0.2, 0.25, 0.25],
    }
    expected = run(DEAL, {"scenarios": None, "scenarios.late": late}).to_dict()["scenarios"]["late"][
        "dscr_tests"
    ]
    found = rumodel.run(path).to_dict()["scenarios"]["late"]["dscr_tests"]
    assert found["capacity"] == pytest.approx(expected["capacity"])


def test_dates_that_are_typed_in_take_the_place_of_a_schedule_by_year(tmp_path):
    layout = build_workbook(run(PLANT_TODAY), with_spider=False)
    typed = {("dated_repayment_q2", 2028): 2e9, ("dated_repayment_q1", 2031): 2.4e9}
    path = typed_into(layout, typed, layout.book.save(tmp_path / "plant.xlsx"), tmp_path / "edited.xlsx")
    debt = rumodel.load(path).settings.debt
    assert (debt.repayment_rub, debt.last_year) == ({"2028-06-30": 2e9, "2031-03-31": 2.4e9}, None)
