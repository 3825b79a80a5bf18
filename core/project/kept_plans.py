"""Keeping named plans, and going back to one."""

import re
from dataclasses import replace

from core.i18n import _
from core.model.project import Plan, Project
from core.planning.edits import refuse
from core.project.outcome import Outcome
from core.project.plans import plan_of, with_changed_plan
from core.update.last_export import with_last_export_aligned

MOST_AUTOMATIC = 5
"""Of the plans that commands keep unasked, only the latest stay. Else a file would grow every morning."""


def keep(project: Project, name: str) -> Outcome:
    """Keeps the project's plan under this name, with the data that it was made for."""
    _check_name(project, name)
    kept = replace(plan_of(project), name=name, handed_out=None)
    return Outcome(replace(project, kept_plans=(*project.kept_plans, kept)))


def keep_automatically(project: Project, plan: Plan, name_template: str) -> tuple[Project, Plan]:
    """Keeps a plan that is about to be replaced, unless it already is. The template has a `{number}`."""
    for kept in reversed(project.kept_plans):
        if kept.schedule == plan.schedule and kept.instance == plan.instance:
            return project, kept
    automatic = [kept for kept in project.kept_plans if kept.automatic]
    numbers = [int(digits) for kept in automatic for digits in re.findall(r"\d{1,9}", kept.name)]
    number = max(numbers, default=0) + 1
    while any(kept.name == name_template.format(number=number) for kept in project.kept_plans):
        number += 1
    new = replace(plan, name=name_template.format(number=number), automatic=True, handed_out=None)
    dropped = {kept.name for kept in automatic[: 1 - MOST_AUTOMATIC]}
    staying = [kept for kept in project.kept_plans if kept.name not in dropped]
    return replace(project, kept_plans=(*staying, new)), new


def rename(project: Project, name: str, new_name: str) -> Outcome:
    """Renames a kept plan. It then stays for good, even if it was kept automatically."""
    plan = kept_plan(project, name)
    if new_name != name:
        _check_name(project, new_name)
    renamed = replace(plan, name=new_name, automatic=False)
    plans = tuple(renamed if kept is plan else kept for kept in project.kept_plans)
    return Outcome(replace(project, kept_plans=plans))


def discard(project: Project, name: str) -> Outcome:
    """Deletes a kept plan."""
    plan = kept_plan(project, name)
    plans = tuple(kept for kept in project.kept_plans if kept is not plan)
    return Outcome(replace(project, kept_plans=plans))


def go_back(project: Project, name: str) -> Outcome:
    """Returns to a kept plan, and to its data too, so that the plan is not out of date."""
    plan = replace(kept_plan(project, name), name="", automatic=False)
    if plan.as_saved:  # its data is lost, so it comes back as out of date
        return Outcome(replace(project, plan=plan))
    result = with_changed_plan(project, plan)
    if plan.instance != project.instance:
        result = with_last_export_aligned(result, project.instance)
    return Outcome(result)


def kept_plan(project: Project, name: str) -> Plan:
    """Returns the kept plan of this name. It refuses a name that there is none for."""
    plans = {plan.name: plan for plan in project.kept_plans}
    return plans.get(name) or refuse(name, _("there is no such kept plan"))


def _check_name(project: Project, name: str) -> None:
    if not name:
        refuse("", _("Give the plan a name."))
    if any(plan.name == name for plan in project.kept_plans):
        refuse("", _("Another plan is already named “{plan}”.").format(plan=name))
