"""Turning what :func:`estimate_mc` is given into counts, times and concerns about them."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import validation
from ..concerns import Concern, Notes, Remedy
from ..method.binning import Histogram, Magnitudes, bin_magnitudes, count_magnitudes
from ..method.odd_bins import catalog_doubts
from ..reading import Catalog
from ..reading.duplicates import describe_dropping, duplicate_concerns, repeated
from ..validation import FLOAT_SLACK, MAX_DELTA_M, MIN_DELTA_M, Floats
from .timeline import as_times


@dataclass(frozen=True, eq=False)
class Sample:
    """A catalog, ready for the scan."""

    histogram: Histogram
    magnitudes: Floats  # one per time, if there are times
    times: np.ndarray | None
    remarks: Notes  # what was done to it, and what may be wrong with it


def prepare(
    catalog: Magnitudes | Catalog,
    *,
    counts: ArrayLike | None,
    times: ArrayLike | None,
    delta_m: float | None,
    rebin: float | None,
    drop_duplicates: bool,
    mc: float | None,
) -> Sample:
    """Check, clean and count the input. The arguments are those of ``estimate_mc``."""
    remarks: Notes = []
    was_searched = isinstance(catalog, Catalog) and times is None  # for duplicates
    if isinstance(catalog, Catalog | Histogram):
        if counts is not None:
            kind = type(catalog).__name__
            raise ValueError(f"A {kind} has its own counts. Leave counts= out.")
        counts = catalog.counts
        if isinstance(catalog, Catalog):
            remarks = catalog.remarks()
            times = _ordering(catalog) if times is None else times
        elif delta_m is None and rebin is None:
            delta_m = catalog.delta_m
        catalog = catalog.magnitudes

    magnitudes: Any = catalog  # counting checks them, and once is enough without times
    moments = None
    if times is not None:
        magnitudes = validation.as_magnitudes(catalog)
        if counts is not None:
            raise ValueError("times needs one magnitude per event, not counts.")
        moments = as_times(times, catalog)
    if drop_duplicates:
        if moments is None:
            raise ValueError("Finding duplicates needs the events' times.")
        marked = repeated(magnitudes, moments)
        remarks = [r for r in remarks if not _advises(r, "drop_duplicates")]
        remarks.append(describe_dropping(marked, magnitudes, moments))
        magnitudes, moments = magnitudes[~marked], moments[~marked]
    elif moments is not None and not was_searched:
        remarks += duplicate_concerns(magnitudes, moments)

    if rebin is not None:
        if delta_m not in (None, rebin):
            raise ValueError("--rebin sets the bin width. Leave --delta-m out.")
        width = validation.as_number(rebin, "--rebin", MIN_DELTA_M, MAX_DELTA_M)
        remarks += _uneven_rebinning(magnitudes, counts, width)
        magnitudes = bin_magnitudes(magnitudes, width)
    histogram = count_magnitudes(magnitudes, counts=counts, delta_m=rebin or delta_m)
    doubts = catalog_doubts(histogram)
    remarks += [_fit_to(doubt, delta_m, rebin, mc) for doubt in doubts]
    return Sample(histogram, magnitudes, moments, remarks)


def _ordering(catalog: Catalog) -> np.ndarray | None:
    """Return a file's times, unless they are all the same."""
    times = catalog.times
    return None if times is None or (times == times[0]).all() else times


def _advises(remark: str | Concern, option: str) -> bool:
    remedies = remark.remedies if isinstance(remark, Concern) else ()
    return any(remedy.option == option for remedy in remedies)


def _uneven_rebinning(
    magnitudes: Floats, counts: ArrayLike | None, width: float
) -> list[Concern]:
    grid = count_magnitudes(magnitudes, counts=counts).delta_m
    if not grid or width < grid or abs(width / grid - round(width / grid)) < 1e-6:
        return []
    text = (
        f"A width of {width:g} is no multiple of the catalog's grid of {grid:g}, so the "
        "new bins are uneven, which makes the test reject."
    )
    return [Concern(text, "the bins are uneven", is_grave=True)]


def _fit_to(
    concern: Concern, delta_m: float | None, rebin: float | None, mc: float | None
) -> Concern:
    """Make a remedy that sets the bin width agree with the options already given."""
    if not (_advises(concern, "rebin") or _advises(concern, "delta_m")):
        return concern
    [remedy] = concern.remedies
    remedies = []
    if delta_m is not None:  # without it, the real grid is detected
        remedies.append(Remedy(remedy.action, "delta_m", ()))
    if rebin is not None or remedy.option == "rebin":
        remedies.append(replace(remedy, option="rebin"))
    remedies = remedies or [remedy]
    if mc is not None and isinstance(width := remedy.value, float):
        steps = math.ceil((validation.as_mc(mc) - FLOAT_SLACK) / width)
        centre = round(width * steps, 10)
        if abs(centre - mc) > FLOAT_SLACK:
            remedies.append(Remedy("move the cutoff to the next bin", "mc", centre))
    return replace(concern, remedies=tuple(remedies))
