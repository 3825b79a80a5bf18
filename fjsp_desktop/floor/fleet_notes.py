"""The sentences of the fleet report: what is assumed, how it was worked out, and a run's totals."""

from collections.abc import Iterator

from core.floor.verdict import percent
from core.i18n import _
from core.layout.ways import Network
from core.model.fleet_study import LEAST_IDLE, RunFigures
from core.model.floor import LOW_CHARGE
from core.model.ticks import TICKS_PER_UNIT, format_units
from core.model.wording import duration, some_names
from fjsp_desktop.common.speeds import speed_text
from fjsp_desktop.floor.paint.scene import Scene
from fjsp_desktop.solving.fleet_outcome import FleetOutcome

LOSSES_NAMED = 3


def assumptions(outcome: FleetOutcome, network: Network) -> Iterator[str]:
    """Yields a sentence for each input that decides the study."""
    shop = network.instance
    if outcome.study.on_aisles:
        yield _(
            "AGVs drive at {speed}, or at an aisle's limit. A narrow aisle is used in one direction "
            "at a time, and a block admits one AGV. They can wait and pass at stops and junctions."
        ).format(speed=speed_text(shop, network.speed))
    else:
        yield _("AGVs take the travel times as entered, and never meet on their way.")
    handling = duration(shop, network.transport.handling)
    yield _("Loading and unloading take {time} a trip. A stop serves one AGV at a time.").format(
        time=handling
    )
    loads = sorted({job.per_trip for job in shop.jobs if job.per_trip})
    if loads:
        yield _("Pieces per trip: {numbers}.").format(numbers=some_names(map(format_units, loads)))
    else:
        yield _("An AGV carries all of an order's pieces at once.")
    if battery := network.floor.battery:
        yield _(
            "A battery runs for {running} and charges in {charging}, at {places}. It starts full, "
            "and is charged when its AGV is idle, or when less than {low} is left."
        ).format(
            running=duration(shop, battery.running_time),
            charging=duration(shop, battery.charging_time),
            places=some_names(network.chargers),
            low=percent(LOW_CHARGE),
        )
    else:
        yield _("AGVs never charge.")
    text = _(
        "An AGV is available {share} of the time. Those to buy are those at work divided by this, rounded up."
    )
    yield text.format(share=percent(outcome.study.availability))


def method(outcome: FleetOutcome) -> Iterator[str]:
    """Yields the sentences that say what was run, and what the table's columns mean."""
    shop = outcome.instance
    study = outcome.study
    text = _("Jobs: {jobs:,}. Machines: {machines:,}. Goal: {goal}. Variation of the times: {variation}.")
    yield text.format(
        jobs=len(shop.jobs),
        machines=len(shop.machines),
        goal=_(study.goal.label),
        variation=percent(shop.variation),
    )
    if study.seconds:
        yield _("Each fleet was planned for up to {seconds} s.").format(seconds=format_units(study.seconds))
    yield _(
        "On call, the nearest free AGV takes the most urgent load, and raw parts leave the stores when "
        "needed. That figure is the mean of {runs} runs, and decides. Unlimited AGVs also take turns."
    ).format(runs=study.runs)
    text = _(
        "A fleet is enough if it comes within {threshold}, and is idle for {share} or keeps no job waiting."
    )
    yield text.format(threshold=percent(study.threshold), share=percent(LEAST_IDLE))
    yield _(
        "The six shares are of the AGVs' time until the last job is complete, nights included. "
        "A wait lasts from when a job calls an AGV until its loading begins."
    )


def totals(outcome: FleetOutcome, figures: RunFigures, scene: Scene) -> Iterator[str]:
    """Yields the sentences on the trips, distances and delays of the run whose traffic the scene shows."""
    assert scene.traffic is not None
    yield _(
        "One run of this fleet's plan has {loaded:,.0f} loaded and {empty:,.0f} empty trips, "
        "with at most {peak:,.0f} pickups in any 60 minutes."
    ).format(loaded=figures.loaded_trips, empty=figures.empty_trips, peak=figures.peak_trips)
    if metres := figures.loaded_metres + figures.empty_metres:
        yield _("The AGVs drive {total}: {loaded} loaded, and {empty} empty.").format(
            total=_distance(metres),
            loaded=_distance(figures.loaded_metres),
            empty=_distance(figures.empty_metres),
        )
    if scene.network.floor.battery:
        yield _("No battery falls below {share:.0%}.").format(share=int(100 * figures.lowest_charge) / 100)
    if lost := scene.traffic.lost:
        worst = [
            f"{' – '.join(ends)} ({outcome.time(ticks / TICKS_PER_UNIT)})"
            for ends, ticks in list(lost.items())[:LOSSES_NAMED]
        ]
        total = outcome.time(sum(lost.values()) / TICKS_PER_UNIT)
        yield _("They are blocked for {time} in all, most at: {places}.").format(
            time=total, places=_(", ").join(worst)
        )


def _distance(metres: float) -> str:
    if metres < 1000:
        return _("{number} m").format(number=round(metres))
    return _("{number} km").format(number=format_units(round(metres / 1000, 1 if metres < 100_000 else 0)))
