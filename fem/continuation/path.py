"""The record of a path: its steps, its critical points, and whether it has reached its goal."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fem.continuation.arclength import ArcLength, Step
from fem.continuation.critical import Critical
from fem.continuation.newton import TIGHT, Condition, StepFailure, at_load
from fem.continuation.point import Point
from fem.continuation.verification import Verified, verified
from fem.rod.deflection import Errors, RodDeflection


@dataclass(frozen=True)
class Goal:
    """The path ends at the first of: so many critical `points`, a load `factor`, and another `condition`.

    branch: the number of the critical point at which to leave the path, with the sign of the mode to follow.
    leans: a critical point does not count if the structure at once leans on a slack part there.
    linear_factor: that of `buckle`. Far beyond it, the search for a first critical point is given up.
    """

    points: int | None = None
    factor: float | None = None
    condition: Condition | None = None
    branch: int = 0
    leans: bool = False
    linear_factor: float = np.inf

    @property
    def rising(self) -> bool:
        return bool(self.branch) or (self.factor or 1) > 0


class Accepted(NamedTuple):
    """A step of the path, the unstable modes along it, and the critical point in which it ends, if any."""

    step: Step
    unstable: int
    critical: Critical | None = None


class Path:
    """`end` is the state that met the goal's load factor or condition.

    ended: nothing more is to be added. stopped: why that happened short of the goal, if it did.
    switched: how many steps lead up to and onto a branch. They are never taken back.
    """

    def __init__(self, first: Point, goal: Goal, tol: float) -> None:
        self.first, self.goal, self.tol = first, goal, tol
        self.problem, self.arc = first.equations.problem, ArcLength()
        self.steps: list[Accepted] = []
        self.end: Verified | None = None
        self.ended, self.stopped, self.switched = False, "", 0

    @property
    def criticals(self) -> list[Critical]:
        return [each.critical for each in self.steps if each.critical]

    @property
    def last(self) -> Point:
        return self.steps[-1].step.end if self.steps else self.first

    @property
    def error(self) -> float:
        """The worst relative error of the critical load factors, and of the state at the goal."""
        return max([each.error for each in self.criticals] + [self.end.errors.relative if self.end else 0.0])

    @property
    def aim(self) -> Goal:
        """A load factor or a condition is sought only on the branch, if the path is to follow one."""
        return self.goal if self.switched or not self.goal.branch else Goal()

    def add(self, accepted: Accepted, strict: bool = False) -> None:
        """Record a step, as far as the goal if that lies within it.

        If `strict`, a finer mesh must agree on the stability at the goal.
        """
        step, aim = accepted.step, self.aim
        conditions = [None if aim.factor is None else at_load(aim.factor), aim.condition]
        reached = [(share, each) for each in conditions if each for share in step.crossings(each)]
        if reached and not (accepted.critical and min(share for share, _ in reached) == 1):
            share, condition = min(reached, key=lambda each: each[0])
            last = step.end if share == 1 else step.point(share, TIGHT, condition)
            end = verified(step.equations, last.state, self.tol, condition)
            if strict and end.unstable != last.unstable:
                raise StepFailure("a finer mesh does not agree on its stability", doubts_mesh=True)
            self.steps.append(Accepted(type(step)(step.start, last, step.weights), accepted.unstable))
            self.end = end
        else:
            self.arc.travel(step, first=not self.steps)
            self.steps.append(accepted._replace(critical=None))
            if accepted.critical:
                self.mark(accepted.critical)
        self.ended |= bool(reached)

    def mark(self, critical: Critical) -> None:
        """The last step ends in a critical point."""
        self.steps[-1] = self.steps[-1]._replace(critical=critical)
        self.ended |= len(self.criticals) == self.goal.points

    def stop(self, point: Point, reason: str) -> None:
        """End short of the goal, unless that has just been reached."""
        if not self.ended:
            self.ended = True
            self.stopped = f"the path stops at the load factor {point.factor:.7g}, because {reason}"

    def verify(self, point: Point) -> Verified:
        """A point of the path on a finer mesh, with its errors."""
        condition = at_load(point.factor) if point is self.first else self.arc.nearest
        try:
            return verified(point.equations, point.state, self.tol, condition)
        except StepFailure:
            # This is where the path could not go on.
            unknown = Errors(np.inf, np.inf, np.inf)
            return Verified(RodDeflection(point.equations, point.state), unknown, point.unstable)
