"""Cross-sections: by constants, by shape, and along a taper."""

from fem.sections.outlines import outline
from fem.sections.section import SHAPES, Section

__all__ = ["SHAPES", "Section", "outline"]
