"""Nastran decks of bars, beams and rods; see docs/importing.md."""

from fem.files.nastran.deck import Deck

__all__ = ["Deck"]
