"""A model as arrays: the form that the solver works on."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain, count
from typing import Any, NamedTuple

import numpy as np

from fem.arrays import Flags, Floats, Ints, table_of
from fem.assembly import member_constants, springs
from fem.assembly.batch import Partition, agreed, alone
from fem.assembly.links import Links
from fem.assembly.load_masses import LoadMasses
from fem.assembly.member_constants import INERTIA, LOAD_MASS, MASS_CENTRE, MODULI, STIFFNESS
from fem.assembly.one_way import Frozen, OneWayParts
from fem.assembly.warping import share_warping
from fem.element.element_type import ElementType, element_type_of
from fem.element.properties import Properties
from fem.element.quadrature import gauss
from fem.errors import ModelError
from fem.model import geometry
from fem.model.advice import use_nonlinear
from fem.model.loads import NodeLoad
from fem.model.model import Model
from fem.model.planes import node_directions
from fem.model.records import Floor, Member, MemberProperties, Spreader
from fem.model.side_by_side import SideBySide
from fem.validation import DIRECTIONS, ZERO

ARM = MemberProperties(None, None, "rigid")
# A stiffness that only stands for rigidity is rounded to a power of this, so that the models of a batch
# mostly have the same.
STIFFNESS_STEP = 256.0
# Enough Gauss points for the flexibility of a tapered bar.
BAR_POINTS = 32


class Numbers(NamedTuple):
    nodes: dict[str, int]
    members: dict[str, int]


class Structure:
    """Nodes and members by number. An end offset becomes a rigid arm and a node, after the user's own.

    The degrees of freedom are numbered node by node; the twist rates of warping members follow. Several like
    `models` make one structure, whose `model` has them side by side; `nodes`, `members` and `dofs` tell their
    rows apart. For a `linear` analysis, cables are refused, and the one-way parts may be `frozen`.
    """

    def __init__(
        self, models: Model | Sequence[Model], linear: bool = True, frozen: Frozen | None = None
    ) -> None:
        given = [models] if isinstance(models, Model) else list(models)
        # A result keeps its model, which the user may go on to change. Those of a sweep are its own.
        self.models = given if len(given) > 1 else [given[0].copy()]
        self.n_models = len(self.models)
        if not all(
            each._members or each._springs or each._couplings or each._contacts for each in self.models
        ):
            raise ModelError("the model has no members")
        self.model: Model
        self.model = model = SideBySide(self.models) if self.n_models > 1 else self.models[0]
        self.theory = model.theory
        self.plane = model.plane is not None
        self.directions = np.array(node_directions(model.plane))
        self.out_of_plane = [each for each in range(6) if each not in node_directions(model.plane)]
        self.dofs_per_node = len(self.directions)
        self.notes: list[str] = []
        self.node_names = list(model.nodes)
        self.node_number = _numbered(self.node_names)
        self.points = table_of(model.nodes.values(), 3)
        members, number = self._gather_members(), self.node_number
        self.details, self.detail = geometry.distinct_details(members)
        self._refuse_unfit_ties(linear)
        self.pretensioned = any(each.pretension for each in self.details)
        self.one_way = OneWayParts(model, self.details, self.detail, frozen)
        chords = self._add_arms(members)
        self.lines = geometry.lay_out(
            members, self.points[self.ends], self.details, self.detail, model.plane, chords
        )
        self.n_members = len(members)
        self._partition()
        # Each model's size: the length by which rotations are weighed against translations.
        sizes = np.maximum(
            np.ptp(self.nodes.split(self.points), axis=1).max(1), self.members.largest(self.lines.length)
        )
        self.length_scales: Floats = np.where(sizes > 0, sizes, 1.0)
        self.member_scales = self.members.spread(self.length_scales)
        self.node_scales = self.nodes.spread(self.length_scales)
        self._constants = member_constants.tabulate(model, self.details)
        self.softening = np.ones(self.n_members)
        # What one solve leaves for the next: the order of elimination, the elastic factor, the prestress.
        self.cache: dict[str, Any] = {}
        self._find_element_types()
        self._number_warping()
        self.links = Links(model, number, self.node_scales, self.one_way.links())
        self.load_masses = LoadMasses(model, self.member_number, self.lines)
        # The fractions of members at which every mesh must be cut.
        self.breaks = self.lines.breaks
        for member, fractions in self.load_masses.breaks.items():
            self.breaks.setdefault(member, []).extend(fractions)
        self._gather_points()
        self.members.agreed(self.type_number)
        self.dofs = Partition(self.nodes.owner[self.node_of_dofs()], self.n_models)
        first_terms = np.searchsorted(self.links.equation, np.arange(len(self.links)))
        self.link_equations = Partition(self.nodes.owner[self.links.node[first_terms]], self.n_models)

    def _gather_members(self) -> list[Member]:
        """Name and number the members, and find their `ends`. The records keep their own model's names."""
        model, names = self.model, self.models[0].members
        own, tags = (
            (model.own_members, model.tags) if isinstance(model, SideBySide) else ([names.values()], [""])
        )
        self.member_names = [name + tag for tag in tags for name in names]
        self.member_number = _numbered(self.member_names)
        members, number = list(chain.from_iterable(own)), self.node_number
        starts, ends = [number[each.start] for each in members], [number[each.end] for each in members]
        first_nodes = np.repeat(np.arange(self.n_models) * len(self.models[0].nodes), len(names))
        self.ends: Ints = np.column_stack([starts, ends]).astype(int) + first_nodes[:, None]
        return members

    def _partition(self) -> None:
        """The user's nodes are numbered model by model. The tip of an arm belongs with its root."""
        owner = np.arange(len(self.points)) // len(self.models[0].nodes)
        arms = self.ends[len(self.member_number) :]
        owner[arms[:, 1]] = owner[arms[:, 0]]
        self.nodes = Partition(owner, self.n_models)
        self.members = Partition(owner[self.ends[:, 0]], self.n_models)

    @cached_property
    def own_numbers(self) -> Numbers:
        """The numbers of the user's nodes and members within any one model."""
        if self.n_models == 1:
            return Numbers(self.node_number, self.member_number)
        names = (self.models[0].nodes, self.models[0].members)
        return Numbers(*map(_numbered, names))

    @property
    def length_scale(self) -> float:
        """That of a single model."""
        self.alone()
        return float(self.length_scales[0])

    def as_lengths(self, nodes: Ints) -> Floats:
        """What makes each degree of freedom of these nodes a length, along a new last axis."""
        return np.where(self.directions < 3, 1.0, self.node_scales[nodes][..., None])

    def pair_as_lengths(self, pairs: Ints) -> Floats:
        """The same (count, 1, dofs) for rows of conditions on pairs of nodes."""
        return self.as_lengths(pairs).reshape(len(pairs), 1, 2 * self.dofs_per_node)

    def alone(self) -> None:
        alone(self.n_models)

    def _refuse_unfit_ties(self, linear: bool) -> None:
        for number, detail in enumerate(self.details):
            stretches = self.theory.axial if detail.axial is None else detail.axial
            if not stretches and (detail.pretension or detail.tension_only or detail.compression_only):
                fault = "must be able to stretch if it is to have a pretension or to go slack"
                fault += "; give it axial = true"
            elif linear and detail.kind == "cable":
                fault = f"is a cable, which no linear analysis can describe; {use_nonlinear(self.models[0])}"
            else:
                continue
            raise ModelError(f"member {self.member_names[int(np.argmax(self.detail == number))]!r} {fault}")

    def _add_arms(self, members: list[Member]) -> Floats | None:
        """Returns the chords, found without adding a small offset to a large coordinate, which rounds it."""
        offsets = np.array([[end.offset for end in each.ends] for each in self.details]).reshape(-1, 2, 3)
        if not offsets.any():
            return None
        chords = np.diff(self.points[self.ends], axis=1)[:, 0] + np.diff(offsets[self.detail], axis=1)[:, 0]
        rows, sides = np.nonzero(offsets[self.detail].any(2))
        roots, tips = self.ends[rows, sides], len(self.points) + np.arange(len(rows))
        self.points = np.vstack([self.points, self.points[roots] + offsets[self.detail[rows], sides]])
        self.ends[rows, sides] = tips
        self.ends = np.vstack([self.ends, np.column_stack([roots, tips])])
        self.detail = np.concatenate([self.detail, np.full(len(rows), len(self.details))])
        self.details.append(ARM)
        for row, root in zip(rows, roots):
            name = f"{self.member_names[row]} (offset at {self.node_names[root]})"
            self.node_names.append(name)
            self.member_names.append(name)
            members.append(Member(name, "", "", ARM))
        return np.vstack([chords, offsets[self.detail[rows], sides]])

    def _find_element_types(self) -> None:
        # In a plane model, which local axis is normal to the plane: z (0), y (1) or neither (2).
        facing = np.zeros(self.n_members, dtype=int)
        if self.plane and self.lines.roll.any():
            roll = self.lines.roll
            facing = np.select([abs(np.sin(roll)) < 1e-9, abs(np.cos(roll)) < 1e-9], [0, 1], 2)
        variants = (self.detail * 3 + facing) * 4 + 2 * (self.lines.roll != 0) + (self.lines.angle > 0)
        variants *= 2
        variants[self.one_way.slack] += 1
        _, firsts, variant = np.unique(variants, return_index=True, return_inverse=True)
        numbers: dict[ElementType, int] = {}
        rows, springs = [], []
        for first in firsts.tolist():
            name, detail = self.member_names[first], self.details[self.detail[first]]
            curved, rolled = bool(self.lines.angle[first]), bool(self.lines.roll[first])
            element_type, stiffness = element_type_of(
                self.model, name, detail, curved, rolled, int(facing[first]), self.notes
            )
            if variants[first] % 2:
                element_type = element_type._replace(slack=True)
            rows.append(numbers.setdefault(element_type, len(numbers)))
            springs.append(stiffness + [0.0] * (12 - len(stiffness)))
        self.element_types = list(numbers)
        self.type_number = np.array(rows, dtype=int)[variant]
        self.variant, self._end_springs = variant, np.array(springs)

    def _number_warping(self) -> None:
        """Give each warping member a degree of freedom at each end; ends that warp together share one."""
        self.n_dof = len(self.points) * self.dofs_per_node
        self.warping = np.zeros((self.n_members, 2), dtype=int)
        self.fixed_warping: Ints = np.zeros(0, dtype=int)
        if not len(rows := np.flatnonzero(self.where("warps"))):
            return
        tangents = self.lines[rows].axes(np.tile([0.0, 1.0], (len(rows), 1)))[:, :, 0]
        ends = [end for detail in self.detail[rows] for end in self.details[detail].ends]
        numbers = self.n_dof + share_warping(
            self.ends[rows].ravel(), (tangents * [[1], [-1]]).reshape(-1, 3), ends
        )
        self.warping[rows], self.n_dof = numbers.reshape(-1, 2), int(numbers.max()) + 1
        self.fixed_warping = numbers[[end.warping == "held" for end in ends]]

    def _gather_points(self) -> None:
        """Springs, one a direction, each stretched by `spring_axes` times its two nodes' motions; masses."""
        model, number = self.model, self.node_number
        table = springs.gather_springs(model, number, self.one_way.springs())
        self.spring_nodes, self.spring_axes, self.spring_stiffness, self.spring_arms = table
        self.notes += springs.couple_notes(model, float(self.length_scales.min()))
        self.contacts = springs.gather_contacts(model, number)
        self.coupled_masses = springs.gather_coupled_masses(model, number)
        self.masses = (*model.masses, *self.load_masses.at_nodes)
        self.mass_nodes = np.array([number[mass.node] for mass in self.masses], dtype=int)
        # The nodes that have an energy of their own: of a mass, or of a force that acts on an arm.
        on_arms = [load.node for load in model.loads if type(load) is NodeLoad and load.offset != ZERO]
        on_arms += [link.nodes[0] for link in self.links.records if isinstance(link, Floor)]
        on_arms += [link.node for link in self.links.records if isinstance(link, Spreader)]
        bodies = {*self.mass_nodes.tolist(), *self.spring_nodes[self.spring_arms.any(2)].tolist()}
        bodies.update(number[node] for node in on_arms)
        self.lumped_nodes = np.array(
            range(len(self.points)) if self.theory.lumped_mass else sorted(bodies), dtype=int
        )

    def where(self, trait: str) -> Flags:
        """Which members' element types have this trait."""
        having = np.array(
            [bool(getattr(element_type, trait)) for element_type in self.element_types], dtype=bool
        )
        return np.asarray(having[self.type_number])

    def by_type(self, chosen: Flags) -> Iterator[tuple[ElementType, Ints]]:
        for number, element_type in enumerate(self.element_types):
            if len(rows := np.flatnonzero(chosen & (self.type_number == number))):
                yield element_type, rows

    def node_dofs(self, nodes: Ints) -> Ints:
        """The degrees of freedom of a row of nodes, side by side."""
        dofs = nodes[:, :, None] * self.dofs_per_node + np.arange(self.dofs_per_node)
        return dofs.reshape(len(nodes), nodes.shape[1] * self.dofs_per_node)

    def node_of_dofs(self) -> Ints:
        """The node to which each degree of freedom belongs."""
        node, warps = np.arange(self.n_dof) // self.dofs_per_node, self.where("warps")
        node[self.warping[warps]] = self.ends[warps]
        return node

    def in_six(self, values: Floats) -> Floats:
        """Values along a last axis of all six directions, from one of a node's degrees of freedom."""
        six = np.zeros((*values.shape[:-1], 6))
        six[..., self.directions] = values
        return six

    def by_node(self, nodal: Floats) -> Floats:
        """Six numbers a node, from a vector over the degrees of freedom."""
        return self.in_six(nodal[: len(self.points) * self.dofs_per_node].reshape(-1, self.dofs_per_node))

    def by_dof(self, six: Floats) -> Floats:
        """A vector over the degrees of freedom, or columns of them, from six numbers a node."""
        nodal = np.zeros((self.n_dof, *six.shape[2:]))
        nodal[: len(six) * self.dofs_per_node] = six[:, self.directions].reshape(-1, *six.shape[2:])
        return nodal

    def end_springs(self, rows: Ints) -> Floats:
        return self._end_springs[self.variant[rows]]

    def foundation(self, rows: Ints) -> Floats:
        details, which = np.unique(self.detail[rows], return_inverse=True)
        beds = [dict(self.details[detail].foundation) for detail in details]
        return np.array([[bed.get(key, 0.0) for key in DIRECTIONS] for bed in beds])[which]

    def properties(self, rows: Ints, at: Floats) -> Properties:
        """The constants of these members at the fractions `at` (rows, stations)."""
        detail = self.detail[rows]
        table = self._constants[detail][:, None]
        table[:, 0, MODULI] *= self.softening[rows, None]
        table[:, 0, LOAD_MASS] = self.load_masses.bounds[rows]
        if any(element_type.tapered for element_type in self.element_types):
            for number in np.unique(detail[self.where("tapered")[rows]]):
                table = np.repeat(table, at.shape[1] // table.shape[1], axis=1)
                chosen = detail == number
                along = member_constants.along_taper(self.model, self.details[number], at[chosen])
                table[chosen, :, STIFFNESS], table[chosen, :, INERTIA] = along
        if self.plane and (centre := table[:, :, MASS_CENTRE]).any():
            # Only the part of the mass centre's arm that lies in the plane counts.
            roll = self.lines.roll[rows, None]
            in_plane = np.stack([np.cos(roll), -np.sin(roll)], axis=-1)
            centre[...] = (centre * in_plane).sum(2, keepdims=True) * in_plane
        return Properties(*table.transpose(2, 0, 1))

    def pretension_strains(self) -> Floats:
        """The free strain that gives each member its pretension while its ends are held."""
        strains = -np.array([each.pretension for each in self.details])[self.detail]
        if len(rows := np.flatnonzero(strains)):
            points, weights = gauss(BAR_POINTS)[:2]
            section = self.properties(rows, np.tile((points + 1) / 2, (len(rows), 1)))
            strains[rows] *= (weights / 2 / (section.E * section.A)).sum(1)
        return strains

    @cached_property
    def stiffest(self) -> float:
        """About the largest EA."""
        axial = self._constants[:, 0] * self._constants[:, MODULI.start]
        return rounded_stiffness(self.members.largest(axial[self.detail]))

    @property
    def has_weight(self) -> Flags:
        """Which members have mass of their own, on which gravity acts."""
        return self._heavy[self.detail]

    @cached_property
    def _heavy(self) -> Flags:
        return member_constants.has_mass(self.model, self.details, self._constants)

    @property
    def has_mass(self) -> Flags:
        """Which members have mass, of their own or from loads."""
        heavy = self.has_weight
        heavy[[load.member for load in self.load_masses.along]] = True
        return heavy

    def has_any_mass(self, weighing: bool = False) -> bool:
        """Whether the models have mass; with `weighing`, mass that is not itself taken from a weight."""
        heavy = np.zeros(len(self.points), dtype=bool)
        heavy[self.ends[self.has_weight if weighing else self.has_mass]] = True
        heavy[self.coupled_masses.nodes] = True
        masses = zip(self.mass_nodes.tolist(), self.model.masses if weighing else self.masses)
        heavy[[node for node, each in masses if each.mass or np.any(each.inertia)]] = True
        return bool(agreed(self.nodes.any(heavy)))

    @property
    def massless(self) -> bool:
        return not self.has_any_mass()


def _numbered(names: Iterable[str]) -> dict[str, int]:
    return dict(zip(names, count()))


def rounded_stiffness(of_models: Floats) -> float:
    """The power of STIFFNESS_STEP that is nearest to each model's stiffness; 1 for none."""
    powers = np.log(np.where(of_models > 0, of_models, 1)) / np.log(STIFFNESS_STEP)
    return float(STIFFNESS_STEP ** agreed(np.round(powers)))
