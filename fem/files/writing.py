"""From a model to the text of a model file. What has its default value is left out."""

from __future__ import annotations

import dataclasses
import json
import re
from collections.abc import Iterator, Mapping
from typing import Any

from fem.errors import ModelError
from fem.files.entries import CONSTANTS
from fem.files.reading import FORMAT
from fem.model import loads
from fem.model.connections import SUPPORTS
from fem.model.materials import Material
from fem.model.model import Model
from fem.model.planes import PLANES
from fem.model.records import Constraint, Floor, Member, Spreader, Support
from fem.sections import SHAPES, Section
from fem.sections.section import Point
from fem.validation import DIRECTIONS, ENDS

Table = dict[str, Any]
# These are held as pairs of key and number, and written as tables.
PAIRS = ("taper", "foundation", "stiffness", "displacement", "springs")
# These are held as six numbers a node, and written as tables of those that are not zero.
BY_NODE = ("terms", "over")
LINKS = {Constraint: "[[constraints]]", Floor: "[[floors]]", Spreader: "[[spreaders]]"}


def to_toml(model: Model) -> str:
    head = {"format": FORMAT, "title": model.title, "plane": model.plane}
    blocks = [_entries({key: value for key, value in head.items() if value})]
    for header, table in _tables(model):
        if table:
            blocks.append(f"{header}\n{_entries(table)}")
    return "\n".join(blocks)


def _tables(model: Model) -> Iterator[tuple[str, Mapping[str, Any]]]:
    yield "[theory]", _changed(model.theory)
    for name, material in model.materials.items():
        yield f"[materials.{_key(name)}]", _material(name, material)
    for name, section in model.sections.items():
        yield f"[sections.{_key(name)}]", _section(section)
    axes = PLANES[model.plane].axes if model.plane else range(3)
    yield "[nodes]", {name: tuple(point[axis] for axis in axes) for name, point in model.nodes.items()}
    for member in model.members.values():
        yield "[[members]]", _member(member)
    yield "[supports]", {node: _support(support) for node, support in model.supports.items()}
    for spring in model.springs:
        yield "[[springs]]", _changed(spring)
    for contact in model.contacts:
        yield "[[contacts]]", _changed(contact)
    for coupling in model.couplings:
        yield "[[couplings]]", _changed(coupling)
    for name, link in model.constraints.items():
        yield LINKS[type(link)], {"name": name} | _changed(link)
    for mass in model.masses:
        yield "[[masses]]", _changed(mass)
    for load_mass in model.load_masses:
        yield "[[load_masses]]", _changed(load_mass)
    for load in model.loads:
        yield "[[loads]]", _load(load)
    yield "[combinations]", model.combinations


def _changed(record: Any) -> Table:
    """The fields of a dataclass or named tuple that differ from their defaults."""
    if isinstance(record, tuple):
        values, defaults = record._asdict(), record._field_defaults  # type: ignore[attr-defined]
    else:
        defaults = {field.name: field.default for field in dataclasses.fields(record)}
        values = {name: getattr(record, name) for name in defaults}
    return {
        key: _written(key, value)
        for key, value in values.items()
        if key not in defaults or value != defaults[key]
    }


def _written(key: str, value: Any) -> Any:
    if key in BY_NODE:
        return {node: {name: each for name, each in zip(DIRECTIONS, six) if each} for node, six in value}
    return dict(value) if key in PAIRS and isinstance(value, tuple) else value


def _material(name: str, material: Material) -> Table:
    if callable(material.tangent_modulus):
        advice = "give it as an expression in `stress`"
        raise ModelError(f"material {name!r}: a function as tangent_modulus cannot be saved; {advice}")
    return _changed(material)


def _section(section: Section) -> Table:
    if section.shape is None:
        return _changed(section)
    dimensions: Table = {"unit": section.unit} if section.unit else dict(section.dimensions)
    if section.unit:
        plain = Section.rolled(section.shape, section.unit)
    else:
        plain = SHAPES[section.shape](**dimensions) if section.A else Point.shaped(section.shape, dimensions)
    own = {key: getattr(section, key) for key in CONSTANTS if getattr(section, key) != getattr(plain, key)}
    return {"shape": section.shape} | dimensions | {key: False if v is None else v for key, v in own.items()}


def _member(member: Member) -> Table:
    table: Table = {"name": member.name, "nodes": member[1:3], "through": member.through}
    table |= _changed(member.detail)
    if member.detail.curve:
        try:
            table["curve"] = member.detail.curve.form.written()
        except ModelError as error:
            raise ModelError(f"member {member.name!r}: {error}") from None
    for end, joint in zip(ENDS, table.pop("ends", ())):
        for key, value in _changed(joint).items():
            table.setdefault("offsets" if key == "offset" else key, {})[end] = value
    return {key: value for key, value in table.items() if value is not None}


def _support(support: Support) -> Any:
    words = {directions: word for word, directions in SUPPORTS.items()}
    table = _changed(support) | {"directions": words.get(support.directions, support.directions)}
    return table if len(table) > 1 else table["directions"]


def _load(load: loads.Load) -> Table:
    table = _changed(load)
    if (case := table.pop("case")) != loads.DEFAULT_CASE:
        table["case"] = case
    if isinstance(load, loads.LineLoad) and load.linear[0] == load.linear[1]:
        table["uniform"] = table.pop("linear")[0]
    # A load of nothing still needs the key that tells its kind.
    if isinstance(load, loads.NodeLoad | loads.PointLoad) and "moment" not in table:
        table["force"] = load.force
    if isinstance(load, loads.Temperature) and "gradient" not in table:
        table["temperature"] = load.temperature
    return table


def _entries(table: Mapping[str, Any]) -> str:
    return "".join(f"{_key(key)} = {_value(value)}\n" for key, value in table.items())


def _key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else _value(name)


def _value(value: Any) -> str:
    """TOML on one line, so that a node or a vector reads as one."""
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{_key(key)} = {_value(each)}" for key, each in value.items()) + " }"
    if isinstance(value, tuple):
        return f"[{', '.join(map(_value, value))}]"
    if isinstance(value, float):
        short = f"{value:g}"
        return short if "e" in short and float(short) == value else repr(value)
    if isinstance(value, str) and re.search("[\ud800-\udfff]", value):
        raise ModelError(f"the name {value!r} is not valid Unicode, and cannot be saved")
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
