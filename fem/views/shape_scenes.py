"""The picture of each kind of shape, with its caption: a deflection, a mode or a mechanism."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

import fem
from fem.errors import ModelError
from fem.model.geometry import norm
from fem.symbols.colours import RED
from fem.views import assurance, links, overlay, shapes, stress_colours
from fem.views.frames import Frames
from fem.views.options import STRESSES, Options
from fem.views.path_scene import true_scene
from fem.views.scene import Label, Scene
from fem.views.shapes import Motion
from fem.views.structure import DrawnStructure

if TYPE_CHECKING:
    Modes = fem.BucklingResult | fem.ModalResult

# A nonlinear deflection is drawn at its true size unless it would have to be magnified this much to be seen.
LARGE_ENOUGH = 2.0


def _sampled(structure: DrawnStructure, shape: fem.Shape) -> tuple[DrawnStructure, Motion]:
    """A shape's motion, and the structure on the centre lines that it starts from."""
    sample, nodes = shape.sample(structure.at), links.translations(structure.model, shape.displacements)
    start = structure.laid_on(Frames(sample.points, sample.axes))
    return start, Motion(sample.displacements, nodes, sample.strain_energy)


def mechanism(structure: DrawnStructure, options: Options) -> Scene:
    nodes = options.motion or {}
    motion = Motion(shapes.rigid_motion(structure, nodes), links.translations(structure.model, nodes))
    scene = shapes.shape_scene(structure, "Mechanism", motion, options, real=False)
    scene.caption = "A mechanism: nothing resists this motion"
    arms = np.repeat([1, 0.1 * structure.size], 3)
    sizes = {node: float(norm(np.asarray(six, dtype=float) * arms)) for node, six in nodes.items()}
    for node in sorted(sizes, key=sizes.__getitem__, reverse=True)[:8]:
        if sizes[node] > 1e-3 * max(sizes.values()):
            scene.labels.append(Label(np.array(structure.nodes[node]), node, RED, scene.camera[1]))
    scene.notes.append("The nodes that move or turn most are named" if scene.labels else "No node moves")
    return scene


def deflection(structure: DrawnStructure, options: Options, result: fem.StaticResult) -> Scene:
    start, motion = _sampled(structure, result)
    if stress := options.colour if options.colour in STRESSES else None:
        options = replace(options, colour=None)
    if isinstance(result, fem.State) and shapes.fitting_scale(start, motion.members) < LARGE_ENOUGH:
        scene = true_scene(structure, "deflection", [result], options)
    else:
        scene = shapes.shape_scene(start, "deflection", motion, options, real=True)
    if stress:
        scene.notes.clear()  # they speak of the colours that are replaced
        stress_colours.recolour(scene, structure, result, stress)
    scene.caption = "Deflected shape"
    return qualified(scene, result, result.error)


def mode(structure: DrawnStructure, options: Options, result: Modes, number: int) -> Scene:
    shape = result.modes[number - 1]
    start, motion = _sampled(structure, shape)
    scene = _mode(start, options, result, number, motion)
    shares = sorted(shape.shares.items(), key=lambda each: -each[1])
    kinds = ", ".join(f"{kind} {share:.0%}" for kind, share in shares if share >= 0.05)
    scene.notes.append(f"Strain energy: {kinds}" if shape.value else "A rigid-body motion")
    if len(alike := assurance.repeats(result, number)) > 1:
        scene.notes.append(f"{_listed(alike).capitalize()} share this value: any sum of them is a mode")
    return scene


def _mode(start: DrawnStructure, options: Options, result: Modes, number: int, motion: Motion) -> Scene:
    shape = result.modes[number - 1]
    scene = shapes.shape_scene(start, f"Mode {number}", motion, options, real=False)
    if isinstance(result, fem.BucklingResult):
        scene.caption = f"Mode {number}: load factor {shape.value:.6g}"
    else:
        scene.caption = f"Mode {number}: {shape.value:.6g} Hz"
    return qualified(scene, result, shape.error)


def critical_mode(structure: DrawnStructure, options: Options, result: fem.PathResult, number: int) -> Scene:
    """The modes of a path's critical points are numbered in one series along it."""
    point, shape = [(point, shape) for point in result.critical_points for shape in point.modes][number - 1]
    start, motion = _sampled(structure, shape)
    scene = shapes.shape_scene(start, f"Mode {number}", motion, options, real=False)
    kind = "limit point" if point.kind == "limit" else "bifurcation"
    scene.caption = f"Mode {number}: {kind} at load factor {point.load_factor:.6g}"
    scene.notes.append(f"The grey shape is the deformed structure at critical point {point.number}")
    return qualified(scene, result, point.error)


def cross_check(
    structure: DrawnStructure, options: Options, result: Modes, number: int, found: assurance.Match
) -> Scene:
    """The sum of the modes that lies nearest to a formula's shape, with that shape laid over it."""
    if len(found.modes) > 1 and options.colour == "energy":
        raise ModelError("a sum of repeated modes cannot be coloured by strain energy")
    starts, motions = zip(*(_sampled(structure, result.modes[each - 1]) for each in found.modes))
    members = np.tensordot(found.weights, [each.members for each in motions], 1)
    nodes = np.tensordot(found.weights, [each.nodes for each in motions], 1)
    scene = _mode(starts[0], options, result, number, Motion(members, nodes, motions[0].energy))
    scale = shapes.fitting_scale(starts[0], members, nodes) * options.scale
    overlay.add_formula(scene, starts[0], members, found.formula, scale)
    # Rounded down, so that only a perfect match reads as one.
    criterion = math.floor(found.criterion * 1e6 + 1e-3) / 1e6
    against = f", against the subspace of {_listed(found.modes)}" if len(found.modes) > 1 else ""
    scene.notes.insert(0, f"Modal assurance criterion {criterion:.6f}{against}")
    if criterion < 0.999 and found.modes[-1] == len(result.modes):
        scene.notes.append("This is the last mode found: solve for more in case its value repeats")
    return scene


def qualified(scene: Scene, result: fem.StaticResult | Modes | fem.PathResult, error: float) -> Scene:
    """Add the error estimate, rounded up to one digit, and what the solver had to say."""
    if 0 < error < math.inf:
        decade = 10.0 ** math.floor(math.log10(error))
        error = math.ceil(error / decade - 1e-9) * decade
    words = f"{error:.0e}".replace("e-0", "e-").replace("e+00", "") if math.isfinite(error) else "unknown"
    scene.caption += f"  (relative\N{NO-BREAK SPACE}error\N{NO-BREAK SPACE}{words})"
    scene.notes += [f"Warning: {warning}" for warning in result.warnings]
    return scene


def _listed(numbers: tuple[int, ...]) -> str:
    if len(numbers) > 4 and numbers[-1] - numbers[0] < len(numbers):
        return f"modes {numbers[0]} to {numbers[-1]}"
    return f"modes {', '.join(map(str, numbers))}"
