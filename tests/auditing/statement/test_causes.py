"""Statements that once went wrong, and what an audit makes of each cause. Gaps are worked out from the files."""

import tomllib
from pathlib import Path

import pytest

import rumodel
from tests.support.registers import PRICES

CASES = Path(__file__).parents[2] / "cases" / "statements"
MONTH = 197_426_916.83  # 90 MW at 2,193,632.41 rub
PENALTY = 17_327_744.39


@pytest.fixture(scope="module")
def case():
    farm, mid_year = (rumodel.run(CASES / name) for name in ("farm.toml", "mid-year.toml"))
    return lambda name, **options: rumodel.audit(
        mid_year if name in ("penalty-dash", "start-month") else farm, CASES / f"{name}.csv", **options
    )


@pytest.mark.parametrize(
    ("name", "figures"),
    {
        "buyers": 6,
        "correction": 3,
        "net-and-gross": 6,
        "volume-price-vat": 15,
        "1c-sales": 3,
        "half-year": 1,
    }.items(),
)
def test_right_statements_agree_in_every_figure(case, name, figures):
    audit = case(name)
    assert (audit.ok, audit.to_dict()["compared"], "All agree" in repr(audit)) == (True, figures, True)


@pytest.mark.parametrize("name", ["december-date", "march-june-dates"])
def test_a_date_that_may_stand_for_a_longer_period_is_asked_about(case, name):
    with pytest.raises(rumodel.InputError) as refusal:
        case(name)
    assert [(each.code, each.options[0].value) for each in refusal.value.messages] == [
        ("which_period", "Дата=month")
    ]
    assert case(name, columns={"Дата": "month"}).ok


@pytest.mark.parametrize(
    ("name", "line", "period", "gap", "words"),
    [
        ("july-missing", "capacity.support", "2025-07", -MONTH, "MISSING"),
        ("july-dash", "capacity.support", "2025-07", -MONTH, "MISSING"),
        ("penalty-dash", "capacity.late_penalty", "2021-09", -PENALTY, "MISSING"),
        ("july-overpaid", "capacity.support", "2025-07", 900_000, "price × volume"),
        ("last-years-price", "capacity_price", "2026-01", MONTH - 198_082_796.78, "the price of 2025"),
        (
            "load-cut",
            "capacity.support",
            "2025-Q1",
            -0.6 * MONTH,
            "load coefficient of 0.8, which the model does not",
        ),
        (
            "old-vat",
            "capacity.support",
            "2026-Q1",
            3 * 237_699_356.14 * (1 / 1.22 - 1 / 1.2),
            "VAT is at 20%",
        ),
        ("start-month", "capacity.support", "2021-09", 69_310_977.58, "1 month earlier"),
    ],
)
def test_one_cause_is_one_finding(case, name, line, period, gap, words):
    audit = case(name)
    (found,) = audit.to_dict()["findings"]
    assert (audit.ok, found["line"], found["period"]) == (False, line, period)
    assert found["gap_rub"] == pytest.approx(gap, abs=1)
    assert words in found["finding"]
    assert (audit.differences["verdict"] != "follows").sum() == 1


@pytest.mark.parametrize(("name", "model"), [("july-missing", 12 * MONTH), ("penalty-dash", 3 * PENALTY)])
def test_a_total_is_compared_with_the_models_figure(case, name, model):
    assert case(name).differences.query("is_total")["model"].tolist() == pytest.approx([model], abs=0.1)


def monthly(ratios, heading="Capacity price, rub/MW", factor=1, odd=None):
    """Two years of one line, each at its ratio to the model."""
    rows = [
        f"{year}-{month:02};{PRICES[year] * ratio * factor + 5000 * ((year, month) == odd):.2f}"
        for year, ratio in ratios.items()
        for month in range(1, 13)
    ]
    return "\n".join([f"Month;{heading}", *rows])


def test_two_wrong_yearly_prices_are_two_findings(check):
    audit = check(monthly({2019: 1.03, 2020: 0.96}))
    assert audit.causes[["period", "figures"]].to_numpy().tolist() == [["2019", 12], ["2020", 12]]
    assert audit.causes["gap_rub"].tolist() == pytest.approx([3.6 * PRICES[2019], -4.8 * PRICES[2020]], abs=2)
    assert audit.advice == []


def test_a_steady_ratio_points_to_the_bid(check):
    audit = check(monthly({2019: 1.07, 2020: 1.071}))
    command, _, price = audit.advice[0].rpartition("=")
    assert command.endswith("rumodel solve wind --for bid --target capacity_price:2020")
    assert float(price) == pytest.approx(PRICES[2020] * 1.071 / 1000)


def test_a_month_stands_out_even_where_the_whole_year_is_off(check):
    audit = check(monthly({2019: 1.07}, "Capacity payments", 10, odd=(2019, 7)))
    assert audit.causes["period"].tolist() == ["2019-01…06, 2019-08…12", "2019-07"]
    assert "5,000 rub more than in the other periods" in audit.causes["finding"][1]


@pytest.mark.parametrize(
    "text",
    [
        monthly({2019: 1.07, 2020: 1.071}),
        monthly({2019: 1.07, 2020: 1.071}, "Capacity payments with VAT", 12, odd=(2019, 7)),
        monthly({2019: 1.07, 2020: 1.071 * 0.8}, "Capacity payments", 10),
    ],
    ids=["prices", "gross payments with a wrong month", "payments cut by the load coefficient"],
)
def test_the_prices_paid_are_offered_ready_to_paste(check, text):
    offered = tomllib.loads("\n".join(repr(check(text)).splitlines()[-2:]))
    paid = rumodel.run(
        rumodel.load("wind", {"actuals.capacity_price": offered["actuals"]["capacity_price"]})
    ).lines
    expected = [PRICES[2019] * 1.07 / 1000, PRICES[2020] * 1.071 / 1000]
    assert paid.loc[2019:2020, "paid_price"].tolist() == pytest.approx(expected, abs=1e-4)


