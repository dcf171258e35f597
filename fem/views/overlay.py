"""A formula's mode shape, laid over the computed one."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from scipy.interpolate import make_interp_spline

from fem.arrays import Floats
from fem.symbols.colours import INK, RED
from fem.views import meshes
from fem.views.scene import Layer, Scene
from fem.views.structure import DrawnStructure


def add_formula(
    scene: Scene, structure: DrawnStructure, motion: Floats, formula: Floats, scale: float
) -> None:
    """Add both centre lines, `scale` times as large, to the picture of the computed `motion`."""
    stations = formula.shape[1]
    step = max((stations - 1) // max(24 // len(structure.members), 2), 1)
    points = make_interp_spline(structure.at, structure.rest.points, axis=1)(np.linspace(0, 1, stations))
    radius = 0.005 * structure.size

    def curve(amplitude: float) -> Floats:
        return points + amplitude * scale * formula

    def beads(amplitude: float) -> Floats:
        return np.asarray(meshes.balls(curve(amplitude)[:, ::step].reshape(-1, 3), radius).points)

    # The formula's curve runs inside the members, so they are made clear enough to see it.
    scene.layers = [
        replace(layer, opacity=0.45) if layer.name == "members" else layer
        for layer in scene.layers
        if layer.name != "edges"
    ]
    line, balls = meshes.polylines(curve(1)), meshes.balls(curve(1)[:, ::step].reshape(-1, 3), radius)
    axis = structure.centre_lines(np.arange(len(structure.members)))

    def computed(amplitude: float) -> tuple[Floats, Floats | None]:
        return axis.placed(structure.rest.moved(amplitude * scale * motion))

    scene.layers += [
        Layer("solver", axis.mesh(structure.rest.moved(scale * motion)), INK, 1, 2, False, computed),
        Layer("formula", line, RED, 1, 1.5, False, lambda a: (curve(a).reshape(-1, 3), None)),
        Layer("formula points", balls, RED, 1, 1, False, lambda a: (beads(a), None)),
    ]
    scene.key = {"solver": INK, "formula": RED}
