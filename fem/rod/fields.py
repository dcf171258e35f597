"""Quantities along the members, and how a configuration passes from one mesh to another."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.polynomial import legendre

from fem.arrays import Flags, Floats, Ints
from fem.element.quadrature import gauss
from fem.rod import rotations
from fem.rod.assembly import Configuration, Equations
from fem.rod.basis import OPENINGS, SLACK
from fem.rod.dofs import LOAD_FACTOR, RodGroup
from fem.rod.element import DeformedRods

# The columns of a shape: the displacement; the rotation, and the sum of the spins that led to it; the force
# and moment that would close an element there; and the elastic strains.
DISPLACEMENT, QUATERNION, SPINS, END_FORCES, STRAIN = (
    slice(0, 3),
    slice(3, 7),
    slice(7, 10),
    slice(10, 16),
    slice(16, 22),
)


class Fields:
    """Polynomials through the values (elements, stations, quantities) on each group's segments."""

    def __init__(self, equations: Equations, values: list[Floats], quantities: int) -> None:
        self._segments, self._quantities, self._series = equations.mesh, quantities, []
        self._group, self._row = np.zeros((2, len(equations.mesh.member)), dtype=int)
        for number, (group, each) in enumerate(zip(equations.groups, values)):
            basis, rows = group.rods.basis, group.rods.rows
            self._series.append(gauss(basis.count)[2] @ each)
            self._group[rows], self._row[rows] = number, np.arange(len(rows))

    def read(self, members: Ints, at: Floats, within: Floats | None = None) -> Floats:
        """Values (members, points, quantities). Each is taken from the segment in which `within` lies."""
        mesh = self._segments
        places = np.broadcast_to(at if within is None else within, at.shape)
        found = mesh.containing(members[:, None], places)
        local = 2 * (at - mesh.begin[found]) / (mesh.end - mesh.begin)[found] - 1
        values = np.zeros((*at.shape, self._quantities))
        for number, series in enumerate(self._series):
            if (mine := self._group[found] == number).any():
                rows, blend = self._row[found[mine]], legendre.legvander(local[mine], series.shape[1] - 1)
                values[mine] = sum(
                    blend[:, [degree]] * series[rows, degree] for degree in range(blend.shape[1])
                )
        return values


def shape_of(equations: Equations, state: Configuration, group: RodGroup, deformed: DeformedRods) -> Floats:
    """The columns of a shape, at the stations of a group's segments."""
    rods, basis = group.rods, group.rods.basis
    bends = (rotations.matrix(deformed.rotation) @ deformed.curvature[..., None])[..., 0]
    if rods.type.pinned[0]:
        start = rotations.to_vector(deformed.start_rotation)
    else:
        start = equations.motions(state.values)[group.nodes[:, 0], 3:]
    force = deformed.force
    if rods.pressure is not None:
        force = force + deformed.displacement @ deformed.pressure.mT / 2
    strain = np.zeros((*rods.at.shape, 6))
    strain[:, basis.rod] = (basis.elastic @ deformed.coefficients[:, None, :, None])[..., 0]
    spins = start[:, None] + basis.running_sum @ bends
    return np.dstack([deformed.displacement, deformed.rotation, spins, force, deformed.moment, strain])[
        :, basis.rod
    ]


def transfer(old: Equations, state: Configuration, new: Equations) -> Configuration:
    """The same configuration on a mesh that has all the cuts of the old one."""
    if new is old:
        return state
    shapes = [shape_of(old, state, *each) for each in zip(old.groups, old.deform(state))]
    openings = np.zeros((old.structure.n_members, OPENINGS))
    for group in old.groups:
        basis = group.rods.basis
        coefficients = state.values[group.strain_dofs[:, basis.opening_columns]]
        openings[group.rods.members[:, None], basis.openings] = coefficients
    fields = Fields(old, shapes, STRAIN.stop)
    moved = _fitted(new, fields.read, openings, state.slack)
    own = new.n_common
    moved.values[:own], moved.values[LOAD_FACTOR] = state.values[:own], state.factor
    moved.quaternions[: new.own_nodes] = state.quaternions[: new.own_nodes]
    return moved


def starting_configuration(equations: Equations) -> Configuration:
    """The nodes where the model puts them, with cables hanging and bars at their pretensions."""
    ties, lines = equations.problem.ties, equations.structure.lines
    if not (ties.tension.any() or ties.slack.any()):
        quaternions = np.tile(rotations.IDENTITY, (equations.n_quaternions, 1))
        return _with_gaps(
            equations, Configuration(np.zeros(equations.size), quaternions, equations.problem.slack)
        )
    normal = equations.structure.out_of_plane[:1]

    def read(members: Ints, at: Floats, _: Floats) -> Floats:
        displacement, turn, force, curvature, stretch = ties.start(members, at)
        strain = np.zeros((*at.shape, 6))
        strain[..., 0] = stretch
        if normal:
            strain[..., 5] = curvature[..., normal[0]]
        else:
            strain[..., 3:] = (lines[members].axes(at) @ curvature[..., None])[..., 0]
        return np.dstack([displacement, rotations.from_vector(turn), turn, force, 0 * force, strain])

    openings = np.zeros((len(ties.slack), OPENINGS))
    openings[:, SLACK] = -ties.free_strain * ties.slack
    return _with_gaps(equations, _fitted(equations, read, openings, equations.problem.slack))


def _with_gaps(equations: Equations, state: Configuration) -> Configuration:
    for group in equations.contacts:
        state.values[group.dofs[:, -2]] = equations.structure.contacts.gap.clip(0)
    return state


def _fitted(
    equations: Equations, read: Callable[[Ints, Floats, Floats], Floats], openings: Floats, slack: Flags
) -> Configuration:
    """A configuration with the shape that `read` gives, but with the structure's own nodes unmoved."""
    mesh = equations.mesh
    values, quaternions = np.zeros(equations.size), np.tile(rotations.IDENTITY, (equations.n_quaternions, 1))
    for group in equations.groups:
        rods, basis = group.rods, group.rods.basis
        begin, end = mesh.begin[rods.rows, None], mesh.end[rods.rows, None]
        shape = read(rods.members, np.hstack([begin, rods.at[:, basis.rod], end]), (begin + end) / 2)
        values[group.strain_dofs] = shape[:, 1:-1, STRAIN].reshape(len(shape), -1) @ basis.fit.T
        values[group.strain_dofs[:, basis.opening_columns]] = openings[rods.members][:, basis.openings]
        values[group.multiplier_dofs] = shape[:, -1, END_FORCES]
        if rods.type.pinned[0]:
            quaternions[group.quaternions[:, 0]] = shape[:, 0, QUATERNION]
        cut = group.nodes[:, 1] >= equations.own_nodes
        nodes, ends = group.nodes[cut, 1], shape[cut, -1]
        values[equations.node_dofs[nodes]] = np.hstack([ends[:, DISPLACEMENT], ends[:, SPINS]])
        quaternions[nodes] = ends[:, QUATERNION]
    values[~equations.active] = 0
    return Configuration(values, rotations.normalised(quaternions), slack)
