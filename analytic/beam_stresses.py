"""Stresses in the section of a straight, prismatic beam. Each is a size, unless it is said to have a sign.

Sources: Timoshenko and Goodier, Theory of Elasticity, on the torsion and the bending of bars; Vlasov (1961).
`y` runs from the centroid along the depth, and `z` along the width.
"""

import numpy as np
from numpy.typing import ArrayLike

from analytic._ranges import Floats, between, finite, positive, require

__all__ = [
    "bredt",
    "circle_shear",
    "flange_warping_shear",
    "flange_warping_stress",
    "i_web_shear",
    "open_torsion",
    "rectangle_shear",
    "rectangle_shear_at_side",
    "rectangle_torsion",
    "rectangle_torsion_rule",
    "shaft_principal",
    "shaft_von_mises",
    "tube_torsion",
    "unsymmetric_bending",
]

# The slowest series has terms of 1/n^5, and leaves out less than 1e-13.
TERMS = np.arange(1.0, 2001.0)


def _sech(x: Floats) -> Floats:
    return np.asarray(2 * np.exp(-x) / (1 + np.exp(-2 * x)))


def unsymmetric_bending(
    moment: ArrayLike, y: ArrayLike, z: ArrayLike, Iy: ArrayLike, Iz: ArrayLike, Iyz: ArrayLike
) -> Floats:
    """The signed stress of a `moment` about z: -M (Iy y - Iyz z)/(Iy Iz - Iyz^2). With Iyz = 0, Navier's."""
    Iy, Iz, Iyz = positive("Iy", Iy), positive("Iz", Iz), finite("Iyz", Iyz)
    require("Iyz", Iyz, Iyz**2 < Iy * Iz, "smaller in size than sqrt(Iy Iz)")
    return -finite("moment", moment) * (Iy * finite("y", y) - Iyz * finite("z", z)) / (Iy * Iz - Iyz**2)


def rectangle_shear(force: ArrayLike, width: ArrayLike, depth: ArrayLike, level: ArrayLike = 0.0) -> Floats:
    """Jourawski's V Q/(I b) at y = `level` times half the depth. It is exact if Poisson's ratio is 0."""
    mean = np.abs(finite("force", force)) / (positive("width", width) * positive("depth", depth))
    return 1.5 * mean * (1 - between("level", level, -1, 1) ** 2)


def rectangle_shear_at_side(force: ArrayLike, width: ArrayLike, depth: ArrayLike, nu: ArrayLike) -> Floats:
    """Saint-Venant's series, at the ends of the neutral axis of a rectangle with Poisson's ratio `nu`."""
    ratio, nu = positive("width", width) / positive("depth", depth), between("nu", nu, -1, 0.5, "(]")
    series = (_sech(np.pi * TERMS / ratio[..., None]) / TERMS**2).sum(axis=-1)
    excess = nu / (1 + nu) * ratio**2 * (2 / 3 - 4 / np.pi**2 * series)
    return np.asarray(rectangle_shear(force, width, depth) * (1 + excess))


def circle_shear(force: ArrayLike, diameter: ArrayLike, nu: ArrayLike, across: ArrayLike = 0.0) -> Floats:
    """Saint-Venant's stress on the neutral axis of a circle, at z = `across` times the radius."""
    mean = np.abs(finite("force", force)) / (np.pi * positive("diameter", diameter) ** 2 / 4)
    nu, across = between("nu", nu, -1, 0.5, "(]"), between("across", across, -1, 1)
    return mean * (3 + 2 * nu - (1 - 2 * nu) * across**2) / (2 * (1 + nu))


def i_web_shear(
    force: ArrayLike, width: ArrayLike, depth: ArrayLike, flange: ArrayLike, web: ArrayLike
) -> Floats:
    """Jourawski's V Q/(I t) at the middle of the web of an I with no fillets."""
    width, depth, web = positive("width", width), positive("depth", depth), positive("web", web)
    clear = positive("the depth between the flanges", depth - 2 * positive("flange", flange))
    first, second = (width * depth**n - (width - web) * clear**n for n in (2, 3))
    return np.abs(finite("force", force)) * (first / 8) / (second / 12 * web)


def tube_torsion(torque: ArrayLike, diameter: ArrayLike, bore: ArrayLike = 0.0) -> Floats:
    """Coulomb's T r/J, at the surface of a round shaft. `bore` is the inner diameter over the outer."""
    modulus = np.pi * positive("diameter", diameter) ** 3 / 16 * (1 - between("bore", bore, 0, 1, "[)") ** 4)
    return np.asarray(np.abs(finite("torque", torque)) / modulus)


