"""The solver as a measure sees it: one model, one accuracy, each analysis run once."""

from __future__ import annotations

import copy
import warnings
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import fem
from compare.case.sharing import solve_all
from fem.adaptivity.error_report import without_accuracy_warnings
from fem.analysis.batches import Request, can_join

if TYPE_CHECKING:
    from compare.case.cases import Case
    from fem import BucklingResult, ModalResult, Model, StaticResult
    from fem.files import Job

NEEDS_NONLINEAR = (
    "a linear analysis takes no imperfection; measure critical_load, or set the option nonlinear "
    "of a static measure or of a prestressed frequency"
)


class Unsolved(Exception):
    """A measure has asked for an analysis that a sweep will solve in a batch, before it asks again."""

    def __init__(self, request: Request) -> None:
        self.request = request


class Solver:
    """The analyses of `fem`, with the model and the accuracy filled in.

    Keywords go to the analysis. `model=` solves another model at the same accuracy, as for a ratio.
    """

    def __init__(self, model: Model, tol: float = 1e-6, order: int | None = None) -> None:
        self.model, self.tol, self.order = model, tol, order
        #: The deflected shape or mode that a report draws. A measure may set it.
        self.shape: Any = None
        #: Where in the structure a measure found its value, in words; and what a measure warns of.
        self.place = ""
        self.notes: list[str] = []
        #: The case whose model this is, for a measure that tries other values of a parameter.
        self.case: Case | None = None
        #: Find at least this many modes, so that one solve serves questions about several.
        self.fewest_modes = 1
        #: Further options for every analysis.
        self.options: dict[str, Any] = {}
        #: For a deck: the subcase of an analysis, with the loads that are held or prestress it.
        self.subcase: Callable[[str], Job] | None = None
        #: Linear theory is what is meant, so the analyses need not judge where it fails.
        self.linear_theory = False
        self._results: list[tuple[tuple[Any, ...], Model, Any]] = []
        # What a sweep has solved for this point: each request, with its result or its exception.
        self._answers: list[tuple[Request, Any]] = []
        # Only if a sweep wants `Unsolved` raised: what a measure keeps until it is called again.
        self._kept: dict[Any, Any] | None = None

    def static(self, **options: Any) -> StaticResult:
        result: StaticResult = self._run("static", options)
        return result

    def harmonic(self, frequency: float, **options: Any) -> StaticResult:
        result: StaticResult = self._run("harmonic", options, frequency)
        return result

    def buckle(self, modes: int = 1, **options: Any) -> BucklingResult:
        result: BucklingResult = self._run("buckle", options, max(modes, self.fewest_modes))
        return result

    def modes(self, modes: int = 1, **options: Any) -> ModalResult:
        result: ModalResult = self._run("modes", options, max(modes, self.fewest_modes))
        return result

    def path(self, points: int | None = None, **options: Any) -> Any:
        if self.order is not None:
            raise fem.ModelError("an equilibrium path takes no order; it always refines by itself")
        return self._run("path", options, points)

    @property
    def analyses(self) -> list[tuple[str, dict[str, Any]]]:
        """The analyses run so far, each by its name and with its options."""
        return [(name, options) for (name, _, options), *_ in self._results]

    @property
    def warnings(self) -> tuple[str, ...]:
        """What the analyses so far have warned of, each once."""
        solved = [text for *_, result in self._results for text in result.warnings]
        return tuple(dict.fromkeys([*solved, *self.notes]))

    def trial(self, model: Model) -> Solver:
        """A solver like this one for another model. What it finds counts only if it is adopted."""
        other = copy.copy(self)
        other.model, other.shape, other.notes, other._results = model, None, [], []
        return other

    def adopt(self, trial: Solver) -> None:
        """Take a trial's results, with its shape, place and warnings, as this solver's own."""
        self._results += trial._results
        self.notes += trial.notes
        self.shape, self.place = trial.shape, trial.place

    def drawn(self) -> tuple[Any, int | None]:
        """The result that `shape` belongs to, and its mode's number unless it is static."""
        for *_, result in self._results:
            for number, mode in enumerate(getattr(result, "modes", ()), 1):
                if self.shape is mode or self.shape is result:
                    return result, number
        return self.shape, None

    def _run(self, analysis: str, options: dict[str, Any], *first: Any) -> Any:
        options = {"tol": self.tol, "order": self.order, **self.options, **options}
        if analysis == "path":
            del options["order"]
        elif options.get("imperfection") is not None and not options.get("nonlinear"):
            raise fem.ModelError(NEEDS_NONLINEAR)
        if self.subcase and "model" not in options:
            job = self.subcase("buckle" if analysis == "path" else analysis)
            if analysis == "path" or options.get("nonlinear") or options.get("second_order"):
                for warning in job.beyond_linear:
                    warnings.warn(warning, stacklevel=2)
            asked = {"model": job.model, "case": job.case, "held": job.held, "prestress": job.prestress}
            options = {key: value for key, value in asked.items() if value} | options
        model = options.pop("model", self.model)
        request = (analysis, first, options)
        for earlier, solved, result in self._results:
            if solved is model and earlier == request:
                return result
        result = self._solve(Request(analysis, model, first, options, not self.linear_theory))
        self._results.append((request, model, result))
        if self.shape is None:
            self.shape = result
        return result

    def _solve(self, request: Request) -> Any:
        outcome = next((answer for asked, answer in self._answers if asked == request), None)
        if outcome is None:
            if self._kept is not None and can_join(request):
                raise Unsolved(request)
            with without_accuracy_warnings():  # the estimate that they speak of goes into the verdict
                ((_, outcome),) = solve_all([request])
            if self._kept is not None:
                self._answers.append((request, outcome))
        if isinstance(outcome, Exception):
            raise outcome
        return outcome
