"""Equal times are duplicates only where chance would not make them equal."""

import numpy as np
import pytest

from mcbook import estimate_mc, simulate_magnitudes, simulate_sequence
from mcbook.reading.checks.duplicates import _coincidences, _matches, duplicate_concerns

DAYS, SIZES = simulate_sequence(100_000, rng=0)
FORMS = {
    "whole days": lambda days: days // 1,
    "weeks": lambda days: (days // 7).astype(int),
    "decimal years": lambda days: (2016 + days / 366).round(2),
    "durations": lambda days: days.astype(int).astype("m8[D]"),
    "noon": lambda days: np.datetime64("2016-08-24T12") + days.astype(int) * 24,
}


@pytest.mark.parametrize("form", FORMS)
def test_events_that_share_a_coarse_time_are_neither_blamed_nor_dropped(form):
    times = FORMS[form](DAYS)
    assert duplicate_concerns(SIZES, times) == []
    result = estimate_mc(SIZES, times=times, drop_duplicates=True, rng=0)
    assert result.n_events == SIZES.size
    assert "too coarse to show any" in result.warnings[0]


@pytest.mark.parametrize("per_time", [0.1, 1, 5])
def test_the_expected_coincidences_are_those_that_occur(per_time):
    rng, n = np.random.default_rng(0), 20_000
    sizes = rng.integers(9, size=n) / 10
    times = rng.integers(n / per_time, size=n)
    counted = _matches(sizes, times).sum()
    assert abs(_coincidences(sizes, times) - counted) < 4 * np.sqrt(counted)


@pytest.mark.parametrize(("n_times", "is_advised"), [(10**9, True), (5000, False)])
def test_copies_are_advised_away_only_if_few_others_would_go(n_times, is_advised):
    sizes = np.tile(simulate_magnitudes(3000, rng=0), 2)
    times = np.tile(np.random.default_rng(0).integers(n_times, size=3000), 2)
    [concern] = duplicate_concerns(sizes, times)
    assert concern.gist and bool(concern.remedies) == is_advised
    dropped = estimate_mc(sizes, times=times, drop_duplicates=True, rng=0)
    assert ("distinct events" in dropped.verdict) != is_advised
    assert "were left out" in dropped.sentence()
