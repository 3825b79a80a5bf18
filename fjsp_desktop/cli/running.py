"""A search as seen from a terminal: a progress bar, and Ctrl+C to stop with the best plan so far."""

import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from tqdm import tqdm

from core.i18n import _
from core.model.project import Project
from core.model.settings import Settings
from core.model.ticks import format_units
from core.project.searching import Search, Searched
from core.solver.outcome import Progress


class Run:
    def __init__(self, bar: tqdm) -> None:
        self._bar = bar
        self.interrupted = threading.Event()

    def show(self, fraction: float, text: str) -> None:
        self._bar.set_description_str(text, refresh=not fraction)
        self._bar.update(fraction - self._bar.n)


@contextmanager
def running() -> Iterator[Run]:
    from core.solver.compiler.warm_up import warm_up

    warm_up(lambda: print(_("Compiling the solver. This happens only once."), file=sys.stderr))
    tqdm.monitor_interval = 0
    layout = "{percentage:3.0f}% |{bar:24}| {desc}"
    with tqdm(total=1, bar_format=layout, leave=False, miniters=0, disable=None) as bar:
        run = Run(bar)
        usual = signal.signal(signal.SIGINT, lambda *_signal: run.interrupted.set())
        try:
            yield run
        finally:
            signal.signal(signal.SIGINT, usual)


def search_visibly(
    command: Callable[[Project, Search], Searched], project: Project, settings: Settings
) -> Searched:
    """Runs a command that searches, with these settings."""

    def show(progress: Progress) -> None:
        text = _("calibrating") if progress.calibrating else _("generation {generation}, best {value}")
        run.show(
            progress.fraction, text.format(generation=progress.generation, value=format_units(progress.value))
        )

    with running() as run:
        return command(project, Search(settings, show, run.interrupted.is_set))
