"""Which segments are too coarse for a state or a mode."""

from __future__ import annotations

import numpy as np

from fem.arrays import Flags, Floats
from fem.element.quadrature import gauss
from fem.rod.assembly import Equations
from fem.rod.element import DeformedRods

# A segment holds a buckling wave of this many radians for each degree, closely enough to notice its mode.
PHASE = 0.7
# The axes are to be smoother than the strains by this much, since their error is not squared in the energy.
AXES_MARGIN = 1e-2
# The highest degrees of the strains may hold this amplitude times the root of the tolerance, and no more than
# the second number. The error of a load factor goes as its square.
TAIL, COARSEST = 0.03, 1e-4
FINEST_TOL = 1e-13
# Motions of fewer radians than this are too near round-off to steer by.
LEAST_MOTION = 1e-5


def tail_limit(tol: float) -> float:
    return min(TAIL * float(np.sqrt(max(tol, FINEST_TOL))), COARSEST)


def coarse_for(equations: Equations, values: Floats, limit: float) -> Flags:
    """The segments whose two highest degrees hold too much of the strain. `limit` is a relative amplitude."""
    energy = equations.energy_scale * values**2
    tails = np.zeros(len(equations.mesh.member))
    for group in equations.groups:
        tails[group.rods.rows] = energy[group.strain_dofs[:, group.rods.basis.tail]].sum(1)
    allowed = limit**2 * max(energy.sum(), equations.problem.softest * LEAST_MOTION**2)
    return np.asarray(tails > allowed / np.sqrt(max(len(tails), 1)))


def coarse_for_shape(equations: Equations, deformed: list[DeformedRods], limit: float) -> Flags:
    """The segments that turn too far for their stations, or that could hide a buckling mode."""
    marked = np.zeros(len(equations.mesh.member), dtype=bool)
    for each in deformed:
        rods, basis = each.rods, each.rods.basis
        if not rods.type.bends:
            continue
        axes = each.axes[:, basis.rod].reshape(len(rods.rows), basis.count, 9)
        marked[rods.rows] = abs(gauss(basis.count)[2][-2:] @ axes).max((1, 2)) > AXES_MARGIN * limit
        if not rods.type.truss:
            forces, bending = each.section_forces(), equations.problem.bending[rods.members, None]
            waves = np.maximum(-forces[..., 0], 0) / bending
            if rods.twists:
                torsion = rods.properties.G * rods.properties.J
                torsion = (
                    torsion + rods.properties.E * rods.properties.Cw * (np.pi / rods.length[:, None]) ** 2
                )
                waves += (forces[..., 3] / bending) ** 2 + (forces[..., 4:] ** 2).sum(2) / (bending * torsion)
            marked[rods.rows] |= np.sqrt(waves.max(1)) * rods.length > PHASE * rods.type.degree
    return marked
