"""Which of the formulas that fit the data deserve to be tried at fresh points, and in what order."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from compare.diagnose.arithmetic import Evaluator
from compare.diagnose.dimensions import Units
from compare.diagnose.experiments import Samples
from compare.diagnose.repair.conditions import new_conditions
from compare.diagnose.repair.goals import Goal
from compare.diagnose.repair.search import Candidate
from compare.diagnose.space import is_number
from fem.arrays import Floats
from fem.expressions.tree import NAMED, SUMS, Node, binary, number, terms

FINALISTS, MOST_RANKED = 12, 300
# Where a formula has an error of its own, a repair must cut the error by this factor. One that brings in
# a number can bend any formula towards the solver, and so must do better.
WELL_ABOVE, WELL_ABOVE_WITH_NUMBER = 5.0, 12.0
# Halving an error is worth this many bits of an edit's cost, down to an error that few approximations beat.
BITS_A_HALVING, SMALL_ERROR, SMALL_PART = 2.5, 0.002, 0.08
# A new number fits best if it leaves no more than this times the least error.
NEARLY_BEST = 1.3
# A number is changed a little. The data fix it if the formula then moves by the second share, and it is
# a factor of the whole, or of its root, if the formula moves by the third.
A_LITTLE, SHOWS, WHOLE = 0.1, 0.02, 0.04
# The most that an edit costs which brings in a number such as 3, and one such as 2 pi or 1000.
PLAIN_NUMBER, PLAIN_FACTOR = 6.0, 8.0
# The cost of leaving a term in the formula that no longer does anything, and of adding unlike dimensions.
IDLE_TERM, CLASH = 6.0, 6.0
# The cost of holding only at one value of a parameter. An approximation may pass or miss that test by chance.
GAP, LOOSE_GAP = 30.0, 3.0
# The cost of bringing in a symbol that cannot be varied, and so may only happen to have the right value.
STILL = 5.0


@dataclass(frozen=True, eq=False)
class Finalist:
    """`missed` are the parameters, absent from the formula, that must keep their values for it to hold.

    `gaps` counts those for which a new number in the formula may be standing in.
    """

    candidate: Candidate
    missed: tuple[str, ...]
    gaps: int
    score: float

    @property
    def tree(self) -> Node:
        return self.candidate.tree


@dataclass(frozen=True)
class Ranking:
    """`core` holds the points that were searched, and `probes` two for each parameter left fixed."""

    original: Node
    units: Units
    core: Samples
    probes: Mapping[str, Samples]
    goal: Goal

    def finalists(self, candidates: Sequence[Candidate]) -> list[Finalist]:
        """The best candidates, no two of them the same formula in different words."""
        simplest = sorted(candidates, key=lambda each: each.cost)[:MOST_RANKED]
        if self.goal.loose:
            simplest = self._clear_improvements(simplest)
        ranked = sorted(filter(None, map(self._finalist, simplest)), key=lambda each: each.score)
        unlinked, alike = _unlinked(self.core), self.goal.reach / 4 if self.goal.loose else self._negligible
        kept: dict[Finalist, Floats] = {}
        for finalist in ranked:
            values = unlinked.row(finalist.tree)
            if not any(np.allclose(values, other, alike, 0, equal_nan=True) for other in kept.values()):
                kept[finalist] = values
        return list(kept)[:FINALISTS]

    def _clear_improvements(self, candidates: Sequence[Candidate]) -> list[Candidate]:
        before = self._errors(self.original)
        after = {each: _typical(self._errors(each.tree)) for each in candidates}
        least = max(min(after.values(), default=0.0), SMALL_ERROR)
        # An approximation that holds in most of the range has been taken too far; it has no wrong number.
        overstretched = np.mean(np.abs(before) <= self.goal.reach) > 0.5

        def is_clear(candidate: Candidate, error: float) -> bool:
            if not candidate.numeric:
                return _typical(before) >= WELL_ABOVE * error
            leverage = self._leverage(candidate)
            # A number that only nearly fits, as 1/2 does for 0.454, must be a plain factor of the whole.
            plain = candidate.cost <= PLAIN_FACTOR and leverage >= WHOLE
            best = error <= NEARLY_BEST * least and leverage >= min(self.goal.reach, SHOWS)
            apt = plain or best or candidate.edits[0].slip
            return apt and not overstretched and _typical(before) >= WELL_ABOVE_WITH_NUMBER * error

        return [candidate for candidate, error in after.items() if is_clear(candidate, error)]

    def _leverage(self, candidate: Candidate) -> float:
        """How far the formula moves if its new number is a little larger."""
        tree = moved = candidate.tree
        for part in filter(None, (edit.scaled for edit in candidate.edits)):
            moved = moved.replaced(part, binary(part, "*", number(1 + A_LITTLE)))
        return float(np.abs(self._errors(moved) - self._errors(tree)).max())

    def _finalist(self, candidate: Candidate) -> Finalist | None:
        """None for a candidate that fits for the wrong reason."""
        tree, space, goal = candidate.tree, self.units.space, self.goal
        if self._false_angles(tree) > self._false_angles(self.original):
            return None
        # A condition that is always met, or never, hides a branch without mending it.
        if any(np.ptp(self.core.evaluator.row(each)) == 0 for each in new_conditions(self.original, tree)):
            return None
        probes = self.probes.items()
        missed = tuple(name for name, at in probes if not goal.met(at, at.evaluator.row(tree)).all())
        # No number stands in for a parameter that is one, such as a unit load.
        gaps = sum(abs(space.values[name]) != 1 for name in missed)
        if space.behind(tree.symbols).intersection(missed) or (gaps and candidate.fitted):
            return None
        # Only a plain number is believed if the formula lacks a parameter that has a dimension.
        lacking = any(np.any(self.units.known.get(name, 0)) for name in missed)
        if lacking and any(edit.scaled and edit.cost > PLAIN_NUMBER for edit in candidate.edits):
            return None
        clashes_before, idle = self.units.clashes(self.original), self._idle_terms(tree)
        clashes = self.units.clashes(tree) if self.units.knows(tree) else clashes_before
        # A new number that needs a unit stands for something in the model, such as a load or an area.
        stands_in = candidate.numeric and (gaps or goal.loose)
        if clashes > clashes_before or (clashes and (idle or stands_in)):
            return None
        if goal.loose and self.units.surely_clashes(tree):
            return None
        hidden = max(idle - self._idle_terms(self.original), 0)
        if hidden and not goal.loose:
            return None
        still = sum(map(self._is_still, tree.symbols - self.original.symbols))
        score = candidate.cost + CLASH * clashes + IDLE_TERM * hidden + STILL * still
        if not goal.loose:
            return Finalist(candidate, missed, gaps, score + GAP * gaps)
        # A fitted number earns nothing by being more accurate than the claim asks.
        enough = max(SMALL_PART * goal.reach, SMALL_ERROR) if candidate.fitted else SMALL_ERROR
        error = max(_typical(self._errors(tree)), enough)
        return Finalist(candidate, missed, gaps, score + LOOSE_GAP * gaps + BITS_A_HALVING * math.log2(error))

    def _is_still(self, name: str) -> bool:
        space = self.units.space
        if name in space.case.grid.ties:
            return True
        if space.tied and any(name in (follower, leader) for follower, (leader, _) in space.ties.items()):
            return True
        return not space.can_move(name) and (
            name in space.feeds or np.ptp(self.core.evaluator.columns[name]) == 0
        )

    def _false_angles(self, tree: Node) -> int:
        """How often radians() is put round a name that is no angle, or a unit is changed twice."""
        calls = [node for node in tree.nodes if node.op == "call" and node.value in ("radians", "degrees")]
        names = [node.args[0] for node in calls if node.value == "radians" and node.args[0].op in NAMED]
        twice = sum(inner in _bare(outer.args[0]) for outer in calls for inner in calls)
        return twice + sum(not self.units.may_be_angle(name) for name in names)

    def _errors(self, tree: Node) -> Floats:
        return self.core.errors(self.core.evaluator.row(tree))

    @property
    def _negligible(self) -> float:
        return self.goal.reach if self.goal.loose else 4 * self.goal.reach

    def _idle_terms(self, tree: Node) -> int:
        """How many terms are too small to show. An edit can hide a term that way, without mending it."""
        sums = [node for node in tree.nodes if node.op in SUMS and not node.has_unknown]
        partial = {part for node in sums for part in node.args}
        idle = 0
        for whole in (node for node in sums if node not in partial):
            sizes = np.abs([self.core.evaluator.row(term) for term in terms(whole)])
            shares = np.nan_to_num(sizes / sizes.max(axis=0)).max(axis=1)
            idle += int(np.sum(shares < self._negligible))
        return idle


def _bare(node: Node) -> list[Node]:
    """The node and its parts, down to the first function."""
    return [node, *(part for each in node.args if node.op != "call" for part in _bare(each))]


def _typical(errors: Floats) -> float:
    """The root mean square. A point without a value counts as wholly wrong."""
    return float(np.sqrt(np.mean(np.where(np.isfinite(errors), errors, 1.0) ** 2)))


def _unlinked(core: Samples) -> Evaluator:
    """Points at which derived parameters go their own ways, so that J and 2 I differ."""
    generator = np.random.default_rng(0)
    return Evaluator(
        [
            {
                name: value * generator.uniform(0.9, 1.1) if is_number(value) else value
                for name, value in point.items()
            }
            for point in core.points
        ]
    )
