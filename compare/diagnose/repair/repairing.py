"""A repair from start to finish: gather values, search, and put what is found to the test at fresh points."""

from __future__ import annotations

import copy
import itertools
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from compare.case.claims import EXACT, Claim
from compare.case.grids import spread
from compare.case.points import Point
from compare.diagnose.arithmetic import Evaluator
from compare.diagnose.dimensions import Units
from compare.diagnose.experiments import Samples
from compare.diagnose.repair.branches import missing_branches
from compare.diagnose.repair.changes import Change
from compare.diagnose.repair.conditions import near_boundary, new_conditions
from compare.diagnose.repair.edits import Edit
from compare.diagnose.repair.goals import Goal
from compare.diagnose.repair.ranking import WELL_ABOVE, Finalist, Ranking
from compare.diagnose.repair.search import Candidate, Evidence, Search
from compare.diagnose.space import Space, is_number
from compare.diagnose.trees import Written
from compare.verdict.comparisons import PointResult
from fem.arrays import Floats

# The search sees so many points of the grid, and so many more that are solved for it.
GRID_POINTS, EXPLORING_POINTS = 16, 24
# A repair is tried at so many fresh points, chosen from a larger pool, and at so many of the grid's.
FRESH_POINTS, POOL, GRID_POINTS_CONFIRMED = 12, 120, 2000
FEWEST_POINTS, FRESH_SECTIONS = 6, 3
# So many of the fresh points are where the repair changes the value, and so many new boundaries are tested.
CHANGED_POINTS, MOST_BOUNDARIES = 4, 3
# Parameters that the grid leaves fixed move by these factors. An approximation has a range to stay in.
REACH, LOOSE_REACH = 1.25, 1.1
# For the same reason, an approximation is allowed this much more error away from the grid.
OFF_GRID = 1.5
MOST_PROBED = 8
LARGEST_FORMULA = 400
# A tolerance above this leaves room for a formula's own error.
LOOSE = 1e-5
# A number of three digits is within this of the one that it stands for.
ROUNDED = 0.005
# An approximation is given a new number only if its error is this many times its tolerance.
CLEARLY_WRONG = 3.0
# A formula that is further than this from the solver is not offered as a bound. Within so wide a limit no
# missing term can be made out, so a bound is also searched as if it were close.
LOOSEST_BOUND, CLOSE_BOUND = 0.25, 0.02
# Repairs within this many bits of the best are its rivals, and two are given. An approximation's rival must
# be about as accurate too, and more than two leave its mistake in doubt.
RIVALRY, MOST_RIVALS, AS_ACCURATE = 2.0, 2, 1.25
EXPLORING_SEED, FRESH_SEED = 1, 2


@dataclass(frozen=True)
class Repair:
    """A change that has held at `points` fresh points, with errors up to `error`.

    varied: the parameters that moved there, though the grid leaves them fixed.
    missed: the parameters, absent from the formula, that must keep their values.
    """

    change: Change
    points: int
    error: float
    varied: tuple[str, ...]
    missed: tuple[str, ...]


