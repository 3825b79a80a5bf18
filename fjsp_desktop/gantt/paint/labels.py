"""The text on a bar: as much as fits, down to the job's number in the legend."""

from collections.abc import Iterator

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter

from core.i18n import _
from core.model.schedule import ScheduledOperation, Trip
from fjsp_desktop.gantt.layout.bars import Bar, Layout
from fjsp_desktop.gantt.layout.geometry import View
from fjsp_desktop.gantt.layout.tags import opens_with_number
from fjsp_desktop.gantt.paint.text import CENTRE, face

ELIDE_FROM = 56
"""In less room than so many pixels, a shortened name says nothing."""
Line = tuple[int, bool, str]
"""Its size, whether it is bold, and its text."""


def step_text(layout: Layout, item: ScheduledOperation) -> str:
    return layout.routing(item).name or _("step {step}").format(step=item.step)


def draw_label(painter: QPainter, layout: Layout, bar: Bar, rect: QRectF, ink: QColor) -> None:
    margin = 3 if rect.width() >= 60 else 1
    room = rect.adjusted(margin, 0, -margin, 0)
    for lines in _wordings(layout, bar, room.width()):
        heights = [size + 1 for size, _bold, _text in lines]
        if sum(heights) <= room.height() + 1 and all(
            face(size, bold).width(text) <= room.width() for size, bold, text in lines
        ):
            top = room.center().y() - sum(heights) / 2
            for (size, bold, text), height in zip(lines, heights, strict=True):
                face(size, bold).draw(
                    painter, QRectF(room.left(), top, room.width(), height), text, ink, CENTRE
                )
                top += height
            return


def draw_coming_trip(
    painter: QPainter, layout: Layout, wait: Bar, view: View, ink: QColor, paper: QColor
) -> None:
    """Most trips are too short for their own label, so it goes in the wait before them."""
    trip, small = wait.item, face(9)
    if layout.by_job or not isinstance(trip, Trip) or trip.job is None:
        return
    way, room = f"{trip.origin}→{trip.destination}", view.rect(wait)
    text = f"{layout.tags[layout.job_index[trip.job]]} {way}"
    width = small.width(text) + 5
    if (
        (trip.end - trip.start) * view.scale < small.width(way)
        and width + 14 <= room.width()
        and room.height() >= 10
    ):
        room = QRectF(room.right() - width, room.center().y() - 5, width, 10)
        painter.fillRect(room, paper)
        small.draw(painter, room, text, ink, CENTRE)


def _wordings(layout: Layout, bar: Bar, room: float) -> Iterator[list[Line]]:
    """From the fullest to the barest."""
    item = bar.item
    assert item is not None
    if isinstance(item, Trip):
        detail = f"{item.origin}→{item.destination}"
        if layout.by_job:
            yield [(10, False, detail)]
            return
    else:
        detail = step_text(layout, item)
    name = _name(layout, bar, item, room)
    yield [name, (10, False, detail)]
    yield (
        [(*name[:2], f"{name[2]} · {detail}")]
        if isinstance(item, ScheduledOperation)
        else [(10, False, f"{name[2]} {detail}")]
    )
    if isinstance(item, Trip):
        tag = layout.tags[bar.job]
        yield [name, (8, False, detail)]
        yield [(9, True, tag), (8, False, item.origin), (8, False, f"→{item.destination}")]
        yield [(9, True, tag), (8, False, item.origin), (8, False, item.destination)]
    elif room >= ELIDE_FROM:
        yield [name, (10, False, face(10).fitted(detail, room))]
    yield [name]
    yield [(9, False, name[2])]


def _name(layout: Layout, bar: Bar, item: ScheduledOperation | Trip, room: float) -> Line:
    """The job's name, or the machine's where the lane already names the job."""
    if layout.by_job and isinstance(item, ScheduledOperation):
        name = short = item.machine
        least = str(item.step) if room < 28 else face(10).fitted(name, room)
    else:
        name, least = item.job or "", layout.tags[bar.job]
        short = name if opens_with_number(name) else f"#{least} {name}"
    for size, bold in ((11, True), (10, False)):
        if face(size, bold).width(name) <= room:
            return size, bold, name
    if room >= ELIDE_FROM and least != name:
        return 10, False, face(10).fitted(short, room)
    return (11, True, least) if face(11, True).width(least) <= room else (10, False, least)
