"""Free vibration, of a structure at rest or under load, supported or not."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from fem import limits, validation
from fem.adaptivity import adaptive_eigen
from fem.adaptivity.eigenproblem import Eigenproblem, Eigensolution
from fem.adaptivity.error_report import errors_against_reference, found_all, with_shortfalls
from fem.adaptivity.refinement import Accuracy
from fem.analysis.one_way_parts import kept_at_rest, kept_under_load
from fem.analysis.stability import stable_prestress
from fem.arrays import Floats
from fem.assembly.batch import alone
from fem.assembly.constraints import Constraints
from fem.assembly.loading import Loading, case_factors
from fem.assembly.mechanisms import refuse_mechanism, rigid_motions
from fem.assembly.structure import Structure
from fem.caveats import gathered
from fem.caveats.linear_theory import deformation_before_modes
from fem.caveats.local_loads import following_loads_in_modes
from fem.caveats.slips import likely_slips
from fem.caveats.truss_bars import buckled_bars
from fem.caveats.unjoined import unjoined_nodes
from fem.errors import ModelError, SolveError
from fem.linalg.blas_threads import one_thread
from fem.model.model import Model, Name
from fem.results.batch import Batch, EigenStack
from fem.results.deformed_shape import frozen, modes_of
from fem.results.linear import LinearModeShape
from fem.results.results import ModalResult
from fem.solvers.prestress_limits import taut_wire_error

if TYPE_CHECKING:
    from fem.analysis.paths import Imperfections

# With more than this share of a taut wire's lateral stiffness falsely gone, its frequencies mean nothing.
SPOILT = 0.1


def modes(
    model: Model,
    modes: int = 6,
    *,
    prestress: bool = False,
    nonlinear: bool = False,
    imperfection: Imperfections = None,
    case: Name | None = None,
    tol: float = 1e-6,
    order: int | None = None,
    elements: int = 1,
) -> ModalResult:
    """The lowest natural frequencies. With `prestress`, under the loads of `case`, or under all of them.

    With `nonlinear` too, they are those about the deformed state, as `static` finds it.
    """
    return modes_batch([model], modes, prestress, nonlinear, imperfection, case, tol, order, elements).result(
        0
    )


@one_thread
def modes_batch(
    models: Sequence[Model],
    modes: int,
    prestress: bool,
    nonlinear: bool,
    imperfection: Imperfections,
    case: Name | None,
    tol: float,
    order: int | None,
    elements: int,
    judge_theory: bool = True,
) -> Batch[ModalResult]:
    count, accuracy = (
        validation.whole(modes, "modes", 1, limits.MODES),
        Accuracy.checked(tol, order, elements),
    )
    if not validation.flag(prestress, "prestress") and case is not None:
        raise ModelError("a load case changes the frequencies only with prestress")
    if validation.flag(nonlinear, "nonlinear"):
        from fem.analysis.paths import nonlinear_modes

        if not prestress:
            raise ModelError("nonlinear modes are those about a loaded state, so they need prestress")
        alone(len(models))
        return Batch.of_one(nonlinear_modes(models[0], count, case, imperfection, accuracy))
    if imperfection is not None:
        raise ModelError("an imperfection needs prestress=True and nonlinear=True")
    structure = Structure(models)
    if structure.massless:
        raise ModelError("the model has no mass: give a material a density, or add a point mass")
    factors = case_factors(models[0], case) if prestress else {}
    structure = (
        kept_under_load(structure, factors, accuracy) if prestress else kept_at_rest(structure, accuracy)
    )
    constraints, rigid, loading = Constraints(structure), None, None
    if prestress:
        refuse_mechanism(structure, constraints)
        loading = Loading(structure, factors, built_in=True)
    elif (motions := rigid_motions(structure, constraints)).shape[1]:
        rigid = motions

    def eigenproblem(accuracy: Accuracy) -> Eigenproblem:
        preload = stable_prestress(constraints, loading, accuracy) if loading else None
        if preload and (wire := taut_wire_error(preload))[0] > SPOILT:
            raise SolveError(wire[1])
        return Eigenproblem(structure, constraints, preload=preload, rigid=rigid)

    problem = eigenproblem(accuracy)
    solution, converged = adaptive_eigen.solve(problem, count, accuracy), None
    if not solution.complete:
        # A fixed order has no estimate of its own, so it is compared with a converged solution.
        converged = adaptive_eigen.solve(eigenproblem(accuracy.refining), count, accuracy.refining, solution)
    if not (converged or solution).count:
        raise ModelError("no mass is free to move, so the model has no modes of vibration")
    errors = errors_against_reference(solution, converged, structure.notes)
    if solution.count < count and converged is None:
        structure.notes.append(_too_few(solution, count))
    caveats = [unjoined_nodes(structure), likely_slips(constraints, [loading], vibrates=True)]
    if problem.preload:
        caveats.append(buckled_bars(problem.preload, None, np.ones(structure.n_models)))
        if judge_theory:
            caveats.append(deformation_before_modes(problem, solution))
        caveats.append(following_loads_in_modes(problem, solution))
    structure.cache.clear()
    return _results(
        solution, errors, gathered(structure.notes, *caveats), found_all(solution, converged), accuracy
    )


def _too_few(solution: Eigensolution, count: int) -> str:
    structure, found = solution.system.structure, f"only {solution.count} of the {count} modes asked for"
    if solution.system.mesh.exact.all() or structure.theory.lumped_mass or not structure.has_mass.any():
        return f"the model's masses have {found}"
    return f"there are {found} below a million times the first"


def _results(
    solution: Eigensolution,
    errors: Floats,
    warnings: list[tuple[str, ...]],
    complete: bool,
    accuracy: Accuracy,
) -> Batch[ModalResult]:
    system = solution.system

    @cache
    def shapes() -> list[LinearModeShape]:
        vectors = solution.vectors
        if solution.count:
            modal_masses = system.equations.sum(vectors * (solution.pencil.B @ vectors))
            vectors = vectors / system.equations.spread(np.sqrt(modal_masses))
        return [LinearModeShape(system, vector, solution.pencil.B) for vector in vectors.T]

    frequencies = frozen(np.sqrt(solution.values) / (2 * np.pi))
    # A frequency is the root of the value, and errs half as much.
    errors = frozen(np.where(errors < 1, errors / 2 * (1 + errors), np.sqrt(errors)))
    worst = errors.max(1, initial=0 if complete else 1)
    warnings = with_shortfalls(warnings, worst, accuracy)

    def result(model: int) -> ModalResult:
        return ModalResult(
            errors[model],
            modes_of(shapes(), model, frequencies, errors, buckles=False),
            bool(worst[model] <= accuracy.tol),
            warnings[model],
            system.structure.models[model],
            frequencies[model],
        )

    return Batch(result, warnings, EigenStack(frequencies.T, errors.T))
