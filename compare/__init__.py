"""Check a formula against the solver over a grid of parameters. See docs/checking.md."""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from compare.cases import Case
    from compare.claims import Claim
    from compare.convergence import Convergence, converge
    from compare.export import save_results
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
    from compare.report import write_report
    from compare.results import CaseResult, Finding, PointResult
    from compare.running import check, check_all
    from compare.search import Hunt, falsify
    from compare.solver import Solver
    from compare.sources import parametric_model
    from compare.studies import load_study
    from compare.testing import assert_holds

__all__ = [
    "Case",
    "CaseResult",
    "Claim",
    "Convergence",
    "Finding",
    "Grid",
    "Hunt",
    "Measure",
    "PointResult",
    "Range",
    "Solver",
    "assert_holds",
    "check",
    "check_all",
    "converge",
    "displacement",
    "falsify",
    "frequency",
    "load_factor",
    "load_study",
    "member_displacement",
    "mode_shape",
    "parametric_model",
    "reaction",
    "save_results",
    "section_force",
    "write_report",
]
# Names are imported on first use, so that the command can print its help without loading the solver.
_HOMES = {
    "cases": "Case",
    "claims": "Claim",
    "convergence": "Convergence converge",
    "export": "save_results",
    "grids": "Grid Range",
    "report": "write_report",
    "results": "CaseResult Finding PointResult",
    "running": "check check_all",
    "search": "Hunt falsify",
    "solver": "Solver",
    "sources": "parametric_model",
    "studies": "load_study",
    "testing": "assert_holds",
}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'compare' has no attribute {name!r}")
    home = next((module for module, names in _HOMES.items() if name in names.split()), "measures")
    return getattr(importlib.import_module(f"compare.{home}"), name)


def __dir__() -> list[str]:
    return __all__
