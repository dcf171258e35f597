"""One step of pseudo-arclength continuation (Keller, 1977; Riks, 1979): how long, and whether to trust it."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from fem.arrays import Floats
from fem.continuation.arclength import CORRECTION, ArcLength, Step, length
from fem.continuation.newton import (
    LOOSE,
    SHARP_TURN,
    TIGHT,
    Condition,
    StepFailure,
    across,
    at_load,
    converge,
)
from fem.continuation.point import Point, examine
from fem.rod.assembly import Equations
from fem.rod.dofs import LOAD_FACTOR
from fem.rod.element import DeformedRods

# A step is planned to turn the path by this angle, and to turn no part of the structure by more than this.
BEND, ROTATION = 0.5, 0.8
# It may reach this far past the nearest singularity in sight, or else go this short way in arc length.
OVERSHOOT, SHORT_STEP = 1.25, 0.02
# A path that curves this much more with each step may swerve before the singularity, so it goes this far.
TIGHTENING, UNDERSHOOT = 1.2, 0.6
# It is refused if the path has turned past this cosine.
COSINE = 0.5
# Or if the load's rate sinks, within it, below this share of its rates at the ends: two limit points may
# hide.
DIP = 0.4
# Or if it ends within this share of itself from a singularity, where round-off spoils the path's derivatives.
TOO_NEAR = 2e-3
# It may be this much longer than planned, if that takes it to the load factor that is sought.
STRETCH = 1.1
# There, Newton's last correction is this share of the root of the tolerance, and leaves about its square.
AT_GOAL = 0.03
# A change of load of less than this share of the step is too small for that test.
LEVEL = 1e-9
# The shares of a step at which that rate is looked at.
SHARES = np.linspace(0, 1, 17)
# With a neutral mode, the shortest planned step is this many times longer.
NEUTRAL_STEPS = 10
# The first step is cut, by no more than the second share at a time, until the first share of it is allowed.
ACCEPTED, LEAP = 0.7, 0.1


def unit(point: Point, weights: Floats) -> Point:
    """The point with arc length as its parameter."""
    point = point.scaled(1 / length(point.direction, weights))
    along = (weights * point.direction) @ point.curvature
    return replace(point, curvature=point.curvature - along * point.direction)


def natural_step(point: Point, weights: Floats, swerves: bool = False) -> float:
    """The step that the path's curvature and the nearest singularity allow, from a `unit` point."""
    ahead = point.distances[point.distances > 0].min(initial=np.inf)
    # A neutral mode always seems about to become singular.
    shortest = SHORT_STEP * (NEUTRAL_STEPS if point.equations.neutral else 1)
    rates = [
        length(point.curvature, weights) / BEND,
        abs(point.equations.motion_scale * point.direction).max() / ROTATION,
    ]
    reach = (UNDERSHOOT if swerves else OVERSHOOT) * ahead
    return float(1 / max(*rates, 1 / max(reach, shortest), np.finfo(float).tiny))


def first_scales(point: Point, arc: ArcLength, reach: float) -> None:
    """Nothing has been travelled yet, so take the scales from the first step, of at most this load factor."""
    distance = min(1.0, reach / abs(point.direction[LOAD_FACTOR]))
    while True:
        arc.travelled = arc.sizes(point.equations, distance * point.direction)
        arc.load_level = point.equations.load_level(distance * point.direction)
        weights = arc.weights(point.equations)
        allowed = natural_step(unit(point, weights), weights) / length(point.direction, weights)
        if not allowed < ACCEPTED * distance:
            return
        distance = max(allowed, distance * LEAP)


def step_to(point: Point, factor: float) -> float:
    """The step after which the path's Taylor series has this load factor; infinite if it never has."""
    rate, change = point.direction[LOAD_FACTOR], factor - point.factor
    root = rate**2 + 2 * point.curvature[LOAD_FACTOR] * change
    return 2 * change / (rate + np.copysign(np.sqrt(root), rate)) if root > 0 < rate * change else np.inf


def precision(equations: Equations, distance: float, tol: float) -> float:
    """How closely the end of a step must be found. It is the start of the next, which may be far shorter."""
    if equations.neutral or len(equations.one_way.parts) or distance < SHORT_STEP:
        return TIGHT
    return float(np.clip(tol**0.5 / 3, LOOSE, 10 * LOOSE)) * min(distance, 1.0)


def take_step(
    start: Point, weights: Floats, distance: float, factor: float | None, tol: float
) -> tuple[Step, list[DeformedRods]]:
    """From a `unit` point, this far or, if it comes first, to this load factor."""
    equations = start.equations
    condition: Condition = across(weights * start.direction)
    closely = precision(equations, distance, tol)
    delicate = closely == TIGHT
    needed = np.inf if factor is None else step_to(start, factor)
    planned = needed > STRETCH * distance
    if factor is not None and not planned:
        distance, condition, closely = needed, at_load(factor), min(closely, AT_GOAL * tol**0.5)
    guess = start.ahead(distance)
    solution = converge(equations, guess, condition, closely, weights / (CORRECTION * distance) ** 2)
    step = Step(start, examine(solution, start), weights)
    if planned and abs(step.end.distances).min(initial=np.inf) < TOO_NEAR and not delicate:
        raise StepFailure("a step has landed on a critical point")
    first, last = step.start.direction, step.end.direction
    if (weights * first) @ last < COSINE * length(first, weights) * length(last, weights):
        raise StepFailure(SHARP_TURN)
    if step.start.rising == step.end.rising:
        rates = np.polyval(np.polyder(step.cubic(at_load(0.0))), SHARES) * np.sign(first[LOAD_FACTOR])
        if rates.min() < DIP * min(rates[0], rates[-1]) - LEVEL / np.sqrt(weights[LOAD_FACTOR]):
            raise StepFailure("the load almost turns back")
    return step, solution.tangent.linear.deformed
