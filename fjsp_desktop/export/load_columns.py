"""On paper, an oven's load is one entry: its times and how full it is, and under those its orders.

The rows have a `load`, and `continues` is true for all of a load's but the first.
"""

from typing import Any

from core.analysis.oven_loads import percent_full
from core.analysis.timeline import OvenLoad
from core.i18n import _
from core.model.ticks import format_units
from fjsp_desktop.results.columns import Column


def once_per_load(column: Column) -> Column:
    """Returns the column with its text only in a load's first row, for what its orders have in common."""

    def words(row: Any) -> str:
        return "" if row.continues else column.text(row)

    return column._replace(words=words)


def load_column() -> Column:
    """Returns the column that says how full a load is."""

    def spell(load: OvenLoad) -> str:
        return _("{size} of {capacity} ({percent}%)").format(
            size=format_units(load.size), capacity=format_units(load.capacity), percent=percent_full(load)
        )

    return once_per_load(Column(_("Oven load"), lambda row: row.load, spell))
