"""The classical cases are solved twice: along the axes, and turned askew in space."""

TURNS = (0.0, 1.1)
