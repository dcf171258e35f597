"""The bulk data, sorted by kind and number. A card that is neither used nor harmless stops the run here."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from fem import limits
from fem.errors import unknown
from fem.files.nastran.cards import Card
from fem.files.source import listing

# For each kind: its cards, and how many fields each may have.
ANY = 10**9
NUMBERED = {
    "grid": {"GRID": 8},
    "coordinate system": {"CORD2R": 11, "CORD2C": 11, "CORD2S": 11},
    "element": {"CBAR": 16, "CBEAM": 18, "CROD": 4, "CONROD": 8, "CELAS1": 6, "CELAS2": 8, "CONM2": 14},
    "rigid element": {"RBE2": ANY},
    "property": {"PBAR": 19, "PBEAM": ANY, "PROD": 6, "PBARL": ANY, "PBEAML": ANY, "PELAS": 8},
    "material": {"MAT1": 12},
    "method": {"EIGRL": ANY, "EIGR": 11},
}
SETS = {
    "SPC": {"SPC": 7, "SPC1": ANY, "SPCADD": ANY},
    "LOAD": {"FORCE": 7, "MOMENT": 7, "GRAV": 7, "PLOAD1": 8, "SPCD": 7, "LOAD": ANY},
    "TEMP": {"TEMP": 7, "TEMPD": 8},
}
SINGLE = {"GRDSET": 8, "BAROR": 8, "BEAMOR": 8, "PARAM": 3}
KINDS = {name: kind for table in (NUMBERED, SETS) for kind, names in table.items() for name in names}
SIZES = {name: size for names in (*NUMBERED.values(), *SETS.values(), SINGLE) for name, size in names.items()}

# Requests for output, and properties and materials that only an unsupported element could use.
HARMLESS = "DEBUG PLOTEL CBARAO SEQGP SET1 ECHOON ECHOOFF PSHELL PSOLID PCOMP MAT2 MAT8 MAT9"
# These steer output or the numerical method, or belong to shells or to damping.
HARMLESS_PARAMETERS = (
    "POST POSTEXT GRDPNT PRTMAXIM PRGPST OGEOM OUGCORD OMACHPR OIBULK OMAXR OEF OES OESE OUG OQG OGPF OGPS "
    "OUMU OMID OCMP OSWPPT OSWELM DBALL DBCCONV DBCDIAG PATVER TINY UNITSYS USETPRT USETSEL NOCOMPS SRCOMPS "
    "NOELOF NOELOP NOGPF CURV CURVPLOT EST CHECKOUT PRTGPL PRTGPDT PRTBGPDT PRTCSTM PRTEQXIN PRTGPTT PRTMGG "
    "PRTPG PRTRESLT MAXRATIO BAILOUT NEWSEQ EPZERO EPPRT SPCGEN K6ROT SNORM SNORMPRT G W3 W4 ALPHA1 ALPHA2 "
    "KDAMP SOLLIB SPARSTOR GRIDSEQ EQCHECK SUPINFO SUPWARN PRTBASIC PRTDOF PRTTSET MEFMLOC MPFOUT"
)
# These are harmless only when they switch their feature off.
SWITCHED_OFF = {"INREL": ("0",), "LGDISP": ("-1", "0"), "RESVEC": ("NO",), "RESVINER": ("NO",)}
USED_PARAMETERS = ("WTMASS", "COUPMASS", "AUTOSPC")


class Bulk:
    def __init__(self, cards: Iterable[Card]) -> None:
        self.numbered: dict[str, dict[int, Card]] = {kind: {} for kind in NUMBERED}
        self.sets: dict[str, dict[int, list[Card]]] = {kind: defaultdict(list) for kind in SETS}
        self.defaults: dict[str, Card] = {}
        self.parameters: list[Card] = []
        self.passed_over: list[str] = []
        refused: dict[str, Card] = {}
        for card in cards:
            if card.name in SIZES:
                self._file(card)
            elif _harmless(card):
                self.passed_over.append(card.name)
            else:
                refused.setdefault(card.name, card)
        if refused:
            first, *others = refused.values()
            complaint = unknown("card", first.name, SIZES)
            hint = f" ({complaint.partition('; ')[2]})" if _misspelt(first.name) else ""
            also = listing(f"{card.name} (line {card.line.number})" for card in others)
            message = f"the card {first.name} is not supported{hint}, and could change the answer"
            raise first.line.error(message + (f"; nor are {also}" if also else ""))

    def find(self, kind: str, number: int, user: Card, *names: str) -> Card:
        """The card that `user` refers to, which must have one of these names if any are given."""
        card = self.numbered[kind].get(number)
        if card is None:
            raise user.error(f"there is no {kind} {number}" + (f" ({' or '.join(names)})" if names else ""))
        if names and card.name not in names:
            raise user.error(f"{kind} {number} is a {card.name}, but must be a {' or '.join(names)}")
        return card

    def _file(self, card: Card) -> None:
        if extra := card.filled(SIZES[card.name]):
            raise card.error(f"it has too many fields, from {card.fields[extra[0]][:20]!r} on")
        if card.name == "PARAM":
            self.parameters.append(card)
        elif card.name in SINGLE:
            if self.defaults.setdefault(card.name, card) is not card:
                raise card.error("a deck may have only one")
        else:
            # These two hold several entries on one card.
            step = {"PELAS": 4, "TEMPD": 2}.get(card.name)
            for start in card.filled(0, step) if step else (0,):
                self._number(Card(card.name, card.line, card.fields[start : start + step]) if step else card)

    def _number(self, card: Card) -> None:
        kind, number = KINDS[card.name], card.integer(0, "its number")
        if number < 1:
            raise card.error("its number must be positive")
        if kind in SETS:
            self.sets[kind][number].append(card)
            return
        first = self.numbered[kind].setdefault(number, card)
        if (first.name, first.fields) != (card.name, card.fields):
            raise card.error(f"{kind} {number} is already defined, at {first.line.place}")
        if kind == "element" and len(self.numbered[kind]) > limits.MEMBERS:
            raise card.error(f"a model may have at most {limits.MEMBERS:,} members")


def _harmless(card: Card) -> bool:
    if card.name in ("USET", "USET1"):
        return card.word(0) in ("U1", "U2", "U3", "U4", "U5", "U6")
    if card.name == "MDLPRM":
        return all(card.word(index) == "HDF5" for index in card.filled(0, 2))
    return card.name in HARMLESS.split()


def _misspelt(name: str) -> bool:
    """Many real cards differ from a supported one by a letter, so only swapped letters count."""
    return any(sorted(name) == sorted(known) for known in SIZES)


class Parameters:
    """The PARAM cards that matter. Those of the case control come last, and win."""

    def __init__(self, cards: Iterable[Card]) -> None:
        self.mass_factor, self.coupled_mass, self.autospc = 1.0, False, True
        self.passed_over: list[str] = []
        for card in cards:
            name, value = card.word(0), card.word(1)
            if name == "WTMASS":
                self.mass_factor = card.real(1, "its value", None)
                if self.mass_factor <= 0:
                    raise card.error("its value must be positive")
            elif name == "COUPMASS":
                self.coupled_mass = _yes(card) if value.isalpha() else card.real(1, "its value", None) > 0
            elif name == "AUTOSPC":
                self.autospc = _yes(card)
            elif name in HARMLESS_PARAMETERS.split() or value in SWITCHED_OFF.get(name, ()):
                self.passed_over.append(f"PARAM {name}")
            else:
                known = ", ".join(USED_PARAMETERS)
                raise card.error(
                    f"this parameter is not supported, and could change the answer ({known} are)"
                )


def _yes(card: Card) -> bool:
    if card.word(1) not in ("YES", "Y", "ON", "NO", "N", "OFF"):
        raise card.error(f"its value must be YES or NO, not {card.word(1)!r}")
    return card.word(1) in ("YES", "Y", "ON")
