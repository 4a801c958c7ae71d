import numpy as np
import pytest

from rumodel.core.errors import InputError
from rumodel.tables.dates import parse_dates


def parsed(*cells, date_format=None):
    dates = parse_dates(np.array(cells, dtype=object), date_format, counted=True)
    fields = zip(dates.year, dates.month, dates.day, dates.found, strict=True)
    return [f"{year}-{month:02}-{day:02}" if found else None for year, month, day, found in fields]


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
        (["01/02/2020", "01/03/2020"], None, "'01/02/2020' is unclear.*--date-format"),
        (["20-03-02", "20-03-25"], None, "unclear"),
        (["13/01/2020", "01/14/2020"], None, "both day first"),
        (["2020-01-01"], "sideways", "not understood"),
        (["2020-01-01"], "%Y/%m", "no date"),
    ],
)
def test_refusals(cells, date_format, message):
    with pytest.raises(InputError, match=message):
        parsed(*cells, date_format=date_format)
