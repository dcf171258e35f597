"""Find motions that strain nothing, from the geometry alone.

Stiffness plays no part, so a sound structure is never called a mechanism for being slender or uneven.
Members without hinges weld their nodes into rigid pieces, and only the pieces' motions are examined.
"""

from __future__ import annotations

from typing import Any

import numpy as np
import scipy.linalg
import scipy.sparse as sparse

from fem.arrays import Flags, Floats, Ints
from fem.assembly.constraints import Constraints, strain_rows
from fem.assembly.structure import Structure
from fem.element import releases
from fem.element.element_type import ElementType
from fem.errors import MechanismError
from fem.linalg.ldlt import Factor, factorise
from fem.model import geometry
from fem.model.records import Floor, Spreader
from fem.validation import DIRECTIONS

# A motion is free if it strains the structure by less than this times its own size.
FREE = 1e-10
# A strain of this size stands far above the rounding of its square.
CLEARLY = 1e-5
# Up to so many nodes, or motions of pieces, plain dense methods are the quicker.
FEW_NODES, FEW_MOTIONS = 30, 100
# The steps of iterative refinement that a least-squares fit by its normal equations takes.
STEPS = 5
# Conditions on the motions of pairs of nodes: the nodes (count, 2), and rows (count, rows, unknowns).
# The equations of links, which may join any number of nodes, always hold as well.
Conditions = list[tuple[Ints, Floats]]


def refuse_mechanism(structure: Structure, constraints: Constraints) -> None:
    _refuse(structure, constraints, [])


def rigid_motions(structure: Structure, constraints: Constraints) -> Floats:
    """The motions (unknowns, count) of whole parts that no support stops. Any other mechanism is an error."""
    motions = np.zeros((structure.n_dof, 0))
    if not _mechanisms(structure, constraints, []).size:
        return motions
    structure.alone()
    part = _pieces(len(structure.points), _joined(structure))
    welded = np.zeros(len(part), dtype=bool)
    welded[structure.ends[~structure.where("hinges")]] = True
    if not _all_anchored(part, constraints.supported & welded[:, None]):
        free = _motions_of_parts(
            structure, part, _ground(structure, constraints, constraints.supported), welded
        )
        # Unresisted directions take no part: a lone bar spinning on its axis has not moved.
        free = constraints.to_node_axes(
            np.vstack([free, np.zeros((structure.n_dof - len(free), free.shape[1]))])
        )
        free[: constraints.unresisted.size][constraints.unresisted.ravel()] = 0
        if free.size:
            vectors, sizes, _ = np.linalg.svd(constraints.to_global_axes(free), full_matrices=False)
            motions = vectors[:, sizes > 1e-8]
    pins: Conditions = []
    if motions.shape[1]:
        node, direction = np.divmod(most_moved(motions), structure.dofs_per_node)
        pins = [(np.column_stack([node, node]), np.eye(2 * structure.dofs_per_node)[direction, None])]
    _refuse(structure, constraints, pins)
    return np.asarray(motions / constraints.dof_scale[:, None])


def _motions_of_parts(structure: Structure, part: Ints, grounded: Conditions, welded: Flags) -> Floats:
    """Motions of the nodes, as columns, in which each part is rigid and the conditions are met.

    A part need not take with it a node's rotation that none of its members resists. So holding the rotations
    of a truss's nodes does not stop the truss from turning.
    """
    width, nodes = structure.dofs_per_node, np.arange(len(part))
    matrix, carried = _condition_matrix(structure, part, grounded)
    strains = matrix.toarray()
    loose = np.flatnonzero((~welded[:, None] & (structure.directions >= 3)).ravel())
    lags = np.zeros((len(loose), strains.shape[1]))
    if len(loose):
        # Each node may lag behind its part in the ways that strain no member. Choose the lags that fit best.
        ties: Conditions = []
        for element_type, members in structure.by_type(structure.where("hinges") & ~structure.where("truss")):
            rows = strain_rows(structure, element_type, members)
            ties += [(structure.ends[members], rows * np.repeat(side, width)) for side in np.eye(2)]
        by_lags = _condition_matrix(structure, nodes, grounded + ties)[0].tocsr()[:, loose]
        strains = np.pad(strains, ((0, by_lags.shape[0] - len(strains)), (0, 0)))
        factor = _normal_factor(by_lags)
        for _ in range(STEPS):
            step = factor.solve(-(by_lags.T @ strains))
            lags, strains = lags + step, strains + by_lags @ step
    free = _dense_null_vectors(strains)
    motions = _at_nodes(carried, part, free)
    motions[loose] += lags @ free
    return motions


def _joined(structure: Structure) -> Ints:
    """Pairs of nodes in one part. Constraints and couplings join none: geared parts can turn freely."""
    number, links = structure.node_number, structure.links
    pairs = [
        (number[spring.node], number[spring.to])
        for spring in structure.model.springs
        if spring.to and any(stiffness for _, stiffness in spring.stiffness)
    ]
    terms = links.of_kind(Floor, Spreader)
    firsts = np.searchsorted(links.equation, links.equation[terms])
    linked = np.column_stack([links.node[firsts], links.node[terms]])
    return np.vstack([structure.ends, np.array(pairs, dtype=int).reshape(-1, 2), linked])


