"""A missing branch: the formula holds on one side of a boundary, and something like it on the other."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from compare.diagnose.printing import text
from compare.diagnose.repair.conditions import boundaries
from compare.diagnose.repair.edits import RARE, UNUSUAL, Edit, Site, short
from compare.diagnose.repair.goals import Goal
from compare.diagnose.repair.inversion import fitted_edits
from compare.diagnose.repair.renaming import renamed, rewritten
from compare.diagnose.repair.search import Candidate, Evidence, Search
from fem.arrays import Floats
from fem.expressions.tree import Node, binary, number, symbol, use

MOST_BOUNDARIES = 2


def missing_branches(tree: Node, evidence: Evidence, goal: Goal) -> Iterator[Candidate]:
    """A new branch; or, of two that are there, a new one in place of that which fails."""
    if tree.op == "solve":
        return
    held = goal.met(evidence.core, evidence.core.evaluator.row(tree))
    if tree.op == "if" and (test := tree.args[1]).op == "compare":
        taken = evidence.samples.evaluator.row(test) != 0
        first, _, second = tree.args
        for right, wrong, beyond in ((first, second, ~taken), (second, first, taken)):
            if 0 < (within := ~beyond[evidence.groups[0]]).sum() < len(held) and held[within].all():
                for other, cost in _continuations(right, test, beyond, evidence, goal):
                    words = f"the branch {short(wrong)} needs another formula"
                    yield Candidate(tree.replaced(wrong, other), (Edit(wrong, other, RARE + cost, words),))
                return
    for condition in boundaries(evidence.core, held, evidence.names)[:MOST_BOUNDARIES]:
        beyond = evidence.samples.evaluator.row(condition) == 0
        for other, cost in _continuations(tree, condition, beyond, evidence, goal):
            whole = Node("if", (tree, condition, other))
            words = f"a branch is missing, for it holds only where {text(condition)}"
            yield Candidate(whole, (Edit(tree, whole, RARE + cost, words),))


def _continuations(
    tree: Node, condition: Node, beyond: Floats, evidence: Evidence, goal: Goal
) -> Iterator[tuple[Node, float]]:
    """The formulas like this one that hold at the rows `beyond` its condition, with their costs."""
    there = replace(evidence, groups=evidence.among(beyond))
    if not there.groups[0]:
        return
    # Its definitions are written out, since the first branch must keep them as they are.
    copy = rewritten(tree, lambda node: node.args[0] if node.op == "defined" else use(node))
    # A load that is passed adds a power of the distance from it, as in Macaulay's method.
    distances = (binary(left, "-", right) for left, right in itertools.permutations(condition.args))
    distance = max(distances, key=lambda node: there.core.evaluator.row(node).sum())
    site = Site(copy, None, {**evidence.names, "": distance})
    terms = fitted_edits(copy, site, evidence.samples, there.groups, goal)
    for other, cost in (
        *((each.tree, each.cost) for each in Search(copy, there).singles(goal) if not each.fitted),
        *((edit.new, edit.cost) for edit in terms if not edit.fitted),
        *((each, UNUSUAL) for each in _mirrored(copy, condition)),
    ):
        if np.all(goal.met(there.core, there.core.evaluator.row(other))):
            yield other, cost


def _mirrored(tree: Node, condition: Node) -> Iterator[Node]:
    """The formula seen from the other end: one or two of its places are measured from there."""
    symbols = sorted(tree.symbols | condition.symbols)
    ends = [number(1), *map(symbol, symbols)]
    turns = [(name, end) for name in sorted(condition.symbols) for end in ends if end.value != name]
    for chosen in (*itertools.combinations(turns, 1), *itertools.combinations(turns, 2)):
        new = {name: binary(end, "-", symbol(name)) for name, end in chosen}
        mirrored = renamed(tree, new)
        yield from (mirrored, Node("neg", (mirrored,)))
