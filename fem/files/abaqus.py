"""The nodes, line elements and sets of an Abaqus input file.

meshio's reader is not used: it takes the middle node of a B32 for its end, and keeps only the last *NODE.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from fem import limits
from fem.arrays import Floats
from fem.errors import ModelError
from fem.files.groups import Line, Mesh
from fem.files.source import listing
from fem.files.text import Includes

TWO_NODES = re.compile(r"(T[23]D2|B[23][13](OS)?|PIPE[23]1|FRAME[23]D)H?")
THREE_NODES = re.compile(r"(T[23]D3|B[23]2(OS|R)?|PIPE[23]2)H?")
# These make or move nodes and elements, so the geometry would be wrong without them.
GENERATORS = ("NGEN", "NFILL", "NCOPY", "NMAP", "ELGEN", "ELCOPY", "SYSTEM")


@dataclass
class _Reader:
    nodes: dict[int, list[float]] = field(default_factory=dict)
    lines: dict[int, Line] = field(default_factory=dict)
    sets: dict[str, dict[str, list[int]]] = field(default_factory=lambda: {"NSET": {}, "ELSET": {}})
    counts: Counter[str] = field(default_factory=Counter)
    others: Counter[str] = field(default_factory=Counter)
    spellings: dict[tuple[str, str], str] = field(default_factory=dict)
    keyword: str = ""
    options: dict[str, str] = field(default_factory=dict)

    def begin(self, words: list[str]) -> None:
        self.keyword = words[0][1:].strip().upper()
        pairs = (word.partition("=") for word in words[1:])
        self.options = {key.strip().upper(): value.strip(' "') for key, _, value in pairs}
        self.counts[self.keyword] += 1
        if self.keyword in GENERATORS:
            raise ModelError(f"*{self.keyword} is not supported; write the mesh out in full")
        if self.keyword in ("NODE", "ELEMENT") and self.options.keys() & {"INPUT", "SYSTEM"}:
            raise ModelError(f"INPUT and SYSTEM on *{self.keyword} are not supported")
        if max(self.counts["PART"], self.counts["INSTANCE"]) > 1:
            raise ModelError("an assembly of several parts is not supported; write a flat input file")

    def group(self, kind: str, name: str | None) -> list[int]:
        """Abaqus pays no heed to case in the name of a set."""
        if not name:
            return []
        return self.sets[kind].setdefault(self.spellings.setdefault((kind, name.upper()), name), [])

    def take(self, words: list[str]) -> None:
        if self.keyword == "NODE":
            point = [float(word.upper().replace("D", "E") or 0) for word in words[1:4]]
            if (
                self.nodes.setdefault(int(words[0]), [*point, 0.0, 0.0, 0.0][:3])
                != [*point, 0.0, 0.0, 0.0][:3]
            ):
                raise ModelError(f"node {words[0]} is defined twice")
            self.group("NSET", self.options.get("NSET")).append(int(words[0]))
        elif self.keyword == "ELEMENT":
            self.element(self.options.get("TYPE", "").upper(), [int(word) for word in words if word])
        elif self.keyword == "INSTANCE" and any(float(word or 0) for word in words):
            raise ModelError("an instance that is moved or turned is not supported; write a flat input file")
        elif self.keyword in self.sets:
            self.group(self.keyword, self.options.get(self.keyword)).extend(
                self.members(list(filter(None, words)))
            )

    def element(self, kind: str, numbers: list[int]) -> None:
        size = 2 if TWO_NODES.fullmatch(kind) else 3 if THREE_NODES.fullmatch(kind) else 0
        if not size:
            self.others[kind] += 1
            return
        number, *nodes = numbers
        if len(nodes) != size:
            raise ModelError(f"a {kind} needs {size} nodes; give the section's axes by y_axis, not by a node")
        if number in self.lines:
            raise ModelError(f"element {number} is defined twice")
        self.lines[number] = (nodes[0], nodes[-1], *nodes[1:-1])
        self.group("ELSET", self.options.get("ELSET")).append(number)

    def members(self, words: list[str]) -> list[int]:
        if "GENERATE" in self.options:
            first, last, step = map(int, [*words, "1"][:3])
            if len(range(first, last + 1, step)) > 3 * limits.MEMBERS:
                raise ModelError("the set is larger than any model may be")
            return list(range(first, last + 1, step))
        found: list[int] = []
        for word in words:
            if not (named := [int(word)] if word.isdigit() else self.group(self.keyword, word.strip('"'))):
                raise ModelError(f"unknown set {word!r}")
            found += dict.fromkeys(named)
        return found


def read(path: Path) -> Mesh:
    reader, includes = _Reader(), Includes()
    for place, words in _lines(path, includes):
        try:
            (reader.begin if words[0].startswith("*") else reader.take)(words)
        except ModelError as error:
            raise ModelError(f"{place}: {error}") from None
        except (ValueError, OverflowError):
            raise ModelError(
                f"{place}: {', '.join(words)[:60]!r} is not valid under *{reader.keyword}"
            ) from None
    node_rows, line_rows = (
        {number: row for row, number in enumerate(each)} for each in (reader.nodes, reader.lines)
    )
    try:
        lines = [tuple(node_rows[node] for node in line) for line in reader.lines.values()]
        of_points = {name: sorted({node_rows[n] for n in each}) for name, each in reader.sets["NSET"].items()}
        of_lines = {
            name: sorted({line_rows[n] for n in each if n in line_rows})
            for name, each in reader.sets["ELSET"].items()
        }
        return Mesh(
            np.array(list(reader.nodes.values())),
            lines,
            of_points,
            {name: rows for name, rows in of_lines.items() if rows},
            list(map(str, reader.nodes)),
            list(map(str, reader.lines)),
            [f"Only lines become members; left out: {listing(reader.others)}."] if reader.others else [],
            tuple(includes.files[1:]),
        )
    except KeyError as error:
        raise ModelError(f"{path}: node {error} is used but not defined") from None
    except ModelError as error:
        raise ModelError(f"{path}: {error}") from None


def _lines(path: Path, includes: Includes) -> Iterator[tuple[str, list[str]]]:
    with includes.opened(path, "**") as text:
        for number, line in enumerate(text.split("\n"), 1):
            place = f"{path}, line {number}"
            if included := re.match(r"\s*\*include\s*,\s*input\s*=(.*)", line, re.IGNORECASE):
                yield from _lines(includes.find(included[1].strip(' "'), place), includes)
            elif line.strip(" \t,") and not line.lstrip().startswith("**"):
                yield place, [word.strip() for word in line.split(",")]


def to_text(
    points: Floats, lines: list[Line], of_points: Mapping[str, list[int]], of_lines: Mapping[str, list[int]]
) -> str:
    text = ["*NODE", *(f"{row}, {x!r}, {y!r}, {z!r}" for row, (x, y, z) in enumerate(points.tolist(), 1))]
    kind = ""
    for row, line in enumerate(lines):
        if kind != (kind := f"*ELEMENT, TYPE=B3{len(line) - 1}"):
            text.append(kind)
        text.append(", ".join(str(each + 1) for each in (row, line[0], *line[2:], line[1])))
    for keyword, groups in (("NSET", of_points), ("ELSET", of_lines)):
        for name, rows in groups.items():
            text += [f"*{keyword}, {keyword}={name}", *(f"{row + 1}," for row in rows)]
    return "\n".join(text) + "\n"
