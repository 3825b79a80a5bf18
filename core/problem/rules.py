"""The rules that a problem may use, beyond jobs that are chains of operations on machines.

A fast path names the rules that it supports and is taken only if `uses_only` agrees, so it is never taken for
a rule that its author did not know.
"""

from enum import Flag, auto


class Rule(Flag):
    TRAVEL = auto()
    FLEET = auto()
    SETUPS = auto()
    CALENDARS = auto()
    PINNED_STARTS = auto()
    DUE_DATES = auto()
    """Set for a search whose objective counts them."""

    def uses_only(self, supported: "Rule") -> bool:
        return self in supported
