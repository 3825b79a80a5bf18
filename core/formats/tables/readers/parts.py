"""Gives each order the routing of the part that it names."""

from core.formats.json.text import Json
from core.formats.source import MAX_PROBLEMS, refuse
from core.formats.tables.draft import Draft
from core.i18n import _
from core.model.problems import InputError, Problem
from core.model.validation_limits import size_faults

_ROUTING_KEYS = ("name", "times", "fixed")


def routing_of(owner: Json) -> list[Json]:
    """Its steps without what belongs to one job alone, such as pins."""
    return [
        {key: step[key] for key in _ROUTING_KEYS if step.get(key)} for step in owner.get("operations", ())
    ]


def give_routing(owner: Json, steps: list[Json]) -> None:
    """Pins, progress and unknown keys stay with their step, so validation tells if they no longer fit."""
    old = [{k: v for k, v in step.items() if k not in _ROUTING_KEYS} for step in owner.get("operations", ())]
    owner["operations"] = [
        {"times": {}} | (old[at] if at < len(old) else {}) | step for at, step in enumerate(steps)
    ]


def link_parts(draft: Draft) -> None:
    _take_jobs_as_parts(draft)
    if not draft.jobs and draft.parts:
        draft.guesses.note(
            "", _("There are no orders, so each part has been given one job of the same name.")
        )
        draft.jobs.update({name: {"name": name, "part": name} for name in draft.parts})
    problems, total = [], 0
    for name, job in draft.jobs.items():
        if "operations" not in job and "part" not in job and draft.part_name(name) in draft.parts:
            job["part"] = draft.part_name(name)
        part = draft.parts.get(job.get("part"))
        relinked = job.get("part") != draft.former_parts.get(name)
        if ("job", name) in draft.routed or (relinked and not part and not draft.former_parts.get(name)):
            _keep_own_routing(draft, job)
        elif part and (relinked or ("part", part["name"]) in draft.routed):
            give_routing(job, routing_of(part))
            if part.get("family") and "family" not in job:
                job["family"] = part["family"]
        if "operations" not in job or (relinked and job["part"] not in draft.parts):
            cause = _('there is no routing for "{name}"').format(name=job.get("part", name))
            problems.append(Problem(draft.ordered.get(name, name), cause))
        total += len(job.get("operations", ()))
        for fault in size_faults(total):
            refuse(_("Shop"), fault)
    if problems:
        raise InputError(problems[:MAX_PROBLEMS])


def _take_jobs_as_parts(draft: Draft) -> None:
    """Routings may be headed "Job" and yet be what the orders call their parts."""
    wanted = {job["part"] for job in draft.jobs.values() if "part" in job and "operations" not in job}
    models = {part: draft.jobs.get(draft.job_name(part), {}) for part in sorted(wanted - draft.parts.keys())}
    models = {part: job for part, job in models.items() if "operations" in job}
    if not models:
        return
    unordered = [name for role, name in draft.routed if role == "job" and name not in draft.ordered]
    models |= {draft.part_name(name): draft.jobs.pop(name) for name in unordered}
    for name, job in models.items():
        draft.parts[name] = {"name": name, "family": job.get("family"), "operations": routing_of(job)}
    draft.guesses.note("", _("The orders name routings as their parts, so these are kept as parts."))


def _keep_own_routing(draft: Draft, job: Json) -> None:
    """The first job to name a new part gives it its routing."""
    if "part" not in job or "operations" not in job:
        return
    part = draft.parts.setdefault(job["part"], {"name": job["part"], "operations": routing_of(job)})
    if routing_of(part) != routing_of(job):
        text = _('it keeps its own routing, which differs from that of the part "{name}"')
        draft.guesses.note(_('Job "{name}"').format(name=job["name"]), text, name=job["part"])
