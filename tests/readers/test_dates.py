import numpy as np
import pytest

from rumodel.core.errors import InputError
from rumodel.readers.periods import parse_periods


def parsed(*cells, date_format=None):
    starts = parse_periods(np.array(cells, dtype=object), date_format, counted=True).start
    return [None if np.isnat(start) else str(start)[:10] for start in starts]


@pytest.mark.parametrize(
    "cell",
    [
        *("2020-11-27", "2020.11.27", "2020/11/27", "20201127", "27.11.2020", "27.11.20", "27/11/2020"),
        *("11/27/2020", "Nov 27, 2020", "27-Nov-20", "27 ноября 2020 г.", "Friday, November 27th, 2020"),
        *("2020-11-27T23:30:00+03:00", "2020-11-27 24:00", "11/27/2020 11:00 PM", "44162", "44162.75"),
        "1606435200",
    ],
)
def test_a_day(cell):
    assert parsed(cell) == ["2020-11-27"]


@pytest.mark.parametrize(
    "cell",
    [
        "2020-10",
        "10.2020",
        "10.202",
        "2020M10",
        "202010",
        "Oct 2020",
        "окт.20",
        "2020 Oct",
        "IV квартал 2020",
    ],
)
def test_a_month(cell):
    assert parsed(cell) == ["2020-10-01"]


def test_what_no_calendar_has():
    assert parsed("2021-02-29", "2020-13-01", "1241.54", "Total", "", "3020") == [None] * 6
    assert parsed("2020-02-29") == ["2020-02-29"]


def test_day_and_month_are_ordered_by_evidence_or_by_the_user():
    assert parsed("02/03/2020", "02/13/2020")[0] == "2020-02-03"
    assert parsed("02/03/2020", "13/03/2020")[0] == "2020-03-02"
    assert parsed("02.03.2020") == ["2020-03-02"]
    assert parsed(*(f"{month % 12 + 1}/1/{2020 + month // 12}" for month in range(14)))[1] == "2020-02-01"
    for day_first in ("dmy", "DD/MM/YYYY", "%d/%m/%Y", "ДД.ММ.ГГГГ"):
        assert parsed("02/03/2020", date_format=day_first) == ["2020-03-02"]
    assert parsed("02/03/2020", date_format="%m/%d/%Y") == ["2020-02-03"]
    assert parsed("20-03-02", date_format="%y-%m-%d") == ["2020-03-02"]
    assert parsed("2020 d062", date_format="%Y d%j") == ["2020-03-02"]


@pytest.mark.parametrize(
    ("cells", "date_format", "message"),
    [
        (["01/02/2020", "01/03/2020"], None, "'01/02/2020' is unclear.*date_format='dmy'"),
        (["20-03-02", "20-03-25"], None, "unclear"),
        (["13/01/2020", "01/14/2020"], None, "both day first"),
        (["2020-01-01"], "sideways", "not understood"),
    ],
)
def test_refusals(cells, date_format, message):
    with pytest.raises(InputError, match=message):
        parsed(*cells, date_format=date_format)


@pytest.mark.parametrize(
    ("cell", "start", "end"),
    [
        ("FY2025", "2025-01-01", "2026-01-01"),
        ("2к26", "2026-04-01", "2026-07-01"),
        ("H2 2025", "2025-07-01", "2026-01-01"),
        ("9 месяцев 2025", "2025-01-01", "2025-10-01"),
        ("Jan-May 2025", "2025-01-01", "2025-06-01"),
        ("с 01.12.2025 по 10.12.2025", "2025-12-01", "2025-12-11"),
        ("01.12.2025 23:00-00:00", "2025-12-01", "2025-12-02"),
    ],
)
def test_a_period_has_its_end(cell, start, end):
    periods = parse_periods(np.array([cell], dtype=object))
    assert (periods.start[0], periods.end[0]) == (np.datetime64(start), np.datetime64(end))
