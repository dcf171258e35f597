"""What joins nodes without a member: constraints, floors, spreaders, springs and couplings."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from typing import TYPE_CHECKING

import numpy as np
import pyvista as pv
from numpy.typing import ArrayLike

from fem.arrays import Floats
from fem.model.model import Model
from fem.model.records import Floor, Link, Spreader
from fem.symbols.colours import BLUE, BROWN, INK, SKY
from fem.views import meshes
from fem.views.scene import Label, Layer

if TYPE_CHECKING:
    from fem.views.structure import DrawnStructure
    from fem.views.symbols import Symbols

# A floor that is narrower than this share of its length is a line.
NARROW = 1e-9


def _outline(model: Model, floor: Floor) -> list[str]:
    """The corners of a floor, in order round it."""
    from scipy.spatial import ConvexHull

    points = np.array([model.nodes[node] for node in floor.nodes])
    _, spread, axes = np.linalg.svd(points - points.mean(0), full_matrices=False)
    flat = points @ axes[:2].T
    if len(points) < 3 or spread[1] <= NARROW * spread[0]:
        return [floor.nodes[flat[:, 0].argmin()], floor.nodes[flat[:, 0].argmax()]]
    return [floor.nodes[row] for row in ConvexHull(flat).vertices]


def _pairs(model: Model, link: Link) -> list[tuple[str, str]]:
    """The lines that stand for a link: a floor's outline, or spokes from its first node."""
    if isinstance(link, Floor):
        corners = _outline(model, link)
        return list(zip(corners, [*corners[1:], corners[0]]))
    if isinstance(link, Spreader):
        return [(link.node, node) for node, _ in link.over]
    return [(link.terms[0][0], node) for node, _ in link.terms]


def draw_constraints(symbols: Symbols) -> None:
    """Lines between the nodes of each constraint, with its name. A floor is shaded too."""
    model, lines, sheets = symbols.model, [], []
    for name, link in model.constraints.items():
        ends = np.array([[symbols.point(node) for node in pair] for pair in _pairs(model, link)])
        lines.append(ends)
        symbols.labels.append(Label(ends.mean((0, 1)), name, BLUE, symbols.camera[1], True))
        if isinstance(link, Floor) and len(ends) > 2:
            sheets.append(
                pv.PolyData(ends[:, 0], faces=meshes.cells(np.arange(len(ends))[None])).triangulate()
            )
    if lines:
        ends = np.concatenate(lines)
        beads = meshes.balls(np.unique(ends.reshape(-1, 3), axis=0), 0.2 * symbols.size)
        symbols.add("constraints", [meshes.polylines(ends), beads], SKY)
        symbols.key["constraint"] = SKY
    if sheets:
        symbols.layers.append(Layer("floors", meshes.joined(sheets), SKY, 0.2, lit=False))


def moving_layers(
    structure: DrawnStructure, moves: Callable[[float], Floats], animated: bool = True
) -> Iterator[Layer]:
    """Links as lines, and nodes that are on no member as balls. `moves(amplitude)` has a row a node."""
    model = structure.model
    rows = {node: row for row, node in enumerate(model.nodes)}
    rest = np.array([structure.nodes[node] for node in model.nodes], dtype=float)

    def layer(name: str, colour: str, draw: Callable[[Floats], pv.PolyData]) -> Layer:
        def pose(amplitude: float) -> tuple[Floats, None]:
            return np.asarray(draw(rest + moves(amplitude)).points), None

        return Layer(name, draw(rest + moves(1.0)), colour, 1, 1.5, False, pose if animated else None)

    def lines(pairs: list[tuple[str, str]]) -> Callable[[Floats], pv.PolyData]:
        ends = np.array([(rows[start], rows[end]) for start, end in pairs])
        return lambda points: meshes.polylines(points[ends])

    springs = [(spring.node, spring.to) for spring in model.springs if spring.to]
    springs += [(each.terms[0][0], each.terms[1][0]) for each in model.couplings if len(each.terms) > 1]
    if springs:
        yield layer("springs", BROWN, lines(springs))
    if model.constraints:
        pairs = [pair for link in model.constraints.values() for pair in _pairs(model, link)]
        yield layer("constraints", SKY, lines(pairs))
    on_members = {node for member in structure.members for node in (member.start, member.end)}
    if loose := [row for node, row in rows.items() if node not in on_members]:
        yield layer("nodes", INK, lambda points: meshes.balls(points[loose], 0.35 * structure.symbol))


def translations(model: Model, displacements: Mapping[str, ArrayLike]) -> Floats:
    """A row for each of the model's nodes; zero for those that are not listed."""
    return np.array([displacements.get(node, np.zeros(6)) for node in model.nodes], dtype=float)[:, :3]
