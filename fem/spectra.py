"""Load factors and frequencies, refined to a tolerance. Both are the values of one kind of problem."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import scipy.linalg

from fem import matrices
from fem.arrays import Flags, Floats
from fem.assembly import Matrix, System
from fem.eigen import lowest
from fem.equilibrium import EPS, FLOOR
from fem.fields import RX, TWIST, UY, UZ, Energy
from fem.mesh import Mesh
from fem.pencil import FreeBody, Pencil
from fem.prestress import Prestress, extremes, shortest_wave_limit
from fem.refinement import PASSES, Accuracy, affordable, first_mesh, starting_degree, tails
from fem.restraints import Restraints
from fem.structure import Structure
from fem.waves import waves


@dataclass(frozen=True)
class Problem:
    """With `growing` forces, the values are load factors; otherwise squares of circular frequencies.

    `held` forces stay as they are. `rigid` holds the nodes' motions, as columns, that no support stops.
    """

    structure: Structure
    restraints: Restraints
    growing: Prestress | None = None
    held: Prestress | None = None
    rigid: Floats | None = None

    @property
    def prestresses(self) -> list[Prestress]:
        return [each for each in (self.growing, self.held) if each]

    @cached_property
    def limit(self) -> tuple[float, int, int]:
        return (
            shortest_wave_limit(self.structure, self.growing, self.held)
            if self.growing
            else (np.inf, -1, TWIST)
        )

    def exact(self) -> Flags:
        """Members whose strains in a mode are those of end forces alone."""
        structure = self.structure
        exact = structure.where("polynomial")
        for each in self.prestresses:
            exact &= ~each.stressed | structure.where("truss")
        if not (self.growing or structure.theory.lumped_mass):
            exact &= ~structure.heavy
        return exact

    def pencil(self, system: System) -> Pencil:
        stiffness = matrices.stiffness(system)
        if self.held:
            stiffness = stiffness.plus(self.held.stiffness(system))
        if self.growing:
            return Pencil(stiffness, system.matrix([], True).plus(self.growing.stiffness(system), -1.0))
        mass = matrices.mass(system)
        return Pencil(stiffness, mass, None if self.rigid is None else FreeBody.of(mass, self.rigid))

    def waves(self, value: float, tol: float) -> tuple[Floats, Floats]:
        parts = [(each, factor) for each, factor in ((self.growing, value), (self.held, 1.0)) if each]
        return waves(self.structure, extremes(parts), 0.0 if self.growing else value, tol)


@dataclass(frozen=True)
class Solution:
    """Values in rising order, and their vectors as columns. The last `at_limit` are the problem's limit."""

    pencil: Pencil
    values: Floats
    vectors: Floats
    errors: Floats
    confirmed: bool
    at_limit: int = 0

    @property
    def system(self) -> System:
        return self.pencil.system


def solve(problem: Problem, count: int, accuracy: Accuracy) -> Solution:
    """With a fixed order the errors are those of the algebra alone."""
    structure, exact, aim = problem.structure, problem.exact(), accuracy.aim
    inexact = int((~exact).sum())
    degree = np.where(exact, 1, starting_degree(inexact, count))
    if inexact > 40:
        degree[~exact & structure.where("truss")] = 3
    mesh = first_mesh(structure, accuracy, degree, exact, problem.prestresses)
    found, fruitless = -1, 0
    for _ in range(PASSES):
        solution, shares = _solve_on(problem, mesh, count, accuracy)
        values = solution.values
        if accuracy.order is not None or mesh.exact.all():
            return solution
        phase, layers = problem.waves(float(values.max(initial=0)), aim)
        resolved = mesh.resolves(phase, layers, aim / 100)
        lacking = shares[:, shares.sum(0) > aim / 2]
        wanting = (lacking > aim / (4 * inexact)).any(1).astype(int)
        if len(values) < count:
            # More may appear on a finer mesh; stop looking when two in a row bring none.
            fruitless, found = (fruitless + 1 if len(values) <= found else 0), len(values)
            wanting = np.maximum(wanting, 2 * (fruitless < 2))
        if resolved and not wanting.any():
            break
        finer = _finer(structure, mesh, phase, layers, aim, wanting)
        if finer is None:
            break
        mesh = finer
    errors = solution.errors + shares.sum(0)
    if not resolved:
        errors[[not mesh.resolves(*problem.waves(value, aim), aim / 100) for value in values]] = 1.0
    return replace(solution, errors=errors)


def _finer(
    structure: Structure, mesh: Mesh, phase: Floats, layers: Floats, aim: float, wanting: Flags
) -> Mesh | None:
    return affordable(structure, mesh, lambda growth: mesh.refined(phase, layers, aim, wanting, growth))


