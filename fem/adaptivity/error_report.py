"""Tell the user when a result is less accurate than was asked for."""

from __future__ import annotations

import sys
import traceback
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import takewhile

import numpy as np

from fem.adaptivity.eigenproblem import Eigensolution
from fem.adaptivity.refinement import Accuracy
from fem.arrays import Floats
from fem.errors import AccuracyWarning, OutOfReach

# Python's own filters of warnings are shared by all threads, so they cannot be changed for one call.
_quiet = ContextVar("quiet", default=False)


@contextmanager
def without_accuracy_warnings() -> Iterator[None]:
    """Issue no `AccuracyWarning` in this thread, for a caller that reads each result's error itself."""
    token = _quiet.set(True)
    try:
        yield
    finally:
        _quiet.reset(token)


def shortfall(error: float, accuracy: Accuracy) -> list[str]:
    """Warn, in Python's way too, unless the user chose the order and so expects an error."""
    if error <= accuracy.tol or accuracy.order is not None:
        return []
    message = f"the accuracy {accuracy.tol:g} is out of reach; the error may be as large as {error:.1e}"
    if not _quiet.get():
        warnings.warn(message, AccuracyWarning, stacklevel=_callers_level())
    return [OutOfReach(message)]


def with_shortfalls(
    warned: list[tuple[str, ...]], errors: Floats, accuracy: Accuracy
) -> list[tuple[str, ...]]:
    """Each model's warnings, followed by the `shortfall` of its relative error."""
    for model in np.flatnonzero(~(errors <= accuracy.tol)).tolist():
        warned[model] += tuple(shortfall(float(errors[model]), accuracy))
    return warned


def _callers_level() -> int:
    """How far up the stack the user's own call is."""
    names = (frame.f_globals.get("__name__", "") for frame, _ in traceback.walk_stack(sys._getframe(1)))
    return 1 + len(list(takewhile(lambda name: name.partition(".")[0] in ("fem", "contextlib"), names)))


def found_all(solution: Eigensolution, converged: Eigensolution | None) -> bool:
    return solution.confirmed and (converged is None or solution.count >= converged.count)


def errors_against_reference(
    solution: Eigensolution, converged: Eigensolution | None, notes: list[str]
) -> Floats:
    """The solution's errors; for one of a fixed order, its distance from the `converged` one."""
    errors = solution.errors
    if not all(each.confirmed for each in (solution, converged) if each):
        notes.append("the count of modes could not be confirmed, so some may be missing")
        return np.ones(errors.shape)
    if converged is None:
        return errors.copy()
    if converged.count > solution.count:
        notes.append(f"at this order there are only {solution.count} modes; refinement finds more")
    shared, errors = slice(min(solution.count, converged.count)), np.ones(errors.shape)
    coarse, fine = solution.values[:, shared], converged.values[:, shared]
    distance = abs(coarse - fine) / np.maximum(np.minimum(coarse, fine), 1e-300)
    errors[:, shared] = distance + (1 + distance) * converged.errors[:, shared]
    return errors
