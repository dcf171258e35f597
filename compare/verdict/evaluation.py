"""Both sides at each point of a chunk, and the verdicts on them.

A user's functions are called as a plain loop would call them: the model, the measure and the formula of one
point, and then those of the next. Only femcheck's own measures can wait until the chunk has been built.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Protocol

import numpy as np

from compare.case.cases import Case
from compare.case.claims import HOLDS, UNDECIDED
from compare.case.grids import with_sections
from compare.case.measures import Measure, Reading
from compare.case.points import Point, call, resolve
from compare.case.quantities import in_units
from compare.case.readers import BuiltIn
from compare.case.sharing import built
from compare.case.solver import Solver
from compare.case.sources import ParametricModel
from compare.case.stateless import is_stateless
from compare.case.sweep import Answers, Sweep
from compare.case.trials import Trial, real
from compare.verdict.comparisons import FIELDS, Comparisons, PointResult
from compare.verdict.judging import judged
from fem.adaptivity.error_report import without_accuracy_warnings
from fem.arrays import Floats

# The accuracy that is asked of the solver: at least the first, and no more than round-off allows.
LOOSEST, TIGHTEST = 1e-6, 1e-11


class Earlier(Protocol):
    """The results of an earlier run, by the rows of a chunk."""

    def has(self, row: int) -> bool: ...

    def stands(self, row: int, trial: Trial) -> bool:
        """Whether that result is still right for this model and formula. If not, the point is solved."""

    def note(self, row: int, trial: Trial) -> None:
        """Take note of what a point's new result comes from."""


def evaluate(
    case: Case, points: Sequence[Point], tol: float | None, order: int | None, earlier: Earlier | None = None
) -> Comparisons:
    """Compare the two sides at each of a chunk of points. Every point of every check passes through here.

    Points whose `earlier` result stands are left out.
    """
    chunk = _Chunk(case, tol or accuracy(case), order)
    with np.errstate(all="ignore"), without_accuracy_warnings():
        return chunk.together(points, earlier) if chunk.can_wait else chunk.in_turn(points, earlier)


def accuracy(case: Case) -> float:
    """What to ask of the solver, so that its error takes up little of the claim's tolerance."""
    if case.claim.kind in ("exact", "approximation"):
        return case.tol or min(max(case.claim.tolerance / 10, TIGHTEST), LOOSEST)
    return case.tol or LOOSEST


def tighter(case: Case, tol: float) -> float:
    """The accuracy for a second try at a point that is left in doubt."""
    return max(min(tol, accuracy(case)) / 100, TIGHTEST)


def readings(case: Case, points: Sequence[Point], tol: float, order: int | None) -> list[Trial]:
    """The solver's side alone at each point. The formula is not called."""
    return _Chunk(case, tol, order).readings(points)


def judge(case: Case, point: Point, formula: Floats, reading: Reading) -> PointResult:
    """The verdict on a formula's value at one point, given the solver's value and its error bound."""
    trial = Trial(point, (case.measure,), complete=case.complete(point), readings=[reading], formula=formula)
    set_allowances(case, trial)
    with np.errstate(all="ignore"):
        (result,) = judged(replace(case, extras={}) if case.extras else case, [trial])
    if trial.formula_error:
        raise trial.formula_error
    return result


