"""Every test runs with no display, with settings of its own, and must leave no thread behind."""

import gc
import os
import sys

import pytest
from PySide6.QtCore import QCoreApplication, QEvent, QSettings

from fjsp_desktop.common.background import Task

os.environ["QT_QPA_PLATFORM"] = "offscreen"
os.environ["LANGUAGE"] = "en"
if sys.platform == "win32":
    # There the offscreen platform finds no fonts by itself.
    os.environ["QT_QPA_FONTDIR"] = os.path.join(os.environ["WINDIR"], "Fonts")


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_setupnodes():
    """Fills the kernel cache before the workers start, or each of them would compile."""
    from core.solver.compiler.warm_up import load_fleet_kernel, warm_up

    warm_up(with_special_rules=True)
    load_fleet_kernel(with_special_rules=False)
    load_fleet_kernel(with_special_rules=True)


@pytest.fixture(autouse=True)
def own_settings(tmp_path_factory, request, monkeypatch):
    if "qapp" not in request.fixturenames:
        yield
        return
    folder = tmp_path_factory.mktemp("settings")
    QCoreApplication.setOrganizationName("fjsp-desktop-tests")
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(folder))
    monkeypatch.setenv("FJSP_STATE_DIR", str(folder))
    # As in the application: a collection on a worker's thread could free a widget there.
    gc.disable()
    yield
    leaked = [
        task for task in Task.active if task.isRunning() and not task.should_stop() and not task.wait(500)
    ]
    ended = Task.cancel_all(120_000)
    QCoreApplication.processEvents()
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect(1)
    gc.enable()
    assert ended and not leaked, "the test left a thread running"
