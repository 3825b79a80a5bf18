"""A fleet study as a table, a plot and a verdict, the same in the window and on paper."""

import math
from dataclasses import dataclass

from core.floor.fleet_study import FleetCurve, FleetPoint, vehicles_to_buy
from core.i18n import _, ngettext
from core.model.instance import Instance
from core.model.ticks import format_units
from core.model.wording import duration
from fjsp_desktop.solving.curves import objective_title
from fjsp_desktop.solving.plot import Curve, Picture

MOST_TICKS = 12


def percent(share: float) -> str:
    return f"{format_units(share * 100)}%"


@dataclass(frozen=True)
class FleetOutcome:
    name: str
    instance: Instance
    curve: FleetCurve
    availability: float
    seconds: float
    """Of search for each size."""

    @property
    def chosen(self) -> FleetPoint | None:
        return self.curve.recommended or self.curve.level_from

    def titles(self) -> list[str]:
        return [
            _("AGVs at work"),
            _("AGVs to buy"),
            _("Weighted lateness") if self.curve.goal.counts_tardiness else _("Makespan"),
            _("Above unlimited"),
            _("AGV use"),
            _("Empty share"),
            _("Peak trips per hour"),
            _("Mean wait"),
            _("Longest wait"),
        ]

    def row(self, point: FleetPoint) -> list[str]:
        size, excess = point.vehicles, self.curve.excess(point)
        waits = point.mean_wait, point.longest_wait
        decimals = 2 if self.instance.time_unit == "h" else 1
        return [
            str(size or _("Unlimited")),
            str(vehicles_to_buy(size, self.availability)) if size else "",
            duration(self.instance, self.curve.goal.value(point)),
            "" if not size else "∞" if math.isinf(excess) else f"{excess:.1%}",
            *("" if share is None else f"{share:.0%}" for share in (point.use, point.empty_share)),
            str(point.peak_trips),
            *(duration(self.instance, round(wait, decimals)) for wait in waits),
        ]

    def verdict(self) -> str:
        chosen, threshold = self.chosen, percent(self.curve.threshold)
        if chosen is None or not (count := chosen.vehicles):
            return _("No fleet tried comes within {threshold} of unlimited.").format(threshold=threshold)
        if self.curve.recommended:
            text = ngettext(
                "{count} AGV at work is enough: it comes within {threshold} of an unlimited fleet.",
                "{count} AGVs at work are enough: they come within {threshold} of an unlimited fleet.",
                count,
            )
        else:
            text = _(
                "More than {count} at work did not help, though no fleet came within {threshold} "
                "of unlimited. A longer search may change that."
            )
        text = text.format(count=count, threshold=threshold)
        if self.availability < 1:
            text += "\n" + _("At {availability} availability, buy {count}.").format(
                availability=percent(self.availability), count=vehicles_to_buy(count, self.availability)
            )
        return text

    def doubt(self) -> str:
        """Empty where the search has settled."""
        text = _("This is not certain: a second search gained {share:.1%}. Give each fleet more time.")
        return text.format(share=self.curve.unsettled_by) if self.curve.unsettled_by else ""

    def picture(self) -> Picture:
        sized, value = self.curve.points[:-1], self.curve.goal.value
        sizes, least = [point.vehicles or 0 for point in sized], value(self.curve.points[-1])
        step = math.ceil(len(sizes) / MOST_TICKS) or 1
        beyond = max(sizes, default=0) + step
        best = self.curve.recommended
        return Picture(
            _("Number of AGVs"),
            objective_title(self.curve.goal, self.instance),
            [
                Curve("", sizes, [value(point) for point in sized], 0, points=True),
                Curve("", [min(sizes, default=1) - 0.5, beyond + 0.5], [least] * 2, 1, dashed=True),
                Curve("", [beyond], [least], 1, points=True),
            ],
            marks=[(best.vehicles or 0, _("Enough"))] if best else [],
            title=_("{shop}, fleet sizes").format(shop=self.name),
            ticks=[*((size, str(size)) for size in sizes if size % step == 0), (beyond, "∞")],
        )
