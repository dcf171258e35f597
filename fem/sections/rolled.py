"""Steel sections by name. Their nominal dimensions, and the sources of those, are in rolled.csv."""

from __future__ import annotations

import csv
import math
import re
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from fem import validation
from fem.arrays import Floats
from fem.errors import ModelError
from fem.sections import hollow_names
from fem.sections.fillets import Profile
from fem.sections.hollow import Hollow
from fem.sections.spelling import FRACTION, spelling, split

MILLIMETRES = {"m": 1000.0, "cm": 10.0, "mm": 1.0, "in": 25.4, "ft": 304.8}
EUROPEAN = ("IPE", "HE", "HEA", "HEB", "HEM", "UPN", "UPE", "PFC", "L", "UA", "UB", "UC")
AMERICAN = ("W", "C", "MC", "L-AISC", "HSS", "HSS-rect", "HSS-round")
FAMILIES = (*EUROPEAN, *AMERICAN, *hollow_names.FAMILIES)
# Families that are made of others.
GROUPS = {"HE": ("HEA", "HEB", "HEM"), "HSS": ("HSS-rect", "HSS-round")}
DIMENSIONS = ("width", "depth", "flange", "web", "root", "toe")
# The power of length in each of `Section.constants`.
POWERS = np.array([2, 4, 4, 4, 4, 6, 2, 2, 1, 1, 1, 1])
# Sizes this close are the same: 5/16 of an inch is written 0.312 and 0.313.
ROUNDING = 1.1e-3


class Entry(NamedTuple):
    """A section's family, and its geometry in that family's unit."""

    family: str
    geometry: Profile | Hollow


def family(name: str) -> tuple[str, ...]:
    """The names of a family's sections, such as every "IPE", from the smallest series to the largest."""
    letters = validation.choice(_family_named(name) or name, "family of sections", FAMILIES)
    if letters in hollow_names.FAMILIES:
        return hollow_names.usual(letters)
    series = GROUPS.get(letters, (letters,))
    return tuple(each for each, entry in _table()[0].items() if entry.family in series)


def relatives(*names: str) -> tuple[str, ...]:
    """The one family of these sections, in order. A hollow one of an unusual size takes its place in it."""
    names = tuple(map(standard_name, names))
    letters, *others = dict.fromkeys(_entry(name).family for name in names)
    if others:
        raise ModelError(f"{' and '.join(names)} are not of one family, so nothing lies between them")
    if letters in hollow_names.FAMILIES:
        return tuple(sorted({*family(letters), *names}, key=split))
    return family(letters)


def between(first: str, last: str) -> tuple[str, ...]:
    """The sections of one family from `first` to `last`."""
    names = relatives(first, last)
    low, high = sorted(names.index(standard_name(end)) for end in (first, last))
    return names[low : high + 1]


def is_family(text: object) -> bool:
    return _family_named(text) is not None


def is_rolled(text: object) -> bool:
    """Whether this is the name of a section, in any of its spellings."""
    try:
        return isinstance(text, str) and _look_up(text) is not None
    except ModelError:
        return False


def is_meant(text: object) -> bool:
    """Whether this looks like a section's name, even if there is no such section."""
    return isinstance(text, str) and bool(
        re.fullmatch(r"[A-Z]{1,4}\d[\d.x]*[A-Z]{0,2}", spelling(text)) or hollow_names.family_of(text)
    )


def standard_name(text: object) -> str:
    """The name as the table spells it: HEA200 for "he 200 a"."""
    if not isinstance(text, str):
        raise ModelError(f'a rolled section is named by text such as "IPE300", not by {text!r:.60}')
    if (name := _look_up(text)) is None:
        raise ModelError(_complaint(text))
    return name


@lru_cache(maxsize=4096)
def dimensions(name: str, unit: str) -> tuple[tuple[str, float], ...]:
    shape, scale = _entry(name).geometry, _scale(name, unit)
    sizes = (
        shape.dimensions if isinstance(shape, Hollow) else {key: getattr(shape, key) for key in DIMENSIONS}
    )
    # Twelve digits make 10.7 mm the 0.0107 m that a user would type.
    return tuple((key, float(f"{size * scale:.12g}")) for key, size in sizes.items() if size)


def unit_of(name: str, given: object) -> str:
    """The unit in which these are the dimensions of the named section."""
    for unit in MILLIMETRES:
        if given == dimensions(name, unit):
            return unit
    raise ModelError(f'the dimensions of {name} cannot be changed; give a shape such as "I" instead')


def constants(name: str, unit: str) -> Floats:
    """The row of `Section.constants`. It is solved for once, whatever the unit."""
    row: Floats = _entry(name).geometry.constants * _scale(name, unit) ** POWERS
    return row


def outline(name: str, unit: str, sides: int) -> tuple[Floats, ...]:
    """The boundary, and then any hole."""
    shape = _entry(name).geometry
    loops = shape.loops(sides) if isinstance(shape, Hollow) else (shape.outline(sides),)
    return tuple(loop * _scale(name, unit) for loop in loops)


def tube(name: str, unit: str) -> Hollow | None:
    """The geometry in this unit, if the section is hollow."""
    shape = _entry(name).geometry
    return Hollow(*(size * _scale(name, unit) for size in shape)) if isinstance(shape, Hollow) else None


def geometry(name: str, unit: str) -> tuple[Profile | Hollow, float]:
    """The geometry in its family's unit, and the length of that in this `unit`."""
    return _entry(name).geometry, _scale(name, unit)


