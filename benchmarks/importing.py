"""How long it takes to open a shop, by format and size: python -m benchmarks.importing [OPERATIONS...]

With the argument "growth": how the time grows with setup sheets, downtime rows and the steps of an export.
With "plants": how long it takes to check, save and open a large plant, and one with a large setup matrix.
"""

import sys
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from benchmarks.generate_plant import generate_plant
from benchmarks.shops import generated_shop
from core.formats.files import load_project, save
from core.formats.sheets.writing import Page, Value, workbook_bytes
from core.model.instance import Instance, Job, Machine, Operation
from core.model.validation import validate


def repeated_shop(operations: int) -> Instance:
    """Returns a shop with the same machines at every size, so that ten times the rows are ten times the
    cells.
    """
    shop = generated_shop(1000)
    jobs = (
        replace(job, name=f"{job.name}-{copy}") for copy in range(operations // 1000) for job in shop.jobs
    )
    return replace(shop, jobs=tuple(jobs))


def wide_workbook(shop: Instance) -> bytes:
    """Writes the shop as a planner would: a column per machine, dashes, and each job named only once."""
    names = [machine.name for machine in shop.machines]
    rows: list[list[Value]] = [
        [job.name if step == 1 else None, step, *(operation.times.get(name, "-") for name in names)]
        for job in shop.jobs
        for step, operation in enumerate(job.operations, 1)
    ]
    return workbook_bytes([Page("Sheet1", ["Job", "Operation", *names], rows)])


def setup_sheets(count: int) -> bytes:
    """Writes a workbook of so many machines, each with a sheet for its matrix of setups."""
    steps: list[list[Value]] = [[f"J{at}", 1, f"M{at}", 5, "Steel"] for at in range(count)]
    matrix: list[list[Value]] = [["Steel", 0, 20], ["Alloy", 10, 0]]
    sheets = [Page(f"Setups M{at}", ["", "Steel", "Alloy"], matrix) for at in range(count)]
    return workbook_bytes([Page("Routings", ["Job", "Step", "Machine", "Time", "Family"], steps), *sheets])


def downtime_rows(count: int) -> bytes:
    """Writes a workbook with so many spans of downtime, all on one machine."""
    stops: list[list[Value]] = [["M1", 2 * at, 2 * at + 1] for at in range(count)]
    routings = Page("Routings", ["Job", "Step", "Machine", "Time"], [["J1", 1, "M1", 5]])
    return workbook_bytes([routings, Page("Downtime", ["Machine", "From (min)", "To (min)"], stops)])


def erp_export(steps: int) -> bytes:
    """Writes an export of sixty columns.

    Each order has five steps, of which one is finished and one begun.
    """
    header = [
        "Work Order",
        "Order Qty",
        "Op No",
        "Work Center",
        "Setup Hrs",
        "Run Hrs/Pc",
        "Qty Completed",
        "Status",
    ]
    progress = [(40, "Complete"), (15, "Started"), (0, "Open"), (0, "Open"), (0, "Open")]
    rows: list[list[Value]] = [
        [f"WO-{at // 5}", 40, 10 + at % 5 * 10, f"WC{at % 23}", 0.5, 0.1, *progress[at % 5]]
        for at in range(steps)
    ]
    for number in range(60 - len(header)):
        header.append(f"{('Remark', 'Cost', 'Zusatz', 'Created')[number % 4]} {chr(65 + number // 4)}")
        for at, row in enumerate(rows):
            row.append((f"Text {at // 5 % 90}", at * 0.25, f"K{at % 7}", "2026-12-18")[number % 4])
    return workbook_bytes([Page("Operations", header, rows)])


def shop_with_setups(families: int, machines: int) -> Instance:
    """Returns a shop of 2,000 operations whose machines all have one full matrix of setups."""
    rng = Random(0)
    names = [f"Family {at}" for at in range(families)]
    setups = {before: {after: rng.randint(5, 60) for after in names if after != before} for before in names}
    lines = tuple(Machine(f"M{at}", setups=setups) for at in range(machines))
    jobs = []
    for at in range(500):
        steps = [
            Operation({line.name: rng.randint(5, 50) for line in rng.sample(lines, 3)}) for _ in range(4)
        ]
        jobs.append(Job(f"J{at}", tuple(steps), family=names[at % families]))
    return Instance(lines, tuple(jobs))


def median_seconds(action: Callable[..., object], *arguments: object) -> float:
    """Runs the action three times, and returns the middle one of their times."""
    seconds = []
    for _ in range(3):
        began = time.perf_counter()
        action(*arguments)
        seconds.append(time.perf_counter() - began)
    return sorted(seconds)[1]


def plants() -> None:
    """Prints the time to validate each large shop, and to save and open it as JSON and as a workbook."""
    print(
        "| Shop | Validate | Save JSON | Open JSON | Save workbook | Open workbook |\n" + "| --- " * 6 + "|"
    )
    shops = {f"Plant of {orders:,} orders": generate_plant(orders, 1) for orders in (900, 3000)}
    shops["250 families on 30 machines"] = shop_with_setups(250, 30)
    with TemporaryDirectory() as folder:
        for name, shop in shops.items():
            # Each call gets a copy, since what is known of a shop is kept.
            seconds = [median_seconds(lambda shop: validate(replace(shop)), shop)]
            for path in (Path(folder, "shop.json"), Path(folder, "shop.xlsx")):
                seconds.append(median_seconds(lambda shop, path: save(replace(shop), path), shop, path))
                seconds.append(median_seconds(load_project, path))
            print(f"| {name} | {' | '.join(f'{each:.2f}' for each in seconds)} |", flush=True)


def growth() -> None:
    """Prints the time for each kind of workbook at one size, and at four times that size."""
    print("| Workbook | Size | Seconds |\n| --- | --- | --- |")
    cases = {
        "Setup sheets": (setup_sheets, 200),
        "Downtime rows": (downtime_rows, 4000),
        "ERP steps, 60 columns": (erp_export, 2500),
    }
    with TemporaryDirectory() as folder:
        path = Path(folder, "shop.xlsx")
        for name, (make, size) in cases.items():
            for count in (size, 4 * size):
                path.write_bytes(make(count))
                print(f"| {name} | {count:,} | {median_seconds(load_project, path):.2f} |", flush=True)


def main() -> None:
    """Runs the benchmark that the command line asks for, and prints its figures."""
    if sys.argv[1:] == ["growth"]:
        growth()
        return
    if sys.argv[1:] == ["plants"]:
        plants()
        return
    print("| File | Operations | Machines | Seconds |\n| --- | --- | --- | --- |")
    with TemporaryDirectory() as folder:
        shops = [repeated_shop(int(size)) for size in sys.argv[1:]]
        if not shops:
            shops = [repeated_shop(1000), repeated_shop(10_000), generated_shop(10_000)]
        for shop in shops:
            paths = [Path(folder, name) for name in ("shop.json", "long.csv", "own.xlsx", "wide.xlsx")]
            for path in paths[:-1]:
                save(shop, path)
            paths[-1].write_bytes(wide_workbook(shop))
            for path in paths:
                operations = sum(len(job.operations) for job in shop.jobs)
                seconds = median_seconds(load_project, path)
                print(f"| {path.name} | {operations:,} | {len(shop.machines)} | {seconds:.2f} |", flush=True)


if __name__ == "__main__":
    main()
