"""The deal as its documents have it: quarters, covenant tests, balances inside the year, and a price."""

import datetime
import math

import numpy as np
import pytest
from hypothesis import given, settings

import rumodel
from rumodel.appraisal.covenant import dscr_tests, quarterly
from rumodel.appraisal.warnings import standing_warnings
from rumodel.model.scheme import CAPACITY
from tests.support.deal import AT_SEPTEMBER, CHECK_VALUES, DEAL, LINES, NAMES, assert_as_printed, schedule
from tests.support.plants import FARM, NEW_BID, PLANT_TODAY, deals, run, warned


def figure(result, name, year=None):
    return result.values.number(CAPACITY[name], year)


def covenant_tests(result):
    return dscr_tests(result.values, CAPACITY)


def principal(result, year):
    paid = quarterly(result.values, CAPACITY, "debt_repayment")
    return [paid[year, number] / 1e6 for number in (1, 2, 3, 4)]


@pytest.mark.parametrize("name", LINES)
def test_a_line(name):
    found = run(DEAL).lines[f"capacity.{name}"] / 1e6
    assert found[list(LINES[name])].to_dict() == pytest.approx(LINES[name], abs=0.005)


@pytest.mark.parametrize("case", CHECK_VALUES)
def test_the_indicators(case):
    changes, scenario, figures, (weakest, breaches, count) = CHECK_VALUES[case]
    result = run(DEAL, changes, scenario=scenario)
    assert_as_printed(result.indicators["capacity"], dict(zip(NAMES, figures, strict=True)))
    tests = result.to_dict()["dscr_tests"]["capacity"]
    assert min(tests, key=tests.get) == weakest
    assert f"{figure(result, 'min_dscr_year'):.0f}Q{figure(result, 'min_dscr_quarter'):.0f}" == weakest
    assert (sum(test < 1.35 for test in tests.values()), len(tests)) == (breaches, count)
    assert result.values[CAPACITY["below_covenant"]].sum() == breaches
    assert not warned(result, "check_fails")


def test_the_other_check_values():
    result = run(DEAL)
    assert_as_printed(result.indicators["capacity"], {"buyer_npv": 631.67, "max_net_debt_ebitda": 1.6282})
    owners = figure(run(DEAL, AT_SEPTEMBER), "equity_cash_flow_ahead", 2026)
    assert owners / 1e6 == pytest.approx(483.07, abs=0.005)
    calm = result.to_dict()["scenarios"]["calm_year"]["dscr_tests"]["capacity"]
    assert calm["2028Q3"] == pytest.approx(1.2368, abs=5e-5)


def test_the_balance_sheets_column_gives_the_balances_in_september():
    result = run(DEAL, {"valuation.date": "2026-09-30", "valuation.shareholder_loan_rub": 1.2e9})
    figures = CHECK_VALUES["in September"][2]
    assert_as_printed(result.indicators["capacity"], dict(zip(NAMES, figures, strict=True)))


def test_a_loan_is_sized_by_its_own_interest_rule():
    loan = {"debt.target_dscr": 1.3, "debt.rate": 0.13, "debt.payments_per_year": 4}
    expected = {"loan": 7847.52, "construction_interest": 703.54, "min_dscr": 1.3188}
    assert_as_printed(run(NEW_BID, loan).indicators["capacity"], expected)
    before_tax = run(NEW_BID, loan | {"debt.cover_after_tax": False})
    assert [*covenant_tests(before_tax).values(), figure(before_tax, "llcr")] == pytest.approx([1.3] * 15)


def test_a_new_loan_is_paid_quarterly_and_one_of_an_older_format_yearly():
    assert rumodel.load(DEAL).settings.debt.payments_per_year == 4
    assert rumodel.load(FARM).settings.debt.payments_per_year == 1


def test_a_yearly_loan_at_a_years_end_is_tested_and_discounted_by_year():
    result = run(FARM)
    lines = result.lines.loc[2027:2032]
    opening, rate = result.lines["capacity.debt_balance"].shift().loc[2027:2032], lines["interest_rate"]
    assert list(lines["capacity.interest"]) == pytest.approx(list(opening * rate), rel=1e-12)
    by_year = lines["capacity.cfads"] / lines["capacity.debt_service"]
    assert covenant_tests(result) == pytest.approx({f"{year}Q4": cover for year, cover in by_year.items()})
    worth = (lines["capacity.cfads"] / (1 + rate).cumprod()).sum()
    assert figure(result, "llcr") == pytest.approx(worth / 4.5e9, rel=1e-12)


