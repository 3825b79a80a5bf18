import os
import subprocess
import sys

import pytest
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QToolBar

from core import i18n
from fjsp_desktop import app
from fjsp_desktop.common import language, resources
from fjsp_desktop.startup import display


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_no_display_gives_advice_and_no_abort(tmp_path):
    hidden = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM", "XDG_SESSION_TYPE")
    environment = {name: value for name, value in os.environ.items() if name not in hidden}
    done = subprocess.run(
        [sys.executable, "-m", "fjsp_desktop"],
        env=environment | {"FJSP_STATE_DIR": str(tmp_path)},
        cwd=resources.FOLDER.parent,
        capture_output=True,
        text=True,
        timeout=60,
    )
    assert done.returncode == 1
    assert done.stderr.startswith("FJSP Desktop needs a display")


WITHOUT_STREAMS = """
import sys
from PySide6.QtCore import QTimer
from fjsp_desktop import app
from fjsp_desktop.window.main_window import MainWindow

def begin(window, file):
    window.session.open_sample("three-by-three")
    sys.stdout.write("A library says something.")
    sys.stderr.write("And complains.")
    QTimer.singleShot(0, window.close)

MainWindow.begin = begin
sys.stdout = sys.stderr = None
sys.exit(app.main([]))
"""


def test_it_starts_and_closes_without_standard_streams(tmp_path):
    """As in a windowed build on Windows."""
    done = subprocess.run(
        [sys.executable, "-c", WITHOUT_STREAMS],
        env=os.environ | {"FJSP_STATE_DIR": str(tmp_path), "XDG_CONFIG_HOME": str(tmp_path)},
        cwd=resources.FOLDER.parent,
        capture_output=True,
        timeout=60,
    )
    assert (done.returncode, done.stdout) == (0, b"")
    assert "Traceback" not in (tmp_path / "fjsp-desktop.log").read_text()


def test_a_missing_cursor_library_is_named(monkeypatch):
    monkeypatch.setattr(sys, "platform", "linux")
    monkeypatch.setattr(display, "_has_display", lambda: True)
    monkeypatch.setattr(display, "_has_library", lambda name: False)
    assert "apt install libxcb-cursor0" in display.advice("")


def test_the_theme_switches(qapp, theme):
    for choice, is_dark in (("dark", True), ("light", False)):
        theme.choose(choice)
        assert (QGuiApplication.palette().base().color().lightness() < 128) == is_dark


def test_changing_the_language_keeps_unsaved_work(qapp, qtbot, theme, monkeypatch, tmp_path):
    (tmp_path / "translations" / "zh_CN").mkdir(parents=True)
    header = 'msgid ""\nmsgstr "Content-Type: text/plain; charset=UTF-8\\n"\n\n'
    (tmp_path / "translations" / "zh_CN" / "terms.po").write_text(
        f'{header}msgid "Routings"\nmsgstr "工艺路线"\n', "utf-8"
    )
    monkeypatch.setattr(resources, "FOLDER", tmp_path)
    monkeypatch.setattr(app, "Theme", lambda application: theme)
    shell = app.Shell(qapp, None)
    try:
        shell.window.tables.routings.add_owner()
        project = shell.window.document.project
        shell.window.language_chosen.emit("zh_CN")
        assert shell.window.tables.tabs.tabText(0) == "工艺路线"
        assert qapp.translate("QPlatformTheme", "Cancel") == "取消"
        assert shell.window.document.project is project and shell.window.isWindowModified()
    finally:
        language.choose("en")
        shell.window.shut_down()
        shell.window.deleteLater()
    assert i18n._("Routings") == "Routings"


def test_the_next_window_has_the_same_layout(window, open_window):
    window.docks.show_lower.trigger()
    window.docks.widen.trigger()
    assert not window.workbench.chart_area.isVisible()
    window.close()
    again = open_window()
    assert again.workbench.chart_area.isVisible() and again.workbench.plans.isVisible()
    assert again.findChild(QToolBar, "main").y() == again.menuBar().height()
