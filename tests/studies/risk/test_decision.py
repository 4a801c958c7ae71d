import pytest

import rumodel
from rumodel.core.resources import TEMPLATES


def analysed(technology="wind", **plant):
    changes = {f"project.{key}": value for key, value in plant.items()}
    return rumodel.risk(rumodel.load(TEMPLATES / f"{technology}.toml", changes), draws=2)


@pytest.mark.parametrize(
    ("technology", "plant", "verdict"),
    [
        ("wind", {}, "invest"),
        ("hydro", {}, "invest"),  # its CAPEX is exactly the limit
        ("wind", {"capacity_factor": 0.2025}, "another_site"),
        ("solar", {"capacity_factor": 0.105}, "another_site"),
        ("hydro", {"capacity_factor": 0.285}, "another_site"),
        ("wind", {"capacity_factor": 0.2026}, "invest"),
        ("wind", {"capacity_factor": 0}, "another_site"),
        ("wind", {"capacity_factor": 0.22, "degradation": 0.02}, "another_site"),
        ("wind", {"capex_rub_per_kw": 65501}, "wait"),
        ("wind", {"capex_rub_per_kw": 70000, "bid_capex_rub_per_kw": 60000}, "wait"),
        ("wind", {"localization_met": False}, "wait"),
        ("wind", {"localization_met": False, "capacity_factor": 0.1}, "another_site"),
    ],
)
def test_the_verdict_and_its_branch_is_the_project_itself(technology, plant, verdict):
    result = analysed(technology, **plant)
    assert result.decision == verdict
    assert list(result.branches.loc[verdict]) == pytest.approx(list(result.base.indicators.loc["npv"]))


def test_the_margins_and_the_reason():
    decision = analysed(capacity_factor=0.25, capex_rub_per_kw=66000, localization_met=False).to_dict()[
        "decision"
    ]
    assert (decision["site_margin"], decision["capex_margin"]) == pytest.approx((0.25 - 0.2025, -500))
    for part in ("wait", "+4.75 points", "margin -500", "Local content is missed"):
        assert part in decision["reason"]


def test_the_other_branches_are_the_nearest_projects_on_them():
    assert analysed().branches["capacity"]["wait"] == pytest.approx(-183.9e6, abs=5e4)
    poor = analysed(capacity_factor=0.15, capex_rub_per_kw=70000, localization_met=False)
    for result, branch, plant in (
        (analysed(), "another_site", {"capacity_factor": 0.2025}),
        (poor, "wait", {"capex_rub_per_kw": 70000, "localization_met": False}),
        (poor, "invest", {"capex_rub_per_kw": 65500}),
    ):
        assert result.branches["capacity"][branch] == pytest.approx(
            analysed(**plant).base.indicators["capacity"]["npv"]
        )


def test_a_limit_that_is_not_on_record_is_said_to_be_so():
    decision = analysed(commissioning_year=2021, capex_rub_per_kw=200_000).to_dict()["decision"]
    assert (decision["verdict"], decision["capex_margin"]) == ("invest", None)
    assert "No CAPEX limit is on record" in decision["reason"]


def test_invest_at_a_loss_leads_with_the_loss():
    decision = analysed(capacity_factor=0.205).to_dict()["decision"]
    assert decision["verdict"] == "invest"
    assert decision["summary"].startswith("The project does not pay")


def test_years_without_the_full_payment_are_named():
    decision = analysed(capacity_factor={2017: 0.3, 2020: 0.1, 2021: 0.3}).to_dict()["decision"]
    assert (decision["verdict"], "2021" in decision["reason"]) == ("invest", True)
