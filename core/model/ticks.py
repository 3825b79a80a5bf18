"""Exact time. The model holds units as floats; all arithmetic is done in whole ticks of 0.001."""

from decimal import Decimal
from fractions import Fraction
from math import ceil, isclose

TICKS_PER_UNIT = 1000


def to_ticks(units: float) -> int:
    return round(units * TICKS_PER_UNIT)


def to_units(ticks: int) -> float:
    return ticks / TICKS_PER_UNIT


def format_units(units: float) -> str:
    """The shortest exact spelling: 80, 0.3, 12.125."""
    return f"{round(units, 3) + 0.0:.3f}".rstrip("0").rstrip(".")


def is_finer_than_a_tick(units: float) -> bool:
    """The error of a float, as in 0.1 + 0.2, does not count."""
    return not isclose(round(units, 3), units, rel_tol=1e-14)


def format_piece_time(time: float) -> str:
    """A time per piece may be finer than a tick. It is then shown with six significant digits."""
    if time >= 1000 or not is_finer_than_a_tick(time):
        return format_units(time)
    return f"{Decimal(f'{time:.6g}'):f}"


def in_proportion(amount: float, new: float, old: float) -> float:
    """`amount` times `new` over `old`, rounded up: to whole pieces, or to 0.001 if it is a fraction."""
    thousandths = ceil(Fraction(to_ticks(amount) * to_ticks(new), to_ticks(old)))
    return ceil(to_units(thousandths)) if amount == int(amount) else to_units(thousandths)


def ticks_for(time: float, pieces: int, per: int) -> int:
    """Ticks for so many thousandths of a piece, at `time` for `per` pieces. Only the total is rounded up."""
    ticks: int | Fraction = to_ticks(time)
    if is_finer_than_a_tick(time):
        ticks = Fraction(str(time)) * TICKS_PER_UNIT
    return -(-ticks * pieces // (per * TICKS_PER_UNIT))
