"""Records what a release saves, prints and accepts, for `test_promises.py`. Run it once per release:

    python tests/releases/record.py tests/releases/NAME

The release's own code must be on the path. Never record a folder again: it stands for users' files.
Only what the user docs show is recorded, and the files are made as a user makes them.
"""

import contextlib
import dataclasses
import inspect
import io
import json
import os
import shutil
import sys
from datetime import datetime
from pathlib import Path

import core
from fjsp_desktop.cli import main as command_line

ROOT = Path(__file__).resolve().parents[2]
QUICK = ["--generations", "2", "--threads", "1"]
EXPORT_ANSWERS = ["--start", "2027-01-11T06:00", "--column", "Customer=detail"]
SAVING = [
    ["solve", "pump-plant.json", *QUICK, "--save", "shop.json", "--out", "schedule.json"],
    ["convert", "shop.json", "shop.xlsx"],
    ["convert", "three-by-three.json", "small.json"],
    ["convert", "small.json", "small.csv"],
    ["convert", "small.json", "small.fjs"],
    ["solve", "machining-shop.json", "--algorithm", "iga", *QUICK, "--save", "floor.json"],
    ["convert", "monday.xlsx", "imported.json", *EXPORT_ANSWERS, "--save-profile", "profile.json"],
    ["solve", "imported.json", "--objective", "tardiness", *QUICK, "--save", "monday.json"],
    ["update", "monday.json", "tuesday.xlsx", "--now", "2027-01-12T06:00", *QUICK, "--save", "tuesday.json"],
    ["promise", "tuesday.json", "WO-1001", "4", "--name", "订单 17", *QUICK, "--save", "promised.json"],
    ["replan", "shop.json", "--now", "700", *QUICK, "--save", "running.json"],
]
PROJECTS = ["shop.json", "floor.json", "monday.json", "tuesday.json", "promised.json", "running.json"]
SHOPS = ["shop.xlsx", "small.json", "small.csv", "small.fjs"]
COMMANDS = [
    ["solve", "shop.json", *QUICK],
    ["solve", "small.json", "--algorithm", "ga", "--vehicles", "unlimited", *QUICK],
    ["check", "shop.json", "schedule.json"],
    ["replan", "shop.json", "--now", "700", *QUICK],
    ["update", "monday.json", "tuesday.xlsx", "--now", "2027-01-12T06:00", *QUICK],
    ["promise", "tuesday.json", "WO-1001", "4", *QUICK],
]
LISTS = {"shop.json": [], "small.json": ["--vehicles", "unlimited"]}


def plain(value):
    """As JSON holds it, with each record's type, and by name the fields that differ from their default."""
    if dataclasses.is_dataclass(value):
        shown = [field for field in dataclasses.fields(value) if field.repr]
        given = [field.name for field in shown if getattr(value, field.name) != field.default]
        return {"$type": type(value).__name__, **{name: plain(getattr(value, name)) for name in given}}
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return repr(value) if isinstance(value, datetime) else value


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


def save_files():
    samples = [Path(shutil.copy(path, ".")) for path in (ROOT / "resources" / "samples").glob("*.json")]
    for export in ("monday.xlsx", "tuesday.xlsx"):
        shutil.copy(ROOT / "resources" / "samples" / export, ".")
    for command in SAVING:
        run(command)
    for unneeded in [*samples, Path("imported.json")]:
        unneeded.unlink()
    for shop, more in LISTS.items():
        for suffix in ("json", "csv", "xlsx"):
            run(["solve", shop, *more, *QUICK, "--out", f"{Path(shop).stem}-out.{suffix}"])


def main(folder):
    folder.mkdir()
    os.chdir(folder)
    save_files()
    record = {
        "projects": {name: plain(core.load(name)) for name in PROJECTS},
        "shops": {name: plain(core.load(name)) for name in SHOPS},
        "schedule": plain(core.load_schedule("schedule.json")),
        "signatures": signatures(),
        "flags": flags(),
        "printed": [{"command": each, "text": run(each).partition("\n\n")[0]} for each in COMMANDS],
        "lists": {shop: ["solve", shop, *more, *QUICK] for shop, more in LISTS.items()},
    }
    lines = [f"{json.dumps(key)}: {json.dumps(value, ensure_ascii=False)}" for key, value in record.items()]
    Path("record.json").write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
