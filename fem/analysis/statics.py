"""Static analysis, in first and second order, and the undamped response to a harmonic load."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from fem import validation
from fem.adaptivity.adaptive_static import Response, first_order, solve_static
from fem.adaptivity.error_report import with_shortfalls
from fem.adaptivity.refinement import Accuracy
from fem.analysis.one_way_parts import in_second_order, kept_at_rest, under_load
from fem.analysis.stability import refuse_unstable
from fem.arrays import Floats
from fem.assembly.batch import agreed, alone
from fem.assembly.constraints import Constraints
from fem.assembly.loading import Loading, case_factors
from fem.assembly.mechanisms import refuse_mechanism
from fem.assembly.structure import Structure
from fem.caveats import gathered
from fem.caveats.linear_theory import deformation_in_second_order
from fem.caveats.local_loads import following_loads
from fem.caveats.sizes import impossible_strains
from fem.caveats.slips import likely_slips
from fem.caveats.truss_bars import buckled_bars
from fem.caveats.unjoined import unjoined_nodes
from fem.element.quadrature import Interpolant
from fem.errors import ModelError
from fem.linalg.blas_threads import one_thread
from fem.model.model import Model, Name
from fem.results.batch import Batch, StaticStack
from fem.results.linear import LinearDeflection
from fem.results.results import StaticErrors, StaticResult
from fem.solvers.equilibrium import Equilibrium
from fem.solvers.prestress import Prestress

if TYPE_CHECKING:
    from fem.analysis.paths import Imperfections

# Two solutions are compared at so many points of each member, with this margin for the peaks between.
SAMPLES, BETWEEN_SAMPLES = 17, 1.25


def static(
    model: Model,
    *,
    case: Name | None = None,
    second_order: bool = False,
    nonlinear: bool = False,
    imperfection: Imperfections = None,
    tol: float = 1e-6,
    order: int | None = None,
    elements: int = 1,
) -> StaticResult:
    """Displacements, reactions and section forces under a load case, a combination, or all the loads.

    With `second_order`, equilibrium is taken in the deformed shape, with the members' bows. The geometric
    stiffness is that of the first-order forces, so the solution ends exactly at the buckling load.
    With `nonlinear`, displacements and rotations may be of any size, and an `imperfection` may be given.
    """
    return static_batch([model], case, second_order, nonlinear, imperfection, tol, order, elements).result(0)


def harmonic(
    model: Model,
    frequency: float,
    *,
    case: Name | None = None,
    tol: float = 1e-6,
    order: int | None = None,
    elements: int = 1,
) -> StaticResult:
    """The amplitudes of the steady motion when loads and support movements vary as sin(2 pi frequency t)."""
    return harmonic_batch([model], [frequency], case, tol, order, elements).result(0)


@one_thread
def static_batch(
    models: Sequence[Model],
    case: Name | None,
    second_order: bool,
    nonlinear: bool,
    imperfection: Imperfections,
    tol: float,
    order: int | None,
    elements: int,
    judge_theory: bool = True,
) -> Batch[StaticResult]:
    accuracy, second_order = (
        Accuracy.checked(tol, order, elements),
        validation.flag(second_order, "second_order"),
    )
    if validation.flag(nonlinear, "nonlinear"):
        from fem.analysis.paths import nonlinear_static

        if second_order:
            raise ModelError("choose either second_order or nonlinear")
        alone(len(models))
        return Batch.of_one(nonlinear_static(models[0], case, imperfection, accuracy))
    if imperfection is not None:
        raise ModelError("an imperfection needs nonlinear=True; a second-order analysis takes members' bows")
    factors = case_factors(models[0], case)
    loading = first = Loading(under_load(Structure(models), factors, accuracy), factors, built_in=True)
    if second_order and len(first.structure.one_way):
        loading = Loading(in_second_order(first.structure, factors, accuracy), factors, built_in=True)
    return _analyse(loading, accuracy, first if second_order else None, None, judge_theory)


@one_thread
def harmonic_batch(
    models: Sequence[Model],
    frequencies: Sequence[float],
    case: Name | None,
    tol: float,
    order: int | None,
    elements: int,
) -> Batch[StaticResult]:
    omega = 2 * np.pi * np.array([validation.not_negative(each, "frequency") for each in frequencies])
    accuracy = Accuracy.checked(tol, order, elements)
    loading = Loading(kept_at_rest(Structure(models), accuracy), case_factors(models[0], case))
    return _analyse(loading, accuracy, None, omega**2 if agreed(omega > 0) else None, False)


def _analyse(
    loading: Loading,
    accuracy: Accuracy,
    stressing: Loading | None,
    omega_squared: Floats | None,
    judge_theory: bool,
) -> Batch[StaticResult]:
    """In second order, the geometric stiffness is that of the first-order forces of `stressing`."""
    structure, constraints = loading.structure, Constraints(loading.structure)
    refuse_mechanism(structure, constraints)
    if omega_squared is not None and structure.massless:
        raise ModelError("the model has no mass, so a frequency changes nothing: give a material a density")

    def solve(accuracy: Accuracy) -> tuple[Response, Prestress | None]:
        prestress = None
        if stressing:
            own = constraints if stressing is loading else Constraints(stressing.structure)
            refuse_unstable(constraints, prestress := first_order(own, stressing, accuracy), accuracy)
        return solve_static(constraints, loading, accuracy, prestress, omega_squared), prestress

    response, prestress = solve(accuracy)
    errors = response.errors
    if accuracy.order is not None and not _is_exact(response.state, accuracy.order):
        # A fixed order has no estimate of its own, so it is compared with a converged solution.
        converged, _ = solve(accuracy.refining)
        errors = errors + converged.errors + _distance(response.state, converged.state)
    warnings = _warnings(response, prestress, judge_theory, omega_squared is not None)
    structure.cache.clear()
    return _results(response, prestress, errors, warnings, accuracy)


def _is_exact(state: Equilibrium, order: int) -> bool:
    """Loads that vary linearly make cubic strains, which need order 5."""
    loaded = agreed(state.system.structure.members.any(state.loading.loaded()))
    return bool(state.system.mesh.exact.all()) and (order >= 5 or not loaded)


def _distance(coarse: Equilibrium, converged: Equilibrium) -> Floats:
    """How far apart two solutions of each model are: in a displacement, a force and a moment."""
    structure = coarse.system.structure
    rows, at = np.arange(structure.n_members), np.tile(np.linspace(0, 1, SAMPLES), (structure.n_members, 1))
    lengths = np.where(np.arange(6) < 3, 1.0, structure.member_scales[:, None, None])

    def apart(first: list[Interpolant], second: list[Interpolant]) -> Floats:
        return (coarse.system.read(first, rows, at) - converged.system.read(second, rows, at))[..., :6]

    motion = BETWEEN_SAMPLES * structure.members.largest(apart(coarse.motions, converged.motions) * lengths)
    force = np.maximum(
        BETWEEN_SAMPLES * structure.members.largest(apart(coarse.forces, converged.forces) / lengths),
        structure.dofs.largest(
            (coarse.reactions - converged.reactions) / coarse.system.constraints.dof_scale
        ),
    )
    return np.column_stack([motion, force, force * structure.length_scales])


def _warnings(
    response: Response, prestress: Prestress | None, judge_theory: bool, vibrates: bool
) -> list[tuple[str, ...]]:
    state, structure = response.state, response.state.system.structure
    caveats, ones = [unjoined_nodes(structure)], np.ones(structure.n_models)
    caveats.append(likely_slips(state.system.constraints, [state.loading], vibrates))
    if judge_theory:
        caveats.append(impossible_strains(state))
    if state.loading.empty and not (structure.pretensioned or (structure.contacts.gap < 0).any()):
        structure.notes.append("the model has no load")
    if prestress:
        caveats.append(buckled_bars(prestress, None, ones))
        caveats.append(following_loads([(state.loading, ones[:, None])], state.system, state.coordinates))
        if judge_theory:
            caveats.append(deformation_in_second_order(response, prestress))
    elif agreed(
        structure.members.any(
            np.array([any(each.bow) for each in structure.details], dtype=bool)[structure.detail]
        )
    ):
        structure.notes.append("initial bows act only in a second-order analysis")
    return gathered(structure.notes, *caveats)


def _results(
    response: Response,
    prestress: Prestress | None,
    errors: Floats,
    warnings: list[tuple[str, ...]],
    accuracy: Accuracy,
) -> Batch[StaticResult]:
    state, deflection = response.state, LinearDeflection(response.state, prestress)
    largest = np.column_stack([state.largest_motion, state.largest_force])
    # A quantity that is zero but for round-off, like the force in a free expansion, has no relative error.
    real = largest > np.column_stack([response.round_off.motion, response.round_off.force])
    relative = (errors[:, :2] / np.where(real, largest, np.inf)).max(1)
    warnings = with_shortfalls(warnings, relative, accuracy)

    def result(model: int) -> StaticResult:
        (motion, force, moment), error = errors[model].tolist(), float(relative[model])
        stated = StaticErrors(motion, force, moment, error, error <= accuracy.tol, warnings[model])
        return StaticResult(deflection, model, stated)

    return Batch(result, warnings, StaticStack(result(0), errors))
