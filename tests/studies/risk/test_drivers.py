import numpy as np
import pytest
from SALib.analyze import sobol as sobol_analysis
from SALib.sample import sobol as sobol_sample

import rumodel
from rumodel.model.scheme import SCHEMES
from rumodel.project.risk_section import FACTOR_NAMES


@pytest.fixture(scope="module")
def wind():
    return rumodel.risk(rumodel.load("wind"), vary=["base_rate"])


def test_the_shares_are_salibs_first_order_indices(wind):
    bounds = {
        "electricity_price": [1, 3],
        "price_index": [1, 1.7],
        "base_rate": [0.085, 0.2],
        "capex": [0.8, 1.5],
        "capacity_factor": [0.3, 1.2],
        "localization": [0, 1],
    }
    problem = {"num_vars": len(bounds), "names": list(bounds), "bounds": list(bounds.values())}
    price, index, rate, capex, output, content = sobol_sample.sample(
        problem, 4096, calc_second_order=False, seed=1
    ).T
    every_year = np.ones((len(wind.base.values.years), 1))
    batch = wind.base.values.changed(
        {
            "given_electricity_price": every_year * price,
            "given_price_index": every_year * index,
            "given_base_rate": every_year * rate,
            "capex_multiplier": capex,
            "capacity_factor_multiplier": output,
            "localization_met": content > 0.5,
        }
    )
    for scheme in SCHEMES:
        indices = sobol_analysis.analyze(
            problem, batch[scheme["npv"]], calc_second_order=False, num_resamples=2, seed=1
        )
        assert list(wind.drivers[scheme.name][list(bounds)]) == pytest.approx(list(indices["S1"]), abs=0.01)
        assert wind.drivers[scheme.name]["interactions"] == pytest.approx(1 - indices["S1"].sum(), abs=0.02)
    assert (
        wind.drivers["capacity"]["interactions"] > 0.04
    )  # twice the tolerance, so a remainder of zero would fail


def test_a_factor_with_only_a_path_takes_its_share():
    risk = dict.fromkeys(FACTOR_NAMES, "fixed") | {"electricity_price": {"yearly_sd": 0.1}}
    drivers = rumodel.risk(rumodel.load("wind", {"risk": risk}), draws=5000).drivers
    # At a constant price the premium scheme's NPV is linear in the path's discounted mean.
    assert drivers["premium"]["electricity_price"] > 0.99


def test_the_histogram_shows_the_three_load_steps(wind):
    table = wind.histogram("capacity")
    steps = table.T.groupby(lambda label: label.partition(";")[0]).sum().T
    # The capacity factor is uniform from 0.3 to 1.2, with steps at 0.5 and 0.75.
    expected = {"Load coefficient 0": 2 / 9, "Load coefficient 0.8": 2.5 / 9, "Load coefficient 1": 4.5 / 9}
    assert steps.sum().to_dict() == pytest.approx(expected, abs=0.005)
    means = list(steps.mul(steps.index, axis=0).sum() / steps.sum())
    assert means == sorted(means)


@pytest.mark.parametrize("scheme", ["capacity", "premium"])
def test_the_histogram_counts_every_draw_as_numpy_does(wind, scheme):
    found = wind.histograms[scheme]
    npv = wind.draws[f"{scheme}_npv"].clip(found.edges[0], found.edges[-1])
    assert found.shares == pytest.approx(np.histogram(npv, found.edges)[0] / len(npv))
    assert 0 in found.edges
