"""Put scenes on a PyVista plotter."""

from __future__ import annotations

from typing import Any

import numpy as np
import pyvista as pv
from vtkmodules.vtkRenderingAnnotation import vtkScalarBarActor
from vtkmodules.vtkRenderingCore import vtkActor2D, vtkImageMapper, vtkProp

from fem.arrays import Floats
from fem.symbols.colours import AXIS_COLOURS, INK, ORANGE, SLATE, WHITE
from fem.views.captions import LETTER, anchored, place_labels, set_font, text_at, wrapped
from fem.views.scene import ColourBar, Film, Layer, Scene

SIZE = (1100, 760)
MARGIN = 16
# An offset of this many units spans the depth buffer.
WHOLE_DEPTH = 66_000
# The share of the width that the plot beside a path takes.
CHART = 0.42


def new_plotter(
    size: tuple[int, int],
    off_screen: bool,
    notebook: bool | None = False,
    kind: type[pv.Plotter] = pv.Plotter,
) -> pv.Plotter:
    # VTK warns of each kind of window that it tries before the one that works.
    with pv.vtk_verbosity("error"):
        plotter = kind(off_screen=off_screen, notebook=notebook, window_size=list(size), title="femcheck")
    plotter.renderer.set_background(WHITE)
    # The usual way of blending what is translucent would switch off the smoothing of edges.
    plotter.renderer.SetUseOIT(False)
    plotter.renderer.enable_parallel_projection()
    return plotter


def add_layer(plotter: pv.Plotter, layer: Layer, name: str, **colouring: Any) -> pv.Actor:
    actor: pv.Actor = plotter.add_mesh(
        layer.mesh,
        name=name,
        color=layer.colour,
        opacity=layer.opacity,
        line_width=layer.line_width,
        lighting=layer.lit,
        ambient=0.38 if layer.lit else 0,
        # Thin lines of full yellow would be lost on white.
        diffuse=0.72 if layer.lit else 1 if layer.colour else 0.88,
        show_edges=False,
        smooth_shading=False,
        show_scalar_bar=False,
        reset_camera=False,
        render=False,
        **colouring,
    )
    actor.mapper.SetResolveCoincidentTopologyToPolygonOffset()
    if layer.mesh.point_data.active_normals is not None:
        # Faces give way to the edges that are drawn on them.
        actor.mapper.SetRelativeCoincidentTopologyPolygonOffsetParameters(0.6, 0)
        actor.prop.interpolation = "phong"
        actor.prop.culling = "back" if layer.opacity < 1 else "none"
    if layer.behind:
        actor.mapper.SetRelativeCoincidentTopologyPolygonOffsetParameters(0, WHOLE_DEPTH)
        actor.mapper.SetRelativeCoincidentTopologyLineOffsetParameters(0, WHOLE_DEPTH)
    return actor


def fitting_size(scene: Scene, width: int, height: int) -> tuple[int, int]:
    """A landscape picture of at most this size, or a portrait one for a tall structure."""
    if scene.film:
        return round(1.2 * width), round(0.85 * height)
    across, up, _ = np.ptp(scene.extent(False), axis=0)
    if up > 1.5 * across:
        return round(0.62 * width), round(1.2 * height)
    return width, round(np.clip(width * up / across + 0.25 * height, 0.55 * height, height))


