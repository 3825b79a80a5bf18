"""What keeps the model's collections from being changed in place."""

from collections.abc import Mapping
from typing import Any, NoReturn, TypeVar

import numpy as np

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
_USUAL_AND_FROZEN = {FrozenDict, float, int, str}
"""These are ruled out first, since asking whether something is a `Mapping` is slow."""


def freeze(owner: object, *names: str) -> None:
    """Replaces the lists, arrays and mappings in these fields by tuples and frozen dicts, at every depth."""
    for name in names:
        if _is_changeable(value := getattr(owner, name)):
            object.__setattr__(owner, name, _frozen(value))


def _is_changeable(value: Any) -> bool:
    kind = type(value)
    if kind is tuple:
        # Rows are alike, so the first tells whether they are frozen.
        return bool(value) and type(value[0]) in (list, np.ndarray)
    return kind not in _USUAL_AND_FROZEN and isinstance(value, (dict, list, np.ndarray, Mapping))


def _frozen(value: Any) -> Any:
    if not _is_changeable(value):
        return value
    if isinstance(value, np.ndarray):
        return _frozen(value.tolist())
    if isinstance(value, (list, tuple)):
        return tuple(_frozen(item) for item in value)
    return FrozenDict({key: _frozen(item) if isinstance(item, dict) else item for key, item in value.items()})
