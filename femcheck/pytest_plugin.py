"""With `pytest --femcheck`, each check of each study file is a test. See docs/checking.md.

pytest loads this module in every run, so the solver is imported only when a study has been found.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

import pytest

import femcheck

_KEY = re.compile(rb"^\W*?(model|measure|formula|checks)[\"' \t]*[=\]]", re.MULTILINE)


def pytest_addoption(parser: pytest.Parser) -> None:
    add = parser.getgroup("femcheck").addoption
    add("--femcheck", action="store_true", help="collect femcheck's study files as tests")
    add("--femcheck-strict", action="store_true", help="the same, and fail a study that has a warning")


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.Collector | None:
    asked = parent.config.getoption("femcheck") or parent.config.getoption("femcheck_strict")
    if asked and file_path.suffix.lower() == ".toml" and _is_study(file_path):
        return StudyFile.from_parent(parent, path=file_path)
    return None


def _is_study(path: Path) -> bool:
    """By two of its keys, and not by parsing it: a study with a slip must fail, and not drop out unseen."""
    lines = path.read_bytes().replace(b"\0", b"").splitlines()  # the zeros of UTF-16
    return len({key for line in lines if b"#" not in line.split(b"=")[0] for key in _KEY.findall(line)}) > 1


class StudyFile(pytest.File):
    def collect(self) -> Iterator[pytest.Item]:
        try:
            self.cases = femcheck.load_checks(self.path)
        except femcheck.FemError as error:
            raise self.CollectError(str(error)) from None
        for case in self.cases:
            yield Check.from_parent(self, name=case.name)

    @cached_property
    def results(self) -> dict[str, femcheck.CaseResult]:
        """The checks run together, to share their solutions. pytest decides on more processes."""
        return {result.name: result for result in femcheck.check_all(self.cases, workers=1)}


class Check(pytest.Item):
    def runtest(self) -> None:
        from compare.testing import assert_results

        assert isinstance(self.parent, StudyFile)
        assert_results([self.parent.results[self.name]], self.config.getoption("femcheck_strict"))

    def repr_failure(self, excinfo: pytest.ExceptionInfo[BaseException], style: Any = None) -> Any:
        if isinstance(excinfo.value, AssertionError | femcheck.FemError):
            return str(excinfo.value)
        return super().repr_failure(excinfo, style)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, 0, self.name