class Stage:
    """A plotter that shows one scene at a time. `footer` is the pixels kept free at the bottom."""

    def __init__(self, plotter: pv.Plotter, footer: int = 0) -> None:
        self.plotter, self.footer = plotter, footer
        width, height = plotter.window_size
        self.font = int(np.clip(max(width, height) / 72, 12, 40))
        self._props: dict[str, list[vtkProp]] = {}
        self._top = 0.0
        # The pixels that a path's plot takes on the right, and where its states lie, from the bottom right.
        self._right, self._places = 0, np.zeros((0, 2))
        x, y, z = AXIS_COLOURS
        corner = (0.0, footer / height, 7.5 * self.font / width, (footer + 7.5 * self.font) / height)
        plotter.renderer.add_axes(x_color=x, y_color=y, z_color=z, color=INK, viewport=corner)

    def show(self, scene: Scene, moving: bool = False, aim: bool = True) -> None:
        """With `moving`, leave room for the whole swing. Without `aim`, leave the camera as it is."""
        self.scene = scene
        self._replace("layers", [])
        bar = scene.bar
        colouring = {"scalars": "value", "cmap": bar.table()} if bar else {}
        self._props["layers"] = [
            add_layer(self.plotter, layer, layer.name, **({} if layer.colour else colouring))
            for layer in scene.layers
        ]
        self._replace("legend", self._key() + (self._colour_bar(bar) if bar else []))
        self.write()
        if scene.film:
            self._chart(scene.film)
            self.pose(1.0)
        if aim:
            self.aim(scene.extent(moving))
        self.label()

    def pose(self, amplitude: float) -> None:
        for layer in self.scene.layers:
            layer.move(amplitude)
        if film := self.scene.film:
            self.write(amplitude)
            dot = text_at("●", (1, 0), self._places[film.row(amplitude)].tolist(), self.font, ORANGE)
            dot.GetTextProperty().SetJustificationToCentered()
            self._replace("dot", [dot])
        self.plotter.renderer.ResetCameraClippingRange()

    def write(self, amplitude: float = 1.0) -> None:
        """The title, the caption and the notes."""
        scene, font = self.scene, self.font
        entries = [(scene.title, font + 4, INK, True), (scene.caption_at(amplitude), font + 2, INK, False)]
        entries += [(note, font - 1, SLATE, False) for note in scene.remarks(amplitude)[:4]]
        actors: list[vtkProp] = []
        self._top = MARGIN / 2
        for text, size, colour, bold in entries:
            room = (self.plotter.window_size[0] - 2 * MARGIN) / (1.15 if bold else 1)
            for line in wrapped(text, size, room):
                actors.append(text_at(line, (0, 1), (MARGIN, -self._top - 0.75 * size), size, colour, bold))
                self._top += 1.45 * size
        self._replace("captions", actors)

    def aim(self, extent: Floats) -> None:
        """Fill the room between the captions and the legend."""
        width, height = self.plotter.window_size
        spare = (3.5 if self.scene.labels else 1) * self.font
        top, bottom = self._top + 0.6 * spare, self.footer + 4 * self.font + 0.6 * spare
        room = np.maximum(
            [width - self._right - 2 * (MARGIN + 1.5 * spare), height - top - bottom], 0.3 * height
        )
        spans = np.ptp(extent, axis=0)
        pixel = max((spans[:2] / room).max(), 1e-3 * spans.max() / height)
        middle = (extent.mean(0) + pixel / 2 * np.array([self._right, top - bottom, 0])) @ self.scene.camera
        _, up, eye = self.scene.camera
        self.plotter.camera_position = [middle + 4 * spans.max() * eye, middle, up]
        self.plotter.camera.parallel_scale = pixel * height / 2
        self.plotter.renderer.ResetCameraClippingRange()

    def label(self) -> None:
        actors, left_out = place_labels(self.scene.labels, self.plotter, self.font - 1)
        if left_out and not self.scene.bar:
            place = (-MARGIN, self.footer + MARGIN + 1.6 * self.font * self._key_rows)
            actors.append(text_at("Labels with no room are left out", (1, 0), place, self.font - 2, SLATE))
            actors[-1].GetTextProperty().SetJustificationToRight()
        self._replace("labels", list(actors))

    def _replace(self, group: str, props: list[vtkProp]) -> None:
        for old in self._props.get(group, ()):
            self.plotter.renderer.RemoveViewProp(old)
        for new in props:
            self.plotter.renderer.AddViewProp(new)
        self._props[group] = props

    def _chart(self, film: Film) -> None:
        """The plot stands on the right, between the captions and the legend."""
        width, height = self.plotter.window_size
        bottom = self.footer + 4.5 * self.font
        room = max(height - self._top - bottom, 0.3 * height)
        self._right = round(CHART * width)
        chart = film.chart(
            (self._right - MARGIN, round(min(room, self._right))), min(self.font - 2, width / 75)
        )
        corner = np.array([-self._right, round(bottom + (room - chart.image.height) / 2)])
        self._places = corner + chart.places * chart.image.size
        image = pv.ImageData(dimensions=(*chart.image.size, 1))
        image.point_data["colour"] = np.asarray(chart.image)[::-1].reshape(-1, 3)
        mapper, actor = vtkImageMapper(), vtkActor2D()
        mapper.SetInputData(image)
        # Colours pass through unchanged.
        mapper.SetColorWindow(255)
        mapper.SetColorLevel(127.5)
        actor.SetMapper(mapper)
        actor.GetPositionCoordinate().SetReferenceCoordinate(anchored((1, 0)))
        actor.SetPosition(*corner.tolist())
        self._replace("chart", [actor])

    def _key(self) -> list[vtkProp]:
        """Entries run from the bottom right corner, above the colour bar if there is one."""
        font, actors = self.font - 1, []
        right, row = 0.0, 0
        base = self.footer + MARGIN + (3.8 * self.font if self.scene.bar else 0)
        for text, colour in reversed(self.scene.key.items()):
            length = LETTER * font * len(text) + 1.8 * font
            if right and right + length > self.plotter.window_size[0] - 7 * self.font:
                right, row = 0.0, row + 1
            right += length
            x, y = -right - MARGIN / 2, base + 1.6 * self.font * row
            actors.append(text_at("■", (1, 0), (x, y + 1), font, colour))
            actors.append(text_at(text, (1, 0), (x + 1.2 * font, y), font, INK))
        self._key_rows = row + 1
        return list(actors)

    def _colour_bar(self, bar: ColourBar) -> list[vtkProp]:
        font = self.font
        length = min(17 * font, self.plotter.window_size[0] - 10 * font)
        left, base = -MARGIN - length - 1.5 * font, self.footer + MARGIN
        title = text_at(bar.title, (1, 0), (left, base + 2.3 * font), font - 1, INK)
        actors: list[vtkProp] = [title]
        for share, text in zip((0, 0.5, 1), bar.ticks()):
            tick = text_at(text, (1, 0), (left + share * length, base - 2), font - 2, SLATE)
            tick.GetTextProperty().SetJustificationToCentered()
            actors.append(tick)
        strip = vtkScalarBarActor()
        strip.SetLookupTable(bar.table())
        strip.SetOrientationToHorizontal()
        strip.DrawTickLabelsOff()
        strip.SetBarRatio(1)
        strip.SetUseBounds(False)
        set_font(strip.GetTitleTextProperty(), 1, WHITE)
        corner, extent = strip.GetPositionCoordinate(), strip.GetPosition2Coordinate()
        corner.SetReferenceCoordinate(anchored((1, 0)))
        for coordinate, pixels in ((corner, (left, base + 0.6 * font)), (extent, (length, 0.85 * font))):
            coordinate.SetCoordinateSystemToViewport()
            coordinate.SetValue(*pixels)
        return [*actors, strip]
