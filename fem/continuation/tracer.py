"""Follow an equilibrium path, refining the mesh on the way, and account for every change of stability."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

import numpy as np

from fem import progress
from fem.arrays import Flags
from fem.continuation import branching, corners, critical, slack, stepping, torsional_limit
from fem.continuation.arclength import Jump, Step, length
from fem.continuation.bounds import folding, out_of_range, senseless
from fem.continuation.bracketing import Bracket, bracket
from fem.continuation.critical import Critical
from fem.continuation.newton import SHARP_TURN, TIGHT, StepFailure, at_load, converge
from fem.continuation.path import Accepted, Path
from fem.continuation.point import Point, examine
from fem.rod.assembly import Equations
from fem.rod.deflection import RodDeflection
from fem.rod.dofs import LOAD_FACTOR
from fem.rod.fields import transfer
from fem.rod.modes import RodModeShape
from fem.rod.refinement import coarse_for, coarse_for_shape, tail_limit, tracing_limit

# Steps in arc length: the longest, the shortest, and how many are tried in all.
LONGEST, SHORTEST, STEPS = 4.0, 1e-9, 3000
# The most that a step grows after one that succeeded, and how much it shrinks after one that failed.
GROWTH, SHRINKAGE = 3.0, 2.5
# A coarse mesh is itself an imperfection, so it is refined this often before a bifurcation is doubted.
RETRIES = 2
# Each new mesh costs a step, so the segments that will soon be too coarse are refined with those that are.
NEARLY_COARSE = 0.15
# On a large mesh, a step is kept if it ends only this many times too coarse.
LEEWAY = 4.0


class Tracer:
    """Extends a path from its first point. `point` is where the next step starts."""

    def __init__(self, path: Path) -> None:
        self.path, self.point = path, path.first
        self._limit = tracing_limit(self.point.equations.mesh, path.tol)
        self._leeway = 1.0 if self._limit == tail_limit(path.tol) else LEEWAY
        self._room = self.point.equations.mesh.room
        self._distance, self._retries = LONGEST, 0
        # Whether the path has ever turned too sharply for a step, and its curvature at the last point.
        self._has_swerved, self._curvature = False, np.inf
        # The choices of slack bars that have failed at this point.
        self._tried: set[bytes] = set()
        stepping.first_scales(self.point, path.arc, abs(path.aim.factor or np.inf))

    def run(self) -> None:
        for _ in range(STEPS):
            try:
                self._advance()
            except StepFailure as failure:
                try:
                    self._retreat(failure)
                except StepFailure as final:
                    self._stop(f"{final}{self._suspicion()}")
            if self.path.ended:
                return
        self._stop(f"it has taken {STEPS} steps")

    def _stop(self, reason: str) -> None:
        self.path.stop(self.point, reason)

    def _advance(self) -> None:
        path, equations = self.path, self.point.equations
        if reason := folding(self.point):
            self._stop(reason)
            return
        progress.report(f"step {len(path.steps) + 1} of the path, at the load factor {self.point.factor:.4g}")
        weights = path.arc.weights(equations)
        start = stepping.unit(self.point, weights)
        curvature = length(start.curvature, weights)
        swerves = self._has_swerved and curvature > stepping.TIGHTENING * self._curvature
        self._distance = min(self._distance, stepping.natural_step(start, weights, swerves))
        step, deformed = stepping.take_step(start, weights, self._distance, path.aim.factor, path.tol)
        coarse = coarse_for(equations, step.end.state.values, self._limit)
        coarse = np.maximum(coarse, coarse_for_shape(equations, deformed, self._limit))
        if coarse.max(initial=0) > self._leeway:
            raise StepFailure(coarse=coarse > NEARLY_COARSE)
        self._curvature = curvature
        if (corner := slack.first_corner(step)) is not None:
            step, deformed = Step(step.start, corner, weights), equations.deform(corner.state)
        last = torsional_limit.cut_short(step, deformed, path.tol)
        if self._record_with_critical_points(last or step, last is not None):
            return
        if last:
            self._stop(torsional_limit.BEYOND)
            return
        self.point = corners.turn(path, self.point)
        reason = out_of_range(self.point, searching=path.aim.factor is None)
        if reason := reason or ("" if path.criticals else senseless(self.point, path.goal.linear_factor)):
            self._stop(reason)
        self._distance = min(GROWTH * self._distance, LONGEST)
        if coarse.max(initial=0) > 1 and not path.ended:
            raise StepFailure(coarse=coarse > NEARLY_COARSE)

    def _record_with_critical_points(self, step: Step, twists: bool) -> bool:
        """True if the path has ended within the step, or has left it along a branch."""
        path = self.path
        while step.start.stability != step.end.stability:
            found = bracket(step, path.tol)
            if self._pass(found, step):
                return True
            if found.right.state is step.end.state:
                return False
            step = Step(found.right, step.end, step.weights)
        limit = torsional_limit.critical_point(step, path.arc, path.tol) if twists else None
        self._record(Accepted(step, step.start.unstable, limit))
        return path.ended

    def _record(self, accepted: Accepted) -> None:
        self.path.add(accepted, strict=self._retries < RETRIES and not accepted.critical)
        self.point = accepted.step.end.committed()
        self._tried.clear()

    def _pass(self, found: Bracket, step: Step) -> bool:
        """Record the path to just beyond a change of stability. True if it ends or branches there."""
        path = self.path
        located = critical.locate(found, path.arc, path.tol, strict=self._retries < RETRIES)
        listed = critical.counts(found, located)
        before = Step(step.start, located.point, step.weights)
        if path.goal.leans and self._leans(before):
            return True
        self._record(Accepted(before, step.start.unstable, located if listed else None))
        switch = listed and len(path.criticals) == abs(path.goal.branch)
        if switch and located.kind != "bifurcation":
            self._stop(f"critical point {len(path.criticals)} is a limit point, which has no branch")
        if path.ended:
            return True
        # No step can start from the singular point itself, so there is no second try from here.
        self._retries = RETRIES
        try:
            beyond = self._branch(located) if switch else Step(located.point, found.right, step.weights)
            self._record(Accepted(beyond, beyond.end.unstable))
        except StepFailure as failure:
            self._stop(str(failure))
        self._retries = 0
        return switch or path.ended

    def _leans(self, before: Step) -> bool:
        """Whether a slack part catches the structure at the critical point in which this step ends."""
        path = self.path
        if not before.end.state.slack.any() or (
            path.aim.factor and before.crossings(at_load(path.aim.factor))
        ):
            return False
        path.steps.append(Accepted(before, before.start.unstable))
        if beyond := corners.jump(path, replace(before.end, direction=before.start.direction), buckles=True):
            self.point = beyond
            return True
        path.steps.pop()
        return False

    def _branch(self, located: Critical) -> Step:
        path, point = self.path, located.point
        mode = RodModeShape(RodDeflection(point.equations, point.state), point.modes[:, 0])
        start, first = branching.first_point(point, np.sign(path.goal.branch * mode.peak()))
        self._distance, path.switched = LONGEST, len(path.steps) + 1
        return Step(start, first, path.arc.weights(first.equations))

    def _retreat(self, failure: StepFailure) -> None:
        """Change what made the step fail. If nothing is left to change, the failure is raised again."""
        path, point = self.path, self.point
        self._has_swerved |= str(failure) == SHARP_TURN
        if failure.coarse is not None:
            self._refine(failure.coarse)
            return
        if failure.wrong_way is not None:
            self._tried.add(point.state.slack.tobytes())
            if (bars := point.state.slack ^ failure.wrong_way).tobytes() not in self._tried:
                self.point = corners.change_bars(path, point, bars, point.rising)
                return
            self._tried.clear()
        if failure.doubts_mesh and self._retries < RETRIES:
            self._retries += 1
            if (refinable := point.equations.mesh.degree > 0).any():
                self._refine(refinable)
        elif not path.steps and path.arc.travelled[-1] > SHORTEST**2 * abs(point.direction[LOAD_FACTOR]):
            # The first step sets the scales of the arc length, so those shrink with it.
            path.arc.travelled /= SHRINKAGE
        elif self._distance > SHORTEST:
            if self._distance >= stepping.SHORT_STEP > self._distance / SHRINKAGE:
                # Steps this short need a more exact point to start from.
                with suppress(StepFailure):
                    exact = self._moved(point, point.equations, TIGHT)
                    self.point = exact if exact.stability == point.stability else point
            self._distance /= SHRINKAGE
        elif not self._stop_at_torsional_limit():
            raise failure

    def _stop_at_torsional_limit(self) -> bool:
        """Round-off can bar the last steps to that limit. It then counts as reached, with a larger error."""
        path = self.path
        for count in range(len(path.steps), path.switched, -1):
            step, _, marked = path.steps[count - 1]
            if (
                marked
                or torsional_limit.reserve(step.equations.deform(step.end.state))[0] > torsional_limit.NEARLY
            ):
                break
            with suppress(StepFailure):
                limit = torsional_limit.critical_point(step, path.arc, path.tol)
                del path.steps[count:]
                path.mark(limit)
                path.stop(step.end, torsional_limit.BEYOND)
                return True
        return False

    def _suspicion(self) -> str:
        problem, bars = self.path.problem, self.point.state.slack
        if problem.redundant:
            return "; members that cannot stretch may lock one another, so let them stretch"
        if bars.any():
            return "; with {} {}, the structure may be a mechanism".format(*problem.part(int(bars.argmax())))
        return ""

    def _refine(self, coarse: Flags) -> None:
        """Move the last point to a finer mesh. If that changes its stability, the path goes back a step."""
        path, old = self.path, self.point.equations
        mesh = old.mesh.refined(coarse)
        if not old.mesh.unknowns < mesh.unknowns <= self._room:
            name = old.structure.member_names[old.mesh.member[coarse.argmax()]]
            self._stop(f"the shape of member {name!r} has become too sharp to resolve")
            return
        new = old.on(mesh)
        while True:
            before = self.point
            self.point = self._moved(
                before, new, TIGHT if self._leeway == 1 else stepping.precision(new, self._distance, path.tol)
            )
            if (
                self.point.stability == before.stability
                or len(path.steps) <= path.switched
                or isinstance(path.steps[-1].step, Jump)
            ):
                return
            self.point = path.steps.pop().step.start

    def _moved(self, point: Point, new: Equations, precision: float) -> Point:
        arc = self.path.arc
        condition = arc.nearest if self.path.steps else at_load(point.factor)
        moved = examine(converge(new, transfer(point.equations, point.state, new), condition, precision))
        # The two meshes share the structure's nodes and the load factor.
        shared = np.append(new.node_dofs[: new.own_nodes, new.structure.directions], LOAD_FACTOR)
        facing = (arc.weights(new)[shared] * moved.direction[shared]) @ point.direction[shared]
        return moved.scaled(1 if facing > 0 else -1)
