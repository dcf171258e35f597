"""Linear buckling: the factors on a load at which the structure can take another shape."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fem import limits, validation
from fem.adaptivity import adaptive_eigen
from fem.adaptivity.adaptive_static import first_order
from fem.adaptivity.eigenproblem import Eigenproblem, Eigensolution
from fem.adaptivity.error_report import errors_against_reference, found_all, with_shortfalls
from fem.adaptivity.refinement import Accuracy
from fem.analysis.inelastic import inelastic_mode
from fem.analysis.one_way_parts import kept_under_load
from fem.analysis.stability import stable_prestress
from fem.arrays import Floats
from fem.assembly.constraints import Constraints
from fem.assembly.loading import Loading, case_factors
from fem.assembly.mechanisms import refuse_mechanism
from fem.assembly.structure import Structure
from fem.caveats import MATTERS, Caveats, gathered
from fem.caveats.linear_theory import deformation_before_modes, deforms_before_buckling
from fem.caveats.local_loads import following_loads_in_modes
from fem.caveats.one_way import changes_before_buckling
from fem.caveats.sizes import impossible_strains
from fem.caveats.slips import likely_slips
from fem.caveats.truss_bars import buckled_bars
from fem.caveats.unjoined import unjoined_nodes
from fem.element.fields import TWIST
from fem.errors import ModelError, Untested
from fem.linalg.blas_threads import one_thread
from fem.model.model import Model, Name
from fem.results.batch import Batch, EigenStack
from fem.results.deformed_shape import frozen, modes_of
from fem.results.linear import LinearModeShape
from fem.results.results import BucklingResult
from fem.solvers.iterative_refinement import ill_conditioning_error
from fem.solvers.prestress import Prestress
from fem.solvers.prestress_limits import taut_wire_error

# A taut wire's false moments are worth a word if they take this share of its stiffness in the first mode.
CAUSES_THE_MODE = 0.5


def buckle(
    model: Model,
    modes: int = 1,
    *,
    case: Name | None = None,
    held: Name | None = None,
    negative: bool = False,
    inelastic: bool = False,
    tol: float = 1e-6,
    order: int | None = None,
    elements: int = 1,
) -> BucklingResult:
    """The lowest positive load factors; none if nothing buckles.

    case: the loads that grow; by default all that are not held. held: a case that stays as it is.
    negative: the factors nearest to zero that reverse the load. inelastic: each member takes the tangent or
    reduced modulus of its material at its greatest compressive stress.

    The first factor is tested with the nonlinear equations. If the true one is over 2% lower, a warning and
    the result's `nonlinear_factor` give it.
    """
    return buckle_batch(
        [model], modes, case, held, negative, inelastic, tol, order, elements, test=True
    ).result(0)


@one_thread
def buckle_batch(
    models: Sequence[Model],
    modes: int,
    case: Name | None,
    held: Name | None,
    negative: bool,
    inelastic: bool,
    tol: float,
    order: int | None,
    elements: int,
    judge_theory: bool = True,
    test: bool = False,
) -> Batch[BucklingResult]:
    """Only a single model can take the nonlinear `test`. Without it, a perturbation may `judge_theory`."""
    count, accuracy = (
        validation.whole(modes, "modes", 1, limits.MODES),
        Accuracy.checked(tol, order, elements),
    )
    sign = -1.0 if validation.flag(negative, "negative") else 1.0
    if validation.flag(inelastic, "inelastic") and not any(
        each.tangent_modulus for each in models[0].materials.values()
    ):
        raise ModelError("inelastic buckling needs a material with a tangent_modulus")
    reference, preload = _loadings(Structure(models), case, held, sign, accuracy)
    structure, what = (
        reference.structure,
        "the pretension, with any gaps closed," if held is None else f"the held load {held!r}",
    )
    constraints = Constraints(structure)
    refuse_mechanism(structure, constraints)

    def eigenproblem(accuracy: Accuracy) -> Eigenproblem:
        forces = first_order(constraints, reference, accuracy)
        constant = stable_prestress(constraints, preload, accuracy, what) if preload else None
        return Eigenproblem(structure, constraints, forces, constant)

    problem, slips = eigenproblem(accuracy), likely_slips(constraints, [reference, preload])
    assert problem.reference
    if judge_theory:
        slips = [[*own, *more] for own, more in zip(slips, impossible_strains(problem.reference.state))]
    if problem.reference.only_stiffens:
        return _nothing_buckles(structure, reference, slips)
    solution = adaptive_eigen.solve(problem, count, accuracy)
    # A fixed order has no estimate of its own, so it is compared with a converged solution.
    refined = None if solution.complete else eigenproblem(accuracy.refining)
    converged = adaptive_eigen.solve(refined, count, accuracy.refining, solution) if refined else None
    if not (converged or solution).count and problem.reference.compresses_a_beam:
        raise ill_conditioning_error(structure)
    errors = errors_against_reference(solution, converged, structure.notes)
    found = _Modes([problem] * solution.count, [solution] * solution.count, solution.values.copy(), errors)
    if inelastic:
        _soften(found, accuracy, refined, converged)
    elif solution.at_limit:
        structure.notes.append(_at_limit(problem, solution))
    if 0 < solution.count < count and converged is None:
        verb = "is" if solution.count == 1 else "are"
        structure.notes.append(f"there {verb} only {solution.count} of the {count} modes asked for")
    true, made = None, False
    # A factor that is itself in doubt, as from a low order, would get the blame for the difference.
    if (
        test
        and solution.count
        and found.errors[0, 0] < MATTERS / 4
        and deforms_before_buckling(problem, found.values[0, 0])
    ):
        from fem.analysis.factor_test import tested

        true, text = tested(
            structure, reference.factors, preload.factors if preload else {}, found.values[0, 0], sign < 0
        )
        slips, made = [[*slips[0], *filter(None, [text])]], not isinstance(text, Untested)
    warnings = _warnings(problem, problem.reference, solution, found.values, judge_theory, slips, bool(true))
    return _results(structure, found, sign, warnings, found_all(solution, converged), accuracy, true, made)


class _Modes(NamedTuple):
    """The problem and the solution that each mode comes from; their factors and errors (models, modes)."""

    problems: list[Eigenproblem]
    solutions: list[Eigensolution]
    values: Floats
    errors: Floats


def _loadings(
    structure: Structure, case: Name | None, held: Name | None, sign: float, accuracy: Accuracy
) -> tuple[Loading, Loading | None]:
    """The reference load, which grows, and the preload, which does not and has any pretension and gaps."""
    constant = {} if held is None else case_factors(structure.models[0], held)
    growing = case_factors(structure.models[0], case)
    growing = {key: sign * value for key, value in growing.items() if case is not None or key not in constant}
    if constant and not growing:
        raise ModelError(f"all the loads are in the held case {held!r}, so none is left to grow")
    both = {key: constant.get(key, 0) + growing.get(key, 0) for key in constant | growing}
    structure = kept_under_load(structure, both, accuracy)
    preloaded = constant or structure.pretensioned or structure.contacts.gap.any()
    return Loading(structure, growing), Loading(structure, constant, built_in=True) if preloaded else None


def _nothing_buckles(structure: Structure, reference: Loading, slips: Caveats) -> Batch[BucklingResult]:
    if reference.empty:
        structure.notes.append("the model has no load")
    warnings = gathered(structure.notes, unjoined_nodes(structure), slips)

    def result(model: int) -> BucklingResult:
        return BucklingResult(frozen([]), (), True, warnings[model], structure.models[model], frozen([]), ())

    return Batch(result, warnings)


def _soften(
    found: _Modes, accuracy: Accuracy, refined: Eigenproblem | None, converged: Eigensolution | None
) -> None:
    """Replace each elastic mode by the inelastic one."""
    for row, elastic in enumerate(found.problems):
        found.problems[row], found.solutions[row], value, error = inelastic_mode(
            elastic, row, found.values[0, row], accuracy, elastic.structure.notes
        )
        if refined and converged and row < converged.count:
            *_, finer, error = inelastic_mode(refined, row, converged.values[0, row], accuracy.refining, [])
            error += abs(value / finer - 1)
        found.values[0, row], found.errors[0, row] = value, error


def _at_limit(problem: Eigenproblem, solution: Eigensolution) -> str:
    name, cause = problem.structure.member_names[problem.limit.members.item()], "fails in shear"
    if problem.limit.strains.item() == TWIST:
        cause = "twists with no warping stiffness to resist it (give its section Cw)"
    return (
        f"from mode {solution.count - solution.at_limit + 1} on, member {name!r} {cause}; "
        "waves of every length buckle at this one factor"
    )


def _warnings(
    problem: Eigenproblem,
    reference: Prestress,
    solution: Eigensolution,
    values: Floats,
    judge_theory: bool,
    slips: Caveats,
    failed_test: bool,
) -> list[tuple[str, ...]]:
    """The `values` are those of the elastic `solution`, or the inelastic ones of a single model."""
    structure = problem.structure
    highest = values[:, -1] if solution.count else np.full(structure.n_models, np.inf)
    caveats = [unjoined_nodes(structure), slips, buckled_bars(reference, problem.preload, highest)]
    if solution.count:
        share, complaint = taut_wire_error(reference, values[:, 0])
        if share > CAUSES_THE_MODE:
            structure.notes.append(complaint)
        if judge_theory and not failed_test:
            reached = float(values[0, 0] / solution.values[0, 0])
            caveats.append(deformation_before_modes(problem, solution, reached))
        caveats.append(changes_before_buckling(problem, values[:, 0]))
        caveats.append(following_loads_in_modes(problem, replace(solution, values=values)))
    return gathered(structure.notes, *caveats)


def _results(
    structure: Structure,
    found: _Modes,
    sign: float,
    warnings: list[tuple[str, ...]],
    complete: bool,
    accuracy: Accuracy,
    true: float | None,
    tested: bool,
) -> Batch[BucklingResult]:
    for each in (structure, *(problem.structure for problem in found.problems)):
        each.cache.clear()
    shapes = [LinearModeShape(each.system, each.vectors[:, row]) for row, each in enumerate(found.solutions)]
    factors, errors = frozen(sign * found.values), frozen(found.errors)
    worst = errors.max(1, initial=0 if complete else 1)
    warnings = with_shortfalls(warnings, worst, accuracy)

    def result(model: int) -> BucklingResult:
        return BucklingResult(
            errors[model],
            modes_of(shapes, model, factors, errors, buckles=True),
            bool(worst[model] <= accuracy.tol),
            warnings[model],
            structure.models[model],
            factors[model],
            tuple(found.problems),
            true and sign * true,
            tested,
        )

    return Batch(result, warnings, EigenStack(factors.T, errors.T))
