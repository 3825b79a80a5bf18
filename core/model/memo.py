"""Works out what follows from frozen data once, however many views and commands ask for it.

Answers are found by the identity of the arguments. Frozen data never changes, so no answer goes stale, and a
changed copy is simply a new question. Only the latest few are kept, and apart from the data: the plans on an
undo stack hold none, and neither files nor comparisons see them.
"""

from collections.abc import Callable
from functools import lru_cache, wraps
from threading import Lock
from typing import Any, Generic, ParamSpec, TypeVar

from core.i18n import catalogue
from core.model.cancellation import raise_if_cancelled

Arguments = ParamSpec("Arguments")
Answer = TypeVar("Answer")


def memoized(latest: int) -> Callable[[Callable[Arguments, Answer]], Callable[Arguments, Answer]]:
    """Makes a function of frozen data keep so many of its latest answers.

    All callers share an answer, so none may change it. A thread that asks while another is working the same
    answer out waits for that one. Work that was cancelled ends before it begins on a new answer.
    """

    def decorate(function: Callable[Arguments, Answer]) -> Callable[Arguments, Answer]:
        @lru_cache(latest)
        def entry_for(*_identities: _Identity, **_named: _Identity) -> _Entry[Answer]:
            return _Entry()

        @wraps(function)
        def answer(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Answer:
            # An answer may hold translated text, so the language is part of the question.
            identities = map(_Identity, (catalogue(), *args))
            entry = entry_for(*identities, **{name: _Identity(value) for name, value in kwargs.items()})
            with entry.lock:
                if not entry.is_known:
                    raise_if_cancelled()
                    entry.answer = function(*args, **kwargs)
                    entry.is_known = True
            return entry.answer

        return answer

    return decorate


class _Entry(Generic[Answer]):
    answer: Answer

    def __init__(self) -> None:
        self.lock = Lock()
        self.is_known = False


class _Identity:
    """A key that equals only the same object. It keeps that alive, so that no other can get its id."""

    def __init__(self, value: object) -> None:
        self.value = value

    def __hash__(self) -> int:
        return id(self.value)

    def __eq__(self, other: Any) -> bool:
        return self.value is other.value
