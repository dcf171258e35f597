"""The interactive window: keys and sliders that step through scenes, animate and change the scale."""

from __future__ import annotations

import html
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pyvista as pv

from fem.symbols.colours import BLUE, SLATE, STEEL
from fem.views.captions import text_at
from fem.views.gallery import Gallery
from fem.views.opengl import HEADLESS, ViewError, has_display, require_opengl
from fem.views.scene import Film
from fem.views.stage import SIZE, Stage, new_plotter

FOOTER = 84
PERIOD = 1.6
# One press of a key doubles the scale in two steps; the slider spans 1/16 to 16.
STEP, WIDEST = 0.5, 4.0


def open_view(gallery: Gallery, off_screen: bool | None) -> pv.Plotter:
    scene = gallery.scene()
    require_opengl()
    hidden = (pv.OFF_SCREEN or not has_display()) if off_screen is None else off_screen

    class Plotter(pv.Plotter):
        def _repr_html_(self) -> str:
            """VTK's keys and sliders do not reach a notebook, so it gets the web page and its controls."""
            from fem.views.page import page

            style = f"width: 100%; height: {(gallery.options.size or (0, 620))[1]}px; border: 0"
            return f'<iframe title="femcheck" style="{style}" srcdoc="{html.escape(page(gallery))}"></iframe>'

    plotter = new_plotter(gallery.options.size or SIZE, hidden, False if off_screen else None, Plotter)
    if hidden or plotter.notebook:
        Stage(plotter).show(scene)
    else:
        if has_display() and plotter.render_window and plotter.render_window.GetClassName() in HEADLESS:
            plotter.close()
            raise ViewError("the display refused the window; try again, or save the view to a file")
        stage = Stage(plotter, FOOTER)
        stage.show(scene, moving=True)
        if scene.film:
            PathControls(stage, scene.film)
        else:
            SceneControls(stage, gallery)
    return plotter


class Controls:
    """What every window has. It is kept alive by the callbacks that it gives the plotter."""

    def __init__(self, stage: Stage) -> None:
        self.stage, self.plotter = stage, stage.plotter
        self.started: float | None = None
        self.timer: int | None = None
        self.sliders: dict[str, Any] = {}
        iren: Any = self.plotter.iren
        self.iren, self.interactor = iren, iren.interactor
        self.interactor.AddObserver("TimerEvent", self._tick)
        self.iren.add_observer("EndInteractionEvent", self._relabel)
        self.interactor.AddObserver("ConfigureEvent", self._relabel)
        # VTK's own "r" would fit the camera afresh, and take no heed of the captions.
        self.interactor.AddObserver("CharEvent", self._swallow, 1.0)

    def animate(self, seconds: float) -> None:
        """Show the animation as it is this long after its start."""

    def settle(self) -> None:
        """Show what stays when the animation stops."""

    def play(self) -> None:
        if self.timer is None:
            self.started, self.timer = time.monotonic(), self.interactor.CreateRepeatingTimer(33)
        else:
            self.interactor.DestroyTimer(self.timer)
            self.started = self.timer = None
            self.settle()

    def reset(self) -> None:
        self.stage.aim(self.stage.scene.extent(True))
        self._relabel()

    def _bind(self, keys: dict[str, Callable[[], None]], hints: list[str]) -> None:
        for key, action in (keys | {"r": self.reset}).items():
            self.iren.clear_events_for_key(key)
            self.iren.add_key_event(key, action)
        hint = text_at("   ·   ".join([*hints, "r reset view", "q quit"]), (0.5, 0), (0, 14), 13, SLATE)
        hint.GetTextProperty().SetJustificationToCentered()
        self.plotter.renderer.AddViewProp(hint)

    def _tick(self, *_: object) -> None:
        if self.started is not None and self.stage.scene.moves:
            self.animate(time.monotonic() - self.started)

    def _relabel(self, *_: object) -> None:
        self.stage.label()
        self.plotter.render()

    def _swallow(self, *_: object) -> None:
        if self.interactor.GetKeySym() == "r":
            self.interactor.SetKeyCode("\0")

    def _slider(
        self,
        name: str,
        word: str,
        value: float,
        span: tuple[float, float],
        left: float,
        act: Callable[[float], None],
    ) -> None:
        height = 0.62 * FOOTER / self.plotter.window_size[1]
        # PyVista calls back once as it makes the slider.
        widget = self.plotter.add_slider_widget(
            lambda value: act(value) if name in self.sliders else None,
            span,
            value=value,
            pointa=(left, height),
            pointb=(left + 0.28, height),
            interaction_event="always",
            slider_width=0.022,
            tube_width=0.005,
        )
        slider = self.sliders[name] = widget.GetRepresentation()
        slider.ShowSliderLabelOff()
        slider.SetEndCapLength(0)
        slider.SetSliderLength(0.03)
        slider.GetSliderProperty().SetColor(pv.Color(BLUE).float_rgb)
        for part in (slider.GetTubeProperty(), slider.GetCapProperty()):
            part.SetColor(pv.Color(STEEL).float_rgb)
        title = text_at(word, (left, height), (-12, 0), 14, SLATE)
        title.GetTextProperty().SetJustificationToRight()
        self.plotter.renderer.AddViewProp(title)


