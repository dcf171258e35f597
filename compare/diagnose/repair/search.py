"""Which single edits, and which pairs of them, make a formula agree with the solver's values."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from compare.diagnose.arithmetic import array, choice
from compare.diagnose.experiments import Samples
from compare.diagnose.repair.edits import Edit, Site, edits_at, sites
from compare.diagnose.repair.goals import Goal
from compare.diagnose.repair.inversion import fitted_edits
from compare.diagnose.repair.renaming import edits_each_time, edits_throughout, exchanges, miscounts
from fem.arrays import Floats
from fem.expressions.tree import Node, symbol

# The simplest so many edits are tried in pairs, which makes at most 4.5 million trials.
PAIRED_EDITS = 3000
# Pairs are tried at so many points first, and only so many of those that pass are looked at further.
SCREENING_POINTS, MOST_PASSED = 2, 2000
# An edit that rewrites more nodes than this is too slow to pair with every other.
LOCAL = 10
# A formula with more places than this, or with a root, gets only the most promising pairs.
MOST_SITES_PAIRED = 120
# After so many of the most promising first edits, the whole search for a single edit is made again.
PROMISING, PLAUSIBLE_DIGITS = 6, 3


@dataclass(frozen=True, eq=False)
class Candidate:
    """A formula's tree after these edits."""

    tree: Node
    edits: tuple[Edit, ...]

    @property
    def cost(self) -> float:
        return sum(edit.cost for edit in self.edits)

    @property
    def numeric(self) -> bool:
        return any(edit.scaled for edit in self.edits)

    @property
    def fitted(self) -> bool:
        return any(edit.fitted for edit in self.edits)


@dataclass
class Evidence:
    """What a search may look at. It counts the formulas that are tried.

    groups: the rows that must be met, and then those that change one more parameter each.
    counts: the formula's parameters that take only whole numbers.
    repeats: groups of nodes that one step of a Python function computes.
    """

    samples: Samples
    groups: Sequence[Sequence[int]]
    parameters: Sequence[str]
    named: Mapping[str, Node]
    counts: Sequence[str] = ()
    repeats: Sequence[Sequence[Node]] = ()
    trials: int = 0

    @cached_property
    def core(self) -> Samples:
        return self.samples.take(self.groups[0])

    def among(self, kept: Floats) -> list[list[int]]:
        """The groups, with only these rows."""
        first, *others = ([row for row in group if kept[row]] for group in self.groups)
        return [first, *filter(None, others)]

    @cached_property
    def names(self) -> dict[str, Node]:
        """What a condition on the formula may be made of."""
        columns = self.core.evaluator.columns
        # A parameter that stays at zero or one, such as a unit load, would fit into any condition.
        moving = (name for name in self.parameters if not np.isin(columns[name], (0, 1)).all())
        defined = {name: node for name, node in self.named.items() if not node.has_unknown}
        return {name: symbol(name) for name in moving} | defined


