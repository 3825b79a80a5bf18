"""A Solve on the very first start, while the solver is still being compiled."""

from threading import Event

from core.solver import run
from core.solver.compiler import warm_up
from fjsp_desktop.solving import engine

WAIT_MS = 200_000


def test_it_does_not_wait_for_kernels_that_the_shop_does_not_need(qtbot, open_window, monkeypatch):
    rest_is_compiled = Event()
    monkeypatch.setattr(engine, "_warm_up", lambda task: rest_is_compiled.wait())
    window = open_window()
    window.session.open_sample("three-by-three")
    try:
        with qtbot.waitSignal(window.runner.finished, timeout=WAIT_MS):
            window.runner.solve()
        assert window.document.project.plan and not window.runner.engine.ready
        result = window.status.text.text()
    finally:
        rest_is_compiled.set()
    qtbot.waitUntil(lambda: window.runner.engine.ready)
    assert "Searched for" in result and window.status.text.text() == result


def test_it_says_that_it_waits_and_stops_at_once(qtbot, window, monkeypatch):
    is_compiled = Event()

    def load_slowly(with_special_rules, needed):
        warm_up._announce.get()()
        is_compiled.wait()

    monkeypatch.setattr(run, "load_kernels", load_slowly)
    window.session.open_sample("three-by-three")
    window.runner.engine.load()
    qtbot.waitUntil(lambda: window.runner.engine.ready, timeout=WAIT_MS)
    try:
        with qtbot.waitSignal(window.runner.compiling_began, timeout=WAIT_MS):
            window.runner.solve()
        assert "as soon as the solver is ready" in window.status.text.text()
        window.runner.stop()
        assert not window.runner.running and window.document.project.plan is None
    finally:
        is_compiled.set()
