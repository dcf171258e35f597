"""How cases are filed: their subjects, and the fields that a whole family shares."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from compare.case.cases import Case
from compare.catalogue._observed import OBSERVED

# Publications.
ATAKA = "Ataka (1938)"
BLEICH = "Bleich, chapter 8"
EXERCISES = "The column exercises"
CLASSICAL = "Classical results"

# Subjects.
BRACING = "Bracing"
BUILT_UP = "Built-up and lattice columns"
COLUMN_CURVES = "Column curves and first yield"
CURVED = "Curved beams, rings and arches"
EFFECTIVE_LENGTHS = "Effective lengths"
FLEXURAL = "Flexural buckling of columns"
FRAME_STABILITY = "Stability of frames"
FRAME_STATICS = "Statics of frames and girders"
LATERAL = "Lateral-torsional buckling"
SECOND_ORDER = "Second-order moments and deflections"
STRESSES = "Stresses in sections"
TORSION = "Torsion and torsional buckling"
VIBRATION = "Vibration"


def filed(
    cases: Iterable[Case],
    *,
    publication: str,
    subject: str,
    symbols: Mapping[str, str],
    citations_checked: bool = False,
) -> list[Case]:
    """The cases with their family's fields. A case's own subject and symbols take precedence.

    Every source filed here means linear theory: linear buckling, and classical second-order statics.
    `citations_checked` says that the family follows a copy of its source. Otherwise a case is unconfirmed
    unless it names the public source that confirms it.
    """

    def complete(case: Case) -> Case:
        fields: dict[str, Any] = {
            "publication": case.publication or publication,
            "subject": case.subject or subject,
            "symbols": {**symbols, **case.symbols},
            "observed": OBSERVED.get(case.name),
            "linear_theory": True,
        }
        if not citations_checked:
            fields["confirmed"] = bool(case.confirmed_by)
        return replace(case, **fields)

    return [complete(case) for case in cases]