class _Chunk:
    def __init__(self, case: Case, tol: float, order: int | None) -> None:
        self.case, self.sweep = case, Sweep(case, tol, order)
        closer = tighter(case, tol)
        self.closer = Sweep(case, closer, None) if order is None and closer < tol else None
        self.measures = self._pinned = (case.measure, *case.extras.values())
        self._last_solver: Solver | None = None
        self.own_model = is_stateless(case.model)
        self.can_wait = all(map(self._can_wait, self.measures))
        self._changeable = any(
            isinstance(each.read, BuiltIn) and not each.read.constant for each in self.measures
        )

    def _can_wait(self, measure: Measure) -> bool:
        """Whether reading it calls none of the user's functions, once its settings are fixed."""
        if measure.varies and not self.own_model:
            return False
        return isinstance(measure.read, BuiltIn) or is_stateless(measure.read)

    def together(self, points: Sequence[Point], earlier: Earlier | None) -> Comparisons:
        """Call the user's functions at each point in turn, and then solve all the models."""
        trials: list[Trial] = []
        waiting: list[Trial] = []
        done: dict[int, PointResult] = {}
        for row, point in enumerate(points):
            trial = self._ready_to_wait(point)
            if not self.own_model and _calls_user(trial):
                if found := self._one(row, trial, [], earlier):
                    done[len(trials)] = found
                    trials.append(trial)
                continue
            self._predict(trial)
            if not (earlier and earlier.stands(row, trial)):
                trials.append(trial)
                if not (trial.model_error or trial.solver_error):
                    waiting.append(trial)
        self.sweep.read(waiting)
        table = judged(self.case, trials)
        if self.closer and (rows := [row for row in self._in_doubt(table) if row not in done]):
            again = [replace(trials[row], readings=[]) for row in rows]
            self.closer.read(again)
            second = judged(self.case, again)
            done |= {
                row: result for row, result in zip(rows, second) if result.estimate <= table.estimate[row]
            }
        for row, result in done.items():
            for name in FIELDS:
                getattr(table, name)[row] = getattr(result, name)
        return table

    def in_turn(self, points: Sequence[Point], earlier: Earlier | None) -> Comparisons:
        """Finish each point before the next begins.

        A model of femcheck's own can be built early. The analyses that the first point asks for are then
        solved for all the others together, in case that they ask the same.
        """
        results: list[PointResult] = []
        answers: dict[int, Answers] = {}
        for row, point in enumerate(points):
            if result := self._one(row, self._built(point), answers.pop(row, []), earlier):
                results.append(result)
                if self.own_model and len(results) == 1 and self._last_solver:
                    later = [
                        each for each in range(row + 1, len(points)) if not (earlier and earlier.has(each))
                    ]
                    models = [self._built(points[each]).model for each in later]
                    answers = dict(zip(later, self.sweep.solved_like(self._last_solver, models)))
        return Comparisons.of(results)

    def readings(self, points: Sequence[Point]) -> list[Trial]:
        if self.can_wait and self.own_model:
            trials = [self._ready_to_wait(point) for point in points]
            self.sweep.read([each for each in trials if not (each.model_error or each.solver_error)])
            return trials
        trials = []
        for point in points:
            trials.append(trial := self._built(point))
            self._read(trial, self.sweep, [])
        return trials

    def _one(self, row: int, trial: Trial, answers: Answers, earlier: Earlier | None) -> PointResult | None:
        """The whole of one point whose model has been built; None if its earlier result stands."""
        if earlier and earlier.has(row):
            self._predict(rehearsal := replace(trial))
            if earlier.stands(row, rehearsal):
                return None
        # The measure may change the model, which must be noted as it was built.
        as_built = trial.model and trial.model.copy()
        table = self._solved(trial, self.sweep, answers)
        if earlier:
            earlier.note(row, replace(trial, model=as_built))
        if self.closer and self._in_doubt(table):
            solver, second = self._last_solver, self._solved(self._built(trial.point), self.closer, [])
            table, self._last_solver = second if second.estimate[0] <= table.estimate[0] else table, solver
        return table[0]

    def _solved(self, trial: Trial, sweep: Sweep, answers: Answers) -> Comparisons:
        self._read(trial, sweep, answers)
        self._predict(trial)
        return judged(self.case, [trial])

    def _read(self, trial: Trial, sweep: Sweep, answers: Answers) -> None:
        if not (trial.model_error or trial.solver_error):
            self._last_solver = sweep.solver(trial.model, answers)
            trial.read(self._last_solver)

    def _built(self, point: Point) -> Trial:
        trial, case = Trial(point, self.measures), self.case
        try:
            if case.grid.ties:
                trial.point = case.grid.tied(point)
            if self.can_wait and self.own_model and isinstance(case.model, ParametricModel):
                given = with_sections(trial.point)
                trial.model, values = built(case.model, given)
                trial.complete = case._completed(given, values)
            else:
                model = case.build(point)
                # The user's function may change this model to make the next.
                trial.model = model.copy() if self.can_wait and not self.own_model else model
                trial.complete = case._complete(point, model)
        except Exception as error:
            trial.model_error = error.with_traceback(None)
        return trial

    def _ready_to_wait(self, point: Point) -> Trial:
        """Built, with the measures' settings fixed as they are now. Points with the same ones share them."""
        trial = self._built(point)
        if trial.model_error or not self._changeable:
            return trial
        try:
            readers = [
                each.read.at(trial.complete) if isinstance(each.read, BuiltIn) else each.read
                for each in self.measures
            ]
            if self._pinned is self.measures or readers != [each.read for each in self._pinned]:
                self._pinned = tuple(replace(each, read=read) for each, read in zip(self.measures, readers))
            trial.measures = self._pinned
        except Exception as error:
            trial.solver_error = error.with_traceback(None)
        return trial

    def _predict(self, trial: Trial) -> None:
        if trial.model_error or trial.solver_error:
            return
        try:
            trial.formula = real(in_units(call(self.case.formula, trial.complete), self.case.units))
            set_allowances(self.case, trial)
        except Exception as error:
            trial.formula_error = error.with_traceback(None)

    def _in_doubt(self, table: Comparisons) -> list[int]:
        """The rows that need more accuracy. An erratum must also be seen to differ."""
        erratum = self.case.claim.kind == "erratum"
        return [
            row
            for row, (verdict, differs) in enumerate(zip(table.verdict, table.differs))
            if verdict == UNDECIDED or (erratum and verdict == HOLDS and differs is None)
        ]


def set_allowances(case: Case, trial: Trial) -> None:
    if case.scale:
        trial.scale = float(abs(in_units(resolve(case.scale, trial.complete), case.units)))
    if isinstance(case.rounding, float):
        trial.rounding = abs(case.rounding)
    else:
        rounding = in_units(resolve(case.rounding, trial.complete), case.units)
        trial.rounding = np.abs(np.ravel(rounding), dtype=float)


def _calls_user(trial: Trial) -> bool:
    """Whether the solver itself will call a user's function: a material's law."""
    materials = trial.model._materials.values() if trial.model else ()
    return any(callable(material.tangent_modulus) for material in materials)
