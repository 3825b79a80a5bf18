"""The menu that opens, saves, imports, prints and exports."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QWidget

from core.i18n import _
from fjsp_desktop.common import recent
from fjsp_desktop.common.actions import add_actions, make_action, submenu
from fjsp_desktop.window.import_export import ImportExport
from fjsp_desktop.window.samples import SAMPLES
from fjsp_desktop.window.session import Session

Key = QKeySequence.StandardKey


class FileMenu(QMenu):
    """Offers the commands of the session, beside the printing and export commands that it is given."""

    def __init__(
        self,
        session: Session,
        exchange: ImportExport,
        update: QAction,
        prints: Sequence[QAction],
        plan_exports: Sequence[QAction],
        window: QWidget,
    ) -> None:
        super().__init__(_("&File"), window)
        self._session = session
        new = make_action(self, _("&New"), session.new, "new", [Key.New])
        open_file = make_action(self, _("&Open…"), session.ask_open, "open", [Key.Open])
        save = make_action(self, _("&Save"), session.save, "save", [Key.Save])
        export_data = make_action(self, _("Export shop &data…"), exchange.export_data)
        template = make_action(self, _("Save an Excel &template…"), exchange.export_template)
        self.toolbar_actions = [new, open_file, save]
        self.recent = QMenu(_("Open &recent"), self)
        self.recent.aboutToShow.connect(self._list_recent)
        self.recent.triggered.connect(self._open_recent)
        samples = QMenu(_("Open sa&mple"), self)
        for name, title in SAMPLES.items():
            samples.addAction(make_action(self, _(title), partial(session.open_sample, name)))
        samples.addSeparator()
        samples.addAction(
            make_action(self, _("Two mornings' exports from an ERP…"), session.open_sample_exports)
        )
        add_actions(
            self,
            [
                new,
                open_file,
                self.recent.menuAction(),
                samples.menuAction(),
                None,
                save,
                make_action(self, _("Save &as…"), session.save_as, keys=["Ctrl+Shift+S"]),
                None,
                make_action(self, _("&Import into this shop…"), exchange.import_into_shop, keys=["Ctrl+I"]),
                update,
                None,
                *prints,
                submenu(_("&Export"), [*plan_exports, None, export_data, template], self),
                None,
                make_action(self, _("&Quit"), window.close, keys=["Ctrl+Q"]),
            ],
        )

    def _list_recent(self) -> None:
        self.recent.clear()
        for path in recent.files():
            self.recent.addAction(f"{path.name}\t{path.parent}".replace("&", "&&")).setData(str(path))
        if self.recent.isEmpty():
            self.recent.addAction(_("No files yet")).setEnabled(False)

    def _open_recent(self, action: QAction) -> None:
        self._session.open(Path(action.data()))
