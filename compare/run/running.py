"""Run cases over their grids, in chunks of points, here or on an executor."""

from __future__ import annotations

import functools
import os
import pickle
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ThreadPoolExecutor, wait
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

import cloudpickle

from compare.case.cases import Case
from compare.case.claims import ERROR
from compare.case.points import Point, resolve
from compare.case.sharing import sharing
from compare.case.stateless import is_stateless
from compare.diagnose.diagnosis import conclude
from compare.run.fingerprints import Fingerprints, users_state
from compare.run.journal import Journal
from compare.run.named import CaseOrStudy, as_case, as_cases
from compare.run.workers import can_fork, local_pool
from compare.study.formulas import Formula
from compare.verdict.comparisons import Comparisons, PointResult
from compare.verdict.evaluation import accuracy, evaluate
from compare.verdict.judging import explain
from compare.verdict.results import CaseResult, Results
from fem.adaptivity.error_report import without_accuracy_warnings
from fem.errors import ModelError
from fem.linalg.blas_threads import cores, one_thread

# Seconds of work in a chunk: enough to pay for sending it, and little to lose in a kill.
CHUNK = 0.25
# Points are solved in batches, which costs far less than one by one. So a case's first chunk has this many,
# if its model is known to be small. A user's model is not built just to find that out.
FIRST_CHUNK = 64
# The most members of a small model.
SMALL_MODEL = 60
# A chunk is at most this many times as long as the last, whose points may have been quick by failing.
GROWTH = 64
# The seconds that a pool takes to start, with and without `fork`.
START_UP = {True: 0.2, False: 3.0}
Progress = Callable[[int, int], None]


class _Outcome(NamedTuple):
    """The results of a chunk's points, less those that a journal has already.

    fingerprints: of those results, by their rows in the chunk, if there is a journal.
    changed_state: the user's functions did not leave things as they found them.
    """

    results: Comparisons
    seconds: float
    fingerprints: dict[int, str] | None = None
    changed_state: bool = False


def check(case: CaseOrStudy, **options: Any) -> CaseResult:
    """Check a case or a study file at every point of its grid. Options are those of `check_all`."""
    return check_all([as_case(case)], **options)[0]


def check_all(
    cases: Iterable[CaseOrStudy],
    *,
    tol: float | None = None,
    order: int | None = None,
    executor: Executor | None = None,
    workers: int | None = None,
    folder: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
    diagnosis: bool = True,
) -> list[CaseResult]:
    """Check several cases or study files, with a result for each check that a study lists.

    The results do not depend on where they are computed.

    tol, order: as for the analyses; by default the accuracy suits each claim.
    executor: any `concurrent.futures` executor. Without one, a long job starts `workers` processes, by
    default one a core. A short job runs here, and so does one whose functions keep state.
    folder: finished points are kept there, and are reused while nothing that they depend on has changed.
    progress: called with the number of points done and their total.
    diagnosis: false skips the search for causes and repairs.
    """
    if workers is not None and workers < 1:
        raise ModelError(f"workers must be 1 or more, not {workers!r}")
    if isinstance(cases, Case | str | os.PathLike):
        cases = [cases]
    loaded = [case for given in cases for case in as_cases(given)]
    run = _Run(loaded, tol, order, None if folder is None else Journal(Path(folder)), progress)
    with one_thread, without_accuracy_warnings():
        if executor is None:
            run.here(workers or cores())
        else:
            run.on(executor, 2 * getattr(executor, "_max_workers", 128))
        results: list[CaseResult] = []
        for job in run.jobs:
            own = [CaseResult(case, job.ordered(n), tol=tol, order=order) for n, case in enumerate(job.cases)]
            results += _as_one_study([conclude(result, diagnosis) for result in own])
        return Results(results)


def _as_one_study(results: list[CaseResult]) -> list[CaseResult]:
    """A parameter that one check heeds is not idle in the others, unless their formulas rest on it."""
    if len(results) == 1:
        return results
    heeded = {name for result in results for name in result.case.grid.names if name not in result._ignored}
    copies = [replace(result, points=result._table) for result in results]
    for result, copy in zip(results, copies):
        formula = result.case.formula
        excused = heeded - (formula.scope.uses(formula.value) if isinstance(formula, Formula) else heeded)
        vars(copy)["_ignored"] = {name: text for name, text in result._ignored.items() if name not in excused}
    return copies


