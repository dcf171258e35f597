"""Supports in the very directions that AUTOSPC finds to have no stiffness.

Nastran fixes the component that is nearest to such a direction. The strains are the same, but a grid of a
skew plane truss then leaves its plane as it moves, which changes its inertia and its geometric stiffness.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from fem.arrays import Floats
from fem.assembly.constraints import Constraints
from fem.assembly.mechanisms import rigid_motions
from fem.assembly.structure import Structure
from fem.errors import MechanismError
from fem.files.nastran.grids import axes_keywords
from fem.files.nastran.restraints import Fixed
from fem.files.nastran.translation import Translation
from fem.model.loads import Movement
from fem.model.model import Model
from fem.validation import DIRECTIONS

# Directions that differ by less than this angle are one, but for the rounding of the coordinates.
ALIKE = 1e-3
SHIFTS, TURNS = DIRECTIONS[:3], DIRECTIONS[3:]


class Held(NamedTuple):
    """The directions in which a grid is held, along the rows of `axes`."""

    directions: list[str]
    axes: Floats


def add_supports(model: Model, supports: Mapping[str, Held]) -> None:
    for name, (directions, axes) in supports.items():
        if directions:
            model.add_support(name, directions, **axes_keywords(axes))


def is_mechanism(model: Model, supports: Mapping[str, Held]) -> bool:
    """Whether these supports leave a motion without strain that is no rigid one."""
    add_supports(model := model.copy(), supports)
    structure = Structure(model)
    try:
        rigid_motions(structure, Constraints(structure))
    except MechanismError:
        return True
    return False


def true_supports(
    deck: Translation, fixed: Fixed, loose: Mapping[str, Mapping[str, Floats]]
) -> dict[str, Held]:
    """The support of each grid whose `loose` translations are askew to its axes."""
    moved = {load.node for load in deck.model.loads if isinstance(load, Movement)}
    supports, known = {}, np.zeros((0, 3, 3))
    for grid in deck.grids.all.values():
        own, found = fixed[grid.name], loose.get(grid.name, {})
        shifts = [key for key in SHIFTS if key in found]
        turns = [key for key in TURNS if key in own or key in found]
        # A support has one set of axes, so it cannot turn while the deck itself holds some of its rotations.
        if not shifts or grid.name in moved or (len(turns) < 3 and any(key in own for key in TURNS)):
            continue
        span = np.linalg.qr(np.array([found[key][:3] for key in shifts]).T)[0]
        if abs(span[[key not in shifts for key in SHIFTS]]).max(initial=0) < 1e-12:
            continue
        # The grids of one plane must share one normal exactly, or the truss could not move as a rigid body.
        projector = grid.axes.T @ span @ span.T @ grid.axes
        if len(alike := known[abs(known - projector).max((1, 2)) < ALIKE]):
            projector = alike[0]
        else:
            known = np.concatenate([known, [projector]])
        free = [key for key in SHIFTS if key not in own and key not in found]
        rows = [SHIFTS.index(key) for key in free + shifts]
        axes = grid.axes.copy()
        axes[rows] = np.linalg.eigh(axes[rows] @ projector @ axes[rows].T)[1].T @ axes[rows]
        # The solver itself holds single rotations that nothing resists.
        held = [*(key for key in SHIFTS if key in own), *shifts, *(turns if len(turns) == 3 else ())]
        supports[grid.name] = Held(held, axes)
    return supports
