"""One point of a check, from its model to the values of both sides."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from compare.case.measures import Measure
from compare.case.points import Point
from compare.case.solver import Solver, Unsolved
from fem import Model
from fem.errors import BeyondLinearTheory, ModelError, OutOfReach


@dataclass(slots=True, eq=False)
class Trial:
    """A value is a float or an array. A side that raises leaves its exception, and spoils no other point.

    complete: the point with the model's other parameters.
    measures: the case's measure, then its extras. `readings` has the value and the error bound of each.
    """

    point: Point
    measures: tuple[Measure, ...]
    model: Model | None = None
    complete: Point = field(default_factory=dict)
    readings: list[tuple[Any, Any]] = field(default_factory=list)
    place: str = ""
    warnings: tuple[str, ...] = ()
    out_of_reach: bool = False
    formula: Any = math.nan
    scale: float = 0.0
    rounding: Any = 0.0
    model_error: Exception | None = None
    solver_error: Exception | None = None
    formula_error: Exception | None = None

    def read(self, solver: Solver) -> None:
        """Take the readings that are still missing."""
        try:
            for measure in self.measures[len(self.readings) :]:
                value, bound = measure(solver, self.complete)
                if self.readings:
                    self.readings.append((value, bound))
                    continue
                self.readings.append((real(value), bound))
                real(bound, "an error bound of ")
                self.place = solver.place
            self.warn_of(solver.warnings, solver.linear_theory)
        except Unsolved:
            raise
        except Exception as error:
            self.solver_error = error.with_traceback(None)

    def warn_of(self, warnings: tuple[str, ...], linear_theory: bool) -> None:
        self.out_of_reach = any(isinstance(text, OutOfReach) for text in warnings)
        meant = BeyondLinearTheory if linear_theory else ()
        self.warnings = tuple([str(text) for text in warnings if not isinstance(text, meant)])


def real(given: Any, what: str = "") -> Any:
    """A finite number as a float, or several as a new array."""
    if type(given) is float and math.isfinite(given):
        return given
    values = np.asarray(given)
    if values.dtype.kind not in "iuf" or not values.size:
        raise ModelError(f"it gives {what}{given!r}, not a real number")
    if not (math.isfinite(values.item()) if values.size == 1 else np.isfinite(values).all()):
        raise ModelError(f"it gives {what}{values[~np.isfinite(values)].flat[0]}")
    return values.astype(float) if values.ndim else float(values)
