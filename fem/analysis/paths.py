"""Large displacements: the equilibrium path, statics, and vibration about a deformed state."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from functools import cached_property

import numpy as np

from fem import validation
from fem.adaptivity.error_report import shortfall, without_accuracy_warnings
from fem.adaptivity.refinement import Accuracy
from fem.analysis.buckling import buckle_batch
from fem.assembly.loading import case_factors
from fem.assembly.structure import Structure
from fem.continuation.newton import StepFailure
from fem.continuation.path import Goal, Path
from fem.continuation.remarks import remarks
from fem.continuation.results import PathResult
from fem.continuation.stages import carry, follow
from fem.continuation.targets import at_displacement
from fem.continuation.vibration import vibrate
from fem.errors import FemError, ModelError, SolveError
from fem.linalg.blas_threads import one_thread
from fem.model.imperfections import Imperfection, listed
from fem.model.model import Model, Name
from fem.results.deformed_shape import Mode, frozen
from fem.results.results import BucklingResult
from fem.results.states import State, StateModalResult, StateMode
from fem.rod.deflection import RodDeflection
from fem.rod.imperfect_shape import ImperfectShape
from fem.rod.problem import Problem

Imperfections = Imperfection | str | Iterable[Imperfection | str] | None
MOST_POINTS = 1000
# A mode's shape errs as the root of its factor's error, so the factor is found this closely.
MODE_TOL = 1e-10
# Buckling factors that are this close have modes that can be mixed at will.
REPEATED = 1e-7
# The linear factor is only compared, and quoted to four digits.
QUOTED_TOL = 1e-5


@one_thread
def path(
    model: Model,
    points: int | None = None,
    *,
    to: float | None = None,
    until: tuple[Name, str, float] | None = None,
    case: Name | None = None,
    held: Name | None = None,
    imperfection: Imperfections = None,
    branch: int | None = None,
    plain_rod: bool = False,
    tol: float = 1e-6,
) -> PathResult:
    """Follow the equilibrium of a structure as its loads grow, through limit points and bifurcations.

    The path ends at the first of: so many critical `points`; the load factor `to`; and `until`, which is a
    node, a direction and its displacement. With none of them, it ends at the first critical point.
    case: the loads that grow; by default all that are not held. held: a case that is applied first.
    branch: the number of a bifurcation at which to follow its mode; negative for the opposite sense.
    plain_rod: leave out Wagner's and Engesser's terms, as most published benchmarks do.
    """
    accuracy = Accuracy.checked(tol, None, 1)
    branch = 0 if branch is None else validation.whole(branch, "branch", -MOST_POINTS, MOST_POINTS)
    if points is not None:
        points = validation.whole(points, "points", 1, MOST_POINTS)
        if points <= abs(branch):
            raise ModelError(f"the path would end at critical point {points}, before it follows the branch")
    elif to is None and until is None:
        points = 1 + abs(branch)
    if to is not None and not (to := validation.number(to, "to")):
        raise ModelError("the path starts at the load factor 0, so `to` must be some other factor")
    problem = _problem(model, case, held, imperfection, validation.flag(plain_rod, "plain_rod"))
    if problem.main.growing.zero:
        message = "there is no load left to grow, so there is no path to follow"
        if problem.early.any():
            message += ": a slack cable takes all its weight from the start, so use nonlinear statics"
        raise ModelError(message)
    condition = None
    if until is not None:
        if len(parts := validation.items(until, "until")) != 3:
            raise ModelError(f"until must be a node, a direction and a displacement, not {until!r}")
        condition = at_displacement(problem, *parts)
    linear = _LinearFactor(problem.structure.model, case, held, not branch and (to or 1) < 0)
    searching = linear.value if to is None and until is None else None
    goal = Goal(points, to, condition, branch, linear_factor=searching or np.inf)
    traced = follow(problem, goal, accuracy.tol)
    notes = remarks(traced)
    if problem.early.any():
        name = problem.structure.member_names[problem.early.argmax()]
        notes.append(
            f"cable {name!r} has no shape without a load, so it takes its "
            "weight in full from the start; the load factor multiplies only the other loads"
        )
    if traced.first.factor:
        notes.append(
            f"the path starts at the load factor {traced.first.factor:.3g}, "
            "since the structure needs some load to hold it in shape"
        )
    if abs(branch) > len(traced.criticals):
        notes.append(f"the path ended before critical point {abs(branch)}, so it has followed no branch")
    if traced.stopped:
        notes.append(traced.stopped)
    return PathResult(traced, notes + shortfall(traced.error, accuracy), linear)


class _LinearFactor:
    """The first factor of `buckle` under a path's loads, found when it is first wanted."""

    def __init__(self, model: Model, case: Name | None, held: Name | None, negative: bool) -> None:
        self._arguments = model, 1, case, held, QUOTED_TOL, negative

    @cached_property
    def value(self) -> float | None:
        with suppress(FemError):  # Linear theory takes no cables, for one.
            return next(map(float, _linear_buckling(*self._arguments).load_factors), None)
        return None


