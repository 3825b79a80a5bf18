"""The interface's language: the system's, unless another was chosen."""

from functools import cache

from PySide6.QtCore import QCoreApplication, QLibraryInfo, QLocale, QSettings, QTranslator
from PySide6.QtGui import QFont, QFontDatabase, QFontInfo
from PySide6.QtWidgets import QApplication

from core import i18n
from fjsp_desktop.common.resources import catalogue

LANGUAGES = {"en": "English", "zh_CN": "简体中文"}
SYSTEM = "system"
# Left to itself, Qt may fall back on a Japanese font, whose forms of many characters differ.
CHINESE_FONTS = ("Noto Sans CJK SC", "Microsoft YaHei UI", "PingFang SC")


def choice() -> str:
    """Returns the language that the user chose, or `SYSTEM`."""
    saved = str(QSettings().value("language"))
    return saved if saved in LANGUAGES else SYSTEM


def choose(language: str) -> None:
    """Saves and installs a language. Widgets that exist already keep their texts."""
    QSettings().setValue("language", language)
    install()


def system_language() -> str:
    """Returns the first of the system's languages that we have, or else English."""
    known = {code[:2]: code for code in LANGUAGES}
    return next((known[name[:2]] for name in QLocale.system().uiLanguages() if name[:2] in known), "en")


def current() -> str:
    """Returns the language that is in use."""
    return system_language() if choice() == SYSTEM else choice()


def install() -> None:
    """Puts the current language's texts, locale and font into use."""
    language = current()
    i18n.install(catalogue(language))
    QLocale.setDefault(QLocale.system() if language == system_language() else QLocale(language))
    application = QCoreApplication.instance()
    assert application is not None
    translator = application.findChild(QTranslator) or QTranslator(application)
    application.removeTranslator(translator)
    if translator.load(f"qtbase_{language}", QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath)):
        application.installTranslator(translator)
    if (font := _font_for(language)) != QApplication.font():
        QApplication.setFont(font)


def _font_for(language: str) -> QFont:
    """Puts a Chinese font first for Chinese, which from a fallback font would sit too high in every field."""
    font = QFont(_system_font())
    scripts = QFontDatabase.WritingSystem
    has_chinese = scripts.SimplifiedChinese in QFontDatabase.writingSystems(QFontInfo(font).family())
    if language == "zh_CN" and not has_chinese:
        font.setFamilies([*filter(QFontDatabase.hasFamily, CHINESE_FONTS), *font.families()])
    return font


@cache
def _system_font() -> QFont:
    return QApplication.font()
