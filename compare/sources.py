"""A parametric model, found by its file or its built-in name."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import fem
import models
from compare.points import Point, needs
from fem.errors import ModelError, unknown


@dataclass(frozen=True)
class ModelFile:
    path: Path

    def build(self, point: Point) -> fem.Model:
        return fem.load(self.path, dict(point))


@dataclass(frozen=True)
class BuiltIn:
    name: str
    builder: Callable[..., fem.Model]

    def build(self, point: Point) -> fem.Model:
        defaults: Mapping[str, Any] = needs(self.builder).defaults
        for name in point:
            if name not in defaults:
                raise ModelError(f"{self.name}: {unknown('parameter', name, defaults)}")
        return self.builder(**{name: type(defaults[name])(value) for name, value in point.items()})


def find_model(name: str, folder: Path = Path()) -> ModelFile | BuiltIn:
    """A file of this name in `folder`; or else the sample or the built-in model."""
    path = folder / name
    if path.is_file() or path.suffix or len(Path(name).parts) > 1:
        return ModelFile(path)
    if name in (samples := models.samples()):
        return ModelFile(samples[name])
    if (key := name.replace("_", "-")) in (builders := models.builders()):
        return BuiltIn(key, builders[key])
    raise ModelError(
        f"there is no such file, and an {unknown('built-in model', name, [*samples, *builders])}"
    )
