"""The actions as calls into `core`, in turn on one loaded project, with the solver loaded beforehand."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from benchmarks.actions.measuring import Report, Timing, peak_megabytes
from benchmarks.actions.scenario import SEARCH_SECONDS, VARIATION, Scenario
from core.analysis.feasibility import check
from core.analysis.load import Per, load
from core.analysis.timeline import Key, timeline_of
from core.formats.export.handouts import save_planned_dates, save_work_lists
from core.formats.export.plan_files import save_plan_tables
from core.formats.files import load_project, save_project, save_shop
from core.formats.importer import import_files
from core.model.project import Plan, Project
from core.planning.risk import chances_of
from core.planning.what_if.promising import promise
from core.planning.what_if.remedies import remedies
from core.project import by_hand, events, present
from core.project.plans import current_plan
from core.project.searching import Searched, replan, solve
from core.project.updating import update
from core.solver.compiler.warm_up import warm_up
from core.update.last_export import import_base


@dataclass(frozen=True)
class Case:
    """What each action is given."""

    scenario: Scenario
    project: Project
    outputs: Path

    @property
    def plan(self) -> Plan:
        return current_plan(self.project)

    @property
    def step(self) -> Key:
        return self.scenario.job, self.scenario.step


def _break_down(case: Case) -> Project:
    scenario = case.scenario
    project = present.set_present(case.project, scenario.start).project
    return events.break_down(project, scenario.machine, scenario.start, scenario.later).project


def _update(case: Case) -> Searched:
    reading = import_files([case.scenario.export], {}, import_base(case.project), is_update=True)
    return replan(update(case.project, reading, case.scenario.tomorrow).project)


def _varied(plan: Plan) -> Plan:
    return replace(plan, instance=replace(plan.instance, variation=VARIATION))


ACTIONS: dict[str, Callable[[Case], object]] = {
    "open": lambda case: load_project(case.scenario.shop),
    "save": lambda case: save_project(case.project, case.outputs / "shop.json"),
    "import": lambda case: load_project(case.scenario.export, answers=case.scenario.import_answers),
    "check": lambda case: check(case.plan.instance, case.plan.schedule),
    "solve": lambda case: solve(case.project),
    "pin": lambda case: by_hand.pin(case.project, case.step, to_start=True),
    "drop": lambda case: by_hand.move(case.project, case.step, case.scenario.machine, case.scenario.later),
    "mark": lambda case: present.mark(case.project, case.step, case.scenario.start, case.scenario.end + 1),
    "remedies": lambda case: remedies(case.plan, case.scenario.late_job),
    "promise": lambda case: promise(case.plan, case.scenario.late_job, case.scenario.quantity),
    "rush": lambda case: events.rush(case.project, "Rush", case.scenario.late_job),
    "breakdown": _break_down,
    "replan": lambda case: replan(_break_down(case)),
    "update": _update,
    "next-period": lambda case: present.next_period(
        present.set_present(case.project, case.scenario.tomorrow).project
    ),
    "risk": lambda case: chances_of(_varied(case.plan)),
    "load": lambda case: load(timeline_of(case.plan.instance, case.plan.schedule), Per.CENTRE, weekly=True),
    "lists": lambda case: save_work_lists(case.plan, Per.MACHINE, None, case.outputs / "lists.xlsx"),
    "planned-dates": lambda case: save_planned_dates(case.plan, case.outputs / "dates.csv"),
    "plan-workbook": lambda case: save_plan_tables(case.plan, case.outputs / "plan.xlsx"),
    "shop-workbook": lambda case: save_shop(case.project.instance, case.outputs / "shop.xlsx", None),
}


def run(scenario: Scenario, names: list[str], outputs: Path, report: Report) -> None:
    """Do the named actions, and report each."""
    warm_up()
    case = Case(scenario, load_project(scenario.shop)[0], outputs)
    for name in names:
        began = time.perf_counter()
        used = time.process_time()
        outcome = ACTIONS[name](case)
        seconds = time.perf_counter() - began
        if isinstance(outcome, Searched):
            seconds -= min(outcome.result.seconds, SEARCH_SECONDS)
        report(Timing(name, seconds, time.process_time() - used, peak_megabytes()))
