"""The symbols of loads, as line arrows of a fixed size in pixels."""

from __future__ import annotations

from collections import defaultdict
from math import hypot

import numpy as np

from fem.arrays import Floats
from fem.model.geometry import norm, skew
from fem.sketches.canvas import Pen
from fem.sketches.sheet import Sheet, across
from fem.symbols.colours import LOAD
from fem.symbols.loads import Symbol

# Lengths in pixels: a force's arrow, the tallest arrow of a line load, and the space between those.
ARROW, COMB, PITCH = 42.0, 24.0, 26.0
# With more than a few labels, each text is written once, and the first ones speak for the rest.
FEW_LABELS, MOST_LABELS, LONGEST_LABEL = 10, 16, 56
BOLD, FINE, DASHED = Pen(LOAD, 1.6), Pen(LOAD, 1.0), Pen(LOAD, dashed=True)
CURL = 17 * np.array([(np.cos(turn), np.sin(turn)) for turn in np.linspace(-0.2, 1.2, 13) * np.pi])
# Gravity's arrow ends this far from the top right of the structure.
CORNER = np.array([60, -ARROW])


def directions(symbols: list[Symbol]) -> Floats:
    """The directions (n, 3) that a view must show, for every load to be seen."""
    found = [np.zeros((0, 3)), *(each.arms for each in symbols)]
    found += [each.vectors for each in symbols if each.kind not in ("moment", "note")]
    # A moment is seen in the plane in which it turns.
    moments = np.reshape([each.vectors for each in symbols if each.kind == "moment"], (-1, 3))
    return np.concatenate([*found, skew(moments).reshape(-1, 3)])


def draw(sheet: Sheet, symbols: list[Symbol], outwards: dict[str, Floats]) -> None:
    """`outwards` is the way on the sheet that leads away from each node's members."""
    few, written = sum(bool(each.text) for each in symbols) <= FEW_LABELS, set[str]()
    arrows: dict[Pen, list[Floats | tuple[Floats, Floats]]] = {BOLD: [], FINE: [], DASHED: []}
    outlines: dict[int, list[Floats]] = defaultdict(list)
    eye = np.cross(*sheet.view.T)
    for each in symbols:
        places = sheet.place(each.points + each.arms)
        if raised := each.arms.any():
            sheet.draw([sheet.place(each.points[0]), *places, sheet.place(each.points[-1])], FINE)
        # Each branch leaves the place and the side of the label here.
        place, side = places[0], sheet.way(each.vectors[0])
        if each.kind == "line":
            vectors = each.vectors @ sheet.view * COMB / norm(each.vectors).max()
            sides = across(each.tangents @ sheet.view)
            if np.abs((vectors * sides).sum(1)).max() < 0.1 * COMB:
                # Arrows along a member are drawn beside it.
                places, vectors = places if raised else places + 9 * sides, 0.7 * vectors
            else:
                outlines[len(places)].append(places - vectors)
            arrows[FINE] += zip(places - vectors, places)
            place, side = (places - vectors)[len(places) // 2], -vectors[len(places) // 2] / COMB
        elif each.kind == "moment" and side.any():
            # A moment whose axis does not point at the eye is a double arrow, by the right-hand rule.
            arrows[BOLD] += [(place, place + ARROW * side), (place, place + (ARROW - 7) * side)]
            place = place + ARROW * side
        elif each.kind == "moment":
            curl = place + CURL[:: 1 if each.vectors[0] @ eye > 0 else -1]
            sheet.draw(curl, BOLD)
            arrows[BOLD].append(curl[-2:])
            place, side = curl[len(curl) // 2], np.array([0.0, 1.0])
        elif each.kind != "note":
            place = sheet.size + CORNER if each.kind == "gravity" else place
            # A force that pulls starts at its node, as a movement does. One that pushes ends there.
            away = outwards[each.on] if isinstance(each.on, str) and each.on else np.zeros(2)
            pulls = each.kind == "movement" or side @ away > 0.9 * max(hypot(*away), 1)
            side = side if pulls else -side
            near, place = place + 4 * side, place + ARROW * side
            arrows[DASHED if each.kind == "movement" else BOLD].append(
                (near, place) if pulls else (place, near)
            )
        if each.text and (few or (each.text not in written and len(written) < MOST_LABELS)):
            written.add(each.text)
            sheet.label(place, each.text, side, LOAD, LONGEST_LABEL)
    for group in outlines.values():
        sheet.draw(group, FINE)
    for pen, pairs in arrows.items():
        tails, tips = np.reshape(pairs, (-1, 2, 2)).swapaxes(0, 1)
        sheet.arrows(tails, tips, pen, head=5 if pen == FINE else 7)
