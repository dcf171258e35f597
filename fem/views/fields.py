"""A VTU file: the undeformed structure, with each shape as a field for ParaView's Warp By Vector."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import meshio
import numpy as np

import fem
from fem.arrays import Floats
from fem.errors import ModelError
from fem.model.geometry import cross
from fem.views import shapes
from fem.views.frames import Frames
from fem.views.gallery import Gallery
from fem.views.options import FORCES, STRESSES
from fem.views.stress_colours import SurfaceStress
from fem.views.structure import Skin

if TYPE_CHECKING:
    from fem.views import Subject


def _shapes(subject: Subject) -> dict[tuple[str, str], fem.Shape]:
    """A result's shapes, by the names of their fields of displacement and rotation."""
    if isinstance(subject, fem.Model):
        return {}
    if isinstance(subject, fem.StaticResult):
        return {("displacement", "rotation"): subject}
    if isinstance(subject, fem.PathResult):
        points = {
            (f"critical_point_{point.number}", f"rotation_{point.number}"): point.state
            for point in subject.critical_points
        }
        return {("displacement", "rotation"): subject.states[-1], **points}
    return {(f"mode_{mode.number}", f"rotation_{mode.number}"): mode for mode in subject.modes}


def write_vtu(gallery: Gallery, path: Path) -> None:
    """Centre lines are line cells, and the sections' surfaces are triangles."""
    structure, subject = gallery.structure, gallery.subject
    if not structure.members:
        raise ModelError("a VTU file holds members, and the model has none")
    skins = [structure.centre_lines(np.arange(len(structure.members)))]
    skins += [skin for skin in structure.skins.values() if skin.solid]
    station = np.concatenate([skin.station for skin in skins])
    shown = _shapes(subject)
    if shown:
        start = next(iter(shown.values())).sample(structure.at)
        structure = structure.laid_on(Frames(start.points, start.axes))
    fields: dict[str, Floats] = {}

    def spread(values: Floats) -> Floats:
        return values[np.divmod(station, len(structure.at))]

    def placed(frames: Frames) -> Floats:
        return np.concatenate([skin.placed(frames)[0] for skin in skins])

    points = placed(structure.rest)

    def add(name: str, rotation: str, motion: Floats, true_size: bool = False) -> None:
        scale = 1 if true_size else shapes.fitting_scale(structure, motion) * gallery.options.scale
        six = scale * spread(motion)
        fields[name] = six[:, :3] + cross(six[:, 3:], points - spread(structure.rest.points))
        fields[rotation] = six[:, 3:]

    for (name, rotation), shape in shown.items():
        motion = shape.sample(structure.at).displacements
        add(name, rotation, motion, true_size=isinstance(shape, fem.StaticResult))
        if isinstance(shape, fem.State):
            fields[name] = placed(structure.rest.displaced(motion)) - points
    if isinstance(subject, fem.StaticResult):
        fields.update(zip(FORCES, spread(subject.sample_forces(structure.at)).T))
        if (colour := gallery.options.colour) and colour in STRESSES:
            surface = SurfaceStress(structure, subject, colour)
            fields[colour] = np.concatenate([surface.on(skin) for skin in skins])
    elif gallery.options.motion is not None:
        add("mechanism", "rotation", shapes.rigid_motion(structure, gallery.options.motion))
    elif isinstance(subject, fem.Model):
        fields.update({f"local_{name}": spread(structure.rest.axes[:, :, i]) for i, name in enumerate("xyz")})

    def kind(skin: Skin) -> str:
        return "triangle" if skin.solid else "line"

    blocks = [(kind(skin), skin.cells + start) for skin, start in zip(skins, (0, len(skins[0].station)))]
    members = [station[rows[:, 0]] // len(structure.at) for _, rows in blocks]
    mesh = meshio.Mesh(points, blocks, fields, {"member": members})
    meshio.vtu.write(str(path), mesh)
