"""Close in on a point at which the count of negative eigenvalues changes, or the load turns back.

Within the bracket, the point is approached by solving K + d K' for the distance d (Ruhe, 1973). No
equilibrium is ever sought at the point itself, where Newton's method fails.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from fem.arrays import Floats
from fem.continuation.arclength import Step, length
from fem.continuation.newton import TIGHT, StepFailure, across, converge
from fem.continuation.point import Point, examine

# The most points that are tried. Every so many, one bisects the bracket, in case the estimates lead nowhere.
SEARCHES, BISECTION = 60, 7
# The bracket stands off from the point by this much in arc length. Nearer, round-off in a bifurcation's mode
# grows; farther, the Taylor series errs. It comes nearer only to tell two points apart, and then to this.
STAND_OFF, NEAREST = 2e-4, 3e-8
# At a limit point it may stand off by this share of the root of a rough tolerance, if the path swerves by
# less than the second share of the bracket.
ROUGH_STAND_OFF, SMOOTH = 0.3, 0.01
# The margin is at most this share of the step. An end of the bracket is near enough within so many margins.
WIDEST, NEAR_ENOUGH = 0.05, 2.0
# A path that misses a bifurcation by less than this imperfection, in radians, is taken to go through it.
PERFECT = 1e-12
# One that misses by less than this may do so because of the mesh.
SLIGHT = 1e-7
# The most modes that are found for one point.
MOST_MODES = 24
# A swerve across a bracket wider than this share of the step is too large for the mesh to have caused.
WIDE = 0.01
ANOTHER_BRANCH = "it cannot be told from another branch that passes close by"


@dataclass(frozen=True)
class Bracket:
    """Two points close on either side of a change of stability, and the imperfection that shows between."""

    left: Point
    right: Point
    imperfection: float = 0.0

    @property
    def multiplicity(self) -> int:
        return max(abs(self.right.unstable - self.left.unstable), 1)

    @property
    def symmetric(self) -> bool:
        """Only the symmetric part of an unsymmetric tangent is known to have been singular."""
        left, right = self.left.stability, self.right.stability
        return not self.right.conservative and (left.odd, left.rising) == (right.odd, right.rising)

    @property
    def touches(self) -> bool:
        """The load turns back though no eigenvalue changes sign, as where a branch meets its parent."""
        return (self.left.unstable, self.left.odd) == (self.right.unstable, self.right.odd)

    @property
    def kind(self) -> str:
        return (
            "bifurcation"
            if self.touches or self.left.stability.rising == self.right.stability.rising
            else "limit"
        )

    @property
    def plain_limit(self) -> bool:
        return self.kind == "limit" and self.multiplicity == 1

    def distances(self, point: Point) -> Floats:
        return -point.direction[-1:] / point.curvature[-1:] if self.touches else point.distances


def bracket(step: Step, tol: float) -> Bracket:
    """Close in on the first change of stability within a step."""
    # A short step may be a sharp turn, and the series errs as the square of the distance over its radius.
    margin = min(STAND_OFF / np.sqrt(step.length), WIDEST)
    found, low, high = Bracket(step.start, step.end), 0.0, 1.0
    if rough := found.plain_limit and ROUGH_STAND_OFF * np.sqrt(tol) > 2 * STAND_OFF:
        margin = min(ROUGH_STAND_OFF * np.sqrt(tol / step.length), WIDEST)
    for search in range(SEARCHES):
        if rough and high - low <= 2 * NEAR_ENOUGH * margin:
            swerve = length(_swerve(found, step, high - low), step.weights)
            if found.plain_limit and swerve < SMOOTH * (high - low) * step.length:
                return found
            # Start again, with all the care that a bifurcation needs.
            return bracket(step, (STAND_OFF / ROUGH_STAND_OFF) ** 2)
        if high - low <= 2 * NEAR_ENOUGH * margin:
            found = _with_all_modes(found, step)
            ahead = found.distances(found.left)
            ahead = np.sort(ahead[ahead > 0])[: found.multiplicity]
            spread = np.ptp(ahead) if len(ahead) else 0.0
            if spread * step.length <= tol / 2 or margin * step.length < NEAREST:
                return replace(found, imperfection=_imperfection(found, step, high - low))
            margin = min(spread / (2 * NEAR_ENOUGH + 1), margin / 2)
        share = _next_share(found, low, high, margin, bisect=(search + 1) % BISECTION == 0)
        inner = Step(found.left, found.right, step.weights)
        solution = inner.solve((share - low) / (high - low), tol / 10 if rough else TIGHT, step.at(share))
        near = found.left if share - low < high - share else found.right
        point = step.along(examine(solution, near, symmetric=found.symmetric))
        if point.stability == step.start.stability:
            found, low = replace(found, left=point), share
        else:
            found, high = replace(found, right=point), share
        if (
            high - low > WIDE
            and length(_swerve(found, step, high - low), step.weights) > (high - low) * step.length / 2
        ):
            raise StepFailure(ANOTHER_BRANCH)
    raise StepFailure("a critical point cannot be located")


def _next_share(found: Bracket, low: float, high: float, margin: float, bisect: bool) -> float:
    """A margin short of the estimate, or past it, whichever end of the bracket is still far from it."""
    estimates = [
        (abs(distance), start + distance)
        for start, point in ((low, found.left), (high, found.right))
        for distance in found.distances(point).tolist()
        if low < start + distance < high
    ]
    if bisect or not estimates:
        return (low + high) / 2
    root = min(estimates)[1]
    share = root - margin if root - low > NEAR_ENOUGH * margin else root + margin
    return share if low < share < high else (low + high) / 2


def _with_all_modes(found: Bracket, step: Step) -> Bracket:
    if found.multiplicity == 1:
        return found
    solution = converge(step.equations, found.left.state, across(step.normal), TIGHT)
    left = examine(solution, found.left, min(found.multiplicity, MOST_MODES), found.symmetric)
    return replace(found, left=step.along(left))


def _swerve(found: Bracket, step: Step, width: float) -> Floats:
    """How far the two ends are from lying on one smooth path."""
    chord = step.equations.difference(found.right.state, found.left.state)
    return chord - width * (found.left.direction + found.right.direction) / 2


def _imperfection(found: Bracket, step: Step, width: float) -> float:
    """Near an imperfect bifurcation, two branches swerve apart by the imperfection over the distance."""
    swerve = _swerve(found, step, width)
    imperfection = abs(step.equations.motion_scale * swerve).max() * width * step.length / 8
    if imperfection > PERFECT or length(swerve, step.weights) > width * step.length:
        raise StepFailure(ANOTHER_BRANCH, doubts_mesh=imperfection < SLIGHT)
    return float(imperfection)
