"""`result.plot()` for each kind of result."""

import re
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import rumodel
from tests.support.plants import PLANT_TODAY


@pytest.fixture(scope="module")
def wind():
    return rumodel.run("wind")


@pytest.fixture(scope="module")
def simulated():
    return rumodel.risk("wind", draws=500)


def texts_of(figure):
    axes = figure.axes
    legends = [
        text.get_text() for each in axes if each.get_legend() for text in each.get_legend().get_texts()
    ]
    return [
        *legends,
        *(text for each in axes for text in (each.get_title(), each.get_xlabel(), each.get_ylabel())),
    ]


def test_the_spider_is_the_results_own(wind):
    (axes,) = wind.plot("spider").axes
    lines = [line for line in axes.lines if not line.get_label().startswith("_")]
    spider = wind.spider.loc["capacity"]
    np.testing.assert_allclose([line.get_ydata() for line in lines], spider / 1e6)
    np.testing.assert_allclose(lines[0].get_xdata(), spider.columns)


def test_the_main_charts_come_together_and_in_one_language(wind):
    figure = wind.plot(lang="ru")
    assert isinstance(figure, Figure)
    assert len(figure.axes) >= 4
    assert [text for text in texts_of(figure) if re.search("[a-z]{3}", text)] == []


def test_a_chart_that_the_pack_shows_twice_is_plotted_once():
    titles = [
        axes.get_title() for axes in rumodel.run(rumodel.load(PLANT_TODAY, {"scenarios": None})).plot().axes
    ]
    assert titles.count("DSCR: each year's lowest test") == 1


def test_an_unknown_name_lists_the_names_without_those_of_a_missing_loan(wind):
    with pytest.raises(rumodel.InputError, match=r"no chart 'spyder'.*spider") as refusal:
        wind.plot("spyder")
    assert "cover" not in str(refusal.value)


def test_a_wrong_argument_is_named(wind):
    with pytest.raises(TypeError, match="name must be"):
        wind.plot(3)
    with pytest.raises(rumodel.InputError, match="lang must be"):
        wind.plot(lang="de")


def test_without_matplotlib_the_message_says_what_to_install(wind, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(ImportError, match="pip install matplotlib"):
        wind.plot()


def test_writing_a_workbook_does_not_import_matplotlib():
    program = "import sys, rumodel; rumodel.run('wind').to_book(); sys.exit('matplotlib' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program], check=False).returncode == 0


def test_the_histogram_holds_every_draw_and_marks_the_mean(simulated):
    (axes,) = simulated.plot("histogram").axes
    npv = simulated.draws["capacity_npv"]
    gains = sum(bar.get_height() for bar in axes.patches if bar.get_x() > 0)
    assert (sum(bar.get_height() for bar in axes.patches), gains) == pytest.approx((1, (npv > 0).mean()))
    assert axes.lines[0].get_xdata()[0] == pytest.approx(npv.mean() / 1e6)


def test_a_solutions_curve_crosses_the_target_at_the_answer():
    solution = rumodel.solve("wind", "capex", "npv=0")
    curve, target, answer = solution.plot().axes[0].lines[:3]
    assert (target.get_ydata()[0], answer.get_xdata()[0]) == (0, solution.value)
    assert np.interp(solution.value, *curve.get_data()) == pytest.approx(0, abs=1e-3)


def test_a_forecast_has_its_interval():
    months = pd.period_range("2018-01", periods=72, freq="M")
    prices = pd.Series(np.linspace(1.2, 1.8, 72) + 0.05 * np.cos(np.arange(72) ** 2), months, name="rub/kWh")
    forecast = rumodel.read_series(prices, "price").forecast("trend")
    intervals = forecast.to_dict()["forecast"]["intervals"]
    (band,) = forecast.plot("forecast").axes[0].collections
    corners = {tuple(corner) for path in band.get_paths() for corner in path.vertices}
    assert intervals
    assert corners == {(int(year), bound) for year, bounds in intervals.items() for bound in bounds}


def test_the_bridge_leads_from_one_npv_to_the_other(wind):
    dearer = rumodel.run(wind.project.changed({"project.capex_rub_per_kw": 70_000}))
    bars = rumodel.compare(wind, dearer).plot("bridge").axes[0].patches
    before, after = (each.indicators["capacity"]["npv"] / 1e6 for each in (wind, dearer))
    assert [bars[0].get_height(), bars[-1].get_height()] == pytest.approx([before, after])
    assert bars[-2].get_y() + bars[-2].get_height() == pytest.approx(after)
