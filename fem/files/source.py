"""What every kind of model file offers once it has been read."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fem.model.model import Model
from fem.model.records import Constraint, Floor, Link

Overrides = Mapping[str, float | str] | None


@dataclass(frozen=True)
class Job:
    """A model, and how its file asks to have it solved. None leaves the choice to the analysis.

    `notes` tell the user how the file was taken, and include the `warnings`. Those in `beyond_linear` hold
    as well in second-order and nonlinear analyses.
    """

    model: Model
    case: str | None = None
    held: str | None = None
    modes: int | None = None
    order: int | None = None
    prestress: bool = False
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    beyond_linear: tuple[str, ...] = ()


class ModelFile(ABC):
    """A file that has been parsed once and can build many models. `files` are all that were read for it."""

    files: tuple[Path, ...]
    # A deck chooses its own subcase and loads for each analysis.
    is_deck = False

    @property
    def parameters(self) -> dict[str, float]:
        return self.values()

    @abstractmethod
    def values(self, parameters: Overrides = None) -> dict[str, float]:
        """The value of every parameter, once these have been set."""

    @abstractmethod
    def job(self, analysis: str | None = None, parameters: Overrides = None) -> Job:
        """The model and settings for "static", "harmonic", "buckle", "modes" or the file's own."""

    def build(self, parameters: Overrides = None) -> Model:
        return self.job(None, parameters).model

    def _shared(self, parameters: Overrides = None) -> tuple[Model, dict[str, float]]:
        """For a sweep: a model that may share its parts with others and is only read, and `values`."""
        return self.build(parameters), self.values(parameters)


def listing(names: Iterable[object], most: int = 8) -> str:
    """The first few of some names, for a message."""
    words = [str(name) for name in names]
    return ", ".join(words[:most]) + (f" and {len(words) - most:,} more" if len(words) > most else "")


def unjoined(model: Model) -> list[str]:
    """A warning if members end at one point with nothing between their nodes, as an unmerged mesh does."""
    from scipy.spatial import KDTree

    links = {(member.start, member.end) for member in model.members.values()}
    names = list(dict.fromkeys(name for member in model.members.values() for name in member[1:3]))
    if not names:
        return []
    links |= {(spring.node, spring.to) for spring in model.springs if spring.to}
    links |= {(contact.node, contact.to) for contact in model.contacts if contact.to}
    linked = [{node for node, _ in each.terms} for each in model.couplings] + list(
        map(_nodes, model.constraints.values())
    )
    points = np.array([model.nodes[name] for name in names])
    distances, nearest = KDTree(points).query(points, k=2)
    rows = np.asarray(nearest)[np.asarray(distances)[:, 1] <= 1e-6 * np.ptp(points, axis=0).max()]
    pairs = [(names[i], names[j]) for i, j in np.unique(np.sort(rows), axis=0)]
    apart = [
        f"{a} and {b}"
        for a, b in pairs
        if (a, b) not in links and (b, a) not in links and not any({a, b} <= nodes for nodes in linked)
    ]
    return [f"Nodes at one point are not joined: {listing(apart, 5)}."] if apart else []


def _nodes(link: Link) -> set[str]:
    if isinstance(link, Floor):
        return set(link.nodes)
    if isinstance(link, Constraint):
        return {node for node, _ in link.terms}
    return {link.node, *(node for node, _ in link.over)}
