"""Read the measures at many points, with their analyses solved in batches.

The measures are femcheck's own, so they may be called more than once. Each is called until it asks for an
analysis. Those analyses are solved together, and the measure is called again, to find its answer ready.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from compare.case.cases import Case
from compare.case.readers import BuiltIn, Reader
from compare.case.sharing import solve_all, solve_batches
from compare.case.solver import Solver, Unsolved
from compare.case.trials import Trial
from fem import Model
from fem.analysis.batches import Request, can_join
from fem.errors import FemError
from fem.results.batch import Batch

# A measure that needs more analyses than this, one after another, gets the rest solved as it asks.
MOST_ROUNDS = 200
Answers = list[tuple[Request, Any]]


@dataclass(frozen=True)
class Sweep:
    case: Case
    tol: float
    order: int | None

    def solver(self, model: Model | None, answers: Answers | None = None, waits: bool = False) -> Solver:
        """One that `waits` raises `Unsolved` for an analysis that is not among its `answers`."""
        assert model is not None
        solver = self.case.solver(model, self.tol, self.order)
        solver.linear_theory = self.case.linear_theory
        solver._answers, solver._kept = answers or [], {} if waits else None
        return solver

    def read(self, trials: Sequence[Trial]) -> None:
        answers: dict[Trial, Answers] = defaultdict(list)
        if len(trials) > 1 and all(trial.measures is trials[0].measures for trial in trials):
            self._read_stacked(trials, answers)
        left = [trial for trial in trials if not (trial.readings or trial.solver_error)]
        self._read_in_rounds({each: self.solver(each.model, answers[each], len(left) > 1) for each in left})

    def solved_like(self, example: Solver, models: Sequence[Model | None]) -> list[Answers]:
        """For each of some models, the answers to the analyses that `example` has run on its own."""
        answers: list[Answers] = [[] for _ in models]
        for (analysis, arguments, options), solved, _ in example._results:
            request = Request(analysis, solved, arguments, options, not example.linear_theory)
            if solved is example.model and can_join(request):
                asked = [(row, request._replace(model=model)) for row, model in enumerate(models) if model]
                for number, outcome in solve_all([each for _, each in asked]):
                    answers[asked[number][0]].append((asked[number][1], outcome))
        return answers

    def _read_in_rounds(self, waiting: dict[Trial, Solver]) -> None:
        for _ in range(MOST_ROUNDS):
            asked = []
            for trial, solver in waiting.items():
                try:
                    trial.read(solver)
                except Unsolved as unsolved:
                    asked.append((trial, solver, unsolved.request))
            for number, outcome in solve_all([request for *_, request in asked]):
                _, solver, request = asked[number]
                solver._answers.append((request, outcome))
            if not (waiting := {trial: solver for trial, solver, _ in asked}):
                return
        for trial, solver in waiting.items():
            trial.read(self.solver(trial.model, solver._answers))

    def _read_stacked(self, trials: Sequence[Trial], answers: dict[Trial, Answers]) -> None:
        """Where every point asks the same of its model, read each batch as arrays.

        A point at which anything is amiss is left unread, with what was solved for it among its `answers`.
        """
        reads: list[object] = [measure.read for measure in trials[0].measures]
        readers = [each for each in reads if isinstance(each, Reader)]
        if len(readers) < len(reads) or not all(each.parts for each in readers):
            return
        parts = [part for reader in readers for part in reader.parts]
        requests = [self._request(part, trials[0].model) for part in parts]
        if not all(requests):
            return
        columns: list[list[Any]] = [[None] * len(trials) for _ in parts]
        warnings: list[tuple[str, ...]] = [()] * len(trials)
        for first, request in enumerate(requests):
            if request is None or request in requests[:first]:
                continue
            askers = [number for number, other in enumerate(requests) if other == request]
            analysis, _, *settings = request
            asked = [Request(analysis, trial.model, *settings) for trial in trials]  # type: ignore[arg-type]
            for rows, batch in solve_batches(asked):
                try:
                    found = self._stacked([parts[number] for number in askers], asked[rows[0]], batch)
                except Exception as error:
                    found, batch = [], error
                for number, readings in zip(askers, found):
                    for row, reading in zip(rows, readings):
                        columns[number][row] = reading
                for model, row in enumerate(rows):
                    if isinstance(batch, Exception):
                        answers[trials[row]].append((asked[row], batch))
                    elif not found:
                        answers[trials[row]].append((asked[row], batch.result(model)))
                    elif batch.warnings[model]:
                        warnings[row] = tuple(dict.fromkeys(warnings[row] + batch.warnings[model]))
        self._combine(trials, readers, columns, warnings)

    def _request(self, part: BuiltIn, model: Model | None) -> Request | None:
        """The analysis that a part asks for, if that is one of this model."""
        try:
            part(self.solver(model, waits=True))
        except Unsolved as unsolved:
            return unsolved.request if unsolved.request.model is model else None
        except Exception:  # each point will say what is wrong
            return None
        return None

    def _stacked(
        self, parts: list[BuiltIn], first: Request, batch: Batch[Any] | Exception
    ) -> list[list[Any]]:
        """Each part's reading of each model; nothing if any is not to be had, or not finite."""
        if isinstance(batch, Exception) or batch.stack is None:
            return []
        solver, found = self.solver(first.model, [(first, batch.stack)]), []
        for part in parts:
            try:
                value, bound = np.broadcast_arrays(*part(solver))
            except FemError:
                return []
            if not (value.size and np.isfinite(value).all() and np.isfinite(bound).all()):
                return []
            by_model = (
                each.tolist() if each.ndim == 1 else np.moveaxis(each, -1, 0) for each in (value, bound)
            )
            found.append(list(zip(*by_model)))
        return found

    def _combine(
        self, trials: Sequence[Trial], readers: list[Reader], columns: list[list[Any]], warnings: list[Any]
    ) -> None:
        ends = np.cumsum([0, *(len(reader.parts) for reader in readers)]).tolist()
        shares = [
            (reader.combine, slice(start, stop)) for reader, start, stop in zip(readers, ends, ends[1:])
        ]
        for trial, readings, warned in zip(trials, zip(*columns), warnings):
            if None not in readings:
                try:
                    trial.readings = [combine(readings[own], trial.complete) for combine, own in shares]
                except Exception as error:
                    trial.solver_error = error.with_traceback(None)
                if warned:
                    trial.warn_of(warned, self.case.linear_theory)
