"""Keys of a file that the program does not know. Each may be a slip, so no shop is planned with one."""

import dataclasses
import re
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any, NamedTuple, TypeVar, get_args, get_type_hints

from core.i18n import _
from core.model.instance import Instance
from core.model.problems import InputError, Problem
from core.model.settings import Settings
from core.model.validation.findings import Path, place_of

T = TypeVar("T")
CUSTOM = "custom"
"""The key under which any record may hold the user's own data."""
_RENAMED_BY_A_RELEASE = re.compile(r".+_v1")


class UnknownKey(NamedTuple):
    """A key that the program does not know, in all the records of one kind."""

    model: type
    """The kind of record that has it."""
    key: str
    place: str
    """Of the first such record."""
    value: Any
    """In the first such record."""
    records: int

    @property
    def places(self) -> str:
        """The first record, and how many more there are."""
        if self.records == 1:
            return self.place
        return _("{place} and {count} more").format(place=self.place, count=self.records - 1)


class UnknownKeysError(InputError):
    """The shop can be planned once the user has said what each key means, or that it is their own."""


def is_users_own(key: str) -> bool:
    """Whether a key that the program does not know is one that no plan depends on."""
    return key == CUSTOM or _RENAMED_BY_A_RELEASE.fullmatch(key) is not None


def unknown_keys(instance: Instance, settings: Settings | None = None) -> list[UnknownKey]:
    """Returns the unknown keys that are not the user's own, each once for each kind of record."""
    found: dict[tuple[type, str], UnknownKey] = {}
    records = [*_with_extra(instance, ()), *(_with_extra(settings, ("settings",)) if settings else ())]
    for record, path in records:
        for key, value in record.extra.items():
            if first := found.get((type(record), key)):
                found[first.model, key] = first._replace(records=first.records + 1)
            elif not is_users_own(key):
                found[type(record), key] = UnknownKey(type(record), key, _place(instance, path), value, 1)
    return list(found.values())


def refuse_unknown_keys(instance: Instance, settings: Settings | None = None) -> None:
    """Raises UnknownKeysError if the shop or its settings have a key that may be a slip."""
    if instance.loaded_from and settings is not None and not settings.extra:
        settings = instance.loaded_from.project.settings
    if keys := unknown_keys(instance, settings):
        cause = _('the key "{key}" is unknown, and may change the plan; correct it, or move it into "custom"')
        raise UnknownKeysError(Problem(each.places, cause.format(key=each.key[:60])) for each in keys)


def with_records_changed(owner: T, change: Callable[[Any], Any]) -> T:
    """Returns `owner` with `change` applied to each record in it that has keys in its `extra`."""
    if isinstance(owner, tuple):
        return tuple(with_records_changed(item, change) for item in owner)  # type: ignore[return-value]
    record: Any = owner
    model: type = type(record)
    for name in _fields_with_records(model):
        old = getattr(record, name)
        if old and next(_with_extra(old, ()), None):
            record = dataclasses.replace(record, **{name: with_records_changed(old, change)})
    return change(record) if record.extra else record


def _with_extra(owner: Any, path: Path) -> Iterator[tuple[Any, Path]]:
    if isinstance(owner, tuple | list):
        for at, item in enumerate(owner):
            yield from _with_extra(item, (*path, at))
        return
    if owner.extra:
        yield owner, path
    model: type = type(owner)
    for name in _fields_with_records(model):
        if value := getattr(owner, name):
            yield from _with_extra(value, (*path, name))


@cache
def _fields_with_records(model: type) -> list[str]:
    def holds_records(hint: Any) -> bool:
        return dataclasses.is_dataclass(hint) or any(map(holds_records, get_args(hint)))

    return [name for name, hint in get_type_hints(model).items() if holds_records(hint)]


def _place(instance: Instance, path: Path) -> str:
    if path[:1] == ("settings",):
        return _("Settings")
    is_in_list = len(path) > 1 and isinstance(path[1], int)
    owner = getattr(instance, str(path[0]))[path[1]] if is_in_list else None
    return place_of(path, getattr(owner, "name", ""))
