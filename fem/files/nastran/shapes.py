"""The cross-sections of PBARL and PBEAML, from their dimensions DIM1, DIM2, ..."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from fem.errors import ModelError
from fem.sections import Section


def _rod(radius: float) -> Section:
    section = Section.circle(2 * radius)
    # The shear factor that Nastran prints for this shape.
    return replace(section, Ay=0.9 * section.A, Az=0.9 * section.A)


def _i(depth: float, lower: float, upper: float, web: float, lower_t: float, upper_t: float) -> Section:
    if (lower, lower_t) == (upper, upper_t):
        return Section.i_beam(lower, depth, lower_t, web)
    clear = depth - lower_t - upper_t
    if clear <= 0:
        raise ModelError("the flanges are together as thick as the section is deep")
    # Three plates, with thin-walled theory for torsion and shear.
    width, height = np.array([lower, web, upper]), np.array([lower_t, clear, upper_t])
    area, own = width * height, height * width**3 / 12
    y = np.cumsum(height) - height / 2
    y -= area @ y / area.sum()
    Iz = area @ (y**2 + height**2 / 12)
    centre = (own[0] * y[0] + own[2] * y[2]) / (own[0] + own[2])
    return Section(
        A=area.sum(),
        Iy=own.sum(),
        Iz=Iz,
        J=(lower * lower_t**3 + upper * upper_t**3 + (y[2] - y[0]) * web**3) / 3,
        Ay=(y[2] - y[0]) * web,
        Az=5 / 6 * (area[0] + area[2]),
        shear_centre=(0.0 if math.isclose(centre, 0, abs_tol=1e-12 * depth) else centre, 0.0),
        beta_z=(area @ (y**3 + y * height**2 / 4) + own @ y) / Iz - 2 * centre,
    )


def _h(clear: float, flanges: float, height: float, web: float) -> Section:
    upright = Section.i_beam(height, clear + flanges, flanges / 2, web)
    return Section(upright.A, upright.Iz, upright.Iy, upright.J, Ay=upright.Az, Az=upright.Ay)


# For each TYPE: how many dimensions it has, and the section that they make.
LIBRARY: dict[str, tuple[int, Callable[..., Section]]] = {
    "ROD": (1, _rod),
    "TUBE": (2, lambda outer, inner: Section.tube(2 * outer, outer - inner)),
    "TUBE2": (2, lambda outer, wall: Section.tube(2 * outer, wall)),
    "BAR": (2, Section.rectangle),
    "BOX": (4, Section.box),
    "I": (6, _i),
    "I1": (4, lambda wings, web, clear, depth: Section.i_beam(wings + web, depth, (depth - clear) / 2, web)),
    "H": (4, _h),
    "CHAN": (4, lambda width, depth, web, flange: Section.channel(width, depth, flange, web)),
    "CHAN1": (
        4,
        lambda wing, web, clear, depth: Section.channel(wing + web, depth, (depth - clear) / 2, web),
    ),
    "T": (4, Section.tee),
    "L": (4, Section.angle),
}
