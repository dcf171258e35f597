"""Slips that show in several places at once: symbols that are exchanged, and habits that run throughout."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator, Mapping, Sequence

from compare.diagnose.repair.edits import COMMON, TRIGONOMETRIC, UNUSUAL, USUAL, Edit, Site
from fem.expressions.tree import NAMED, SUMS, Node, call, symbol, use


def exchanges(site: Site) -> Iterator[Edit]:
    """Two symbols that have changed places within a term."""
    if site.is_term and site.node.op not in NAMED:
        here = {
            node.value: node
            for node in site.node.own_nodes()
            if node.op in NAMED and node.value in site.names
        }
        for first, second in itertools.combinations(here, 2):
            swapped = _renamed(site.node, {first: here[second], second: here[first]})
            cost = UNUSUAL if site.node.op in SUMS else USUAL + 0.5
            yield Edit(site.node, swapped, cost, f"{first} and {second} have changed places")


def edits_throughout(tree: Node, parameters: Sequence[str]) -> Iterator[Edit]:
    """The same slip wherever it could be made."""
    uses = [node.value for node in tree.nodes if node.op == "symbol" and node.value in parameters]
    for name in dict.fromkeys(name for name in uses if uses.count(name) > 1):
        yield Edit(
            tree,
            _rewritten(tree, _renaming({name: call("radians", symbol(name))})),
            COMMON + 0.5,
            f"{name} is in degrees, and needs radians",
        )
        for other in parameters:
            if other != name:
                renamed = _rewritten(tree, _renaming({name: symbol(other)}))
                yield Edit(tree, renamed, UNUSUAL, f"every {name} should be {other}")
    if sum(node.op == "call" and node.value in TRIGONOMETRIC for node in tree.nodes) > 1:
        for rule, words in (
            (_in_radians, "the angles are in degrees, and need radians"),
            (_without_radians, "the angles are in radians already"),
            (_complementary, "sin and cos have changed places"),
        ):
            yield Edit(tree, _rewritten(tree, rule), USUAL, words)


def _in_radians(node: Node) -> Node:
    is_trigonometric = node.op == "call" and node.value in TRIGONOMETRIC
    return node.with_args(call("radians", *node.args)) if is_trigonometric else node


def _without_radians(node: Node) -> Node:
    return node.args[0] if (node.op, node.value) == ("call", "radians") else node


def _complementary(node: Node) -> Node:
    other = {"sin": "cos", "cos": "sin"}.get(node.value) if node.op == "call" else None
    return call(other, *node.args) if other else node


def _renaming(names: Mapping[str, Node]) -> Callable[[Node], Node]:
    return lambda node: use(names[node.value]) if node.op in NAMED and node.value in names else node


def _renamed(node: Node, names: Mapping[str, Node]) -> Node:
    return _rewritten(node, _renaming(names), definitions=False)


def _rewritten(tree: Node, rule: Callable[[Node], Node], definitions: bool = True) -> Node:
    """The rule applied to every node, from the bottom up. What it leaves alone is shared."""
    done: dict[Node, Node] = {}

    def rewrite(node: Node) -> Node:
        if node not in done:
            args = tuple(map(rewrite, node.args)) if definitions or node.op != "defined" else node.args
            done[node] = rule(node if args == node.args else node.with_args(*args))
        return done[node]

    return rewrite(tree)
