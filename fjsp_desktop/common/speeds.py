"""An AGV's speed, which is in metres for each of the shop's units of time."""

from core.i18n import _
from core.model.instance import Instance
from core.model.ticks import format_units
from fjsp_desktop.common.moments import UNIT_NAMES


def speed_unit(instance: Instance) -> str:
    """Returns the unit of the shop's speeds, such as m/min."""
    return _("m/{unit}").format(unit=_(UNIT_NAMES.get(instance.time_unit, "")))


def speed_text(instance: Instance, speed: float) -> str:
    """Spells a speed with its unit."""
    return f"{format_units(round(speed, 2))} {speed_unit(instance)}"
