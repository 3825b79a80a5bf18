"""The legend: the symbols that this chart uses, then the jobs, flowed into rows."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter

from core.i18n import N_, _, ngettext
from fjsp_desktop.gantt.layout.bars import Kind
from fjsp_desktop.gantt.paint.colours import ink_on, job_colour
from fjsp_desktop.gantt.paint.scene import Scene
from fjsp_desktop.gantt.paint.shapes import (
    draw_brackets,
    draw_due,
    draw_pin,
    draw_progress,
    draw_shape,
    height_share,
    slimmed,
)
from fjsp_desktop.gantt.paint.text import CENTRE, face

ROW = 19
MARGIN = 10
GAP = 12
OFF_SHIFT = 0.075
"""The shade of time outside a machine's shifts."""
KIND_NAMES = {
    Kind.LOADED: N_("Loaded trip"),
    Kind.EMPTY: N_("Empty trip"),
    Kind.WAIT: N_("Waiting"),
    Kind.SETUP: N_("Setup"),
    Kind.PAUSE: N_("Paused"),
    Kind.VISIT: N_("Takes no time"),
    Kind.DOWNTIME: N_("Downtime"),
}
Symbol = Callable[[QPainter, QRectF], None]


class Entry(NamedTuple):
    rect: QRectF
    """From the legend's top left corner."""
    swatch: float
    text: str
    symbol: Symbol | None = None
    job: int | None = None


def legend_entries(scene: Scene, width: float) -> list[Entry]:
    entries: list[Entry] = []
    x, row = float(MARGIN), 0

    def place(swatch: float, text: str, symbol: Symbol | None = None, job: int | None = None) -> None:
        nonlocal x, row
        size = swatch + (5 + min(face(11).width(text), 190) if text else -GAP / 2)
        if x + size > width - MARGIN and x > MARGIN:
            x, row = MARGIN, row + 1
        entries.append(Entry(QRectF(x, row * ROW, max(size, swatch), ROW), swatch, text, symbol, job))
        x += size + GAP

    if not scene.legend_rows:
        return entries
    for text, symbol in _symbols(scene):
        place(20, text, symbol)
    jobs = [] if scene.layout.by_job else [n for n, entry in enumerate(scene.layout.jobs) if entry.finish]
    jobs.sort(key=lambda job: not scene.layout.jobs[job].lateness)  # so that no late one is left off
    last_row = max(row, scene.legend_rows - (not entries))
    if x > width / 2 and row < last_row and len(jobs) > 8:
        x, row = MARGIN, row + 1
    for done, job in enumerate(jobs):
        tag, name = scene.layout.tags[job], scene.layout.jobs[job].job.name
        text = "" if tag == name else name
        if scene.layout.jobs[job].lateness:
            text = _("{job} (late)").format(job=text).strip()
        place(max(20, face(10, True).width(tag) + 8), text, job=job)
        left = len(jobs) - done
        if row > last_row or (row == last_row and left > 1 and x > width - 120):
            dropped = entries.pop().rect
            more = ngettext("and {count} more job", "and {count} more jobs", left).format(count=left)
            entries.append(Entry(QRectF(dropped.topLeft(), QPointF(width, dropped.bottom())), -5, more))
            break
    return entries


def legend_height(entries: list[Entry]) -> float:
    return entries[-1].rect.bottom() + 10 if entries else 4


def paint_legend(painter: QPainter, scene: Scene, entries: list[Entry], corner: QPointF) -> None:
    theme = scene.theme
    for entry in entries:
        rect, colour = entry.rect.translated(corner), theme.muted
        swatch = QRectF(rect.left(), rect.top() + 2, entry.swatch, ROW - 4)
        if entry.symbol:
            entry.symbol(painter, swatch)
        elif entry.job is not None:
            faded = scene.job not in (None, entry.job)
            fill = theme.wash(job_colour(entry.job), 0.3 if faded else 1)
            draw_shape(painter, Kind.WORK, swatch, fill, theme, faded)
            face(10, True).draw(painter, swatch, scene.layout.tags[entry.job], ink_on(fill), CENTRE)
            late = scene.layout.jobs[entry.job].lateness
            colour = theme.shade(0.5) if faded else theme.alarm if late else theme.ink
        face(11).draw(painter, rect.adjusted(entry.swatch + 5, 0, 0, 0), entry.text, colour)


def _symbols(scene: Scene) -> Iterator[tuple[str, Symbol]]:
    layout, theme = scene.layout, scene.theme
    grey = theme.shade(0.45)

    def shape(kind: Kind) -> Symbol:
        share = height_share(kind, layout.by_job)
        return lambda painter, rect: draw_shape(painter, kind, slimmed(rect, share), grey, theme)

    for kind, name in KIND_NAMES.items():
        if kind in layout.kinds:
            yield _(name), shape(kind)
    if not layout.by_job and any(machine.shifts for machine in layout.plan.instance.machines):
        yield _("Off shift"), lambda painter, rect: painter.fillRect(rect, theme.shade(OFF_SHIFT))
    if any(entry.due is not None for entry in layout.jobs):
        yield (
            _("Due"),
            lambda painter, rect: draw_due(painter, rect.center() + QPointF(3, 4), grey, theme.muted),
        )
    if any(entry.lateness for entry in layout.jobs):
        yield _("Past due"), lambda painter, rect: painter.fillRect(slimmed(rect, 0.25), theme.alarm)
    if layout.has_pins:
        yield (
            _("Pinned"),
            lambda painter, rect: draw_pin(painter, rect.topLeft() + QPointF(9, 4), True, theme),
        )
    if layout.has_progress:
        shift = QPointF(0, 4.5)
        yield (
            _("Running"),
            lambda painter, rect: draw_progress(painter, rect.topRight() + shift, False, theme),
        )
        yield (
            _("Finished"),
            lambda painter, rect: draw_progress(painter, rect.topRight() + shift, True, theme),
        )
    if scene.emphasis and scene.emphasis.origins:
        caption = scene.emphasis.origin_caption
        yield caption, lambda painter, rect: draw_brackets(painter, [rect.translated(0, 8)], theme.ink)
