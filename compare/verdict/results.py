"""What a check found, point by point and as a whole."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from compare.case.cases import Case, CheckDisplay
from compare.case.claims import ERROR, FAILS, HOLDS, UNDECIDED, Band, percent
from compare.text import plural
from compare.verdict import qualifications
from compare.verdict.comparisons import Comparisons, PointResult
from compare.verdict.ignored import ignored_parameters, not_for_the_formula_only
from compare.verdict.tabular import data_frame

#: How a claim that holds reads, where "holds" would mislead.
MEASURED, WRONG = "measured", "wrong as published"


@dataclass(frozen=True)
class Finding:
    """One statement of a diagnosis.

    kind, value: what was found, and its number or expression; docs/diagnosis.md lists the kinds.
    lines: preformatted lines that follow the text. typeset: equations that go with it, one a line.
    """

    kind: str
    text: str
    value: Any = None
    lines: tuple[str, ...] = ()
    typeset: str = ""


class _Points:
    """A result's `points`. They are kept as columns, and become a tuple of records when first read."""

    def __get__(self, result: CaseResult | None, kind: object = None) -> tuple[PointResult, ...]:
        if result is None:
            raise AttributeError("points")  # so that the field has no default
        return result._table.records

    def __set__(self, result: CaseResult, points: Sequence[PointResult]) -> None:
        vars(result)["points"] = Comparisons.of(points)


@dataclass(frozen=True, eq=False)
class CaseResult(CheckDisplay):
    """The points of a case, in the order of its grid, with the `tol` and `order` that were asked for.

    tested: at how many points a buckling factor was tested with the nonlinear equations.
    """

    case: Case
    points: _Points = _Points()
    findings: tuple[Finding, ...] = ()
    tol: float | None = None
    order: int | None = None
    tested: int = 0

    @property
    def _table(self) -> Comparisons:
        """The points as columns. What sums them up reads these, so that a long sweep needs no records."""
        table: Comparisons = vars(self)["points"]
        return table

    @cached_property
    def _compared(self) -> Comparisons:
        return self._table.where([verdict != ERROR for verdict in self._table.verdict])

    @property
    def diagnosis(self) -> str:
        return " ".join(finding.text for finding in self.findings)

    @property
    def repair(self) -> str | None:
        """A corrected formula, as an expression that a study file accepts, if the diagnosis found one."""
        return next((finding.value for finding in self.findings if finding.kind == "repair"), None)

    @property
    def name(self) -> str:
        return self.case.name

    @cached_property
    def counts(self) -> Mapping[str, int]:
        found = Counter(self._table.verdict)
        return {verdict: found[verdict] for verdict in (HOLDS, FAILS, UNDECIDED, ERROR)}

    @cached_property
    def verdict(self) -> str:
        """One of "holds", "fails" and "undecided". A point without a value leaves the claim undecided."""
        if self.counts[FAILS]:
            return FAILS
        if self.counts[HOLDS] < len(self._table):
            return UNDECIDED
        if self.case.claim.kind == "erratum" and not any(self._table.differs):
            return UNDECIDED if None in self._table.differs else FAILS
        return HOLDS

    @property
    def outcome(self) -> str:
        """The verdict for a reader: "measured" or "wrong as published" where "holds" would mislead."""
        if self.verdict != HOLDS:
            return self.verdict
        return {"measured": MEASURED, "erratum": WRONG}.get(self.case.claim.kind, HOLDS)

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """Whatever qualifies the verdict. Read these before trusting it."""
        return self.solver_warnings + self.case_warnings

    @cached_property
    def case_warnings(self) -> tuple[str, ...]:
        """The warnings about the case as a whole, which belong to no one point."""
        idle = *self.case._warnings, *self._ignored.values(), *not_for_the_formula_only(self)
        others = self.hollow_bound, qualifications.wide_tolerance(self), qualifications.blurred_range(self)
        last = qualifications.nothing_measured(self), qualifications.wide_scale(self)
        return tuple(filter(None, [*idle, *others, *last]))

    @cached_property
    def solver_warnings(self) -> tuple[str, ...]:
        """What the solver warned of, with one text for all the points at which it said the same."""
        return qualifications.solver_warnings(self)

    @cached_property
    def ignored(self) -> tuple[str, ...]:
        """The parameters of the grid on which neither the model nor the measure depends."""
        return tuple(self._ignored)

    @cached_property
    def _ignored(self) -> dict[str, str]:
        return ignored_parameters(self)

    @cached_property
    def hollow_bound(self) -> str:
        """A warning if a bound holds only through a wrong sign or a large factor; else empty."""
        return qualifications.hollow_bound(self)

    @property
    def compared(self) -> tuple[PointResult, ...]:
        """The points at which both sides gave a value."""
        return self._compared.records

    @cached_property
    def varying(self) -> tuple[str, ...]:
        """The parameters that take several values, those with the most first."""
        counts = {
            name: len({point[name] for point in self._table.parameters}) for name in self.case.grid.names
        }
        return tuple(sorted((name for name in counts if counts[name] > 1), key=lambda name: -counts[name]))

    @property
    def max_error(self) -> float:
        return max(map(abs, self._compared.error), default=math.nan)

    @property
    def error_range(self) -> Band:
        errors = self._compared.error or [math.nan]
        return min(errors), max(errors)

    @property
    def as_observed(self) -> bool:
        """Whether every point gave an error within the range that the case records as `observed`."""
        if self.case.observed is None or self.counts[ERROR]:
            return False
        low, high = self.case.observed
        return all(low - point.estimate <= point.error <= high + point.estimate for point in self.points)

    def worst(self, count: int = 1) -> list[PointResult]:
        """The points that break the claim most, or else those with the largest errors."""
        table = self._compared

        def severity(row: int) -> tuple[float, float]:
            beyond = self.case.claim.excess(table.error[row]) if table.verdict[row] == FAILS else -1.0
            return beyond, abs(table.error[row])

        return [table[row] for row in sorted(range(len(table)), key=severity, reverse=True)[:count]]

    def to_pandas(self) -> Any:
        """A `pandas.DataFrame` with a row for each point."""
        return data_frame([self])

    def __repr__(self) -> str:
        remarks = "".join(f" {text}" for text in qualifiers(self))
        return f"<{self.name}: {statement(self)}{'.' if remarks else ''}{remarks}>"