def bredt(torque: ArrayLike, enclosed: ArrayLike, thickness: ArrayLike) -> Floats:
    """T/(2 A t): the mean across the wall of a thin tube, whose middle line has this `enclosed` area."""
    flow = np.abs(finite("torque", torque)) / (2 * positive("enclosed", enclosed))
    return np.asarray(flow / positive("thickness", thickness))


def _sides(width: ArrayLike, depth: ArrayLike) -> tuple[Floats, Floats]:
    sides = positive("width", width), positive("depth", depth)
    return np.asarray(np.minimum(*sides)), np.asarray(np.maximum(*sides))


def rectangle_torsion(torque: ArrayLike, width: ArrayLike, depth: ArrayLike) -> Floats:
    """Saint-Venant's series for the greatest stress, at the middle of the long sides."""
    (short, long), odd = _sides(width, depth), 2 * TERMS - 1
    angles = np.pi * odd * (long / short)[..., None] / 2
    J = long * short**3 / 3 * (1 - 192 / np.pi**5 * short / long * (np.tanh(angles) / odd**5).sum(axis=-1))
    share = 1 - 8 / np.pi**2 * (_sech(angles) / odd**2).sum(axis=-1)
    return np.asarray(np.abs(finite("torque", torque)) * share * short / J)


def rectangle_torsion_rule(torque: ArrayLike, width: ArrayLike, depth: ArrayLike) -> Floats:
    """The handbooks' short form of it: T (3 + 1.8 b/a)/(a b^2), where b is the short side."""
    short, long = _sides(width, depth)
    return np.asarray(np.abs(finite("torque", torque)) * (3 + 1.8 * short / long) / (long * short**2))


def open_torsion(
    torque: ArrayLike, width: ArrayLike, depth: ArrayLike, flange: ArrayLike, web: ArrayLike
) -> Floats:
    """T t/J on the face of a flange of an I that is free to warp, where J is the sum of b t^3/3."""
    flange = positive("flange", flange)
    clear = positive("the depth between the flanges", positive("depth", depth) - 2 * flange)
    J = (2 * positive("width", width) * flange**3 + clear * positive("web", web) ** 3) / 3
    return np.asarray(np.abs(finite("torque", torque)) * flange / J)


def _flange_share(action: Floats, width: ArrayLike, depth: ArrayLike, flange: ArrayLike) -> Floats:
    """The moment or the shear force in one flange, over its area."""
    flange = positive("flange", flange)
    arm = positive("the depth between the flanges' centres", positive("depth", depth) - flange)
    return np.asarray(np.abs(action) / (arm * positive("width", width) * flange))


def flange_warping_stress(
    bimoment: ArrayLike, width: ArrayLike, depth: ArrayLike, flange: ArrayLike
) -> Floats:
    """The normal stress at the tips of an I's flanges, each of which bends under the moment B/(h - t)."""
    return 6 * _flange_share(finite("bimoment", bimoment), width, depth, flange) / positive("width", width)


def flange_warping_shear(
    torque: ArrayLike, width: ArrayLike, depth: ArrayLike, flange: ArrayLike, across: ArrayLike = 0.0
) -> Floats:
    """The shear stress of the `torque` of warping in an I's flange, at z = `across` times half the width."""
    parabola = 1.5 * (1 - between("across", across, -1, 1) ** 2)
    return parabola * _flange_share(finite("torque", torque), width, depth, flange)


def shaft_von_mises(moment: ArrayLike, torque: ArrayLike, diameter: ArrayLike) -> Floats:
    """The greatest von Mises stress in a solid shaft: 16 sqrt(4 M^2 + 3 T^2)/(pi d^3)."""
    equivalent = np.sqrt(4 * finite("moment", moment) ** 2 + 3 * finite("torque", torque) ** 2)
    return tube_torsion(equivalent, diameter)


def shaft_principal(moment: ArrayLike, torque: ArrayLike, diameter: ArrayLike) -> Floats:
    """The greatest principal stress in a solid shaft: 16 (M + sqrt(M^2 + T^2))/(pi d^3)."""
    moment = np.abs(finite("moment", moment))
    return tube_torsion(moment + np.hypot(moment, finite("torque", torque)), diameter)
