"""Make a model from the entries of a model file, for given values of its parameters."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Collection
from typing import TYPE_CHECKING, Any

from fem import validation
from fem.errors import ModelError
from fem.files import values
from fem.files.entries import CONSTANTS, PARTS, Entry, OptionError
from fem.files.values import Scope
from fem.model.connections import held_directions
from fem.model.materials import Material, Theory
from fem.model.model import Model
from fem.model.slips import Slip
from fem.sections import SHAPES, Section
from fem.sections.section import Point
from fem.sections.shapes import is_point

if TYPE_CHECKING:
    from fem.files.reading import TomlFile

Options = dict[str, Any]


class Builder:
    """Makes one model. Each method for a part takes an entry's name, if it has one, and its options."""

    def __init__(self, file: TomlFile, scope: Scope, model: Model | None = None) -> None:
        """With a `model`, parts are added to that one."""
        self.file, self.document, self.mesh, self.scope = file, file.document, file.mesh, scope
        self.supports: dict[str, tuple[Options, Entry]] = {}
        self.theory: Theory | None = None
        self.model = model or self._empty()

    def _empty(self) -> Model:
        self.add(self.file.entries.theory, Builder.choose_theory)
        data = self.document.data
        with self.document.at("plane" if isinstance(data.get("title", ""), str) else "title"):
            return Model(data.get("title", ""), plane=values.folded(data.get("plane")), theory=self.theory)

    def build(self, parts: Collection[str] = PARTS) -> Model:
        """Add these parts, which must be in the order of `PARTS`."""
        document, mesh, model = self.document, self.mesh, self.model
        self.file.entries.refuse_too_many(self.scope, parts)
        if model._slips:  # They are noted afresh as their parts are built again.
            model._slips = tuple(slip for slip in model._slips if slip.part not in parts)
        for part in parts:
            if mesh and part == "nodes":
                with document.at("mesh"):
                    mesh.add_nodes(model)
            for entry in self.file.entries.parts[part]:
                noted = model._slips
                self.add(entry, STEPS.get(part, Builder.plain))
                if model._slips is not noted:
                    self._place_slips(entry, noted)
        for node, (options, entry) in self.supports.items():
            noted = model._slips
            with document.at(*entry.keys):
                model.add_support(node, **options)
            if model._slips is not noted:
                self._place_slips(entry, noted)
        if mesh:
            with document.at("mesh"):
                mesh.check_assigned(model)
        return model

    def _place_slips(self, entry: Entry, earlier: tuple[Slip, ...]) -> None:
        """Give its line to each slip that this entry is the first to make. Most arms are no slips."""
        known = {(slip.part, slip.kind) for slip in earlier}
        self.model._slips = tuple(
            slip
            if slip.arm or (slip.part, slip.kind) in known
            else slip._replace(text=self.document.remark(slip.text, *entry.keys))
            for slip in self.model._slips
        )

    def add(self, entry: Entry, step: Callable[[Builder, Entry, Any, Options], None]) -> None:
        inner = None
        try:
            for inner in entry.repeat.scopes(self.scope) if entry.repeat else (self.scope,):
                step(self, entry, values.evaluated(entry.name, inner), entry.options(inner))
                inner = None
        except ModelError as error:
            keys = (*entry.keys, error.key) if isinstance(error, OptionError) else entry.keys
            where = entry.repeat.where(inner) if entry.repeat and inner else ""
            raise self.document.error(f"{error}{where}", *keys) from None

    def plain(self, entry: Entry, name: Any, options: Options) -> None:
        PARTS[str(entry.keys[0])](self.model, **options)

    def choose_theory(self, entry: Entry, name: Any, options: Options) -> None:
        self.theory = self.file.made(entry.keys, Theory, options)

    def material(self, entry: Entry, name: str, options: Options) -> None:
        self.model.add_material(name, self.named(entry, "material", Material, options))

    def section(self, entry: Entry, name: str, options: Options) -> None:
        self.model.add_section(name, self.named(entry, "section", _section, options))

    def named(self, entry: Entry, kind: str, make: Callable[..., Any], options: Options) -> Any:
        try:
            return self.file.made(entry.keys, make, options)
        except ModelError as error:
            raise ModelError(f"{kind} {entry.name!r}: {error}") from None

    def node(self, entry: Entry, name: str, options: Options) -> None:
        point = options["at"]
        if not (type(point) is list and (len(point) == 3 or (len(point) == 2 and self.model.plane))):
            point = validation.vector(point, f"node {name!r}", self.model.plane)
        self.model.add_node(name, *point)

    def member(self, entry: Entry, name: Any, options: Options) -> None:
        if "group" in options:
            if not self.mesh:
                raise ModelError('a group belongs to a mesh; put mesh = "FILE" at the top of this file')
            self.mesh.add_members(self.model, options.pop("group"), options)
            return
        ends = options.pop("nodes", None)
        if not isinstance(ends, list) or len(ends) != 2:
            raise ModelError('a member needs its two nodes, as in nodes = ["A", "B"]')
        start, end = (self.mesh.one_node(each, self.model) for each in ends) if self.mesh else ends
        self.model.add_member(start, end, **options)

    def support(self, entry: Entry, name: str, options: Options) -> None:
        for node in self.nodes(name):
            merged = options
            if node in self.supports:
                # Where groups or repeats overlap, the node is held in the directions of both.
                other = self.supports[node][0]
                if other | {"directions": None} != options | {"directions": None}:
                    raise ModelError(f"node {node!r} is in two supports whose axes differ")
                first, second = (held_directions(each["directions"], "support") for each in (other, options))
                merged = options | {"directions": first + second}
            self.supports[node] = merged, entry

    def spring(self, entry: Entry, name: Any, options: Options) -> None:
        """Or a contact."""
        if self.mesh and "to" in options:
            options["to"] = self.mesh.one_node(options["to"], self.model)
        for node in self.nodes(options.pop("node")):
            PARTS[str(entry.keys[0])](self.model, node, **options)

    def floor(self, entry: Entry, name: Any, options: Options) -> None:
        self.model.add_floor(self.all_nodes(options.pop("nodes")), **options)

    def spreader(self, entry: Entry, name: Any, options: Options) -> None:
        self.model.add_spreader(over=self.all_nodes(options.pop("over")), **options)

    def mass(self, entry: Entry, name: Any, options: Options) -> None:
        for node in self.nodes(options.pop("node")):
            self.model.add_mass(node, **options)

    def load(self, entry: Entry, name: Any, options: Options) -> None:
        if self.mesh and "node" in options:
            for node in self.nodes(options.pop("node")):
                self.model.add_load(node=node, **options)
        elif self.mesh and "member" in options:
            for member in self.mesh.members_of(options.pop("member"), self.model):
                self.model.add_load(member=member, **options)
        else:
            self.model.add_load(**options)

    def combination(self, entry: Entry, name: str, options: Options) -> None:
        self.model.add_combination(name, **options)

    def nodes(self, name: Any) -> list[Any]:
        """The nodes that a name stands for: itself, or those of a mesh's group."""
        return self.mesh.nodes_of(name, self.model) if self.mesh else [name]

    def all_nodes(self, names: Any) -> Any:
        if not (self.mesh and isinstance(names, list)):
            return names
        return list(dict.fromkeys(node for name in names for node in self.nodes(name)))


# The parts that need more than their method of `Model`.
STEPS: dict[str, Callable[[Builder, Entry, Any, Options], None]] = {
    "materials": Builder.material,
    "sections": Builder.section,
    "nodes": Builder.node,
    "members": Builder.member,
    "supports": Builder.support,
    "springs": Builder.spring,
    "contacts": Builder.spring,
    "floors": Builder.floor,
    "spreaders": Builder.spreader,
    "masses": Builder.mass,
    "loads": Builder.load,
    "combinations": Builder.combination,
}


def _section(shape: str | None = None, **options: Any) -> Section:
    if shape is None:
        if "angle" in options:
            return Section.principal(**options)
        return Point(**options) if options["A"] == 0 and options["A"] is not False else Section(**options)
    given = {key: options.pop(key) for key in CONSTANTS if key in options}
    section: Section
    if is_point(shape, options.values()):
        section = Point.shaped(shape, options)
    else:
        section = SHAPES[shape](**options) if shape in SHAPES else Section.rolled(shape, **options)
    # Constants beside a shape replace the computed ones, and `false` takes one away.
    constants: Options = {key: None if value is False else value for key, value in given.items()}
    return dataclasses.replace(section, **constants) if constants else section
