"""What the error estimate of a path cannot cover, and the user should know."""

from __future__ import annotations

import numpy as np

from fem.arrays import Floats
from fem.caveats import MATTERS
from fem.caveats.sizes import misfitting_ties
from fem.caveats.slips import likely_slips
from fem.caveats.truss_bars import euler_loads
from fem.caveats.unjoined import unjoined_nodes
from fem.continuation.path import Path
from fem.continuation.point import Point
from fem.model.geometry import norm
from fem.model.loads import LineLoad, PointLoad
from fem.rod import rotations
from fem.rod.deflection import RodDeflection
from fem.rod.fields import QUATERNION

# A moment that is less than this share of the largest force times the structure's size needs no support.
STRAY_MOMENT = 1e-7


def remarks(path: Path, vibrates: bool = False) -> list[str]:
    problem = path.problem
    notes = [*problem.notes, *unjoined_nodes(problem.structure)[0]]
    notes += likely_slips(problem.constraints, problem.given, vibrates)[0] + misfitting_ties(
        problem.structure
    )
    points = [path.first, *(accepted.step.end for accepted in path.steps)]
    if not all(point.conservative for point in points):
        notes.append(
            "a moment on a node that can turn about several axes, or a pressure that ends where the "
            "structure is free, is not conservative; statics finds the equilibrium, but cannot rule out "
            "flutter"
        )
    if problem.redundant:
        notes.append(
            "statics does not decide all the forces in the members that cannot stretch, so they are shared "
            "out only roughly; let those members stretch if their forces matter"
        )
    last = RodDeflection(points[-1].equations, points[-1].state)
    return notes + _buckled_bars(points) + _turned_loads(last) + _held_hinges(last)


def _buckled_bars(points: list[Point]) -> list[str]:
    structure = points[0].equations.structure
    if not len(rows := np.flatnonzero(euler := euler_loads(structure))):
        return []
    shares = np.array([-_axial_forces(point)[rows] / euler[rows] for point in points])
    if not (passed := shares > 1).any():
        return []
    distance = int(passed.any(1).argmax())
    bar, others = int(shares[distance].argmax()), int(passed.any(0).sum()) - 1
    span = slice(max(distance - 1, 0), distance + 1)
    factor = np.interp(1, shares[span, bar], [point.factor for point in points[span]])
    return [
        f"truss bar {structure.member_names[rows[bar]]!r} passes its own Euler load at about {factor:.2g} "
        f"times the load{f', and {others} more do so later' if others else ''}. A truss bar cannot buckle "
        "between its nodes; make it a beam with hinges to see that"
    ]


def _axial_forces(point: Point) -> Floats:
    """The mean force in each truss bar."""
    forces = np.zeros(point.equations.structure.n_members)
    for each in point.equations.deform(point.state):
        rods = each.rods
        if rods.type.truss:
            sums = (each.section_forces()[..., 0] * rods.ds).sum(1)
            np.add.at(forces, rods.members, sums / rods.member_length)
    return forces


def _turned_loads(last: RodDeflection) -> list[str]:
    """A force in local axes is easily taken for one that follows its member."""
    problem = last.equations.problem
    local = [
        (last.structure.member_number[load.member], at)
        for load in last.structure.model.loads
        if isinstance(load, PointLoad | LineLoad) and load.axes == "local" and load.case in problem.cases
        for at in ([load.at] if isinstance(load, PointLoad) else [*load.span, sum(load.span) / 2])
    ]
    if not local:
        return []
    rows, at = np.array(local).T
    angles = norm(rotations.to_vector(last.fields.read(rows.astype(int), at[:, None])[:, 0, QUATERNION]))
    if angles.max() <= MATTERS:
        return []
    return [
        f"member {last.structure.member_names[int(rows[angles.argmax()])]!r} turns by {angles.max():.2g} rad "
        "under a load in local axes, which keeps its first direction and does not follow the member"
    ]


def _held_hinges(last: RodDeflection) -> list[str]:
    largest = abs(last.equations.force_scale * last.state.values).max() * last.structure.length_scale
    if (
        not last.equations.problem.nodes.unresisted.any()
        or last.stray_moments.max() <= STRAY_MOMENT * largest
    ):
        return []
    return [
        f"node {last.structure.node_names[last.stray_moments.argmax()]!r} is hinged to all its members, and "
        f"is taken not to turn, which needs a moment of {last.stray_moments.max():.3g}; join one member "
        "to it rigidly"
    ]
