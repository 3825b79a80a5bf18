"""The text on a bar: the job's name and step where they fit, or else the job's tag."""

import re
from collections.abc import Iterator
from itertools import product

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter

from core.analysis.oven_loads import percent_full
from core.i18n import _
from core.model.schedule import ScheduledOperation, Trip
from fjsp_desktop.gantt.layout.bars import Bar, Group, Kind, Layout
from fjsp_desktop.gantt.layout.geometry import View
from fjsp_desktop.gantt.layout.ovens import CAPTION, slices
from fjsp_desktop.gantt.paint.shapes import arrow_tip, height_share, slimmed
from fjsp_desktop.gantt.paint.text import CENTRE, face

ELIDE_FROM = 48
"""In less room than so many pixels, a shortened name says nothing."""
SIZE = 11
SMALL = 9
_NAME_BREAK = re.compile(r" |(?<=\d)[-/](?=\D\D)")
"""Where a name may go on to a second line: at a space, or between an order's number and a word."""


def step_text(layout: Layout, item: ScheduledOperation) -> str:
    """Returns an operation's name, or else its step's number in words."""
    operation = layout.routing(item)
    return operation.name or _("step {step}").format(step=operation.number or item.step)


def draw_label(painter: QPainter, layout: Layout, bar: Bar, rect: QRectF, ink: QColor) -> None:
    """Draws the fullest label that fits the rectangle, if any does."""
    if not (fitting := _fitting_label(layout, bar, rect)):
        return
    size, lines = fitting
    height = size + 1
    top = rect.center().y() - height * len(lines) / 2
    for row, text in enumerate(lines):
        face(size).draw(
            painter, QRectF(rect.left(), top + row * height, rect.width(), height), text, ink, CENTRE
        )


def draw_caption(painter: QPainter, layout: Layout, bar: Bar, rect: QRectF, ink: QColor) -> None:
    """Draws how full an oven's load is, which tool is changed, or that a job is on hold."""
    wordings = [_("On hold")]
    if isinstance(bar.item, ScheduledOperation) and bar.kind is Kind.CHANGE:
        change = layout.changes[bar.item.job, bar.item.step]
        wordings = [change.text, f"{change.taken_out or ''}→{change.put_in}", change.put_in]
    elif isinstance(bar.item, ScheduledOperation):
        wordings = _load_captions(layout, bar.item, rect.height())
        rect = QRectF(rect.left(), rect.top(), rect.width(), rect.height() * CAPTION)
    sizes = [size for size in (SIZE, SMALL) if size <= rect.height() + 1]
    for text, size in product(wordings, sizes):
        if face(size).width(text) <= rect.width() - 1:
            face(size).draw(painter, rect, text, ink, CENTRE)
            return


def _load_captions(layout: Layout, item: ScheduledOperation, height: float) -> list[str]:
    """Returns captions, the fullest first. They name the orders if one is too thin for its own label."""
    load = layout.timeline.load_of[item.job, item.step]
    full = f"{percent_full(load)}%"
    wordings = [f"{full} · {load.family}", full] if load.family else [full]
    if any(part.height * height < SMALL for part in slices(layout.timeline, load).values()):
        tags = " ".join(layout.tags[layout.job_index[job]] for job, _step in load.keys)
        return [*(f"{text} · {tags}" for text in wordings), full]
    return wordings


def _margin(width: float) -> int:
    if width >= 60:
        return 3
    return 1 if width >= 20 else 0


def _fitting_label(layout: Layout, bar: Bar, rect: QRectF) -> tuple[int, list[str]] | None:
    """Returns the size of type and the lines of the fullest wording that fits."""
    margin = _margin(rect.width())
    room = rect.adjusted(margin, 0, -margin, 0)
    size = SIZE if room.height() >= 12 and bar.kind is not Kind.LOADED else SMALL
    wordings = [*_wordings(layout, bar, size, room.width())]
    for own, lines in [*((size, lines) for lines in wordings), (SMALL, wordings[-1])]:
        height = own + 1
        if height * len(lines) <= room.height() + 1 and max(map(face(own).width, lines)) <= room.width():
            return own, lines
    return None


def draw_coming_trip(
    painter: QPainter, layout: Layout, wait: Bar, view: View, ink: QColor, paper: QColor
) -> None:
    """Draws a trip's label in the wait before it, if the trip is too short to hold one."""
    trip = wait.item
    small = face(SMALL)
    if layout.by_job or not isinstance(trip, Trip) or trip.job is None:
        return
    way = f"{trip.origin}→{trip.destination}"
    room = view.rect(wait)
    text = f"{layout.tags[layout.job_index[trip.job]]} {way}"
    width = small.width(text) + 5
    if width + 14 <= room.width() and room.height() >= 10 and not _holds_its_label(view, wait, trip):
        room = QRectF(room.right() - width, room.center().y() - 5, width, 10)
        painter.fillRect(room, paper)
        small.draw(painter, room, text, ink, CENTRE)


def _holds_its_label(view: View, wait: Bar, trip: Trip) -> bool:
    job = view.layout.job_index[trip.job or ""]
    bar = Bar(Kind.LOADED, wait.lane, trip.start, trip.end, job, trip, level=wait.level)
    rect = slimmed(view.rect(bar), height_share(Kind.LOADED, by_job=False))
    rect.setRight(rect.right() - arrow_tip(rect) / 2)
    return _fitting_label(view.layout, bar, rect) is not None


def _wordings(layout: Layout, bar: Bar, size: int, room: float) -> Iterator[list[str]]:
    """Yields each wording as its lines, from the fullest to the barest."""
    item = bar.item
    tag = layout.tags[bar.job]
    assert item is not None
    if isinstance(item, Trip):
        way = f"{item.origin}→{item.destination}"
        if not layout.by_job:
            yield from ([tag, way], [f"{tag} {way}"], [f"{tag} {item.origin}", f"→{item.destination}"])
            yield [tag, item.origin, item.destination]
        yield [way if layout.by_job else tag]
        return
    name = item.machine if layout.by_job else item.job
    detail = (
        item.machine
        if layout.lanes[bar.lane].group in (Group.WORKER, Group.TOOL)
        else step_text(layout, item)
    )
    yield [name, detail]
    yield [f"{name} · {detail}"]
    if room >= ELIDE_FROM:
        yield [name, face(size).fitted(detail, room)]
    yield [name]
    if layout.by_job:
        yield [face(size).fitted(name, room) if room >= ELIDE_FROM / 2 else name]
        return
    yield from _shorter_names(name, tag, size, room)


def _shorter_names(name: str, tag: str, size: int, room: float) -> Iterator[list[str]]:
    """Yields a job's name on two lines, then cut short, then its whole number, and last its tag."""
    lines = _NAME_BREAK.split(name, maxsplit=1)
    if len(lines) == 2:
        yield lines
    if room >= ELIDE_FROM:
        shortened = face(size).fitted(name, room)
        # A name that is known by its number says nothing once that is cut off.
        if all(number in shortened for number in re.findall(r"\d+", tag)):
            yield [shortened]
    if tag.isdigit() and lines[0].endswith(tag):
        yield lines[:1]
    yield [tag]
