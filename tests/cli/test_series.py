import shutil

import pytest

from rumodel.core.resources import TEMPLATES


@pytest.fixture
def prices(tmp_path):
    """1,000 + 10 × m rub/MWh from January 2015 to June 2020, without March 2016."""
    rows = [
        f"{2015 + (m - 1) // 12}-{(m - 1) % 12 + 1:02},{'-' if m == 15 else 1000 + 10 * m}"
        for m in range(1, 67)
    ]
    (tmp_path / "prices.csv").write_text("\n".join(["date,[red]price", *rows]))
    return "prices.csv"


def test_json(cli, prices):
    data = cli("series", prices, "--kind", "price", "--forecast", "trend", "--json").json
    assert [data["fit"][key] for key in ("alpha", "beta", "r_squared")] == pytest.approx([1, 0.01, 1])
    assert [data["yearly"][year] for year in ("2015", "2020", "2030")] == pytest.approx([1.065, 1.665, 2.865])
    assert [data["status"][year] for year in ("2015", "2020", "2030")] == ["recorded", "part", "forecast"]
    assert (data["observations"], data["gaps"], data["monthly"]["2016-03"]) == (65, ["2016-03"], None)
    assert data["forecast"]["method"] == "trend"
    assert set(data["backtest"]["errors"]) == {"trend", "damped", "autoregression", "flat"}


def test_the_method_and_the_window_can_be_chosen(cli, prices):
    window = ("--fit-from", "2017-01", "--fit-to", "2018", "--until", "2022")
    data = cli("series", prices, "--kind", "price", "--forecast", "flat", *window, "--json").json
    assert data["fit"]["alpha"] == pytest.approx(1.24)
    assert list(data["yearly"].items())[-1] == ("2022", pytest.approx(1.425))


def test_the_report_says_what_was_read(cli, prices):
    report = cli("series", prices, "--kind", "price").out
    for told in (
        "[red]price",
        "rub/MWh",
        "2015-01 to 2020-06",
        "Gaps: 2016-03",
        "row 16",
        "1.0650",
        "Backtest",
    ):
        assert told in report
    assert "1,0650" in cli("series", prices, "--kind", "price", "--lang", "ru").out


@pytest.mark.parametrize(
    "options",
    [("--kind", "weather"), ("--kind", "price", "--fit-to", "soon"), ("--kind", "price", "--zone", "3")],
)
def test_a_bad_option_is_bad_input(cli, prices, options):
    finished = cli("series", prices, *options, "--json")
    assert (finished.code, finished.out) == (2, "")
    assert f"'{options[-1]}'" in finished.err


@pytest.mark.parametrize(
    ("name", "kind", "cell", "value"),
    [
        ("prices", "price", 1.2, 1.2),
        ("base-rate", "base-rate", 8.5, 0.085),
        ("inflation", "inflation", 4.9, 0.049),
    ],
)
def test_a_blank_file_is_read_once_it_is_filled_in(cli, name, kind, cell, value):
    path = shutil.copy(TEMPLATES / f"{name}.csv", "filled.csv")
    assert cli("series", path, "--kind", kind).code == 2
    with open(path, "a") as file:  # noqa: PTH123
        file.write(f"2020,{cell}\n")
    assert cli("series", path, "--kind", kind, "--json").json["yearly"]["2020"] == pytest.approx(value)
