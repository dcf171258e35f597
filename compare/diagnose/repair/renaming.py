"""Slips that show in several places at once: symbols that are exchanged, and habits that run throughout."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from compare.diagnose.repair.edits import COMMON, TRIGONOMETRIC, UNUSUAL, USUAL, Edit, Site, operations
from fem.expressions.tree import NAMED, SUMS, Node, binary, call, number, symbol, use


def exchanges(site: Site) -> Iterator[Edit]:
    """Two symbols that have changed places within a term."""
    if site.is_term and site.node.op not in NAMED:
        here = {
            node.value: node
            for node in site.node.own_nodes()
            if node.op in NAMED and node.value in site.names
        }
        for first, second in itertools.combinations(here, 2):
            swapped = renamed(site.node, {first: here[second], second: here[first]})
            cost = UNUSUAL if site.node.op in SUMS else USUAL + 0.5
            yield Edit(site.node, swapped, cost, f"{first} and {second} have changed places")


def edits_throughout(tree: Node, parameters: Sequence[str]) -> Iterator[Edit]:
    """The same slip wherever it could be made."""
    uses = [node.value for node in tree.nodes if node.op == "symbol" and node.value in parameters]
    for name in dict.fromkeys(name for name in uses if uses.count(name) > 1):
        yield Edit(
            tree,
            rewritten(tree, _renaming({name: call("radians", symbol(name))})),
            COMMON + 0.5,
            f"{name} is in degrees, and needs radians",
        )
        for other in parameters:
            if other != name:
                everywhere = rewritten(tree, _renaming({name: symbol(other)}))
                yield Edit(tree, everywhere, UNUSUAL, f"every {name} should be {other}")
    if sum(node.op == "call" and node.value in TRIGONOMETRIC for node in tree.nodes) > 1:
        for rule, words in (
            (_in_radians, "the angles are in degrees, and need radians"),
            (_without_radians, "the angles are in radians already"),
            (_complementary, "sin and cos have changed places"),
        ):
            yield Edit(tree, rewritten(tree, rule), USUAL, words)


def edits_each_time(tree: Node, repeats: Sequence[Sequence[Node]]) -> Iterator[Edit]:
    """A slip in a loop or a helper function, which is made whenever that step of the code is run."""
    for group in repeats:
        # A place comes before those that lie within it, so that they are still there to be edited.
        places = sorted((node for node in group if node in tree.nodes), key=lambda node: -len(node.nodes))
        alike: dict[tuple[Any, ...], list[Edit]] = {}
        for node in places:
            for edit in operations(Site(node, None, {})):
                alike.setdefault(_form(edit.new, node), []).append(edit)
        for edits in alike.values():
            if 1 < len(edits) == len(places):
                edited = tree
                for edit in edits:
                    edited = edited.replaced(edit.old, edit.new)
                yield Edit(tree, edited, edits[0].cost, f"{edits[-1].words}, each time that it is computed")


def _form(new: Node, old: Node) -> tuple[Any, ...]:
    """How the new node is made of the old one and its arguments."""
    if new in (parts := (old, *old.args)):
        return (parts.index(new),)
    return (new.op, new.value, *(_form(part, old) for part in new.args))


def miscounts(tree: Node, counts: Sequence[str]) -> Iterator[Edit]:
    """A count, such as the number of a mode, that is off by one."""
    for name, sign in itertools.product(counts, SUMS):
        shifted, words = binary(symbol(name), sign, number(1)), f"{name} should be {name} {sign} 1"
        uses = [node for node in tree.nodes if (node.op, node.value) == ("symbol", name)]
        yield from (Edit(node, shifted, USUAL, words) for node in uses)
        if len(uses) > 1:
            yield Edit(tree, rewritten(tree, _renaming({name: shifted})), USUAL, f"every {words}")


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


def renamed(node: Node, names: Mapping[str, Node]) -> Node:
    return rewritten(node, _renaming(names), definitions=False)


def rewritten(tree: Node, rule: Callable[[Node], Node], definitions: bool = True) -> Node:
    """The rule applied to every node, from the bottom up. What it leaves alone is shared."""
    done: dict[Node, Node] = {}

    def rewrite(node: Node) -> Node:
        if node not in done:
            args = tuple(map(rewrite, node.args)) if definitions or node.op != "defined" else node.args
            done[node] = rule(node if args == node.args else node.with_args(*args))
        return done[node]

    return rewrite(tree)
