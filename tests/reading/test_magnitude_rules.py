"""Which column and which rows give the magnitudes, and what is said of the rest."""

import numpy as np
import pandas as pd
import pytest

from mcbook import estimate_mc, read_catalog, simulate_magnitudes

N = 1500
SIZES = simulate_magnitudes(N, rng=0)
LUCK = np.random.default_rng(1).random(N)
TIMES = np.datetime64("2021") + np.sort(LUCK * 3e10).astype("m8[ms]")


@pytest.fixture
def read(write):
    def call(columns, **options):
        return read_catalog(write(pd.DataFrame(columns).to_csv(index=False)), **options)

    return call


@pytest.mark.parametrize(("mark", "missing"), [(np.nan, ()), (-9, ()), (0, 0)])
@pytest.mark.parametrize("is_lost", [np.arange(N) % 25 < 21, np.arange(N) >= 1125])
def test_a_large_share_without_a_magnitude_bears_on_the_verdict(
    read, mark, missing, is_lost
):
    own, other = np.where(is_lost, mark, SIZES), np.where(is_lost, SIZES, mark)
    columns = {"time": TIMES, "Mw": own, "M_rel": other, "rms": LUCK}
    catalog = read(columns, missing=missing)
    [concern] = catalog.concerns
    assert concern.gist == f"{is_lost.mean():.0%} of the events have no magnitude"
    assert f"In {is_lost.sum():,} of their rows, and 0 of the others" in concern.text
    assert "'M_rel'" in concern.text and "rms" not in concern.text
    assert not concern.is_grave and not concern.remedies
    assert concern.gist in estimate_mc(catalog, rng=0).verdict


def test_a_small_share_without_a_magnitude_is_only_counted(read):
    catalog = read({"mag": np.where(np.arange(N) % 10, SIZES, np.nan), "rms": LUCK})
    assert catalog.warnings == ("Dropped 150 events without a magnitude.",)


def test_events_that_a_filter_left_out_are_no_part_of_the_share(read):
    sizes = np.where(np.arange(N) < 900, np.nan, SIZES)
    assert not read({"time": TIMES, "mag": sizes}, start=TIMES[900]).warnings
