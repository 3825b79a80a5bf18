"""The picture of a search: the paper's populations by generation, or the hybrid's best over time."""

from collections.abc import Sequence
from itertools import accumulate, pairwise

from core.i18n import N_, _
from core.model.evolution import Evolution, Point
from core.model.instance import Instance
from core.model.objective import MAKESPAN, OBJECTIVES, Objective
from core.model.settings import DEFAULT_GENERATIONS
from fjsp_desktop.common.moments import UNIT_NAMES
from fjsp_desktop.solving.plot import Curve, Picture

ALGORITHM_NAMES = {"hybrid": N_("Hybrid"), "iga": N_("Improved GA"), "ga": N_("Traditional GA")}
MOST_NAMED = 2
GAIN_SHOWN = 0.95
"""A genetic algorithm's long run is shown until its best has made this share of its gain, and a bit more."""
MARGIN = 1.3
"""The view ends at this multiple of the x at which that share was reached."""


def objective_title(goal: Objective, instance: Instance) -> str:
    """Returns the title of the axis that shows the objective."""
    title = _("Total lateness ({unit})") if goal.counts_tardiness else _("Makespan ({unit})")
    return title.format(unit=_(UNIT_NAMES[instance.time_unit]))


def algorithm_name(evolution: Evolution) -> str:
    """Returns the window's name for the algorithm that made this run."""
    return _(ALGORITHM_NAMES.get(evolution.algorithm, evolution.algorithm))


def evolution_picture(evolution: Evolution, instance: Instance, shop_name: str, is_over: bool) -> Picture:
    """Returns the curves of a run. Once it is over, the view leaves out a long end with little gain."""
    points = evolution.points
    y_title = objective_title(OBJECTIVES.get(evolution.objective, MAKESPAN), instance)
    title = _("{shop}, evolution curve ({algorithm})").format(
        shop=shop_name, algorithm=algorithm_name(evolution)
    )
    if not points[0].mean:
        # A little longer than the run, so that a gain at its very end can be seen.
        end = max(points[-1].seconds, 0.001) * 1.1
        curves = [
            _staircase(points, end),
            Curve(_("No plan can be below this"), [0, end], [evolution.bound] * 2, 1, dashed=True, bold=True),
        ]
        has_gained = points[-1].best < points[0].best
        shown = (
            _eventful_end([point.seconds for point in points], points, 1) if is_over and has_gained else None
        )
        span = 0, shown or end
        return Picture(_("Seconds"), y_title, curves, title=title, span=span, whole_numbers=False)
    end = max(points[-1].generation, 1)
    shown = _eventful_end([point.generation for point in points], points, GAIN_SHOWN) if is_over else None
    span = 0, end if shown is None else min(end, max(shown, DEFAULT_GENERATIONS))
    return Picture(
        _("Generation"), y_title, _populations(points), title=title, span=span, stages=evolution.stages
    )


def _eventful_end(xs: Sequence[float], points: Sequence[Point], share: float) -> float | None:
    """Returns an x a little past where `share` of the gain was made, or None if that would hide little."""
    best = list(accumulate((min(point.best) for point in points), min))
    enough = share * (best[0] - best[-1])
    reached = next(x for x, value in zip(xs, best, strict=True) if best[0] - value >= enough)
    return reached * MARGIN if reached * MARGIN <= xs[-1] / 2 else None


def _staircase(points: Sequence[Point], end: float) -> Curve:
    """Draws the best value as steps. The first begins at zero, or a quick run would show no line."""
    xs = [0.0]
    ys = []
    for point, later in pairwise(points):
        xs += [later.seconds, later.seconds]
        ys += [point.best[0], point.best[0]]
    last = points[-1].best[0]
    return Curve(_("Best plan"), [*xs, end], [*ys, last, last], 0)


def _populations(points: Sequence[Point]) -> list[Curve]:
    xs = [point.generation for point in points]
    count = min(len(points[0].best), len(points[0].mean))
    curves = []
    for index in range(count):
        best, mean = _names(index, count)
        curves.append(Curve(best, xs, [point.best[index] for point in points], index))
        curves.append(Curve(mean, xs, [point.mean[index] for point in points], index, dashed=True))
    return curves


def _names(index: int, count: int) -> tuple[str, str]:
    """Returns the legend's names for a population's two curves. Many populations share one pair."""
    if not 1 < count <= MOST_NAMED:
        return ("", "") if index else (_("Best"), _("Mean"))
    best = _("Population {number}, best").format(number=index + 1)
    return best, _("Population {number}, mean").format(number=index + 1)
