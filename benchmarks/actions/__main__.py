"""Time every action through the window, `fjsp` and the API, on generated plants or on given shops."""

import argparse
import multiprocessing
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.actions.measuring import HEADER, WAYS, measure
from benchmarks.actions.scenario import Scenario, prepare


def in_new_process(function: Callable[..., None], *arguments: object) -> None:
    """Call the function where no other has loaded the solver or raised the peak of memory."""
    process = multiprocessing.get_context("spawn").Process(target=function, args=arguments)
    process.start()
    process.join()
    if process.exitcode:
        raise SystemExit(process.exitcode)


def main() -> None:
    """Print a table with a row for each plant, way and action."""
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("files", type=Path, nargs="*", help="shops with a start and due dates, with or without a plan")
    add("--orders", type=int, nargs="+", default=[300, 900, 3000], help="the plants, if no file is given")
    add("--seed", type=int, default=71, help="of the generated plants")
    add("--ways", nargs="+", choices=WAYS, default=list(WAYS))
    add("--actions", nargs="+", help="names as in the table; by default all")
    add("--keep", type=Path, metavar="FOLDER", help="keep the planned plants there, and use them again")
    options = parser.parse_args()
    print(HEADER, flush=True)
    with TemporaryDirectory() as temporary:
        for plant in options.files or options.orders:
            name = plant.stem if isinstance(plant, Path) else f"generated-{plant}-{options.seed}"
            folder = (options.keep or Path(temporary)).absolute() / name
            if not Scenario.is_in(folder):
                in_new_process(prepare, plant, options.seed, folder)
            for way in options.ways:
                in_new_process(measure, way, folder, options.actions)


main()
