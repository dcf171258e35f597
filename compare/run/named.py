"""Wherever a case is wanted, the path of a study file will do."""

from __future__ import annotations

import os

from compare.case.cases import Case
from fem.errors import ModelError

CaseOrStudy = Case | str | os.PathLike[str]


def as_cases(given: CaseOrStudy) -> list[Case]:
    """The case, or all the checks of the study."""
    if not isinstance(given, str | os.PathLike):
        return [as_case(given)]
    from compare.study.studies import load_checks

    return load_checks(given)


def as_case(given: CaseOrStudy) -> Case:
    if isinstance(given, Case):
        return given
    if not isinstance(given, str | os.PathLike):
        raise ModelError(f"a check needs a Case or the path of a study file, not {given!r:.80}")
    from compare.study.studies import load_study

    return load_study(given)
