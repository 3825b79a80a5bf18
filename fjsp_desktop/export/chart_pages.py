"""The chart on paper, cut by time and by lanes so that its labels stay readable."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import pairwise
from math import ceil, floor, log10

from PySide6.QtCore import QSizeF

from core.i18n import _
from core.model.calendar import DAY
from fjsp_desktop.common.moments import moment_units
from fjsp_desktop.export.chart import readable_width
from fjsp_desktop.export.pages import Page
from fjsp_desktop.gantt.layout.bars import Kind, Layout
from fjsp_desktop.gantt.layout.geometry import row_stacks, whole_span
from fjsp_desktop.gantt.layout.times import Times
from fjsp_desktop.gantt.paint.frame import Frame
from fjsp_desktop.gantt.paint.painter import paint_chart
from fjsp_desktop.gantt.paint.scene import Scene

LOWEST_LANE = 22
MOST_SLICES = 30


def chart_pages(scene: Scene, body: QSizeF) -> Iterator[Page]:
    """Yields a page for each span of time and each stack of lanes that holds any work."""
    scene = replace(scene, title="", out_of_date=False, legend_rows=4, legend_may_omit_jobs=True)
    layout = scene.layout
    frame = Frame(scene, body.width(), body.height())
    times = Times(layout.plan.instance)
    stacks = row_stacks(layout, max(1, int(frame.plot.height() // LOWEST_LANE)))
    height = min(48, int(frame.plot.height() / max(map(len, stacks))))
    is_work = layout.kind >= Kind.SETUP
    for span in _slices(scene, times, frame.plot.width()):
        for rows in stacks:
            view = frame.view(span, height, height, rows.start * height)
            view.plot.setHeight(len(rows) * height)
            if (view.visible() & is_work).any():
                title = _("Gantt chart, {span}").format(span=times.span(span[0], min(span[1], layout.finish)))
                yield Page(title, partial(paint_chart, scene=scene, frame=frame, view=view))


def _round_down(length: float) -> float:
    """Rounds down to two digits, of which the second is 0 or 5."""
    half = 10.0 ** floor(log10(length)) / 2
    return length // half * half


def _folded_slices(layout: Layout, count: int) -> list[tuple[float, float]]:
    """Stretches or shrinks each page a little to end at a fold, so that it holds whole working days."""
    folds = layout.folds
    length = layout.length / count
    places = [0.0]
    while places[-1] < layout.length:
        near = folds.within(*(folds.time(places[-1] + length * share) for share in (0.55, 1.25)))
        places.append(folds.place(near[-1][1]) if near else places[-1] + length)
    return [*pairwise(round(folds.time(place), 3) for place in places)]


def _slices(scene: Scene, times: Times, width: float) -> list[tuple[float, float]]:
    """Cuts time into spans of about one length. On a calendar, they are whole days or parts of one."""
    layout = scene.layout
    count = min(MOST_SLICES, ceil(readable_width(layout) / width))
    if count <= 1:
        return [whole_span(layout)]
    if layout.folds.within(0, layout.finish):
        return _folded_slices(layout, count)
    length = _round_down(layout.finish / count)
    begin = 0.0
    if start := layout.plan.instance.start:
        day = DAY / times.clock.seconds_per_unit
        days = layout.finish / count / day
        if days > 0.1:
            length = day * max(
                part for part in (1 / 12, 1 / 6, 1 / 3, 1 / 2, int(days * 1.2)) if part <= days * 1.2
            )
            begin = moment_units(start.replace(minute=0, second=0), layout.plan.instance)
    return [
        (begin + at * length, begin + (at + 1) * length)
        for at in range(ceil((layout.finish - begin) / length))
    ]
