"""How much the deformation that linear theory neglects would change an answer.

The estimate is the first step of a perturbation of the exact equations. A member whose slope is a draws its
ends together by the integral of a^2 / 2, and its axial force pushes it sideways. Taken as loads on the linear
structure, these two change the axial forces. Rotations that are large in themselves count as well.

One effect is left out on purpose, as every design rule leaves it out: that straight members have bent between
their ends before they buckle. It raises a beam's critical moment (Michell, 1899), and changes the sway load
of a portal by a few per cent (Chwalla, 1938).
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from fem.adaptivity.adaptive_static import Response
from fem.adaptivity.eigenproblem import Eigenproblem, Eigensolution
from fem.arrays import Floats
from fem.assembly.groups import MemberGroup
from fem.assembly.structure import Structure
from fem.caveats import MATTERS, Caveats
from fem.caveats.perturbation import SLOPES, Perturbation, products
from fem.element.fields import AXIAL, RX
from fem.errors import BeyondLinearTheory
from fem.model.advice import use_nonlinear
from fem.solvers.equilibrium import Equilibrium
from fem.solvers.prestress import Prestress
from fem.solvers.static_condensation import factorise

# The relative change that a rotation brings by itself, over its square. The tip of a cantilever's elastica
# falls short by 0.4 of it. A load factor or a frequency is an average over the structure, and changes less.
OF_DISPLACEMENT, OF_FREQUENCY, OF_LOAD_FACTOR = 0.4, 0.25, 0.1
# A plain column's shortening only raises its load, and counts only if it is far beyond any yield strain.
LARGE_STRAIN = 0.05
# No material is elastic at this strain, and linear theory is known to fail without any test.
SENSELESS_STRAIN = 0.5
# Slopes below this are round-off, or too small to change any force.
FLAT = 1e-7
# Past this, a first step of perturbation says only that the change is large.
TOO_LARGE = 0.5
# Past this rotation, the terms that it leaves out may be the greater ones.
LARGE_ROTATION = 0.3


def deformation_before_modes(problem: Eigenproblem, solution: Eigensolution, share: float = 1.0) -> Caveats:
    """For the first buckling mode, or for all the modes of a prestressed structure.

    share: of the elastic critical load that is reached before the material gives way.
    """
    system, structure, members = solution.system, problem.structure, problem.structure.members
    count = min(1, solution.count) if problem.reference else solution.count
    if not (count and system.member_groups):
        return [[] for _ in range(structure.n_models)]
    values = solution.values[:, :count]
    parts = [
        (each.state, members.spread(factors[:, 0])) for each, factors in problem.scaled_prestresses(values)
    ]
    before = [
        np.sum([factors[group.members, None, None] * state.motions_on(group) for state, factors in parts], 0)
        for group in system.member_groups
    ]
    rotation = members.largest(
        system.by_member([np.linalg.norm(each[:, RX:], axis=1).max(1) for each in before])
    )
    thrusts = np.sum([factors * state.mean_axial_forces for state, factors in parts], 0)

    coordinates = system.gather(solution.vectors[:, :count])
    stiffness = solution.pencil.stiffness
    energy = system.coordinates.sum(coordinates * stiffness.forces(coordinates))
    modes = [group.fields(coordinates, SLOPES) for group in system.member_groups]
    turning = products(stiffness, modes, modes)
    # A member that has shortened is stiffer by about its strain.
    strains = _strains(parts)
    change = abs(
        members.sum((thrusts * np.where(abs(strains) > LARGE_STRAIN, strains, 0))[:, None] * turning)
    )
    if (rotation > FLAT).any():
        slopes = [each[:, SLOPES, :, None] for each in before]
        perturbation = Perturbation(stiffness, factorise(stiffness), slopes)
        chords = map(_of_chords, system.member_groups, slopes) if problem.reference else slopes
        coupling = products(stiffness, list(chords), modes)
        # The first column is the deformation's own effect. In the others, each mode stretches the members
        # through the slopes that they have taken.
        added = perturbation.axial_forces(np.hstack([perturbation.squares / 2, coupling]), thrusts)[0]
        inertia = system.coordinates.spread(values) * solution.pencil.B.forces(coordinates)
        forces = stiffness.forces(coordinates) - inertia
        in_modes = perturbation.mean_forces(forces)
        change += abs(members.sum(added[:, :1] * turning + (2 * in_modes + added[:, 1:]) * coupling))
    change = (change / energy).max(1)
    if problem.reference:
        rotation = share * rotation
        change = np.maximum(share * change, OF_LOAD_FACTOR * rotation**2)
        return _worded(structure, change, rotation, "before buckling", "load factor")
    return _worded(
        structure,
        np.maximum(change / 2, OF_FREQUENCY * rotation**2),
        rotation,
        "under the load",
        "frequencies",
    )


def deforms_before_buckling(problem: Eigenproblem, factor: float) -> bool:
    """Whether a nonlinear test could tell anything new of a single model, and would mean anything.

    Members that only change their lengths a little buckle where linear theory says.
    """
    parts = [(each.state, factors) for each, factors in problem.scaled_prestresses(np.array([factor]))]
    strain = abs(
        _strains([(state, np.full(problem.structure.n_members, each[0])) for state, each in parts])
    ).max(initial=0)
    turns = [each[0] * abs(fields[:, RX:AXIAL]).max() for state, each in parts for fields in state.fields]
    return bool(strain < SENSELESS_STRAIN and (strain > MATTERS / 4 or max(turns, default=1.0) > FLAT))


def deformation_in_second_order(response: Response, prestress: Prestress) -> Caveats:
    state, system = response.state, response.state.system
    members = system.structure.members
    rotation = members.largest(
        system.by_member([np.linalg.norm(each[:, RX:AXIAL], axis=1).max(1) for each in state.fields])
    )
    change = OF_DISPLACEMENT * rotation**2
    if (rotation > FLAT).any():
        perturbation = Perturbation(
            state.matrix, response.factor, [each[:, SLOPES, :, None] for each in state.fields]
        )
        # The geometric stiffness has the first-order forces. Take what they have changed by as a load.
        unseen = state.mean_axial_forces - prestress.state.mean_axial_forces
        added, _ = perturbation.axial_forces(perturbation.squares / 2, unseen)
        _, moved = perturbation.axial_forces(perturbation.squares / 2, unseen + added[:, 0])
        lengths, growth = [], []
        for fields, more in zip(state.fields, moved):
            lengths.append(np.linalg.norm(fields[:, :RX], axis=1))
            growth.append(abs(np.linalg.norm(fields[:, :RX] + more[:, :RX], axis=1) - lengths[-1]).max(1))
        largest = members.largest(system.by_member([each.max(1) for each in lengths]))
        # Where only twist moves the members, their displacements are round-off.
        largest = np.maximum(largest, MATTERS * state.largest_motion)
        change = np.maximum(
            change, members.largest(system.by_member(growth)) / np.where(largest > 0, largest, np.inf)
        )
    return _worded(system.structure, change, rotation, "beyond second order", "displacements")


def _of_chords(group: MemberGroup, slopes: Floats) -> Floats:
    """The slopes, with each straight member's replaced by that of its chord."""
    if group.elements.element_type.curved:
        return slopes
    weights = (group.weights / group.lines.length[:, None])[:, None, :, None]
    return np.asarray((weights * slopes).sum(2, keepdims=True))


