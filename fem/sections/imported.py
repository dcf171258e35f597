"""Read the constants of a section that the `sectionproperties` package has analysed."""

from __future__ import annotations

from typing import Any

import numpy as np

from fem.arrays import Floats
from fem.errors import ModelError


def read_constants(section: Any) -> Floats:
    """The row of `Section.constants`. The package's x is the member's z."""
    found = getattr(section, "section_props", None)
    if found is None:
        raise ModelError(f"expected a sectionproperties.analysis.Section, not a {type(section).__name__}")
    if found.beta_x_minus is None:
        raise ModelError(
            "the section is not analysed yet; call its calculate_geometric_properties() "
            "and calculate_warping_properties() first"
        )
    moduli = {(each.elastic_modulus, each.poissons_ratio) for each in section.materials}
    if len(moduli) > 1:
        raise ModelError("the section has several materials, but a member has only one")
    modulus = moduli.pop()[0]  # the package weights all but the area by it

    moments = np.array([[found.ixx_c, found.ixy_c], [found.ixy_c, found.iyy_c]])
    # Its Wagner and warping constants refer to a shear centre that moves with Poisson's ratio, and its
    # Wagner constants leave out the product of inertia. Beam theory wants Trefftz's centre, and the product.
    elastic, centre = np.array([found.y_se, found.x_se]), np.array([found.y_st, found.x_st])
    third_moments = np.diag(moments) * ([found.beta_x_minus, found.beta_y_minus] + 2 * elastic)
    beta_z, beta_y = np.linalg.solve(moments, third_moments) - 2 * centre
    (Iz, Iyz), (_, Iy) = moments
    y, z = centre
    Cw = found.gamma + (elastic - centre) @ [Iy * y - Iyz * z, Iz * z - Iyz * y]
    if abs(Iyz) < 1e-12 * (Iy + Iz):
        Iyz = 0.0
    weighted = np.array([Iy, Iz, Iyz, found.j, max(Cw, 0.0), found.a_sy, found.a_sx]) / modulus
    return np.array([found.area, *weighted, y, z, beta_y, beta_z])
