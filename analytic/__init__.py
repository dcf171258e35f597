"""Closed-form results for columns, frames and curved beams, one module to a subject.

Import the subject you need, as in ``from analytic import euler_columns``. Every function names its
source and assumptions, and raises ``ValueError`` outside its range. Units are the caller's own
unless a function says otherwise. Nothing here shares code with the finite elements that check it.

Citations of Ataka, Bleich, Okamoto, Sakai and the column exercises follow copies of those texts.
The others are the customary attributions, and have not been checked against the originals.
"""
