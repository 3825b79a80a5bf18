"""The File menu's exports and printing."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import QObject
from PySide6.QtGui import QGuiApplication

from core.formats.export.plan_files import save_plan_tables
from core.i18n import _
from fjsp_desktop.common.actions import make_action
from fjsp_desktop.common.file_dialogs import ask_to_write, try_to_write
from fjsp_desktop.common.waiting import wait_for
from fjsp_desktop.export.chart import chart_image, natural_pixels, save_scene
from fjsp_desktop.export.preview import preview
from fjsp_desktop.export.printing import save_report
from fjsp_desktop.export.report import Report
from fjsp_desktop.export.size_dialog import ask_for_size
from fjsp_desktop.results.chart_area import ChartArea
from fjsp_desktop.results.presenter import Presenter

T = TypeVar("T")


class Exports(QObject):
    """Holds the commands that print or export the plan on show."""

    def __init__(self, presenter: Presenter, chart_area: ChartArea, parent: QObject) -> None:
        super().__init__(parent)
        self._presenter = presenter
        self._chart_area = chart_area
        act = partial(make_action, self)
        self.print_actions = [
            act(_("&Print…"), self.print_report, "plan-print", ["Ctrl+P"]),
            act(_("Print dispatch &lists…"), self.print_lists, "", ["Ctrl+Shift+P"]),
        ]
        self.export_actions = [
            act(_("Save a PD&F report…"), self.save_report),
            act(_("Export the Gantt &chart…"), self.save_chart, "", ["Ctrl+E"]),
            act(_("Cop&y the Gantt chart"), self.copy_chart, "", ["Ctrl+Shift+C"]),
            act(_("Export the plan as a &workbook or CSV…"), self.save_tables),
        ]
        presenter.changed.connect(self._enable)

    def _enable(self) -> None:
        for action in (*self.print_actions, *self.export_actions):
            action.setEnabled(self._presenter.study is not None)

    def _report(self, lists_only: bool) -> Report:
        presenter = self._presenter
        assert presenter.study is not None
        # The shop floor needs the whole plan, not what stands out in it.
        scene = replace(self._chart_area.scene_for_export(), emphasis=None)
        return Report(scene, presenter.study.figures, self._chart_area.strip.lines, lists_only)

    def print_report(self) -> None:
        """Show the print preview of the whole report."""
        preview(self._chart_area.window(), self._report(lists_only=False))

    def print_lists(self) -> None:
        """Show the print preview of the dispatch lists alone."""
        preview(self._chart_area.window(), self._report(lists_only=True))

    def save_report(self) -> None:
        """Ask for a file, and write the report to it as a PDF."""
        report = self._report(lists_only=False)
        if path := self._ask(_("Save a PDF report"), _("{name} report"), {".pdf": _("PDF document")}):
            self._write(path, partial(save_report, self._chart_area, report, path))

    def save_chart(self) -> None:
        """Ask for a file, and write the whole chart to it as PNG, SVG or PDF."""
        scene = self._chart_area.scene_for_export()
        pixels = None
        kinds = {".png": _("PNG image"), ".svg": _("SVG drawing"), ".pdf": _("PDF document")}
        path = self._ask(_("Export the Gantt chart"), _("{name} chart"), kinds)
        if path and path.suffix.lower() == ".png":
            pixels = ask_for_size(self._chart_area, natural_pixels(scene), scene.layout.tops[-1])
            path = path if pixels else None
        if path:
            self._write(path, partial(self._wait, partial(save_scene, scene, path, pixels)))

    def copy_chart(self) -> None:
        """Put a picture of the whole chart on the clipboard."""
        QGuiApplication.clipboard().setImage(
            self._wait(partial(chart_image, self._chart_area.scene_for_export()))
        )
        self._chart_area.say(_("The whole chart is on the clipboard."))

    def save_tables(self) -> None:
        """Ask for a file, and write the plan to it as a workbook or as CSV."""
        scene = self._chart_area.scene_for_export()
        kinds = {".xlsx": _("Excel workbook"), ".csv": _("CSV table")}
        if path := self._ask(_("Export the plan"), _("{name} plan"), kinds):
            save = partial(save_plan_tables, scene.layout.plan, path, scene.out_of_date)
            self._write(path, partial(self._wait, save))

    def _ask(self, title: str, stem: str, kinds: Mapping[str, str]) -> Path | None:
        return ask_to_write(self._chart_area, title, stem.format(name=self._presenter.document.stem), kinds)

    def _wait(self, work: Callable[[], T]) -> T:
        return wait_for(self._chart_area, _("Exporting…"), work)

    def _write(self, path: Path, write: Callable[[], object]) -> None:
        """`write` returns False if it was cancelled."""
        outcomes: list[object] = []
        if try_to_write(self._chart_area, path, lambda: outcomes.append(write())) and outcomes != [False]:
            self._chart_area.say(_("Saved {file}").format(file=path))
