"""The floor's questions: tables to paste, an aisle's details, a picture of the hall, and a length."""

from base64 import b64encode
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QBuffer, QSize, Qt
from PySide6.QtGui import QImage, QImageReader, QPainter
from PySide6.QtWidgets import QFileDialog, QLineEdit, QPlainTextEdit, QWidget

from core.floor.tables import aisles_text, positions_text, with_tables
from core.i18n import _
from core.layout.ways import Network
from core.model.floor import Aisle
from core.model.instance import Instance
from fjsp_desktop.common import messages, recent
from fjsp_desktop.common.forms import FormDialog, NumberBox, resize_within_screen
from fjsp_desktop.common.speeds import speed_unit
from fjsp_desktop.export.chart import bytes_written_by

LARGEST_PICTURE = QSize(2400, 2400)
"""A larger one is scaled down, since it is saved inside the shop's file."""


def ask_for_tables(parent: QWidget, network: Network) -> Instance | None:
    """Lets the user edit the positions and aisles as text. Returns the changed shop, or None on Cancel."""
    hint = _("Paste cells from a spreadsheet, or type. A name that is not a place is a junction of aisles.")
    dialog = FormDialog(parent, _("Positions and aisles"), _("Apply"), hint)
    positions = QPlainTextEdit(positions_text(network))
    aisles = QPlainTextEdit(aisles_text(network))
    titles = _("Positions: name, x and y in metres"), _('Aisles: from, to, and "one-way" or "two-way"')
    for title, field in zip(titles, (positions, aisles), strict=True):
        field.setAccessibleName(title)
        field.setTabStopDistance(140)
        field.setTabChangesFocus(True)
        field.selectAll()
        dialog.form.addRow(messages.label(title))
        dialog.form.addRow(field)
    positions.setFocus()
    resize_within_screen(dialog, 540, 560)
    return dialog.ask(lambda: with_tables(network, positions.toPlainText(), aisles.toPlainText()))


def ask_about_aisle(parent: QWidget, network: Network, aisle: Aisle) -> Aisle | None:
    """Returns the aisle with the length, the speed limit and the blocks that the user gives."""
    hint = _("All aisles with the same block name admit one AGV at a time, as a crossing or a lift does.")
    dialog = FormDialog(parent, _("Aisle"), _("Apply"), hint)
    length = NumberBox(0, 1e6)
    length.setSpecialValueText(_("As drawn"))
    length.setValue(aisle.length or 0)
    speed = NumberBox(0, 1e6)
    speed.setSpecialValueText(_("No limit"))
    speed.setSuffix(" " + speed_unit(network.instance))
    speed.setValue(aisle.speed or 0)
    blocks = QLineEdit("; ".join(aisle.blocks))
    dialog.form.addRow(_("Length in metres"), length)
    dialog.form.addRow(_("Speed limit"), speed)
    dialog.form.addRow(_("Block"), blocks)

    def answer() -> Aisle:
        names = tuple(filter(None, map(str.strip, blocks.text().split(";"))))
        return replace(aisle, length=length.value() or None, speed=speed.value() or None, blocks=names)

    return dialog.ask(answer)


def ask_for_length(parent: QWidget, question: str, hint: str, metres: float) -> float | None:
    """Asks for a length in metres. Returns None on Cancel."""
    dialog = FormDialog(parent, _("Scale"), _("Apply"), hint)
    field = NumberBox(0.1, 100_000, decimals=2)
    field.setValue(metres)
    field.selectAll()
    dialog.form.addRow(question, field)
    return dialog.ask(field.value)


def ask_for_picture(parent: QWidget) -> str | None:
    """Asks for a picture of the hall, and returns it in Base64 as PNG or JPEG, whichever is smaller."""
    filters = f"{_('Pictures')} (*.png *.jpg *.jpeg *.bmp *.gif *.tif *.tiff *.webp *.svg)"
    name = QFileDialog.getOpenFileName(parent, _("Picture of the hall"), str(recent.folder()), filters)[0]
    if not name:
        return None
    reader = QImageReader(name)
    reader.setAutoTransform(True)
    reader.setDecideFormatFromContent(True)
    size = reader.size()
    if size.boundedTo(LARGEST_PICTURE) != size or reader.format() == b"svg":
        reader.setScaledSize(size.scaled(LARGEST_PICTURE, Qt.AspectRatioMode.KeepAspectRatio))
    if (source := reader.read()).isNull():
        text = _('"{file}" could not be read as a picture. Save the plan of the hall as PNG or JPEG.')
        messages.warn(parent, text.format(file=Path(name).name), [reader.errorString()])
        return None
    image = QImage(source.size(), QImage.Format.Format_RGB32)
    image.fill(Qt.GlobalColor.white)
    with QPainter(image) as painter:
        painter.drawImage(image.rect(), source)

    def encoded(kind: str) -> bytes:
        def write(buffer: QBuffer) -> None:
            image.save(buffer, kind)  # type: ignore[call-overload]

        return bytes_written_by(write)

    return b64encode(min(filter(None, map(encoded, ("PNG", "JPEG"))), key=len)).decode()
