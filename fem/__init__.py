"""A 3-D beam solver for trusses, frames and arcs that refines by itself and states its error."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

from fem.errors import AccuracyWarning, FemError, MechanismError, ModelError, SolveError, UnstableError
from fem.materials import Material, Theory
from fem.model import Model
from fem.sections import Section

if TYPE_CHECKING:
    from fem.files import load, save
    from fem.results import BucklingResult, ModalResult, StaticResult
    from fem.shapes import Mode, Sample, Shape
    from fem.stability import buckle
    from fem.statics import harmonic, static
    from fem.vibration import modes
    from fem.views import modal_assurance, save_view, view

__all__ = [
    "AccuracyWarning",
    "BucklingResult",
    "FemError",
    "Material",
    "MechanismError",
    "ModalResult",
    "Mode",
    "Model",
    "ModelError",
    "Sample",
    "Section",
    "Shape",
    "SolveError",
    "StaticResult",
    "Theory",
    "UnstableError",
    "buckle",
    "harmonic",
    "load",
    "modal_assurance",
    "modes",
    "save",
    "save_view",
    "static",
    "view",
]

# These need SciPy or more, so they are imported on first use.
_HOMES = {
    "files": ("load", "save"),
    "results": ("BucklingResult", "ModalResult", "StaticResult"),
    "shapes": ("Mode", "Sample", "Shape"),
    "stability": ("buckle",),
    "statics": ("harmonic", "static"),
    "vibration": ("modes",),
    "views": ("modal_assurance", "save_view", "view"),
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