class SceneControls(Controls):
    """Step through modes or diagrams, and change their scale."""

    def __init__(self, stage: Stage, gallery: Gallery) -> None:
        super().__init__(stage)
        self.gallery, self.index, self.doublings = gallery, gallery.chosen or 0, 0.0
        keys: dict[str, Callable[[], None]] = {}
        hints = []
        if (count := len(gallery.names)) > 1:
            keys |= {"Right": lambda: self.go(self.index + 1), "Left": lambda: self.go(self.index - 1)}
            word = "mode" if gallery.names[0].startswith("Mode") else "diagram"
            hints.append(f"← → {word}")
            self._slider("scene", word, self.index, (0, count - 1), 0.16, lambda value: self.go(round(value)))
        if stage.scene.moves or count > 1:
            keys |= {"Up": lambda: self.scale(self.doublings + STEP), "space": self.play}
            keys |= {"Down": lambda: self.scale(self.doublings - STEP)}
            hints += ["↑ ↓ scale", "space animate"]
            self._slider("scale", "scale", 0, (-WIDEST, WIDEST), 0.62, self.scale)
        self._bind(keys, hints)

    def go(self, index: int) -> None:
        index = int(np.clip(index, 0, len(self.gallery.names) - 1))
        if index != self.index:
            # Once the user has turned the view, it is theirs.
            untouched = np.allclose(self.plotter.camera.direction, -self.stage.scene.camera[2], atol=1e-6)
            self.index = index
            self.stage.show(self.gallery.scene(index), moving=True, aim=untouched)
        self.sliders["scene"].SetValue(index)
        self.scale(self.doublings)

    def scale(self, doublings: float) -> None:
        self.doublings = float(np.clip(doublings, -WIDEST, WIDEST))
        self.sliders["scale"].SetValue(self.doublings)
        if not self.stage.scene.moves:
            options = self.gallery.options
            larger = replace(options, scale=options.scale * 2**self.doublings, diagram=self.stage.scene.name)
            self.stage.show(Gallery(self.gallery.subject, larger).scene(), aim=False)
        else:
            self.stage.pose(2**self.doublings)
            self.stage.write(2**self.doublings)
        self.plotter.render()

    def animate(self, seconds: float) -> None:
        self.stage.pose(2**self.doublings * self.stage.scene.amplitude(seconds / PERIOD))
        self.plotter.render()

    def settle(self) -> None:
        self.scale(self.doublings)


class PathControls(Controls):
    """Move along an equilibrium path."""

    def __init__(self, stage: Stage, film: Film) -> None:
        super().__init__(stage)
        self.film, self.row = film, len(film.captions) - 1
        self._slider(
            "path", "path", self.row, (0, max(self.row, 1)), 0.36, lambda value: self.go(round(value))
        )
        keys: dict[str, Callable[[], None]] = {"space": self.play}
        keys |= {"Right": lambda: self.go(self.row + 1), "Left": lambda: self.go(self.row - 1)}
        self._bind(keys, ["← → along the path", "space animate"])

    def go(self, row: int) -> None:
        self.row = int(np.clip(row, 0, len(self.film.captions) - 1))
        self.sliders["path"].SetValue(self.row)
        self.stage.pose(self.film.amplitudes[self.row])
        self.plotter.render()

    def animate(self, seconds: float) -> None:
        ends = np.cumsum(self.film.milliseconds()) / 1000
        self.go(int(np.searchsorted(ends, seconds % ends[-1])))
