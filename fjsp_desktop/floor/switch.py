"""The Chart/Floor switch and the floor's menu commands. A shop without transport sees none of them."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QActionGroup
from PySide6.QtWidgets import QApplication, QToolBar

from core.floor.orders import save_transport_orders
from core.i18n import _
from fjsp_desktop.common import messages
from fjsp_desktop.common.actions import make_action
from fjsp_desktop.common.file_dialogs import ask_to_write, try_to_write
from fjsp_desktop.common.waiting import wait_for
from fjsp_desktop.floor.analysis import analyse_floor
from fjsp_desktop.floor.chart_link import ChartLink
from fjsp_desktop.floor.exports import save_floor
from fjsp_desktop.floor.fleet_report import deliver_report
from fjsp_desktop.floor.paint.scene import Scene
from fjsp_desktop.floor.panel import FloorPanel, Mode
from fjsp_desktop.gantt.paint.painter import out_of_date_text
from fjsp_desktop.results.chart_area import ChartArea
from fjsp_desktop.results.presenter import Presenter
from fjsp_desktop.solving.fleet_outcome import FleetOutcome


class FloorSwitch(QObject):
    """Shows the chart, the floor or both, and keeps their selections and the replay's time in step."""

    fleet_study_wanted = Signal()

    def __init__(self, presenter: Presenter, chart_area: ChartArea, parent: QObject) -> None:
        super().__init__(parent)
        self._presenter = presenter
        self._document = presenter.document
        self._chart_area = chart_area
        self.panel: FloorPanel | None = None
        """Made when it is first shown."""
        self.link: ChartLink | None = None
        act = partial(make_action, self)
        group = QActionGroup(self)
        self.show_chart = group.addAction(act(_("Gantt chart"), self._arrange))
        self.show_floor = group.addAction(act(_("Floor"), self._arrange))
        self.with_chart = act(_("With chart"), self._arrange)
        self.with_chart.setToolTip(_("Shows the chart under the floor, with the replay's time on it"))
        self.toggle = act(_("Switch between chart and floor"), self._toggle, keys=["Ctrl+Shift+F"])
        self.save_floor = act(_("Export the floor…"), self._save_floor)
        self.save_orders = act(_("Export transport orders…"), self._save_orders)
        for action in (self.show_chart, self.show_floor, self.with_chart):
            action.setCheckable(True)
        self.show_chart.setChecked(True)
        self.bar = QToolBar()
        self.bar.setStyleSheet("QToolBar { background: transparent; }")
        self.bar.addActions(group.actions())
        chart_area.add_switch(self.bar)
        self._document.changed.connect(self._follow_document)
        presenter.changed.connect(self._follow_document)
        chart_area.chart.selection_changed.connect(self._follow_chart)
        chart_area.message_posted.connect(self._repeat)
        self._follow_document()

    def shut_down(self) -> None:
        """Stops the floor's replay and its work in the background."""
        if self.panel:
            self.panel.shut_down()

    def report(self, outcome: FleetOutcome, to_printer: bool) -> None:
        """Prints the fleet study's report, or saves it as PDF."""
        deliver_report(QApplication.activeWindow() or self._chart_area, outcome, to_printer)

    def replay_on_call(self) -> None:
        """Shows the floor, and plays the plan with AGVs on call."""
        self.show_floor.trigger()
        assert self.panel is not None
        self.panel.dispatch_mode.setCurrentIndex(1)
        self.panel.choose(Mode.REPLAY)

    def _follow_document(self) -> None:
        has_floor = self._document.instance.transport is not None
        study = self._presenter.study
        for item in (self.bar, self.toggle, self.save_floor, self.save_orders):
            item.setVisible(has_floor)
        self.save_orders.setEnabled(study is not None and bool(study.plan.schedule.trips))
        if has_floor and self.link is None:
            self.link = ChartLink(self._chart_area.chart)
            self.link.vehicle_chosen.connect(self._choose_vehicle)
            self.link.show()
        if not (has_floor and study):
            self._choose_vehicle(None)
        if not has_floor and self.show_floor.isChecked():
            self.show_chart.trigger()

    def _toggle(self) -> None:
        other_view = self.show_chart if self.show_floor.isChecked() else self.show_floor
        other_view.trigger()

    def _arrange(self) -> None:
        is_floor = self.show_floor.isChecked()
        if is_floor and self.panel is None:
            self.panel = self._make_panel()
        if self.panel:
            self.panel.setVisible(is_floor)
        self._follow_replay()
        in_front = self.panel if self.panel and is_floor else self._chart_area.chart
        in_front.setFocus(Qt.FocusReason.OtherFocusReason)

    def _make_panel(self) -> FloorPanel:
        assert self.link is not None
        size_fleet = make_action(self, _("Size the fleet…"), self.fleet_study_wanted.emit)
        panel = FloorPanel(self._presenter, self.with_chart, size_fleet)
        panel.select(self._chart_area.chart.highlighted_job, self.link.vehicle)
        panel.canvas.chosen.connect(self._choose)
        panel.time_changed.connect(self._follow_replay)
        self.link.sought.connect(panel.player.seek)
        self._chart_area.add_view(panel)
        self._chart_area.addAction(panel.player.toggle)
        return panel

    def _follow_replay(self) -> None:
        panel = self.panel
        is_floor = self.show_floor.isChecked()
        is_both = is_floor and self.with_chart.isChecked() and panel is not None and panel.mode is Mode.REPLAY
        self._chart_area.show_chart(is_both or not is_floor, with_tools=not is_floor)
        if panel and self.link:
            self.link.show_time(panel.player.time if is_both else None, panel.player.playing)

    def _choose(self, job: str | None, vehicle: int | None) -> None:
        self._chart_area.chart.select(job)
        self._choose_vehicle(vehicle)

    def _choose_vehicle(self, vehicle: int | None) -> None:
        if self.link and vehicle != self.link.vehicle:
            self.link.show_vehicle(vehicle)
            self._follow_chart()

    def _follow_chart(self) -> None:
        if self.panel and self.link:
            self.panel.select(self._chart_area.chart.highlighted_job, self.link.vehicle)

    def _repeat(self, news: str) -> None:
        """Shows the chart's news under the floor, since the chart's own line of text is then hidden."""
        if self.panel and self.panel.isVisible():
            self.panel.say(news)

    def _save_floor(self) -> None:
        kinds = {".png": _("PNG image"), ".svg": _("SVG drawing"), ".pdf": _("PDF document")}
        shown = self.panel.canvas.scene if self.panel and self.panel.isVisible() else None
        instance = self._document.instance
        study = self._presenter.study
        title = self._document.stem
        is_stale = self._presenter.out_of_date

        def save(path: Path) -> None:
            """Saves what the floor view shows, or the traffic if that view is closed."""
            if (scene := shown) is None:
                found = analyse_floor(instance, study.plan if study else None)
                scene = Scene(found.plan_network or found.network, found.plan, found.traffic)
            save_floor(scene, path, title, out_of_date_text() if scene.plan and is_stale else "")

        self._export(_("Export the floor"), _("{name} floor"), kinds, save)

    def _save_orders(self) -> None:
        study = self._presenter.study
        kinds = {".csv": _("CSV table"), ".json": _("JSON list")}
        question = _("The plan is out of date, and the exported list will not show that. Export it anyway?")
        if study and (
            not self._presenter.out_of_date or messages.confirm(self._chart_area, question, _("Export"))
        ):
            save = partial(save_transport_orders, study.plan)
            self._export(_("Export transport orders"), _("{name} transport orders"), kinds, save)

    def _export(self, title: str, stem: str, kinds: dict[str, str], save: Callable[[Path], None]) -> None:
        chart_area = self._chart_area
        path = ask_to_write(chart_area, title, stem.format(name=self._document.stem), kinds)
        if path is None:
            return
        write = partial(wait_for, chart_area, _("Exporting…"), partial(save, path))
        if try_to_write(chart_area, path, write):
            chart_area.say(_("Saved {file}").format(file=path))
