"""The equations of equilibrium of a whole structure on one mesh, with their derivatives."""

from __future__ import annotations

from functools import cached_property
from itertools import repeat
from typing import Any, NamedTuple

import numpy as np

from fem.arrays import Flags, Floats, Ints
from fem.assembly.loading import STRAY
from fem.element.energies import height_stiffness, moment_of
from fem.rod import rotations
from fem.rod.dofs import DUMMY, LOAD_FACTOR, Dofs, LinkGroup, RodGroup
from fem.rod.element import END, FACTOR, SLACK_ROW, START, START_SPIN, VARIATIONS, DeformedRods
from fem.rod.mesh import COINCIDENT, RodMesh
from fem.rod.problem import Problem, Stage
from fem.rod.section import History

# The unknowns (count, n) that some matrices (count, n, n) join, and those matrices.
Blocks = tuple[Ints, Floats]


class Configuration(NamedTuple):
    """values: the unknowns. Those of a node that turns by spins only sum them, to count its whole turns.

    quaternions: the rotations of the nodes, and of the elements' pinned starts.
    slack: which members are slack, and then which contacts are open.
    history: what each group's sections have committed, if anything.
    """

    values: Floats
    quaternions: Floats
    slack: Flags
    history: tuple[History, ...] = ()

    @property
    def factor(self) -> float:
        return float(self.values[LOAD_FACTOR])


class Linearisation(NamedTuple):
    """The residual, its derivative `rate` by the load factor, and its derivative by the other unknowns.

    That is the sum of symmetric blocks, of the groups' `elements` and at the `nodes`, and of `skew` blocks
    from moments and pressures. `damping` is added to its diagonal while a mechanism settles.
    """

    residual: Floats
    rate: Floats
    elements: list[Blocks]
    nodes: list[Blocks]
    skew: list[Blocks]
    deformed: list[DeformedRods]
    damping: Floats | None = None

    def times(self, columns: Floats, symmetric: bool = False) -> Floats:
        """The change of the residual that columns of changes of the unknowns make."""
        blocks = self.elements + self.nodes + ([] if symmetric else self.skew)
        product: Floats = self.rate[:, None] * columns[LOAD_FACTOR] + multiply(blocks, columns)
        return product if self.damping is None else product + self.damping[:, None] * columns


def multiply(blocks: list[Blocks], columns: Floats) -> Floats:
    product = np.zeros(columns.shape)
    for dofs, matrices in blocks:
        product += scatter(dofs, matrices @ columns[dofs], len(product))
    return product


def scatter(dofs: Ints, values: Floats, size: int) -> Floats:
    """Add up rows of values (count, n, columns) at their unknowns."""
    columns = values.shape[2]
    places = dofs[..., None] * columns + np.arange(columns)
    sums = np.bincount(places.ravel(), values.ravel(), size * columns)
    return np.asarray(sums, dtype=float).reshape(size, columns)


