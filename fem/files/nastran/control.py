"""Executive and case control: the solution that a deck asks for, and its subcases."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from fem.files.nastran.cards import INTEGER, Card, Line

SOLUTIONS = {
    **dict.fromkeys(("1", "24", "101", "SESTATIC", "SESTATICS", "STATIC", "STATICS"), "static"),
    **dict.fromkeys(("3", "103", "SEMODES", "MODES", "MODAL", "NORMAL"), "modes"),
    **dict.fromkeys(("5", "105", "SEBUCKL", "SEBUCKLE", "BUCKLING", "BUCK", "BUCKL"), "buckle"),
}
HOUSEKEEPING = (
    "ID TIME DIAG APP ASSIGN INIT NASTRAN GEOMCHECK ECHO ECHOON ECHOOFF DOMAINSOLVER SPARSESOLVER CHKPNT "
    "PROJ PROJECT DBCLEAN ACQUIRE"
)
# Requests for output or for checks. Nastran needs only their first four letters.
OUTPUT = (
    "ACCELERATION DISPLACEMENT VECTOR VELOCITY SVECTOR SDISPLACEMENT STRESS STRAIN FORCE ELFORCE ELSTRESS "
    "ELSTRAIN ELDATA ELSUM SPCFORCES MPCFORCES GPFORCE GPSTRESS GPSTRAIN GPKE OLOAD ESE EKE EDE STRFIELD "
    "MEFFMASS MPFACTOR GROUNDCHECK WEIGHTCHECK ECHO ECHOON ECHOOFF LINE MAXLINES PAGE SET SUBTITLE LABEL "
    "SURFACE VOLUME OUTPUT POST SEALL SUPER MAXMIN NLSTRESS OMODES"
)


class Choice(NamedTuple):
    """The set of cards, or the subcase, that a command selects."""

    number: int
    line: Line


@dataclass
class Subcase:
    """`choices` may hold LOAD, SPC, METHOD, TEMP, INITIAL (temperatures), STATSUB and PRELOAD."""

    number: int
    choices: dict[str, Choice] = field(default_factory=dict)
    parameters: list[Card] = field(default_factory=list)

    @property
    def loaded(self) -> bool:
        return "LOAD" in self.choices or "TEMP" in self.choices

    def selects(self, key: str) -> int | None:
        return self.choices[key].number if key in self.choices else None


@dataclass
class Control:
    analysis: str | None = None
    title: str = ""
    subcases: dict[int, Subcase] = field(default_factory=dict)
    passed_over: list[str] = field(default_factory=list)


def read_control(executive: list[Line], commands: list[Line]) -> Control:
    control = Control()
    for line in _joined(executive):
        words = re.findall(r"\w+", line.text.upper()) or [line.text.strip()]
        if words[0] == "SOL":
            if (name := "".join(words[1:2])) not in SOLUTIONS:
                raise line.error(f"SOL {name} is not supported; femcheck reads SOL 101, 103 and 105")
            control.analysis = SOLUTIONS[name]
        elif words[0] not in HOUSEKEEPING.split():
            raise line.error(f"the executive statement {words[0]} is not supported")
        elif words[0] == "NASTRAN":
            control.passed_over.append("NASTRAN system cells")
    current = common = Subcase(1)
    plotting = False
    for line in _joined(commands):
        parts = re.fullmatch(r"\s*(\w*)\s*(?:\((.*?)\))?\s*=?\s*(.*)", line.text, re.DOTALL)
        assert parts
        name, options, value = parts[1].upper(), (parts[2] or "").upper().strip(), parts[3]
        if _is(name, "SUBCASE"):
            current = Subcase(
                _choice(line, name, value).number, dict(common.choices), list(common.parameters)
            )
            if control.subcases.setdefault(current.number, current) is not current:
                raise line.error(f"SUBCASE {current.number} is given twice")
            plotting = False
        elif _is(name, "TITLE"):
            control.title = control.title or value
        elif _is(name, "PARAM"):
            current.parameters.append(Card("PARAM", line, re.findall(r"[^\s,=]+", value.upper())))
        elif _is(name, "AUTOSPC"):
            current.parameters.append(Card("PARAM", line, ["AUTOSPC", value.upper() or "YES"]))
        elif _is(name, "STATSUB") and "=" in options:
            for key, _, number in (each.partition("=") for each in options.split(",")):
                current.choices[_selector(line, name, key.strip()) or ""] = _choice(line, name, number)
        elif key := _selector(line, name, options):
            current.choices[key] = _choice(line, name, value)
        elif name == "OUTPUT" and options:
            plotting = True
        elif _is(name, "ANALYSIS") and SOLUTIONS.get(value.upper()):
            control.analysis = control.analysis or SOLUTIONS[value.upper()]
        elif not plotting and not any(_is(name, request) for request in OUTPUT.split()):
            raise line.error(f"the case control command {name or line.text.strip()[:20]} is not supported")
    control.subcases = control.subcases or {1: common}
    return control


def _is(name: str, command: str) -> bool:
    return name == command or (len(name) >= 4 and command.startswith(name))


def _selector(line: Line, name: str, options: str) -> str | None:
    """The key under which a command's choice is kept."""
    kinds = {
        "LOAD": {"": "LOAD"},
        "SPC": {"": "SPC"},
        "METHOD": {"": "METHOD", "STR": "METHOD", "BOT": "METHOD"},
        "TEMPERATURE": {"": "TEMP", "LOA": "TEMP", "BOT": "TEMP", "INI": "INITIAL", "MAT": "MATERIAL"},
        "STATSUB": {"": "STATSUB", "BUC": "STATSUB", "PRE": "PRELOAD"},
    }
    for command, keys in kinds.items():
        if _is(name, command):
            if options[:3] not in keys:
                raise line.error(f"{command}({options}) is not supported")
            return keys[options[:3]]
    return None


def _choice(line: Line, name: str, value: str) -> Choice:
    if not INTEGER.fullmatch(value.strip()):
        raise line.error(f"{name} needs a whole number, not {value.strip()[:40]!r}")
    return Choice(int(value), line)


def _joined(lines: list[Line]) -> list[Line]:
    """A statement that ends in a comma goes on in the next line, unless it is a title."""
    joined: list[Line] = []
    open_ended = False
    for line in lines:
        if not open_ended:
            joined.append(line)
        elif len(joined[-1].text) < 1000:  # only a SET is longer, and its entries are of no use here
            joined[-1] = joined[-1]._replace(text=joined[-1].text + line.text)
        is_title = re.match(r"\s*(TITL|SUBT|LABE|ID\s)", joined[-1].text, re.IGNORECASE)
        open_ended = line.text.endswith(",") and not is_title
    return joined
