"""Effective lengths of elastic struts that other members help: design rules and exact values.

Sources: Bleich, chapter 8, section 27; column exercise 15-10. Each function returns a factor K on the
strut's whole length l, which buckles at pi^2 EI/(K l)^2. Members are uniform and do not stretch.
Bleich gives the two rules only; the exact values beside them follow from the beam-column equation.
"""

import numpy as np
from numpy.typing import ArrayLike

from analytic._ranges import Floats, between, non_negative, one_of, positive
from analytic._roots import root
from analytic._stumpff import stumpff

__all__ = [
    "closed_frame",
    "crossed_strut",
    "crossed_strut_rule",
    "truss_convention",
    "two_force_strut",
    "two_force_strut_rule",
]

_CONVENTIONS = {
    "chord": 1.0,
    "web in plane": 0.8,
    "web out of plane": 1.0,
    "web out of plane, one end framed": 0.75,
    "web out of plane, both ends framed": 0.6,
    "crossed web in plane": 0.5,
}


def two_force_strut_rule(force_ratio: ArrayLike) -> Floats:
    """Bleich's 0.75 + 0.25 S2/S1 for a pinned strut with S1 in one half and S2 in the other.

    S1 is the larger compression, to which the factor refers. S2/S1 runs from -1 (tension) to 1.
    """
    return 0.75 + 0.25 * between("force_ratio", force_ratio, -1, 1)


def two_force_strut(force_ratio: ArrayLike) -> Floats:
    """The exact factor for the strut of `two_force_strut_rule`.

    With u = (l/2) sqrt(S/EI) and f = (1 - u cot u)/u^2 in each half, (u1^2 + u2^2)(f1 + f2) = 4.
    """

    def equation(u: float, ratio: float) -> Floats:
        z = u**2 * np.array([1, ratio])
        sines, flexibilities = stumpff(1, z), stumpff(2, z) - stumpff(3, z)
        return np.asarray(z.sum() * (flexibilities @ sines[::-1]) - 4 * sines.prod())

    # The bracket opens just below pi/2, and closes before the second mode of a uniform force.
    ratio = between("force_ratio", force_ratio, -1, 1)
    return np.pi / 2 / root(equation, 1.5, np.where(ratio > 0, 2.5, np.pi), ratio)


def crossed_strut_rule(tie_ratio: ArrayLike) -> Floats:
    """Bleich's sqrt(1 - 0.75 r), at least 0.5, for a pinned strut crossed at mid-length by a tie.

    r = (tie force/strut force)(strut length/tie length). The strut buckles out of their plane, and the
    tie has no bending stiffness.
    """
    return np.sqrt(np.maximum(1 - 0.75 * non_negative("tie_ratio", tie_ratio), 0.25))


def crossed_strut(tie_ratio: ArrayLike) -> Floats:
    """The exact factor for the strut of `crossed_strut_rule`: tan(u)/u = 1 - 1/r, with u = pi/(2K).

    From r = 1 up, the tie holds the crossing still and the strut buckles in two half-waves.
    """
    ratio = np.minimum(non_negative("tie_ratio", tie_ratio), 1)
    return np.pi / 2 / root(lambda u, r: r * np.sin(u) + (1 - r) * u * np.cos(u), np.pi / 2, np.pi, ratio)


def closed_frame(stiffness_ratio: ArrayLike, *, braced: bool = False) -> Floats:
    """The factor for the two equally loaded columns of a closed rectangular frame, in its plane.

    `stiffness_ratio` is g = (I/l of a beam)/(I/l of a column), and u = pi/(2K). A frame that is free
    to sway has u tan u = 3 g. Exercise 15-10 gives tan u = -u/g (eq 15-j), which holds only if `braced`.
    """
    ratio = positive("stiffness_ratio", stiffness_ratio, infinite=True)
    if braced:
        return np.pi / 2 / root(lambda u, g: u - np.pi / 2 - np.arctan2(g, u), np.pi / 2, np.pi, ratio)
    return np.pi / 2 / root(lambda u, g: u - np.arctan2(3 * g, u), 0, np.pi / 2, ratio)


def truss_convention(member: str) -> float:
    """Bleich's conventional factor for a member of a riveted bridge truss; a design choice, not a result.

    `member` is "chord", "web in plane", "crossed web in plane", "web out of plane", or the last followed
    by ", one end framed" or ", both ends framed" where the member is fixed to cross girders.
    """
    return _CONVENTIONS[one_of("member", member, _CONVENTIONS)]
