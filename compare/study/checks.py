"""A study's [[checks]]. Each is read as a study of its own, with the keys that stand above them all."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass

from fem.files.document import Document, Key

# What the checks have in common, so that none may have its own.
SHARED = ("format", "model", "grid", "definitions", "symbols")


@dataclass(frozen=True)
class _Check(Document):
    """The errors in its `own` keys point to the lines of the entry of this `number`."""

    number: int
    own: Collection[str]

    def _line(self, keys: tuple[Key, ...]) -> int | None:
        is_own = not keys or keys[0] in self.own or keys[0] not in self.data
        return super()._line(("checks", self.number, *keys) if is_own else keys)


def checks_of(document: Document, keys: Collection[str]) -> list[Document]:
    """The study itself if it lists no checks. `keys` are all those of a study with one."""
    if "checks" not in document.data:
        return [document]
    common = dict(document.data)
    entries, stem = common.pop("checks"), common.pop("name", document.path.stem)
    if not isinstance(entries, list) or not entries:
        raise document.error("each check must stand under a heading [[checks]], in double brackets", "checks")
    checks: list[Document] = []
    for number, entry in enumerate(entries):
        for key in document.table(entry, "checks", number).keys() & SHARED:
            advice = (
                f"write it as [{key}]" if isinstance(entry[key], dict) else "move it above the first heading"
            )
            raise document.error(f"the checks share one {key}; {advice}", "checks", number, key)
        required = [key for key in ("measure", "formula") if key not in common]
        document.table(entry, "checks", number, known=[k for k in keys if k not in SHARED], required=required)
        data = {**common, "name": f"{stem}-{number + 1}", **entry}
        if any(other.data["name"] == data["name"] for other in checks):
            raise document.error(f"two checks are named {data['name']!r}", "checks", number, "name")
        checks.append(_Check(document.path, document.text, data, number, tuple(entry)))
    return checks
