"""A fleet study as a table, a plot and a verdict, the same in the window and on paper."""

import math
from dataclasses import replace

from core.floor.run_figures import whole_percentages
from core.floor.verdict import ACTIVITY_TITLES, caveats, overwork_note, percent
from core.i18n import _, ngettext
from core.model.fleet_run import Activity
from core.model.fleet_study import FleetPoint, FleetStudy
from core.model.instance import Instance
from core.model.wording import rough_duration
from fjsp_desktop.solving.curves import objective_title
from fjsp_desktop.solving.plot import Curve, Picture

MOST_TICKS = 12


class FleetOutcome:
    """Puts a fleet study into words, cells and curves."""

    def __init__(self, name: str, instance: Instance, study: FleetStudy) -> None:
        self.name = name
        self.study = study
        self.instance = replace(instance, time_unit=study.time_unit)
        """Today's shop. Its unit is the study's, in case that was changed since."""

    def titles(self) -> list[str]:
        """Returns the titles of the table's columns."""
        is_late = self.study.goal.counts_tardiness
        return [
            _("AGVs at work"),
            _("AGVs to buy"),
            _("Lateness as planned") if is_late else _("Makespan as planned"),
            _("Lateness on call") if is_late else _("Makespan on call"),
            _("Above unlimited"),
            *(_(ACTIVITY_TITLES[activity]) for activity in Activity),
            _("Mean wait"),
            _("Longest wait"),
        ]

    def row(self, point: FleetPoint) -> list[str]:
        """Returns the cells of one fleet."""
        figures = point.figures
        values = [self.time(point.planned), self.time(point.on_call)]
        waits = [self.time(figures.mean_wait), self.time(figures.longest_wait)]
        if point.vehicles is None:
            return [_("Unlimited"), "", *values, "", *("" for _activity in Activity), *waits]
        excess = self.study.excess(point)
        above = "∞" if math.isinf(excess) else f"{max(0, excess):.1%}"
        shares = [f"{share}%" for share in whole_percentages(figures.shares)]
        return [str(point.vehicles), str(self.study.to_buy(point.vehicles)), *values, above, *shares, *waits]

    def time(self, units: float) -> str:
        """Spells a time, rounded and with its unit."""
        return rough_duration(self.instance, units)

    def verdict(self) -> str:
        """Says how many AGVs are enough, and how many to buy."""
        study = self.study
        threshold = percent(study.threshold)
        if study.chosen is None or not (count := study.chosen.vehicles):
            text = _("None of the fleets that were tried comes within {threshold} of an unlimited fleet.")
            return overwork_note(study) or text.format(threshold=threshold)
        if study.recommended:
            text = ngettext(
                "{count} AGV at work is enough: on call, it comes within {threshold} of unlimited.",
                "{count} AGVs at work are enough: on call, they come within {threshold} of unlimited.",
                count,
            )
        else:
            text = _(
                "More than {count} AGVs at work did not help, though no fleet came within {threshold} of "
                "an unlimited one."
            )
        sentences = [text.format(count=count, threshold=threshold)]
        if overwork := overwork_note(study):
            sentences.append(overwork)
        elif (on_paper := study.enough_on_paper) and (on_paper.vehicles or 0) < count:
            sentences.append(
                _("If everything ran exactly as planned, {count} would be enough.").format(
                    count=on_paper.vehicles
                )
            )
        if study.availability < 1:
            text = _("At {availability} availability, buy {count}.")
            sentences.append(text.format(availability=percent(study.availability), count=study.to_buy(count)))
        return " ".join(sentences)

    def caveat(self) -> str:
        """Says why the verdict is uncertain. It is empty if the verdict is clear."""
        return caveats(self.study)

    def as_earlier(self) -> str:
        """Gives the answer in one line, to compare a later study with."""
        point = self.study.chosen
        if point is None:
            return ""
        blocked = whole_percentages(point.figures.shares)[Activity.BLOCKED]
        text = _("Before the change: {count} at work, {value} on call, {blocked}% blocked.")
        return text.format(count=point.vehicles, value=self.time(point.on_call), blocked=blocked)

    def picture(self) -> Picture:
        """Returns the plot of the objective over the number of AGVs."""
        study = self.study
        sizes = [point.vehicles or 0 for point in study.sized]
        least = study.points[-1].on_call
        step = math.ceil(len(sizes) / MOST_TICKS) or 1
        beyond = max(sizes, default=0) + step
        best = study.recommended
        return Picture(
            _("Number of AGVs"),
            objective_title(study.goal, self.instance),
            [
                Curve(_("On call"), sizes, [point.on_call for point in study.sized], 0, points=True),
                Curve("", [min(sizes, default=1) - 0.5, beyond + 0.5], [least] * 2, 1, dashed=True),
                Curve("", [beyond], [least], 1, points=True),
                Curve(_("As planned"), sizes, [point.planned for point in study.sized], 2, dashed=True),
            ],
            marks=[(best.vehicles or 0, _("Enough"))] if best else [],
            title=_("{shop}, fleet sizes").format(shop=self.name),
            ticks=[*((size, str(size)) for size in sizes if size % step == 0), (beyond, "∞")],
        )
