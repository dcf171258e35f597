"""Buckling in their plane of thin rings and circular arches that do not stretch, under uniform radial load.

Source: Timoshenko and Gere (1961), chapter 7. Each function returns a load per length of arc.
"""

import numpy as np
from numpy.typing import ArrayLike

from analytic._ranges import Floats, between, one_of, positive
from analytic._roots import root

__all__ = ["arch_pressure", "ring_pressure"]


def ring_pressure(EI: ArrayLike, radius: ArrayLike, load: str = "normal") -> Floats:
    """3 EI/r^3 if the load stays "normal" to the ring (Levy, 1884); 4 EI/r^3 if its direction is "fixed".

    A load of fixed direction would also spin a free ring. The value 4 needs supports that prevent this and
    leave the oval mode free.
    """
    factor = 3 if one_of("load", load, ("normal", "fixed")) == "normal" else 4
    return factor * positive("EI", EI) / positive("radius", radius) ** 3


def arch_pressure(EI: ArrayLike, radius: ArrayLike, half_angle: ArrayLike, ends: str = "pinned") -> Floats:
    """(k^2 - 1) EI/r^3, for a pressure that stays normal to an arch of half-angle a.

    With "pinned" ends k = pi/a (Hurlbrink, 1908). With "fixed" ends k tan a = tan k a (Nicolai, 1918).
    """
    a = between("half_angle", half_angle, 0, np.pi, "()")
    phase = np.full_like(a, np.pi)
    if one_of("ends", ends, ("pinned", "fixed")) == "fixed":
        phase = root(lambda u, a: u * np.sin(a) * np.cos(u) - a * np.cos(a) * np.sin(u), np.pi, 2 * np.pi, a)
    pressure: Floats = (np.square(phase / a) - 1) * positive("EI", EI) / positive("radius", radius) ** 3
    return pressure
