"""Work that was begun, and has been taken off its machine."""

from dataclasses import replace

from core.model.instance import Operation


def interrupted(operation: Operation) -> Operation:
    """Returns the operation, marked for a new setup if it has pieces done but is not running."""
    has_setup = operation.fixed or any(operation.fixed_by_machine.values())
    needs_setup = bool(operation.pieces_done and has_setup)
    if operation.actual or operation.new_setup == needs_setup:
        return operation
    return replace(operation, new_setup=needs_setup)