def nonlinear_static(
    model: Model, case: Name | None, imperfection: Imperfections, accuracy: Accuracy
) -> State:
    traced = _loaded(model, case, imperfection, accuracy)
    assert traced.end is not None
    deflection, errors, unstable = traced.end
    notes = remarks(traced) + shortfall(errors.relative, accuracy)
    return deflection.as_state(errors, accuracy.tol, notes, not unstable, 1.0)


def nonlinear_modes(
    model: Model, count: int, case: Name | None, imperfection: Imperfections, accuracy: Accuracy
) -> StateModalResult:
    if Structure(model, linear=False).massless:
        raise ModelError("the model has no mass: give a material a density, or add a point mass")
    traced = _loaded(model, case, imperfection, accuracy)
    assert traced.end is not None
    end = traced.last
    try:
        found, errors = vibrate(RodDeflection(end.equations, end.state), count, accuracy.tol)
    except StepFailure:
        raise SolveError(
            "the deformed state is too near a critical point for its modes to be found"
        ) from None
    if not len(errors):
        raise ModelError("no mass is free to move, so the model has no modes of vibration")
    notes = remarks(traced, vibrates=True)
    deflection = RodDeflection(found.equations, found.state)
    about = deflection.as_state(
        deflection.errors(traced.end.deflection).plus(traced.end.errors),
        accuracy.tol,
        notes,
        True,
        1.0,
    )
    if len(errors) < count:
        notes.append(f"only {len(errors)} of the {count} modes asked for lie below a million times the first")
    notes += shortfall(float(errors.max()), accuracy)
    frequencies = np.sqrt(found.values) / (2 * np.pi)
    shapes = tuple(
        StateMode(about, shape, row + 1, float(frequencies[row]), float(errors[row]), False)
        for row, shape in enumerate(found.shapes(deflection))
    )
    converged, said = bool(errors.max() <= accuracy.tol), tuple(dict.fromkeys(notes))
    return StateModalResult(frozen(errors), shapes, converged, said, about.model, frozen(frequencies), about)


def _loaded(model: Model, case: Name | None, imperfection: Imperfections, accuracy: Accuracy) -> Path:
    if accuracy.order is not None:
        raise ModelError("a nonlinear analysis chooses its own mesh, so it takes no order")
    return carry(_problem(model, case, None, imperfection), accuracy.tol)


def _problem(
    model: Model, case: Name | None, held: Name | None, imperfection: Imperfections, plain_rod: bool = False
) -> Problem:
    structure, given = Structure(model, linear=False), listed(imperfection)
    constant = {} if held is None else case_factors(model, held)
    growing = {
        key: factor
        for key, factor in case_factors(model, case).items()
        if case is not None or key not in constant
    }
    numbers = [each.number for each in given if each.kind == "mode"]
    modes = _buckling_modes(structure, numbers, case, held) if numbers else ()
    return Problem(structure, growing, constant, ImperfectShape(structure, given, modes), plain_rod)


def _linear_buckling(
    model: Model, count: int, case: Name | None, held: Name | None, tol: float, negative: bool = False
) -> BucklingResult:
    """For the path's own use, so its warnings are not wanted."""
    with without_accuracy_warnings():
        return buckle_batch(
            [model], count, case, held, negative, False, tol, None, 1, judge_theory=False
        ).result(0)


def _buckling_modes(
    structure: Structure, numbers: list[int], case: Name | None, held: Name | None
) -> tuple[Mode, ...]:
    result = _linear_buckling(structure.model, max(numbers) + 1, case, held, MODE_TOL)
    factors = result.load_factors
    if len(factors) < max(numbers):
        raise ModelError(
            f"an imperfection takes buckling mode {max(numbers)}, but the model has {len(factors)}"
        )
    for number in numbers:
        if np.count_nonzero(abs(factors / factors[number - 1] - 1) < REPEATED) > 1:
            structure.notes.append(
                f"buckling mode {number} shares its factor with another, so the imperfection is only one of "
                "their mixtures, and perhaps not the worst"
            )
    return result.modes
