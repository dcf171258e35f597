"""The loads of one subcase."""

from __future__ import annotations

import math
from functools import partial

import numpy as np

from fem.arrays import Floats
from fem.files.nastran.cards import Card
from fem.files.nastran.control import Subcase
from fem.files.nastran.elements import Bar, Structure
from fem.files.nastran.grids import BASIC, frame
from fem.files.nastran.restraints import Held, movements


class Loading:
    """Adds a subcase's loads to the structure's model, as the load case `case`."""

    def __init__(self, structure: Structure, subcase: Subcase, held: Held, case: str) -> None:
        self.structure, self.grids, self.bulk = structure, structure.grids, structure.bulk
        self.add = partial(structure.model.add_load, case=case)
        self.moved = {name: dict(amounts) for name, amounts in held.items()}
        self.warnings: list[str] = []
        adders = {"GRAV": self._gravity, "PLOAD1": self._along, "SPCD": self._movement}
        for card, factor in self._cards(subcase.selects("LOAD")):
            with card.blamed():
                adders.get(card.name, self._at_grid)(card, factor)
        for name, amounts in self.moved.items():
            if moved := {direction: amount for direction, amount in amounts.items() if amount}:
                self.add(node=name, displacement=moved)
        if "TEMP" in subcase.choices:
            self._heat(subcase)

    def _cards(self, number: int | None) -> list[tuple[Card, float]]:
        sets = self.bulk.sets["LOAD"]
        cards = sets.get(number or 0, [])
        sums = [card for card in cards if card.name == "LOAD"]
        found = [(card, 1.0) for card in cards if card.name != "LOAD"]
        for card in sums:
            if len(sums) > 1 or any(other.name != "SPCD" for other, _ in found):
                raise card.error("other load cards have the same number")
            for index in sorted({each - each % 2 for each in card.filled(2)}):
                part = card.integer(index + 1, "a load set")
                if part not in sets or any(each.name in ("LOAD", "SPCD") for each in sets[part]):
                    raise card.error(
                        f"there is no set {part} made of FORCE, MOMENT, GRAV or PLOAD1 cards alone"
                    )
                factor = card.real(1, "S", None) * card.real(index, "a factor", None)
                found += [(each, factor) for each in sets[part]]
        return found

    def _at_grid(self, card: Card, factor: float) -> None:
        grid = self.grids.at(card, 1, "G")
        axes = self.grids.system(card.integer(2, "CID", 0), card).axes_at(grid.point)
        load = _scaled(card, 3, factor) @ axes
        self.add(node=grid.name, **{card.name.lower(): load.tolist()})

    def _gravity(self, card: Card, factor: float) -> None:
        system = self.grids.system(card.integer(1, "CID", 0), card)
        if system.kind != "R":
            raise card.error("its coordinate system must be rectangular")
        gravity, model = _scaled(card, 2, factor) @ system.axes, self.structure.model
        bars = [bar for bar in self.structure.bars.values() if any(bar.property.masses)]
        if not bars and not any(mass.mass for mass in model.masses):
            self.warnings.append(f"{card.line.place}: GRAV has no mass to act on, and gives no load.")
            self.add(node=next(iter(model.nodes)), force=(0, 0, 0))
        elif not model.theory.lumped_mass:
            self.add(gravity=gravity.tolist())
        else:
            # Nastran weighs its mass matrix, so lumped mass gives no fixed-end moments.
            for bar in bars:
                for grid, arm, own in zip(bar.grids, bar.arms + bar.to_centroid(), bar.property.masses):
                    mass = bar.length * (2 * own + sum(bar.property.masses)) / 8
                    self.add(node=grid.name, force=(mass * gravity).tolist(), offset=arm.tolist())
            for point in model.masses:
                self.add(node=point.node, force=(point.mass * gravity).tolist(), offset=point.offset)

    def _movement(self, card: Card, factor: float) -> None:
        for grid, direction, amount in movements(card, self.grids):
            if direction not in self.moved[grid.name]:
                raise card.error(f"no SPC holds grid {grid.name} in {direction}")
            self.moved[grid.name][direction] = amount

    def _along(self, card: Card, factor: float) -> None:
        number, kind, scale = card.integer(1, "EID"), card.word(2), card.word(3)
        self.bulk.find("element", number, card, "CBAR", "CBEAM")
        bar = self.structure.bars[number]
        if kind not in [f"{what}{axis}{local}" for what in "FM" for axis in "XYZ" for local in ("", "E")]:
            raise card.error(f"TYPE must be like FX, FYE or MZ, not {kind!r}")
        if scale not in ("LE", "FR", "LEPR", "FRPR"):
            raise card.error(f"SCALE must be LE, FR, LEPR or FRPR, not {scale!r}")
        direction = (bar.axes if kind.endswith("E") else BASIC)["XYZ".index(kind[1])]
        first = card.real(4, "X1", None)
        span = np.array([first, card.real(6, "X2", first)]) / (bar.length if scale.startswith("LE") else 1)
        # Eight columns cannot hold a length exactly.
        if not 0 <= span[0] <= span[1] <= 1 + 1e-4:
            raise card.error(f"X1 and X2 must be in order, and lie on the element (of length {bar.length:g})")
        span = np.minimum(span, 1)
        loads = factor * np.outer([card.real(5, "P1"), card.real(7, "P2")], direction)
        offset = (0.0 - bar.to_centroid()).tolist()
        if span[0] == span[1]:
            point = (
                {"force": loads[0].tolist(), "offset": offset}
                if kind[0] == "F"
                else {"moment": loads[0].tolist()}
            )
            self.add(member=bar.name, at=span[0], **point)
            return
        if not card.word(7):
            self.warnings.append(f"{card.line.place}: PLOAD1 has an X2 but no P2, which is taken as 0.")
        if scale.endswith("PR") and not kind.endswith("E"):
            loads *= math.hypot(*np.cross(direction, bar.axes[0]))
        if kind[0] == "F":
            self.add(member=bar.name, linear=loads.tolist(), span=span.tolist(), offset=offset)
        else:
            self._couples(bar, direction, loads @ direction, span)

    def _couples(self, bar: Bar, axis: Floats, sizes: Floats, span: Floats) -> None:
        """A moment per length, as two couples at right angles, which keeps it semi-tangential."""
        add = partial(self.add, member=bar.name, span=span.tolist())
        if sizes[0] == sizes[1] and not np.cross(axis, bar.axes[0]).any():
            add(torque=sizes[0] * (axis @ bar.axes[0]))
            return
        axes = frame(axis, BASIC[np.abs(axis).argmin()])
        assert axes is not None
        forces, (_, y, z) = sizes / (2 * bar.length), axes
        for direction, arm in ((z, y), (-y, z), (y - z, 0 * y)):
            add(linear=np.outer(forces, direction).tolist(), offset=(bar.length * arm).tolist())

    def _heat(self, subcase: Subcase) -> None:
        """Each element takes the mean temperature of its grids, above TEMP(INIT) or else its TREF."""
        final = self._temperatures(subcase, "TEMP")
        initial = self._temperatures(subcase, "INITIAL") if "INITIAL" in subcase.choices else None
        for number, bar in self.structure.bars.items():
            material = bar.property.material
            rise = final[number] - (material.real(6, "TREF") if initial is None else initial[number])
            if material.real(5, "A") and rise:
                with material.blamed():
                    self.add(member=bar.name, temperature=rise)

    def _temperatures(self, subcase: Subcase, key: str) -> dict[int, float]:
        choice = subcase.choices[key]
        # The default of a TEMPD is kept under the empty name.
        given: dict[str, float] = {}
        for card in self.bulk.sets["TEMP"][choice.number]:
            for index in (0,) if card.name == "TEMPD" else sorted({i - 1 + i % 2 for i in card.filled(1)}):
                name = self.grids.at(card, index, "a grid").name if index else ""
                value = card.real(index + 1, "a temperature", None)
                if given.setdefault(name, value) != value:
                    raise card.error(
                        f"it gives a second temperature for {f'grid {name}' if name else 'the default'}"
                    )

        def at(name: str) -> float:
            if name not in given and "" not in given:
                raise choice.line.error(
                    f"TEMP set {choice.number} has no temperature for grid {name}; add a TEMPD"
                )
            return given[name] if name in given else given[""]

        return {
            number: sum(at(grid.name) for grid in bar.grids) / 2
            for number, bar in self.structure.bars.items()
        }


def _scaled(card: Card, index: int, factor: float) -> Floats:
    """A size and then a vector, which Nastran does not normalise."""
    size, vector = card.real(index, "its size", None), card.vector(index + 1, "N1 to N3")
    if size and not vector.any():
        raise card.error("its direction N1, N2, N3 is zero")
    return factor * size * vector