class Equations(Dofs):
    """`neutral` is a share of each strain's stiffness that is added when factorising, for a neutral mode.

    driven: what a unit of the load factor does while nothing free moves.
    """

    def __init__(self, problem: Problem, stage: Stage, mesh: RodMesh, neutral: float = 0.0) -> None:
        super().__init__(problem, stage, mesh)
        self.stage, self.neutral = stage, neutral
        self.cache: dict[str, Any] = {}
        self._gather_nodal_loads()
        self.driven = np.zeros(self.size)
        self.driven[self.node_dofs[: self.own_nodes]] = problem.nodes.along_axes(stage.growing.movement)
        self.driven[self.active] = self.driven[DUMMY] = 0
        self.driven[LOAD_FACTOR] = 1
        self._plain = np.append(problem.nodes.plain, np.ones(self.n_nodes - self.own_nodes, dtype=bool))
        self._pinned = [group for group in self.groups if group.rods.type.pinned[0]]

    def on(self, mesh: RodMesh) -> Equations:
        return Equations(self.problem, self.stage, mesh, self.neutral)

    @cached_property
    def finer(self) -> Equations:
        """The mesh by which this one is checked."""
        return self.on(self.mesh.enriched()) if self.mesh.degree.any() else self

    def _gather_nodal_loads(self) -> None:
        """For both the constant and the growing loads. Point loads on members act at cuts."""
        problem, mesh, imperfect = self.problem, self.mesh, self.problem.imperfect
        self.nodal, self.dyads = np.zeros((2, self.n_nodes, 6)), np.zeros((2, self.n_nodes, 3, 3))
        # The part of the tangent that has no energy.
        self._skew = np.zeros((2, self.n_nodes, 6, 6))
        for nodal, dyads, skew, loads in zip(self.nodal, self.dyads, self._skew, self.stage):
            nodal[: self.own_nodes], dyads[: self.own_nodes] = loads.on_nodes, loads.dyads
            if imperfect.any and loads.dyads.any():
                dyads[: self.own_nodes] = imperfect.node_arms @ loads.dyads
            for load in loads.along:
                if load.concentrated:
                    row = np.searchsorted(2 * mesh.member + mesh.end, 2 * load.member + load.end - COINCIDENT)
                    node = self.ends[row, int(mesh.end[row] < load.end + 2 * COINCIDENT)]
                    six, dyad = loads.concentrated(load)
                    if imperfect.any:
                        dyad = imperfect.turn_of_section(load.member, load.begin) @ dyad
                    nodal[node] += six
                    dyads[node] += dyad
            pushes = np.zeros((self.n_nodes, 3))
            pressure = loads.pressure[:, None] * problem.normals
            np.add.at(pushes, self.structure.ends, pressure[:, None] * [[1], [-1]])
            pushes[abs(pushes) < STRAY * abs(pressure).max(initial=0)] = 0
            skew[:, :3, :3], skew[:, 3:, 3:] = rotations.skew(pushes / 2), rotations.skew(-nodal[:, 3:] / 2)
        self._on_arms = np.flatnonzero(self.dyads.any((0, 2, 3)))
        kept = self.structure.directions
        self._skewed = np.flatnonzero(self._skew[:, :, kept[:, None], kept].any((0, 2, 3)))

    def motions(self, values: Floats) -> Floats:
        """The nodes' part (nodes, 6) of a vector over the unknowns, in global axes."""
        six: Floats = values[self.node_dofs]
        if not self._plain.all():
            six[: self.own_nodes] = self.problem.nodes.in_global_axes(six[: self.own_nodes])
        return six

    def advance(self, state: Configuration, change: Floats) -> Configuration:
        values, quaternions = state.values + change, state.quaternions.copy()
        spins = rotations.from_vector(self.motions(change)[:, 3:])
        quaternions[: self.n_nodes] = rotations.product(spins, quaternions[: self.n_nodes])
        self.problem.nodes.set_rotations(quaternions, values[self.node_dofs])
        for group in self._pinned:
            spins = (group.rods.frame[:, 0] @ change[group.places[:, START_SPIN], None])[..., 0]
            rows = group.quaternions[:, 0]
            quaternions[rows] = rotations.product(quaternions[rows], rotations.from_vector(spins))
        return state._replace(values=values, quaternions=rotations.normalised(quaternions))

    def difference(self, to: Configuration, start: Configuration) -> Floats:
        """The change that advances `start` to a configuration nearby."""
        change, nodes = to.values - start.values, self.problem.nodes
        spins = rotations.to_vector(rotations.relative(to.quaternions, start.quaternions))
        turning, dofs = spins[: self.n_nodes].copy(), self.node_dofs[:, 3:]
        turning[: self.own_nodes] = (nodes.axes[:, 3:, 3:] @ turning[: self.own_nodes, :, None])[..., 0]
        spinning = self.active[dofs]
        spinning[nodes.vector_nodes] = spinning[nodes.forks] = False
        change[dofs[spinning]] = turning[spinning]
        for group in self._pinned:
            rows = group.quaternions[:, 0]
            axes = rotations.matrix(start.quaternions[rows]) @ group.rods.frame[:, 0]
            change[group.places[:, START_SPIN]] = (spins[rows, None] @ axes)[:, 0]
        change[DUMMY] = 0
        return change

    def deform(self, state: Configuration) -> list[DeformedRods]:
        return [self._deform(state, *each) for each in zip(self.groups, state.history or repeat(None))]

    def _deform(self, state: Configuration, group: RodGroup, committed: History = None) -> DeformedRods:
        ends = self.motions(state.values)[group.nodes, :3], state.quaternions[group.quaternions]
        unknowns = state.values[group.strain_dofs], state.values[group.multiplier_dofs]
        return DeformedRods(group.rods, *ends, *unknowns, state.factor, committed)

    def residual(self, state: Configuration, deformed: list[DeformedRods]) -> Floats:
        """The same as that of `linearise`, for far less work."""
        return self._assembled(state, deformed, [None] * len(deformed)).residual

    def linearise(self, state: Configuration) -> Linearisation:
        deformed = self.deform(state)
        return self._assembled(state, deformed, [each.stiffness() for each in deformed])

    def _assembled(
        self, state: Configuration, deformed: list[DeformedRods], tangents: list[Floats | None]
    ) -> Linearisation:
        # The residual and its rate, side by side.
        sums = np.zeros((self.size, 2))
        for group, each, tangent in zip(self.groups, deformed, tangents):
            sums += scatter(group.places, self._of_rods(each, tangent, state.slack), self.size)
        formed = [(group, tangent) for group, tangent in zip(self.groups, tangents) if tangent is not None]
        sums[DUMMY:] = 0
        at_nodes, stiffness, skew = self._nodal_loads(state)
        at_nodes += sums[self.node_dofs]
        if not self._plain.all():
            rates, turning = self.rates(state, at_nodes[: self.own_nodes, 3:, 0])
            at_nodes, stiffness = rates.mT @ at_nodes, rates.mT @ stiffness @ rates
            skew = rates[self._skewed].mT @ skew @ rates[self._skewed]
            stiffness[: self.own_nodes, 3:, 3:] += turning
            for group, tangent in formed:
                self.to_node_coordinates(group, tangent, rates)
        sums[self.node_dofs] = at_nodes
        rows = np.flatnonzero(stiffness.any((1, 2)))
        blocks: list[Blocks] = [(self.node_dofs[rows], stiffness[rows])] if len(rows) else []
        if len(self.spring_dofs):
            pulls, stiffness = self.springs(state)
            blocks.append((self.spring_dofs, stiffness))
            sums[:, :1] += scatter(self.spring_dofs, pulls[..., None], self.size)
        elements = [self.kept(*each) for each in formed]
        for link in self.links + self.contacts:
            residual, tangent = self.of_links(link, state)
            elements.append((link.dofs, tangent))
            sums += scatter(link.dofs, residual, self.size)
        sums[DUMMY:] = 0
        unsymmetric = [(self.node_dofs[self._skewed], skew)] if len(skew) else []
        return Linearisation(sums[:, 0], sums[:, 1], elements, blocks, unsymmetric, deformed)

    def _nodal_loads(self, state: Configuration) -> tuple[Floats, Floats, Floats]:
        """Their part (nodes, 6, 2) of the residual and its rate; and their symmetric and skew stiffness."""
        now = np.array([[1.0, 0.0], [state.factor, 1.0]])
        at_nodes, stiffness = -self.nodal.transpose(1, 2, 0) @ now, np.zeros((self.n_nodes, 6, 6))
        if len(rows := self._on_arms):
            dyads = rotations.matrix(state.quaternions[rows]) @ self.dyads[:, rows]
            at_nodes[rows, 3:] -= moment_of(dyads).transpose(1, 2, 0) @ now
            stiffness[rows, 3:, 3:] = height_stiffness(dyads[0] + state.factor * dyads[1])
        return at_nodes, stiffness, self._skew[0, self._skewed] + state.factor * self._skew[1, self._skewed]

    @staticmethod
    def _of_rods(deformed: DeformedRods, tangent: Floats | None, slack: Flags) -> Floats:
        """The residual beside its rate. The slack of a taut bar is held at zero, in the tangent too."""
        rods, residual = deformed.rods, deformed.residual()
        if rods.type.one_way:
            taut, stiffness = ~slack[rods.members], rods.stiffness[:, 0, 0]
            residual[taut, SLACK_ROW] = (stiffness * deformed.coefficients[:, -1])[taut]
            if tangent is not None:
                tangent[taut, SLACK_ROW] = tangent[taut, :, SLACK_ROW] = 0
                tangent[taut, SLACK_ROW, SLACK_ROW] = stiffness[taut]
        return np.stack([residual, 0 * residual if tangent is None else tangent[:, :, FACTOR]], axis=2)

    def springs(self, state: Configuration) -> tuple[Floats, Floats]:
        """Their part of the residual, and their stiffness."""
        stretch, gradient, hessian = self.problem.springs.at(state.values[self.spring_dofs])
        stiffness = self.structure.spring_stiffness[:, None]
        tangent = stiffness[..., None] * (
            gradient[:, :, None] * gradient[:, None] + stretch[:, None, None] * hessian
        )
        return stiffness * stretch[:, None] * gradient, tangent

    def strain_energy(self, state: Configuration, change: Floats) -> float:
        """Twice the elastic energy of a small change, in the members, the springs and the contacts."""
        gradient = self.problem.springs.at(state.values[self.spring_dofs])[1]
        twice = self.structure.spring_stiffness @ (gradient * change[self.spring_dofs]).sum(1) ** 2
        for each in self.contacts:
            twice += self.structure.contacts.compliance @ change[each.dofs[:, -1]] ** 2
        for group in self.groups:
            rods, coefficients = group.rods, change[group.strain_dofs]
            twice += np.einsum("mi,mij,mj->", coefficients, rods.stiffness, coefficients)
            if rods.foundation is not None:
                moved = self.along(state, group, change)[..., :3]
                twice += np.einsum("msi,msij,msj->", moved, rods.foundation, moved)
        return float(twice)

    def along(self, state: Configuration, group: RodGroup, change: Floats) -> Floats:
        """The displacements and spins (elements, stations, 6) of a small change."""
        motions = self._deform(state, group).variations()[1]
        return np.asarray((motions @ self.element_columns(state, group, change)[:, None, :, None])[..., 0])

    def of_links(self, group: LinkGroup, state: Configuration) -> tuple[Floats, Floats]:
        """Their residual beside its rate, and their tangent. Each force is the multiplier of one equation."""
        values, nodes = state.values[group.dofs], slice(group.shared)
        misfit, gradient, hessian = group.measures.at(values[:, nodes])
        residual, tangent, force = (
            np.zeros((*values.shape, 2)),
            np.zeros((*values.shape, values.shape[1])),
            values[:, -1:],
        )
        residual[:, nodes, 0], residual[:, -1, 0] = force * gradient, misfit
        tangent[:, nodes, nodes] = force[..., None] * hessian
        tangent[:, nodes, -1] = tangent[:, -1, nodes] = gradient
        if self.contacts and group is self.contacts[0]:
            # The closing, plus the opening that is left, equals the gap plus what the contact gives. An open
            # contact has no force, and a closed one no opening.
            opened, stiffness = state.slack[self.structure.n_members :], self.contact_stiffness
            gaps, compliance = (
                (self.stage.constant.gaps, self.stage.growing.gaps),
                self.structure.contacts.compliance,
            )
            residual[:, -1, 0] += (
                opened * values[:, -2] - gaps[0] - state.factor * gaps[1] - compliance * force[:, 0]
            )
            residual[:, -1, 1], residual[:, -2, 0] = (
                -gaps[1],
                np.where(opened, force[:, 0], stiffness * values[:, -2]),
            )
            tangent[:, -2, -1] = tangent[:, -1, -2] = opened
            tangent[:, -2, -2], tangent[:, -1, -1] = stiffness * ~opened, -compliance
        return residual, tangent

    def with_slack(self, state: Configuration, slack: Flags) -> Configuration:
        """The state with other parts slack. Those that are not have no play."""
        values = state.values.copy()
        values[self.one_way.play[~slack[self.one_way.parts]]] = 0
        return state._replace(values=values, slack=slack)

    def rates(self, state: Configuration, moments: Floats | None = None) -> tuple[Floats, Floats]:
        """`Nodes.rates`, with the first part extended to the cuts."""
        moments = np.zeros((self.own_nodes, 3)) if moments is None else moments
        rates, stiffness = self.problem.nodes.rates(state.values[self.node_dofs], moments)
        cuts = np.broadcast_to(np.eye(6), (self.n_nodes - self.own_nodes, 6, 6))
        return np.concatenate([rates, cuts]), stiffness

    def spins(self, state: Configuration, change: Floats) -> Floats:
        """The displacements and spins (nodes, 6), in global axes, of a small change of the unknowns."""
        return np.asarray((self.rates(state)[0] @ change[self.node_dofs, None])[..., 0])

    def to_node_coordinates(self, group: RodGroup, matrices: Floats, rates: Floats) -> None:
        """Change, in place, the rows and columns of the elements' nodes from displacements and spins."""
        for side, six in enumerate((START, END)):
            if len(rows := np.flatnonzero(~self._plain[group.nodes[:, side]])):
                turn = rates[group.nodes[rows, side]]
                if group.rods.type.pinned[side]:
                    turn[:, 3:, 3:] = np.eye(3)
                matrices[rows, six] = turn.mT @ matrices[rows, six]
                matrices[rows, :, six] = matrices[rows, :, six] @ turn

    def element_columns(self, state: Configuration, group: RodGroup, change: Floats) -> Floats:
        """How much of each column of `DeformedRods.variations` makes up a change of the unknowns."""
        columns, shared = change[group.places[:, VARIATIONS]], 3 if group.rods.type.pinned[0] else 6
        columns[:, 1 : 1 + shared] = self.spins(state, change)[group.nodes[:, 0], :shared]
        return columns

    @staticmethod
    def kept(group: RodGroup, matrices: Floats) -> Blocks:
        if len(group.kept) == matrices.shape[1]:
            return group.dofs, matrices
        return group.dofs, matrices.take(group.kept, 1).take(group.kept, 2)
