"""The angles at which the formulas, though not the beam, are singular: 0, pi and 2 pi."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from analytic._ranges import Floats, between, positive

Numbers = NDArray[Any]  # real or complex

TRAPS = (0.0, np.pi, -np.pi, 2 * np.pi, -2 * np.pi)
_CIRCLE = np.exp(2j * np.pi * (np.arange(56) + 0.5) / 56)


def arc(angle: ArrayLike, k: ArrayLike) -> tuple[Floats, Floats]:
    """The angle and stiffness ratio of an arc, once they are known to be in range."""
    return between("angle", angle, 0, 2 * np.pi, "(]"), positive("k", k)


def across_traps(
    formula: Callable[[Numbers], Numbers], angle: float, k: float, traps: Sequence[float] = TRAPS
) -> Floats:
    """`formula(angle)`, accurate where it is 0/0 or a small difference of large terms.

    Near such an angle the value comes from Cauchy's integral round a circle of complex angles, on which
    nothing cancels. So each formula can stay as the paper wrote it. It takes an array of angles, and
    returns its values with the angles along the last axis.
    """
    for trap in traps:
        # Near zero the results have true poles, at about +-i sqrt(12/k), which must stay well outside.
        radius = 0.5 if trap else 1 / np.sqrt(1 + k)
        if abs(angle - trap) < radius / 2:
            ring = radius * _CIRCLE
            return np.asarray((formula(trap + ring) * ring / (trap + ring - angle)).mean(-1).real)
    return np.asarray(formula(np.array([float(angle)]))[..., 0])


def each(function: Callable[..., Any], *arguments: ArrayLike) -> Floats:
    """A function of scalars, applied across arrays."""
    values: Floats = np.vectorize(function, otypes=[float])(*arguments)[()]
    return values
