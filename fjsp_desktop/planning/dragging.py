"""A drag on the chart: the lanes that light up, the effect before the drop, and the drop."""

from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtCore import QObject, QTimer

from core.i18n import _
from fjsp_desktop.gantt.layout.axis import round_step
from fjsp_desktop.gantt.paint.scene import Drag, Scene
from fjsp_desktop.planning.context import PlanContext
from fjsp_desktop.planning.move_commands import MoveCommands
from fjsp_desktop.planning.move_preview import Effect
from fjsp_desktop.results.latest_task import LatestTask

MAGNET = 6
"""Within so many pixels a drag snaps to the edge of other work, so that no sliver of idle time is left."""
HOVER_MS = 150
"""Once a bar has been held still for so long, a large plan's drop is worked out ahead."""


class Dragging(QObject):
    """Previews a move while a bar is dragged, and makes the move when it is dropped."""

    def __init__(self, context: PlanContext, moving: MoveCommands, parent: QObject) -> None:
        super().__init__(parent)
        self._context = context
        self._moving = moving
        self._chart = context.chart
        self._target: tuple[str, float] | None = None
        self._previews = LatestTask(self)
        self._previews.done.connect(self._show)
        self._preparing = LatestTask(self)
        self._hover = QTimer(self, singleShot=True, interval=HOVER_MS)
        self._hover.timeout.connect(self._prepare_drop)
        self._chart.dragged.connect(self._follow)
        self._chart.dropped.connect(self._drop)
        self._chart.drag_cancelled.connect(self.cancel)

    def cancel(self) -> None:
        """Ends the drag without moving anything."""
        self._previews.cancel()
        self._preparing.cancel()
        self._target = None
        self._chart.mark(drag=None)

    def _follow(self, lane: int, time: float) -> None:
        context = self._context
        scene = self._chart.scene
        item = self._chart.selected
        assert scene is not None and item is not None
        layout = scene.layout
        lane = layout.job_index[item.job] if layout.by_job else min(lane, len(layout.lanes) - 1)
        start = self._snapped(scene, lane, time, item.start)
        held = layout.dragged_outline(item, lane, start)
        if obstacle := self._obstacle():
            self._chart.mark(drag=Drag((), held, message=(_("Not possible"), obstacle), refused=True))
            return
        self._chart.mark(drag=replace(scene.drag, dragged=held) if scene.drag else Drag((lane,), held))
        target = layout.machine_for(item, lane), start
        if target != self._target:
            self._target = target
            self._preparing.cancel()
            self._hover.start()
            self._previews.ask(
                partial(self._moving.moves().effect, item, *target, context.quick), context.quick
            )

    def _obstacle(self) -> str:
        presenter = self._context.presenter
        if self._context.runner.running:
            return _("Stop the solver to move work by hand.")
        if presenter.out_of_date:
            return _("The plan is out of date. Improve or replan it first.")
        return "" if presenter.can_edit_plan else _("The chart is still being drawn.")

    def _snapped(self, scene: Scene, lane: int, time: float, origin: float) -> float:
        layout = scene.layout
        scale = self._chart.view().scale
        work = layout.is_operation & (layout.lane == lane)
        edges = np.concatenate([[origin], layout.start[work], layout.end[work]])
        distances = abs(layout.folds.place(edges) - layout.folds.place(time)) * scale
        if distances.min() <= MAGNET:
            return float(edges[distances.argmin()])
        step = max(0.001, round_step(2 / scale))
        return round(round(time / step) * step, 3)

    def _show(self, effect: Effect) -> None:
        scene = self._chart.scene
        if scene is None or scene.drag is None:
            return
        layout = scene.layout
        held = scene.drag.dragged
        lanes = (
            (held.lane,) if layout.by_job else tuple(layout.machine_lane[name] for name in effect.machines)
        )
        landing = layout.outline(effect.landing) if effect.landing else None
        followers = tuple(filter(None, map(layout.outline, effect.followers)))
        self._chart.mark(drag=Drag(lanes, held, landing, followers, effect.lines, refused=landing is None))

    def _prepare_drop(self) -> None:
        item = self._chart.selected
        if item and self._target and not self._obstacle() and not self._context.quick:
            self._preparing.ask(partial(self._moving.moves().prepare_drop, item, *self._target))

    def _drop(self) -> None:
        target = self._target
        self._previews.cancel()
        self._target = None
        if obstacle := self._obstacle():
            self._context.chart_area.say(_("Not moved. {reason}").format(reason=obstacle), alarm=True)
        elif target:
            self._moving.move(lambda moves, item: moves.drop(item, *target))
        # Until a new plan is drawn, the bar stays where it was dropped, and does not jump back first.
        if obstacle or self._context.presenter.current_study:
            self._chart.mark(drag=None)
