import json

import pandas as pd
import pytest

import rumodel
from rumodel.core.resources import TEMPLATES
from rumodel.project.risk_section import FACTOR_NAMES


@pytest.fixture(scope="module")
def result():
    return rumodel.risk(rumodel.load(TEMPLATES / "risk.toml", {"project.name": "<b>Farm</b>"}), draws=300)


def test_it_displays_as_text_and_as_escaped_html(result):
    for shown in (repr(result), result._repr_html_()):
        assert all(part in shown for part in ("Real option value", "Mean NPV is", "Invest"))
    assert "<b>" not in result._repr_html_()


@pytest.mark.parametrize("fix", [(), FACTOR_NAMES])
def test_the_least_run_still_gives_json_and_a_workbook(fix, tmp_path):
    least = rumodel.risk(rumodel.load("wind"), draws=2, fix=fix)
    assert json.loads(json.dumps(least.to_dict("ru"), allow_nan=False))["draws"] == 2
    assert least.warnings
    assert least.to_excel(tmp_path / "least.xlsx").stat().st_size


def test_the_csv_holds_every_draw_exactly_and_can_be_written_again(result, tmp_path):
    for _ in range(2):
        path = result.to_csv(tmp_path / "draws.csv")
    read = pd.read_csv(path, index_col="draw", converters=dict.fromkeys(result.draws, float))
    pd.testing.assert_frame_equal(read, result.draws, check_exact=True, check_index_type=False)


def test_the_russian_csv_has_semicolons_and_decimal_commas_and_can_be_written_again(result, tmp_path):
    for lang in ("en", "ru", "en", "ru", "ru"):
        path = result.to_csv(tmp_path / "draws.csv", lang=lang)
    assert "." not in path.read_text()
    read = pd.read_csv(path, sep=";", decimal=",", index_col="draw")
    pd.testing.assert_frame_equal(read, result.draws, rtol=1e-12, check_index_type=False)


@pytest.mark.parametrize("edit", [lambda text: "year,price\n2017,1\n", lambda text: text + "mean,1\n"])
def test_the_users_own_csv_is_replaced_only_by_force(result, tmp_path, edit):
    path = result.to_csv(tmp_path / "draws.csv")
    path.write_text(edit(path.read_text()))
    with pytest.raises(rumodel.InputError, match="force=True"):
        result.to_csv(path)
    assert len(pd.read_csv(result.to_csv(path, force=True))) == 300


def test_a_draw_that_was_not_made_is_refused(result):
    with pytest.raises(rumodel.InputError, match="at most 299"):
        result.draw(300)
