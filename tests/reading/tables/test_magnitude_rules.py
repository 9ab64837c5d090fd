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


@pytest.mark.parametrize("lowest", [-10.5, -9, -7.5, -5.2])
def test_a_laboratory_catalog_is_read_whole_and_without_a_warning(read, lowest):
    sizes = (SIZES - 1 + lowest).round(1)
    sizes[0] = sizes.max() + 1.5  # a largest event that stands apart
    for name in ("Mw", "magnitude"):
        catalog = read({"time_s": LUCK, name: sizes})
        assert catalog.magnitudes.tolist() == sizes.tolist() and not catalog.warnings
    assert not estimate_mc(sizes, mc=lowest, rng=0).next_step


@pytest.mark.parametrize("shift", [-9, -16, 9])
def test_a_named_column_is_never_passed_over_for_its_range(read, shift):
    columns = {"Mw": SIZES + shift, "amp_mag": SIZES / 2}
    with pytest.raises(ValueError, match="(?s)Several.*'Mw'.*'amp_mag'"):
        read(columns)
    assert "'mag'" in read({"mag": SIZES + shift, "ML": SIZES}).column


def test_a_short_name_over_other_values_is_still_passed_over(read):
    assert not read({"ms": 999 * LUCK, "M": 40 + 3 * LUCK, "ML": SIZES}).warnings


@pytest.mark.parametrize("mark", [-9, -9.99, -99, -999, 9.9, 99, 0])
def test_placeholders_stand_apart_from_a_laboratory_catalog(read, mark):
    sizes = (SIZES - 9.5).round(1)  # from -8.5 up
    catalog = read({"Mw": np.where(np.arange(N) < 3, mark, sizes)})
    assert catalog.magnitudes.tolist() == sizes[3:].tolist()
    assert f"placeholder as magnitude ({mark})" in catalog.warnings[0]


def test_two_bodies_of_events_are_both_kept(read):
    sizes = np.append(SIZES[:100] - 11, SIZES - 4).round(1)
    assert read({"Mw": sizes}).magnitudes.size == N + 100


@pytest.mark.parametrize(
    ("name", "mark"), [("magnitude", 999), ("ML", -9), ("M", 99.9)]
)
def test_a_column_of_placeholders_is_named(read, name, mark):
    with pytest.raises(ValueError, match=f"'{name}'.*holds only {mark}") as refusal:
        read({"time": TIMES, name: mark, "sigma_time": LUCK})
    assert "sigma_time" not in str(refusal.value)


def test_a_header_on_two_lines_that_does_not_line_up_is_named(write):
    rows = "".join(f"2019 JAN 1 12 51 40.{k} {m}\n" for k, m in enumerate(SIZES))
    path = write("DAY CLOCK NORTH MAGNITUDE\n (UTC) (N) (Local)\n" + rows)
    with pytest.raises(ValueError, match="(?s)line 1 has 4 names.*column 7: 1 to"):
        read_catalog(path, column="MAGNITUDE")


def quakeml(*events):
    def part(kind, name, value, status):
        inner = "mag" if kind == "magnitude" else "time"
        return (
            f'<{kind} publicID="smi:local/{name}"><{inner}><value>{value}</value></{inner}>'
            f"<evaluationStatus>{status}</evaluationStatus></{kind}>"
        )

    texts = []
    for k, statuses in enumerate(events):
        parts = [
            part("origin", f"o{k}{j}", f"2020-01-0{j}T01:02:0{k}Z", status)
            + part("magnitude", f"m{k}{j}", j + k / 10, status)
            for j, status in enumerate(statuses, 1)
        ]
        texts.append(f'<event publicID="smi:local/e{k}">{"".join(parts)}</event>')
    return (
        '<q:quakeml xmlns="http://quakeml.org/xmlns/bed/1.2" xmlns:q="http://quakeml.org'
        f'/xmlns/quakeml/1.2"><eventParameters publicID="smi:local/c">{"".join(texts)}'
        "</eventParameters></q:quakeml>"
    )


@pytest.mark.parametrize("through_obspy", [False, True])
def test_what_is_rejected_is_never_a_fallback(write, through_obspy):
    path = write(
        quakeml(["rejected", "confirmed"], ["rejected"], ["final", "rejected"])
    )
    if through_obspy:
        events = pytest.importorskip("obspy").read_events(str(path))
        for event in events:
            for origin, size in zip(event.origins, event.magnitudes, strict=True):
                origin.latitude = origin.longitude = 0
                size.origin_id = origin.resource_id
        formats = pytest.importorskip("obspy.core.util.base").ENTRY_POINTS["event"]
        events.write(str(path), "SCML" if "SCML" in formats else "SC3ML")
    catalog = read_catalog(path)
    assert (catalog.magnitudes.tolist(), catalog.n_missing) == ([2.0, 1.2], 1)
    assert [time.day for time in catalog.times.tolist()] == [2, 1]
    assert catalog.warnings[0] == "Magnitudes passed over as rejected: 3."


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
    assert last["n_filtered"] == 0 and "left out" not in last["sentence"]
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