def sampling(result: CaseResult) -> str:
    """A sentence, if the nonlinear test of buckling factors has covered only some of the points."""
    if not 0 < result.tested < len(result._table):
        return ""
    share = f"{result.tested} of the {len(result._table):,} points"
    return f"The buckling factor was tested with the nonlinear equations at {share}: the worst, or corners."


def qualifiers(result: CaseResult) -> list[str]:
    """The sentences that must stand beside the verdict wherever it is given."""
    texts = [f"Warning: {text}" for text in result.warnings]
    return [*texts, f"Caveat: {result.case.caveat}"] if result.case.caveat else texts


class Results(list[CaseResult], CheckDisplay):
    """A list of results, which a notebook shows as one table."""


def statement(result: CaseResult) -> str:
    """The outcome, the points at which it is so, and the error: "fails at 4 of 27 points, max error 0.11"."""
    total = len(result._table)
    if result.verdict == FAILS and result.counts[FAILS]:
        count = result.counts[FAILS]
    elif result.case.claim.kind == "erratum" and result.verdict == FAILS:
        return f"fails, since it agrees with the solver at {plural(total, 'point')}"
    elif result.outcome == WRONG:
        count = result._table.differs.count(True)
    else:
        count = total - result.counts[HOLDS] or total
    share = plural(total, "point") if count == total else f"{count:,} of {plural(total, 'point')}"
    if result.counts[ERROR]:
        share += f" ({result.counts[ERROR]:,} gave no value)"
    if result.outcome == MEASURED:
        return f"{MEASURED} at {share}, error {span(result)}"
    return f"{result.outcome} at {share}, max error {result.max_error:.2g}"


def span(result: CaseResult) -> str:
    """The range of the signed error: "-3% to +92%". What cannot be told from round-off is 0."""
    errors = result._compared.errors_beyond_round_off()
    low, high = (percent(end(errors, default=math.nan), "+") for end in (min, max))
    return low if low == high else f"{low} to {high}"
