"""The load at which a member with no Cw has lost all its torsional stiffness to Wagner's term.

It then twists in waves of every length. No mesh resolves that, and no equilibrium lies beyond it.
"""

from __future__ import annotations

import numpy as np
from numpy.polynomial import legendre

from fem.continuation.arclength import ArcLength, Step
from fem.continuation.critical import Critical
from fem.continuation.newton import TIGHT, at_load, converge
from fem.continuation.point import examine
from fem.continuation.verification import verified
from fem.element.quadrature import gauss
from fem.rod.deflection import SAFETY
from fem.rod.element import DeformedRods

# The path ends where the share of GJ that is left is this many times the tolerance.
LEFT = 0.1
# Below this share, the least is sought between the stations too.
LOW = 0.5
# A path that can go no further has met the limit if less than this share is left.
NEARLY = 1e-3
BEYOND = "no equilibrium lies beyond the load at which a member with no Cw twists"


def reserve(deformed: list[DeformedRods]) -> tuple[float, int]:
    """The least share of GJ that the axial stresses leave a member with no Cw, and that member."""
    least, member = np.inf, 0
    for each in deformed:
        rods, basis = each.rods, each.rods.basis
        if not rods.twists or rods.type.warps:
            continue
        forces = each.section_forces()
        added = each.wagner(forces) + forces[..., 0] * (rods.engesser * rods.swing**2).sum(2)
        shares = (1 + added / (rods.properties.G * rods.properties.J))[:, basis.rod]
        row, value = int(shares.min(1).argmin()), float(shares.min())
        if value < LOW:
            series = shares @ gauss(basis.count)[2].T
            row = int(legendre.legval(np.linspace(-1, 1, 4 * basis.count), series.T).min(1).argmin())
            peaks = legendre.legroots(legendre.legder(series[row])).real.clip(-1, 1)
            value = float(legendre.legval([-1, 1, *peaks], series[row]).min())
        if value < least:
            least, member = value, int(rods.members[row])
    return least, member


def cut_short(step: Step, deformed: list[DeformedRods], tol: float) -> Step | None:
    """The part of a step that ends just before the limit, if it gets there. `deformed` is its end."""
    if reserve(deformed)[0] > LEFT * tol:
        return None
    from scipy.optimize import brentq

    def excess(share: float) -> float:
        state = step.solve(share, TIGHT).state if share else step.start.state
        return reserve(step.equations.deform(state))[0] - LEFT * tol

    if not excess(0) > 0 > excess(1):
        return step if excess(1) <= 0 else None
    return Step(step.start, step.point(brentq(excess, 0, 1, xtol=LEFT**2 * tol), TIGHT), step.weights)


def critical_point(step: Step, arc: ArcLength, tol: float) -> Critical:
    deflection, errors, _ = verified(step.equations, step.end.state, tol, arc.nearest)
    equations, state = deflection.equations, deflection.state
    left, member = reserve(equations.deform(state))
    modes = examine(converge(equations, state, at_load(state.factor), TIGHT)).modes[:, :1]
    equations.problem.notes.append(
        f"at the last critical point, member {deflection.structure.member_names[member]!r} twists with no "
        "warping stiffness to resist it (give its section Cw); waves of every length buckle at this "
        "one factor"
    )
    return Critical(
        "bifurcation", 1, step.end, deflection, modes, errors, SAFETY * abs(left) + errors.relative
    )
