"""The choices that a picture offers. They are checked here, before anything is solved or drawn."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from numpy.typing import ArrayLike

from fem import limits, validation
from fem.arrays import Floats
from fem.errors import ModelError
from fem.views.gauge import Watch

# The colourings by stress, and the kind of each.
STRESSES = {"stress": "von-mises", "normal-stress": "normal", "shear-stress": "shear"}
COLOURS = ("displacement", "twist", "energy", *STRESSES)
FORCES = ("N", "Vy", "Vz", "T", "My", "Mz")
DIAGRAMS = ("deflection", *FORCES)
CAMERAS = ("xy", "xz", "yz", "oblique")
FORMATS = (".png", ".gif", ".html", ".vtu")
PLOT_FORMATS = (".png", ".svg", ".pdf")
FEWEST_PIXELS, MOST_PIXELS = 300, 4096

ShapeFunction = Callable[[str, Floats], ArrayLike]
Formula = ShapeFunction | Sequence[ShapeFunction] | ArrayLike


@dataclass(frozen=True)
class Options:
    """See `view`."""

    mode: int | None = None
    diagram: str | None = None
    colour: str | None = None
    scale: float = 1.0
    camera: str | None = None
    size: tuple[int, int] | None = None
    case: str | None = None
    overlay: Formula | None = None
    motion: Mapping[str, ArrayLike] | None = None
    watch: Watch | None = None

    def __post_init__(self) -> None:
        for key, known in (("diagram", DIAGRAMS), ("colour", COLOURS), ("camera", CAMERAS)):
            if getattr(self, key) is not None:
                validation.choice(getattr(self, key), key, known)
        if self.mode is not None:
            validation.whole(self.mode, "mode", 1, limits.MODES)
        if validation.positive(self.scale, "scale") > 1e6:
            raise ModelError(
                f"scale multiplies the chosen scale, and must be at most 1e6, not {self.scale:g}"
            )
        if self.size is not None:
            if len(validation.items(self.size, "size")) != 2:
                raise ModelError(f"size must be a width and a height in pixels, not {self.size!r}")
            for pixels in self.size:
                validation.whole(pixels, "size in pixels", FEWEST_PIXELS, MOST_PIXELS)


def file_format(path: str | os.PathLike[str], formats: tuple[str, ...] = FORMATS) -> str:
    suffix = Path(path).suffix.lower()
    if suffix not in formats:
        raise ModelError(f"cannot tell what to write to {path}: end its name in one of {', '.join(formats)}")
    return suffix
