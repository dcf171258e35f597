"""An analysis about a stressed state means nothing once that state has buckled."""

from __future__ import annotations

import numpy as np

from fem.adaptivity import adaptive_eigen
from fem.adaptivity.adaptive_static import first_order
from fem.adaptivity.eigenproblem import Eigenproblem
from fem.adaptivity.refinement import Accuracy
from fem.assembly.batch import agreed
from fem.assembly.constraints import Constraints
from fem.assembly.loading import Loading
from fem.errors import SolveError, UnstableError
from fem.solvers.iterative_refinement import ill_conditioning_error
from fem.solvers.prestress import Prestress
from fem.solvers.prestress_limits import taut_wire_error

# A coarse Sturm count at this load factor is enough to show that the first is above 1.
CLEARLY_STABLE = 1.02
# A load factor within this of 1, and within its own error, counts as reached.
REACHED = 1e-9


def stable_prestress(
    constraints: Constraints, loading: Loading, accuracy: Accuracy, what: str = "the load"
) -> Prestress:
    """The first-order forces of a loading, which must be below its critical load."""
    prestress = first_order(constraints, loading, accuracy)
    refuse_unstable(constraints, prestress, accuracy, what)
    return prestress


def refuse_unstable(
    constraints: Constraints, prestress: Prestress, accuracy: Accuracy, what: str = "the load"
) -> None:
    if prestress.only_stiffens:
        return
    share, complaint = taut_wire_error(prestress)
    if share > 1:
        raise SolveError(complaint)
    if complaint:
        constraints.structure.notes.append(complaint)
    problem = Eigenproblem(constraints.structure, constraints, prestress)
    if adaptive_eigen.none_below(problem, CLEARLY_STABLE):
        return
    solution = adaptive_eigen.solve(problem, 1, accuracy.refining)
    if not solution.confirmed:
        raise ill_conditioning_error(constraints.structure)
    if solution.count and agreed(solution.values[:, 0] <= 1 + np.minimum(solution.errors[:, 0], REACHED)):
        factor = float(solution.values[0, 0])
        raise UnstableError(
            f"{what} is past the critical load: the structure buckles at {factor:.7g} times it", factor
        )
