"""A force in local axes keeps its direction. Say so where one that followed the member would matter."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from fem.adaptivity.eigenproblem import Eigenproblem, Eigensolution
from fem.arrays import Floats
from fem.assembly.loading import Loading
from fem.assembly.system import System
from fem.caveats import MATTERS, Caveats
from fem.element.fields import AXIAL, RX
from fem.model import geometry


def following_loads_in_modes(problem: Eigenproblem, solution: Eigensolution) -> Caveats:
    loadings = [(each.loading, factors) for each, factors in problem.scaled_prestresses(solution.values)]
    if not any(loading.in_local_axes for loading, _ in loadings):
        return [[] for _ in range(problem.structure.n_models)]
    return following_loads(loadings, solution.system, solution.system.gather(solution.vectors))


def following_loads(
    loadings: Sequence[tuple[Loading, Floats]], system: System, coordinates: Floats
) -> Caveats:
    """Compare the work that each loading, times its factors, would do by turning with the strain energy.

    The columns of `coordinates` are the shapes in question, and the factors are (models, columns).
    """
    structure, members = system.structure, system.structure.members
    caveats: Caveats = [[] for _ in range(structure.n_models)]
    if not (loadings := [each for each in loadings if each[0].in_local_axes]) or not coordinates.size:
        return caveats
    work = np.zeros((structure.n_members, coordinates.shape[1]))
    for group in system.member_groups:
        motions = np.moveaxis(group.fields(coordinates, slice(AXIAL)), 1, -1)
        swept = geometry.cross(motions[..., :RX], motions[..., RX:])
        for loading, factors in loadings:
            turning = (swept * loading.local_forces(group)[:, :, None]).sum((1, 3))
            work[group.members] += abs(turning * members.spread(factors)[group.members])
    energy = system.coordinates.sum(system.elastic[:, None] * coordinates**2)
    for model in np.flatnonzero((members.sum(work) > MATTERS * energy).any(1)).tolist():
        name = structure.member_names[members.rows(0)[members.split(work)[model].max(1).argmax()]]
        caveats[model].append(
            f"the load in local axes on member {name!r} keeps its direction, and does not follow the "
            "member as it turns. A follower load would give another answer, and may flutter"
        )
    return caveats
