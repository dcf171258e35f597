"""Matplotlib figures as images that go inside a page."""

from __future__ import annotations

import base64
import io
import itertools
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any
from urllib.parse import quote

import matplotlib
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.mathtext import MathTextParser

# Okabe and Ito's colours, which stay apart for colour-blind readers.
BLUE, ORANGE, GREEN, PURPLE, RED, GREY = "#0072b2", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#8a8f98"
STYLE: dict[Any, Any] = {
    "svg.fonttype": "none",
    "svg.hashsalt": "femcheck",
    "text.parse_math": False,
    "text.usetex": False,
    "font.size": 9,
    "font.sans-serif": ["DejaVu Sans", "Helvetica", "Arial"],
    "mathtext.fontset": "cm",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titley": 1.0,  # or else every tick is measured to place a title
    "axes.edgecolor": "#555555",
    "legend.frameon": False,
    "lines.markersize": 4.5,
    "lines.linewidth": 1.3,
}
# None of these can end an attribute in double quotes, so a page need not escape an address again.
UNESCAPED = " '/=:;,()"
# Parsing takes very long for deeply nested mathtext.
LONGEST, DEEPEST = 1200, 9


@dataclass(frozen=True)
class Picture:
    """`source` is a data address; where it is empty, the caption stands alone."""

    source: str
    caption: str


@contextmanager
def style(changes: dict[Any, Any] | None = None) -> Iterator[None]:
    with matplotlib.rc_context(STYLE | (changes or {})), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of glyphs that the browser's fonts will supply
        yield


def png(data: bytes) -> str:
    return f"data:image/png;base64,{base64.b64encode(data).decode()}"


def svg(figure: Figure) -> str:
    buffer = io.BytesIO()
    figure.savefig(
        buffer, format="svg", transparent=True, metadata=dict.fromkeys(("Date", "Creator", "Format", "Type"))
    )
    return f"data:image/svg+xml,{quote(_compact(buffer.getvalue().decode()), safe=UNESCAPED)}"


def _compact(image: str) -> str:
    """Matplotlib's SVG without the digits, names and spaces that draw nothing."""

    def tag(match: re.Match[str]) -> str:
        text = re.sub(r' transform="rotate\(-0 [^"]*"|(?<=<g) id="[^"]*"', "", match[0])
        if "scale(" not in text:  # a glyph's scale needs all its digits
            text = re.sub(r"(\.\d\d)\d+", r"\1", text)
        return re.sub(r"(?<=[:;,]) ", "", " ".join(text.split())).replace("'", "").replace('"', "'")

    # Users' text lies between the tags, where Matplotlib has escaped it.
    return re.sub(r">\s*\n\s*<", "><", re.sub(r"<[^>]*>", tag, image[image.index("<svg") :])).strip()


def typeset(line: str) -> Picture:
    """One line of mathtext, as outlines that need no font."""
    steps = (1 if sign in ("{", r"\left") else -1 for sign in re.findall(r"[{}]|\\left|\\right", line))
    if len(line) > LONGEST or max(itertools.accumulate(steps), default=0) > DEEPEST:
        return Picture("", line)

    def enlarged(fraction: re.Match[str]) -> str:
        before = line[: fraction.start()]
        return r"\dfrac" if before.count("{") == before.count("}") else fraction[0]

    font, text = FontProperties(size=15, math_fontfamily="cm"), "$" + re.sub(r"\\frac", enlarged, line) + "$"
    with style({"svg.fonttype": "path", "text.parse_math": True}):
        try:
            width, height, below, *_ = MathTextParser("path").parse(text, dpi=72, prop=font)
            figure = Figure(figsize=((width + 4) / 72, (height + 6) / 72))
            figure.text(2 / (width + 4), (below + 3) / (height + 6), text, fontproperties=font)
            return Picture(svg(figure), line)
        except (ValueError, RecursionError):
            return Picture("", line)
