"""What keeps the model's collections from being changed in place."""

from collections.abc import Mapping
from typing import Any, NoReturn, TypeVar

K = TypeVar("K")
V = TypeVar("V")


class FrozenDict(dict[K, V]):
    """A dict that refuses every change, and so can be hashed."""

    __slots__ = ()

    def _refuse(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise TypeError("the model is frozen: make a changed copy with dataclasses.replace")

    __setitem__ = __delitem__ = __ior__ = _refuse
    clear = pop = popitem = setdefault = update = _refuse

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self))

    def __reduce__(self) -> tuple[Any, ...]:
        return FrozenDict, (dict(self),)


EMPTY: Mapping[str, Any] = FrozenDict()


def freeze(owner: object, *names: str) -> None:
    """Replaces the lists and dicts in these fields by tuples and frozen dicts, at every depth."""
    for name in names:
        if _is_changeable(value := getattr(owner, name)):
            object.__setattr__(owner, name, _frozen(value))


def _is_changeable(value: Any) -> bool:
    if type(value) is tuple:
        # Rows are alike, so the first tells whether they are lists.
        return bool(value) and type(value[0]) is list
    return type(value) is not FrozenDict and isinstance(value, dict | list)


def _frozen(value: Any) -> Any:
    if not _is_changeable(value):
        return value
    if isinstance(value, dict):
        return FrozenDict(
            {key: _frozen(item) if isinstance(item, dict) else item for key, item in value.items()}
        )
    return tuple(_frozen(item) for item in value)
