"""Asks how large an image should be."""

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QFormLayout, QSpinBox, QWidget

from core.i18n import N_, _
from fjsp_desktop.export.chart import LONGEST_SIDE
from fjsp_desktop.messages import label

PRESETS = (
    (N_("Slide, Full HD"), QSize(1920, 1080)),
    (N_("Screen, 4K"), QSize(3840, 2160)),
    (N_("A4 landscape, 300 dpi"), QSize(3508, 2480)),
    (N_("A3 landscape, 300 dpi"), QSize(4961, 3508)),
)


class SizeDialog(QDialog):
    def __init__(self, parent: QWidget, natural: QSize) -> None:
        super().__init__(parent)
        self.setWindowTitle(_("Image size"))
        self.preset = QComboBox()
        for name, size in ((N_("To suit the plan"), natural), *PRESETS):
            self.preset.addItem(_(name), size)
        self.preset.addItem(_("Custom"))
        self.across, self.down = (
            QSpinBox(minimum=200, maximum=LONGEST_SIDE, singleStep=100) for _n in range(2)
        )
        form = QFormLayout(self)
        form.addRow(_("&Size"), self.preset)
        form.addRow(_("&Width in pixels"), self.across)
        form.addRow(_("&Height in pixels"), self.down)
        form.addRow(label(_("The image holds the whole chart at any size."), hint=True))
        buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        form.addRow(buttons)
        self._use_preset()
        self.preset.activated.connect(self._use_preset)
        self.across.valueChanged.connect(self._name_size)
        self.down.valueChanged.connect(self._name_size)

    def pixels(self) -> QSize:
        return QSize(self.across.value(), self.down.value())

    def _use_preset(self) -> None:
        if size := self.preset.currentData():
            self.across.setValue(size.width())
            self.down.setValue(size.height())

    def _name_size(self) -> None:
        known = self.preset.findData(self.pixels())
        self.preset.setCurrentIndex(known if known >= 0 else self.preset.count() - 1)
