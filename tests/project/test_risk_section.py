import tomllib

import pytest

import rumodel
from rumodel.core.resources import TEMPLATES
from rumodel.project.file import ProjectFile


def test_the_section_survives_a_round_trip():
    settings = rumodel.load(TEMPLATES / "risk.toml", {"risk.price_index": "fixed"}).settings
    assert ProjectFile.model_validate(settings.document()) == settings
    typed = tomllib.loads((TEMPLATES / "risk.toml").read_text(encoding="utf-8"))["risk"]
    assert settings.document()["risk"].keys() == typed.keys() | {"price_index"}


@pytest.mark.parametrize(
    ("table", "kind"),
    [
        ({"low": 1, "high": 2}, "uniform"),
        ({"low": 1, "mode": 1, "high": 2}, "triangular"),
        ({"mean": 1, "sd": "10%", "low": 0.5}, "normal"),
        ({"values": [1, 2]}, "discrete"),
        ({"Distribution": "LogNormal", "mean": 1, "sd": 1}, "lognormal"),
        ("Fixed", None),
    ],
)
def test_the_keys_show_the_distribution(table, kind):
    assert rumodel.load("wind", {"risk.capex": table}).settings.risk.capex.kind == kind


@pytest.mark.parametrize(
    ("key", "value", "said"),
    [
        ("draws", 5_000_001, "at most 5,000,000"),
        ("draws", 1, "at least 2"),
        ("seed", -1, "at least 0"),
        ("case", 6, "at most 5"),
        ("setup", "mine", "published, own"),
        ("capx", "fixed", "Did you mean 'capex'"),
        ("capex", "maybe", '"fixed", "random" or a table'),
        ("localization", 0.9, "such as { chance = 0.9 }"),
        ("capex", {"low": 2, "high": 1}, r"low \(2\) is above high \(1\)"),
        ("capex", {"low": 1, "mode": 3, "high": 2}, r"mode \(3\) is above high"),
        ("capex", {"mode": 1, "high": 2}, "needs low"),
        ("capex", {"mean": 1}, "needs sd"),
        ("capex", {"mean": 1, "sd": 0}, "sd must be above zero"),
        ("capex", {"distribution": "lognormal", "mean": -1, "sd": 1}, "mean must be above zero"),
        ("capex", {"distribution": "uniform", "sd": 1}, "takes low, high, not sd"),
        ("capex", {"distribution": "beta"}, "must be one of uniform"),
        ("capex", {"values": []}, "1 to 100"),
        ("capex", {"values": [1, 2], "weights": [1]}, "one number for each value"),
        ("capex", {"values": [1, 2], "weights": [0, 0]}, "not all zero"),
        ("capex", {"low": float("nan")}, "must be a number"),
        ("capex", {"yearly_sd": 0.1}, "unknown key 'yearly_sd'"),
        ("inflation", {"persistence": 0.5}, "needs yearly_sd"),
        ("inflation", {"yearly_sd": 2}, "did you mean 2%"),
        ("localization", {"chance": 1.5}, "chance"),
        ("scenarios", {"capex": [1, 2]}, "capex: must be three values"),
        ("correlations", [[1, 0], [0, 1]], "such as inflation.base_rate = 0.6"),
        ("correlations", {"capex": {"opex": 1.1}}, "capex.opex: must be at least -1 and at most 1"),
        ("correlations", {"capex": {"wind": 0.1}}, "unknown factor 'wind'"),
        ("correlations", {"capex": {"capex": 0.5}}, "with itself is 1"),
        ("correlations", {"capex": {"opex": 0.5}, "opex": {"capex": 0.4}}, "given twice"),
        (
            "correlations",
            {"capex": {"opex": 0.9, "inflation": 0.9}, "opex": {"inflation": -0.9}},
            "not positive semi-definite",
        ),
    ],
)
def test_a_bad_setting_is_refused_by_its_key(key, value, said):
    with pytest.raises(rumodel.InputError, match=said) as refusal:
        rumodel.load("wind", {f"risk.{key}": value})
    assert str(refusal.value).startswith("wind")
    assert "risk" in str(refusal.value)
    assert refusal.value.message.ru != str(refusal.value)
