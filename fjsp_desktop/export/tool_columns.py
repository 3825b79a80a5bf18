"""A list's columns for the tool that goes out and the one that goes in. The rows have a `change`."""

from collections.abc import Callable
from typing import Any

from core.i18n import _
from core.model.ticks import to_units
from fjsp_desktop.results.columns import Column


def tool_columns(tool_of: Callable[[Any], str | None], spell_time: Callable[[float], str]) -> list[Column]:
    """Returns the columns for a tool and its change. A tool that needs no change is only named."""
    return [
        Column(_("Tool"), lambda row: row.change.text if row.change else tool_of(row)),
        Column(_("Tool change"), lambda row: to_units(row.change.length) if row.change else None, spell_time),
    ]