def most_moved(motions: Floats) -> Ints:
    """As many unknowns as there are motions, such that holding them stops those motions most firmly."""
    order: Ints = scipy.linalg.qr(motions.T, mode="r", pivoting=True)[1]
    return order[: motions.shape[1]]


def _mechanisms(structure: Structure, constraints: Constraints, pins: Conditions) -> Floats:
    """Some motions, as columns, that strain nothing; none if there are none."""
    hinged = structure.where("hinges")
    piece = _pieces(len(structure.points), structure.ends[~hinged])
    if _all_anchored(piece, constraints.fixed):
        return np.zeros((0, 0))
    conditions = pins + _ground(structure, constraints, constraints.fixed)
    for element_type, members in structure.by_type(hinged & ~structure.where("slack")):
        conditions.append((structure.ends[members], strain_rows(structure, element_type, members)))
    return _free_motions(structure, piece, conditions)


def _refuse(structure: Structure, constraints: Constraints, pins: Conditions) -> None:
    free = _mechanisms(structure, constraints, pins)
    if not free.shape[1]:
        return
    count = len(structure.model.nodes)
    sizes = geometry.norm(free).reshape(-1, structure.dofs_per_node)[:count]
    moving = sizes > 1e-6 * sizes.max()
    shifts = sizes[:, structure.directions < 3].max(1)
    nodes = sorted(np.flatnonzero(moving.any(1)), key=lambda node: -round(shifts[node] / sizes.max(), 6))
    names = np.array(DIRECTIONS)[structure.directions]
    listed = "; ".join(
        f"{structure.node_names[node]!r} in {', '.join(names[moving[node]])}" for node in nodes[:8]
    )
    more = f"; and {len(nodes) - 8} more" if len(nodes) > 8 else ""
    cause = "" if structure.model.supports or structure.model.contacts or pins else " (it has no supports)"
    motion = structure.by_node(free[:, 0] / constraints.dof_scale[: len(free)])
    raise MechanismError(
        f"the structure is a mechanism{cause}. These nodes can move without straining it: {listed}{more}",
        dict(zip(structure.model.nodes, motion)),
    )


def _pieces(nodes: int, pairs: Ints) -> Ints:
    """Number the connected pieces, and give each node's."""
    if nodes > FEW_NODES and len(pairs):
        from scipy.sparse.csgraph import connected_components

        graph = sparse.csr_array((np.ones(len(pairs)), (pairs[:, 0], pairs[:, 1])), shape=(nodes, nodes))
        return np.asarray(connected_components(graph, directed=False)[1])
    label = np.arange(nodes)
    for first, second in pairs.tolist():
        label[label == label[first]] = label[second]
    return np.asarray((np.cumsum(label == np.arange(nodes)) - 1)[label])


def _all_anchored(piece: Ints, fixed: Any) -> bool:
    anchored = np.zeros(piece.max() + 1, dtype=bool)
    anchored[piece[fixed.all(1)]] = True
    return bool(anchored.all())


def _ground(structure: Structure, constraints: Constraints, fixed: Any) -> Conditions:
    """What supports, springs and foundations forbid."""
    nodes, directions = np.nonzero(fixed)
    axes = np.eye(2 * structure.dofs_per_node)[directions]
    if constraints.axes:
        for row in np.flatnonzero(np.isin(nodes, list(constraints.axes))):
            axes[row, : structure.dofs_per_node] = constraints.axes[nodes[row]][directions[row]]
    conditions: Conditions = [(np.column_stack([nodes, nodes]), axes[:, None])]
    stretches = structure.spring_axes / structure.pair_as_lengths(structure.spring_nodes)[:, 0]
    conditions.append((structure.spring_nodes, (stretches / geometry.norm(stretches)[:, None])[:, None]))
    for element_type, members in structure.by_type(structure.where("on_foundation")):
        conditions.append((structure.ends[members], _bed_rows(structure, element_type, members)))
    return conditions


def _bed_rows(structure: Structure, element_type: ElementType, members: Ints) -> Floats:
    """How far the foundation is pressed, at five points of members that move without straining."""
    lines, kept = structure.lines[members], element_type.directions
    start = np.tile(np.eye(6)[:, kept] @ np.eye(len(kept), 2 * len(kept)), (len(members), 1, 1))
    if element_type.hinges:
        names = [structure.member_names[member] for member in members]
        openings = releases.hinge_elimination(element_type, lines, names) @ releases.separation(
            element_type, lines
        )
        axes = geometry.block_rotation(
            lines.chord_to_local(np.zeros(len(members)), rolled=not element_type.plane)
        )
        for row, (side, direction) in enumerate(element_type.hinges):
            if side == 0:
                start += axes[:, direction, :, None] * openings[:, row, None]
    at = np.tile(np.linspace(0, 1, 5), (len(members), 1))
    carried = geometry.rigid_body_transfer(lines.chord_points(at))
    motion = geometry.block_rotation(lines.chord_to_local(at)) @ carried @ start[:, None]
    pressed = (structure.foundation(members) > 0) * np.where(
        np.arange(6) < 3, 1.0, structure.member_scales[members, None]
    )
    rows = (motion * pressed[:, None, :, None]).reshape(len(members), -1, 2 * len(kept))
    return np.asarray(
        rows
        @ releases.to_chord_axes(element_type, lines)
        / structure.pair_as_lengths(structure.ends[members])
    )


