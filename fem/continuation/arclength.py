"""Arc length, and the step of a path between two of its points."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from fem.arrays import Floats
from fem.continuation.newton import Condition, Solution, across, at_load, converge
from fem.continuation.point import Point, examine
from fem.limits import SMALLEST
from fem.rod.assembly import Configuration, Equations
from fem.rod.dofs import LOAD_FACTOR
from fem.rod.refinement import LEAST_MOTION

# The cubics that give a value at 0, a slope at 0, a value at 1 and a slope at 1, by falling powers.
HERMITE = np.array([[2.0, -3, 0, 1], [1, -2, 1, 0], [-2, 3, 0, 0], [1, -1, 0, 0]])
# Newton's method may correct a guess by at most this share of the step, or it may have found another branch.
CORRECTION = 0.25
# Under buckling loads, motions of fewer radians than this are too near round-off to steer by.
LOADED_MOTION = 1e-3
# A coefficient this much smaller than the largest is round-off, and a share this near an end is that end.
ROUNDING, AT_END = 1e-13, 1e-9


class ArcLength:
    """Arc length is a weighted norm of the displacements, the strains and the load factor.

    Each is scaled by its change so far. So a shallow arch is followed as closely as a deep one, and no unit
    matters.
    """

    def __init__(self) -> None:
        self.travelled: Floats = np.zeros(3)
        self.load_level = 0.0

    @staticmethod
    def _parts(equations: Equations) -> Floats:
        parts = np.array([equations.motion_scale**2, equations.energy_scale, np.zeros(equations.size)])
        parts[0, equations.node_dofs[equations.own_nodes :]] = 0
        parts[2, -1] = 1
        return parts

    @classmethod
    def sizes(cls, equations: Equations, change: Floats) -> Floats:
        return np.asarray(np.sqrt(cls._parts(equations) @ change**2))

    def travel(self, step: Step, first: bool) -> None:
        """Take account of one more step. The first replaces the scales that were guessed."""
        sizes = self.sizes(step.equations, step.chord)
        self.travelled = sizes if first else self.travelled + sizes
        self.load_level = max(self.load_level, step.equations.load_level(step.end.state.values))

    def least(self, equations: Equations) -> Floats:
        motion = max(LEAST_MOTION, LOADED_MOTION * self.load_level)
        return np.array([motion, motion * np.sqrt(equations.problem.softest), SMALLEST])

    def weights(self, equations: Equations) -> Floats:
        return np.asarray(np.maximum(self.travelled, self.least(equations)) ** -2 @ self._parts(equations))

    def nearest(self, equations: Equations, state: Configuration, direction: Floats) -> tuple[float, Floats]:
        """The condition that corrections are at right angles to the path."""
        return 0.0, self.weights(equations) * direction


def length(change: Floats, weights: Floats) -> float:
    return float(np.sqrt(weights @ change**2))


class Step:
    """The path between two points on one mesh. A share of it, from 0 to 1, is measured along the chord."""

    def __init__(self, start: Point, end: Point, weights: Floats) -> None:
        self.equations, self.weights = start.equations, weights
        self.chord = self.equations.difference(end.state, start.state)
        self.length = length(self.chord, weights)
        self.normal = weights * self.chord / self.length**2
        self.start, self.end = self.along(start), self.along(end)

    def along(self, point: Point) -> Point:
        """The point with the share of this step as its parameter."""
        return point.scaled(1 / float(self.normal @ point.direction))

    def guess(self, share: float) -> Configuration:
        blend = HERMITE[1:] @ share ** np.arange(3.0, -1, -1)
        return self.equations.advance(self.start.state, blend @ self._slopes)

    @cached_property
    def _slopes(self) -> Floats:
        return np.array([self.start.direction, self.chord, self.end.direction])

    def at(self, share: float) -> Condition:
        def condition(equations: Equations, state: Configuration, _: Floats) -> tuple[float, Floats]:
            return float(self.normal @ equations.difference(state, self.start.state)) - share, self.normal

        return condition

    def solve(self, share: float, precision: float, condition: Condition | None = None) -> Solution:
        leash = self.weights / (CORRECTION * self.length) ** 2
        return converge(self.equations, self.guess(share), condition or across(self.normal), precision, leash)

    def point(self, share: float, precision: float, condition: Condition | None = None) -> Point:
        return self.along(examine(self.solve(share, precision, condition), self.start))

    def cubic(self, condition: Condition) -> Floats:
        """By how much the step misses a condition, as a polynomial in the share."""
        ends = [
            (condition(self.equations, each.state, each.direction), each.direction)
            for each in (self.start, self.end)
        ]
        return np.asarray(
            np.ravel([(miss, gradient @ direction) for (miss, gradient), direction in ends]) @ HERMITE
        )

    def crossings(self, condition: Condition) -> list[float]:
        """The shares, after the start and up to the end, at which the condition is met."""
        cubic = self.cubic(condition)
        size = abs(cubic).max()
        roots = np.roots(np.where(abs(cubic) > ROUNDING * size, cubic, 0)) if size else np.zeros(0)
        shares = roots.real[(roots.imag == 0) & (roots.real > AT_END) & (roots.real <= 1 + AT_END)]
        return sorted(1.0 if share > 1 - AT_END else share for share in shares.tolist())


class Jump(Step):
    """The free movement of a mechanism, at all but constant load. Its equilibria lie near its end."""

    def along(self, point: Point) -> Point:
        return point

    def guess(self, share: float) -> Configuration:
        return self.end.state

    def solve(self, share: float, precision: float, condition: Condition | None = None) -> Solution:
        return converge(self.equations, self.end.state, condition or at_load(self.end.factor), precision)

    def crossings(self, condition: Condition) -> list[float]:
        (before, _), (after, gradient) = (
            condition(self.equations, each.state, each.direction) for each in (self.start, self.end)
        )
        return [before / (before - after)] if gradient[LOAD_FACTOR] and before and before * after <= 0 else []
