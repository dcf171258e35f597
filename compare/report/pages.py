"""Fill the report's templates. Jinja escapes all that goes in, and pictures go in as images."""

from __future__ import annotations

import functools
import math
import re
from collections.abc import Sequence
from importlib.metadata import version
from typing import Any

import jinja2
from markupsafe import Markup, escape

from compare.case.cases import Case
from compare.case.claims import ERROR, FAILS, HOLDS, UNDECIDED, percent
from compare.case.points import describe, needs, show
from compare.case.symbols import explained, occurs
from compare.diagnose.wording import repair_first
from compare.report import charts, equations
from compare.report.specimen import specimen
from compare.study.typeset import typeset_of
from compare.text import plural, printable
from compare.verdict import tally
from compare.verdict.comparisons import PointResult
from compare.verdict.evaluation import accuracy
from compare.verdict.results import MEASURED, WRONG, CaseResult, sampling, span
from fem.sketches.tables import Table

# The rows shown of the worst points, and of each table of a model's parts.
WORST, MOST_ROWS = 8, 8
# The style of each sort of result. Only a published claim that holds without a warning gets a tick.
TONES = {
    WRONG: "erratum",
    MEASURED: "measured",
    tally.CONSISTENT: "consistent",
    FAILS: FAILS,
    UNDECIDED: UNDECIDED,
}
MARKS = {
    HOLDS: "✓",
    "erratum": "E",
    "measured": "~",
    "consistent": "=",
    "warned": "!",
    FAILS: "✗",
    UNDECIDED: "?",
}


def index(results: Sequence[CaseResult], names: Sequence[str]) -> str:
    errata = [result for result in results if result.outcome == WRONG]
    # The authors' gravest mistakes lead, and those that may be slips of our copy follow.
    errata.sort(key=lambda result: (bool(result.case.caveat), -result.max_error))
    counts = tally.tally(results)
    return fill(
        "index.html",
        results=results,
        pages=dict(zip(results, names)),
        points=sum(len(result.points) for result in results),
        counts=[
            (tally.counted(sort, count), TONES.get(sort, HOLDS)) for sort, count in counts.items() if count
        ],
        remarks=tally.remarks(results),
        unsettled=[result for result in results if result.verdict != HOLDS or result.warnings],
        errata=errata,
        sources=tally.grouped(results, lambda case: case.heading),
        subjects=tally.grouped(results, lambda case: case.subject),
    )


def case(result: CaseResult, render: bool) -> str:
    worst = result.worst(WORST)
    first = worst[0].parameters if worst else result.points[0].parameters
    fixed = {key: value for key, value in result.case.complete(first).items() if key not in result.varying}
    defaults = needs(result.case.model).defaults
    return fill(
        "case.html",
        **comparison(result),
        fixed=describe({key: value for key, value in fixed.items() if value is not None}),
        derived=any(defaults.get(key) != value for key, value in fixed.items() if key not in first),
        specimen=specimen(result, first, render),
        failed=[point for point in result.points if point.verdict == ERROR][:WORST],
        command=_command(result),
        tol=result.tol or accuracy(result.case),
        estimate=max((point.estimate for point in result.compared), default=math.nan),
    )


def definition(case: Case) -> dict[str, Any]:
    """What the templates need to state a case."""
    typeset = typeset_of(case)
    symbols = [
        (equations.typeset(key, block=False) if occurs(key, typeset) else equations.Equation("", key), text)
        for key, text in explained(case, typeset).items()
    ]
    grid = case.grid.outline()
    varied = {name: grid[name] for name in grid if len({point[name] for point in case.grid}) > 1}
    return {"case": case, "typeset": typeset, "symbols": symbols, "grid": varied}


def comparison(result: CaseResult) -> dict[str, Any]:
    """What the templates need to show a result."""
    worst = result.worst(WORST)
    pictures = {"values": charts.values(result), "errors": charts.errors(result)} if worst else {}
    return {**definition(result.case), **pictures, "result": result, "worst": worst}


def _command(result: CaseResult) -> str:
    """The command that repeats the check; none for a case that exists only in a script."""
    if not result.case.arguments:
        return ""
    flags = [f"--{key} {value:g}" for key in ("tol", "order") if (value := getattr(result, key))]
    return " ".join(["femcheck check", result.case.arguments, *flags])


def _tone(result: CaseResult) -> str:
    return TONES.get(tally.sort_of(result), "warned" if result.warnings else HOLDS)


def _point_outcome(point: PointResult, result: CaseResult) -> str:
    """No point of an erratum or of a measured case "holds"."""
    kind = result.case.claim.kind
    if point.verdict != HOLDS or kind not in ("erratum", "measured"):
        return point.verdict
    if kind == "measured":
        return MEASURED
    return {True: "differs", False: "agrees", None: "cannot tell"}[point.differs]


def _number(value: Any, digits: int = 7) -> str:
    if isinstance(value, list):
        return ", ".join(_number(each, 4) for each in value[:6]) + (", ..." if len(value) > 6 else "")
    return "" if value is None or value != value else show(value, digits)


def _with_code(text: str) -> Markup:
    """Text in which the names between backticks are set as code."""
    return Markup(re.sub(r"`([^`]+)`", r"<code>\1</code>", str(escape(text))))


def _minified(css: str) -> Markup:
    """Every page carries the style sheet, so that it can be sent alone."""
    return Markup(re.sub(r"\s*([{};,])\s*|(:) ", r"\1\2", css).replace(";}", "}"))


def _table(table: Table) -> Markup:
    return Markup(table.html(MOST_ROWS))


def fill(template: str, **content: Any) -> str:
    return printable(_templates().get_template(template).render(**content))


@functools.cache
def _templates() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("compare.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals.update(version=version("femcheck"), marks=MARKS)
    environment.filters.update(
        number=_number,
        repair_first=repair_first,
        tone=_tone,
        outcome=_point_outcome,
        describe=describe,
        plural=plural,
        percent=lambda error, sign="": "" if math.isnan(error) else percent(error, sign),
        span=span,
        sampling=sampling,
        equation=equations.typeset,
        with_code=_with_code,
        table=_table,
        minified=_minified,
    )
    return environment
