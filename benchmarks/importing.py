"""How long it takes to open a shop, by format and size: python -m benchmarks.importing [OPERATIONS...]"""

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


def main() -> None:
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
                seconds = []
                for _ in range(3):
                    began = time.perf_counter()
                    read = load_project(path)[0].instance
                    seconds.append(time.perf_counter() - began)
                operations = sum(len(job.operations) for job in read.jobs)
                print(
                    f"| {path.name} | {operations:,} | {len(read.machines)} | {sorted(seconds)[1]:.2f} |",
                    flush=True,
                )


if __name__ == "__main__":
    main()
