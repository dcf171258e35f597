"""The geometric stiffness of what joins nodes without a member: springs' arms, floors and spreaders.

Each is a rigid body that turns with one node, so the forces on it act as loads at a height above that node.
A constraint is only an equation between small motions. It tells nothing of how a lever's ends would swing.
"""

from __future__ import annotations

from collections import defaultdict

import numpy as np

from fem.arrays import Floats
from fem.assembly.links import TOGETHER, weighted_centre
from fem.assembly.structure import Structure
from fem.element.energies import dyad, height_stiffness
from fem.errors import SolveError
from fem.model import geometry
from fem.model.records import Constraint, Floor, Spreader
from fem.solvers.equilibrium import Equilibrium
from fem.validation import DIRECTIONS


def link_heights(state: Equilibrium, noises: Floats) -> dict[int, Floats]:
    """The 3 x 3 stiffness added to the rotation of some nodes. Forces below a model's noise are none."""
    structure = state.system.structure
    heights: dict[int, Floats] = defaultdict(lambda: np.zeros((3, 3)))
    at_nodes = structure.nodes.spread(noises)
    if structure.spring_arms.any():
        pulls = structure.in_six(state.spring_forces.reshape(-1, 2, structure.dofs_per_node))[..., :3]
        real = (geometry.norm(pulls) > at_nodes[structure.spring_nodes]) & structure.spring_arms.any(2)
        matrices = height_stiffness(dyad(structure.spring_arms[real], pulls[real]))
        for node, matrix in zip(structure.spring_nodes[real].tolist(), matrices):
            heights[node] += matrix
    for number, link in enumerate(structure.links.records):
        nodes, forces = structure.links.forces(state.multipliers, number)
        forces = structure.in_six(forces)
        if not len(nodes):
            continue
        noise, size = at_nodes[nodes[0]], structure.node_scales[nodes[0]]
        as_forces = np.repeat([1.0, 1 / size], 3)
        if not (abs(forces) * as_forces > noise).any():
            continue
        on_nodes = dict(zip((structure.node_names[node] for node in nodes), forces))
        if isinstance(link, Floor):
            first = structure.node_number[link.nodes[0]]
            normal = np.divide(link.normal, np.linalg.norm(link.normal))
            stretching = -(forces[:, :3] * (structure.points[nodes] - structure.points[first])).sum()
            heights[first] += stretching * np.outer(normal, normal)
        elif link.stays_linear:
            continue
        elif isinstance(link, Spreader):
            arm = structure.model.nodes[link.node] - weighted_centre(link, structure.model)
            if not _spreads_evenly(link, arm, on_nodes, noise / as_forces, structure):
                raise _undefined(
                    structure.links.place(number),
                    "carries a moment about the centre of its nodes, or acts in only some directions",
                )
            if geometry.norm(arm) > TOGETHER * size:
                heights[structure.node_number[link.node]] += height_stiffness(
                    dyad(arm, -on_nodes[link.node][:3])
                )
        elif is_lever(link, structure, size):
            raise _undefined(
                structure.links.place(number),
                "carries force between points that lie apart, or between a translation and a rotation",
            )
    return dict(heights)


def is_lever(constraint: Constraint, structure: Structure, size: float) -> bool:
    factors = structure.in_six(np.array([six for _, six in constraint.terms])[:, structure.directions])
    points = np.array([structure.model.nodes[node] for node, _ in constraint.terms])
    if not (pushed := factors[:, :3].any(1)).any():
        return False
    apart = np.ptp(points[pushed], axis=0).max() > TOGETHER * size
    return bool(apart or factors[:, 3:].any())


def _spreads_evenly(
    spreader: Spreader, arm: Floats, forces: dict[str, Floats], noise: Floats, structure: Structure
) -> bool:
    """Whether each node takes its weight's share of one force, on an arm that turns with the fitted body."""
    weights = np.array([six for _, six in spreader.over])[:, :3]
    if np.ptp(weights[:, structure.directions[structure.directions < 3]], axis=1).any() or not weights.any():
        return False
    follows = all(DIRECTIONS[each] in spreader.directions for each in structure.directions)
    if (
        not follows
        and geometry.norm(arm) > TOGETHER * structure.node_scales[structure.node_number[spreader.node]]
    ):
        return False
    whole = np.append(-forces[spreader.node][:3], np.zeros(3))
    shares = np.outer(weights.sum(1) / weights.sum(), whole)
    return bool((abs([forces[node] for node, _ in spreader.over] - shares) <= noise).all())


def _undefined(place: str, why: str) -> SolveError:
    return SolveError(
        f"{place} {why}, so its geometric stiffness is not defined, and neither are buckling, second order "
        "and prestress. Model it with rigid members; or set stays_linear = true, to take its equations as "
        "holding however far the nodes move"
    )