def _solve_on(problem: Problem, mesh: Mesh, count: int, accuracy: Accuracy) -> tuple[Solution, Floats]:
    """The solution on one mesh, and each member's share (members, modes) of the mesh's error."""
    system = System(problem.structure, problem.restraints, mesh)
    pencil = problem.pencil(system)
    still = pencil.free.motions[:, :count] if pencil.free else np.zeros((system.size, 0))
    limit, margin = problem.limit[0] if accuracy.order is None else np.inf, accuracy.aim / 10
    spectrum = lowest(pencil, count - still.shape[1], margin, not problem.growing, limit * (1 - margin))
    values, vectors, errors = spectrum.values, spectrum.vectors, spectrum.errors
    shares = np.zeros((problem.structure.count, 0))
    if len(values):
        vectors = pencil.free.without_rigid_part(vectors) if pencil.free else vectors
        coordinates = system.gather(vectors)
        energy = (coordinates * pencil.stiffness.forces(coordinates)).sum(0)
        errors = errors + FLOOR + _round_off(problem, pencil, values, vectors, coordinates) / abs(energy)
        shares = tails(system, coordinates) / abs(energy)
        # Where terms cancel to nothing, round-off alone can make a load factor.
        real = np.logical_and.accumulate((errors < 0.5) | (problem.growing is None))
        values, vectors, errors, shares = values[real], vectors[:, real], errors[real], shares[:, real]
    zeros, at_limit = np.zeros(still.shape[1]), count - len(values) if np.isfinite(limit) else 0
    if at_limit and problem.growing:
        forces = problem.growing
        doubt = (
            forces.noise[problem.limit[1]] / abs(forces.least[problem.limit[1], :4] / _levers(system)).max()
        )
        values = np.append(values, np.full(at_limit, limit))
        errors = np.append(errors, np.full(at_limit, margin + doubt))
        vectors = np.hstack([vectors, _shortest_waves(problem, pencil, at_limit)])
    values, errors = np.concatenate([zeros, values]), np.concatenate([zeros, errors])
    solution = Solution(pencil, values, np.hstack([still, vectors]), errors, spectrum.confirmed, at_limit)
    return solution, np.hstack(
        [np.zeros((len(shares), len(zeros))), shares, np.zeros((len(shares), at_limit))]
    )


def _levers(system: System) -> Floats:
    return np.array([1.0, *[system.structure.size] * 3])


def _round_off(
    problem: Problem, pencil: Pencil, values: Floats, vectors: Floats, coordinates: Floats
) -> Floats:
    """A bound on the rounding in x (K - value A) x, and on what errors of the prestress add to it."""
    system, stiffness, other = pencil.system, pencil.stiffness, pencil.other
    sizes = abs(coordinates)
    in_products = sizes * (stiffness.magnitudes().forces(sizes) + values * other.magnitudes().forces(sizes))
    blur = 4 * EPS * (system.magnitudes @ abs(system.restraints.expand(vectors[: system.free])))
    forces = abs(stiffness.forces(coordinates) - values * other.forces(coordinates))
    total: Floats = 32 * EPS * in_products.sum(0) + 2 * (forces * blur).sum(0) + system.elastic @ blur**2
    for prestress, factor in ((problem.growing, values), (problem.held, 1.0)):
        if prestress:
            total += factor * prestress.doubt(system, coordinates)
    return total


def _shortest_waves(problem: Problem, pencil: Pencil, count: int) -> Floats:
    """Shapes for the modes at the limit: those of its member, between held ends, that come nearest to it."""
    system, (limit, member, strain) = pencil.system, problem.limit
    number, batch = next((i, each) for i, each in enumerate(system.batches) if member in each.members)
    row, nodal = int(np.searchsorted(batch.members, member)), batch.from_nodes.shape[1]
    vectors = np.zeros((system.size, count))

    def inner(matrix: Matrix) -> Floats:
        blocks = matrix.blocks[number]
        own = matrix.elastic * np.eye(batch.size) + (blocks.each()[row] if blocks else 0)
        return own[nodal:, nodal:]

    # Among equals, take the longest waves first.
    moved = Energy((batch.elements.stations.weights, i, i) for i in ((RX,) if strain == TWIST else (UY, UZ)))
    sizes = moved.matrices(batch.elements.shapes)
    assert sizes is not None
    size = batch.each(sizes)[row, nodal:, nodal:]
    mu, shapes = scipy.linalg.eigh(
        limit * inner(pencil.other) + 1e-7 * size / abs(size).max(), inner(pencil.stiffness)
    )
    nearest = np.argsort(-np.where(mu < 1 + 2e-7, mu, -mu))
    coordinates = np.zeros((system.coordinates, count))
    batch.part(coordinates)[row, nodal:] = shapes[:, np.resize(nearest, count)]
    vectors[system.free :] = coordinates[system.bubbles]
    return vectors
