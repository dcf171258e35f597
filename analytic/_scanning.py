"""Roots that have no known bracket."""

from collections.abc import Callable, Iterable
from itertools import pairwise

from analytic._roots import root


def scanned_root(equation: Callable[[float], float], trials: Iterable[float], number: int = 1) -> float:
    """The root at the `number`th change of sign along `trials`, which must lie closer than the roots do."""
    for (low, before), (high, after) in pairwise((x, equation(x) > 0) for x in trials):
        number -= bool(before != after)
        if not number:
            return float(root(equation, low, high))
    raise ValueError("the mode lies beyond the range of this formula")
