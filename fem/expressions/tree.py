"""The tree of an expression. It is never changed: an edit gives a new tree, which shares the rest."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from fem.expressions.operations import CONSTANTS

SUMS, PRODUCTS = ("+", "-"), ("*", "/")
NAMED = ("symbol", "defined", "unknown")


@dataclass(frozen=True, eq=False)
class Node:
    """An operation and its arguments. Nodes are told apart by identity, so a node is also a place.

    `op` is a key of `OPERATORS` that is no relation, or one of these:
        "number"    `value` is a number, or a text in quotes
        "symbol"    `value` is a name
        "compare"   `value` holds the relations between the arguments: ("<", "<=") for a < b <= c
        "if"        the arguments are those of `a if condition else b`, in that order
        "call"      `value` names the function. An argument that is given by name is a "keyword"
        "keyword"   `value` is that name
    A study's formula adds these:
        "defined"   a use of the definition `value`, whose one argument all its uses share
        "solve"     of (value, equation, low, high). It gives the "unknown" its value

    `quoted` is the node's text, where a message may have to quote it.
    """

    op: str
    args: tuple[Node, ...] = ()
    value: Any = None
    quoted: str = ""

    @cached_property
    def nodes(self) -> dict[Node, None]:
        """This node and all below it, each once, from the top and the left."""
        found: dict[Node, None] = {self: None}
        for argument in self.args:
            found |= argument.nodes
        return found

    @cached_property
    def has_unknown(self) -> bool:
        return self.op == "unknown" or any(argument.has_unknown for argument in self.args)

    @property
    def symbols(self) -> set[str]:
        return {node.value for node in self.nodes if node.op == "symbol"} - CONSTANTS.keys()

    @property
    def positional(self) -> list[Node]:
        return [each for each in self.args if each.op != "keyword"]

    @property
    def keywords(self) -> dict[str, Node]:
        return {each.value: each.args[0] for each in self.args if each.op == "keyword"}

    def with_args(self, *args: Node) -> Node:
        return Node(self.op, args, self.value)

    def replaced(self, old: Node, new: Node) -> Node:
        """The tree with `new` in the place of `old`. What does not hold `old` is shared."""
        copies = {old: new}

        def copy(node: Node) -> Node:
            if node not in copies:
                copies[node] = node.with_args(*map(copy, node.args)) if old in node.nodes else node
            return copies[node]

        return copy(self)

    def own_nodes(self) -> Iterator[Node]:
        """The nodes that are written here, and not in a definition."""
        yield self
        for argument in self.args if self.op != "defined" else ():
            yield from argument.own_nodes()


def number(value: Any) -> Node:
    return Node("number", value=value)


def symbol(name: str) -> Node:
    return Node("symbol", value=name)


def binary(left: Node, op: str, right: Node) -> Node:
    return Node(op, (left, right))


def call(name: str, *args: Node) -> Node:
    return Node("call", args, name)


def power(base: Node, exponent: float) -> Node:
    if exponent == 0.5:
        return call("sqrt", base)
    return base if exponent == 1 else binary(base, "**", number(exponent))


def use(name: Node) -> Node:
    """A further use of a symbol or a definition."""
    return name.with_args(*name.args)


def terms(node: Node) -> list[Node]:
    """The terms of a sum, without their signs."""
    return [term for part in node.args for term in terms(part)] if node.op in SUMS else [node]
