"""The scenes that a model or a result offers. Each is built when it is first wanted."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING, Any

import fem
from fem.errors import ModelError
from fem.views import assurance, shape_scenes
from fem.views.diagrams import Diagrams
from fem.views.model_scene import model_scene
from fem.views.options import FORCES, STRESSES, Options
from fem.views.path_scene import path_scene
from fem.views.scene import Scene
from fem.views.structure import DrawnStructure

if TYPE_CHECKING:
    from fem.views import Subject


class Gallery:
    """`names` lists the scenes. `chosen` is the index of the one that the options ask for, if they do."""

    def __init__(self, subject: Subject, options: Options) -> None:
        self.subject, self.options = subject, options
        self.chosen: int | None = None
        self._makers: dict[str, Callable[[], Scene]] = {}
        if isinstance(subject, fem.Model):
            self._offer_model()
        elif isinstance(subject, fem.StaticResult):
            self._offer_static(subject)
        elif isinstance(subject, fem.BucklingResult | fem.ModalResult):
            self._offer_modes(subject)
        elif isinstance(subject, fem.PathResult):
            self._offer_path(subject)
        else:
            raise ModelError(f"can draw a model or the result of an analysis, not {subject!r:.60}")
        if options.colour in STRESSES and not isinstance(subject, fem.StaticResult):
            raise ModelError("only a static result, or one state of a path, can be coloured by stress")
        self.model = subject if isinstance(subject, fem.Model) else subject.model
        self.names = list(self._makers)

    @cached_property
    def structure(self) -> DrawnStructure:
        return DrawnStructure(self.model, fine=self.options.colour in STRESSES)

    def scene(self, index: int | None = None) -> Scene:
        return self._makers[self.names[(self.chosen or 0) if index is None else index]]()

    def _only(self, what: str, *allowed: str) -> None:
        for key in ("mode", "diagram", "colour", "case", "overlay", "motion", "watch"):
            if key not in allowed and getattr(self.options, key) is not None:
                raise ModelError(f"a picture of {what} takes no {key}")

    def _offer(self, name: str, draw: Callable[..., Scene], *arguments: Any) -> None:
        self._makers[name] = lambda: draw(self.structure, self.options, *arguments)

    def _offer_model(self) -> None:
        if self.options.motion is None:
            self._only("a model", "case")
            self._offer("Model", model_scene)
        else:
            self._only("a mechanism", "motion", "colour")
            self._offer("Mechanism", shape_scenes.mechanism)

    def _offer_static(self, result: fem.StaticResult) -> None:
        self._only("a static result", "diagram", "colour")
        self._offer("deflection", shape_scenes.deflection, result)
        diagrams, chosen = Diagrams(result), self.options.diagram

        def diagram(_: DrawnStructure, options: Options, name: str) -> Scene:
            return shape_scenes.qualified(diagrams.scene(name, options), result, result.error)

        for name in FORCES:
            if name == chosen or name in diagrams.present():
                self._offer(name, diagram, name)
        self.chosen = list(self._makers).index(chosen) if chosen else None

    def _offer_modes(self, result: fem.BucklingResult | fem.ModalResult) -> None:
        self._only("a mode", "mode", "colour", "overlay")
        number = assurance.mode_number(result, self.options.mode or 1)
        if self.options.overlay is None:
            for each in range(1, len(result.modes) + 1):
                self._offer(f"Mode {each}", shape_scenes.mode, result, each)
            self.chosen = number - 1 if self.options.mode else None
        else:
            found = assurance.match(result, self.options.overlay, number)
            self._offer(f"Mode {number}", shape_scenes.cross_check, result, number, found)

    def _offer_path(self, result: fem.PathResult) -> None:
        if (number := self.options.mode) is None:
            self._only("a path", "colour", "watch")
            self._offer("Path", path_scene, result)
            return
        self._only("a critical point's mode", "mode", "colour")
        count = sum(len(point.modes) for point in result.critical_points)
        if number > count:
            raise ModelError(f"mode {number} was asked for, but the path's critical points have only {count}")
        for each in range(1, count + 1):
            self._offer(f"Mode {each}", shape_scenes.critical_mode, result, each)
        self.chosen = number - 1
