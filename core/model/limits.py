"""How large a shop may be. Times are bounded so that sums of ticks stay exact, in floats too."""

from core.i18n import _

MAX_OPERATIONS = 100_000
MAX_MACHINES = 1_000
MAX_PLACES = 1_100
MAX_VEHICLES = 1_000_000
MAX_WORKERS = 1_000
MAX_TOOLS = 10_000
"""All copies of all tools together."""
MAX_OVERTIME_DAYS = 366
MAX_NAME_LENGTH = 1_000
LEAST_QUANTITY = 0.001
MAX_VARIATION = 2
"""So that 25, typed for 25%, is refused."""
MAX_WEIGHT = 1_000_000
MAX_TIME = 1_000_000_000
MAX_HORIZON = 100 * MAX_TIME


def size_faults(operations: int = 0, machines: int = 0, places: int = 0) -> list[str]:
    """Returns a message for each of these counts that is past its limit."""
    counts = (
        (operations, MAX_OPERATIONS, _("{count:,} operations are more than the limit of {limit:,}")),
        (machines, MAX_MACHINES, _("{count:,} machines are more than the limit of {limit:,}")),
        (places, MAX_PLACES, _("{count:,} places are more than the limit of {limit:,}")),
    )
    return [text.format(count=count, limit=limit) for count, limit, text in counts if count > limit]
