"""The rules that a problem may use, beyond jobs that are chains of operations on machines.

A fast path names the rules that it supports and is taken only if `uses_only` agrees, so it is never taken for
a rule that its author did not know.
"""

from enum import Flag, auto


class Rule(Flag):
    """A set of scheduling rules."""

    TRAVEL = auto()
    FLEET = auto()
    SETUPS = auto()
    CALENDARS = auto()
    PINNED_STARTS = auto()
    WAITS = auto()
    OUTSIDE_WORK = auto()
    LINKS = auto()
    """A task waits for another job that is still open."""
    EARLIEST_STARTS = auto()
    """A task waits for its material, or for a job that needs no more planning but is not complete yet."""
    WORKERS = auto()
    SETTERS = auto()
    """A worker leaves before the task ends."""
    TOOLS = auto()
    OVENS = auto()
    OVERLAP = auto()
    """A task may start before the one before it has ended."""
    UNATTENDED = auto()
    """A task runs on outside its machine's shifts."""
    SHUTTLES = auto()
    """An AGV of a fleet needs several loads for one move."""
    TOOL_CHANGES = auto()
    TOOL_REPAIRS = auto()
    DUE_DATES = auto()
    """Set for a search whose objective counts them."""

    def uses_only(self, supported: "Rule") -> bool:
        """Whether all of these rules are among the `supported` ones."""
        return self in supported
