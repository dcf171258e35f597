"""Parts of a model that supports leave with nothing to do, and members that are given twice.

A row of loads, springs or masses may well run over the supports. So one that is held draws a warning only if
its model has no other like it that is free.
"""

from __future__ import annotations

import numpy as np

from fem.arrays import Flags, Ints
from fem.assembly.constraints import Constraints
from fem.assembly.loading import Loading
from fem.assembly.structure import Structure
from fem.caveats.findings import Findings, first_of_each, own
from fem.model.loads import Movement
from fem.validation import DIRECTIONS

# No contact overlaps by this share of the structure's size.
OVERLAP = 0.1


def held_loads(constraints: Constraints, loading: Loading) -> Findings:
    structure = constraints.structure
    if not (acting := loading.nodal[:, structure.directions] != 0).any():
        return
    if not len(nodes := _held(constraints, acting)):
        return
    # Beside loads along the members, a force on a support stands for what lies beyond it.
    meant = structure.nodes.spread(structure.members.any(loading.loaded())).copy()
    # A force on an arm turns with its node, and the weight of a mass is no load that the user placed.
    meant[loading.nodes_with_arms] = True
    if loading.acceleration.any():
        meant[structure.mass_nodes] = meant[structure.coupled_masses.nodes] = True
    nodes = nodes[~meant[nodes]]
    for model, node, more in first_of_each(structure.nodes.owner, nodes):
        place, held = _words(structure, node, acting)
        yield model, f"the load on {place} goes straight into a support, which holds {held}{more}"


def held_springs(constraints: Constraints) -> Findings:
    structure = constraints.structure
    count = len(structure.spring_nodes) - len(structure.one_way.elastic)
    if not len(ends := structure.spring_nodes[:count]):
        return
    acting = np.zeros_like(constraints.supported)
    rows, dofs = np.nonzero(structure.spring_axes[:count])
    side, direction = np.divmod(dofs, structure.dofs_per_node)
    acting[ends[rows, side], direction] = True
    if not len(nodes := _held(constraints, acting)):
        return
    # A spring between two nodes works if either moves, and one to the ground if its support is moved.
    tied = set(ends[ends[:, 0] != ends[:, 1]].ravel().tolist())
    moved = _moved(structure)
    nodes = nodes[[node not in tied and structure.node_names[node] not in moved for node in nodes.tolist()]]
    for model, node, more in first_of_each(structure.nodes.owner, nodes):
        place, held = _words(structure, node, acting)
        yield model, f"the spring at {place} has no effect, since the support there holds {held}{more}"


def odd_contacts(constraints: Constraints) -> Findings:
    """Those that supports keep from closing, that overlap absurdly, or that push across their nodes' line."""
    structure, contacts = constraints.structure, constraints.structure.contacts
    if not len(nodes := contacts.nodes):
        return
    along = np.pad(contacts.directions, ((0, 0), (0, 0), (0, 3)))[..., structure.directions]
    for node in constraints.axes.keys() & set(nodes.ravel().tolist()):
        along[nodes == node] = along[nodes == node] @ constraints.axes[node].T
    held = (abs(along * ~constraints.supported[nodes]) < 1e-9).all((1, 2)) & (contacts.gap >= 0)
    held &= ~np.isin(nodes, [structure.node_number[name] for name in _moved(structure)]).any(1)
    size, apart = structure.node_scales[nodes[:, 0]], np.diff(structure.points[nodes], axis=1)[:, 0]
    across = np.linalg.norm(np.cross(apart, contacts.directions[:, 0]), axis=1) > 1e-6 * size
    deep = (-contacts.gap > OVERLAP * size) & bool(structure.n_members)
    for odd, text in (
        (held, "has no effect, since a support holds its node in that direction"),
        (deep, "has a negative gap of over a tenth of the structure's size; give every length in one unit"),
        (across, "pushes across the line between its nodes, which makes a couple that no reaction shows"),
    ):
        for model, node, more in first_of_each(structure.nodes.owner, nodes[odd, 0]):
            yield model, f"the contact at node {own(structure.node_names[node])!r} {text}{more}"


def _moved(structure: Structure) -> set[str]:
    return {load.node for load in structure.model.loads if isinstance(load, Movement)}


def held_masses(constraints: Constraints) -> Findings:
    structure = constraints.structure
    if not structure.model.masses:
        return
    sliding = structure.directions < 3
    free = ~constraints.supported[structure.mass_nodes][:, sliding].all(1)
    if free.all():
        return
    free |= [any(each.offset) or any(map(any, each.inertia)) for each in structure.masses]
    owner = structure.nodes.owner[structure.mass_nodes]
    idle = ~np.isin(owner, owner[free]) & [each.mass > 0 for each in structure.masses]
    for model, node, more in first_of_each(structure.nodes.owner, structure.mass_nodes[idle]):
        name = own(structure.node_names[node])
        yield model, f"the mass at node {name!r} cannot vibrate, since its support holds it{more}"


def _held(constraints: Constraints, acting: Flags) -> Ints:
    """The nodes held in all the directions `acting` there, in none of which a free node has the like."""
    structure, held = constraints.structure, constraints.supported
    if not (blocked := acting & held).any():
        return np.zeros(0, dtype=int)
    # A skew support holds other directions than its flags say.
    blocked[list(constraints.axes)] = False
    elsewhere = structure.nodes.spread(structure.nodes.any(acting & ~blocked))
    return np.flatnonzero(blocked.any(1) & ~(acting & elsewhere).any(1))


def _words(structure: Structure, node: int, acting: Flags) -> tuple[str, str]:
    directions = ", ".join(DIRECTIONS[each] for each in structure.directions[acting[node]])
    return f"node {own(structure.node_names[node])!r}", directions


def doubled_members(structure: Structure) -> Findings:
    """Straight members that are alike in all but their names. Unlike ones may act in parallel on purpose."""
    first, last = structure.ends.T
    pairs = np.minimum(first, last) * len(structure.points) + np.maximum(first, last)
    ordered = np.sort(pairs)
    if not (ordered[1:] == ordered[:-1]).any():
        return
    rows = np.flatnonzero((structure.lines.angle == 0) & ~structure.where("rigid"))
    rows = rows[np.lexsort((structure.detail[rows], pairs[rows]))]
    same = (np.diff(pairs[rows]) == 0) & (np.diff(structure.detail[rows]) == 0)
    twins = dict(zip(rows[1:][same].tolist(), rows[:-1][same].tolist()))
    for model, row, more in first_of_each(structure.members.owner, np.sort(rows[1:][same])):
        name, twin = (own(structure.member_names[each]) for each in (row, twins[row]))
        yield model, f"member {name!r} repeats member {twin!r} between the same nodes, and doubles it{more}"
