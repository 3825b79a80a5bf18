"""The commands' exit statuses, which programs rely on."""

DONE = 0
BROKEN_RULE = 1
BAD_INPUT = 2
"""Also for a file that could not be written."""
PINS_MISSED = 3
INTERRUPTED = 130
