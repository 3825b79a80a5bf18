"""Work that is cancelled stops, and never piles up."""

from threading import Event

from PySide6.QtCore import QObject

from core.model.cancellation import raise_if_cancelled
from core.model.memo import memoized
from fjsp_desktop.common.background import Task
from fjsp_desktop.results.latest_task import LatestTask


def test_quick_requests_end_the_one_that_runs_and_start_only_the_last(qtbot):
    owner = QObject()
    latest = LatestTask(owner)
    answers = []
    started = []
    latest.done.connect(answers.append)

    def work(number):
        started.append(number)
        while number < 12:
            raise_if_cancelled()
        return number

    for number in range(1, 13):
        latest.ask_instead(lambda number=number: work(number))
    assert len(Task.active) == 1
    qtbot.waitUntil(lambda: not latest.busy)
    assert started == [1, 12]
    assert answers == [12]


def test_cancelled_work_leaves_no_answer_behind_and_others_can_still_ask(qtbot):
    asked = []
    answer = memoized(latest=1)(lambda question: asked.append(question) or "answer")
    may_go_on = Event()
    task = Task(lambda task: may_go_on.wait() and answer("question"))
    task.start()
    task.cancel()
    with qtbot.waitSignal(task.abandoned):
        may_go_on.set()
    assert asked == []
    assert answer("question") == "answer"
