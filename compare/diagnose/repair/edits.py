"""The small edits of a formula that need no number to be fitted: the slips that people make, undone."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from compare.diagnose.printing import numeral, text
from compare.diagnose.repair import numbers
from compare.diagnose.repair.brackets import regroupings
from compare.diagnose.trees import lines
from fem.expressions.tree import NAMED, PRODUCTS, SUMS, Node, binary, call, number, power, symbol, use

# The cost of an edit is roughly the bits that it takes to describe: the commoner the slip, the less.
COMMON, USUAL, UNUSUAL, RARE = 3.0, 4.0, 5.5, 7.0
CONDITIONS = ("compare", "and", "or", "not")
# For each relation: its mirror image, and the one that differs only where both sides are equal.
RELATIONS = {
    "<": (">", "<="),
    "<=": (">=", "<"),
    ">": ("<", ">="),
    ">=": ("<=", ">"),
    "==": ("!=",),
    "!=": ("==",),
}
SIGNS = {"+": "plus", "-": "minus"}
TRIGONOMETRIC = ("sin", "cos", "tan", "cot", "sec", "csc")
# Functions that are taken for one another.
LOOKALIKES = (
    TRIGONOMETRIC,
    ("sinh", "cosh", "tanh"),
    *((name, f"{name}h") for name in ("sin", "cos", "tan")),
    *((name, f"a{name}") for name in ("sin", "cos", "tan")),
    ("asin", "acos", "atan"),
    ("log", "log10", "exp"),
    ("ln", "log10", "exp"),
    ("min", "max"),
    ("radians", "degrees"),
    ("sqrt", "cbrt"),
    ("floor", "ceil"),
)


@dataclass(frozen=True)
class Edit:
    """`new` takes the place of `old`. `words` say what was wrong.

    scaled: if the edit brings in a number, the part of `new` that is in proportion to it.
    fitted, slip: as for that `Number`.
    """

    old: Node
    new: Node
    cost: float
    words: str
    scaled: Node | None = None
    fitted: bool = False
    slip: bool = False

    @property
    def drops_a_branch(self) -> bool:
        return self.old.op == "if" and self.new in self.old.args


@dataclass(frozen=True)
class Site:
    """A place in a formula, with the symbols and definitions that may be used there."""

    node: Node
    parent: Node | None
    names: Mapping[str, Node]
    in_condition: bool = False

    @property
    def under(self) -> str:
        return self.parent.op if self.parent else ""

    @property
    def is_exponent(self) -> bool:
        return self.parent is not None and self.under == "**" and self.node is self.parent.args[1]

    @property
    def is_term(self) -> bool:
        """Whether the node is a whole product, or a whole sum that is no factor of one."""
        partial_sum = self.node.op in SUMS and self.under in SUMS
        return self.under not in (*PRODUCTS, "neg") and not partial_sum


def sites(tree: Node, parameters: Sequence[str], named: Mapping[str, Node]) -> list[Site]:
    """Every place that can be edited. The bracket of a root is left as it is."""
    defined = {node.value: node for node in tree.nodes if node.op == "defined"}
    found: dict[tuple[Node, Node | None], Site] = {}

    def is_word(node: Node) -> bool:
        return (
            isinstance(node.value, str)
            and node.op in ("number", "symbol")
            and node.value not in ("pi", *parameters)
        )

    def visit(node: Node, parent: Node | None, names: Mapping[str, Node], tested: bool = False) -> None:
        if is_word(node) or (node, parent) in found:
            return
        tested = tested or node.op in CONDITIONS
        found[node, parent] = Site(node, parent, names, tested)
        for argument in node.args if node.op != "defined" else ():
            visit(argument, node, names, tested)

    for key, line in lines(tree).items():
        # A definition may use only those above it.
        own = key.partition(".")[2]
        above = list(named)[: list(named).index(own)] if own else named
        names = {name: symbol(name) for name in parameters}
        visit(line, None, names | {name: defined.get(name, named[name]) for name in above})
    return list(found.values())


def edits_at(site: Site) -> Iterator[Edit]:
    yield from _choices(site.node)
    if site.node.op in CONDITIONS:
        return
    for kind in (_constants, _signs, _operators, _exponents, _symbols, _functions, _factors):
        yield from kind(site)
    for old, new, rooted in regroupings(site.node, site.parent):
        yield Edit(old, new, USUAL + 0.5, f"a {'root' if rooted else 'bracket'} is missing or misplaced")


def operations(site: Site) -> Iterator[Edit]:
    """The edits of what is done at this place, whatever it is done to."""
    yield from _choices(site.node)
    for kind in () if site.node.op in CONDITIONS else (_signs, _operators, _exponents, _functions):
        yield from kind(site)


def _choices(node: Node) -> Iterator[Edit]:
    if node.op == "compare":
        for other, cost in zip(RELATIONS[node.value[0]], (COMMON, USUAL)):
            yield Edit(node, Node("compare", node.args, (other,)), cost, f"{node.value[0]} should be {other}")
    elif node.op in ("and", "or"):
        other = "or" if node.op == "and" else "and"
        yield Edit(node, Node(other, node.args), USUAL, f"'{node.op}' should be '{other}'")
    elif node.op == "if":
        first, test, second = node.args
        words = f"the branches on either side of {short(test)} have changed places"
        yield Edit(node, node.with_args(second, test, first), USUAL, words)
        if second.op == "if":
            for index in (0, 2):
                inner = list(second.args)
                other_branch, inner[index] = inner[index], first
                words = f"the branches {short(first)} and {short(other_branch)} have changed places"
                yield Edit(node, node.with_args(other_branch, test, second.with_args(*inner)), USUAL, words)
        for kept, dropped in ((first, second), (second, first)):
            yield Edit(node, kept, RARE, f"the branch {short(dropped)} should not be there")


def _constants(site: Site) -> Iterator[Edit]:
    node = site.node
    if node.op == "number" and node.value > 0:
        meant = numbers.mistaken_for(float(node.value))
    elif node.op == "symbol" and node.value == "pi":
        meant = [numbers.fraction(n) for n in (2, 3, 4)]
    else:
        return
    for each in meant:
        if not (site.is_exponent and each.value > 8):
            yield changed_number(site, each, 1)


def changed_number(site: Site, meant: numbers.Number, sign: float) -> Edit:
    new = meant.times() if sign > 0 else Node("neg", (meant.times(),))
    old = numeral(site.node.value) if site.node.op == "number" else "pi"
    words = f"the {'exponent' if site.is_exponent else 'number'} {old} should be {text(new)}"
    # A long number is likelier to be wrong where a simple one will do, and a short one where none will.
    length = min(numbers.decimal(site.node.value).cost / 4, COMMON) if site.node.op == "number" else 1.0
    # The least cost is above that of dropping a factor, which is plainer than making it 1.
    cost = USUAL + max(meant.cost + (length if meant.fitted else -length), 0.5) + (0 if sign > 0 else COMMON)
    return Edit(site.node, new, cost, words, None if site.is_exponent else new, meant.fitted, meant.slip)


def _signs(site: Site) -> Iterator[Edit]:
    node = site.node
    if node.op in SUMS:
        other = "-" if node.op == "+" else "+"
        yield Edit(node, Node(other, node.args), COMMON, f"a {SIGNS[node.op]} sign should be {SIGNS[other]}")
        if node.op == "-":
            yield Edit(node, Node("-", node.args[::-1]), USUAL, "a difference is the wrong way round")
    if node.op == "neg":
        yield Edit(node, node.args[0], COMMON, "a minus sign should not be there")
    elif site.is_term and not (site.parent and site.under in SUMS and node is site.parent.args[1]):
        yield Edit(node, Node("neg", (node,)), COMMON + 0.5, "a minus sign is missing")


def _operators(site: Site) -> Iterator[Edit]:
    node = site.node
    if node.op in PRODUCTS:
        left, right = node.args
        other = "/" if node.op == "*" else "*"
        yield Edit(node, Node(other, node.args), USUAL, f"a {node.op} should be {other}")
        yield Edit(node, left, USUAL, f"the factor {short(right)} should not be there")
        if left.op not in PRODUCTS:
            rest = right if node.op == "*" else binary(number(1), "/", right)
            yield Edit(node, rest, USUAL, f"the factor {short(left)} should not be there")
    if node.op == "/":
        yield Edit(node, Node("/", node.args[::-1]), USUAL, "a fraction is upside down")
    if node.op in SUMS:
        left, right = node.args
        yield Edit(node, left, UNUSUAL, f"the term {short(right)} should not be there")
        if left.op not in SUMS:
            rest = right if node.op == "+" else Node("neg", (right,))
            yield Edit(node, rest, UNUSUAL, f"the term {short(left)} should not be there")
    if node.op == "**":
        yield Edit(node, Node("*", node.args), UNUSUAL, "a ** should be *")


def _exponents(site: Site) -> Iterator[Edit]:
    node = site.node
    if node.op == "**":
        yield Edit(node, node.args[0], USUAL, f"the exponent {short(node.args[1])} should not be there")
    elif not site.is_exponent and site.under != "**":
        if node.op in SUMS and site.under in SUMS:
            return
        if not (node.op == "number" and node.value**0.5 % 1 == 0):  # nobody means sqrt(4)
            yield Edit(node, call("sqrt", node), USUAL, f"the root of {short(node)} is missing")
        for exponent in (2, 3, 4) if node.op != "number" else ():
            words = f"{short(node)} should have the exponent {exponent}"
            yield Edit(node, power(node, exponent), USUAL + exponent / 4, words)


def _symbols(site: Site) -> Iterator[Edit]:
    node = site.node
    if node.op in NAMED or (node.op == "number" and not site.is_exponent):
        cost = USUAL if node.op in NAMED else RARE
        for name, other in {**site.names, "pi": symbol("pi")}.items():
            if name != node.value:
                yield Edit(node, use(other), cost, f"{short(node)} should be {name}")
    if node.op in NAMED and node.value != "pi":
        yield Edit(
            node, call("radians", node), COMMON + 0.5, f"{node.value} is in degrees, and needs radians"
        )


def _functions(site: Site) -> Iterator[Edit]:
    node = site.node
    if node.op != "call":
        return
    for other in dict.fromkeys(name for group in LOOKALIKES if node.value in group for name in group):
        if other != node.value and (len(node.args) == 1 or other in ("min", "max")):
            yield Edit(node, call(other, *node.args), USUAL, f"{node.value} should be {other}")
    if len(node.args) == 1:
        yield Edit(node, node.args[0], USUAL, f"{node.value} should not be there")
    if node.value in TRIGONOMETRIC:
        for unit in ("radians", "degrees"):
            words = f"the argument of {node.value} needs {unit}()"
            yield Edit(node, node.with_args(call(unit, *node.args)), USUAL, words)


def _factors(site: Site) -> Iterator[Edit]:
    """A factor that has been left out."""
    node = site.node
    if not site.is_term or site.is_exponent:
        return
    if node.op != "number":
        yield from (added_factor(node, factor, 1) for factor in numbers.COMMON_FACTORS)
    for name, other in site.names.items():
        for exponent, op in itertools.product((1, 2), PRODUCTS):
            factor = power(use(other), exponent)
            words = f"the {'factor' if op == '*' else 'divisor'} {name if exponent == 1 else text(factor)}"
            yield Edit(node, binary(node, op, factor), UNUSUAL + 2 * (exponent - 1), f"{words} is missing")


def added_factor(node: Node, factor: numbers.Number, sign: float) -> Edit:
    new = factor.times(node.args[:1], node.args[1:]) if node.op == "/" else factor.times([node])
    words = f"a factor of {'' if sign > 0 else '-'}{text(factor.times())} is missing"
    # Few leave out a factor of 0.73, or any from a product that has a number: that is likelier to be wrong.
    cost = USUAL + factor.cost + (0 if sign > 0 else COMMON)
    cost += (COMMON + 0.5 if factor.fitted else 0) + (1 if has_coefficient(node) else 0)
    return Edit(node, new if sign > 0 else Node("neg", (new,)), cost, words, new, factor.fitted)


def has_coefficient(node: Node) -> bool:
    return any(map(has_coefficient, node.args)) if node.op in PRODUCTS else node.op == "number"


def short(node: Node) -> str:
    words = text(node)
    return words if len(words) <= 40 else f"{words[:37]}..."
