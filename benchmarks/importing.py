"""How long it takes to open a shop, by format and size: python -m benchmarks.importing [OPERATIONS...]

With the argument "growth": how the time grows with setup sheets, downtime rows and the steps of an export.
"""

import sys
import time
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.shops import generated_shop
from core.formats.files import load_project, save
from core.formats.sheets.writing import Page, Value, workbook_bytes
from core.model.instance import Instance


def repeated_shop(operations: int) -> Instance:
    """The same machines at every size, so that ten times the rows are ten times the cells."""
    shop = generated_shop(1000)
    jobs = (
        replace(job, name=f"{job.name}-{copy}") for copy in range(operations // 1000) for job in shop.jobs
    )
    return replace(shop, jobs=tuple(jobs))


def wide_workbook(shop: Instance) -> bytes:
    """As a planner would keep it: a column per machine, dashes, and the job named on its first row only."""
    names = [machine.name for machine in shop.machines]
    rows: list[list[Value]] = [
        [job.name if step == 1 else None, step, *(operation.times.get(name, "-") for name in names)]
        for job in shop.jobs
        for step, operation in enumerate(job.operations, 1)
    ]
    return workbook_bytes([Page("Sheet1", ["Job", "Operation", *names], rows)])


def setup_sheets(count: int) -> bytes:
    """A sheet with a matrix of families for each machine."""
    steps: list[list[Value]] = [[f"J{at}", 1, f"M{at}", 5, "Steel"] for at in range(count)]
    matrix: list[list[Value]] = [["Steel", 0, 20], ["Alloy", 10, 0]]
    sheets = [Page(f"Setups M{at}", ["", "Steel", "Alloy"], matrix) for at in range(count)]
    return workbook_bytes([Page("Routings", ["Job", "Step", "Machine", "Time", "Family"], steps), *sheets])


def downtime_rows(count: int) -> bytes:
    """All on one machine."""
    stops: list[list[Value]] = [["M1", 2 * at, 2 * at + 1] for at in range(count)]
    routings = Page("Routings", ["Job", "Step", "Machine", "Time"], [["J1", 1, "M1", 5]])
    return workbook_bytes([routings, Page("Downtime", ["Machine", "From (min)", "To (min)"], stops)])


def erp_export(steps: int) -> bytes:
    """Sixty columns. Orders have five steps each, of which the first is finished and the second begun."""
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
    progress = [(40, "Complete"), (15, "Started"), *[(0, "Open")] * 3]
    rows: list[list[Value]] = [
        [f"WO-{at // 5}", 40, 10 + at % 5 * 10, f"WC{at % 23}", 0.5, 0.1, *progress[at % 5]]
        for at in range(steps)
    ]
    for number in range(60 - len(header)):
        header.append(f"{('Remark', 'Cost', 'Zusatz', 'Created')[number % 4]} {chr(65 + number // 4)}")
        for at, row in enumerate(rows):
            row.append((f"Text {at // 5 % 90}", at * 0.25, f"K{at % 7}", "2026-12-18")[number % 4])
    return workbook_bytes([Page("Operations", header, rows)])


def median_seconds(path: Path) -> float:
    seconds = []
    for _ in range(3):
        began = time.perf_counter()
        load_project(path)
        seconds.append(time.perf_counter() - began)
    return sorted(seconds)[1]


def growth() -> None:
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
                print(f"| {name} | {count:,} | {median_seconds(path):.2f} |", flush=True)


def main() -> None:
    if sys.argv[1:] == ["growth"]:
        growth()
        return
    print("| File | Operations | Machines | Seconds |\n| --- | --- | --- | --- |")
    with TemporaryDirectory() as folder:
        for shop in [repeated_shop(int(size)) for size in sys.argv[1:]] or [
            repeated_shop(1000),
            repeated_shop(10_000),
            generated_shop(10_000),
        ]:
            paths = [Path(folder, name) for name in ("shop.json", "long.csv", "own.xlsx", "wide.xlsx")]
            for path in paths[:-1]:
                save(shop, path)
            paths[-1].write_bytes(wide_workbook(shop))
            for path in paths:
                operations = sum(len(job.operations) for job in shop.jobs)
                print(
                    f"| {path.name} | {operations:,} | {len(shop.machines)} | {median_seconds(path):.2f} |",
                    flush=True,
                )


if __name__ == "__main__":
    main()
