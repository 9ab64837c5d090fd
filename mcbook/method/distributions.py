"""The staircase and the exact noise as SciPy distributions.

Both are written with ``expm1`` and ``log1p``, so they keep their precision when
beta times the bin width is tiny.
"""

import math
from typing import Any

import numpy as np
from scipy.stats import rv_continuous

from .. import validation
from ..validation import Floats
from .bvalue import LN10
from .noise import noise_moments, noise_quantile


class _Staircase(rv_continuous):
    """In bins above the lower edge. ``slope`` is beta times the bin width."""

    def _get_support(self, slope: Floats, n_bins: Floats) -> tuple[float, Floats]:
        return 0.0, n_bins

    def _pdf(self, x: Floats, slope: Floats, n_bins: Floats) -> Floats:
        below = np.minimum(np.floor(x), n_bins - 1)
        return np.exp(-slope * below) * np.expm1(-slope) / np.expm1(-slope * n_bins)

    def _cdf(self, x: Floats, slope: Floats, n_bins: Floats) -> Floats:
        below = np.floor(x)
        full_steps = np.expm1(-slope * below) / np.expm1(-slope * n_bins)
        return full_steps + (x - below) * self._pdf(x, slope, n_bins)

    def _ppf(self, u: Floats, slope: Floats, n_bins: Floats) -> Floats:
        # At the bin edges the staircase's CDF equals the exponential's.
        below = np.floor(np.log1p(u * np.expm1(-slope * n_bins)) / -slope)
        rest = u - self._cdf(below, slope, n_bins)
        return below + rest / self._pdf(below, slope, n_bins)

    def _stats(self, slope: Floats, n_bins: Floats) -> tuple[Any, ...]:
        # An exponential magnitude is its bin's edge plus an independent exact noise.
        span = np.where(np.isinf(n_bins), 700 / slope, n_bins)
        mean, variance = noise_moments(slope * span)
        noise_mean, noise_variance = noise_moments(slope)
        mean = span * mean - noise_mean + 1 / 2
        return mean, span**2 * variance - noise_variance + 1 / 12, None, None


class _ExactNoise(rv_continuous):
    """In bins from the left edge."""

    def _pdf(self, x: Floats, slope: Floats) -> Floats:
        return -slope * np.exp(-slope * x) / np.expm1(-slope)

    def _cdf(self, x: Floats, slope: Floats) -> Floats:
        return np.expm1(-slope * x) / np.expm1(-slope)

    def _ppf(self, u: Floats, slope: Floats) -> Floats:
        return noise_quantile(u, slope)

    def _stats(self, slope: Floats) -> tuple[Any, ...]:
        return *noise_moments(slope), None, None


def staircase(
    *,
    b_value: float = 1.0,
    delta_m: float = 0.1,
    m0: float = 0.0,
    n_bins: int | None = None,
) -> Any:
    """Return the law of binned magnitudes with uniform noise added.

    Parameters
    ----------
    b_value, delta_m : float
        The slope of the Gutenberg–Richter law and the bin width.
    m0 : float
        The lower edge of the first bin.
    n_bins : int, optional
        The number of bins. By default there is no last one.

    Returns
    -------
    frozen SciPy distribution
        With ``pdf``, ``cdf``, ``ppf``, ``rvs``, ``mean`` and the rest.

    Examples
    --------
    >>> staircase(delta_m=0.5).pdf([0.1, 0.4, 0.6]).round(3)
    array([1.368, 1.368, 0.432])
    """
    last = math.inf
    if n_bins is not None:
        last = validation.as_integer(n_bins, "n_bins", 1, 10**15)
    slope, m0 = _slope(b_value, delta_m), validation.as_number(m0, "m0", -1e6, 1e6)
    return _Staircase(name="staircase")(slope, last, loc=m0, scale=delta_m)


def exact_noise(
    *, b_value: float = 1.0, delta_m: float = 0.1, centred: bool = True
) -> Any:
    """Return the truncated-exponential noise that restores the exponential law.

    Parameters
    ----------
    b_value, delta_m : float
        The slope of the Gutenberg–Richter law and the bin width.
    centred : bool
        Measure the noise from the bin's centre, or else from its left edge.

    Returns
    -------
    frozen SciPy distribution
        With ``pdf``, ``cdf``, ``ppf``, ``rvs``, ``mean`` and the rest.

    Examples
    --------
    >>> round(float(exact_noise(delta_m=0.5).mean()), 4)
    -0.0469
    """
    slope, start = _slope(b_value, delta_m), -delta_m / 2 if centred else 0
    return _ExactNoise(a=0, b=1, name="exact_noise")(slope, loc=start, scale=delta_m)


def _slope(b_value: float, delta_m: float) -> float:
    b_value = validation.as_number(b_value, "b_value", 1e-30, 10)
    return b_value * LN10 * validation.as_number(delta_m, "delta_m", 1e-30, 5)
