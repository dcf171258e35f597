"""The energies of a member. Each is twice the energy, as a quadratic form in the fields."""

from __future__ import annotations

import numpy as np

from fem.arrays import Floats
from fem.element.fields import (
    AXIAL,
    BEND_Y,
    BEND_Z,
    RX,
    RY,
    RZ,
    SHEAR_Y,
    SHEAR_Z,
    TWIST,
    UX,
    UY,
    UZ,
    WARP,
    Energy,
    Sum,
)
from fem.element.properties import Properties
from fem.model import geometry
from fem.model.materials import Theory


def elastic(section: Properties, ds: Floats) -> Energy:
    E, G = section.E * ds, section.G * ds
    return Energy(
        [
            (E * section.A, AXIAL, AXIAL),
            (G * section.Ay, SHEAR_Y, SHEAR_Y),
            (G * section.Az, SHEAR_Z, SHEAR_Z),
            (G * section.J, TWIST, TWIST),
            (E * section.Cw, WARP, WARP),
            (E * section.Iy, BEND_Y, BEND_Y),
            (E * section.Iz, BEND_Z, BEND_Z),
            (-2 * E * section.Iyz, BEND_Y, BEND_Z),
        ]
    )


def foundation(stiffness: Floats, ds: Floats) -> Energy:
    return Energy((stiffness[:, [i]] * ds, i, i) for i in range(6))


def kinetic(section: Properties, ds: Floats, theory: Theory, truss: bool) -> Energy:
    """Per unit of circular frequency squared."""
    mass, density = section.mass * ds, section.density * ds
    if not (section.ym.any() or section.zm.any()):
        terms: list[tuple[Floats, Sum, Sum]] = [(mass, i, i) for i in (UX, UY, UZ)]
    else:
        # The mass centre's motion. Its part along x comes from turning the section, as rotary inertia does.
        along: Sum = {UX: 1.0, RY: section.zm, RZ: -section.ym} if theory.rotary_inertia else UX
        centre: list[Sum] = [along, {UY: 1.0, RX: -section.zm}, {UZ: 1.0, RX: section.ym}]
        terms = [(section.section_mass * ds, motion, motion) for motion in centre]
        terms += [(section.added_mass * ds, i, i) for i in (UX, UY, UZ)]
    if theory.torsional_inertia and not truss:
        terms += [(section.polar_mass * ds, RX, RX)]
    if theory.rotary_inertia and not truss:
        terms += [
            (density * section.Iy, RY, RY),
            (density * section.Iz, RZ, RZ),
            (-2 * density * section.Iyz, RY, RZ),
            (density * section.Cw, TWIST, TWIST),
        ]
    return Energy(terms)


def bodies(matrices: Floats) -> Energy:
    """From a mass matrix at each station (members, stations, 6, 6)."""
    return Energy((matrices[:, :, i, j], i, j) for i in range(6) for j in range(6))


def wagner(section: Properties, N: Floats, My: Floats, Mz: Floats) -> Floats:
    """What the axial stresses add to the torsional stiffness GJ, apart from the centroid's own swing."""
    return N * section.polar_radius_squared + My * section.beta_y - Mz * section.beta_z


def _slopes(section: Properties) -> tuple[Sum, Sum]:
    """The slopes of the centroid's line along y and z."""
    return {RZ: 1.0, SHEAR_Y: 1.0, TWIST: section.zs}, {RY: -1.0, SHEAR_Z: 1.0, TWIST: -section.ys}


def geometric(section: Properties, ds: Floats, joints: Floats, forces: Floats, truss: bool) -> Energy:
    """The work of the section forces (members, 6, stations) on the second-order strains.

    This is n . (theta x (theta x t) - 2 theta x Du) - m . (theta x D theta), with Wagner's term and with
    Engesser's N gamma^2. As in classical theory, the stretch is small beside 1 and is left out of Du.
    """
    N, Vy, Vz, T, My, Mz = forces.swapaxes(0, 1)
    if truss:
        return Energy([(N * ds, RY, RY), (N * ds, RZ, RZ)])
    along_y, along_z = _slopes(section)
    # A hinge is a curvature gathered at a point, and a sliding joint a strain gathered there.
    everywhere = ds + joints
    return Energy(
        [
            (N * ds, along_y, along_y),
            (N * ds, along_z, along_z),
            (wagner(section, N, My, Mz) * ds, TWIST, TWIST),
            (Vy * ds, RX, {RY: -1.0, SHEAR_Z: 2.0, TWIST: -2 * section.ys}),
            (Vz * ds, RX, {RZ: -1.0, SHEAR_Y: -2.0, TWIST: -2 * section.zs}),
            *_triple(-everywhere, (T, My, Mz), (TWIST, BEND_Y, BEND_Z)),
            *_triple(-2 * joints, (N, Vy, Vz), (AXIAL, SHEAR_Y, SHEAR_Z)),
        ]
    )


def _triple(
    weight: Floats, force: tuple[Floats, ...], strain: tuple[int, ...]
) -> list[tuple[Floats, Sum, Sum]]:
    """The terms of weight * force . (theta x strain)."""
    terms: list[tuple[Floats, Sum, Sum]] = []
    for i, j, k in ((0, 1, 2), (1, 2, 0), (2, 0, 1)):
        size = weight * force[i]
        terms += [(size, RX + j, strain[k]), (-size, RX + k, strain[j])]
    return terms


def dyad(arm: Floats, force: Floats) -> Floats:
    """The outer product, which is all that matters of a force on an arm. Those of several forces add up."""
    return arm[..., :, None] * force[..., None, :]


def moment_of(dyads: Floats) -> Floats:
    """arm x force."""
    return dyads[..., geometry.NEXT, geometry.LAST] - dyads[..., geometry.LAST, geometry.NEXT]


def height_stiffness(dyads: Floats) -> Floats:
    """The 3 x 3 matrices of -force . (theta x (theta x arm)): a force off the axis drops as it turns."""
    return np.asarray(
        np.trace(dyads, axis1=-2, axis2=-1)[..., None, None] * np.eye(3) - (dyads + dyads.mT) / 2
    )


def load_height(stiffness: Floats) -> Energy:
    """From `height_stiffness` at each station (members, stations, 3, 3)."""
    return Energy((stiffness[:, :, i, j], RX + i, RX + j) for i in range(3) for j in range(3))


def pressure(section: Properties, ds: Floats, load: Floats) -> Energy:
    """A load p z x (t + Du), which turns with the member in its x-y plane."""
    return Energy([(-load * ds, UY, AXIAL), (load * ds, UX, _slopes(section)[0])])
