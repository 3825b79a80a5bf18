"""A planned plant, its next morning's export, and the orders and steps that the actions work on."""

import csv
import json
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from random import Random
from typing import Self

from benchmarks.generate_plant import generate_plant
from core.analysis.figures import figures
from core.formats.files import load_project, save_project
from core.model.calendar import Clock
from core.model.project import Plan, Project
from core.model.settings import Settings
from core.model.ticks import to_units
from core.project.plans import current_plan
from core.project.searching import Search, solve

FIRST_PLAN_SECONDS = 3
SEARCH_SECONDS = 0.5
"""The time limit of each search within an action."""
VARIATION = 0.25
"""For the action that works out the risk."""
NEW_ORDERS = 3
_CHOICES = "scenario.json"


@dataclass(frozen=True)
class Scenario:
    """Times are in the shop's unit."""

    folder: Path
    operations: int
    first_day: str
    tomorrow: float
    """A day after the plan's start. The export stands for this moment."""
    late_job: str
    quantity: float
    """Of the late job, whose routing the new orders have too."""
    job: str
    step: int
    """With `job`, an operation that ends on the first day. It is pinned, moved and marked."""
    machine: str
    start: float
    end: float

    @property
    def shop(self) -> Path:
        """The file of the plant with its plan."""
        return self.folder / "shop.json"

    @property
    def export(self) -> Path:
        """The table of all orders and their progress, as an ERP would write it tomorrow."""
        return self.folder / "export.csv"

    @property
    def import_answers(self) -> dict[str, str]:
        """What the export leaves open when it is read as a new shop."""
        return {"start": self.first_day, "shifts": "two"}

    @property
    def later(self) -> float:
        """Where the operation is dropped, and when its machine is back from a breakdown."""
        return self.start + self.tomorrow

    @staticmethod
    def is_in(folder: Path) -> bool:
        """Whether `prepare` has filled the folder."""
        return (folder / _CHOICES).is_file()

    @classmethod
    def read(cls, folder: Path) -> Self:
        """Return what `prepare` left in the folder."""
        return cls(folder, **json.loads((folder / _CHOICES).read_text()))


def prepare(plant: Path | int, seed: int, folder: Path) -> None:
    """Write the scenario for a shop's file, or for a generated plant of so many orders."""
    project = load_project(plant)[0] if isinstance(plant, Path) else Project(generate_plant(plant, seed))
    if project.plan is None:
        project = solve(project, Search(Settings(time_limit=FIRST_PLAN_SECONDS))).project
    project = replace(project, settings=replace(project.settings, time_limit=SEARCH_SECONDS))
    scenario = _choose(current_plan(project), folder)
    folder.mkdir(parents=True, exist_ok=True)
    save_project(project, scenario.shop)
    _write_export(current_plan(project), scenario)
    choices = asdict(scenario)
    del choices["folder"]
    (folder / _CHOICES).write_text(json.dumps(choices))


def _choose(plan: Plan, folder: Path) -> Scenario:
    rng = Random(0)
    tomorrow = to_units(Clock(plan.instance).ticks_in(24 * 3600))
    late = rng.choice([row.name for row in figures(plan.instance, plan.schedule).jobs if row.late])
    quantity = next(job.quantity for job in plan.instance.jobs if job.name == late)
    bar = rng.choice([bar for bar in plan.schedule.operations if bar.step > 1 and bar.end < tomorrow])
    return Scenario(
        folder,
        operations=len(plan.schedule.operations),
        first_day=Clock(plan.instance).date(0).isoformat(),
        tomorrow=tomorrow,
        late_job=late,
        quantity=quantity,
        job=bar.job,
        step=bar.step,
        machine=bar.machine,
        start=bar.start,
        end=bar.end,
    )


def _write_export(plan: Plan, scenario: Scenario) -> None:
    """Most work went by the plan, but every fifth order has stood still, and a few orders are new."""
    clock = Clock(plan.instance)
    unit = plan.instance.time_unit
    ends = {(bar.job, bar.step): bar.end for bar in plan.schedule.operations}
    jobs = plan.instance.jobs
    new_jobs = [replace(job, name=f"{job.name}-N") for job in jobs[:NEW_ORDERS]]
    with scenario.export.open("w", newline="", encoding="utf-8-sig") as file:
        table = csv.writer(file)
        times = f"Time per piece ({unit})", f"Fixed time ({unit})"
        table.writerow(["Order", "Step", "Work centre", *times, "Quantity", "Family", "Due", "Status"])
        for index, job in enumerate([*jobs, *new_jobs]):
            due = "" if job.due is None else clock.date(to_units(clock.ticks(job.due))).isoformat(" ")
            for step, operation in enumerate(job.operations, 1):
                end = ends.get((job.name, step))
                is_finished = index % 5 != 0 and end is not None and end <= scenario.tomorrow
                about_order = job.quantity, job.family, due, "finished" if is_finished else "open"
                for place, time in operation.times.items():
                    table.writerow([job.name, step, place, time, operation.fixed, *about_order])