def _free_motions(structure: Structure, piece: Ints, conditions: Conditions) -> Floats:
    """Some motions of the nodes, as columns, in which each piece is rigid and the conditions are met."""
    matrix, carried = _condition_matrix(structure, piece, conditions)
    count, size = matrix.shape
    if size <= FEW_MOTIONS and count <= 10 * FEW_MOTIONS:
        return _at_nodes(carried, piece, _dense_null_vectors(matrix.toarray()))
    matrix = matrix.tocsr()
    matrix.eliminate_zeros()
    return _at_nodes(
        carried, piece, np.zeros((size, 0)) if _clearly_regular(matrix) else _sparse_null_vectors(matrix)
    )


def _clearly_regular(matrix: Any) -> bool:
    """Whether a quick test shows that every motion strains the structure far more than a free one does.

    It is made only where the matrix's square is a narrow band, as that of a batch of small models is.
    """
    square = (matrix.T @ matrix).tocoo()
    below = square.row - square.col
    if (width := int(below.max(initial=0))) > FEW_MOTIONS:
        return False
    band, lower = np.zeros((width + 1, square.shape[0]), order="F"), below >= 0
    band[below[lower], square.col[lower]] = square.data[lower]
    band[0] -= CLEARLY**2 * (band[0] + 1)
    return not scipy.linalg.lapack.dpbtrf(band, lower=1, overwrite_ab=1)[1]


def _at_nodes(carried: Floats, piece: Ints, of_pieces: Floats) -> Floats:
    width, columns = carried.shape[1], of_pieces.shape[1]
    by_node: Floats = carried @ of_pieces.reshape(len(of_pieces) // width, width, columns)[piece]
    return by_node.reshape(len(piece) * width, columns)


def _condition_matrix(structure: Structure, piece: Ints, conditions: Conditions) -> tuple[Any, Floats]:
    """The conditions as sparse rows over the pieces' motions, and how each node moves with its piece."""
    kept, width, pieces = structure.directions, structure.dofs_per_node, int(piece.max()) + 1
    anchor = np.zeros(pieces, dtype=int)
    anchor[piece] = np.arange(len(piece))
    carried = geometry.rigid_body_transfer(
        (structure.points - structure.points[anchor[piece]]) / structure.node_scales[:, None]
    )[:, kept][:, :, kept]
    links = structure.links
    values = [((links.factors / structure.as_lengths(links.node))[:, None] @ carried[links.node]).ravel()]
    rows, count = [np.repeat(links.equation, width)], len(links)
    columns = [(piece[links.node, None] * width + np.arange(width)).ravel()]
    for nodes, each in conditions:
        numbers = count + np.arange(each.shape[0] * each.shape[1]).reshape(*each.shape[:2], 1)
        count += numbers.size
        for side in (0, 1):
            values.append((each[:, :, side * width : (side + 1) * width] @ carried[nodes[:, side]]).ravel())
            places = np.broadcast_arrays(
                numbers, piece[nodes[:, side], None, None] * width + np.arange(width)
            )
            rows.append(places[0].ravel())
            columns.append(places[1].ravel())
    entries = np.concatenate(values), (np.concatenate(rows), np.concatenate(columns))
    return sparse.coo_array(entries, shape=(count, pieces * width)), carried


def _dense_null_vectors(matrix: Floats) -> Floats:
    count, size = matrix.shape
    if count < size:
        matrix = np.vstack([matrix, np.zeros((size - count, size))])
    if np.linalg.svd(matrix, compute_uv=False)[-1] >= FREE:
        return np.zeros((size, 0))
    _, strains, motions = np.linalg.svd(matrix, full_matrices=False)
    free: Floats = motions[strains < FREE].T
    return free


def _normal_factor(matrix: Any) -> Factor:
    """The factor of its square, with just enough on the diagonal to be regular."""
    square = matrix.T @ matrix
    return factorise(square + sparse.diags_array(4e-16 * (square.diagonal() + 1)))


def _sparse_null_vectors(matrix: Any) -> Floats:
    """A few null vectors by inverse iteration; residuals come from the matrix, not from its square."""
    size = matrix.shape[1]
    factor = _normal_factor(matrix)
    vectors = np.random.default_rng(0).standard_normal((size, min(3, size)))
    for _ in range(4):
        vectors = np.linalg.qr(factor.solve(vectors))[0]
    for _ in range(2):
        vectors = np.linalg.qr(np.hstack([vectors, factor.solve(matrix.T @ (matrix @ vectors))]))[0]
    strained = np.vstack([matrix @ vectors, np.zeros((vectors.shape[1],) * 2)])
    _, strains, coefficients = np.linalg.svd(strained, full_matrices=False)
    free: Floats = vectors @ coefficients[strains < FREE].T
    return free
