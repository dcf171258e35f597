"""The difference equations of a Warren lattice column, solved directly.

Source: Ataka (1938), eqs 25 to 27 and tables 1 and 3. The lattice and its arguments are those of
`lattice_columns`, whose closed form this reaches by a second route. Each call takes one lattice, with a
finite `area_ratio`. Nodes are numbered along the zigzag from 0, the even ones on one chord.
"""

import numpy as np
from numpy.typing import ArrayLike

from analytic import lattice_columns
from analytic._ranges import Floats, non_negative, positive, require

__all__ = ["deflections", "determinant", "determinant_stresses"]


def _equations(panels: int, area_ratio: float, angle: float, lattice: str) -> tuple[Floats, Floats]:
    """A and B of (A - (sigma/E) B) eta = load, for the inner nodes, with the signs of the even rows."""
    if np.ndim(
        lattice_columns.critical_stress(1, panels, positive("area_ratio", area_ratio), angle, lattice)
    ):
        raise ValueError("panels, area_ratio and angle must be single numbers, not arrays")
    a, b = area_ratio * np.sin(angle) ** 2 * np.cos(angle), area_ratio * np.cos(angle) ** 3
    size = 2 * int(panels) - (lattice == "I")
    same, neighbours = np.eye(size), np.eye(size, k=1) + np.eye(size, k=-1)
    # Squaring the neighbour matrix gives the five-term rows, and eq 27's "3 + 4b" at the ends.
    return 2 * a * (2 * same - neighbours), 4 * (1 + b) * same + 2 * b * neighbours - neighbours @ neighbours


def _half_equations(panels: int, area_ratio: float, angle: float, lattice: str) -> tuple[Floats, Floats]:
    """Table 1 (type I, symmetric shapes) or table 3 (type II, antisymmetric shapes)."""
    elastic, geometric = _equations(panels, area_ratio, angle, lattice)
    half = np.eye(len(elastic), int(panels))
    fold = np.sign(half + (1 if lattice == "I" else -1) * half[::-1])
    return fold.T @ elastic @ fold / 2, fold.T @ geometric @ fold / 2


def determinant(
    strain: ArrayLike, panels: int, area_ratio: float, angle: float, lattice: str = "I"
) -> Floats:
    """The determinant of table 1 (type I) or table 3 (type II) at `strain` = sigma/E, positive at no load.

    For two and three panels it is the polynomial of eqs 28, 32 and 52, up to a constant factor.
    """
    elastic, geometric = _half_equations(panels, area_ratio, angle, lattice)
    return np.asarray(np.linalg.det(elastic - non_negative("strain", strain)[..., None, None] * geometric))[
        ()
    ]


def determinant_stresses(
    E: float, panels: int, area_ratio: float, angle: float, lattice: str = "I"
) -> Floats:
    """All the stresses at which `determinant` vanishes, ascending.

    They are modes 1, 3, 5, ... of type I, and modes 2, 4, 6, ... of type II, whose lowest mode table 3 omits.
    """
    from scipy.linalg import eigvalsh

    elastic, geometric = _half_equations(panels, area_ratio, angle, lattice)
    flexibilities: Floats = np.asarray(eigvalsh(geometric, elastic), dtype=float)
    return positive("E", E) / flexibilities[::-1]


def deflections(strain: float, panels: int, area_ratio: float, angle: float, lattice: str = "I") -> Floats:
    """The sideways movement of every node before failure, over the panel length (eqs 25 to 27).

    `strain` is sigma/E, below the first critical value. Movement is positive from the even chord towards
    the odd one, which is Ataka's -eta. The equations are linear in the movement.
    """
    elastic, geometric = _equations(panels, area_ratio, angle, lattice)
    critical = lattice_columns.critical_stress(1, panels, area_ratio, angle, lattice)
    require("strain", strain, non_negative("strain", strain) < critical, f"below the critical {critical:.6g}")
    load = 2 * area_ratio * np.sin(angle) * np.cos(angle) ** 2 * strain * (-1.0) ** np.arange(len(elastic))
    return np.pad(np.linalg.solve(elastic - strain * geometric, load), 1).astype(float)
