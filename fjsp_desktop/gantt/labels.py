"""The text on a bar: as much as fits, down to the job's number in the legend."""

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter

from core.i18n import _
from core.model.schedule import ScheduledOperation, Trip
from fjsp_desktop.gantt.bars import Bar, Layout
from fjsp_desktop.gantt.text import CENTRE, face

SHORT_NAME = 4
TWO_LINES = 26


def job_tag(layout: Layout, job: int) -> str:
    """What stands for a job where its name does not fit."""
    name = layout.jobs[job].job.name
    return name if len(name) <= SHORT_NAME else str(job + 1)


def route_text(trip: Trip) -> str:
    return f"{trip.origin}→{trip.destination}"


def step_text(layout: Layout, item: ScheduledOperation) -> str:
    return layout.routing(item).name or _("step {step}").format(step=item.step)


def draw_label(painter: QPainter, layout: Layout, bar: Bar, rect: QRectF, ink: QColor) -> None:
    item, room = bar.item, rect.width() - 3
    strong, small = face(11, True), face(10)
    if isinstance(item, Trip):
        name, detail, brief = item.job or "", route_text(item), ""
    elif item is not None:
        name, detail, brief = item.job, step_text(layout, item), str(item.step)
    else:
        return
    if not layout.by_job:
        tag = job_tag(layout, bar.job)
        if tag != name:
            name = f"{tag} {name}" if room >= 64 else tag
    elif isinstance(item, Trip):
        name = detail = detail if small.width(detail) <= room else ""
        strong, detail = small, ""
    else:
        name = item.machine if room >= 40 or strong.width(item.machine) <= room else brief
    if room < 40 and strong.width(name) > room:
        strong = face(9)
        if strong.width(name) > room + 1:
            return
        rect = rect.adjusted(-1, 0, 1, 0)
    inner = rect.adjusted(3, 0, -3, 0) if room >= 64 else rect.adjusted(1, 0, -1, 0)
    if rect.height() >= TWO_LINES and detail:
        if small.width(detail) > inner.width() and room < 48:
            small = face(8) if isinstance(item, Trip) else small
            detail = detail if small.width(detail) <= inner.width() else ""
        if detail:
            strong.draw(painter, inner.translated(0, -6), name, ink, CENTRE)
            small.draw(painter, inner.translated(0, 6), detail, ink, CENTRE)
            return
    elif detail and (spare := inner.width() - strong.width(name) - small.width(detail) - 5) >= 0:
        small.draw(painter, inner.adjusted(spare / 2 + strong.width(name) + 5, 0, 1, 0), detail, ink)
        strong.draw(painter, inner.adjusted(spare / 2, 0, 0, 0), name, ink)
        return
    strong.draw(painter, inner, name, ink, CENTRE)
