"""Slips that only the text of a model file shows. They are sought once, with the file's own parameters."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from contextlib import suppress
from itertools import islice

from fem import limits
from fem.errors import ModelError
from fem.expressions import parse
from fem.files import values
from fem.files.document import Document, Key
from fem.files.entries import Entries, Entry
from fem.files.repeats import Range, Repeat
from fem.files.values import Scope

# What kind of slip it is, what to say of it, and the keys that lead to it.
Found = tuple[str, str, tuple[Key, ...]]
# Parts in which a second entry adds to the first, where a second node or support would be refused or merged.
ADDING = ("members", "springs", "contacts", "couplings", "masses", "load_masses", "loads")


def slips_in(document: Document, entries: Entries, scope: Scope | None) -> Iterator[Found]:
    """`scope` has the file's own parameters, unless they fail and must be set."""
    parameters = document.data.get("parameters", {})
    for keys, repeat in entries.repeats if scope is not None else ():
        # A fault is reported when the model is built, where it may not arise.
        with suppress(ModelError):
            yield from islice(_of_repeat(repeat, scope or {}, keys), 1)
    for part in ADDING:
        for entry in entries.parts[part]:
            yield from _idle_indices(entry, parameters)
        # Members are compared when they are solved, as those of a Python model are.
        yield from _copies(part, document.data.get(part, []) if part != "members" else [])
    for number, table in enumerate(document.data.get("couplings", [])):
        if table.keys().isdisjoint(("stiffness", "mass")):
            yield (
                "coupling",
                "this coupling has no effect; give it a stiffness or a mass",
                ("couplings", number),
            )
    yield from _spare(document, entries, "sections", ("section", "end_section"))
    yield from _spare(document, entries, "materials", ("material",))
    yield from _idle_warping(document)


def _of_repeat(repeat: Repeat, scope: Scope, keys: tuple[Key, ...]) -> Iterator[Found]:
    """A range or a condition that has a parameter in it may rightly come to nothing."""
    indices = [each.index for each in repeat.ranges]
    for each in repeat.ranges:
        if not each.spacing and not values.spelt_as(values.names_in(each.expressions), [*scope, *indices]) & {
            *indices
        }:
            yield from ((kind, text, (*keys, "for")) for kind, text in _of_range(each, scope))
    fixed = indices and values.spelt_as(repeat.names, [*scope, *indices]) <= {*indices}
    if fixed and repeat.count(scope) <= limits.MEMBERS and next(repeat.scopes(scope), None) is None:
        yield "nothing", f"this entry makes nothing for any value of {', '.join(indices)}", (*keys, "if")


def _of_range(each: Range, scope: Scope) -> Iterator[tuple[str, str]]:
    first, last, step = each.numbers(scope)
    fixed = not values.names_in(each.expressions)
    opening, span = f"{each.index} runs from {first} to {last}", last - first if step > 0 else first - last
    # [1, "n - 2"] is short of values when n is small, but ["n", 1] is so when n is large.
    upper = each.last if step > 0 else each.first
    if span < 0 and (fixed or (span < -abs(step) and not upper.names)):
        advice = "put the smaller end first, or give a step of -1" if step > 0 else "its step is negative"
        yield "backwards", f"{opening}, so this entry makes nothing; {advice}"
    elif 0 < span < abs(step) and (fixed or each.step.names):
        text = f"{opening} in steps of {step}, so it takes only the value {first}"
        yield "list", f"{text}; a range is [first, last, step], and not a list of values"


def _idle_indices(entry: Entry, parameters: Collection[str]) -> Iterator[Found]:
    if repeat := entry.repeat:
        indices = [each.index for each in repeat.ranges]
        used = values.spelt_as(entry.in_options | repeat.names, [*parameters, *indices])
        for index in (each for each in indices if each not in used):
            text = f"this entry does not use its index {index}, so it makes the same thing again and again"
            yield "index", f"{text}; in a name, write {{{index}}}", (*entry.keys, "for")


def _copies(part: str, tables: list[dict[str, object]]) -> Iterator[Found]:
    first: dict[str, int] = {}
    for number, table in enumerate(tables):
        if (earlier := first.setdefault(repr(sorted(table.items())), number)) != number:
            text = f"entry {number + 1} of the {part} is a copy of entry {earlier + 1}, and doubles it"
            yield "copy", text, (part, number)


def _spare(document: Document, entries: Entries, part: str, keys: tuple[str, ...]) -> Iterator[Found]:
    """One that is left over while two entries share another. Several are a stock to choose from."""
    named = [table[key] for table in document.data.get("members", []) for key in keys if key in table]
    if not all(type(name) in (str, int) and "{" not in str(name) for name in named):
        return
    used = set(map(str, named))
    spare = [entry for entry in entries.parts[part] if entry.name not in used]
    if len(spare) == 1 and len(used) < len(named):
        text = f"no member has the {keys[0]} {spare[0].name!r}; give it to the members that it is for"
        yield part, f"{text}, or delete it", spare[0].keys


def _idle_warping(document: Document) -> Iterator[Found]:
    """A section whose Cw is given as zero is meant to have none."""
    for number, table in enumerate(document.data.get("members", [])):
        if not (isinstance(ends := table.get("warping"), dict) and "held" in values.folded(ends).values()):
            continue
        keys, name = ("members", number, "warping"), str(table.get("section"))
        section = document.data.get("sections", {}).get(name)
        if document.data.get("plane"):
            yield "warping", "held warping has no effect in a plane model, where nothing twists", keys
        elif section and section.keys().isdisjoint(("shape", "Cw")):
            yield "warping", f"held warping has no effect, since the section {name!r} has no Cw", keys


def unused_parameters(document: Document, entries: Entries) -> list[str]:
    """Those that are plain numbers. One that is derived from others is there to be read by a formula."""
    given = document.data.get("parameters", {})
    names = set(entries.theory.in_options)
    for part in entries.parts.values():
        names.update(*(entry.in_name | entry.in_options for entry in part))
    for text in (*given.values(), document.data.get("join")):
        with suppress(ModelError):  # the name of a section need not be an expression
            names |= parse(text).names if isinstance(text, str) else set()
    used = values.spelt_as(names, given)
    return [name for name, value in given.items() if name not in used and not isinstance(value, str)]
