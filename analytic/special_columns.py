"""Buckling of columns that are heavy, tapered, bedded on springs or flexible in shear.

Source: Timoshenko and Gere (1961), chapter 2. Loads keep their direction and the material stays elastic.
"""

import numpy as np
from numpy.typing import ArrayLike

from analytic._ranges import Floats, between, non_negative, one_of, positive, whole
from analytic._roots import root

__all__ = ["foundation_load", "self_weight_load", "shear_flexible_load", "tapered_load"]


def self_weight_load(EI: ArrayLike, length: ArrayLike, mode: ArrayLike = 1) -> Floats:
    """The weight per length that buckles an upright cantilever (Greenhill, 1881).

    It is (3 j/2)^2 EI/L^3, with j a zero of the Bessel function of order -1/3: first 7.837347 EI/L^3.
    """
    from scipy.special import jv

    number = whole("mode", mode)
    zero = root(lambda x: jv(-1 / 3, x), (number - 0.75) * np.pi, number * np.pi)
    return (1.5 * zero) ** 2 * positive("EI", EI) / positive("length", length) ** 3


def tapered_load(EI: ArrayLike, length: ArrayLike, ratio: ArrayLike, power: int = 4) -> Floats:
    """A pinned column whose stiffness is `EI` at one end and `ratio` times that at the other (Dinnik, 1932).

    The stiffness is the `power` of a linear function: 1 for a plate of varying width, 2 for a lattice
    mast, 3 for a plate of varying depth, 4 for a cone.
    """
    from scipy.special import jv, yv

    one_of("power", power, (1, 2, 3, 4))
    euler = np.pi**2 * positive("EI", EI) / positive("length", length) ** 2
    # With x from the apex, the ends are at x = 1 and x = reach, and y'' + k^2 y/x^power = 0.
    reach = between("ratio", ratio, 1e-6, 1e6) ** (1 / power)
    uniform = np.abs(reach - 1) < 1e-5
    far = np.where(uniform, 2.0, reach)
    if power == 2:
        k = np.sqrt(0.25 + (np.pi / np.log(far)) ** 2)
    else:
        exponent = 1 - power / 2
        order, stretch = 0.5 / abs(exponent), far**exponent

        def cross_product(z: float, s: float) -> float:
            return float(jv(order, z) * yv(order, s * z) - jv(order, s * z) * yv(order, z))

        half_wave = np.pi / np.abs(stretch - 1)
        k = abs(exponent) * root(cross_product, half_wave / 2, 1.5 * half_wave, stretch)
    # Very near a uniform column the terms cancel, and the stiffness at mid-length is good to 1e-10.
    load: Floats = euler * np.where(uniform, reach ** (power / 2), (k * (far - 1) / np.pi) ** 2)
    return load


def foundation_load(EI: ArrayLike, length: ArrayLike, foundation: ArrayLike) -> Floats:
    """A pinned column on springs of stiffness `foundation` per length.

    The least, over the number n of half waves, of EI (n pi/L)^2 + foundation (L/(n pi))^2.
    """
    EI, foundation = positive("EI", EI), non_negative("foundation", foundation)
    wave = np.pi / positive("length", length)
    fewer = np.maximum(np.floor((foundation / EI) ** 0.25 / wave), 1)
    loads = [EI * (n * wave) ** 2 + foundation / (n * wave) ** 2 for n in (fewer, fewer + 1)]
    least: Floats = np.minimum(*loads)
    return least


def shear_flexible_load(EI: ArrayLike, length: ArrayLike, GAs: ArrayLike, mode: ArrayLike = 1) -> Floats:
    """A pinned column with shear stiffness `GAs`: P_E/(1 + P_E/GAs) (Engesser, 1891).

    The shear force is taken normal to the deflected axis. Haringx's theory of springs takes it in the plane
    of the section, and gives more.
    """
    euler = positive("EI", EI) * (whole("mode", mode) * np.pi / positive("length", length)) ** 2
    return euler / (1 + euler / positive("GAs", GAs, infinite=True))
