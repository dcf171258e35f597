"""A deflected shape, coloured by the stress on the surface of its members."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

import fem
from fem.arrays import Floats, Ints
from fem.errors import ModelError
from fem.results.stresses import BENDING, NEAR_CORNER, MemberStresses
from fem.sections import outline
from fem.symbols.colours import BLUE, RED
from fem.views.meshes import cells
from fem.views.options import STRESSES
from fem.views.profiles import SIDES, divided
from fem.views.scene import ColourBar, Scene
from fem.views.structure import DrawnStructure, Skin

TITLES = {"von-mises": "Von Mises stress", "normal": "Normal stress", "shear": "Shear stress"}
UNKNOWN, UNSTRESSED = "#8d939b", "#d5d8dc"


class SurfaceStress:
    """One of STRESSES. It is NaN where it is not known, and `notes` says why."""

    def __init__(self, structure: DrawnStructure, result: fem.StaticResult, colour: str) -> None:
        self.structure, self.result, self.kind = structure, result, STRESSES[colour]
        self.notes: dict[str, str] = {}
        self.error = 0.0

    def on(self, skin: Skin) -> Floats:
        """At each point of a solid. A line has the greatest round its section's outline."""
        members, stations = np.divmod(skin.station, len(self.structure.at))
        order, values = np.argsort(members, kind="stable"), np.full(len(members), np.nan)
        for own in np.split(order, np.flatnonzero(np.diff(members[order])) + 1):
            name = self.structure.members[members[own[0]]].name
            try:
                values[own] = self._along(name, stations[own], skin.offset[own] if skin.solid else None)
            except ModelError as error:
                self.notes.setdefault(
                    "unknown", f"No stress is shown in member {name}, or others like it: {error}"
                )
        return values

    def _along(self, name: str, stations: Ints, offsets: Floats | None) -> Floats:
        stresses = MemberStresses(self.result, name, self.kind)
        start, end = stresses.ends
        # A pointed end has the stress of the station beside it.
        at = self.structure.at[np.r_[int(not start.A), 1 : len(self.structure.at) - 1, -1 if end.A else -2]]
        forces = stresses.forces(at)
        if not (start.shape and start.shape == end.shape) and stresses.acts(forces, BENDING):
            raise ModelError("it bends, and the outline of its section is not known")
        if offsets is None:
            first, last = (divided([outline(each, SIDES)[0]])[0] @ [1, 1j] for each in stresses.ends)
            last = last if len(last) == len(first) else first
            points = first + at[stations, None] * (last - first)
        else:
            points = offsets[:, 1:2] + 1j * offsets[:, 2:]
        rows = np.repeat(stations, points.shape[1])
        found = stresses.unchecked(at[rows], forces[rows], points.ravel().astype(complex))
        values, errors = (each.reshape(points.shape) for each in found)
        if stresses.field and stresses.is_unbounded(forces):
            gaps = np.abs(points[..., None] - stresses.field.notches).min(-1) / stresses.field.wall
            for station in np.unique(stations):
                here = stations == station
                values[here] = np.minimum(values[here], values[here][gaps[here] >= NEAR_CORNER].max())
            errors = errors[gaps >= NEAR_CORNER]
            self.notes["corners"] = "The stress is unbounded at sharp inner corners; their peaks are cut off"
        self.error = max(self.error, float(errors.max()))
        for note in stresses.notes:
            self.notes.setdefault(note.replace(name, ""), note)
        return np.asarray(values[np.arange(len(values)), np.abs(values).argmax(1)])


def recolour(scene: Scene, structure: DrawnStructure, result: fem.StaticResult, colour: str) -> None:
    """Put stresses on the members' layers. What has none is grey, and so are the faces at their ends."""
    surface, shown = SurfaceStress(structure, result, colour), []
    for index, layer in list(enumerate(scene.layers)):
        if layer.name not in ("members", "lines"):
            continue
        skin = structure.skins[layer.name]
        values = surface.on(skin)
        known = ~np.isnan(values[skin.cells]).any(1) & (np.ptp(skin.station[skin.cells], axis=1) > 0)
        shown.append(values[skin.cells[known]].ravel())
        parts = []
        for chosen, name, paint in ((known, layer.name, None), (~known, f"grey {layer.name}", UNKNOWN)):
            if chosen.any():
                mesh = layer.mesh.copy()
                setattr(mesh, "faces" if skin.solid else "lines", cells(skin.cells[chosen]))
                mesh.point_data["value"] = np.nan_to_num(values)
                parts.append(replace(layer, name=name, mesh=mesh, colour=paint, shade=None))
        scene.layers[index] = parts[0]
        scene.layers += parts[1:]
    if not any(map(len, shown)):
        raise ModelError(surface.notes.get("unknown", "the model has no members to colour by stress"))
    peak, title = float(np.abs(np.concatenate(shown)).max()), TITLES[surface.kind]
    scene.bar = ColourBar(title, 0.0, peak or 1.0)
    if surface.kind == "normal":
        scene.bar = ColourBar(title, -(peak or 1.0), peak or 1.0, (RED, UNSTRESSED, BLUE))
    if peak:
        scene.notes.append(f"The error of the stresses is up to {surface.error / peak:.1e} of the greatest")
    scene.notes += surface.notes.values()
