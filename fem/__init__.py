"""A 3-D beam solver for trusses, frames and arcs that refines by itself and states its error."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

from fem.errors import AccuracyWarning, FemError, MechanismError, ModelError, SolveError, UnstableError
from fem.model.materials import Material, Theory
from fem.model.model import Model
from fem.sections import Section

if TYPE_CHECKING:
    from fem.analysis.buckling import buckle
    from fem.analysis.global_matrices import Matrices, assemble
    from fem.analysis.paths import path
    from fem.analysis.statics import harmonic, static
    from fem.analysis.vibration import modes
    from fem.continuation.results import CriticalPoint, PathResult
    from fem.files import load, save
    from fem.model.imperfections import Imperfection
    from fem.results.deformed_shape import Mode, Sample, Shape
    from fem.results.results import BucklingResult, ModalResult, StaticResult
    from fem.results.states import State
    from fem.views import modal_assurance, plot_path, save_view, view

__all__ = [
    "AccuracyWarning",
    "BucklingResult",
    "CriticalPoint",
    "FemError",
    "Imperfection",
    "Material",
    "Matrices",
    "MechanismError",
    "ModalResult",
    "Mode",
    "Model",
    "ModelError",
    "PathResult",
    "Sample",
    "Section",
    "Shape",
    "SolveError",
    "State",
    "StaticResult",
    "Theory",
    "UnstableError",
    "assemble",
    "buckle",
    "harmonic",
    "load",
    "modal_assurance",
    "modes",
    "path",
    "plot_path",
    "save",
    "save_view",
    "static",
    "view",
]

# These need SciPy or more, so they are imported on first use.
_HOMES = {
    "analysis.global_matrices": ("Matrices", "assemble"),
    "files": ("load", "save"),
    "results.results": ("BucklingResult", "ModalResult", "StaticResult"),
    "results.deformed_shape": ("Mode", "Sample", "Shape"),
    "analysis.buckling": ("buckle",),
    "analysis.paths": ("path",),
    "model.imperfections": ("Imperfection",),
    "continuation.results": ("CriticalPoint", "PathResult"),
    "results.states": ("State",),
    "analysis.statics": ("harmonic", "static"),
    "analysis.vibration": ("modes",),
    "views": ("modal_assurance", "plot_path", "save_view", "view"),
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        for module, names in _HOMES.items():
            if name in names:
                globals()[name] = value = getattr(import_module(f"fem.{module}"), name)
                return value
        raise AttributeError(f"module 'fem' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
