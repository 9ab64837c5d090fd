"""The Lilliefors distance of a sample, and of a dithered histogram.

The dithering functions share their arguments. ``counts`` holds events per bin.
``starts`` lists increasing cutoffs as positions in ``counts``, and ``slopes`` gives
the noise at each (beta times the bin width; 0 is uniform noise). They return one row
per cutoff and one column per dither. The cutoffs of one call share random numbers,
as they would if the whole catalog were dithered once and then cut.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from ..validation import Floats, Integers
from .binning import at_or_above
from .noise import noise_moments, noise_quantile

SWITCH_OVER = 400  # fewer events than this are dithered literally
CELLS = 24
_BLOCK_DECAY = 8  # cutoffs share a dither until the events have thinned this much
_BLOCK_CELLS = 30_000  # cutoffs times occupied bins in one block; bounds memory
_BATCH = 250  # dithers at a time; bounds memory


def sorted_distance(x: Floats, counts: Integers | None = None) -> Floats:
    """Return the largest gap between each sorted row and its fitted exponential."""
    if counts is None:
        n = x.shape[-1]
        mean = x.mean(axis=-1, keepdims=True)
        middle, half_step = np.arange(n - 0.5, 0, -1) / n, 0.5 / n
    else:
        n = counts.sum()
        mean = (x * counts).sum(axis=-1, keepdims=True) / n
        middle, half_step = (at_or_above(counts) - counts / 2) / n, counts / (2 * n)
    gap = x * (-1 / mean)
    np.exp(gap, out=gap)
    gap -= middle
    np.abs(gap, out=gap)
    gap += half_step
    return gap.max(axis=-1)


def dithered_distances(
    counts: Integers, starts: Integers, slopes: Floats, n_dithers: int, rng: Generator
) -> Iterator[Floats]:
    """Yield each cutoff's distances in turn, by the path that suits its size."""
    n = at_or_above(counts)[starts]
    occupied = int(np.count_nonzero(counts))
    # With three decimals, drawing the cells costs most, so more cutoffs share a draw.
    most = max(1, _BLOCK_CELLS * (8 if occupied > 1000 else 1) // occupied)
    first = 0
    while first < starts.size:
        large = n[first] >= SWITCH_OVER
        path = bridged_distances if large else literal_distances
        least = max(n[first] / _BLOCK_DECAY, SWITCH_OVER) if large else 0
        block = slice(first, first + int((n[first : first + most] >= least).sum()))
        origin = starts[first]
        arguments = counts[origin:], starts[block] - origin, slopes[block]
        batches = [
            path(*arguments, min(_BATCH, n_dithers - done), rng)
            for done in range(0, n_dithers, _BATCH)
        ]
        yield from np.hstack(batches)
        first = block.stop


def literal_distances(
    counts: Integers, starts: Integers, slopes: Floats, n_dithers: int, rng: Generator
) -> Floats:
    """Add noise to every event, sort and measure. Exact, but slow for many events."""
    index = np.repeat(np.arange(float(counts.size)), counts.astype(np.intp))
    u = rng.random((n_dithers, index.size))
    # The order of the events does not depend on the slope, so one sort serves all.
    u += index
    u.sort(axis=1)
    u -= index
    rows = []
    for start, slope in zip(starts, slopes, strict=True):
        first = np.searchsorted(index, start)
        x = noise_quantile(u[:, first:], slope)
        x += index[first:] - start
        rows.append(sorted_distance(x))
    return np.array(rows)


def bridged_distances(
    counts: Integers,
    starts: Integers,
    slopes: Floats,
    n_dithers: int,
    rng: Generator,
    cells: int = CELLS,
) -> Floats:
    """Approximate :func:`literal_distances` in a time that does not grow with n.

    Each bin is split into cells of equal noise probability. Drawing only the number
    of events per cell gives the gap exactly at the cell edges. Between the edges the
    gap is nearly a Brownian bridge, whose extreme is drawn directly.
    """
    splits = _cells_per_bin(counts, starts, slopes, cells)
    drawn = _draw_cells(counts, splits, starts, slopes, n_dithers, rng)
    rate = _fitted_rate(drawn, rng)
    luck = rng.standard_exponential(drawn.events.shape) * (2 / 3)
    return _largest_gap(drawn, rate, luck) / drawn.n


@dataclass(frozen=True)
class _Cells:
    """A histogram split into cells, with the events that each dither puts in them."""

    n: Floats  # (cutoff, 1): the events above each cutoff
    slope: Floats  # (cutoff, 1)
    inside: np.ndarray  # (cutoff, cell): whether the cell lies above the cutoff
    left: Floats  # (cutoff, cell): its edge, in bins above the cutoff
    width: Floats  # (cutoff, cell)
    events: Floats  # (cell, dither)
    above: Floats  # (cell, dither): the events in it and in all higher cells
    usual: Floats  # (cell,): its events, on average over the dithers


def _fitted_rate(cells: _Cells, rng: Generator) -> Floats:
    """Draw one over the sample's mean, as (cutoff, dither)."""
    centre, variance = noise_moments(cells.slope * cells.width)
    variances = variance * cells.width**2 * cells.usual
    spread = np.sqrt(variances.sum(axis=1, keepdims=True))
    # einsum keeps BLAS threads out of it.
    total = np.einsum("ij,jk->ik", cells.left + centre * cells.width, cells.events)
    return cells.n / (total + spread * rng.standard_normal(total.shape))


def _largest_gap(cells: _Cells, rate: Floats, luck: Floats) -> Floats:
    """Return the largest gap, fitted minus counted events, as (cutoff, dither)."""
    usual_rate = rate.mean(axis=1, keepdims=True)
    fitted_left = cells.n * np.exp(-usual_rate * cells.left)
    fitted = fitted_left - cells.n * np.exp(-usual_rate * (cells.left + cells.width))
    # Both curves bend inside a cell. This is their mean departure from a straight gap.
    bend = cells.width / 12 * (cells.slope * cells.usual - usual_rate * fitted)
    row, cell = _contenders(cells, rate, luck, fitted_left, fitted, bend)

    # The gap at each contender's two edges, as (pair, dither).
    decay, held = -rate[row], cells.events[cell]
    left = cells.left[row, cell, None]
    right = left + cells.width[row, cell, None]
    start = np.exp(decay * left) * cells.n[row] - cells.above[cell]
    end = np.exp(decay * right) * cells.n[row] - cells.above[cell] + held

    # The bridge's extreme between them. The gap moves in unit steps, not smoothly.
    # Hence the 1/3, the 1/6, and a variance that weighs counted and fitted events 1 to 2.
    extreme = np.sqrt(
        (end - start + 1 / 3) ** 2 + (held + 2 * fitted[row, cell, None]) * luck[cell]
    )
    extreme += np.abs(start + end + 2 * bend[row, cell, None])
    firsts = np.searchsorted(row, np.arange(cells.n.size))
    return np.maximum.reduceat(extreme, firsts) / 2 - 1 / 6


def _contenders(
    cells: _Cells,
    rate: Floats,
    luck: Floats,
    fitted_left: Floats,
    fitted: Floats,
    bend: Floats,
) -> tuple[np.ndarray, ...]:
    """List the (cutoff, cell) pairs whose gap could be the largest in some dither.

    On a fine grid that leaves out nearly all of them.
    """
    usual_above = at_or_above(cells.usual)
    gap_left = np.abs(fitted_left - usual_above)
    gap_right = np.abs(fitted_left - fitted - usual_above + cells.usual)
    # How far the counts, and the fitted curve, move from one dither to the next.
    play_left = np.abs(cells.above - usual_above[:, None]).max(axis=1)
    play_right = np.append(play_left[1:], 0)
    stretch = np.abs(np.log(rate / rate.mean(axis=1, keepdims=True)))
    refit = cells.n / np.e * stretch.max(axis=1, keepdims=True)

    reach = np.maximum(gap_left + play_left, gap_right + play_right) + 2 * refit
    reach += np.sqrt((cells.events.max(axis=1) + 2 * fitted) * luck.max(axis=1)) / 2
    certain = ((gap_left - play_left) * cells.inside).max(axis=1, keepdims=True)
    return np.nonzero(cells.inside & (reach + np.abs(bend) >= certain))


def _cells_per_bin(
    counts: Integers, starts: Integers, slopes: Floats, cells: int
) -> Integers:
    """Share out cells in proportion to the counts, and add more where the gap bends."""
    above = at_or_above(counts)
    n = np.maximum(above, above[starts[-1]])
    # Noise whose slope is not the fitted one leaves a tooth in each bin. Splitting a
    # bin k ways leaves 1/k² of it per cell; keep that under 1% of the likely distance.
    index_sums = at_or_above(above)[starts] - above[starts]
    mismatch = np.abs(slopes - np.log1p(above[starts] / index_sums)).max()
    teeth = counts * (mismatch / 8)
    for_teeth = np.sqrt(100 * teeth / np.maximum(np.sqrt(n), teeth[starts[-1] :].max()))
    splits = np.ceil(np.maximum(cells * (counts / n), np.minimum(for_teeth, cells)))
    return np.minimum(splits, counts).astype(np.intp)


def _draw_cells(
    counts: Integers,
    splits: Integers,
    starts: Integers,
    slopes: Floats,
    n_dithers: int,
    rng: Generator,
) -> _Cells:
    """Split each bin into cells of equal noise probability, and deal out its events."""
    bins = np.repeat(np.arange(counts.size), splits)
    rank = np.arange(bins.size) - (splits.cumsum() - splits)[bins]
    events = np.repeat(counts[bins, None].astype(float), n_dithers, axis=1)
    for k in np.unique(splits[splits > 1]):
        chosen = counts[splits == k, None]
        draws = rng.multinomial(chosen, np.full(k, 1 / k), (chosen.size, n_dithers))
        events[splits[bins] == k] = draws.transpose(0, 2, 1).reshape(-1, n_dithers)

    inside, slope = bins >= starts[:, None], slopes[:, None]
    left = noise_quantile(rank / splits[bins], slope)
    right = noise_quantile((rank + 1) / splits[bins], slope)
    return _Cells(
        n=at_or_above(counts)[starts, None].astype(float),
        slope=slope,
        inside=inside,
        left=(left + (bins - starts[:, None])) * inside,
        width=(right - left) * inside,
        events=events,
        above=at_or_above(events),
        usual=events.mean(axis=1),
    )
