"""Cantilevers of each standard shape, for their stresses.

At the tip act a `force` along y, a `torque` and a `moment` about z. `turn` turns them askew in space.
"""

from __future__ import annotations

from typing import Any

from fem import Material, Model, Section
from models._askew import STEEL, E, askew, span

__all__ = ["angle_bar", "box_bar", "i_bar", "rectangular_bar", "round_bar"]


def _bar(
    section: Section, length: float, loads: tuple[float, float, float], turn: float, **more: Any
) -> Model:
    force, torque, moment = loads
    model = span(f"Cantilever of {section.shape} section", length, section, "fixed-free", **more)
    model.add_load(node="B", force=[0, force, 0], moment=[torque, 0, moment])
    return askew(model, turn)


def rectangular_bar(
    width: float = 0.1,
    depth: float = 0.2,
    nu: float = 0.3,
    force: float = 1e3,
    torque: float = 0.0,
    length: float = 2.0,
    turn: float = 0.0,
) -> Model:
    """A solid rectangular cantilever, under a force and a torque at its tip."""
    return _bar(
        Section.rectangle(width, depth), length, (force, torque, 0), turn, material=Material(E, nu=nu)
    )


def round_bar(
    diameter: float = 0.1,
    bore: float = 0.0,
    nu: float = 0.3,
    force: float = 0.0,
    torque: float = 1e3,
    moment: float = 0.0,
    length: float = 1.0,
    turn: float = 0.0,
) -> Model:
    """A round cantilever, under a force, a torque and a moment. `bore` is inner over outer diameter."""
    section = Section.tube(diameter, diameter * (1 - bore) / 2) if bore else Section.circle(diameter)
    return _bar(section, length, (force, torque, moment), turn, material=Material(E, nu=nu))


def box_bar(
    width: float = 0.1,
    depth: float = 0.2,
    thickness: float = 0.005,
    torque: float = 1e3,
    length: float = 2.0,
    turn: float = 0.0,
) -> Model:
    """A cantilever of box section, under a torque at its tip."""
    return _bar(Section.box(width, depth, thickness=thickness), length, (0, torque, 0), turn)


def angle_bar(
    width: float = 0.1,
    depth: float = 0.15,
    thickness: float = 0.01,
    moment: float = 1e3,
    length: float = 2.0,
    turn: float = 0.0,
) -> Model:
    """A cantilever of angle section, under a moment about the axis of one leg."""
    return _bar(Section.angle(width, depth, thickness=thickness), length, (0, 0, moment), turn)


def i_bar(
    width: float = 0.15,
    depth: float = 0.3,
    flange: float = 0.01,
    web: float = 0.007,
    force: float = 0.0,
    torque: float = 100.0,
    warping: str = "held",
    length: float = 3.0,
    turn: float = 0.0,
) -> Model:
    """A cantilever of I section, under a force and a torque. At its root, `warping` is "held" or "free"."""
    section = Section.i_beam(width, depth, flange, web)
    return _bar(section, length, (force, torque, 0), turn, material=STEEL, warping={"start": warping})
