"""An equilibrium path, its critical points, and the state anywhere along it."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import Protocol

import numpy as np

from fem import validation
from fem.arrays import Floats
from fem.continuation.arclength import ArcLength
from fem.continuation.newton import TIGHT, Condition, StepFailure, at_load
from fem.continuation.path import Path
from fem.continuation.targets import at_displacement
from fem.continuation.verification import Verified, verified
from fem.display import NotebookDisplay
from fem.errors import FemError, ModelError, SolveError
from fem.linalg.blas_threads import one_thread
from fem.model.model import Model, Name
from fem.results.deformed_shape import Mode, Rows, frozen
from fem.results.states import State, StateMode
from fem.rod.modes import RodModeShape

# A state is not listed if it lies within this share of the path from a critical point.
CLOSE = 1e-3
MOST_STATES = 10_000
# A path that is still stable at this many times the linear buckling factor has buckled gradually.
FAR_BEYOND = 1.5


class Lazy(Protocol):
    @property
    def value(self) -> float | None: ...


@dataclass(frozen=True, eq=False)
class CriticalPoint:
    """A point at which the tangent stiffness is singular. `error` is the relative error of its load factor.

    kind: "limit" where the load turns back, and "bifurcation" where another branch crosses.
    multiplicity: how many modes change their stability there.
    """

    number: int
    kind: str
    load_factor: float
    error: float
    multiplicity: int
    state: State = field(repr=False)
    modes: tuple[Mode, ...] = field(repr=False)

    @property
    def displacements(self) -> Mapping[str, Floats]:
        """Those of the state, six numbers for each node."""
        return self.state.displacements

    @property
    def mode(self) -> Mode:
        return self.modes[0]


@dataclass(frozen=True, eq=False)
class Stretch:
    """A part of the path along which the stability does not change."""

    start: State
    end: State
    unstable_modes: int

    @property
    def stable(self) -> bool:
        return not self.unstable_modes


class PathResult(NotebookDisplay):
    """An equilibrium path. Each state on it is solved to the tolerance when it is first asked for."""

    def __init__(self, path: Path, notes: list[str], linear: Lazy) -> None:
        self._linear = linear
        self._path, self._steps, self._notes = path, path.steps, notes
        self._structure = path.problem.structure
        # Lengths along the path count its motion and its load alike, each over the whole of its travel.
        sizes = np.array(
            [ArcLength.sizes(each.step.equations, each.step.chord) for each in self._steps]
        ).reshape(-1, 3)
        scales = np.maximum(sizes.sum(0), path.arc.least(path.first.equations))
        lengths = np.hypot(*(sizes / scales)[:, ::2].T)
        self._positions = np.append(0, np.cumsum(lengths) / lengths.sum())
        self._known: dict[int, State] = {}

    @property
    def model(self) -> Model:
        """A copy of the model as it was solved."""
        return self._structure.model.copy()

    @property
    def complete(self) -> bool:
        """Whether the path got as far as was asked."""
        return not self._path.stopped

    @property
    def stopped(self) -> str:
        """Where and why the path ended early; empty if it did not."""
        return self._path.stopped

    @property
    def converged(self) -> bool:
        """Whether the critical load factors, and the state at `to` or `until`, are within the tolerance."""
        return self._path.error <= self._path.tol

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(self._buckled_gradually() + self._notes))

    @property
    def linear_factor(self) -> float | None:
        """The first factor of `buckle` under the same loads; None if it finds none or refuses the model."""
        return self._linear.value

    @cached_property
    def at_linear_factor(self) -> State | None:
        """The state at that factor; None unless the path gets there before any critical point."""
        factor, points = self.linear_factor, self.critical_points
        if factor is None or (points and abs(points[0].load_factor) <= abs(factor)):
            return None
        with suppress(FemError):
            return self.at(factor)
        return None

    def _buckled_gradually(self) -> list[str]:
        """A load with a part along the mode rounds off a stable bifurcation, and the path goes on past it."""
        first = self._path.criticals[0].deflection.state.factor if self._path.criticals else None
        reached, linear = self._path.last.factor if first is None else first, self.linear_factor
        if linear is None or reached / linear < FAR_BEYOND:
            return []
        event = "the path has no critical point up to" if first is None else "the first critical point is"
        where = ""
        if state := self.at_linear_factor:
            moved = np.linalg.norm(state.sample(np.linspace(0, 1, 9)).displacements[..., :3], axis=2).max(
                initial=0
            )
            where = f" There the largest displacement is {moved:.3g}."
        return [
            f"{event} {reached / linear:.3g} times the linear buckling factor of {linear:.5g}.{where} The "
            "structure may have buckled gradually near that load, with no critical point to mark it; look at "
            "its displacements before you trust it with more"
        ]

    @cached_property
    def critical_points(self) -> tuple[CriticalPoint, ...]:
        points: list[CriticalPoint] = []
        for end, accepted in enumerate(self._steps, 1):
            if found := accepted.critical:
                state, error = self._end_of(end), found.error
                modes = tuple(
                    StateMode(
                        state, RodModeShape(found.deflection, mode), number, state.load_factor, error, True
                    )
                    for number, mode in enumerate(found.modes.T, 1)
                )
                points.append(
                    CriticalPoint(
                        len(points) + 1,
                        found.kind,
                        state.load_factor,
                        error,
                        found.multiplicity,
                        state,
                        modes,
                    )
                )
        return tuple(points)

    @cached_property
    def stretches(self) -> tuple[Stretch, ...]:
        steps = self._steps
        changes = [
            end
            for end, (one, other) in enumerate(pairwise(steps), 1)
            if one.critical or one.unstable != other.unstable
        ]
        return tuple(
            Stretch(self._end_of(start), self._end_of(end), steps[start].unstable)
            for start, end in pairwise([0, *changes, len(steps)] if steps else [])
        )

    @cached_property
    def states(self) -> tuple[State, ...]:
        """The states at the solver's own steps, from the start to the end, with the critical points."""
        last = len(self._steps)
        steps = [
            end
            for end in range(1, last)
            if self._steps[end - 1].critical or self._clear(self._positions[end])
        ]
        return tuple(self._end_of(end) for end in dict.fromkeys([0, *steps, last]))

    @cached_property
    def load_factors(self) -> Floats:
        return frozen([state.load_factor for state in self.states])

    @cached_property
    def displacements(self) -> Mapping[str, Floats]:
        """For each node, a row of six numbers for each of the `states`."""
        table = np.stack([state._deflection.at_nodes[0] for state in self.states], axis=1)
        return Rows("node", self._structure.node_number, table)

    def sample(self, count: int = 60) -> tuple[State, ...]:
        """About so many states, evenly spread along the path, with the critical points among them."""
        count = validation.whole(count, "count", 2, MOST_STATES)
        states = [self._end_of(0)]
        for stretch in self.stretches:
            start, end = stretch.start.position, stretch.end.position
            for position in np.linspace(start, end, round((count - 1) * (end - start)) + 1)[1:-1]:
                row = int(np.searchsorted(self._positions, position)) - 1
                low, high = self._positions[row : row + 2]
                states.append(self._within(row, (position - low) / (high - low), None))
            states.append(stretch.end)
        return tuple(states)

    def at(self, load_factor: float, occurrence: int = 1) -> State:
        """The state where the path has this load factor for the first time, or for a later one."""
        factor = validation.number(load_factor, "load_factor")
        return self._where(at_load(factor), occurrence, f"the load factor {factor:g}")

    def at_displacement(self, node: Name, direction: str, value: float, occurrence: int = 1) -> State:
        """The state where a node has this displacement or rotation, in a direction such as "uy"."""
        condition = at_displacement(self._path.problem, node, direction, value)
        return self._where(condition, occurrence, f"{direction} = {value:g} at node {str(node)!r}")

    def _where(self, condition: Condition, occurrence: int, what: str) -> State:
        occurrence = validation.whole(occurrence, "occurrence", 1, MOST_STATES)
        first = self._path.first
        found = [
            (row, share)
            for row, accepted in enumerate(self._steps)
            for share in accepted.step.crossings(condition)
        ]
        if not condition(first.equations, first.state, first.direction)[0]:
            found.insert(0, (-1, 1.0))
        if len(found) < occurrence:
            times = f"only {len(found)} of the {occurrence} times asked for" if found else "nowhere"
            raise ModelError(f"the path, as far as it was followed, reaches {what} {times}")
        row, share = found[occurrence - 1]
        return self._end_of(row + 1) if share == 1 else self._within(row, share, condition)

    def _clear(self, position: float) -> bool:
        return all(abs(point.state.position - position) > CLOSE for point in self.critical_points)

    @one_thread
    def _within(self, row: int, share: float, condition: Condition | None) -> State:
        accepted, path = self._steps[row], self._path
        position = self._positions[row] + share * (self._positions[row + 1] - self._positions[row])
        try:
            state = accepted.step.solve(share, TIGHT, condition).state
            solved = verified(accepted.step.equations, state, path.tol, condition or path.arc.nearest)
        except StepFailure:
            raise SolveError(
                f"the state near the load factor {accepted.step.guess(share).factor:.7g} cannot be found, "
                "since it lies too close to a critical point"
            ) from None
        return self._state(solved, not accepted.unstable, float(position))

    @one_thread
    def _end_of(self, end: int) -> State:
        """The state after so many steps."""
        if end not in self._known:
            path, accepted = self._path, self._steps[end - 1] if end else None
            stable = not (accepted.unstable or accepted.critical) if accepted else not path.first.unstable
            if accepted and accepted.critical:
                solved = Verified(accepted.critical.deflection, accepted.critical.errors, 0)
            elif path.end and end == len(self._steps):
                solved = path.end
            else:
                solved = path.verify(accepted.step.end if accepted else path.first)
            self._known[end] = self._state(solved, stable, float(self._positions[end]))
        return self._known[end]

    def _state(self, solved: Verified, stable: bool, position: float) -> State:
        return solved.deflection.as_state(solved.errors, self._path.tol, self._notes, stable, position)

    def __repr__(self) -> str:
        points = ", ".join(f"{each.kind} at {each.load_factor:.7g}" for each in self.critical_points)
        return f"<PathResult: {points or 'no critical point'}{'' if self.complete else '; stopped early'}>"
