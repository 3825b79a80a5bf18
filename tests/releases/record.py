"""Records what a release saves, prints and accepts, for `test_promises.py`. Run it once per release:

    python tests/releases/record.py tests/releases/VERSION

The release's own code must be on the path. Never record a folder again: it stands for users' files.
"""

import contextlib
import dataclasses
import inspect
import io
import json
import os
import pickle
import sys
from datetime import datetime
from pathlib import Path

import core
from core.formats.files import load_project, save_project
from core.model.project import Plan, Project
from core.model.settings import GeneticSettings
from core.planning import events, pins, progress
from fjsp_desktop.cli import main as command_line

QUICK = ["--generations", "2", "--threads", "1"]
COMMANDS = [
    ["solve", "shop.json", *QUICK],
    ["solve", "small.json", "--algorithm", "ga", "--vehicles", "unlimited", *QUICK],
    ["check", "shop.json", "schedule.json"],
    ["replan", "shop.json", "--now", "700", *QUICK],
]
LISTS = {"shop.json": [], "small.json": ["--vehicles", "unlimited"]}


def plain(value):
    """As JSON holds it, with each record's type and fields by name."""
    if dataclasses.is_dataclass(value):
        fields = {field.name: plain(getattr(value, field.name)) for field in dataclasses.fields(value)}
        return {"$type": type(value).__name__, **fields}
    if isinstance(value, Exception):
        return {"$type": type(value).__name__, "problems": plain(value.problems)}
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return repr(value) if isinstance(value, datetime) or callable(value) else value


def run(arguments):
    with contextlib.redirect_stdout(io.StringIO()) as output:
        assert command_line.main(arguments) == 0
    return output.getvalue()


def flags():
    """For each command, how many values each flag takes, and its choices."""
    commands = command_line._parser()._subparsers._group_actions[0].choices
    return {
        name: {
            flag: {"values": action.nargs, "choices": list(action.choices or ())}
            for action in parser._actions
            for flag in action.option_strings or [action.metavar]
        }
        for name, parser in commands.items()
    }


def signatures():
    return {
        name: [
            {"name": each.name, "kind": each.kind.name, "required": each.default is each.empty}
            for each in inspect.signature(getattr(core, name)).parameters.values()
        ]
        for name in core.__all__
    }


def worked_project(samples):
    """A week's shop in the middle of its first day, with all that a file can hold."""
    replace, quick = dataclasses.replace, core.Settings(objective="tardiness", generations=2, threads=1)
    week = load_project(samples / "week.json")[0].instance
    machines = [replace(m, set_up_for="steel") if m.setups else m for m in week.machines]
    jobs = [replace(week.jobs[0], name="轴 1", extra={"customer": {"id": 7}}), *week.jobs[1:8]]
    first = replace(week, machines=machines, jobs=jobs, extra={"plant": "North"})
    before = core.solve(first, quick).schedule
    shop = progress.set_now(first, before, 300)
    last, other = sorted(before.operations, key=lambda bar: -bar.start)[:2]
    shop = pins.pin(shop, before, other.job, other.step, to_start=False)
    shop = pins.pin(shop, before, last.job, last.step, to_start=True)
    shop = pins.freeze(shop, before, 360)
    shop = events.add_breakdown(shop, "Grinder", datetime(2027, 1, 20, 8), datetime(2027, 1, 20, 9, 30))
    shop = events.add_rush_order(shop, "Rush", jobs[1].name, 2, datetime(2027, 1, 14, 12))
    shop = events.cancel_job(shop, next(j.name for j in jobs[::-1] if j.name not in (last.job, other.job)))
    genetic = GeneticSettings(population_size=20, stages=3, mutation_rate=0.05, scaled_fitness=True)
    settings = replace(quick, algorithm="iga", generations=6, time_limit=30, seed=5, genetic=genetic)
    table = core.solve(first, settings).rate_table
    result = replace(core.solve(shop, quick, start_from=before), rate_table=table)
    kept = (Plan(first, before, name="Monday morning"), Plan(shop, result.schedule, name="With the rush"))
    plan = Plan(shop, result.schedule)
    return Project(shop, plan=plan, kept_plans=kept, settings=settings, rate_table=table), result


def public_objects(project, result):
    shop, problem = project.instance, core.Problem("Job 1", "is late", ("jobs", 0))
    pinned = next(op for job in shop.jobs for op in job.operations if op.pin and op.pin.start is not None)
    seen = []
    core.solve(shop, core.Settings(generations=1, threads=1), on_progress=seen.append)
    # A real `schedule` belongs to its search and cannot be pickled.
    told = dataclasses.replace(seen[-1], schedule=tuple)
    objects = [
        *(shop, shop.jobs[0], shop.machines[1], shop.machines[1].shifts[0], shop.transport, pinned),
        *(pinned.pin, result, result.schedule, result.schedule.operations[0], result.schedule.trips[0]),
        *(project.settings, told, problem, core.InputError([problem]), core.PinsMissedError([problem])),
    ]
    return {type(each).__name__: each for each in objects}


def main(folder):
    samples = Path(core.__file__).parents[1] / "resources" / "samples"
    os.chdir(folder)
    project, result = worked_project(samples)
    save_project(project, "shop.json")
    core.save(project.instance, "shop.xlsx")
    core.save(result.schedule, "schedule.json")
    small = core.load(samples / "three-by-three.json")
    core.save(small, "small.json")
    for suffix in ("csv", "fjs"):
        core.save(small, f"small.{suffix}")
    objects = public_objects(project, result)
    Path("objects.pickle").write_bytes(pickle.dumps(objects))
    for shop, more in LISTS.items():
        for suffix in ("json", "csv", "xlsx"):
            run(["solve", shop, *more, *QUICK, "--out", f"{Path(shop).stem}-out.{suffix}"])
    shops = ("shop.xlsx", "small.json", "small.csv", "small.fjs")
    record = {
        "project": plain(load_project("shop.json")[0]),
        "shops": {name: plain(core.load(name)) for name in shops},
        "schedule": plain(core.load_schedule("schedule.json")),
        "objects": plain(objects),
        "signatures": signatures(),
        "flags": flags(),
        "printed": [{"command": each, "text": run(each).partition("\n\n")[0]} for each in COMMANDS],
        "lists": {shop: ["solve", shop, *more, *QUICK] for shop, more in LISTS.items()},
    }
    lines = [f"{json.dumps(key)}: {json.dumps(value, ensure_ascii=False)}" for key, value in record.items()]
    Path("record.json").write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
