"""A model as an engineer would sketch it: members, hinges, supports, springs, masses and loads."""

from __future__ import annotations

import numpy as np

from fem.arrays import Floats
from fem.model.geometry import member_lines, node_axes
from fem.model.model import Model
from fem.model.records import Floor, Spreader, Spring
from fem.sketches import loads
from fem.sketches.canvas import Pen, Picture
from fem.sketches.sheet import Sheet, across, stations
from fem.symbols.colours import BROWN, GREY, INK, ORANGE, SKY, SLATE, WHITE
from fem.symbols.loads import load_symbols
from fem.validation import DIRECTIONS

# With more nodes or supports than these, their labels would hide the structure.
MOST_NAMES, MOST_SUPPORT_LABELS = 14, 6
# A drawing of more members than this is a blot, and slow to open.
MOST_MEMBERS = 5000
# With more than this, lines are thin and hinges are left out.
MANY_MEMBERS = 100
SUPPORT, SPRING = Pen(SLATE, 1.4), Pen(BROWN, 1.4)
# Symbols as polylines, in pixels (along, across) from the node.
TRIANGLE = [(0, 0), (13, 8), (13, -8), (0, 0)]
ROLLERS = [(17, -9), (17, 9)]
WALL = [[(0, -12), (0, 12)], *([(0, side), (6, side - 5)] for side in (-7, -1, 5, 11))]
DIAMOND = [(-7, 0), (0, 7), (7, 0), (0, -7), (-7, 0)]
ZIGZAG = [(0, 0), (8, 0), (10, 5), (14, -5), (18, 5), (22, -5), (24, 0), (30, 0), (30, 7), (30, -7)]
# An arrowhead that stands clear of the node, on a stem and a foot.
CONTACT = [(26, 7), (26, -7), (26, 0), (15, 0), (15, 6), (5, 0), (15, -6), (15, 0)]
SPIRAL = [(0.9 * turn * np.cos(turn), 0.9 * turn * np.sin(turn)) for turn in np.linspace(0, 4 * np.pi, 25)]
DOWN = np.array([0.0, -1.0])


def model_sketch(model: Model) -> Picture:
    if not 0 < len(model.members) <= MOST_MEMBERS:
        return Picture("", f"A model of {len(model.members):,} members is not sketched.")
    lines, members = member_lines(model), list(model.members.values())
    nodes = np.array(list(model.nodes.values()))
    at = np.tile(stations(len(members), curved=bool(lines.angle.any())), (len(members), 1))
    points = lines.points(at)
    corners = np.concatenate([points.reshape(-1, 3), nodes])
    # The loads may yet turn the view, but that changes its scale little.
    symbols = load_symbols(model, model.loads, lines, loads.PITCH / Sheet(corners, model).scale)
    sheet = Sheet(corners, model, loads.directions(symbols))
    drawn = sheet.place(points)
    widths = {"rigid": 5.0, "beam": 2.2 if len(members) <= MANY_MEMBERS else 1.0}
    kinds = dict.fromkeys(member.detail.kind for member in members)
    for kind in kinds:
        rows = [row for row, member in enumerate(members) if member.detail.kind == kind]
        sheet.draw(drawn[rows], Pen(INK, widths.get(kind, 1.0)))
    ends = sheet.place([(model.nodes[member.start], model.nodes[member.end]) for member in members])
    arms = np.stack([ends, drawn[:, [0, -1]]], axis=2).reshape(-1, 2, 2)
    sheet.draw(arms[np.abs(arms[:, 0] - arms[:, 1]).max(1) > 1], Pen(GREY, 3))
    inwards = drawn[:, [1, -2]] - drawn[:, [0, -1]]
    inwards /= np.maximum(np.linalg.norm(inwards, axis=2, keepdims=True), 1e-9)
    outwards: dict[str, Floats] = {name: np.zeros(2) for name in model.nodes}
    for member, (first, last) in zip(members, inwards):
        outwards[member.start] -= first
        outwards[member.end] -= last

    _supports(sheet, model, outwards)
    for spring in model.springs:
        _spring(sheet, model, spring, outwards[spring.node])
    _contacts(sheet, model)
    _links(sheet, model)
    masses = [np.add(model.nodes[mass.node], mass.offset) for mass in model.masses]
    sheet.canvas.dots(sheet.place(np.reshape(masses, (-1, 3))), INK, 13)
    loads.draw(sheet, symbols, outwards)
    hinged = _hinges(sheet, model, drawn[:, [0, -1]], inwards)
    if len(nodes) <= MOST_NAMES:
        sheet.canvas.dots(sheet.place(nodes), INK, 4)
        for name, place in zip(model.nodes, sheet.place(nodes)):
            sheet.label(place, name)
    keys = {
        "Supports are grey.": model.supports,
        "Springs are brown zigzags and spirals.": model.springs,
        "Brown arrowheads are contacts, which only push.": model.contacts,
        "Dashed blue lines join nodes whose motions are tied.": model.constraints or model.couplings,
        "Loads are purple; curled and double arrows are moments.": symbols,
        "Thin lines are truss bars.": "truss" in kinds,
        "The thickest lines are rigid.": "rigid" in kinds,
        "Open circles are hinges or end springs.": hinged,
        "Black discs are masses.": model.masses,
    }
    return Picture(sheet.source(), " ".join(text for text, present in keys.items() if present))


