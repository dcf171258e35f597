"""Lines, dots and text, measured in pixels with y upwards, that become a small SVG image."""

from __future__ import annotations

import base64
import html
import re
from dataclasses import dataclass
from typing import NamedTuple
from urllib.parse import quote

import numpy as np
from numpy.typing import ArrayLike

from fem.arrays import Floats
from fem.symbols.colours import INK

# Coordinates are written as whole numbers, this many to a pixel.
STEPS = 3
# The height of text in pixels, and the width of a broad letter as a share of that.
FONT, LETTER = 12, 0.62
MARGIN = 6
# None of these can end an attribute in double quotes, so a page need not escape an address again.
UNESCAPED = " '/=:;,()"
_NOT_XML = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


class Pen(NamedTuple):
    colour: str = INK
    width: float = 1.0
    dashed: bool = False
    fill: str = ""


@dataclass(frozen=True)
class Picture:
    """`source` is a data address; where it is empty, the caption stands alone."""

    source: str
    caption: str


class Canvas:
    """Pens are painted in the order of their first use, and text last. The image is cut to what is drawn."""

    def __init__(self) -> None:
        self._paths: dict[Pen, dict[str, None]] = {}
        self._texts: dict[str, list[str]] = {}
        self._corners: list[Floats] = []

    def lines(self, lines: ArrayLike, pen: Pen) -> None:
        """Polylines (lines, points, 2), or one of them (points, 2)."""
        points = np.asarray(lines, dtype=float)
        if not points.size:
            return
        points = points.reshape(-1, *points.shape[-2:])
        points = points[np.isfinite(points).all((1, 2))]
        self._corners.append(points.reshape(-1, 2))
        whole = np.rint(points * (STEPS, -STEPS)).astype(int)
        steps = np.diff(whole, axis=1).reshape(len(whole), 2 * (whole.shape[1] - 1))
        paths = self._paths.setdefault(pen, {})
        for (x, y), rest in zip(whole[:, 0].tolist(), steps.tolist()):
            path = f"M{x} {y}l{' '.join(map(str, rest))}" if rest else f"M{x} {y}h0"
            paths[path.replace(" -", "-")] = None

    def dots(self, centres: ArrayLike, colour: str, diameter: float) -> None:
        self.lines(np.reshape(centres, (-1, 1, 2)), Pen(colour, diameter))

    def marks(self, centres: ArrayLike, strokes: ArrayLike, pen: Pen) -> None:
        """The same strokes (lines, points, 2) around each centre."""
        self.lines(np.reshape(centres, (-1, 1, 1, 2)) + np.asarray(strokes), pen)

    def box(self, low: ArrayLike, high: ArrayLike, fill: str) -> None:
        (left, bottom), (right, top) = np.asarray(low), np.asarray(high)
        self.lines([(left, bottom), (right, bottom), (right, top), (left, top)], Pen("none", fill=fill))

    def text(
        self, place: ArrayLike, text: str, anchor: str = "middle", colour: str = INK, upright: bool = False
    ) -> None:
        """Text whose "start", "middle" or "end" is at this place. `upright` text reads upwards."""
        x, y = np.asarray(place, dtype=float)
        width = text_width(text)
        left = x - width * {"start": 0, "middle": 0.5, "end": 1}[anchor]
        corners = [(left, y - FONT / 2), (left + width, y + FONT / 2)]
        style = f"fill='{colour}' text-anchor='{anchor}'"
        if upright:
            corners = [(x - FONT / 2, y - width / 2), (x + FONT / 2, y + width / 2)]
            style, x, y = f"{style} transform='rotate(-90)'", y, -x
        self._corners.append(np.array(corners))
        baseline, content = y - 0.35 * FONT, html.escape(_NOT_XML.sub("\ufffd", text), quote=False)
        element = f"<text x='{round(STEPS * x)}' y='{round(-STEPS * baseline)}'>{content}</text>"
        self._texts.setdefault(style, []).append(element)

    def source(self) -> str:
        """The image as a data address."""
        corners = np.concatenate(self._corners)
        low, high = np.floor(corners.min(0) - MARGIN), np.ceil(corners.max(0) + MARGIN)
        width, height = (high - low).astype(int)
        box = " ".join(str(int(STEPS * each)) for each in (low[0], -high[1], width, height))
        parts = [
            f"<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='{height}' viewBox='{box}' "
            f"style='font:{STEPS * FONT}px sans-serif;stroke-linecap:round;stroke-linejoin:round' "
            "fill='none'>",
            *(f"<path {_attributes(pen)} d='{''.join(paths)}'/>" for pen, paths in self._paths.items()),
            *(f"<g {style}>{''.join(texts)}</g>" for style, texts in self._texts.items()),
            "</svg>",
        ]
        return f"data:image/svg+xml,{quote(''.join(parts), safe=UNESCAPED)}"


def png_source(data: bytes) -> str:
    return f"data:image/png;base64,{base64.b64encode(data).decode()}"


def text_width(text: str) -> float:
    return LETTER * FONT * len(text)


def shorten(text: str, room: int) -> str:
    text = " ".join(text.split())
    return text if len(text) <= room else text[: room - 1] + "\N{HORIZONTAL ELLIPSIS}"


def _attributes(pen: Pen) -> str:
    if pen.colour == "none":
        return f"fill='{pen.fill}'"
    text = f"stroke='{pen.colour}' stroke-width='{round(STEPS * pen.width)}'"
    if pen.dashed:
        text += f" stroke-dasharray='{5 * STEPS}'"
    return f"{text} fill='{pen.fill}'" if pen.fill else text
