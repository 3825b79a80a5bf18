"""The paper's experiment (section 4), repeated over many seeds."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from statistics import mean, pstdev

from core.i18n import N_, _
from core.model.instance import Instance
from core.model.settings import RateTable, Settings
from core.solver.outcome import Progress, Result
from core.solver.run import solve

METHODS = (N_("Traditional GA"), N_("Improved GA, with calibration"), N_("Improved GA, saved table"))


@dataclass(frozen=True, slots=True)
class Run:
    """One method's run with one seed."""

    curve: tuple[float, ...]
    """The best value up to each generation, from 0. It leaves out what `solve` gains afterwards."""
    seconds: float

    @property
    def convergence(self) -> int:
        """The generation that first reached the curve's final value."""
        return self.curve.index(self.curve[-1])


@dataclass(frozen=True, slots=True)
class Row:
    """One method over all seeds. `convergence`, `seconds` and `curve` are means."""

    method: str
    runs: int
    best: float
    mean: float
    spread: float
    """The standard deviation."""
    convergence: float
    seconds: float
    curve: tuple[float, ...]


def compare(
    instance: Instance,
    settings: Settings,
    seeds: int,
    on_progress: Callable[[int, int], object] | None = None,
    should_stop: Callable[[], bool] | None = None,
    on_rows: Callable[[list[Row]], object] | None = None,
) -> list[Row]:
    """Gives a row per method, over so many seeds from the settings' own.

    A stop keeps the seeds that were done.

    `on_progress` gets the runs done and their total, and `on_rows` the rows so far after each seed.
    The saved table is the first seed's.
    """
    runs: list[list[Run]] = [[], [], []]
    table: RateTable | None = None
    for number in range(seeds):
        trio = []
        for at, algorithm in enumerate(("ga", "iga", "iga")):
            own = replace(settings, algorithm=algorithm, seed=settings.seed + number)
            run, result = _traced(instance, own, table if at == 2 else None, should_stop)
            table = table or result.rate_table
            trio.append(run)
            if on_progress:
                on_progress(3 * number + at + 1, 3 * seeds)
        if should_stop and should_stop():
            break
        for column, run in zip(runs, trio, strict=True):
            column.append(run)
        if on_rows:
            on_rows(_rows(runs))
    return _rows(runs)


def _rows(runs: list[list[Run]]) -> list[Row]:
    return [_row(_(method), column) for method, column in zip(METHODS, runs, strict=True) if column]


def _traced(
    instance: Instance, settings: Settings, table: RateTable | None, should_stop: Callable[[], bool] | None
) -> tuple[Run, Result]:
    curve: list[float] = []

    def trace(progress: Progress) -> None:
        if not progress.calibrating:
            curve.append(min([*progress.best, *curve[-1:]]))

    result = solve(instance, settings, rate_table=table, on_progress=trace, should_stop=should_stop)
    return Run(tuple(curve) or (result.value,), result.seconds), result


def _row(method: str, runs: list[Run]) -> Row:
    values = [run.curve[-1] for run in runs]
    return Row(
        method=method,
        runs=len(runs),
        best=min(values),
        mean=mean(values),
        spread=pstdev(values),
        convergence=mean(run.convergence for run in runs),
        seconds=mean(run.seconds for run in runs),
        curve=tuple(map(mean, zip(*(run.curve for run in runs), strict=False))),
    )
