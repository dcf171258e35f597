"""Lateral-torsional buckling of beams and arcs.

Sources: Timoshenko and Gere (1961), chapters 6 and 7; Vlasov (1961); Trahair (1993). `EI` is the stiffness
in sideways bending and `ECw` the warping stiffness. Deflection before buckling is neglected. A fork stops
twist and sideways movement, and leaves warping free. A load keeps its direction, and acts `height` above
the shear centre. `beta` is Wagner's constant, positive when the top flange is the larger.
"""

import numpy as np
from numpy.typing import ArrayLike

from analytic._ranges import Floats, between, finite, non_negative, one_of, positive
from analytic._roots import root

__all__ = [
    "arc_moment",
    "cantilever_load",
    "cantilever_load_rule",
    "cantilever_moment",
    "central_load",
    "uniform_load",
    "uniform_moment",
]


def _half_wave(EI: ArrayLike, GJ: ArrayLike, length: ArrayLike, ECw: ArrayLike) -> tuple[Floats, Floats]:
    """The Euler load, and the torsional stiffness with warping, of one half sine wave."""
    wave = (np.pi / positive("length", length)) ** 2
    return positive("EI", EI) * wave, positive("GJ", GJ) + non_negative("ECw", ECw) * wave


def uniform_moment(
    EI: ArrayLike, GJ: ArrayLike, length: ArrayLike, ECw: ArrayLike = 0, beta: ArrayLike = 0
) -> Floats:
    """The uniform sagging moment that buckles a beam between forks.

    It solves M^2 = P (GJ + pi^2 ECw/L^2 + M beta), with P = pi^2 EI/L^2.
    """
    euler, torsion = _half_wave(EI, GJ, length, ECw)
    wagner = euler * finite("beta", beta) / 2
    return wagner + np.sqrt(wagner**2 + euler * torsion)


def arc_moment(
    EI: ArrayLike,
    GJ: ArrayLike,
    radius: ArrayLike,
    angle: ArrayLike,
    ECw: ArrayLike = 0,
    sense: str = "closing",
) -> Floats:
    """The size of the end moments, "closing" or "opening", that buckle an arc between forks out of its plane.

    With C = GJ + pi^2 ECw/L^2, (M - EI/R)(M - C/R) = pi^2 EI C/L^2, and the opening moment is the negative
    root. It vanishes for a half circle, which can turn about its chord.
    """
    radius = positive("radius", radius)
    euler, torsion = _half_wave(EI, GJ, radius * between("angle", angle, 0, np.pi, "()"), ECw)
    bending, twisting = positive("EI", EI) / radius, torsion / radius
    closing: Floats = (bending + twisting) / 2 + np.sqrt((bending - twisting) ** 2 / 4 + euler * torsion)
    if one_of("sense", sense, ("closing", "opening")) == "closing":
        return closing
    return (euler * torsion - bending * twisting) / closing


def cantilever_moment(EI: ArrayLike, GJ: ArrayLike, length: ArrayLike) -> Floats:
    """A semi-tangential moment at the tip of a cantilever with no warping stiffness: pi sqrt(EI GJ)/L.

    A couple of two forces on a lever (a quasi-tangential moment) buckles it at half this (Argyris, 1979).
    """
    euler, torsion = _half_wave(EI, GJ, length, 0)
    return np.sqrt(euler * torsion)


def _scales(EI: ArrayLike, GJ: ArrayLike, length: ArrayLike, height: ArrayLike) -> tuple[Floats, Floats]:
    """The unit of load sqrt(EI GJ)/L^2, and the height as (height/L) sqrt(EI/GJ)."""
    EI, GJ, length = positive("EI", EI), positive("GJ", GJ), positive("length", length)
    return np.sqrt(EI * GJ) / length**2, finite("height", height) / length * np.sqrt(EI / GJ)


def _series(lower: float, k: float) -> float:
    """The solutions of twist'' + (k x)^2 twist = 0 are Bessel functions, which are these series at x = 1.

    For `lower` 3/4 it is the even solution; for 5/4 the odd one, and for 1/4 the odd one's slope.
    """
    from scipy.special import hyp0f1

    return float(hyp0f1(lower, -(k**2) / 16))


def cantilever_load(EI: ArrayLike, GJ: ArrayLike, length: ArrayLike, height: ArrayLike = 0) -> Floats:
    """The tip load on a cantilever with no warping stiffness (Prandtl, 1899).

    At the centroid it is 4.012599 sqrt(EI GJ)/L^2, twice the first zero of the Bessel function of order -1/4.
    """
    unit, lever = _scales(EI, GJ, length, height)
    # The bracket ends at the load for a tip that cannot twist.
    return unit * root(lambda k, e: _series(0.75, k) - k * e * _series(1.25, k), 0, 5.5618, lever)


def cantilever_load_rule(EI: ArrayLike, GJ: ArrayLike, length: ArrayLike, height: ArrayLike = 0) -> Floats:
    """Timoshenko's rule for a small height: 4.013 sqrt(EI GJ)/L^2 (1 - (height/L) sqrt(EI/GJ))."""
    unit, lever = _scales(EI, GJ, length, height)
    return 4.013 * unit * (1 - between("(height/length) sqrt(EI/GJ)", lever, -1, 1, "()"))


def central_load(EI: ArrayLike, GJ: ArrayLike, length: ArrayLike, height: ArrayLike = 0) -> Floats:
    """The load at mid-span of a beam between forks, with no warping stiffness (Prandtl, 1899).

    At the centroid it is 16.94 sqrt(EI GJ)/L^2.
    """
    unit, lever = _scales(EI, GJ, length, height)
    return 8 * unit * root(lambda k, e: _series(0.25, k) - 2 * k * e * _series(1.25, k), 0, 5.5618, lever)


def uniform_load(
    EI: float, GJ: float, length: float, ECw: float, height: float = 0.0, beta: float = 0.0
) -> float:
    """The load per length on a thin-walled beam between forks. At the shear centre of a narrow rectangle it
    tends to 28.3 sqrt(EI GJ)/L^3.

    The twist is a sine series that makes the integral of ECw twist''^2 + (GJ + M beta) twist'^2
    - (M^2/EI + q height) twist^2 stationary. The series is doubled until the load settles to 1e-9.
    """
    unit, lever = map(float, _scales(EI, GJ, length, height))
    warping = float(positive("ECw", ECw)) / (GJ * length**2)
    wagner = float(finite("beta", beta)) / length * (EI / GJ) ** 0.5
    previous = 0.0
    for terms in (12, 24, 48, 96, 192, 384):
        points, weights = np.polynomial.legendre.leggauss(2 * terms + 20)
        x, waves = (1 + points) / 2, np.pi * np.arange(1, terms + 1)[:, None]
        moment, norm = x * (1 - x) / 2, np.sqrt(weights / (waves**2 + warping * waves**4))
        twist, rate = norm * np.sin(waves * x), norm * waves * np.cos(waves * x)
        # The strain energy is now the identity, and 1/q solves a quadratic eigenproblem, here made symmetric.
        linear = lever * twist @ twist.T - wagner * (rate * moment) @ rate.T
        factor = np.linalg.qr((twist * moment).T).R
        load = 1 / np.linalg.eigvalsh(np.block([[linear, factor.T], [factor, 0 * factor]]))[-1]
        if abs(load - previous) <= 1e-9 * load:
            return float(load * unit / length)
        previous = load
    raise ValueError(f"ECw must be larger for the series to converge, not {ECw:g}")
