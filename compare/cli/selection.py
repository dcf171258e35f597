"""Cases as the command line names them, and back."""

from __future__ import annotations

import re
import shlex
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from compare import catalogue
from compare.case.cases import Case
from compare.case.grids import Range
from compare.case.points import needs
from compare.case.sources import like
from compare.study.studies import CHECK, load_checks
from fem.errors import ModelError, unknown


def select(names: list[str], settings: Mapping[str, str]) -> list[Case]:
    """The named cases, or the whole catalogue. A setting goes to each of them that has the parameter."""
    cases: list[Case] = []
    for name in dict.fromkeys(names):
        path = Path(name.partition(CHECK)[0])
        is_study = path.suffix.lower() == ".toml" or len(path.parts) > 1 or path.is_file()
        found = load_checks(name) if is_study else catalogue.find(name)
        cases += [case for case in found if case not in cases]
    cases = cases or list(catalogue.cases().values())
    known = dict.fromkeys(name for case in cases for name in case.parameters)
    for name in settings:
        if name not in known:
            raise ModelError(f"--set: {unknown('parameter', name, known)}")
    return [_with(case, settings) for case in cases]


def _with(case: Case, settings: Mapping[str, str]) -> Case:
    own = {name: text for name, text in settings.items() if name in case.parameters}
    if not own:
        return case
    examples = {**needs(case.formula).defaults, **case.complete(case.grid.example)}
    changed = case.over(**{name: _values(name, text, examples[name]) for name, text in own.items()})
    words = [word for name, text in own.items() for word in ("--set", f"{name}={text}")]
    return changed.run_by(f"{case.arguments} {shlex.join(words)}")


def _values(name: str, text: str, example: Any) -> Any:
    if ":" not in text or isinstance(example, str | bool):
        # A comma within brackets belongs to a function's arguments.
        return [like(example, word.strip(), name) for word in re.split(r",(?![^()]*\))", text)]
    words = [word.strip() for word in text.split(":")]
    spacing = words.pop() if words[-1] in ("linear", "log", "integer") else None
    if len(words) not in (2, 3):
        raise ModelError(
            f"--set {name}: a range is FROM:TO, FROM:TO:COUNT or FROM:TO:COUNT:log, not {text!r}"
        )
    start, stop, *count = (like(0, word, name) for word in words)
    whole = all(isinstance(value, int) for value in (example, start, stop))
    try:
        return Range(start, stop, count[0] if count else None, spacing or ("integer" if whole else "linear"))
    except ModelError as error:
        raise ModelError(f"--set {name}: {error}") from None
