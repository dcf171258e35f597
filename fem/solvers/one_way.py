"""What the one-way parts do in a linear solution, and how that would change if they were given play."""

from __future__ import annotations

import numpy as np

from fem.arrays import Floats, Ints
from fem.assembly.system import System
from fem.linalg.ldlt import Factor
from fem.solvers.equilibrium import Equilibrium

# A unit of play is in balance when a correction changes its forces by less than this, or after so many.
BALANCED, CORRECTIONS = 1e-13, 8


def margins(state: Equilibrium) -> Floats:
    """The force of each engaged part, and the play of each released one. A negative one is not allowed."""
    structure = state.system.structure
    parts, contacts = structure.one_way, structure.contacts
    places, roots = _of_bars(state.system)
    strained = state.coordinates[places, 0]
    moved = structure.by_node(state.motion)[contacts.nodes, :3]
    openings = state.loading.gaps + (contacts.directions * moved).sum((1, 2))
    return np.where(
        parts.released,
        np.concatenate([-strained / roots, openings]),
        np.concatenate([strained * roots, state.contact_forces]),
    )


def condensed(state: Equilibrium, factor: Factor) -> tuple[Floats, Floats, Floats]:
    """The forces in the parts, what a unit of play in each adds to them, and the roots of their stiffnesses.

    All must be engaged and elastic. Forces are divided by those roots, and play is multiplied by them. So the
    matrix is symmetric, and in first order its eigenvalues lie between 0, for a mechanism, and 1.
    """
    system, compliance = state.system, state.system.structure.one_way.compliance
    places, roots = _of_bars(system)
    if system.springs:
        places = np.append(places, system.springs.place.stop + np.arange(-len(compliance), 0))
        roots = np.append(roots, -1 / np.sqrt(compliance))
    signs, stiffness = np.sign(roots), np.zeros((len(places), len(places)))
    for chunk in system.column_chunks(len(places)):
        coordinates = np.zeros((system.n_coordinates, len(places[chunk])))
        coordinates[places[chunk], np.arange(coordinates.shape[1])] = signs[chunk]
        for _ in range(CORRECTIONS):
            step = system.gather(factor.solve(system.scatter(state.matrix.forces(coordinates))))
            coordinates -= step
            if abs(step[places]).max() < BALANCED:
                break
        stiffness[:, chunk] = signs[:, None] * coordinates[places]
    return signs * state.coordinates[places, 0], stiffness, abs(roots)


def _of_bars(system: System) -> tuple[Ints, Floats]:
    """Each bar's natural deformation among the coordinates, and its force of the allowed sign per unit."""
    structure, parts = system.structure, system.structure.one_way
    places, roots = np.zeros(structure.n_members, dtype=int), np.zeros(structure.n_members)
    for group in system.member_groups:
        if group.elements.element_type.truss:
            first = group.elements.first_strain
            places[group.members] = np.arange(group.place.start + first, group.place.stop, group.size)
            roots[group.members] = group.each(group.elements.thermal[1][:, first, 0]) / group.lines.length
    return places[parts.bars], parts.sense * roots[parts.bars]