@dataclass(eq=False)
class _Job:
    """A case under way; or the checks of a study, which go through their points together."""

    cases: list[Case]
    # The results of each chunk, by the number of its case and its first row.
    results: dict[tuple[int, int], Comparisons]
    sent: int = 0
    chunk: int = 0

    @property
    def case(self) -> Case:
        return self.cases[0]

    def admits(self, case: Case) -> bool:
        own = all(each._shares and not users_state(each) for each in (self.case, case))
        return own and case.model is self.case.model and case.grid.points == self.case.grid.points

    @functools.cached_property
    def pickled(self) -> bytes:
        try:
            data: bytes = cloudpickle.dumps([replace(case, grid=case.grid.first()) for case in self.cases])
        except Exception as error:
            raise ModelError(
                f"case {self.case.name!r} cannot be sent to a worker: {explain(error)}"
            ) from error
        return data

    def ordered(self, number: int) -> Comparisons:
        return Comparisons.joined([self.results.pop(key) for key in sorted(self.results) if key[0] == number])


class _Run:
    def __init__(
        self,
        cases: list[Case],
        tol: float | None,
        order: int | None,
        journal: Journal | None,
        progress: Progress | None,
    ) -> None:
        self.jobs: list[_Job] = []
        for case in cases:
            if self.jobs and self.jobs[-1].admits(case):
                self.jobs[-1].cases.append(case)
            else:
                self.jobs.append(_Job([case], {}))
        self.tol, self.order, self.journal, self.progress = tol, order, journal, progress
        self.done, self.total = 0, sum(len(case.grid) for case in cases)

    def here(self, workers: int) -> None:
        """Work in this process until the pace shows that a pool would pay for starting it."""
        start_up = START_UP[can_fork()]
        timed, spent = 0, 0.0
        for job, rows in self._chunks(workers):
            outcomes = _work(job.cases, *self._task(job, rows))
            if self.done:  # the first point pays for imports
                timed, spent = timed + len(rows) * len(outcomes), spent + sum(o.seconds for o in outcomes)
            self._record(job, rows, outcomes)
            left = self.total - self.done
            if workers > 1 and left > 1 and timed and spent / timed * left > 2 * start_up:
                if self._can_be_sent():
                    watch = any(users_state(each.case) for each in self.jobs)
                    with local_pool(count := min(workers, left)) as pool:
                        self.on(pool, 2 * count, watch)
                return self.here(1)
        return None

    def on(self, executor: Executor, window: int, watch: bool = False) -> None:
        """Keep `window` chunks in flight.

        With `watch`, stop at the first chunk in which the user's functions change some state. Later points
        may depend on that, and the other workers have not seen it. That chunk and the rest are left undone.
        """
        pending: dict[Future[list[_Outcome]], tuple[_Job, range, bool]] = {}

        def send(job: _Job, rows: range, again: bool = False) -> None:
            cases = job.cases if isinstance(executor, ThreadPoolExecutor) else job.pickled
            try:
                pending[executor.submit(_work, cases, *self._task(job, rows, watch))] = job, rows, again
            except RuntimeError as error:  # the pool is broken or shut down
                self._record(job, rows, _lost(job, rows, error))

        def collect() -> bool:
            """Returns whether to go on."""
            for future in [next(iter(pending))] if watch else wait(pending, return_when=FIRST_COMPLETED).done:
                job, rows, again = pending[future]
                try:
                    outcomes = future.result()
                except Exception as error:
                    if not again:
                        # A worker that dies can take a finished chunk with it, as that is being fetched.
                        del pending[future]
                        send(job, rows, again=True)
                        continue
                    outcomes = _lost(job, rows, error)
                if any(outcome.changed_state for outcome in outcomes):
                    return False
                del pending[future]
                self._record(job, rows, outcomes)
            return True

        try:
            for job, rows in self._chunks(window):
                send(job, rows)
                while len(pending) >= window:
                    if not collect():
                        return
            while pending and collect():
                pass
        finally:
            for future, (job, rows, _) in pending.items():
                future.cancel()
                job.sent = min(job.sent, rows.start)

    def _can_be_sent(self) -> bool:
        try:
            return all(job.pickled for job in self.jobs)
        except ModelError:
            return False

    def _chunks(self, shares: int) -> Iterator[tuple[_Job, range]]:
        for job in self.jobs:
            job.chunk = job.chunk or self._first_chunk(job.case)
            while job.sent < len(job.case.grid):
                # Chunks shrink towards the end, so that the workers finish together.
                size = max(1, min(job.chunk, -((self.done - self.total) // (shares * len(job.cases)))))
                rows = range(job.sent, min(job.sent + size, len(job.case.grid)))
                job.sent = rows.stop
                yield job, rows

    def _first_chunk(self, case: Case) -> int:
        if not is_stateless(case.model):
            return 1
        try:
            return FIRST_CHUNK if 0 < len(case.build(case.grid.points[0]).members) <= SMALL_MODEL else 1
        except Exception:  # the point's own result will say what is wrong
            return 1

    def _task(self, job: _Job, rows: range, watch: bool = False) -> tuple[Any, ...]:
        points = job.case.grid.points[rows.start : rows.stop]
        known = [
            self.journal and [self.journal.fingerprint(case.name, point) for point in points]
            for case in job.cases
        ]
        # One solution serves all the checks, so it must be as accurate as any of them needs.
        tol = self.tol or (min(map(accuracy, job.cases)) if len(job.cases) > 1 else None)
        return points, tol, self.order, known, watch

    def _record(self, job: _Job, rows: range, outcomes: list[_Outcome]) -> None:
        seconds = max(sum(outcome.seconds for outcome in outcomes), 1e-6)
        job.chunk = max(1, min(GROWTH * len(rows), int(CHUNK * len(rows) / seconds)))
        points = job.case.grid.points[rows.start : rows.stop]
        for number, (case, outcome) in enumerate(zip(job.cases, outcomes)):
            job.results[number, rows.start] = self._whole(case.name, points, outcome)
        self.done += len(rows) * len(outcomes)
        if self.progress:
            self.progress(self.done, self.total)

    def _whole(self, name: str, points: Sequence[Point], outcome: _Outcome) -> Comparisons:
        """A chunk's results. The journal takes the fresh ones, and gives the others."""
        results = outcome.results
        if self.journal and outcome.fingerprints is not None:
            fresh = dict(zip(outcome.fingerprints, results))
            self.journal.add(name, zip(outcome.fingerprints.values(), fresh.values()))
            if len(fresh) < len(points):
                kept = (fresh.get(row) or self.journal.result(name, each) for row, each in enumerate(points))
                results = Comparisons.joined([Comparisons.of(kept)])  # without the records
        results.parameters = list(points)  # in place of a worker's copies
        return results


def _work(
    given: list[Case] | bytes,
    points: Sequence[Point],
    tol: float | None,
    order: int | None,
    known: list[list[str] | None],
    watch: bool,
) -> list[_Outcome]:
    """For each case, `known` has each point's fingerprint in the journal, if there is a journal."""
    cases: list[Case] = pickle.loads(given) if isinstance(given, bytes) else given
    # The highest mode goes first, since its solution has the lower ones too.
    modes = [_mode(case, points[0]) if len(cases) > 1 else 0 for case in cases]
    with sharing(len(cases) > 1):
        outcomes = {
            number: _evaluated(cases[number], points, tol, order, known[number], watch)
            for number in sorted(range(len(cases)), key=lambda number: -modes[number])
        }
    return [outcomes[number] for number in range(len(cases))]


def _mode(case: Case, point: Point) -> int:
    try:
        return int(resolve(case.measure.mode, case.complete(point)) or 0)
    except ModelError:  # the point's own result will say what is wrong
        return 0


def _evaluated(
    case: Case,
    points: Sequence[Point],
    tol: float | None,
    order: int | None,
    known: list[str] | None,
    watch: bool,
) -> _Outcome:
    start, state = time.perf_counter(), watch and users_state(case)
    earlier = Fingerprints(case, tol, order, known) if known else None
    with one_thread:
        results = evaluate(case, points, tol, order, earlier)
    changed = watch and users_state(case) != state
    return _Outcome(results, time.perf_counter() - start, earlier.fresh if earlier else None, changed)


def _lost(job: _Job, rows: range, error: Exception) -> list[_Outcome]:
    message = f"worker: {explain(error)}"
    points = job.case.grid.points[rows.start : rows.stop]
    lost = [PointResult(point, ERROR, message=message) for point in points]
    return [_Outcome(Comparisons.of(lost), CHUNK) for _ in job.cases]
