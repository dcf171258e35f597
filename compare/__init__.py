"""Check a formula against the solver over a grid of parameters. See docs/checking.md."""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from compare.cases import Case
    from compare.claims import Claim
    from compare.grids import Grid, Range
    from compare.measures import (
        Measure,
        displacement,
        frequency,
        load_factor,
        member_displacement,
        mode_shape,
        reaction,
        section_force,
    )
    from compare.results import CaseResult, PointResult
    from compare.running import check, check_all
    from compare.solver import Solver

__all__ = [
    "Case",
    "CaseResult",
    "Claim",
    "Grid",
    "Measure",
    "PointResult",
    "Range",
    "Solver",
    "check",
    "check_all",
    "displacement",
    "frequency",
    "load_factor",
    "member_displacement",
    "mode_shape",
    "reaction",
    "section_force",
]
# Searched in this order on first use, so that the command can print its help without the solver.
_MODULES = ("claims", "grids", "solver", "measures", "cases", "results", "running")


def __getattr__(name: str) -> Any:
    if name in __all__:
        for module in _MODULES:
            if name in (found := vars(importlib.import_module(f"compare.{module}"))):
                globals()[name] = found[name]
                return found[name]
    raise AttributeError(f"module 'compare' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
