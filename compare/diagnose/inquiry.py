"""The order in which causes are sought, and when the formula is not the one to blame."""

from __future__ import annotations

import copy
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from compare.case.claims import FAILS, HOLDS
from compare.case.grids import spread
from compare.case.sources import ParametricModel
from compare.case.symbolic import ExpressionFormula
from compare.diagnose.assumptions import Assumption, Theories, assuming, change
from compare.diagnose.causes import constant_or_power
from compare.diagnose.cells import misprints
from compare.diagnose.dimensions import Units, may_hide_a_unit
from compare.diagnose.experiments import Experiments, OverBudget, formula_stands_alone, has_solver_value
from compare.diagnose.groups import deciding_group
from compare.diagnose.nonlinearity import beyond_linear_theory
from compare.diagnose.regions import region
from compare.diagnose.repair.findings import in_vain, offered, offered_in_part
from compare.diagnose.repair.narrowing import on_the_grid
from compare.diagnose.repair.repairing import GRID_POINTS, Repairer
from compare.diagnose.space import Space
from compare.diagnose.spectrum import other_mode
from compare.diagnose.trees import Written, written
from compare.diagnose.wording import listed
from compare.study.formulas import Formula
from compare.study.tracers import Untraceable
from compare.study.tracing import FEW_POINTS, MANY_POINTS
from compare.verdict.comparisons import PointResult
from compare.verdict.judging import explain
from compare.verdict.results import CaseResult, Finding

# An effect that a formula neglects may hide a mistake beside it, if the effect is no larger than this.
SMALL_EFFECT = 0.1
# A formula that uses one of these sizes of a section may have meant another.
SIZES = ("width", "depth", "flange", "web", "diameter", "thickness")


def wrong_points(result: CaseResult) -> list[PointResult]:
    erratum = result.case.claim.kind == "erratum"
    if not (erratum or result.counts[FAILS]):
        return []
    return [point for point in result.points if point.differs and (erratum or point.verdict == FAILS)]


def causes(result: CaseResult) -> Iterator[Finding]:
    result = _with_rival_sizes(result)
    experiments = Experiments(result)
    try:
        yield from filter(None, [beyond_linear_theory(experiments)])
        if excuse := _excuse(result):
            yield Finding("note", excuse)
        elif not result.solver_warnings:
            yield from _Inquiry(experiments).findings()
        elif unwarned := tuple(point for point in result.points if not point.warnings):
            yield from _Inquiry(Experiments(replace(result, points=unwarned), experiments)).findings()
    except OverBudget:
        yield Finding("stopped", f"The diagnosis stopped here, at its budget of {experiments.budget} solves.")
    except Exception as error:  # The verdict stands without a diagnosis, and must not be lost with it.
        yield Finding("stopped", f"The diagnosis could not be finished ({explain(error)}).")


def _with_rival_sizes(result: CaseResult) -> CaseResult:
    case, model = result.case, result.case.model
    if not isinstance(model, ParametricModel) or not result.counts[FAILS]:
        return result
    suffixes = [
        name.removeprefix(size) for name in model.constants for size in SIZES if name.startswith(size)
    ]
    taken = {*model.constants, *(case.formula.scope.definitions if isinstance(case.formula, Formula) else ())}
    if not (rivals := [size + end for end in suffixes for size in SIZES if size + end not in taken]):
        return result
    model = copy.copy(model)
    model.constants += tuple(dict.fromkeys(rivals))
    return replace(result, case=replace(case, model=model), points=result._table)


def _excuse(result: CaseResult) -> str:
    """Why the formula is not to blame for the points that differ, if it is not."""
    if not (wrong := wrong_points(result)):
        return ""
    # One with a single value may be a constant of the formula, or a misnamed parameter that a repair finds.
    varied = [name for name in result.ignored if name in result.varying]
    if names := listed([name for name in varied if _formula_depends_on(result, name)]):
        return (
            f"The formula changes with {names}, but the model does not depend on {names}, so the two "
            "describe different structures. Mend the model before you judge the formula."
        )
    if all(point.warnings for point in wrong):
        return "The solver warns at every point that differs, so no fault is sought in the formula."
    return ""


def _formula_depends_on(result: CaseResult, name: str) -> bool:
    values: dict[str, set[str]] = {}
    for point in result.compared:
        others = repr([value for key, value in point.parameters.items() if key != name])
        values.setdefault(others, set()).add(repr(point.formula))
    return len(values) == len(result.compared) or any(len(each) > 1 for each in values.values())


