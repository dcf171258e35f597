"""The error of a state, which is found by solving again on finer meshes."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fem.continuation.newton import TIGHT, Condition, converge
from fem.rod.assembly import Configuration, Equations
from fem.rod.deflection import Errors, RodDeflection
from fem.rod.fields import transfer

# The most meshes that are tried for one value.
PASSES = 5
# Newton's last correction may be this share of the tolerance. What it leaves is far less.
LAST_CORRECTION = 0.1


class Verified(NamedTuple):
    """`unstable` counts the unstable modes on the mesh of the snapshot."""

    deflection: RodDeflection
    errors: Errors
    unstable: int


def verified(equations: Equations, state: Configuration, tol: float, condition: Condition) -> Verified:
    """Solve on finer meshes until two agree."""
    coarse, last = RodDeflection(equations, state), np.inf
    for _ in range(PASSES):
        finer = coarse.equations.finer
        solution = converge(
            finer,
            transfer(coarse.equations, coarse.state, finer),
            condition,
            max(TIGHT, tol * LAST_CORRECTION),
        )
        fine = RodDeflection(finer, solution.state)
        errors = fine.errors(coarse)
        if errors.relative <= tol or errors.relative > last / 2:
            break
        coarse, last = fine, errors.relative
    return Verified(fine, errors, solution.tangent.negative_pivots)