def _strains(parts: Sequence[tuple[Equilibrium, Floats]]) -> Floats:
    """The mean axial strain of each member."""
    total = np.zeros(len(parts[0][1]))
    for state, factors in parts:
        groups = zip(state.system.member_groups, state.fields)
        total += factors * state.system.by_member(
            [(each[:, AXIAL] * group.weights).sum(1) for group, each in groups]
        )
    return total / parts[0][0].system.structure.lines.length


def _worded(structure: Structure, changes: Floats, rotations: Floats, when: str, what: str) -> Caveats:
    caveats: Caveats = [[] for _ in changes]
    for model in np.flatnonzero(changes >= MATTERS).tolist():
        size = f"by about {changes[model]:.0%}"
        if changes[model] >= TOO_LARGE:
            size = "greatly"
        elif rotations[model] > LARGE_ROTATION:
            size += ", and perhaps by much more"
        turning = f", with rotations of up to {rotations[model]:.2g} rad," if rotations[model] > FLAT else ""
        caveats[model].append(
            BeyondLinearTheory(
                f"{BeyondLinearTheory.OPENING}: the deformation {when}{turning} is neglected, and would "
                f"change the {what} {size}. The stated error does not cover that; "
                f"{use_nonlinear(structure.models[model])}"
            )
        )
    return caveats
