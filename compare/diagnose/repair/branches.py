"""A missing branch: the formula holds on one side of a boundary, and something like it on the other."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from compare.diagnose.printing import text
from compare.diagnose.repair.conditions import boundaries
from compare.diagnose.repair.edits import RARE, UNUSUAL, Edit, Site
from compare.diagnose.repair.goals import Goal
from compare.diagnose.repair.inversion import fitted_edits
from compare.diagnose.repair.renaming import renamed, rewritten
from compare.diagnose.repair.search import Candidate, Evidence, Search
from fem.expressions.tree import Node, binary, number, symbol, use

MOST_BOUNDARIES = 2


def missing_branches(tree: Node, evidence: Evidence, goal: Goal) -> Iterator[Candidate]:
    if tree.op == "solve":
        return
    samples, core, names = evidence.samples, evidence.core, evidence.names
    held = goal.met(core, core.evaluator.row(tree))
    for condition in itertools.islice(boundaries(core, held, names), MOST_BOUNDARIES):
        beyond = samples.evaluator.row(condition) == 0
        there = replace(evidence, groups=evidence.among(beyond), trials=0)
        left, right = condition.args[:: 1 if condition.value == ("<=",) else -1]
        # Its definitions are written out, since the first branch must keep them as they are.
        copy = rewritten(tree, lambda node: node.args[0] if node.op == "defined" else use(node))
        # A load that is passed adds a power of the distance from it, as in Macaulay's method.
        site = Site(copy, None, {**names, "": binary(left, "-", right)})
        others = [
            *((each.tree, each.cost) for each in Search(copy, there).singles(goal) if not each.fitted),
            *((e.new, e.cost) for e in fitted_edits(copy, site, samples, there.groups, goal) if not e.fitted),
            *((each, UNUSUAL) for each in _mirrored(copy, condition)),
            (number(0), UNUSUAL),
        ]
        for other, cost in others:
            if np.all(goal.met(there.core, there.core.evaluator.row(other))):
                whole = Node("if", (tree, condition, other))
                words = f"a branch is missing, for it holds only where {text(condition)}"
                yield Candidate(whole, (Edit(tree, whole, RARE + cost, words),))


def _mirrored(tree: Node, condition: Node) -> Iterator[Node]:
    """The formula seen from the other end: one or two of its places are measured from there."""
    symbols = sorted(tree.symbols | condition.symbols)
    ends = [number(1), *map(symbol, symbols)]
    turns = [(name, end) for name in sorted(condition.symbols) for end in ends if end.value != name]
    for chosen in (*itertools.combinations(turns, 1), *itertools.combinations(turns, 2)):
        new = {name: binary(end, "-", symbol(name)) for name, end in chosen}
        mirrored = renamed(tree, new)
        yield from (mirrored, Node("neg", (mirrored,)))
