"""Asks what a file's unknown keys mean."""

from PySide6.QtWidgets import QComboBox, QFormLayout, QFrame, QPushButton, QScrollArea, QWidget

from core.formats.json.key_answers import answered, meanings, open_keys, suggestion
from core.formats.json.text import compact
from core.i18n import _
from core.model.unknown_keys import CUSTOM, UnknownKey
from fjsp_desktop.common.forms import FormDialog, refusal, resize_within_screen
from fjsp_desktop.common.messages import label
from fjsp_desktop.document.document import Document

MOST_KEYS = 200
"""Asked about at once. The rest follow in another round."""


def ask_about_keys(parent: QWidget, document: Document) -> bool:
    """Asks about each unknown key, and applies the answers. Returns False if one is left open."""
    while keys := open_keys(document.project)[:MOST_KEYS]:
        if not _ask(parent, document, keys):
            return False
    return True


def _ask(parent: QWidget, document: Document, keys: list[UnknownKey]) -> bool:
    hint = _(
        "The file has entries that this program does not know. A typing mistake could change the plan, so"
        " please say what each one means."
    )
    dialog = FormDialog(parent, _("What do these entries mean?"), _("Apply"), hint)
    boxes = [_choices(unknown) for unknown in keys]
    dialog.form.addRow(_rows(keys, boxes))

    def choose_all_own() -> None:
        for box in boxes:
            box.setCurrentIndex(box.findData(CUSTOM))

    if len(keys) > 1:
        all_own = QPushButton(_("All are my &own notes"), autoDefault=False)
        all_own.clicked.connect(choose_all_own)
        dialog.form.addRow(all_own)
    resize_within_screen(dialog, 640, 160 + 42 * min(len(keys), 8))

    def apply() -> bool:
        answers = {(each.model, each.key): box.currentData() for each, box in zip(keys, boxes, strict=True)}
        for (_model, key), meaning in answers.items():
            if meaning is None:
                raise refusal(_('Choose what "{key}" is.').format(key=key[:60]))
        document.apply(_("Explain unknown entries"), answered(document.project, answers))
        return True

    return bool(dialog.ask(apply))


def _choices(unknown: UnknownKey) -> QComboBox:
    box = QComboBox(placeholderText=_("Choose…"))
    box.setAccessibleName(unknown.key)
    box.setMinimumWidth(230)
    box.addItem(_("My own note: plan without it"), CUSTOM)
    for key in meanings(unknown):
        box.addItem(_('It means "{key}"').format(key=key), key)
    box.setCurrentIndex(box.findData(suggestion(unknown) or ""))
    return box


def _rows(keys: list[UnknownKey], boxes: list[QComboBox]) -> QScrollArea:
    rows = QWidget()
    form = QFormLayout(rows)
    form.setContentsMargins(0, 0, 0, 0)
    for unknown, box in zip(keys, boxes, strict=True):
        entry = f"{compact(unknown.key)}: {compact(unknown.value)}"
        form.addRow(label(f"{_shortened(entry)}\n{_shortened(unknown.places)}"), box)
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setWidget(rows)
    return area


def _shortened(text: str) -> str:
    return text if len(text) <= 48 else f"{text[:47]}…"
