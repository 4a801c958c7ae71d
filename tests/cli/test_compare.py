"""`rumodel compare` as a user meets it."""

import pytest

from tests.support.plants import CASES, FARM


def test_compare_explains_and_exits_with_0_where_audit_exits_with_1(cli, tmp_path):
    (tmp_path / "new.toml").write_text(FARM.read_text().replace("2026-12-31", "2027-03-31"))
    compared = cli("compare", FARM, "new.toml", "--json")
    audited = cli("audit", FARM, "--against", "new.toml", "--json")
    assert (compared.code, audited.code) == (0, 1)
    assert compared.json == audited.json
    assert compared.json["value_bridge"][0] == pytest.approx(
        {"step": "Old", "value": compared.json["value_bridge"][0]["value"], "equity_value": 3470.36e6},
        abs=5e3,
    )


def test_the_options_change_the_new_project_alone(cli, tmp_path):
    done = cli("compare", FARM, "--set", "finance.discount_rate=17%", "--lang", "ru")
    assert (done.code, "16,000% → 17,000%" in done.out) == (0, True)
    assert (tmp_path / "outputs" / "farm-compared.xlsx").exists()


def test_a_base_case_is_bridged_to_its_own_scenario(cli):
    content = cli("compare", CASES / "plant-today.toml", "--scenario", "calm_year", "--json").json
    steps = {step["step"]: step["equity_value"] / 1e6 for step in content["value_bridge"]}
    expected = {
        "Old": 2989.71,
        "Shock to output": 2736.01 - 2989.71,
        "Bank debt": 0,
        "Cash": 0,
        "New": 2736.01,
    }
    assert steps == pytest.approx(expected, abs=0.01)
    assert content["scenarios"] == []


def test_one_project_with_no_change_is_refused(cli):
    done = cli("compare", "wind")
    assert (done.code, "nothing to compare" in done.err) == (2, True)
