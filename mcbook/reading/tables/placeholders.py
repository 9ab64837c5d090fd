"""Numbers that catalogs write where they have no magnitude."""

import numpy as np

from ...validation import Floats

LOWEST, HIGHEST = -12, 10  # laboratory catalogs go down to about -10
RANGE = f"{LOWEST} to {HIGHEST}"
_LOW_NINES, _HIGH_NINES = (-9.99, -9.9, -9), (9.9, 9.99)


def is_possible(values: Floats) -> np.ndarray:
    """Say which values a magnitude can have."""
    return (values > LOWEST) & (values < HIGHEST)


def is_nines(value: float) -> bool:
    """Say whether a number is a usual placeholder: -9, 9.9, -9.99, 99, -999 and so on."""
    return abs(value) >= 9 and value != 9 and not f"{value:.10g}".strip("-.9")


def is_measured(values: Floats) -> np.ndarray:
    """Say which values look like a magnitude, and not like a mark for none."""
    return is_possible(values) & ~np.isin(values, (0, *_LOW_NINES, *_HIGH_NINES))


def isolated(values: Floats) -> Floats:
    """Pick, from sorted distinct values, those too far out to be magnitudes.

    A gap of over one unit must part them from the main body, or 0.35 beside nines.
    Below the body they are values from -5 down, unless they are a body of their own.
    Above it they are values from 9.9 up, or a 0 or -1 over two units from the rest.
    """
    if not values.size:
        return values
    rounded, gaps = values.round(4), np.diff(values)
    beside_nines = np.isin(rounded[:-1], _LOW_NINES) | np.isin(rounded[1:], _HIGH_NINES)
    group = np.append(0, np.cumsum(gaps > np.where(beside_nines, 0.35, 1)))
    is_low, is_high = rounded <= -5, rounded >= 9.9
    main = np.bincount(group, np.where(is_low | is_high, 0.4, 1)).argmax()
    is_body = np.bincount(group, is_possible(values))[group] > 5
    top = values[group == main][-1]
    is_high |= np.isin(rounded, (0, -1)) & (values > top + 2) & ~is_body & (top < -2.5)
    return values[(is_low & ~is_body & (group < main)) | (is_high & (group > main))]
