"""Random shops in random layouts, with unknown headers and stray columns: none reads back different."""

import csv
from collections import Counter
from random import Random

from core.formats.guesses import QuestionError
from core.formats.importer import import_files
from core.model.capabilities import Capabilities
from core.model.instance import SECONDS_PER_UNIT

HEADERS = {
    "job": ["Job", "Work Order", "工件", "Order No."],
    "step": ["Step", "Op No", "工序号", "Sequence"],
    "name": ["Op Description", "工序名称"],
    "machine": ["Machine", "Work Center", "设备", "Resource"],
    "time": ["Time", "Run time", "加工时间", "Minutes per piece"],
    "lot": ["Est Run Mins", "Total minutes", "Expected Duration"],
    "rate": ["Pieces per minute"],
    "setup": ["Setup", "准备时间", "Setup minutes"],
    "quantity": ["Qty", "Order quantity", "数量"],
    "unit": ["Time unit", "Unit"],
    "per": ["Base quantity", "Per"],
    "status": ["Status", "Op Status"],
    "done": ["Qty Completed", "完工数量"],
}
UNKNOWN = ["Vrsta", "Kesto", "Tyyppi", "Hodnota", "Mezo", "Alan", "Veld", "Qwe", "甲项", "Field 7", "Field 8"]
MACHINES = [
    ["M1", "M2", "M3", "M4"],
    ["Lathe", "Mill", "Saw", "Drill"],
    ["Hermle", "Okuma", "Trumpf", "Zeiss"],
]
STRAYS = {
    "Remarks": lambda dice, job: dice.choice(["", "check", "rush it"]),
    "Cost": lambda dice, job: dice.randint(5, 90),
    "Customer": lambda dice, job: f"Acme {job % 2}",
    "words": lambda dice, job: dice.choice(["red", "blue", "green"]),
    "numbers": lambda dice, job: dice.randint(1, 60),
    "by job": lambda dice, job: f"K{job * 7}",
}


def random_table(dice):
    """Rows by column, and for each job the minutes that each of its open steps takes on each machine."""
    machines, layout = dice.choice(MACHINES), dice.choice(["long", "long", "lists", "wide"])
    extras = {role for role in ("quantity", "setup", "name", "status", "done") if dice.random() < 0.35}
    extras -= set() if "quantity" in extras else {"done"}
    timed = (
        dice.choice(["time", "time", "time", "unit", "per", "lot", "rate"]) if layout == "long" else "time"
    )
    stride, prefix, rows, shop = dice.choice([1, 10]), dice.choice(["J", "WO-", "10"]), [], {}
    strays = dice.sample(sorted(STRAYS), dice.choice([0, 0, 1, 2]))
    for job in range(1, dice.randint(2, 5) + 1):
        name, quantity, count = (
            f"{prefix}{job}",
            dice.randint(2, 9) if "quantity" in extras else 1,
            dice.randint(2, 4),
        )
        for step in range(1, count + 1):
            times = {
                m: dice.choice([2, 4, 5, 8, 20, 25])
                for m in sorted(dice.sample(machines, dice.randint(1, 3)))
            }
            setup = dice.choice([0, 10, 15, 30]) * ("setup" in extras)
            finished = "status" in extras and step == 1 and dice.random() < 0.5
            done = dice.randint(0, quantity - 1) if "done" in extras and step == 2 else 0
            # Whether a begun step is set up anew depends on what else is running.
            setup = 0 if done else setup
            if not finished:
                lengths = {m: time * (quantity - done) + setup for m, time in times.items()}
                shop.setdefault(name, []).append(lengths)
            facts = {"quantity": quantity, "setup": setup, "name": ["Cut", "Form", "Join", "Check"][step - 1]}
            facts |= {"status": "Complete" if finished else "Open", "done": done}
            row = {"job": name, "step": step * stride} | {role: facts[role] for role in sorted(extras)}
            row |= {stray: STRAYS[stray](dice, job) for stray in strays}
            rows += [row | cells for cells in time_cells(layout, timed, machines, times, quantity, setup)]
    return rows, shop


def time_cells(layout, timed, machines, times, quantity, setup):
    if layout == "wide":
        return [{machine: times.get(machine, "-") for machine in machines}]
    if layout == "lists":
        return [{"machine": "; ".join(times), "time": "; ".join(map(str, times.values()))}]
    ways = {
        "time": lambda time: {"time": time},
        "unit": lambda time: {"time": time * 60, "unit": "sec"} | ({"setup": setup * 60} if setup else {}),
        "per": lambda time: {"time": time * 50, "per": 50},
        "lot": lambda time: {"lot": time * quantity},
        "rate": lambda time: {"rate": 1 / time},
    }
    return [{"machine": machine} | ways[timed](time) for machine, time in times.items()]


def write(dice, rows, path):
    """Gives the columns whose headers are unknown."""
    columns, unknown, doubt = list(rows[0]), dice.sample(UNKNOWN, len(UNKNOWN)), dice.choice([0, 0.15, 0.5])
    if dice.random() < 0.4:
        dice.shuffle(columns)
    # Under an unknown header, nothing could tell hours for a lot, or a rate, from a time per piece.
    hidden = [
        c
        for c in columns
        if c.islower() and c not in ("lot", "rate") and (c not in HEADERS or dice.random() < doubt)
    ]
    unitless = {"time": ["Time", "Run time"], "setup": ["Setup"]} if "unit" in columns else {}
    header = [
        unknown.pop() if c in hidden else dice.choice((HEADERS | unitless).get(c, [c])) for c in columns
    ]
    with open(path, "w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, delimiter=dice.choice(",;\t"))
        writer.writerows([["Routings, week 51"], []] * (dice.random() < 0.2))
        writer.writerows([header, *([row[c] for c in columns] for row in rows)])
    return hidden


def lengths_of(instance):
    can, scale = Capabilities(instance), SECONDS_PER_UNIT[instance.time_unit] / 60_000
    return {
        job.name: [
            {m: round(can.work(job, step, m).length * scale, 3) for m in can.machines_for(step)}
            for step in job.operations
        ]
        for job in instance.jobs
    }


def outcome_of(seed, path):
    dice = Random(seed)
    rows, shop = random_table(dice)
    hidden = write(dice, rows, path)
    reading = import_files([path], {"decimal": "point"})
    if isinstance(reading.error, QuestionError):
        return "asked"
    if reading.error:
        return "refused" if hidden else "refused though every header is known"
    return "equal" if lengths_of(reading.instance) == shop else "different"


def test_each_reads_back_equal_or_is_asked_about(tmp_path):
    outcomes = {seed: outcome_of(seed, tmp_path / "shop.csv") for seed in range(250)}
    assert {seed: each for seed, each in outcomes.items() if each not in ("equal", "asked")} == {}
    assert Counter(outcomes.values())["equal"] > 100
