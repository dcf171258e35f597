"""Locate a critical point that has been bracketed, and estimate its error.

The last short distance to the point is covered by the path's Taylor series.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from fem.arrays import Floats
from fem.continuation.arclength import ArcLength, length
from fem.continuation.bracketing import MOST_MODES, Bracket
from fem.continuation.newton import TIGHT, StepFailure, converge, driving
from fem.continuation.point import Point, examine
from fem.continuation.verification import PASSES
from fem.rod.deflection import ROUND_OFF, SAFETY, Errors, RodDeflection
from fem.rod.dofs import LOAD_FACTOR
from fem.rod.fields import transfer
from fem.rod.refinement import coarse_for, tracing_limit

# Each finer mesh starts from this share of the distance that the last one did, and may miss it by this
# factor.
APPROACH, LEEWAY = 0.4, 1.4
# Displacements are judged against at least this share of their natural size. Those of a perfect structure may
# be nil, and round-off is magnified in the mode of a bifurcation.
NEAR_ZERO = {"limit": 0.0, "bifurcation": 1e-2}
# Displacements are small up to this share of the structure's size, and work is nil below this share.
SMALL_DISPLACEMENT, NO_WORK = 0.25, 1e-5


@dataclass(frozen=True)
class Critical:
    """point: on the path's mesh. deflection, modes: on a finer one. error: of the load factor, relative."""

    kind: str
    multiplicity: int
    point: Point
    deflection: RodDeflection
    modes: Floats
    errors: Errors
    error: float

    @property
    def worst(self) -> float:
        return max(self.error, self.errors.relative)


def _reached(found: Bracket, point: Point) -> tuple[float, float, Floats]:
    """How far the critical point is from one near it; the spread of that among its modes; and those modes."""
    distances = found.distances(point)
    order = np.argsort(abs(distances), kind="stable")[: min(found.multiplicity, MOST_MODES)]
    return float(distances[order].mean()), float(np.ptp(distances[order])), point.modes[:, order]


def locate(found: Bracket, arc: ArcLength, tol: float, strict: bool) -> Critical:
    """Find the point again on finer meshes, and from nearer by, until two answers agree.

    If `strict`, they must also agree on its multiplicity.
    """
    near, equations = found.left, found.left.equations
    ahead = found.distances(near)
    if not (ahead > 0).any():
        raise StepFailure("a critical point cannot be located")
    if not found.touches:
        order = np.argsort(np.where(ahead > 0, ahead, np.inf), kind="stable")[: found.multiplicity]
        near = replace(near, distances=near.distances[order], modes=near.modes[:, order])
    distance, spread, modes = _reached(found, near)
    if (
        marked := np.any(
            [coarse_for(equations, mode, tracing_limit(equations.mesh, tol)) > 1 for mode in modes.T], axis=0
        )
    ).any():
        raise StepFailure(coarse=marked)
    direction = near.direction + distance * near.curvature
    point = replace(near, state=near.ahead(distance), direction=direction, modes=modes)
    coarse, best = RodDeflection(equations, point.state), None
    for _ in range(PASSES):
        try:
            near = _nearer(found, near, (1 - APPROACH) * distance, APPROACH * distance, arc, tol)
        except StepFailure:
            if best is None:
                raise
            break
        distance, spread, modes = _reached(found, near)
        if strict and np.count_nonzero(abs(found.distances(near) - distance) <= tol / 2) > found.multiplicity:
            raise StepFailure("a finer mesh has more modes at a critical point", doubts_mesh=True)
        fine = RodDeflection(near.equations, near.ahead(distance))
        bound = SAFETY * abs(fine.state.factor - coarse.state.factor) + spread * abs(
            near.direction[LOAD_FACTOR]
        )
        errors, error = fine.errors(coarse, NEAR_ZERO[found.kind]), bound / abs(fine.state.factor) + ROUND_OFF
        if found.kind == "bifurcation":
            # Imperfection and round-off swerve the path by their size over the distance, here in arc length.
            error += SAFETY**2 * found.imperfection / abs(distance)
            errors = errors.plus(fine.swerve(found.imperfection, abs(distance) / SAFETY**2))
        located = Critical(found.kind, found.multiplicity, point, fine, modes, errors, float(error))
        # Once round-off rules, coming nearer makes things worse.
        if best is not None and located.worst >= best.worst and best.error <= max(tol, located.error):
            break
        coarse, best = fine, located
        if best.worst <= tol:
            break
    assert best is not None
    return best


def _nearer(found: Bracket, point: Point, ahead: float, left: float, arc: ArcLength, tol: float) -> Point:
    """A point one step on and on a finer mesh, with about the distance `left` to the critical point."""
    finer = point.equations.finer
    weights = arc.weights(finer)
    gap = abs(left) * length(point.direction, arc.weights(point.equations))
    state = transfer(point.equations, point.ahead(ahead), finer)
    precision = max(TIGHT, tol**1.5 / 10) if found.plain_limit else TIGHT
    wanted = min(found.multiplicity, MOST_MODES)
    for _ in range(PASSES):
        point = examine(converge(finer, state, arc.nearest, precision), point, wanted, found.symmetric)
        point = point.scaled(1 / length(point.direction, weights))
        distance = _reached(found, point)[0]
        # The finer mesh may have moved the critical point by more than the distance that was left.
        if abs(distance) <= LEEWAY * gap:
            return point
        state = point.ahead(distance - np.copysign(gap, distance))
    raise StepFailure("a critical point cannot be confirmed on a finer mesh", doubts_mesh=True)


def counts(found: Bracket, located: Critical) -> bool:
    """Whether a point is critical. One at which only the symmetric part of the tangent is singular is not.

    It does count where `buckle` would find it: the structure has moved little, and the loads do no work on
    the mode. Either way the user is told.
    """
    if not found.symmetric:
        return True
    equations, state, mode = located.deflection.equations, located.deflection.state, located.modes[:, 0]
    problem, loads = equations.problem, driving(equations, equations.linearise(state))
    moved = abs(equations.motions(state.values)[:, :3]).max() / problem.structure.length_scale
    moving = equations.active & (equations.motion_scale > 0)
    most = (
        abs(loads[moving] / equations.motion_scale[moving]).max(initial=0)
        * abs(equations.motion_scale * mode).max()
    )
    if moved < SMALL_DISPLACEMENT and abs(loads @ mode) <= NO_WORK * (most + abs(loads) @ abs(mode)):
        problem.notes.append(
            f"the bifurcation at the load factor {state.factor:.7g} takes the moments as semi-tangential "
            "from there on, as buckle does"
        )
        return True
    if not found.left.unstable:
        problem.notes.append(
            f"beyond the load factor {state.factor:.7g} it is not certain that the structure is stable: "
            "it can take energy from loads that are not conservative"
        )
    return False
