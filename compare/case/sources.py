"""A parametric model, found by its file or its built-in name."""

from __future__ import annotations

import copy
import os
import warnings
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import fem.files
from compare.case.bundled import bundled
from compare.case.constants import constants_of
from compare.case.points import Needs, Point, needs
from compare.case.quantities import is_quantity
from compare.case.stateless import OwnFunction
from fem import Model, Section
from fem.errors import FemError, ModelError, unknown
from fem.expressions import parse

if TYPE_CHECKING:
    from fem.files import Job, ModelFile

# The values at so many points are kept.
RECENT_POINTS = 4096


class ParametricModel(OwnFunction, ABC):
    """A function from parameters to a model. A number may be given as the text of an expression."""

    def __init__(self, defaults: Mapping[str, Any]) -> None:
        self.needs = Needs(tuple(defaults), dict(defaults), takes_all=False)
        #: The constants of its sections and materials that count as derived parameters.
        self.constants: tuple[str, ...] = ()
        #: What its parameters mean, where that is known.
        self.meanings: dict[str, str] = {}
        self._recent: dict[tuple[Any, ...], dict[str, Any]] = {}

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_recent": {}}

    def __call__(self, /, **point: Any) -> Model:
        model = self.build(point)
        if self.constants:
            self._values(point, model)
        return model

    def with_constants(self, names: tuple[str, ...]) -> ParametricModel:
        """A copy whose values include these constants too."""
        other = copy.copy(self)
        other.constants = tuple(dict.fromkeys([*self.constants, *names]))
        return other

    def for_sweep(self, point: Point) -> tuple[Model, dict[str, Any]]:
        """The model, which is only to be read, and its `values`."""
        own = self.needs.defaults
        model, values = self._shared({name: value for name, value in point.items() if name in own})
        return model, self._constants_of(model) | values if self.constants else values

    def _shared(self, point: Point) -> tuple[Model, dict[str, Any]]:
        return self.build(point), self._resolve(point)

    def values(self, point: Point) -> dict[str, Any]:
        """Every parameter of the model, derived ones included. What else the point holds is passed over."""
        own = self.needs.defaults
        return dict(self._values({name: value for name, value in point.items() if name in own}))

    def _values(self, point: Point, model: Model | None = None) -> dict[str, Any]:
        """A diagnosis asks several times at each point, so the answers are kept."""
        # With their types, since 1 and 1.0 are one key but are not printed alike.
        key = (*point.items(), *map(type, point.values()))
        try:
            return self._recent[key]
        except KeyError:
            if len(self._recent) >= RECENT_POINTS:
                self._recent.clear()
            values = self._recent[key] = self._with_constants(point, model)
            return values
        except TypeError:  # a value such as a list is no key
            return self._with_constants(point, model)

    def _with_constants(self, point: Point, model: Model | None) -> dict[str, Any]:
        values = self._resolve(point)
        if not self.constants:
            return values
        try:
            return self._constants_of(model or self.build(point)) | values
        except FemError:  # It is reported when the point is solved.
            return values

    def _constants_of(self, model: Model) -> dict[str, float]:
        found = constants_of(model)
        return {name: found[name] for name in self.constants if name in found}

    @abstractmethod
    def build(self, point: Point) -> Model: ...

    @abstractmethod
    def job(self, analysis: str | None, point: Point) -> Job: ...

    @abstractmethod
    def _resolve(self, point: Point) -> dict[str, Any]: ...


class _FromFile(ParametricModel):
    def __init__(self, file: ModelFile) -> None:
        super().__init__(file.parameters)
        self.file = file

    def build(self, point: Point) -> Model:
        return self.file.build(point)

    def _shared(self, point: Point) -> tuple[Model, dict[str, Any]]:
        return self.file._shared(point)

    def job(self, analysis: str | None, point: Point) -> Job:
        return self.file.job(analysis, point)

    def _resolve(self, point: Point) -> dict[str, Any]:
        return dict(self.file.values(point))


class FromDeck(_FromFile):
    """A Nastran deck has no parameters, but chooses its own subcase and loads for each analysis."""

    def __init__(self, file: ModelFile) -> None:
        super().__init__(file)
        self._jobs: dict[str, Job] = {}

    def subcase(self, analysis: str) -> Job:
        if analysis not in self._jobs:
            self._jobs[analysis] = self.file.job(analysis)
            for warning in self._jobs[analysis].warnings:
                warnings.warn(f"{self.file.files[0]}: {warning}", stacklevel=2)
        return self._jobs[analysis]


class _BuiltIn(ParametricModel):
    def __init__(self, name: str, builder: Callable[..., Model]) -> None:
        super().__init__(needs(builder).defaults)
        self.name, self.builder = name, builder
        self.meanings = bundled("models").parameter_meanings(name)

    def build(self, point: Point) -> Model:
        try:
            return self.builder(**self._resolve(point))
        except (ArithmeticError, LookupError, TypeError, ValueError) as error:
            cause = error if isinstance(error, ModelError) else f"these parameters give no model ({error})"
            raise ModelError(f"{self.name}: {cause}") from error

    def job(self, analysis: str | None, point: Point) -> Job:
        return fem.files.Job(self.build(point))

    def _resolve(self, point: Point) -> dict[str, Any]:
        defaults = self.needs.defaults
        for name in point:
            if name not in defaults:
                raise ModelError(unknown("parameter", name, defaults))
        return {**defaults, **{name: like(defaults[name], value, name) for name, value in point.items()}}


def parametric_model(
    name: str | os.PathLike[str], *, as_written: bool = False, subcase: int | None = None
) -> ParametricModel:
    """The model in this file; or else the sample or the built-in model of this name."""
    path = Path(name)
    if not (path.is_file() or path.suffix or len(path.parts) > 1):
        key = str(name).replace("_", "-")
        if key not in (samples := bundled("models").samples()):
            if key not in (builders := bundled("models").builders()):
                complaint = unknown("model", str(name), files_named(path) or [*samples, *builders])
                raise ModelError(f"{complaint} (it is neither a file nor in `femcheck list --models`)")
            if as_written or subcase:
                raise ModelError("--as-written and --subcase are for Nastran decks")
            return _BuiltIn(key, builders[key])
        path = samples[key]
    file = fem.files.read(path, as_written=as_written, subcase=subcase)
    return FromDeck(file) if file.is_deck else _FromFile(file)


def files_named(stem: Path) -> list[str]:
    """The files that a name without its suffix may have meant."""
    names = (f"{stem}{suffix}" for suffix in (".toml", *fem.files.DECKS))
    return [name for name in names if Path(name).is_file()]


def like(example: Any, value: Any, name: str) -> Any:
    """The value of a parameter as the same kind of thing as `example`: a word, a switch or a number."""
    if type(value) not in (float, int, str) and is_quantity(value):
        raise ModelError(f"{name} must be a plain number in the model's units, not the quantity {value}")
    if isinstance(example, str):
        return value if isinstance(value, Section) else str(value)
    if isinstance(example, bool):
        if (word := str(value).lower()) not in ("true", "false", "1", "0", "1.0", "0.0"):
            raise ModelError(f"{name} must be true or false, not {value!r}")
        return word in ("true", "1", "1.0")
    if isinstance(value, str):
        try:
            value = parse(value).evaluate()
        except ModelError as error:
            raise ModelError(f"the value of {name}: {error}") from None
    return (
        int(value) if isinstance(example, int) and isinstance(value, float) and value.is_integer() else value
    )
