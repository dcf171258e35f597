"""A case's formula as one tree: with its definitions, and the equation that gives its root."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from compare.case.cases import Case
from compare.case.symbolic import ExpressionFormula
from compare.study.formulas import SWITCHES, Formula
from compare.study.tracers import Line
from compare.study.tracing import Trace, followed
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
    """A formula's tree, and what its names stand for: the unknown, then the definitions in their order.

    Of a Python function, the definitions are its variables, and `source` says where each node was computed.
    `repeats` are the groups of nodes that one step of its code computes.
    """

    tree: Node
    named: Mapping[str, Node]
    trace: Trace | None = None
    source: Mapping[Node, Line] = field(default_factory=dict)
    repeats: Sequence[Sequence[Node]] = ()


def written(case: Case, most_points: int) -> Written | None:
    """The case's formula as it is written; None for a table. Python may be `Untraceable`.

    most_points: at how many of the grid's points a Python function is followed.
    """
    formula = case.formula
    if isinstance(formula, ExpressionFormula):
        return Written(resolved(formula.expression.node, {}), {})
    if not isinstance(formula, Formula):
        return _with_variables(followed(case, most_points))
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


def _with_variables(trace: Trace) -> Written:
    copies: dict[Node, Node] = {}
    source: dict[Node, Line] = {}

    def copy(node: Node) -> Node:
        if node not in copies:
            copies[node] = own = node.with_args(*map(used, node.args))
            if line := trace.lines.get(node):
                source.update({**{part: line for part in own.args if part not in source}, own: line})
        return copies[node]

    def used(node: Node) -> Node:
        name = trace.variables.get(node)
        return Node("defined", (copy(node),), name) if name else copy(node)

    # A variable comes after those that it is made of.
    variables = sorted(trace.variables, key=lambda node: len(node.nodes))
    tree, named = copy(trace.node), {trace.variables[node]: used(node) for node in variables}
    repeats = [[copies[node] for node in group if node in copies] for group in trace.repeats]
    return Written(tree, named, trace, source, repeats)


def lines(tree: Node) -> dict[str, Node]:
    """The expressions that make up a formula, by their keys in a study file."""
    keys = {"value": tree.args[0], "root": tree.args[1]} if tree.op == "solve" else {"formula": tree}
    return keys | {f"definitions.{node.value}": node.args[0] for node in tree.nodes if node.op == "defined"}
