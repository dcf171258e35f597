"""Bars that take only tension or only compression, and contacts. An open contact counts as slack.

While no part changes between engaged and slack, the path is smooth. Where one does, the path has a corner.
"""

from __future__ import annotations

import numpy as np

from fem.arrays import Flags, Floats, Ints
from fem.continuation.arclength import HERMITE, Step
from fem.continuation.newton import TIGHT, StepFailure, at_value, driving
from fem.continuation.point import Point
from fem.linalg.subspace_iteration import dominant
from fem.rod.assembly import Configuration, Equations
from fem.rod.tangent import Tangent
from fem.solvers.complementarity import find_slack

# A margin that is less than this share of the greatest strain is zero.
TOUCHING = 1e-9
# So is one that is less than this share of the greatest motion, in radians.
ROUNDING = 3e-15
# A step is searched for corners at these shares.
SHARES = np.linspace(0, 1, 33)


def margins(equations: Equations, slack: Flags) -> tuple[Ints, Ints, Floats]:
    """The one-way parts, and for each an unknown and a sign whose product must not fall below zero.

    That is the force of an engaged part, and the play of a slack one.
    """
    parts, force, play, signs = equations.one_way
    return parts, np.where(slack[parts], play, force), np.where(slack[parts], signs[:, 1], signs[:, 0])


def touching(equations: Equations, state: Configuration) -> Flags:
    """The parts that are just between engaged and slack."""
    parts, dofs, _ = margins(equations, state.slack)
    return among(state, parts[abs(state.values[dofs]) <= zero(equations, state.values, dofs)])


def among(state: Configuration, parts: Ints) -> Flags:
    flags = np.zeros(len(state.slack), dtype=bool)
    flags[parts] = True
    return flags


def zero(equations: Equations, values: Floats, dofs: Ints) -> Floats:
    """The sizes below which these margins are round-off. They are strains, openings or forces."""
    if not len(dofs):
        return np.zeros(0)
    scale, both = equations.motion_scale, np.append(equations.one_way.force, equations.one_way.play)
    least_motion = ROUNDING * abs(scale * values).max()
    as_motion = TOUCHING * abs(scale[both] * values[both]).max() + least_motion
    stiffness = equations.contact_stiffness * equations.structure.length_scale
    as_force = TOUCHING * abs(equations.force_scale * values).max() + least_motion * stiffness
    return np.asarray(
        np.where(scale[dofs] > 0, as_motion / scale[dofs].clip(np.finfo(float).tiny ** 0.5), as_force)
    )


def overstepped(equations: Equations, state: Configuration, values: Floats) -> Flags:
    """The parts that these values, or rates, of the unknowns would make pull or overlap."""
    parts, dofs, sign = margins(equations, state.slack)
    return among(state, parts[sign * values[dofs] < -zero(equations, values, dofs)])


def leaving(equations: Equations, state: Configuration, rising: bool, start: Flags) -> Flags | None:
    """The bars that are slack as the path leaves a corner with the load rising, or falling."""
    undecided = touching(equations, state)

    def wrong(slack: Flags) -> Flags:
        trial = state._replace(slack=slack)
        direction = _direction(equations, trial)
        return overstepped(equations, trial, direction if rising else -direction) & undecided

    return find_slack(wrong, start)


def _direction(equations: Equations, state: Configuration) -> Floats:
    """The change for a unit of the load factor, while slack parts keep a trace of stiffness."""
    linear = equations.linearise(state)
    return np.asarray(
        equations.driven - Tangent(equations, linear).estimate(driving(equations, linear)[:, None])[:, 0]
    )


def softest_mode(equations: Equations, state: Configuration) -> Floats:
    """The motion that is least resisted."""
    tangent, scale = Tangent(equations, equations.linearise(state)), equations.motion_scale * equations.active
    return dominant(lambda columns: tangent.estimate(scale[:, None] ** 2 * columns), scale, wanted=1)[1][:, 0]


def collapse(equations: Equations, state: Configuration) -> str:
    """The complaint, if only that trace of stiffness resists the load."""
    if not state.slack.any():
        return ""
    linear = equations.linearise(state)
    part = _held_by_trace(Tangent(equations, linear), driving(equations, linear))
    return (
        ""
        if part is None
        else "the structure is a mechanism once {} is {}".format(*equations.problem.part(part))
    )


def sways(equations: Equations, state: Configuration) -> bool:
    """Whether only that trace resists some motion, though the load may not drive it."""
    if not state.slack.any():
        return False
    forces = np.zeros(equations.size)
    forces[equations.free] = np.random.default_rng(0).standard_normal(len(equations.free))
    return (
        _held_by_trace(Tangent(equations, equations.linearise(state)), forces * equations.motion_scale)
        is not None
    )


def _held_by_trace(tangent: Tangent, loads: Floats) -> int | None:
    """The slack part whose trace takes most work from these loads, if the traces take over half."""
    equations, change = tangent.equations, tangent.estimate(loads[:, None])[:, 0]
    parts, _, play, _ = equations.one_way
    traces = np.zeros(equations.size)
    for group in equations.all_groups:
        traces[group.dofs[:, group.shared :]] = group.regularisation
    shares = traces[play] * change[play] ** 2
    return int(parts[shares.argmax()]) if shares.sum() > abs(loads @ change) / 2 else None


def first_corner(step: Step) -> Point | None:
    """The first point of a step at which a bar goes slack or taut."""
    members, dofs, sign = margins(step.equations, step.start.state.slack)
    corner = None
    for _ in range(len(members) + 1):
        ends = [step.start.state.values, step.start.direction, step.end.state.values, step.end.direction]
        cubics = (sign * np.array(ends)[:, dofs]).T @ HERMITE
        values, least = cubics @ np.vander(SHARES, 4).T, zero(step.equations, step.end.state.values, dofs)
        if not (wrong := values < -least[:, None]).any():
            return corner
        column = int(wrong.any(0).argmax())
        rows = np.flatnonzero(wrong[:, column])
        if (at_once := values[rows, :column].max(1, initial=0) <= least[rows]).any():
            bars = among(step.start.state, members[rows[at_once]])
            raise StepFailure("it cannot be decided which bars are slack", wrong_way=bars)
        before, after = values[rows, column - 1], values[rows, column]
        shares = SHARES[column - 1] + SHARES[1] * before / (before - after)
        corner = step.point(max(float(shares.min()), 0.0), TIGHT, at_value(dofs[rows[shares.argmin()]], 0.0))
        share = step.normal @ step.equations.difference(corner.state, step.start.state)
        if not 0 < share < 1:
            break
        step = Step(step.start, corner, step.weights)
    raise StepFailure("the point at which a bar goes slack cannot be found")
