"""Nodes that lie on a member, or on its end, without being joined to it."""

from __future__ import annotations

from collections import defaultdict

import numpy as np

from fem.arrays import Ints
from fem.assembly.structure import Structure
from fem.caveats import Caveats
from fem.caveats.findings import own
from fem.model.loads import NodeLoad
from fem.model.projection import ON, nearest_points
from fem.validation import DIRECTIONS

# Up to this many pairs of a node and a member in a model, trying them all is quicker than a search tree.
FEW_PAIRS = 20_000


def unjoined_nodes(structure: Structure) -> Caveats:
    caveats: Caveats = [[] for _ in range(structure.n_models)]
    nodes, members = _candidates(structure)
    if not len(nodes):
        return caveats
    at, distance = nearest_points(structure.lines[members], structure.points[nodes])
    on = distance <= ON * structure.lines.length[members]
    if not on.any():
        return caveats
    found: dict[int, dict[frozenset[int], str]] = defaultdict(dict)
    used, cluster, roots = _in_use(structure), _clusters(structure), _roots(structure)
    # Joining two nodes that are both fixed would change nothing.
    directions, supports = {DIRECTIONS[each] for each in structure.directions}, structure.model.supports
    fixed = {
        structure.node_number[name] for name in supports if directions.issubset(supports[name].directions)
    }
    for node, member, fraction in zip(nodes[on].tolist(), members[on].tolist(), at[on].tolist()):
        if node not in used or cluster[node] in cluster[roots[member]]:
            continue
        name, model = own(structure.node_names[node]), int(structure.nodes.owner[node])
        if min(fraction, 1 - fraction) > ON:
            span = own(structure.member_names[member])
            text = f"node {name!r} lies on member {span!r} but is not joined to it"
            found[model].setdefault(frozenset([node]), f"{text}; to join them, divide it or set join = true")
        elif not fixed.issuperset((node, other := int(roots[member, round(fraction)]))):
            text = f"nodes {name!r} and {own(structure.node_names[other])!r} are at one point but not joined"
            found[model].setdefault(frozenset([node, other]), f"{text}; to join them, use one node")
    for model, texts in found.items():
        first, *others = texts.values()
        caveats[model].append(first + (f" (and so for {len(others)} more)" if others else ""))
    return caveats


def _roots(structure: Structure) -> Ints:
    """The user's nodes at the ends of each member, whatever its offsets."""
    root, arms = np.arange(len(structure.points)), structure.ends[len(structure.member_number) :]
    root[arms[:, 1]] = arms[:, 0]
    return np.asarray(root[structure.ends])


def _candidates(structure: Structure) -> tuple[Ints, Ints]:
    """Pairs of a node and a member, of which it is no end, that lie within half its length of its middle."""
    lines, n_nodes, n_members = structure.lines, len(structure.node_number), len(structure.member_number)
    middles = lines.points(np.full((structure.n_members, 1), 0.5))[:n_members, 0]
    # A rigid member only says that two nodes move together, and is nowhere in between.
    radii = np.where(structure.where("rigid"), 0, lines.length * (0.5 + ON))[:n_members]
    points, count = structure.points[:n_nodes], structure.n_models
    if structure.n_models > 1 or n_nodes * n_members <= FEW_PAIRS:
        by_member = count, 1, n_members // count
        squares = sum(
            (x.reshape(count, -1, 1) - y.reshape(by_member)) ** 2 for x, y in zip(points.T, middles.T)
        )
        models, nodes, members = np.nonzero(squares < radii.reshape(by_member) ** 2)
        nodes, members = nodes + models * (n_nodes // count), members + models * (n_members // count)
    else:
        from scipy.spatial import KDTree

        tree = KDTree(points)
        crowded = np.flatnonzero(
            tree.query_ball_point(middles, radii, return_length=True) > 2 * (lines.angle[:n_members] == 0)
        )
        near = (
            tree.query_ball_point(middles[crowded], radii[crowded]).tolist()
            if len(crowded)
            else list[list[int]]()
        )
        members = np.repeat(crowded, [len(each) for each in near])
        nodes = np.array([node for each in near for node in each], dtype=int)
    foreign = (_roots(structure)[members] != nodes[:, None]).all(1)
    return nodes[foreign], members[foreign]


def _in_use(structure: Structure) -> set[int]:
    """The nodes that carry or hold something. One that only has scalar couplings may be anywhere."""
    model, number = structure.model, structure.node_number
    names = {*model.supports, *(load.node for load in model.loads if isinstance(load, NodeLoad))}
    names |= {mass.node for mass in model.masses} | {spring.node for spring in model.springs}
    names |= {node for each in model.contacts for node in (each.node, each.to) if node}
    names -= {node for each in model.couplings for node, _ in each.terms}
    used = {number[name] for name in names} - set(structure.links.node.tolist())
    return used | set(structure.ends.ravel().tolist())


def _clusters(structure: Structure) -> Ints:
    """Give one number to nodes that are joined on purpose, by anything but a member of some length."""
    import scipy.sparse as sparse
    from scipy.sparse.csgraph import connected_components

    links, lengths, members = structure.links, structure.lines.length, structure.members
    short = structure.where("rigid") | (lengths <= 2 * ON * members.spread(members.largest(lengths)))
    linked = np.column_stack([links.node, links.node[np.searchsorted(links.equation, links.equation)]])
    pairs = np.vstack(
        [
            structure.spring_nodes,
            structure.contacts.nodes,
            structure.coupled_masses.nodes,
            structure.ends[short],
            linked,
        ]
    )
    graph = sparse.csr_array(
        (np.ones(len(pairs)), (pairs[:, 0], pairs[:, 1])), shape=(len(structure.points),) * 2
    )
    return np.asarray(connected_components(graph, directed=False)[1])