class Repairer:
    def __init__(self, space: Space, formula: Written) -> None:
        if formula.trace:  # It says nothing of what a guard refuses, nor of a branch that no point took.
            space = space.within(partial(formula.trace.agrees, space.case.formula))
        self.space, self.formula, self.experiments = space, formula, space.experiments
        self.claim, self.units = space.case.claim, Units(space)
        self.exact = Goal(-(tolerance := min(self.claim.tolerance, EXACT)), tolerance)
        self.reach = LOOSE_REACH if _has_own_error(self.claim) else REACH
        self.used = space.behind(formula.tree.symbols)
        self.fixed = [name for name, (low, high) in space.spans.items() if low == high]
        self._tests = itertools.count(FRESH_SEED)

    def within(self, space: Space) -> Repairer:
        """The same, with all that it has solved so far, but with fresh points from a part of the space."""
        part = copy.copy(self)
        part.space = space
        return part

    @property
    def obstacle(self) -> str:
        """Why no search can be made, if none can."""
        if len(self.formula.tree.nodes) > LARGEST_FORMULA:
            return f"the formula has more than {LARGEST_FORMULA} symbols and operators"
        if len(self.evidence.core) < FEWEST_POINTS:
            return "too few points could be found at which the solver gives an accurate value other than zero"
        return ""

    def repairs(self, pairs: bool = True) -> list[Repair]:
        """The simplest repair that holds, and its rival if it has one."""
        if self.obstacle:
            return []
        search = Search(self.formula.tree, self.evidence)
        ranked = self._ranked(search.singles(self.exact), self.exact)
        if not ranked:
            branched = self._ranked(
                [*missing_branches(self.formula.tree, self.evidence, self.exact)], self.exact
            )
            if found := self.confirmed(branched, self.exact, self.exact):
                return found[:1]
        # A number that stands in for two missing symbols fits, but the symbols are the repair.
        if pairs and (not ranked or (ranked[0].gaps and ranked[0].candidate.numeric)):
            ranked = self._ranked(
                [*(each.candidate for each in ranked), *search.pairs(self.exact)], self.exact
            )
        found = self.confirmed(ranked, self.exact, self.exact)[:MOST_RIVALS]
        # An approximation's slip is a better answer than a number that makes up for it exactly, and than
        # the slip together with a rounded number made exact.
        best = found[0].change.candidate if found else None
        if _has_own_error(self.claim) and (not best or best.fitted or any(map(self._unrounds, best.edits))):
            simpler = [
                each for each in self._approximate(search) if not (found and each.change.candidate.fitted)
            ]
            found = simpler or found
        return found or self._without_a_parameter()

    def grid_fits(self) -> tuple[list[Candidate], Goal]:
        """The single edits that meet the claim on the whole grid, and what is asked of them elsewhere."""
        search, grid = Search(self.formula.tree, self.grid_evidence), self.grid

        def fitting(candidates: Iterable[Candidate], goal: Goal) -> list[Candidate]:
            return [each for each in candidates if goal.met(grid, grid.evaluator.row(each.tree)).all()]

        exact = fitting((each for each in search.singles(self.exact) if not each.fitted), self.exact)
        if exact or self.claim.kind != "approximation":
            return exact, self.exact
        goal = Goal(*self.claim.limits, loose=True)
        return fitting((each for each in search.slips(goal) if not each.numeric), goal), goal.scaled(OFF_GRID)

    def _unrounds(self, edit: Edit) -> bool:
        if edit.old.op != "number" or edit.new.symbols or edit.new.has_unknown:
            return False
        return bool(np.allclose(self.grid.evaluator.row(edit.new), edit.old.value, ROUNDED, 0))

    def _approximate(self, search: Search) -> list[Repair]:
        """A single edit that leaves only the formula's own error."""
        claim, worst = self.claim, self._errors.max(initial=0.0)
        low, high = (-claim.tolerance, claim.tolerance) if claim.kind == "erratum" else claim.limits
        if claim.kind.endswith("bound"):
            own = min(worst / WELL_ABOVE, LOOSEST_BOUND)
            goal = on_grid = Goal(max(low, -own), min(high, own), loose=True)
            candidates = search.singles(goal)
            if goal.reach > CLOSE_BOUND:
                candidates += search.singles(goal.scaled(CLOSE_BOUND / goal.reach))
        else:
            on_grid = Goal(low, high, loose=True)
            goal = on_grid.scaled(OFF_GRID)
            if worst >= CLEARLY_WRONG * on_grid.reach:
                candidates = search.singles(goal)
            else:
                candidates = [each for each in search.slips(goal) if not each.numeric]
        found = self.confirmed(self._ranked(candidates, goal), goal, on_grid)
        rivals = [each for each in found if each.error <= AS_ACCURATE * found[0].error]
        return rivals if len(rivals) <= MOST_RIVALS else []

    @cached_property
    def grid(self) -> Samples:
        solved = self.space.solved
        return self._sharp([solved[index] for index in spread(len(solved), GRID_POINTS_CONFIRMED)])

    @cached_property
    def probes(self) -> dict[str, Samples]:
        """Two points for each parameter that neither the grid nor the formula has touched."""
        others = (name for name in self.fixed if name not in self.used and self.space.is_continuous(name))
        pairs = {
            name: [self.space.moved(name, factor) for factor in (REACH, 1 / REACH)]
            for name in itertools.islice(others, MOST_PROBED)
        }
        # Solved together, they make one batch.
        found = iter(self.experiments.solve([point for pair in pairs.values() for point in pair]))
        return {name: self._sharp([next(found) for _ in pair]) for name, pair in pairs.items()}

    @cached_property
    def evidence(self) -> Evidence:
        rows = {*spread(len(self.grid), GRID_POINTS), *np.argsort(self._errors)[-1:].tolist()}
        explored = self.solve(self.space.draw(EXPLORING_POINTS, EXPLORING_SEED, self.used, self.reach))
        samples = self.grid.take(sorted(rows)) + explored
        groups = [range(len(samples))]
        for probe in self.probes.values():
            groups.append(range(len(samples), len(samples) + len(probe)))
            samples += probe
        return self._evidence(samples, groups)

    @cached_property
    def grid_evidence(self) -> Evidence:
        rows = self.grid.take(spread(len(self.grid), GRID_POINTS))
        return self._evidence(rows, [range(len(rows))])

    def _evidence(self, samples: Samples, groups: Sequence[Sequence[int]]) -> Evidence:
        counts = [name for name in sorted(self.formula.tree.symbols) if self.space.is_count(name)]
        return Evidence(
            samples,
            [list(each) for each in groups],
            self._parameters,
            self.formula.named,
            counts,
            self.formula.repeats,
        )

    @cached_property
    def _parameters(self) -> list[str]:
        """The independent ones first, and then the derived ones that the formula has."""
        names = [name for name, value in self.space.values.items() if is_number(value)]
        symbols = self.formula.tree.symbols
        return sorted(names, key=lambda name: (name not in self.space.feeds, name not in symbols))

    @cached_property
    def _errors(self) -> Floats:
        """Their sizes on the grid. A point without a value counts as wholly wrong."""
        values = self.grid.evaluator.row(self.formula.tree) if self.grid else np.empty(0)
        return np.nan_to_num(np.abs(self.grid.errors(values)), nan=1.0)

    def solve(self, points: Sequence[Point]) -> Samples:
        return self._sharp(self.experiments.solve(points))

    def _sharp(self, found: Sequence[PointResult]) -> Samples:
        """The values that are accurate enough to tell a right formula from a wrong one."""
        samples = self.experiments.samples(found)
        return samples.take(
            np.flatnonzero(samples.uncertainty <= max(self.claim.tolerance / 4, LOOSE)).tolist()
        )

    def _ranked(self, candidates: Sequence[Candidate], goal: Goal) -> list[Finalist]:
        probes = {name: probe for name, probe in self.probes.items() if probe}
        return Ranking(self.formula.tree, self.units, self.evidence.core, probes, goal).finalists(candidates)

    def _without_a_parameter(self) -> list[Repair]:
        """The wrong symbol may be one that the right formula needs to stay fixed, such as a right angle."""
        doubtful = self.used.intersection(self.fixed)
        if not doubtful or not self.grid:
            return []
        rows, slips = self.grid_evidence.core, Search(self.formula.tree, self.grid_evidence).slips(self.exact)
        for name in sorted(doubtful):
            without = [each for each in slips if name not in self.space.behind(each.tree.symbols)]
            ranked = Ranking(self.formula.tree, self.units, rows, {}, self.exact).finalists(without)
            if found := self.confirmed(ranked, self.exact, self.exact):
                return [replace(repair, missed=(name,)) for repair in found[:MOST_RIVALS]]
        return []

    def confirmed(
        self, ranked: Sequence[Finalist], goal: Goal, on_grid: Goal, also: Sequence[Point] = ()
    ) -> list[Repair]:
        """The best of those that hold, as they are printed, on the grid and at fresh points."""
        ranked = [each for each in ranked if each.missed == ranked[0].missed]
        if not ranked:
            return []
        moved = self.space.behind(name for each in ranked for name in each.tree.symbols)
        # A large pool serves to part rivals, and to reach every branch.
        is_plain = len(ranked) == 1 and not any(node.op == "if" for node in ranked[0].tree.nodes)
        size = 2 * FRESH_POINTS if is_plain else POOL
        pool = self.space.draw(size, next(self._tests), moved, self.reach, FRESH_SECTIONS)
        edges = {each: new_conditions(self.formula.tree, each.tree) for each in ranked}
        tested = [edge for own in edges.values() for edge in own][:MOST_BOUNDARIES]
        ranked = [each for each in ranked if set(edges[each]) <= set(tested)]
        near = [point for edge in tested for point in near_boundary(self.space, edge, pool)]
        fresh = self.solve([*self._telling_points(ranked, pool), *near, *also] if ranked else [])
        if len(fresh) < FEWEST_POINTS:
            return []
        varied = tuple(name for name in self.fixed if len({point[name] for point in fresh.points}) > 1)
        held: list[tuple[Finalist, Repair]] = []
        for finalist in ranked:
            if held and finalist.score > held[0][0].score + RIVALRY:
                break
            change = Change(self.formula, finalist.candidate, self.space.case)
            values = change.values(fresh.points)
            if (
                goal.met(fresh, values).all()
                and on_grid.met(self.grid, change.values(self.grid.points)).all()
            ):
                error = float(np.abs(fresh.errors(values)).max())
                held.append((finalist, Repair(change, len(fresh), error, varied, finalist.missed)))
        return [repair for _, repair in held]

    def _telling_points(self, ranked: Sequence[Finalist], pool: Sequence[Point]) -> list[Point]:
        """Those where each rival, and the original, differs most from the best; and then any others."""
        seen = self.evidence.samples.points
        completed = [self.space.case.complete(point) for point in pool]
        unseen = [row for row, point in enumerate(completed) if point not in seen]
        if not unseen:
            return []
        evaluator = Evaluator([completed[row] for row in unseen])
        best = evaluator.row(ranked[0].tree)
        others = [*(each.tree for each in ranked[1 : FRESH_POINTS // 2]), self.formula.tree]
        gaps = [np.nan_to_num(np.abs(evaluator.row(tree) / best - 1), nan=np.inf) for tree in others]
        changed = np.flatnonzero(gaps[-1] > EXACT)[:CHANGED_POINTS].tolist()
        chosen = dict.fromkeys([*(int(np.argmax(gap)) for gap in gaps), *changed, *range(len(unseen))])
        return [pool[unseen[row]] for row in list(chosen)[:FRESH_POINTS]]


def _has_own_error(claim: Claim) -> bool:
    return claim.tolerance > LOOSE or claim.kind.endswith("bound")
