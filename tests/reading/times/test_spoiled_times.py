"""Made-up files with placeholders and stray columns: no time is wrong in silence."""

import datetime as dt
import re

import numpy as np
import pandas as pd
import pytest

from mcbook import read_catalog, simulate_magnitudes

EAST = dt.timedelta(hours=9)
DAY = 86_400
ABOUT_TIMES = re.compile("origin time|[Tt]imes|Dates without|Only the dates")

# Each layout: its names, its cells, and the seconds to which it is exact.
LAYOUTS = [
    ("time", "{t:%FT%T}Z", 1),
    ("origin_time", "{t:%F %T}", 1),
    ("time", "{t:%F %T} IST", 1),
    ("time", "{t:%Y%m%d%H%M%S}", 1),
    ("date", "{t:%F}", DAY),
    ("date,time", "{t:%F},{t:%T}", 1),
    ("date,time", "{t:%d/%m/%Y},{t:%T}", 1),
    ("date,time", "{t:%F},{t:%H%M}", 60),
    ("date,time", "{t:%Y%m%d},{t:%H%M%S}", 1),
    ("date,time", "{t:%y%m%d},{t:%T}", 1),
    ("date,time", "{serial:.0f},{fraction:.9f}", 1),
    ("date,time", "{midnight}000,{t:%T}", 1),
    ("date,hrmn,sec", "{t:%Y%m%d,%H%M,%S}", 1),
    ("date,time,seconds", "{t:%F,%H:%M,%S}", 1),
    ("date,hour,min,sec", "{t:%F,%H,%M,%S}", 1),
    ("date,time,ampm", "{t:%F},{t:%I:%M:%S},{t:%p}", 1),
    ("date,time,offset", "{east:%F},{east:%T},+09:00", 1),
    ("time,tz", "{east:%F %T},+0900", 1),
    ("Year,Month,Day", "{t:%Y,%m,%d}", DAY),
    ("Year,Month,Day", "{t:%Y,%m},{day:.6f}", 1),
    ("Year,Month,Day,Hour", "{t:%Y,%m,%d},{hours:.5f}", 1),
    ("Year,Month,Day,Hour,Minute", "{t:%Y,%m,%d,%H,%M}", 60),
    ("Year,Month,Day,Hour,Minute,Second", "{t:%Y,%m,%d,%H,%M,%S}", 1),
    ("hh,mi,ss,yyyy,mo,dd", "{t:%H,%M,%S,%Y,%m,%d}", 1),
    ("c1,c2,c3,c4,c5,c6", "{t:%Y,%m,%d,%H,%M,%S}", 1),
    ("year,doy", "{t:%Y},{doy:.6f}", 1),
    ("year,jday,hour,min,sec", "{t:%Y,%j,%H,%M,%S}", 1),
    ("year,month,day", "{year:.8f},1,1", 1),
    ("decimal_year", "{year:.8f}", 1),
    ("datetime", "{serial_time:.6f}", 1),
    ("epoch", "{epoch}", 1),
    ("time", "{epoch}000", 1),
]
PLACEHOLDERS = ["0", "-1", "-99", "9999", "1900-01-01"]
# In these fields 0 is a value like any other, so only a pile of them can be noticed.
ZERO_IS_REAL = {"hour", "minute", "second", "min", "sec", "seconds", "hh", "mi", "ss"}
ZERO_IS_REAL |= {"c4", "c5", "c6", "hrmn"}
PILE = 60  # so many of them must be noticed
UNRELATED = {
    "elevation": lambda rng, n: rng.integers(-2900, -1000, n),
    "x_m": lambda rng, n: [f"{k:+05}" for k in rng.integers(-1400, 1400, n)],
    "level": lambda rng, n: rng.choice([-1000, -1100, -1200], n),
    "Q": lambda rng, n: rng.choice(list("ABCD"), n),
    "mode": lambda rng, n: rng.choice(list("AMPZ"), n),
    "net": lambda rng, n: ["AM"] * n,
    "Depth": lambda rng, n: rng.integers(0, 24, n),
    "H": lambda rng, n: rng.uniform(5, 12, n).round(1),
    "Nsta": lambda rng, n: rng.integers(4, 60, n),
    "Lat": lambda rng, n: rng.uniform(0, 60, n).round(3),
    "event_id": lambda rng, n: 1_600_000_000 + np.arange(n) * 9999,
    "updated": lambda rng, n: ["2024-01-02T03:04:05Z"] * n,
}


