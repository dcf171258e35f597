"""Where the solver warns that linear theory fails: what the geometrically exact theory gives instead."""

from __future__ import annotations

import numpy as np

from compare.case.claims import EXACT, FAILS, percent
from compare.case.nonlinear import NonlinearSolver
from compare.case.points import describe
from compare.diagnose.experiments import Experiments
from compare.verdict.comparisons import PointResult
from compare.verdict.evaluation import judge
from compare.verdict.results import Finding
from fem.errors import BeyondLinearTheory, FemError

# A formula follows the nonlinear theory if it misses that by only this share of what linear theory does.
NEARER = 0.01


def beyond_linear_theory(experiments: Experiments) -> Finding | None:
    result, case = experiments.result, experiments.case
    # A result keeps only the words of its warnings.
    said = [
        any(text.startswith(BeyondLinearTheory.OPENING) for text in each)
        for each in result._compared.warnings
    ]
    warned = result._compared.where(said)
    if not warned or case.linear_theory:
        return None
    worst = max(warned, key=lambda point: (point.verdict == FAILS, max(abs(point.error), EXACT)))
    point, complete = worst.parameters, case.complete(worst.parameters)
    experiments.spend(1)
    linear = case.solver(case.build(point), experiments.tol, result.order)
    place = f" at {describe({name: point[name] for name in result.varying})}" if result.varying else ""
    try:
        reading = case.measure(NonlinearSolver(linear), complete)
    except FemError as error:
        return Finding(
            "nonlinear", f"With large displacements there is no value{place}: {str(error).rstrip('.')}."
        )
    theory, formula = (
        judge(case, point, np.asarray(value), reading) for value in (worst.solver, worst.formula)
    )
    text = f"With large displacements the value{place} is {theory.pair[1]:.6g}"
    text += f", so linear theory is off by {percent(theory.error, '+')}. "
    text += _of_the_formula(formula, theory, case.measure.safe)
    value = {
        "parameters": dict(point),
        "solver": theory.solver,
        "linear": theory.error,
        "formula": formula.error,
    }
    return Finding("nonlinear", text, value)


def _of_the_formula(found: PointResult, linear: PointResult, safe: str | None) -> str:
    if found.differs is False:
        return "The formula matches the nonlinear value."
    if found.differs is None or abs(found.error) < NEARER * abs(linear.error):
        gap = percent(abs(found.error) + found.estimate)
        return f"The formula matches the nonlinear value to within {gap}."
    formula, solver = found.pair
    text = f"The formula does not match the nonlinear value: it is off by {percent(found.error, '+')}"
    if safe and formula * solver > 0:
        unsafe = (abs(formula) > abs(solver)) == (safe == "below")
        text += f", on the {'unsafe' if unsafe else 'safe'} side"
    return f"{text}."
