"""Bring a structure through its held loads, and on along the path of those that grow."""

from __future__ import annotations

import numpy as np

from fem.continuation import slack
from fem.continuation.corners import facing
from fem.continuation.newton import StepFailure
from fem.continuation.path import Goal, Path
from fem.continuation.tracer import Tracer
from fem.errors import MechanismError, SolveError, UnstableError
from fem.rod.assembly import Configuration, Equations
from fem.rod.fields import starting_configuration
from fem.rod.mesh import first_mesh
from fem.rod.problem import Problem
from fem.rod.tangent import Tangent

# A stiffness that is less than this share of the stiffest member's is round-off.
FLOATING = 1e-13
# A critical load factor below this is the rounding of zero.
AT_ONCE = 1e-12


def follow(problem: Problem, goal: Goal, tol: float) -> Path:
    """The path of the growing loads. It is an error if the held ones cannot be carried."""
    mesh = first_mesh(problem)
    equations = Equations(problem, problem.preload or problem.main, mesh)
    start = starting_configuration(equations)
    if problem.preload:
        preloaded = _traced(equations, start, Goal(points=1, factor=1.0), tol)
        refuse_unless_carried(
            preloaded, "what acts before the loads grow (held loads, pretension, cables' weight)"
        )
        end = preloaded.last.committed()
        equations = Equations(problem, problem.main, end.equations.mesh)
        start = end.state._replace(values=np.append(end.state.values[:-1], 0.0))
    return _traced(equations, start, goal, tol)


def _traced(equations: Equations, start: Configuration, goal: Goal, tol: float) -> Path:
    # A step that fails may overflow on the way. It is then taken again, shorter.
    with np.errstate(all="ignore"):
        mechanism = equations.problem.mechanism
        try:
            if mechanism and _floats(equations, start):
                raise mechanism
            rising = bool(goal.branch) or (goal.factor or 1) > 0
            if slack.touching(equations, start).any():
                bars = slack.leaving(equations, start, rising, start.slack)
                start = start if bars is None else start._replace(slack=bars)
            if reason := slack.collapse(equations, start):
                raise MechanismError(reason)
            path = Path(facing(equations, start, rising), goal, tol)
        except (StepFailure, np.linalg.LinAlgError):
            raise mechanism or SolveError("the stiffness of the unloaded structure is singular") from None
        if path.first.unstable:
            raise mechanism or UnstableError("the structure is unstable before it is loaded", 0.0)
        Tracer(path).run()
    return path


def _floats(equations: Equations, state: Configuration) -> bool:
    """Whether some motion of the nodes is resisted by no more than round-off."""
    scales = equations.motion_scale * equations.active
    scales[equations.own_nodes * equations.structure.dofs_per_node :] = 0
    forces = np.random.default_rng(0).standard_normal(equations.size) * scales
    motion = Tangent(equations, equations.linearise(state)).estimate(forces[:, None])[:, 0]
    structure = equations.structure
    stiffness = abs(forces @ motion) / abs(scales * motion).max() ** 2
    return not stiffness > FLOATING * structure.stiffest * structure.length_scale


def refuse_unless_carried(path: Path, what: str) -> None:
    """Raise unless the path has reached its load factor before any critical point."""
    if path.criticals:
        point = path.criticals[0]
        factor = point.deflection.state.factor
        event = "snaps through at a limit point" if point.kind == "limit" else "buckles"
        if (bars := point.point.state.slack).any():
            name = point.deflection.structure.member_names[bars.argmax()]
            if abs(factor) < AT_ONCE:
                raise UnstableError(
                    f"{what} cannot be carried: bars such as {name!r} go slack at once, and leave the "
                    "structure unstable; give them a pretension, or apply the side load together with it",
                    0.0,
                )
            event = f"{event}, with member {name!r} slack,"
        raise UnstableError(
            f"{what} is past the critical load: the structure {event} at {factor:.7g} times it", factor
        )
    if path.stopped:
        raise SolveError(f"{what} cannot be reached: {path.stopped}")
