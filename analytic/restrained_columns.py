"""Buckling in their plane of columns that beams restrain: the alignment charts, portals and an L-frame.

Members do not stretch, joints are rigid, and the beams carry no axial force. A `stiffness_ratio` is the
beam's EI/L over the column's. The charts' G is its reciprocal: 0 at a fixed end, infinite at a pin.
"""

import numpy as np
from numpy.typing import ArrayLike

from analytic._ranges import Floats, non_negative, one_of, positive, require
from analytic._roots import root

__all__ = ["braced_length_factor", "l_frame_load", "sway_length_factor", "sway_portal_load"]


def _weights(G_top: ArrayLike, G_foot: ArrayLike) -> tuple[Floats, Floats, Floats]:
    """G_top G_foot, G_top + G_foot and 1, each over (1 + G_top)(1 + G_foot) so that pins stay finite."""
    top = 1 / (1 + non_negative("G_top", G_top, infinite=True))
    foot = 1 / (1 + non_negative("G_foot", G_foot, infinite=True))
    return (1 - top) * (1 - foot), top * (1 - foot) + foot * (1 - top), top * foot


def braced_length_factor(G_top: ArrayLike, G_foot: ArrayLike) -> Floats:
    """K from the alignment chart for braced frames (Julian and Lawrence, 1959). With u = pi/K,

    G_top G_foot u^2/4 + (G_top + G_foot)(1 - u/tan u)/2 + 2 tan(u/2)/u = 1.
    The beams bend in single curvature.
    """

    def equation(u: float, product: float, total: float, one: float) -> float:
        sin, cos = float(np.sin(u)), float(np.cos(u))
        return product * u**2 * sin / 4 + total * (sin - u * cos) / 2 + one * (2 * (1 - cos) / u - sin)

    return np.pi / root(equation, np.pi, 2 * np.pi, *_weights(G_top, G_foot))


def sway_length_factor(G_top: ArrayLike, G_foot: ArrayLike) -> Floats:
    """K from the alignment chart for frames that sway (Julian and Lawrence, 1959). With u = pi/K,

    (G_top G_foot u^2 - 36)/(6 (G_top + G_foot)) = u/tan u. The beams bend in double curvature.
    """

    def equation(u: float, product: float, total: float, one: float) -> float:
        return float((product * u**2 - 36 * one) * np.sinc(u / np.pi) - 6 * total * np.cos(u))

    weights = _weights(G_top, G_foot)
    require("G_top", G_top, weights[1] + weights[2] > 0, "finite if G_foot is infinite")
    return np.pi / root(equation, 0, np.pi, *weights)


def sway_portal_load(
    EI: ArrayLike, height: ArrayLike, stiffness_ratio: ArrayLike, feet: str = "fixed"
) -> Floats:
    """The load on each column that makes a portal sway. Its `feet` are "fixed" or "pinned".

    With u^2 = P h^2/EI and k the stiffness ratio, u/tan u = -6 k or u tan u = 6 k.
    """
    G_foot = 0 if one_of("feet", feet, ("fixed", "pinned")) == "fixed" else np.inf
    factor = sway_length_factor(1 / positive("stiffness_ratio", stiffness_ratio, infinite=True), G_foot)
    return positive("EI", EI) * (np.pi / (factor * positive("height", height))) ** 2


def l_frame_load(EI: ArrayLike, height: ArrayLike, stiffness_ratio: ArrayLike = 1) -> Floats:
    """The load on the column of an L-frame whose far ends are pinned (Roorda, 1965; Koiter, 1967).

    With u^2 = P h^2/EI and k the stiffness ratio, tan u = 3 k u/(3 k + u^2); u^2 = 13.885943 for k = 1.
    """
    # A beam with a pinned far end is 3/2 as stiff as the braced chart supposes.
    G_top = 2 / (3 * positive("stiffness_ratio", stiffness_ratio, infinite=True))
    factor = braced_length_factor(G_top, np.inf)
    return positive("EI", EI) * (np.pi / (factor * positive("height", height))) ** 2
