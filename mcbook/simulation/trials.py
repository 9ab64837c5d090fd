"""Repeating a random trial over a grid of settings, in parallel and reproducibly."""

import itertools
import warnings
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import joblib
import numpy as np
from numpy.typing import ArrayLike
from tqdm import tqdm

from .. import validation
from ..concerns import CatalogWarning
from ..validation import Floats, Seed

if TYPE_CHECKING:
    from pandas import DataFrame

_CHUNK = 20  # trials per job; each job has its own random stream


def repeat(
    trial: Callable[..., ArrayLike],
    grid: dict[str, Sequence[Any]],
    n_trials: int,
    *,
    n_jobs: int = -1,
    progress: bool = False,
    rng: Seed = None,
) -> Floats:
    """Run ``trial(rng=..., **settings)`` many times for each combination of settings.

    The numbers are the same for any number of workers. Catalog warnings from the
    trials are silenced.

    Parameters
    ----------
    trial : callable
        Returns a number, or an array of fixed shape. None becomes NaN.
    grid : dict
        The values to try for each keyword of ``trial``.
    n_trials : int
        The number of trials per combination.
    n_jobs : int
        The number of workers; -1 uses every core.
    progress : bool
        Show a progress bar.
    rng : int or numpy.random.Generator, optional
        The source of randomness.

    Returns
    -------
    numpy.ndarray
        One axis per key of ``grid``, then one for the trials, then the trial's own.

    Examples
    --------
    >>> def roll(sides, rng):
    ...     return rng.integers(sides)
    >>> repeat(roll, {"sides": [6, 20]}, 100, n_jobs=1, rng=0).shape
    (2, 100)
    """
    n_trials = validation.as_integer(n_trials, "n_trials", 1, validation.MAX_DRAWS)
    if validation.as_integer(n_jobs, "n_jobs", -1, 256) == 0:
        raise ValueError("n_jobs must be 1 or more, or -1 for every core; got 0.")
    jobs = [
        (dict(zip(grid, values, strict=True)), min(_CHUNK, n_trials - done))
        for values in itertools.product(*grid.values())
        for done in range(0, n_trials, _CHUNK)
    ]
    streams = validation.as_generator(rng).spawn(len(jobs))
    chunks = joblib.Parallel(n_jobs, return_as="generator")(
        joblib.delayed(_run)(trial, *job, stream)
        for job, stream in zip(jobs, streams, strict=True)
    )
    bar = tqdm(chunks, total=len(jobs), unit="job", leave=False, disable=not progress)
    results = np.concatenate(list(bar))
    return results.reshape(*map(len, grid.values()), n_trials, *results.shape[1:])


def mean_and_error(trials: ArrayLike, axis: int = -1) -> tuple[Floats, Floats]:
    """Return the mean along an axis of trials, and its standard error."""
    values = np.asarray(trials, dtype=np.float64)
    return values.mean(axis), values.std(axis, ddof=1) / np.sqrt(values.shape[axis])


def tabulate(
    trials: ArrayLike, labels: dict[str, Sequence[Any]], digits: int = 1
) -> "DataFrame":
    """Tabulate the means of trials with their standard errors.

    ``trials`` has axes for rows, columns and trials. ``labels`` names and labels the
    first two, as a ``grid`` does.

    Examples
    --------
    >>> tabulate([[[1, 3]]], {"row": ["a"], "column": ["b"]}).loc["a", "b"]
    '2.0 ± 1.0'
    """
    import pandas as pd

    cells = np.vectorize(lambda mean, error: f"{mean:z.{digits}f} ± {error:.{digits}f}")
    rows, columns = (
        pd.Index(
            [f"{x:,}" if isinstance(x, int) else str(x) for x in values], name=name
        )
        for name, values in labels.items()
    )
    return pd.DataFrame(cells(*mean_and_error(trials)), rows, columns)


def _run(
    trial: Callable[..., ArrayLike],
    settings: dict[str, Any],
    size: int,
    rng: np.random.Generator,
) -> Floats:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", CatalogWarning)
        return np.array([trial(rng=rng, **settings) for _ in range(size)], dtype=float)
