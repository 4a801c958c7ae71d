"""From metered months to the model's years."""

import pickle
from datetime import date

import numpy as np
import pandas as pd
import pytest

import rumodel
from rumodel.market.metering import MeteredYears, Metering, with_typed_years
from tests.support.output import MONTHS, SEASONS
from tests.support.plants import CASES, run

WIND, PLANT = CASES / "output" / "wind.toml", CASES / "plant-today.toml"
FROM_2022 = range(12 * 2022, 12 * 2042)
# As release 0.2 wrote it into a workbook: a year's figure spread evenly, and no typed years.
RELEASED = {"step": 12, "source": ["a.csv", "a.csv"], "notes": [], "warnings": [], "files": []}


def metering(values, start=12 * 2022, step=1):
    months = {start + at: float(value) for at, value in enumerate(values) if value is not None}
    return Metering.model_validate(RELEASED | {"months": months, "step": step})


def codes(messages):
    return [message.code for message in messages]


def test_the_share_follows_the_profile_of_the_complete_years():
    found = MeteredYears(metering([*SEASONS, *2 * SEASONS, 1000, 1000]), FROM_2022)
    assert [year.kwh for year in found.years.values()] == [25_500, 51_000, 2000]
    assert [year.share for year in found.years.values()] == pytest.approx([1, 1, 5500 / 25_500])
    assert found.seasons == pytest.approx(np.array([8000, 5100, 4400, 8000]) / 25_500)
    assert not found.warnings()


@pytest.mark.parametrize(("project", "share"), [("wind", 0.31 + 0.2 / 3), ("solar", 0.18 + 0.36 / 3)])
def test_without_a_complete_year_the_technologys_seasons_complete_it(project, share):
    four_months = pd.Series(900, MONTHS[:4], name="Output, MWh")
    loaded = rumodel.load(CASES / "output" / f"{project}.toml", generation=four_months)
    assert (loaded.metered_shares, loaded.metered_seasons) == ({2022: pytest.approx(share)}, None)
    assert not loaded.metered.warnings()


def test_only_months_of_operation_count():
    found = MeteredYears(metering([None] * 5 + [10, 100, 100, 100]), range(12 * 2022 + 6, 12 * 2042))
    assert found.years[2022][:2] == (300, 0.5)
    assert codes(found.warnings()) == ["output_outside_operation"]


def test_a_released_record_of_a_years_figure_counts_whole_in_a_part_year():
    record = RELEASED | {"months": {str(12 * 2022 + at): 50 for at in range(12)}, "notes": [["a", "б"]]}
    found = MeteredYears(Metering.model_validate(record), range(12 * 2022 + 11, 12 * 2042))
    assert (found.years[2022][:2], found.notes()[1].finding.ru) == ((600, 1), "б")


def test_an_outage_is_no_season_unless_it_comes_every_year():
    idle_december = [*SEASONS[:11], 0]
    once = MeteredYears(metering([*idle_december, *SEASONS[:11]]), FROM_2022)
    assert (once.years[2023].share, once.seasons) == (pytest.approx(11 / 12), None)
    assert codes(once.warnings()) == ["outage"]
    among_others = MeteredYears(metering([*idle_december, *SEASONS]), FROM_2022)
    assert among_others.seasons[3] == pytest.approx(8000 / 25_500)
    always = MeteredYears(metering([*idle_december, *idle_december]), FROM_2022)
    assert always.seasons[3] == pytest.approx(5000 / 22_500)


def test_months_after_the_valuation_date_are_named():
    assert not MeteredYears(metering(SEASONS), FROM_2022, date(2022, 12, 31)).warnings()
    (warning,) = MeteredYears(metering(SEASONS), FROM_2022, date(2022, 6, 30)).warnings()
    assert (warning.code, "2022-07 … 2022-12" in warning) == ("output_after_date", True)


