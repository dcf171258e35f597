"""A study's expressions in Matplotlib's mathtext."""

from __future__ import annotations

import re

from compare.case.cases import Case
from compare.study.formulas import Formula
from compare.study.tracing import trace
from fem.expressions import Expression
from fem.expressions.tree import Node

_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta kappa lambda mu nu xi pi rho sigma tau phi chi psi omega"
)
GREEK = {*_GREEK.split(), "Gamma", "Delta", "Theta", "Lambda", "Sigma", "Phi", "Psi", "Omega"}
RELATIONS = {"<": "<", "<=": r"\leq", ">": ">", ">=": r"\geq", "==": "=", "!=": r"\neq"}
# How tightly each form binds: what binds less tightly than its place needs is bracketed.
CHOICE, SUM, PRODUCT, POWER, ATOM = range(5)
#: A call of this function marks its argument as changed.
MARK = "changed"


def typeset_of(case: Case) -> str:
    """The case's own typeset formula, or else that of its expression."""
    if case.typeset:
        return case.typeset
    if isinstance(case.formula, Formula):
        return mathtext(case.formula)
    expression = trace(case)
    return _write(expression.node) if expression else ""


def equation(key: str, expression: Expression) -> str:
    """One line of a formula, by its key in a study file."""
    line, (table, _, name) = _write(expression.node), key.partition(".")
    return f"{_symbol(name)} = {line}" if table == "definitions" else f"{line} = 0" if key == "root" else line


def mathtext(formula: Formula) -> str:
    """The formula, then the root and the definitions that it rests on, one a line."""
    lines = [_write(formula.value.node)]
    used = formula.scope.uses(formula.value)
    if root := formula.root:
        used |= formula.scope.uses(root.equation)
        low, high = (_write(end.node) for end in root.bracket)
        lines.append(
            rf"{_write(root.equation.node)} = 0,\quad {low} \leq {_symbol(root.unknown)} \leq {high}"
        )
    definitions = formula.scope.definitions.items()
    lines += [f"{_symbol(name)} = {_write(value.node)}" for name, value in definitions if name in used]
    return "\n".join(lines)


def _write(node: Node, needed: int = CHOICE) -> str:
    text, binding = _form(node)
    return text if binding >= needed else rf"\left({text}\right)"


def _form(node: Node) -> tuple[str, int]:
    match node:
        case Node("symbol", value=name):
            return _symbol(name), ATOM
        case Node("number", value=str(text)):
            return _word(text), ATOM
        case Node("number", value=number):
            scientific = re.sub(r"\.?0*e", "e", f"{number:.14e}")
            digits, _, exponent = min(f"{number:.15g}", repr(number), scientific, key=len).partition("e")
            return (rf"{digits} \times 10^{{{int(exponent)}}}", PRODUCT) if exponent else (digits, ATOM)
        case Node("/", (left, right)):
            return rf"\dfrac{{{_write(left)}}}{{{_write(right)}}}", PRODUCT
        case Node("//", (left, right)):
            return rf"\left\lfloor\dfrac{{{_write(left)}}}{{{_write(right)}}}\right\rfloor ", ATOM
        case Node("**", (left, right)):
            exponent = _write(right).replace(r"\dfrac", r"\frac")
            return f"{_write(left, ATOM)}^{{{exponent}}}", POWER
        case Node("*", (left, right)):
            first, second = _write(left, PRODUCT), _write(right, PRODUCT)
            # Side by side, two numbers would read as one, and 2 and a half as a mixed fraction.
            apart = re.match(r"(\{\\color\{red\}\\underline\{)?(\d|\\dfrac)", second)
            return first + (r" \cdot " if apart else r"\,") + second, PRODUCT
        case Node("%", (left, right)):
            return rf"{_write(left, PRODUCT)}\ \mathrm{{mod}}\ {_write(right, POWER)}", CHOICE
        case Node("+" | "-" as sign, (left, right)):
            return f"{_write(left, SUM)} {sign} {_write(right, PRODUCT)}", SUM
        case Node("not", (operand,)):
            return rf"\mathrm{{not}}\ {_write(operand, SUM)}", CHOICE
        case Node("neg" | "pos" as sign, (operand,)):
            return ("-" if sign == "neg" else "+") + _write(operand, PRODUCT), SUM
        case Node("compare", (first_term, *terms), relations):
            rest = (f"{RELATIONS[relation]} {_write(term, SUM)}" for relation, term in zip(relations, terms))
            return " ".join([_write(first_term, SUM), *rest]), CHOICE
        case Node("and" | "or" as joint, joined):
            return rf"\ \mathrm{{{joint}}}\ ".join(_write(term, SUM) for term in joined), CHOICE
        case Node("if", (body, test, otherwise)):
            condition = rf"\ \ \mathrm{{if}}\ {_write(test)},\ \mathrm{{else}}\ \ "
            return f"{_write(body, SUM)}{condition}{_write(otherwise)}", CHOICE
        case Node("call", positional=[inner], value=name) if name == MARK:
            text, binding = _form(inner)
            return rf"{{\underline{{{text}}}}}", binding
        case Node("call", positional=[inner], value="sqrt"):
            return rf"\sqrt{{{_write(inner)}}}", POWER
        case Node("call", positional=[inner], value="abs"):
            return rf"\left|{_write(inner)}\right|", ATOM
    return rf"{_word(node.value)}\left({', '.join(map(_write, node.positional))}\right)", ATOM


def _symbol(name: str) -> str:
    found = re.fullmatch(r"([^\W\d_]+)_?(\d+)|([^\W_]+)_(\w+)|([A-Z])([a-z])", name)
    if found:
        stem, index = (group for group in found.groups() if group)
        return f"{{{_letter(stem)}}}_{{{_letter(index)}}}"
    return _letter(name)


def _letter(name: str) -> str:
    return f"\\{name} " if name in GREEK else name if len(name) == 1 and name.isalnum() else _word(name)


def _word(text: str) -> str:
    safe = re.sub(r"[^\w-]", " ", text).replace("_", r"\_").replace(" ", r"\ ")
    return rf"\mathrm{{{safe}}}"
