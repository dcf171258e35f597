"""Range checks for the arguments of formulas.

Each takes the argument's name and a number or an array, and returns the value as a float array. A
scalar comes back with no dimensions, so arithmetic on it gives a scalar again.
"""

from collections.abc import Collection
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Choice = TypeVar("Choice")


def require(name: str, value: ArrayLike, valid: ArrayLike, rule: str) -> None:
    """Raise "NAME must be RULE, not VALUE" for the first value at which `valid` is false."""
    values, good = np.broadcast_arrays(value, valid)
    if not good.all():
        raise ValueError(f"{name} must be {rule}, not {values[~good].flat[0]:.10g}")


def _numbers(name: str, value: ArrayLike) -> Floats:
    try:
        return np.asarray(value).astype(np.float64, casting="same_kind")
    except (TypeError, ValueError):
        raise ValueError(f"{name} must be a real number or an array, not {value!r}") from None


def finite(name: str, value: ArrayLike) -> Floats:
    """Any real number."""
    numbers = _numbers(name, value)
    require(name, numbers, np.isfinite(numbers), "finite")
    return numbers


def positive(name: str, value: ArrayLike, *, infinite: bool = False) -> Floats:
    """Above zero; `infinite` admits infinity, for a rigid limit."""
    numbers = _numbers(name, value) if infinite else finite(name, value)
    require(name, numbers, numbers > 0, "positive")
    return numbers


def non_negative(name: str, value: ArrayLike, *, infinite: bool = False) -> Floats:
    """Zero or above; `infinite` admits infinity, for a rigid limit."""
    numbers = _numbers(name, value) if infinite else finite(name, value)
    require(name, numbers, numbers >= 0, "zero or positive")
    return numbers


def between(name: str, value: ArrayLike, low: float, high: float, ends: str = "[]") -> Floats:
    """Inside an interval; `ends` is "[]", "(]", "[)" or "()", a round bracket excluding its end."""
    numbers = _numbers(name, value)
    above = numbers >= low if ends[0] == "[" else numbers > low
    below = numbers <= high if ends[1] == "]" else numbers < high
    require(name, numbers, above & below, f"in {ends[0]}{low:.10g}, {high:.10g}{ends[1]}")
    return numbers


def whole(name: str, value: ArrayLike, least: int = 1) -> Floats:
    """A whole number, `least` or more."""
    numbers = finite(name, value)
    valid = (numbers == np.round(numbers)) & (numbers >= least)
    require(name, numbers, valid, f"a whole number from {least} up")
    return numbers


def one_of(name: str, value: Choice, choices: Collection[Choice]) -> Choice:
    """One of a few named alternatives."""
    if value not in list(choices):
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}")
    return value
