"""Rules of the reader that only an unusual file reaches."""

import io
import json
import zipfile

import pytest

from mcbook import read_catalog


def test_counts_that_never_rise_may_be_cumulative(write):
    def gists(counts):
        rows = (f"{1 + k / 10:.1f},{n}\n" for k, n in enumerate(counts))
        catalog = read_catalog(write("mag,count\n" + "".join(rows)))
        return [concern.gist for concern in catalog.concerns]

    falling = [round(1.4**k) for k in range(20, 0, -1)]
    assert gists(falling) == ["the counts may be cumulative"]
    assert gists([*falling, 0, 1]) == []


def test_a_type_beside_the_number_can_be_filtered(write):
    path = write("depth,mag\n5,2.1 ML\n6,4.2 Mw\n7,2.3 ML\n")
    assert read_catalog(path, magnitude_type="ml").magnitudes.tolist() == [2.1, 2.3]


@pytest.mark.parametrize(
    ("others", "gists"), [(1, []), (5, ["magnitude types are mixed"])]
)
def test_a_rare_second_type_is_named_but_leaves_the_verdict_alone(others, gists, write):
    catalog = read_catalog(
        write("mag,magType\n" + "2.1,ml\n" * 200 + "2.2,mw\n" * others)
    )
    assert "Mixed magnitude types" in catalog.warnings[0]
    assert [concern.gist for concern in catalog.concerns] == gists


def test_each_of_the_iscs_magnitudes_keeps_its_own_type(write):
    header = "EVENTID,DEPTH,AUTHOR,TYPE,MAG,AUTHOR,TYPE,MAG\n"
    path = write(header + "1,5,A,mb,4.1,B,Ms,4.5\n2,6,A,mb,4.2,B,Mw,4.6\n")
    first = read_catalog(path)
    assert first.magnitudes.tolist() == [4.1, 4.2]
    assert first.column.endswith("each row's first magnitude")
    assert read_catalog(path, column=8, magnitude_type="mw").magnitudes.tolist() == [
        4.6
    ]


def test_geojson_may_hold_other_lists_and_events_without_properties(write):
    events = [{"properties": {"mag": 2.1}}, {"properties": None, "mag": 7.7}]
    catalog = read_catalog(write(json.dumps({"links": [{"a": 1}], "features": events})))
    assert (catalog.magnitudes.tolist(), catalog.n_missing) == ([2.1], 1)


def test_kept_events_that_all_lack_a_time_give_none(write):
    catalog = read_catalog(
        write("time,depth,mag\n2020-01-01,5,\n2020-01-02,6,\n,7,2.1\n,8,2.2\n")
    )
    assert catalog.times is None
    assert catalog.time_source == "none of the events that were kept has one."


def zipped():
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as target:
        target.writestr("events.csv", "mag\n2.1\n")
    return archive.getvalue()


REFUSED = {
    "no events": ('{"features": []}', {}, "holds no events in a supported layout"),
    "wide": (json.dumps([dict.fromkeys(range(1001), 1)]), {}, "1,001 properties"),
    "fence": ('```json\n[{"mag": 2.1}]\n```\n', {}, "JSON below a comment or a fence"),
    "zip": (zipped(), {}, "not an xlsx workbook"),
    "seven": ("t,mag\n1,2.1\n2,2.2\n", {"time_column": [1] * 7}, "at most six"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_the_refusal_names_its_cause(name, write):
    content, options, message = REFUSED[name]
    with pytest.raises(ValueError, match=message):
        read_catalog(write(content), **options)


def test_a_number_is_not_taken_for_an_open_file():
    with pytest.raises(ValueError, match="path must be a file name, got int"):
        read_catalog(10**6)