@pytest.mark.parametrize(
    ("valued", "share", "told"),
    [
        ("2026-12-31", 1, ["outage"]),
        ("2026-09-30", 0.71, ["outage"]),
        ("2026-05-31", 0.31 + 0.4 / 3, []),
        (None, 0.31 + 0.4 / 3, ["zeros_to_come"]),
    ],
)
def test_zeros_are_an_outage_up_to_the_valuation_date(valued, share, told):
    read = rumodel.load(PLANT, generation=CASES / "output" / "outage.csv").metering
    saved = Metering.model_validate(read.model_dump(mode="json"))
    found = MeteredYears(saved, FROM_2022, valued and date.fromisoformat(valued), (0.31, 0.2, 0.2, 0.29))
    assert found.years[2026][:2] == (98_500_000, pytest.approx(share))
    assert codes(found.warnings()) == told


def test_seven_months_of_outage_cost_the_next_years_capacity_payments():
    lines = run(PLANT, generation=CASES / "output" / "outage.csv").lines
    assert lines.loc[2026, "generation"] == pytest.approx(98_500_000)
    assert lines.loc[2027, "capacity.support"] == 0


def test_idle_days_at_the_end_of_a_month_are_not_filled_once_it_is_over():
    days = pd.Series([700] * 29 + [0] * 2, pd.date_range("2026-12-01", "2026-12-31"), name="Output, MWh")
    assert rumodel.load(PLANT, generation=days).metered_output == {2026: 29 * 700_000}


def test_typed_years_replace_the_files_and_survive_saving():
    typed = with_typed_years(metering([*SEASONS, 1]), {2022: None, 2023: (5, 0.5), 2024: (7, 1)})
    found = MeteredYears(Metering.model_validate(typed.model_dump(mode="json")), FROM_2022)
    assert {year: one[:2] for year, one in found.years.items()} == {2023: (5, 0.5), 2024: (7, 1)}
    assert not found.warnings()


def test_a_years_figure_must_fit_the_months_in_which_the_plant_ran():
    with pytest.raises(rumodel.InputError, match="2022 gives a capacity factor of 323%"):
        rumodel.load(WIND, {"project.commissioning_month": 12}, generation=pd.Series({2022: 24}, name="GWh"))


def test_a_series_is_read_as_an_argument_and_inside_a_projects_dict():
    series = pd.Series(SEASONS, pd.date_range("2022-01", periods=12, freq="MS"), name="Output, MWh")
    plant = {"technology": "wind", "capacity_mw": 10, "auction_year": 2018, "commissioning_year": 2022}
    plant |= {"capex_rub_per_kw": 95_000, "capacity_factor": 0.27}
    for project in (
        rumodel.load(WIND, generation=series),
        rumodel.load(WIND, generation=[series[:5], series[5:].to_frame()]),
        rumodel.load(WIND, {"project.generation": {"file": series.rename(None), "unit": "MWh"}}),
        rumodel.load(
            {"format": 2, "project": plant | {"generation": series}, "finance": {"discount_rate": 0.15}}
        ),
    ):
        assert pickle.loads(pickle.dumps(project)).metered_output == {2022: 25.5e6}


def test_a_results_own_columns_can_be_changed_and_fed_back():
    lines = run(PLANT, generation=CASES / "output" / "eleven-months.csv").lines
    again = run(PLANT, generation=lines[["metered_output", "metered_share"]]).lines
    assert again["generation"].tolist() == pytest.approx(lines["generation"].tolist())
    halved = run(PLANT, {"project.generation": lines["generation"] / 2}).lines
    assert halved["generation"].tolist() == pytest.approx((lines["generation"] / 2).tolist())
    assert rumodel.load(PLANT, generation=lines["metered_output"].loc[:2025]).metered_output == {
        2025: 254.04e6
    }


def test_a_part_year_fed_back_without_its_share_is_not_taken_in_silence():
    project = rumodel.load(WIND, generation=pd.Series({2022: 24e6, 2023: 9e6}, name="metered_output"))
    assert codes(project.metering.warnings) == ["year_taken_whole"]
