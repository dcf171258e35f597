"""What a model holds. `Model` adds to these parts; everything else only reads them."""

from __future__ import annotations

from collections.abc import Mapping
from types import MappingProxyType

from fem.model.loads import Load
from fem.model.materials import Material
from fem.model.records import Contact, Coupling, Link, LoadMass, Mass, Member, Spring, Support
from fem.sections import Section
from fem.validation import Vector


class Parts:
    def __init__(self, plane: str | None) -> None:
        self._plane = plane
        self._materials: dict[str, Material] = {}
        self._sections: dict[str, Section] = {}
        self._nodes: dict[str, Vector] = {}
        self._members: dict[str, Member] = {}
        self._supports: dict[str, Support] = {}
        self._constraints: dict[str, Link] = {}
        self._springs: list[Spring] = []
        self._contacts: list[Contact] = []
        self._couplings: list[Coupling] = []
        self._masses: list[Mass] = []
        self._load_masses: list[LoadMass] = []
        self._loads: list[Load] = []
        self._combinations: dict[str, Mapping[str, float]] = {}

    @property
    def plane(self) -> str | None:
        return self._plane

    @property
    def materials(self) -> Mapping[str, Material]:
        return MappingProxyType(self._materials)

    @property
    def sections(self) -> Mapping[str, Section]:
        return MappingProxyType(self._sections)

    @property
    def nodes(self) -> Mapping[str, Vector]:
        return MappingProxyType(self._nodes)

    @property
    def members(self) -> Mapping[str, Member]:
        return MappingProxyType(self._members)

    @property
    def supports(self) -> Mapping[str, Support]:
        return MappingProxyType(self._supports)

    @property
    def springs(self) -> tuple[Spring, ...]:
        return tuple(self._springs)

    @property
    def contacts(self) -> tuple[Contact, ...]:
        return tuple(self._contacts)

    @property
    def masses(self) -> tuple[Mass, ...]:
        return tuple(self._masses)

    @property
    def loads(self) -> tuple[Load, ...]:
        return tuple(self._loads)

    @property
    def combinations(self) -> Mapping[str, Mapping[str, float]]:
        return MappingProxyType(self._combinations)

    @property
    def constraints(self) -> Mapping[str, Link]:
        """The constraints, floors and spreaders."""
        return MappingProxyType(self._constraints)

    @property
    def couplings(self) -> tuple[Coupling, ...]:
        return tuple(self._couplings)

    @property
    def load_masses(self) -> tuple[LoadMass, ...]:
        return tuple(self._load_masses)
