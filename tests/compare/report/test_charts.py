"""A chart must not contradict the verdict."""

import pytest
from study_kit import flagpole

from compare import Grid, check
from compare.report import charts
from compare.report.panels import number_axis
from fem.sketches.canvas import Canvas
from fem.symbols.colours import BLUE


@pytest.mark.parametrize(
    "ends", [(1.855673, 1.8557), (99998.5, 99999.9), (9.1e7, 9.10011e7), (1e-6, 1.00002e-6)]
)
def test_an_axis_never_repeats_a_label(ends):
    ticks = number_axis("", ends).ticks
    assert [float(text) for text in ticks.values()] == pytest.approx(list(ticks), rel=1e-12, abs=0)


def test_a_dot_that_holds_by_its_rounding_lies_in_the_shaded_zone(monkeypatch):
    # Euler's load of this post is 129,538.6, which is printed to three figures.
    result = check(flagpole(formula=lambda: 1.30e5, rounding=500.0, grid=Grid()))
    tops, dots = [], []
    monkeypatch.setattr(Canvas, "box", lambda self, low, high, fill: tops.append(high[1]))
    monkeypatch.setattr(Canvas, "dots", lambda self, at, colour, size: dots.append((colour, at[0][1])))
    assert "rounding" in charts.errors(result).caption
    ((colour, height),) = dots
    assert (result.verdict, colour) == ("holds", BLUE)
    assert min(tops) < height < max(tops)
