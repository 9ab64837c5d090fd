"""How often the bootstrap's intervals hold, for the tests that no chapter tries."""

import numpy as np
import pytest

from mcbook import simulate_histogram
from mcbook.method.exponentiality import Procedure
from mcbook.method.scan import Scan, percentile_intervals
from mcbook.simulation.trials import repeat

CATALOGS = 40


def estimate_and_intervals(method, n, rng):
    scan = Scan(method, Procedure(n_replicates=99))
    catalog = simulate_histogram(n, mc=0, detection=(1.0, 0.2), rng=rng).trimmed()
    found = np.array([pair for pair in scan.resample(catalog, 39, rng) if pair])
    return scan.locate(catalog, rng).cutoffs[0], *np.ravel(percentile_intervals(found))


@pytest.mark.parametrize("method", ["uniform", "exact"])
@pytest.mark.slow
@pytest.mark.long
def test_the_intervals_hold_the_true_b_and_the_usual_mc(method):
    grid = {"method": [method], "n": [10**3, 10**4, 10**5, 10**6]}
    [trials] = repeat(estimate_and_intervals, grid, CATALOGS, rng=2)
    mc, mc_low, mc_high, b_low, b_high = np.moveaxis(trials, -1, 0)
    usual = np.quantile(mc, 0.5, axis=-1, method="lower", keepdims=True)
    lowest = 0.95 - 3 * np.sqrt(0.95 * 0.05 / CATALOGS)
    assert ((b_low <= 1) & (b_high >= 1)).mean(axis=-1).min() > lowest
    assert ((mc_low <= usual) & (usual <= mc_high)).mean(axis=-1).min() > lowest
