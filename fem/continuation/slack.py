"""Bars that take only tension or only compression.

While no bar changes between taut and slack, the path is smooth. Where one does, the path has a corner.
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
    """The one-way bars, and for each an unknown and a sign whose product must not fall below zero.

    That is the elastic strain of a taut bar, and the slack of a slack one.
    """
    groups = [group for group in equations.groups if group.rods.type.one_way]
    if not groups:
        return np.zeros(0, dtype=int), np.zeros(0, dtype=int), np.zeros(0)
    members = np.concatenate([group.rods.members for group in groups])
    strain, play = np.concatenate([group.strain_dofs[:, [0, -1]] for group in groups]).T
    sign = equations.problem.ties.sign[members]
    return members, np.where(slack[members], play, strain), np.where(slack[members], -sign, sign)


def touching(equations: Equations, state: Configuration) -> Flags:
    """The members that are just between taut and slack."""
    members, dofs, _ = margins(equations, state.slack)
    flags = np.zeros(len(state.slack), dtype=bool)
    flags[members] = abs(state.values[dofs]) <= _zero(equations, state.values)
    return flags


def _zero(equations: Equations, values: Floats) -> float:
    """The size below which a strain is round-off."""
    strains = [abs(values[each.strain_dofs]).max() for each in equations.groups if each.rods.type.one_way]
    return float(TOUCHING * max(strains, default=0.0) + ROUNDING * abs(equations.motion_scale * values).max())


def leaving(equations: Equations, state: Configuration, rising: bool, start: Flags) -> Flags | None:
    """The bars that are slack as the path leaves a corner with the load rising, or falling."""
    undecided = touching(equations, state)

    def wrong(slack: Flags) -> Flags:
        direction = _direction(equations, state._replace(slack=slack))[0]
        members, dofs, sign = margins(equations, slack)
        flags = np.zeros(len(slack), dtype=bool)
        flags[members] = (sign if rising else -sign) * direction[dofs] < -_zero(equations, direction)
        return flags & undecided

    return find_slack(wrong, start)


def _direction(equations: Equations, state: Configuration) -> tuple[Floats, float]:
    """The change for a unit of the load factor, while slack bars keep a trace of stiffness; and the work."""
    linear = equations.linearise(state)
    loads = -driving(equations, linear)
    change = Tangent(equations, linear).estimate(loads[:, None])[:, 0]
    return equations.driven + change, float(abs(loads @ change))


def softest_mode(equations: Equations, state: Configuration) -> Floats:
    """The motion that is least resisted."""
    tangent, scale = Tangent(equations, equations.linearise(state)), equations.motion_scale * equations.active
    return dominant(lambda columns: tangent.estimate(scale[:, None] ** 2 * columns), scale, wanted=1)[1][:, 0]


def collapse(equations: Equations, state: Configuration) -> str:
    """The complaint, if only that trace of stiffness resists the load."""
    if not state.slack.any():
        return ""
    members, dofs, _ = margins(equations, state.slack)
    direction, work = _direction(equations, state)
    shares = np.zeros(equations.size)
    for group in equations.groups:
        shares[group.dofs[:, group.shared :]] = group.regularisation
    if (shares := shares[dofs] * direction[dofs] ** 2).sum() > work / 2:
        name = equations.structure.member_names[members[shares.argmax()]]
        return f"the structure is a mechanism once member {name!r} is slack"
    return ""


def first_corner(step: Step) -> Point | None:
    """The first point of a step at which a bar goes slack or taut."""
    members, dofs, sign = margins(step.equations, step.start.state.slack)
    corner = None
    for _ in range(len(members) + 1):
        ends = [step.start.state.values, step.start.direction, step.end.state.values, step.end.direction]
        cubics = (sign * np.array(ends)[:, dofs]).T @ HERMITE
        values, zero = cubics @ np.vander(SHARES, 4).T, _zero(step.equations, step.end.state.values)
        if not (wrong := values < -zero).any():
            return corner
        column = int(wrong.any(0).argmax())
        rows = np.flatnonzero(wrong[:, column])
        if (at_once := values[rows, :column].max(1, initial=0) <= zero).any():
            bars = np.isin(np.arange(len(step.start.state.slack)), members[rows[at_once]])
            raise StepFailure("it cannot be decided which bars are slack", wrong_way=bars)
        before, after = values[rows, column - 1], values[rows, column]
        shares = SHARES[column - 1] + SHARES[1] * before / (before - after)
        corner = step.point(max(float(shares.min()), 0.0), TIGHT, at_value(dofs[rows[shares.argmin()]], 0.0))
        share = step.normal @ step.equations.difference(corner.state, step.start.state)
        if not 0 < share < 1:
            break
        step = Step(step.start, corner, step.weights)
    raise StepFailure("the point at which a bar goes slack cannot be found")
