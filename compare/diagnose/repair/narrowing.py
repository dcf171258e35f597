"""A change that fits the whole grid but not every fresh point, and the range in which it holds."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

import numpy as np

from compare.case.points import Point
from compare.diagnose.dimensions import Units
from compare.diagnose.experiments import Samples
from compare.diagnose.printing import text
from compare.diagnose.repair.changes import Change
from compare.diagnose.repair.conditions import boundaries, meets, near_boundary
from compare.diagnose.repair.goals import Goal
from compare.diagnose.repair.ranking import Finalist, Ranking
from compare.diagnose.repair.repairing import EXPLORING_POINTS, POOL, Repair, Repairer
from compare.diagnose.space import Space
from fem.expressions.tree import Node

# On fewer points than this, some edit fits by chance.
FEWEST_ON_GRID = 2
MOST_CHANGES, MOST_RANGES, SEED = 3, 3, 100


@dataclass(frozen=True)
class Narrow:
    """`failure` is a fresh point, with the changed formula's value and the solver's.

    If the change has held at fresh points that meet some `condition`, it is a `repair` there.
    """

    change: Change
    failure: tuple[Point, float, float]
    condition: str = ""
    repair: Repair | None = None


def on_the_grid(repairer: Repairer) -> Narrow | None:
    space, formula = repairer.space, repairer.formula
    if len(repairer.grid) < FEWEST_ON_GRID or repairer.obstacle:
        return None
    rows, (candidates, goal) = repairer.grid_evidence.core, repairer.grid_fits()
    tied = space.within(tied=True)
    if not (ranked := Ranking(formula.tree, Units(tied), rows, {}, goal).finalists(candidates)):
        return None
    moved = space.behind(formula.tree.symbols.union(*(each.tree.symbols for each in ranked)))
    pool = space.draw(POOL, SEED, moved, repairer.reach)
    fresh = repairer.evidence.core + repairer.solve(pool[:EXPLORING_POINTS])

    def narrow(change: Change, condition: str = "", repair: Repair | None = None) -> Narrow | None:
        values = fresh.evaluator.row(change.candidate.tree)
        if goal.met(fresh, values).all():
            return None
        worst = int(np.argmax(np.nan_to_num(np.abs(fresh.errors(values)), nan=np.inf)))
        at, origin = fresh.points[worst], space.values
        point = {
            name: at[name]
            for name in space.feeds
            if name in space.case.grid.names or at[name] != origin[name]
        }
        return Narrow(change, (point, values[worst], fresh.solver[worst]), condition, repair)

    if space.ties and (found := repairer.within(tied).confirmed(ranked, goal, goal)):
        return narrow(found[0].change, _ties(space), found[0])
    for _, (finalist, condition) in zip(range(MOST_RANGES), _ranges(repairer, ranked, fresh, goal)):
        inside = space.within(partial(meets, condition))
        edge = list(filter(inside.admits, near_boundary(space, condition, pool)))
        if found := repairer.within(inside).confirmed([finalist], goal, goal, edge):
            return narrow(found[0].change, text(condition, formula.named if formula.trace else ()), found[0])
    return narrow(Change(formula, ranked[0].candidate, space.case))


def _ranges(
    repairer: Repairer, ranked: Sequence[Finalist], fresh: Samples, goal: Goal
) -> Iterator[tuple[Finalist, Node]]:
    """Each with a condition that the whole grid meets."""
    for finalist in ranked[:MOST_CHANGES]:
        held = goal.met(fresh, fresh.evaluator.row(finalist.tree))
        for condition in boundaries(fresh, held, repairer.evidence.names):
            if repairer.grid.evaluator.row(condition).all():
                yield finalist, condition


def _ties(space: Space) -> str:
    """Such as "rise == span/2"."""

    def times(name: str, ratio: float) -> str:
        part = Fraction(ratio).limit_denominator(100)
        if not np.isclose(float(part), ratio, rtol=1e-9, atol=0):
            return f"{ratio:.10g}*{name}"
        above = name if part.numerator == 1 else f"{part.numerator}*{name}"
        return above if part.denominator == 1 else f"{above}/{part.denominator}"

    return " and ".join(f"{name} == {times(*tie)}" for name, tie in space.ties.items())
