"""Results as JSON, CSV and pandas."""

from __future__ import annotations

import codecs
import csv
import io
import itertools
import math
import os
from collections.abc import Iterable, Iterator, Sequence
from importlib.metadata import version
from pathlib import Path
from typing import Any

from compare.text import compact_json, printable, to_json
from compare.verdict.results import CaseResult
from compare.verdict.tabular import table
from compare.verdict.tally import tally
from fem.errors import ModelError
from fem.files import atomic


def save_results(results: CaseResult | Iterable[CaseResult], path: str | os.PathLike[str]) -> None:
    """Write every point to a .json or a .csv file."""
    results = [results] if isinstance(results, CaseResult) else list(results)
    if (suffix := Path(path).suffix.lower()) not in (".json", ".csv"):
        raise ModelError(f"cannot write {path}: results go to a .json or a .csv file")
    if suffix == ".csv":
        write_csv(path, *table(results))
    else:
        atomic.write_pieces(path, _json_pieces(results))


def _json_pieces(results: Sequence[CaseResult]) -> Iterator[str]:
    """The summary with each case's points, a point at a time: a million would not fit in memory at once."""
    content, gap = summary(results), os.urandom(16).hex()
    for entry in content["cases"]:
        entry["results"] = gap
    first, *rest = to_json(content, compact=True).split(f'"{gap}"')
    yield first
    for result, after in zip(results, rest, strict=True):
        yield "["
        for row, point in enumerate(result._table):
            yield ("," if row else "") + compact_json(vars(point))
        yield "]" + after
    yield "\n"


def summary(results: Sequence[CaseResult]) -> dict[str, Any]:
    """The content of the JSON form, without the points."""
    cases = []
    for result in results:
        case = result.case
        entry = {
            "name": case.name,
            "title": case.title,
            "source": case.source,
            "confirmed": case.confirmed,
            "subject": case.subject,
            "consistency": case.consistency,
            "measure": case.measure.label,
            "claim": case.claim.kind,
            "tolerance": case.claim.tolerance,
            "band": case.claim.band,
            "verdict": result.verdict,
            "outcome": result.outcome,
            "warnings": result.warnings,
            "caveat": case.caveat,
            "points": len(result._table),
            "counts": result.counts,
            "max_error": result.max_error,
            "error_range": result.error_range,
            "diagnosis": result.diagnosis,
            "repair": result.repair,
            "tested": result.tested,
            "findings": [vars(finding) for finding in result.findings],
            "worst": next((vars(point) for point in result.worst()), None),
        }
        cases.append(entry)
    return {"version": version("femcheck"), "cases": cases, "tally": tally(results)}


def write_csv(path: str | os.PathLike[str], headings: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Write a table as a spreadsheet reads it, with all text kept as text."""
    buffer, lines = io.BytesIO(), itertools.chain([headings], rows)
    with io.TextIOWrapper(buffer, "utf-8", "backslashreplace", newline="") as text:
        csv.writer(text).writerows([_cell(value) for value in row] for row in lines)
        text.flush()
        data = buffer.getvalue()
    # Without the mark, Excel reads accents in the machine's own code page.
    atomic.write_bytes(path, data if data.isascii() else codecs.BOM_UTF8 + data)


def _cell(value: Any) -> Any:
    if isinstance(value, str):
        # A spreadsheet would run this as a formula; the apostrophe keeps it text.
        return printable(f"'{value}" if value.lstrip().startswith(("=", "+", "-", "@")) else value)
    return None if isinstance(value, float) and math.isnan(value) else value
