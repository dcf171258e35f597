"""Turn the corners that a path has where one-way bars go slack or taut."""

from __future__ import annotations

import numpy as np

from fem.arrays import Flags, Floats
from fem.caveats import MATTERS
from fem.continuation import slack
from fem.continuation.arclength import Jump
from fem.continuation.critical import Critical
from fem.continuation.newton import TIGHT, at_load, at_value, converge
from fem.continuation.path import Accepted, Path
from fem.continuation.point import Point, examine
from fem.continuation.settling import settle, small_factor
from fem.continuation.verification import verified
from fem.rod.assembly import Configuration, Equations
from fem.rod.deflection import SAFETY

# A structure settles under this share more load than at a corner, or than at which it buckles.
PAST_CORNER, PAST_BUCKLING = 1e-5, 1e-3
EITHER_WAY = (
    "slack parts leave the structure free to sway either way until one of them holds it. The result has it "
    "swayed one way; a small side load or a sway imperfection would decide which"
)


def turn(path: Path, point: Point) -> Point:
    """The same point, facing along the path beyond it. The load goes on as it was going if it can."""
    equations, state = point.equations, point.state
    if not (touching := slack.touching(equations, state)).any():
        return point
    if (bars := slack.leaving(equations, state, point.rising, state.slack)) is not None:
        return change_bars(path, point, bars, point.rising)
    if beyond := jump(path, point):
        return beyond
    bars = slack.leaving(equations, state, not point.rising, state.slack ^ touching)
    if bars is None or (bars == state.slack).all():
        _mark(path, "limit", 1, state.slack)
        path.stop(point, "bars go slack, and no equilibrium leads on from there")
        return point
    return change_bars(path, point, bars, not point.rising)


def change_bars(path: Path, before: Point, bars: Flags, rising: bool) -> Point:
    """Make these bars the slack ones. If that changes the stability, the corner is a critical point."""
    if (bars == before.state.slack).all():
        return before
    state = before.state._replace(slack=bars)
    reason = slack.collapse(before.equations, state)
    after = None if reason else facing(before.equations, state, rising)
    if rising == before.rising and (not after or after.unstable) and (beyond := jump(path, before)):
        return beyond
    if not after:
        _mark(path, "limit", 1, bars)
        path.stop(before, reason)
        return before
    if after.stability != before.stability:
        kind = "bifurcation" if rising == before.rising else "limit"
        _mark(path, kind, max(abs(after.unstable - before.unstable), 1), bars)
    return after


def jump(path: Path, before: Point, buckles: bool = False) -> Point | None:
    """Go on from where the structure comes to rest under a little more load, if it does.

    It `buckles` if it is no mechanism there. It may then go on only if the goal lets it lean.
    """
    if before.unstable:
        return None
    equations, goal, sense = before.equations, path.aim, 1 if before.rising else -1
    for leans in [False] * (not buckles) + [True] * goal.leans:
        more = PAST_BUCKLING if leans else PAST_CORNER
        factor = before.factor + sense * more * max(abs(before.factor), small_factor(equations, before.state))
        if goal.factor is not None and (factor - goal.factor) * (goal.factor - before.factor) > 0:
            factor = goal.factor
        if settled := settle(equations, before.state, factor, leans):
            break
    else:
        return None
    after, notes = facing(equations, settled.state, before.rising), path.problem.notes
    held = np.append(np.flatnonzero(before.state.slack & ~after.state.slack), -1)[0]
    until = f"{path.problem.part(held)[0] if held >= 0 else 'tension'} holds it"
    if leans:
        notes.append(f"the structure buckles at {before.factor:.4g} times the load, and leans until {until}")
    elif settled.distance > MATTERS * abs(equations.motions(after.state.values)[:, :3]).max():
        notes.append(
            f"at {before.factor:.4g} times the load, the structure moves freely by {settled.distance:.3g}, "
            f"until {until}"
        )
    if settled.either_way:
        notes.append(EITHER_WAY)
    path.add(Accepted(Jump(before, after, path.arc.weights(equations)), 0))
    if (
        goal.condition
        and np.prod([goal.condition(equations, each.state, each.direction)[0] for each in (before, after)])
        < 0
    ):
        path.stop(after, "the structure has moved freely past the displacement that was sought")
    return after.committed()


def facing(equations: Equations, state: Configuration, rising: bool) -> Point:
    return examine(converge(equations, state, at_load(state.factor), TIGHT)).scaled(1 if rising else -1)


def _mark(path: Path, kind: str, multiplicity: int, bars: Flags) -> None:
    if not path.steps:
        return
    point = path.steps[-1].step.end
    member = int(slack.touching(point.equations, point.state).argmax())

    def corner(equations: Equations, state: Configuration, direction: Floats) -> tuple[float, Floats]:
        members, dofs, _ = slack.margins(equations, state.slack)
        return at_value(dofs[members == member][0], 0.0)(equations, state, direction)

    deflection, errors, _ = verified(point.equations, point.state, path.tol, corner)
    mode = slack.softest_mode(deflection.equations, deflection.state._replace(slack=bars))
    error = SAFETY * abs(deflection.state.factor / point.factor - 1) + slack.TOUCHING
    path.mark(Critical(kind, multiplicity, point, deflection, mode[:, None], errors, error))
