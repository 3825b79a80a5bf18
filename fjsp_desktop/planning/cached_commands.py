"""Lets a dialog's previews and its main button share one run of a command."""

from collections.abc import Callable, Hashable
from functools import lru_cache

from core.model.memo import memoized
from core.project.outcome import Command, Outcome

COMMANDS_KEPT = 4


@lru_cache(COMMANDS_KEPT)
def cached_command(function: Callable[..., Outcome], *arguments: Hashable, **named: Hashable) -> Command:
    """Returns `function(project, ...)` as a command that is worked out once for equal arguments."""
    return memoized(latest=1)(lambda project: function(project, *arguments, **named))
