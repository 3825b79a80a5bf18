"""Exact time. The model holds units as floats; all arithmetic is done in whole ticks of 0.001."""

TICKS_PER_UNIT = 1000


def to_ticks(units: float) -> int:
    return round(units * TICKS_PER_UNIT)


def to_units(ticks: int) -> float:
    return ticks / TICKS_PER_UNIT


def format_units(units: float) -> str:
    """The shortest exact spelling: 80, 0.3, 12.125."""
    return f"{round(units, 3) + 0.0:.3f}".rstrip("0").rstrip(".")
