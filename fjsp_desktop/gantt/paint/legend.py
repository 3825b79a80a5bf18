"""The legend: the symbols that this chart uses, then the jobs or the colours' meanings, flowed into rows."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter

from core.i18n import N_, _, ngettext
from fjsp_desktop.gantt.layout.bars import Kind
from fjsp_desktop.gantt.paint.colours import StatusColour, fill, ink_on
from fjsp_desktop.gantt.paint.scene import Scene
from fjsp_desktop.gantt.paint.shapes import (
    TENDED,
    draw_due,
    draw_first_sent,
    draw_fold,
    draw_hold,
    draw_link,
    draw_outlines,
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
    Kind.DWELL: N_("Wait after a step"),
    Kind.SETUP: N_("Setup"),
    Kind.CHANGE: N_("Tool change"),
    Kind.PAUSE: N_("Paused"),
    Kind.VISIT: N_("Takes no time"),
    Kind.DOWNTIME: N_("Downtime"),
}
Symbol = Callable[[QPainter, QRectF], None]


class Entry(NamedTuple):
    """A symbol or a job's swatch, with its text."""

    rect: QRectF
    """From the legend's top left corner."""
    swatch: float
    text: str
    symbol: Symbol | None = None
    job: int | None = None


class _Flow:
    """Places entries from left to right, in rows."""

    def __init__(self, width: float) -> None:
        self.entries: list[Entry] = []
        self.width = width
        self.x = float(MARGIN)
        self.row = 0

    def place(self, swatch: float, text: str, symbol: Symbol | None = None, job: int | None = None) -> None:
        size = swatch + (5 + min(face(11).width(text), 190) if text else -GAP / 2)
        if self.x + size > self.width - MARGIN and self.x > MARGIN:
            self.new_row()
        self.entries.append(
            Entry(QRectF(self.x, self.row * ROW, max(size, swatch), ROW), swatch, text, symbol, job)
        )
        self.x += size + GAP

    def new_row(self) -> None:
        self.x = MARGIN
        self.row += 1

    def is_full(self, last_row: int, to_come: int) -> bool:
        """Whether the last entry has to make room for a note of how many are left off."""
        return self.row > last_row or (self.row == last_row and to_come > 0 and self.x > self.width - 120)

    def end_with(self, note: str) -> None:
        dropped = self.entries.pop().rect
        self.entries.append(Entry(QRectF(dropped.topLeft(), QPointF(self.width, dropped.bottom())), -5, note))
        self.x = self.width


def legend_entries(scene: Scene, width: float) -> list[Entry]:
    """Returns the entries that fit the scene's rows at this width, each in its place."""
    flow = _Flow(width)
    key = scene.colours.key
    if not scene.legend_rows:
        return []
    for done, swatch in enumerate(key or ()):
        flow.place(20, swatch.text, partial(_draw_swatch, scene, swatch.colour))
        left = len(key or ()) - done
        if flow.is_full(max(0, scene.legend_rows - 2), left - 1):
            flow.end_with(_("and {count} more").format(count=left))
            break
    for text, symbol in _symbols(scene):
        flow.place(20, text, symbol)
    symbols = [*flow.entries]
    if (
        key is None
        and not scene.layout.by_job
        and not _place_jobs(flow, scene)
        and scene.legend_may_omit_jobs
    ):
        return symbols
    return flow.entries


def _place_jobs(flow: _Flow, scene: Scene) -> bool:
    """Places the jobs, the late ones first so that none is left off. Returns whether all fit."""
    layout = scene.layout
    jobs = [
        job for job, entry in enumerate(layout.jobs) if entry.finish or entry.job.name in layout.timeline.held
    ]
    jobs.sort(key=lambda job: not layout.jobs[job].lateness)
    # The symbols have a row of their own, beyond those that the scene allows.
    last_row = max(flow.row, scene.legend_rows if flow.entries else scene.legend_rows - 1)
    if flow.x > flow.width / 2 and flow.row < last_row and len(jobs) > 8:
        flow.new_row()
    for done, job in enumerate(jobs):
        tag = layout.tags[job]
        name = layout.jobs[job].job.name
        text = "" if tag == name else name
        if layout.jobs[job].lateness:
            text = _("{job} (late)").format(job=text).strip()
        elif name in layout.timeline.held:
            text = _("{job} (on hold)").format(job=text).strip()
        flow.place(max(20, face(10).width(tag) + 8), text, job=job)
        left = len(jobs) - done
        if flow.is_full(last_row, left - 1):
            flow.end_with(ngettext("and {count} more job", "and {count} more jobs", left).format(count=left))
            return False
    return True


