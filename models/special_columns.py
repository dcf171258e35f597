"""Columns that are heavy, tapered, bedded on springs or flexible in shear, each under a unit load.

Their sections are alike about both axes, so each mode comes twice. `turn` turns them askew in space.
"""

from __future__ import annotations

from fem import Model, Theory
from models._askew import G, askew, slender, span

__all__ = ["bedded_column", "heavy_column", "shear_flexible_column", "tapered_column"]


def heavy_column(EI: float = 2e5, length: float = 3.0, turn: float = 0.0) -> Model:
    """A cantilever under a unit weight per length along it."""
    model = span("Column under its own weight", length, slender(EI, length), "fixed-free")
    model.add_load(member="beam", uniform=[-1, 0, 0])
    return askew(model, turn)


def tapered_column(
    EI: float = 2e5, length: float = 3.0, ratio: float = 4.0, power: int = 4, turn: float = 0.0
) -> Model:
    """A pinned column whose stiffness grows by `ratio`, as the `power` of a linear function."""
    taper = dict.fromkeys(("Iy", "Iz"), power)
    start, end = slender(EI, length), slender(ratio * EI, length)
    return _pressed(span("Tapered column", length, start, end_section=end, taper=taper), turn)


def bedded_column(EI: float = 2e5, length: float = 3.0, foundation: float = 5e6, turn: float = 0.0) -> Model:
    """A pinned column on an elastic foundation."""
    springs = {"uy": foundation, "uz": foundation}
    return _pressed(
        span("Column on an elastic foundation", length, slender(EI, length), foundation=springs), turn
    )


def shear_flexible_column(EI: float = 2e5, length: float = 3.0, GAs: float = 1e6, turn: float = 0.0) -> Model:
    """A pinned column with shear strain."""
    section = slender(EI, length, Ay=GAs / G, Az=GAs / G)
    return _pressed(span("Shear-flexible column", length, section, theory=Theory(shear=True)), turn)


def _pressed(model: Model, turn: float) -> Model:
    model.add_load(node="B", force=[-1, 0, 0])
    return askew(model, turn)
