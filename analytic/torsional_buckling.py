"""Struts that buckle by twisting, and shafts that buckle under torque.

Sources: Timoshenko and Gere (1961), chapter 5; Greenhill (1883); Ziegler (1968). A strut lies between forks,
which stop twist and deflection and leave warping free. y and z are principal axes through the centroid.
"""

import numpy as np
from numpy.typing import ArrayLike

from analytic._ranges import Floats, finite, non_negative, one_of, positive
from analytic.euler_columns import length_factor

__all__ = ["flexural_torsional_load", "shaft_torque", "torsional_load"]


def torsional_load(GJ: ArrayLike, ECw: ArrayLike, length: ArrayLike, polar_radius: ArrayLike) -> Floats:
    """(GJ + pi^2 ECw/L^2)/r^2 (Wagner, 1929), with r^2 = Ip/A and the shear centre at the centroid."""
    stiffness = positive("GJ", GJ) + non_negative("ECw", ECw) * (np.pi / positive("length", length)) ** 2
    return stiffness / positive("polar_radius", polar_radius) ** 2


def flexural_torsional_load(
    EIy: float,
    EIz: float,
    GJ: float,
    ECw: float,
    length: float,
    polar_radius: float,
    *,
    ys: float = 0.0,
    zs: float = 0.0,
    ey: float = 0.0,
    ez: float = 0.0,
    beta_y: float = 0.0,
    beta_z: float = 0.0,
) -> float:
    """The lowest positive root of the cubic for a thrust at (ey, ez), with the shear centre at (ys, zs):

    (Pz - P)(Py - P)(C - P r^2) = P^2 ((Py - P)(ez - zs)^2 + (Pz - P)(ey - ys)^2).

    Py and Pz are the Euler loads about y and z, C = GJ + pi^2 ECw/L^2, and r^2 = polar_radius^2 + ys^2 +
    zs^2 + ey beta_z + ez beta_y. `polar_radius` is about the centroid. `beta_z` is the integral of
    y (y^2 + z^2) over Iz, less 2 ys; `beta_y` likewise.
    """
    for name, value in {"ys": ys, "zs": zs, "ey": ey, "ez": ez, "beta_y": beta_y, "beta_z": beta_z}.items():
        finite(name, value)
    torsion = torsional_load(GJ, ECw, length, polar_radius) * polar_radius**2
    wave = (np.pi / length) ** 2
    scale = np.array([positive("EIz", EIz) * wave, positive("EIy", EIy) * wave, torsion]) ** -0.5
    wagner = polar_radius**2 + ys**2 + zs**2 + ey * beta_z + ez * beta_y
    work = np.array([[1, 0, zs - ez], [0, 1, ey - ys], [zs - ez, ey - ys, wagner]])
    return float(1 / np.linalg.eigvalsh(work * np.outer(scale, scale))[-1])


def shaft_torque(EI: ArrayLike, length: ArrayLike, ends: str = "fixed-fixed") -> Floats:
    """The torque that buckles a shaft with equal bending stiffnesses into a helix.

    "fixed-fixed": 2.860593 pi EI/L, from tan u = u with u = T L/(2 EI). "fixed-free", under a
    semi-tangential torque: pi EI/L.
    """
    clamped = one_of("ends", ends, ("fixed-fixed", "fixed-free")) == "fixed-fixed"
    factor = 2 / length_factor("fixed-pinned") if clamped else 1.0  # that column also has tan u = u
    return factor * np.pi * positive("EI", EI) / positive("length", length)
