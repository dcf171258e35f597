"""Solve a linear system to round-off, with a factor that may itself be poor."""

from __future__ import annotations

import numpy as np

from fem.arrays import Floats
from fem.assembly import Matrix
from fem.errors import SolveError
from fem.factorisation import Factor

LOST = (
    "the answer is lost in round-off: the structure is all but a mechanism, at its critical load or at "
    "resonance, or its stiffnesses are too far apart (use rigid members, or axial = false, for stiff parts)"
)


def settle(
    matrix: Matrix, factor: Factor, coordinates: Floats, on_unknowns: Floats, on_elements: Floats
) -> tuple[Floats, Floats, Floats]:
    """Correct `coordinates` until they balance the loads. Returns the unknowns, them, and the last step.

    The coordinates are summed apart from the unknowns. A stiff member's strain may be lost in the rounding
    of its nodes' motions, but here it is kept, and the forces balance whatever the contrast.
    """
    system, total = matrix.system, np.zeros_like(on_unknowns)
    earlier: list[tuple[Floats, Floats]] = []
    works: list[float] = []
    for _ in range(80):
        forces = matrix.forces(coordinates)
        residual = on_unknowns + system.scatter(on_elements - forces)
        step = factor.solve(residual)
        works.append(abs(float(np.vdot(step, residual))))
        stored = max(float(abs(forces * coordinates).sum()), 1e-30 * works[0])
        small = works[-1] <= 1e-18 * stored
        if len(works) > 2 and not small:
            # Loads that move nothing, like pressure on a ring, leave only their own rounding to correct.
            sizes = abs(on_unknowns) + system.scatter_sizes(abs(on_elements) + abs(forces))
            rounding = 1e-14 * sizes * np.random.default_rng(0).standard_normal(sizes.shape)
            small = works[-1] <= abs(float(np.vdot(rounding, factor.solve(rounding))))
        if len(works) > 2 and not small:
            # A factor spoilt by round-off converges slowly or not at all; conjugate directions mend that.
            for direction, reaction in earlier:
                step -= direction * np.vdot(reaction, step)
            reaction = matrix @ step
            if (energy := float(np.vdot(reaction, step))) > 0:
                earlier.append((step, reaction / energy))
                step = step * (np.vdot(step, residual) / energy)
        total, coordinates = total + step, coordinates + system.gather(step)
        stalled = small and len(works) > 2 and works[-1] > works[-2] / 4
        if stalled or works[-1] <= 1e-29 * stored:
            return total, coordinates, step
    raise SolveError(LOST)
