"""Message boxes, labels and tooltips that show users' text as text, never as markup."""

from collections.abc import Iterable, Sequence
from html import escape

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QLabel, QMessageBox, QWidget

from core.i18n import _, ngettext
from core.model.problems import PinsMissedError, ProblemError

LINES_SHOWN = 8
LINE_LENGTH = 400


def inform(parent: QWidget | None, text: str, lines: Iterable[object] = ()) -> None:
    """Shows a message, with these lines under it."""
    _show(_box(parent, QMessageBox.Icon.Information, text, lines))


def warn(parent: QWidget | None, text: str, lines: Iterable[object] = ()) -> None:
    """Shows what went wrong. `lines`, such as an error's problems, say where and why."""
    _show(_box(parent, QMessageBox.Icon.Warning, text, lines))


def explain_no_plan(parent: QWidget, error: ProblemError) -> None:
    """Says why a search ended without a plan."""
    if isinstance(error, PinsMissedError):
        text = _("No plan that keeps every pin was found in time. Search for longer, or free these pins:")
    else:
        text = _("The shop cannot be planned until this is fixed:")
    warn(parent, text, error.problems)


def choose(
    parent: QWidget | None, text: str, answers: Sequence[str], lines: Iterable[object] = ()
) -> int | None:
    """Asks a question, and returns the answer's index, or None for Cancel. The first is the default."""
    box = _box(parent, QMessageBox.Icon.Question, text, lines)
    roles = QMessageBox.ButtonRole
    buttons = [
        box.addButton(answer, roles.DestructiveRole if index else roles.AcceptRole)
        for index, answer in enumerate(answers)
    ]
    box.setEscapeButton(box.addButton(_("Cancel"), roles.RejectRole))
    box.setDefaultButton(buttons[0])
    _show(box)
    return next((index for index, button in enumerate(buttons) if button is box.clickedButton()), None)


def confirm(parent: QWidget | None, text: str, answer: str, lines: Iterable[object] = ()) -> bool:
    """Asks a question with one answer besides Cancel, and returns whether that was given."""
    return choose(parent, text, [answer], lines) == 0


def tooltip(text: str) -> str:
    """Returns markup that shows the text as it is, wrapped."""
    return f"<p style='white-space:pre-wrap'>{escape(text)}</p>" if text else ""


def label(text: str = "", *, hint: bool = False) -> QLabel:
    """Returns a label for plain text. A hint is wrapped, and set in the theme's quieter colour."""
    widget = QLabel(text)
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setWordWrap(hint)
    widget.setProperty("hint", hint)
    return widget


def _box(parent: QWidget | None, icon: QMessageBox.Icon, text: str, lines: Iterable[object]) -> QMessageBox:
    every = [str(line) for line in lines]
    shown = [line[:LINE_LENGTH] for line in every[:LINES_SHOWN]]
    box = QMessageBox(icon, QApplication.applicationDisplayName(), "", parent=parent)
    if shown != every:
        box.setDetailedText("\n".join(every))
    if more := len(every) - len(shown):
        shown.append(ngettext("…and {count} more.", "…and {count} more.", more).format(count=more))
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText("\n\n".join([text, "\n".join(shown)]).strip())
    return box


def _show(box: QMessageBox) -> None:
    box.exec()
    box.deleteLater()