def _supports(sheet: Sheet, model: Model, outwards: dict[str, Floats]) -> None:
    """A wall where all that is seen is fixed, a triangle for a pin or a roller, and else a diamond."""
    # Seen face on, a structure shows two translations and one rotation.
    translations = sheet.view.any(1)
    rotations = translations if translations.all() else ~translations
    for node, support in model.supports.items():
        place, axes = sheet.place(model.nodes[node]), node_axes(support.x_axis, support.y_axis, node)
        fixed = np.isin(DIRECTIONS, support.directions)
        ways = [way for axis in axes[fixed[:3]] if (way := sheet.way(axis)).any()]
        pinned, away = len(ways) == translations.sum(), outwards.get(node, DOWN)
        if pinned and fixed[3:][rotations].all():
            way = away / np.linalg.norm(away) if np.linalg.norm(away) > 0.1 else DOWN
            symbols: list[object] = [WALL]
        elif ways:
            way = _facing(max(ways, key=lambda each: abs(each[1])), away)
            symbols = [TRIANGLE] if pinned else [TRIANGLE, ROLLERS]
        else:
            way, symbols = DOWN, [DIAMOND]
        for symbol in symbols:
            sheet.draw(_turned(symbol, place, way), SUPPORT)
        if len(model.supports) <= MOST_SUPPORT_LABELS:
            text = "fixed" if fixed.all() else " ".join(support.directions)
            sheet.label(place + 12 * way, text + (" (own axes)" if support.x_axis else ""), way, SLATE)


def _facing(way: Floats, away: Floats) -> Floats:
    """This way or its opposite: away from the members, or failing that downwards or to the left."""
    lean = way @ away
    if abs(lean) < 0.9 * max(float(np.linalg.norm(away)), 1):
        lean = way @ (-0.1, -1)
    return way if lean > 0 else -way


def _turned(symbol: object, place: Floats, way: Floats) -> Floats:
    turned: Floats = place + np.asarray(symbol) @ np.array([way, across(way)])
    return turned


def _spring(sheet: Sheet, model: Model, spring: Spring, away: Floats) -> None:
    place = sheet.place(model.nodes[spring.node])
    axes = node_axes(spring.x_axis, spring.y_axis, spring.node)
    if spring.to is not None:
        sheet.draw([place, sheet.place(model.nodes[spring.to])], Pen(BROWN, dashed=True))
    for direction, _ in spring.stiffness:
        index = DIRECTIONS.index(direction) if direction in DIRECTIONS else 3
        way = sheet.way(axes[index]) if index < 3 else np.zeros(2)
        symbol = _turned(ZIGZAG, place, _facing(way, away)) if way.any() else place + SPIRAL
        sheet.draw(symbol, SPRING)


def _contacts(sheet: Sheet, model: Model) -> None:
    for contact in model.contacts:
        place = sheet.place(model.nodes[contact.node])
        way = -sheet.way(np.divide(contact.direction, np.linalg.norm(contact.direction)))
        sheet.draw(_turned(CONTACT, place, way) if way.any() else place + DIAMOND, SPRING)
        if contact.to is not None:
            sheet.draw([place + 26 * way, sheet.place(model.nodes[contact.to])], Pen(BROWN, dashed=True))
        if contact.gap and len(model.contacts) <= MOST_SUPPORT_LABELS:
            sheet.label(place + 26 * way, f"gap {contact.gap:.4g}", way if way.any() else DOWN, BROWN)


def _links(sheet: Sheet, model: Model) -> None:
    for link in (*model.constraints.values(), *model.couplings):
        if isinstance(link, Floor):
            first, *others = link.nodes
        elif isinstance(link, Spreader):
            first, others = link.node, [node for node, _ in link.over]
        else:
            first, *others = (node for node, _ in link.terms)
        rays = [(model.nodes[first], model.nodes[other]) for other in others or [first]]
        sheet.draw(sheet.place(rays), Pen(SKY, dashed=True))


def _hinges(sheet: Sheet, model: Model, ends: Floats, inwards: Floats) -> bool:
    """Draw an open circle just inside each released end. Returns whether there are any."""
    centres = [
        place + 8 * way
        for member, places, ways in zip(model.members.values(), ends, inwards)
        for end, place, way in zip(member.detail.ends, places, ways)
        if end.releases or end.springs
    ]
    if not centres or len(model.members) > MANY_MEMBERS:
        return False
    sheet.canvas.dots(centres, ORANGE, 7)
    sheet.canvas.dots(centres, WHITE, 4.5)
    return True
