"""The root of a characteristic equation, for each element of its array arguments."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from analytic._ranges import Floats


def root(
    equation: Callable[..., ArrayLike], low: ArrayLike, high: ArrayLike, *arguments: ArrayLike
) -> Floats:
    """Solve ``equation(x, *arguments) = 0`` to full precision in a bracket that holds one root.

    In a rigid or free limit the root is an end of the bracket, where round-off decides the sign.
    """
    from scipy.optimize import brentq

    def solve(start: float, end: float, *values: float) -> float:
        def residual(x: float) -> float:
            return float(np.asarray(equation(x, *values)))

        first, last = residual(start), residual(end)
        if np.sign(first) == np.sign(last):
            return start if abs(first) < abs(last) else end
        return float(brentq(residual, start, end, xtol=1e-300, rtol=1e-15, maxiter=2000))

    roots: Floats = np.vectorize(solve, otypes=[float])(low, high, *arguments)[()]
    return roots
