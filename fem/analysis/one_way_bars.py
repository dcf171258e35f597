"""First-order statics with pretensioned bars, and with bars that take only tension or only compression.

A pretension is a free strain, like that of a change of temperature. So is the slack of a bar that carries
nothing. What is left is to find which bars are slack, and by how much.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from fem.arrays import Flags
from fem.assembly.loading import Loading
from fem.assembly.structure import Structure
from fem.errors import MechanismError, ModelError, SolveError
from fem.model.model import Model
from fem.results.results import StaticResult
from fem.rod.cables import Ties
from fem.rod.scope import refuse_unstretchable_ties
from fem.solvers.complementarity import find_slack

# While the slack bars are sought they keep this share of their stiffness, so that no guess is a mechanism.
SOFT = 1e-7
# Each round removes all but about that share of the force that is left in them.
ROUNDS = 6
# A strain or a force that is less than this share of the largest is zero.
ZERO = 1e-12


def static_with_ties(
    model: Model, factors: dict[str, float], solve: Callable[[Loading, bool], StaticResult]
) -> StaticResult:
    """`solve` is the linear analysis. Its last argument says whether the user gets that result."""
    for name, member in model.members.items():
        if member.detail.kind == "cable":
            raise ModelError(f"member {name!r} is a cable, which only a nonlinear analysis can describe")
    refuse_unstretchable_ties(model)
    drawn = Structure(model, linear=False)
    ties = Ties(drawn, np.zeros(drawn.n_members, dtype=bool))
    free = Loading(drawn, factors).free_strain[:, 0] + ties.free_strain
    rows = np.flatnonzero(ties.sign)
    sign = ties.sign[rows]
    tangents = drawn.lines[rows].axes(np.zeros((len(rows), 1)))[:, 0, 0]
    play, strain = np.zeros((2, len(rows)))

    def solved(slack: Flags, final: bool) -> StaticResult:
        structure = Structure(model, linear=False)
        loading = Loading(structure, factors)
        loading.free_strain[:, 0] = free
        loading.free_strain[rows, 0] += play * slack
        if not final:
            structure.softening[rows[slack]] = SOFT
        return solve(loading, final)

    def wrong(slack: Flags) -> Flags:
        moved = np.array(list(solved(slack, False).displacements.values()))[drawn.ends[rows], :3]
        strain[:] = ((moved[:, 1] - moved[:, 0]) * tangents).sum(1) / drawn.lines.length[rows] - free[rows]
        zero = ZERO * abs(moved).max() / drawn.lines.length[rows]
        return np.asarray(np.where(slack, sign, -sign) * strain > zero)

    slack = ties.slack[rows]
    for _ in range(ROUNDS):
        if (found := find_slack(wrong, slack) if len(rows) else slack) is None:
            raise SolveError("it cannot be decided which of the one-way bars are slack")
        slack, left = found, abs(strain * found - play)
        play = strain * slack
        if left.max(initial=0) <= ZERO / SOFT * abs(play).max(initial=0):
            return solved(slack, True)
    raise MechanismError(
        f"the structure is a mechanism once member {drawn.member_names[rows[left.argmax()]]!r} goes slack: "
        "the members that are left cannot carry the load"
    )
