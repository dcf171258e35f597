"""Pictures of a structure that has moved."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fem import validation
from fem.arrays import Floats
from fem.errors import ModelError, unknown
from fem.model.geometry import cross, norm
from fem.symbols.colours import INK, SLATE
from fem.views import camera, links
from fem.views.frames import Frames
from fem.views.options import Options
from fem.views.scene import ColourBar, Layer, Scene
from fem.views.structure import DrawnStructure, Skin
from fem.views.symbols import BARS, Symbols

# The most that is drawn: a displacement over the size of the model, a slope, and a twist in radians.
TRAVEL, SLOPE, TWIST = 0.09, 0.42, 0.6
# A motion that is drawn smaller than this is round-off, and must not be spread over the range of colours.
ROUND_OFF = 1e-7
# A twist of more radians than this is worth an oblique view.
SEEN_TWIST = 0.01
TITLES = {"displacement": "Displacement", "twist": "Twist, radians", "energy": "Strain energy per length"}


def twist(structure: DrawnStructure, motion: Floats) -> Floats:
    angles: Floats = (motion[..., 3:] * structure.rest.axes[..., 0, :]).sum(-1)
    return angles


def fitting_scale(structure: DrawnStructure, motion: Floats, nodal: Floats | None = None) -> float:
    """The factor that makes a motion (members, stations, 6) plain to see, but not grotesque.

    `nodal` holds the nodes' translations, for those nodes that are on no member.
    """
    travel = max(norm(motion[..., :3]).max(initial=0), 0 if nodal is None else norm(nodal).max())
    travel /= TRAVEL * structure.size
    # Slopes come from the centre line, so that stretching counts too.
    steps = norm(np.diff(motion[..., :3], axis=1)) / np.outer(structure.lines.length, np.diff(structure.at))
    turn = np.abs(twist(structure, motion)).max(initial=0) / TWIST
    # One short link that turns a long way must not shrink all the rest out of sight.
    demand = max(travel, turn, min(steps.max(initial=0) / SLOPE, 12 * max(travel, turn)))
    return float(1 / demand) if demand > 0 else 1.0


def backdrop(structure: DrawnStructure, view: Floats) -> list[Layer]:
    """The structure before it moves, as a grey ghost, and its supports."""
    layers = [
        Layer(f"undeformed {name}", skin.mesh(structure.rest), SLATE, 0.15 if skin.solid else 0.3, 1, False)
        for name, skin in structure.skins.items()
        if name != "edges"
    ]
    for link in links.moving_layers(structure, lambda _: np.zeros(3), animated=False):
        layers.append(Layer(f"undeformed {link.name}", link.mesh, SLATE, 0.3, 1, False))
    symbols = Symbols(structure, view)
    symbols.supports()
    return [replace(layer, behind=True) for layer in layers] + symbols.layers


def posed_layers(
    structure: DrawnStructure,
    frames: Callable[[float], Frames],
    values: Floats | Callable[[float], Floats],
    moves: bool = True,
) -> list[Layer]:
    """The members, as `frames` places them at each amplitude. Their `values` may change with it too."""

    def layer(name: str, skin: Skin) -> Layer:
        def pose(amplitude: float) -> tuple[Floats, Floats | None]:
            return skin.placed(frames(amplitude))

        if name == "edges":
            return Layer(name, skin.mesh(frames(1.0)), INK, 1, 1, False, pose if moves else None)
        mesh = skin.mesh(frames(1.0), values(1.0) if callable(values) else values)
        shade = (lambda amplitude: values(amplitude).ravel()[skin.station]) if callable(values) else None
        width = 2.5 if len(structure.members) < 1000 else 1.5
        return Layer(name, mesh, None, 1, width, skin.solid, pose if moves else None, shade=shade)

    return [layer(name, skin) for name, skin in structure.skins.items()]


class Motion(NamedTuple):
    """Six numbers at each station, the nodes' translations, and any strain energy per length."""

    members: Floats
    nodes: Floats
    energy: Floats | None = None


