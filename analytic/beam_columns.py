"""A pinned, uniform beam-column under a centre load, a uniform load and an eccentric axial force.

Source: column exercises 15-6 to 15-9, with k = sqrt(P/EI) and u = k l/2. Deflections are small and
elastic, so the three causes add at a given axial force. `compression` is P, below Euler's load; zero
gives the ordinary beam and a negative value a tie. `at` is a fraction of the length. Deflection is
positive along the lateral loads. A positive eccentricity, equal at both ends, bends a strut the same
way, and a positive moment goes with that curvature.
"""

import numpy as np
from numpy.typing import ArrayLike

from analytic._ranges import Floats, between, finite, positive, require
from analytic._stumpff import stumpff

__all__ = ["deflection", "moment"]

_TAUT = -4.0  # below this u^2 the exponential forms no longer cancel


def _unit_curves(x: Floats, z: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """Moment and deflection under a uniform load, then under a centre load of 2, with l/2 = EI = w = 1.

    `x` is the distance from mid-span and `z` is u^2. The printed forms subtract nearly equal terms as
    P tends to zero, and overflow in a taut tie; these do neither.
    """
    s, parabola = 1 - x, (1 - x**2) / 2
    near = np.maximum(z, _TAUT)
    cosine, versine = stumpff(0, near), stumpff(2, near)
    series = (
        (versine - x**2 * stumpff(2, near * x**2)) / cosine,
        (parabola * versine - stumpff(4, near) + x**4 * stumpff(4, near * x**2)) / cosine,
        s * stumpff(1, near * s**2) / cosine,
        s * (versine - s**2 * stumpff(3, near * s**2)) / cosine,
    )
    v = np.sqrt(-np.minimum(z, _TAUT))
    scale = 1 + np.exp(-2 * v)
    uniform = np.expm1(-v * s) * np.expm1(-v * (1 + x)) / (scale * v**2)
    centre = -np.exp(-v * x) * np.expm1(-2 * v * s) / (scale * v)
    taut = (uniform, (parabola - uniform) / v**2, centre, (s - centre) / v**2)
    first, second, third, fourth = np.where(z < _TAUT, taut, series)
    return first, second, third, fourth


def _response(
    at: ArrayLike,
    EI: ArrayLike,
    length: ArrayLike,
    compression: ArrayLike,
    centre_load: ArrayLike,
    uniform_load: ArrayLike,
    eccentricity: ArrayLike,
) -> tuple[Floats, Floats]:
    """Deflection and moment."""
    stiffness, half, force = (
        positive("EI", EI),
        positive("length", length) / 2,
        finite("compression", compression),
    )
    z = force * half**2 / stiffness
    require("compression", force, z < (np.pi / 2) ** 2, "below Euler's load pi^2 EI/length^2")
    x, z = np.broadcast_arrays(np.abs(2 * between("at", at, 0, 1) - 1), z)
    uniform_moment, uniform_sag, centre_moment, centre_sag = _unit_curves(x, z)
    centre = finite("centre_load", centre_load) * half / 2
    uniform = finite("uniform_load", uniform_load) * half**2
    end = finite("eccentricity", eccentricity) * force
    sag = (centre * centre_sag + uniform * uniform_sag + end * uniform_moment) * half**2 / stiffness
    return sag, centre * centre_moment + uniform * uniform_moment + end * (1 + z * uniform_moment)


def deflection(
    at: ArrayLike,
    EI: ArrayLike,
    length: ArrayLike,
    compression: ArrayLike,
    *,
    centre_load: ArrayLike = 0,
    uniform_load: ArrayLike = 0,
    eccentricity: ArrayLike = 0,
) -> Floats:
    """The curves 15-D', 15-K', 15-Q' and 15-Y'. At mid-span (15-G, 15-N, 15-T, 15-b):

    (Q/(4P)) (2 tan(u)/k - l) + (w/(P k^2) + e)(sec u - 1) - w l^2/(8P).
    """
    return _response(at, EI, length, compression, centre_load, uniform_load, eccentricity)[0]


def moment(
    at: ArrayLike,
    EI: ArrayLike,
    length: ArrayLike,
    compression: ArrayLike,
    *,
    centre_load: ArrayLike = 0,
    uniform_load: ArrayLike = 0,
    eccentricity: ArrayLike = 0,
) -> Floats:
    """The bending moment (15-O and 15-U, with the opposite sign). At mid-span:

    Q tan(u)/(2k) + (w/k^2)(sec u - 1) + P e sec u.
    """
    return _response(at, EI, length, compression, centre_load, uniform_load, eccentricity)[1]
