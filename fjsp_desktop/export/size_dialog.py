"""Asks how large an image should be."""

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QComboBox, QSpinBox, QWidget

from core.i18n import N_, _
from fjsp_desktop.common.forms import FormDialog
from fjsp_desktop.export.chart import LONGEST_SIDE
from fjsp_desktop.gantt.paint.lanes import LOWEST_NAMED_LANE

PRESETS = (
    (N_("Slide, Full HD"), QSize(1920, 1080)),
    (N_("Screen, 4K"), QSize(3840, 2160)),
    (N_("A4 landscape, 300 dpi"), QSize(3508, 2480)),
    (N_("A3 landscape, 300 dpi"), QSize(4961, 3508)),
)


def ask_for_size(parent: QWidget, natural: QSize, lanes: int) -> QSize | None:
    """Asks for the size of a PNG, and returns it, or None on Cancel."""
    hint = _("The image holds the whole chart at any size.")
    if lanes * LOWEST_NAMED_LANE > LONGEST_SIDE:
        hint = _("No image has room to name all {count:,} lanes. A PDF has, on several pages.")
    dialog = FormDialog(parent, _("Image size"), _("Export"), hint.format(count=lanes))
    preset = QComboBox()
    for name, size in ((N_("To suit the plan"), natural), *PRESETS):
        preset.addItem(_(name), size)
    preset.addItem(_("Custom"))
    width = QSpinBox(minimum=200, maximum=LONGEST_SIDE)
    height = QSpinBox(minimum=100, maximum=LONGEST_SIDE)
    dialog.form.addRow(_("&Size"), preset)
    dialog.form.addRow(_("&Width in pixels"), width)
    dialog.form.addRow(_("&Height in pixels"), height)

    def pixels() -> QSize:
        return QSize(width.value(), height.value())

    def use_preset() -> None:
        if size := preset.currentData():
            width.setValue(size.width())
            height.setValue(size.height())

    def name_size() -> None:
        known = preset.findData(pixels())
        preset.setCurrentIndex(known if known >= 0 else preset.count() - 1)

    use_preset()
    preset.activated.connect(use_preset)
    width.valueChanged.connect(name_size)
    height.valueChanged.connect(name_size)
    return dialog.ask(pixels)
