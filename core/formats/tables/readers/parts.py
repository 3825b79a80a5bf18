"""Gives each order the routing of the part that it names."""

from core.formats.guesses import listed
from core.formats.json.text import Json
from core.formats.report import step_key
from core.formats.source import MAX_PROBLEMS, check_size
from core.formats.tables.draft import Draft
from core.formats.tables.fields import keys_of
from core.i18n import _
from core.model.problems import InputError, Problem

# A new routing replaces these. The others it replaces only where it has a column for them.
_TIMING_KEYS = ("name", "step_number", "times", "per", "whole_cycles", "fixed", "fixed_by_machine")
_PLAIN_KEYS = tuple(key.name for key in keys_of("operation").values() if not key.of_order)
_ROUTING_KEYS = (*_TIMING_KEYS, "wait", "tool", "by_worker", *_PLAIN_KEYS)


def routing_of(owner: Json) -> list[Json]:
    """Returns its steps without what belongs to one job alone, such as pins."""
    return [
        {key: _copied(step[key]) for key in _ROUTING_KEYS if step.get(key)}
        for step in owner.get("operations", ())
    ]


def _copied(value: object) -> object:
    return {key: _copied(item) for key, item in value.items()} if isinstance(value, dict) else value


def _routing_for_part(job: Json) -> list[Json]:
    """A part has no quantity, so a step's own goes into its times, as so much for each of the order's."""
    routing = routing_of(job)
    for step, own in zip(routing, job.get("operations", ()), strict=True):
        if own.get("quantity"):
            scale_times(step, own["quantity"] / job.get("quantity", 1))
    return routing


def time_maps(operation: Json) -> list[dict[str, float]]:
    """Returns its times by machine, and those by worker."""
    return [operation.get("times", {}), *operation.get("by_worker", {}).values()]


def scale_times(operation: Json, factor: float) -> None:
    """Multiplies its times per piece."""
    for times in time_maps(operation):
        for key in times:
            times[key] *= factor


def step_numbers(steps: list[Json]) -> list[str]:
    """Returns each step's operation number, or else its position."""
    return [step.get("step_number") or str(position) for position, step in enumerate(steps, 1)]


def give_routing(owner: Json, steps: list[Json], replaced: tuple[str, ...] = _TIMING_KEYS) -> None:
    """Replaces a job's or part's steps. Pins, progress and unknown keys stay with their step.

    Steps match by their numbers, or by position if the old and the new routing share none.
    """
    former = owner.get("operations", [])
    if not former:
        owner["operations"] = steps
        return
    old_keys, new_keys = ([step_key(number) for number in step_numbers(each)] for each in (former, steps))
    numbered = all(any(step.get("step_number") for step in each) for each in (former, steps))
    if not numbered and not set(old_keys) & set(new_keys):
        old_keys, new_keys = ([str(at) for at in range(len(each))] for each in (former, steps))
    old = dict(zip(old_keys, former, strict=True))
    for key, step in zip(new_keys, steps, strict=True):
        known = old.pop(key, {})
        stale = (*replaced, *(() if known.get("times") == step["times"] else ("by_worker",)))
        step |= {name: value for name, value in known.items() if name not in stale and name not in step}
    # What has run stays, also once an export no longer lists it.
    owner["operations"] = [step for step in old.values() if step.get("actual") and numbered] + steps


def link_parts(draft: Draft) -> None:
    """Gives each order with no steps of its own those of its part. Raises InputError if there are none."""
    _take_jobs_as_parts(draft)
    if not draft.jobs and not draft.facts and draft.parts:
        draft.guesses.note(
            "", _("There are no orders, so each part has been given one job of the same name.")
        )
        draft.jobs.update({name: {"name": name, "part": name} for name in draft.parts})
    problems = []
    total = 0
    unlike = []
    for name, job in draft.jobs.items():
        if "operations" not in job and "part" not in job and draft.part_name(name) in draft.parts:
            job["part"] = draft.part_name(name)
        part = draft.parts.get(job.get("part"))
        relinked = job.get("part") != draft.former_parts.get(name)
        if ("job", name) in draft.routed or (relinked and not part and not draft.former_parts.get(name)):
            if not _fits_its_part(draft, job):
                unlike.append(name)
        elif part and (relinked or ("part", part["name"]) in draft.routed):
            give_routing(job, routing_of(part), _ROUTING_KEYS)
            if part.get("family") and "family" not in job:
                job["family"] = part["family"]
        for key, value in draft.for_orders.get(job.get("part", ""), {}).items():
            job.setdefault(key, value)
        if "operations" not in job or (relinked and job.get("part") not in draft.parts):
            cause = _('there is no routing for "{name}"').format(name=job.get("part", name))
            problems.append(Problem(draft.ordered.get(name, name), cause))
        total += len(job.get("operations", ()))
        check_size(_("Shop"), operations=total)
    if unlike and not draft.own:
        text = _("These jobs keep their own routings, which differ from those of their parts: {names}")
        draft.guesses.note("", text, names=listed(unlike))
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
    models |= {draft.part_name(name): draft.jobs.pop(name) for name in unordered if name in draft.jobs}
    for name in unordered:
        draft.facts.pop(name, None)
    for name, job in models.items():
        draft.parts[name] = {"name": name, "family": job.get("family"), "operations": _routing_for_part(job)}
    draft.guesses.note("", _("The orders name routings as their parts, so these are kept as parts."))


def _fits_its_part(draft: Draft, job: Json) -> bool:
    """A new part gets the longest routing among its jobs, as an export may omit an order's finished steps."""
    if "part" not in job or "operations" not in job:
        return True
    routing = _routing_for_part(job)
    name = job["part"]
    if name not in draft.parts:
        draft.parts[name] = {"name": name, "operations": routing}
        draft.derived_parts.add(name)
    known = routing_of(draft.parts[name])
    if name in draft.derived_parts and len(routing) > len(known):
        draft.parts[name]["operations"] = routing
    return all(_is_alike(draft, a, b) for a, b in zip(reversed(routing), reversed(known), strict=False))


def _is_alike(draft: Draft, first: Json, second: Json) -> bool:
    """A centre is the same as its machines, named one by one."""

    def per_piece(step: Json) -> Json:
        times: dict[str, float] = {}
        for place in sorted(step.get("times", {}), key=lambda place: place not in draft.centres):
            time = round(step["times"][place] / step.get("per", 1), 6)
            times |= dict.fromkeys(draft.centres.get(place, [place]), time)
        return step | {"times": times, "per": 1}

    return per_piece(first) == per_piece(second)
