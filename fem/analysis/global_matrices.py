"""A model's global matrices, for those who want to look at them or solve with them."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property

import numpy as np
import scipy.sparse as sparse
from numpy.typing import ArrayLike

from fem.adaptivity.adaptive_static import first_order
from fem.adaptivity.refinement import Accuracy, first_mesh
from fem.arrays import Floats
from fem.assembly import matrices
from fem.assembly.constraints import Constraints
from fem.assembly.loading import Loading, case_factors
from fem.assembly.mechanisms import refuse_mechanism
from fem.assembly.sparse import global_matrix
from fem.assembly.structure import Structure
from fem.assembly.system import System
from fem.errors import ModelError
from fem.linalg.blas_threads import one_thread
from fem.model.model import Model, Name
from fem.results.deformed_shape import Rows
from fem.validation import DIRECTIONS


def assemble(model: Model, *, case: Name | None = None, order: int = 3, elements: int = 1) -> Matrices:
    """The stiffness, mass and geometric stiffness of a model, with its supports and constraints applied.

    Order 3 gives the cubic Hermite element of the textbooks. A higher order, or more `elements` in each
    member, adds rows for the members' interiors. The geometric stiffness is that of `case`, or of all loads.
    """
    if order is None:
        raise ModelError("assemble needs an order, since it does not refine")
    structure = Structure(model)
    if len(structure.one_way) or structure.pretensioned:
        raise ModelError(
            "contacts, one-way bars and pretension make the matrices depend on the load, so they cannot be "
            "assembled; static, buckle and modes take such a model"
        )
    return Matrices(Loading(structure, case_factors(model, case)), Accuracy.checked(1e-6, order, elements))


class Matrices:
    """SciPy sparse matrices. Buckling is (stiffness + factor geometric) x = 0.

    dofs: for each row, a node and a direction (in the axes of its support, if that has any), a node and
    "warping", or a member and "interior". Fixed and dependent degrees of freedom have no row.
    """

    def __init__(self, loading: Loading, accuracy: Accuracy) -> None:
        self._loading, self._accuracy, structure = loading, accuracy, loading.structure
        inexact = np.zeros(structure.n_members, dtype=bool)
        mesh = first_mesh(structure, accuracy, 1, inexact, jumps=loading.breaks())
        self._system = System(structure, Constraints(structure), mesh)

    @cached_property
    def stiffness(self) -> sparse.csr_array:
        return global_matrix(matrices.stiffness(self._system))

    @cached_property
    def mass(self) -> sparse.csr_array:
        return global_matrix(matrices.mass(self._system))

    @cached_property
    def geometric(self) -> sparse.csr_array:
        """It needs the forces of a static analysis, so a loaded mechanism has none."""
        system = self._system
        if self._loading.empty:
            return sparse.csr_array((system.n_dof, system.n_dof))
        with one_thread:
            refuse_mechanism(system.structure, system.constraints)
            prestress = first_order(system.constraints, self._loading, self._accuracy)
            return global_matrix(prestress.stiffness(system))

    @cached_property
    def dofs(self) -> tuple[tuple[str, str], ...]:
        system, structure = self._system, self._system.structure
        names = [DIRECTIONS[direction] for direction in structure.directions] * len(structure.points)
        names += ["warping"] * (structure.n_dof - len(names))
        nodes = structure.node_of_dofs()
        rows = [(structure.node_names[nodes[dof]], names[dof]) for dof in system.constraints.independent]
        for group in system.member_groups:
            interior = np.repeat(group.members, group.size - group.nodal)
            rows += [(structure.member_names[member], "interior") for member in interior]
        return tuple(rows)

    def displacements(self, vector: ArrayLike) -> Mapping[str, Floats]:
        """Six numbers for each node, in global axes, from a vector with a number for each row."""
        system, values = self._system, np.asarray(vector, dtype=float)
        if values.shape != (system.n_dof,):
            raise ModelError(f"the vector must have {system.n_dof} numbers, not the shape {values.shape}")
        nodal = system.constraints.expand(values[: system.n_nodal])
        return Rows("node", system.structure.node_number, system.structure.by_node(nodal))

    def __repr__(self) -> str:
        return f"<Matrices: {self._system.n_dof} degrees of freedom>"
