"""Stumpff's functions, which carry beam-column formulas through zero axial force without cancelling."""

from math import factorial

import numpy as np
from numpy.typing import ArrayLike

from analytic._ranges import Floats


def stumpff(order: int, z: ArrayLike) -> Floats:
    """The sum of (-z)^k/(2k + order)!, to round-off for |z| up to pi^2.

    With z = u^2, orders 0, 1, 2 and 3 are cos u, sin(u)/u, (1 - cos u)/u^2 and (u - sin u)/u^3.
    """
    terms = [(-1) ** k / factorial(2 * k + order) for k in reversed(range(16))]
    return np.asarray(np.polyval(terms, np.asarray(z, dtype=float)), dtype=float)
