"""Models and results as a notebook shows them."""

from __future__ import annotations

import io
from collections.abc import Iterable, Mapping, Sequence
from html import escape

import numpy as np

from fem.arrays import Floats
from fem.continuation.results import PathResult
from fem.errors import FemError
from fem.model.model import Model
from fem.results.deformed_shape import Mode
from fem.results.results import BucklingResult, ModalResult, StaticResult
from fem.sketches.canvas import Picture, png_source
from fem.sketches.shapes import force_diagrams, shape_sketch
from fem.sketches.structure import MOST_MEMBERS, model_sketch
from fem.sketches.tables import Table, model_tables, theory
from fem.validation import DIRECTIONS
from fem.views import plot_path

MOST_ROWS, MOST_MODES = 20, 6
# The room in pixels for pictures that stand side by side.
SMALL = (300, 190)
# Pictures bring their own paper, for dark themes. The last two classes keep dollar signs as text.
OPENING = """<style>
.femcheck table { margin: .6em 0; }
.femcheck caption { caption-side: top; text-align: left; font-weight: bold; white-space: nowrap; }
.femcheck .words td { text-align: left; }
.femcheck .beside { display: inline-block; vertical-align: bottom; margin: .5em 1.5em .5em 0; }
.femcheck .beside figcaption { max-width: 36em; font-size: .9em; }
.femcheck img { background: #fff; max-width: 100%; }
</style><div class="femcheck tex2jax_ignore mathjax_ignore">"""


def html(subject: object) -> str | None:
    """The page for a model or a result; None for what has none, so that its plain text is shown."""
    if isinstance(subject, Model):
        return page(model_parts(subject))
    if isinstance(subject, StaticResult):
        return page(_static(subject))
    if isinstance(subject, BucklingResult | ModalResult):
        return page(_modes(subject))
    if isinstance(subject, PathResult):
        return page(_path(subject))
    if isinstance(subject, Mode):
        return page([_mode(subject)])
    return None


def page(parts: Iterable[str]) -> str:
    return "".join([OPENING, *parts, "</div>"])


def paragraph(text: str, opening: str = "") -> str:
    return f"<p><strong>{escape(opening)}</strong> {escape(text)}</p>"


def figure(picture: Picture) -> str:
    caption = escape(picture.caption)
    image = f'<img src="{picture.source}" alt="{caption}">' if picture.source else ""
    return f'<figure class="beside">{image}<figcaption>{caption}</figcaption></figure>'


def model_parts(model: Model) -> list[str]:
    counts = f"Nodes: {len(model.nodes):,}. Members: {len(model.members):,}."
    try:
        sketch = model_sketch(model)
    except FemError as error:  # A model that is still being built may not make sense yet.
        sketch = Picture("", f"The model cannot be drawn: {error}")
    nodes = Table("Nodes", ("Node", "x", "y", "z"), [(name, *place) for name, place in model.nodes.items()])
    return [
        paragraph(f"{counts} {theory(model)}", model.title or "Model."),
        figure(sketch),
        *(f'<div class="words">{table.html(MOST_ROWS)}</div>' for table in model_tables(model)),
        f"<details><summary>Nodes</summary>{nodes.html(10 * MOST_ROWS)}</details>",
    ]


def _static(result: StaticResult) -> list[str]:
    parts = [paragraph(f"The relative error is at most {result.error:.0e}.", "Displacements and forces.")]
    parts += [paragraph(text, "Warning:") for text in result.warnings]
    if 0 < len(result.model.members) <= MOST_MEMBERS:
        shape = shape_sketch(result, "The deflected shape.", room=SMALL)
        parts += map(figure, [shape, *force_diagrams(result, SMALL)])
    forces = ("Fx", "Fy", "Fz", "Mx", "My", "Mz")
    tables = [
        _by_node("Displacements", DIRECTIONS, result.displacements, result.displacement_error),
        _by_node("Reactions", forces, result.reactions, result.force_error),
    ]
    if contacts := result.model.contacts:
        pushes = np.where(
            abs(result.contact_forces) > result.force_error[0], result.contact_forces, 0
        ).tolist()
        rows = [(each.node, each.to or "the ground", push) for each, push in zip(contacts, pushes)]
        tables.append(Table("Contacts", ("Node", "Pushed by", "Force"), rows))
    return [*parts, *(table.html(MOST_ROWS) for table in tables)]


def _by_node(title: str, headings: Sequence[str], values: Mapping[str, Floats], error: Floats) -> Table:
    """What cannot be told from zero is shown as zero. Of a long table, the largest rows come first."""
    names, numbers = list(values), np.reshape(list(values.values()), (-1, 6))
    numbers = np.where(np.abs(numbers) <= error, 0.0, numbers)
    order = np.arange(len(names))
    if len(names) > MOST_ROWS:
        order, title = np.argsort(-np.linalg.norm(numbers[:, :3], axis=1)), f"{title}, the largest first"
    return Table(title, ("Node", *headings), [(names[row], *numbers[row].tolist()) for row in order])


def _modes(result: BucklingResult | ModalResult) -> list[str]:
    buckles = isinstance(result, BucklingResult)
    parts = [paragraph(text, "Warning:") for text in result.warnings]
    if not result.modes:
        return [*parts, paragraph("Nothing buckles under this load." if buckles else "Nothing vibrates.")]
    title, heading = ("Buckling", "Load factor") if buckles else ("Natural frequencies", "Frequency, Hz")
    rows = [
        (mode.number, f"{mode.value:.7g}", f"{mode.error:.0e}", mode.description) for mode in result.modes
    ]
    parts.append(Table(title, ("Mode", heading, "Relative error", "Strain energy"), rows).html(len(rows)))
    return [*parts, *map(_mode, result.modes[:MOST_MODES])]


def _path(result: PathResult) -> list[str]:
    parts = [paragraph(text, "Warning:") for text in result.warnings]
    rows = [
        (point.number, point.kind, f"{point.load_factor:.7g}", f"{point.error:.0e}", point.multiplicity)
        for point in result.critical_points
    ]
    headings = ("Point", "Kind", "Load factor", "Relative error", "Multiplicity")
    table = Table("Critical points", headings, rows)
    parts.append(table.html(len(rows)) if rows else paragraph("The path passes no critical point."))
    if result.linear_factor is not None:
        parts.append(paragraph(f"The linear buckling factor is {result.linear_factor:.5g}."))
    plot_path(result).savefig(image := io.BytesIO(), format="png", dpi=96)
    return [*parts, figure(Picture(png_source(image.getvalue()), "The equilibrium path."))]


def _mode(mode: Mode) -> str:
    caption = f"{repr(mode).strip('<>')}."
    drawn = 0 < len(mode.model.members) <= MOST_MEMBERS
    return figure(shape_sketch(mode, caption, room=SMALL) if drawn else Picture("", caption))
