"""Turn a whole model in space."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fem.errors import ModelError
from fem.model.curves import Curve
from fem.model.geometry import member_lines, node_axes
from fem.model.loads import Gravity, LineLoad, Load, NodeLoad, PointLoad
from fem.model.members import flexible_ends
from fem.model.parts import Parts
from fem.model.records import Constraint, Floor, Link, Mass, Member, Spring, Terms
from fem.validation import ZERO, Vector


def turned_parts(model: Parts, rotation: ArrayLike) -> dict[str, Any]:
    """The parts of the model that a turn changes, by name."""
    matrix = np.asarray(rotation, dtype=float)
    if matrix.shape != (3, 3) or not np.abs(matrix @ matrix.T - np.eye(3)).max() < 1e-12:
        raise ModelError("a rotation must be an orthogonal 3 x 3 matrix")
    if np.linalg.det(matrix) < 0:
        raise ModelError("the rotation is a reflection")
    if model.plane:
        raise ModelError("a plane model cannot be turned")

    def turn(vector: ArrayLike) -> Vector:
        x, y, z = (matrix @ np.asarray(vector)).tolist()
        return (x, y, z)

    def axes(x_axis: Vector | None, y_axis: Vector | None, node: str) -> dict[str, Any]:
        x, y, _ = node_axes(x_axis, y_axis, node)
        return {"x_axis": turn(x), "y_axis": turn(y)}

    def member(old: Member, y_axis: ArrayLike) -> Member:
        start, end = (end._replace(offset=turn(end.offset)) for end in old.detail.ends)
        finds_its_axes = old.through or old.detail.kind == "cable"
        detail = old.detail._replace(ends=(start, end), y_axis=None if finds_its_axes else turn(y_axis))
        if curve := detail.curve:
            ends = flexible_ends(turn(model.nodes[old.start]), turn(model.nodes[old.end]), detail)
            curve = Curve(curve.form.turned(turn), ends, curve.line, turn(curve.chord_y))
            detail = detail._replace(curve=curve, y_axis=old.detail.y_axis and turn(old.detail.y_axis))
        return old._replace(detail=detail, through=turn(old.through) if old.through else None)

    def terms(old: Terms) -> Terms:
        return tuple((node, turn(factors[:3]) + turn(factors[3:])) for node, factors in old)

    def spring(old: Spring) -> Spring:
        offset = None if old.offset is None else turn(old.offset)
        return old._replace(offset=offset, **axes(old.x_axis, old.y_axis, old.node))

    def link(old: Link) -> Link:
        if isinstance(old, Constraint):
            return old._replace(terms=terms(old.terms))
        if isinstance(old, Floor):
            return old._replace(normal=turn(old.normal))
        return old._replace(**axes(old.x_axis, old.y_axis, old.node))

    def mass(old: Mass) -> Mass:
        x, y, z = map(turn, matrix @ np.array(old.inertia))
        return old._replace(inertia=(x, y, z), offset=turn(old.offset))

    def load(old: Load) -> Load:
        if isinstance(old, Gravity):
            return replace(old, gravity=turn(old.gravity))
        if isinstance(old, NodeLoad) or (isinstance(old, PointLoad) and old.axes == "global"):
            return replace(old, force=turn(old.force), moment=turn(old.moment), offset=turn(old.offset))
        if isinstance(old, LineLoad) and old.axes == "global":
            return replace(old, linear=(turn(old.linear[0]), turn(old.linear[1])), offset=turn(old.offset))
        if isinstance(old, LineLoad) and old.axes == "projected" and old.linear != (ZERO, ZERO):
            raise ModelError(f"the projected load on member {old.member!r} belongs to the global axes")
        return old

    y_axes = member_lines(model).chord_axes[:, 1]
    return {
        "nodes": {name: turn(point) for name, point in model.nodes.items()},
        "members": {name: member(old, y) for (name, old), y in zip(model.members.items(), y_axes)},
        "supports": {
            node: old._replace(**axes(old.x_axis, old.y_axis, node)) for node, old in model.supports.items()
        },
        "springs": [spring(old) for old in model.springs],
        "contacts": [old._replace(direction=turn(old.direction)) for old in model.contacts],
        "couplings": [old._replace(terms=terms(old.terms)) for old in model.couplings],
        "constraints": {name: link(old) for name, old in model.constraints.items()},
        "load_masses": [old._replace(gravity=turn(old.gravity)) for old in model.load_masses],
        "masses": [mass(old) for old in model.masses],
        "loads": [load(old) for old in model.loads],
    }