class Search:
    def __init__(self, tree: Node, evidence: Evidence) -> None:
        self.tree, self.evidence, self.core = tree, evidence, evidence.core
        self.core.evaluator.remember(tree)
        evidence.samples.evaluator.remember(tree)
        self.sites: list[Site] = sites(tree, evidence.parameters, evidence.named)

    @cached_property
    def edits(self) -> list[Edit]:
        """Those of one place come together."""
        local = (edit for site in self.sites for edit in (*edits_at(site), *exchanges(site)))
        order = {node: index for index, node in enumerate(self.tree.nodes)}
        edits = [*local, *edits_throughout(self.tree, self.evidence.parameters)]
        edits += miscounts(self.tree, self.evidence.counts)
        edits += edits_each_time(self.tree, self.evidence.repeats)
        return sorted(edits, key=lambda edit: order[edit.old])

    @cached_property
    def values(self) -> Floats:
        """The formula's values after each edit."""
        self.evidence.trials += len(self.edits)
        rows = []
        for old, group in itertools.groupby(self.edits, key=lambda edit: edit.old):
            news = [edit.new for edit in group]
            values = self.core.evaluator(self.tree.replaced(old, choice(news, 0)))[:, 0]
            rows.append(np.broadcast_to(values, (len(news), len(self.core))))
        return np.concatenate(rows)

    def slips(self, goal: Goal) -> list[Candidate]:
        """The single edits that take no number from the data."""
        found = itertools.compress(self.edits, goal.met(self.core, self.values).min(axis=1))
        return [Candidate(self.tree.replaced(edit.old, edit.new), (edit,)) for edit in found]

    def singles(self, goal: Goal) -> list[Candidate]:
        fitted = [
            (edit,)
            for site in self.sites
            if not site.in_condition and (groups := self._reaching(site.node))[0]
            for edit in fitted_edits(self.tree, site, self.evidence.samples, groups, goal)
        ]
        self.evidence.trials += len(fitted)
        return self.slips(goal) + self._meeting(goal, fitted)

    def _reaching(self, node: Node) -> Sequence[Sequence[int]]:
        """The groups of rows, without those that take another branch."""
        if not any(each.op == "if" for each in self.tree.nodes):
            return self.evidence.groups
        blanked = self.tree.replaced(node, array(np.array(np.nan)))
        return self.evidence.among(np.isnan(self.evidence.samples.evaluator.row(blanked)))

    def pairs(self, goal: Goal) -> list[Candidate]:
        found = []
        if self.tree.op != "solve" and len(self.sites) <= MOST_SITES_PAIRED:
            found = self._meeting(goal, itertools.islice(self._screened_pairs(goal), MOST_PASSED))
        for first in self._promising() if not found else ():
            seconds = Search(self.tree.replaced(first.old, first.new), self.evidence).singles(goal)
            found += [Candidate(second.tree, (first, *second.edits)) for second in seconds]
        # With an unfamiliar number as well, two edits can turn almost any product into the right one.
        # So can the loss of a branch, with another edit that does its work.
        return [
            each for each in found if not (each.fitted or any(edit.drops_a_branch for edit in each.edits))
        ]

    def _meeting(self, goal: Goal, tried: Iterable[tuple[Edit, ...]]) -> list[Candidate]:
        found = []
        for edits in tried:
            tree = self.tree
            for edit in edits:
                tree = tree.replaced(edit.old, edit.new)
            if goal.met(self.core, self.core.evaluator.row(tree)).all():
                found.append(Candidate(tree, edits))
        return found

    @cached_property
    def _distinct(self) -> list[int]:
        """The edits that change the formula's values, the simplest first."""
        same = np.isclose(self.values, self.core.evaluator.row(self.tree), rtol=1e-12, atol=0).all(axis=1)
        return sorted(np.flatnonzero(~same).tolist(), key=lambda index: self.edits[index].cost)

    def _screened_pairs(self, goal: Goal) -> Iterator[tuple[Edit, ...]]:
        """All edits of one place against all those of another, as one array."""
        screen = self.core.take(range(len(self.core) - SCREENING_POINTS, len(self.core)))
        screen.evaluator.remember(self.tree)
        edits = (self.edits[index] for index in self._distinct)
        local = (edit for edit in edits if len(edit.new.nodes.keys() - self.tree.nodes.keys()) <= LOCAL)
        by_place: dict[Node, list[Edit]] = {}
        for edit in itertools.islice(local, PAIRED_EDITS):
            by_place.setdefault(edit.old, []).append(edit)
        # A place comes before those that lie within it, so that its edits are made first.
        places = sorted(by_place, key=lambda place: -len(place.nodes))
        across, down = (
            {old: choice([e.new for e in by_place[old]], axis) for old in places} for axis in (1, 0)
        )
        for each in (*across.values(), *down.values()):
            screen.evaluator.remember(each)
        for index, first in enumerate(places):
            tree = self.tree.replaced(first, down[first])
            for second in places[index:]:
                met = goal.met(screen, screen.evaluator(tree.replaced(second, across[second]))).all(axis=2)
                self.evidence.trials += met.size
                for row, column in np.argwhere(met).tolist():
                    yield by_place[first][row], by_place[second][column]

    def _promising(self) -> list[Edit]:
        """The edits that leave the least error, and those after which the error is most like one product."""
        values, solver = self.values[self._distinct], self.core.solver
        columns = np.log(
            np.abs([self.core.evaluator.columns[name][0, 0] for name in self.evidence.parameters])
        )
        design = np.column_stack([np.ones(len(solver)), columns[np.isfinite(columns).all(axis=1)].T])
        differences = np.log(np.abs(values - solver))
        measures = (
            np.abs(differences - differences @ np.linalg.pinv(design, rtol=1e-9).T @ design.T).max(axis=1),
            np.ptp(np.log(np.abs(values / solver)), axis=1),
            np.median(np.abs(np.log(np.abs(values / solver))), axis=1),
        )
        # An edit that makes the formula minute or vast leaves a neat error too, but leads to no repair.
        alive = np.abs(np.log10(np.median(np.abs(values / solver), axis=1))) < PLAUSIBLE_DIGITS
        rankings = [
            np.argsort(np.round(np.where(alive, each, np.nan), 6), kind="stable") for each in measures
        ]
        best = dict.fromkeys(
            int(index) for rank in zip(*(each[:PROMISING] for each in rankings)) for index in rank
        )
        return [self.edits[self._distinct[index]] for index in list(best)[:PROMISING]]