@pytest.mark.parametrize(
    ("payments", "shares"), [(1, [0, 0, 0, 1]), (2, [0, 0.5, 0, 0.5]), (4, [0.25] * 4), (12, [0.25] * 4)]
)
def test_principal_with_no_dates_falls_on_the_quarters_and_lowers_the_interest(payments, shares):
    result = run(PLANT_TODAY, {"debt.payments_per_year": payments})
    assert principal(result, 2027) == pytest.approx([420 * share for share in shares])
    owed_before_each = [4400 - 420 * paid / payments for paid in range(payments)]
    assert figure(result, "interest", 2027) / 1e6 == pytest.approx(0.153 * np.mean(owed_before_each))


@pytest.mark.parametrize(
    ("changes", "first", "count"),
    [
        ({"debt.test_months": 3}, ["2026Q1", "2026Q2"], 26),
        ({"debt.test_months": 12}, ["2026Q4", "2027Q1"], 23),
        ({"debt.tests_per_year": 2}, ["2026Q2", "2026Q4"], 13),
    ],
)
def test_a_test_counts_only_if_its_whole_window_opens_with_a_debt(changes, first, count):
    quarters = list(covenant_tests(run(DEAL, changes)))
    assert (quarters[:2], len(quarters), quarters[-1]) == (first, count, "2032Q2")


def test_a_test_is_the_cover_of_its_quarters_over_their_service():
    result = run(DEAL, {"project.seasons": [0.4, 0.1, 0.1, 0.4], "debt.test_months": 3})
    cover, sales = figure(result, "cfads", 2027), figure(result, "electricity_revenue", 2027)
    service = 160e6 + 4.28e9 * 0.155 / 4
    assert covenant_tests(result)["2027Q2"] == pytest.approx(((cover - sales) / 4 + 0.1 * sales) / service)
    half_a_year = (figure(result, "cfads", 2032)) / 2
    assert figure(result, "dscr", 2032) == pytest.approx(half_a_year / 502.5e6)


def test_breaches_name_their_quarters():
    result = run(DEAL)
    (calm,) = warned(result, "covenant_breach", "debt.covenant")[1:2]
    assert "2028 Q2 – 2028 Q3, 2029 Q3, 2030 Q3, 2031 Q3" in calm
    assert warned(run(DEAL, {"debt.covenant": None, "multipliers.opex": 3}), "covenant_breach")


def test_leverage_is_breached_above_its_limit_and_with_no_ebitda():
    assert not warned(run(DEAL, {"debt.max_leverage": 1.7, "scenarios": None}), "leverage_breach")
    assert "2026" in warned(run(DEAL, {"debt.max_leverage": 1.6}), "leverage_breach")[0]
    overhaul = run(DEAL, {"debt.max_leverage": 9, "project.other_costs_rub": {2029: 5e9}})
    assert list(overhaul.lines["capacity.above_leverage"].loc[2026:2031]) == [0, 0, 0, 1, 0, 0]
    assert covenant_tests(overhaul)["2029Q4"] < 0


def test_payments_are_scaled_to_the_latest_balance():
    accrued = run(DEAL, {"debt.balance_rub": {2025: 5.1e9}})
    assert principal(accrued, 2032) == pytest.approx([244.8, 244.8, 0, 0])
    halved = run(DEAL, {"scenarios.half": {"debt.balance_rub": {2025: 2.5e9}}}, scenario="half")
    assert principal(halved, 2026) == pytest.approx([70] * 4)
    assert not halved.values.number(halved.model["alert.bad_schedule"])


def test_a_prepayment_is_in_no_test():
    result = run(DEAL, AT_SEPTEMBER | {"valuation.debt_rub": 4.45e9})
    assert principal(result, 2026) == pytest.approx([140, 140, 140, 140 * 4450 / 4580])
    assert figure(result, "debt_restated", 2026) == pytest.approx(-130e6)


