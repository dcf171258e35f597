"""Loads as arrows and labels in model coordinates. A drawing only chooses their size and style."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from math import hypot
from typing import Literal, NamedTuple

import numpy as np

from fem.arrays import Floats
from fem.assembly.member_loads import MemberLoad, member_load
from fem.model.geometry import PARALLEL, CentreLines, node_axes, skew
from fem.model.loads import DEFAULT_CASE, Gravity, Load, Movement, NodeLoad, Pressure, Temperature, Torque
from fem.model.model import Model
from fem.validation import DIRECTIONS

Kind = Literal["force", "moment", "movement", "line", "gravity", "note"]
GLOBAL, NOWHERE = np.eye(3), np.zeros((1, 3))


class Symbol(NamedTuple):
    """Arrows (n, 3) of their true size, which act at `points + arms`, and one label for them all.

    Only a "line" load has more than one arrow. A "moment" or an imposed rotation turns about its vector by
    the right-hand rule. A "note" has no arrow: its vector is the side for its label. "gravity" has no point.
    `on` is the name of the loaded node, or the row of the loaded member.
    """

    kind: Kind
    text: str
    points: Floats
    vectors: Floats
    on: str | int = ""
    arms: Floats = NOWHERE
    tangents: Floats = NOWHERE


def load_symbols(model: Model, loads: Iterable[Load], lines: CentreLines, pitch: float) -> list[Symbol]:
    """The symbols of these loads and of all pretension. Arrows along a member are about `pitch` apart."""
    rows = {name: row for row, name in enumerate(model.members)}
    symbols: list[Symbol] = []
    notes: list[tuple[int, float, str]] = []
    # Loads with the same number of arrows are placed together, which is far quicker than one by one.
    by_count: dict[int, list[tuple[MemberLoad, str, str]]] = defaultdict(list)
    for load in loads:
        case = "" if load.case == DEFAULT_CASE else f" ({load.case})"
        if isinstance(load, Gravity):
            text = f"Gravity{case}: [{', '.join(f'{g:g}' for g in load.gravity)}]"
            symbols.append(Symbol("gravity", text, NOWHERE, np.array([load.gravity])))
        elif isinstance(load, NodeLoad):
            point, arm = np.array([[model.nodes[load.node]], [load.offset]])
            symbols += _concentrated((*load.force, *load.moment), point, arm, GLOBAL, load.node, case)
        elif isinstance(load, Movement):
            symbols += _movement(load, model, case)
        elif isinstance(load, Temperature):
            rates = zip(("ΔT", "dT/dy", "dT/dz"), (load.temperature, *load.gradient))
            text = ", ".join(f"{name} = {rate:.6g}" for name, rate in rates if rate) or "ΔT = 0"
            notes.append((rows[load.member], 0.7, text + case))
        else:
            along = member_load(load, rows[load.member])
            length = lines.length[along.member] * (along.end - along.begin)
            count = int(min(max(length / pitch, 2), 40)) + 1 if length else 1
            word = "pressure " if isinstance(load, Pressure) else ""
            by_count[7 if isinstance(load, Torque) else count].append((along, word, case))
    for count, group in by_count.items():
        share = np.linspace(0, 1, count)
        at = np.array([load.begin + (load.end - load.begin) * share for load, _, _ in group])
        chosen = lines[np.array([load.member for load, _, _ in group])]
        for (along, word, case), points, axes in zip(group, chosen.points(at), chosen.axes(at)):
            symbols += _on_member(along, share, points, axes, word, case)
    for row, member in enumerate(model.members.values()):
        if member.detail.pretension:
            notes.append((row, 0.5, f"pretension {member.detail.pretension:.6g}"))
        elif member.detail.length is not None:
            notes.append((row, 0.5, f"unstretched length {member.detail.length:.6g}"))
    if notes:
        members, fractions, texts = zip(*notes)
        chosen, at = lines[np.array(members)], np.array(fractions)[:, None]
        places = zip(texts, chosen.points(at), -chosen.axes(at)[:, :, 1], members)
        symbols += [Symbol("note", *each) for each in places]
    return symbols


def _concentrated(
    six: tuple[float, ...], point: Floats, arm: Floats, axes: Floats, on: str | int, case: str
) -> Iterator[Symbol]:
    """One arrow for each component, since a small sideways force would be lost in a resultant."""
    for axis, force, moment in zip(axes[:, None], six[:3], six[3:]):
        if abs(force) > 1e-9 * hypot(*six[:3]):
            yield Symbol("force", f"{abs(force):.6g}{case}", point, force * axis, on, arm)
        if abs(moment) > 1e-9 * hypot(*six[3:]):
            yield Symbol("moment", f"moment {abs(moment):.6g}{case}", point, moment * axis, on)


def _movement(load: Movement, model: Model, case: str) -> Iterator[Symbol]:
    support, point = model.supports.get(load.node), np.array([model.nodes[load.node]])
    axes = node_axes(support.x_axis, support.y_axis, load.node) if support else GLOBAL
    for direction, amount in load.displacement:
        kind: Kind = "note" if not amount else "movement" if direction[0] == "u" else "moment"
        vector = (amount or 1) * axes[[DIRECTIONS.index(direction) % 3]]
        yield Symbol(kind, f"{direction} = {amount:.6g}{case}", point, vector, load.node)


def _on_member(
    load: MemberLoad, share: Floats, points: Floats, axes: Floats, word: str, case: str
) -> Iterator[Symbol]:
    """`points` and local `axes` are those at each `share` of the load's span."""
    row, frames, tangents = load.member, axes if load.axes == "local" else GLOBAL[None], axes[:, 0]
    arms = np.array(load.offset) @ frames
    if load.begin == load.end:
        yield from _concentrated(load.first, points, arms, frames[0], row, case)
    elif torque := load.first[3]:
        for at, text in ((1, ""), (3, f"torque {abs(torque):.6g} per length{case}"), (5, "")):
            yield Symbol("moment", text, points[[at]], torque * tangents[[at]], row)
    else:
        ends = np.array([load.first[:3], load.last[:3]])
        parts, per = [ends], "per length"
        if load.axes == "projected":
            # Each component has its own projected length, which is zero if it lies along the member.
            across = np.abs(skew(tangents)).max((0, 1)) > PARALLEL
            parts, per = [ends * axis for axis in GLOBAL[across]], "per projected length"
        for first, last in (part for part in parts if part.any()):
            sizes = f"{hypot(*first):.6g}" + (f" to {hypot(*last):.6g}" if any(first != last) else "")
            vectors = ((first + share[:, None] * (last - first))[:, None] @ frames)[:, 0]
            yield Symbol("line", f"{word}{sizes} {per}{case}", points, vectors, row, arms, tangents)
