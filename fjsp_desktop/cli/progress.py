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


class ProgressBar:
    """Shows a search's progress, and notes whether Ctrl+C was pressed."""

    def __init__(self, bar: tqdm) -> None:
        self._bar = bar
        self.interrupted = threading.Event()
        self._is_compiling = False

    def show(self, fraction: float, text: str) -> None:
        """Moves the bar to this share of the work, with a text beside it."""
        self._is_compiling = False
        self._bar.set_description_str(text, refresh=not fraction)
        self._bar.update(fraction - self._bar.n)

    def show_compiling(self) -> None:
        """Says, once, that the search waits for the compiler."""
        if not self._is_compiling:
            self._bar.write(_("Compiling the solver. This happens only once."), file=sys.stderr)
        self._is_compiling = True

    def interrupt(self, *_signal: object) -> None:
        """Ctrl+C ends a search with its best plan. While the solver is compiled there is none to wait for."""
        if self._is_compiling:
            raise KeyboardInterrupt
        self.interrupted.set()


@contextmanager
def progress_bar() -> Iterator[ProgressBar]:
    """Shows a progress bar and catches Ctrl+C for the work within."""
    from core.solver.compiler.warm_up import announcing

    tqdm.monitor_interval = 0
    layout = "{percentage:3.0f}% |{bar:24}| {desc}"
    with tqdm(total=1, bar_format=layout, leave=False, miniters=0, disable=None) as bar:
        run = ProgressBar(bar)
        usual = signal.signal(signal.SIGINT, run.interrupt)
        try:
            with announcing(run.show_compiling):
                yield run
        finally:
            signal.signal(signal.SIGINT, usual)


def search_visibly(
    command: Callable[[Project, Search], Searched], project: Project, settings: Settings
) -> Searched:
    """Runs a command that searches, with these settings and a progress bar."""

    def show(progress: Progress) -> None:
        text = _("calibrating") if progress.calibrating else _("generation {generation}, best {value}")
        run.show(
            progress.fraction, text.format(generation=progress.generation, value=format_units(progress.value))
        )

    with progress_bar() as run:
        return command(project, Search(settings, show, run.interrupted.is_set))
