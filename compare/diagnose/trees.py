"""A case's formula as one tree: with its definitions, and the equation that gives its root."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from compare.case.cases import Case
from compare.study.formulas import SWITCHES, Formula
from compare.study.tracing import trace
from fem.expressions.tree import Node, binary, number, symbol, use


def resolved(node: Node, named: Mapping[str, Node]) -> Node:
    """A copy in which names stand for what `named` holds, and a condition joins only two things."""
    match node:
        case Node("symbol", value=name):
            return use(named[name]) if name in named else symbol("pi" if name == "π" else name)
        case Node("pos", (operand,)):
            return resolved(operand, named)
        case Node("compare", sides, relations) if len(sides) > 2:
            first = Node("compare", sides[:2], relations[:1])
            node = binary(first, "and", Node("compare", sides[1:], relations[1:]))
        case Node("and" | "or" as joint, (left, *rest)) if len(rest) > 1:
            node = binary(left, joint, Node(joint, tuple(rest)))
    return node.with_args(*(resolved(each, named) for each in node.positional))


@dataclass(frozen=True)
class Written:
    """A formula's tree, and what its names stand for: the unknown, then the definitions in their order."""

    tree: Node
    named: Mapping[str, Node]


def written(case: Case) -> Written | None:
    """The case's formula as it is written; None for a table, or Python that cannot be traced."""
    formula = case.formula
    if not isinstance(formula, Formula):
        expression = trace(case)
        return Written(resolved(expression.node, {}), {}) if expression else None
    if formula.published:
        return None
    named = {name: number(value) for name, value in SWITCHES.items()}
    if formula.root:
        named[formula.root.unknown] = Node("unknown", value=formula.root.unknown)
    for name, definition in formula.scope.definitions.items():
        named[name] = Node("defined", (resolved(definition.node, named),), name)
    tree = resolved(formula.value.node, named)
    if formula.root:
        parts = (resolved(part.node, named) for part in (formula.root.equation, *formula.root.bracket))
        tree = Node("solve", (tree, *parts), formula.root.unknown)
    return Written(tree, {name: node for name, node in named.items() if name not in SWITCHES})


def lines(tree: Node) -> dict[str, Node]:
    """The expressions that make up a formula, by their keys in a study file."""
    keys = {"value": tree.args[0], "root": tree.args[1]} if tree.op == "solve" else {"formula": tree}
    return keys | {f"definitions.{node.value}": node.args[0] for node in tree.nodes if node.op == "defined"}
