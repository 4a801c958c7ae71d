"""Monthly statements, totals, repeats and biases. Right figures come from the consultant's own calculation."""

import calendar
import random

import pytest

from rumodel import InputError
from tests.support.consultant import consultant_figures

THEIRS = consultant_figures()
MONTHS = "январь февраль март апрель май июнь июль август сентябрь октябрь ноябрь декабрь".split()  # noqa: SIM905
SPELLINGS = {
    "first days": lambda year, month: f"01.{month:02}.{year}",
    "last days": lambda year, month: f"{year}-{month:02}-{calendar.monthrange(year, month)[1]}",
    "slashes": lambda year, month: f"01/{month:02}/{year}",
    "months": lambda year, month: f"{month:02}.{year}",
    "names": lambda year, month: f"{MONTHS[month - 1]} {year}",
}


def monthly(year):
    return {
        "Capacity price": [THEIRS["capacity_price", year]] * 12,
        "Capacity payments": [THEIRS["capacity.support", year] / 12] * 12,
    }


def spelt(rows, labels, is_across, total):
    table = [
        ["Line", *labels, "Total"],
        *(
            [name, *(f"{each:.2f}" for each in values), f"{total:.2f}" if "pay" in name else ""]
            for name, values in rows.items()
        ),
    ]
    if not is_across:
        table = [list(column) for column in zip(*table, strict=True)]
        table[0][0] = "Period"
    return "\n".join(";".join(row) for row in table)


@pytest.mark.parametrize("seed", range(40))
def test_one_planted_fault_is_found_once(check, seed):
    chance = random.Random(seed)
    year, month, kind = (
        chance.randrange(2017, 2032),
        chance.randrange(12),
        ["", "price", "payment", "total", "twice"][seed % 5],
    )
    spell, rows = chance.choice(list(SPELLINGS.values())), monthly(year)
    labels = [spell(year, each) for each in range(1, 13)]
    if kind in ("price", "payment"):
        rows["Capacity price" if kind == "price" else "Capacity payments"][month] *= chance.choice(
            [0.93, 1.3]
        )
    if kind == "twice":
        labels.append(labels[month])
        rows = {name: [*values, values[month]] for name, values in rows.items()}
    audit = check(
        spelt(rows, labels, chance.random() < 0.5, sum(rows["Capacity payments"]) + 1000 * (kind == "total"))
    )
    period = f"{year}-{month + 1:02}"
    expected = {
        "": [],
        "price": [("capacity_price", period, "first")],
        "payment": [("capacity.support", period, "first")],
        "total": [("capacity.support", None, "total")],
        "twice": [("capacity.support", period, "twice")],
    }
    assert [
        (row["line"], row["period"], row["verdict"]) for row in audit.to_dict()["differences"]
    ] == expected[kind]
    assert ("All agree" in repr(audit)) == (not kind)


def test_a_wrong_month_is_followed_to_its_price(check):
    rows = {name: [*values[:6], values[6] * 1.1, *values[7:]] for name, values in monthly(2019).items()}
    audit = check("Акт за 2019 год\n" + spelt(rows, MONTHS, False, sum(rows["Capacity payments"])))
    assert list(audit.differences["finding"]) == ["STARTS HERE", "follows from capacity_price[2019-07]"]


@pytest.mark.parametrize(
    "header",
    [
        "31.03.2019,30.06.2019,30.09.2019,31.12.2019",
        "Q1 2019,Q2 2019,Q3 2019,Q4 2019",
        "01.01.2019,01.04.2019,01.07.2019,01.10.2019",
    ],
)
def test_quarters(check, header):
    quarter = THEIRS["capacity.support", 2019] / 4
    audit = check(
        f"line,{header}\nCapacity price,1500,1500,1500,951.75\nCapacity payments" + f",{quarter:.0f}" * 4
    )
    assert list(audit.differences["period"]) == ["2019-Q1", "2019-Q2", "2019-Q3"]


def test_a_years_payment_in_every_month(check):
    audit = check(
        "line,year,month,value\n"
        + "\n".join(f"Capacity payments,2019,{month},114209924.94" for month in range(1, 13))
    )
    assert audit.differences["relative"].round(3).tolist() == [11] * 12


def test_other_flows_count_only_by_the_whole_year(check):
    def statement(months):
        return "line,period,value\n" + "\n".join(
            f"Generation,2019-{month:02},{23_652_000 * month / 78:.0f}" for month in months
        )

    assert check(statement(range(1, 13))).to_dict()["compared"] == 12
    assert check(statement(range(1, 13))).ok
    with pytest.raises(InputError, match="whole of 2019"):
        check(statement(range(1, 12)))


@pytest.mark.parametrize(
    ("ratio", "reason"),
    [(1 / 1.005, "Own-needs coefficient (1.005) is left out"), (1.2, "VAT at 20%"), (1.22, "VAT at 22%")],
)
def test_a_coefficient_behind_a_bias_is_named(check, ratio, reason):
    audit = check(
        "year,Capacity price\n"
        + "\n".join(f"{year},{THEIRS['capacity_price', year] * ratio:.2f}" for year in range(2017, 2022))
    )
    assert [reason in finding for finding in audit.differences["finding"]] == [True] * 5


def test_an_unexplained_bias_within_the_tolerance_is_reported(check):
    audit = check(
        "year,Capacity price\n"
        + "\n".join(f"{year},{THEIRS['capacity_price', year] * 1.003:.2f}" for year in range(2017, 2022))
    )
    assert "all off by about +0.300%" in audit.warnings[0]


@pytest.mark.parametrize(
    "text",
    [
        "Показатель;2018;2019\nПлата за мощность, руб. без НДС;117542913;114209925",
        "Отчёт, тыс. руб. без НДС\nПоказатель;2018;2019\nПлата за мощность;117543;114210",
        "Показатель;2018;2019\nПлата за мощность, руб. с НДС;138700637;137051910",
        "Line,2017\nCapacity mechanism,\nRevenue,148887870\nFeed-in premium,\nEBITDA,97031115",
    ],
)
def test_right_figures_agree(check, text):
    assert check(text).ok
