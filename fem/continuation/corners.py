"""Turn the corners that a path has where one-way bars go slack or taut."""

from __future__ import annotations

from fem.arrays import Flags, Floats
from fem.continuation import slack
from fem.continuation.critical import Critical
from fem.continuation.newton import TIGHT, at_load, at_value, converge
from fem.continuation.path import Path
from fem.continuation.point import Point, examine
from fem.continuation.verification import verified
from fem.rod.assembly import Configuration, Equations
from fem.rod.deflection import SAFETY


def turn(path: Path, point: Point) -> Point:
    """The same point, facing along the path beyond it. The load goes on as it was going if it can."""
    equations, state = point.equations, point.state
    if not (touching := slack.touching(equations, state)).any():
        return point
    if (bars := slack.leaving(equations, state, point.rising, state.slack)) is not None:
        return change_bars(path, point, bars, point.rising)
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
    if reason := slack.collapse(before.equations, state):
        _mark(path, "limit", 1, bars)
        path.stop(before, reason)
        return before
    after = facing(before.equations, state, rising)
    if after.stability != before.stability:
        kind = "bifurcation" if rising == before.rising else "limit"
        _mark(path, kind, max(abs(after.unstable - before.unstable), 1), bars)
    return after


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
