"""Which entries of `Case.symbols` belong to a case. A family of cases may share one table of them."""

from __future__ import annotations

import re

from compare.case.cases import Case
from compare.case.points import needs

# A letter, a command or an upright word such as \mathrm{fixed}, with its subscript if it has one.
_STEM = r"\\(?:mathrm|text|operatorname)\s*\{[^{}]*\}|\\[a-zA-Z]+|\\.|[^\s{}]"
_TOKEN = re.compile(rf"(?:{_STEM})(?:[\s}}]*_\s*(?:\{{(?:[^{{}}]|\{{[^{{}}]*\}})*\}}|{_STEM}))?")


def explained(case: Case, typeset: str = "") -> dict[str, str]:
    """The meanings of the symbols in the typeset formula, then of the parameters, in the table's order."""
    formula, names = typeset or case.typeset, parameter_names(case)
    symbols = {key: text for key, text in case.symbols.items() if occurs(key, formula)}
    return symbols | {key: text for key, text in case.symbols.items() if key in names}


def unexplained(case: Case) -> list[str]:
    """The parameters that vary, and that no entry names, either as its key or in backticks."""
    entries = explained(case)
    named = {*entries, *re.findall(r"`([^`]+)`", " ".join(entries.values()))}
    varying = (name for name in case.grid.names if len({point[name] for point in case.grid}) > 1)
    return [name for name in varying if name not in named]


def parameter_names(case: Case) -> set[str]:
    return {*case.grid.names, *case.grid.ties, *needs(case.model).names, *needs(case.formula).names}


def occurs(symbol: str, formula: str) -> bool:
    """Whether a symbol is part of a formula. Braces and spaces make no difference, but a subscript does."""
    return bool(symbol.strip()) and _spelt(symbol) in _spelt(formula)


def _spelt(text: str) -> str:
    tokens = (re.sub(r"\\mathrm|\\text|\\[,;! ]|[{}\s]", "", token) for token in _TOKEN.findall(text))
    return "".join(f"\0{token}\0" for token in tokens if token)
