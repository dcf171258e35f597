"""A model in words and tables, with the keys of the model file."""

from __future__ import annotations

import dataclasses
import html
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from fem.model.curve_forms import Function
from fem.model.loads import DEFAULT_CASE, LineLoad
from fem.model.model import Model
from fem.model.records import Member
from fem.sections import Section

# A longer list of names is cut short.
MOST_NAMES = 6


class Table(NamedTuple):
    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[Any]]

    def html(self, most_rows: int) -> str:
        """Everything in the cells stays text."""
        parts = [f"<table><caption>{html.escape(self.title)}</caption>"]
        if self.headings:
            parts += ["<thead><tr>", *(f"<th>{html.escape(heading)}" for heading in self.headings), "<tbody>"]
        for row in self.rows[:most_rows]:
            parts += ["<tr>", *(f"<td>{html.escape(written(cell), quote=False)}" for cell in row)]
        if len(self.rows) > most_rows:
            parts.append(f"<tr><td colspan={len(self.rows[0])}>and {len(self.rows) - most_rows:,} more")
        return "".join([*parts, "</table>"])


def model_tables(model: Model) -> list[Table]:
    """The parts that the model has. Those that are alike share a row."""
    used = [member.detail for member in model.members.values()]
    sections = {name for detail in used for name in (detail.section, detail.end_section)}
    materials = {detail.material for detail in used}
    parts: dict[str, Iterable[tuple[str, str]]] = {
        "Sections": ((name, _section(each)) for name, each in model.sections.items() if name in sections),
        "Materials": ((name, settings(each)) for name, each in model.materials.items() if name in materials),
        "Members": ((_member_name(each), _member(each)) for each in model.members.values()),
        "Supports": ((node, settings(each)) for node, each in model.supports.items()),
        "Springs": ((each.node, settings(each, "node")) for each in model.springs),
        "Contacts": ((each.node, settings(each, "node")) for each in model.contacts),
        "Masses": ((each.node, settings(each, "node")) for each in model.masses),
        "Constraints": (
            (name, f"{type(each).__name__.lower()}: {settings(each)}")
            for name, each in model.constraints.items()
        ),
        "Couplings": ((str(number), settings(each)) for number, each in enumerate(model.couplings, 1)),
        "Loads that are masses": ((each.case, settings(each, "case")) for each in model.load_masses),
        "Loads": (_load(each) for each in model.loads),
        "Combinations": ((name, written(factors)) for name, factors in model.combinations.items()),
    }
    tables = [Table(title, (), _merged(entries)) for title, entries in parts.items()]
    return [table for table in tables if table.rows]


def theory(model: Model, masses: bool = True) -> str:
    """The theory by which the members deform, in full sentences. `masses` adds how their mass is taken."""
    switches, details = model.theory, [member.detail for member in model.members.values()]
    beams = [detail for detail in details if detail.kind == "beam"]
    sections = [model.sections[name] for name in {detail.section for detail in beams} if name]
    texts = [
        f"The structure moves only in the plane {model.plane}."
        if model.plane
        else "The structure may move in three dimensions."
    ]
    if beams:
        shear = switches.shear and any(each.Ay or each.Az for each in sections)
        text = (
            "Beams follow Timoshenko's theory, with shear strain"
            if shear
            else "Beams follow Euler-Bernoulli theory, without shear strain"
        )
        if not model.plane:
            warping = any(each.Cw for each in sections)
            text += (
                ", and Vlasov's theory of warping torsion"
                if warping
                else ", and twist without warping stiffness"
            )
        texts.append(f"{text}.")
    if any(detail.kind == "truss" for detail in details):
        texts.append("Truss bars carry axial force only.")
    stretch = {
        switches.axial if each.axial is None else each.axial for each in details if each.kind != "rigid"
    }
    if stretch:
        texts.append(
            "Some members stretch and some do not."
            if len(stretch) > 1
            else "Members stretch."
            if True in stretch
            else "Members do not stretch."
        )
    if masses and switches.lumped_mass:
        texts.append("Half of each member's mass sits at each end.")
    elif masses and beams:
        kinds = {"rotary": switches.rotary_inertia} | (
            {} if model.plane else {"torsional": switches.torsional_inertia}
        )
        inertias = " and ".join(f"{'with' if on else 'without'} {kind} inertia" for kind, on in kinds.items())
        texts.append(f"Their mass is distributed, {inertias}.")
    return " ".join(texts)


def settings(record: Any, *left_out: str) -> str:
    """The fields of a record that differ from their defaults, as "key = value"."""
    if dataclasses.is_dataclass(record):
        defaults = {field.name: field.default for field in dataclasses.fields(record)}
    else:
        defaults = dict.fromkeys(record._fields, dataclasses.MISSING) | record._field_defaults
    values = ((key, getattr(record, key)) for key in defaults if key not in left_out)
    return ", ".join(
        f"{key} = {written(value)}" for key, value in values if value is not None and value != defaults[key]
    )


def written(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return f"{value + 0.0:.6g}"
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{key} = {written(each)}" for key, each in value.items()) + "}"
    if hasattr(value, "_fields") or dataclasses.is_dataclass(value):
        return "{" + settings(value) + "}"
    if isinstance(value, tuple | list):
        named = value and all(
            isinstance(each, tuple) and len(each) == 2 and isinstance(each[0], str) for each in value
        )
        return written(dict(value)) if named else f"[{', '.join(map(written, value))}]"
    return "a function" if callable(value) else str(value)


def _merged(entries: Iterable[tuple[str, str]]) -> list[tuple[str, str]]:
    alike: dict[str, list[str]] = {}
    for name, text in entries:
        alike.setdefault(text, []).append(name)
    return [(_listed(names), text) for text, names in alike.items()]


def _listed(names: list[str]) -> str:
    if len(names) <= MOST_NAMES:
        return ", ".join(names)
    return f"{', '.join(names[: MOST_NAMES // 2])} and {len(names) - MOST_NAMES // 2:,} more"


def _section(section: Section) -> str:
    constants = settings(section, "shape", "dimensions")
    return f"{section.shape} {written(section.dimensions)}: {constants}" if section.shape else constants


def _member_name(member: Member) -> str:
    ends = f"{member.start}-{member.end}"
    return ends if member.name == ends else f"{member.name} ({ends})"


def _member(member: Member) -> str:
    ends = [
        f"{side}: {text}"
        for side, end in zip(("start", "end"), member.detail.ends)
        if (text := settings(end))
    ]
    return "; ".join([settings(member.detail, "ends", "curve"), *_course(member), *ends])


def _course(member: Member) -> list[str]:
    """The line of a member that is not straight."""
    if member.through:
        return [f"a circular arc through {written(member.through)}"]
    if member.detail.curve is None:
        return []
    form = member.detail.curve.form
    return ["curved" if isinstance(form, Function) else f"curve = {written(form.written())}"]


def _load(load: Any) -> tuple[str, str]:
    place = getattr(load, "node", getattr(load, "member", "everywhere"))
    text = settings(load, "node", "member", "case")
    if isinstance(load, LineLoad) and load.linear[0] == load.linear[1]:
        text = ", ".join(
            filter(None, [f"uniform = {written(load.linear[0])}", settings(load, "member", "case", "linear")])
        )
    return place, text if load.case == DEFAULT_CASE else f"{text}, case = {load.case}"
