"""The load factor against one displacement, along an equilibrium path. It needs Matplotlib, but no OpenGL."""

from __future__ import annotations

import os
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import matplotlib
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from fem.arrays import Floats
from fem.files.atomic import replacing
from fem.symbols.colours import BLUE, INK, RED, RULE, SLATE, WHITE
from fem.views.gauge import Gauge

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from fem import PathResult, State

# The user's text is not mathematics, and stays text in an SVG file.
STYLE: dict[Any, Any] = {
    "text.parse_math": False,
    "text.usetex": False,
    "svg.fonttype": "none",
    "font.size": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": SLATE,
    "axes.formatter.limits": (-4, 6),
    "legend.frameon": False,
}
MARKERS = {"limit": ("o", "limit point"), "bifurcation": ("D", "bifurcation")}
# With more critical points than this, their labels would hide the curve.
MOST_LABELLED = 12
# Enough states for a smooth curve.
STATES = 120
INCHES, DOTS_PER_INCH = (6.4, 4.4), 150
_ONE_PLOT = threading.RLock()


@contextmanager
def _styled() -> Iterator[None]:
    """Matplotlib has one set of styles for the whole process, so plots in threads take turns."""
    with _ONE_PLOT, matplotlib.rc_context(STYLE):
        yield


class Chart(NamedTuple):
    """A plot as an image, and where each state lies on it, in fractions from its lower left corner."""

    image: Image.Image
    places: Floats


def draw(result: PathResult, states: Sequence[State], gauge: Gauge, title: str = "") -> Figure:
    """Stable stretches are solid and unstable ones dashed. Critical points are marked by kind."""
    moves, factors = gauge.read(states), np.array([state.load_factor for state in states])
    positions = np.array([state.position for state in states])
    with _styled():
        figure = Figure(figsize=INCHES, dpi=DOTS_PER_INCH, layout="constrained")
        axes = figure.add_subplot(xlabel=str(gauge), ylabel="Load factor", title=title)
        axes.grid(color=RULE, linewidth=0.6)
        axes.axhline(0, color=SLATE, linewidth=0.6)
        for stretch in result.stretches:
            inside = (positions >= stretch.start.position) & (positions <= stretch.end.position)
            label, colour, dashes = ("stable", BLUE, "-") if stretch.stable else ("unstable", RED, "--")
            axes.plot(moves[inside], factors[inside], dashes, color=colour, linewidth=1.8, label=label)
        axes.margins(0.07, 0.12)
        if -moves.min() > moves.max():
            # The curve then leaves the origin to the right, as readers expect.
            axes.invert_xaxis()
        _mark(axes, result, gauge)
        entries = {label: line for line, label in zip(*axes.get_legend_handles_labels())}
        figure.legend(
            entries.values(), entries, loc="outside lower center", ncols=4, columnspacing=1, handletextpad=0.4
        )
    return figure


def _mark(axes: Axes, result: PathResult, gauge: Gauge) -> None:
    before = 0.0
    for point in result.critical_points:
        place = (float(gauge.read([point.state])[0]), point.load_factor)
        marker, label = MARKERS[point.kind]
        axes.plot(*place, marker, color=INK, markerfacecolor=WHITE, markersize=6, label=label, zorder=3)
        if len(result.critical_points) <= MOST_LABELLED:
            sign = "\N{MINUS SIGN}" if point.load_factor < 0 else ""
            text = f"{sign}{abs(point.load_factor):.5g}"
            if point.multiplicity > 1:
                text += f" (\N{MULTIPLICATION SIGN}{point.multiplicity})"
            # A maximum has room above it. A curve that goes on rising has room below, to its right.
            rising, limit = point.load_factor >= before, point.kind == "limit"
            above = rising == limit
            axes.annotate(
                text,
                place,
                xytext=(0 if limit else 5, 6 if above else -6),
                textcoords="offset points",
                ha="center" if limit else "left",
                va="bottom" if above else "top",
                fontsize=9,
                bbox={"facecolor": WHITE, "edgecolor": "none", "alpha": 0.7, "pad": 0.5},
            )
        before = point.load_factor


def save(figure: Figure, path: str | os.PathLike[str]) -> None:
    with replacing(path) as scratch, _styled():
        figure.savefig(scratch, format=Path(path).suffix[1:].lower())


def chart(
    result: PathResult, states: Sequence[State], gauge: Gauge, pixels: tuple[int, int], font: float
) -> Chart:
    """The plot at a size in pixels, with letters `font` pixels high."""
    figure = draw(result, states, gauge)
    figure.set_dpi(72 * font / STYLE["font.size"])
    figure.set_size_inches(pixels[0] / figure.dpi, pixels[1] / figure.dpi)
    canvas: Any = FigureCanvasAgg(figure)
    with _styled():
        canvas.draw()
    image = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
    curve = np.column_stack([gauge.read(states), [state.load_factor for state in states]])
    return Chart(image, figure.axes[0].transData.transform(curve) / image.size)