class _Inquiry:
    def __init__(self, experiments: Experiments) -> None:
        self.experiments, self.result, self.case = experiments, experiments.result, experiments.case
        self.wrong = wrong_points(self.result)
        self.untraced = ""

    def findings(self) -> Iterator[Finding]:
        result = self.result
        if not any(map(has_solver_value, result._table)):
            return
        if self.wrong:
            yield from (cells := misprints(result, self.wrong))
            if len(cells) < len(self.wrong):
                yield from self._of_a_wrong_formula(cells)
        elif result.hollow_bound or not result._compared:
            if self.repairer:
                yield from offered(self.repairer.repairs(), self.space)
        elif result.verdict == HOLDS:
            yield from self._of_a_right_formula()

    @cached_property
    def space(self) -> Space:
        return Space(self.experiments)

    @cached_property
    def theories(self) -> Theories:
        return Theories(self.experiments, self.wrong)

    @cached_property
    def formula(self) -> Written | None:
        """The formula as it is written, if it gives one value and can do so at any point."""
        solved = next(filter(has_solver_value, self.result._table))
        is_one_value = isinstance(solved.solver, float) and not self.case.rounding
        # A formula that holds is only searched for hidden units, which should cost a sweep nothing.
        most_points = FEW_POINTS if self.result.verdict == HOLDS else MANY_POINTS
        try:
            return written(self.case, most_points) if is_one_value and self.stands_alone else None
        except Untraceable as reason:
            self.untraced = str(reason).rstrip(".")
            return None

    @cached_property
    def stands_alone(self) -> bool:
        return formula_stands_alone(self.result)

    @cached_property
    def repairer(self) -> Repairer | None:
        """There is none for a fitted formula, whose numbers are already the best for its form."""
        is_fitted = any(finding.kind == "fit" for finding in self.result.findings)
        return Repairer(self.space, self.formula) if self.formula and not is_fitted else None

    def _of_a_right_formula(self) -> Iterator[Finding]:
        # A Python formula with a typeset of its own is not traced for this, which keeps long runs quick.
        is_written = isinstance(self.case.formula, Formula | ExpressionFormula) or not self.case.typeset
        if is_written and self.formula and may_hide_a_unit(self.formula.tree):
            yield from filter(None, [Units(self.space).inhomogeneity(self.formula.tree, holds=True)])

    def _of_a_wrong_formula(self, cells: list[Finding]) -> Iterator[Finding]:
        assumption, mode = self.theories.explanation(), other_mode(self.experiments, self.wrong)
        pattern = constant_or_power(self.space)
        if pattern and (mode or assumption):
            pattern = replace(pattern, text=f"The numbers fit this as well: t{pattern.text[1:]}")
        tree = self.formula.tree if self.formula else None
        dimension = (
            None
            if assumption or (mode and not pattern) or not self.stands_alone
            else Units(self.space).inhomogeneity(tree, holds=False)
        )
        yield from (found := [finding for finding in (assumption, mode, pattern, dimension) if finding])
        repairs = self._repairs(explained=bool(assumption))
        if self.repairer and not (repairs or assumption):
            with suppress(OverBudget):
                if narrow := on_the_grid(self.repairer):
                    in_part = offered_in_part(narrow, self.space)
                    if narrow.repair:
                        repairs = [in_part]
                    else:
                        yield in_part
        yield from repairs

        # Beside a repair, an approximation's range is worth knowing only if it holds in most of the grid.
        mostly = self.case.claim.kind == "approximation" and len(self.wrong) <= len(self.result.compared) / 2
        if (mostly or not repairs) and (not pattern or pattern.kind == "ratio"):
            yield from (ranges := self._ranges())
            found += ranges
        if not self.stands_alone:
            yield Finding("note", "The formula keeps or shares some state, so no repair is sought.")
        elif self.repairer and not (repairs or assumption or mode):
            yield in_vain(self.repairer)
        elif not (found or repairs or cells) and len(self.wrong) > 1:
            yield Finding("note", "No constant, power, other mode or other beam theory explains it.")
        if self.untraced and not assumption:
            yield Finding(
                "note", f"No repair was sought, since the function cannot be followed: {self.untraced}."
            )

    def _repairs(self, explained: bool) -> list[Finding]:
        if not self.repairer or self.repairer.obstacle:
            return []
        repairs = self.repairer.repairs(pairs=not explained)
        if repairs or explained:
            return list(offered(repairs, self.space))
        # Most exact formulas neglect something, so that no edit makes them agree with the model as it is.
        worst = self.theories.worst
        for assumption, point in self.theories.effects.items():
            if assumption.neglects and change(worst, point) < min(SMALL_EFFECT, abs(worst.error) / 2):
                space = self._space_assuming(assumption)
                repairs = Repairer(space, self.repairer.formula).repairs(pairs=False)
                return list(offered(repairs, space, assumption.words))
        return []

    def _space_assuming(self, assumption: Assumption) -> Space:
        case, compared = assuming(self.case, [assumption]), self.result.compared
        points = [compared[index].parameters for index in spread(len(compared), GRID_POINTS)]
        result = replace(self.result, case=case, points=tuple(self.experiments.compare(points, case)))
        return Space(Experiments(result, self.experiments))

    def _ranges(self) -> list[Finding]:
        if self.case.claim.kind == "erratum":
            found = [region(self.experiments, lambda point: point.differs is False, self.wrong, "agrees")]
        else:
            group = None if self.case.rounding else deciding_group(self.space)
            found = [
                region(self.experiments, lambda point: point.verdict == HOLDS, self.wrong, "holds"),
                group,
            ]
        return [finding for finding in found if finding]
