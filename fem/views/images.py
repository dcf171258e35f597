"""Still pictures, sheets of them, and animations."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw

from fem.arrays import Floats
from fem.errors import ModelError
from fem.symbols.colours import RULE
from fem.views.camera import upward
from fem.views.gallery import Gallery
from fem.views.opengl import require_opengl
from fem.views.options import FEWEST_PIXELS
from fem.views.scene import FRAME
from fem.views.stage import SIZE, Stage, fitting_size, new_plotter

PANEL = (640, 480)
MOST_PANELS = 36
FRAMES = 24


@contextmanager
def _stage(size: tuple[int, int]) -> Iterator[Stage]:
    require_opengl()
    plotter = new_plotter(size, off_screen=True)
    try:
        yield Stage(plotter)
    finally:
        plotter.close()


def _photograph(stage: Stage) -> Image.Image:
    stage.plotter.render()
    return Image.fromarray(np.asarray(stage.plotter.screenshot()))


def write_png(gallery: Gallery, path: Path) -> None:
    """The chosen scene or, if none is chosen, a sheet of them all."""
    first, size = gallery.scene(), gallery.options.size
    count = len(gallery.names) if gallery.chosen is None else 1
    if count > MOST_PANELS:
        raise ModelError(f"a sheet holds at most {MOST_PANELS} modes, not {count}; choose one mode")
    width, height = fitting_size(first, *(PANEL if count > 1 else SIZE))
    shape = size[0] / size[1] if size else 1.4

    def waste(columns: int) -> float:
        rows = math.ceil(count / columns)
        return abs(math.log(columns * width / (rows * height) / shape)) + 2 * (columns * rows / count - 1)

    columns = min(range(1, count + 1), key=waste)
    rows = math.ceil(count / columns)
    if size:
        width, height = size[0] // columns, size[1] // rows
        if min(width, height) < 0.8 * FEWEST_PIXELS:
            raise ModelError(f"{size[0]} by {size[1]} pixels is too small for a sheet of {count}")
    sheet = Image.new("RGB", size or (columns * width, rows * height), "white")
    with _stage((width, height)) as stage:
        for index in range(count):
            scene = gallery.scene(index) if index else first
            scene.title = "" if index else scene.title
            stage.show(scene)
            sheet.paste(_photograph(stage), (index % columns * width, index // columns * height))
    pen = ImageDraw.Draw(sheet)
    for column in range(1, columns):
        pen.line([column * width, 8, column * width, sheet.height - 9], RULE)
    for row in range(1, rows):
        pen.line([8, row * height, sheet.width - 9, row * height], RULE)
    sheet.save(path, "PNG")


def write_gif(gallery: Gallery, path: Path) -> None:
    """A path from end to end, or one cycle of a shape's motion. What does not move is turned instead."""
    scene = gallery.scene()
    with _stage(gallery.options.size or fitting_size(scene, 800, 560)) as stage:
        stage.show(scene, moving=True)
        if scene.film:
            frames = _posed(stage, scene.film.amplitudes)
        elif scene.moves:
            frames = _posed(stage, [scene.amplitude(frame / FRAMES) for frame in range(FRAMES // 2 + 1)])
        else:
            frames = _turned(stage, upward(gallery.structure))
    frames = _with_one_palette(frames)
    if not scene.film:
        frames += frames[-2:0:-1]
    duration = scene.film.milliseconds() if scene.film else FRAME
    frames[0].save(path, "GIF", save_all=True, append_images=frames[1:], duration=duration, loop=0)


def _posed(stage: Stage, amplitudes: list[float]) -> list[Image.Image]:
    frames = []
    for amplitude in amplitudes:
        stage.pose(amplitude)
        frames.append(_photograph(stage))
    return frames


def _turned(stage: Stage, up: Floats) -> list[Image.Image]:
    camera, frames = stage.plotter.camera, []
    camera.parallel_scale *= 1.15
    if abs(up @ stage.scene.camera[2]) < 0.9:
        camera.up = up
    for _ in range(FRAMES // 2 + 1):
        frames.append(_photograph(stage))
        camera.Azimuth(2)
        stage.pose(1)
    return frames


def _with_one_palette(frames: list[Image.Image]) -> list[Image.Image]:
    """One palette keeps the colours from flickering. It is made of the first, middle and last frames."""
    examples = Image.fromarray(np.vstack([np.asarray(frames[row]) for row in (0, len(frames) // 2, -1)]))
    palette = examples.quantize(255, Image.Quantize.MEDIANCUT)
    frames = [frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames]
    # Pillow matches colours coarsely, and would leave the background off white.
    colours = np.reshape(palette.getpalette() or [], (-1, 3))
    colours[colours.min(1) > 247] = 255
    for image in frames:
        image.putpalette(colours.ravel().tolist())
    return frames
