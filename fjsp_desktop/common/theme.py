"""The light and dark looks, and following the system's choice between them."""

from string import Template

from PySide6.QtCore import QObject, QSettings, Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

from core.i18n import N_
from fjsp_desktop.common.resources import FOLDER

THEMES = {"system": N_("Follow the system"), "light": N_("Light"), "dark": N_("Dark")}
ACCENT = "#2569c3"
ERROR = "#dc4646"
LIGHT = {
    "window": "#f3f4f6",
    "base": "#ffffff",
    "alternate": "#f5f7fa",
    "button": "#fbfcfd",
    "text": "#1d232c",
    "quiet": "#636d7c",
    "disabled": "#9aa2ae",
    "line": "#d7dbe1",
    "grid": "#e7eaee",
    "hover": "#e3e7ed",
    "selection": "#d6e6fb",
    "link": "#1d5cb0",
    "refusal": "#fde7e7",
}
DARK = {
    "window": "#24272d",
    "base": "#1a1d22",
    "alternate": "#20242a",
    "button": "#31353d",
    "text": "#e3e6eb",
    "quiet": "#99a2b0",
    "disabled": "#666e7a",
    "line": "#3b4049",
    "grid": "#2d3138",
    "hover": "#363b44",
    "selection": "#27456e",
    "link": "#7db3f7",
    "refusal": "#4d2628",
}
Role = QPalette.ColorRole
_ROLES = {
    "window": (Role.Window,),
    "base": (Role.Base, Role.ToolTipBase),
    "alternate": (Role.AlternateBase,),
    "button": (Role.Button,),
    "text": (Role.WindowText, Role.Text, Role.ButtonText, Role.ToolTipText),
    "quiet": (Role.PlaceholderText,),
    "line": (Role.Mid,),
    "grid": (Role.Midlight,),
    "link": (Role.Link,),
}


class Theme(QObject):
    """Applies the chosen look to the application, and follows the system if that is the choice."""

    def __init__(self, application: QApplication) -> None:
        super().__init__(application)
        self._application = application
        self._colours: dict[str, str] = {}
        application.setStyle("Fusion")
        application.styleHints().colorSchemeChanged.connect(self._apply)
        self.choose(self.choice)

    @property
    def choice(self) -> str:
        """The key in `THEMES` that the user chose."""
        saved = str(QSettings().value("theme"))
        return saved if saved in THEMES else "system"

    def choose(self, choice: str) -> None:
        """Saves and applies one of `THEMES`."""
        QSettings().setValue("theme", choice)
        # Where the platform allows, title bars and native dialogs then match.
        schemes = {"light": Qt.ColorScheme.Light, "dark": Qt.ColorScheme.Dark}
        self._application.styleHints().setColorScheme(schemes.get(choice, Qt.ColorScheme.Unknown))
        self._apply()

    def _apply(self) -> None:
        system_is_dark = self._application.styleHints().colorScheme() == Qt.ColorScheme.Dark
        colours = DARK if self.choice == "dark" or (self.choice == "system" and system_is_dark) else LIGHT
        if colours is self._colours:
            return
        self._colours = colours
        style = Template((FOLDER / "window.qss").read_text(encoding="utf-8"))
        self._application.setPalette(palette(colours))
        self._application.setStyleSheet(
            style.substitute(colours, accent=ACCENT, error=ERROR, icons=(FOLDER / "icons").as_posix())
        )


def palette(colours: dict[str, str]) -> QPalette:
    """Returns Qt's palette for `LIGHT` or `DARK`."""
    result = QPalette(QColor(colours["button"]), QColor(colours["window"]))
    for name, roles in _ROLES.items():
        for role in roles:
            result.setColor(role, QColor(colours[name]))
    for role in (Role.Highlight, Role.Accent):
        result.setColor(role, QColor(ACCENT))
    result.setColor(Role.HighlightedText, QColor("white"))
    for role in _ROLES["text"]:
        result.setColor(QPalette.ColorGroup.Disabled, role, QColor(colours["disabled"]))
    return result
