"""Sizes well above real use, past which a request is refused at once."""

MEMBERS = 2_000_000
MODES = 1_000
ORDER = 100
# Strain unknowns within one member: its matrices are dense.
MEMBER_UNKNOWNS = 3_000
# Products of a few inputs must stay inside the range of a float.
LARGEST = 1e60
SMALLEST = 1e-60
