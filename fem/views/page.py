"""A web page that holds all it needs: vtk.js, PyVista's scene, and the captions that its export drops."""

from __future__ import annotations

import base64
import html
import io
import json
import re
import zipfile
from importlib import resources
from pathlib import Path
from typing import Any

import numpy as np
import pyvista as pv
from trame_vtk.modules.vtk import serializers
from trame_vtk.tools.vtksz2html import HTML_VIEWER_PATH

from fem.arrays import Floats
from fem.symbols.colours import AXIS_COLOURS
from fem.views.gallery import Gallery
from fem.views.scene import Layer, Scene
from fem.views.stage import SIZE, add_layer, new_plotter

MOST_LABELS = 5000
# A path's plot, at twice the size at which it is shown, so that it stays sharp.
CHART_PIXELS, CHART_FONT = (920, 800), 26
# An error of this share of the structure's size is less than a pixel. Normals and colours may be 1% out.
UNSEEN, SHADING = 3e-4, 0.03


def write_html(gallery: Gallery, path: Path) -> None:
    path.write_text(page(gallery), encoding="utf-8", errors="backslashreplace")


def page(gallery: Gallery) -> str:
    plotter = new_plotter(SIZE, off_screen=True)
    try:
        scenes = [_staged(gallery.scene(index), gallery, plotter) for index in range(len(gallery.names))]
        archive = _archive(plotter)
    finally:
        plotter.close()
    data = {"scenes": scenes, "first": gallery.chosen or 0, "axes": AXIS_COLOURS, "archive": archive}
    # The viewer would fetch its makers' icons from the web.
    viewer = re.sub(r"https://[\w./-]+/icon/favicon", "data:,", HTML_VIEWER_PATH.read_text(encoding="utf-8"))
    assets = resources.files("fem.views")
    parts = {
        "viewer": viewer[viewer.index("<script") : viewer.rindex("</body>")],
        "script": assets.joinpath("page.js").read_text(encoding="utf-8"),
        # No "<" is left that could close the script element.
        "data": json.dumps(data).replace("<", "\\u003c"),
        "title": html.escape(gallery.model.title or "femcheck"),
        "captions": "".join(f"<p>{html.escape(scene['caption'])}</p>" for scene in scenes),
    }
    pieces = assets.joinpath("page.html").read_text(encoding="utf-8").split("@@")
    pieces[1::2] = [parts[name] for name in pieces[1::2]]
    return "".join(pieces)


def _staged(scene: Scene, gallery: Gallery, plotter: pv.Plotter) -> dict[str, Any]:
    """Add a scene's actors to the plotter, and describe the rest of it for the page's script.

    The browser works in single precision, so the structure is centred and scaled to a size of one.
    """
    centre, size = gallery.structure.centre, gallery.structure.size
    extent = (scene.extent(True) - scene.camera @ centre) / size
    layers = []
    for layer in scene.layers:
        layers.append(_terms(layer, scene, centre, size) if scene.film else _swing(layer, size))
        mesh, colouring = layer.mesh, dict[str, Any]()
        mesh.points = ((mesh.points - centre) / size).astype(np.float32)
        if scene.bar and not layer.colour:
            shares = (mesh.point_data.pop("value") - scene.bar.low) / (scene.bar.high - scene.bar.low)
            mesh["colour"] = scene.bar.table().values[np.clip(256 * shares, 0, 255).astype(int), :3]
            colouring = {"scalars": "colour", "rgb": True}
        add_layer(plotter, layer, f"{scene.name}: {layer.name}", **colouring)
    bar = scene.bar and {
        "title": scene.bar.title,
        "ticks": scene.bar.ticks(),
        "colours": [pv.Color(row).hex_rgb for row in scene.bar.table().values[::17].tolist()],
    }
    labels = [
        [
            ((each.point - centre) / size).round(6).tolist(),
            each.text,
            each.colour,
            each.away.tolist(),
            each.minor,
        ]
        for each in scene.labels[:MOST_LABELS]
    ]
    shown = ("name", "caption", "notes", "key", "swings", "magnification")
    view = {"camera": scene.camera.tolist(), "extent": extent.tolist()}
    parts = {"layers": layers, "bar": bar, "labels": labels, "film": _film(scene)}
    return {key: getattr(scene, key) for key in shown} | view | parts


def _film(scene: Scene) -> dict[str, Any] | None:
    if not (scene.film and scene.bar):
        return None
    chart, png = scene.film.chart(CHART_PIXELS, CHART_FONT), io.BytesIO()
    chart.image.save(png, "PNG")
    return {
        "captions": scene.film.captions,
        "milliseconds": scene.film.milliseconds(),
        "chart": f"data:image/png;base64,{base64.b64encode(png.getvalue()).decode()}",
        "places": chart.places.round(4).tolist(),
        "colours": scene.bar.table().values[:, :3].tolist(),
    }


def _terms(layer: Layer, scene: Scene, centre: Floats, size: float) -> dict[str, Any] | None:
    """A layer's states along a path, as sums of a few terms: their principal components.

    Each point has three coordinates, a normal and its share of the colour bar.
    """
    if not (layer.pose and scene.film and scene.bar):
        return None
    states = np.zeros((len(scene.film.captions), layer.mesh.n_points, 7), np.float32)
    for state, amplitude in zip(states, scene.film.amplitudes):
        points, normals = layer.pose(amplitude)
        state[:, :3] = (points - centre) / size
        if normals is not None:
            state[:, 3:6] = SHADING * normals
        if layer.shade:
            state[:, 6] = SHADING * layer.shade(amplitude) / scene.bar.high
    rest = states.reshape(len(states), -1)
    weights, terms = [], []
    for weight in np.linalg.eigh(rest.astype(float) @ rest.T)[1].T[::-1]:
        weights.append(weight.tolist())
        terms.append(_packed(term := weight @ rest))
        rest -= np.outer(weight, term)
        if np.abs(rest).max() < UNSEEN:
            break
    return {"weights": weights, "terms": terms, "shading": SHADING}


def _swing(layer: Layer, size: float) -> dict[str, Any] | None:
    """The linear and quadratic terms that move a layer's points through the amplitudes -1, 0 and 1."""
    if not layer.pose:
        return None
    back, rest, ahead = (layer.pose(amplitude)[0] / size for amplitude in (-1.0, 0.0, 1.0))
    return {"terms": [_packed(term) for term in ((ahead - back) / 2, (ahead + back) / 2 - rest)]}


def _packed(values: Floats) -> str:
    """Two bytes a number, after the four of their scale."""
    step = np.abs(values).max() / 32767 or 1.0
    return base64.b64encode(
        np.array(step, "<f4").tobytes() + (values / step).round().astype("<i2").tobytes()
    ).decode()


def _archive(plotter: pv.Plotter) -> str:
    """The scene as vtk.js reads it. PyVista's own export would start a web server to make the same."""
    serializers.initialize_serializers()
    context = serializers.SynchronizationContext()
    window = plotter.render_window
    scene = serializers.serialize(None, window, serializers.reference_id(window), context, 1)
    arrays = {
        entry["hash"]: {**entry, "content": context.get_cached_data_array(entry["hash"])}
        for entry in serializers.extract_array_hash(scene)
    }
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("index.json", json.dumps({"hashes": arrays, "scene": scene}))
    return base64.b64encode(buffer.getvalue()).decode()