def test_a_schedule_that_starts_after_the_date_gives_the_debt_and_what_it_has_fallen_by():
    rest = {day: paid for day, paid in schedule().items() if day > "2026-09-30"}
    typed = rumodel.load(DEAL).settings.document()  # with no file to give the debt at the date
    result = run(typed, AT_SEPTEMBER | {"debt.repayment_rub": rest, "valuation.debt_rub": None})
    assert result.project.settings.valuation.debt_rub is None
    assert principal(result, 2026) == pytest.approx([140] * 4)
    expected = run(DEAL, AT_SEPTEMBER).indicators["capacity"]
    assert list(result.indicators["capacity"]) == pytest.approx(list(expected), nan_ok=True)


def test_inside_a_quarter_a_dated_schedule_still_gives_the_debt():
    august = {"valuation.date": "2026-08-31", "valuation.indicative": True}
    result = run(DEAL, august)
    assert figure(result, "debt_at_date") == pytest.approx(4.72e9)
    assert figure(result, "interest_after_date", 2026) == pytest.approx((4.72e9 / 3 + 4.58e9) * 0.171 / 4)


def test_a_payment_that_is_cut_is_named():
    payments = {"2027-03-25": 500e6, "2028-06-25": 9e9, "2029-06-25": 100e6}
    result = run(NEW_BID, {"debt": {"amount_rub": 3e9, "rate": 0, "repayment_rub": payments}})
    assert principal(result, 2028) == [0, 2500, 0, 0]
    assert "2028 Q2" in warned(result, "schedule_short")[0]
    assert list(covenant_tests(result)) == ["2027Q4", "2028Q2"]


def test_a_debt_known_only_at_the_years_end_is_no_receipt_for_the_owners():
    changes = {"accounts": None, "valuation.date": "2026-09-30", "valuation.price_rub": 2e9}
    result = run(PLANT_TODAY, changes)
    assert figure(result, "debt_at_date") == 4.4e9
    unknown = result.indicators["capacity"][["equity_dcf", "buyer_npv", "buyer_irr", "llcr", "debt_capacity"]]
    assert unknown.isna().all()
    assert warned(result, "debt_unknown_in_year", "debt.balance_rub")


def test_a_shareholder_loan_needs_no_bank_and_saves_tax():
    typed = {"year": 2025, "cash_rub": 680e6, "shareholder_loan_rub": 1.2e9}
    no_bank = {"debt": None, "market.key_rate": None, "accounts": typed}
    with_loan, without = run(DEAL, no_bank), run(DEAL, no_bank | {"accounts.shareholder_loan_rub": None})
    assert figure(with_loan, "net_debt") == pytest.approx(1.2e9 - 680e6)
    saved = figure(with_loan, "equity_cash_flow", 2026) - figure(without, "equity_cash_flow", 2026)
    assert saved == pytest.approx(0.25 * 180e6)
    assert warned(without, "no_effect", "finance.shareholder_rate")


def test_a_shareholder_loan_between_two_year_ends_is_history_in_a_scenario():
    changes = AT_SEPTEMBER | {
        "valuation.shareholder_loan_rub": None,
        "scenarios.dear": {"multipliers.opex": 2},
    }
    base, dear = (run(DEAL, changes, scenario=name) for name in (None, "dear"))
    assert figure(dear, "shareholder_balance", 2026) > figure(base, "shareholder_balance", 2026)
    assert figure(dear, "shareholder_loan_at_date") == figure(base, "shareholder_loan_at_date")


def test_stated_revenue_changes_nothing_and_a_gap_is_told():
    near, far = (run(DEAL, {"accounts.revenue_rub": revenue}) for revenue in (2.6e9, 2.2e9))
    assert near.indicators.equals(far.indicators)
    assert (len(warned(near, "revenue_gap")), len(warned(far, "revenue_gap"))) == (0, 1)


@pytest.mark.parametrize("day", ["2026-03-25", "25.03.2026", datetime.date(2026, 3, 25)])
def test_a_payments_date_may_be_spelt_in_any_usual_way(day):
    payments = {day if typed == "2026-03-25" else typed: paid for typed, paid in schedule().items()}
    assert principal(run(DEAL, {"debt.repayment_rub": payments}), 2026) == pytest.approx([140] * 4)


