"""Bring a structure through its held loads, and on along the path of those that grow."""

from __future__ import annotations

from contextlib import suppress

import numpy as np

from fem.continuation import slack
from fem.continuation.corners import EITHER_WAY, facing
from fem.continuation.newton import StepFailure
from fem.continuation.path import Goal, Path
from fem.continuation.point import Point
from fem.continuation.settling import fallen, floats, settle, small_factor
from fem.continuation.tracer import Tracer
from fem.errors import MechanismError, SolveError, UnstableError
from fem.rod.assembly import Configuration, Equations
from fem.rod.fields import starting_configuration
from fem.rod.mesh import first_mesh
from fem.rod.problem import Problem, Stage

# All of a stage's loads, unless a critical point comes first.
IN_FULL = Goal(points=1, factor=1.0, leans=True)
# A path that cannot start from zero starts from at most this share of its goal, or from the first of these
# multiples of that at which there is a state.
LATEST_START, LATER_STARTS = 0.01, (1, 10, 90, 1e3, 1e4)


def carry(problem: Problem, tol: float) -> Path:
    """A path to the state under all the loads. It is an error if the structure cannot carry them."""
    if problem.preload and (path := _all_together(problem, 1.0, tol)):
        return path
    # Only in the loads' own order does a critical factor mean anything.
    path = follow(problem, IN_FULL, tol)
    _refuse_unless_carried(path, "the load")
    return path


def follow(problem: Problem, goal: Goal, tol: float) -> Path:
    """The path of the growing loads. It is an error if the held ones cannot be carried."""
    if not problem.preload:
        return _traced(*_as_drawn(problem, problem.main, tol), goal, tol)
    needs_tension = problem.mechanism or problem.ties.tension.any() or problem.slack.any()
    try:
        preloaded = _traced(*_as_drawn(problem, problem.preload, tol), IN_FULL, tol)
        _refuse_unless_carried(
            preloaded, "what acts before the loads grow (held loads, pretension, cables' weight)"
        )
        path = _continued(preloaded, 0.0, goal)
    except SolveError:
        if needs_tension and (later := _from_later_start(problem, goal, tol)):
            return later
        raise
    return (
        path.stopped and not path.steps and needs_tension and _from_later_start(problem, goal, tol)
    ) or path


def _from_later_start(problem: Problem, goal: Goal, tol: float) -> Path | None:
    """A cable's weight or a pretension may have no equilibrium until some of the load is there too."""
    first, end = _first_factor(*_as_drawn(problem, problem.main, tol), goal), abs(goal.factor or np.inf)
    for factor in (first * each for each in LATER_STARTS if abs(first * each) < end):
        if begun := _all_together(problem, factor, tol):
            return _continued(begun, factor, goal)
    return None


def _all_together(problem: Problem, factor: float, tol: float) -> Path | None:
    """Put on the held loads and so much of the others at once, while the props are taken away."""
    assert problem.preload
    stage = Stage(problem.preload.constant, problem.preload.growing.plus(problem.main.growing, factor))
    notes = len(problem.notes)
    with suppress(SolveError):
        path = _traced(*_as_drawn(problem, stage, tol), IN_FULL, tol)
        if not (path.stopped or path.criticals):
            return path
    del problem.notes[notes:]
    return None


def _as_drawn(problem: Problem, stage: Stage, tol: float) -> tuple[Equations, Configuration]:
    equations = Equations(problem, stage, first_mesh(problem, tol))
    return equations, starting_configuration(equations)


def _continued(before: Path, factor: float, goal: Goal) -> Path:
    """The main stage, from the end of one that has brought the structure to this load factor."""
    end, problem = before.last.committed(), before.problem
    start = end.state._replace(values=np.append(end.state.values[:-1], factor))
    return _traced(Equations(problem, problem.main, end.equations.mesh), start, goal, before.tol)


def _traced(equations: Equations, start: Configuration, goal: Goal, tol: float) -> Path:
    # A step that fails may overflow on the way. It is then taken again, shorter.
    with np.errstate(all="ignore"):
        try:
            path = Path(_first_point(equations, start, goal), goal, tol)
        except (StepFailure, np.linalg.LinAlgError):
            singular = SolveError("the stiffness of the unloaded structure is singular")
            raise equations.problem.mechanism or singular from None
        Tracer(path).run()
    if goal is IN_FULL and equations.problem.ties.hanging.any():
        _refuse_fallen(path.last)
    return path


def _refuse_fallen(point: Point) -> None:
    """Slack cables can lower a strut gently, so that no critical point marks its fall."""
    equations, structure = point.equations, point.equations.structure
    down = fallen(equations, starting_configuration(equations), point.state) & structure.where("truss")
    if down.any():
        name = structure.member_names[down.argmax()]
        raise MechanismError(f"the structure is a mechanism: its cables let member {name!r} fall over")


def _first_factor(equations: Equations, start: Configuration, goal: Goal) -> float:
    size = min(small_factor(equations, start), LATEST_START * abs(goal.factor or np.inf))
    return size if goal.rising else -size


def _first_point(equations: Equations, start: Configuration, goal: Goal) -> Point:
    """The start itself if it is stable. A mechanism starts from where a small load takes it."""
    problem = equations.problem
    loose = bool(problem.mechanism and floats(equations, start))
    if not loose and slack.touching(equations, start).any():
        bars = slack.leaving(equations, start, goal.rising, start.slack)
        start = start if bars is None else start._replace(slack=bars)
    collapse = "" if loose else slack.collapse(equations, start)
    if not (loose or collapse or slack.sways(equations, start)):
        point = facing(equations, start, goal.rising)
        if not point.unstable:
            return point
        if not problem.mechanism:
            raise UnstableError("the structure is unstable before it is loaded", 0.0)
        loose = True
    factor = start.factor + _first_factor(equations, start, goal)
    settled = settle(equations, start, factor) if np.isfinite(factor) else None
    if not (loose or collapse) and (settled is None or (settled.state.slack == start.slack).all()):
        # No load moves the part that is loose, or else the path will show where it falls.
        return facing(equations, start, goal.rising)
    if settled is None:
        raise MechanismError(collapse) if collapse else problem.mechanism or SolveError()
    if settled.either_way:
        problem.notes.append(EITHER_WAY)
    if loose and not (problem.ties.cable.any() or len(equations.one_way.parts)):
        problem.notes.append(f"only the tension from the loads holds it, since {problem.mechanism}")
    return facing(equations, settled.state, goal.rising)


def _refuse_unless_carried(path: Path, what: str) -> None:
    """Raise unless the path has reached its load factor before any critical point."""
    if path.criticals:
        point = path.criticals[0]
        factor = point.deflection.state.factor
        event = "snaps through at a limit point" if point.kind == "limit" else "buckles"
        if (bars := point.point.state.slack).any():
            event += ", with {} {},".format(*path.problem.part(int(bars.argmax())))
        raise UnstableError(
            f"{what} is past the critical load: the structure {event} at {factor:.7g} times it", factor
        )
    if path.stopped:
        raise SolveError(f"{what} cannot be reached: {path.stopped}")
