"""Newton's method, and the conditions by which it picks one point of the path."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fem.arrays import Flags, Floats
from fem.errors import SolveError
from fem.rod.assembly import Configuration, Equations, Linearisation
from fem.rod.dofs import LOAD_FACTOR
from fem.rod.tangent import Tangent

ITERATIONS = 14
# The last correction, relative to the solution, on the way along the path and where a value is wanted.
LOOSE, TIGHT = 1e-3, 1e-10
# A correction that has stopped shrinking is round-off if it is no more than this.
NOISE = 1e-6
# Motions, or forces, that are this much smaller than the other kind are measured against that kind.
NEGLIGIBLE = 1e-3
SHARP_TURN = "the path turns too sharply"

# One more equation, which picks a point of the path: how far a configuration misses it, and the gradient of
# that. It is also given the direction of the path.
Condition = Callable[[Equations, Configuration, Floats], tuple[float, Floats]]


class StepFailure(Exception):
    """A step must be taken again: shorter, unless something else is to change.

    coarse: the segments to refine first.
    doubts_mesh: a coarse mesh could explain the failure, since that is itself a slight imperfection.
    wrong_way: the one-way parts that touched at the start of the step, and went the wrong way at once.
    """

    def __init__(
        self,
        reason: str = "",
        coarse: Flags | None = None,
        doubts_mesh: bool = False,
        wrong_way: Flags | None = None,
    ) -> None:
        super().__init__(reason)
        self.coarse, self.doubts_mesh, self.wrong_way = coarse, doubts_mesh, wrong_way


def at_value(index: int, value: float) -> Condition:
    """One unknown has this value."""

    def condition(equations: Equations, state: Configuration, _: Floats) -> tuple[float, Floats]:
        gradient = np.zeros(len(state.values))
        gradient[index] = 1
        return state.values[index] - value, gradient

    return condition


def at_load(factor: float) -> Condition:
    return at_value(LOAD_FACTOR, factor)


def across(normal: Floats) -> Condition:
    """Corrections keep to a plane."""
    return lambda equations, state, direction: (0.0, normal)


class Solution(NamedTuple):
    """An equilibrium. The tangent is that of the last iterate, `near`."""

    state: Configuration
    near: Configuration
    tangent: Tangent


def relative_size(equations: Equations, change: Floats, values: Floats) -> float:
    problem, tiny = equations.problem, np.finfo(float).tiny
    motion, force = (
        float(abs(measure * values).max()) for measure in (equations.motion_scale, equations.force_scale)
    )
    load = equations.load_level(values)
    soft = problem.softest / problem.structure.length_scale
    return max(
        float(abs(equations.motion_scale * change).max()) / max(motion, NEGLIGIBLE * load, tiny),
        float(abs(equations.force_scale * change).max()) / max(force, NEGLIGIBLE * motion * soft, tiny),
    )


def converge(
    equations: Equations,
    state: Configuration,
    condition: Condition,
    precision: float,
    leash: Floats | None = None,
) -> Solution:
    """`leash` weighs the squares of the whole correction, which must not sum to more than 1."""
    last, whole = np.inf, np.zeros(equations.size)
    for iteration in range(ITERATIONS):
        linear = equations.linearise(state)
        try:
            tangent = Tangent(equations, linear)
        except (np.linalg.LinAlgError, SolveError):
            break
        loads = -np.column_stack([linear.residual, driving(equations, linear)])
        # Newton's method itself removes round-off, but would be slowed by a regularised matrix.
        change, direction = (tangent.solve if tangent.regularised else tangent.estimate)(loads).T
        direction = direction + equations.driven
        miss, gradient = condition(equations, state, direction)
        change = change - direction * (miss + gradient @ change) / (gradient @ direction)
        size = relative_size(equations, change, state.values + change)
        if not np.isfinite(change).all():
            break
        if leash is not None and leash @ (whole := whole + change) ** 2 > 1:
            raise StepFailure(SHARP_TURN)
        moved = equations.advance(state, change)
        if size <= precision or last / 2 < size <= NOISE:
            return Solution(moved, state, tangent)
        if abs(equations.motion_scale * change).max() > np.pi or (iteration > 2 and size > last):
            break
        state, last = moved, size
    raise StepFailure("Newton's method does not converge")


def driving(equations: Equations, linear: Linearisation) -> Floats:
    """The residual's rate of change with the load factor, with the movements of supports."""
    return linear.times(equations.driven[:, None])[:, 0] if equations.driven[:-1].any() else linear.rate
