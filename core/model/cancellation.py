"""Ends work whose answer nobody wants any more.

Long calculations call `raise_if_cancelled` between their steps, so none needs a parameter for it. A search
has its own `should_stop` as well, after which it still gives its best plan.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_is_cancelled: ContextVar[Callable[[], bool]] = ContextVar("is_cancelled", default=lambda: False)


class Cancelled(BaseException):
    """The work was called off. It is no `Exception`, so that nothing on the way takes it for a fault."""


@contextmanager
def cancellable(is_cancelled: Callable[[], bool]) -> Iterator[None]:
    """Lets the work within, on this thread, end with `Cancelled` once the function returns true."""
    token = _is_cancelled.set(is_cancelled)
    try:
        yield
    finally:
        _is_cancelled.reset(token)


def raise_if_cancelled() -> None:
    """Raises `Cancelled` if this thread's work was called off. Outside `cancellable` it does nothing."""
    if _is_cancelled.get()():
        raise Cancelled
