"""Which page of the side panel is in front."""

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QDockWidget

from fjsp_desktop.document.document import Document
from fjsp_desktop.solving.runner import Runner


class SidePageSwitcher(QObject):
    """Brings the data, then the search, then the late orders to the front during a shop's first solve.

    Later solves leave the panel alone, so that editing and solving in turn needs no extra click.
    """

    def __init__(
        self, document: Document, runner: Runner, data: QDockWidget, results: QDockWidget, search: QDockWidget
    ) -> None:
        super().__init__(runner)
        self._document = document
        self._data = data
        self._results = results
        self._search = search
        self._is_leading = False
        document.replaced.connect(self._open)
        runner.started.connect(self._watch_search)
        runner.finished.connect(self._show_results)
        runner.refused.connect(self._show_problems)
        search.visibilityChanged.connect(self._follow_user)

    def _open(self) -> None:
        (self._results if self._has_late_orders_to_show() else self._data).raise_()

    def _watch_search(self) -> None:
        self._is_leading = self._document.project.plan is None
        if self._is_leading:
            self._search.raise_()

    def _follow_user(self, search_is_in_front: bool) -> None:
        self._is_leading = self._is_leading and search_is_in_front

    def _show_results(self) -> None:
        if self._is_leading and self._has_late_orders_to_show():
            self._results.raise_()

    def _show_problems(self) -> None:
        if self._is_leading:
            self._data.raise_()

    def _has_late_orders_to_show(self) -> bool:
        project = self._document.project
        return project.plan is not None and any(job.due is not None for job in project.instance.jobs)
