"""Which segments are too coarse for a state or a mode."""

from __future__ import annotations

import numpy as np

from fem.arrays import Floats
from fem.assembly.mesh import wave_reach
from fem.element.quadrature import gauss
from fem.rod.assembly import Equations
from fem.rod.element import DeformedRods
from fem.rod.mesh import FEW_SEGMENTS, RodMesh

# The axes are to be smoother than the strains by this much, since their error is not squared in the energy.
AXES_MARGIN = 1e-2
# The highest degrees of the strains may hold this amplitude times the root of the tolerance, and no more than
# the second number. The error of a load factor goes as its square.
TAIL, COARSEST = 0.03, 1e-4
FINEST_TOL = 1e-13
# The amplitude that they may hold on the way along a path, unless the root of the tolerance is more.
ON_THE_WAY = 3e-3
# The axes need then be no smoother than this.
AXES_ON_THE_WAY = 3e-4
# Motions of fewer radians than this are too near round-off to steer by.
LEAST_MOTION = 1e-5


def tracing_limit(mesh: RodMesh, tol: float) -> float:
    """A large mesh need only keep to the path, since every value is solved again before it is reported."""
    return tail_limit(tol) if (mesh.degree > 0).sum() <= FEW_SEGMENTS else max(ON_THE_WAY, tol**0.5)


def tail_limit(tol: float) -> float:
    return min(TAIL * float(np.sqrt(max(tol, FINEST_TOL))), COARSEST)


def coarse_for(equations: Equations, values: Floats, limit: float) -> Floats:
    """How coarse each segment is: the amplitude of its two highest degrees, over what `limit` allows them."""
    energy = equations.energy_scale * values**2
    tails = np.zeros(len(equations.mesh.member))
    for group in equations.groups:
        tails[group.rods.rows] = energy[group.strain_dofs[:, group.rods.basis.tail]].sum(1)
    whole = max(energy.sum(), equations.problem.softest * LEAST_MOTION**2)
    return np.asarray(np.sqrt(tails / whole * np.sqrt(len(tails))) / limit)


def coarse_for_shape(equations: Equations, deformed: list[DeformedRods], limit: float) -> Floats:
    """The same for segments that turn too far for their stations, or that could hide a buckling mode."""
    coarse = np.zeros(len(equations.mesh.member))
    smoothness = max(AXES_MARGIN * limit, AXES_ON_THE_WAY if limit >= ON_THE_WAY else 0)
    for each in deformed:
        rods, basis = each.rods, each.rods.basis
        if not rods.type.bends:
            continue
        axes = each.axes[:, basis.rod].reshape(len(rods.rows), basis.count, 9)
        coarse[rods.rows] = abs(gauss(basis.count)[2][-2:] @ axes).max((1, 2)) / smoothness
        if not rods.type.truss:
            # Polynomials resolve shorter waves near their ends, as their Gauss points crowd there.
            phase = (_wavenumbers(each) * np.sqrt(basis.at * (1 - basis.at))).max(1) * rods.length
            hidden = (phase / wave_reach(limit**2)[rods.type.degree + 1]) ** (rods.type.degree + 1)
            coarse[rods.rows] = np.maximum(coarse[rods.rows], hidden)
    return coarse


def _wavenumbers(deformed: DeformedRods) -> Floats:
    """The radians per length of the shortest wave in which the forces at each station could buckle a beam."""
    rods, section = deformed.rods, deformed.rods.properties
    N, _, _, T, My, Mz = np.moveaxis(deformed.section_forces(), -1, 0)
    weakest = rods.bending[:, None]
    squares = -N / weakest
    if rods.twists:
        torsion = section.G * section.J + section.E * section.Cw * (np.pi / rods.length[:, None]) ** 2
        # A moment with twist bends the beam about the other axis.
        lateral = (My**2 * section.Iy + Mz**2 * section.Iz + 2 * abs(My * Mz * section.Iyz)) / (
            section.E * (section.Iy * section.Iz - section.Iyz**2)
        )
        squares += (T / weakest) ** 2 + lateral / torsion
    return np.asarray(np.sqrt(np.maximum(squares, 0)))
