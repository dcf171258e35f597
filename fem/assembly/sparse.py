"""The global assembler: the direct stiffness method, into one sparse matrix."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np
import scipy.sparse as sparse

from fem.arrays import Floats, Ints
from fem.assembly.constraints import Constraints
from fem.assembly.operator import Matrix
from fem.linalg.ldlt import MULTIFRONTAL, SMALL


def assemble(elements: Iterable[tuple[Ints, Floats]], n_dof: int) -> Any:
    """Add up element matrices (count, n, n) at their degrees of freedom (count, n)."""
    parts: list[tuple[Any, ...]] = []
    for dofs, matrices in elements:
        n = dofs.shape[1]
        places = np.repeat(dofs, n, axis=1).ravel(), np.tile(dofs, n).ravel()
        # Zeros within an element's matrix are kept for SuperLU, which orders far better for seeing whole
        # nodes. In a large structure they would only take memory.
        if n_dof > MULTIFRONTAL:
            summed = sparse.csr_array((matrices.ravel(), places), shape=(n_dof, n_dof))
            summed.eliminate_zeros()
            entries = summed.tocoo()
            parts.append((entries.data, entries.row, entries.col))
        else:
            parts.append((matrices.ravel(), *places))
    values, rows, columns = (np.concatenate(each) for each in zip(*parts))
    del parts
    return sparse.csr_array((values, (rows, columns)), shape=(n_dof, n_dof))


def assemble_part(elements: Iterable[tuple[Ints, Floats]], count: int) -> Any:
    """The same for `count` equations. Other rows have the number `count`, and are discarded."""
    if count > SMALL:
        matrix = assemble(elements, count + 1)
        matrix.resize((count, count))
        return matrix
    dense = np.zeros((count + 1, count + 1))
    for dofs, matrices in elements:
        np.add.at(dense, (dofs[:, :, None], dofs[:, None]), matrices)
    return dense[:count, :count]


def assemble_free(elements: Iterable[tuple[Ints, Floats]], constraints: Constraints) -> Any:
    """The same with the boundary conditions applied: a matrix over the independent degrees of freedom."""
    n_dof, n_free = constraints.structure.n_dof, constraints.n_free
    if constraints.basis is not None:
        whole = assemble(elements, n_dof)
        return sparse.csr_array(constraints.restrict_columns(constraints.restrict_columns(whole).T))
    # With nothing dependent or skew, the equations are numbered at once.
    equation = np.full(n_dof, n_free, dtype=np.int32)
    equation[constraints.independent] = np.arange(n_free)
    return assemble_part(((equation[dofs], matrices) for dofs, matrices in elements), n_free)


def global_matrix(matrix: Matrix) -> sparse.csr_array:
    """Z^T (element matrices) Z over all the degrees of freedom, with no bubble condensed out."""
    system = matrix.system
    numbers = np.arange(system.n_coordinates)
    elements: list[tuple[Ints, Floats]] = [(numbers[:, None], matrix.elastic * system.elastic[:, None, None])]
    elements += [
        (group.part(numbers)[:, :, 0], blocks.each())
        for group, blocks in zip(system.groups, matrix.blocks)
        if blocks
    ]
    nodal = system.constraints.restrict_columns(sparse.csr_array(system.transformation))
    bubbles = sparse.eye_array(system.n_coordinates, format="csc")[:, system.bubbles]
    Z = sparse.hstack([nodal, bubbles], format="csr")
    return sparse.csr_array(Z.T @ assemble(elements, system.n_coordinates) @ Z)
