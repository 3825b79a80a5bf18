"""A search as seen from a terminal: a progress bar, and Ctrl+C to stop with the best plan so far."""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from tqdm import tqdm

from core.i18n import _
from core.model.instance import Instance
from core.model.schedule import Schedule
from core.model.settings import RateTable, Settings
from core.model.ticks import format_units
from core.solver.outcome import Progress, Result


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


def solve_visibly(
    instance: Instance,
    settings: Settings,
    start_from: Schedule | None = None,
    rate_table: RateTable | None = None,
    steadiness: float = 0,
) -> Result:
    from core.solver.run import solve

    def show(progress: Progress) -> None:
        text = _("calibrating") if progress.calibrating else _("generation {generation}, best {value}")
        run.show(
            progress.fraction, text.format(generation=progress.generation, value=format_units(progress.value))
        )

    with running() as run:
        return solve(
            instance,
            settings,
            start_from=start_from,
            rate_table=rate_table,
            on_progress=show,
            should_stop=run.interrupted.is_set,
            steadiness=steadiness,
        )
