import json
import re
import tomllib

import pytest

from rumodel import options
from rumodel.core.errors import InputError
from rumodel.core.resources import TEMPLATES

MODELS = ("timing", "paradox", "lattice")


def run(model, file=None, **keys):
    return getattr(options, model)(file, ({} if model == "paradox" else {"steps": 3}) | keys)


@pytest.mark.parametrize("model", MODELS)
def test_a_template_holds_the_base_case_and_names_every_key(model):
    path = TEMPLATES / f"{model}.toml"
    base = getattr(options, model)().settings.values
    text = path.read_text(encoding="utf-8")
    assert tomllib.loads(text) == {"format": 1} | {
        key: value for key, value in base.items() if value is not None
    }
    assert set(re.findall(r"^(?:# )?(\w+) = ", text, re.MULTILINE)) == {"format", *base}
    assert run(model, path).settings.files == (path,)


def test_a_keyword_wins_over_the_file(tmp_path):
    path = tmp_path / "mine.toml"
    path.write_text('period_years = "none"\ndiscount_rate = "7%"\npremium = 2\n')
    settings = run("lattice", path, premium=1).settings
    assert (settings["period_years"], settings["discount_rate"], settings["premium"]) == (None, 0.07, 1)


@pytest.mark.parametrize(
    ("model", "keys", "words"),
    [
        (
            "timing",
            {"discount_rate": 0.006},
            r"discount_rate, price_drift: .*\(0.60%\) must be above the drift",
        ),
        (
            "timing",
            {"certificate_drift": 0.07},
            "discount_rate, certificate_drift: .*must be above the drift",
        ),
        ("timing", {"discount_rate": 0, "price_drift": -0.1}, "discount_rate: must be above 0"),
        ("timing", {"output_exponent": 1}, "output_exponent: must be above 0 and below 1"),
        ("timing", {"output_exponent": 0}, "output_exponent: must be above 0 and below 1"),
        ("timing", {"correlation": 1.2}, "correlation: must be at least -1 and at most 1"),
        ("timing", {"steps": 10**9}, "steps: .*at most 500"),
        ("timing", {"volatility": 30}, "did you mean 30%"),
        ("timing", {"price": None}, "price: must be a number"),
        ("timing", {"prise": 3}, "Did you mean 'price'"),
        ("timing", {"format": 2}, "upgrade rumodel"),
        ("paradox", {"support_drift": 0.06}, "must be above the drift of revenue"),
        ("paradox", {"scheme": "premium", "support_drift": 0.05}, "must be above the drift of revenue"),
        ("paradox", {"subsidy_drift": -0.09}, "must be above the drift of the investor's cost"),
        ("paradox", {"cost_volatility": 0}, "variance .* must be above zero"),
        ("paradox", {"scheme": "none", "price_volatility": 0.08, "correlation": 1}, "variance"),
        ("paradox", {"subsidy_share": 1}, "subsidy_share: .*below 100%"),
        ("paradox", {"fixed_cost": 0}, "fixed_cost: must be at least 1"),
        ("paradox", {"output_form": "power", "output_exponent": 0.9999}, "too large to compute"),
        ("paradox", {"sweep": "horizon_years", "sweep_from": -1}, "sweep_from: as a value of horizon_years"),
        (
            "lattice",
            {"tariff_drift": 0.3},
            "tariff_drift, tariff_volatility: the probability .* between 0 and 1",
        ),
        ("lattice", {"yield_drift": -0.089}, "yield_drift, yield_volatility: the probability"),
        ("lattice", {"steps": 61}, "steps: .*at most 60"),
        ("lattice", {"period_years": 1.5}, 'period_years: must be a whole number.*"none"'),
        ("lattice", {"tariff_mode": "fixed"}, "must be one of locked, floating"),
    ],
)
def test_input_outside_a_model_names_the_condition_in_both_languages(model, keys, words):
    with pytest.raises(InputError, match=words) as refused:
        run(model, **keys)
    assert re.search("[а-я]{4}", refused.value.message.ru)


def test_a_fault_in_a_file_names_the_file(tmp_path):
    path = tmp_path / "mine.toml"
    path.write_text("price_drift = 0.2\n")
    with pytest.raises(InputError, match=r"mine\.toml: discount_rate, price_drift"):
        run("timing", path)


@pytest.mark.parametrize("model", MODELS)
def test_each_input_at_its_limits_gives_a_clean_report_or_a_message(model):
    reported = 0
    for parameter in run(model).schema.parameters:
        limits = parameter.limits
        for value in (limits.low + 1e-7 * limits.above_low, limits.high - 1e-7 * limits.below_high):
            if parameter.name == "steps" or hasattr(parameter, "words"):
                continue
            try:
                result = run(model, **{parameter.name: value})
            except InputError:
                continue
            reported += 1
            assert not re.search(r"\b(nan|inf)\b", result._repr_html_()), (parameter, value)
            json.dumps(result.to_dict() if model != "lattice" else result.answer, allow_nan=False)
    assert reported > 20


def test_a_project_file_in_place_of_the_settings(tmp_path):
    (tmp_path / "project.toml").write_text('[project]\ntechnology = "wind"\n')
    with pytest.raises(InputError, match=r"is a project file.*--template timing.*as project"):
        run("timing", tmp_path / "project.toml")
