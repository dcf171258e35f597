"""Sideways buckling of a right-angle frame that is clamped at one end and loaded in its plane at the other.

Source of the problem: Argyris and others (1979). The solution integrates Kirchhoff's equations, linearised
about the undeflected frame, along each leg as a power series.
"""

import numpy as np

from analytic._ranges import Floats, finite, non_negative, positive
from analytic._scanning import scanned_root

__all__ = ["tip_load"]


def tip_load(
    EI: float, GJ: float, first: float, second: float, direction: float = 0.0, polar_radius: float = 0.0
) -> float:
    """The force at the tip, at the angle `direction` from x, that buckles the frame out of the plane xy.

    The `first` leg runs from the clamp along x, and the `second` from the corner along -y. `EI` is for
    bending out of the plane, and there is no warping stiffness. An axial force N adds N polar_radius^2 to
    GJ (Wagner's term); 0 leaves that out.
    """
    size = float(positive("first", first) + positive("second", second))
    weaker = float(min(positive("EI", EI), positive("GJ", GJ)))
    wagner = float(non_negative("polar_radius", polar_radius) / size) ** 2
    cos, sin = float(np.cos(finite("direction", direction))), float(np.sin(direction))
    # Each leg: the force along and across it, its length, and the moment at its start, for a unit force.
    a, b = first / size, second / size
    legs = ((cos, sin, a, a * sin + b * cos), (-sin, cos, b, b * cos))
    corner = np.kron(np.eye(2), [[0, -1], [1, 0]])

    def tip_moments(load: float) -> float:
        state: Floats = np.eye(4)[:, 2:]  # the clamp has no rotation, and any moment
        for along, across, length, moment in legs:
            stiffness = GJ / weaker + load * along * wagner, EI / weaker
            state = corner @ _transfer(load * along, load * across, load * moment, length, *stiffness) @ state
        return float(np.linalg.det(state[2:]))

    # The trials start below any possible root. They close in on the load at which a compressed leg has no
    # torsional stiffness left.
    trials = 1 / (1 / np.geomspace(0.9, 1e5, 500) + max(-cos, sin, 0) * wagner * weaker / GJ)
    return scanned_root(tip_moments, trials) * weaker / size**2


def _transfer(N: float, V: float, M: float, length: float, GJ: float, EI: float) -> Floats:
    """Carry the rotations about a leg and across it, and the changes of those two moments, along the leg.

    The bending moment falls from M at the rate V, so the equations are y' = (constant + s rate) y.
    """
    coupling = np.zeros((4, 4))
    coupling[0, 1], coupling[1, 0] = -1 / GJ, 1 / EI
    constant, rate = M * coupling, -V * coupling
    constant[0, 2], constant[1, 3], constant[2, 1], constant[3, 1] = 1 / GJ, 1 / EI, -V, N
    total, term, before = np.eye(4), np.eye(4), np.zeros((4, 4))
    for power in range(1, 200):
        term, before = length * (constant @ term + length * rate @ before) / power, term
        total = total + term
        if np.abs(term).max() + np.abs(before).max() < 1e-16:
            break
    if not np.abs(term).max() < 1e-16 or np.abs(total).max() > 1e7:
        raise ValueError("the frame's proportions are beyond the range of this series")
    return total