def test_the_offer_is_before_the_models_load_coefficient(tmp_path):
    path = tmp_path / "s.csv"
    path.write_text(monthly({2019: 1.07 * 0.8}, "Capacity payments", 10))
    audit = rumodel.audit(rumodel.load("wind", {"project.capacity_factor": 0.2}), path)
    assert audit.actuals == {"capacity_price": {2019: pytest.approx(PRICES[2019] * 1.07 / 1000)}}


def test_the_projects_actuals_are_ignored_and_the_audit_says_so(tmp_path):
    path = tmp_path / "s.csv"
    path.write_text(monthly({2019: 1.07}, "Capacity payments", 10))
    project = rumodel.load("wind", {"actuals.capacity_price": {2019: PRICES[2019] * 1.07 / 1000}})
    audit = rumodel.audit(project, path)
    assert audit.differences["model"].tolist() == pytest.approx([10 * PRICES[2019]] * 12)
    assert "[actuals] are ignored" in audit.notes[0]
    assert "already hold" in audit.offer[0]


@pytest.mark.parametrize(
    ("label", "period", "months"),
    [
        ("1 полугодие 2019", "2019-01…06", 6),
        ("за II полугодие 2019 г.", "2019-07…12", 6),
        ("H2 2019", "2019-07…12", 6),
        ("2019H1", "2019-01…06", 6),
        ("9 месяцев 2019 года", "2019-01…09", 9),
        ("9M 2019", "2019-01…09", 9),
        ("2019M9", "2019-09", 1),
        ("январь–май 2019", "2019-01…05", 5),
        ("с февраля по апрель 2019", "2019-02…04", 3),
        ("Oct 2019 to Dec 2019", "2019-Q4", 3),
        ("03.2019-07.2019", "2019-03…07", 5),
        ("Q1-Q3 2019", "2019-01…09", 9),
    ],
)
def test_spans_of_months(check, label, period, months):
    audit = check(f"Период;Плата за мощность\n{label};{10 * months * PRICES[2019]:.0f}")
    assert (audit.ok, audit.figures["period"].tolist()) == (True, [period])


def test_a_span_over_the_new_year_takes_each_years_price(check):
    audit = check(
        f"Period;Capacity payments\nNov 2019 - Jan 2020;{20 * PRICES[2019] + 10 * PRICES[2020]:.0f}",
        tolerance=0,
    )
    assert (audit.ok, audit.figures["period"].tolist()) == (True, ["2019-11…2020-01"])


def test_a_quarter_among_its_months_must_be_their_sum(check):
    rows = [f"{month:02}.2019;{10.02 * PRICES[2019]:.2f}" for month in (1, 2, 3)]
    audit = check("\n".join(["Period;Capacity payments", *rows, f"Q1 2019;{30.03 * PRICES[2019]:.2f}"]))
    assert audit.differences[["period", "verdict"]].to_numpy().tolist() == [["2019-Q1", "total"]]


def test_months_that_were_picked_out_are_not_missing_but_the_rest_are_named(check):
    audit = check(
        f"Month;Capacity payments\n2019-02;{10 * PRICES[2019]:.0f}\n2019-05;{10 * PRICES[2019]:.0f}"
    )
    assert audit.ok
    assert "2019-01, 2019-03…04, 2019-06…12" in audit.notes[-1]


def test_a_month_is_missing_from_the_end_of_the_year_that_the_title_names(check):
    months = [f"{month:02}.2019;{10 * PRICES[2019]:.0f}" for month in range(1, 12)]
    rows = "\n".join(["Месяц;Плата за мощность", *months])
    assert check(rows).ok
    assert check("Платежи за 2019 год\n" + rows).causes["period"].tolist() == ["2019-12"]


def test_a_year_of_payments_stands_out_from_exact_ones(check):
    rows = [f"{year};{120 * PRICES[year] + 90_000 * (year == 2020):.0f}" for year in range(2018, 2023)]
    assert check("\n".join(["Year;Capacity payments", *rows])).causes["period"].tolist() == ["2020"]


def test_a_heading_that_is_not_known_may_be_named_as_including_vat(check):
    with pytest.raises(rumodel.InputError, match="'Дебет': 'gross'"):
        check("Период;Дебет\n2019-01;11421000\n2019-02;11421000\n")


def test_a_volume_below_the_capacity_is_offered_as_a_shock_beside_the_prices(check):
    rows = "".join(f"2019-{month:02},9.9,900000,8910000\n" for month in (1, 2, 3))
    report = str(check('Month,"Volume, MW","Price, rub/MW a month","Amount, rub"\n' + rows))
    assert "capacity_price = { 2019 = 900 }" in report
    assert 'capacity_payment = "-1.00%"' in report


def test_a_price_that_stands_out_of_a_year_that_is_all_off_the_model_is_set_against_the_others(check):
    rows = "".join(f"2019-{month:02},{927 if month == 8 else 900}\n" for month in range(1, 13))
    report = str(check('Month,"Capacity price, rub/kW a month"\n' + rows))
    assert "against the other periods of 2019 it is +3.00%, or +270,000 rub" in report