def _scale(name: str, unit: str) -> float:
    return MILLIMETRES["in" if _entry(name).family in AMERICAN else "mm"] / MILLIMETRES[unit]


@lru_cache(maxsize=4096)
def _entry(name: str) -> Entry:
    letters = hollow_names.family_of(name)
    return Entry(letters, hollow_names.read(name)[1]) if letters else _table()[0][name]


@cache
def _table() -> tuple[dict[str, Entry], dict[str, str]]:
    """Each section by its standard name, and the standard name by each name that is accepted."""
    lines = Path(__file__).with_suffix(".csv").read_text(encoding="utf-8").splitlines()
    entries: dict[str, Entry] = {}
    names: dict[str, str] = {}
    for row in csv.DictReader(line for line in lines if not line.startswith("#")):
        name, letters = row["name"], row["family"] or row["name"].rstrip("0123456789.x")
        sizes = [float(row[key]) for key in DIMENSIONS]
        entries[name] = Entry(letters, _geometry(letters, sizes, float(row["slope"] or 0)))
        names |= dict.fromkeys(filter(None, (name, row["alias"])), name)
    return entries, names


def _geometry(letters: str, sizes: list[float], slope: float) -> Profile | Hollow:
    width, depth, flange, web, root, toe = sizes
    gauge = (width - web) / 2
    if letters == "HSS-round":
        return Hollow.round(depth, web)
    if letters == "HSS-rect":
        return Hollow(width, depth, web, root + web, root)
    if letters == "UPN":
        # EN 10365 gives the flange a slope of 8% up to UPN300 and 5% above, and says where it is measured.
        slope, gauge = (0.08, width / 2) if depth <= 300 else (0.05, gauge)
    if letters in ("UPN", "UPE", "PFC", "C", "MC"):
        return Profile("channel", width, depth, flange, web, root, toe, slope, gauge)
    return Profile("angle" if letters in ("L", "UA", "L-AISC") else "I", *sizes)


def _family_named(text: object) -> str | None:
    if not isinstance(text, str):
        return None
    letters = re.sub(r"[\s_-]", "", text[:100]).upper()
    known = {name.replace("-", "").upper(): name for name in FAMILIES} | {"UEA": "UA"}
    hollow = hollow_names.family_of(letters) if letters.isalpha() else None
    return known.get(letters) or known.get(spelling(text)) or hollow


@lru_cache(maxsize=4096)
def _look_up(text: str) -> str | None:
    if hollow_names.family_of(text):
        return None if is_family(text) else hollow_names.read(text)[0]
    if _is_ambiguous(text):
        return None
    plain, names = spelling(text), _table()[1]
    if plain in names or not re.fullmatch(r"[A-Z]+\d+(\.\d+)?(x\d+(\.\d+)?)*", plain):
        return names.get(plain)
    letters, sizes = split(plain)
    for name in filter(lambda name: name.startswith(letters), names):
        own_letters, own = split(name)
        alike = (own_letters, len(own)) == (letters, len(sizes))
        if alike and all(abs(a - b) < ROUNDING for a, b in zip(own, sizes)):
            return names[name]
    return None


def _is_ambiguous(text: str) -> bool:
    """AISC writes a square HSS with a fraction and a round one with two sizes. HSS6x1/4 might be either."""
    letters, sizes = split(spelling(text))
    return letters == "HSS" and len(sizes) == 2 and FRACTION.search(text[:100]) is not None


def _complaint(text: str) -> str:
    """The nearest sizes in the same family; or, if the letters are wrong, the same size in others."""
    if is_family(text):
        advice = f'name one, such as {family(text)[0]}; on a grid, "every {text}" stands for them all'
        return f"{text!r} is a family of sections; {advice}"
    if text.lower().startswith("every "):
        return f'only a grid can take "every", and only before one of {", ".join(FAMILIES)}'
    if _is_ambiguous(text):
        return f"{text!r:.60} may be square or round; write it as in HSS6x6x1/4 or as in HSS6.000x0.250"
    letters, sizes = split(spelling(text))
    if letters in ("L", "HSS") and len(sizes) == 3:
        sizes = (max(sizes[:2]), min(sizes[:2]), sizes[2])  # the tables put the longer side first
    names = {name: split(name) for name in _table()[1]}

    def distance(name: str) -> tuple[bool, float]:
        # The first size is the series, which is the least likely to be mistaken.
        pairs = enumerate(zip(sizes, names[name][1]))
        apart = sum(abs(math.log(max(given, 1e-9) / size)) / 4**place for place, (given, size) in pairs)
        return len(sizes) != len(names[name][1]), apart

    same = [name for name in names if names[name][1] == sizes]
    shared = {name: len(set(letters) & set(names[name][0])) for name in same}
    near = [name for name in same if shared[name] == max(shared.values())][:3]
    # One size is shared by many families by chance, but three are not, except by a tube and an angle.
    if not (near and len(sizes) == 3) or letters == "HSS":
        nearest = sorted((name for name in names if sizes and names[name][0] == letters), key=distance)
        near = nearest[:2] or near
    if len({_table()[1][name] for name in near}) == 1:
        near = near[:1]  # not two names of one section
    if near:
        return f"unknown rolled section {text!r:.60}; did you mean {' or '.join(map(repr, near))}?"
    examples = "IPE300, HEA200, UPE200, L150x100x10, UB457x191x67, RHS200x100x8, W14x90, C10x20 or HSS6x6x1/4"
    return f"unknown rolled section {text!r:.60}; write a name such as {examples}"
