"""The commands that open fleet sizing and the comparison of algorithms."""

from typing import TypeVar

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from core.i18n import _
from fjsp_desktop.common.actions import make_action
from fjsp_desktop.document.document import Document
from fjsp_desktop.solving.comparison_dialog import ComparisonDialog
from fjsp_desktop.solving.fleet_dialog import FleetDialog
from fjsp_desktop.solving.study_dialog import StudyDialog

Dialog = TypeVar("Dialog", FleetDialog, ComparisonDialog)


class Studies(QObject):
    """Opens the dialogs that run a series of solves, and keeps one of each kind."""

    fleet_report_wanted = Signal(object, bool)
    """See `FleetDialog.report_wanted`."""
    fleet_replay_wanted = Signal()

    def __init__(self, document: Document, window: QWidget) -> None:
        super().__init__(window)
        self._document = document
        self._window = window
        self._size_fleet = make_action(self, _("Size the AGV &fleet…"), self.size_fleet)
        self.actions = [make_action(self, _("&Compare the algorithms…"), self.compare), self._size_fleet]
        document.changed.connect(self._offer)
        self._offer()

    def size_fleet(self) -> FleetDialog:
        """Opens the fleet study."""
        return self._present(FleetDialog)

    def compare(self) -> ComparisonDialog:
        """Opens the comparison of the algorithms."""
        return self._present(ComparisonDialog)

    def shut_down(self) -> None:
        """Cancels the work of both dialogs."""
        for dialog in self._window.findChildren(StudyDialog):
            dialog.cancel()

    def _offer(self) -> None:
        self._size_fleet.setVisible(self._document.instance.transport is not None)

    def _present(self, kind: type[Dialog]) -> Dialog:
        dialog = self._window.findChild(kind)
        if dialog is None:
            dialog = kind(self._document, self._window)
            if isinstance(dialog, FleetDialog):
                dialog.report_wanted.connect(self.fleet_report_wanted)
                dialog.replay_wanted.connect(self.fleet_replay_wanted)
        dialog.present()
        return dialog
