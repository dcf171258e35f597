"""A case joins a formula, a model, the quantity measured, a grid and a claim."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from compare.case.claims import Band, Claim, checked_band
from compare.case.constants import constants_of, may_be_constant, offered
from compare.case.grids import Grid, with_sections
from compare.case.measures import Measure
from compare.case.points import Point, call, needs
from compare.case.quantities import force_and_length, in_units
from compare.case.solver import Solver
from compare.case.sources import FromDeck, ParametricModel
from compare.case.symbolic import as_function
from compare.case.ties import Tie, names_parameters
from fem import Model
from fem.arrays import Floats
from fem.display import NotebookDisplay
from fem.errors import FemError, ModelError, unknown
from fem.expressions import parse


class CheckDisplay(NotebookDisplay):
    _drawn_by = "compare.report.notebook"


@dataclass(frozen=True, kw_only=True, eq=False)
class Case(CheckDisplay):
    """A claim about a formula. Each function takes, by name, those parameters of the grid that it needs.

    formula: returns a number or an array. It may also name a parameter that the model leaves at its default,
        or a constant of its sections and materials, such as `I_strong`. A SymPy expression will do as well.
    typeset: the formula in LaTeX or Matplotlib's mathtext, without dollar signs; one equation a line.
    extras: further measures to record at each point, by name.
    scale: errors are relative to at least this, for values that pass through zero.
    rounding: how far the formula's value may be off through being printed to few digits.
    shape: `shape(member, at, **parameters)` gives the formula's mode, as global translations (len(at), 3).
    tol: the accuracy asked of the solver, if not the one that suits the claim.
    linear_theory: the formula is meant as a result of linear theory, so no warning says where that fails.
    consistency: the case checks that two of our own results agree; no published formula is on trial.
    observed: the range of the error that was seen over this grid. It is no claim; a test can guard it.
    caveat: a sentence that stands beside the verdict, such as that our copy of the source is damaged.
    confirmed, confirmed_by: whether the citation was checked against a public source, and against which.
    publication, subject: the headings under which the case is listed.
    symbols: the meaning of each symbol of `typeset` and of each parameter.
    formula_only: parameters of the grid that are meant for the formula alone, such as its number of terms.
    fit: the constants of the formula that are to be fitted, with their starting values.
    units: the model's units of force and length, such as "N, mm", for a formula that returns a quantity.
    """

    name: str = "formula"
    formula: Callable[..., ArrayLike]
    model: Callable[..., Model]
    measure: Measure
    grid: Grid
    claim: Claim = field(default_factory=Claim)
    title: str = ""
    source: str = ""
    assumptions: str = ""
    typeset: str = ""
    note: str = ""
    extras: Mapping[str, Measure] = field(default_factory=dict)
    scale: float | Callable[..., float] = 0.0
    rounding: float | Callable[..., ArrayLike] = 0.0
    shape: Callable[..., ArrayLike] | None = None
    tol: float | None = None
    linear_theory: bool = False
    consistency: bool = False
    observed: Band | None = None
    caveat: str = ""
    confirmed: bool | None = None
    confirmed_by: str = ""
    publication: str = ""
    subject: str = ""
    symbols: Mapping[str, str] = field(default_factory=dict)
    fit: Mapping[str, float] = field(default_factory=dict)
    formula_only: Sequence[str] = ()
    units: str | None = None
    # The constants that the formula is given, if the model is a plain function.
    _constants: tuple[str, ...] = ()
    # It is one of a study's checks, which share their solutions.
    _shares: bool = False
    # What is amiss in the file that describes it.
    _warnings: tuple[str, ...] = ()
    #: What follows `femcheck check` to run this case. A changed copy has none.
    arguments: str = field(default="", init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "formula", as_function(self.formula))
        if isinstance(self.formula_only, str):
            object.__setattr__(self, "formula_only", (self.formula_only,))
        for key, kind in (("measure", Measure), ("grid", Grid), ("claim", Claim)):
            if not isinstance(given := getattr(self, key), kind):
                raise ModelError(
                    f"case {self.name!r}: {key} must be a compare.{kind.__name__}, not {given!r}"
                )
        for key in ("formula", "model"):
            if not callable(getattr(self, key)):
                raise ModelError(f"case {self.name!r}: {key} must be a function of the parameters")
        if self.units is not None:
            force_and_length(self.units)
            if self.fit:
                raise ModelError(
                    f"case {self.name!r}: a formula to be fitted must give plain numbers, without units"
                )
        self._read_ties()
        self._check_names()
        if self.observed is not None:
            object.__setattr__(self, "observed", checked_band(self.observed, f"case {self.name!r}: observed"))

    def _read_ties(self) -> None:
        """Where the model takes a number, a text such as "span/5" is no word."""
        numbers = {
            key: value for key, value in needs(self.model).defaults.items() if type(value) in (int, float)
        }
        ties = {
            name: Tie(parse(str(axis[0])), numbers, self.model)
            for name, axis in self.grid.axes.items()
            if name in numbers and isinstance(axis, tuple) and len(axis) == 1 and names_parameters(axis[0])
        }
        if ties:
            object.__setattr__(self, "grid", self.grid.updated(ties))

    def _take_constants(self, known: list[str]) -> list[str]:
        """The model's constants that the formula may name. The model is built only if one is wanted."""
        own = self.model.constants if isinstance(self.model, ParametricModel) else self._constants
        wanted = needs(self.formula)
        missing = [name for name in wanted.names if name not in (*known, *own, *wanted.defaults)]
        if not any(map(may_be_constant, missing)):
            return list(own)
        try:
            found = [name for name in constants_of(self.build(self.grid.points[0])) if name not in known]
        except FemError as error:
            raise ModelError(f"case {self.name!r}: the model's constants cannot be found: {error}") from error
        if isinstance(self.model, ParametricModel):
            object.__setattr__(self, "model", self.model.with_constants(offered(found, wanted.names)))
        else:
            object.__setattr__(self, "_constants", offered(found, wanted.names))
        return found

    def _check_names(self) -> None:
        parameters = [*self.grid.names, *self.grid.ties, *needs(self.model).defaults]
        for name in self.formula_only:
            if name not in parameters:
                raise ModelError(
                    f"case {self.name!r}: formula_only names an {unknown('parameter', name, parameters)}"
                )
        for name, start in self.fit.items():
            if name in parameters:
                raise ModelError(f"case {self.name!r}: {name!r} is a parameter, so it cannot be fitted")
            if isinstance(start, bool) or not isinstance(start, Real) or not math.isfinite(start):
                raise ModelError(
                    f"case {self.name!r}: the fit of {name} must start from a number, not {start!r}"
                )
        for key, known in (("model", parameters), ("formula", [*parameters, *self.fit])):
            wanted = needs(getattr(self, key))
            known = [*known, *self._take_constants(known)] if key == "formula" else known
            for name in wanted.names:
                if name not in known and name not in wanted.defaults:
                    raise ModelError(
                        f"case {self.name!r}: the {key} needs an {unknown('parameter', name, known)}"
                    )

    @property
    def heading(self) -> str:
        """The publication under which the case is listed: by default, the first part of its source."""
        return self.publication or re.split(r"[,;](?![^()]*\))", self.source)[0].strip()

    def complete(self, point: Point) -> dict[str, Any]:
        """The point, with the model's defaults for what it leaves out. The formula's own defaults stand."""
        return self._complete(point, None)

    def _given(self, point: Point) -> Point:
        return with_sections(self.grid.tied(point) if self.grid.ties else point)

    def _complete(self, point: Point, built: Model | None) -> dict[str, Any]:
        point = self._given(point)
        if isinstance(self.model, ParametricModel):
            return self._completed(point, self.model.values(point))
        values = needs(self.model).defaults
        if self._constants:
            with suppress(Exception):  # It is reported when the point is solved.
                found = constants_of(built or self.build(point))
                values = {**{name: found[name] for name in self._constants if name in found}, **values}
        return self._completed(point, values)

    def _completed(self, point: Point, values: Mapping[str, Any]) -> dict[str, Any]:
        if own := needs(self.formula).defaults:
            values = {name: value for name, value in values.items() if name not in own}
        return {**values, **self.fit, **point}

    def build(self, point: Point) -> Model:
        model = call(self.model, self._given(point))
        if not isinstance(model, Model):
            raise ModelError(f"the model function must return a fem.Model, not {model!r}")
        return model

    def solver(self, model: Model, tol: float = 1e-6, order: int | None = None) -> Solver:
        """The solver that the measure reads, for a model that `build` made."""
        solver = Solver(model, tol, order)
        solver.case = self
        solver.subcase = self.model.subcase if isinstance(self.model, FromDeck) else None
        return solver

    def predict(self, point: Point) -> ArrayLike:
        """The formula's value at a point."""
        value: ArrayLike = in_units(call(self.formula, self.complete(point)), self.units)
        return value

    def formula_shape(self, point: Point) -> Callable[[str, Floats], ArrayLike] | None:
        """The formula's mode at a point as a function of (member, at), if the case has one."""
        shape, complete = self.shape, self.complete(point)
        return (lambda member, at: call(shape, complete, member, at)) if shape else None

    def error_scale(self, point: Point, size: Any) -> Any:
        """What the errors at a point are relative to, when the solver's value has this size."""
        return np.maximum(size, abs(self._setting(self.scale, point))) if self.scale else size

    def rounding_at(self, point: Point) -> Floats:
        """The rounding of the formula's values at a point."""
        return np.abs(np.ravel(self._setting(self.rounding, point)), dtype=float)

    # The names under which these two methods were released.
    yardstick, slack = error_scale, rounding_at

    @property
    def parameters(self) -> tuple[str, ...]:
        """The names that may be given other values."""
        # A parameter that only the model knows would change one side of the comparison alone.
        shared = [name for name in needs(self.model).names if name in needs(self.formula).names]
        return tuple(dict.fromkeys([*self.grid.names, *self.grid.ties, *shared]))

    def over(self, /, **values: Any) -> Case:
        """This case with other values (one, a list or a `Range`) for some of its parameters."""
        for name in values:
            if name not in self.parameters:
                raise ModelError(f"case {self.name!r}: {unknown('parameter', name, self.parameters)}")
        return replace(self, grid=self.grid.updated(values), observed=None)

    def run_by(self, arguments: str) -> Case:
        """Record the command line that stands for this case."""
        object.__setattr__(self, "arguments", arguments)
        return self

    def _setting(self, given: Any, point: Point) -> Any:
        return in_units(call(given, self.complete(point)) if callable(given) else given, self.units)

    def __repr__(self) -> str:
        return f"<Case {self.name!r}: {self.claim}>"
