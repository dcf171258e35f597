"""Where a path has to end, though Newton's method could go on."""

from __future__ import annotations

import numpy as np

from fem.continuation.point import Point
from fem.model.geometry import norm
from fem.rod.dofs import LOAD_FACTOR

# A rotation vector stops describing a rotation at a whole turn.
MOST_TURN = 1.8 * np.pi
# No member may be squashed to less than this share of its length.
LEAST_LENGTH = 0.05
# A path with no load factor to reach is given up at this strain; at a displacement of this many times the
# structure's size, or a rotation of as many radians; or at this many times the stoutest member's EI / L^2.
MOST_STRAIN, MOST_MOTION, MOST_FORCE = 1.0, 30.0, 3e3
# The last of these waits, if the stiffness is heading for a singularity within this many times the load.
IN_SIGHT = 10.0
# A search for the first critical point is given up beyond this many times the linear buckling factor, once a
# fibre has this strain, or a node has moved by this share of the structure's size.
LONG_BUCKLED, SENSELESS_STRAIN, SENSELESS_MOTION = 3.0, 0.05, 0.25
FAR_PAST = "far past the linear buckling factor"
# A plumb cable folds where its tension is less than this share of its load.
LIMP = 1e-4


def out_of_range(point: Point, searching: bool) -> str:
    """Why the path must end here, or nothing. It is `searching` if it has no load factor to reach."""
    equations, values = point.equations, point.state.values
    problem, structure = equations.problem, equations.structure
    six = values[equations.node_dofs]
    if len(turned := problem.nodes.vector_nodes[norm(six[problem.nodes.vector_nodes, 3:]) > MOST_TURN]):
        return (
            f"node {structure.node_names[turned[0]]!r} has made nearly a whole turn, beyond which a "
            "support or a spring on some of its rotations is not defined"
        )
    for group in equations.groups:
        rods, basis = group.rods, group.rods.basis
        names = [structure.member_names[member] for member in rods.members]
        coefficients = values[group.strain_dofs]
        for first in (3, 9):
            turning = basis.opening_columns[np.isin(basis.openings, range(first, first + 3))]
            if len(turning) > 1 and (wound := norm(coefficients[:, turning]) > MOST_TURN).any():
                return f"a hinge of member {names[wound.argmax()]!r} has made nearly a whole turn"
        stretch = coefficients @ basis.elastic[:, 0].T / rods.ratio
        if (squashed := stretch.min(1) < LEAST_LENGTH - 1).any():
            return f"member {names[squashed.argmax()]!r} is squashed to almost no length"
        if searching and (stretched := stretch.max(1) > MOST_STRAIN).any():
            return f"member {names[stretched.argmax()]!r} is stretched to twice its length"
    if not searching:
        return ""
    if abs(six / np.repeat([structure.length_scale, 1], 3)).max() > MOST_MOTION:
        return "the structure has moved or turned far beyond any use"
    stoutest = (problem.energy / structure.lines.length).max(initial=problem.softest / structure.length_scale)
    force = abs(equations.force_scale * values).max() / stoutest
    ahead = point.distances * point.direction[LOAD_FACTOR] / point.factor if point.factor else np.zeros(0)
    in_sight = ((point.distances > 0) & (ahead > 0) & (ahead < IN_SIGHT)).any()
    if not problem.ties.hanging.any() and force > (MOST_FORCE**2 if in_sight else MOST_FORCE):
        return "the forces are thousands of times those that would buckle the stoutest member"
    return ""


def senseless(point: Point, linear_factor: float) -> str:
    """Why there is no use in looking further for a first critical point, or nothing."""
    equations, structure = point.equations, point.equations.structure
    if not abs(point.factor) > LONG_BUCKLED * linear_factor:
        return ""
    for group in equations.groups:
        rods, section = group.rods, group.rods.properties
        strains = abs(rods.section_strains(point.state.values[group.strain_dofs]))
        radii = np.sqrt(np.stack([section.Iy, section.Iz]) / np.where(section.A > 0, section.A, np.inf)).max(
            2
        )
        fibre = (strains[..., 0] + (strains[..., 4:6] * radii.T[:, None]).sum(2)).max(1)
        if fibre.max() > SENSELESS_STRAIN:
            name = structure.member_names[rods.members[fibre.argmax()]]
            return f"member {name!r} is strained by over {SENSELESS_STRAIN:.0%}, {FAR_PAST}"
    if abs(point.state.values[equations.node_dofs[:, :3]]).max() > SENSELESS_MOTION * structure.length_scale:
        return f"it has deflected by a quarter of its size, {FAR_PAST}"
    return ""


def folding(point: Point) -> str:
    """The complaint, if a cable that hangs plumb has lost its tension somewhere."""
    equations, ties = point.equations, point.equations.problem.ties
    if not ties.plumb.any():
        return ""
    for each in equations.deform(point.state):
        members, loads = each.rods.members, ties.plumb[each.rods.members]
        if (limp := (loads > 0) & (each.section_forces()[..., 0].min(1) < LIMP * loads)).any():
            name = equations.structure.member_names[members[limp.argmax()]]
            return f"cable {name!r} hangs plumb and folds as it goes slack; make it a tension_only truss bar"
    return ""