def _draw_swatch(scene: Scene, colour: int, painter: QPainter, rect: QRectF) -> None:
    draw_shape(painter, Kind.WORK, rect, fill(colour), scene.theme)


def legend_height(entries: list[Entry]) -> float:
    """Returns the height that the entries take, with their margin."""
    return entries[-1].rect.bottom() + 10 if entries else 4


def paint_legend(painter: QPainter, scene: Scene, entries: list[Entry], corner: QPointF) -> None:
    """Paints the entries, with the legend's top left at `corner`."""
    theme = scene.theme
    for entry in entries:
        rect = entry.rect.translated(corner)
        colour = theme.muted
        swatch = QRectF(rect.left(), rect.top() + 2, entry.swatch, ROW - 4)
        if entry.symbol:
            entry.symbol(painter, swatch)
        elif entry.job is not None:
            faded = scene.job is not None and entry.job not in scene.related
            own = theme.wash(scene.job_fill(entry.job), 0.3 if faded else 1)
            draw_shape(painter, Kind.WORK, swatch, own, theme, faded)
            face(10).draw(painter, swatch, scene.layout.tags[entry.job], ink_on(own), CENTRE)
            late = scene.layout.jobs[entry.job].lateness
            colour = theme.alarm if late else theme.ink
            if faded:
                colour = theme.shade(0.5)
        face(11).draw(painter, rect.adjusted(entry.swatch + 5, 0, 0, 0), entry.text, colour)


def _symbols(scene: Scene) -> Iterator[tuple[str, Symbol]]:
    layout = scene.layout
    theme = scene.theme
    grey = theme.shade(0.45)

    # Shapes that take their job's colour are shown in one that the chart has.
    sample = scene.job_fill(0) if layout.jobs else grey

    def tended(painter: QPainter, rect: QRectF) -> None:
        draw_shape(painter, Kind.WORK, rect, sample, theme)
        painter.fillRect(QRectF(rect.left(), rect.bottom() - 4, rect.width() * 0.6, 3), TENDED)

    def oven(painter: QPainter, rect: QRectF) -> None:
        draw_shape(painter, Kind.OVEN, rect, sample, theme)
        draw_shape(painter, Kind.WORK, rect.adjusted(0, rect.height() / 2, 0, 0), sample, theme)

    def shape(kind: Kind) -> Symbol:
        share = height_share(kind, layout.by_job)
        return lambda painter, rect: draw_shape(painter, kind, slimmed(rect, share), sample, theme)

    for kind, name in KIND_NAMES.items():
        if kind in layout.kinds:
            yield _(name), shape(kind)
    if Kind.OVEN in layout.kinds:
        yield _("Oven load"), oven
    if layout.has_overlaps:
        yield _("First pieces go on"), lambda painter, rect: draw_first_sent(painter, rect.center(), theme)
    if layout.timeline.held:
        yield _("On hold"), lambda painter, rect: draw_hold(painter, rect.center() + QPointF(6, 3), theme)
    if layout.has_tending:
        yield _("Worker present"), tended
    if layout.links.exist:
        yield (
            _("Goes into"),
            lambda painter, rect: draw_link(
                painter,
                QPointF(rect.left(), rect.center().y()),
                QPointF(rect.right(), rect.center().y()),
                theme.accent,
            ),
        )
    if layout.folds.within(0, layout.finish):
        yield _("Shop closed"), lambda painter, rect: draw_fold(painter, rect.adjusted(12, 0, -2, 0), theme)
    if not layout.by_job and any(machine.shifts for machine in layout.plan.instance.machines):
        yield _("Off shift"), lambda painter, rect: painter.fillRect(rect, theme.shade(OFF_SHIFT))
    if any(entry.due is not None for entry in layout.jobs):
        yield (
            _("Due"),
            lambda painter, rect: draw_due(painter, rect.center() + QPointF(3, 4), grey, theme.muted),
        )
    if any(entry.is_at_risk for entry in layout.jobs):
        amber = fill(StatusColour.AT_RISK)
        yield (
            _("Due date at risk"),
            lambda painter, rect: draw_due(painter, rect.center() + QPointF(3, 4), amber, theme.muted),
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
        yield (
            _("Where it was before"),
            lambda painter, rect: draw_outlines(painter, [slimmed(rect, 0.7)], theme.ink),
        )