def test_one_payment_can_be_set():
    changes = {"debt.repayment_rub.2026-03-25": 100e6, "debt.repayment_rub.2026-06-25": 180e6}
    assert principal(run(DEAL, changes), 2026) == pytest.approx([100, 180, 140, 140])


@pytest.mark.parametrize(
    ("changes", "code", "key"),
    [
        ({"debt.balance_rub": {2025: 5.3e9}}, "schedule_gap", "debt.repayment_rub"),
        (AT_SEPTEMBER | {"valuation.debt_rub": 4e9}, "schedule_gap", "debt.repayment_rub"),
        ({"debt.repayment_rub.2021-12-25": 1e6}, "payment_too_early", "debt.repayment_rub"),
        ({"debt.repayment_rub.2046-03-25": 1e6}, "payment_too_late", "debt.repayment_rub"),
        ({"debt.last_year": 2034}, "term_contradicts_schedule", "debt.last_year"),
        ({"valuation.cash_rub": 1e9}, "balance_off_quarter", "valuation.cash_rub"),
        (AT_SEPTEMBER | {"valuation.date": "2026-08-31"}, "balance_off_quarter", "valuation.debt_rub"),
        (AT_SEPTEMBER | {"debt": None, "accounts": None}, "debt_without_loan", "valuation.debt_rub"),
        ({"finance.shareholder_rate": None}, "shareholder_rate_missing", "finance.shareholder_rate"),
        ({"valuation.date": "2026-06-30"}, "facts_missing", "valuation.cash_rub"),
    ],
)
def test_bad_input_gets_one_message(changes, code, key):
    with pytest.raises(rumodel.InputError) as caught:
        rumodel.load(DEAL, changes)
    assert [(message.code, message.key) for message in caught.value.messages] == [(code, key)]


@pytest.mark.parametrize(
    ("changes", "named"),
    [
        ({"debt.payments_per_year": 1}, "test_months"),
        ({"debt.tests_per_year": 3}, "debt.tests_per_year"),
        ({"debt.repayment_rub.2027": 1e6}, "debt.repayment_rub"),
        ({"debt.repayment_rub.2027-02-30": 1e6}, "debt.repayment_rub"),
        ({"project.seasons": [0.3, 0.3, 0.3, 0.3]}, "project.seasons"),
        ({"project.seasons": [0.5, 0.5]}, "project.seasons"),
    ],
)
def test_a_bad_value_names_its_key(changes, named):
    with pytest.raises(rumodel.InputError, match=named):
        rumodel.load(DEAL, changes)


@settings(max_examples=60)
@given(deals())
def test_the_identities_of_any_deal(document):
    result = run(document)
    lines, values = result.lines, result.values
    own = lines.filter(like="capacity.").rename(columns=lambda name: name.partition(".")[2])
    assert not warned(result, "check_fails")
    assert not any(values.number(line) for line in result.model if line.name.startswith("alert.bad_"))

    repaying = own[lines["in_repayment"] == 1]
    for item in ("debt_repayment", "interest", "cover"):
        quarters = repaying[[f"{item}_q{number}" for number in (1, 2, 3, 4)]].sum(axis="columns")
        assert list(quarters) == pytest.approx(list(repaying[item]), abs=1e-3)

    assets = lines["fixed_assets"] + own["working_capital"] + own["reserve"]
    retained = (
        own["net_profit"] + own["shareholder_interest"] + lines["assets_restated"] - own["equity_cash_flow"]
    )
    assert list(assets) == pytest.approx(list(own["debt_balance"] + retained.cumsum()), abs=1e-3)
    claims = own["debt_balance"] + own["shareholder_balance"] + own["book_equity"]
    assert list(assets) == pytest.approx(list(claims), abs=1e-3)
    assert min(own["debt_balance"].min(), own["shareholder_balance"].min()) > -1e-3

    if not math.isnan(rate := figure(result, "buyer_irr")):
        times = lines["years_to_flow"]
        terms = own["equity_cash_flow_ahead"] / (1 + rate) ** times
        gross = terms.abs().sum()  # at a rate near -100%, vast terms cancel
        assert terms.sum() == pytest.approx(document["valuation"]["price_rub"], abs=1e-9 * gross)
        if -0.5 <= rate < 1 and not lines["base_rate_stress"].any():
            at_that_rate = run(document, {"finance.cost_of_equity": rate})
            assert figure(at_that_rate, "buyer_npv") == pytest.approx(0, abs=1e-9 * gross)