def cells_of(form, t):
    midnight, new_year = dt.datetime(t.year, t.month, t.day), dt.datetime(t.year, 1, 1)
    fraction = (t - midnight) / dt.timedelta(1)
    serial = (t - dt.datetime(1899, 12, 30)).days
    return form.format(
        t=t,
        east=t + EAST,
        fraction=fraction,
        hours=24 * fraction,
        day=t.day + fraction,
        doy=1 + (t - new_year) / dt.timedelta(1),
        year=t.year + (t - new_year) / (dt.datetime(t.year + 1, 1, 1) - new_year),
        serial=serial,
        serial_time=serial + fraction,
        epoch=round(t.replace(tzinfo=dt.UTC).timestamp()),
        midnight=round(midnight.replace(tzinfo=dt.UTC).timestamp()),
    ).split(",")


def made_up(layout, rng, is_spoiled):
    """Return a file's text, its true times, and how many are spoiled by a valid 0."""
    names, form, _ = layout
    n, span = rng.choice([30, 100, 300]), 10 ** rng.uniform(7, 8.7)
    start = np.datetime64("1985") + rng.integers(7 * 10**8) * np.timedelta64(1, "s")
    truth = start + np.sort(span * rng.random(n) ** rng.choice([1, 3])).astype("m8[s]")
    rows = [cells_of(form, t) for t in truth.tolist()]
    times = pd.DataFrame(rows, columns=names.split(","))
    n_valid = 0
    if is_spoiled:
        name = rng.choice(times.columns)
        is_clock = name == "time" and times[name].str.fullmatch(r"[\d.]{4,11}").all()
        is_real = is_clock or name.lower() in ZERO_IS_REAL
        mark = rng.choice(PLACEHOLDERS)
        size = max(1, int(n * rng.choice([0, 0.03, 0.1, 0.3])))
        times.loc[rng.choice(n, size, replace=False), name] = mark
        n_valid = size if is_real and mark == "0" else 0
    blocks = [times, pd.DataFrame({"mag": simulate_magnitudes(n, rng=rng)})]
    for name in rng.choice(list(UNRELATED), rng.integers(5), replace=False):
        blocks.append(pd.DataFrame({name: UNRELATED[name](rng, n)}))
    table = pd.concat([blocks[k] for k in rng.permutation(len(blocks))], axis=1)
    return table.to_csv(index=False, sep=rng.choice([",", ";", "\t"])), truth, n_valid


def outcome(catalog, truth, unit, n_valid=0):
    """Say how a file was read: "right", or what went amiss and whether that was said."""
    times = catalog.times
    is_said = any(map(ABOUT_TIMES.search, catalog.warnings))
    if times is None or times.dtype.kind != "M":
        kind = "missing" if times is None else "wrong"
    else:
        error = (truth - times) / np.timedelta64(1, "s")
        n_wrong = ((error < -1) | (error >= unit)).sum()
        if n_wrong > (n_valid if n_valid < PILE else 0):
            kind = "wrong"
        elif np.isnan(error).any():
            kind = "missing"
        else:
            return "right"
    return f"{kind}, {'said' if is_said else 'silent'}"


@pytest.mark.parametrize(
    "at", range(len(LAYOUTS)), ids=[form for _, form, _ in LAYOUTS]
)
def test_stray_neighbours_change_no_time(at, write):
    rng = np.random.default_rng([0, at])
    for _ in range(5):
        text, truth, _ = made_up(LAYOUTS[at], rng, is_spoiled=False)
        catalog = read_catalog(write(text))
        assert outcome(catalog, truth, LAYOUTS[at][2]) == "right", (text[:200], catalog)
        assert not any("imes" in c.text for c in catalog.concerns), (
            text[:200],
            catalog,
        )


@pytest.mark.parametrize(
    "at", range(len(LAYOUTS)), ids=[form for _, form, _ in LAYOUTS]
)
def test_a_placeholder_makes_no_time_wrong_in_silence(at, write):
    rng = np.random.default_rng([1, at])
    for _ in range(12):
        text, truth, n_valid = made_up(LAYOUTS[at], rng, is_spoiled=True)
        catalog = read_catalog(write(text))
        found = outcome(catalog, truth, LAYOUTS[at][2], n_valid)
        assert "silent" not in found, (text[:200], catalog)
