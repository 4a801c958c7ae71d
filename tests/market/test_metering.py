"""Metered output as the capacity factor of the years that it covers."""

import pandas as pd
import pytest

from rumodel import InputError
from tests.support.plants import FARM, run

KWH = 90_000 * 8760 * 0.25  # in 2023


def metered(tmp_path, heading, frequency, value_of, last="2024-03-31 23:00"):
    times = pd.date_range("2023-01-01", last, freq=frequency)
    spelt = times.strftime({"h": "%d.%m.%Y %H:%M", "D": "%d.%m.%Y", "MS": "%m.%Y", "YS": "%Y"}[frequency])
    rows = [f"{text};{value_of(time)}" for text, time in zip(spelt, times, strict=True)]
    (tmp_path / "output.csv").write_text("\n".join([f"Дата;{heading}", *rows]), encoding="cp1251")
    return run(FARM, generation=tmp_path / "output.csv")


@pytest.mark.parametrize(
    ("heading", "frequency", "value_of"),
    [
        ("Мощность, МВт", "h", lambda time: 22.5),
        ("Выработка, кВт·ч", "h", lambda time: 22_500),
        ("Output, MWh", "D", lambda time: 540),
        ("Выработка, тыс. кВт·ч", "MS", lambda time: 540 * time.days_in_month),
        ("Mean output, MW", "MS", lambda time: 22.5),
    ],
)
def test_a_whole_year_counts_and_a_part_year_does_not(tmp_path, heading, frequency, value_of):
    result = metered(tmp_path, heading, frequency, value_of)
    assert result.lines["generation"][2023] == pytest.approx(KWH)
    assert result.lines["generation"][2024] == pytest.approx(90_000 * 8760 * 0.2)
    assert any("2024 is metered in part" in note for note in result.notes)


def test_years_in_gwh(tmp_path):
    result = metered(tmp_path, "Generation, GWh", "YS", lambda time: 197.1 + time.year - 2023)
    assert result.lines["generation"][[2023, 2024]].tolist() == pytest.approx([KWH, KWH + 1e6])


@pytest.mark.parametrize(
    ("heading", "message"), [("Выработка", "unit"), ("Выработка, кВт·ч", "capacity factor")]
)
def test_an_unknown_or_wrong_unit_is_refused(tmp_path, heading, message):
    with pytest.raises(InputError, match=message):
        metered(tmp_path, heading, "MS", lambda time: 16_000)
