"""Testing whether the magnitudes above a cutoff follow the Gutenberg–Richter law."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from .. import validation
from ..concerns import warn
from ..validation import MAX_DRAWS, Floats, Seed
from .binning import Histogram, Magnitudes, count_magnitudes
from .bvalue import LN10, Fits, fit_tail
from .distance import dithered_distances, sorted_distance
from .exact_test import exact_test, limit_pvalue
from .lilliefors import NULLS, pvalue
from .misfit import Gaps
from .odd_bins import tail_doubts

TESTS = ("exponential", "uniform", "exact")
FINE = 0.01  # the bin width from which shortcuts for fine grids apply


@dataclass(frozen=True, eq=False)
class ExponentialityResult:
    """The outcome of :func:`exponentiality_test`.

    Attributes
    ----------
    statistic, pvalue : float
        The distance from the fitted law and its p-value, as means over the dithers.
    pvalues : numpy.ndarray
        The p-value of each dither; a single value where no noise is added.
    n_events : int
        The number of events at or above ``mc``.
    mc, delta_m : float
        The cutoff and the bin width that were used.
    b_value : float
        The b-value fitted above ``mc``.
    method : str
        The test.
    """

    statistic: float
    pvalue: float
    pvalues: Floats
    n_events: int
    mc: float
    delta_m: float
    b_value: float
    method: str

    def __repr__(self) -> str:
        return (
            f"{describe_method(self.method, self.delta_m)}: D = {self.statistic:.4g}, "
            f"p = {self.pvalue:.3g} ({self.n_events:,} events at or above {self.mc:g})"
        )


def describe_method(method: str, delta_m: float) -> str:
    """Name a test as it applies to magnitudes with this bin width."""
    if not delta_m:
        return "Lilliefors test without noise"
    return "Exact test" if method == "exact" else f"Lilliefors test with {method} noise"


@dataclass(frozen=True)
class Procedure:
    """A test with its checked settings, ready to run at many cutoffs."""

    method: str = "exponential"
    b_value: float | None = None
    n_dithers: int = 100
    n_replicates: int = 1000
    null: str = "calibrated"

    def __post_init__(self) -> None:
        validation.as_choice(self.method, "method", TESTS)
        validation.as_choice(self.null, "null", NULLS)
        if self.b_value is not None:
            validation.as_b_value(self.b_value)
        for name in ("n_dithers", "n_replicates"):
            draws = validation.as_integer(getattr(self, name), name, 1, MAX_DRAWS)
            object.__setattr__(self, name, draws)

    def smallest_pvalue(self, delta_m: float) -> float:
        """Return a bound, just above the p-value of a hopeless fit in these bins."""
        if delta_m and self.method == "exact":
            return 1 / (1 + self.n_replicates)
        return 0.001 + 1e-9 if self.null == "statsmodels" else 0.0

    def run(
        self,
        histogram: Histogram,
        fits: Fits,
        rng: Generator,
        alpha: float | None = None,
    ) -> Iterator[tuple[Floats, Floats]]:
        """Yield the distances and p-values at each cutoff, computed on demand.

        With ``alpha``, as in a scan, the exact test may stop early or take its limit.
        """
        if histogram.delta_m and self.method == "exact":
            for gap, p in self._exact(histogram, fits, rng, alpha):
                yield np.array([gap]), np.array([p])
            return
        distances = self._distances(histogram, fits, rng)
        for distance, n in zip(distances, fits.n_above.tolist(), strict=True):
            yield distance, pvalue(distance, n, self.null)

    def _exact(
        self, histogram: Histogram, fits: Fits, rng: Generator, alpha: float | None
    ) -> Iterator[tuple[float, float]]:
        width, gaps = histogram.delta_m, Gaps(histogram, fits)
        for at, start in enumerate(fits.starts):
            if alpha is not None and width <= FINE:
                gap, slope = gaps.largest(at), fits.b_values[at] * LN10 * width
                p = limit_pvalue(gap, int(fits.n_above[at]), slope)
                # Replicates take a step per bin. Spend them on close calls, if at all.
                if width < FINE or not alpha / 5 < p < alpha + 0.1:
                    yield gap, max(p, 1 / (1 + self.n_replicates))
                    continue
            yield exact_test(histogram.counts[start:], self.n_replicates, rng, alpha)

    def _distances(
        self, histogram: Histogram, fits: Fits, rng: Generator
    ) -> Iterator[Floats]:
        counts = histogram.counts
        if not histogram.delta_m:
            has_ties = counts.min() != 1 or counts.max() != 1
            for start, cutoff in zip(fits.starts, fits.cutoffs, strict=True):
                excess = histogram.magnitudes[None, start:] - cutoff
                yield sorted_distance(excess, counts[start:] if has_ties else None)
            return
        b_value = 0.0 if self.method == "uniform" else self.b_value
        b = fits.b_values if b_value is None else np.full(fits.starts.size, b_value)
        slopes = b * LN10 * histogram.delta_m
        yield from dithered_distances(counts, fits.starts, slopes, self.n_dithers, rng)


def exponentiality_test(
    magnitudes: Magnitudes,
    *,
    counts: ArrayLike | None = None,
    mc: float | None = None,
    delta_m: float | None = None,
    method: str = "exponential",
    b_value: float | None = None,
    n_dithers: int = 100,
    n_replicates: int = 1000,
    null: str = "calibrated",
    rng: Seed = None,
) -> ExponentialityResult:
    """Test whether the magnitudes at or above ``mc`` are binned exponential.

    The dithered methods add noise, apply the Lilliefors test and average the p-value
    over the dithers, as in Stallone and Spassiani (2026). That mean is conservative:
    it falls below a level less often than the level says. From 400 events up, a
    dither is approximated in constant time, to within 0.01 in the mean p-value.
    Continuous magnitudes get the Lilliefors test without noise, whatever the method.

    Parameters
    ----------
    magnitudes, counts, delta_m
        The catalog, as for :func:`count_magnitudes`.
    mc : float, optional
        The centre of the lowest bin to test. By default, the lowest magnitude.
    method : {"exponential", "uniform", "exact"}
        Truncated-exponential noise, the biased uniform noise, or an exact test on
        the bin counts.
    b_value : float, optional
        The b-value of the exponential noise. By default it is fitted above ``mc``.
        The other methods need none.
    n_dithers : int
        The number of dithers.
    n_replicates : int
        The number of null catalogs in the exact test.
    null : {"calibrated", "statsmodels"}
        The source of Lilliefors p-values, as for :func:`lilliefors`.
    rng : int or numpy.random.Generator, optional
        The source of randomness.

    Returns
    -------
    ExponentialityResult

    Examples
    --------
    >>> from mcbook import simulate_magnitudes
    >>> magnitudes = simulate_magnitudes(100_000, rng=1)
    >>> exponentiality_test(magnitudes, method="uniform", rng=1).pvalue < 0.001
    True
    >>> exponentiality_test(magnitudes, rng=1).pvalue > 0.1
    True
    """
    procedure = Procedure(method, b_value, n_dithers, n_replicates, null)
    generator = validation.as_generator(rng)
    whole = count_magnitudes(magnitudes, counts=counts, delta_m=delta_m)
    tail, fit = fit_tail(whole, mc)
    cutoff = float(fit.cutoffs[0])
    if tail.n_events < validation.MIN_EVENTS:
        raise ValueError(
            f"Only {tail.n_events} events lie at or above {cutoff:g}; "
            f"the test needs at least {validation.MIN_EVENTS}."
        )
    warn(tail_doubts(tail, cutoff))
    distances, pvalues = next(procedure.run(tail, fit, generator))
    return ExponentialityResult(
        statistic=float(distances.mean()),
        pvalue=float(pvalues.mean()),
        pvalues=pvalues,
        n_events=tail.n_events,
        mc=cutoff,
        delta_m=tail.delta_m,
        b_value=float(fit.b_values[0]),
        method=method,
    )
