"""The model: what the user describes, by name."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence, Sized
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from fem import limits, validation
from fem.display import NotebookDisplay
from fem.errors import ModelError
from fem.model import connections, curves, loads, members, slips
from fem.model.joining import joined_parts
from fem.model.loads import DEFAULT_CASE
from fem.model.materials import Material, Theory
from fem.model.parts import Parts
from fem.model.planes import PLANES, refuse_out_of_plane
from fem.model.records import (
    Constraint,
    Contact,
    Coupling,
    LoadMass,
    Mass,
    Member,
    MemberProperties,
    Spreader,
    Spring,
    Support,
)
from fem.model.rotation import turned_parts
from fem.sections import Section
from fem.sections.taper import check_ends
from fem.validation import DIRECTIONS, ZERO, Vector

Name = str | int
Numbers = Iterable[float]
# For each node, a number for each of some directions.
ByNode = Mapping[Any, Mapping[str, float]]
CurveGiven = Sequence[str | float] | Mapping[str, Any] | Callable[[float], Numbers]
Property = TypeVar("Property", Section, Material)
DEFAULT_THEORY = Theory()


class Model(Parts, NotebookDisplay):
    """A structure and its loads. Keywords are the keys of the model file; see docs/model-files.md.

    With a `plane` ("xy", "xz" or "yz") everything moves in that plane, and vectors may have two components.
    """

    def __init__(self, title: str = "", *, plane: str | None = None, theory: Theory | None = None) -> None:
        if not isinstance(title, str):
            raise ModelError(f"title must be text, not {title!r}")
        if theory is not None and not isinstance(theory, Theory):
            raise ModelError(f"theory must be a fem.Theory, not {theory!r}")
        super().__init__(None if plane is None else validation.choice(plane, "plane", PLANES))
        self.title = title
        self.theory = theory or DEFAULT_THEORY
        # These only help to make up names and warnings, and are no part of what the model is.
        self._names: dict[Section | Material, str] = {}
        self._unnamed: dict[str, int] = {}
        self._slips: tuple[slips.Slip, ...] = ()

    def add_material(self, name: Name, material: Material) -> None:
        self._define(name, material, Material, self._materials)

    def add_section(self, name: Name, section: Section) -> None:
        self._define(name, section, Section, self._sections)

    def add_node(self, name: Name, x: float, y: float, z: float | None = None) -> None:
        """In a plane model, two coordinates are those of its plane."""
        self._place_node(_new(name, "node", self._nodes), x, y, z)

    def _place_node(self, name: str, x: float, y: float, z: float | None = None) -> None:
        what, plane = f"node {name!r}: a coordinate", self._plane
        point = validation.vector((x, y) if z is None else (x, y, z), what, plane or "xy")
        if plane and point[normal := PLANES[plane].normal]:
            raise ModelError(
                f"node {name!r} has {'xyz'[normal]} = {point[normal]:g}, "
                f"but the model lies in the plane {plane}"
            )
        self._nodes[name] = point

    def add_nodes(self, names: Iterable[Name], points: ArrayLike) -> None:
        """Many nodes at once, from an array with a row of coordinates for each."""
        rows, names = np.asarray(points), list(names)
        if rows.shape not in ((len(names), 2), (len(names), 3)):
            raise ModelError(
                f"{len(names)} nodes need as many rows of coordinates, not an array {rows.shape}"
            )
        for name, row in zip(names, rows.tolist()):
            self.add_node(name, *row)

    def add_member(
        self,
        start: Name,
        end: Name,
        section: Section | Name | None = None,
        material: Material | Name | None = None,
        *,
        name: Name | None = None,
        kind: str = "beam",
        y_axis: Numbers | None = None,
        roll: float | None = None,
        through: Numbers | None = None,
        curve: CurveGiven | None = None,
        releases: Mapping[str, Iterable[str]] | None = None,
        springs: Mapping[str, Mapping[str, float]] | None = None,
        offsets: Mapping[str, Numbers] | None = None,
        warping: Mapping[str, str] | None = None,
        end_section: Section | Name | None = None,
        taper: Mapping[str, float] | None = None,
        foundation: Mapping[str, float] | None = None,
        bow: Numbers | None = None,
        added_mass: float | None = None,
        axial: bool | None = None,
        tension_only: bool | None = None,
        compression_only: bool | None = None,
        pretension: float | None = None,
        length: float | None = None,
    ) -> str:
        """Join two nodes, and return the member's name (by default "start-end").

        kind: "beam", "truss" (axial force only), "cable" or "rigid" (a link that needs no section).
        y_axis, roll: the direction of local y, and a further turn of the axes about x.
        through: a point between the ends, which makes the member a circular arc.
        curve: the coordinates as expressions or a function of t, from 0 at the start to 1 at the end; or a
        table with one of "parabola", "catenary", "helix" and "spline".
        releases, springs, offsets, warping: each a table with the keys "start" and "end".
        end_section, taper: the section at the end, and the power of the length by which each constant varies.
        foundation: stiffness per length in each local direction.
        bow: the height, along local y and z, of an initial half sine wave.
        added_mass: mass per length beyond the section's own. axial: overrides the theory for this member.
        tension_only, compression_only: a truss bar goes slack under a force of the other sign.
        pretension: the tension in a bar or a cable while its ends are where the model puts them.
        length: a cable's unstretched length.
        """
        name = self._member_name(name, start, end)
        place = f"member {name!r}"
        options = {
            "y_axis": y_axis,
            "roll": roll,
            "through": through,
            "curve": curve,
            "releases": releases,
            "springs": springs,
            "offsets": offsets,
            "warping": warping,
            "end_section": self._property(end_section, Section, self._sections, place),
            "taper": taper,
            "foundation": foundation,
            "bow": bow,
            "added_mass": added_mass,
            "axial": axial,
            "tension_only": tension_only,
            "compression_only": compression_only,
            "pretension": pretension,
            "length": length,
        }
        given = {key: value for key, value in options.items() if value is not None}
        detail = members.validate_member(
            place,
            self._plane,
            self._property(section, Section, self._sections, place),
            self._property(material, Material, self._materials, place),
            kind,
            given,
        )
        if detail.section:
            self._check_sections(detail, place)
        point = None if through is None else validation.vector(through, f"{place}: through", self._plane)
        if point:
            refuse_out_of_plane(point, self._plane, f"{place}: the point `through`")
        if curve is not None:
            first, last = (self._nodes[self._node(node, place)] for node in (start, end))
            if len(set(ends := members.flexible_ends(first, last, detail))) == 1:
                raise ModelError(f"{place} starts and ends at one point; make a closed curve of two members")
            detail = detail._replace(curve=curves.curve_between(curve, ends, self._plane, place))
        self._join(name, start, end, detail, point)
        if given:
            self._note("members", slips.of_member(place, detail, self._plane))
        return name

    def add_members(
        self,
        ends: Iterable[Iterable[Name]],
        section: Section | Name | None = None,
        material: Material | Name | None = None,
        **options: Any,
    ) -> list[str]:
        """Many like straight members at once, from pairs of nodes. Options are those of `add_member`."""
        if not options.keys().isdisjoint(("through", "curve", "name")):
            raise ModelError("add_members takes no name, no curve and no point `through`; use add_member")
        if isinstance(ends, Sized):
            refuse_too_many(len(self._members) + len(ends))
        names: list[str] = []
        for nodes in ends.tolist() if isinstance(ends, np.ndarray) else ends:
            if len(pair := validation.items(nodes, "the ends of a member")) != 2:
                raise ModelError(f"a member joins two nodes, not {pair!r}")
            if names:
                names.append(self._member_name(None, *pair))
                self._join(names[-1], pair[0], pair[1], self._members[names[0]].detail, None)
            else:
                names.append(self.add_member(pair[0], pair[1], section, material, **options))
        return names

    def add_support(
        self,
        node: Name,
        directions: str | Iterable[str] = "fixed",
        *,
        x_axis: Numbers | None = None,
        y_axis: Numbers | None = None,
    ) -> None:
        """Hold a node: "fixed", "pinned" or in listed directions, which follow the axes if any are given."""
        node = self._node(node, "support")
        place = f"support at {node!r}"
        if node in self._supports:
            raise ModelError(f"node {node!r} already has a support")
        held = connections.held_directions(directions, place)
        self._supports[node] = Support(held, *connections.own_axes(x_axis, y_axis, self._plane, place))
        if self._plane and held and held[0] not in slips.IN_PLANE[self._plane]:
            self._note("supports", slips.of_directions(f"the {place}", held, self._plane))

    def add_spring(
        self,
        node: Name,
        stiffness: Mapping[str, float],
        *,
        to: Name | None = None,
        x_axis: Numbers | None = None,
        y_axis: Numbers | None = None,
        offset: Numbers | None = None,
    ) -> None:
        """Springs by direction, to the ground or to the node `to`. A stiffness may be negative.

        With an `offset` the springs sit that far from `node`, and rigid arms join them to both nodes.
        """
        node = self._node(node, "spring")
        place = f"spring at {node!r}"
        other = self._other_end(node, to, place)
        values = validation.stiffnesses(stiffness, f"{place}: stiffness", validation.number)
        arm = None if offset is None else validation.vector(offset, f"{place}: offset", self._plane)
        axes = connections.own_axes(x_axis, y_axis, self._plane, place)
        self._springs.append(Spring(node, values, other, *axes, arm))
        if self._plane:
            self._note("springs", slips.of_directions(f"the {place}", dict(values), self._plane))
        if arm:
            self._note("springs", slips.of_arm(place, "offset", arm))

    def add_contact(
        self,
        node: Name,
        direction: Numbers,
        *,
        gap: float = 0.0,
        stiffness: float | None = None,
        to: Name | None = None,
    ) -> None:
        """A support or a spring that can only push `node`, along `direction`. It has no friction.

        gap: how far the node must move against that direction before it touches.
        stiffness: that of the contact once it is closed. By default it is rigid.
        to: the node that pushes. By default it is the ground.
        """
        node = self._node(node, "contact")
        place = f"contact at {node!r}"
        other = self._other_end(node, to, place)
        along = validation.direction(direction, f"{place}: direction", self._plane)
        refuse_out_of_plane(along, self._plane, f"{place}: the direction")
        if stiffness is not None:
            stiffness = validation.positive(stiffness, f"{place}: stiffness")
        self._contacts.append(Contact(node, along, validation.number(gap, f"{place}: gap"), stiffness, other))

    def add_coupling(self, terms: ByNode, *, stiffness: float = 0.0, mass: float = 0.0) -> None:
        """A spring or a mass on a sum of the motions of one or two nodes, each times its factor.

        `{"A": {"ux": 1}, "B": {"uy": -1}}` is stretched by ux of A less uy of B.
        """
        summed = connections.terms(terms, self, "a coupling")
        place = f"coupling at {summed[0][0]!r}"
        if len(summed) > 2:
            raise ModelError(f"{place} has {len(summed)} nodes, but a coupling joins at most two")
        stiffness = validation.number(stiffness, f"{place}: stiffness")
        self._couplings.append(Coupling(summed, stiffness, validation.not_negative(mass, f"{place}: mass")))
        if self._plane:
            self._note("couplings", slips.of_terms(place, summed, self._plane))

    def add_constraint(self, terms: ByNode, *, name: Name | None = None, stays_linear: bool = False) -> str:
        """Keep a sum of the nodes' motions, each times its factor, at zero. Returns the constraint's name.

        `stays_linear` says that the equation holds as written however far the nodes move, as for a rope over
        pulleys. Without it, buckling is refused if the constraint carries force as a lever does.
        """
        name, place = self._link_name(name, "constraint")
        linear = validation.flag(stays_linear, f"{place}: stays_linear")
        summed = connections.terms(terms, self, place)
        self._constraints[name] = Constraint(summed, linear)
        if self._plane:
            self._note("constraints", slips.of_terms(place, summed, self._plane))
        return name

    def add_floor(
        self, nodes: Iterable[Name], *, normal: Numbers | None = None, name: Name | None = None
    ) -> str:
        """Make nodes move as one rigid body within their plane, and freely out of it. Returns its name."""
        name, place = self._link_name(name, "floor")
        self._constraints[name] = connections.floor(nodes, normal, self, place)
        return name

    def add_spreader(
        self,
        node: Name,
        over: Iterable[Name] | Mapping[Any, float] | ByNode,
        *,
        directions: Iterable[str] = DIRECTIONS,
        x_axis: Numbers | None = None,
        y_axis: Numbers | None = None,
        name: Name | None = None,
        stays_linear: bool = False,
    ) -> str:
        """Spread the loads and the mass at `node` over other nodes, without stiffening them.

        In its `directions`, the node follows the rigid motion that best fits theirs. `over` is a list of
        nodes, or gives each a weight, or a weight for each of some directions. Returns the spreader's name.
        """
        name, place = self._link_name(name, "spreader")
        node, weights = self._node(node, place), connections.weights(over, self, place)
        if node in dict(weights):
            raise ModelError(f"{place} spreads node {node!r} over itself")
        self._constraints[name] = spreader = Spreader(
            node,
            weights,
            validation.directions(directions, place),
            *connections.own_axes(x_axis, y_axis, self._plane, place),
            validation.flag(stays_linear, f"{place}: stays_linear"),
        )
        if self._plane:
            self._note("spreaders", slips.of_directions(place, spreader.directions, self._plane))
            self._note("spreaders", slips.of_terms(place, weights, self._plane))
        return name

    def add_mass(
        self, node: Name, mass: float, *, inertia: ArrayLike | None = None, offset: Numbers | None = None
    ) -> None:
        """A point mass. `inertia` is three moments of inertia, or the whole tensor, about its centre."""
        node = self._node(node, "mass")
        place = f"mass at {node!r}"
        tensor = (
            (ZERO, ZERO, ZERO)
            if inertia is None
            else connections.inertia_tensor(inertia, f"{place}: inertia")
        )
        arm = ZERO if offset is None else validation.vector(offset, f"{place}: offset", self._plane)
        self._masses.append(Mass(node, validation.not_negative(mass, f"{place}: mass"), tensor, arm))
        if self._plane and inertia is not None:
            self._note("masses", slips.of_inertia(place, tensor, self._plane))
        if offset is not None:
            self._note("masses", slips.of_arm(place, "offset", arm))

    def add_load_mass(self, case: Name, gravity: Numbers) -> None:
        """Take the forces of a load case or combination to be the weights of masses under this gravity."""
        case = validation.name(case, "the case of a load mass")
        what = f"mass from the case {case!r}: gravity"
        self._load_masses.append(LoadMass(case, validation.direction(gravity, what, self._plane)))

    def add_load(
        self,
        *,
        node: Name | None = None,
        member: Name | None = None,
        case: Name = DEFAULT_CASE,
        force: Numbers | None = None,
        moment: Numbers | float | None = None,
        displacement: Mapping[str, float] | None = None,
        at: float | None = None,
        uniform: Numbers | None = None,
        linear: Iterable[Numbers] | None = None,
        torque: float | None = None,
        span: Numbers | None = None,
        axes: str | None = None,
        offset: Numbers | None = None,
        pressure: float | None = None,
        temperature: float | None = None,
        gradient: Numbers | None = None,
        gravity: Numbers | None = None,
    ) -> None:
        """Load a node, a member or, with `gravity`, all mass.

        A node takes `force`, `moment` or a support's `displacement`. A member takes `force` and `moment` at
        the fraction `at`; `uniform`, `linear` or `torque` per length over a `span` of fractions; `pressure`;
        `temperature` and its `gradient`. `axes` is "global", "local" or "projected". `offset` is where a
        force acts, from the node or the centroid, in the load's axes.
        """
        options = {
            "force": force,
            "moment": moment,
            "displacement": displacement,
            "at": at,
            "uniform": uniform,
            "linear": linear,
            "torque": torque,
            "span": span,
            "axes": axes,
            "offset": offset,
            "pressure": pressure,
            "temperature": temperature,
            "gradient": gradient,
            "gravity": gravity,
        }
        if node is not None and member is not None:
            raise ModelError(f"a load names both the node {node!r} and the member {member!r}")
        target, name = "model", ""
        if node is not None:
            target, name = "node", self._node(node, "load")
        elif member is not None:
            target, name = "member", validation.known(member, "member", self._members, "load")
        case = validation.name(case, "a load's case")
        if case in self._combinations:
            raise ModelError(f"{case!r} is a combination, and cannot also be a load case")
        given = {key: value for key, value in options.items() if value is not None}
        self._loads += (made := loads.make(target, name, case, self._plane, given))
        if offset is not None or displacement is not None:
            for load in made:
                self._note("loads", slips.of_load(load, given))

    def add_combination(self, name: Name, factors: Mapping[str, float]) -> None:
        """A sum of load cases, each times its factor."""
        cases = {load.case for load in self._loads}
        name = _new(name, "load case or combination", dict.fromkeys([*cases, *self._combinations]))
        place = f"combination {name!r}"
        if not isinstance(factors, Mapping) or not factors:
            raise ModelError(f"{place} must be a table of load cases and their factors")
        self._combinations[name] = {
            validation.name(case, f"{place}: a case"): validation.number(factor, f"{place}: {case}")
            for case, factor in factors.items()
        }

    def copy(self) -> Model:
        """A model that can be added to without changing this one."""
        twin = self._sharing()
        # Records never change, so only the lists and tables that hold them are copied.
        parts = vars(twin)
        for key, value in parts.items():
            if type(value) is dict or type(value) is list:
                parts[key] = value.copy()
        return twin

    def _sharing(self) -> Model:
        """A model with the very same lists and tables. One must be replaced before it is changed."""
        twin = Model.__new__(Model)
        twin.__dict__ = vars(self).copy()
        return twin

    def turned(self, rotation: ArrayLike) -> Model:
        """A copy turned about the origin by a 3 x 3 rotation matrix, with its supports and loads."""
        return self._with(turned_parts(self, rotation))

    def joined(self) -> Model:
        """A copy in which each member is divided at the nodes that lie on it, and so is joined to them.

        The pieces of "beam" are named "beam.1", "beam.2" and so on from its start, and share its loads.
        """
        return self._with(joined_parts(self))

    def _with(self, parts: Mapping[str, Any]) -> Model:
        twin = self.copy()
        vars(twin).update({f"_{key}": value for key, value in parts.items()})
        return twin

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Model):
            return NotImplemented
        aside = {"_names": None, "_unnamed": None, "_slips": None}
        return vars(self) | aside == vars(other) | aside

    def __repr__(self) -> str:
        counts = f"{len(self._nodes)} nodes, {len(self._members)} members, {len(self._loads)} loads"
        return f"<Model {self.title!r}: {counts}>"

    def _note(self, part: str, found: Iterable[slips.Slip]) -> None:
        """`part` is the key under which a model file has what was added."""
        for slip in found:
            self._slips = slips.with_slip(self._slips, slip._replace(part=part))

    def _node(self, name: Name, place: str) -> str:
        return validation.known(name, "node", self._nodes, place)

    def _link_name(self, name: Name | None, kind: str) -> tuple[str, str]:
        """The name of a new constraint, floor or spreader, and how messages speak of it."""
        if name is None:
            self._unnamed[kind] = count = self._unnamed.get(kind, 0) + 1
            name = _unused(kind, count, self._constraints)
        name = _new(name, "constraint, floor or spreader", self._constraints)
        return name, f"{kind} {name!r}"

    def _check_sections(self, detail: MemberProperties, place: str) -> None:
        start, end = self._sections[str(detail.section)], self._sections.get(detail.end_section or "")
        if not start.A or (end and not end.A):
            try:
                check_ends(start, end, (detail.section, detail.end_section))
            except ModelError as error:
                raise ModelError(f"{place}: {error}") from None

    def _member_name(self, name: Name | None, start: Name, end: Name) -> str:
        if name is not None:
            return _new(name, "member", self._members)
        name, repeat = f"{start}-{end}", 1
        while name in self._members:
            repeat += 1
            name = f"{start}-{end}#{repeat}"
        return name

    def _other_end(self, node: str, to: Name | None, place: str) -> str | None:
        """The node to which a spring or a contact leads; None for the ground."""
        other = None if to is None else self._node(to, place)
        if other == node:
            raise ModelError(f"{place} joins the node to itself")
        return other

    def _join(
        self, name: str, start: Name, end: Name, detail: MemberProperties, through: Vector | None
    ) -> None:
        refuse_too_many(len(self._members) + 1)
        place, nodes = f"member {name!r}", self._nodes
        start, end = (
            validation.known(start, "node", nodes, place),
            validation.known(end, "node", nodes, place),
        )
        if start == end or (nodes[start] == nodes[end] and detail.ends[0].offset == detail.ends[1].offset):
            advice = "; make a whole circle of two arcs" if through else ""
            raise ModelError(f"{place} has zero length: {start!r} and {end!r} are at one point{advice}")
        self._members[name] = Member(name, start, end, detail, through)

    def _define(self, name: Name, value: Property, kind: type[Property], store: dict[str, Property]) -> str:
        what = kind.__name__.lower()
        name = _new(name, what, store)
        if not isinstance(value, kind):
            raise ModelError(f"{what} {name!r} must be a fem.{kind.__name__}, not {value!r}")
        store[name] = value
        self._names.setdefault(value, name)
        if isinstance(value, Material):
            self._note("materials", slips.of_material(name, value))
        elif value._angle_given:
            self._note("sections", slips.in_degrees(f"section {name!r}: angle", value._angle_given))
        return name

    def _property(
        self, given: Property | Name | None, kind: type[Property], store: dict[str, Property], place: str
    ) -> str | None:
        """The name of a section or material. One that is given as an object is named on first use."""
        if given is None:
            return None
        what = kind.__name__.lower()
        if not isinstance(given, kind):
            return validation.known(given, what, store, place)
        if name := self._names.get(given):
            return name
        return self._define(_unused(what, len(store) + 1, store), given, kind, store)


def refuse_too_many(members: int) -> None:
    """What makes many members counts them first, since making them would take a minute."""
    if members > limits.MEMBERS:
        raise ModelError(f"a model may have at most {limits.MEMBERS:,} members")


def _new(name: Any, what: str, taken: Mapping[str, Any]) -> str:
    text = validation.name(name, f"the name of a {what}")
    if text in taken:
        raise ModelError(f"there is already a {what} named {text!r}")
    return text


def _unused(stem: str, count: int, taken: Mapping[str, Any]) -> str:
    while f"{stem}{count}" in taken:
        count += 1
    return f"{stem}{count}"
