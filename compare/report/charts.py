"""Both values against the parameters, and the error with its tolerance."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from compare.case.claims import FAILS, HOLDS, UNDECIDED, percent
from compare.case.grids import spread
from compare.case.points import describe, show
from compare.report.panels import HEIGHT, Axis, Panel, number_axis, word_axis
from compare.verdict.comparisons import PointResult, is_zero
from compare.verdict.results import CaseResult
from fem.arrays import Floats
from fem.sketches.canvas import FONT, Canvas, Pen, Picture, shorten
from fem.symbols.colours import BLUE, GREEN, GREY, ORANGE, PURPLE, RED

MOST_POINTS, MOST_PANELS = 1500, 2
SERIES = (BLUE, ORANGE, GREEN, PURPLE)
# Marks as strokes around a point, in pixels.
PLUS = [[(-5, 0), (5, 0)], [(0, -5), (0, 5)]]
CROSS = [[(-3, -3), (3, 3)], [(-3, 3), (3, -3)]]
SQUARE = [[(-3, -3), (3, -3), (3, 3), (-3, 3), (-3, -3)]]
DASH = [[(-4, 0), (4, 0)]]
# The map's colours, from a formula that is far too small to one that is far too large.
SHADES = ("#428", "#87b", "#bbd", "#ddd", "#fc8", "#e82", "#a40")
# The colour of the bar that shows the rounding of a printed value, and half its width.
ROUNDING, BAR = "#adc", np.array([6, 0])
# An error below this is drawn at it, on a log scale.
FLOOR = 1e-16
# Errors below this are seen beside their tolerance only on a log scale.
MINUTE = 1e-5
Points = Sequence[PointResult]


def values(result: CaseResult) -> Picture:
    worst, canvas = result.worst()[0], Canvas()
    curve = isinstance(worst.solver, list)
    names: list[str | None] = [*result.varying[:MOST_PANELS]]
    if result.case.measure.norm == "shape" and curve:
        names = []
    elif not names and not curve:
        names = [None]
    caption = "Lines and crosses are the formula; dots are the solver."
    for place, name in enumerate(names):
        _plot_values(canvas, place, len(names) + curve, result, name, worst)
    if curve:
        entries = list(range(1, len(worst.solver) + 1))
        x = number_axis("entry, at the worst point", [0, len(entries)])
        y = number_axis("" if names else result.case.measure.label, [0.0, *worst.solver, *worst.formula])
        panel = Panel(canvas, len(names), len(names) + 1, x, y)
        _plot_pair(panel, entries, worst.formula, worst.solver, BLUE, joined=True)
        caption += " Each point compares several values" + ("; the largest is plotted." if names else ".")
    if names and len(result.varying) > 1 and not result.case.grid.sobol:
        caption += " Each colour holds the other parameters fixed; blue passes through the worst point."
    return Picture(canvas.source(), caption)


def errors(result: CaseResult) -> Picture:
    shown = [result.compared[index] for index in spread(len(result.compared), MOST_POINTS)]
    points = shown + [point for point in result.worst(20) if not any(point is other for other in shown)]
    names: list[str | None] = [*result.varying[:MOST_PANELS]] or [None]
    claim, canvas = result.case.claim, Canvas()
    minute = result.max_error < MINUTE
    log = claim.kind == "exact" or (minute and not claim.band)
    if minute and result.verdict == HOLDS:
        names = names[:1]  # round-off has no pattern that more panels would show
    mapped = len(names) > 1
    limits = [FLOOR, claim.tolerance] if log else [100 * limit for limit in claim.limits]
    claimed = [limit for limit in limits if math.isfinite(limit) and claim.kind != "measured"]
    heights = [max(abs(point.error), FLOOR) if log else 100 * point.error for point in points]
    # The rounding of a printed value widens the zone, by another amount at each point.
    slack = np.array([_rounding(result, point) if claimed else 0.0 for point in points]) * (1 if log else 100)
    sides = [(limits[1], 1)] if log else zip(limits, (-1, 1))
    widened = [(end, end + way * slack) for end, way in sides if math.isfinite(end) and slack.any()]
    ends = [*(limit or FLOOR for limit in claimed), *(each for _, far in widened for each in far.tolist())]
    for place, name in enumerate(names):
        label = "" if place else "size of the relative error" if log else "error, %"
        y = number_axis(label, [*heights, *(end or FLOOR for end in ends), 1e-6 if log else 0.0], log)
        panel = Panel(canvas, place, len(names) + mapped, _parameter_axis(result, name), y)
        if claimed:
            canvas.box((panel.left, panel.level(limits[0])), (panel.right, panel.level(limits[1])), "#0972")
        for limit in claimed[1:] if log else claimed:
            panel.rule(limit, Pen(GREEN, dashed=True))
        along = _values_of(points, name)
        for end, far in widened:
            for foot, top in zip(panel.points(along, [end] * len(far)), panel.points(along, far.tolist())):
                canvas.box(foot - BAR, top + BAR, ROUNDING)
        if log:
            canvas.marks(
                panel.points(along, [max(point.estimate, FLOOR) for point in points]), DASH, Pen(GREY)
            )
        else:
            panel.rule(0, Pen(GREY))
        _plot_verdicts(canvas, panel.points(along, heights), points)
    if mapped:
        x, y = (_parameter_axis(result, name) for name in result.varying[:2])
        _plot_map(Panel(canvas, len(names), len(names) + 1, x, y), result, points)
    captions = {
        "The claim allows the shaded zone. Dots meet it, crosses do not, and squares are undecided.": claimed,
        "A green bar widens the zone by the rounding of the printed value.": widened,
        "Where both values are zero, the error is 0 and meets any claim.": any(
            is_zero(point.pair, point.error) for point in points
        ),
        "Each dot is a point of the grid. No limits are claimed.": not claimed,
        "Grey dashes are the solver's bound on its own error.": log,
        "The map shows the worst error at each pair of values.": mapped,
        f"{len(points):,} of the points are drawn, the worst among them.": len(points) < len(result.compared),
    }
    return Picture(canvas.source(), " ".join(text for text, applies in captions.items() if applies))


def _rounding(result: CaseResult, point: PointResult) -> float:
    """How far the printed value may be off at a point, on the scale of its error."""
    if not (result.case.rounding and point.error):
        return 0.0
    halves, (formula, solver) = result.case.rounding_at(point.parameters), point.pair
    return float(halves[point.entry % len(halves)] * abs(point.error / (formula - solver)))


def _parameter_axis(result: CaseResult, name: str | None) -> Axis:
    if name is None:
        return word_axis(describe(result.points[0].parameters), [""])
    seen = list(dict.fromkeys(_values_of(result.compared, name)))
    if any(isinstance(value, str | bool) for value in seen):
        return word_axis(name, seen)
    return number_axis(name, seen, getattr(result.case.grid.axes.get(name), "spacing", "") == "log")


def _values_of(points: Points, name: str | None) -> list[Any]:
    return [point.parameters[name] if name else "" for point in points]


def _plot_values(
    canvas: Canvas, place: int, count: int, result: CaseResult, name: str | None, worst: PointResult
) -> None:
    others = [other for other in result.varying if other != name]
    lines: dict[tuple[Any, ...], list[PointResult]] = {}
    for point in (worst, *(point for point in result.compared if point is not worst)):
        lines.setdefault(tuple(point.parameters[other] for other in others), []).append(point)
    chosen = [line for line in lines.values() if len(line) > 1]
    chosen = [chosen[index] for index in spread(len(chosen), len(SERIES))]
    scattered = not chosen or chosen[0][0] is not worst
    groups = [list(result.compared)] if scattered else chosen
    groups = [[group[index] for index in spread(len(group), MOST_POINTS // 4)] for group in groups]
    drawn = [value for group in groups for point in group for value in _peak(point)]
    x, y = _parameter_axis(result, name), number_axis("" if place else result.case.measure.label, drawn)
    panel = Panel(canvas, place, count, x, y)
    # Blue is drawn last, to lie on top.
    for row, (group, colour) in reversed(list(enumerate(zip(groups, SERIES)))):
        formula, solver = zip(*map(_peak, group))
        _plot_pair(panel, _values_of(group, name), formula, solver, colour, not (x.words or scattered))
        if others and not scattered:
            label = ", ".join(f"{other} = {show(group[0].parameters[other], 3)}" for other in others)
            height = HEIGHT + (FONT + 1) * (len(groups) - row)
            canvas.text((panel.left, height), shorten(label, panel.width // 6), "start", colour)


def _peak(point: PointResult) -> tuple[float, float]:
    if not isinstance(point.solver, list):
        return point.pair
    entry = int(np.argmax(np.abs(point.solver)))
    return point.formula[entry], point.solver[entry]


def _plot_pair(
    panel: Panel,
    x: Sequence[Any],
    formula: Sequence[float],
    solver: Sequence[float],
    colour: str,
    joined: bool,
) -> None:
    places = panel.points(x, formula)
    if joined:
        panel.canvas.lines(places[np.argsort(places[:, 0], kind="stable")], Pen(colour, 1.3))
    else:
        panel.canvas.marks(places, PLUS, Pen(colour, 1.3))
    panel.canvas.dots(panel.points(x, solver), colour, 5)


def _plot_verdicts(canvas: Canvas, places: Floats, points: Points) -> None:
    verdicts = np.array([point.verdict for point in points])
    canvas.dots(places[verdicts == HOLDS], BLUE, 5)
    canvas.marks(places[verdicts == UNDECIDED], SQUARE, Pen(ORANGE, 1.3))
    canvas.marks(places[verdicts == FAILS], CROSS, Pen(RED, 1.3))


def _plot_map(panel: Panel, result: CaseResult, points: Points) -> None:
    across, up = result.varying[:2]
    ranked = sorted(points, key=lambda point: (point.verdict == FAILS, abs(point.error)))
    cells = list({(point.parameters[across], point.parameters[up]): point for point in ranked}.values())
    places = panel.points(_values_of(cells, across), _values_of(cells, up))
    error = np.nan_to_num([point.error for point in cells])
    reach = max(float(np.abs(error).max()), FLOOR)
    shades = np.rint((error / reach + 1) * (len(SHADES) // 2))
    diameter = float(np.clip(130 / math.sqrt(len(cells)), 5, 14))
    middle = (panel.left + panel.right) / 2
    for shade, colour in enumerate(SHADES):
        key = [(middle + 15 * (shade - len(SHADES) // 2), HEIGHT + 16)]
        panel.canvas.dots(np.concatenate([places[shades == shade], key]), colour, diameter)
    panel.canvas.text((middle - 58, HEIGHT + 16), percent(-reach, "+"), "end")
    panel.canvas.text((middle + 58, HEIGHT + 16), percent(reach, "+"), "start")
    failing = np.array([point.verdict == FAILS for point in cells])
    panel.canvas.marks(places[failing], np.multiply(CROSS, diameter / 12), Pen("#000", 1.0))
