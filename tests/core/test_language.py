"""Counts and dates as each language writes them."""

from datetime import date

import pytest

from rumodel.core.language import Text, plural
from rumodel.core.units import YEARS


@pytest.mark.parametrize(
    ("count", "en", "ru"),
    [
        (0, "0 years", "0 лет"),
        (1, "1 year", "1 год"),
        (2, "2 years", "2 года"),
        (5, "5 years", "5 лет"),
        (11, "11 years", "11 лет"),
        (21, "21 years", "21 год"),
        (112, "112 years", "112 лет"),
        (1.5, "1.5 years", "1,5 года"),
    ],
)
def test_a_noun_agrees_with_its_count(count, en, ru):
    text = plural(count, "year|years", "год|года|лет")
    assert (text, text.ru) == (en, ru)


def test_a_unit_agrees_with_its_figure():
    assert YEARS.show_with_label(24.0).ru == "24 года"


def test_a_russian_date_has_its_day_first():
    text = Text("at {0}, {0:%Y-%m}", "на {0}, {0:%m.%Y}").format(date(2026, 12, 31))
    assert (text, text.ru) == ("at 2026-12-31, 2026-12", "на 31.12.2026, 12.2026")
