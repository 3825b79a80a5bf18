"""What each field of the model holds: a time, a moment, a name or something else.

A field says so in its type, such as `Mapping[PlaceName, Time]`. Changing the unit, renaming, and listing a
shop's times then reach a new field by themselves. A plain `float` or `str` in the model is an error.
"""

import dataclasses
from collections.abc import Callable, Iterator, Mapping
from datetime import datetime
from enum import Enum, auto
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, TypeVar, Union, cast, get_args, get_origin, get_type_hints

from core.model.setup_matrix import SetupMatrix, setup_matrix

T = TypeVar("T")


class Kind(Enum):
    """What a number or a text in the model stands for."""

    TIME = auto()
    """A length of time."""
    PIECE_TIME = auto()
    """A length of time that counts only once it is multiplied by a quantity."""
    MOMENT = auto()
    DUE_DATE = auto()
    """A moment that nothing waits for."""
    SPEED = auto()
    PLACE = auto()
    """The name of a machine, a work centre or a station."""
    JOB = auto()
    PART = auto()
    FAMILY = auto()
    WORKER = auto()
    TOOL = auto()
    PLAIN = auto()
    """A number or a text that depends on no unit and names nothing."""


Time = Annotated[float, Kind.TIME]
PieceTime = Annotated[float, Kind.PIECE_TIME]
Instant = Annotated[float, Kind.MOMENT]
"""Units since time zero."""
Moment = Annotated[float | datetime, Kind.MOMENT]
"""Units since time zero, or a wall-clock date where the instance has a `start`."""
DueDate = Annotated[float | datetime, Kind.DUE_DATE]
Speed = Annotated[float, Kind.SPEED]
Number = Annotated[float, Kind.PLAIN]
Text = Annotated[str, Kind.PLAIN]
Extra = Annotated[Mapping[str, Any], Kind.PLAIN]
Opaque = Annotated[Any, Kind.PLAIN]
PlaceName = Annotated[str, Kind.PLACE]
JobName = Annotated[str, Kind.JOB]
PartName = Annotated[str, Kind.PART]
FamilyName = Annotated[str, Kind.FAMILY]
WorkerName = Annotated[str, Kind.WORKER]
ToolName = Annotated[str, Kind.TOOL]

TIMES = (Kind.TIME, Kind.PIECE_TIME)
MOMENTS = (Kind.MOMENT, Kind.DUE_DATE)
Change = Callable[[Any], Any]
Changes = Mapping[Kind, Change]
_GONE: Any = object()


def mapped(owner: T, changes: Changes) -> T:
    """Returns `owner` with each value of these kinds changed. What is the same stays the same object.

    A change that gives None removes the value: from its list or map, or from a field that may be None.
    From any other field it takes the field's owner with it, as a removed machine takes its pins.
    """
    walk = _walker(cast(Any, type(owner)), frozenset(changes))
    return walk(owner, _Pass(changes)) if walk else owner


def renamed(owner: T, kind: Kind, names: Mapping[str, str | None]) -> T:
    """Returns `owner` with names of one kind changed. A new name of None removes the thing."""
    return mapped(owner, {kind: lambda name: names.get(name, name)}) if names else owner


def values_of(owner: object, *kinds: Kind) -> set[Any]:
    """Returns every value of these kinds that `owner` holds, at any depth."""
    found: set[Any] = set()

    def note(value: Any) -> Any:
        found.add(value)
        return value

    mapped(owner, dict.fromkeys(kinds, note))
    return found


class _Pass(dict[Kind, Change]):
    """The changes of one pass over a shop, and what it has made of each setup matrix so far, by its id."""

    def __init__(self, changes: Changes) -> None:
        super().__init__(changes)
        self.matrices: dict[int, SetupMatrix] = {}


Walker = Callable[[Any, _Pass], Any]


@cache
def _walker(hint: Any, kinds: frozenset[Kind]) -> Walker | None:
    """None where the type holds nothing of these kinds, so that a large shop is walked quickly."""
    origin = get_origin(hint)
    arguments = get_args(hint)
    if origin is Annotated:
        return _leaf(arguments[1]) if arguments[1] in kinds else None
    if origin in (Union, UnionType):
        [given] = (argument for argument in arguments if argument is not NoneType)
        return _optional(_walker(given, kinds))
    if origin is tuple:
        return _sequence(_walker(arguments[0], kinds))
    if origin is Mapping:
        return _mapping(_walker(arguments[0], kinds), _walker(arguments[1], kinds))
    if dataclasses.is_dataclass(hint):
        return _record(list(_fields(hint, kinds)))
    if hint in (int, bool, datetime):
        return None
    raise TypeError(f"a model field of type {hint} must say what kind of value it holds")


def _fields(model: Any, kinds: frozenset[Kind]) -> Iterator[tuple[str, Walker, Any]]:
    hints = get_type_hints(model, include_extras=True)
    for field in dataclasses.fields(model):
        if walk := _walker(hints[field.name], kinds):
            yield field.name, walk, field.default


def _leaf(kind: Kind) -> Walker:
    return lambda value, changes: _GONE if (new := changes[kind](value)) is None else new


def _optional(walk: Walker | None) -> Walker | None:
    def optional(value: Any, changes: _Pass) -> Any:
        assert walk is not None
        return None if value is None or (new := walk(value, changes)) is _GONE else new

    return walk and optional


def _sequence(walk: Walker | None) -> Walker | None:
    def sequence(values: Any, changes: _Pass) -> Any:
        assert walk is not None
        new = tuple([item for value in values if (item := walk(value, changes)) is not _GONE])
        return values if new == values else new

    return walk and sequence


def _mapping(walk_key: Walker | None, walk_value: Walker | None) -> Walker | None:
    def mapping(values: Any, changes: _Pass) -> Any:
        new = {}
        for key, value in values.items():
            key = walk_key(key, changes) if walk_key else key
            value = walk_value(value, changes) if walk_value else value
            if key is not _GONE and value is not _GONE:
                new[key] = value
        return values if new == values else new

    def mapping_or_matrix(values: Any, changes: _Pass) -> Any:
        if type(values) is not SetupMatrix:
            return mapping(values, changes)
        if id(values) not in changes.matrices:
            changes.matrices[id(values)] = setup_matrix(mapping(values, changes))
        return changes.matrices[id(values)]

    return mapping_or_matrix if walk_key or walk_value else None


def _record(fields: list[tuple[str, Walker, Any]]) -> Walker | None:
    def record(owner: Any, changes: _Pass) -> Any:
        changed = {}
        for name, walk, default in fields:
            old = getattr(owner, name)
            if old is default and not old:
                continue
            new = walk(old, changes)
            if new is _GONE:
                return _GONE
            if new is not old and new != old:
                changed[name] = new
        return dataclasses.replace(owner, **changed) if changed else owner

    return record if fields else None
