"""Numbers that catalogs write where they have no magnitude."""

import numpy as np

from ..validation import FLOAT_SLACK, Floats


def is_possible(values: Floats) -> np.ndarray:
    """Say which values an earthquake's magnitude can have."""
    return (values > -5) & (values < 10)


def is_nines(value: float) -> bool:
    """Say whether a number is a usual placeholder: -9, 9.9, -9.99, 99, -999 and so on."""
    return abs(value) >= 9 and value != 9 and not f"{value:.10g}".strip("-.9")


def is_measured(values: Floats) -> np.ndarray:
    """Say which values look like a magnitude, and not like a mark for none."""
    return is_possible(values) & ~np.isin(values, (0, -9, -9.9, -9.99, 9.9, 9.99))


def isolated(values: Floats) -> Floats:
    """Pick, from sorted distinct values, those too far out to be magnitudes.

    These are values from 9.9 up or from -5 down that a gap of over one unit parts
    from the main body of the catalog. For 9.9 and 9.99 a gap of 0.35 is enough.
    """
    suspect = (values <= -5) | (values >= 9.9 - FLOAT_SLACK)
    if not suspect.any():
        return values[:0]
    gaps = np.diff(values, prepend=values[0])
    nines = np.isin(values.round(4), (9.9, 9.99))
    group = np.cumsum(gaps > np.where(nines, 0.35, 1))
    main = np.bincount(group, np.where(suspect, 0.4, 1)).argmax()
    return values[suspect & (group != main)]
