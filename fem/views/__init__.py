"""Pictures of models and results; see docs/viewing.md. PyVista is imported only when one is drawn."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from fem.errors import ModelError
from fem.views.gauge import Watch, choose_gauge
from fem.views.opengl import ViewError, start_probe
from fem.views.options import Formula, Options, file_format

if TYPE_CHECKING:
    import pyvista
    from matplotlib.figure import Figure

    from fem import BucklingResult, ModalResult, Model, PathResult, StaticResult

    Subject = Model | StaticResult | BucklingResult | ModalResult | PathResult

__all__ = ["ViewError", "modal_assurance", "plot_path", "save_view", "view"]


def view(
    subject: Subject,
    *,
    mode: int | None = None,
    diagram: str | None = None,
    colour: str | None = None,
    scale: float = 1.0,
    camera: str | None = None,
    size: tuple[int, int] | None = None,
    case: str | None = None,
    overlay: Formula | None = None,
    motion: Mapping[str, ArrayLike] | None = None,
    watch: Watch | None = None,
    off_screen: bool | None = None,
) -> pyvista.Plotter:
    """Draw a model or a result, and return the plotter: add to it, then call its `show`.

    mode: the mode to show first, from 1. diagram: "deflection", "N", "Vy", "Vz", "T", "My" or "Mz".
    colour: "displacement", "twist" or "energy"; of a static result, also "stress" (von Mises),
        "normal-stress" or "shear-stress". scale: multiplies the scale that is chosen for you.
    camera: "xy", "xz", "yz" or "oblique". size: width and height in pixels.
    case: of a model, show the loads of this case or combination alone.
    overlay: a formula's shape to lay over the mode; see `modal_assurance`.
    motion: of a model, show this `MechanismError.motion`.
    watch: of a path, the node and the direction whose displacement is plotted beside it.
    off_screen: true for a plotter that only takes screenshots; by default, true if there is no display.
    """
    options = Options(mode, diagram, colour, scale, camera, size, case, overlay, motion, watch)
    start_probe()
    from fem.views.gallery import Gallery
    from fem.views.window import open_view

    return open_view(Gallery(subject, options), off_screen)


def save_view(
    subject: Subject,
    path: str | os.PathLike[str],
    *,
    mode: int | None = None,
    diagram: str | None = None,
    colour: str | None = None,
    scale: float = 1.0,
    camera: str | None = None,
    size: tuple[int, int] | None = None,
    case: str | None = None,
    overlay: Formula | None = None,
    motion: Mapping[str, ArrayLike] | None = None,
    watch: Watch | None = None,
) -> None:
    """Write a .png, .gif, .html or .vtu file. The keywords are those of `view`.

    Without `mode` or `diagram`, a PNG is a sheet of all of them and a GIF shows the first. A page and a VTU
    file always hold them all, and need no OpenGL.
    """
    options = Options(mode, diagram, colour, scale, camera, size, case, overlay, motion, watch)
    suffix = file_format(path)
    if suffix in (".png", ".gif"):
        start_probe()
    from fem.files.atomic import replacing
    from fem.views.gallery import Gallery

    if suffix == ".html":
        from fem.views.page import write_html as write
    elif suffix == ".vtu":
        from fem.views.fields import write_vtu as write
    elif suffix == ".gif":
        from fem.views.images import write_gif as write
    else:
        from fem.views.images import write_png as write

    gallery = Gallery(subject, options)
    with replacing(path) as scratch:
        write(gallery, scratch)


def plot_path(result: PathResult, *, watch: Watch | None = None) -> Figure:
    """A Matplotlib figure of the load factor against one displacement, with the critical points marked.

    watch: a node and a direction, such as ("apex", "uz"). By default it is the loaded node that moves most.
    """
    from fem import PathResult
    from fem.views import path_plot

    if not isinstance(result, PathResult):
        raise ModelError(f"plot_path takes the result of `path`, not {result!r:.60}")
    gauge = choose_gauge(result, watch)
    return path_plot.draw(result, result.sample(path_plot.STATES), gauge, result.model.title)


def modal_assurance(result: BucklingResult | ModalResult, shape: Formula, mode: int = 1) -> float:
    """How alike a formula's shape and a computed mode are, from 0 (orthogonal) to 1 (the same).

    `shape(member, at)` gives the global translations (len(at), 3), at any scale, at fractions of the named
    member's length. An array (members, stations, 3), at equal steps from end to end, does as well. Where the
    mode's value repeats, the shape is compared with the subspace of all those modes; give a list of functions
    to compare a subspace of the formula's.
    """
    from fem.views.assurance import match

    return match(result, shape, mode).criterion
