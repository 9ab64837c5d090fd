"""Rows that repeat an event, and distinct events that only share a coarse time."""

import numpy as np
import pandas as pd
import pytest

from mcbook import estimate_mc, read_catalog, simulate_magnitudes

N = 1500
SIZES = simulate_magnitudes(N, rng=0)
LUCK = np.random.default_rng(1).random(N)
TIMES = np.datetime64("2021") + np.sort(LUCK * 3e10).astype("m8[ms]")


def one_row_per_magnitude(has_mb=True):
    table = pd.DataFrame({"id": range(N), "time": TIMES, "mag": SIZES, "magType": "mb"})
    large = table[SIZES > 1 + 2 * LUCK].assign(magType="mw")
    return pd.concat([table[has_mb | (LUCK < 0)], large]).sort_values("id")


@pytest.mark.parametrize("without", ["id", "time"])
def test_rows_that_repeat_an_event_are_named_and_cured(write, follow, without):
    path = write(one_row_per_magnitude().drop(columns=without).to_csv(index=False))
    [concern] = read_catalog(path).concerns
    assert f"rows hold {N:,} events" in concern.text and concern.is_grave
    first, last = follow(path)
    assert first["next_step"]["add"] == ["--magnitude-type", "mb"]
    assert (last["n_events"], last["warnings"]) == (N, [])
    assert last["n_filtered"] == len(one_row_per_magnitude()) - N
    assert "left out" not in last["sentence"]
    assert follow(path, "--magnitude-type", "mw")[-1] == last


def test_a_type_that_the_largest_events_lack_is_no_cure(read):
    table = one_row_per_magnitude(has_mb=SIZES < 2.4)
    [concern] = read(table).concerns
    assert concern.gist == "rows repeat events" and not concern.remedies
    [concern] = read(table, magnitude_type="mb").concerns
    assert concern.gist == "a filter has removed large events"


@pytest.mark.parametrize("unit", ["D", "h", "m", "s"])
@pytest.mark.parametrize("ids", [0, np.arange(N) % 7, np.arange(N)])
def test_coarse_times_and_shared_ids_repeat_no_event(read, unit, ids):
    types = np.where(LUCK < 0.5, "ml", "md")
    for days in (1, 30, 3000):
        times = np.datetime64("2021") + (LUCK**4 * days * 86_400).astype("m8[s]")
        coarse = np.random.default_rng(0).permutation(times.astype(f"M8[{unit}]"))
        coarse = np.datetime_as_string(coarse, "s")
        catalog = read({"id": ids, "time": coarse, "mag": SIZES, "magType": types})
        assert "Rows repeat" not in repr(catalog)


def decimal_years(times):
    days = (times - times.astype("M8[Y]")) / np.timedelta64(1, "D")
    years = times.astype("M8[Y]").astype(int) + 1970
    return {"decimal_year": (years + days / np.where(years % 4, 365, 366)).round(3)}


def local_midnights(times):
    months = times.astype("M8[M]").astype(int) % 12
    zones = np.where((months > 2) & (months < 10), "+02:00", "+01:00")
    return {"time": pd.Series(times).dt.strftime("%FT00:00:00") + zones}


@pytest.mark.parametrize("form", [decimal_years, local_midnights])
@pytest.mark.parametrize("takes_turns", [False, True])
@pytest.mark.parametrize("days", [90, 900, 9000])
def test_leap_years_and_summer_time_hide_no_coarseness(read, form, takes_turns, days):
    times = np.datetime64("2003-10") + np.sort(LUCK * days * 86_400).astype("m8[s]")
    types = np.where(np.arange(N) % 2 if takes_turns else LUCK < 0.5, "ml", "md")
    catalog = read(form(times) | {"mag": SIZES, "magType": types})
    assert [concern.gist for concern in catalog.concerns] == [
        "magnitude types are mixed"
    ]


def test_distinct_ids_leave_only_a_doubt_and_no_advice_to_delete(read):
    table = one_row_per_magnitude()
    table["id"] = range(len(table))
    [concern] = read(table).concerns
    assert concern.gist == "rows may repeat events"
    assert not concern.is_grave and not concern.remedies
    assert not read(table, magnitude_type="mb").warnings


def test_the_filter_counts_the_rows_that_it_leaves_out(read):
    table = one_row_per_magnitude()
    catalog, n = read(table, magnitude_type="mb"), len(table) - N
    assert (catalog.n_filtered, catalog.n_spare) == (n, n)
    assert f"kept events, left out: {n:,}." in repr(catalog)
    assert estimate_mc(catalog, rng=0).n_left_out == 0
