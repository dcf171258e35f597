"""Small pieces of the diagnosis's sentences."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from compare.verdict.results import CaseResult, Finding


def repair_first(result: CaseResult) -> list[Finding]:
    """The diagnosis as it is shown: each changed formula, and then all else as one paragraph."""
    changes = [finding for finding in result.findings if finding.lines]
    rest = " ".join(finding.text for finding in result.findings if not finding.lines)
    return (
        [*changes, Finding("note", f"Without the change: {rest}" if changes else rest)] if rest else changes
    )


def listed(words: Sequence[str]) -> str:
    """Such as "a, b and c"."""
    return f"{', '.join(words[:-1])} and {words[-1]}" if len(words) > 1 else "".join(words)


def product(exponents: Mapping[str, float]) -> str:
    """Such as "E*Iw/(G*J*L**2)"."""

    def factors(sign: int) -> list[str]:
        powers = ((name, sign * exponent) for name, exponent in exponents.items())
        return [name if power == 1 else f"{name}**{power:g}" for name, power in powers if power > 0]

    above, below = "*".join(factors(1)) or "1", "*".join(factors(-1))
    return f"{above}/({below})" if len(factors(-1)) > 1 else f"{above}/{below}" if below else above
