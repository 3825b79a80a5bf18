"""The words for a fleet study that the window and the command line share."""

from core.i18n import N_, _
from core.model.fleet_run import Activity
from core.model.fleet_study import LEAST_IDLE, FleetStudy
from core.model.ticks import format_units

ACTIVITY_TITLES = {
    Activity.LOADED: N_("Driving loaded"),
    Activity.EMPTY: N_("Driving empty"),
    Activity.HANDLING: N_("Handling"),
    Activity.BLOCKED: N_("Blocked"),
    Activity.CHARGING: N_("Charging"),
    Activity.IDLE: N_("Idle"),
}
DRAINED = 0.7
"""Batteries that end below this share have lent the run time that a longer one would spend charging."""


def percent(share: float) -> str:
    """Writes a share as a percentage, with no needless decimals."""
    return f"{format_units(round(share * 100, 1))}%"


def overwork_note(study: FleetStudy) -> str:
    """Says why a smaller fleet that comes near enough is not the verdict, if there is one."""
    point = study.near_enough
    if point is None or point is study.recommended:
        return ""
    text = _("A fleet of {count} comes within {threshold}, but is idle for less than {share} of its time.")
    return text.format(count=point.vehicles, threshold=percent(study.threshold), share=percent(LEAST_IDLE))


def caveats(study: FleetStudy) -> str:
    """Says why the verdict is not safe as it stands, or returns "" if it is."""
    sentences = []
    if point := study.in_doubt:
        text = _("This is not certain: a fleet of {count} is a close call. Give each fleet more time.")
        sentences.append(text.format(count=point.vehicles))
    if study.chosen and (charge := study.chosen.figures.final_charge) < DRAINED:
        text = _(
            "The batteries start full and end at {charge:.0%}, so day after day the AGVs would charge more."
        )
        sentences.append(text.format(charge=charge))
    return " ".join(sentences)
