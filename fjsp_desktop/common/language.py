"""The interface's language: the system's, unless another was chosen."""

from PySide6.QtCore import QCoreApplication, QLibraryInfo, QLocale, QSettings, QTranslator

from core import i18n
from fjsp_desktop.common.resources import catalogue

LANGUAGES = {"en": "English", "zh_CN": "简体中文"}
SYSTEM = "system"


def choice() -> str:
    saved = str(QSettings().value("language"))
    return saved if saved in LANGUAGES else SYSTEM


def choose(language: str) -> None:
    """Widgets that exist already keep their texts."""
    QSettings().setValue("language", language)
    install()


def system_language() -> str:
    known = {code[:2]: code for code in LANGUAGES}
    return next((known[name[:2]] for name in QLocale.system().uiLanguages() if name[:2] in known), "en")


def current() -> str:
    return system_language() if choice() == SYSTEM else choice()


def install() -> None:
    language = current()
    i18n.install(catalogue(language))
    QLocale.setDefault(QLocale.system() if language == system_language() else QLocale(language))
    application = QCoreApplication.instance()
    assert application is not None
    translator = application.findChild(QTranslator) or QTranslator(application)
    application.removeTranslator(translator)
    if translator.load(f"qtbase_{language}", QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath)):
        application.installTranslator(translator)
