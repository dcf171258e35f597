"""What is known of the path at a point of equilibrium: its derivatives, and its stability."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from fem.arrays import Floats
from fem.continuation.newton import Solution, StepFailure, driving
from fem.linalg.subspace_iteration import dominant
from fem.rod.assembly import Configuration, Equations
from fem.rod.dofs import LOAD_FACTOR
from fem.rod.section import History

# The step, in radians, of the difference that gives the tangent's rate of change along the path.
PROBE = 1e-7


class Stability(NamedTuple):
    """What stays the same between critical points. `rising` is as the factorised matrix has it."""

    unstable: int
    odd: bool
    rising: bool


@dataclass(frozen=True, eq=False)
class Point:
    """An equilibrium, with the first and second derivatives of the path by a parameter of its own.

    unstable: the negative eigenvalues of the symmetric tangent. odd: whether the true determinant is
    negative.
    opposed: the factorised matrix, which gives those two, is on the other side of a limit point close by.
    distances: how far that parameter must go for the tangent to become singular, in each of the `modes`, if
    the tangent kept its present rate of change. The nearest come first.
    history: the sections' trial history here.
    """

    equations: Equations
    state: Configuration
    direction: Floats
    curvature: Floats
    unstable: int
    odd: bool
    conservative: bool
    opposed: bool
    distances: Floats
    modes: Floats
    history: tuple[History, ...]

    @property
    def factor(self) -> float:
        return self.state.factor

    @property
    def rising(self) -> bool:
        return bool(self.direction[LOAD_FACTOR] > 0)

    @property
    def stability(self) -> Stability:
        return Stability(self.unstable, self.odd, self.rising != self.opposed)

    def committed(self) -> Point:
        """The same point once the path has accepted it."""
        return replace(self, state=self.state._replace(history=self.history))

    def scaled(self, by: float) -> Point:
        """The same point with its parameter running `by` times as fast."""
        return replace(
            self,
            direction=by * self.direction,
            curvature=by**2 * self.curvature,
            distances=self.distances / by,
        )

    def ahead(self, distance: float) -> Configuration:
        return self.equations.advance(self.state, distance * (self.direction + distance / 2 * self.curvature))


def examine(
    solution: Solution, before: Point | None = None, wanted: int = 0, symmetric: bool = False
) -> Point:
    """The point of the path at an equilibrium, facing the way that the load factor grows.

    before: a point nearby, whose modes start the iteration. wanted: the modes that must be found accurately.
    symmetric: watch the symmetric part of the tangent, where that differs from the whole.
    """
    tangent = solution.tangent
    equations, linear = tangent.equations, tangent.linear
    loads, weights = -driving(equations, linear)[:, None], equations.motion_scale + equations.load_scale
    direction, estimate = (equations.driven + each(loads)[:, 0] for each in (tangent.solve, tangent.estimate))
    direction /= abs(weights * direction).max() or 1.0
    # A small change of large forces would be lost in their rounding, so it counts against their size.
    level = max(1.0, abs(equations.load_scale * solution.near.values).max())
    reach = PROBE / (abs((equations.motion_scale + equations.load_scale / level) * direction).max() or 1.0)
    probe = equations.linearise(equations.advance(solution.near, reach * direction))

    def rate(columns: Floats, symmetric: bool) -> Floats:
        return (probe.times(columns, symmetric) - linear.times(columns, symmetric)) / reach

    solve = tangent.solve if wanted else tangent.estimate
    curvature = -tangent.solve(rate(direction[:, None], False))[:, 0]
    # Of all second derivatives, take the one at right angles to the first: it stays finite at a limit point.
    normal = weights**2 * direction
    if normal.any():
        curvature -= direction * (normal @ curvature) / (normal @ direction)
    start = before.modes if before is not None and before.equations is equations else None
    try:
        rates, modes = dominant(
            lambda columns: -solve(rate(columns, symmetric), symmetric),
            weights * equations.active,
            start,
            wanted,
        )
    except np.linalg.LinAlgError:
        raise StepFailure("the tangent stiffness is singular") from None
    odd = (tangent.negative_pivots % 2 == 1) != tangent.flipped
    distances = 1 / np.where(rates != 0, rates, np.finfo(float).eps)
    return Point(
        equations,
        solution.state,
        direction,
        curvature,
        tangent.negative_pivots,
        odd,
        tangent.conservative,
        bool((weights**2 * direction) @ estimate < 0),
        distances,
        modes,
        tuple(each.response.history for each in linear.deformed),
    )
