"""From metered months to the model's years."""

import pickle
from datetime import date

import pandas as pd
import pytest

import rumodel
from rumodel.market.metering import Metering, with_typed_years
from tests.support.output import SEASONS
from tests.support.plants import CASES, run

WIND, PLANT = CASES / "output" / "wind.toml", CASES / "plant-today.toml"
FROM_2022 = range(12 * 2022, 12 * 2042)
# As release 0.2 wrote it into a workbook: a year's figure spread evenly, and no typed years.
RELEASED = {"step": 12, "source": ["a.csv", "a.csv"], "notes": [], "warnings": [], "files": []}


def metering(values, start=12 * 2022, step=1):
    months = {start + at: float(value) for at, value in enumerate(values) if value is not None}
    return Metering.model_validate(RELEASED | {"months": months, "step": step})


def test_the_share_follows_the_profile_of_the_complete_years():
    found = metering([*SEASONS, *2 * SEASONS, 1000, 1000])
    assert found.years(FROM_2022) == {2022: 25_500, 2023: 51_000, 2024: 2000}
    assert found.shares(FROM_2022) == pytest.approx({2022: 1, 2023: 1, 2024: 5500 / 25_500})
    assert not list(found.warnings_for(FROM_2022))


@pytest.mark.parametrize(("months", "warns"), [(9, False), (8, True)])
def test_without_a_profile_months_count_alike_and_over_three_get_a_warning(months, warns):
    found = metering(SEASONS[:months])
    assert found.shares(FROM_2022) == {2022: months / 12}
    assert any("2022-09 … 2022-12" in text for text in found.warnings_for(FROM_2022)) == warns


def test_only_months_of_operation_count():
    from_july = range(12 * 2022 + 6, 12 * 2042)
    found = metering([None] * 5 + [10, 100, 100, 100])
    assert (found.years(from_july), found.shares(from_july)) == ({2022: 300}, {2022: 0.5})
    assert any("2022-06 is left out" in text for text in found.warnings_for(from_july))


def test_a_released_record_of_a_years_figure_counts_whole_in_a_part_year():
    found = Metering.model_validate(RELEASED | {"months": {str(12 * 2022 + at): 50 for at in range(12)}})
    from_december = range(12 * 2022 + 11, 12 * 2042)
    assert (found.years(from_december), found.shares(from_december)) == ({2022: 600}, {2022: 1})


def test_an_outage_in_the_profile_does_not_make_a_missing_month_vanish():
    found = metering([*SEASONS[:11], 0, *SEASONS[:11]])
    assert found.shares(FROM_2022)[2023] == 11 / 12
    assert any("no output in 2022-12" in text for text in found.warnings_for(FROM_2022))


def test_months_after_the_valuation_date_are_named():
    found = metering(SEASONS)
    assert not list(found.warnings_for(FROM_2022, date(2022, 12, 31)))
    assert "2022-07 … 2022-12 comes after" in next(found.warnings_for(FROM_2022, date(2022, 6, 30)))


def test_typed_years_replace_the_files_and_survive_saving():
    typed = with_typed_years(metering([*SEASONS, 1]), {2022: None, 2023: (5, 0.5), 2024: (7, 1)})
    found = Metering.model_validate(typed.model_dump(mode="json"))
    assert (found.years(FROM_2022), found.shares(FROM_2022)) == ({2023: 5, 2024: 7}, {2023: 0.5, 2024: 1})
    assert not list(found.warnings_for(FROM_2022))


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
    assert any("metered_share" in text for text in project.metering.warnings)