def shape_scene(structure: DrawnStructure, name: str, motion: Motion, options: Options, real: bool) -> Scene:
    """A moved shape, as yet without a caption. A `real` one has a true size, which a mode has not."""
    scale = fitting_scale(structure, motion.members, motion.nodes)
    colour, values = _colouring(structure, motion, scale, options.colour)
    peak, title = float(values.max(initial=0)), TITLES[colour]
    notes = [f"The {colour} is zero everywhere"] if structure.members and not peak else []
    if not real:
        values, title = values / (peak or 1), f"{title.removesuffix(', radians')} / largest"
    elif scale != 1:
        # A round figure, for the caption.
        decade = 10 ** np.floor(np.log10(scale))
        scale = decade * max(step for step in (1, 1.5, 2, 3, 4, 5, 6, 8) if step * decade <= scale * 1.001)
    twists = scale * np.abs(twist(structure, motion.members)).max(initial=0) > SEEN_TWIST
    view = camera.choose(structure, motion.members[..., :3], options.camera, twists)
    scale *= options.scale
    frames = lru_cache(maxsize=1)(lambda amplitude: structure.rest.moved(amplitude * scale * motion.members))
    layers = posed_layers(structure, frames, values)
    layers += links.moving_layers(structure, lambda amplitude: amplitude * scale * motion.nodes)
    scene = Scene(
        name, structure.model.title, name, view, layers + backdrop(structure, view), notes, swings=not real
    )
    scene.bar = ColourBar(title, 0.0, float(values.max()) or 1.0) if structure.members else None
    scene.magnification = scale if real else None
    return scene


def telling_colour(travel: float, turn: float) -> str:
    """The default colouring, from the largest twist and the largest displacement over the model's size."""
    mostly_twists = turn > ROUND_OFF and travel / TRAVEL < 0.05 * turn / TWIST
    return "twist" if mostly_twists else "displacement"


def _colouring(
    structure: DrawnStructure, motion: Motion, scale: float, colour: str | None
) -> tuple[str, Floats]:
    """What the colours stand for, and its value at each station."""
    travel, turn = norm(motion.members[..., :3]), np.abs(twist(structure, motion.members))
    drawn_travel, drawn_turn = scale * travel.max(initial=0) / structure.size, scale * turn.max(initial=0)
    colour = colour or telling_colour(drawn_travel, drawn_turn)
    if colour == "energy":
        if motion.energy is None:
            raise ModelError("a mechanism has no strain energy to colour it by")
        return colour, motion.energy
    values, drawn = (turn, drawn_turn) if colour == "twist" else (travel, drawn_travel)
    return colour, values if drawn > ROUND_OFF else np.zeros_like(values)


def rigid_motion(structure: DrawnStructure, nodes: Mapping[str, ArrayLike]) -> Floats:
    """The motion of members that follow their nodes without bending, as in a mechanism."""
    if not isinstance(nodes, Mapping):
        raise ModelError("motion must be a table of nodes, with six numbers for each")
    for node in nodes:
        if node not in structure.model.nodes:
            raise ModelError(f"motion: {unknown('node', node, structure.model.nodes)}")
    known = {node: validation.numbers(six, f"the motion of node {node!r}", 6) for node, six in nodes.items()}
    if not structure.members:
        return np.zeros((0, len(structure.at), 6))
    still = (0.0,) * 6
    ends = np.array(
        [(known.get(each.start, still), known.get(each.end, still)) for each in structure.members]
    )
    points = structure.rest.points
    moves = ends[..., :3] + cross(ends[..., 3:], points[:, [0, -1]] - structure.ends)
    chord, change = points[:, -1] - points[:, 0], moves[:, 1] - moves[:, 0]
    # A member spins about its chord with those nodes that hold it against twisting.
    held = np.array(
        [
            [each.detail.kind not in BARS and "rx" not in end.releases for end in each.detail.ends]
            for each in structure.members
        ]
    )
    spin = ((ends[..., 3:] * chord[:, None]).sum(-1) * held).sum(1) / np.maximum(held.sum(1), 1)
    rotation = (cross(chord, change) + spin[:, None] * chord) / (chord * chord).sum(1, keepdims=True)
    slip = change - cross(rotation, chord)
    translation = moves[:, :1] + cross(rotation[:, None], points - points[:, :1])
    translation += structure.at[:, None] * slip[:, None]
    return np.concatenate([translation, np.broadcast_to(rotation[:, None], translation.shape)], axis=-1)
