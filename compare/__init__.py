"""Check a formula against the solver over a grid of parameters. See docs/checking.md."""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from compare.case.cases import Case
    from compare.case.claims import Claim
    from compare.case.extremes import max_deflection, max_force, max_moment, max_stress
    from compare.case.grids import Grid, Range
    from compare.case.limits import value_at_limit
    from compare.case.measures import (
        Measure,
        displacement,
        frequency,
        load_factor,
        member_displacement,
        mode_shape,
        reaction,
        section_force,
        stress,
    )
    from compare.case.nonlinear import critical_load
    from compare.case.solver import Solver
    from compare.case.sources import parametric_model
    from compare.report import write_report
    from compare.run.convergence import Convergence, converge
    from compare.run.running import check, check_all
    from compare.run.search import Hunt, falsify
    from compare.study.studies import load_checks, load_study
    from compare.testing import assert_holds
    from compare.verdict.comparisons import PointResult
    from compare.verdict.export import save_results
    from compare.verdict.results import CaseResult, Finding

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
    "critical_load",
    "displacement",
    "falsify",
    "frequency",
    "load_checks",
    "load_factor",
    "load_study",
    "max_deflection",
    "max_force",
    "max_moment",
    "max_stress",
    "member_displacement",
    "mode_shape",
    "parametric_model",
    "reaction",
    "save_results",
    "section_force",
    "stress",
    "value_at_limit",
    "write_report",
]
# Names are imported on first use, so that the command can print its help without loading the solver.
_HOMES = {
    "case.cases": "Case",
    "case.claims": "Claim",
    "run.convergence": "Convergence converge",
    "verdict.export": "save_results",
    "case.extremes": "max_deflection max_force max_moment max_stress",
    "case.limits": "value_at_limit",
    "case.nonlinear": "critical_load",
    "case.grids": "Grid Range",
    "report": "write_report",
    "verdict.comparisons": "PointResult",
    "verdict.results": "CaseResult Finding",
    "run.running": "check check_all",
    "run.search": "Hunt falsify",
    "case.solver": "Solver",
    "case.sources": "parametric_model",
    "study.studies": "load_checks load_study",
    "testing": "assert_holds",
}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'compare' has no attribute {name!r}")
    home = next((module for module, names in _HOMES.items() if name in names.split()), "case.measures")
    return getattr(importlib.import_module(f"compare.{home}"), name)


def __dir__() -> list[str]:
    return __all__