@settings(max_examples=40)
@given(deals(even=True))
def test_a_loans_own_even_payments_discount_to_its_balance(document):
    """With the rest of each year's own payments for cover, the LLCR is 1."""
    if (month := int(document["valuation"]["date"][5:7])) < 12:  # what even payments have left by then
        year = int(document["valuation"]["date"][:4])
        document["valuation"]["debt_rub"] = figure(run(document), f"opening_debt_q{month // 3 + 1}", year)
    values = run(document).values
    service = values[CAPACITY["debt_service"]].copy()
    for at, year in enumerate(values.years):
        if 0 < (share := values.number(CAPACITY["loan_life_share"], year)) < 1:
            later = [number for number in (1, 2, 3, 4) if number > 4 * (1 - share)]
            paid = sum(values.number(CAPACITY[f"debt_repayment_q{number}"], year) for number in later)
            service[at] = (paid + values.number(CAPACITY["interest_after_date"], year)) / share
    covered = values.overridden(
        {("capacity.cover", year): each for year, each in zip(values.years, service, strict=True)}
    )
    assert covered.number(CAPACITY["llcr"]) == pytest.approx(1, rel=1e-9)


@pytest.mark.parametrize(
    ("key", "typed", "is_told"),
    [
        ("accounts.cash_rub", 670e6, False),
        ("accounts.cash_rub", 100e6, True),
        ("accounts.fixed_assets_rub", 1e9, True),
    ],
)
def test_a_typed_figure_far_from_that_of_the_accounts_is_told(key, typed, is_told):
    project = rumodel.load(DEAL, {key: typed})
    assert len(warned(rumodel.run(project), "typed_over_file", key)) == is_told
    assert [warning.key for warning in standing_warnings(project)] == [key] * is_told  # so it is on page 1
    assert not warned(rumodel.run(project.changed({key: None})), "typed_over_file")


def test_tax_assets_above_the_plants_cost_are_told():
    assert warned(run(DEAL, {"accounts.tax_assets_rub": 20e9}), "tax_assets_above_cost")
    assert not warned(run(DEAL), "tax_assets_above_cost")


def test_the_next_tests_wait_for_last_years_debt_and_payments():
    def tried(changes):
        result = run(DEAL, {"debt.test_months": 12, "scenarios": None, **changes})
        return (
            result,
            min(covenant_tests(result)),
            [note.code for note in result.notes].count("tests_skipped"),
        )

    opening = {"debt.balance_rub.2024": 5.4e9}
    paid = {f"debt.repayment_rub.2025-{month:02}-25": 100e6 for month in (3, 6, 9, 12)}
    assert tried({})[1:] == tried(opening)[1:] == ("2026Q4", 1)
    result, *told = tried(opening | paid)
    assert told == ["2026Q1", 0]
    interest = (0.192 + 0.025) / 4 * (5.3e9 + 5.2e9 + 5.1e9) + (0.146 + 0.025) / 4 * 5e9
    service = 300e6 + 1e6 * principal(result, 2026)[0] + interest
    assert figure(result, "tested_service_q1", 2026) == pytest.approx(service)


def test_the_price_that_earns_a_return_is_the_purchase_price():
    project = rumodel.load(DEAL, {"scenarios": None})
    solution = rumodel.solve(project, "purchase_price", "irr=25.32%")  # the check value at 3.6 billion
    assert solution.value == pytest.approx(3.6e9, rel=1e-4)
    with pytest.raises(rumodel.InputError) as caught:
        rumodel.solve(project, "price", "irr=20%")
    assert caught.value.messages[0].code == "which_price"


def test_a_typed_series_that_hides_the_market_tables_is_told(tmp_path):
    table = tmp_path / "forecast.csv"
    table.write_text("Year;Price, RUB/MWh;CPI, %\n2026;2100;5\n2027;2200;4\n", encoding="utf-8")
    result = run(DEAL, {"market.file": str(table), "market.inflation": None})
    assert [warning.key for warning in warned(result, "typed_over_file")] == ["market.electricity_price"]
